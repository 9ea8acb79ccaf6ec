"""Compiled inner loops for the continuum models: all that lies between two transforms."""

import numpy as np

from ..._common.checks import Array
from ..._common.compile import compiled
from ..._common.fourier import Modes


@compiled
def tangent(angles: Array) -> Array:
    """Return tan to rounding error between its poles at ±π/2, in a loop that vectorizes."""
    result = np.empty_like(angles)
    for i in range(angles.size):  # Lambert's continued fraction, cut off after 21
        x = angles[i]
        y = x * x
        top = 13749310575 + y * (-1964187225 + y * (64324260 + y * (-675675 + y * (2145 - y))))
        bottom = 413513100 + y * (-7567560 + y * (45045 - 66 * y))
        result[i] = x * top / (13749310575 + y * (-6547290750 + y * bottom))
    return result


@compiled
def combine(trial: Modes, weights: Modes, known: Modes, stage: int) -> None:
    """Set `trial` to a stage's weighted sum of the `known` rows: the start, then the rates."""
    for i in range(trial.size):
        trial[i] = weights[stage, 0, i] * known[0, i]
    for row in range(1, stage + 2):
        for i in range(trial.size):
            trial[i] += weights[stage, row, i] * known[row, i]


@compiled
def pack(packed: Array, modes: Modes) -> None:
    """Lay modes out as fftpack does: the mean, then real and imaginary parts in turn."""
    parts = modes.view(np.float64)
    packed[0] = parts[0] * packed.size
    for i in range(1, packed.size):
        packed[i] = parts[i + 1] * packed.size


@compiled
def finish_stage(
    stage: int, packed: Array, trial: Modes, known: Modes, weights: Modes, terms: Modes
) -> None:
    """Make a rate from the flux in `packed`; leave the next trial there, and in `trial`.

    The rate is ``terms[0] * flux + terms[1] * trial``, but for the mean's, ``terms[0, 0]``.
    """
    rate = known[stage + 1]
    rate[0] = terms[0, 0]
    for i in range(1, (packed.size + 1) // 2):  # a Nyquist mode has no rate
        rate[i] = terms[0, i] * complex(packed[2 * i - 1], packed[2 * i]) + terms[1, i] * trial[i]
    combine(trial, weights, known, stage)
    pack(packed, trial)
