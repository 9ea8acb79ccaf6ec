"""Lay the snapshots of a pass on one grid, and measure them."""

import math

import numpy as np

from .._common.checks import Array
from .._run import Run, front_width, halfway
from .base import Pass, Solver
from .window import excerpt


def differences(solver: Solver, one: Pass, other: Pass) -> Array:
    """Return the largest difference between two passes at each kept time that both reached."""
    spacing = solver.output_spacing(min(one.dx, other.dx))
    levels = solver.profile.u_minus, solver.profile.u_plus
    largest = []
    for pair in zip(one.snapshots[1:], other.snapshots[1:], strict=False):
        rows = [snapshot.on_grid(spacing) for snapshot in pair]
        start, count = _span(rows)
        a, b = (excerpt(*row, start, count, levels) for row in rows)
        largest.append(abs(a - b).max())
    return np.array(largest)


def distance(solver: Solver, one: Pass, other: Pass) -> float:
    """Return the largest difference between two passes."""
    return float(differences(solver, one, other).max())


def _span(rows: list[tuple[int, Array]]) -> tuple[int, int]:
    start = min(first for first, _ in rows)
    return start, max(first + values.size for first, values in rows) - start


def assemble(
    solver: Solver, result: Pass, times: Array, error: float, domain: tuple[float, float] | None
) -> Run:
    """Build the `Run` of a pass."""
    profile = solver.profile
    levels = profile.u_minus, profile.u_plus
    spacing = solver.output_spacing(result.dx)
    rows = [snapshot.on_grid(spacing) for snapshot in result.snapshots]
    drift = solver.drift(rows, times, spacing)

    start, count = _span(rows)
    if drift > 0:  # it has to come from somewhere: spread evenly, it bounds the error from below
        error = max(error, drift / (count * spacing * (1 + profile.largest + profile.spread)))
    if domain is not None:
        start = math.ceil(domain[0] / spacing)
        count = math.floor(domain[1] / spacing) + 1 - start
    u = np.empty((times.size, count))
    for target, row in zip(u, rows[1:], strict=True):
        target[:] = excerpt(*row, start, count, levels)
    indices = np.arange(start, start + count)
    return Run(
        t=times,
        n=indices if spacing == 1 else indices * spacing,  # type: ignore[arg-type]
        u=u,
        model=solver.name,
        scheme=result.scheme,
        u_minus=None if profile.period else profile.u_minus,
        u_plus=None if profile.period else profile.u_plus,
        origin=spacing * (rows[0][0] + halfway(rows[0][1])),
        dt=result.dt,
        dx=result.dx,
        error=error,
        drift=drift,
        front_width=front_width(rows[0][1], spacing),
        velocity=solver.velocity(result, start, count),
    )
