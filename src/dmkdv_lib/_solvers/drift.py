"""How far a run of any equation strays from the conservation laws that can be found for it."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from scipy.fft import next_fast_len

from .._common import fourier
from .._common.checks import Array
from .._equations import corners
from .._equations.form import Form, Term
from .._equations.laws import local_laws
from .._equations.precise import ALGEBRA
from .._initial.state import State
from .window import excerpt


class _Laws(NamedTuple):
    """Functions of the values of the `terms`, each of which returns one entry for each law."""

    terms: list[Term]
    densities: Callable[..., Any]
    fluxes: Callable[..., Any]  # where the fields are constant; per unit of length on a lattice
    poles: Callable[..., Any]  # what must keep its sign, if the density is to be integrable


@functools.lru_cache(maxsize=64)
def _laws(form: Form) -> _Laws | None:
    found = local_laws(form)
    values: dict[int, Any] = {}  # one symbol stands for a field's level, at whichever site
    level = {
        symbol: sp.S.Zero if in_space or in_time else values.setdefault(field, symbol)
        for symbol, (field, _, in_space, in_time) in found.term_of.items()
    }
    densities, fluxes, poles = [], [], []
    for density, flux in found.laws:
        if all(found.term_of[symbol].shift.is_Integer for symbol in density.free_symbols):
            densities.append(density)
            flux = flux.xreplace(level) * (found.step if form.is_lattice else 1)
            fluxes.append(sp.nan if flux.has(sp.zoo) else flux)
            divisors = [power.base for power in density.atoms(sp.Pow) if power.exp.is_negative]
            divisors += [log.args[0] for log in density.atoms(sp.log)]
            poles.append(sp.Tuple(*([] if form.is_lattice else divisors)))
    symbols = sorted(sp.Tuple(*densities, *fluxes).free_symbols, key=str)

    def compiled(expressions: list[Any]) -> Any:
        whole = corners.restored(sp.Tuple(*expressions))
        return sp.lambdify(symbols, whole.replace(sp.log, lambda a: sp.log(abs(a))), ["scipy"])

    terms = [t._replace(shift=float(t.shift)) for t in map(found.term_of.__getitem__, symbols)]
    return _Laws(terms, *map(compiled, [densities, fluxes, poles])) if densities else None


def drift(
    form: Form, data: State, rows: list[tuple[int, Array]], times: Array, spacing: float
) -> float:
    """Return the largest change of a conserved total that the fluxes at the ends do not explain.

    A law that is not finite on the run is left out, and NaN says that none is left.
    """
    try:
        with ALGEBRA:
            laws = _laws(form)
        with np.errstate(all="ignore"):
            changes = _changes(laws, data, rows, times, spacing) if laws else np.empty(0)
    except Exception:  # as for a function that SciPy lacks; a diagnostic must not cost the run
        return math.nan
    return float(max(changes[np.isfinite(changes)], default=math.nan))


def _changes(
    laws: _Laws, data: State, rows: list[tuple[int, Array]], times: Array, spacing: float
) -> Array:
    def on_levels(function: Callable[..., Any]) -> Any:
        if data.period:
            return 0.0, 0.0
        ends = (data.levels[t.field] * (not (t.in_space or t.in_time)) for t in laws.terms)
        return np.transpose([value * np.ones(2) for value in function(*ends)])

    (left, right), (entering, leaving) = on_levels(laws.densities), on_levels(laws.fluxes)
    totals = []
    for first, values in rows:
        first, terms = _terms(laws.terms, data, first, values, spacing)
        densities = laws.densities(*terms)
        # The rows differ in extent, so count only what each holds beyond a sharp step at 0.
        sums = [
            np.sum(density - base) if all(np.ptp(np.sign(p)) == 0 for p in poles) else math.nan
            for density, base, poles in zip(
                densities, left + np.zeros(len(densities)), laws.poles(*terms), strict=True
            )
        ]
        totals.append(spacing * (np.array(sums) + (first + terms[0].size) * (left - right)))
    change = np.array(totals[1:]) - totals[0] - np.outer(times, entering - leaving)
    return np.asarray(abs(change).max(axis=0, initial=0))


def _terms(
    terms: list[Term], data: State, first: int, values: Array, spacing: float
) -> tuple[int, list[Array]]:
    """Return the index of the first point, and each term from there on."""
    if not data.period:
        margin = max(abs(round(term.shift / spacing)) for term in terms)
        count = next_fast_len(values.shape[1] + 4 * margin, real=True)
        start = first - 2 * margin
        first, values = start, excerpt(first, values, start, count, data.levels)
    found = []
    for field, shift, in_space, in_time in terms:
        row = len(data.fields) + data.moving.index(data.fields[field]) if in_time else field
        one, by = values[row], round(shift / spacing)
        jump = 0 if data.period else data.levels[row, 1] - data.levels[row, 0]
        for order in range(in_space):
            one = fourier.derivative(one, jump * (order == 0), spacing)
        if by:
            one = one.take(np.arange(one.size) + by, mode="wrap" if data.period else "clip")
        found.append(one)
    return first, found
