"""The continuum models as the spectral solver reads them, so that they run without sympy."""

import numpy as np

from .._common import fourier
from .._common.checks import Array
from .._equations.closed_forms import ARCTAN, PLAIN, ContinuumForms
from .._solvers.base import Request
from .._solvers.model_solver import ModelSolver, in_lattice_units
from .._solvers.spectral.evolution import Evolution
from .._solvers.spectral.solver import SpectralSolver


def _evolution(name: str) -> Evolution:
    from . import kernels  # numba is slow to import

    cube = kernels.cube, lambda w: 3 * w[None] ** 2, (), PLAIN
    tangent = kernels.tangent, lambda w: np.cos(w[None]) ** -2, (), ARCTAN
    *polynomials, nonlinearity = {
        "mkdv": ([1, 0], [0, 2, 0, 1 / 3], [0, 2 / 3], cube),
        "nonregularized": ([1, 0], [0, 0], [0, 2, 0, 1 / 3], tangent),
        "regularized": ([1, 0, -1 / 6], [0, 0], [0, 2], tangent),
    }[name]
    mass, linear, flux = (np.array(one, float).reshape(-1, 1, 1) for one in polynomials)
    return Evolution(mass, linear, flux, ((0, 0),), *nonlinearity)


class ContinuumSolver(SpectralSolver, ModelSolver):
    """The spectral solver in lattice units, on a grid that includes the sites."""

    cell = 1.0

    def __init__(self, model: ContinuumForms, request: Request) -> None:
        data, aim = in_lattice_units(request)
        SpectralSolver.__init__(self, request, _evolution(model.name), data, aim, unit=1.0)
        ModelSolver.__init__(self, model, data, aim)

    def totals(self, values: Array, spacing: float) -> tuple[float, float]:
        q = self.model.wave_variable.from_u(values)
        jump = 0 if self.profile.period else q[-1] - q[0]
        mass, momentum = self.model.densities(q, fourier.derivative(q, jump, spacing) ** 2)
        return mass.sum(), momentum.sum()
