"""Turn arguments as people type them into floats, or say what is wrong with them."""

import sys
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.floating[Any]]

# Beyond this 1 + u**2 rounds to u**2, and the equation is no longer the lattice's.
LARGEST_LEVEL = 1e8


def real_array(name: str, values: ArrayLike) -> Array:
    """Return a float copy of `values`, which must be real and finite."""
    rows = values if isinstance(values, list | tuple) else [values]
    if any(isinstance(row, np.ma.MaskedArray) and np.ma.is_masked(row) for row in rows):
        raise ValueError(
            f"{name} has masked values. Say what they stand for, with .filled(value), "
            "or leave them out."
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


def real_pair(**pair: Any) -> tuple[Array, Array]:
    """Return two arguments as arrays that combine as the originals would."""
    (first_name, first), (second_name, second) = pair.items()
    if hasattr(first, "dims") and hasattr(second, "dims"):  # xarray pairs axes by their names
        first, second = first + 0 * second, 0 * first + second
    return real_array(first_name, first), real_array(second_name, second)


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


def level(name: str, value: Any) -> float:
    """Return a value of the field u."""
    number = real(name, value)
    if abs(number) > LARGEST_LEVEL:
        raise ValueError(
            f"{name} = {number:g} is too large: double precision loses the 1 in 1 + u^2. "
            f"Keep it between {-LARGEST_LEVEL:g} and {LARGEST_LEVEL:g}."
        )
    return number


def warn(message: str) -> None:
    """Warn at the line that called the library."""
    frame, depth = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("dmkdv_lib."):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, stacklevel=depth)


def store(record: object, **fields: object) -> None:
    """Put checked values back into a frozen dataclass."""
    for name, value in fields.items():
        object.__setattr__(record, name, value)
