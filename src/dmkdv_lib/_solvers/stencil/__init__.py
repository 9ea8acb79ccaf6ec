"""The solver of any explicit lattice."""

from ..._equations.equation import form_of
from ..base import Request
from ..control import ControlledSolver


def stencil_solver(request: Request) -> ControlledSolver:
    """Return the solver for a lattice that has none of its own."""
    from .right_side import right_side  # these load sympy and numba
    from .solver import StencilSolver

    return StencilSolver(request, right_side(form_of(request.equation)))
