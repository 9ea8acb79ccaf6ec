"""Turn an :class:`Equation` into a compiled loop over sites."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
import sympy as sp
from sympy.printing.pycode import PythonCodePrinter

from ..._equations.equation import Equation, names
from ..._equations.precise import ALGEBRA
from . import kernels

_TILE = sp.IndexedBase("tile", real=True)  # tile[row, shift]


class RightSide(NamedTuple):
    """The highest time derivative of u, as a function of the state nearby."""

    rate: kernels.Rate
    rows: int  # that a tile needs
    reach: int  # of the stencil, to either side
    uses_velocity: bool
    smooth: bool


def right_side(equation: Equation) -> RightSide:
    """Solve for the highest time derivative and compile it, once in each process."""
    with ALGEBRA:
        return _compile(equation.expression)


def _solved(equation: Equation) -> Any:
    """Return the highest time derivative at one site, in terms of tile[row, shift]."""
    if not equation.is_lattice:
        raise ValueError(
            "This equation is a PDE, which simulate does not solve. fit_dsw takes it, and another "
            "solver's result can be measured: measure_dsw(Run.from_arrays(t, x, u))."
        )
    terms = equation._terms
    top, *others = (symbol for symbol, term in terms.items() if term.in_time == equation.order)
    inertia = equation._residual.diff(top)
    if others or inertia.has(top):
        raise ValueError(
            "The lattice is implicit. To be simulated, its highest time derivative must appear "
            "linearly, and at one site only."
        )
    shifts = {symbol: term.shift - terms[top].shift for symbol, term in terms.items()}
    if not all(shift.is_Integer for shift in shifts.values()):
        raise ValueError("To be simulated, a lattice must couple sites a whole number apart.")
    return (-equation._residual.subs(top, 0) / inertia).xreplace(
        {s: _TILE[kernels.STAGE_U + term.in_time, shifts[s]] for s, term in terms.items()}
    )


def _shifts(expression: Any) -> list[int]:
    return [int(site.indices[1]) for site in expression.atoms(sp.Indexed)] or [0]


def _shifted(expression: Any, by: int) -> Any:
    sites = expression.atoms(sp.Indexed)
    return expression.xreplace({s: _TILE[s.indices[0], s.indices[1] + by] for s in sites})


def _is_costly(part: Any) -> bool:
    costly = isinstance(part, sp.Function) or (part.is_Pow and not part.exp.is_Integer)
    return costly and isinstance(part, sp.Expr) and part.has(sp.Indexed)


class _Printer(PythonCodePrinter):  # type: ignore[misc]
    def _print_Indexed(self, site: Any) -> str:
        return "tile[{}, i + {}]".format(*site.indices)

    def _print_Piecewise(self, cases: Any) -> str:
        # Where no case holds, sympy would write None, and a compiled callback cannot raise.
        tests = "".join(f"({self._print(e)}) if ({self._print(c)}) else " for e, c in cases.args)
        return f"({tests}math.nan)"

    def _print_exp(self, call: Any) -> str:
        return f"exp({self._print(call.args[0])})"

    def _print_Rational(self, number: Any) -> str:
        return repr(float(number))

    _print_Integer = _print_Half = _print_Rational

    def _print_Pow(self, power: Any, rational: bool = False) -> str:
        base, exponent = f"({self._print(power.base)})", power.exp
        if not (2 * exponent).is_Integer:
            return f"({base} ** ({self._print(exponent)}))"
        whole = f"{base} ** {abs(exponent) // 1}"  # products and roots are far faster than pow
        product = whole if exponent.is_Integer else f"{whole} * math.sqrt{base}"
        return f"({product})" if exponent > 0 else f"(1 / ({product}))"


@functools.lru_cache(maxsize=64)
def _compile(expression: Any) -> RightSide:
    rate = _solved(Equation(expression))
    reach = max(1, *map(abs, _shifts(rate)))
    # A costly function is needed at several neighbours, so it gets a row of its own.
    shared: dict[Any, int] = {}

    def share(part: Any) -> Any:
        first = min(_shifts(part))
        return _TILE[shared.setdefault(_shifted(part, -first), kernels.SPARE + len(shared)), first]

    total = _shifted(rate.replace(_is_costly, share), reach)
    loops = [(f"{row}, i", part, max(_shifts(part))) for part, row in shared.items()]
    source = "def rate(tile, row, count):\n"
    try:
        for target, part, span in [*loops, (f"row, i + {reach}", total, 2 * reach)]:
            source += f"    for i in range(count - {span}):\n"
            source += f"        tile[{target}] = {_Printer({'strict': True}).doprint(part)}\n"
        namespace: dict[str, Any] = {"math": math, "exp": kernels.exp}
        exec(source, namespace)
        build: Callable[..., Any] = numba.cfunc(
            kernels.RATE, fastmath={"contract"}, error_model="numpy"
        )
        function = build(namespace["rate"])
    except (NotImplementedError, numba.TypingError):
        functions = {call.func for call in rate.atoms(sp.Function)}
        raise ValueError(
            f"The equation cannot be compiled: it uses {names(functions)}, but only the functions "
            "of Python's math module, Max, Min, Abs and Piecewise are available."
        ) from None
    velocities = [site for site in rate.atoms(sp.Indexed) if site.indices[0] == kernels.STAGE_V]
    smooth = not rate.has(sp.Piecewise, sp.floor, sp.ceiling, sp.Mod)
    return RightSide(function, kernels.SPARE + len(shared), reach, bool(velocities), smooth)
