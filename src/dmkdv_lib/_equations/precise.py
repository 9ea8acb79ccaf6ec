"""Evaluate sympy expressions to many digits, whatever other threads do with mpmath."""

import builtins
import functools
import threading
from collections.abc import Callable, Sequence
from typing import Any

_DIGITS = 80

# mpmath raises a context's precision while it works, and sympy does so to the global one.
# Neither is safe with two threads at it, and under the GIL taking turns costs nothing.
ALGEBRA = threading.RLock()


@functools.cache
def _context() -> Any:
    import mpmath

    context = mpmath.MPContext()
    context.dps = _DIGITS
    return context


def _unknown_function() -> ValueError:
    return ValueError(
        "The formula holds a function that has no numerical value or no derivative. "
        "Write it with smooth, standard functions."
    )


def precise(symbols: Sequence[Any], expressions: Sequence[Any]) -> Callable[..., list[complex]]:
    """Return the expressions as a function of numbers, rounded only at the end."""
    import sympy as sp
    from sympy.utilities.lambdify import MPMATH_TRANSLATIONS

    try:
        function = sp.lambdify(symbols, list(expressions), "mpmath")
    except NotImplementedError:
        raise _unknown_function() from None
    context = _context()
    for name in function.__code__.co_names:
        if hasattr(context, own_name := MPMATH_TRANSLATIONS.get(name, name)):
            function.__globals__[name] = getattr(context, own_name)
        elif name not in function.__globals__ and not hasattr(builtins, name):
            raise _unknown_function()

    def evaluate(*numbers: complex) -> list[complex]:
        with ALGEBRA:
            return [complex(value) for value in function(*map(context.convert, numbers))]

    return evaluate
