"""DSW fitting: the four models in closed form, and any other equation through its ODEs."""

import math
from typing import overload

import numpy as np
from scipy.optimize import brentq

from .._built_in import find_model
from .._common import checks
from .._equations.equation import Equation
from .._equations.precise import ALGEBRA
from .dispersion import Dispersion
from .edges import Edges, ShockEdges, shock_levels
from .simple_wave import fit_dispersion
from .two_way import middle_level

Levels = tuple[float, float]


@overload
def fit_dsw(model: Equation, u_minus: float, u_plus: float) -> ShockEdges: ...
@overload
def fit_dsw(model: str | Dispersion, u_minus: float, u_plus: float) -> Edges: ...
def fit_dsw(model: str | Dispersion | Equation, u_minus: float, u_plus: float) -> Edges:
    """Predict the edges of the dispersive shock between two levels.

    `model` is a model's name, an :class:`Equation`, or the :class:`Dispersion` of any one-way
    wave equation. The prediction is the long-time limit. It is exact for integrable equations,
    such as the lattice and mKdV, and an approximation otherwise.

    For an :class:`Equation` the result is a :class:`ShockEdges`. If it is of second order, the
    step starts at rest, and makes a fan one way and a shock the other. The result's `levels` are
    then the middle level and one of those given.

    Raises
    ------
    ValueError
        If the levels make no plain shock, or a condition of the method fails. The message
        names the condition.

    Warns
    -----
    FittingWarning
        If the fit exists, but there is reason to doubt it.

    Examples
    --------
    >>> edges = dm.fit_dsw("lattice", 0, 0.2)
    >>> round(edges.soliton_speed, 6), round(edges.linear_speed, 6), round(edges.amplitude, 6)
    (-2.053054, -1.92, 0.407922)
    """
    if isinstance(model, Dispersion):
        return fit_dispersion(model, *_levels(u_minus, u_plus), model._zone_edge())
    if isinstance(model, Equation):
        dispersion, levels = _shock_of(model, _levels(u_minus, u_plus))
        zone_edge = math.pi / float(model._spacing) if model.is_lattice else math.inf
        return ShockEdges(**vars(fit_dispersion(dispersion, *levels, zone_edge)), levels=levels)
    equation = find_model(model)
    lower, upper = shock_levels(u_minus, u_plus)
    k, decay = equation.edge_wavenumbers(lower, upper)
    velocities = equation.group_velocity(upper, np.array([k * (1 - 1e-6), k]))
    if k > 1 and velocities[0] - velocities[1] > 1e-14 * abs(velocities[1]):
        raise ValueError(
            f"Convexity fails: for u_plus = {u_plus:g} the {equation.label} model's linear edge "
            "lies past an inflection of omega(k), where fitting does not apply. "
            "Take a smaller jump."
        )
    return Edges(
        soliton_speed=equation.soliton_speed(lower, decay),
        linear_speed=float(velocities[1]),
        amplitude=float(equation.soliton_peak(lower, decay) - lower),
        wavenumber=float(k),
    )


def _levels(u_minus: float, u_plus: float) -> Levels:
    return checks.real("u_minus", u_minus), checks.real("u_plus", u_plus)


def _shock_of(equation: Equation, levels: Levels) -> tuple[Dispersion, Levels]:
    """Return the branch of waves that makes the shock, and the levels that the shock joins."""
    import sympy as sp

    u, k = sp.symbols("u k")
    with ALGEBRA:
        omega = equation.frequency(u, k)
    if omega.has(sp.I):
        raise ValueError(
            "Small waves of this equation grow or decay, since omega is complex. Fitting needs "
            "stable, undamped waves; on a lattice, a centred stencil."
        )
    if equation.order == 1:
        return Dispersion(omega, u, k), levels
    middle, direction = middle_level(equation, *levels)
    joined = (middle, levels[1]) if direction > 0 else (levels[0], middle)
    return Dispersion(direction * omega, u, k), joined


def soliton_speed(model: str, amplitude: float, background: float = 0.0) -> float:
    """Return the speed of the soliton that stands out by `amplitude` from `background`.

    The soliton is the kind that leads a shock: it points away from u = 0.

    Examples
    --------
    >>> round(dm.soliton_speed("mKdV", 0.6), 10)  # −2 − a²/3
    -2.12
    """
    equation = find_model(model)
    background = abs(checks.level("background", background))
    peak = background + checks.positive("amplitude", checks.level("amplitude", amplitude))

    def excess(decay: float) -> float:
        return equation.soliton_peak(background, decay) - peak

    # Creep up on the root: a model's solitons may cease to exist at a finite decay rate.
    low, high = 0.0, 0.25
    while excess(high) < 0:
        low, high = high, 1.02 * high
    return equation.soliton_speed(background, brentq(excess, low, high, xtol=1e-15))
