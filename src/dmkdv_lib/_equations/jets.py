"""Exact sums of products of a field's terms, for which sympy is too slow and has no normal form.

A factor is a term, or anything else that cannot be multiplied out, and has a rational power.
Every rewriting is an identity. So a sum that comes out empty is zero, though one that is zero by
some identity that is not known here need not come out empty.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, reduce
from itertools import cycle
from typing import Any

import sympy as sp

from . import corners
from .algebra import antiderivative, plain_logarithms
from .form import Term

Monomial = tuple[tuple[int, Any], ...]  # the number of each factor, and its power
Sum = dict[Any, Any]  # the rational weight of each monomial
ONE: Sum = {(): 1}
_SYMPY_STEP = 100  # a call of sympy costs about this many products


class Exhausted(Exception):
    """The work that was allowed is used up."""


def combined(parts: Iterable[tuple[Any, Sum]]) -> Sum:
    """Add up sums, each with a weight."""
    result: Sum = {}
    for scale, part in parts:
        for key, weight in part.items():
            result[key] = result.get(key, 0) + scale * weight
    return {key: weight for key, weight in result.items() if weight}


def ratio(a: Any, b: Any = 1) -> Any:
    """Divide exactly. A whole number is returned as one, since these are far quicker."""
    quotient = Fraction(a, b)
    return quotient.numerator if quotient.denominator == 1 else quotient


@dataclass
class _Factor:
    expression: Any
    terms: frozenset[Term]  # on which it depends
    slopes: dict[Term, Sum] = field(default_factory=dict)
    body: Sum | None = None  # if it is a sum, as under a root
    lead: Monomial = ()  # the part of that sum which is always divided by it
    step: tuple[int, bool] | None = None  # a step function, and its value where this is not zero
    integrand: Monomial | None = None  # if it is known only as the antiderivative of this


class Jets:
    """The arithmetic and calculus of such sums. It raises `Exhausted` after `budget` products."""

    def __init__(self, budget: int) -> None:
        self._budget = budget
        self._factors: list[_Factor] = []
        self._numbers: dict[Any, int] = {}
        self.term_of: dict[Any, Term] = {}
        self._normal = cache(self._normalized)
        self._primitive = cache(self._integrated)

    def spend(self, work: int) -> None:
        """Count work against the budget."""
        self._budget -= work
        if self._budget < 0:
            raise Exhausted

    def symbol(self, term: Term) -> Any:
        """Return the symbol of a term."""
        symbol = sp.Symbol("term {} {} {} {}".format(*term), real=True)
        self.term_of[symbol] = term
        return symbol

    def variable(self, term: Term) -> Sum:
        """Return a term as a sum."""
        if term not in self._numbers:
            self._factor(self.symbol(term), term, slopes={term: ONE})
        return {((self._numbers[term], 1),): 1}

    def _factor(self, expression: Any, key: Any = None, **known: Any) -> int:
        key = expression if key is None else key
        if key not in self._numbers:
            self._numbers[key] = len(self._factors)
            terms = frozenset(self.term_of[symbol] for symbol in expression.free_symbols)
            self._factors.append(_Factor(expression, terms, **known))
        return self._numbers[key]

    def terms(self, monomial: Monomial) -> frozenset[Term]:
        """Return the terms on which a monomial depends."""
        return frozenset().union(*(self._factors[number].terms for number, _ in monomial))

    def read(self, part: Any) -> Sum:
        """Multiply out a function of the symbols. An irrational constant is kept to 30 digits."""
        if part.is_Symbol:
            return self.variable(self.term_of[part])
        if part.is_Add:
            return combined((1, self.read(one)) for one in part.args)
        if part.is_Mul:
            return reduce(self.product, map(self.read, part.args))
        if part.is_number:
            number = part if part.is_Rational else sp.Rational(corners.settled(part).evalf(30))
            return combined([(ratio(number.p, number.q), ONE)])
        if part.is_Pow and part.exp.is_number:
            return self.power(self.read(part.base), self.read(part.exp)[()])
        if part.func is sp.exp:
            powers = self.read(part.exp)
            constant = self.read(sp.exp(sp.Rational(powers.get((), 0))))
            parts = ((self._factor(sp.exp(self.write({m: 1}))), p) for m, p in powers.items() if m)
            return self.product(constant, {tuple(sorted(parts)): 1})
        if part.func is corners.Choice:
            above, below = map(self.read, part.args[1:])
            jump = self.product(self._step(part.switch), combined([(1, above), (-1, below)]))
            return combined([(1, below), (1, jump)])
        if part.func is corners.Gate and part.args[1].xreplace({part.switch: sp.S.Zero}) == 0:
            return self.read(part.args[1].xreplace({part.switch: corners.Larger(0, part.switch)}))
        step = None
        if part.func in (corners.Larger, corners.Smaller) and 0 in part.args:
            side = self._step(sum(part.args) * (1 if part.func is corners.Larger else -1))
            step = max(side)[0][0], len(side) == 1
        return {((self._factor(part, step=step), 1),): 1}

    def _step(self, switch: Any) -> Sum:
        if switch.could_extract_minus_sign():
            return combined([(1, ONE), (-1, self._step(-switch))])
        return {((self._factor(corners.Choice(switch, 1, 0)), 1),): 1}

    def write(self, total: Sum) -> Any:
        """Return a sum to sympy."""
        return sp.Add(
            *(
                sp.Mul(weight, *(self._factors[n].expression ** sp.Rational(p) for n, p in factors))
                for factors, weight in total.items()
            )
        )

    def product(self, a: Sum, b: Sum) -> Sum:
        """Multiply two sums."""
        self.spend(len(a) * len(b))
        return combined((v * w, self._normal(m + n)) for m, v in a.items() for n, w in b.items())

    def power(self, base: Sum, power: Any) -> Sum:
        """Raise a sum to a rational power."""
        whole = power.denominator == 1
        if len(base) == 1:
            ((monomial, weight),) = base.items()
            if whole or (weight == 1 and [p for _, p in monomial] == [1]):
                raised = self._normal(tuple((n, p * power) for n, p in monomial))
                return combined([(ratio(Fraction(weight) ** int(power)), raised)])
        if whole and power >= 0:
            return reduce(self.product, (base for _ in range(int(power))), ONE)
        lead = max(base, key=lambda m: (sum(p for _, p in m), sorted(self.terms(m)), m))
        scale = base[lead] if whole else 1
        body = combined([(ratio(1, scale), base)])
        divides = all(p > 0 for monomial in body for _, p in monomial)
        expression = self.write(body)
        number = self._factor(expression, (expression,), body=body, lead=lead * divides)
        return {((number, power),): ratio(Fraction(scale) ** int(power))}

    def _normalized(self, factors: Monomial) -> Sum:
        powers = combined((power, {number: 1}) for number, power in factors)
        for number, power in powers.items():
            factor, rest = self._factors[number], tuple(powers.items())
            if power != 1 and factor.expression.func is corners.Choice and factor.body is None:
                return self._normal((*rest, (number, 1 - power)))
            if factor.step and (step := factor.step[0]) in powers:
                return self._normal((*rest, (step, -powers[step]))) if factor.step[1] else {}
            if factor.body and power > 0 and power.denominator == 1:
                return self.product({(*rest, (number, -power)): 1}, self.power(factor.body, power))
            if factor.body and factor.lead and all(powers.get(n, 0) >= p for n, p in factor.lead):
                weight = ratio(1, factor.body[factor.lead])
                lead = {m: -w for m, w in factor.body.items() if m != factor.lead}
                quotient = (*rest, *((n, -p) for n, p in factor.lead))
                return self.product({quotient: weight}, lead | {((number, 1),): 1})
        return {tuple(sorted(powers.items())): 1}

    def partial(self, total: Sum, term: Term) -> Sum:
        """Differentiate by one term."""
        return combined(
            (weight * power, self.product({(*monomial, (n, -1)): 1}, self._slope(n, term)))
            for monomial, weight in total.items()
            for n, power in monomial
            if term in self._factors[n].terms
        )

    def _slope(self, number: int, term: Term) -> Sum:
        factor = self._factors[number]
        if term not in factor.slopes:
            self.spend(_SYMPY_STEP)
            factor.slopes[term] = (
                self.partial(factor.body, term)
                if factor.body
                else self.read(factor.expression.diff(self.symbol(term)))
            )
        return factor.slopes[term]

    def derivative(self, total: Sum, raised: Callable[[Term], Term]) -> Sum:
        """Apply the chain rule, given the derivative of each term."""
        terms = sorted({term for monomial in total for term in self.terms(monomial)})
        slopes = (self.product(self.partial(total, t), self.variable(raised(t))) for t in terms)
        return combined((1, slope) for slope in slopes)

    def shifted(self, monomial: Monomial, by: int) -> Sum:
        """Move a monomial along the lattice."""
        if by == 0:
            return {monomial: 1}
        return reduce(self.product, (self._moved(n, power, by) for n, power in monomial), ONE)

    def _moved(self, number: int, power: Any, by: int) -> Sum:
        factor = self._factors[number]
        moved = {term: term._replace(shift=term.shift + by) for term in factor.terms}
        if factor.expression.is_Symbol:
            return self.power(self.variable(*moved.values()), power)
        if factor.integrand:
            (monomial,) = self.shifted(factor.integrand, by)
            return self.power(self._primitive(monomial, *moved.values()) or {}, power)
        self.spend(_SYMPY_STEP // 10)
        values = {self.symbol(old): self.symbol(new) for old, new in moved.items()}
        return self.power(self.read(factor.expression.xreplace(values)), power)

    def integral(self, monomial: Monomial, term: Term) -> Sum | None:
        """Integrate over one term, if that can be done in closed form."""
        varying = tuple(one for one in monomial if term in self._factors[one[0]].terms)
        primitive = self._primitive(varying, term)
        constant = tuple(one for one in monomial if one not in varying)
        return primitive and self.product({constant: 1}, primitive)

    def _integrated(self, monomial: Monomial, term: Term) -> Sum | None:
        if all(self._factors[number].expression.is_Symbol for number, _ in monomial):
            raised = self.product({monomial: 1}, self.variable(term))
            if slope := self.partial(raised, term):
                return combined([(ratio(1, slope[monomial]), raised)])
        self.spend(5 * _SYMPY_STEP)
        integrand, x = self.write({monomial: 1}), self.symbol(term)
        if (found := antiderivative(integrand, x)) is None:
            self.spend(50 * _SYMPY_STEP)  # every rule was tried
            return None
        found = corners.inert(plain_logarithms(found))
        if self.partial(result := self.read(found), term) == {monomial: 1}:
            return result
        if integrand.free_symbols != {x} or not agree(found.diff(x), integrand):
            return None
        known = {"slopes": {term: {monomial: 1}}, "integrand": monomial}
        return {((self._factor(found, (monomial, term), **known), 1),): 1}


def agree(a: Any, b: Any) -> bool:
    """Compare two functions at points of both signs and many sizes, where the second is real."""
    symbols = sorted(a.free_symbols | b.free_symbols, key=str)
    sizes = [sp.Float(size, 40) for size in (1.3e-3, -0.37, 2.9, -41, 0.43, -1.7e-3, 47, -3.1)]
    for start in range(len(sizes)):
        point = dict(zip(symbols, cycle(sizes[start:] + sizes[:start])))
        p, q = (corners.settled(f.xreplace(point)) for f in (a, b))
        if q.is_real and abs(p - q) > 1e-20 * abs(q):
            return False
    return True
