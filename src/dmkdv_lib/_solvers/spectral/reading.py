"""Turn any PDE into an `Evolution`, and compile its pointwise function."""

import functools
from collections import defaultdict
from typing import Any

import numpy as np
import sympy as sp

from ..._common.checks import Array
from ..._equations.algebra import is_linear, total
from ..._equations.closed_forms import PLAIN, Variable
from ..._equations.corners import Choice, Gate, as_piecewise, settled
from ..._equations.form import Form
from ..._equations.precise import ALGEBRA, vectorized
from ..codegen import compile_function, source_of
from .evolution import Evolution, Inertia
from .flux_form import Parts, derivative, flux_forms, jet, natural_variable, place, pure_flux


class _Builder:
    """Collects the terms of M, Λ and S, each under its power, row and column."""

    def __init__(self, depth: int) -> None:
        self.depth = depth
        self.mass, self.linear, self.flux = (defaultdict[Any, float](float) for _ in range(3))
        self.outputs: dict[Any, int] = {}
        self.inertia: list[Inertia] = []

    def output(self, expression: Any) -> int:
        return self.outputs.setdefault(expression, len(self.outputs))

    def _transforms(self, parts: Parts) -> int:
        outputs = {*self.outputs, *(_split(part)[2] for part in parts)} - {0}
        return len(outputs) + len(sp.Tuple(*outputs).free_symbols)

    def add_force(self, row: int, force: Any) -> None:
        """Take the way of writing `force` that needs the fewest transforms."""
        self.add_parts(row, min(reversed(list(flux_forms(force))), key=self._transforms))

    def add_parts(self, row: int, parts: Parts) -> None:
        for power, part in enumerate(parts):
            linear, weight, rest = _split(part)
            for (column, order), number in linear.items():
                self.linear[power + order, row, column] += number
            if rest != 0:
                self.flux[power, row, self.output(rest)] += weight

    def built(self, variable: Variable = PLAIN) -> Evolution:
        outputs = list(self.outputs)
        inputs = sorted(sp.Tuple(*outputs).free_symbols, key=place)
        # A shared part would be computed outside its piece too, which gives no error here.
        shared, results = sp.cse(outputs, sp.numbered_symbols("shared"))
        lines = [f"{symbol} = inputs[{index}, i]" for index, symbol in enumerate(inputs)]
        lines += [f"{symbol} = {source_of(part)}" for symbol, part in shared]
        lines += [f"outputs[{index}, i] = {source_of(one)}" for index, one in enumerate(results)]
        source = "def pointwise(inputs, outputs):\n    for i in range(outputs.shape[1]):\n"
        source += "".join(f"        {line}\n" for line in lines or ["pass"])
        jacobian = [as_piecewise(one.diff(symbol)) for one in outputs for symbol in inputs]
        numeric = vectorized([*inputs, sp.Dummy()], jacobian)

        def slopes(values: Array) -> Array:
            found = numeric(*values, np.zeros(values.shape[1]))
            return found.real.reshape(len(outputs), len(inputs), values.shape[1])

        return Evolution(
            self._array(self.mass, self.depth),
            self._array(self.linear, self.depth),
            self._array(self.flux, len(outputs)),
            tuple(map(place, inputs)),
            compile_function(source, "pointwise", outputs),
            slopes,
            tuple(self.inertia),
            variable,
        )

    def _array(self, terms: dict[Any, float], columns: int) -> Array:
        array = np.zeros((max([1, *(power for power, _, _ in terms)]) + 1, self.depth, columns))
        for index, number in terms.items():
            array[index] = number
        return array


def _split(part: Any) -> tuple[dict[tuple[int, int], float], float, Any]:
    """Return the linear terms, and the rest as a number times a standard form."""
    linear: dict[tuple[int, int], float] = defaultdict(float)
    others = []
    for term in sp.Add.make_args(total([part])):
        number, rest = term.as_independent(*term.free_symbols, as_Add=False)
        if rest.is_Symbol:
            linear[place(rest)] += float(number)
        elif term != 0:
            others.append((rest, number))
    if not others:
        return linear, 0.0, sp.S.Zero
    weight = min(others, key=lambda pair: sp.default_sort_key(pair[0]))[1]
    return linear, float(weight), sp.Add(*(number / weight * rest for rest, number in others))


def _with_plain_corners(residual: Any) -> Any:
    """Undo what sympy's `diff` makes of a force such as Max(u, 0)**1.5, so that it integrates."""
    residual = residual.replace(Gate, lambda switch, a, _: a * Choice(-switch, 0, 1))
    for delta in residual.atoms(sp.DiracDelta):
        mark, u = sp.Dummy(), delta.args[0]
        weight = residual.xreplace({delta: mark}).diff(mark)
        if delta.args == (u,) and u.is_Symbol and settled(weight.xreplace({u: sp.S.Zero})) == 0:
            residual = residual.xreplace({delta: sp.S.Zero})
    return residual


def _residuals(form: Form, driven: list[int], depth: int) -> list[Any]:
    """Write the equations in jets. The highest time derivative of field j is the row depth + j."""
    orders, jets = form.orders, {}
    for symbol, (field, shift, in_space, in_time) in form.term_of.items():
        if shift != 0:
            raise ValueError(
                "The equation has both derivatives and shifts in position. To be simulated it must "
                "be either a PDE or a lattice."
            )
        row = depth + field if in_time == orders[field] else driven[field] if in_time else field
        jets[symbol] = jet(row, in_space)
    residuals = [_with_plain_corners(residual.xreplace(jets)) for residual in form.residuals]
    rates = {symbol for symbol in jets.values() if place(symbol)[0] >= depth}
    if 0 in orders or not all(one.has(*rates) and is_linear(one, rates) for one in residuals):
        raise ValueError(
            "To be simulated, each equation and each field of a PDE needs a time derivative, and "
            "the highest must appear linearly. Differentiate a constraint in time."
        )
    return residuals


def _inertia(residual: Any, depth: int) -> tuple[dict[tuple[int, int], Any], Any]:
    """Return the coefficient of each rate, by field and order, and the force that they equal."""
    rates = [symbol for symbol in residual.free_symbols if place(symbol)[0] >= depth]
    weights = {(place(s)[0] - depth, place(s)[1]): total([residual.diff(s)]) for s in rates}
    force = -residual.xreplace(dict.fromkeys(rates, sp.S.Zero))
    return {key: weights[key] for key in sorted(weights) if weights[key] != 0}, force


def _is_constant(residuals: list[Any], depth: int) -> bool:
    return all(w.is_number for one in residuals for w in _inertia(one, depth)[0].values())


def _solve_one(residuals: list[Any], depth: int) -> tuple[int, Any] | None:
    """Take out an equation that gives one rate outright, and put that rate into the others."""
    for index, residual in enumerate(residuals):
        weights, force = _inertia(residual, depth)
        if len(weights) == 1 and next(iter(weights))[1] == 0:
            ((field, _), weight), _ = *weights.items(), residuals.pop(index)
            symbols = sp.Tuple(*residuals).free_symbols
            orders = [order for row, order in map(place, symbols) if row == depth + field]
            known = {jet(depth + field, a): derivative(force / weight, a) for a in orders}
            residuals[:] = [one.xreplace(known) for one in residuals]
            return field, force / weight
    return None


def _in_natural_variable(residual: Any) -> Evolution | None:
    if _is_constant([residual], 1) and pure_flux(_inertia(residual, 1)[1]):
        return None
    if (found := natural_variable(residual, rate=1)) is None:
        return None
    m, inverse, mass, parts = found
    builder, u = _Builder(1), jet(0, 0)
    builder.mass.update({(power, 0, 0): float(number) for power, number in enumerate(mass)})
    builder.add_parts(0, [part.xreplace({u: inverse}) for part in parts])
    from_u, to_u = (vectorized([u], [one]) for one in (m, inverse))
    return builder.built(Variable(lambda u: from_u(u)[0].real, lambda w: to_u(w)[0].real))


@functools.lru_cache(maxsize=64)
def evolution_of(form: Form, *, may_change_variable: bool) -> Evolution:
    """Read and compile a PDE, once in each process."""
    with ALGEBRA:
        driven, depth = list(form.driven), sum(form.orders)
        residuals = _residuals(form, driven, depth)
        if may_change_variable and depth == 1:
            return _in_natural_variable(*residuals) or evolution_of(form, may_change_variable=False)

        builder, fields = _Builder(depth), list(range(len(driven)))
        for field, row in enumerate(driven):
            if row != field:
                builder.mass[0, field, field] = builder.linear[0, field, row] = 1
        while not _is_constant(residuals, depth) and (solved := _solve_one(residuals, depth)):
            fields.remove(solved[0])
            builder.mass[0, driven[solved[0]], driven[solved[0]]] = 1
            builder.add_force(driven[solved[0]], solved[1])
        is_constant = _is_constant(residuals, depth)
        for row, residual in zip((driven[field] for field in fields), residuals, strict=True):
            weights, force = _inertia(residual, depth)
            for (field, order), weight in weights.items():
                if is_constant:
                    builder.mass[order, row, driven[field]] = float(weight)
                else:
                    builder.inertia += [Inertia(row, driven[field], order, builder.output(weight))]
            if is_constant:
                builder.add_force(row, force)
            else:
                builder.flux[0, row, builder.output(total([force]))] = 1
        return builder.built()
