"""Put initial data on a Fourier grid that resolves them."""

import math

import numpy as np

from ..._common import fourier
from ..._common.checks import Array
from ..._equations.closed_forms import Variable
from ..._initial.profile import SMOOTHING_ADVICE
from ..._initial.state import State
from .window import Window

_FIRST_SIZE, _LAST_SIZE = 2**17, 2**21


def power_of_two(length: float) -> float:
    """Round down to one."""
    return 2.0 ** math.floor(math.log2(length))


def overview(data: State, x: Array, values: Array) -> tuple[Array, Array]:
    """Thin rows of values out to some hundred positions, among them each row's extremes."""
    even = np.linspace(0, x.size - 1, 193).astype(int)
    kept = np.unique([*even, *values.argmin(axis=1), *values.argmax(axis=1)])
    x, values = x[kept], values[:, kept]
    if data.period is None:
        return x, values
    return np.append(x, x + data.period), np.tile(values, 2)  # a ring is gone round twice


def sampled(
    data: State,
    variable: Variable,
    cell: float,
    weights: Array,
    tol: float,
    unit: float,
    density: float,
) -> Window:
    """Return the data on a grid twice as fine as they need, with at least this `density`.

    `tol` and `unit` are for rows times their `weights`. On the line the window spans whole cells.
    """
    from .transform import good_size

    origin, length, levels = 0.0, data.period or 0.0, None
    if data.period is None:
        origin = cell * (math.floor(data.extent[0] / cell) - 8)
        length = cell * (math.ceil(data.extent[1] / cell) + 8) - origin
        levels = variable.from_u(data.levels)
    # Begin as closely as functions are surveyed, since a coarser grid could miss what that found.
    points = min(max(2 * length, 32), _FIRST_SIZE)
    points = max(points, min(density * length, _LAST_SIZE))
    while points <= max(min(128 * length, 8 * _LAST_SIZE), _LAST_SIZE):
        size, points = good_size(math.ceil(points)), 4 * points
        values = variable.from_u(data.values(origin + length / size * np.arange(size)))
        modes = fourier.to_modes(values, 0 if levels is None else levels @ [-1, 1])
        if all(
            fourier.tail(row, 0.5) < max(tol / 10 / weight, 1e-14 * max(unit / weight, one.largest))
            and one.misfit(origin, length, size)
            < max(tol / weight, 1e-10 * max(unit / weight, one.largest))
            for row, one, weight in zip(modes, data.profiles, weights, strict=True)
        ):
            return Window(origin, length, size, modes, variable, levels)
    raise ValueError(
        "initial has a jump or a corner (on a ring, perhaps where its ends meet), or a feature too "
        f"narrow, that no continuum model resolves within {tol:.2g}. {SMOOTHING_ADVICE} For a "
        "function far narrower than one unit of length, pass n=(first, last)."
    )
