"""The lattice's time-stepping schemes, as tables.

With the odd sites frozen the even ones can be advanced exactly, and the other way round.
A splitting scheme alternates the two for fractions of the step, given by its weights.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...._common.checks import Array
from ...._initial.profile import Profile


@dataclass(frozen=True, eq=False)
class LatticeScheme:
    """A scheme, with an empirical error law that only serves as a first guess."""

    order: int
    weights: Array
    step_scale: float
    jump_sensitivity: float
    longest_step: float = 1.3  # for small waves on the level 0
    step_caution: float = 2  # how quickly that shrinks for strong ones

    @property
    def updates(self) -> float:
        """How often a step updates each site."""
        return self.weights.size / 2 or 4

    def first_step(self, profile: Profile, duration: float, tol: float) -> float:
        """Guess the step that meets `tol`."""
        error_rate = tol / max(profile.spread * duration, tol)
        rate = 1 + profile.largest**2 + self.jump_sensitivity * _strength(profile)
        return float(self.step_scale * error_rate ** (1 / self.order) / rate)

    def largest_step(self, profile: Profile) -> float:
        """Return the step beyond which the error is erratic.

        It has sharp peaks where a wave moves 2, 1, 2/3, ... sites in a step.
        """
        rate = 1 + profile.largest**2 + self.step_caution * _strength(profile)
        return self.longest_step / rate


def _strength(profile: Profile) -> float:
    """Measure how nonlinear the waves will be."""
    return max(profile.largest**2 - profile.smallest**2, profile.spread**2 / 2)


def _blanes_moan() -> Array:
    """Ten stages of sixth order (Blanes and Moan, 2002)."""
    even = [0.0502627644003922, 0.413514300428344, 0.0450798897943977, -0.188054853819569]
    even += [0.541960678450780]
    odd = [0.148816447901042, -0.132385865767784, 0.067307604692185, 0.432666402578175]
    odd += [0.5 - sum(odd)]
    half = np.column_stack([even, odd]).ravel()
    return np.array([*half, 1 - 2 * sum(even), *half[::-1]])


def _tuned() -> Array:
    """Fifteen stages of sixth order; the six free weights were fitted to this lattice's shocks."""
    half = [0.03714164339539122, 0.09231211613203197, 0.1542467526293567, -0.22512979366068803]
    half += [0.0035638279999517025, 0.13750202248769036, -0.032088727425961756]
    half += [0.19120601390320716, 0.11298196981948293, 0.15591523685961522, 0.1266426300328847]
    half += [0.14775972691155576, 0.2675440597482644, -0.015055138163878849, -0.1700321561993699]
    return np.array([*half, 1 - 2 * sum(half[1::2]), *half[::-1]])


def _kahan_li() -> Array:
    """Seventeen leapfrog steps that make eighth order (Kahan and Li, 1997)."""
    half = [0.13020248308889008, 0.56116298177510838, -0.38947496264484729, 0.15884190655515560]
    half += [-0.39590389413323758, 0.18453964097831571, 0.25837438768632205, 0.29501172360931030]
    leaps = [0.0, *half, 1 - 2 * sum(half), *half[::-1], 0.0]
    return np.array([[(before + leap) / 2, leap] for before, leap in pairwise(leaps)]).ravel()[:-1]


SCHEMES = {
    "split6": LatticeScheme(6, _blanes_moan(), step_scale=19, jump_sensitivity=18),
    "tuned6": LatticeScheme(
        6,
        _tuned(),
        step_scale=42,
        jump_sensitivity=18,
        longest_step=2.2,
        step_caution=8,
    ),
    "split8": LatticeScheme(8, _kahan_li(), step_scale=4.5, jump_sensitivity=4),
    "rk4": LatticeScheme(4, np.empty(0), step_scale=4, jump_sensitivity=10),
}
