"""Measure a shock of an unknown equation: find its direction, its levels and its edges.

Waves can be as short as two sites, so only the leading soliton is located by its crest. The rest
of the shock is read from running means, which do not care where the sites fall.
"""

from typing import NamedTuple

import numpy as np

from .._common.checks import Array
from .._modulation.edges import ShockEdges
from .._run import Run
from .extrema import extrema
from .surroundings import LEVEL_SLACK, Indices, free_solitons, require_fading
from .timing import halfway_snapshot, require_growth

_FEWEST_WAVES = 8
_WEAKEST, _STRONGEST = 0.25, 0.75  # the rms amplitudes that locate the linear edge, of the largest
# Position against amplitude is nearly straight in most shocks, and a parabola where V' = 0 ahead.
# The last power is empirical: it balances the bias of the two kinds.
_POWERS = np.array([0, 1, 2.5])
_ROUGHEST = 0.012  # the scatter of the envelope about its fit, as a share of the width


class _Shock(NamedTuple):
    """A shock at one time. Positions are indices, and increase from the soliton edge."""

    soliton: float
    linear: float
    amplitude: float | None
    wavenumber: float
    soliton_level: float
    linear_level: float


def measure_general(run: Run, levels: tuple[float, float] | None) -> ShockEdges:
    """Measure the one large shock, or the leftmost one between the given `levels`."""
    shocks, refusals = [], []
    for solitons_left, turns in _trains(run.u[-1], levels):
        try:
            shocks.append(_measure_train(run, solitons_left, turns, levels))
        except ValueError as refusal:
            other = levels is not None and not _faces(run.u[-1], solitons_left, turns, levels)
            refusals.append((other, -turns.size, str(refusal)))
    if not shocks:
        raise ValueError(min(refusals)[-1])  # that of the longest train that may be the one meant
    if len(shocks) > 1 and not levels:
        pairs = " and ".join("({:z.3g}, {:z.3g})".format(*shock.levels) for shock in shocks)
        raise ValueError(f"run holds several shocks; pass levels=... to choose among {pairs}.")
    return shocks[0]


def _faces(u: Array, solitons_left: bool, turns: Indices, levels: tuple[float, float]) -> bool:
    """Say whether a train's solitons stand nearer to the level on their side than to the other."""
    inwards = slice(None, None, 1 if solitons_left else -1)
    ahead, behind = abs(u[inwards][turns[1]] - np.array(levels)[inwards])
    return bool(ahead < behind)


def _measure_train(
    run: Run, solitons_left: bool, turns: Indices, levels: tuple[float, float] | None
) -> ShockEdges:
    inwards = slice(None, None, 1 if solitons_left else -1)
    n, u = run.n[inwards], run.u[:, inwards]
    final = _read(u[-1], turns)
    found = [final.soliton_level, final.linear_level][inwards]
    jump = abs(found[1] - found[0])
    if levels and abs(np.subtract(found, levels)).max() > LEVEL_SLACK * jump:
        raise ValueError(
            f"The shock found joins the levels {found[0]:.3g} and {found[1]:.3g}, not those given."
        )
    require_fading(u[-1], final.soliton, final.linear, final.wavenumber)

    middle, share = halfway_snapshot(run)
    try:
        alike = _shocks_like(final, u[middle], share)
    except ValueError as refusal:
        raise ValueError(f"At t = {run.t[middle]:g}, where timing starts: {refusal}") from None
    earlier = alike[0]
    if len(alike) > 1:  # equal shocks keep their order
        twins = [shock.soliton for shock in _shocks_like(final, u[-1])]
        if len(twins) != len(alike):
            raise ValueError("Equal shocks have met, or left the domain; keep only one in run.")
        earlier = alike[abs(np.subtract(twins, final.soliton)).argmin()]
    before, after = earlier.linear - earlier.soliton, final.linear - final.soliton
    require_growth(run, middle, before, after)
    # A lap of a periodic domain moves the point where the two edges once met by about a period.
    apex = (after * earlier.soliton - before * final.soliton) / (after - before)
    periodic = run.u_minus is None or abs(u[-1, 0] - u[-1, -1]) < 0.25 * jump
    if periodic and not 0 < apex < n.size:
        raise ValueError(
            "The shock set out from beyond the ends of run, which match as on a ring, so it may "
            "have gone round. Use a longer domain, or start the shock further from its ends."
        )
    spacing = float(n[-1] - n[0]) / (n.size - 1)
    rate = spacing / float(run.t[-1] - run.t[middle])
    left, right = (
        end if end is not None and abs(end - level) < 0.01 * jump else level
        for level, end in zip(found, (run.u_minus, run.u_plus), strict=True)
    )
    return ShockEdges(
        soliton_speed=rate * (final.soliton - earlier.soliton),
        linear_speed=rate * (final.linear - earlier.linear),
        amplitude=final.amplitude,
        wavenumber=final.wavenumber / abs(spacing),
        levels=(left, right),
    )


def _shocks_like(final: _Shock, u: Array, share: float = 1) -> list[_Shock]:
    """Find the shocks in a snapshot that have the direction and the levels of the `final` one."""
    levels = final.soliton_level, final.linear_level
    failure = ValueError("The shock does not yet join the same levels. Simulate for longer.")
    trains = [turns for solitons_left, turns in _trains(u, levels) if solitons_left]
    shocks = []
    for turns in trains:
        try:
            shock = _read(u, turns, share)
        except ValueError as refusal:
            failure = refusal
        else:
            if abs(np.subtract(shock[-2:], levels)).max() < LEVEL_SLACK * np.ptp(levels):
                shocks.append(shock)
    if not shocks:
        raise failure
    return shocks


def _trains(u: Array, levels: tuple[float, float] | None) -> list[tuple[bool, Indices]]:
    """Return the trains of large waves: whether the tallest are on the left, and their turns.

    The turns are the indices of crests and troughs, counted from the side of the tallest.
    """
    from scipy.signal import find_peaks  # slow to import

    # Prominence passes over ripples and noise, and over a fan, which falls on one side only.
    crests, troughs = (find_peaks(sign * u, prominence=0) for sign in (1, -1))
    turns = np.append(crests[0], troughs[0])
    sizes = np.append(crests[1]["prominences"], troughs[1]["prominences"])[turns.argsort()]
    turns.sort()
    large = sizes > (0.6 * np.ptp(levels) if levels else 0.3 * sizes.max(initial=0))
    turns, sizes = turns[large], sizes[large]
    gaps = np.diff(turns)
    # Look past the next gap too: the flat between two shocks that face each other is one turn.
    padded = np.pad(gaps, 2)
    nearby = np.minimum(np.maximum(padded[1:-3], padded[3:-1]), np.maximum(padded[:-4], padded[4:]))
    groups = np.split(np.arange(turns.size), 1 + np.flatnonzero(gaps > 4 * nearby + 4))
    groups = [group for group in groups if group.size >= _FEWEST_WAVES]
    if not groups:
        raise ValueError(
            "run holds no shock, or one with too few oscillations. A rarefaction makes none; "
            "otherwise simulate for longer, on a wider domain, or with a larger jump."
        )
    trains = []
    for group in groups:
        left, right = (half.mean() for half in np.array_split(sizes[group], 2))
        if left > right:
            trains.append((True, _from_leading_soliton(u, turns[group])))
        else:
            trains.append((False, _from_leading_soliton(u[::-1], u.size - 1 - turns[group][::-1])))
    return trains


def _from_leading_soliton(u: Array, turns: Indices) -> Indices:
    """Drop the first turns, if they are a dip in the ground or solitons that run free."""
    first, second = abs(u[turns[:2]] - np.median(u[turns[0] : turns[4]]))
    turns = turns[int(first < 0.25 * second) :]
    return turns[2 * free_solitons(turns[: turns.size // 4 + 6 : 2]) :]


def _read(u: Array, turns: Indices, share: float = 1) -> _Shock:
    """Measure the shock whose leading soliton, on its left, is at the first of `turns`.

    The snapshot `u` was taken when the given `share` of the run had passed.
    """
    crest, trough, second = turns[:3]
    spacing = second - crest
    ahead = u[max(crest - 3 * spacing, 0) : max(crest - 3 * spacing // 2, 0)]
    if not ahead.size:
        raise ValueError("run does not reach past the leading soliton; simulate a wider domain.")
    level = float(ahead.mean())
    height = u[crest] - level
    if np.ptp(ahead) > 0.1 * abs(height) or abs((u[trough] - level) / height) > 0.25:
        raise ValueError(
            "The largest waves are not solitons on a flat level, so they lead no dispersive shock. "
            "They may be ripples beside a fan, a shock too young, or two waves that have met "
            "or not yet parted."
        )
    field = (u - level) / height
    shift, peak = _peak(field[crest - 2 : crest + 3])
    linear, wavenumber, mean = _linear_edge(field, turns, share)
    if not 0.15 < mean < 1.1:
        raise ValueError(
            "The waves do not swing about a second level, so they are no dispersive shock."
        )
    amplitude = peak and float(abs(height) * peak)
    inner = float(level + height * mean)
    return _Shock(float(crest + shift), linear, amplitude, wavenumber, level, inner)


def _peak(values: Array) -> tuple[float, float | None]:
    """Locate the top of a soliton from five points; its height only if two shapes agree on it."""
    with np.errstate(all="ignore"):
        shifts, tops = extrema(np.array([np.log(values), 1 / values]))
        heights = np.array([np.exp(tops[0]), 1 / tops[1]])
        agree = np.ptp(heights) < 0.05 * heights.mean()
    stairs = (abs(np.diff(values)) < 1e-6 * np.ptp(values)).sum() > 1
    if stairs or not abs(shifts[0]) < 1:
        return 0.0, None
    return float(shifts[0]), float(heights.mean()) if agree else None


def _linear_edge(field: Array, turns: Indices, share: float) -> tuple[float, float, float]:
    """Extrapolate to zero amplitude; return the position, wavenumber and mean there."""
    from scipy.ndimage import gaussian_filter1d

    wavelength = 2 * float(np.median(np.diff(turns[turns.size // 2 :])))
    blur = max(0.6 * wavelength, (turns[-1] - turns[0]) / 60)

    def running_mean(values: Array) -> Array:
        return gaussian_filter1d(values, blur, mode="nearest")

    mean = running_mean(field)
    waves = field - mean
    variance = running_mean(waves**2)
    rms = np.sqrt(variance)
    top = turns[0] + int(rms[turns[0] : turns[-1]].argmax())
    faded = np.flatnonzero(rms[top:] < _WEAKEST * rms[top])
    if not faded.size or top + faded[0] + 3 * blur > field.size:
        raise ValueError(
            "The waves do not die out before the run ends. Simulate a wider domain; or else the "
            "shock has no linear edge, as when it ends in oscillations of period two."
        )
    body = top + np.flatnonzero(rms[top : top + faded[0]] < _STRONGEST * rms[top])
    if body.size < _FEWEST_WAVES * wavelength:
        # They are needed halfway through the next run, and at first they grow more slowly than t.
        longer = 2 * share * 1.2 * (_FEWEST_WAVES * wavelength / max(body.size, 1)) ** 1.4
        raise ValueError(
            f"The shock has too few oscillations: {int(body.size / wavelength)} of middling size, "
            f"where {_FEWEST_WAVES} are needed from halfway on. Simulate about "
            f"{np.ceil(10 * longer) / 10:g} times as long, or take a larger jump."
        )
    # For a sinusoid, differences over `lag` points have 4 sin²(k lag/2) times its own variance.
    lag = _lag(waves, body, wavelength)
    squares = (waves - np.roll(waves, lag)) ** 2
    steps = running_mean(squares + np.roll(squares, -lag))[body] / 2
    wavenumbers = 2 / lag * np.arcsin(np.sqrt(np.minimum(steps / variance[body] / 4, 1)))
    basis = (rms[body, None] / rms[top]) ** _POWERS
    wavenumber = np.linalg.lstsq(basis, wavenumbers)[0][0]
    if max(wavenumber, wavenumbers.max()) * lag > 0.99 * np.pi:
        raise ValueError(
            "The shock's waves shorten to period two. There the sites no longer show their "
            "envelope, so the linear edge cannot be located. Take a smaller jump."
        )
    path = np.linalg.lstsq(basis, body)[0]
    width = path[0] - turns[0]
    if np.std(body - basis @ path) > _ROUGHEST * width or body[-1] - path[0] > 0.05 * width:
        raise ValueError(
            "The waves do not fade steadily towards a linear edge, so this is no plain dispersive "
            "shock. Another wave may have run into it; or take a smaller jump."
        )
    return float(path[0]), float(wavenumber), float(mean[min(round(path[0]), field.size - 1)])


def _lag(waves: Array, body: Indices, wavelength: float) -> int:
    """Return a short distance over which the waves differ as a single sinusoid would.

    Sites coupled only to n ± 2 are two lattices in one. A sharp step moves them in pairs, which
    adds a second, shorter wave to the differences of neighbours.
    """
    shortest = max(1, round(wavelength / 8))
    lags = range(shortest, max(shortest, min(shortest + 3, int(wavelength / 2))) + 1)
    bends = [(2 * waves - np.roll(waves, lag) - np.roll(waves, -lag))[body] for lag in lags]
    likeness = np.array([np.corrcoef(waves[body], bend)[0, 1] for bend in bends])
    return lags[np.argmax(likeness > 0.93 * likeness.max())]
