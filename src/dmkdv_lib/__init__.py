"""Dispersive shock waves in the discrete modified KdV lattice.

    du_n/dt = (1 + u_n²)(u_{n+1} − u_{n−1})

The built-in models are in lattice units and the lab frame, so that they compare directly.
"""

from . import _compat
from ._built_in import MODELS
from ._common.version import VERSION
from ._dmkdv.lattice_wave import LatticeWave
from ._dmkdv.riemann import RiemannSolution, rarefaction, riemann
from ._dmkdv.scattering.solution import Breather, Scattering, Soliton, scatter
from ._equations.equation import Equation
from ._initial.shapes import Box, Step
from ._measure import measure_dsw
from ._modulation.dispersion import Dispersion
from ._modulation.edges import Edges, FittingWarning, ShockEdges
from ._modulation.fitting import fit_dsw, soliton_speed
from ._modulation.linear import frequency, group_velocity
from ._modulation.periodic_wave import PeriodicWave, SolitaryWave
from ._modulation.whitham.solution import WhithamSolution
from ._modulation.whitham.zones import Zone
from ._run import AccuracyWarning, Run, SimulationError
from ._solvers.etdrk4 import etdrk4
from ._solvers.simulate import simulate
from ._sweep.pool import sweep

__version__ = VERSION
__all__ = [
    "MODELS",
    "AccuracyWarning",
    "Box",
    "Breather",
    "Dispersion",
    "Edges",
    "Equation",
    "FittingWarning",
    "LatticeWave",
    "PeriodicWave",
    "RiemannSolution",
    "Run",
    "Scattering",
    "ShockEdges",
    "SimulationError",
    "SolitaryWave",
    "Soliton",
    "Step",
    "WhithamSolution",
    "Zone",
    "etdrk4",
    "fit_dsw",
    "frequency",
    "group_velocity",
    "measure_dsw",
    "rarefaction",
    "riemann",
    "scatter",
    "simulate",
    "soliton_speed",
    "sweep",
]

_compat.install({name: globals()[name] for name in __all__})
