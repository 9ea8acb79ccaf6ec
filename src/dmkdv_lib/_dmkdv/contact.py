"""The interior of a contact shock: waves with m = 0 and a finite height, and their phase.

A point λ = λ₃cos²P = 1 + y² of the spectrum is named here by x = tan(P)/u₊, and y is measured in
units of u₊ too, so that weak steps do not underflow. A ray's own point has P = k/2.
"""

import numpy as np
from scipy.special import loggamma

from .._common.checks import Array
from .._common.quadrature import CO_NODES, NODES, WEIGHTS
from .elliptic import Waves, check_phase


class Contact:
    """The contact shock of the sharp step from `u_minus` < 0 to `u_plus` > 0."""

    def __init__(self, u_minus: float, u_plus: float) -> None:
        self._u_plus, self._lambda3 = u_plus, 1 + u_plus**2
        self._ratio = float(np.clip(-u_minus / u_plus, 1e-100, 1e100))
        self._lambda1 = 1 + u_minus**2
        self._x1_squared = (1 - self._ratio) * (1 + self._ratio) / self._lambda1

    def point(self, ray: Array) -> tuple[Array, Array]:
        """Return y and x where the group velocity 2λ₃ − 4λ is `ray`, a hair inside the zone."""
        y = np.sqrt(np.maximum(2 * self._lambda3 - 4 - ray, 0)) / (2 * self._u_plus)
        y = np.clip(y, *(min(self._ratio, 1) * np.array([1e-12, 1 - 1e-12])))
        return y, np.sqrt((1 - y) * (1 + y) / (1 + (self._u_plus * y) ** 2))

    def wavenumber(self, ray: Array) -> Array:
        """Return k on each ray."""
        return 2 * np.arctan(self._u_plus * self.point(ray)[1])

    def profile(self, n: Array, t: Array, ray: Array) -> Array:
        """Return u at sites inside the zone, which lie on the given rays."""
        k = self.wavenumber(ray)
        travelled, elapsed = k * (n - 0.5), 2 * self._lambda3 * t * np.sin(k)
        check_phase(abs(travelled) + elapsed, t)
        nu, offset = self.slow_phase(ray)
        phase = travelled + elapsed + nu * np.log(t) + offset
        # Within t^(1/3) sites of a front with k = 0 this phase turns back. No crest is there.
        phase = np.where(elapsed * np.sin(k) ** 2 < -3 * nu, np.pi, phase)
        sigma = np.arcsinh(self._u_plus * self.point(ray)[0])
        return Waves(-sigma, sigma, np.arcsinh(self._u_plus), 0.0, 1.0).shape(phase / 2)

    def slow_phase(self, ray: Array) -> tuple[Array, Array]:
        """Return ν and c in the phase k(n − ½) + 2λ₃t sin k + ν log t + c."""
        nu, offset = self.memory(ray)
        spreading = np.log(8 * self._lambda3) + 3 * np.log(np.sin(self.wavenumber(ray)))
        return nu, nu * spreading - loggamma(0.5 + 1j * nu).imag + offset

    def memory(self, ray: Array) -> tuple[Array, Array]:
        """Return all that the phase keeps of the data: ν = log χ/2π, and a constant."""
        y0, x0 = (value[:, None] for value in self.point(ray))
        x1 = np.sqrt(max(self._x1_squared, 0))
        # x₀ − x₁, free of cancellation
        inner: Array = (self._ratio - y0) * (self._ratio + y0) * self._lambda3 / self._lambda1
        inner = inner / (1 + (self._u_plus * y0) ** 2) / (x0 + x1) if x1 else x0

        def log_chi(x: Array, to_x0: Array | float, from_x1: Array | float) -> Array:
            stretch = 1 + (self._u_plus * x) ** 2
            at_ray = y0**2 * self._lambda3 / (1 + (self._u_plus * y0) ** 2)
            y = np.sqrt((at_ray + to_x0 * (x0 + x)) / stretch)
            beyond = from_x1 * (x + x1) - min(self._x1_squared, 0)
            left = np.sqrt(self._lambda1 * abs(beyond) / stretch)  # |p₋|
            right = x * np.sqrt(self._lambda3 / stretch)  # |p₊|
            angle = (np.arctan2(y, left) + np.arctan2(y, right)) / 2
            divisor = np.where(
                beyond > 0, self._ratio * np.sin(angle) ** 2, (1 + self._ratio) * y / 2
            )
            return np.log(left * right / divisor)

        here = log_chi(x0, 0.0, inner)
        # log χ is singular at λ₁, so the range is cut there.
        pieces = [(x1 + inner * NODES, inner * CO_NODES, inner * NODES, inner)]
        if x1:
            pieces.append((x1 * NODES, inner + x1 * CO_NODES, -x1 * CO_NODES, x1))
        integral = self._fan_integral(x0) + sum(
            ((log_chi(x, to_x0, from_x1) - here) * 2 * x0 / (x0 + x) * length / to_x0) @ WEIGHTS
            for x, to_x0, from_x1, length in pieces
        )
        return here[:, 0] / (2 * np.pi), integral / np.pi - np.pi / 2

    def _fan_integral(self, x0: Array) -> Array:
        """πΨ, from the part λ₃ < λ < λ₁ of the spectrum, which makes the fan."""
        if self._x1_squared >= 0:
            return np.zeros(len(x0))
        # With λ = λ₃cosh²η, the kernel is the differential of 2 arctan(tanh η / tan(k/2)).
        widest = np.arctan2(np.sqrt(-self._x1_squared), x0)
        height = np.minimum((x0 * np.tan(widest * NODES)) ** 2, -self._x1_squared)
        squeeze = np.maximum(1 - self._u_plus**2 * height, self._lambda3 / self._lambda1)
        y = np.minimum(np.sqrt((1 + height) / squeeze), self._ratio)
        gamma = np.arccos(y / self._ratio)
        turned = (y + np.sqrt(self._lambda3 * height / squeeze)) * np.exp(1j * gamma)
        return 2 * (widest * (2 * np.angle(1 + turned) - gamma - np.pi / 2)) @ WEIGHTS
