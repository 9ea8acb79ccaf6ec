"""A lattice's continuum models: Taylor's series, its regularization, and KdV."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy as sp

from . import corners
from .algebra import addends, antiderivative, count_addends, total, vanishes
from .form import Form, Term

_LARGEST = 2000  # addends of a residual
_NO_FLUX_FORM = (
    "There is no regularized model. It needs the form m(u_n)' or m(u_n)'' = a sum of one function "
    "f of each site on its own, with constant weights, and this lattice {}. Try 'nonregularized'."
)


class Continuum:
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


_NO_SERIES = (
    "The lattice is not smooth where neighbours are equal, so it has no Taylor series. If its "
    "field is a displacement, write it for the strain u(n + 1) - u(n) instead."
)


def _middle(terms: Sequence[Term]) -> Any:
    return (min(term.shift for term in terms) + max(term.shift for term in terms)) / 2


class _Row(NamedTuple):
    """An equation as inertia + scale × Σ (a Taylor series of f), over its functions f."""

    field: int
    inertia: Any
    scale: Any
    series: dict[Any, list[Any]]  # the coefficients of f, of its first derivative, …


def _separated(lattice: Continuum, residual: Any, field: int) -> _Row | None:
    """Write an equation in that way, if no function in it mixes two neighbours."""
    term_of, own = lattice.term_of, lattice.value(field)
    inertia, local = [], []
    scales: dict[Any, list[Any]] = defaultdict(list)
    for part in sp.Add.make_args(total([residual])):
        others = part.free_symbols - {own}
        if others and all(term_of[s].in_time and term_of[s][:2] == (field, 0) for s in others):
            inertia.append(part)
        elif not others:
            local.append(part)
        else:
            scale, f = part.as_independent(*others, as_Add=False)
            if len(f.free_symbols) > 1 or (term := term_of[others.pop()]).in_time:
                return None
            scales[f.xreplace({lattice.symbol(term): lattice.value(term.field)}), term.shift] += [
                scale
            ]
    if not scales:
        return None
    coefficients = {key: sp.Add(*parts) for key, parts in scales.items()}
    scale = _bare(next(iter(coefficients.values())), own)[1]
    moments: dict[Any, Any] = defaultdict(lambda: sp.zeros(1, lattice.order + 3))
    for (f, shift), coefficient in coefficients.items():
        weight, shape = _bare(coefficient, own)
        if shape != scale:
            return None
        moments[f] += sp.Matrix(
            [[weight * shift**p / sp.factorial(p) for p in range(moments[f].cols)]]
        )
    # Functions that share a stencil are one function.
    shared = defaultdict(list)
    for f, row in moments.items():
        local.append(row[0] * scale * f)
        weights = [0, *(total([one]) for one in row[1:])]
        if first := next(filter(None, weights), 0):
            shared[tuple(sp.S(weight) / first for weight in weights)].append(first * f)
    series = {}
    for stencil, parts in shared.items():
        whole = sp.Add(*parts)
        size, f = _bare(whole, *whole.free_symbols)
        if _count_factors(whole) <= _count_factors(f):  # then it is most likely as it was typed
            size, f = sp.sign(size), sp.Add(*(sp.sign(size) * part for part in parts))
        series[f] = [size * weight for weight in stencil]
    if not vanishes(rest := total(local)):
        series[rest / scale] = [1, *(series.get(rest / scale) or [0])[1:]]
    return _Row(field, sp.Add(*inertia), scale, series)


def _count_factors(expression: Any) -> int:
    return sum(
        abs(part.as_independent(*part.free_symbols)[0]) not in (0, 1)
        for part in addends(expression)
    )


def _bare(expression: Any, *variables: Any) -> tuple[Any, Any]:
    """Split off the constant factor of a sum's simplest part."""
    parts = [part.as_independent(*variables, as_Add=False) for part in addends(expression)]
    size = min(parts, key=lambda part: sp.default_sort_key(part[1]))[0]
    return size, sp.Add(*(constant / size * rest for constant, rest in parts))


def _mass(lattice: Continuum, row: _Row) -> tuple[Any, Any, int] | None:
    """Write the inertia, over the scale, as a constant times a time derivative of something."""
    u, rate, top = (lattice.value(row.field, 0, count) for count in (0, 1, lattice.order))
    slope = row.inertia.diff(top)
    if slope.free_symbols - {u}:
        return None
    slope = slope / row.scale
    expected = slope * top + (lattice.order - 1) * slope.diff(u) * rate**2
    if not vanishes(total([row.inertia, -row.scale * expected])):
        return None
    size, slope = slope.as_independent(u, as_Add=False)
    if (m := antiderivative(slope, u)) is None:
        return size, slope * rate, lattice.order - 1
    return size, m.replace(sp.log, lambda a: sp.log(a.replace(sp.Abs, sp.Id))), lattice.order


def _rows(lattice: Continuum, *, on_force: bool) -> list[_Row | None]:
    """Separate each equation, and gather a chain's dispersion in one of its two.

    That redefines the velocity by a multiple of v_xx, and gives the strain the very model that
    the chain has as one equation of second order. Each kind keeps a local energy in one way only.
    """
    rows = [
        _separated(lattice, *pair) for pair in zip(lattice.residuals, lattice.evolved, strict=True)
    ]
    for place, (a, b) in enumerate([rows, rows[::-1]] if len(rows) == 2 else []):
        if not (a and b and list(a.series) == [lattice.value(b.field)] and len(b.series) == 1):
            continue
        ((v, ours),), ((f, theirs),) = a.series.items(), b.series.items()
        odd = (
            not any(ours[::2] + theirs[::2])
            and ours[1] * theirs[1]
            and f.has(lattice.value(a.field))
        )
        if odd and b.scale == 1 and (b.inertia / lattice.value(b.field, 0, 1)).is_number:
            length = ours[3] / ours[1] + theirs[3] / theirs[1]
            rows[place] = a._replace(
                series={v: [0, ours[1], 0, ours[1] * length * int(not on_force)]}
            )
            rows[1 - place] = b._replace(
                series={f: [0, theirs[1], 0, theirs[1] * length * int(on_force)]}
            )
            break
    return rows


def nonregularized(lattice: Continuum) -> list[Any]:
    """Return Taylor's series of each equation, up to the first term of dispersion."""
    expressions = []
    for residual, row in zip(lattice.residuals, _rows(lattice, on_force=False), strict=True):
        if row is None:
            expressions.append(lattice.written(sp.Add(*lattice.series(residual))))
            continue
        inertia = lattice.written(row.inertia)
        if row.scale == 1 and (mass := _mass(lattice, row)):
            inertia = mass[0] * lattice.written(mass[1], 0, mass[2])
        parts = [
            w * lattice.written(f, p) for f, ws in row.series.items() for p, w in enumerate(ws)
        ]
        sign = -1 if all(part.could_extract_minus_sign() for part in parts if part) else 1
        forces = sp.Add(*(sign * part for part in parts))
        expressions.append(inertia + sp.Mul(sign, lattice.written(row.scale), forces))
    return expressions


def regularized(lattice: Continuum) -> list[Any]:
    """Return the equations in which the dispersion acts on the time derivative."""
    expressions, order = [], lattice.order
    for row in _rows(lattice, on_force=True):
        if row is None:
            raise ValueError(_NO_FLUX_FORM.format("mixes its sites"))
        if not (mass := _mass(lattice, row)):
            raise ValueError(_NO_FLUX_FORM.format("has other terms with a time derivative"))
        if len(row.series) != 1:
            raise ValueError(_NO_FLUX_FORM.format("has several such sums, or an on-site force"))
        ((f, weights),), (size, m, in_time) = row.series.items(), mass
        if any(weights[:order]) or weights[order + 1] or not weights[order]:
            raise ValueError(_NO_FLUX_FORM.format("has a lopsided stencil, or no long waves"))
        if (length := weights[order + 2] / weights[order]) < 0:
            raise ValueError(
                "There is no regularized model: short waves of this stencil are the faster, so "
                f"its omega would be divided by 1 - {float(-length):.3g} k^2, which vanishes. "
                "Try 'nonregularized'."
            )
        inertia = lattice.written(m, 0, in_time) - length * lattice.written(m, 2, in_time)
        expressions.append(
            sp.Add(*addends(size * inertia)) + weights[order] * lattice.written(f, order)
        )
    return expressions
