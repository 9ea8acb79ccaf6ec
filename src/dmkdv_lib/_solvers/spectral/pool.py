"""Linear work on Fourier modes, laid out once and then run by one compiled loop."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._common.checks import Array

Line = tuple[int, int, int, int, int, int]
Lines = list[Line]


class Pool:
    """Numbered rows of modes: first those that change, and then constant ones."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._constants: dict[int, Any] = {}
        self._count = 0
        self._zero = self.new(1)[0]

    def new(self, count: int) -> list[int]:
        """Return the numbers of so many new rows, which lie side by side."""
        self._count += count
        return list(range(self._count - count, self._count))

    def _constant(self, modes: Any) -> int:
        (row,) = self.new(1)
        self._constants[row] = modes
        return row

    def sum(self, target: int, terms: Iterable[tuple[Any, int]], offset: Any = None) -> Lines:
        """Lay out target = offset + Σ weight × row, for `kernels.combine`."""
        factors = [(self._constant(weight), row) for weight, row in terms if weight.any()]
        start = self._constant(offset) if offset is not None and offset.any() else self._zero
        factors += [(-1, -1)] * (len(factors) % 2 if factors else 2)
        return [
            (target, -1 if index else start, *factors[index], *factors[index + 1])
            for index in range(0, len(factors), 2)
        ]

    @staticmethod
    def copy(target: int, source: int) -> Line:
        """Lay out target = source."""
        return target, source, -1, -1, -1, -1

    def allocate(self) -> Array:
        """Return all rows, as (rows, 2, modes), with the real parts first."""
        rows = np.zeros((self._count, 2, self._size))
        for row, modes in self._constants.items():
            rows[row, 0], rows[row, 1] = modes.real, modes.imag
        return rows


def table(lines: Lines) -> Any:
    """Return the lines as the compiled loop takes them."""
    return np.array(lines, np.int64).reshape(-1, 6)
