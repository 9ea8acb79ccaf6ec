"""Elementary functions, to about rounding error, which unlike those of C vectorize in loops."""

from typing import Any

import numba
import numpy as np

from .._common.compile import OPTIONS

_inlined: Any = numba.njit(forceinline=True, **OPTIONS)

_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the lowest bits
# Each constant in two parts, of which the first has exact multiples.
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_PI_HIGH, _PI_LOW = 3.1415926534682512, 1.2154201013012384e-10
_EXP_SERIES = tuple(1 / np.cumprod([1.0, *range(1, 14)])[::-1])


@_inlined
def exp(x: float) -> float:
    """Return eˣ."""
    shifted = x * (1 / np.log(2.0)) + _ROUNDER
    twos = shifted - _ROUNDER
    rest = x - twos * _LN2_HIGH - twos * _LN2_LOW
    series = 0.0
    for coefficient in _EXP_SERIES:
        series = series * rest + coefficient
    bits: Any = (np.float64(shifted).view(np.int64) + 1023) << 52
    value = series * np.int64(bits).view(np.float64)
    return 0.0 if x < -708 else np.inf if x > 709 else float(value)


@_inlined
def tan(x: float) -> float:
    """Return tan x, by Lambert's continued fraction, cut off after 21."""
    turns = x * (1 / np.pi) + _ROUNDER - _ROUNDER
    x = x - turns * _PI_HIGH - turns * _PI_LOW
    y = x * x
    top = 13749310575 + y * (-1964187225 + y * (64324260 + y * (-675675 + y * (2145 - y))))
    bottom = 413513100 + y * (-7567560 + y * (45045 - 66 * y))
    return x * top / (13749310575 + y * (-6547290750 + y * bottom))
