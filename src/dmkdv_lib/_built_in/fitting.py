"""DSW fitting and the solitons' speeds, from a built-in model's closed forms."""

import numpy as np
from scipy.optimize import brentq

from .._common import checks
from .._equations.closed_forms import ClosedForms, checked_level, shock_levels
from .._modulation.edges import Edges


def fit(forms: ClosedForms, u_minus: float, u_plus: float) -> Edges:
    """Return the edges of the shock between two levels."""
    lower, upper = shock_levels(u_minus, u_plus)
    k, decay = forms.edge_wavenumbers(lower, upper)
    velocities = forms.group_velocity(upper, np.array([k * (1 - 1e-6), k]))
    if k > 1 and velocities[0] - velocities[1] > 1e-14 * abs(velocities[1]):
        raise ValueError(
            f"Convexity fails: for u_plus = {u_plus:g} the {forms.label} model's linear edge "
            "lies past an inflection of omega(k), where fitting does not apply. "
            "Take a smaller jump."
        )
    return Edges(
        soliton_speed=forms.soliton_speed(lower, decay),
        linear_speed=float(velocities[1]),
        amplitude=float(forms.soliton_peak(lower, decay) - lower),
        wavenumber=float(k),
    )


def soliton_speed(forms: ClosedForms, amplitude: float, background: float) -> float:
    """Return the speed of the soliton that points away from u = 0."""
    background = abs(checked_level("background", background))
    peak = background + checks.positive("amplitude", checked_level("amplitude", amplitude))

    def excess(decay: float) -> float:
        return forms.soliton_peak(background, decay) - peak

    # Creep up on the root: a model's solitons may cease to exist at a finite decay rate.
    low, high = 0.0, 0.25
    while excess(high) < 0:
        low, high = high, 1.02 * high
    return forms.soliton_speed(background, brentq(excess, low, high, xtol=1e-15))
