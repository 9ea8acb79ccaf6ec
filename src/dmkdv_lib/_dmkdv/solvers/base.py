"""What the lattice's solvers share: the light cone, and the conserved totals."""

from ..._common.checks import Array
from ..._initial.state import State
from ..._solvers.model_solver import ModelSolver
from ..closed_forms import Lattice


class LatticeSolver(ModelSolver):
    def __init__(self, data: State, aim: float) -> None:
        super().__init__(Lattice(), data, aim)
        self.top_speed = 2 * (1 + self.profile.largest**2)  # of long waves, which nothing outruns

    def reach(self, duration: float) -> float:
        """Bound how far anything travels: the cone, and the Airy layer ahead of it."""
        cone = self.top_speed * duration
        return float(1.02 * cone + 16 * cone ** (1 / 3) + 128)

    def sites(self, duration: float) -> tuple[float, float]:
        """Bound the number of sites in the window at the end, and on average."""
        start = self.profile.last - self.profile.first
        reach = 0 if self.profile.period else self.reach(duration)
        return start + 2 * reach, start + reach

    def totals(self, values: Array, spacing: float) -> tuple[float, float]:
        from .totals import log_of_product  # numba is slow to import

        total = log_of_product(values)  # Σ log(1 + iu), whose two parts they are
        return total.imag, total.real
