"""Integrate a continuum model on a Fourier grid that follows the wave and refines itself."""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy.fft import next_fast_len

from ..._common import fourier
from ..._common.checks import Array
from ..._common.fourier import Modes
from ..._equations.closed_forms import ContinuumForms
from ..._initial.profile import SMOOTHING_ADVICE
from ..base import NON_FINITE, Breakdown, Pass, Plan, Request, choose_scheme, intervals
from ..model_solver import ModelSolver, in_lattice_units
from .schemes import STIFF_PHASE, stepper
from .spectrum import Spectrum
from .window import Window

_TAIL = 0.75  # the part of the spectrum above this is watched
_MARGIN = 24.0  # flat sites kept at each end of the window
_STEPS_BETWEEN_CHECKS = 24  # few enough that the grid is refined before they must be taken again
_FINEST_DETAIL, _LOOSEST_DETAIL = 1e-14, 1e-3
_WORK_PER_POINT = 150  # a step at one point takes as long as this many lattice updates


class SpectralSolver(ModelSolver):
    model: ContinuumForms
    order = 4
    error_growth = 2
    pilot_fraction = 1 / 3

    def __init__(self, model: ContinuumForms, request: Request) -> None:
        super().__init__(model, *in_lattice_units(request))
        profile, scheme = self.profile, request.scheme
        self.scheme = choose_scheme(scheme, list(STIFF_PHASE), model.label)
        self._scheme_is_free = scheme is None
        self._decay = 0.0  # of the narrowest soliton to expect
        leading_decay = model.edge_wavenumbers(profile.smallest, profile.largest)[1]
        self.frame = model.soliton_speed(profile.smallest, leading_decay)
        self._sampled: Window | None = None
        self._spectrum = Spectrum.empty()
        self._bandwidth = 0.0

    def prepare(self) -> None:
        profile, variable = self.profile, self.model.evolved_variable
        origin, length, levels = 0.0, profile.period or 0.0, None
        if profile.period is None:
            origin = math.floor(profile.first - _MARGIN)
            length = math.ceil(profile.last + _MARGIN) - origin
            levels = variable.from_u(profile.u_minus), variable.from_u(profile.u_plus)
        for per_site in (2, 8, 32, 128):
            size = next_fast_len(max(math.ceil(per_site * length), 16 * per_site), real=True)
            values = variable.from_u(profile.values(origin + length / size * np.arange(size)))
            modes = fourier.to_modes(values, levels[1] - levels[0] if levels else 0)
            resolved = fourier.tail(modes, 0.5) < max(self.aim / 10, 1e-14)
            if resolved and profile.misfit(origin, length, size) < max(self.aim, 1e-10):
                self._sampled = Window(origin, length, size, modes, variable, levels)
                self._spectrum = Spectrum.of(modes, length, self.aim)
                self._bandwidth = self._spectrum.bandwidth(self.aim)
                # Solitons form only where u² rises to the right; a ring is gone round twice.
                squares = np.tile(variable.to_u(values) ** 2, 1 if levels else 2)
                self._decay = 2 * math.sqrt((squares - np.minimum.accumulate(squares)).max())
                if self._scheme_is_free and self._spectrum.carrier > 2 * self._decay:
                    self.scheme = "etdrk4"  # mostly radiation, which it follows in long steps
                return
        raise ValueError(
            "initial has a jump or a corner (on a ring, perhaps where its ends meet), or a "
            f"feature too narrow, that no continuum model resolves within tol = {self.aim:g}. "
            f"{SMOOTHING_ADVICE}"
        )

    def _expected_bandwidth(self, detail: float) -> float:
        return max(self._bandwidth, 0.7 * self._decay * math.log(10 / min(detail, 1)), 0.1)

    def _speeds(self) -> tuple[float, float]:
        """Bound the speeds at which anything spreads to the left and to the right."""
        k = np.linspace(0, math.hypot(self._bandwidth, self._decay), 32)
        levels = np.array([[self.profile.smallest], [self.profile.largest]])
        velocities = self.model.group_velocity(levels, k)
        return min(velocities.min(), self.frame), max(velocities.max(), self.frame)

    def has_formed(self, time: float) -> bool:
        return not 1e-6 < self._decay**3 * time < 300  # solitons take a while to emerge

    def first_step(self, duration: float, tol: float) -> float:
        rate = max(self._decay, self._bandwidth / 7, 1e-3) ** 3  # of dispersion
        growth = max(self.profile.spread, tol) * (10 + min(rate * duration, 1e100)) ** 2
        return float(17 * (tol / growth) ** 0.25 / rate)

    def _top_frequency(self, wavenumber: float, peak: float) -> float:
        """Bound the frequency, seen from the frame, of waves up to `wavenumber` on any level."""
        k, levels = np.linspace(0, wavenumber, 32), np.array([[self.profile.smallest], [peak]])
        return max(float(abs(self.model.frequency(levels, k) - self.frame * k).max()), 1e-9)

    def largest_step(self, duration: float, tol: float, dx: float | None = None) -> float:
        k = max(1.3 * self._expected_bandwidth(tol), np.pi / dx if dx else 0)
        peak = self.profile.largest + self.profile.spread
        if self.scheme == "rk4":
            stable = 2.6 / self._top_frequency(k, peak)
        else:
            # The nonlinear term is explicit. It holds a first derivative, and perhaps a third,
            # which tells once there are solitons. Both divisors are empirical.
            third = abs(self.model.flux_symbol(k)) if self.has_formed(duration) else 0
            stiffness = max(k / 8, third / 40)
            stable = 1 / max(stiffness * (peak**2 - self.profile.smallest**2), 1 / 80)
        # Two passes that both damp the carrier wave away, or both step over it, would agree.
        frequency = self._top_frequency(self._spectrum.carrier, self.profile.largest)
        turn = 2 / max(frequency * duration / 60, 1) ** 0.25
        return min(stable, turn / frequency)

    def output_spacing(self, dx: float) -> float:
        per_site = 2.0 ** max(math.ceil(math.log2(2 / dx)), 1)
        period = self.profile.period
        return 1 / per_site if period is None else period / math.ceil(period * per_site)

    def totals(self, values: Array, spacing: float) -> tuple[float, float]:
        q = self.model.wave_variable.from_u(values)
        jump = 0 if self.profile.period else q[-1] - q[0]
        mass, momentum = self.model.densities(q, fourier.derivative(q, jump, spacing) ** 2)
        return mass.sum(), momentum.sum()

    def cost(self, duration: float, plan: Plan) -> tuple[float, float]:
        dx = plan.dx or np.pi / self._expected_bandwidth(max(plan.detail, _FINEST_DETAIL))
        window = lab = self.profile.last - self.profile.first
        if self.profile.period is None:
            left, right = map(float, self._speeds())
            window += 2 * _MARGIN + (right - left) * duration / 2
            lab += 2 * _MARGIN + (max(right, 0) - left) * duration
        overhead = 1000  # NumPy's cost for each call, in points
        work = (window / dx + overhead) * float(plan.steps.sum()) * _WORK_PER_POINT
        return lab / self.output_spacing(dx), work

    def _fitted(
        self, window: Window, dx: float, lifetime: float, margin: float, detail: float
    ) -> Window:
        """Return a window of spacing `dx` or just under that holds the wave for `lifetime`."""
        if window.levels is None:
            return window.with_size(next_fast_len(max(math.ceil(window.length / dx), 8), real=True))
        first, last = window.extent(detail / 4)
        left, right = self._speeds()
        margin = max(margin, 8 * dx)
        shift = math.floor(first - window.origin + (left - self.frame) * lifetime - margin)
        end = last - window.origin + (right - self.frame) * lifetime + margin
        size = next_fast_len(math.ceil((end - shift + 1) / dx), real=True)
        return window.moved(shift, math.floor(size * dx), size)

    def march(self, times: Array, plan: Plan, result: Pass) -> Iterator[float]:
        assert self._sampled
        detail = min(max(plan.detail, _FINEST_DETAIL), _LOOSEST_DETAIL)
        # An exponential spectrum that is this small at _TAIL is below `detail` at its end.
        height = max(self.profile.spread, 10 * detail)
        tail_limit = 0.15 * height * (detail / height) ** _TAIL
        # Aliasing also nudges the solitons, by the square of the tail and of their age.
        age = 1 + self._decay**3 * times[-1]
        tail_limit = max(min(tail_limit, math.sqrt(detail * height) / age), 1e-13)
        finest_dx = np.pi / (5 * self._expected_bandwidth(detail))
        dx = plan.dx or min(np.pi / (1.15 * self._spectrum.bandwidth(detail)), 16)
        window, margin, expiry, leg = self._sampled, _MARGIN, -1.0, times[-1] / 32
        result.snapshots.append(window.with_size(window.size // 2))
        result.dx = dx
        step: Callable[[Modes], Modes] | None = None
        step_dt = 0.0

        for start, h, steps in intervals(times, plan):
            done = 0
            while done < steps:
                batch = min(steps - done, 1 + int(leg / h), _STEPS_BETWEEN_CHECKS)
                now, then = start + done * h, start + (done + batch) * h
                if then > expiry:
                    expiry = max(min(now + 2.1 * leg, times[-1]), then) * (1 + 1e-9)
                    window, step = self._fitted(window, dx, expiry - now, margin, detail), None
                if step is None or not math.isclose(h, step_dt, rel_tol=1e-13):
                    step = stepper(self.model, self.profile, self.scheme, window, self.frame, h)
                    step_dt = h

                result.points = window.length / self.output_spacing(window.dx)
                result.work += window.size * batch * _WORK_PER_POINT
                modes = window.modes
                for count in range(1, batch + 1):
                    modes = step(modes)
                    if not cmath.isfinite(modes[1]):  # a transform spreads NaN to every mode
                        raise Breakdown(NON_FINITE, now + count * h, result)
                    yield now + count * h
                later = replace(window, origin=window.origin + self.frame * batch * h, modes=modes)

                tail = 0.0 if plan.dx else fourier.tail(modes, _TAIL)
                if tail > tail_limit / 2:
                    ratio = math.log(5 * height / tail_limit) / math.log(max(height / tail, 2))
                    dx, expiry = window.dx / min(max(ratio, 1.03), 1.5), -1.0
                    if dx < finest_dx:
                        cause = "the tail of the spectrum kept growing on ever finer grids"
                        raise Breakdown(cause, then, result)
                    if tail > tail_limit:
                        continue
                if plan.guarded and _touches_ends(later, 3 * detail):
                    margin, expiry = 2 * margin, -1.0
                    if margin > 8 * _MARGIN:
                        raise Breakdown("waves kept reaching the boundary", then, result)
                    continue
                window, done = later, done + batch
                result.dx = min(result.dx, window.dx)
            result.snapshots.append(window if window is not self._sampled else result.snapshots[0])


def _touches_ends(window: Window, threshold: float) -> bool:
    if window.levels is None:
        return False
    first, last = window.extent(max(threshold, 1e-12))
    return min(first - window.origin, window.origin + window.length - last) < 4 + window.dx
