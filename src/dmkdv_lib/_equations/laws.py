"""Find local conservation laws, by the method of multipliers.

A law is an identity Σ multiplier × residual = ∂density/∂t + ∂flux/∂x, which holds for any fields.
Integration or summation by parts brings each product to a normal form, in which no flux is left.
What remains is linear algebra, in exact fractions.
"""

import contextlib
import functools
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import sympy as sp

from . import corners
from .form import Form, Term
from .jets import ONE, Exhausted, Jets, Monomial, Sum, agree, combined, ratio

_BUDGET = 60_000  # products
_MOST_WEIGHTS = 3  # integrating factors to try on one equation
_JUMPS = (
    *(corners.Choice, corners.Sign, corners.Gate),
    *(sp.Piecewise, sp.floor, sp.ceiling, sp.Mod, sp.Derivative),
)


class Found(NamedTuple):
    """Densities and fluxes, as functions of a symbol for each term."""

    laws: list[tuple[Any, Any]]
    term_of: dict[Any, Term]
    step: Any  # between the two fluxes of a site


@functools.lru_cache(maxsize=64)
def local_laws(form: Form) -> Found:
    """Search once in each process."""
    step = sp.S.One if form.spacing.is_Integer else form.spacing
    search = _Search(form)
    # The last two come of a constant that is not real, and of corners that are nested.
    with contextlib.suppress(Exhausted, RecursionError, TypeError, ValueError):
        apart = [(term.shift - form.terms[0].shift) / step for term in form.terms]
        if form.is_commensurate and all(count.is_Integer for count in apart):
            search.run(step)
    term_of = {s: term._replace(shift=term.shift * step) for s, term in search.jets.term_of.items()}
    return Found(search.laws, term_of, step)


def _in_space(term: Term, by: int = 1) -> Term:
    return term._replace(in_space=term.in_space + by)


def _in_time(term: Term, by: int = 1) -> Term:
    return term._replace(in_time=term.in_time + by)


def _rank(term: Term) -> tuple[int, ...]:
    return term.in_space, term.in_time, term.field, term.shift


class _Span:
    """Gaussian elimination, one vector at a time."""

    def __init__(self, jets: Jets) -> None:
        self._jets = jets
        self._rows: dict[Any, tuple[int, Sum, Sum]] = {}  # by pivot

    def relation(self, label: Any, vector: Sum) -> Sum | None:
        """Return the weights by which it and earlier vectors add up to zero, or else keep it."""
        weights = {label: 1}
        while pivots := [key for key in vector if key in self._rows]:
            pivot = min(pivots, key=lambda key: self._rows[key][0])
            _, row, origin = self._rows[pivot]
            self._jets.spend((len(vector) + len(row) + len(origin)) // 4)
            scale = ratio(-vector[pivot], row[pivot])
            vector = combined([(1, vector), (scale, row)])
            weights = combined([(1, weights), (scale, origin)])
        if not vector:
            return weights
        self._rows[max(vector)] = len(self._rows), vector, weights
        return None


class _Search:
    def __init__(self, form: Form) -> None:
        self.jets, self._form, self._orders = Jets(_BUDGET), form, form.orders
        self._is_lattice = form.is_lattice
        self.laws: list[tuple[Any, Any]] = []
        self._products, self._densities = _Span(self.jets), _Span(self.jets)
        self._tried: dict[Any, Sum] = {}  # each product, and each density's rate of change
        self._pieces: list[Monomial] = []  # of the laws so far
        self._useful: set[Any] = set()  # their multipliers
        self._split = functools.cache(self._by_parts)

    def run(self, step: Any) -> None:
        """Try 1 and the fields as multipliers, and then the pieces of the laws that they give."""
        jets, fields = self.jets, range(len(self._orders))
        typed = [self._centred(residual, step) for residual in self._form.residuals]
        self._residuals = list(map(jets.read, typed))
        weights = list(map(self._weights, typed, self._residuals))
        values = [Term(field, 0, 0, 0) for field in fields]
        self._try_all([ONE], weights)
        for residual in typed:  # deeper corners make every further trial slow
            corners.require_shallow(residual, 1)
        # An integrating factor is worth more trials only if it has given a law by itself.
        weights = [
            [ONE, *(one for one in own[1:] if (row, *one) in self._useful)]
            for row, own in enumerate(weights)
        ]
        rates = [_in_time(term) for term in values if self._orders[term.field] == 2]
        self._try_all(list(map(jets.variable, values + rates)), weights)
        # A Hamiltonian's gradient is a flux, or else is the right-hand side itself.
        pieces = dict.fromkeys(self._pieces)
        for residual in self._residuals if len(values) > 1 else []:
            pieces |= {m: None for m in residual if not any(t.in_time for t in jets.terms(m))}
        sums = [one for monomial in pieces for one in self._placed(monomial)]
        if len(values) > 1 and not self._is_lattice:
            sums += [jets.partial(one, term) for one in sums for term in values]
        self._try_all(sums, weights)
        if not self._is_lattice:
            self._try_all([jets.variable(_in_space(term)) for term in values], weights)
        if len(values) == 1:
            self._try_all([jets.power(jets.variable(values[0]), p) for p in (-1, -2, -3)], [[ONE]])

    def _centred(self, residual: Any, step: Any) -> Any:
        """Count sites in steps, from the highest time derivative."""
        terms = {s: term for s, term in self._form.term_of.items() if residual.has(s)}
        centre = max(terms.values(), key=lambda term: (term.in_time, -abs(term.shift))).shift
        return residual.xreplace(
            {
                s: self.jets.symbol(term._replace(shift=int((term.shift - centre) / step)))
                for s, term in terms.items()
            }
        )

    def _weights(self, typed: Any, residual: Sum) -> list[Sum]:
        """Return 1, and the inverses of those coefficients that depend on the fields' values."""
        jets = self.jets

        def is_value(monomial: Monomial) -> bool:
            return all(term[1:] == (0, 0, 0) for term in jets.terms(monomial))

        groups: dict[Monomial, Sum] = defaultdict(dict)
        for monomial, weight in residual.items():
            own = tuple(factor for factor in monomial if is_value((factor,)))
            groups[tuple(factor for factor in monomial if factor not in own)][own] = weight
        factors = [one for part in sp.Add.make_args(typed) if part.is_Mul for one in part.args]
        written = [jets.read(one) for one in factors if one.is_Add]
        inverses: list[Sum] = []
        for one in [*written, *(group for rest, group in groups.items() if rest)]:
            plain = all(is_value(m) and all(p > 0 for _, p in m) for m in one)
            if one and plain and not jets.write(one).has(corners.Corner, *_JUMPS):
                (monomial,) = jets.power(one, -1)
                inverses += [{monomial: 1}] * ({monomial: 1} not in [ONE, *inverses])
        return [ONE, *inverses[:_MOST_WEIGHTS]]

    def _placed(self, monomial: Monomial) -> Iterator[Sum]:
        """Yield it with each of its sites in turn at the centre."""
        yield {monomial: 1}
        for shift in sorted({term.shift for term in self.jets.terms(monomial)}):
            yield self.jets.shifted(monomial, -shift)

    def _try_all(self, multipliers: list[Sum], weights: list[list[Sum]]) -> None:
        for multiplier in multipliers:
            for row, own in enumerate(weights):
                for weight in own:
                    for monomial in self.jets.product(multiplier, weight):
                        if (row, monomial) not in self._tried:
                            self._try(row, monomial)

    def _try(self, row: int, multiplier: Monomial) -> None:
        jets = self.jets
        product = self._tried[row, multiplier] = jets.product({multiplier: 1}, self._residuals[row])
        _, rest = self._divided(product)
        for density in (one for monomial in rest for one in self._sources(monomial)):
            if (label := (None, density)) not in self._tried:
                rate = self._tried[label] = jets.derivative({density: -1}, _in_time)
                self._products.relation(label, self._divided(rate)[1])
        if weights := self._products.relation((row, multiplier), rest):
            self._accept(weights)

    def _sources(self, monomial: Monomial) -> Iterator[Monomial]:
        """Yield the functions of the state whose rate of change could hold this monomial."""
        jets = self.jets
        for term in sorted(jets.terms(monomial)):
            if term.in_time and (factor := self._cofactor(monomial, term)) is not None:
                for one in jets.integral(factor, _in_time(term, -1)) or {}:
                    if all(t.in_time < (self._orders[t.field] or 1) for t in jets.terms(one)):
                        yield one

    def _cofactor(self, monomial: Monomial, term: Term) -> Monomial | None:
        """Return what multiplies a term, if the monomial is linear in it."""
        (((factor,), _),) = self.jets.variable(term).items()
        rest = tuple(other for other in monomial if other != factor)
        return None if term in self.jets.terms(rest) else rest

    def _divided(self, total: Sum) -> tuple[Sum, Sum]:
        """Return a flux, and the normal form of what its difference or derivative leaves."""
        parts = [(weight, self._split(monomial)) for monomial, weight in total.items()]
        return combined((w, p[0]) for w, p in parts), combined((w, p[1]) for w, p in parts)

    def _by_parts(self, monomial: Monomial) -> tuple[Sum, Sum]:
        jets, terms, flux = self.jets, self.jets.terms(monomial), None
        if self._is_lattice:
            if first := min((term.shift for term in terms), default=0):
                flux = jets.shifted(monomial, -1) if first > 0 else {monomial: -1}
        elif terms and (top := max(terms, key=_rank)).in_space:
            below, factor = _in_space(top, -1), self._cofactor(monomial, top)
            if factor is not None and all(_rank(t) <= _rank(below) for t in terms - {top}):
                flux = jets.integral(factor, below)
        if not flux:
            return {}, {monomial: 1}
        more, rest = self._divided(combined([(1, {monomial: 1}), (-1, self._outflow(flux))]))
        return combined([(1, flux), (1, more)]), rest

    def _outflow(self, flux: Sum) -> Sum:
        if not self._is_lattice:
            return self.jets.derivative(flux, _in_space)
        return combined([(-1, flux), *((w, self.jets.shifted(m, 1)) for m, w in flux.items())])

    def _on_solutions(self, flux: Sum) -> Sum:
        """Replace the time derivatives that an equation gives explicitly."""
        jets = self.jets
        for residual in self._residuals:
            timed = [(m, t) for m in residual for t in jets.terms(m) if t.in_time]
            if len(timed) != 1 or self._cofactor(*timed[0]) != ():
                continue
            (rate, given), changes = timed[0], [(1, flux)]
            for monomial, weight in flux.items():
                for term in jets.terms(monomial):
                    alike = term._replace(shift=0, in_space=0) == given
                    if alike and (factor := self._cofactor(monomial, term)) is not None:
                        zero = combined(
                            (w, jets.shifted(m, term.shift)) for m, w in residual.items()
                        )
                        for _ in range(term.in_space):
                            zero = jets.derivative(zero, _in_space)
                        changes.append(
                            (ratio(-weight, residual[rate]), jets.product({factor: 1}, zero))
                        )
            flux = combined(changes)
        return flux

    def _accept(self, weights: Sum) -> None:
        """Scale a law by the simplest multiplier of its last equation, verify it, and keep it."""
        jets = self.jets
        used = [label for label in self._tried if label in weights and label[0] is not None]
        simplest = min(
            used, key=lambda one: (-one[0], sorted(map(_rank, jets.terms(one[1])))[-1:] > [(0, 1)])
        )
        unit = weights[simplest]
        weights = combined([(ratio(1, unit), weights)])
        density = {monomial: weight for (row, monomial), weight in weights.items() if row is None}
        source = combined((weights[label], self._tried[label]) for label in used)
        balance = combined([(1, source), (-1, jets.derivative(density, _in_time))])
        flux, _ = self._divided(balance)
        if self._outflow(flux) != balance:
            return
        law = jets.write(density), jets.write(self._on_solutions(flux))
        # Derivatives were taken as if nothing jumped.
        if law[0].has(*_JUMPS) or (law[1].has(*_JUMPS) and not self._is_lattice):
            return
        first, *others = sp.Add.make_args(law[0])
        if law[0].has(corners.Corner) and agree(-sp.Add(*others), first):  # a zero in disguise
            return
        if not self._densities.relation(len(self._tried), self._divided(density)[1]):
            sign = -1 if all(weight < 0 for weight in density.values()) else 1
            self.laws.append((sign * law[0], sign * law[1]))
            self._pieces += [*density, *flux]
            self._useful.update(used)
