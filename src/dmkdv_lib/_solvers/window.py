"""Rows of values that hold only where the solution is off its two levels."""

from typing import NamedTuple

import numpy as np

from .._common.checks import Array


class Sites(NamedTuple):
    """A snapshot of a lattice, from the site `first` on: one row of values, or several."""

    first: int
    values: Array

    def on_grid(self, spacing: float) -> tuple[int, Array]:
        """Return the first site and the rows."""
        return self.first, self.values.reshape(-1, self.values.shape[-1])


def excerpt(
    first: int, rows: Array, start: int, count: int, levels: Array, out: Array | None = None
) -> Array:
    """Return `count` points from index `start` of rows that begin at index `first`.

    Beyond its ends each row continues with its two `levels`.
    """
    result = np.empty((*rows.shape[:-1], count)) if out is None else out
    before = min(max(first - start, 0), count)
    inside = rows[..., max(start - first, 0) :][..., : count - before]
    result[..., :before] = levels[..., :1]
    result[..., before : before + inside.shape[-1]] = inside
    result[..., before + inside.shape[-1] :] = levels[..., 1:]
    return result
