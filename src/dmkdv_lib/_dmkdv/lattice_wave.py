"""One periodic wave of the lattice."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._common import checks
from .._common.checks import Array
from .._common.pickling import PickledWithoutCaches
from .._equations.closed_forms import LARGEST_LEVEL
from .elliptic import Waves


@dataclass(frozen=True)
class LatticeWave(PickledWithoutCaches):
    """The lattice's travelling wave with the angles ``theta3 ≥ theta2 ≥ |theta1|``.

    Its Riemann invariants are λᵢ = cosh²θᵢ. It is a small wave on the level sinh θ₃ as
    θ₂ → θ₁, and a soliton on the level sinh θ₁ at θ₂ = θ₃. The dnoidal waves have θ₁ = 0.

    Examples
    --------
    >>> wave = dm.LatticeWave(0.2, 0.45, 0.7)
    >>> round(wave.m, 6), wave.whitham_speeds.round(6)
    (0.426112, array([-1.192989, -1.544159, -3.126634]))
    """

    theta1: float
    theta2: float
    theta3: float

    def __post_init__(self) -> None:
        names = "theta1", "theta2", "theta3"
        checks.store(self, **{name: checks.real(name, getattr(self, name)) for name in names})
        if not abs(self.theta1) <= self.theta2 <= self.theta3 <= np.arcsinh(LARGEST_LEVEL):
            raise ValueError(
                "The angles must be ordered, |theta1| <= theta2 <= theta3 <= 19; "
                f"got {self.theta1:g}, {self.theta2:g}, {self.theta3:g}."
            )

    @cached_property
    def _waves(self) -> Waves:
        return Waves.from_angles(self.theta1, self.theta2, self.theta3)

    @property
    def m(self) -> float:
        """The elliptic parameter (the modulus squared), from 0 for a sine to 1 for a soliton."""
        return float(self._waves.m)

    @property
    def trough(self) -> float:
        """The lowest value."""
        return float(self._waves.envelope[0])

    @property
    def crest(self) -> float:
        """The highest value."""
        return float(self._waves.envelope[1])

    @property
    def speed(self) -> float:
        """The speed of the crests, ω/k."""
        return float(self._waves.speed)

    @property
    def wavenumber(self) -> float:
        """2π over the distance from crest to crest; zero for a soliton."""
        return float(self._waves.wavenumber) if self._waves.co_m else 0.0

    @property
    def whitham_speeds(self) -> Array:
        """The speeds V₁ ≥ V₂ ≥ V₃ at which λ₁, λ₂ and λ₃ are carried."""
        return np.array([self._waves.whitham_speed(index) for index in range(3)])

    def profile(self, n: ArrayLike, t: ArrayLike = 0.0) -> Array:
        """Return u at position `n` and time `t`, with a crest at n = 0 when t = 0."""
        n, t = checks.real_arrays("nt", (n, t))
        distance = n - self.speed * t
        if self.theta1 == -self.theta3:  # α vanishes, and the soliton decays only like 1/n²
            bump = 1 / (1 + (2 * np.sinh(self.theta3) * distance) ** 2)
            return self.trough + (self.crest - self.trough) * bump
        return self._waves.shape(self._waves.rates[0] * distance)
