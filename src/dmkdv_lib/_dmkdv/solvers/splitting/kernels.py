"""Compiled inner loops for the lattice.

Even and odd sites lie in the two rows of one array, so that every loop runs over
contiguous memory: site j is ``u[j % 2, j // 2]``.
"""

import numpy as np

from ...._common.checks import Array
from ...._common.compile import compiled

GUARD = 8  # columns at each end of the window that must stay flat
_FLAT = 1e-13  # a little above the rounding noise that creeps ahead of a wave
GHOSTS = 20  # columns copied round a ring; more than one step of any scheme can spoil


@compiled
def _rotate(u: Array, left: Array, right: Array, h: float) -> None:
    """Advance one sublattice with the other frozen: arctan u grows by h (right − left)."""
    # tan(h d) = top/bottom, a Padé approximant whose error is of ninth order in h
    top_cubic = -2 / 21 * h**3
    bottom_square = -3 / 7 * h**2
    bottom_quartic = h**4 / 105
    for i in range(u.size):
        d = right[i] - left[i]
        dd = d * d
        top = d * (h + top_cubic * dd)
        bottom = 1.0 + dd * (bottom_square + bottom_quartic * dd)
        # As an increment, so that rounding noise dies out instead of running ahead of the wave.
        u[i] += top * (1.0 + u[i] * u[i]) / (bottom - u[i] * top)


@compiled
def _splitting_step(u: Array, low: int, high: int, h: float, weights: Array) -> None:
    even, odd = u[0, low:high], u[1, low:high]
    odd_before, even_after = u[1, low - 1 : high - 1], u[0, low + 1 : high + 1]
    for stage in range(weights.size):
        if stage % 2 == 0:
            _rotate(even, odd_before, odd, h * weights[stage])
        else:
            _rotate(odd, even, even_after, h * weights[stage])


@compiled
def _rate(rate: Array, u: Array, left: Array, right: Array) -> None:
    for i in range(u.size):
        rate[i] = (1.0 + u[i] * u[i]) * (right[i] - left[i])


@compiled
def _add(result: Array, base: Array, factor: float, rate: Array) -> None:
    for i in range(result.size):
        result[i] = base[i] + factor * rate[i]


@compiled
def _accumulate(total: Array, factor: float, rate: Array) -> None:
    for i in range(total.size):
        total[i] += factor * rate[i]


@compiled
def _rk4_step(u: Array, low: int, high: int, h: float, scratch: Array) -> None:
    start, trial, rate = scratch[0], scratch[1], scratch[2]
    for row in range(2):
        for column in range(low - 1, high + 1):
            start[row, column] = trial[row, column] = u[row, column]
    for weight, node in ((1 / 6, 0.5), (1 / 3, 0.5), (1 / 3, 1.0), (1 / 6, 0.0)):
        even, odd = trial[0, low:high], trial[1, low:high]
        _rate(rate[0, low:high], even, trial[1, low - 1 : high - 1], odd)
        _rate(rate[1, low:high], odd, even, trial[0, low + 1 : high + 1])
        for row in range(2):
            _accumulate(u[row, low:high], h * weight, rate[row, low:high])
            _add(trial[row, low:high], start[row, low:high], h * node, rate[row, low:high])


@compiled
def disturbance(u: Array, first: int, level: float) -> float:
    """Return how far the GUARD columns from `first` on are from `level`."""
    total = 0.0
    for column in range(first, first + GUARD):
        total += abs(u[0, column] - level) + abs(u[1, column] - level)
    return total / (1 + abs(level))


@compiled
def _wrap(u: Array, sites: int) -> None:
    first = 2 * GHOSTS
    for ghost in range(first):
        for site in (ghost, first + sites + ghost):
            source = first + (site - first) % sites
            u[site % 2, site // 2] = u[source % 2, source // 2]


@compiled
def advance(
    u: Array, low: int, high: int, ring: int, h: float, steps: int, weights: Array, scratch: Array
) -> tuple[int, int]:
    """Take steps on the columns from `low` to `high`; return that window, widened with the wave.

    `ring` is the number of sites of a ring, or 0 on the line. No `weights` means RK4.
    """
    last = u.shape[1] - 1
    for _ in range(steps):
        if ring:
            _wrap(u, ring)
        else:
            if disturbance(u, low, u[0, 0]) > _FLAT:
                low = max(low - GUARD, 1)
            if disturbance(u, high - GUARD, u[1, last]) > _FLAT:
                high = min(high + GUARD, last)
        if weights.size:
            _splitting_step(u, low, high, h, weights)
        else:
            _rk4_step(u, low, high, h, scratch)
    return low, high


def to_rows(values: Array) -> Array:
    """Deal an even number of sites into the two rows."""
    return np.ascontiguousarray(values.reshape(-1, 2).T)
