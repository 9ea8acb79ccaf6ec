"""Locate a crest or a trough between the points of a grid."""

import numpy as np

from .._common.checks import Array

AROUND = np.arange(-2, 3)


def extrema(rows: Array) -> tuple[Array, Array]:
    """Locate the extremum next to the middle of each row of five points.

    The fitted curve is A + B cosh(α(x − x₀)), with α real or imaginary. It is exact for small
    waves, and for the reciprocal of a soliton, however few sites they cover.
    """
    bends = np.diff(rows, 2)
    inner = rows[:, 1:-1] - rows[:, 1:-1].mean(axis=1, keepdims=True)
    four_sinh_squared = (bends * inner).sum(axis=1) / (inner**2).sum(axis=1)  # of α/2
    half_alpha = np.arcsinh(np.sqrt(four_sinh_squared + 1e-30j) / 2)
    slope, bend = (rows[:, 3] - rows[:, 1]) / 2, bends[:, 1]
    tanh_offset = -2 * slope / bend * np.tanh(half_alpha)
    rise = -(slope**2) / (bend * np.cosh(half_alpha) ** 2 * (1 + np.sqrt(1 - tanh_offset**2)))
    return (np.arctanh(tanh_offset) / (2 * half_alpha)).real, rows[:, 2] + rise.real
