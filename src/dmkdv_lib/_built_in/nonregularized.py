"""The non-regularized model: u_t = (1 + u²)(2 u_x + u_xxx/3)."""

import numpy as np

from .._equations.closed_forms import ContinuumForms, Number, log_ratio


class NonRegularized(ContinuumForms):
    name = "nonregularized"
    text = (
        "Derivative(u(x, t), t)"
        " - (u(x, t)**2 + 1)*(2*Derivative(u(x, t), x) + Derivative(u(x, t), (x, 3))/3)"
    )
    label = "non-regularized"
    colour = "#CC79A7"
    dashes = "-."

    def frequency(self, u: Number, k: Number) -> Number:
        return -(1 + u**2) * (2 * k - k**3 / 3)

    def edge_wavenumbers(self, u_minus: float, u_plus: float) -> tuple[float, float]:
        exponent = 2 / 3 * log_ratio(u_minus, u_plus)
        return np.sqrt(-6 * np.expm1(-exponent)), np.sqrt(6 * np.expm1(exponent))

    def ends_in_thin_tip(self, u_minus: float, u_plus: float) -> bool:
        return u_plus - 2 * u_minus > 1 / 3  # empirical, from the full Whitham equations

    def densities(self, q: Number, slope_squared: Number) -> tuple[Number, Number]:
        return np.arctan(q), np.log(1 + q**2) / 2

    def fluxes(self, q: Number, slope_squared: Number, speed: Number) -> tuple[Number, Number]:
        return -2 * q, -(q**2) + slope_squared / 2

    def stiffness(self, q: Number, speed: Number) -> Number:
        return 6 + 3 * speed / (1 + q**2)
