"""The regularized model: v_t − v_xxt/6 = 2 (tan v)_x, with v = arctan u."""

import numpy as np
from scipy.special import lambertw

from .._equations.closed_forms import ARCTAN, ContinuumForms, Number, log_ratio


def _simple_wave(log_r: float) -> float:
    """Solve q/2 + log(1 + q) = log_r for q = k²/6, on the branch through q = 0."""
    if abs(log_r) < 1e-6:  # Lambert's function would lose q to cancellation
        return 2 / 3 * log_r + 4 / 27 * log_r**2
    return float(2 * lambertw(np.exp(log_r + 0.5) / 2).real - 1)


class Regularized(ContinuumForms):
    name = "regularized"
    text = (
        "Derivative(atan(u(x, t)), t) - Derivative(atan(u(x, t)), (x, 2), t)/6"
        " - 2*Derivative(u(x, t), x)"
    )
    label = "regularized"
    colour = "#009E73"
    dashes = ":"
    wave_variable = ARCTAN

    def frequency(self, u: Number, k: Number) -> Number:
        return -2 * (1 + u**2) * k / (1 + k**2 / 6)

    def edge_wavenumbers(self, u_minus: float, u_plus: float) -> tuple[float, float]:
        log_r = log_ratio(u_minus, u_plus)
        return np.sqrt(6 * _simple_wave(log_r)), np.sqrt(-6 * _simple_wave(-log_r))

    def densities(self, q: Number, slope_squared: Number) -> tuple[Number, Number]:
        return q, q**2 / 2 + slope_squared / 12

    def fluxes(self, q: Number, slope_squared: Number, speed: Number) -> tuple[Number, Number]:
        momentum = -2 * (q * np.tan(q) + np.log(np.cos(q))) - speed * slope_squared / 6
        return -2 * np.tan(q), momentum

    def stiffness(self, q: Number, speed: Number) -> Number:
        return -6 - 12 / (speed * np.cos(q) ** 2)
