"""Every branch of ω of any equation, as the roots of its characteristic polynomial."""

import functools
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from .._common.checks import Array
from .._equations import linear
from .._equations.algebra import CANCELLED, addends
from .._equations.form import Form
from .._equations.precise import ALGEBRA

_LONGEST = 1e-30  # this wavenumber stands for zero, where branches meet


class _Power:
    """The coefficient of one power of ω: a sum of functions of k, weighted by the levels."""

    def __init__(self, expression: Any, levels: list[Any], k: Any) -> None:
        groups = defaultdict(list)
        for part in addends(expression):
            weight, wave = part.as_independent(k, as_Add=False)
            groups[wave].append(weight)
        self._weights = [_numeric(levels, weights) for weights in groups.values()]
        self._waves = _numeric([k], list(groups))
        self._slopes = _numeric([k], [wave.diff(k) for wave in groups])

    def value(self, levels: list[Array], k: Array) -> Any:
        return self._weighted(levels, self._waves(k))

    def slope(self, levels: list[Array], k: Array) -> Any:
        return self._weighted(levels, self._slopes(k))

    def _weighted(self, levels: list[Array], waves: Any) -> Any:
        result = 0
        for weights, wave in zip(self._weights, waves, strict=True):
            parts = weights(*levels)
            with np.errstate(invalid="ignore"):  # what rounding leaves would swamp long waves
                kept = abs(parts.sum(axis=0)) > CANCELLED * abs(parts).sum(axis=0)
                result = result + parts.sum(axis=0) * kept * wave
        return result


class SmallWaves:
    """The methods take the levels, and then k."""

    def __init__(self, form: Form) -> None:
        levels, k = [sp.Dummy(real=True) for _ in form.names], sp.Dummy(real=True)
        self._powers = [_Power(one, levels, k) for one in linear.characteristic(form, levels, k)]
        self._imbalances = []  # each with the parts whose rounding would explain it
        for residual, weights in zip(form.residuals, linear.linearized(form, levels), strict=True):
            if (imbalance := form.on_levels(residual, levels)) != 0:
                shifts = [weight * levels[term.field] for term, weight in weights.items()]
                self._imbalances.append(_numeric(levels, [imbalance, *addends(imbalance), *shifts]))
        self._shown = slice(None) if len(levels) > 1 else -1

    def frequency(self, *arguments: Array) -> Array:
        *levels, k = arguments
        return _real_if_close(self._roots(levels, k)[0])[self._shown]

    def group_velocity(self, *arguments: Array) -> Array:
        *levels, k = arguments
        k = np.where(abs(k) < _LONGEST, np.copysign(_LONGEST, k), k)
        omega, powers = self._roots(levels, k)
        by_k = _at([power.slope(levels, k) for power in self._powers], omega)
        with np.errstate(all="ignore"):  # NaN where two branches cross exactly
            speeds = -by_k / _at(_derivative(powers), omega)
        flat = (omega == 0) & ~np.isfinite(speeds)  # long waves with ω ~ k²
        return _real_if_close(np.where(flat, 0, speeds))[self._shown]

    def _roots(self, levels: list[Array], k: Array) -> tuple[Any, Any]:
        """Return the branches in the order of ω/k, and the polynomial's coefficients."""
        for imbalance in self._imbalances:
            value, *parts = abs(imbalance(*levels))
            if (value > 1e-9 * sum(parts)).any():
                raise ValueError(
                    "The level u is not an equilibrium of this equation, so small waves on it have "
                    "no fixed frequency."
                )
        powers = np.array([power.value(levels, k) for power in self._powers])
        with np.errstate(all="ignore"):
            if not np.isfinite(powers / powers[-1]).all():
                raise ValueError(
                    "The equation has no finite frequency at this u and k: the level is outside "
                    "its range, or its highest time derivative drops out there."
                )
            omega = _eigenvalues(powers)
            # Beside large roots the small ones are lost, but their reciprocals are not.
            reverse = np.where(powers[0] == 0, 1, powers[::-1])
            small = (abs(omega) < 1e-4 * abs(omega[-1])) & (powers[0] != 0)
            if small.any():
                omega = np.where(small, 1 / _eigenvalues(reverse)[::-1], omega)
        order = np.argsort(omega.real * np.where(k < 0, -1, 1), axis=0)
        return np.take_along_axis(omega, order, 0), powers


@functools.lru_cache(maxsize=64)
def small_waves(form: Form) -> SmallWaves:
    """Linearize an equation, once in each process."""
    with ALGEBRA:
        return SmallWaves(form)


def _numeric(symbols: list[Any], expressions: list[Any]) -> Callable[..., Any]:
    function = sp.lambdify(symbols, expressions, ["scipy", "numpy"])

    def stacked(*arguments: Array) -> Any:
        with np.errstate(all="ignore"):
            values = np.broadcast_arrays(*function(*arguments), *arguments)
        return np.array(values[: len(expressions)], complex)

    return stacked


def _eigenvalues(powers: Any) -> Any:
    """Return the roots of polynomials along the first axis, the smallest first."""
    degree = len(powers) - 1
    companion = np.zeros((*powers.shape[1:], degree, degree), complex) + np.eye(degree, k=-1)
    companion[..., 0, :] = np.moveaxis(-powers[-2::-1] / powers[-1], 0, -1)
    roots = np.moveaxis(np.linalg.eigvals(companion), -1, 0)
    return np.take_along_axis(roots, np.argsort(abs(roots), axis=0), 0)


def _at(powers: Any, omega: Any) -> Any:
    return sum(coefficient * omega**power for power, coefficient in enumerate(powers))


def _derivative(powers: Any) -> Any:
    return np.polynomial.polynomial.polyder(powers)


def _real_if_close(values: Any) -> Array:
    """Drop imaginary parts that rounding explains. It splits a double root by its square root."""
    return values if (abs(values.imag) > 1e-7 * abs(values).max(axis=0)).any() else values.real
