"""A lattice about one point of the continuum, and its Taylor series there."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from . import corners
from .algebra import count_addends, total
from .form import Form, Term

_LARGEST = 2000  # addends of a residual
_NO_SERIES = (
    "The lattice is not smooth where neighbours are equal, so it has no Taylor series. If its "
    "field is a displacement, write it for the strain u(n + 1) - u(n) instead."
)


class Centred:
    """A lattice with each equation centred on its time derivative, and each field on its sites."""

    def __init__(self, form: Form, fields: Sequence[Any], x: Any, t: Any) -> None:
        if not form.is_lattice or not any(term.shift for term in form.terms):
            raise ValueError("Only a lattice has continuum models, and this couples no sites.")
        if form.orders not in [(1,), (2,), (1, 1)]:
            raise ValueError(
                "Continuum models are derived for a one-way or two-way lattice: one field of first "
                "or second order in time, or two fields of first order."
            )
        if max(map(count_addends, form.residuals)) > _LARGEST:
            raise ValueError(f"The lattice multiplies out to more than {_LARGEST} terms.")
        self.order, self.x, self.t = form.orders[0], x, t
        self.values = [field(x, t) for field in fields]
        self.term_of: dict[Any, Term] = {}
        rows = [
            {symbol: term for symbol, term in form.term_of.items() if residual.has(symbol)}
            for residual in form.residuals
        ]
        if not all(any(term.in_time for term in row.values()) for row in rows):
            raise ValueError("For a continuum model, each equation needs a time derivative.")
        self.evolved = [max(row.values(), key=lambda term: term.in_time).field for row in rows]
        # A chain's velocities sit between its strains.
        offsets, other = [0] * len(rows), 1 - self.evolved[0]
        if across := [term for term in rows[0].values() if term.field == other]:
            offsets[other] = self._centre(rows[0], 1 - other) - _middle(across)
        self.residuals = []
        for residual, row, field in zip(form.residuals, rows, self.evolved, strict=True):
            centre = self._centre(row, field) + offsets[field]
            moved = {
                symbol: self.symbol(term._replace(shift=term.shift + offsets[term.field] - centre))
                for symbol, term in row.items()
            }
            self.residuals.append(residual.xreplace(moved))

    @staticmethod
    def _centre(row: dict[Any, Term], field: int) -> Any:
        own = [term for term in row.values() if term.field == field]
        return _middle([term for term in own if term.in_time == max(t.in_time for t in own)])

    def symbol(self, term: Term) -> Any:
        """Return the symbol of a term."""
        symbol = sp.Symbol("term {} {} {} {}".format(*term), real=True)
        self.term_of[symbol] = term
        return symbol

    def value(self, field: int, in_space: int = 0, in_time: int = 0) -> Any:
        """Return the symbol of a field, or of a derivative, at the centre."""
        return self.symbol(Term(field, sp.S.Zero, in_space, in_time))

    def written(self, expression: Any, in_space: int = 0, in_time: int = 0) -> Any:
        """Put the fields in, and differentiate the whole without working that out."""
        values = {
            s: self._derivative(self.values[t.field], *t[2:]) for s, t in self.term_of.items()
        }
        return self._derivative(corners.restored(expression).xreplace(values), in_space, in_time)

    def _derivative(self, expression: Any, in_space: int, in_time: int) -> Any:
        variables = [self.x] * in_space + [self.t] * in_time
        return sp.Derivative(expression, *variables) if variables else expression

    def series(self, residual: Any) -> list[Any]:
        """Return the parts that hold 0, 1, 2, … derivatives, up to the first of dispersion."""
        small, last = sp.Dummy(real=True), self.order + 2
        expansions = {
            symbol: sum(
                small ** (p + in_time) * shift**p / sp.factorial(p) * self.value(field, p, in_time)
                for p in range(last + 1 - in_time)
            )
            for symbol in residual.free_symbols
            for field, shift, _, in_time in [self.term_of[symbol]]
        }
        corners.require_shallow(residual, 2)
        parts, rest = [], residual.xreplace(expansions)
        for count in range(last + 1):
            if corners.undecided(rest, lambda s: total([s.xreplace({small: sp.S.Zero})]) == 0)[1]:
                raise ValueError(_NO_SERIES)
            parts.append(total([rest.xreplace({small: sp.S.Zero}) / sp.factorial(count)]))
            rest = rest.diff(small) if count < last else rest
        if sp.Tuple(*parts).has(sp.nan, sp.zoo, sp.oo, sp.Derivative):
            raise ValueError(_NO_SERIES)
        return parts


def _middle(terms: Sequence[Term]) -> Any:
    return (min(term.shift for term in terms) + max(term.shift for term in terms)) / 2
