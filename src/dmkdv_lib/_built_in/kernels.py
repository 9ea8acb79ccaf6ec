"""The continuum models' nonlinear terms. Unlike the reader's, they are compiled once for good."""

from .._common.checks import Array
from .._common.compile import compiled
from .._solvers import elementary


@compiled
def cube(inputs: Array, outputs: Array) -> None:
    """Write the third power."""
    for i in range(inputs.shape[1]):
        outputs[0, i] = inputs[0, i] * inputs[0, i] * inputs[0, i]


@compiled
def tangent(inputs: Array, outputs: Array) -> None:
    """Write the tangent."""
    for i in range(inputs.shape[1]):
        outputs[0, i] = elementary.tan(inputs[0, i])
