"""A continuum solution on a finite window, which can be moved, widened and refined."""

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
    """The Fourier series of the evolved variable on [origin, origin + length)."""

    origin: float
    length: float  # a whole number, except on a ring
    size: int
    modes: Modes
    variable: Variable
    levels: tuple[float, float] | None  # of the evolved variable; None on a ring

    @property
    def dx(self) -> float:
        """The grid spacing."""
        return self.length / self.size

    @property
    def jump(self) -> float:
        """The rise from one end to the other."""
        return self.levels[1] - self.levels[0] if self.levels else 0.0

    def on_grid(self, spacing: float) -> tuple[int, Array]:
        """Return the index of the first point, and a row of u, on the multiples of `spacing`."""
        first = math.ceil(self.origin / spacing) if self.levels else 0
        shift = first * spacing - self.origin
        modes = self.modes * np.exp(1j * fourier.wavenumbers(self.length, self.size) * shift)
        values = fourier.to_values(modes, self.jump, round(self.length / spacing))
        return first, self.variable.to_u(values + self.jump * shift / self.length)[None]

    def extent(self, threshold: float) -> tuple[float, float]:
        """Return the first and last position where the field is off its levels."""
        assert self.levels
        values = fourier.to_values(self.modes, self.jump, self.size)
        off_left = np.flatnonzero(abs(values - self.levels[0]) > threshold)
        off_right = np.flatnonzero(abs(values - self.levels[1]) > threshold)
        first = off_left[0] if off_left.size else self.size // 2
        last = off_right[-1] if off_right.size else self.size // 2
        return self.origin + min(first, last) * self.dx, self.origin + max(first, last) * self.dx

    def with_size(self, size: int) -> Self:
        """Change the number of points."""
        return replace(self, size=size, modes=fourier.resized(self.modes, size))

    def moved(self, shift: int, length: int, size: int) -> Self:
        """Start `shift` further right and span `length`, filling new ground with the levels."""
        assert self.levels
        per_site = math.ceil(max(1 / self.dx, size / length))
        old = fourier.to_values(self.modes, self.jump, round(self.length) * per_site)
        new = excerpt(0, old, shift * per_site, length * per_site, np.array(self.levels))
        modes = fourier.resized(fourier.to_modes(new, self.jump), size)
        return replace(self, origin=self.origin + shift, length=length, size=size, modes=modes)
