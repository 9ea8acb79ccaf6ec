"""Read sympy expressions into the one form, or say what is wrong with them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from . import corners
from .algebra import exact, names
from .form import Form, Term

_DEEPEST, _LARGEST = 60, 100_000  # levels of nesting, and symbols and operations in all
_POSITION_AND_TIME = (
    "The unknown must take position and time, in that order, with only the position shifted, and "
    "by a number, as in U(n + 1, t). Got {}."
)


def checked_expressions(given: Any) -> tuple[Any, ...]:
    """Return one equation or several, each with everything on one side."""
    several = isinstance(given, list | tuple | sp.MatrixBase | sp.Tuple)
    expressions = tuple(
        one.lhs - one.rhs if isinstance(one, sp.Equality) else one
        for one in (given if several else [given])
    )
    if not expressions or not all(isinstance(one, sp.Expr) for one in expressions):
        raise ValueError(
            "expression must be a sympy expression that equals zero, such as "
            "U(n, t).diff(t) + U(n + 1, t)**2 - U(n - 1, t)**2, or a sympy.Eq (not ==), "
            "or a list of them."
        )
    whole = sp.Tuple(*expressions)
    _require_modest_size(whole)
    if whole.has(sp.Indexed, sp.Idx):
        raise ValueError(
            "expression uses sympy's Indexed or Idx, as in u[n], which does not depend on time. "
            'Write U(n, t), with U = sympy.Function("u") and n, t = sympy.symbols("n t").'
        )
    if whole.has(sp.I, sp.conjugate, sp.re, sp.im):
        raise ValueError(
            "expression must be real. Write a complex equation such as NLS as a system, for its "
            "real and imaginary parts or as a fluid. To differentiate Abs, make the function with "
            "real=True."
        )
    return expressions


def _require_modest_size(whole: Any) -> None:
    """Walk level by level, since recursion is what too deep an expression would break."""
    level, size = Counter(whole.args), 0
    for _ in range(_DEEPEST):
        size += level.total()
        parents, level = level, Counter()
        for part, count in parents.items():
            for child in part.args:
                level[child] += count
    if level or size > _LARGEST:
        raise ValueError(
            f"expression is too large: it may be nested {_DEEPEST} levels deep, and hold "
            f"{_LARGEST} symbols and operations."
        )


def checked_fields(expressions: Sequence[Any], fields: Any) -> tuple[Any, ...]:
    """Return the unknown functions: as listed in `fields`, or else equation by equation."""
    whole = sp.Tuple(*expressions)
    found = {call.func for call in whole.atoms(AppliedUndef)}
    listed = fields if isinstance(fields, list | tuple) else [] if fields is None else [fields]
    listed = [one.func if isinstance(one, AppliedUndef) else one for one in listed]
    functions = found | {one for one in listed if isinstance(one, UndefinedFunction)}
    for kind, items in ("symbols", whole.free_symbols), ("functions", functions):
        if twice := [name for name, count in Counter(map(str, items)).items() if count > 1]:
            raise ValueError(
                f"Two different {kind} share the name {names(twice)}, as when one was made with an "
                "assumption such as real=True and one without. Make it once, and use it throughout."
            )
    if len(found) != len(expressions):
        needed = "one unknown function" + " for each equation" * (len(expressions) > 1)
        raise ValueError(
            f"expression must hold {needed}, but holds {names(found) or 'none'}. Write out any "
            "other function, and give a system as a list, with one equation for each field."
        )
    if fields is None:
        return tuple(sorted(found, key=lambda field: (_evolved_by(field, expressions), str(field))))
    if len(listed) != len(found) or not all(field in listed for field in found):
        raise ValueError(f"fields must list each unknown function once: {names(found)}.")
    return tuple(listed)


def _evolved_by(field: Any, expressions: Sequence[Any]) -> int:
    """Return the index of the first equation that holds a time derivative of `field`."""
    for index, expression in enumerate(expressions):
        for derivative in expression.atoms(sp.Derivative):
            if any(
                set(call.args[1:]) & set(derivative.variables) for call in derivative.atoms(field)
            ):
                return index
    return len(expressions)


def _unwrap(part: Any, fields: Sequence[Any]) -> tuple[Any, int, int] | None:
    """Return the call of a field in a derivative, and the orders in space and in time."""
    if part.func in fields:
        return part, 0, 0
    if not isinstance(part, sp.Derivative | sp.Subs) or not (inner := _unwrap(part.expr, fields)):
        return None
    call, in_space, in_time = inner
    if isinstance(part, sp.Subs):  # how sympy writes a derivative at a shifted position
        return call.subs(zip(part.variables, part.point, strict=True)), in_space, in_time
    timed = part.variables.count(call.args[-1])
    return call, in_space + len(part.variables) - timed, in_time + timed


def _variables(calls: set[Any]) -> tuple[Any, Any]:
    """Return the symbols of position and time."""
    first = min(calls, key=sp.default_sort_key)
    if all(len(call.args) == 2 and call.args[1] == first.args[-1] for call in calls):
        time = first.args[1]
        for position in sorted(first.args[0].free_symbols, key=str):
            if time.is_Symbol and not any(
                (c.args[0] - position).has(position, time) for c in calls
            ):
                return position, time
    raise ValueError(_POSITION_AND_TIME.format(names(calls)))


def variables_of(expressions: Sequence[Any]) -> tuple[Any, Any]:
    """Return the symbols of position and time of equations that have been read."""
    calls = sp.Tuple(*expressions).atoms(AppliedUndef)
    return _variables({call for call in calls if not call.has(sp.Dummy)})


def _commensurate(shifts: dict[Any, Any]) -> dict[Any, Any]:
    """Restore the ratio of shifts such as h and 2h, which were rounded one by one."""
    unit = min((abs(shift) for shift in shifts.values() if shift.is_Rational and shift), default=1)

    def restored(shift: Any) -> Any:
        simple = unit * (shift / unit).limit_denominator(100)
        return simple if abs(simple - shift) < 1e-14 * unit * (1 + abs(shift / unit)) else shift

    return {call: restored(shift) if shift.is_Rational else shift for call, shift in shifts.items()}


def read(expressions: Sequence[Any], fields: Sequence[Any]) -> Form:
    """Put a real symbol in the place of each appearance of a field. Parameters may remain."""
    whole = sp.Tuple(*(exact(corners.inert(one)).doit() for one in expressions))
    parts, walk = {}, sp.preorder_traversal(whole)
    for part in walk:
        if unwrapped := _unwrap(part, fields):
            parts[part] = unwrapped
            walk.skip()
    if not parts:
        raise ValueError(f"expression does not depend on {names(fields)}.")
    position, time = _variables({call for call, _, _ in parts.values()})
    shifts = _commensurate({call: call.args[0] - position for call, _, _ in parts.values()})
    term_of = {
        part: Term(fields.index(call.func), shifts[call], *orders)
        for part, (call, *orders) in parts.items()
    }
    terms = tuple(sorted(set(term_of.values()), key=sp.default_sort_key))
    symbols = tuple(sp.Symbol(f"term {index}", real=True) for index in range(len(terms)))
    symbol_of = dict(zip(terms, symbols, strict=True))
    residuals = whole.xreplace({part: symbol_of[term] for part, term in term_of.items()})
    if explicit := residuals.free_symbols & {position, time}:
        raise ValueError(
            f"The coefficients must not depend on position or time: {names(explicit)}. Where they "
            "alternate along a lattice, write a system, with a field for each site of the cell."
        )
    return Form(tuple(map(str, fields)), tuple(residuals), symbols, terms)


def read_numeric(expressions: Sequence[Any], fields: Sequence[Any]) -> Form:
    """Read equations that are to be solved, so that all their constants must be numbers."""
    form = read(expressions, fields)
    residuals = sp.Tuple(*form.residuals)
    if not all(term.shift.is_number for term in form.terms):
        raise ValueError(_POSITION_AND_TIME.format(names(sp.Tuple(*expressions).atoms(*fields))))
    if derivatives := residuals.atoms(sp.Derivative):
        functions = {derivative.expr.func for derivative in derivatives}
        raise ValueError(
            f"expression holds a derivative that sympy cannot take, of {names(functions)}."
        )
    if free := residuals.free_symbols - set(form.symbols):
        raise ValueError(
            f"expression holds other symbols, {names(free)}; give them values with .subs()."
        )
    if max(form.orders) not in (1, 2):
        raise ValueError(
            f"expression must be of first or second order in time, not {max(form.orders)}. Time is "
            "the second argument of the unknown function, and .diff() needs that very symbol, with "
            "the same assumptions."
        )
    return form
