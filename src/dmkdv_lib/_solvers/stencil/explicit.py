"""Solve a lattice's equations for the highest time derivatives."""

from typing import Any

import sympy as sp

from ..._equations.algebra import is_linear
from ..._equations.form import Form

_IMPLICIT = (
    "The lattice is implicit. To be simulated, each field needs a time derivative, and the highest "
    "must appear linearly, and at one site only: not inside sign, Abs, Max or a condition."
)


def top_derivatives(form: Form, site: Any) -> list[Any]:
    """Return that of each field, in terms of ``site(field, order in time, shift)``."""
    orders, term_of = form.orders, form.term_of
    tops = {symbol for symbol, term in term_of.items() if term.in_time == orders[term.field]}
    inertia, forces = sp.zeros(len(orders)), sp.zeros(len(orders), 1)
    for row, residual in enumerate(form.residuals):
        own = tops & residual.free_symbols
        centres = {term_of[symbol].shift for symbol in own}
        if len(centres) != 1 or 0 in orders or not is_linear(residual, tops):
            raise ValueError(_IMPLICIT)
        centre, sites = centres.pop(), {}
        for symbol in residual.free_symbols - own:
            field, shift, _, in_time = term_of[symbol]
            if not (shift - centre).is_Integer:
                raise ValueError(
                    "To be simulated, a lattice must couple sites a whole number apart. On a "
                    "staggered one, number each field's own sites by whole numbers."
                )
            sites[symbol] = site(field, in_time, shift - centre)
        forces[row] = -residual.xreplace(dict.fromkeys(own, sp.S.Zero)).xreplace(sites)
        for symbol in own:
            inertia[row, term_of[symbol].field] = residual.diff(symbol).xreplace(sites)
    if all(sum(entry != 0 for entry in inertia.row(row)) == 1 for row in range(len(orders))):
        solved = {field: forces[row] / mass for (row, field), mass in inertia.todok().items()}
        if len(solved) < len(orders):
            raise ValueError(_IMPLICIT)
        return [solved[field] for field in range(len(orders))]
    # Cramer's rule needs no pivot, which could vanish on the way. Its symbols keep it small.
    entries = {place: sp.Dummy() for place in inertia.todok()}
    pattern = sp.Matrix(*inertia.shape, lambda *place: entries.get(place, 0))
    values = {symbol: inertia[place] for place, symbol in entries.items()}
    if (determinant := pattern.det().xreplace(values)) == 0:
        raise ValueError(_IMPLICIT)
    return list(pattern.adjugate().xreplace(values) * forces / determinant)
