"""The Fourier transform of real values, with the real and imaginary parts in separate rows.

The even and odd values are taken as the parts of half as many complex numbers, and Stockham's
algorithm transforms those, back and forth between two buffers. Its first pass leaves four
interleaved transforms, which the later passes do side by side in the lanes of a vector.
"""

import numpy as np
from scipy.fft import next_fast_len

from ..._common.checks import Array
from .butterflies import transform


def good_size(at_least: int) -> int:
    """Return the first size from `at_least` and 32 on that is 8 times a product of 2, 3 and 5."""
    return 8 * int(next_fast_len(max(4, -(-at_least // 8)), real=True))


class Transform:
    """Unnormalized transforms between `size` values and modes of shape (2, size // 2 + 1)."""

    def __init__(self, size: int) -> None:
        if size != good_size(size):
            raise ValueError(f"cannot transform {size} points; the next size is {good_size(size)}")
        self.size = size
        # Small angles and symmetry give the roots of unity to the last bit.
        count = size // 8
        eighth = np.exp(-2j * np.pi / size * np.arange(count + 1))
        quarter = np.concatenate([eighth[:-1], -1j * eighth[:0:-1].conj()])
        circle = np.outer([1, -1j, -1, 1j], quarter).ravel()
        powers = [circle[:: 2 * power][:count] for power in (4, 1, 2, 3)]
        roots = np.concatenate([*powers, -1j * circle[: 2 * count + 4]])
        # Three rows: the buffers and the roots. They start on cache lines, in different sets.
        row = -(-2 * roots.size // 512) * 512 + 168
        space = np.zeros(3 * row + 8)
        self._work = space[-space.ctypes.data % 64 // 8 :][: 3 * row]
        self._work[2 * row :][: 2 * roots.size] = np.concatenate([roots.real, roots.imag])

    def forward(self, values: Array, modes: Array) -> None:
        """Write `np.fft.rfft(values)` into `modes`."""
        transform(self._work, self.size, values, modes, True)

    def inverse(self, modes: Array, values: Array) -> None:
        """Write `np.fft.irfft(modes, size, norm="forward")` into `values`."""
        transform(self._work, self.size, values, modes, False)


class SmallTransform:
    """The same for any even size, by NumPy: a ring may have fewer than 32 points."""

    def __init__(self, size: int) -> None:
        self.size = size

    def forward(self, values: Array, modes: Array) -> None:
        """Write `np.fft.rfft(values)` into `modes`."""
        result = np.fft.rfft(values)
        modes[0], modes[1] = result.real, result.imag

    def inverse(self, modes: Array, values: Array) -> None:
        """Write `np.fft.irfft(modes, size, norm="forward")` into `values`."""
        values[:] = np.fft.irfft(modes[0] + 1j * modes[1], self.size, norm="forward")
