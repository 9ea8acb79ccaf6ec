"""Refuse, before any step, a PDE that has no solution to find from the given data."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..._common.checks import Array
from ..._initial.state import State
from .evolution import Evolution, eigenvalues

_MOST_GAIN = 5


def _named(evolution: Evolution, data: State, state: Array) -> str:
    fields = evolution.variable.to_u(state)[: len(data.fields)]
    sizes = np.array([profile.largest for profile in data.profiles[: len(fields)]])
    fields = np.where(abs(fields) < 1e-9 * sizes, 0, fields)
    listed = ", ".join(f"{value:.4g}" for value in fields)
    return f"{ascii(data.fields[0])[1:-1]} = {listed}" if len(fields) == 1 else f"({listed})"


def require_well_posed(evolution: Evolution, data: State, states: Array, scale: float) -> None:
    """Look at small waves on each of the `states`, far shorter and longer than 1/`scale`."""
    k = np.append(0, scale * np.geomspace(1e-3, 1e7, 81))
    if not np.isfinite(evolution.outputs(states)).all():
        raise ValueError(
            "The equation is not real and finite on the initial data, as at a vacuum or for a "
            "fractional power of a negative number."
        )
    for state in states.T:

        def inertia(k: Array, state: Array = state) -> Array:
            return np.linalg.det(evolution.masses(state[:, None], k)[0])

        def growth(k: Array, state: Array = state) -> Array:
            values = eigenvalues(evolution.linearized(state[:, None], k)[0])
            # Rounding splits a double root by the square root of its own size.
            rounding = 1e-6 * abs(values).max(axis=1) * (len(state) > 1)
            return np.maximum(values.real.max(axis=1) - rounding, 0)

        def is_turned(k: Array) -> Any:
            determinants = inertia(np.append(0, k))
            return ~((determinants[1:] / determinants[0]).real > 0)

        level = _named(evolution, data, state)
        if is_turned(k).any() and (abs(inertia(k).imag) <= 1e-9 * abs(inertia(k))).all():
            where = _first(is_turned, k, int(is_turned(k).argmax()))
            raise ValueError(
                f"The equation is ill posed: on the level {level} its time derivative drops out at "
                f"the wavenumber k = {where:.4g}, so it does not say how such waves move."
            )
        rates = growth(k)
        if not np.isfinite(rates).all():
            raise ValueError(
                f"On the level {level} small waves have no finite frequency: the equation is "
                "singular there, or its time derivative drops out."
            )
        if rates[-1] > 2 * rates[-17]:
            onset = _first(
                lambda k: growth(k) > 0, k, np.flatnonzero(rates == 0).max(initial=-1) + 1
            )
            raise ValueError(
                f"The equation is ill posed: on the level {level} small waves grow from the "
                f"wavenumber k = {onset:.4g} on, the faster the shorter they are, so no grid can "
                "converge. Regularize it, as continuum('regularized') does for a lattice."
            )


def _first(holds: Callable[[Array], Any], k: Array, index: int) -> float:
    """Return the wavenumber, just below k[index], from which a condition holds."""
    if index <= 1:
        return 0.0
    finer = np.linspace(k[index - 1], k[index], 4096)
    return float(finer[holds(finer).argmax()])


def require_rest(
    evolution: Evolution, data: State, levels: Array, duration: float, tol: float
) -> None:
    """Refuse far levels that would move, since the window holds them fixed."""
    fields = len(data.fields)
    if abs(levels[fields:]).max(initial=0) * duration > tol:
        raise ValueError("velocity must vanish far to both sides, or the levels there would move.")
    still = np.zeros(1)
    outputs, masses = evolution.outputs(levels), evolution.masses(levels, still)[:, 0].real
    forces = evolution.linear[0] @ levels + evolution.flux[0] @ outputs
    sizes = abs(evolution.linear[0]) @ abs(levels) + abs(evolution.flux[0]) @ abs(outputs)
    forces[abs(forces) <= 1e-14 * sizes] = 0
    spans = np.where(np.arange(len(levels)) < fields, duration, duration * duration)
    for level, mass, force in zip(levels.T, masses, forces.T, strict=True):
        if (abs(np.linalg.solve(mass, force)) > tol / spans).any():
            raise ValueError(
                f"The level {_named(evolution, data, level)} is not an equilibrium of this "
                "equation, so the far field would move. Start from levels that are, or use a "
                "ring (period=...)."
            )


def require_quiet(gain: float, duration: float) -> None:
    """Refuse a far level that multiplies what a window cuts off by exp(`gain`), if that is much."""
    if gain > _MOST_GAIN:
        raise ValueError(
            "A far level is unstable, so the faintest tails matter, and on the line a PDE's are "
            f"cut off. Ask for t below {duration * _MOST_GAIN / gain:.3g}, use a ring "
            "(period=...), or write the equation as a lattice."
        )
