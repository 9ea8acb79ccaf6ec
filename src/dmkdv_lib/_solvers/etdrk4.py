"""Exponential time differencing of fourth order (Cox and Matthews; Kassam and Trefethen)."""

from collections.abc import Callable
from math import factorial

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._fourier import Modes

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


def _weights(phi1: Modes, phi2: Modes, phi3: Modes, dt: float) -> tuple[Modes, Modes, Modes]:
    """Return the weights of the first rate, of the two middle ones and of the last."""
    return dt * (phi1 - 3 * phi2 + 4 * phi3), dt * (2 * phi2 - 4 * phi3), dt * (4 * phi3 - phi2)


def etdrk4(
    linear: ArrayLike, nonlinear: Callable[[Modes], Modes], dt: float
) -> Callable[[Modes], Modes]:
    """Return a function that advances dv/dt = linear·v + nonlinear(v) by one step `dt`.

    The diagonal `linear` part is integrated exactly; where it is zero the step is that of
    classical RK4. This is the bare scheme, for equations of your own: it controls no error.

    Examples
    --------
    The logistic equation dv/dt = v − v², from v = ½:

    >>> step, v = dm.etdrk4([1.0], lambda v: -v**2, dt=0.01), np.array([0.5])
    >>> for _ in range(100):
    ...     v = step(v)
    >>> bool(abs(v[0] - 1 / (1 + np.exp(-1))) < 1e-9)
    True
    """
    dt = _checks.positive("dt", dt)
    z = dt * np.atleast_1d(np.asarray(linear, complex))
    whole, half = np.exp(z), np.exp(z / 2)
    half_weight = dt / 2 * _phi(z / 2)[0]
    first_weight, middle_weight, last_weight = _weights(*_phi(z), dt)

    def step(v: Modes) -> Modes:
        rate, coasted = nonlinear(v), half * v
        a = coasted + half_weight * rate
        rate_a = nonlinear(a)
        rate_b = nonlinear(coasted + half_weight * rate_a)
        rate_c = nonlinear(half * a + half_weight * (2 * rate_b - rate))
        result: Modes = whole * v + first_weight * rate
        result += middle_weight * (rate_a + rate_b)
        result += last_weight * rate_c
        return result

    return step


def krogstad(
    linear: Modes, nonlinear: Callable[[Modes], Modes], dt: float
) -> Callable[[Modes], Modes]:
    """Like `etdrk4`, with Krogstad's stages: more accurate, but less stable."""
    z = dt * linear
    whole, half = np.exp(z), np.exp(z / 2)
    phi, half_phi = _phi(z), _phi(z / 2)
    half_weight, half_correction = dt / 2 * half_phi[0], dt * half_phi[1]
    whole_weight, whole_correction = dt * phi[0], 2 * dt * phi[1]
    first_weight, middle_weight, last_weight = _weights(*phi, dt)

    def step(v: Modes) -> Modes:
        rate, result = nonlinear(v), whole * v
        a = half * v + half_weight * rate
        rate_a = nonlinear(a)
        rate_b = nonlinear(a + half_correction * (rate_a - rate))
        rate_c = nonlinear(result + whole_weight * rate + whole_correction * (rate_b - rate))
        result += first_weight * rate
        result += middle_weight * (rate_a + rate_b)
        result += last_weight * rate_c
        return result

    return step
