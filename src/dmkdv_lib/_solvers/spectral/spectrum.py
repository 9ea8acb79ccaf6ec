"""Which wavenumbers the initial data hold, as a guide to the grid and the step."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..._common.checks import Array


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The sizes of the data's modes, and the shortest wave that stands out among them.

    Where a spectrum falls steadily, an error in any mode is betrayed by a larger one just below
    it. A wave packet or a ripple has no such neighbour, so it must be resolved from the start.
    """

    spacing: float  # between wavenumbers
    beyond: Array  # what the modes add up to, from each one on
    carrier: float  # the wavenumber of that wave
    carrier_size: float
    unit: float  # the size of the fields

    @classmethod
    def empty(cls) -> Self:
        """Stand in for data that have not been read yet."""
        return cls(0.0, np.zeros(1), 0.0, 0.0, 1.0)

    @classmethod
    def of(cls, sizes: Array, length: float, tol: float, unit: float) -> Self:
        """Describe the `sizes` of the modes of data sampled twice as finely as they need."""
        sizes = sizes[: sizes.size // 2 + 1]
        beyond = 2 * np.cumsum(np.where(sizes > 1e-16 * unit, sizes, 0)[::-1])[::-1]
        just_below = beyond[np.ceil(0.85 * np.arange(beyond.size)).astype(int)]
        index = np.flatnonzero((beyond > tol) & (beyond > just_below / 2)).max(initial=0)
        spacing = 2 * np.pi / length
        return cls(spacing, beyond, spacing * int(index), float(beyond[index]), unit)

    def bandwidth(self, detail: float) -> float:
        """Return the wavenumber beyond which the data and their harmonics are below `detail`."""
        data = self.spacing * max(int(np.sum(self.beyond > detail / 10)), 4)
        # The carrier's harmonics would alias without ever passing through the spectrum's tail.
        ratio = min(max(self.carrier_size, detail) / self.unit, 0.1)
        harmonics = math.log(detail / self.unit) / math.log(ratio)
        return max(data, harmonics * self.carrier)
