"""What is derived from an equation, written with its own functions and symbols."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from . import continuum, corners
from .algebra import with_decimals
from .centred import Centred
from .form import Form
from .kdv import kdv
from .laws import local_laws
from .typeset import Law, Laws


def model(
    kind: str, form: Form, fields: Sequence[Any], variables: tuple[Any, Any], state: Sequence[Any]
) -> tuple[str, list[Any]]:
    """Return what a continuum model is called, and its expressions."""
    position, time = variables
    x = position if "x" in map(str, [*variables, *fields]) else sp.Symbol("x")
    lattice = Centred(form, fields, x, time)
    if kind == "kdv":
        expression, power = kdv(lattice, state)
        return {1: "KdV", 2: "mKdV"}.get(power, "generalized KdV"), [expression]
    if kind == "regularized":
        return kind, list(map(with_decimals, continuum.regularized(lattice)))
    return "non-regularized", list(map(with_decimals, continuum.nonregularized(lattice)))


def laws(form: Form, fields: Sequence[Any], variables: tuple[Any, Any]) -> Laws:
    """Return the conservation laws."""
    (x, t), found = variables, local_laws(form)

    def written(expression: Any) -> Any:
        values = {
            symbol: fields[field](x + shift, t).diff((x, in_space), (t, in_time))
            for symbol in expression.free_symbols
            for field, shift, in_space, in_time in [found.term_of[symbol]]
        }
        merged = sp.powsimp(corners.restored(expression), combine="exp")
        return with_decimals(merged).xreplace(values)

    return Laws([Law(*map(written, law)) for law in found.laws], form.is_lattice)
