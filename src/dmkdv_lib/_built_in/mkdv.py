"""The modified KdV equation: u_t = 2(1 + u²) u_x + u_xxx/3."""

import numpy as np

from .._equations.closed_forms import ContinuumForms, Number


class MKdV(ContinuumForms):
    name = "mkdv"
    text = (
        "Derivative(u(x, t), t) - 2*(u(x, t)**2 + 1)*Derivative(u(x, t), x)"
        " - Derivative(u(x, t), (x, 3))/3"
    )
    label = "mKdV"
    colour = "#E69F00"
    dashes = "--"

    def frequency(self, u: Number, k: Number) -> Number:
        return -2 * (1 + u**2) * k + k**3 / 3

    def edge_wavenumbers(self, u_minus: float, u_plus: float) -> tuple[float, float]:
        k = 2 * np.sqrt(u_plus - u_minus) * np.sqrt(u_plus + u_minus)
        return k, k

    def densities(self, q: Number, slope_squared: Number) -> tuple[Number, Number]:
        return q, q**2 / 2

    def fluxes(self, q: Number, slope_squared: Number, speed: Number) -> tuple[Number, Number]:
        return -2 * q - 2 * q**3 / 3, -(q**2) - q**4 / 2 + slope_squared / 2

    def stiffness(self, q: Number, speed: Number) -> Number:
        return 3 * (speed + 2) + 6 * q**2
