"""Small waves on a constant level."""

from typing import Any

from numpy.typing import ArrayLike

from .._common.checks import Array, real_arrays
from .._equations.equation import Equation, fast_paths, form_of, levels_of, orders_of


def frequency(model: str | Equation, u: ArrayLike, k: ArrayLike) -> Array:
    """Return the frequency ω of a small wave exp(i(kn − ωt)) on the level `u`.

    For one equation of second order this is the wave that runs to the right. For a system `u` is
    a tuple, with a level for each field, and the first axis of the result runs over all branches,
    in the order of ω/k. The levels must be at rest. Where waves grow or decay, ω is complex.

    Examples
    --------
    >>> float(dm.frequency("lattice", 0, np.pi / 2))
    -2.0
    """
    equation = Equation.of(model)
    *levels, k = _arguments(equation, u, k)
    return (fast_paths(equation).frequency or _small_waves(equation).frequency)(*levels, k)


def group_velocity(model: str | Equation, u: ArrayLike, k: ArrayLike) -> Array:
    """Return ∂ω/∂k, the speed of a packet of small waves on the level `u`.

    The branches are those of :func:`frequency`. Where two of them cross, both get the mean slope.

    Examples
    --------
    >>> dm.group_velocity("mKdV", 0, [0, 1]).round(12)
    array([-2., -1.])
    """
    equation = Equation.of(model)
    *levels, k = _arguments(equation, u, k)
    find = fast_paths(equation).group_velocity or _small_waves(equation).group_velocity
    return find(*levels, k)


def _arguments(equation: Equation, u: ArrayLike, k: ArrayLike) -> list[Array]:
    return real_arrays(["u"] * len(orders_of(equation)) + ["k"], [*levels_of(equation, u), k])


def _small_waves(equation: Equation) -> Any:
    from .small_waves import small_waves  # loads sympy

    return small_waves(form_of(equation))
