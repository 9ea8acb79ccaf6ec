"""Guess the time step, and the scheme that needs the fewest stages. The factors are empirical."""

import math

import numpy as np

from .outlook import Outlook
from .schemes import STABLE_PHASE


class Pacing:
    """The steps of one scheme. Making one sets the frame of the outlook's scales."""

    def __init__(self, outlook: Outlook, scheme: str) -> None:
        self._outlook, self._scales, self.scheme = outlook, outlook.scales, scheme
        self.order, self.stages = (8, 12) if scheme == "rk8" else (4, 4)
        self._is_flux_form, self._rows = outlook.evolution.is_flux_form, len(outlook.weights)
        # A slower frame keeps rk8 stable, and as solitons cross the grid, aliasing averages out.
        share = 0.65 if self._is_flux_form and self._rows > 1 else 0.3
        self._scales.hold_back(share * (scheme == "rk8"))

    @classmethod
    def cheapest(cls, outlook: Outlook, *, of_order_four: bool) -> "Pacing":
        """Choose the scheme."""
        is_radiation = outlook.spectrum.carrier > 2 * outlook.scales.decay
        scheme = "etdrk4" if is_radiation or _is_nearly_linear(outlook) else "composite"
        if not of_order_four and not _is_bound_to_the_grid(outlook):
            scheme = min(scheme, "rk8", key=lambda one: cls(outlook, one)._stages_per_time())
        return cls(outlook, scheme)

    def _stages_per_time(self) -> float:
        duration, aim, ratio = self._outlook.duration, self._outlook.aim, 11 ** (1 / self.order)
        step = min(self.first_step(duration, aim / 3), self.largest_step(duration, aim) / ratio)
        # Where M depends on the solution, the guess for order 4 usually needs a third pass.
        retried = 1.6 if self._outlook.evolution.inertia and self.order == 4 else 1
        return retried * self.stages / step * (1 + 1 / ratio)

    def has_formed(self, time: float) -> bool:
        """Tell whether the solitons, which take a while to emerge, are there."""
        return not 1e-6 < self._scales.forming_rate * time < 300

    def first_step(self, duration: float, tol: float) -> float:
        """Guess the step that meets `tol`."""
        scales, k = self._scales, self._outlook.bandwidth / 7 or 1e-3 * self._scales.wavenumber
        rate = max(scales.forming_rate, scales.dispersion(k))
        if self.scheme == "etdrk4" and _is_nearly_linear(self._outlook):
            rate = min(rate, 10 * scales.rates(k)[1])
        rate = max(rate, 1e-6 / max(duration, 1e-290))
        growth = max(self._outlook.height, tol) * (10 + min(rate * duration, 1e100)) ** 2
        # Blunt solitons under stiff dispersion allow the longest steps.
        blunt, is_plain = 2 / scales.sharpness, self._rows == 1 and scales.is_stiff
        factor = 24 * blunt**0.7 if self.order == 8 else 17 * blunt ** (1.6 * is_plain)
        return float(factor * (tol / growth) ** (1 / self.order) / rate)

    def largest_step(self, duration: float, tol: float, dx: float | None = None) -> float:
        """Return the step up to which a pass should be stable, and fit for comparison."""
        scales = self._scales
        k = max(1.3 * self._outlook.expected_bandwidth(tol), np.pi / dx if dx else 0)
        if self.scheme == "rk8":  # it can slow the last modes down
            stiffness = scales.frequencies(0.7 * scales.sharpness * k) / STABLE_PHASE["rk8"]
        else:
            stiffness = scales.frequencies(k) / STABLE_PHASE["rk4"]
        if self.scheme not in STABLE_PHASE:
            # What depends on the level is explicit: advection, and perhaps higher derivatives,
            # which tell once there are solitons.
            advection, highest = k * scales.speed_range, scales.rates(k)[1]
            explicit = highest / 3
            if self._is_flux_form and self._rows == 1:
                explicit = max(advection / 5, highest / 30 if self.has_formed(duration) else 0)
            stiffness = min(stiffness, max(explicit, scales.rates(0)[1]))
        # Two passes that both damp the carrier wave away, or both step over it, would agree.
        frequency = scales.carrier_frequency(self._outlook.spectrum.carrier)
        turning = frequency * max(frequency * duration / 60, 1) ** (1 / self.order) / 2
        return float(1 / max(stiffness, turning, 1e-300))

    def parts(self, dx: float, longest: float) -> int:
        """Return into how many parts to cut each step, on a grid finer than was expected.

        All passes cut alike, by the step of the first, so that the finer stays the finer.
        """
        if not _is_bound_to_the_grid(self._outlook):
            return 1
        duration, aim = self._outlook.duration, self._outlook.aim
        guess = 11 ** (1 / self.order) * self.first_step(duration, aim / 3)
        step = min(guess, self.largest_step(duration, aim), longest)
        return math.ceil(step * self._scales.frequencies(np.pi / dx) / (self.order / 2) + 1e-9)


def _is_nearly_linear(outlook: Outlook) -> bool:
    fastest, missed = outlook.scales.rates(outlook.bandwidth / 7)
    return bool(missed < fastest / 10 and not outlook.scales.forming_rate)


def _is_bound_to_the_grid(outlook: Outlook) -> bool:
    """Tell whether stiffness is so nonlinear, as for NLS as a fluid, that no scheme escapes it."""
    scales = outlook.scales
    return scales.is_stiff and not scales.is_semilinear and not outlook.evolution.is_flux_form
