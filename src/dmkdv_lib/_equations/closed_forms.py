"""The formulas, derived by hand, from which a built-in model's fast paths are made.

They hold for the lattice and its continuum models only, in lattice units and the lab frame.
They also take complex arguments, which gives derivatives by the complex step, and the conjugate
dispersion relation.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from .._common import checks
from .._common.quadrature import second_difference

Number = Any  # a real or complex scalar or array
COMPLEX_STEP = 1e-100
LARGEST_LEVEL = 1e8  # beyond this 1 + u**2 rounds to u**2


class Variable(NamedTuple):
    """A change of variable and its inverse."""

    from_u: Callable[[Number], Number]
    to_u: Callable[[Number], Number]


PLAIN = Variable(lambda u: u, lambda q: q)
ARCTAN = Variable(np.arctan, np.tan)


def checked_level(name: str, value: Any) -> float:
    """Return a value of u at which the equation is still the model's."""
    number = checks.real(name, value)
    if abs(number) > LARGEST_LEVEL:
        raise ValueError(
            f"{name} = {number:g} is too large: double precision loses the 1 in 1 + u^2. "
            f"Keep it between {-LARGEST_LEVEL:g} and {LARGEST_LEVEL:g}."
        )
    return number


def shock_levels(u_minus: float, u_plus: float) -> tuple[float, float]:
    """Return the levels, mirrored so that 0 ≤ u₋ < u₊, if they make a plain shock."""
    u_minus, u_plus = checked_level("u_minus", u_minus), checked_level("u_plus", u_plus)
    if min(u_minus, u_plus) < 0 < max(u_minus, u_plus):
        outcome = "have opposite signs, which makes a contact shock"
    elif abs(u_minus) > abs(u_plus):
        outcome = "make a rarefaction, so there is no shock"
    elif u_minus == u_plus:
        outcome = "are equal, so there is no shock"
    else:
        return abs(u_minus), abs(u_plus)
    raise ValueError(
        f"u_minus = {u_minus:g} and u_plus = {u_plus:g} {outcome}. A plain dispersive shock needs "
        "|u_minus| < |u_plus| and no change of sign; riemann(u_minus, u_plus) covers every case."
    )


def log_ratio(u_minus: float, u_plus: float) -> float:
    """Return log R, with R = (1 + u₊²)/(1 + u₋²), accurately for nearly equal levels."""
    return float(np.log1p((u_plus - u_minus) * (u_plus + u_minus) / (1 + u_minus**2)))


class ClosedForms(ABC):
    """A wave equation that is unchanged by u → −u."""

    name: str
    text: str
    """The equation, as sympy prints it."""
    is_lattice = False
    label: str
    colour: str
    dashes: str  # so that colour is never the only cue
    wave_variable = PLAIN
    """The variable q of the conservation laws and of the travelling-wave potential."""

    @abstractmethod
    def frequency(self, u: Number, k: Number) -> Number:
        """Return ω of small waves on the level u."""

    @abstractmethod
    def edge_wavenumbers(self, u_minus: float, u_plus: float) -> tuple[float, float]:
        """Return k at the linear edge and k̃ at the soliton edge, for 0 ≤ u₋ < u₊."""

    @abstractmethod
    def soliton_peak(self, background: float, decay: float) -> float:
        """Return the peak of the soliton whose tails fall off like exp(−decay |n|)."""

    @abstractmethod
    def densities(self, q: Number, slope_squared: Number) -> tuple[Number, Number]:
        """Return the densities of mass and momentum, given q and (∂q/∂n)²."""

    @abstractmethod
    def fluxes(self, q: Number, slope_squared: Number, speed: Number) -> tuple[Number, Number]:
        """Return their fluxes in a wave of this speed, less terms that average to zero."""

    def ends_in_thin_tip(self, u_minus: float, u_plus: float) -> bool:
        """Tell whether a shock's envelope has a tip of 4% of its width or more, for 0 ≤ u₋ < u₊."""
        return False

    def group_velocity(self, u: Number, k: Number) -> Number:
        """Return ∂ω/∂k."""
        return np.imag(self.frequency(u, k + 1j * COMPLEX_STEP)) / COMPLEX_STEP

    def soliton_speed(self, background: float, decay: float) -> float:
        """Return the speed of a tail exp(−decay |n|), which is that of its soliton."""
        k = 1j * max(decay, COMPLEX_STEP)
        return float(np.real(self.frequency(background, k) / k))


class ContinuumForms(ClosedForms):
    """A PDE whose travelling waves move in a known potential."""

    @abstractmethod
    def stiffness(self, q: Number, speed: Number) -> Number:
        """Return W″(q), where a travelling wave obeys q″ = −W′(q)."""

    def soliton_peak(self, background: float, decay: float) -> float:
        if decay == 0:
            return background
        speed = self.soliton_speed(background, decay)
        base = self.wave_variable.from_u(background)

        def depth(height: float) -> float:
            """The potential with its double root at the background divided out."""
            peak = self.wave_variable.from_u(background + height)
            return float(second_difference(lambda q: self.stiffness(q, speed), base, base, peak))

        if decay < 1e-6 or depth(0) >= 0:
            # The well is shallower than rounding; every model's weak soliton is mKdV's.
            return background + decay / (np.hypot(2 * background, decay) + 2 * background) * decay
        ceiling = decay
        while depth(ceiling) < 0:
            ceiling *= 2
        return background + float(brentq(depth, 0, ceiling, xtol=1e-15))
