"""The Riemann problem of an equation of second order in time, for a step at rest.

Long waves obey m(u)_tt = f(u)_xx, with the speeds ±c, c² = f′/m′. Of the two invariants
v ± ∫c m′ du, each is constant across one of the step's two waves, be it a fan or a dispersive
shock. So the level between them is where ∫c m′ du is halfway from one side to the other.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from .._common.checks import Array
from .._equations.equation import Equation
from .._equations.precise import ALGEBRA, precise


def _long_waves(equation: Equation) -> Callable[[float], list[complex]]:
    """Return c² and m″/m′ as functions of the level."""
    import sympy as sp

    level, size = sp.Dummy(real=True), sp.Dummy(real=True)
    slopes = {(a, b): sp.Dummy(real=True) for a in range(3) for b in range(3 - a) if a + b}
    # Let u vary on the scale 1/size, and keep the terms of second order.
    slow = equation._uniform(level)
    for symbol, (shift, a, b) in equation._terms.items():
        for extra in range(3):
            slope = slopes.get((a + extra, b), 0)
            slow[symbol] += size ** (a + b + extra) * shift**extra / sp.factorial(extra) * slope
    limit = equation._residual.xreplace(slow).diff(size, 2).subs(size, 0)
    inertia = limit.diff(slopes[0, 2])
    squared_speed = -limit.diff(slopes[2, 0]) / inertia
    bend = limit.diff(slopes[0, 1], 2) / 2 / inertia
    expected = slopes[0, 2] + bend * slopes[0, 1] ** 2 - squared_speed * slopes[2, 0]
    expected -= (squared_speed.diff(level) + bend * squared_speed) * slopes[1, 0] ** 2
    if sp.simplify(limit / inertia - expected) != 0:
        raise ValueError(
            "Long waves of this equation obey no conservation law m(u)_tt = f(u)_xx, so a step "
            "does not split into two simple waves, and cannot be fitted."
        )
    return precise([level], [squared_speed, bend])


def middle_level(equation: Equation, u_minus: float, u_plus: float) -> tuple[float, int]:
    """Return the level between the two waves, and the shock's direction: 1 is to the right."""
    with ALGEBRA:
        long_waves = _long_waves(equation)
    levels = np.linspace(u_minus, u_plus, 201)
    try:
        squares = np.array([long_waves(level)[0] for level in levels])
    except ZeroDivisionError:
        squares = np.array([np.nan])
    if not (np.isfinite(squares) & (squares.imag == 0) & (squares.real >= 0)).all():
        raise ValueError(
            "The speed of long waves is not real and finite at every level from u_minus to "
            "u_plus: some level is unstable, or outside the range of the equation."
        )
    rises = np.diff(squares.real)
    if not rises.any():
        raise ValueError(
            "Long waves have the same speed at u_minus and u_plus, so there is no shock. If u is "
            "a displacement, write the equation for the strain u(n + 1) - u(n) instead."
        )
    if rises.min() < 0 < rises.max():
        raise ValueError(
            "Convexity fails: the long-wave speed turns between u_minus and u_plus, so the wave "
            "is a compound one. Choose levels on one side of the turn."
        )

    def slope(share: float, state: Array) -> list[float]:  # of log m′, and of ∫c m′
        square, bend = np.real(long_waves(u_minus + share * (u_plus - u_minus)))
        return [bend * (u_plus - u_minus), np.sqrt(abs(square) / fastest) * np.exp(state[0])]

    fastest = squares.real.max()
    path: Any = solve_ivp(
        slope, (0, 1), [0, 0], "DOP853", rtol=1e-13, atol=1e-14, dense_output=True
    )
    share = brentq(lambda share: path.sol(share)[1] - path.y[1, -1] / 2, 0, 1, xtol=1e-15)
    return u_minus + share * (u_plus - u_minus), 1 if rises.sum() < 0 else -1
