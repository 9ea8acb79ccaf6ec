"""Turn initial data into a scattering problem in standard position."""

import numpy as np
from numpy.typing import ArrayLike

from ..._common.checks import Array
from ..._equations.closed_forms import checked_level
from ..._initial.profile import Initial, read_profile
from .problem import Problem

_LONGEST = 30_000  # sites; the work grows like the square of their number
_ROUNDING = 1e-13  # as a share of the largest |u|


def read_problem(initial: Initial, n: ArrayLike | None) -> tuple[Problem, float, int]:
    """Return the problem for sign × u(centre + n), which has u₊ ≥ 0, and that sign and centre."""
    try:  # a level that is off by ε misplaces a soliton by εt, so read the tails to rounding
        profile = read_profile(initial, n, None, smooth=False, tol=1e-11)
    except ValueError:
        profile = read_profile(initial, n, None, smooth=False, tol=1e-6)
    checked_level("initial", profile.largest)
    _check_length(profile.last - profile.first, 1e7)
    sites = np.arange(np.floor(profile.first) - 1, np.ceil(profile.last) + 2)
    u = np.array(profile.values(sites), dtype=float)
    left, right = _levels(profile.u_minus, profile.u_plus, _ROUNDING * profile.largest)
    u[0], u[-1] = left, right

    off_left, off_right = (abs(u - level) for level in (left, right))
    negligible = max(1e-16 * profile.largest, 1e-100)
    varying = np.flatnonzero(
        (np.cumsum(off_left) > negligible) & (np.cumsum(off_right[::-1])[::-1] > negligible)
    )
    # The centre is where a sharp step fits the data best; between equal levels, anywhere.
    centre = int(np.argmin(np.cumsum(off_left - off_right)))
    if varying.size and abs(left - right) < np.ptp(u) / 20:
        centre = round(np.average(np.arange(u.size), weights=np.minimum(off_left, off_right)))
    first, last = (varying[0], varying[-1]) if varying.size else (centre, centre)
    _check_length(last - first, _LONGEST)
    sign = float(np.sign(right or left or 1))
    kept: Array = sign * np.r_[left, u[first : last + 1], right]
    return Problem(kept, int(first - 1 - centre)), sign, int(sites[centre])


def _levels(left: float, right: float, rounding: float) -> tuple[float, float]:
    """Drop differences that only rounding made, and that would each add a zone of no width."""
    left, right = (0.0 if abs(level) < max(rounding, 1e-50) else level for level in (left, right))
    if abs(abs(left) - abs(right)) < rounding:
        right = float(np.copysign(left, right))
    return left, right


def _check_length(length: float, limit: float) -> None:
    if length > limit:
        raise ValueError(
            f"initial varies over {length:.0f} sites, and scatter takes at most {_LONGEST}. "
            "If most of that is a faint tail, pass n=(first, last) to say where to read it."
        )
