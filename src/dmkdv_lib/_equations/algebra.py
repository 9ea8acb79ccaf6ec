"""Algebra that is safe with decimals.

Sympy meets two dangers in constants as people type them. 1/1.5 − 2/1.5 + 1/1.5 need not cancel
once it is rounded. And to factor, sympy writes exp(1.2345u) as the 2469th power of exp(u/2000).
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import islice, product
from math import prod
from typing import Any

import sympy as sp

from . import corners

_SNAP = 4.5e-16  # two roundings
CANCELLED = 1e-13  # a sum this much smaller than its parts is their rounding error
_HIGHEST_DEGREE = 12
_MOST_STEPS = 60  # of one integration, not counting powers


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


def with_decimals(expression: Any) -> Any:
    """Write as floats the fractions that nobody would type, such as 2469/2000."""
    long = [x for x in expression.atoms(sp.Rational) if x.q > 1 and len(f"{abs(x.p)}{x.q}") > 5]
    typed = [x for x in long if 10**20 % x.q == 0 or len(f"{abs(x.p)}{x.q}") > 12]
    return expression.xreplace({x: sp.Float(x.p / x.q) for x in typed})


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


def is_linear(part: Any, tops: set[Any]) -> bool:
    """Tell by the structure whether `part` is linear in `tops`, as sign(x) has no slope."""
    holding = [arg for arg in part.args if arg.has(*tops)]
    if part.is_Piecewise:
        return all(not test.has(*tops) and is_linear(value, tops) for value, test in part.args)
    if part.is_Add or (part.is_Mul and len(holding) == 1):
        return all(is_linear(arg, tops) for arg in holding)
    return not holding


def with_values(expression: Any, values: dict[Any, Any]) -> Any:
    """Substitute. Long exponents become floats, as sympy would work 24**(p/q) out exactly."""
    if any(value.is_Rational for value in values.values()):
        long = [p for p in expression.atoms(sp.Pow) if p.exp.is_Rational and p.exp.q > 10**4]
        expression = expression.xreplace({power.exp: sp.Float(power.exp) for power in long})
    return expression.xreplace(values)


def count_addends(expression: Any) -> int:
    """Return how many `addends` there would be, without making them."""
    combine = sum if expression.is_Add else prod if expression.is_Mul else None
    return int(combine(map(count_addends, expression.args))) if combine else 1


def antiderivative(expression: Any, variable: Any) -> Any:
    """Return an antiderivative, continuous wherever the expression is finite, or else None.

    Other symbols are constants. A few rules are tried for a bounded number of steps, since sympy's
    integrator may never return. A corner gives sympy's Max and Min, and 1/u gives log|u|.
    """
    x = variable if variable.is_real else sp.Dummy(real=True)
    integrand = corners.inert(exact(sp.sympify(expression)).xreplace({variable: x}))
    result = _integral(integrand, x, iter(range(_MOST_STEPS)), 6)
    return result if result is None else result.xreplace({x: variable})


def plain_logarithms(expression: Any) -> Any:
    """Write log|u| as log u, which has the same derivative."""
    return expression.replace(sp.log, lambda inside: sp.log(inside.replace(sp.Abs, sp.Id)))


def _integral(f: Any, x: Any, steps: Iterator[int], depth: int) -> Any:
    if not f.has(x):
        return f * x
    constant, f = f.as_independent(x, as_Add=False)
    if f == x or (f.is_Pow and f.base == x and f.exp.is_number):
        power = f.as_base_exp()[1] + 1
        return constant * (sp.log(abs(x)) if power == 0 else x**power / power)
    if depth == 0 or next(steps, None) is None or count_addends(f) > 10 * _MOST_STEPS:
        return None

    def integral(g: Any, y: Any = x) -> Any:
        found = _integral(g, y, steps, depth - 1)
        return sp.nan if found is None else found

    has_corner = any(part.has(x) for part in f.atoms(corners.Corner, sp.Piecewise))
    attempts = (_across_a_corner if has_corner else _attempts)(f, x, integral)
    return next((constant * one for one in attempts if not one.has(sp.nan, sp.zoo)), None)


_PRIMITIVES: dict[Any, Callable[[Any], Any]] = {
    sp.exp: sp.exp,
    sp.sin: lambda x: -sp.cos(x),
    sp.cos: sp.sin,
    sp.tan: lambda x: -sp.log(abs(sp.cos(x))),
    sp.sinh: sp.cosh,
    sp.cosh: sp.sinh,
    sp.tanh: lambda x: sp.log(sp.cosh(x)),
}


def _attempts(f: Any, x: Any, integral: Callable[..., Any]) -> Iterator[Any]:
    """Yield what each rule that applies makes of `f`; one that fails gives NaN."""
    if f.func in _PRIMITIVES and f.args[0] == x:
        yield _PRIMITIVES[f.func](x)
    if f.is_Pow and f.base.is_positive and f.base.is_number and f.exp == x:
        yield f / sp.log(f.base)
    if f.is_Pow and f.base == sp.tanh(x) and f.exp.is_Integer and 1 < f.exp <= _HIGHEST_DEGREE:
        yield integral(f / f.base**2) - f / f.base / (f.exp - 1)
    yield from (
        primitive(x)
        for primitive, slope in [(sp.tanh, sp.cosh(x) ** -2), (sp.tanh, sp.sech(x) ** 2)]
        + [(sp.tan, sp.cos(x) ** -2), (sp.tan, 1 + sp.tan(x) ** 2)]
        + [(sp.asinh, 1 / sp.sqrt(1 + x**2)), (sp.asin, 1 / sp.sqrt(1 - x**2))]
        if f == slope
    )
    if f.is_Add:
        yield _termwise(f.args, integral)
        return
    degree = sum(abs(p.exp) for p in f.atoms(sp.Pow) if p.exp.is_Integer and p.has(x))
    if degree <= _HIGHEST_DEGREE and f.is_rational_function(x) and not f.is_polynomial(x):
        yield from _of_a_fraction(f, x, integral)
    y = sp.Dummy(real=True)
    inner = (g for g in sp.postorder_traversal(f) if g != f and g != x and g.has(x))
    for g in islice(dict.fromkeys(inner), 12):
        slope = g.diff(x)
        if slope.is_number and slope != 0:
            outer = f.xreplace({g: y}).xreplace({x: (y - g.subs(x, 0)) / slope})
            yield integral(outer, y).xreplace({y: g}) / slope
        elif slope.has(x) and not (outer := (f / slope).xreplace({g: y})).has(x):
            yield integral(outer, y).xreplace({y: g})
    if f.is_Mul and len(parts := addends(f)) > 1:
        yield _termwise(parts, integral)
        return
    for factor in sp.Mul.make_args(f):
        base, power = factor.as_base_exp()
        if base.is_Add and power.is_Integer and 1 < power <= _HIGHEST_DEGREE / len(base.args):
            yield integral(sp.expand_multinomial(factor, deep=False) * (f / factor))
    # By parts: differentiate the factor that this makes simpler.
    for factor in sorted(sp.Mul.make_args(f), key=lambda part: not part.is_Function):
        inverse = factor.func in (sp.log, sp.atan) and factor.args[0].is_rational_function(x)
        if inverse or (factor != f and factor.is_polynomial(x)):
            rest = integral(f / factor)
            yield rest if rest.has(sp.nan) else factor * rest - integral(factor.diff(x) * rest)
            break


def _termwise(parts: Iterable[Any], integral: Callable[..., Any]) -> Any:
    result = sp.S.Zero
    for part in parts:
        if (result := result + integral(part)) is sp.nan:
            break
    return result


def _of_a_fraction(f: Any, x: Any, integral: Callable[..., Any]) -> Iterator[Any]:
    """Integrate over a quadratic that has no root, or else split into partial fractions."""
    above, below = f.as_numer_denom()
    if not all(c.is_Rational for c in sp.Poly(below, x).coeffs()):
        return
    if sp.degree(below, x) == 2 and above.is_polynomial(x):
        a, b, c = sp.Poly(below, x).all_coeffs()
        if (root := sp.sqrt(4 * a * c - b**2)).is_positive:
            whole, rest = shielded(lambda e: sp.Tuple(*sp.div(e, below, x)), above, x)
            slope = rest.diff(x) / (2 * a)
            turning = 2 * (rest.subs(x, 0) - slope * b) / root * sp.atan((2 * a * x + b) / root)
            yield integral(whole) + slope * sp.log(sp.sign(a) * below) + turning
    if f.free_symbols == {x} and (parts := shielded(lambda e: sp.apart(e, x), f, x)).is_Add:
        yield _termwise(parts.args, integral)


def _across_a_corner(f: Any, x: Any, integral: Callable[..., Any]) -> Iterator[Any]:
    """Integrate the formulas on both sides of one corner, and hold each constant on the other."""
    if f.is_Add:
        yield _termwise(f.args, integral)
        return
    y = sp.Dummy(real=True)
    for g in (g for g in sp.preorder_traversal(f) if g.is_Add and g.has(x)):
        if g.is_polynomial(x) and g.diff(x).is_number and not f.xreplace({g: y}).has(x):
            yield integral(f.xreplace({g: y}), y).xreplace({y: g}) / g.diff(x)
    if sides := corners.sides(f, x):
        place, left, right = sides
        on_left, on_right = integral(left), integral(right)
        joint = on_left.xreplace({x: place})
        if joint.is_finite is not False and on_right.xreplace({x: place}).is_finite is not False:
            lower, upper = {x: sp.Min(x, place)}, {x: sp.Max(x, place)}
            yield on_left.xreplace(lower) - joint + on_right.xreplace(upper)
