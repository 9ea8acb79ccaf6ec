"""A PDE's solution on a finite window, which can be moved, widened and refined."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..._common import fourier
from ..._common.checks import Array
from ..._common.fourier import Modes
from ..._equations.closed_forms import Variable
from ..window import excerpt


@dataclass(frozen=True, eq=False)
class Window:
    """The Fourier series of the evolved rows on [origin, origin + length)."""

    origin: float
    length: float  # a whole number of cells, except on a ring
    size: int
    modes: Modes
    variable: Variable
    levels: Array | None  # of each evolved row, left and right; None on a ring

    @property
    def dx(self) -> float:
        """The grid spacing."""
        return self.length / self.size

    @property
    def jumps(self) -> Array:
        """Each row's rise from one end to the other."""
        return np.zeros(len(self.modes)) if self.levels is None else self.levels @ [-1, 1]

    def values(self, size: int | None = None) -> Array:
        """Return the evolved rows on the grid, or on `size` points."""
        return fourier.to_values(self.modes, self.jumps, size or self.size)

    def on_grid(self, spacing: float) -> tuple[int, Array]:
        """Return the index of the first point, and the state, on the multiples of `spacing`."""
        first = 0 if self.levels is None else math.ceil(self.origin / spacing)
        shift = first * spacing - self.origin
        modes = self.modes * np.exp(1j * fourier.wavenumbers(self.length, self.size) * shift)
        values = fourier.to_values(modes, self.jumps, round(self.length / spacing))
        return first, self.variable.to_u(values + self.jumps[:, None] * shift / self.length)

    def extent(self, thresholds: Array) -> tuple[float, float]:
        """Return the first and last position where any row is so far off its levels."""
        assert self.levels is not None
        values = self.values()
        off_left, off_right = (
            np.flatnonzero((abs(values - level[:, None]) > thresholds[:, None]).any(axis=0))
            for level in self.levels.T
        )
        first = off_left[0] if off_left.size else self.size // 2
        last = off_right[-1] if off_right.size else self.size // 2
        return self.origin + min(first, last) * self.dx, self.origin + max(first, last) * self.dx

    def calmed(self, modes: Modes, width: float) -> Modes:
        """Return other modes on this grid, without noise for `width` around the two ends.

        A coefficient that depends on the level jumps where they meet, and would amplify it.
        """
        assert self.levels is not None
        reach = min(math.ceil(2.4 * width / self.dx), self.size // 2)
        near = np.arange(-reach, reach)
        values = np.fft.irfft(modes, self.size, norm="forward")
        flat = self.levels[:, :1] - np.outer(self.jumps, near / self.size)  # less the ramp
        values[:, near] -= (values[:, near] - flat) * np.exp(-((6 * near / reach) ** 2))
        return fourier.resized(np.fft.rfft(values, norm="forward"), self.size)

    def with_size(self, size: int) -> Self:
        """Change the number of points."""
        return replace(self, size=size, modes=fourier.resized(self.modes, size))

    def moved(self, shift: int, cells: int, size: int, cell: float) -> Self:
        """Start `shift` cells further right and span `cells`; new ground takes the levels."""
        assert self.levels is not None
        per_cell = math.ceil(max(cell / self.dx, size / cells))
        old = self.values(round(self.length / cell) * per_cell)
        new = excerpt(0, old, shift * per_cell, cells * per_cell, self.levels)
        modes = fourier.resized(fourier.to_modes(new, self.jumps), size)
        origin = self.origin + shift * cell
        return replace(self, origin=origin, length=cells * cell, size=size, modes=modes)
