"""The lattice's periodic waves as functions of three angles, for whole arrays of waves.

In terms of μᵢ = 1/λᵢ = sech²θᵢ, Carlson's symmetric integrals give k = πA/P and ω = −πB/P with

    A = R_F(μ₁, μ₂, μ₃),   B = 2/√(μ₁μ₂μ₃),   P = R_F(0, μ₂ − μ₃, μ₁ − μ₃).

Their derivatives are R_D integrals, so Vᵢ = ∂ᵢω/∂ᵢk has no 0/0 at m = 0.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import ellipj, ellipkm1, elliprd, elliprf

from .._common.checks import Array
from .._equations.closed_forms import Number

_NEARLY_SOLITON = 1e-200  # stands in for 1 − m = 0 where the period must be finite
_LARGEST_PHASE = 1e12  # double precision holds a phase this large to about 1e-3


def check_phase(size: Array, t: Array) -> None:
    """Refuse phases whose terms, of total `size` at the times `t`, drown in their rounding."""
    if (size > _LARGEST_PHASE).any():
        worst = np.argmax(size)
        raise ValueError(
            f"t = {t[worst]:g} is too late: rounding spoils the phase of these waves beyond about "
            f"t = {t[worst] / size[worst] * _LARGEST_PHASE:.1g}. Their speeds and envelope "
            "still hold."
        )


def mu_gap(lower: Number, upper: Number) -> Number:
    """Return sech²(lower) − sech²(upper) without cancellation."""
    return np.sinh(upper - lower) * np.sinh(upper + lower) / (np.cosh(lower) * np.cosh(upper)) ** 2


@dataclass(frozen=True, eq=False)
class Waves:
    """Waves with angles θ₃ ≥ θ₂ ≥ |θ₁|. Both m and 1 − m are kept, each to full precision."""

    theta1: Number
    theta2: Number
    theta3: Number
    m: Number
    co_m: Number

    @classmethod
    def from_angles(cls, theta1: float, theta2: float, theta3: float) -> Self:
        """Describe one wave."""
        lower, upper = mu_gap(theta1, theta2), mu_gap(theta2, theta3)
        if lower + upper == 0:
            return cls(theta1, theta2, theta3, 0.0, 1.0)
        return cls(theta1, theta2, theta3, lower / (lower + upper), upper / (lower + upper))

    @classmethod
    def in_shock(cls, theta1: float, theta3: float, depth: Number) -> Self:
        """Describe the waves with 1 − m = exp(−depth) between two fixed outer angles."""
        m, co_m = -np.expm1(-depth), np.exp(-depth)
        tanh_squared = co_m * np.tanh(theta1) ** 2 + m * np.tanh(theta3) ** 2
        mu = co_m / np.cosh(theta1) ** 2 + m / np.cosh(theta3) ** 2
        return cls(theta1, np.arcsinh(np.sqrt(tanh_squared / mu)), theta3, m, co_m)

    @cached_property
    def mu(self) -> tuple[Number, ...]:
        """The three μᵢ."""
        return tuple(np.cosh(theta) ** -2.0 for theta in (self.theta1, self.theta2, self.theta3))

    @cached_property
    def gap(self) -> Number:
        """μ₁ − μ₃."""
        return mu_gap(self.theta1, self.theta3)

    @cached_property
    def _a_and_b(self) -> tuple[Number, Number]:
        return elliprf(*self.mu), 2 / np.sqrt(self.mu[0] * self.mu[1] * self.mu[2])

    @property
    def rates(self) -> tuple[Number, Number]:
        """α and C in the argument z = αn + Ct."""
        a, b = self._a_and_b
        return np.sqrt(self.gap) * a, np.sqrt(self.gap) * b

    @property
    def speed(self) -> Number:
        """The phase velocity −C/α."""
        a, b = self._a_and_b
        return -b / a

    @cached_property
    def half_period(self) -> Number:
        """K(m), kept finite at m = 1."""
        return ellipkm1(np.maximum(self.co_m, _NEARLY_SOLITON))

    @property
    def wavenumber(self) -> Number:
        """k = πα/K."""
        return np.pi * self.rates[0] / self.half_period

    @property
    def envelope(self) -> tuple[Number, Number]:
        """The trough and the crest."""
        swing = self.theta2 - self.theta1
        return np.sinh(self.theta3 - swing), np.sinh(self.theta3 + swing)

    def whitham_speed(self, index: int) -> Number:
        """Return V₁, V₂ or V₃ for `index` 0, 1 or 2."""
        co_m = np.maximum(self.co_m, _NEARLY_SOLITON)
        # The μᵢ-derivative of log P is −weight/(6 gap K).
        weight = elliprd(0, co_m, 1) if index != 1 else 0
        weight += elliprd(0, 1, co_m) if index != 0 else 0
        scale = (-6 if index == 2 else 6) * self.gap * self.half_period / weight
        if index == 0:  # it nears its soliton limit only like 1/K
            scale = np.where(self.co_m == 0, 2 * self.gap, scale)
        a, b = self._a_and_b
        mu, others = self.mu[index], self.mu[:index] + self.mu[index + 1 :]
        return -b * (1 - scale / (2 * mu)) / (a - scale * elliprd(*others, mu) / 6)

    def shape(self, z: Number) -> Number:
        """Return U(z), which has a crest at z = 0."""
        period = 2 * self.half_period
        z = np.where(self.co_m == 0, np.minimum(abs(z), 40), z - period * np.round(z / period))
        sn, cn, _, _ = ellipj(np.minimum(abs(z), 40), self.m)
        trough, crest = self.envelope
        # The Möbius form, rearranged as a weighted mean of crest and trough.
        lowest_root = -np.sinh(self.theta1 + self.theta2 + self.theta3)
        near, far = (trough - lowest_root) * cn**2, (crest - lowest_root) * sn**2
        total = np.where(near + far == 0, 1, near + far)
        return crest + (trough - crest) * far / total
