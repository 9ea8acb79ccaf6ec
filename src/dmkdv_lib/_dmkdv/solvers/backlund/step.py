"""One time step by Bäcklund maps: a sweep to the right, and the same in the mirror."""

import math
from concurrent.futures import Executor
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...._common.checks import Array
from ...._common.fourier import Modes
from ...._solvers.window import Sites
from . import pade
from .kernels import mirrored, sweep

_LONG_ROW = 20_000  # from this many sites on, a second core pays


@lru_cache(4)
def _laps(sites: int, run_in: int) -> NDArray[np.int_]:
    return np.arange(-run_in, sites) % sites


class MapStep:
    """A step of length `h`. Long rows are shared with the threads of `pool`, if there is one."""

    def __init__(self, disc: pade.Disc, h: float, pool: Executor | None) -> None:
        maps = pade.maps_for(h * disc.radius)
        self._poles, self._pool = disc.poles(maps, h), pool
        self._tail = pade.tail(maps, h * disc.radius)
        self._run_in = 2 * self._tail  # after this many sites a sweep has forgotten how it began

    def on_line(self, state: Sites, left: float, right: float, flat: float) -> Sites:
        """Advance a window that ends on the two levels; cut off what is within `flat` of them."""
        first, values = state
        for poles in self._poles:
            swept = self._swept(values, 0, values.size + self._tail, poles)
            last, values = mirrored(swept, left, right, flat)
            first, left, right = -(first + last), right, left
        return Sites(first, values)

    def on_ring(self, state: Sites) -> Sites:
        """Advance a ring. A sweep runs in, round and round if need be, until it is periodic."""
        values = state.values
        laps = _laps(values.size, self._run_in)
        for poles in self._poles:
            values = self._swept(values[laps], self._run_in, values.size, poles)[::-1]
        return Sites(0, values.copy())

    def _swept(self, values: Array, skipped: int, count: int, poles: Modes) -> Array:
        result = np.empty(count)
        if count < _LONG_ROW:
            sweep(result, values, skipped, self._run_in, poles)
            return result

        # The cuts do not depend on the number of cores, so neither do the rounding errors.
        length = math.ceil(count / (2 * math.ceil(count / (10 * _LONG_ROW))))

        def piece(start: int) -> None:
            sweep(result[start : start + length], values, skipped + start, self._run_in, poles)

        starts = range(0, count, length)
        offered = {start: self._pool.submit(piece, start) for start in starts[1:] if self._pool}
        for start in (0, *reversed(starts[1:])):
            # On a busy machine the other threads may not get to run, so do not wait for them.
            if start not in offered or offered[start].cancel():
                piece(start)
        for future in offered.values():
            if not future.cancelled():
                future.result()
        return result
