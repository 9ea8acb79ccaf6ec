"""KdV's equation for the long, low waves of a lattice that run to the right on a level."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from . import corners
from .algebra import CANCELLED, exact, total, vanishes, with_values
from .centred import Centred

_HIGHEST_POWER = 4  # of the nonlinear term


def kdv(lattice: Centred, state: Sequence[Any]) -> tuple[Any, int]:
    """Return the equation of the first field, and the power of u − ū in its speed."""
    order, fields = lattice.order, range(len(state))
    levels = {lattice.value(field): exact(state[field]) for field in fields}
    series = [lattice.series(_near(lattice, one, levels)) for one in lattice.residuals]
    if not all(vanishes(parts[0]) for parts in series):
        raise ValueError(
            "There is no KdV model: not every constant solves this lattice, as with an on-site "
            "force, so it has no long waves."
        )
    if not all(vanishes(part) for parts in series for part in parts[order + 1 :: -2]):
        raise ValueError(
            "There is no KdV model: the lattice is not reversible, so its long waves are damped or "
            "grow before they disperse; 'nonregularized' shows the term. If the field is a "
            "displacement, write the lattice for the strain u(n + 1) - u(n) instead."
        )

    c, z = sp.symbols("c z", cls=sp.Dummy)  # ω/k, and −k²

    def symbol(parts: list[Any], field: int) -> Any:
        return sum(
            z**extra * (-c) ** b * parts[count].diff(lattice.value(field, count - b, b))
            for extra, count in enumerate([order, order + 2])
            for b in range(order + 1)
        )

    matrix = sp.Matrix([[symbol(parts, field) for field in fields] for parts in series])
    whole = matrix[0] if len(state) == 1 else matrix[0] * matrix[3] - matrix[1] * matrix[2]
    p, q, r = (total([whole.diff(c, n).xreplace({c: sp.S.Zero, z: sp.S.Zero})]) for n in range(3))
    speed = -p / q if r == 0 else -q / r + sp.sqrt(total([q**2 / r**2, -2 * p / r]))
    u, long = lattice.value(0), {c: speed, z: sp.S.Zero}
    if order == 2:
        _require_conservation(lattice, series[0][2], speed)

    def number(expression: Any) -> Any:
        value = with_values(expression, levels)
        if not value.evalf().is_real:
            raise ValueError(
                "There is no KdV model on this level: long waves are unstable there, or their "
                "speed is not a smooth function of the level, as in a chain with no load. Choose "
                "another with level=..."
            )
        return value

    slopes = [number(speed)]
    beta = number((-whole.diff(z) / whole.diff(c)).xreplace(long))
    if abs(beta.evalf(30)) <= 1e-25 * abs(slopes[0].evalf()) * max(_reach(lattice)) ** 2:
        raise ValueError(
            "There is no KdV model on this level: omega has no term in k^3 there, as in a chain "
            "with no load. Choose another with level=..."
        )
    # In a simple wave the second field follows the first.
    direction = {u: sp.S.One}
    if len(state) == 2:
        row = max(range(2), key=lambda i: abs(number(matrix[i, 1].xreplace(long)).evalf()))
        direction[lattice.value(1)] = (-matrix[row, 0] / matrix[row, 1]).xreplace(long)

    def along(f: Any) -> Any:
        return sum(f.diff(value) * slope for value, slope in direction.items())

    slope = along(speed)
    for power in range(1, _HIGHEST_POWER + 1):
        value, slope = number(slope), along(slope)
        # A level that was rounded misses a zero of the slope by this much.
        missed = levels[u] and CANCELLED * abs(levels[u] * number(slope)).evalf()
        if abs(value.evalf(30, chop=1e-100)) > missed:
            rounded = any(level.has(sp.Float) for level in state)
            v, a, b = (_tidy(x, rounded) for x in (slopes[0], value / sp.factorial(power), beta))
            rise = lattice.values[0] - state[0] if state[0] else lattice.values[0]
            advection = sp.Add(
                v, sp.Mul(a, rise**power, evaluate=power > 1 or a == 1 or not state[0])
            )
            u_t, u_x, u_xxx = (lattice.written(u, *n) for n in [(0, 1), (1, 0), (3, 0)])
            return u_t + advection * u_x + b * u_xxx, power
    raise ValueError(
        "There is no KdV model: the speed of long waves does not vary with the level. If the field "
        "is a displacement, write the lattice for the strain u(n + 1) - u(n) instead."
    )


def _reach(lattice: Centred) -> list[Any]:
    return [abs(term.shift) for term in lattice.term_of.values()]


def _near(lattice: Centred, residual: Any, levels: dict[Any, Any]) -> Any:
    """Keep, of each corner, the formula that holds on the levels."""
    values = {
        symbol: sp.S.Zero if term.in_time else levels[lattice.value(term.field)]
        for symbol in residual.free_symbols
        for term in [lattice.term_of[symbol]]
    }

    def decided(test: Any) -> Any:
        if (gap := with_values(test.lhs - test.rhs, values)) == 0:
            raise ValueError(
                "There is no KdV model on this level, since the lattice has a corner there, as a "
                "chain with no load has. Choose another with level=..."
            )
        return test.func(gap, 0)

    return corners.as_piecewise(residual).replace(lambda part: part.is_Relational, decided)


def _require_conservation(lattice: Centred, long: Any, speed: Any) -> None:
    """Refuse squares of slopes other than those of m(u)_tt = f(u)_xx, which would add a term."""
    u, u_x, u_t, u_xt, u_tt = (
        lattice.value(0, *n) for n in [(0, 0), (1, 0), (0, 1), (1, 1), (0, 2)]
    )
    squares = long.diff(u_x, 2) + long.diff(u_t, 2) * speed**2
    balance = total([squares / 2, long.diff(u_tt) * (speed**2).diff(u)])
    if not all(map(vanishes, [balance, long.diff(u_xt), long.diff(u_x, u_t)])):
        raise ValueError(
            "There is no KdV model: long waves of this lattice obey no law m(u)_tt = f(u)_xx."
        )


def _tidy(number: Any, rounded: bool) -> Any:
    """Keep a coefficient exact if it is short, and was not made from a decimal level."""
    digits = sum(len(f"{abs(x.p)}{x.q}") for x in number.atoms(sp.Rational))
    short = digits <= 12 and sp.count_ops(number) <= 8 and (number.is_Rational or not rounded)
    return number if short else sp.Float(float(number))
