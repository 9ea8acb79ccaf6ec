"""Where, and until when, the long-time solution cannot be trusted.

These are estimates, not bounds. Each asks when some error falls to a twentieth of the data's range.
"""

import warnings
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from ..._common.checks import Array
from ..._run import AccuracyWarning
from ..riemann import RiemannSolution, Zone
from .problem import band_edge
from .rays import Origins
from .tables import Table

SHARE = 0.05
_NAMES = {"shock": "shock", "contact": "contact shock", "rarefaction": "fan"}


class Caveat(NamedTuple):
    """A doubt, until the time `until`, between the paths start + speed × t."""

    reason: str
    until: float
    speeds: tuple[float, float]
    starts: tuple[float, float]
    within: Zone | None = None


def forming(
    step: RiemannSolution, zone: Zone, origins: Origins, spread: float, half: float
) -> Caveat:
    """Wait for a zone to hold many waves, and for its rays to seem to come from one point."""
    lower, upper = step.envelope(np.linspace(*zone[1:], 9)[1:-1])
    height, width = upper.max() - lower.min(), zone.right - zone.left
    # The range of wavenumbers in the zone's part of the spectrum
    low, high = sorted(np.abs([step.u_minus, step.u_plus]))
    if zone.kind == "contact":
        span = float(band_edge(0, step.u_plus) - band_edge(low, step.u_plus))
    else:
        span = float(band_edge(low, high))
    bending = np.sqrt(np.mean((np.diff(origins.typical) / np.diff(origins.rays))[3:-1] ** 2))
    until = (2 / (width * span) + bending / 2) * height / (SHARE * spread)
    reason = f"the {_NAMES[zone.kind]} is still forming"
    return Caveat(reason, until * (height > SHARE * spread), zone[1:], (-half, half))


def slipping(zone: Zone, used: Origins, fine: Origins, k: Array, half: float) -> list[Caveat]:
    """Wait for details of the phase that the averaged starting points miss; k is on the fine rays.

    A start that is off by d puts the phase off by d²(dk/dray)/2t. A detail that even the fine
    stretches cannot resolve, such as a swallowed soliton, is doubted for ever.
    """
    off, turn = fine.typical - np.interp(fine.rays, used.rays, used.typical), np.gradient(k)
    step = fine.rays[1] - fine.rays[0]
    until = np.where(abs(off * turn) > 0.15, np.inf, off**2 * abs(turn) / step / (4 * SHARE))
    worst = np.flatnonzero(until == maximum_filter1d(until, 11))
    reason = f"the phase of the {_NAMES[zone.kind]} slips sharply"
    return [
        Caveat(reason, wait, (ray - 3 * step, ray + 3 * step), (-reach, reach), zone)
        for wait, ray, reach in np.c_[until, fine.rays, half + 4 * abs(off)][worst]
    ]


def fading(log_chi: Table, level: float, back: float, spread: float, half: float) -> Caveat:
    """Wait for the radiation, whose Σ(u − u₊)² is about the mean of |log χ|, to thin out."""
    reach = 2 * (1 + level**2)
    squares = (1 + level**2) * float(np.trapezoid(abs(log_chi.f), log_chi.x)) / np.pi
    until = squares / (2 * reach) / (SHARE * spread) ** 2
    return Caveat(
        "the radiation, which is left out, is still strong", until, (back, reach), (-half, half)
    )


def escaping(
    name: str, speed: float, start: float, width: float, edge: float, half: float
) -> Caveat:
    """Wait for a wave to be some widths clear of the ray `edge`."""
    gap = max(abs(speed - edge), 1e-300)
    until = (3 * width + max(start * np.sign(edge - speed), 0)) / gap
    reason = f"the {name} of speed {speed:.4f} has not got clear"
    reach = max(half, abs(start)) + 3 * width  # until then it may be anywhere in a crowded train
    return Caveat(reason, until, (speed, speed), (-reach, reach))


def missing(speed: float, start: float, reach: float, zone: str) -> Caveat:
    """Never trust the place of a breather that travels inside a zone."""
    reason = f"it leaves out a breather inside the {_NAMES[zone]}"
    return Caveat(reason, np.inf, (speed, speed), (start - reach, start + reach))


def warn(caveats: Iterable[Caveat], n: Array, t: Array, centre: int) -> None:
    """Warn of the caveats that bear on any of the sites `centre` + `n`, the longest lived first."""
    lines = []
    for caveat in sorted(caveats, key=lambda caveat: -caveat.until):
        if not (t < caveat.until).any():
            break
        left, right = (x + v * t for x, v in zip(caveat.starts, caveat.speeds, strict=True))
        if caveat.within:
            left, right = np.clip([left, right], caveat.within.left * t, caveat.within.right * t)
        touched = np.flatnonzero((t < caveat.until) & (left <= n) & (n <= right))
        if touched.size:
            i = touched[np.argmax(t[touched])]
            line = f"from n = {centre + left[i]:.0f} to {centre + right[i]:.0f} at t = {t[i]:g}: "
            wait = f" (too early until about t = {caveat.until:.1e})"
            lines.append(line + caveat.reason + (wait if caveat.until < np.inf else ""))
    if lines:
        more = [f"and in {len(lines) - 3} more places"] if len(lines) > 3 else []
        message = "The long-time profile is unreliable " + "; ".join(lines[:3] + more) + "."
        warnings.warn(message, AccuracyWarning, stacklevel=3)
