"""The Ablowitz–Ladik problem ψₙ₊₁ = [[ζ, uₙ], [−uₙ, 1/ζ]] ψₙ for given data.

A point of the spectrum is λ = (ζ + 1/ζ)²/4. On a level u it has the exponent K, with
λ = (1 + u²)cosh²(K/2): the solutions there, divided by √(1 + u²) at each site, go like exp(±Kn/2).
Points are given by their K on the higher of the two levels. The half strip Re K > 0, 0 ≤ Im K ≤ π
is then the upper half of the λ plane, and Re K = 0 is the continuous spectrum.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._common.checks import Array
from . import kernels
from .pacing import in_blocks

Complex = NDArray[np.complexfloating[Any, Any]]


def band_edge(level: Array | float, higher: float) -> Array:
    """Return the wavenumber on the level `higher` at which λ = 1 + `level`²."""
    return 2 * np.arctan(np.sqrt((higher**2 - level**2) / (1 + level**2)))


class Side(NamedTuple):
    """The solutions on one level: (1, tilt) exp(Kn/2) and (tilt, 1) exp(−Kn/2)."""

    p: Complex  # √(λ − 1 − u²)
    k: Complex
    tilt: Complex


class Problem:
    """The values `u` at the sites from `first` on, continued by their two ends."""

    def __init__(self, u: Array, first: int) -> None:
        self.u, self.first = u, first
        self.levels = float(u[0]), float(u[-1])
        self.highest = max(abs(u[0]), abs(u[-1]))
        self.top = 1 + self.highest**2  # the end of the continuous spectrum
        self._stretch = np.log1p(u * u).sum() / 2

    def point(self, k: Complex) -> tuple[Complex, Complex, Side, Side]:
        """Return √λ, y = √(λ − 1), and the solutions on the left and right level."""
        root, high = (np.sqrt(self.top) * f(k / 2) for f in (np.cosh, np.sinh))

        def beside(level: float) -> Complex:  # the branch of p that is like √λ far away
            gap = (self.highest - level) * (self.highest + level)
            p = np.sqrt(high**2 + gap) if gap else high
            return np.where((p * high.conj()).real + (p * root.conj()).real < 0, -p, p)

        def side(level: float) -> Side:
            p = beside(level)
            turn = (root + p) / np.sqrt(1 + level**2)
            own = k if abs(level) == self.highest else 2 * np.log(turn)
            return Side(p, own, -level / (y + p))

        y = beside(0)
        return root, y, side(self.levels[0]), side(self.levels[1])

    def grid(self, span: float) -> Array:
        """Cover (0, 1) finely enough for any echo across the data, in a `span` of wavenumbers."""
        return np.linspace(0, 1, 200 + int(self.u.size * span))

    def on_band(self, half_angle: Array) -> Complex:
        """Return the points just above λ = (1 + u₊²)cos²(half_angle)."""
        level = self.levels[1]
        depth = (self.highest - level) * (self.highest + level)
        depth += (1 + level**2) * np.sin(half_angle) ** 2
        along = 2 * np.arctan2(np.sqrt(depth), np.sqrt(1 + level**2) * np.cos(half_angle))
        return 1e-100 + 1j * along

    def wronskian(self, k: Complex) -> tuple[Complex, Complex]:
        """Return log W and its derivative in K. W vanishes where a solution decays both ways.

        W is the determinant of the two solutions that decay to the left and to the right, each
        scaled as if its level reached to n = ½.
        """
        root, y, left, right = self.point(k)
        zeta = root + y
        y_rate = self.top * np.sinh(k) / (4 * y)
        zeta_rate = y_rate * zeta / root
        a, b, da, db, scale = self._across(
            kernels.sweep, zeta, left.tilt, -left.tilt / left.p * root / zeta
        )
        value = a - right.tilt * b
        value = np.where(value == 0, 1e-100, value)
        rate = (da - right.tilt * db) * zeta_rate + right.tilt / right.p * y_rate * b
        before, after = self._ends
        log = np.log(value) + scale - self._stretch + (before * left.k - after * right.k) / 2
        return log, rate / value + (before / left.p - after / right.p) * y * y_rate / root

    def _across(self, kernel: Any, *points: Complex) -> Complex:
        return in_blocks(partial(kernel, self.u), self.u.size, *points)

    @property
    def _ends(self) -> tuple[int, int]:
        return self.first - 1, self.first + self.u.size - 1

    @property
    def log_at_infinity(self) -> float:
        """The limit of log W, which is minus the momentum in excess of the sharp step's."""
        (before, after), (left, right) = self._ends, np.log1p(np.square(self.levels)) / 2
        return after * right - before * left - self._stretch

    def relative(self, k: Complex) -> Complex:
        """Return log A, where A is W over the W of the sharp step."""
        _, _, left, right = self.point(k)
        return self.wronskian(k)[0] - np.log(1 - left.tilt * right.tilt)

    def reflection_phase(self, k: Complex) -> Array:
        """Return arg(Ã/A) on the right level's band; Ã is A with the other sign of p₊."""
        root, y, left, right = self.point(k)
        a, b, *_ = self._across(kernels.sweep, root + y, left.tilt, np.zeros_like(k))
        # ψ is a sum of (1, tilt) and (tilt, 1), and so is the sharp step's (1, left tilt).
        ratio = (b - right.tilt * a) / (a - right.tilt * b)
        sharp = (left.tilt - right.tilt) / (1 - left.tilt * right.tilt)
        return np.angle(ratio / sharp) + self._ends[1] * right.k.imag

    def log_chi(self, k: Complex) -> Array:
        """Return log χ on the band; χ is the size of the product of the two transmissions."""
        _, y, left, right = self.point(k)
        free = 4 * left.p * right.p / ((y + left.p) * (y + right.p))
        return np.log(abs(free)) - 2 * self.wronskian(k)[0].real

    def log_norming(self, k: Complex) -> Complex:
        """Return log b at eigenvalues, where the left solution is b times the right one."""
        root, y, left, right = self.point(k)
        before, after = self._ends
        ratio = self._across(kernels.log_ratio, root + y, left.tilt, right.tilt)
        return ratio + (before * left.k + after * right.k) / 2
