"""A lattice's continuum models: Taylor's series, and its regularization."""

from collections import defaultdict
from typing import Any, NamedTuple

import sympy as sp

from .algebra import addends, antiderivative, plain_logarithms, total, vanishes
from .centred import Centred

_NO_FLUX_FORM = (
    "There is no regularized model. It needs the form m(u_n)' or m(u_n)'' = a sum of one function "
    "f of each site on its own, with constant weights, and this lattice {}. Try 'nonregularized'."
)


class _Row(NamedTuple):
    """An equation as inertia + scale × Σ (a Taylor series of f), over its functions f."""

    field: int
    inertia: Any
    scale: Any
    series: dict[Any, list[Any]]  # the coefficients of f, of its first derivative, …


def _separated(lattice: Centred, residual: Any, field: int) -> _Row | None:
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
            at_centre = f.xreplace({lattice.symbol(term): lattice.value(term.field)})
            scales[at_centre, term.shift].append(scale)
    if not scales:
        return None
    coefficients = {key: sp.Add(*parts) for key, parts in scales.items()}
    scale = _bare(next(iter(coefficients.values())), own)[1]
    moments: dict[Any, Any] = defaultdict(lambda: sp.zeros(1, lattice.order + 3))
    for (f, shift), coefficient in coefficients.items():
        weight, shape = _bare(coefficient, own)
        if shape != scale:
            return None
        taylor = [shift**p / sp.factorial(p) for p in range(lattice.order + 3)]
        moments[f] += weight * sp.Matrix([taylor])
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


def _mass(lattice: Centred, row: _Row) -> tuple[Any, Any, int] | None:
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
    return size, plain_logarithms(m), lattice.order


def _rows(lattice: Centred, *, on_force: bool) -> list[_Row | None]:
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
        if any(ours[::2] + theirs[::2]) or not ours[1] * theirs[1] or f.has(v):
            continue
        if b.scale == 1 and (b.inertia / lattice.value(b.field, 0, 1)).is_number:
            length = ours[3] / ours[1] + theirs[3] / theirs[1]
            first, second = (0, length) if on_force else (length, 0)
            rows[place] = a._replace(series={v: [0, ours[1], 0, ours[1] * first]})
            rows[1 - place] = b._replace(series={f: [0, theirs[1], 0, theirs[1] * second]})
            break
    return rows


def nonregularized(lattice: Centred) -> list[Any]:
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


def regularized(lattice: Centred) -> list[Any]:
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
