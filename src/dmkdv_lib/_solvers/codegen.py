"""Print sympy expressions as Python, and compile functions made of them."""

import math
from collections.abc import Iterable
from typing import Any

import numba
import sympy as sp
from sympy.printing.pycode import PythonCodePrinter

from .._common.compile import OPTIONS
from .._equations.algebra import names
from .._equations.corners import Corner
from . import elementary


class _Printer(PythonCodePrinter):  # type: ignore[misc]
    def _print_Indexed(self, site: Any) -> str:
        return "tile[{}, i + {}]".format(*site.indices)

    def _print_Piecewise(self, cases: Any) -> str:
        # Where no case holds, sympy would write None, and a compiled callback cannot raise.
        tests = "".join(f"({self._print(e)}) if ({self._print(c)}) else " for e, c in cases.args)
        return f"({tests}math.nan)"

    def _print_Larger(self, call: Any) -> str:
        return "max({}, {})".format(*map(self._print, call.args))

    def _print_Smaller(self, call: Any) -> str:
        return "min({}, {})".format(*map(self._print, call.args))

    def _print_Size(self, call: Any) -> str:
        return f"abs({self._print(call.switch)})"

    def _print_Sign(self, call: Any) -> str:
        return self._print(call.as_piecewise())

    _print_Gate = _print_Sign

    def _print_exp(self, call: Any) -> str:
        return f"elementary.{call.func}({self._print(call.args[0])})"

    _print_log = _print_sin = _print_cos = _print_tan = _print_tanh = _print_exp

    def _print_factorial(self, part: Any) -> str:
        raise NotImplementedError  # Python has these two, but not for real numbers

    _print_ImaginaryUnit = _print_factorial

    def _print_Rational(self, number: Any) -> str:
        return repr(float(number))

    _print_Integer = _print_Half = _print_Rational

    def _print_Pow(self, power: Any, rational: bool = False) -> str:
        base, exponent = f"({self._print(power.base)})", power.exp
        if not (2 * exponent).is_Integer:
            if power.base.is_positive or exponent.is_integer is False:
                return f"elementary.exp(({self._print(exponent)}) * elementary.log{base})"
            return f"({base} ** ({self._print(exponent)}))"
        whole = f"{base} ** {abs(exponent) // 1}"  # products and roots are far faster than pow
        product = whole if exponent.is_Integer else f"{whole} * math.sqrt{base}"
        return f"({product})" if exponent > 0 else f"(1 / ({product}))"


def _refusal(expressions: Iterable[Any]) -> ValueError:
    whole = sp.Tuple(*expressions)
    functions = {call.func for call in whole.atoms(sp.Function) - whole.atoms(Corner)}
    return ValueError(
        f"The equation cannot be compiled: it uses {names(functions)}, but only the functions "
        "of Python's math module, Max, Min, Abs, sign, Heaviside and Piecewise are available."
    )


def source_of(expression: Any) -> str:
    """Print an expression. A symbol keeps its name, and ``tile[row, k]`` is read at ``i + k``."""
    try:
        return str(_Printer({"strict": True}).doprint(expression))
    except NotImplementedError:
        raise _refusal([expression]) from None


def compile_function(
    source: str, name: str, expressions: Iterable[Any], signature: Any = None
) -> Any:
    """Compile the function `name` of `source`, in which `expressions` are printed.

    With a signature it is a callback for other compiled code, and is compiled at once.
    """
    namespace: dict[str, Any] = {"math": math, "elementary": elementary}
    exec(source, namespace)
    if signature is None:
        return numba.njit(nogil=True, **OPTIONS)(namespace[name])
    try:
        return numba.cfunc(signature, **OPTIONS)(namespace[name])
    except numba.TypingError:
        raise _refusal(expressions) from None
