"""The two standard initial conditions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from .._common import checks
from .._common.checks import Array


def _rise(n: Array, centre: float, width: float) -> tuple[Array, Array]:
    """Go from 0 to 1 around `centre`, and from 1 to 0; each keeps the digits of its tail."""
    distance = n - centre
    if width == 0:
        return 1.0 * (distance > 0), 1.0 * (distance <= 0)
    with np.errstate(over="ignore"):
        return expit(2 * (distance / width)), expit(-2 * (distance / width))


def _checked_width(width: float) -> float:
    width = checks.real("width", width)
    if width < 0:
        raise ValueError(f"width must be 0 (sharp) or positive; got {width:g}.")
    return width


@dataclass(frozen=True)
class Step:
    """A jump from the level `u_minus` on the left to `u_plus` on the right.

    With ``width=0`` the step is sharp: `u_minus` holds up to and including n = 0.
    Otherwise it has the shape tanh((n − ½)/width). Call it to get its values.

    Examples
    --------
    >>> dm.Step(0, 0.2)([-1, 0, 1])
    array([0. , 0. , 0.2])
    """

    u_minus: float
    u_plus: float
    width: float = 0.0

    def __post_init__(self) -> None:
        checks.store(
            self,
            u_minus=checks.real("u_minus", self.u_minus),
            u_plus=checks.real("u_plus", self.u_plus),
            width=_checked_width(self.width),
        )

    def __call__(self, n: ArrayLike) -> Array:
        rise, fall = _rise(checks.real_array("n", n), 0.5, self.width)
        jump = self.u_plus - self.u_minus
        return np.where(rise < fall, self.u_minus + jump * rise, self.u_plus - jump * fall)


@dataclass(frozen=True)
class Box:
    """The level `u_inside` between `left` and `right`, and `u_outside` elsewhere.

    Each side has the shape tanh((n − side)/width). The paper's δ = 1 and ε = 0.1 make
    ``width = 1/(δε) = 10``. With ``width=0`` the box holds the sites left < n ≤ right.

    Examples
    --------
    >>> dm.Box(0, 1, left=-100, right=100)([-100, 0, 300]).round(6)
    array([0.5, 1. , 0. ])
    """

    u_outside: float
    u_inside: float
    left: float
    right: float
    width: float = 10.0

    def __post_init__(self) -> None:
        checks.store(
            self,
            u_outside=checks.real("u_outside", self.u_outside),
            u_inside=checks.real("u_inside", self.u_inside),
            left=checks.real("left", self.left),
            right=checks.real("right", self.right),
            width=_checked_width(self.width),
        )
        if self.left >= self.right:
            raise ValueError(f"left must be less than right; got {self.left:g}, {self.right:g}.")

    def __call__(self, n: ArrayLike) -> Array:
        n = checks.real_array("n", n)
        first, last = (_rise(n, side, self.width) for side in (self.left, self.right))
        inside = np.where(2 * n < self.left + self.right, first[0] - last[0], last[1] - first[1])
        return self.u_outside + (self.u_inside - self.u_outside) * inside
