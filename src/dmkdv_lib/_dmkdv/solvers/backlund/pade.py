"""Which Bäcklund maps make one time step.

In the time h the lattice multiplies its scattering data by exp(hz)/exp(h/z), and a map with the
pole w multiplies them by f(z)/f(1/z), where f(z) = (z − w)(z − w̄). So any rational approximation
to exp(hz), good on the spectrum, gives a step. Here it is Padé's, N(x)/N(−x) with x = h(z − c).
"""

import math
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from scipy.optimize import brentq

from ...._common.checks import Array
from ...._common.fourier import Modes

STEP_ERROR = 1e-15  # of the approximant, which is thus below the rounding errors of a step
MAPS = range(4, 49, 4)  # in one sweep; the more there are, the longer the step for each
_HALF_ANGLES = np.linspace(1e-9, np.pi / 2, 256)


@cache
def roots(maps: int) -> Modes:
    """Return the roots above the real axis of Padé's numerator N of degree M = 2 × `maps`.

    The coefficients of N fix them badly. Its differential equation fixes them well:
    at each root xⱼ it says that Σₖ 2/(xⱼ − xₖ) = 1 + 2M/xⱼ.
    """
    degree = 2 * maps
    angles = np.pi * ((np.arange(degree) + 0.5) / degree - 0.5) * (1 - 0.6 / degree**0.5)
    x = (2 * degree + 1) * (0.74j * np.sin(angles) - 0.66 * np.cos(angles) + 0.13j * angles)
    for _ in range(40):  # Newton's method
        inverses = 1 / (x[:, None] - x + np.eye(degree)) - np.eye(degree)
        slopes = 2 * inverses**2
        slopes += np.diag(2 * degree / x**2 - slopes.sum(axis=1))
        change = np.linalg.solve(slopes, 2 * inverses.sum(axis=1) - 1 - 2 * degree / x)
        x -= change
        if abs(change).max() < 1e-12 * degree:
            return x[x.imag > 0]
    raise ArithmeticError(f"The roots of Pade's numerator of degree {degree} were not found.")


@cache
def reach(maps: int) -> float:
    """Return the |x| up to which the approximant errs by less than `STEP_ERROR`.

    The error is a ratio of Bessel functions. It is largest for real x, where Debye's formula holds.
    """
    order = 4 * maps + 1

    def excess(y: float) -> float:
        return order * (math.hypot(1, y) - math.asinh(1 / y)) - math.log(STEP_ERROR)

    return order * float(brentq(excess, 1e-6, 1))


def maps_for(x: float) -> int:
    """Return how many maps a sweep needs, if the spectrum reaches out to |`x`|."""
    return next((maps for maps in MAPS if reach(maps) >= x), MAPS[-1])


def tail(maps: int, x: float) -> int:
    """Return how far a sweep carries a disturbance, if the spectrum reaches out to |`x`|.

    Each map moves it two sites, and leaves a tail that decays as the pole is far from the spectrum.
    """
    return 2 * maps + 8 + math.ceil(37 / math.log(abs(roots(maps)).min() / x))


class Disc(NamedTuple):
    """A disc that holds the spectrum, and so the unit circle."""

    centre: float
    radius: float

    @classmethod
    def around(cls, u: Array, ring: bool) -> Self:
        """Enclose the spectrum of the values `u`, which the lattice conserves.

        Its operator is a product of 2 × 2 blocks, whose norms bound |z|. Also, √z + 1/√z is in the
        spectrum of the Jacobi matrix with the entries √((1 + iuₙ)(1 − iuₙ₊₁)), whose imaginary
        part is small where u varies slowly.
        """
        u = np.resize(u, u.size + 2) if ring else u
        angles = np.arcsinh(abs(u))
        largest = math.exp((angles[1:] + angles[:-1]).max())
        twists = abs(np.sqrt((1 + 1j * u[:-1]) * (1 - 1j * u[1:])).imag)
        twist = min((twists[1:] + twists[:-1]).max(), largest)
        moduli = np.minimum(np.exp(2 * np.arcsinh(twist / 2 / np.sin(_HALF_ANGLES))), largest)
        centre = (largest - moduli[-1]) / 2
        return cls(centre, 1.002 * abs(moduli * np.exp(2j * _HALF_ANGLES) - centre).max())

    def poles(self, maps: int, h: float) -> tuple[Modes, Modes]:
        """Return the poles of the maps that sweep to the right, and of those that sweep back."""
        offsets = roots(maps) / h
        return self.centre + offsets, self.centre - offsets
