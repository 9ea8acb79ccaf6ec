"""The solvers of the lattice."""

from ..._solvers.base import Request, choose_scheme
from ..._solvers.model_solver import in_lattice_units
from .backlund.solver import BacklundSolver
from .base import LatticeSolver
from .control import ByMaps, BySplitting
from .splitting.schemes import SCHEMES
from .splitting.solver import cheapest_splitting


def lattice_solver(request: Request) -> LatticeSolver:
    """Return the solver asked for: by default the Bäcklund maps, or a splitting for an own step."""
    (data, aim), scheme = in_lattice_units(request), request.scheme
    if scheme is None and request.dt is not None:
        scheme = cheapest_splitting(data.profiles[0], request.duration, aim)
    name = choose_scheme(scheme, [BacklundSolver.scheme, *SCHEMES], request.equation.name)
    if name == BacklundSolver.scheme:
        return ByMaps(data, aim, by_name=scheme is not None)
    return BySplitting(data, aim, name)
