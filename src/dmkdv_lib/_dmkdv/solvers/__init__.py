"""The solvers of the lattice."""

from ..._built_in import Model
from ..._initial.profile import Profile
from ..._solvers.base import choose_scheme
from .backlund.solver import BacklundSolver
from .base import LatticeSolver
from .splitting.schemes import SCHEMES
from .splitting.solver import SplittingSolver, cheapest_splitting


def lattice_solver(
    model: Model, profile: Profile, scheme: str | None, duration: float, tol: float, own_step: bool
) -> LatticeSolver:
    """Return the solver asked for: by default the Bäcklund maps, or a splitting for an own step."""
    if scheme is None and own_step:
        scheme = cheapest_splitting(profile, duration, tol)
    name = choose_scheme(scheme, [BacklundSolver.scheme, *SCHEMES], model.label)
    if name == BacklundSolver.scheme:
        return BacklundSolver(model, profile, tol, by_name=scheme is not None)
    return SplittingSolver(model, profile, name)
