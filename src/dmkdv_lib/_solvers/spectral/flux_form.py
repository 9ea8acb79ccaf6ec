"""Move a PDE's derivatives outside its nonlinear terms, where they cost no transform."""

import functools
from collections.abc import Iterator
from typing import Any

import sympy as sp

from ..._equations.algebra import addends, antiderivative, shielded, total
from ..._equations.corners import Size, inert

Parts = list[Any]  # gₐ, for the sum of the a-th derivatives of gₐ


@functools.cache
def jet(row: int, order: int) -> Any:
    """Return the symbol for a derivative in x of one row."""
    return sp.Symbol(f"w{row}_{order}", real=True)


def place(symbol: Any) -> tuple[int, int]:
    """Undo `jet`."""
    row, order = symbol.name[1:].split("_")
    return int(row), int(order)


def derivative(expression: Any, times: int = 1, skipped: Any = None) -> Any:
    """Differentiate in x, by the chain rule."""
    for _ in range(times):
        expression = sp.Add(
            *(
                expression.diff(symbol) * jet(place(symbol)[0], place(symbol)[1] + 1)
                for symbol in expression.free_symbols - {skipped}
            )
        )
    return expression


def _peeled(expression: Any) -> tuple[Any, Any]:
    """Integrate by parts: return g and h with expression = g + ∂ₓh."""
    inside = sp.S.Zero
    places = set(map(place, expression.free_symbols))
    for order in range(max((order for _, order in places), default=0), 0, -1):
        for row in sorted({row for row, _ in places}):
            top, below, terms = jet(row, order), jet(row, order - 1), sp.Add.make_args(expression)
            chosen = [
                term
                for term in terms
                if term.has(top)
                and all(place(symbol)[1] < order for symbol in (term / top).free_symbols)
            ]
            found = antiderivative(sp.Add(*(term / top for term in chosen)), below)
            if chosen and found is not None:
                inside += inert(found)
                others = [term for term in terms if term not in chosen]
                expression = total([*others, -derivative(inert(found), skipped=below)])
    return expression, total([inside])


def flux_forms(expression: Any) -> Iterator[Parts]:
    """Yield ways to write `expression`, with more and more derivatives pulled out."""
    parts = [total([expression])]
    while parts[-1] != 0:
        yield parts
        parts = [*parts[:-1], *_peeled(parts[-1])]
    if parts == [0]:
        yield parts


def pure_flux(expression: Any) -> Parts | None:
    """Return the parts of `expression` if none of them needs to hold a derivative."""
    *_, parts = flux_forms(expression)
    orders = [place(symbol)[1] for symbol in sp.Tuple(*parts).free_symbols]
    return None if any(orders) else parts


def cancelled(expression: Any) -> Any:
    """Cancel the function of the first field that multiplies each product of other symbols."""
    like: dict[Any, Any] = {}
    for term in addends(expression):
        rest, weight = term.as_independent(jet(0, 0), as_Add=False)
        number, rest = rest.as_coeff_Mul()
        like[rest] = like.get(rest, 0) + number * weight
    return sp.Add(*(shielded(sp.factor, weight) * rest for rest, weight in like.items()))


def _inverse(function: Any, u: Any, value: Any) -> Any:
    """Solve function(u) = value, on the positive branch, by undoing one operation at a time."""
    while function != u:
        holding = [part for part in function.args if part.has(u)]
        if len(holding) != 1:
            return None
        if function.is_Add or function.is_Mul:
            rest = function.func(*(part for part in function.args if not part.has(u)))
            value = value - rest if function.is_Add else value / rest
        elif function.is_Pow and function.exp.is_number:
            value = value ** (1 / function.exp)
        elif hasattr(function, "inverse") and len(function.args) == 1:
            value = function.inverse()(value)
        elif function.func not in (sp.Abs, Size):
            return None
        function = holding[0]
    return value


def natural_variable(residual: Any, rate: int) -> tuple[Any, Any, list[Any], Parts] | None:
    """Look for w = m(u) in which an equation for one field is P(∂ₓ) wₜ = a pure flux.

    `rate` is the row that stands for uₜ. Return m, its inverse, P's coefficients and the flux.
    """
    u = jet(0, 0)
    places = sorted(map(place, residual.free_symbols))
    rates = {jet(row, order): sp.S.Zero for row, order in places if row == rate}
    force = -residual.xreplace(rates)
    highest = max((order for row, order in places if row == 0), default=0)
    for divisor in sp.S.One, force.diff(jet(0, highest)):
        if divisor == 0 or divisor.free_symbols - {u}:
            continue
        inertia = cancelled((residual + force) / divisor)
        slope = inertia.diff(jet(rate, 0)).xreplace({jet(0, a + 1): 0 for a in range(highest)})
        if not slope.has(u) or (m := antiderivative(slope, u)) is None:
            continue
        mass = []
        for order in range(max(place(symbol)[1] for symbol in rates), -1, -1):
            mass.append(cancelled(inertia.diff(jet(rate, order)) / slope))
            if not mass[-1].is_number:
                break
            inertia = cancelled(inertia - mass[-1] * derivative(slope * jet(rate, 0), order))
        inverse = _inverse(m, u, u) if inertia == 0 else None
        if inverse is not None and (parts := pure_flux(cancelled(force / divisor))):
            return m, inverse, mass[::-1], parts
    return None
