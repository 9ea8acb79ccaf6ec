"""Exponential time differencing of fourth order (Cox and Matthews; Kassam and Trefethen)."""

from collections.abc import Callable
from copy import copy
from math import factorial

import numpy as np
from numpy.typing import ArrayLike

from .._common import checks
from .._common.fourier import Modes

_SERIES = [1 / factorial(power + 3) for power in reversed(range(17))]


def _phi(z: Modes) -> tuple[Modes, Modes, Modes]:
    """Return φ₁ = (eᶻ − 1)/z, φ₂ = (φ₁ − 1)/z and φ₃ = (φ₂ − ½)/z, which stay complex."""
    small = abs(z) < 1  # where those quotients cancel, sum the series and recur downwards
    phi1, phi2, phi3 = np.empty((3, *z.shape), complex)
    near, far = z[small], z[~small]
    phi3[small] = np.polyval(_SERIES, near)
    phi2[small] = near * phi3[small] + 1 / 2
    phi1[small] = near * phi2[small] + 1
    phi1[~small] = (np.exp(far) - 1) / far
    phi2[~small] = (phi1[~small] - 1) / far
    phi3[~small] = (phi2[~small] - 1 / 2) / far
    return phi1, phi2, phi3


def tableau(linear: Modes, dt: float, krogstad: bool = False) -> list[list[Modes]]:
    """Return, for three trial values and the result, the weights of v and of the rates so far.

    Krogstad's trial values are more accurate than those of Cox and Matthews, but less stable.
    """
    z = dt * linear
    whole, half, zero = np.exp(z), np.exp(z / 2), np.zeros_like(z)
    phi1, phi2, phi3 = (dt * phi for phi in _phi(z))
    half_phi1, half_phi2, _ = (dt / 2 * phi for phi in _phi(z / 2))
    second = 2 * half_phi2 if krogstad else half_phi1
    third = 2 * phi2 if krogstad else 2 * half_phi1
    middle = 2 * phi2 - 4 * phi3
    return [
        [half, half_phi1],
        [half, half_phi1 - second, second],
        [whole, phi1 - third, zero, third],
        [whole, phi1 - 3 * phi2 + 4 * phi3, middle, middle, 4 * phi3 - phi2],
    ]


def etdrk4(
    linear: ArrayLike, nonlinear: Callable[[Modes], Modes], dt: float
) -> Callable[[Modes], Modes]:
    """Return a function that advances dv/dt = linear·v + nonlinear(v) by one step `dt`.

    The diagonal `linear` part is integrated exactly; where it is zero the step is that of
    classical RK4. This is the bare scheme, for equations of your own: it controls no error.
    `nonlinear` may work in place, on its argument or in a buffer of its own.

    Examples
    --------
    The logistic equation dv/dt = v − v², from v = ½:

    >>> step, v = dm.etdrk4([1.0], lambda v: -v**2, dt=0.01), np.array([0.5])
    >>> for _ in range(100):
    ...     v = step(v)
    >>> bool(abs(v[0] - 1 / (1 + np.exp(-1))) < 1e-9)
    True
    """
    dt = checks.positive("dt", dt)
    stages = [
        [(row, weight) for row, weight in enumerate(weights) if row == 0 or weight.any()]
        for weights in tableau(np.atleast_1d(np.asarray(linear, complex)), dt)
    ]

    def step(v: Modes) -> Modes:
        known, trial = [v], v
        for (first_row, first_weight), *others in stages:
            # The function may change its argument, or return the same buffer every time.
            known.append(copy(nonlinear(copy(trial))))
            trial = first_weight * known[first_row]
            for row, weight in others:
                trial = trial + weight * known[row]
        return trial

    return step
