"""The lattice: du_n/dt = (1 + u_n²)(u_{n+1} − u_{n−1})."""

import numpy as np

from .._equations.closed_forms import ClosedForms, Number, log_ratio


class Lattice(ClosedForms):
    name = "lattice"
    text = "Derivative(u(n, t), t) - (u(n, t)**2 + 1)*(u(n + 1, t) - u(n - 1, t))"
    is_lattice = True
    label = "lattice"
    colour = "#0072B2"
    dashes = "-"

    def frequency(self, u: Number, k: Number) -> Number:
        return -2 * (1 + u**2) * np.sin(k)

    def edge_wavenumbers(self, u_minus: float, u_plus: float) -> tuple[float, float]:
        root = np.sqrt(np.expm1(log_ratio(u_minus, u_plus)))
        return 2 * np.arctan(root), 2 * np.arcsinh(root)

    def soliton_peak(self, background: float, decay: float) -> float:
        upper_level = np.hypot(background, np.hypot(1, background) * np.sinh(decay / 2))
        return float(np.sinh(2 * np.arcsinh(upper_level) - np.arcsinh(background)))

    def densities(self, q: Number, slope_squared: Number) -> tuple[Number, Number]:
        return np.arctan(q), np.log1p(q**2) / 2

    def fluxes(self, q: Number, slope_squared: Number, speed: Number) -> tuple[Number, Number]:
        return -2 * q, -(q**2)  # needed on the levels only, where neighbours are equal
