"""Solitons and breathers: who they are, and the wave that those on one level make together."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..._common.checks import Array
from ..elliptic import check_phase
from . import kernels
from .eigenvalues import multiplicity
from .pacing import in_blocks
from .problem import Complex, Problem
from .speeds import speed_on_level


def log_blaschke(k: Complex, zeros: Complex) -> Complex:
    """Return the table of log Bᵢ(Kⱼ), where Bᵢ = sinh((K − Kᵢ)/2)/sinh((K + Kᵢ)/2); 0 for log 0."""
    ratio = np.sinh((k - zeros[:, None]) / 2) / np.sinh((k + zeros[:, None]) / 2)
    return np.log(np.where(ratio == 0, 1, ratio))


class Train(NamedTuple):
    """The eigenvalues whose waves end on one level, each conjugate listed after them all."""

    level: float
    k: Complex
    zeta: Complex
    tilt: Complex
    offset: Complex  # the log of the norming constant
    logs: Complex

    @property
    def speeds(self) -> Array:
        """The speed of each wave."""
        return speed_on_level(self.level, self.k)

    @property
    def outgoing(self) -> Complex:
        """The offset of each wave once all that are bound for its left have passed it."""
        return self.offset - 2 * (self.logs * (self.speeds[:, None] < self.speeds)).sum(axis=0)

    @property
    def positions(self) -> Array:
        """Where each outgoing path is at t = 0."""
        twins = self.logs * (self.speeds[:, None] == self.speeds)
        return 0.5 + (self.outgoing - twins.sum(axis=0)).real / self.k.real

    def excess(self, n: Array, t: Array) -> Array:
        """Return u − level for the exact solution that has these waves, and nothing else."""
        scale = np.sqrt(1 + self.level**2)
        rows = [self.k, 2 * scale**2 * np.sinh(self.k), self.offset, self.zeta, self.tilt]
        rows += [scale * np.sinh(self.k / 2), scale * np.cosh(self.k / 2), 1 / (1 - self.tilt**2)]
        reach = kernels.FAR - 2 * self.logs.real.sum(axis=0)
        dress = partial(
            kernels.dress, self.level, waves=np.array(rows), logs=self.logs, reach=reach
        )
        added, size = in_blocks(dress, self.k.size**2 // 10, n - 1, t)  # few reach any one site
        check_phase(size, t)
        return added


def train(problem: Problem, points: Complex, right: bool, radiation: Complex | float = 0) -> Train:
    """Gather the eigenvalues at `points` on the left or `right` level.

    The norming constant 1/(bW′) takes no notice of what lies to the right of a wave, and b/W′ none
    of what lies to its left. `radiation` is the log of the factor for radiation to its right.
    """
    root, y, *sides = problem.point(points)
    side, level = sides[right], problem.levels[right]
    log, rate = problem.wronskian(points)
    rate = rate * (1 + level**2) * np.sinh(side.k) / (problem.top * np.sinh(points))  # in its own K
    slope = log + np.log(rate * 2 * np.sinh(side.k) / (1 - side.tilt**2))
    offset = problem.log_norming(points) + (2 * radiation - slope if right else slope)
    paired = multiplicity(points) == 2
    k, zeta, tilt, offset = (
        np.append(part, part[paired].conj()) for part in (side.k, root + y, side.tilt, offset)
    )
    logs = in_blocks(partial(log_blaschke, zeros=k), k.size, k)
    return Train(level, k, zeta, tilt, offset + 2 * right * logs.sum(axis=0), logs)
