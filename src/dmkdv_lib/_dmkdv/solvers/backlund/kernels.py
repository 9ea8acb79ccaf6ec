"""The compiled sweep of several Bäcklund maps along the lattice.

One map, with the parameter p = 1/pole, is

    s[n+1] = (p s[n] + u[n]) / (1 − p s[n] u[n]),
    g[n] = (1 − |p|²)/Im p · Im s[n] / (1 + |s[n]|²),
    arctan u′[n] = arctan u[n] + arctan g[n] − arctan g[n+2].

The kernel holds w = p s as a point on the Riemann sphere: a = |w|², b = 1 and c = Re w, each over
1 + |w|², and g. There u[n] acts as a rotation and p as a linear map, both real, and it does no harm
if p is nearly real.
"""

import cmath

import numpy as np

from ...._common.checks import Array
from ...._common.compile import compiled
from ...._common.fourier import Modes

LANES = 4  # the number of maps must be a multiple of this
MOST_MAPS = 48
_SLACK = 12  # flat sites that are kept, so that a front can grow from nothing in short steps

# The rows of the state, with one entry for each map. They share one array, at fixed offsets,
# so that the compiler sees that they do not overlap.
_ROW = MOST_MAPS + 2 * LANES
_ROWS = 13
_U, _LAST_U, _LAST_Q, _A, _C, _G, _SCALE, _G0, _G1, _A_GAIN, _B_GAIN, _C_TO_G, _G_TO_C = range(
    0, _ROWS * _ROW, _ROW
)


@compiled
def _at_rest(poles: Modes, maps: int, level: float) -> Array:
    """Return the state of maps that have come a long way over a constant level."""
    space = np.empty(_ROWS * _ROW + 8)
    state = space[-np.int64(space.ctypes.data) % 64 // 8 :]  # aligned, for vector loads
    state[_U:_LAST_Q] = level
    state[_LAST_Q:_A] = 1 + level * level
    for k in range(maps):
        pole = poles[k * poles.size // maps]
        # The linear map is divided by Re p, which leaves two of its entries 1.
        square, real = pole.real**2 + pole.imag**2, pole.real or 1e-100
        state[_A_GAIN + k], state[_B_GAIN + k] = 1 / real, square / real
        state[_C_TO_G + k] = (square - 1) / real
        state[_G_TO_C + k] = pole.imag**2 / ((square - 1) * real)

        root = cmath.sqrt((pole - 1) ** 2 - 4 * pole * level**2)
        if abs(pole + 1 + root) < abs(pole + 1 - root):
            root = -root  # of the two fixed points, the one that attracts
        w = 2 * level / (pole - 1 + root)
        height = w.real**2 + w.imag**2
        state[_A + k], state[_C + k], state[_SCALE + k] = height, w.real, 1 / (1 + height)
        state[_G + k] = (1 - square) / pole.imag * w.imag
        state[_G0 + k] = state[_G1 + k] = state[_G + k] * state[_SCALE + k]
    return state


@compiled
def sweep(result: Array, values: Array, start: int, run_in: int, poles: Modes) -> None:
    """Apply maps from left to right; fill `result` with the sites from `start` on.

    `values` continue with their end values, and matter from `run_in` sites before `start`.
    A sweep is a recurrence, so the vectors hold different maps, each two sites behind the one that
    feeds it. The lanes are chained end to end. But a few maps would not keep the processor busy,
    so then each lane applies all of them, to its own quarter of the sites.
    """
    quarters = poles.size <= MOST_MAPS // LANES and result.size > 4 * run_in
    first = start - run_in if quarters else max(start - run_in, 0)
    count = -(-result.size // LANES) if quarters else result.size
    delay = 2 * poles.size - 1 + start - first
    maps = LANES * min(poles.size if quarters else poles.size // LANES, MOST_MAPS // LANES)
    state = _at_rest(poles, maps, values[min(max(first, 0), values.size - 1)])
    for site in range(count + delay):
        # Each map reads what the one a vector above it wrote.
        if quarters:
            for lane in range(LANES):
                source = min(max(first + site + lane * count, 0), values.size - 1)
                state[_U + maps + lane] = values[source]
        else:
            for lane in range(LANES - 1):
                state[_U + maps + lane] = state[_U + lane + 1]
            state[_U + maps + LANES - 1] = values[min(first + site, values.size - 1)]
        for k in range(maps):
            # Finish the last site only now, so that nothing waits for its division.
            scale = state[_SCALE + k]
            a, c, g = state[_A + k] * scale, state[_C + k] * scale, state[_G + k] * scale
            u, last_u, behind = state[_U + LANES + k], state[_LAST_U + k], state[_G0 + k]
            # As an increment, so that a level stays level to the last bit.
            fall = behind - g
            state[_U + k] = last_u + state[_LAST_Q + k] * fall / (1 + behind * g - last_u * fall)
            state[_G0 + k], state[_G1 + k] = state[_G1 + k], g

            q = 1 + u * u
            upper, lower = c - u * a, (1 - a) - u * c
            b, c, g = lower - u * upper, upper + u * lower, q * g
            a = state[_A_GAIN + k] * (q - b)
            state[_A + k], state[_SCALE + k] = a, 1 / (a + state[_B_GAIN + k] * b)
            state[_C + k] = c - state[_G_TO_C + k] * g
            state[_G + k] = g + state[_C_TO_G + k] * c
            state[_LAST_U + k], state[_LAST_Q + k] = u, q
        if site >= delay:
            for lane in range(LANES if quarters else 1):
                if site - delay + lane * count < result.size:
                    result[site - delay + lane * count] = state[_U + lane]


@compiled
def mirrored(values: Array, left: float, right: float, flat: float) -> tuple[int, Array]:
    """Return `values` reversed and trimmed, to end on the levels, after the index of the first."""
    first, last = -1, values.size
    while last > 0 and abs(values[last - 1] - right) <= flat:
        last -= 1
    while first < last - 1 and abs(values[first + 1] - left) <= flat:
        first += 1
    first, last = max(first - _SLACK, -1), min(last + _SLACK, values.size)
    result = np.empty(last - first + 1)
    result[0], result[-1] = right, left
    for site in range(1, result.size - 1):
        result[site] = values[last - site]
    return last, result
