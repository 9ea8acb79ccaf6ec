"""The two standard initial conditions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._common import checks
from .._common.checks import Array


def _rise(n: ArrayLike, centre: float, width: float) -> Array:
    """Go from 0 to 1 around `centre`."""
    distance = checks.real_array("n", n) - centre
    if width == 0:
        return np.where(distance > 0, 1.0, 0.0)
    return (1 + np.tanh(distance / width)) / 2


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
            u_minus=checks.level("u_minus", self.u_minus),
            u_plus=checks.level("u_plus", self.u_plus),
            width=_checked_width(self.width),
        )

    def __call__(self, n: ArrayLike) -> Array:
        rise = _rise(n, 0.5, self.width)
        return np.where(rise == 1, self.u_plus, self.u_minus + (self.u_plus - self.u_minus) * rise)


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
            u_outside=checks.level("u_outside", self.u_outside),
            u_inside=checks.level("u_inside", self.u_inside),
            left=checks.real("left", self.left),
            right=checks.real("right", self.right),
            width=_checked_width(self.width),
        )
        if self.left >= self.right:
            raise ValueError(f"left must be less than right; got {self.left:g}, {self.right:g}.")

    def __call__(self, n: ArrayLike) -> Array:
        inside = _rise(n, self.left, self.width) - _rise(n, self.right, self.width)
        return self.u_outside + (self.u_inside - self.u_outside) * inside
