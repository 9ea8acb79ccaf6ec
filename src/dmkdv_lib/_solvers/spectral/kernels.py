"""Compiled inner loops for the continuum models: all that lies between two transforms."""

from ..._common.checks import Array
from ..._common.compile import compiled
from ..._common.fourier import Modes


@compiled
def tangent(angles: Array) -> None:
    """Take tan in place, to rounding error between its poles at ±π/2; the loop vectorizes."""
    for i in range(angles.size):  # Lambert's continued fraction, cut off after 21
        x = angles[i]
        y = x * x
        top = 13749310575 + y * (-1964187225 + y * (64324260 + y * (-675675 + y * (2145 - y))))
        bottom = 413513100 + y * (-7567560 + y * (45045 - 66 * y))
        angles[i] = x * top / (13749310575 + y * (-6547290750 + y * bottom))


@compiled
def cube(values: Array) -> None:
    """Take the third power in place."""
    for i in range(values.size):
        values[i] *= values[i] * values[i]


@compiled
def finish_stage(
    stage: int,
    whole: Modes,
    trial: Modes,
    known: Array,
    weights: Array,
    symbols: Array,
    ramps: Modes,
    inflow: float,
) -> None:
    """Make a rate from the flux in `whole`; leave the next trial there, and in `trial`.

    `whole` includes a ramp: ``ramps[0]`` for the flux, and ``ramps[1]`` for the field. Without
    it, the rate is ``1j * (symbols[0] * flux + symbols[1] * trial)``, and the mean's is `inflow`.
    `known` holds the start, the four rates and their weighted sum. Like `weights` it keeps real
    and imaginary parts in separate rows, which vectorize better.
    """
    start, rate, total = known[0], known[stage + 1], known[5]
    if stage == 0:
        for i in range(trial.size):
            start[0, i], start[1, i] = trial[i].real, trial[i].imag
    for i in range(trial.size):
        flux, field = whole[i] - ramps[0, i], trial[i]
        rate[0, i] = -symbols[0, i] * flux.imag - symbols[1, i] * field.imag
        rate[1, i] = symbols[0, i] * flux.real + symbols[1, i] * field.real
    rate[0, 0], rate[1, 0] = inflow, 0
    total[:] = 0
    for row in range(stage + 2):
        weight, part = weights[stage, row], known[row]
        for i in range(trial.size):
            term = complex(weight[0, i], weight[1, i]) * complex(part[0, i], part[1, i])
            total[0, i] += term.real
            total[1, i] += term.imag
    for i in range(trial.size):
        trial[i] = complex(total[0, i], total[1, i])
        whole[i] = trial[i] + ramps[1, i]
