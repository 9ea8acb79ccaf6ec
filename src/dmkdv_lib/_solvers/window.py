"""Rows of values that hold only where the solution is off its two levels."""

from typing import NamedTuple

import numpy as np

from .._common.checks import Array


class Sites(NamedTuple):
    """A snapshot of a lattice, from the site `first` on."""

    first: int
    values: Array

    def on_grid(self, spacing: float) -> tuple[int, Array]:
        """Return the first site and the values."""
        return self.first, self.values


def excerpt(
    first: int, values: Array, start: int, count: int, levels: tuple[float, float]
) -> Array:
    """Return `count` points from index `start` of a row that begins at index `first`."""
    result = np.empty(count)
    before = min(max(first - start, 0), count)
    inside = values[max(start - first, 0) :][: count - before]
    result[:before] = levels[0]
    result[before : before + inside.size] = inside
    result[before + inside.size :] = levels[1]
    return result
