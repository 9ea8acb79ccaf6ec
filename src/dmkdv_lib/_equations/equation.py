"""An equation: the reader's own, or a built-in model.

Sympy is slow to import, so the modules that need it are imported late.
"""

import re
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from .._common import checks
from .fast_paths import FastPaths, Look
from .precise import ALGEBRA

if TYPE_CHECKING:
    from .form import Form
    from .typeset import Law

_KINDS = "nonregularized", "regularized", "kdv"
_BUILT_IN: dict[str, "Equation"] = {}  # under each of its spellings


class Equation:
    """A lattice or a PDE, for one field or several. Every `model` argument takes one.

    Parameters
    ----------
    expression
        A real sympy expression that equals zero, or a ``sympy.Eq``; for a system, a list with one
        for each field. A field is an unknown function of position and time, in that order, and is
        of first or second order in time. Shifted positions make a lattice. It may all be
        nested 60 levels deep, and hold 100,000 symbols and operations.
    name
        What runs and messages call it.
    fields
        The unknown functions of a system, in the order in which their data and levels are given.
        By default, that of the equations which hold their time derivatives.

    Attributes
    ----------
    expression
        As given, with everything on one side. For a system, a tuple.
    name
        As given.
    fields
        The unknown functions, in order.
    order
        1 or 2, the highest order in time.
    is_lattice
        Whether it is free of derivatives in position.

    Examples
    --------
    >>> import sympy as sp
    >>> n, t, u, k = sp.symbols("n t u k")
    >>> U, V = sp.symbols("u v", cls=sp.Function)
    >>> forces = sp.exp(U(n + 1, t)) - 2 * sp.exp(U(n, t)) + sp.exp(U(n - 1, t))
    >>> toda = dm.Equation(U(n, t).diff(t, 2) - forces, "Toda")
    >>> toda.frequency(u, k)
    2*exp(u/2)*sin(k/2)
    >>> fit = dm.fit_dsw(toda, 1, 0)
    >>> round(fit.soliton_speed, 4), round(fit.amplitude, 4)
    (1.2081, 1.0)

    The same chain for its strains and velocities, with its two halves colliding:

    >>> squeezing = U(n, t).diff(t) - V(n, t) + V(n + 1, t)
    >>> pushing = V(n, t).diff(t) - sp.exp(U(n - 1, t)) + sp.exp(U(n, t))
    >>> chain = dm.Equation([squeezing, pushing], fields=[U, V])
    >>> run = dm.simulate(chain, (0, dm.Step(1, -1)), t=200)
    >>> list(run.fields), run.u[-1, run.n == 0].round(1)
    (['u', 'v'], array([0.8]))
    """

    _paths = FastPaths()
    _look: Look | None = None

    def __init__(self, expression: Any, name: str = "equation", fields: Any = None) -> None:
        from . import reading

        expressions = reading.checked_expressions(expression)
        if not isinstance(name, str) or built_in(name):
            raise ValueError(f"name must be text, and not a built-in model's; got {name!a}.")
        self.expression = expressions if len(expressions) > 1 else expressions[0]
        self.name, self.fields = name, reading.checked_fields(expressions, fields)
        self._orders = dict(zip(self._form.names, self._form.orders, strict=True))
        self.order, self.is_lattice = max(self._form.orders), self._form.is_lattice

    @classmethod
    def of(cls, model: "str | Equation") -> "Equation":
        """Return the built-in model of this name, one of :data:`MODELS`; or an equation itself.

        Case, hyphens and spaces do not matter. It gives the same results as its name does.

        Examples
        --------
        >>> dm.Equation.of("mKdV").frequency(0, 1)
        -5/3
        """
        if isinstance(model, Equation):
            return model
        if _key(model) not in _BUILT_IN:
            known = tuple(dict.fromkeys(equation.name for equation in _BUILT_IN.values()))
            raise ValueError(
                f"model {model!a:.80} is unknown; choose one of {known}, or pass an Equation."
            )
        return _BUILT_IN[_key(model)]

    # The reader's equation is given its expression and fields, and a built-in one its text.
    @cached_property
    def expression(self) -> Any:
        import sympy as sp

        return sp.parse_expr(self._text)

    @cached_property
    def fields(self) -> tuple[Any, ...]:
        from .reading import checked_fields

        return checked_fields(self._expressions, None)

    @cached_property
    def _text(self) -> str:
        return str(list(self.expression) if len(self.fields) > 1 else self.expression)

    @property
    def _expressions(self) -> tuple[Any, ...]:
        return self.expression if isinstance(self.expression, tuple) else (self.expression,)

    @cached_property
    def _form(self) -> "Form":
        from .reading import read_numeric

        with ALGEBRA:
            return read_numeric(self._expressions, self.fields)

    def __reduce_ex__(self, protocol: Any) -> Any:
        if _BUILT_IN.get(self.name) is self:
            return Equation.of, (self.name,)
        return super().__reduce_ex__(protocol)

    def __getstate__(self) -> dict[str, Any]:
        derived = "order", "is_lattice", "_orders", "_form", "_text"
        return {name: value for name, value in vars(self).items() if name not in derived}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        for name in "_residual", "_terms":  # as release 1.1 had read it
            vars(self).pop(name, None)
        Equation.__init__(self, state["expression"], state["name"], state.get("fields"))

    def __repr__(self) -> str:
        return f"Equation({self._text})".encode("ascii", "backslashreplace").decode()

    def _repr_latex_(self) -> str:
        from .typeset import latex

        sides = [latex(one, self.is_lattice) for one in self._expressions]
        if len(sides) == 1:
            return rf"$\displaystyle {sides[0]} = 0$"
        rows = r" \\ ".join(f"{side} &= 0" for side in sides)
        return rf"$\displaystyle \begin{{aligned}} {rows} \end{{aligned}}$"

    def frequency(self, u: Any, k: Any) -> Any:
        """Return ω, in sympy, for a small wave exp(i(kx − ωt)) on the level `u`.

        For one equation of second order this is the wave that runs to the right; −ω is the other.
        For a system `u` holds a level for each field, and the result is a tuple of all branches.
        """
        import sympy as sp

        from . import linear
        from .algebra import with_values

        given = [*levels_of(self, u), k]
        levels, wavenumber = [sp.Dummy(real=True) for _ in self.fields], sp.Dummy(positive=True)
        with ALGEBRA:
            linear.require_every_constant(self._form, levels)
            found = linear.branches(self._form, levels, wavenumber)
            if len(levels) == 1 and len(found) == 2 and found[0] + found[1] != 0:
                raise ValueError(
                    "The first time derivative acts on small waves, as damping or a moving frame "
                    "does. Fitting needs undamped waves, whose two directions are mirror images."
                )
            values = dict(zip([*levels, wavenumber], map(sp.sympify, given), strict=True))
            omegas = tuple(with_values(omega, values) for omega in found)
        return omegas if len(levels) > 1 else omegas[-1]

    def continuum(self, kind: str, level: Any = 0) -> "Equation":
        """Return a continuum model of a one-way or two-way lattice, or say why it has none.

        Parameters
        ----------
        kind
            "nonregularized" is Taylor's series, up to the first term of dispersion.
            "regularized" moves that term onto the time derivative. "kdv" is for low waves of the
            first field that run to the right; it is mKdV where their speed is stationary.
        level
            The level on which those low waves run; the other kinds hold on all levels. For a
            system, both fields' levels, or the first field's with the second at 0.

        Examples
        --------
        >>> dm.Equation.of("lattice").continuum("kdv", level=0).name
        'mkdv'
        >>> dm.Equation.of("lattice").continuum("kdv", level=1).frequency(1, 1)
        -10/3
        """
        import sympy as sp

        from . import derived
        from .algebra import total
        from .reading import variables_of

        if _key(kind) not in _KINDS:
            raise ValueError(f"kind must be one of {_KINDS}; got {kind!a:.80}.")
        if len(self.fields) > 1 and not isinstance(level, Collection):
            level = [level] + [0] * (len(self.fields) - 1)
        state = levels_of(self, level, "level")
        for one in state:
            checks.real("level", one)
        with ALGEBRA:
            variables = variables_of(self._expressions)
            levels = [sp.S(one if isinstance(one, int | sp.Expr) else float(one)) for one in state]
            label, found = derived.model(_key(kind), self._form, self.fields, variables, levels)
            for model in _BUILT_IN.values():
                if len(found) == 1 and total([found[0], -model.expression]) == 0:
                    return model
        name = f"{label} model" if self.name == "equation" else f"{label} ({self.name})"
        return Equation(found, name, self.fields[: len(found)])

    def conservation_laws(self) -> "list[Law]":
        """Return the local laws that a bounded search finds, each as (density, flux), in sympy.

        Every solution has ∂density/∂t + ∂flux/∂x = 0. On a lattice the second term is
        flux(n + 1) − flux(n), with the spacing in place of 1 if that is not whole. Each law is
        verified, but there may be others.

        Examples
        --------
        >>> dm.Equation.of("lattice").conservation_laws()[0]
        Law(density=atan(u(n, t)), flux=-u(n, t) - u(n - 1, t))
        """
        from . import derived
        from .reading import variables_of

        with ALGEBRA:
            return derived.laws(self._form, self.fields, variables_of(self._expressions))


# The rest of the library learns about an equation through these functions, which are not public.


def form_of(equation: Equation) -> "Form":
    """Return the fields, residuals and terms. This loads sympy."""
    return equation._form


def orders_of(equation: Equation) -> dict[str, int]:
    """Return each field's name and its order in time."""
    return equation._orders


def text_of(equation: Equation) -> str:
    """Return the expression as sympy prints it."""
    return equation._text


def levels_of(equation: Equation, u: Any, argument: str = "u") -> list[Any]:
    """Split the argument `u` into one level, or array of levels, for each field."""
    fields = list(orders_of(equation))
    if len(fields) == 1:
        return [u]
    if isinstance(u, Mapping):
        by_name = {str(name): level for name, level in u.items()}
        u = [by_name[name] for name in fields] if by_name.keys() == set(fields) else []
    try:
        levels = list(u)
    except TypeError:
        levels = []
    if len(levels) != len(fields):
        raise ValueError(f"{argument} must hold one level for each of the fields {fields!a}.")
    return levels


def fast_paths(equation: Equation | None) -> FastPaths:
    """Return the fast paths. The reader's equation has none, and nor has an unknown one."""
    return (equation or Equation)._paths


def look(equation: Equation | None) -> Look:
    """Return how to draw an equation, or the run of an unknown one."""
    return (equation._look or Look(equation.name)) if equation else Look("")


def built_in(name: str) -> Equation | None:
    """Return the model that a stored name stands for, if it is one of the library's."""
    return _BUILT_IN.get(_key(name))


def add_built_in(
    names: list[str], text: str, *, is_lattice: bool, paths: FastPaths, drawn: Look
) -> None:
    """Add a model of first order for one field, under its name and its other spellings."""
    equation = object.__new__(Equation)
    equation.name, equation.order, equation.is_lattice = names[0], 1, is_lattice
    equation._text, equation._orders = text, {"u": 1}
    equation._paths, equation._look = paths, drawn
    _BUILT_IN.update(dict.fromkeys(names, equation))


def _key(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name).lower()).replace("ised", "ized")
