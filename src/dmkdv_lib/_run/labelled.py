"""Put another solver's arrays in order, by their labels if they have any."""

from typing import Any

import numpy as np

from .._common import checks
from .._common.checks import Array

_USUAL_NAMES = ("t", "time"), ("n", "x")


def _vector(name: str, values: Any) -> Array:
    """Read a list of numbers, or a single row or column such as MATLAB saves."""
    array = checks.real_array(name, values)
    return array.ravel() if array.ndim == 2 and 1 in array.shape else array


def _axes(u: Any) -> list[tuple[Any, Array | None]]:
    """Return the name and the numeric labels of each axis of a DataArray or a DataFrame."""
    if hasattr(u, "dims"):
        axes = [(name, u.indexes.get(name)) for name in u.dims]
    else:
        axes = [(index.name, index) for index in getattr(u, "axes", [])]
    return [
        (
            name,
            np.array(labels, float) if labels is not None and labels.dtype.kind in "iuf" else None,
        )
        for name, labels in axes
    ]


def _are_labels_of(labels: Array | None, given: Array) -> bool:
    if labels is None or labels.shape != given.shape:
        return False
    return bool(np.allclose(np.sort(labels), np.sort(given), 0, 1e-6 * np.ptp(given)))


def aligned(t: Any, n: Any, u: Any) -> tuple[Array, Array, Array]:
    """Return the three as arrays, with a row of `u` for each time."""
    given, field, axes = [_vector("t", t), _vector("n", n)], checks.real_array("u", u), _axes(u)
    if len(axes) != 2 or given[0].ndim != 1 or given[1].ndim != 1:
        return given[0], given[1], field

    def evidence(order: list[tuple[Any, Array | None]]) -> tuple[int, int]:
        named = [
            name in getattr(argument, "dims", usual)
            for (name, _), argument, usual in zip(order, (t, n), _USUAL_NAMES, strict=True)
        ]
        matched = [
            _are_labels_of(labels, values) and not np.all(labels == np.arange(values.size))
            for (_, labels), values in zip(order, given, strict=True)  # row numbers tell nothing
        ]
        return sum(named), sum(matched)

    if field.T.shape == (given[0].size, given[1].size) and evidence(axes[::-1]) > evidence(axes):
        field, axes = field.T, axes[::-1]
    for axis, (_, labels) in enumerate(axes):
        if labels is None or (np.diff(labels) > 0).all():
            continue
        if not _are_labels_of(labels, given[axis]):
            raise ValueError(
                f"The labels of u along {'tn'[axis]} do not increase, and are not the values of "
                f"{'tn'[axis]}. Sort u by them, or pass its bare values."
            )
        field, given[axis] = np.take(field, np.argsort(labels), axis), np.sort(given[axis])
    return given[0], given[1], field
