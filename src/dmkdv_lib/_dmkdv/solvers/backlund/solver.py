"""Integrate the lattice by Bäcklund maps, in steps that are exact to rounding error."""

import math
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from functools import lru_cache
from typing import Self

import numpy as np

from ...._common.checks import Array
from ...._initial.state import State
from ...._solvers.base import Pass, Plan, intervals
from ...._solvers.window import Sites
from ..base import LatticeSolver
from . import pade

_CORES = os.cpu_count() or 1
_MARGIN = 32  # flat sites on each side of the initial data


class BacklundSolver(LatticeSolver):
    scheme = "backlund"
    promise = 1

    def __init__(self, data: State, tol: float, by_name: bool = True) -> None:
        super().__init__(data, tol)
        profile = self.profile
        self.by_name = by_name  # whether the reader asked for this scheme and no other
        self.disc = pade.Disc(0.0, 1.0)  # the least that it can be
        # What is this close to a level is cut off. Rounding noise could hide anything smaller.
        self.flat = min(max(tol / 1e3, 2e-15 * profile.largest), 1e-13 * profile.largest)

    def prepare(self) -> None:
        profile = self.profile
        first, last = math.floor(profile.first) - _MARGIN, math.ceil(profile.last) + _MARGIN
        if profile.period:
            first, last = 0, round(profile.period) - 1
        self.start = Sites(first, np.array(profile.values(np.arange(first, last + 1.0)), float))
        self.disc = pade.Disc.around(self.start.values, bool(profile.period))

    def variant(self, number: int) -> Self:
        """Return a solver with other poles, and so with other rounding errors."""
        other, shift = copy(self), 0.003 * number * self.disc.radius
        other.disc = pade.Disc(self.disc.centre + shift, self.disc.radius + shift)
        return other

    def first_step(self, duration: float, tol: float) -> float:
        return pade.reach(pade.MAPS[-1]) / self.disc.radius

    def largest_step(self, duration: float, tol: float, dx: float | None = None) -> float:
        return self.first_step(duration, tol)

    def cost(self, duration: float, plan: Plan) -> tuple[float, float]:
        last, mean = self.sites(duration)
        steps = float(plan.steps.sum())
        maps = pade.maps_for(self.disc.radius * duration / max(steps, 1))
        return last, (mean + 12 * maps) * steps * 2 * maps

    def march(self, times: Array, plan: Plan, result: Pass) -> Iterator[float]:
        from .step import MapStep  # numba is slow to import

        profile, state = self.profile, self.start
        levels = profile.u_minus, profile.u_plus
        result.snapshots.append(state)
        with ThreadPoolExecutor(max(_CORES - 1, 1)) as pool:  # no thread starts without work
            # This is how `sweep` tells its workers that the other cores are taken.
            alone = os.environ.get("OMP_NUM_THREADS") == "1"
            step_of = lru_cache(16)(lambda h: MapStep(self.disc, h, None if alone else pool))
            for start, h, steps in intervals(times, plan):
                moves = h * self.disc.radius > 1e-18 and profile.spread > 0
                for done in range(1, steps * moves + 1):
                    if profile.period:
                        state = step_of(h).on_ring(state)
                    else:
                        state = step_of(h).on_line(state, *levels, self.flat)
                        state = self._within_cone(state, start + done * h)
                    yield start + done * h
                result.snapshots.append(state)

    def _within_cone(self, state: Sites, time: float) -> Sites:
        """Cut off rounding noise that has run ahead of every wave, lest it widen the window."""
        profile, reach = self.profile, self.reach(time)
        start = math.floor(profile.first - reach) - state.first
        stop = math.ceil(profile.last + reach) - state.first
        if start <= 0 and stop >= state.values.size:
            return state
        values = state.values[max(start, 0) : stop]
        values[0], values[-1] = profile.u_minus, profile.u_plus
        return Sites(state.first + max(start, 0), values)
