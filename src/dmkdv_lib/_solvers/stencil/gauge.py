"""Find a lattice's own scales, by nudging its compiled right-hand side.

Nothing is known of the reader's units, and each row of the state may have its own.
"""

from typing import NamedTuple

import numpy as np

from ..._common.checks import Array
from .right_side import RightSide

_NUDGE = 1e-4  # of a row's size


class Gauge(NamedTuple):
    """The scales of a state."""

    frequency: float  # a bound on that of small waves
    spreads: Array  # how far each row is expected to vary
    sizes: Array  # the same, but never zero
    magnitudes: Array  # what each row's rounding errors are proportional to


def _response(side: RightSide, state: Array, sizes: Array, frequency: float) -> Array:
    """Bound how each row's rate responds to each row, by the row sums of the Jacobian.

    Where `sizes` has a zero it is filled in, by how far the other rows drive that one.
    """
    width, base, response = 2 * side.reach + 1, side.rates(state), np.zeros((len(state),) * 2)
    waiting = list(range(len(state)))
    while waiting:
        row = next((row for row in waiting if sizes[row]), waiting[0])
        waiting.remove(row)
        sizes[row] = sizes[row] or sizes.max() or 1
        sums, nudge = np.zeros_like(base), _NUDGE * sizes[row]
        for offset in range(width):
            nudged = state.copy()
            nudged[row, offset::width] += nudge
            sums += np.nan_to_num(abs(side.rates(nudged) - base) / nudge, posinf=0)
        response[:, row] = np.minimum(sums.max(axis=1), 1e300)
        sizes[:] = np.where(sizes > 0, sizes, response[:, row] * sizes[row] / frequency)
    return response


def _radius(response: Array) -> float:
    """Return the largest eigenvalue, which unlike a norm does not depend on the rows' units."""
    return float(abs(np.linalg.eigvals(response)).max())


def fastest(side: RightSide, state: Array, known: Gauge) -> float:
    """Bound the frequencies of small waves on a later state."""
    return _radius(_response(side, state, known.sizes, known.frequency))


def gauge(side: RightSide, state: Array, duration: float) -> Gauge:
    """Measure a state, allowing for where one row takes another, as a velocity does a strain."""
    frequency, rates = 1 / max(duration or 1, 1e-100), side.rates(state)
    rates = np.nan_to_num(rates, posinf=0, neginf=0) * (len(state) > 1)
    while True:
        moved = state.copy()
        moved[:, side.reach : -side.reach] += rates / frequency
        both = np.hstack([state, moved])
        spreads, largest = np.ptp(both, axis=1), abs(both).max(axis=1)
        sizes = np.maximum(spreads, _NUDGE * largest)
        response = _response(side, state, sizes, frequency)
        found = _radius(response)
        if found > 1.1 * frequency:  # in stages, since too low a guess makes too large a nudge
            frequency = min(found, 100 * frequency)
        elif rates.any() and _radius(_response(side, moved, sizes, frequency)) > 1.5 * frequency:
            frequency *= 1.5
        else:
            break
    frequency = max(frequency, found)
    sizes, largest = (np.maximum(own, response @ own / frequency) for own in (sizes, largest))
    return Gauge(frequency, spreads, sizes, largest)


def growth(side: RightSide, level: Array, known: Gauge) -> float:
    """Return the rate at which the most unstable small wave grows on a level."""
    reach, columns = side.reach, []
    waves = np.exp(1j * np.outer(np.linspace(0, np.pi, 16 * reach), range(-reach, reach + 1)))
    for row, size in enumerate(known.sizes):
        impulse = np.zeros((level.size, 4 * reach + 1))
        impulse[row, 2 * reach] = _NUDGE * size
        up, down = (side.rates(level[:, None] + sign * impulse) for sign in (1, -1))
        columns.append(waves @ np.nan_to_num(up - down).T / (2 * _NUDGE * size))
    return float(np.linalg.eigvals(np.stack(columns, -1)).real.max())
