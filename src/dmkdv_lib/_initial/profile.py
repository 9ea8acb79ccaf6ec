"""Read any kind of initial data into the one form that the solvers take."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline

from .._common import checks, fourier
from .._common.checks import Array
from . import survey
from .probing import Function, evaluate
from .shapes import Box, Step

Initial = Step | Box | Function | ArrayLike

_TANH_REACH = 19  # tanh rounds to ±1 this many widths from its centre
_UNDERFLOW = 373  # and after this many its distance from them underflows
_LONGEST = 1e8
_MOST_READ = 2**20  # points of a ring that has no sites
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
    landmarks: tuple[float, ...] = ()
    """Where a feature may lie that is narrow enough for a grid to step over."""
    neglected: float = 0.0
    """The size of the tails that were cut off a function."""
    uncut: Callable[[], "Profile"] | None = None
    """Reads the data again with those tails, as far as they differ from the levels at all."""

    @classmethod
    def constant(cls, u: float, period: float | None) -> Self:
        """Return the same value everywhere."""
        level = 0.0 if period else u
        return cls(lambda n: np.full(n.shape, u), 0, period or 0, level, level, u, u, period)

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

    def misfit(self, origin: float, length: float, size: int) -> float:
        """Return how far the data stray from their Fourier series on a grid of `size` points.

        A small tail in the spectrum does not show this: a grid can miss a feature altogether.
        """
        jump = self.u_plus - self.u_minus
        modes = fourier.to_modes(self.values(origin + length / size * np.arange(size)), jump)
        k = fourier.wavenumbers(length, size)
        # The shift keeps these points from having a common period with the grid.
        finer, shift = size * max(1, min(16, 2**17 // size)), survey.OFF_GRID * length / size
        between = fourier.to_values(modes * np.exp(1j * k * shift), jump, finer)
        x = shift + length / finer * np.arange(finer)
        marks = (np.array(self.landmarks) - origin) % length
        at_marks = [2 * (modes @ np.exp(1j * k * mark)).real - modes[0].real for mark in marks]
        series = np.append(between + jump * shift / length, at_marks + jump * marks / length)
        return float(abs(self.values(origin + np.append(x, marks)) - series).max())


def read_profile(
    initial: Initial,
    n: ArrayLike | None,
    period: float | None,
    *,
    smooth: bool,
    tol: float,
    labels: Array | None = None,
) -> Profile:
    """Describe `initial`; with `smooth` it must also make sense between the sites.

    Without `smooth`, a function is read once and the profile holds only at the sites. `labels`
    are the positions of an array that brings none.
    """
    if period is not None and n is not None:
        raise ValueError("n and period exclude each other: a ring always starts at n = 0.")
    if period is not None and not smooth and period != round(period):
        raise ValueError(f"period must be a whole number of sites on the lattice; got {period:g}.")
    if isinstance(initial, Step | Box):
        if smooth and initial.width == 0 and _standard(initial).spread > 0:
            raise ValueError(
                f"initial is sharp (width=0), which no continuum model resolves. {SMOOTHING_ADVICE}"
            )
        if period is None and n is None and smooth and isinstance(initial, Step):
            reach = _TANH_REACH * initial.width or 1  # no site to spare: a PDE has any units
            return replace(_standard(initial), first=0.5 - reach, last=0.5 + reach)
        if period is None and n is None:
            return replace(_standard(initial), uncut=partial(_standard, initial, _UNDERFLOW))
    if callable(initial):
        return _from_function(initial, n, period, smooth, tol)
    return _from_array(*_positioned(initial, n, period, smooth, labels), period, smooth, tol)


def _standard(shape: Step | Box, widths: float = _TANH_REACH) -> Profile:
    reach = widths * shape.width + 1
    if isinstance(shape, Step):
        levels = shape.u_minus, shape.u_plus
        return Profile(shape, -reach, reach, *levels, min(levels), max(levels))
    middle = (shape.left + shape.right) / 2
    first, last, outside = shape.left - reach, shape.right + reach, shape.u_outside
    lowest, highest = sorted((outside, float(shape(middle))))
    return Profile(shape, first, last, outside, outside, lowest, highest, landmarks=(middle,))


def _described(
    values: Callable[[Array], Array],
    n: Array,
    samples: Array,
    period: float | None,
    landmarks: ArrayLike = (),
) -> Profile:
    """Describe `values` from its `samples` at the increasing positions `n`."""
    lowest, highest = float(samples.min()), float(samples.max())
    first, last = float(n[0]), float(n[-1])
    marks = tuple(np.append(landmarks, n[[samples.argmin(), samples.argmax()]]).tolist())

    def continued(x: Array) -> Array:
        return values(np.clip(x, first, last) if period is None else first + (x - first) % period)

    if period is not None:
        return Profile(continued, 0, period, 0, 0, lowest, highest, period, marks)
    u_minus, u_plus = float(samples[0]), float(samples[-1])
    return Profile(continued, first, last, u_minus, u_plus, lowest, highest, None, marks)


def _on_sites(sites: Array, samples: Array, period: float | None) -> Profile:
    return _described(lambda n: np.interp(n, sites, samples), sites, samples, period)


def _from_function(
    function: Function, n: ArrayLike | None, period: float | None, smooth: bool, tol: float
) -> Profile:
    if period is not None and period >= _LONGEST:  # too long to solve, as the solver will say
        sites = np.linspace(0, period, 4096, endpoint=False)
        return _described(partial(evaluate, function), sites, evaluate(function, sites), period)
    neglected, uncut = 0.0, None
    if period is not None:
        spacing = max(period / _MOST_READ, 1) if smooth else 1
        reading = survey.read(function, np.arange(0.0, period, spacing))
    elif n is not None:
        ends = checks.real_array("n", n).ravel()
        if ends.size < 2 or not 0 < ends[-1] - ends[0] < _LONGEST:
            raise ValueError("n must run from a first to a larger last position, under 1e8 apart.")
        sites = np.arange(np.floor(ends[0]), np.ceil(ends[-1]) + 1)
        reading = survey.read(
            function, np.linspace(ends[0], ends[-1], sites.size) if smooth else sites
        )
    else:
        reading, neglected, whole = survey.search(function, smooth, tol)

        def uncut() -> Profile:
            return _on_sites(*survey.with_tails(whole), None)

    if not smooth:  # the function is not asked again, so whatever it drew is drawn once
        return replace(_on_sites(reading.n, reading.u, period), neglected=neglected, uncut=uncut)
    last = reading.n[-1] if period is None else period
    reading, marks = survey.look_closely(function, reading, last, tol)
    profile = _described(partial(evaluate, function), reading.n, reading.u, period, marks)
    return replace(profile, neglected=neglected)


def positions_of(initial: Any, warn: bool = False) -> Array | None:
    """Return the positions that a pandas Series or an xarray DataArray carries, if any."""
    if hasattr(initial, "coords"):
        along = {name: labels for name, labels in initial.coords.items() if labels.ndim == 1}
        labels = along.get("n", along.get(initial.dims[0], next(iter(along.values()), None)))
    else:
        labels = initial.index if hasattr(initial, "iloc") else None
    if labels is None:
        return None
    try:
        positions = checks.real_array("labels", labels)
        if positions.ndim == 1:  # 0, 1, 2, … may be mere row numbers
            return None if (positions == np.arange(positions.size)).all() else positions
    except ValueError:
        pass
    if warn:
        checks.warn(
            "The labels of initial are not positions, so its values are put at n = 0, 1, 2, ... "
            "Pass the positions as n."
        )
    return None


def _even_grid(name: str, n: Array, whole: bool) -> Array:
    """Return the evenly spaced positions that `n` stands for, or the `whole` numbers."""
    even, spacing = np.linspace(n[0], n[-1], n.size, retstep=True)
    single = abs(n).max() < 1e38 and (n == n.astype(np.float32)).all()
    rounding = 4 * float(np.finfo(np.float32 if single else float).eps) * abs(n).max()
    slack = min(max(rounding, 1e-8 * spacing * n.size), spacing / 10)
    if spacing <= 0 or abs(n - even).max() > slack:
        raise ValueError(
            f"{name} must increase in equal steps, as np.arange(first, last + 1) does."
        )
    if not whole:
        return even
    sites = np.round(n[0]) + np.arange(n.size)
    if abs(n - sites).max() > min(rounding, slack):
        raise ValueError(
            f"On the lattice {name} must be consecutive integers, and period the number of values."
        )
    return sites


def _positioned(
    initial: ArrayLike, n: ArrayLike | None, period: float | None, smooth: bool, lent: Array | None
) -> tuple[Array, Array]:
    """Return the positions of an array's values, and the values."""
    samples = checks.real_array("initial", initial)
    if samples.ndim != 1 or samples.size < 2:
        raise ValueError(
            "initial must be a Step, a Box, a function of n, or a flat list of two or more values."
        )
    if n is not None:
        sites = checks.real_array("n", n)
        if sites.shape != samples.shape:
            raise ValueError(f"n must give one position for each of the {samples.size} values.")
        return _even_grid("n", sites, not smooth), samples
    labels = positions_of(initial, warn=lent is None)
    labels = lent if labels is None else labels
    sites = np.arange(samples.size) * (1.0 if period is None else period / samples.size)
    if labels is None:
        return _even_grid("n", sites, not smooth), samples
    order = np.argsort(labels)
    labels = _even_grid("the labels of initial, which give n,", labels[order], not smooth)
    if period is None:
        return labels, samples[order]
    if abs(labels - labels[0] - sites).max() > min(1e-5 * period, sites[1] / 10):
        raise ValueError(f"The labels of initial must fill one period of {period:g}, less a step.")
    return labels[0] + sites, samples[order]


def _from_array(
    sites: Array, samples: Array, period: float | None, smooth: bool, tol: float
) -> Profile:
    if not smooth:
        return _on_sites(sites, samples, period)
    jump = 0.0 if period is not None else samples[-1] - samples[0]
    modes = fourier.to_modes(samples, jump)
    if fourier.tail(modes, 0.9) > tol:
        raise ValueError(
            f"initial is too rough, or not flat at its ends, to interpolate within tol = {tol:g}. "
            f"Sample it more finely and further out, and pass the positions n. {SMOOTHING_ADVICE}"
        )
    # A spline through a much finer Fourier grid evaluates the series anywhere, to rounding.
    dense = fourier.to_values(modes, jump, 16 * samples.size)
    spacing = (sites[-1] - sites[0]) / (sites.size - 1)
    positions = sites[0] + spacing / 16 * np.arange(dense.size)
    spline = make_interp_spline(positions, dense, k=7)
    return _described(spline, sites, samples, period, survey.sharpest(sites, samples))
