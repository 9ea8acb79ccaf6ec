"""Call a user's function of position, and learn from its formula where to look."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._common import checks
from .._common.checks import Array

Function = Callable[[Any], ArrayLike]

_PROBES = np.append(np.arange(12.0), 2**20)  # few tables in a formula have thirteen columns


def evaluate(function: Function, n: Array) -> Array:
    """Return a new array of the values at `n`, whether `function` takes arrays or numbers."""
    try:
        return checks.real_array("its value", _call(function, n))
    except (OverflowError, ValueError) as error:
        raise ValueError(
            f"initial could not be read from n = {n.min():g} to {n.max():g}: {error} "
            "If it fails only far away, pass n=(first, last) to say where to read it."
        ) from error


def glimpse(function: Function, n: Array) -> Array:
    """Return the values at `n`, where the function need not be defined; NaN if it is not."""
    try:
        values: Array = np.ma.filled(np.ma.array(_call(function, n), dtype=float), np.nan)
    except Exception:
        return np.full(n.shape, np.nan)
    return np.where(np.isfinite(values), values, np.nan)


def _call(function: Function, n: Array) -> ArrayLike:
    with np.errstate(all="ignore"):
        with suppress(TypeError, ValueError):
            result = np.asanyarray(function(n.copy()))
            # One number for many positions need not be a constant: it may be a sum, or a draw.
            if result.shape == n.shape:
                return result
        return np.reshape([_number(function(x)) for x in n.ravel().tolist()], n.shape)


def _number(value: Any) -> Any:
    if isinstance(value, float | int):
        return value
    if np.size(value) != 1:
        raise ValueError("it must return one value for each position.")
    return np.nan if np.ma.is_masked(value) else np.asarray(value).item()


def landmarks(function: Function) -> Array:
    """Return the positions that a formula singles out, as 70000 in exp(-(n - 70000)**2).

    No grid finds every narrow feature. But a formula puts its features where some expression
    linear in n changes sign, and NumPy lets an array watch the arithmetic that is done on it.
    """
    found: list[float] = []

    def note(expression: Any) -> None:
        along_n = np.moveaxis(expression, expression.shape.index(_PROBES.size), -1)
        for start, second, *_, end in along_n.reshape(-1, _PROBES.size)[:1000].astype(float):
            slope = (end - start) / _PROBES[-1]
            if abs(start + slope - second) < 1e-3 * abs(slope):
                found.append(-start / slope)

    class Watched(np.ndarray[Any, Any]):
        def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **more: Any) -> Any:
            inputs = tuple(map(plain, inputs))
            if "out" in more:
                more["out"] = tuple(map(plain, more["out"]))
            result = getattr(ufunc, method)(*inputs, **more)
            if not isinstance(result, np.ndarray):
                return result
            with suppress(TypeError, ValueError):
                compared = result.dtype == bool and len(inputs) == 2
                note(np.subtract(*inputs) if compared else np.real(result))
            return result.view(Watched)

    def plain(value: Any) -> Any:
        return value.view(np.ndarray) if isinstance(value, Watched) else value

    with np.errstate(all="ignore"), suppress(Exception):  # these are only hints
        function(_PROBES.copy().view(Watched))
    return np.unique(np.round([x for x in found if abs(x) < 1e15], 7))


class _Unknown:
    """A number of which nothing is known, except that zero times it is zero."""

    def _anything(self, *_: object) -> "_Unknown":
        return self

    def _refuse(self, *_: object) -> bool:
        raise TypeError

    def __mul__(self, other: object) -> "_Unknown | float":
        return self if isinstance(other, _Unknown) or other != 0 else 0.0

    def __getattr__(self, ufunc: str) -> Callable[..., "_Unknown"]:  # np.exp calls .exp()
        if ufunc.startswith("_"):
            raise AttributeError(ufunc)
        return self._anything

    __rmul__ = __rtruediv__ = __mul__
    __add__ = __radd__ = __sub__ = __rsub__ = __truediv__ = _anything
    __pow__ = __rpow__ = __neg__ = __abs__ = _anything
    __bool__ = __eq__ = _refuse


def is_constant(function: Function) -> bool:
    """Tell whether a formula gives a number without needing to know the position."""
    try:
        return bool(np.isfinite(np.array(function(np.array([_Unknown()])), float)).all())
    except Exception:
        return False
