"""Measure a shock of the built-in models, from the field and its two levels alone.

Their solitons lead on the left and point away from zero, and the strength of a crest, found from
asinh u, falls almost linearly to the linear edge. So a few crests are enough to locate it.
"""

from itertools import pairwise

import numpy as np

from .._common.checks import Array, warn
from .._equations.closed_forms import ClosedForms, shock_levels
from .._measure.extrema import AROUND, extrema
from .._measure.surroundings import LEVEL_SLACK, Indices, free_solitons, require_fading
from .._measure.timing import halfway_snapshot, require_growth
from .._modulation.edges import Edges
from .._run import AccuracyWarning, Run, front_width, halfway

# The crests that locate the linear edge, by their strength: 0 at that edge, 1 at the solitons.
_WEAKEST, _STRONGEST = 0.12, 0.75
_FEWEST_CRESTS = 4
_CRESTS_FOR_PARABOLA = 25
_SHORTEST_WAVE = 3.5  # in grid points
_WIDEST_FRONT = 0.25  # of a young shock's width
_NEGLIGIBLE = 1e-3  # of the jump


def measure(forms: ClosedForms, run: Run, levels: tuple[float, float] | None) -> Edges:
    """Measure the leftmost shock."""
    if levels is None:
        if run.u_minus is None or run.u_plus is None:
            raise ValueError("run is on a ring, where no shock joins two levels; use a Step.")
        if abs(run.u_plus - run.u_minus) < _NEGLIGIBLE * np.ptp(run.u):
            raise ValueError(
                "run has the same level at both ends, so there is no shock between them. "
                "For a Box, pass levels=(u_outside, u_inside)."
            )
        levels = run.u_minus, run.u_plus
    # Computed data are zero only to within their error, which may have either sign.
    if -_NEGLIGIBLE * levels[1] ** 2 < levels[0] * levels[1] < 0:
        levels = 0.0, levels[1]
    lower, upper = shock_levels(*levels)
    field = np.sign(levels[1]) * run.u
    tops = _crests(field[-1], upper)[:, 2]
    tall = np.logical_and.accumulate(field[-1, tops] > upper + 0.4 * (upper - lower))
    free = free_solitons(tops[: tall.sum() // 3 + 3])
    _require_left_level(run.n, field[-1], lower, upper, tops[free : free + 2])
    crests = _middling_crests(run.n, field[-1], lower, upper)
    if crests.shape[0] < _FEWEST_CRESTS:
        raise _too_few(crests.shape[0])

    middle, _ = halfway_snapshot(run)
    if field[middle].max() <= upper:
        raise ValueError(
            f"run does not hold the shock at t = {run.t[middle]:g}; simulate a wider domain."
        )
    earlier, _ = _leading_soliton(run.n, field[middle], lower, upper, free)
    position, amplitude = _leading_soliton(run.n, field[-1], lower, upper, free)
    elapsed = float(run.t[-1] - run.t[middle])

    earlier_crests = _middling_crests(run.n, field[middle], lower, upper)
    degree = 2 if earlier_crests.shape[0] >= _CRESTS_FOR_PARABOLA else 1
    linear_position, wavenumber = _at_zero_strength(crests, degree)
    width, spacing = linear_position - position, float(run.n[1] - run.n[0])
    ends = (np.array([position, linear_position]) - run.n[0]) / spacing
    require_fading(field[-1], ends[0], ends[1], wavenumber * spacing)
    if earlier_crests.shape[0] >= _FEWEST_CRESTS:
        earlier_linear = _at_zero_strength(earlier_crests, degree)[0]
        require_growth(run, middle, earlier_linear - earlier, width)
        linear_speed = (linear_position - earlier_linear) / elapsed
    else:  # a young shock: the edge's mean speed since the start
        start, origin = _step_at_start(run, width)
        linear_speed = (linear_position - origin) / (float(run.t[-1]) - start)
    # Until very late the tip looks like the lattice's radiation, so the field cannot show it.
    if forms.ends_in_thin_tip(lower, upper):
        warn(
            "The linear edge may fall short, by 4% of the shock's width or more. In the "
            f"{forms.label} model the waves of so strong a shock go on in a thin tip, past the "
            "place that their envelope points to. Look at the waves there.",
            AccuracyWarning,
        )
    return Edges((position - earlier) / elapsed, linear_speed, amplitude, wavenumber)


def _step_at_start(run: Run, width: float) -> tuple[float, float]:
    """Return when and where the shock began, if the whole of it set out from there."""
    spacing = float(run.n[1] - run.n[0])
    start, origin, front = 0.0, run.origin, run.front_width
    first = front_width(run.u[0], spacing)
    if run.t[0] != 0 and first < np.inf:  # a step, on a clock that does not start at 0
        start, origin, front = run.t[0], run.n[0] + spacing * halfway(run.u[0]), first
    elif run.t[0] == 0 and front is None:
        front = first
    if front is not None and front > _WIDEST_FRONT * width:
        raise ValueError(
            "The shock has too few oscillations halfway through the run, and did not start as a "
            "narrow step, so its linear edge cannot be timed. Simulate for longer."
        )
    return float(start), float(origin)


def _require_left_level(n: Array, u: Array, lower: float, upper: float, crests: Indices) -> None:
    """Refuse a field that begins inside the shock, where a trough can pass for the level."""
    if abs(u[0] - lower) > LEVEL_SLACK * (upper - lower) or crests[0] < crests[-1] - crests[0]:
        raise ValueError(
            f"run does not start on the shock's left level at n = {n[0]:g}; "
            "check the levels, or simulate a wider domain."
        )


def _crests(u: Array, upper: float) -> Indices:
    """Return five indices around each crest. In a shock they all rise above the upper level."""
    centre = u[2:-2]
    found = 2 + np.flatnonzero((centre > u[1:-3]) & (centre >= u[3:-1]) & (centre > upper))
    if not found.size:
        raise _too_few(0)
    return found[:, None] + AROUND


def _too_few(count: int) -> ValueError:
    return ValueError(
        f"The shock has too few oscillations: {count} crests of middling strength, where "
        f"{_FEWEST_CRESTS} are needed. Simulate for longer, or take a larger jump."
    )


def _leading_soliton(
    n: Array, u: Array, lower: float, upper: float, free: int
) -> tuple[float, float]:
    """Return the position and height of the first crest behind the `free` solitons."""
    first = _crests(u, upper)[free : free + 1]
    if not first.size:
        raise _too_few(0)
    shift, inverse_height = extrema(1 / (u[first] - lower))
    return float(n[first[0, 2]] + (n[1] - n[0]) * shift[0]), float(1 / inverse_height[0])


def _middling_crests(n: Array, u: Array, lower: float, upper: float) -> Array:
    """Return the strength, position and wavenumber of each crest in the body of the shock."""
    crests, spacing = _crests(u, upper), float(n[1] - n[0])
    troughs = np.array([a + u[a:b].argmin() for a, b in pairwise(crests[:, 2])], int)
    with np.errstate(all="ignore"):  # ripples far behind the shock may be flat to rounding
        shifts, inverse_heights = extrema(1 / (u[crests] + upper))
        positions, heights = n[crests[:, 2]] + spacing * shifts, 1 / inverse_heights - upper
        depths = extrema(u[troughs[:, None] + AROUND])[1]
        # At each crest between two troughs: half the swing in asinh u, and from it the strength.
        tops, bottoms = np.arcsinh(heights[1:-1]), np.arcsinh((depths[1:] + depths[:-1]) / 2)
        swings, centres = (tops - bottoms) / 2, np.sinh((tops + bottoms) / 2)
        strengths = (np.sinh(np.arcsinh(lower) + swings) ** 2 - lower**2) / (upper**2 - lower**2)

    faded = np.flatnonzero(~(strengths > _WEAKEST))
    used = np.flatnonzero(strengths[: faded[0] if faded.size else None] < _STRONGEST)
    if not faded.size and n[-1] - positions[-1] < np.diff(positions).max(initial=0):
        raise ValueError(f"run ends inside the shock, at n = {n[-1]:g}; simulate a wider domain.")
    wavenumbers = (4 * np.pi / (positions[2:] - positions[:-2]))[used]
    if used.size and 2 * np.pi / wavenumbers.max() < _SHORTEST_WAVE * spacing:
        raise ValueError(
            f"The shock's waves are under {_SHORTEST_WAVE} sites long, too short for their crests "
            "to be located. Take a smaller jump."
        )
    offsets = abs(centres[used] - upper) / (upper - lower)
    if used.size >= _FEWEST_CRESTS and offsets[-1] > LEVEL_SLACK:
        raise ValueError(
            "The shock's weak crests do not swing about its right level. Check the levels; if "
            "another wave has run into the shock, take a longer Box or a smaller t."
        )
    return np.column_stack([strengths[used], positions[1:-1][used], wavenumbers])


def _at_zero_strength(crests: Array, degree: int) -> tuple[float, float]:
    """Extrapolate the crests' position and wavenumber."""
    position, wavenumber = np.polynomial.polynomial.polyfit(crests[:, 0], crests[:, 1:], degree)[0]
    return float(position), float(wavenumber)
