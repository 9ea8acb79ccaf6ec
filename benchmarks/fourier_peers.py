"""The continuum models as a user of rkstiff or SciPy would solve them.

The equations are written out again here, so that agreement with the library means something.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft

from .lattice_peers import final_state
from .timing import Array


@dataclass(frozen=True)
class Problem:
    """A tanh step from 0 to `u_plus`, centred at n = ½."""

    model: str
    u_plus: float
    t: float
    width: float = 10.0


class Grid:
    """A periodic window from `first` to `last` that travels at the speed `frame`.

    The ramp between the two levels is taken out, which spares the peer a second step.
    """

    def __init__(
        self, problem: Problem, first: float, last: float, dx: float, frame: float
    ) -> None:
        self.problem, self.frame = problem, frame
        self.size = next_fast_len(math.ceil((last - first) / dx), real=True)
        self.first, self.length = first, self.size * dx
        self._k = k = 2 * np.pi / self.length * np.arange(self.size // 2 + 1)
        if self.size % 2 == 0:
            k[-1] = 0
        fraction = np.arange(self.size) / self.size
        u = problem.u_plus * (1 + np.tanh((first + self.length * fraction - 0.5) / problem.width))
        self._cubic = problem.model == "mkdv"
        if self._cubic:
            w, self._jump, flux_jump = u / 2, problem.u_plus, problem.u_plus**3
            self._flux, self.linear = 2j / 3 * k, 1j * ((2 + frame) * k - k**3 / 3)
            inflow = (2 + frame) * self._jump + 2 / 3 * flux_jump
        else:
            w, self._jump, flux_jump = np.arctan(u / 2), math.atan(problem.u_plus), problem.u_plus
            regularized = problem.model == "regularized"
            self._flux = 1j * (2 * k / (1 + k**2 / 6) if regularized else 2 * k - k**3 / 3)
            self.linear = 1j * frame * k
            inflow = frame * self._jump + 2 * flux_jump
        self._inflow = inflow / self.length * self.size
        self._ramp, self._flux_ramp = self._jump * fraction, flux_jump * fraction
        self.start = rfft(w - self._ramp)

    def nonlinear(self, modes: Any) -> Any:
        """Return the rate of change of the modes, less `linear` times the modes."""
        w = irfft(modes, self.size)
        w += self._ramp
        flux = w * w * w if self._cubic else np.tan(w, out=w)
        flux -= self._flux_ramp
        rate = rfft(flux, overwrite_x=True)
        rate *= self._flux
        rate[0] = self._inflow
        return rate

    def final_values(self, modes: Any, n: Array) -> Array:
        """Evaluate u at the lab positions `n`, given the modes at the final time."""
        x = n - self.first - self.frame * self.problem.t
        inside = (x >= 0) & (x < self.length)
        series = np.polyval(
            modes[: (self.size + 1) // 2][::-1], np.exp(1j * self._k[1] * x[inside])
        )
        w = np.where(x < 0, 0.0, self._jump)
        w[inside] = (2 * series.real - modes[0].real) / self.size
        w[inside] += self._jump * x[inside] / self.length
        return w if self._cubic else np.tan(w)


def etd4(grid: Grid, dt: float) -> Any:
    """Integrate with rkstiff's ETD4 and return the final modes."""
    from rkstiff.etd4 import ETD4

    solver, modes = ETD4(grid.linear, grid.nonlinear), grid.start
    count = math.ceil(grid.problem.t / dt)
    for _ in range(count):  # evolve() adds up its steps, and rounding can make it take one more
        modes = solver.step(modes, grid.problem.t / count)
    return modes


def dop853(grid: Grid, tol: float) -> Any:
    """Integrate with SciPy's DOP853 and return the final modes."""

    def rate(_: float, state: Array) -> Array:
        modes = state.view(complex)
        result = grid.nonlinear(modes)
        if grid.frame:
            result += grid.linear * modes
        return result.view(float)

    # By Parseval's theorem this bounds the root-mean-square local error of the field.
    atol = tol * math.sqrt(grid.size)
    return final_state(rate, grid.start.view(float), grid.problem.t, atol).view(complex)
