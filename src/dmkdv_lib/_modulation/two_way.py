"""The Riemann problem of an equation of second order in time, for a step at rest.

Long waves obey m(u)_tt = f(u)_xx, with the speeds ±c, c² = f′/m′. Of the two invariants
v ± ∫c m′ du, each is constant across one of the step's two waves, be it a fan or a dispersive
shock. So the level between them is where ∫c m′ du is halfway from one side to the other.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from .._common.checks import Array
from .._equations.form import Form
from .._equations.precise import ALGEBRA, precise

Formulas = Callable[[float], list[complex]]


def _long_waves(form: Form) -> tuple[Formulas, Formulas]:
    """Return c² and m″/m′ as functions of the level; and what a conservation law asks of them."""
    level, (residual,) = sp.Dummy(real=True), form.residuals

    def share(symbol: Any, in_space: int, in_time: int) -> Any:
        """The coefficient of a derivative of u in the Taylor series of a term."""
        _, shift, a, b = form.term_of[symbol]
        extra = in_space - a
        return shift**extra / sp.factorial(extra) if b == in_time and extra >= 0 else 0

    def along(expression: Any, *orders: int) -> Any:
        shares = {symbol: share(symbol, *orders) for symbol in form.symbols}
        return sum(part * expression.diff(symbol) for symbol, part in shares.items() if part != 0)

    def coefficient(*factors: tuple[int, int]) -> Any:
        """The coefficient of a product of derivatives of u, for a u that varies slowly."""
        expression = residual
        for orders in factors:
            expression = sp.sympify(along(expression, *orders))
        return form.on_levels(expression, [level]) / (1 + (factors[1:] == factors[:1]))

    x, t, inertia = (1, 0), (0, 1), coefficient((0, 2))
    square, bend = -coefficient((2, 0)) / inertia, coefficient(t, t) / inertia
    balance = [coefficient(x, x) / inertia, square.diff(level), bend * square]
    law = precise([level], [coefficient(x, t) / inertia, *balance])
    return precise([level], [square, bend]), law


def _require_conservation(law: Formulas, levels: Array, squares: Array) -> None:
    size = 1 / (np.ptp(levels) or 1)
    for level, square in zip(levels, squares, strict=True):
        with suppress(ZeroDivisionError):
            mixed, *balance = law(level)
            unbalanced = abs(sum(balance)) > 1e-10 * (sum(map(abs, balance)) + square * size)
            if unbalanced or abs(mixed) > 1e-10 * square**0.5 * size:
                raise ValueError(
                    "Long waves of this equation obey no conservation law m(u)_tt = f(u)_xx, so a "
                    "step does not split into two simple waves, and cannot be fitted."
                )


def middle_level(form: Form, u_minus: float, u_plus: float) -> tuple[float, int]:
    """Return the level between the two waves, and the shock's direction: 1 is to the right."""
    with ALGEBRA:
        long_waves, law = _long_waves(form)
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
    _require_conservation(law, levels[5::10], squares.real[5::10])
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
