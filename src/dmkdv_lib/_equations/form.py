"""The one form of every equation: fields, residuals, and the terms that these are made of."""

from collections.abc import Sequence
from itertools import accumulate
from operator import mul
from typing import Any, NamedTuple

import sympy as sp

from . import corners
from .algebra import addends, total

_DEEPEST = 8  # each corner within another can double the size of a derivative
_WIDEST = 100  # in spacings; a wider stencil has shifts with no simple ratio


class Term(NamedTuple):
    """One way in which a field appears: how far shifted, and how often differentiated."""

    field: int
    shift: Any
    in_space: int
    in_time: int

    def symbol(self, k: Any, omega: Any) -> Any:
        """Return the factor by which the term multiplies exp(i(kx − ωt)).

        The shift's cosine is written with a squared sine, so that its 1 can cancel on its own.
        """
        angle = self.shift * k
        shifted = 1 - 2 * sp.sin(angle / 2) ** 2 + sp.I * sp.sin(angle)
        return shifted * (sp.I * k) ** self.in_space * (-sp.I * omega) ** self.in_time

    def series(self, count: int) -> list[complex]:
        """Return the first Taylor coefficients in k of that factor, at ω = 1."""
        steps = [1j * float(self.shift) / power for power in range(1, count - self.in_space)]
        first = 1j**self.in_space * (-1j) ** self.in_time
        return [0j] * self.in_space + list(accumulate(steps, mul, initial=first))


class Form(NamedTuple):
    """Equations as ordinary functions, the `residuals`, of one real symbol for each term."""

    names: tuple[str, ...]  # of the fields
    residuals: tuple[Any, ...]
    symbols: tuple[Any, ...]
    terms: tuple[Term, ...]

    @property
    def term_of(self) -> dict[Any, Term]:
        """The term that each symbol stands for."""
        return dict(zip(self.symbols, self.terms, strict=True))

    @property
    def orders(self) -> tuple[int, ...]:
        """Each field's highest order in time."""
        return tuple(
            max((term.in_time for term in self.terms if term.field == field), default=0)
            for field in range(len(self.names))
        )

    @property
    def driven(self) -> tuple[int, ...]:
        """For each field, the row of a state whose rate is its highest time derivative."""
        orders = self.orders
        return tuple(
            len(orders) + orders[:field].count(2) if order == 2 else field
            for field, order in enumerate(orders)
        )

    @property
    def is_lattice(self) -> bool:
        """Whether no term is a derivative in position."""
        return not any(term.in_space for term in self.terms)

    @property
    def spacing(self) -> Any:
        """The distance between the sites that are coupled."""
        shifts = [term.shift for term in self.terms]
        return sp.gcd([shift - min(shifts) for shift in shifts]) or sp.S.One

    @property
    def is_commensurate(self) -> bool:
        """Whether the shifts are small multiples of the spacing."""
        return bool(max(abs(term.shift) for term in self.terms) <= _WIDEST * self.spacing)

    def uniform(self, levels: Sequence[Any]) -> dict[Any, Any]:
        """Return the value of each term where every field is constant."""
        return {
            symbol: sp.S.Zero if term.in_space or term.in_time else levels[term.field]
            for symbol, term in self.term_of.items()
        }

    def on_levels(self, expression: Any, levels: Sequence[Any]) -> Any:
        """Evaluate a function of the terms where every field is constant."""
        corners.require_shallow(expression, _DEEPEST)
        values = self.uniform(levels)

        def substituted(whole: Any) -> Any:
            if whole.has(sp.Derivative):  # of an undefined function
                return whole.subs(values, simultaneous=True).doit()
            return total(part.xreplace(values) for part in addends(whole))

        expression, sides = corners.undecided(expression, lambda switch: substituted(switch) == 0)
        result = substituted(expression)
        if result.has(*sides):
            raise ValueError(
                "The equation has a corner or a jump just where the fields are constant, as with "
                "dry friction or a flux limiter. So even small waves are nonlinear, and it has no "
                "dispersion relation."
            )
        return corners.as_piecewise(result)
