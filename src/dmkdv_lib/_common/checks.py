"""Turn arguments as people type them into floats, or say what is wrong with them."""

import sys
import warnings
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.floating[Any]]


def _is_time(value: Any) -> bool:
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    return kind in ("m", "M") or isinstance(value, date | timedelta)


def real_array(name: str, values: ArrayLike) -> Array:
    """Return a float copy of `values`, which must be real and finite."""
    rows = values if isinstance(values, list | tuple) else [values]
    if any(isinstance(row, np.ma.MaskedArray) and np.ma.is_masked(row) for row in rows):
        raise ValueError(
            f"{name} has masked values. Say what they stand for, with .filled(value), "
            "or leave them out."
        )
    if rows and _is_time(rows[0]):
        raise ValueError(
            f"{name} holds durations or dates. Pass numbers in the equation's own unit: divide "
            "durations by it, as by np.timedelta64(1, 's')."
        )
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "biufO":
            raise TypeError
        array = given.astype(float)
    except OverflowError:
        raise ValueError(f"{name} is too large for double precision.") from None
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be real, not complex or text; got {values!a:.60}. Pass real numbers."
        ) from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite; replace its NaN or infinite values by numbers.")
    return array


def real_arrays(names: Sequence[str], values: Sequence[Any]) -> list[Array]:
    """Return several arguments as arrays that combine as the originals would."""
    if len(labelled := [one for one in values if hasattr(one, "dims")]) > 1:
        zero = sum(0 * one for one in labelled)  # xarray pairs axes by their names
        values = [zero + one if hasattr(one, "dims") else one for one in values]
    return list(map(real_array, names, values))


def real(name: str, value: Any) -> float:
    """Return one real, finite number."""
    array = real_array(name, value)
    if array.ndim:
        raise ValueError(f"{name} must be a single number; use sweep() to try several.")
    return float(array)


def positive(name: str, value: Any) -> float:
    """Return one number above zero."""
    number = real(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive; got {number:g}.")
    return number


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the line that called the library."""
    frame, depth = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("dmkdv_lib."):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, category, stacklevel=depth)


def store(record: object, **fields: object) -> None:
    """Put checked values back into a frozen dataclass."""
    for name, value in fields.items():
        object.__setattr__(record, name, value)
