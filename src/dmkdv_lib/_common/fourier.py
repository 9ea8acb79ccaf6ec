"""Fourier series of a field that joins two different levels.

Taking away the straight ramp between the levels leaves a smooth periodic function, so a
step needs no second jump to close the period. The transforms also take rows, with a jump for each.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .checks import Array

Modes = NDArray[np.complex128]


def ramp(jump: ArrayLike, size: int) -> Array:
    """Rise by `jump` over one period of `size` points."""
    return np.multiply.outer(jump, np.arange(size) / size)


def ramp_modes(size: int) -> Modes:
    """Return the Fourier coefficients of the ramp that rises by 1."""
    angles = np.pi / size * np.arange(1, size // 2 + 1)
    return np.append(size - 1, 1j / np.tan(angles) - 1) / (2 * size)


def wavenumbers(length: float, size: int) -> Array:
    """Return the wavenumbers that go with `to_modes`."""
    return 2 * np.pi / length * np.arange(size // 2 + 1)


def to_modes(values: Array, jump: ArrayLike) -> Modes:
    """Return the Fourier coefficients of `values` less the ramp."""
    return np.fft.rfft(values - ramp(jump, values.shape[-1]), norm="forward")


def resized(modes: Modes, size: int) -> Modes:
    """Cut or pad the coefficients for a grid of `size` points, without a Nyquist mode."""
    result = np.zeros((*modes.shape[:-1], size // 2 + 1), complex)
    kept = min(modes.shape[-1], (size + 1) // 2)
    result[..., :kept] = modes[..., :kept]
    return result


def to_values(modes: Modes, jump: ArrayLike, size: int) -> Array:
    """Evaluate the field on `size` equally spaced points."""
    return np.fft.irfft(resized(modes, size), size, norm="forward") + ramp(jump, size)


def derivative(values: Array, jump: float, spacing: float) -> Array:
    """Differentiate equally spaced samples."""
    length = values.size * spacing
    modes = 1j * wavenumbers(length, values.size) * to_modes(values, jump)
    return to_values(modes, 0, values.size) + jump / length


def tail(modes: Modes, fraction: float) -> float:
    """Return the largest value that the modes above `fraction` of the range add up to."""
    short_waves = modes.copy()
    short_waves[: max(1, int(fraction * modes.size))] = 0
    return float(np.abs(np.fft.irfft(short_waves, norm="forward")).max())
