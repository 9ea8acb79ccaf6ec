"""The solver of any explicit lattice."""

from ..._equations.equation import form_of
from ..base import Request
from ..control import ControlledSolver


def stencil_solver(request: Request) -> ControlledSolver:
    """Return the solver for an equation that has none of its own."""
    if not request.equation.is_lattice:
        raise ValueError(
            "This equation is a PDE, which simulate does not solve. fit_dsw takes it, and another "
            "solver's result can be measured: measure_dsw(Run.from_arrays(t, x, u))."
        )
    from .right_side import right_side  # these load sympy and numba
    from .solver import StencilSolver

    return StencilSolver(request, right_side(form_of(request.equation)))
