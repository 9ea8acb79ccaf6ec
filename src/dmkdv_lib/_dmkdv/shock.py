"""The interior of the lattice's dispersive shock: which wave is where, and in what phase."""

from functools import cached_property

import numpy as np
from scipy.special import gammaln

from .._common.checks import Array
from .._common.quadrature import CO_NODES, NODES, WEIGHTS
from .elliptic import Waves, check_phase


class Shock:
    """The simple wave between the levels `u_minus` and `u_plus`, with |u₋| < u₊."""

    def __init__(self, u_minus: float, u_plus: float) -> None:
        self._u_minus, self._u_plus = u_minus, u_plus
        self._theta1, self._theta3 = float(np.arcsinh(u_minus)), float(np.arcsinh(u_plus))

    def _waves(self, depth: Array) -> Waves:
        return Waves.in_shock(self._theta1, self._theta3, depth)

    @cached_property
    def _table(self) -> tuple[Array, Array]:
        """Tabulate −V₂ against the depth −log(1 − m), until V₂ has reached its limit."""
        deepest = 40 + 2 * np.log(np.cosh(self._theta3) / np.cosh(self._theta1))
        depth = deepest * np.linspace(0, 1, 1200) ** 1.5
        # Rounding may break the order when the levels are nearly equal.
        return np.maximum.accumulate(-self._waves(depth).whitham_speed(1)), depth

    def waves_at(self, ray: Array) -> Waves:
        """Solve V₂ = n/t for the wave on each ray."""
        target = np.interp(-ray, *self._table)
        depth = target
        for _ in range(5):  # each round gains about two digits, and cannot leave the table
            reached = np.interp(-self._waves(depth).whitham_speed(1), *self._table)
            depth = np.clip(depth + target - reached, 0, self._table[1][-1])
        return self._waves(depth)

    def profile(self, n: Array, t: Array, ray: Array) -> Array:
        """Return u at sites inside the shock, which lie on the given rays."""
        waves = self.waves_at(ray)
        alpha, rate = waves.rates
        check_phase(abs(alpha * n) + rate * t, t)
        z = alpha * (n - 0.5) + rate * t + waves.half_period + self.shift(waves, ray)
        return waves.shape(z + self.front_shift(waves, (alpha * ray + rate) * t, z))

    def shift(self, waves: Waves, ray: Array) -> Array:
        """Return δ, which is all that the phase keeps of the data: here, of the sharp step."""
        return waves.rates[1] / (4 * np.pi) * self._phase_integral(waves)

    def front_shift(self, waves: Waves, travelled: Array, z: Array) -> Array:
        """Return Δ = ½ log[p!/(√(2πx) xᵖ e⁻ˣ)] for the j-th crest from the front; p = 2j − 1.

        Here x = travelled/K. The crest's place depends on p!, for which the modulated wave has
        Stirling's approximation.
        """
        half_period = waves.half_period
        p = 2 * np.maximum(np.round(z / (2 * half_period)), 1) - 1
        excess = np.maximum(travelled / half_period / p - 1, -1 + 1e-15)  # x/p − 1
        remainder = gammaln(p + 1) - p * np.log(p) + p - np.log(2 * np.pi * p) / 2
        remainder = np.where(p < 100, remainder, 1 / (12 * p))  # the difference would cancel
        # At the very edge x is only rounding, so go no further than to a trough's floor.
        return np.minimum(remainder + p * excess - (p + 0.5) * np.log1p(excess), half_period) / 2

    def _phase_integral(self, waves: Waves) -> Array:
        """Integrate log χ / √(λ(λ − λ₁)(λ − λ₂)(λ₃ − λ)) from λ₂ to λ₃."""
        u_minus, u_plus = self._u_minus, self._u_plus
        mu1, mu2, mu3 = waves.mu
        # Lengths in λ are measured in units of λ₃ − λ₁, so that weak shocks do not underflow.
        below = np.maximum(waves.m * mu3 / mu2, 1e-30)[:, None]
        above = (waves.co_m * mu1 / mu2)[:, None]
        # λ = λ₂ + (λ₃ − λ₂) sin²ψ takes in the two inverse square roots.
        from_first = below + above * np.sin(np.pi / 2 * NODES) ** 2
        to_third = above * np.sin(np.pi / 2 * CO_NODES) ** 2
        ratio = u_minus / u_plus
        y_squared = ratio**2 + (1 - ratio**2) * from_first  # (λ − 1)/u₊²
        log_chi = np.log(2 * (1 + ratio)) + np.log(from_first * to_third / y_squared) / 2
        integrand = log_chi / np.sqrt((1 + u_plus**2 * y_squared) * from_first)
        return np.pi * (integrand @ WEIGHTS) / (u_plus * np.sqrt(1 - ratio**2))
