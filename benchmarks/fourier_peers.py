"""Fourier codes, as a careful user of SciPy or rkstiff would write them.

They share nothing with the library, so that agreement with it means something.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from .lattice_peers import final_state
from .timing import Array

# The modes of all fields, end to end, change at the rate linear * modes + rest(modes).
Rates = tuple[Any, Callable[[Any], Any]]


class Grid:
    """A periodic window from `first` to `last` that travels at the speed `frame`.

    The ramp between each field's two levels is taken out, which spares the peer a second step.
    """

    def __init__(
        self,
        data: Sequence[Callable[[Array], Array]],
        first: float,
        last: float,
        dx: float,
        frame: float = 0.0,
    ) -> None:
        self.first, self.length, self.frame = first, last - first, frame
        self.size = 2 * next_fast_len(math.ceil(self.length / dx / 2), real=True)
        self.k = 2 * np.pi / self.length * np.arange(self.size // 2 + 1)
        self.ik = np.append(1j * self.k[:-1], 0)
        self.fraction = np.arange(self.size) / self.size
        self.levels = np.array([field(np.array([first, last])) for field in data])
        self.jumps = self.levels[:, 1] - self.levels[:, 0]
        self.ramps = np.outer(self.jumps, self.fraction)
        values = [field(first + self.length * self.fraction) for field in data]
        self.start = rfft(values - self.ramps).ravel()

    def mean_slope(self, jump: Any) -> Any:
        """Return mode 0 of the derivative of something that rises by `jump`."""
        return jump * self.size / self.length

    def sample(self, modes: Any, x: Array, t: float) -> Array:
        """Evaluate every field at the lab positions `x`, given the modes at the time `t`."""
        fraction = (x - self.first - self.frame * t) / self.length
        rows = modes.reshape(self.jumps.size, -1)[:, :-1] / self.size
        turn = np.exp(2j * np.pi * fraction)
        series = np.array([2 * np.polyval(row[::-1], turn).real - row[0].real for row in rows])
        inside = series + np.outer(self.jumps, fraction)
        left, right = self.levels.T[:, :, None]
        return np.where(fraction < 0, left, np.where(fraction > 1, right, inside))


class Helmholtz:
    """Solve p w − w″ = f by conjugate gradients, starting from the last solution.

    The preconditioner is the same operator with a constant p. Vectors are modes, scaled so that
    their dot products are those of the values.
    """

    def __init__(self, grid: Grid, typical_p: float, tol: float) -> None:
        self._size, self._enough = grid.size, (tol * grid.size) ** 2
        self._typical_p, self._diagonal = typical_p, np.repeat(typical_p + grid.k**2, 2)
        self._modes, self._values = np.zeros(2 * grid.k.size), np.zeros(grid.size)

    def solve(self, p: Array, f: Array) -> tuple[Any, Array]:
        """Return the modes and the values of w, to about `tol` in the root mean square."""

        def dot(a: Array, b: Array) -> float:
            return 2 * (a @ b) - a[0] * b[0] - a[-2] * b[-2]

        excess = p - self._typical_p
        residual = rfft(f - excess * self._values).view(float) - self._diagonal * self._modes
        direction, last = 0.0, 1.0
        for _ in range(100):
            correction = residual / self._diagonal
            size = dot(residual, correction)
            if not size > self._enough * self._typical_p:
                break
            direction, last = correction + size / last * direction, size
            values = irfft(direction.view(complex))
            image = rfft(excess * values, overwrite_x=True).view(float)
            image += self._diagonal * direction
            step = size / dot(direction, image)
            self._modes += step * direction
            self._values += step * values
            residual -= step * image
        return self._modes.view(complex), self._values


def integrate(method: str, rates: Rates, grid: Grid, t: float, setting: float) -> Any:
    """Return the modes at the time `t`. `setting` is rkstiff's step, or DOP853's tolerance."""
    linear, rest = rates
    if method.startswith("rkstiff"):
        from rkstiff.etd4 import ETD4
        from rkstiff.etd5 import ETD5

        solver = {"rkstiff ETD4": ETD4, "rkstiff ETD5": ETD5}[method](linear, rest)
        modes, count = grid.start, math.ceil(t / setting)
        for _ in range(count):  # evolve() adds up its steps, and can take one more by rounding
            modes = solver.step(modes, t / count)
        return modes

    def plain(_: float, state: Array) -> Array:
        result = rest(state.view(complex))
        result += linear * state.view(complex)
        return result.view(float)

    def factored(time: float, state: Array) -> Array:
        factor = np.exp(linear * time)
        return (rest(factor * state.view(complex)) * factor.conj()).view(float)

    rate = {"DOP853": plain, "DOP853, integrating factor": factored}[method]
    # By Parseval's theorem this bounds the root-mean-square local error of the field.
    modes = final_state(rate, grid.start.view(float), t, setting * math.sqrt(grid.size))
    return modes.view(complex) * (1 if rate is plain else np.exp(linear * t))
