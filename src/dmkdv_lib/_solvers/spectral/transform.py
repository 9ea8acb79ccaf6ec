"""The Fourier transform of real values, with the real and imaginary parts in separate rows."""

import numpy as np
from numpy.typing import NDArray
from scipy.fft import next_fast_len


def good_size(at_least: int) -> int:
    """An even size that transforms fast, close above `at_least`."""
    return 2 * int(next_fast_len(max(1, (at_least + 1) // 2), real=True))


class Transform:
    """Unnormalized transforms between `size` values and modes of shape (2, size // 2 + 1)."""

    def __init__(self, size: int) -> None:
        self.size = size

    def forward(self, values: NDArray[np.float64], modes: NDArray[np.float64]) -> None:
        """Write `np.fft.rfft(values)` into `modes`."""
        result = np.fft.rfft(values)
        modes[0], modes[1] = result.real, result.imag

    def inverse(self, modes: NDArray[np.float64], values: NDArray[np.float64]) -> None:
        """Write `np.fft.irfft(modes, size, norm="forward")` into `values`."""
        np.fft.irfft(modes[0] + 1j * modes[1], self.size, norm="forward", out=values)
