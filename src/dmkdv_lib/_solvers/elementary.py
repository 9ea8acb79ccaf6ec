"""Elementary functions, to about rounding error, which unlike those of C vectorize in loops."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._common.compile import compiled

_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the lowest bits
# Each constant in two parts, of which the first has exact multiples.
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10
_PI_HIGH, _PI_LOW = 3.1415926534682512, 1.2154201013012384e-10
_EXP_SERIES = tuple(1 / math.factorial(k) for k in range(13, 1, -1))
_LOG_SERIES = tuple(2 / k for k in range(21, 1, -2))
_ROOT_OF_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))


def _inlined(function: Callable[..., Any]) -> Any:
    return compiled(function, forceinline=True)


@_inlined
def _polynomial(x: float, coefficients: tuple[float, ...]) -> float:
    """Sum the odd and the even powers side by side, which halves the wait. Highest first."""
    odd, even, square = coefficients[0], coefficients[1], x * x
    for k in range(2, len(coefficients), 2):
        odd, even = odd * square + coefficients[k], even * square + coefficients[k + 1]
    return odd * x + even


@_inlined
def _exp_parts(x: float) -> tuple[float, float]:
    """Return a power of two s, and a small p, with eˣ = s (1 + p)."""
    shifted = x * (1 / np.log(2.0)) + _ROUNDER
    twos = shifted - _ROUNDER
    rest = x - twos * _LN2_HIGH - twos * _LN2_LOW
    bits: Any = (np.float64(shifted).view(np.int64) + 1023) << 52
    scale = float(np.int64(bits).view(np.float64))
    return scale, rest + rest * rest * _polynomial(rest, _EXP_SERIES)


@_inlined
def exp(x: float) -> float:
    """Return eˣ."""
    scale, excess = _exp_parts(x)
    return 0.0 if x < -708 else np.inf if x > 709 else float(scale * excess + scale)


@_inlined
def tanh(x: float) -> float:
    """Return tanh x."""
    scale, excess = _exp_parts(2 * x)
    less_one = scale * excess + (scale - 1)
    return math.copysign(1.0 if abs(x) > 20 else less_one / (less_one + 2), x)


@_inlined
def log(x: float) -> float:
    """Return log x, from the series of atanh for a mantissa between √½ and √2."""
    lift = 54 if x < 1e-300 else 0  # out of the subnormal numbers
    bits: Any = np.float64(x * 2.0**54 if lift else x).view(np.int64)
    exponent = (bits - _ROOT_OF_HALF) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    ratio, twos = (mantissa - 1) / (mantissa + 1), np.float64(np.int32(exponent - lift))
    series = ratio * (2 + ratio * ratio * _polynomial(ratio * ratio, _LOG_SERIES))
    value = float(series + twos * _LN2_LOW + twos * _LN2_HIGH)
    return value if (x > 0) & (x < np.inf) else -np.inf if x == 0 else x if x > 0 else np.nan


@_inlined
def _lambert(x: float) -> tuple[float, float]:
    """Return tan x as a top and a bottom, by Lambert's continued fraction, cut off after 21."""
    turns = x * (1 / np.pi) + _ROUNDER - _ROUNDER
    x = x - turns * _PI_HIGH - turns * _PI_LOW
    y = x * x
    top = 13749310575 + y * (-1964187225 + y * (64324260 + y * (-675675 + y * (2145 - y))))
    bottom = 413513100 + y * (-7567560 + y * (45045 - 66 * y))
    return x * top, 13749310575 + y * (-6547290750 + y * bottom)


@_inlined
def tan(x: float) -> float:
    """Return tan x."""
    top, bottom = _lambert(x)
    return float(top / bottom)


@_inlined
def sin(x: float) -> float:
    """Return sin x, from the tangent of half the angle."""
    top, bottom = _lambert(x / 2)
    return float(2 * top * bottom / (bottom * bottom + top * top))


@_inlined
def cos(x: float) -> float:
    """Return cos x, from the tangent of half the angle."""
    top, bottom = _lambert(x / 2)
    return float((bottom - top) * (bottom + top) / (bottom * bottom + top * top))
