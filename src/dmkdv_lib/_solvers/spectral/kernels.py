"""Compiled inner loops of the spectral solver: all that lies between two transforms."""

from typing import Any

import numpy as np

from ..._common.checks import Array
from ..._common.compile import compiled


@compiled
def combine(pool: Array, sums: Any) -> None:
    """Add up products of complex rows, whose real and imaginary parts lie apart to vectorize.

    A line of `sums` is (target, start, a, b, c, d), for target = start + ab + cd. A negative start
    keeps the target, and a negative c leaves the second product out.
    """
    size = pool.shape[2]
    for line in range(sums.shape[0]):
        target, start = pool[sums[line, 0]], sums[line, 1]
        if start >= 0:
            source = pool[start]
            for part in range(2):
                for i in range(size):
                    target[part, i] = source[part, i]
        a, b = pool[sums[line, 2]], pool[sums[line, 3]]
        if sums[line, 4] >= 0:
            c, d = pool[sums[line, 4]], pool[sums[line, 5]]
            for i in range(size):
                real = a[0, i] * b[0, i] - a[1, i] * b[1, i] + c[0, i] * d[0, i] - c[1, i] * d[1, i]
                imag = a[0, i] * b[1, i] + a[1, i] * b[0, i] + c[0, i] * d[1, i] + c[1, i] * d[0, i]
                target[0, i] += real
                target[1, i] += imag
        elif sums[line, 2] >= 0:
            for i in range(size):
                real = a[0, i] * b[0, i] - a[1, i] * b[1, i]
                imag = a[0, i] * b[1, i] + a[1, i] * b[0, i]
                target[0, i] += real
                target[1, i] += imag


@compiled
def imbalance(outputs: Array, forces: Any, terms: Any, derivatives: Array, result: Array) -> None:
    """Write force − M v. A line of `terms` is (equation, derivative of v, coefficient)."""
    for equation in range(forces.size):
        target, force = result[equation], outputs[forces[equation]]
        for i in range(target.size):
            target[i] = force[i]
    for line in range(terms.shape[0]):
        target = result[terms[line, 0]]
        derivative, weight = derivatives[terms[line, 1]], outputs[terms[line, 2]]
        for i in range(target.size):
            target[i] -= weight[i] * derivative[i]


@compiled
def factor(weights: Array, dx: float, run_in: int, factors: Array) -> None:
    """Eliminate in the periodic, tridiagonal differences for c₀ + c₁∂ₓ + c₂∂ₓ².

    The recurrence forgets how it began, so `run_in` points before the first make it periodic.
    """
    above = 0.0
    for i in range(-run_in, weights.shape[1]):
        slope, bend = weights[1, i] / (2 * dx), weights[2, i] / dx**2
        pivot = 1 / (weights[0, i] - 2 * bend - (bend - slope) * above)
        above = (bend + slope) * pivot
        factors[0, i], factors[1, i], factors[2, i] = pivot, (bend - slope) * pivot, above


@compiled
def substitute(factors: Array, run_in: int, values: Array) -> None:
    """Solve in place, with what `factor` has made."""
    size, carried = values.size, 0.0
    for i in range(size - run_in, size):
        carried = values[i] * factors[0, i] - factors[1, i] * carried
    for i in range(size):
        values[i] = carried = values[i] * factors[0, i] - factors[1, i] * carried
    carried = 0.0
    for i in range(run_in):
        j = np.uint64(run_in - 1 - i)
        carried = values[j] - factors[2, j] * carried
    for i in range(size):
        j = np.uint64(size - 1 - i)
        values[j] = carried = values[j] - factors[2, j] * carried
