"""Checks that stop a chapter, and so the build, when a claim is false."""

from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike


def vanishes(expression: Any) -> None:
    """Raise unless sympy can reduce `expression` (or each entry of a matrix) to zero.

    Examples
    --------
    >>> from sympy import cos, sin
    >>> from sympy.abc import x
    >>> vanishes(sin(x) ** 2 + cos(x) ** 2 - 1)
    """
    for entry in sp.Matrix([expression]):
        if sp.cancel(entry) != 0 and (rest := sp.simplify(entry)) != 0:
            raise AssertionError(f"Expected zero, but this remains: {rest}")


def agree(actual: ArrayLike, expected: ArrayLike, tol: float = 1e-10) -> None:
    """Raise unless the numbers differ by at most `tol`. NaN agrees with nothing.

    Examples
    --------
    >>> agree([0.1 + 0.2, 1], [0.3, 1])
    """
    difference = np.max(abs(np.asarray(actual, complex) - np.asarray(expected, complex)))
    if not difference <= tol:
        raise AssertionError(f"{actual!r} and {expected!r} differ by {difference:.2e} > {tol:g}")
