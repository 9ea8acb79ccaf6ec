"""Integrate any lattice with fixed steps of order 8."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._common.checks import Array
from ..base import NON_FINITE, Breakdown, Pass, Plan, Request, choose_scheme, intervals
from ..control import ControlledSolver, Job, error_of_cutting
from ..window import Sites
from . import far_field, gauge, kernels, schemes
from .right_side import RightSide

_UPDATES_BETWEEN_CHECKS = 5e6  # a few milliseconds, so that Ctrl-C is heard
_TILE = 3600  # values, which fill a first-level cache
_SMALLEST_TOL = 1e-15  # of the fields' size
_LARGEST_TOL = 1e-2  # of the same; beyond this, two wrong passes could agree by accident


class StencilSolver(ControlledSolver):
    pilot_fraction = 1 / 8

    def __init__(self, request: Request, side: RightSide) -> None:
        self.equation = request.equation
        self.label = ascii(request.equation.name)[1:-1]
        self.scheme = choose_scheme(request.scheme, schemes.available(side), self.label)
        self._method = schemes.SCHEMES[self.scheme]
        self.error_growth = self._method.error_growth
        self._side, self._request, self._halo = side, request, self._method.stages * side.reach
        # A corner in the force costs the order, and makes the error jump about as the step varies.
        self.erratic = not side.smooth or self._method.resonates
        self.order = 8 if side.smooth else 3
        self._gains = [0.0, 0.0]  # the exponent by which each level amplifies small waves
        self.data = request.read(smooth=False, tol=max(request.tol, 0))
        self._measure(np.linspace(*self.data.extent, 256).round())
        fields = self.data.profiles[: len(side.driven)]
        self.unit = max(self.spread, *(profile.largest for profile in fields))
        smallest = max(_SMALLEST_TOL * self.unit, 1e-300)
        request.require_tol(float(f"1e{round(math.log10(smallest))}"))
        # With a corner, two passes must agree more closely, lest they do so by accident.
        self.aim = request.tol if side.smooth else request.tol / 5

    @property
    def _frequency(self) -> float:
        return self._gauge.frequency

    @property
    def _unstable(self) -> bool:
        return max(self._gains) > far_field.UNSTABLE

    def _measure(self, sites: Array) -> None:
        state = self.data.values(np.pad(sites, self._side.reach, "edge"))
        with np.errstate(all="ignore"):
            self._gauge = gauge.gauge(self._side, state, self._request.duration)
        self.spread = float(self._gauge.spreads[: len(self.data.fields)].max())

    def _sites(self, margin: int) -> Array:
        first, last = self.data.extent
        last = math.ceil(last) - (self.data.period is not None)
        return np.arange(math.floor(first) - margin, last + margin + 1.0)

    def prepare(self) -> None:
        side, duration, sites = self._side, self._request.duration, self._sites(self._halo)
        if not np.isfinite(side.rates(self.data.values(sites))).all():
            raise ValueError(
                "The equation is not real and finite on the initial data. For a force that "
                "vanishes below zero, write Max(u, 0)**p in place of u**p."
            )
        self._measure(sites)
        if self.data.period is not None:
            return
        self._gains = [
            gauge.growth(side, end, self._gauge) * duration for end in self.data.levels.T
        ]
        if self._unstable:  # a front that invades such a level is pulled by its faintest tail
            self.data = self.data.uncut()
        far_field.require_rest(
            side, self.data, self._gauge, self._gains, duration, self._request.tol
        )

    def solve(self, job: Job, dt: float | None, dx: float | None) -> tuple[Pass, float]:
        cutting = error_of_cutting(job, self._frequency / 10)
        result, error = super().solve(job, dt, dx)
        fields = len(self.data.fields)  # their size is known only now, as a tiny seed may grow
        size = max(float(abs(one.on_grid(1)[1][:fields]).max()) for one in result.snapshots)
        if dt is None and job.tol > _LARGEST_TOL * size > 0:
            result, error = super().solve(replace(job, tol=_LARGEST_TOL * size), dt, dx)
        return result, error + cutting

    def first_step(self, duration: float, tol: float) -> float:
        growth = min(max(1.0, self._frequency * duration), 1e100) ** self.error_growth
        relative = tol / ((self.spread or self.unit or 1) * growth)
        return float(self._method.step_scale * relative ** (1 / 8) / self._frequency)

    def largest_step(self, duration: float, tol: float, dx: float | None = None) -> float:
        return self._method.longest_step / self._frequency

    def exhausted(self, result: Pass) -> str | None:
        state = result.snapshots[-1].on_grid(1)[1]
        state = np.pad(state, [(0, 0), (self._halo, self._halo)], "symmetric")
        with np.errstate(all="ignore"):
            phase = result.dt * max(self._frequency, gauge.fastest(self._side, state, self._gauge))
        if self._side.smooth and phase < 0.05:
            return "the steps are exact to rounding: the motion is chaotic or unstable"
        if phase < 1e-3:
            return "the steps are tiny: the motion is chaotic, or the equation too far from smooth"
        return None

    def cost(self, duration: float, plan: Plan) -> tuple[float, float]:
        (first, last), order = self.data.extent, self._request.equation.order
        start = last - first + 2 * self._halo
        cone = self._side.reach * self._frequency / order * duration
        reach = 0 if self.data.period else cone + 16 * cone ** (1 / 3) + 128
        work = (start + reach) * float(plan.steps.sum()) * self._method.stages
        return len(self.data.profiles) * (start + 2 * reach), len(self.data.fields) * work

    def _quiet(self, plan: Plan) -> Array:
        """Return how far each row may be off its levels at an end of the window."""
        sizes, magnitudes = self._gauge.sizes, self._gauge.magnitudes
        share = 1e-4 * min(plan.detail / sizes[: len(self.data.fields)].max(), 1)
        return np.maximum(share * sizes, 1e-15 * magnitudes) * (not self._unstable)

    def march(self, times: Array, plan: Plan, result: Pass) -> Iterator[float]:
        side, halo, fields, levels = self._side, self._halo, len(self.data.fields), self.data.levels
        ring = self.data.period is not None
        sites = self._sites(halo if ring else 2 * halo)
        first, state = int(sites[0]), self.data.values(sites)
        quiet = np.empty(0) if ring else self._quiet(plan)
        if not ring:
            far_field.require_tails(state, levels, self._gains, self.aim)
            state[:, :halo], state[:, -halo:] = levels[:, :1], levels[:, 1:]
        *lists, weights, powers = schemes.tables(self._method, side)
        rows = int(lists[0].max()) + fields
        blocks = max(_TILE // rows, 12 * halo) // kernels.BLOCK
        tile = kernels.new_tile(rows, blocks * kernels.BLOCK + 2 * side.margin)

        result.snapshots.append(Sites(first + halo, state[:, halo:-halo].copy()))
        for start, h, steps in intervals(times, plan):
            sums, done = (*lists, weights * np.array([1, h, h * h])[powers]), 0
            while done < steps:
                updates = fields * state.shape[1] * self._method.stages
                # Short batches at first, since an unstable step shows itself at once.
                batch = min(steps - done, math.ceil(_UPDATES_BETWEEN_CHECKS / updates), 8 + done)
                taken, ends = kernels.advance(
                    side.rate, state, tile, side.margin, *sums, halo, batch, quiet
                )
                done += taken
                if not math.isfinite(state.sum()):
                    cause = f"{NON_FINITE}, or left the range in which the equation is real"
                    raise Breakdown(cause, start + done * h, result)
                if ends:
                    extra = 4 * halo + state.shape[1] // 64
                    left, right = extra * (ends & 1), extra * (ends >> 1)
                    first, state = first - left, np.pad(state, [(0, 0), (left, right)], "edge")
                result.points, result.work = state.size, result.work + taken * updates
                yield start + done * h
            result.snapshots.append(Sites(first + halo, state[:, halo:-halo].copy()))
