"""The speeds, lengths and rates to expect, from the equation linearized on its initial data.

They only plan a run. Where they are off, the error control finds it out and refines.
"""

import math
from typing import Any

import numpy as np
from scipy.linalg import matrix_balance

from ..._common.checks import Array
from .evolution import Evolution, eigenvalues

_NUDGE = 1e-4  # of a wavenumber, for a group velocity


class Scales:
    """Made from `states`, the evolved rows at the increasing positions `x`.

    `wavenumber` is typical of the data, and `fields` is the number of rows that are no velocity.
    """

    frame = 0.0
    """The speed of the window: that of the leading soliton, until `hold_back` is called."""
    decay = 0.0
    """The wavenumber at which dispersion balances the data's steepening: the soliton's decay."""
    sharpness = 2.0
    """How much nearer than KdV's its poles lie: 2 where the speed starts flat, as in mKdV."""
    forming_rate = 0.0
    """The rate at which such solitons emerge."""

    def __init__(
        self, evolution: Evolution, x: Array, states: Array, wavenumber: float, duration: float
    ) -> None:
        self._evolution, self.wavenumber = evolution, wavenumber
        extremes = np.unique([states.argmin(axis=1), states.argmax(axis=1)])
        self.levels = states[:, np.unique([0, *extremes, x.size // 2, x.size - 1])]
        k = wavenumber * np.geomspace(1e-2, 1e6, 129)
        long = self._phase_speeds(states, k[:1] * 1e-3)[:, 0].real
        self.speed_range = float(np.ptp(long, axis=0).max())

        sizes = abs(self._eigenvalues(self.levels, k[48:49])).max(axis=(1, 2))
        self.reference = self.levels[:, [sizes.argmax()]]
        """The level on which the stiff modes are linearized: that of a shock's ripples."""
        peaks, frames, strengths = [], [], []
        for branch, speeds in enumerate(long.T):
            # Solitons form only where the long waves' speed falls to the right, and has time to.
            drops = np.maximum.accumulate(speeds) - speeds
            right = int(drops.argmax())
            left, drop = int(speeds[: right + 1].argmax()), float(drops[right])
            steepest = (-np.diff(speeds) / np.diff(x)).max()
            frames.append(float(speeds.mean()))
            strengths.append(1e-12 * np.ptp(speeds) + 1e-300)
            if drop <= 1e-9 * abs(long).max() or steepest * duration < 0.5:
                continue
            lags = self._phase_speeds(states[:, [right]], k)[0, :, branch] - speeds[right]
            if not abs(lags).max() > 1e-6 * drop:
                continue
            # A weak soliton is faster than its background by two thirds of the drop. Where the
            # lag is bounded, as in BBM, a strong one gets no narrower.
            balance = 1 / (1.5 / drop + 2 / abs(lags).max())
            at = int(np.argmax(abs(lags) >= balance))
            decay = float(k[at] * math.sqrt(balance / abs(lags[at])))
            self.decay, strengths[-1] = max(self.decay, decay), drop**3
            if abs(lags[at].imag) > abs(lags[at].real):  # a viscous shock, which has no solitons
                frames[-1] = (speeds[left] + speeds[right]) / 2
                continue
            calm, rippled = (right, left) if lags[at].real <= 0 else (left, right)
            frames[-1] = (speeds[calm] + 2 * speeds[rippled]) / 3
            if strengths[-1] == max(strengths):
                self.reference = states[:, [rippled]]
                nudged = states[:, [calm]] + (self.reference - states[:, [calm]]) / 100
                slope = 100 * (
                    self._phase_speeds(nudged, k[:1] * 1e-3)[0, 0, branch] - speeds[calm]
                )
                share = min(abs(slope) / drop, 1)
                self.sharpness = math.pi / math.acos(share / (share - 2))
            self.forming_rate = max(self.forming_rate, 2 * decay * drop)
            peaks.append(_peak(states[:, calm], states[:, rippled]))
        self.frame = self._leading = float(np.average(frames, weights=strengths))
        peaks = [one for one in peaks if np.isfinite(self._eigenvalues(one[:, None], k[:1])).all()]
        self._reached = np.column_stack([self.levels, *peaks])

        self._k = np.append(0, k)
        operators = evolution.linearized(np.hstack([self.reference, self._reached]), self._k)
        self._spectra = eigenvalues(operators)
        self.hold_back(0)
        self._missed = abs(eigenvalues(abs(operators[1:] - operators[0]))).max(axis=(0, 2))
        nearby = evolution.linearized(1.01 * self.reference, k[-1:])[0] - operators[0, -1]
        varying = np.fmax(self._missed[-1], abs(eigenvalues(abs(nearby))).max())
        self.is_semilinear = bool(varying < 1e-3 * self._fastest[-1])
        """Whether the highest derivative has a constant coefficient."""
        self.is_stiff = bool(self._fastest[-1] > 30 * self._fastest[-17])
        """Whether short waves have frequencies that grow faster than k."""
        self.sizes = matrix_balance(abs(operators[0, 33]), permute=False, separate=True)[1][0]
        """How large the rows are, against each other, in a typical wave."""

    def hold_back(self, share: float) -> None:
        """Move the frame this share of the way from the soliton's speed to that of short waves."""
        short = -self._spectra[0, 65].imag.mean() / self._k[65]
        short = np.median([0, short, self._leading])  # a stiff equation's are no guide
        self.frame = float(self._leading + share * (short - self._leading))
        moving = abs(self._spectra + 1j * self.frame * self._k[:, None]).max(axis=2)
        self._fastest, self._frequencies = moving[0], moving.max(axis=0)

    def _eigenvalues(self, states: Array, k: Array) -> Any:
        return eigenvalues(self._evolution.linearized(states, k))

    def _phase_speeds(self, states: Array, k: Array) -> Any:
        """Return (ω(k) − ω(0))/k, which is complex for damped waves, as (states, k, branches)."""
        values = 1j * self._eigenvalues(states, np.append(0, k))
        return (values[:, 1:] - values[:, :1]) / k[:, None]

    def rates(self, k: Any) -> tuple[Any, Any]:
        """Return the fastest rate on the reference level, and what others may add, in the frame."""
        return np.interp(k, self._k, self._fastest), np.interp(k, self._k, self._missed)

    def frequencies(self, k: Any) -> Any:
        """Bound the frequency, seen from the frame, of waves up to k on any level or peak."""
        return np.interp(k, self._k, np.maximum.accumulate(self._frequencies))

    def carrier_frequency(self, wavenumber: float) -> float:
        """Do the same for the data's own levels."""
        k = np.linspace(0, wavenumber, 16)
        return float(abs(self._eigenvalues(self.levels, k).imag + self.frame * k[:, None]).max())

    def instability(self, levels: Array, duration: float) -> tuple[float, float]:
        """Return the largest exponent by which small waves grow, and the last k that does much."""
        gains = duration * self._eigenvalues(levels, self._k[:100]).real.max(axis=(0, 2))
        growing = np.flatnonzero(gains > 2)
        if not growing.size:
            return 0.0, 0.0
        return float(gains.max()), float(self._k[growing[-1] + 1]) if gains[-1] <= 2 else 0.0

    def speeds(self, wavenumber: float) -> tuple[float, float]:
        """Bound the speeds at which waves up to `wavenumber` spread to the left and the right."""
        k = wavenumber * np.linspace(1e-3, 1, 32)
        change = self._eigenvalues(self.levels, k) - self._eigenvalues(
            self.levels, k * (1 + _NUDGE)
        )
        velocities = change.imag / (_NUDGE * k[:, None])
        return float(velocities.min(initial=self._leading)), float(
            velocities.max(initial=self._leading)
        )

    def dispersion(self, wavenumber: float) -> float:
        """Return the rate at which a wave of this length falls out of step with long ones."""
        speeds = self._phase_speeds(self.levels, wavenumber * np.array([1e-3, 1]))
        return (
            3 * wavenumber * float(abs((speeds[:, 1] - speeds[:, 0]).real).max()) + self._missed[0]
        )


def _peak(calm: Array, rippled: Array) -> Array:
    """Guess a shock's extreme: twice the jump from the calm level, but not across a vacuum."""
    shrinks = (calm * rippled > 0) & (abs(rippled) < abs(calm))
    return np.where(shrinks, rippled**2 / np.where(shrinks, calm, 1), 2 * rippled - calm)
