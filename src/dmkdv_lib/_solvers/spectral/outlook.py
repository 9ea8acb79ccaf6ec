"""What the initial data promise: their grid, their spectrum, and the scales of what follows."""

import math

import numpy as np

from ..._common import fourier
from ..._common.checks import Array
from ..._initial.state import State
from . import refusals
from .evolution import Evolution
from .sampling import overview, power_of_two, sampled
from .scales import Scales
from .spectrum import Spectrum
from .window import Window

_FAINTEST = 1e-11  # of the fields' size: the smallest seed of an instability that counts as data


class Outlook:
    """A glance at the data, which allocates little and refuses what has no solution.

    `unit` is the size of the fields. Windows are measured in a `cell`, a power of two, which by
    default is near the spacing that the data need.
    """

    sampled: Window
    """The data on a grid, once `look_closely` has been called."""

    def __init__(
        self,
        evolution: Evolution,
        data: State,
        duration: float,
        aim: float,
        unit: float,
        cell: float | None,
    ) -> None:
        self.evolution, self.data, self.duration = evolution, data, duration
        self.aim, self.unit, self.fields = aim, unit, len(data.fields)
        self.spectrum, self.bandwidth = Spectrum.empty(), 0.0
        self.faintness, self._band, self._fixed_cell = 1.0, 0.0, cell

        first, last = data.extent
        self.cell = cell or power_of_two((last - first) / 64 or 1)
        x = np.linspace(first, last, 129, endpoint=data.period is None)
        x = np.unique([*x, first + self.cell, *(m for one in data.profiles for m in one.landmarks)])
        with np.errstate(all="ignore"):
            states, wavenumber = evolution.variable.from_u(data.values(x)), 2 * np.pi / np.ptp(x)
            extremes = np.unique([0, -1, *states.argmin(axis=1), *states.argmax(axis=1)])
            refusals.require_well_posed(evolution, data, states[:, extremes], wavenumber)
            if data.period is None:
                levels = evolution.variable.from_u(data.levels)
                refusals.require_rest(evolution, data, levels, duration, aim)
            self._measure(x, states, 8 * wavenumber, 0.0)

    def _measure(self, x: Array, states: Array, wavenumber: float, duration: float) -> None:
        scales = Scales(self.evolution, *overview(self.data, x, states), wavenumber, duration)
        self.scales = scales
        self.weights = scales.sizes[: self.fields].max() / scales.sizes
        """An error in an evolved row, times its weight, is the one that it leads to in a field."""
        if evolved := float(np.ptp(states[0])):
            self.weights[0] *= np.ptp(self.evolution.variable.to_u(states[0])) / evolved
        self.height = float((np.ptp(states, axis=1) * self.weights).max())
        self.speeds = scales.speeds(math.hypot(self.bandwidth, scales.decay) or wavenumber)

    def look_closely(self, dx: float | None) -> None:
        """Sample the data, no less finely than the reader's own `dx`, and measure them again."""
        # Where small waves grow, data far below the tolerance matter, and so does their band.
        levels = self.scales.levels[:, [0, -1] if self.data.period is None else slice(None)]
        with np.errstate(all="ignore"):
            gain, self._band = self.scales.instability(levels, self.duration)
        if self.data.period is None and self.height:
            refusals.require_quiet(gain, self.duration)
        self.faintness = max(math.exp(-gain), min(_FAINTEST * self.unit / self.aim, 1))
        variable, aim = self.evolution.variable, self.aim * self.faintness
        density = max(2 * self._band, 1 / dx if dx else 0)
        window = sampled(self.data, variable, self.cell, self.weights, aim, self.unit, density)
        sizes = (abs(window.modes) * self.weights[:, None]).max(axis=0)
        self.sampled, self.spectrum = window, Spectrum.of(sizes, window.length, aim, self.unit)
        self.bandwidth = self.data_bandwidth(self.aim)
        x = window.origin + window.dx * np.arange(window.size)
        with np.errstate(all="ignore"):
            self._measure(x, window.values(), self.bandwidth / 7, self.duration)
        self.cell = self._fixed_cell or min(self.cell, power_of_two(np.pi / self.bandwidth))

    def data_bandwidth(self, detail: float) -> float:
        """Return the wavenumber that the first grid must reach."""
        return max(self.spectrum.bandwidth(detail * self.faintness), 2 * self._band)

    def expected_bandwidth(self, detail: float) -> float:
        """Guess the one that the last grid must reach."""
        folds = math.log(10 / min(detail / self.unit, 1))
        solitons = 0.35 * self.scales.sharpness * self.scales.decay * folds
        return max(self.bandwidth, solitons, self.scales.wavenumber / 2)

    def tail(self, window: Window, fraction: float) -> float:
        """Return what the fields' modes add up to, above this fraction of the grid's range."""
        pairs = zip(window.modes[: self.fields], self.weights, strict=False)
        return max(float(weight) * fourier.tail(modes, fraction) for modes, weight in pairs)
