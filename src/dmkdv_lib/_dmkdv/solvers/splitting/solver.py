"""Integrate the lattice by a splitting scheme or RK4, on a window that widens with the wave."""

import math
from collections.abc import Iterator

import numpy as np

from ...._common.checks import Array
from ...._initial.profile import Profile
from ...._initial.state import State
from ...._solvers.base import NON_FINITE, Breakdown, Pass, Plan, intervals
from ...._solvers.window import Sites
from ..base import LatticeSolver
from .schemes import SCHEMES

_UPDATES_BETWEEN_CHECKS = 1e7  # a few milliseconds, so that Ctrl-C is heard


def cheapest_splitting(profile: Profile, duration: float, tol: float) -> str:
    """Name the splitting scheme that should need the least work."""
    aim = tol / 4 if tol > 1e-8 else tol  # long steps can resonate, and so need a margin

    def work(name: str) -> float:
        table = SCHEMES[name]
        step = table.first_step(profile, duration, aim)
        return table.updates / min(step, table.largest_step(profile))

    return min(("split6", "tuned6", "split8"), key=work)


class SplittingSolver(LatticeSolver):
    pilot_fraction = 1 / 8

    def __init__(self, data: State, aim: float, scheme: str) -> None:
        super().__init__(data, aim)
        self.scheme, self._table = scheme, SCHEMES[scheme]
        self.order, self.error_growth = self._table.order, 2 if scheme == "rk4" else 1

    def first_step(self, duration: float, tol: float) -> float:
        return self._table.first_step(self.profile, duration, tol)

    def largest_step(self, duration: float, tol: float, dx: float | None = None) -> float:
        return self._table.largest_step(self.profile)

    def cost(self, duration: float, plan: Plan) -> tuple[float, float]:
        last, mean = self.sites(duration)
        return last, mean * float(plan.steps.sum()) * self._table.updates

    def march(self, times: Array, plan: Plan, result: Pass) -> Iterator[float]:
        from . import kernels  # numba is slow to import

        profile, ring = self.profile, round(self.profile.period or 0)
        padding = kernels.GHOSTS if ring else math.ceil(self.reach(times[-1]) / 2)
        first_site = math.floor(profile.first) - 2 * padding
        columns = math.ceil((profile.last - profile.first) / 2) + 2 * padding + 1
        u = kernels.to_rows(profile.values(first_site + np.arange(2.0 * columns)))
        scratch = np.empty((0 if self._table.weights.size else 3, *u.shape))
        low = 1 if ring else padding - 2 * kernels.GUARD
        # An odd ring leaves a spare site, which is nobody's ghost and must not be advanced.
        high = columns - low - ring % 2

        def snapshot() -> Sites:
            if ring:
                return Sites(0, u.T.flatten()[2 * padding : 2 * padding + ring])
            return Sites(first_site + 2 * low, u[:, low:high].T.flatten())

        result.snapshots.append(snapshot())
        for start, h, steps in intervals(times, plan):
            done = 0
            while done < steps:
                affordable = _UPDATES_BETWEEN_CHECKS / (2 * (high - low) * self._table.updates)
                # Short batches at first, since an unstable step shows itself at once.
                batch = min(steps - done, math.ceil(affordable), 8 + done, 256)
                low, high = kernels.advance(
                    u, low, high, ring, h, batch, self._table.weights, scratch
                )
                done += batch
                if not math.isfinite(u[:, low:high].sum()):
                    raise Breakdown(NON_FINITE, start + done * h, result)
                at_ends = kernels.disturbance(u, 1, profile.u_minus)
                at_ends += kernels.disturbance(u, columns - 1 - kernels.GUARD, profile.u_plus)
                if not ring and at_ends > max(plan.detail, 1e-10):
                    cause = "waves faster than any of the lattice's reached the boundary"
                    raise Breakdown(cause, start + done * h, result)
                yield start + done * h
            result.snapshots.append(snapshot())
