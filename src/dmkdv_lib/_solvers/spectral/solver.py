"""Integrate a PDE on a Fourier grid that follows the wave and refines itself."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..._common import fourier
from ..._common.checks import Array
from ..._initial.state import State
from ..base import NON_FINITE, Breakdown, Pass, Plan, Request, choose_scheme, intervals
from ..control import ControlledSolver, Job
from . import refusals
from .evolution import Evolution
from .sampling import overview, power_of_two, sampled
from .scales import Scales
from .schemes import SCHEMES, STABLE_PHASE
from .spectrum import Spectrum
from .window import Window

_TAIL = 0.75  # the part of the spectrum above this is watched
_MARGIN = 24.0  # flat cells kept at each end of the window
_STAGES_BETWEEN_CHECKS = 240  # few enough that the grid is refined before they must be taken again
_FINEST_DETAIL, _LOOSEST_DETAIL = 1e-14, 1e-3  # of the fields' size
_MOST_REFINED = 16  # times the expected bandwidth
_SMALL_GRID = 2048  # which is refined whatever was expected
_FAINTEST = 1e-11  # of the fields' size: the smallest seed of an instability that counts as data
_WORK_PER_POINT = 75  # in a step, two transforms of a point take as long as this many site updates
_SINGULAR = (
    "the tail of the spectrum kept growing on ever finer grids, as it does at a corner, a jump, a "
    "vacuum or a blow-up"
)


class SpectralSolver(ControlledSolver):
    error_growth = 2
    pilot_fraction = 1 / 3
    cell: float | None = None
    """A power of two, in which windows are measured. By default it is near the data's own grid."""

    def __init__(
        self, request: Request, evolution: Evolution, data: State, aim: float, unit: float
    ) -> None:
        self.label = ascii(request.equation.name)[1:-1]
        self.scheme = choose_scheme(request.scheme, SCHEMES, self.label)
        self.data, self.aim, self.unit = data, aim, unit
        self.equation = request.equation
        self._evolution, self._request, self._fields = evolution, request, len(data.fields)
        self.spread = max(profile.spread for profile in data.profiles[: self._fields])
        self._sampled: Window | None = None
        self._spectrum, self._bandwidth = Spectrum.empty(), 0.0
        self._faintness, self._band = 1.0, 0.0

        first, last = data.extent
        self._cell = self.cell or power_of_two((last - first) / 64 or 1)
        x = np.linspace(first, last, 129, endpoint=data.period is None)
        x = np.unique([*x, first + self._cell, *(m for p in data.profiles for m in p.landmarks)])
        with np.errstate(all="ignore"):
            states = evolution.variable.from_u(data.values(x))
            wavenumber = 2 * np.pi / np.ptp(x)
            extremes = np.unique([0, -1, *states.argmin(axis=1), *states.argmax(axis=1)])
            refusals.require_well_posed(evolution, data, states[:, extremes], wavenumber)
            if data.period is None:
                levels = evolution.variable.from_u(data.levels)
                refusals.require_rest(evolution, data, levels, request.duration, request.tol)
            self._measure(x, states, 8 * wavenumber, 0.0)

    @property
    def frame(self) -> float:
        """The speed of the window."""
        return self._scales.frame

    def _use(self, scheme: str) -> None:
        self.scheme = scheme
        self.order, self._stages = (8, 12) if scheme == "rk8" else (4, 4)
        # A slower frame keeps rk8 stable, and as solitons cross the grid, aliasing averages out.
        is_chain = self._evolution.is_flux_form and len(self._weights) > 1
        self._scales.hold_back((0.65 if is_chain else 0.3) * (scheme == "rk8"))

    def _measure(self, x: Array, states: Array, wavenumber: float, duration: float) -> None:
        self._scales = Scales(
            self._evolution, *overview(self.data, x, states), wavenumber, duration
        )
        # An error in an evolved row, times its weight, is the error that it leads to in a field.
        self._weights = self._scales.sizes[: self._fields].max() / self._scales.sizes
        if evolved := float(np.ptp(states[0])):
            self._weights[0] *= np.ptp(self._evolution.variable.to_u(states[0])) / evolved
        self._height = float((np.ptp(states, axis=1) * self._weights).max())
        vars(self).pop("_speeds", None)
        self._use(self.scheme)

    def prepare(self) -> None:
        # Where small waves grow, data far below the tolerance matter, and so does their band.
        levels = self._scales.levels[:, [0, -1] if self.data.period is None else slice(None)]
        with np.errstate(all="ignore"):
            gain, self._band = self._scales.instability(levels, self._request.duration)
        self._faintness = max(math.exp(-gain), min(_FAINTEST * self.unit / self.aim, 1))
        variable, aim = self._evolution.variable, self.aim * self._faintness
        window = sampled(self.data, variable, self._cell, self._weights, aim, self.unit, self._band)
        sizes = (abs(window.modes) * self._weights[:, None]).max(axis=0)
        self._spectrum = Spectrum.of(sizes, window.length, aim, self.unit)
        self._sampled, self._bandwidth = window, self._data_bandwidth(self.aim)
        x = window.origin + window.dx * np.arange(window.size)
        with np.errstate(all="ignore"):
            self._measure(x, window.values(), self._bandwidth / 7, self._request.duration)
        self._cell = self.cell or min(self._cell, power_of_two(np.pi / self._bandwidth))
        if self._request.scheme is None:
            # Radiation is followed in long steps by etdrk4. A dt of the reader's is for order 4.
            is_radiation = self._spectrum.carrier > 2 * self._scales.decay or self._is_nearly_linear
            schemes = ["etdrk4" if is_radiation else "composite"] + ["rk8"] * (not self._request.dt)
            self._use(min(schemes, key=self._stages_per_time))

    @property
    def _is_nearly_linear(self) -> bool:
        fastest, missed = self._scales.rates(self._bandwidth / 7)
        return bool(missed < fastest / 10 and not self._scales.forming_rate)

    def _stages_per_time(self, scheme: str) -> float:
        self._use(scheme)
        duration = self._request.duration
        finer = self.largest_step(duration, self.aim) / 11 ** (1 / self.order)
        step = min(self.first_step(duration, self.aim / 3), finer)
        return self._stages / step * (1 + 11 ** (-1 / self.order))

    def _data_bandwidth(self, detail: float) -> float:
        return max(self._spectrum.bandwidth(detail * self._faintness), 2 * self._band)

    def solve(self, job: Job, dt: float | None, dx: float | None) -> tuple[Pass, float]:
        result, error = super().solve(job, dt, dx)
        assert self._sampled
        if dx and dx > self._sampled.dx:  # both passes may have lost the same short waves
            error = max(error, self._tail(self._sampled, self._sampled.dx / result.dx))
        return result, error

    def _expected_bandwidth(self, detail: float) -> float:
        solitons = 0.35 * self._scales.sharpness * self._scales.decay
        solitons *= math.log(10 / min(detail / self.unit, 1))
        return max(self._bandwidth, solitons, self._scales.wavenumber / 2)

    @cached_property
    def _speeds(self) -> tuple[float, float]:
        return self._scales.speeds(
            math.hypot(self._bandwidth, self._scales.decay) or self._scales.wavenumber
        )

    def has_formed(self, time: float) -> bool:
        return not 1e-6 < self._scales.forming_rate * time < 300  # solitons take a while to emerge

    def first_step(self, duration: float, tol: float) -> float:
        scales = self._scales
        rate = max(
            scales.forming_rate, scales.dispersion(self._bandwidth / 7 or 1e-3 * scales.wavenumber)
        )
        if self.scheme == "etdrk4" and self._is_nearly_linear:
            rate = min(rate, 10 * scales.rates(self._bandwidth / 7)[1])
        rate = max(rate, 1e-6 / max(duration, 1e-290))
        growth = max(self._height, tol) * (10 + min(rate * duration, 1e100)) ** 2
        # The factors are empirical. Blunt solitons under stiff dispersion allow the longest steps.
        blunt, is_plain = 2 / scales.sharpness, len(self._weights) == 1 and scales.is_stiff
        factor = 24 * blunt**0.7 if self.order == 8 else 17 * blunt ** (1.6 * is_plain)
        return float(factor * (tol / growth) ** (1 / self.order) / rate)

    def largest_step(self, duration: float, tol: float, dx: float | None = None) -> float:
        scales, k = self._scales, max(1.3 * self._expected_bandwidth(tol), np.pi / dx if dx else 0)
        if self.scheme == "rk8":  # it can slow the last modes down
            stiffness = scales.frequencies(0.7 * scales.sharpness * k) / STABLE_PHASE["rk8"]
        else:
            stiffness = scales.frequencies(k) / STABLE_PHASE["rk4"]
        if self.scheme not in STABLE_PHASE:
            # What depends on the level is explicit: advection, and perhaps higher derivatives,
            # which tell once there are solitons. The divisors are empirical.
            advection, highest = k * scales.speed_range, scales.rates(k)[1]
            if not self._evolution.is_flux_form or len(self._weights) > 1:
                explicit = highest / 3
            else:
                explicit = max(advection / 5, highest / 30 if self.has_formed(duration) else 0)
            stiffness = min(stiffness, max(explicit, scales.rates(0)[1]))
        # Two passes that both damp the carrier wave away, or both step over it, would agree.
        frequency = scales.carrier_frequency(self._spectrum.carrier)
        turning = frequency * max(frequency * duration / 60, 1) ** (1 / self.order) / 2
        return float(1 / max(stiffness, turning, 1e-300))

    def output_spacing(self, dx: float) -> float:
        spacing, period = power_of_two(min(dx, self._cell) / 2), self.data.period
        return spacing if period is None else period / math.ceil(period / spacing)

    def _work(self, points: float, steps: float) -> float:
        evolution = self._evolution
        transforms = len(evolution.inputs) + evolution.flux.shape[2] + 3 * len(evolution.inertia)
        return points * steps * _WORK_PER_POINT * max(transforms / 2, 1) * self._stages / 4

    def cost(self, duration: float, plan: Plan) -> tuple[float, float]:
        detail = max(plan.detail, _FINEST_DETAIL * self.unit)
        dx = plan.dx or np.pi / self._expected_bandwidth(detail)
        window = lab = self.data.extent[1] - self.data.extent[0]
        if self.data.period is None:
            (left, right), margins = self._speeds, 2 * _MARGIN * self._cell
            window += margins + (right - left) * duration / 2
            lab += margins + (max(right, 0) - min(left, 0)) * duration
        overhead = 1000  # Python's cost for each call, in points
        work = self._work(window / dx + overhead, float(plan.steps.sum()))
        return len(self._weights) * lab / self.output_spacing(dx), work

    def _thresholds(self, detail: float, window: Window) -> Array:
        """Return how far each row may be off its levels. Later, the fields speak for all rows."""
        thresholds = detail / self._weights
        thresholds[self._fields :] *= 1 if window is self._sampled else np.inf
        return thresholds

    def _seam(self, dx: float) -> float:
        """Return the width at each end of a window that no wave may enter."""
        return 4 * self._cell + dx if self._evolution.is_flux_form else max(12 * self._cell, 8 * dx)

    def _fitted(
        self, window: Window, dx: float, lifetime: float, margin: float, detail: float
    ) -> Window:
        """Return a window of spacing `dx` or just under that holds the wave for `lifetime`."""
        from .transform import good_size

        if window.levels is None:
            size = 2 * max(math.ceil(window.length / dx / 2), 4)
            return window.with_size(size if size < 32 else good_size(size))
        first, last = window.extent(self._thresholds(detail / 4, window))
        (left, right), cell = self._speeds, self._cell
        margin = margin * max(cell, dx / 3, self._seam(dx) / 12)
        start = first - window.origin + (left - self.frame) * lifetime - margin
        end = last - window.origin + (right - self.frame) * lifetime + margin
        shift = math.floor(start / cell)
        size = good_size(math.ceil((end - (shift - 1) * cell) / dx))
        return window.moved(shift, math.floor(size * dx / cell), size, cell)

    def _touches_ends(self, window: Window, detail: float) -> bool:
        if window.levels is None:
            return False
        first, last = window.extent(self._thresholds(max(3 * detail, 1e-12 * self.unit), window))
        gap = min(first - window.origin, window.origin + window.length - last)
        return gap < self._seam(window.dx)

    def _tail(self, window: Window, fraction: float = _TAIL) -> float:
        pairs = zip(window.modes[: self._fields], self._weights, strict=False)
        return max(float(weight) * fourier.tail(modes, fraction) for modes, weight in pairs)

    def march(self, times: Array, plan: Plan, result: Pass) -> Iterator[float]:
        from .stepper import Stepper  # numba is slow to import

        assert self._sampled
        detail = min(max(plan.detail, _FINEST_DETAIL * self.unit), _LOOSEST_DETAIL * self.unit)
        # An exponential spectrum that is this small at _TAIL is below `detail` at its end.
        height = max(self._height, 10 * detail)
        tail_limit = 0.15 * height * (detail / height) ** _TAIL
        # Aliasing also nudges the solitons, by the square of the tail and of their age.
        age = 1 + self._scales.forming_rate * times[-1]
        tail_limit = max(min(tail_limit, math.sqrt(detail * height) / age), 1e-13 * self.unit)
        finest_dx = np.pi / (_MOST_REFINED * self._expected_bandwidth(detail))
        dx = plan.dx or min(np.pi / (1.15 * self._data_bandwidth(detail)), 16 * self._cell)
        # A new window costs as much as a hundred stages, and a longer-lived one is wider.
        leg = times[-1] / min(max(math.sqrt(plan.steps.sum() * self._stages / 20), 4), 48)
        window, margin, expiry = self._sampled, _MARGIN, -1.0
        result.snapshots.append(window.with_size(window.size // 2))
        result.dx = dx
        stepper, step_dt = None, 0.0
        rate_tol = detail / self._weights.max() / max(times[-1], 1e-300) / math.sqrt(age)

        for start, h, steps in intervals(times, plan):
            done = 0
            while done < steps:
                batch = min(steps - done, 1 + int(leg / h), _STAGES_BETWEEN_CHECKS // self._stages)
                now, then = start + done * h, start + (done + batch) * h
                if then > expiry:
                    expiry = max(min(now + 2.1 * leg, times[-1]), then) * (1 + 1e-9)
                    window, stepper = self._fitted(window, dx, expiry - now, margin, detail), None
                if stepper is None or not math.isclose(h, step_dt, rel_tol=1e-13):
                    stepper = Stepper(
                        self._evolution,
                        self._scales,
                        self.scheme,
                        window,
                        h,
                        rate_tol,
                        self._seam(window.dx),
                    )
                    step_dt = h

                result.points = len(window.modes) * window.length / self.output_spacing(window.dx)
                result.work += self._work(window.size, batch)
                for count in range(1, batch + 1):
                    if not stepper.step():
                        cause = f"{NON_FINITE}, or left the range in which the equation is real"
                        cause = _SINGULAR if window.dx < 4 * finest_dx else cause
                        raise Breakdown(cause, now + count * h, result)
                    yield now + count * h
                origin = window.origin + self.frame * batch * h
                later = replace(window, origin=origin, modes=stepper.modes)

                tail = 0.0 if plan.dx else self._tail(later)
                if tail > tail_limit / 2:
                    ratio = math.log(5 * height / tail_limit) / math.log(max(height / tail, 2))
                    dx, expiry = window.dx / min(max(ratio, 1.08), 1.5), -1.0
                    if dx < finest_dx and window.size > _SMALL_GRID:
                        raise Breakdown(_SINGULAR, then, result)
                    if tail > tail_limit:
                        continue
                if plan.guarded and self._touches_ends(later, detail):
                    margin, expiry = 2 * margin, -1.0
                    if margin > 64 * _MARGIN:
                        cause = "waves kept reaching the boundary, as they do on an unstable level"
                        raise Breakdown(cause, then, result)
                    continue
                window, done = later, done + batch
                result.dx = min(result.dx, window.dx)
            result.snapshots.append(window if window is not self._sampled else result.snapshots[0])
