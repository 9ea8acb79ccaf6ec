"""Find out where a user's function varies, be that far away or between the sites."""

from functools import cache
from typing import NamedTuple

import numpy as np

from .._common import checks
from .._common.checks import Array
from . import probing
from .probing import Function, evaluate
from .shapes import Box, Step

RADIUS = 2**16  # every site this near the origin is read
OFF_GRID = 0.4812118  # near one half, and near no fraction with a small denominator
_FARTHEST = 1e9
_FLAT = RADIUS // 8  # the sites at each end of a reading that must be level
_WIDEST = 2**21  # the most sites to read unasked
_CLOSE_POINTS = 2**15
_ROUNDING = 1e-15  # of the largest value
_ADVICE = "Pass n=(first, last) to say where it varies."


class Reading(NamedTuple):
    """The values `u` of a function at the increasing positions `n`."""

    n: Array
    u: Array


def read(function: Function, n: Array) -> Reading:
    """Read `function` where it has to be defined."""
    return Reading(n, evaluate(function, n))


def search(function: Function, smooth: bool, tol: float) -> tuple[Reading, float, Reading]:
    """Read the sites at which `function` varies.

    Also return the size of the tails that were cut off, and all that was read.
    """
    near = read(function, np.arange(-RADIUS, RADIUS + 1.0))
    marks = _landmarks(function)
    varying, cut = _varying(function, near, marks, smooth, tol)
    # A tail that has all but settled may still creep, so further out only more than that counts.
    far = _far_changes(function, marks, max(tol / 10, 100 * _ROUNDING * abs(near.u).max()))
    if far.size or not _is_settled(near, varying):
        spots = np.append(varying, far)
        margin = RADIUS // 2
        if np.ptp(spots) + 2 * margin <= _WIDEST:
            sites = np.arange(np.floor(spots.min()) - margin, spots.max() + margin)
            wide = Reading(sites, probing.glimpse(function, sites))
            if np.isfinite(wide.u).all():
                extent, wide_cut = _varying(function, wide, marks, smooth, tol)
                if extent.size and _is_settled(wide, extent):
                    return _trimmed(wide, extent), wide_cut, wide
        if not (varying.size and _is_settled(near, varying)):
            raise ValueError(
                "initial does not settle to a level on each side: it still varies between "
                f"n = {spots.min():g} and {spots.max():g}. Pass period=... for a periodic "
                "function, or n=(first, last) to say where to read it, as for noise."
            )
        checks.warn(
            f"initial also varies near n = {far[abs(far).argmin()]:.3g}, which is too far from the "
            f"rest to be read with it, and is left out. {_ADVICE}"
        )
    elif not varying.size and not probing.is_constant(function):
        checks.warn(
            f"initial is {near.u[0]:g} wherever it was read, and is taken to be constant. A narrow "
            f"feature beyond |n| = {RADIUS}, or between the sites, may have been missed. {_ADVICE}"
        )
    return _trimmed(near, varying if varying.size else np.zeros(1)), cut, near


def with_tails(whole: Reading) -> Reading:
    """Trim a reading to where it differs from its two ends at all."""
    varying = whole.n[np.append(np.diff(whole.u) != 0, False)]
    if not _is_settled(whole, varying):
        raise ValueError(
            "A far level is unstable, so even the faintest tail of initial matters, and it has not "
            f"ended by n = {abs(varying).max():g}. Pass n=(first, last) to say where it stops."
        )
    return _trimmed(whole, varying if varying.size else np.zeros(1))


def _landmarks(function: Function) -> Array:
    """Return the positions that the formula singles out, each with neighbours at every scale."""
    if isinstance(function, Step | Box):
        return np.array([(function.left + function.right) / 2] if isinstance(function, Box) else [])
    offsets = 4.0 ** np.arange(-7, 2)  # an odd function vanishes at the very spot
    return np.add.outer(probing.landmarks(function), [0, *offsets, *-offsets]).ravel()


def _varying(
    function: Function, sites: Reading, marks: Array, smooth: bool, tol: float
) -> tuple[Array, float]:
    """Return the first and last position off the end levels, if any, and what counted as off."""
    readings = [sites]
    if smooth:
        close = (np.arange(-_CLOSE_POINTS, _CLOSE_POINTS) + OFF_GRID) / 64
        for n in sites.n[:-1] + OFF_GRID, close, marks:
            if (n := n[(sites.n[0] < n) & (n < sites.n[-1])]).size:
                readings.append(Reading(n, probing.glimpse(function, n)))
    # An error in a level moves solitons in proportion to time, so on the lattice, where sites
    # are cheap, only tails that never reach rounding level are cut short.
    rounding = _ROUNDING * float(abs(sites.u).max())
    for cut in ([] if smooth else [rounding]) + [max(1e-4 * tol, rounding)]:
        starts = np.concatenate([n[abs(u - sites.u[0]) > cut] for n, u in readings])
        ends = np.concatenate([n[abs(u - sites.u[-1]) > cut] for n, u in readings])
        both = starts.size and ends.size
        varying = np.sort([starts.min(), ends.max()]) if both else np.append(starts, ends)
        if _is_settled(sites, varying):
            break
    return varying, cut


def _is_settled(sites: Reading, varying: Array) -> bool:
    return bool(((sites.n[_FLAT] <= varying) & (varying <= sites.n[-_FLAT])).all())


def _trimmed(sites: Reading, varying: Array) -> Reading:
    kept = slice(int(varying.min() - sites.n[0]) - 2, int(np.ceil(varying.max() - sites.n[0])) + 3)
    return Reading(sites.n[kept].copy(), sites.u[kept].copy())


@cache
def _round_positions() -> Array:
    """Return, in order, the radius and the positions beyond it that people are likely to type."""
    fine = np.outer(10.0 ** np.arange(3), np.arange(1000, 10000))
    coarse = np.outer(10.0 ** np.arange(4, 7), np.arange(100, 1000))
    positions = np.concatenate([fine.ravel(), coarse.ravel(), [_FARTHEST]])
    return np.append(RADIUS, positions[positions > RADIUS])


def _far_changes(function: Function, marks: Array, noticeable: float) -> Array:
    """Return positions beyond the radius that bracket every change seen there."""
    found = []
    for side in -1, 1:
        beyond = side * marks[side * marks > RADIUS]
        sites = np.round(beyond)
        distances = np.concatenate([_round_positions(), beyond, sites - 1, sites, sites + 1])
        n = side * np.sort(distances, kind="stable")
        u = probing.glimpse(function, n)
        n, u = n[~np.isnan(u)], u[~np.isnan(u)]
        leaves = np.flatnonzero(abs(u - u[:1]) > noticeable)
        if leaves.size:
            arrives = np.flatnonzero(abs(u - u[-1]) > noticeable).max(initial=leaves[0] - 1)
            found += [n[leaves[0] - 1], n[arrives + 1]]
    return np.array(found)


def look_closely(
    function: Function, sites: Reading, last: float, tol: float
) -> tuple[Reading, Array]:
    """Read between the `sites` too, up to `last`; also return where narrow features may lie."""
    first = sites.n[0]
    count = int(np.clip(256 * (last - first), 256, max(_CLOSE_POINTS, sites.n.size)))
    even = first + (last - first) / count * (np.arange(count) + OFF_GRID)
    close = read(function, even)
    # Such a function has no values between the sites: each grid would get other ones.
    again = slice(close.u.argmax() % 3, None, 3)
    if abs(evaluate(function, even[again]) - close.u[again]).max() > max(
        tol, 100 * _ROUNDING * abs(close.u).max()
    ):
        raise ValueError(
            "initial gave two different values at one position. A continuum model needs a "
            "function of position alone: draw any random numbers, and find any sum or maximum "
            "over n, outside it. Or pass smooth values as an array."
        )
    # Whatever made the search reach this far lies within a site or two of the ends.
    rims = np.add.outer([first + 2, last - 3], (np.arange(64) + OFF_GRID) / 64).ravel()
    marks = np.concatenate(
        [_landmarks(function), rims, [first + 2 + OFF_GRID, last - 3 + OFF_GRID]]
    )
    marks = marks[(first < marks) & (marks < last)]
    values = probing.glimpse(function, marks)
    marks, values = marks[~np.isnan(values)], values[~np.isnan(values)]
    surprise = abs(values - np.interp(marks, *close))
    n, u = np.concatenate([sites.n, even, marks]), np.concatenate([sites.u, close.u, values])
    order = np.argsort(n, kind="stable")
    unexpected = marks[np.argsort(surprise)[-8:]]
    return Reading(n[order], u[order]), np.append(unexpected, sharpest(*close))


def sharpest(n: Array, u: Array) -> Array:
    """Return the position at which evenly spaced samples bend the most."""
    return n[1:-1][np.argsort(abs(np.diff(u, 2)))[-1:]]
