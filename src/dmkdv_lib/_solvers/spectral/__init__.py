"""The pseudo-spectral solver of any PDE."""

import math

import numpy as np

from ..._equations.equation import form_of
from ..base import Request
from ..control import ControlledSolver
from .solver import SpectralSolver

_SMALLEST_TOL = 1e-13  # of the fields' size
_LARGEST_TOL = 1e-2  # of their range; beyond this, two wrong passes could agree by accident


def spectral_solver(request: Request) -> ControlledSolver:
    """Return the solver for a PDE that has none of its own, in the reader's units."""
    from .reading import evolution_of  # this loads sympy and numba

    form = form_of(request.equation)
    evolution = evolution_of(form, may_change_variable=True)
    data = request.read(smooth=True, tol=max(request.tol, 1e-300))
    fields = data.profiles[: len(data.fields)]
    unit, spread = max(one.largest for one in fields), max(one.spread for one in fields)
    request.require_tol(float(f"1e{round(math.log10(max(_SMALLEST_TOL * unit, 1e-300)))}"))
    aim = min(request.tol, max(_LARGEST_TOL * spread, 1e3 * _SMALLEST_TOL * unit) or math.inf)
    if aim < request.tol:
        data = request.read(smooth=True, tol=aim)

    u = np.linspace(fields[0].lowest, fields[0].highest, 9)
    with np.errstate(all="ignore"):
        back = evolution.variable.to_u(evolution.variable.from_u(u))
    if not abs(back - u).max() <= _SMALLEST_TOL * unit:  # the data lie on another branch
        evolution = evolution_of(form, may_change_variable=False)
    return SpectralSolver(request, evolution, data, aim, unit or aim / _LARGEST_TOL)
