"""Tell a shock from what lies ahead of it and behind it, for both ways of measuring."""

import numpy as np
from numpy.typing import NDArray

from .._common.checks import Array

Indices = NDArray[np.intp]

LEVEL_SLACK = 0.05  # how far the field may be from a level, as a share of the jump


def free_solitons(crests: Indices) -> int:
    """Count those of the tall `crests` that have outrun the shock, as a hump's solitons do.

    The gaps between a shock's own crests shrink gradually, so it begins after the last sudden drop.
    """
    gaps = np.diff(crests)
    following = np.maximum(gaps[1:-1], gaps[2:])  # one gap alone can be short by a few sites
    sudden = gaps[:-2] > 1.3 * following + 2
    ahead = np.minimum.accumulate(gaps)[:-2] >= following
    return int(np.flatnonzero(sudden & ahead).max(initial=-1)) + 1


def require_fading(u: Array, soliton: float, linear: float, wavenumber: float) -> None:
    """Refuse a linear edge that the waves go on past. Lengths are in points of the grid."""
    width = linear - soliton
    body, beyond = (
        u[round(soliton + first * width) : round(soliton + last * width)]
        for first, last in ((0.1, 0.3), (1.04, 1.12))
    )
    # Behind a shock of N waves, a sharp step radiates up to about 1.3/√N of their size.
    allowed = max(1.7 / np.sqrt(width * wavenumber / (2 * np.pi)), 0.1)
    if beyond.size > 1 and beyond.std() > allowed * body.std():
        raise ValueError(
            f"The waves do not die out: past the place where they should, they still have "
            f"{beyond.std() / body.std():.0%} of their full size. So the shock has no linear edge "
            "there, as when it runs into another shock or into a periodic wave."
        )
