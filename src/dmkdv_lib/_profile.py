"""Read any kind of initial data into the one form that the solvers take."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline

from . import _checks, _fourier
from ._checks import Array
from ._initial import Box, Step

Initial = Step | Box | Callable[[Any], ArrayLike] | ArrayLike

_TANH_REACH = 19  # tanh rounds to ±1 this many widths from its centre
_READING_RADIUS = 2**16
SMOOTHING_ADVICE = "Smooth each jump, as in Step(u_minus, u_plus, width=10), or use the lattice."


@dataclass(frozen=True)
class Profile:
    """Initial data that vary between `first` and `last`, or over one `period`."""

    values: Callable[[Array], Array]
    first: float
    last: float
    u_minus: float
    u_plus: float
    lowest: float
    highest: float
    period: float | None = None

    @property
    def largest(self) -> float:
        """The largest |u|."""
        return max(abs(self.lowest), abs(self.highest))

    @property
    def smallest(self) -> float:
        """The smallest |u|."""
        return max(0.0, self.lowest, -self.highest)

    @property
    def spread(self) -> float:
        """The range of u."""
        return self.highest - self.lowest

    @property
    def top_speed(self) -> float:
        """The speed of long waves on the largest |u|, which no lattice wave outruns."""
        return 2 * (1 + self.largest**2)


def read_profile(
    initial: Initial, n: ArrayLike | None, period: float | None, *, smooth: bool, tol: float
) -> Profile:
    """Describe `initial`; with `smooth` it must also make sense between the sites."""
    if period is not None and n is not None:
        raise ValueError("n and period exclude each other: a ring always starts at n = 0.")
    if period is not None and not smooth and period != round(period):
        raise ValueError(f"period must be a whole number of sites on the lattice; got {period:g}.")
    if isinstance(initial, Step | Box):
        if smooth and initial.width == 0 and _standard(initial).spread > 0:
            raise ValueError(
                f"initial is sharp (width=0), which no continuum model resolves. {SMOOTHING_ADVICE}"
            )
        if period is None and n is None:
            return _standard(initial)
    if callable(initial):
        return _from_function(_vectorized(initial), n, period, tol)
    return _from_array(_checks.real_array("initial", initial), n, period, smooth, tol)


def _standard(shape: Step | Box) -> Profile:
    reach = _TANH_REACH * shape.width + 1
    if isinstance(shape, Step):
        levels = shape.u_minus, shape.u_plus
        return Profile(shape, -reach, reach, *levels, min(levels), max(levels))
    levels = shape.u_outside, float(shape((shape.left + shape.right) / 2))
    ends = shape.left - reach, shape.right + reach
    return Profile(shape, *ends, shape.u_outside, shape.u_outside, min(levels), max(levels))


def _vectorized(function: Callable[[Any], ArrayLike]) -> Callable[[Array], Array]:
    """Accept functions of one number, such as those with an `if`, and constants."""

    def values(n: Array) -> Array:
        try:
            with np.errstate(all="ignore"):
                try:
                    result = function(n.copy())
                except (TypeError, ValueError):
                    result = np.array([function(position) for position in n.tolist()])
            return _checks.real_array("its value", np.broadcast_to(result, n.shape))
        except (OverflowError, ValueError) as error:
            raise ValueError(
                f"initial could not be read from n = {n[0]:g} to {n[-1]:g}: {error} "
                "If it fails only far away, pass n=(first, last) to say where to read it."
            ) from error

    return values


def _described(
    values: Callable[[Array], Array], sites: Array, samples: Array, period: float | None
) -> Profile:
    lowest, highest = (_checks.level("initial", u) for u in (samples.min(), samples.max()))
    first, last = float(sites[0]), float(sites[-1])
    if period is not None:
        return Profile(lambda n: values(n % period), 0, period, 0, 0, lowest, highest, period)
    levels = float(samples[0]), float(samples[-1])
    return Profile(lambda n: values(np.clip(n, first, last)), first, last, *levels, lowest, highest)


def _from_function(
    values: Callable[[Array], Array], n: ArrayLike | None, period: float | None, tol: float
) -> Profile:
    if period is not None:
        sites = np.linspace(0, period, 4096, endpoint=False)
        if period == round(period) and period < _READING_RADIUS:
            sites = np.arange(period)
        return _described(values, sites, values(sites), period)
    if n is not None:
        ends = _checks.real_array("n", n).ravel()
        if ends.size < 2 or not 0 < ends[-1] - ends[0] < 1e8:
            raise ValueError("n must run from a first to a larger last position, under 1e8 apart.")
        sites = np.arange(np.floor(ends[0]), np.ceil(ends[-1]) + 1)
        return _described(values, sites, values(sites), None)

    sites = np.arange(-_READING_RADIUS, _READING_RADIUS + 1.0)
    samples = values(sites)
    negligible = max(1e-4 * tol, 1e-15)
    off_left = np.flatnonzero(abs(samples - samples[0]) > negligible)
    off_right = np.flatnonzero(abs(samples - samples[-1]) > negligible)
    first = off_left[0] if off_left.size else _READING_RADIUS
    last = off_right[-1] if off_right.size else _READING_RADIUS
    if min(first, sites.size - last) < _READING_RADIUS // 8:
        raise ValueError(
            f"initial does not settle to a level on each side within |n| < {_READING_RADIUS}. "
            "Pass period=... for a periodic function, or n=(first, last) to say where it varies."
        )
    varying = slice(min(first, last) - 2, max(first, last) + 3)
    return _described(values, sites[varying], samples[varying], None)


def _from_array(
    samples: Array, n: ArrayLike | None, period: float | None, smooth: bool, tol: float
) -> Profile:
    if samples.ndim != 1 or samples.size < 2:
        raise ValueError(
            "initial must be a Step, a Box, a function of n, or a flat list of two or more values."
        )
    sites = np.arange(samples.size) * (1.0 if period is None else period / samples.size)
    if n is not None:
        sites = _checks.real_array("n", n)
    if sites.shape != samples.shape:
        raise ValueError(f"n must give one position for each of the {samples.size} values.")
    spacing = (sites[-1] - sites[0]) / (sites.size - 1)
    if spacing <= 0 or not np.allclose(np.diff(sites), spacing, rtol=1e-8, atol=0):
        raise ValueError("n must increase in equal steps, as np.arange(first, last + 1) does.")
    if not smooth:
        if spacing != 1 or sites[0] != round(sites[0]):
            raise ValueError(
                "On the lattice n must be consecutive integers, and period the number of values."
            )
        return _described(lambda x: np.interp(x, sites, samples), sites, samples, period)

    jump = 0.0 if period is not None else samples[-1] - samples[0]
    modes = _fourier.to_modes(samples, jump)
    if _fourier.tail(modes, 0.9) > tol:
        raise ValueError(
            f"initial is too rough, or not flat at its ends, to interpolate within tol = {tol:g}. "
            f"Sample it more finely and further out, and pass the positions n. {SMOOTHING_ADVICE}"
        )
    # A spline through a much finer Fourier grid evaluates the series anywhere, to rounding.
    dense = _fourier.to_values(modes, jump, 16 * samples.size)
    positions = sites[0] + spacing / 16 * np.arange(dense.size)
    return _described(make_interp_spline(positions, dense, k=7), sites, samples, period)
