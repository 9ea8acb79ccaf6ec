"""Algebra that is safe with decimals.

Sympy meets two dangers in constants as people type them. 1/1.5 − 2/1.5 + 1/1.5 need not cancel
once it is rounded. And to factor, sympy writes exp(1.2345u) as the 2469th power of exp(u/2000).
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import product
from typing import Any

import sympy as sp

_SNAP = 4.5e-16  # two roundings
CANCELLED = 1e-13  # a sum this much smaller than its parts is their rounding error
_HIGHEST_DEGREE = 12


def names(items: Iterable[Any]) -> str:
    """List sympy objects for a message, in ASCII."""
    return ", ".join(sorted(ascii(str(item))[1:-1] for item in items))


def _meant(number: Any) -> Any:
    """Return the short fraction or decimal that a float stands for, or else all of its digits."""
    value = float(number)
    if number != sp.Float(value):  # it has more digits than a double
        return sp.Rational(str(number))
    for guess in Fraction(value).limit_denominator(10**4), Fraction(f"{value:.10g}"):
        if abs(guess - value) <= _SNAP * abs(value):
            return sp.Rational(guess)
    return sp.Rational(repr(value))


def exact(expression: Any) -> Any:
    """Replace floats by fractions, so that 4/3 is four thirds again."""
    return expression.xreplace({x: _meant(x) for x in expression.atoms(sp.Float)})


def addends(expression: Any) -> list[Any]:
    """Multiply out sums, but not powers of them, and add nothing up."""
    if expression.is_Add:
        return [one for part in expression.args for one in addends(part)]
    if expression.is_Mul:
        return [sp.Mul(*factors) for factors in product(*map(addends, expression.args))]
    return [expression]


def total(parts: Iterable[Any]) -> Any:
    """Add up, and drop like terms that cancel to rounding error."""
    like = defaultdict(list)
    for part in parts:
        for number, rest in (one.as_coeff_Mul() for one in addends(part)):
            like[rest].append(number)
    return sp.Add(
        *(
            sum(numbers) * rest
            for rest, numbers in like.items()
            if rest is sp.nan
            or sp.nan in numbers
            or abs(sum(numbers)) > CANCELLED * sum(map(abs, numbers))
        )
    )


def _is_of_high_degree(part: Any) -> bool:
    inside = part.exp if part.is_Pow else part
    return any(max(abs(x.p), x.q) > _HIGHEST_DEGREE for x in inside.atoms(sp.Rational))


def shielded(operation: Callable[[Any], Any], expression: Any, *variables: Any) -> Any:
    """Apply `operation` with symbols in place of what it would take for a huge polynomial.

    Nothing is hidden that depends on the `variables`.
    """
    hidden = {
        part: sp.Dummy(positive=part.is_positive, real=part.is_real)
        for part in sorted(expression.atoms(sp.Pow, sp.Function), key=sp.default_sort_key)
        if isinstance(part, sp.Expr) and not part.is_Piecewise and not part.has(*variables)
        if _is_of_high_degree(part)
    }
    result = operation(expression.xreplace(hidden))
    return result.xreplace({symbol: part for part, symbol in hidden.items()})


def vanishes(expression: Any) -> bool:
    """Tell whether an expression is zero for all values of its symbols."""
    return bool(expression == 0 or shielded(sp.simplify, expression) == 0)


def with_values(expression: Any, values: dict[Any, Any]) -> Any:
    """Substitute. Long exponents become floats, as sympy would work 24**(p/q) out exactly."""
    if any(value.is_Rational for value in values.values()):
        long = [p for p in expression.atoms(sp.Pow) if p.exp.is_Rational and p.exp.q > 10**4]
        expression = expression.xreplace({power.exp: sp.Float(power.exp) for power in long})
    return expression.xreplace(values)
