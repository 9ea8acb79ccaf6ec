"""Explicit Runge–Kutta steps for any compiled right-hand side.

The sites are taken in tiles that fit the first-level cache. A tile goes through all the stages of
a step at once, with a halo on each side that the stencil eats into.
"""

from collections.abc import Callable
from typing import Any

import numba

from ..._common.checks import Array
from ..._common.compile import compiled

STAGES = 12

# The rows of a tile: the state at the start of the step, the stage's own state, the fields' highest
# derivatives at each stage, and then whatever the right-hand side needs.
# rate(tile, row, count) fills those derivatives from `row` on, in the first `count` columns.
RATE = numba.void(numba.float64[:, ::1], numba.intp, numba.intp)
Rate = Callable[[Array, int, int], None]


@compiled
def _combine(tile: Array, target: int, rows: Any, weights: Array, count: int) -> None:
    """Set one row to a weighted sum of others, four at a time. Zero weights end the list."""
    for j in range(0, weights.size, 4):
        a, b, c, d = weights[j], weights[j + 1], weights[j + 2], weights[j + 3]
        p, q, r, s = rows[j], rows[j + 1], rows[j + 2], rows[j + 3]
        if a == 0:
            break
        if j == 0:
            for i in range(count):
                tile[target, i] = a * tile[p, i] + b * tile[q, i] + c * tile[r, i] + d * tile[s, i]
        else:
            for i in range(count):
                total = tile[target, i] + a * tile[p, i] + b * tile[q, i]
                tile[target, i] = total + c * tile[r, i] + d * tile[s, i]


@compiled
def _copy(source: Array, target: Array) -> None:
    for i in range(target.size):  # numba's slice assignment is several times slower
        target[i] = source[i]


@compiled
def _crowded(state: Array, halo: int, quiet: Array) -> int:
    """Tell which ends a wave could reach in one step: 1 is the left, 2 the right, 3 both."""
    ends, last = 0, state.shape[1] - 1
    for row in range(state.shape[0]):
        for i in range(halo, 2 * halo):
            ends |= 1 * (abs(state[row, i] - state[row, 0]) > quiet[row])
            ends |= 2 * (abs(state[row, last - i] - state[row, last]) > quiet[row])
    return ends


@compiled
def advance(
    rate: Rate,
    fields: int,
    state: Array,
    tile: Array,
    rows: Any,
    weights: Array,
    halo: int,
    steps: int,
    quiet: Array,
) -> tuple[int, int]:
    """Step `state` in place. Return the steps taken, and the ends that need more room.

    Its first and last `halo` columns hold the two levels. If `quiet` is empty it is a ring, and
    they are filled from the other end.
    """
    depth, sites, width = state.shape[0], state.shape[1] - 2 * halo, tile.shape[1] - 2 * halo
    for step in range(steps):
        if quiet.size == 0:
            for row in range(depth):
                for i in range(halo):
                    state[row, halo - 1 - i] = state[row, halo + sites - 1 - i]
                    state[row, halo + sites + i] = state[row, halo + i]
        else:
            ends = _crowded(state, halo, quiet)
            if ends > 0:
                return step, ends
        for first in range(0, sites, width):
            inner = min(width, sites - first)
            count = inner + 2 * halo
            for row in range(depth):
                start = tile[row]
                # The last tile has overwritten this one's left halo, but still holds a copy.
                _copy(start[width:] if first else state[row], start[:halo])
                _copy(state[row, first + halo :], start[halo:count])
            for stage in range(STAGES + 1):
                for row in range(depth):
                    _combine(tile, depth + row, rows[stage, row], weights[stage, row], count)
                if stage < STAGES:
                    rate(tile, 2 * depth + stage * fields, count)
            for row in range(depth):
                _copy(tile[depth + row, halo:], state[row, first + halo : first + halo + inner])
    return steps, 0


@compiled
def evaluate(rate: Rate, tile: Array, row: int) -> None:
    """Fill a tile with the right-hand side, from `row` on."""
    rate(tile, row, tile.shape[1])
