"""Lay the snapshots of a pass on one grid, and measure them."""

import math

import numpy as np

from .._common.checks import Array
from .._common.version import VERSION
from .._equations.equation import built_in, text_of
from .._run import Run, front_width, halfway
from .base import Pass, Request, Solver
from .window import excerpt


def differences(solver: Solver, one: Pass, other: Pass) -> Array:
    """Return the largest difference in the fields at each kept time that both passes reached."""
    spacing = solver.output_spacing(min(one.dx, other.dx))
    levels, fields, largest = solver.data.levels, len(solver.data.fields), []
    for pair in zip(one.snapshots[1:], other.snapshots[1:], strict=False):
        rows = [snapshot.on_grid(spacing) for snapshot in pair]
        start, count = _span(rows)
        a, b = (excerpt(*row, start, count, levels) for row in rows)
        largest.append(abs(a[:fields] - b[:fields]).max())
    return np.array(largest)


def distance(solver: Solver, one: Pass, other: Pass) -> float:
    """Return the largest difference between two passes."""
    return float(differences(solver, one, other).max())


def _span(rows: list[tuple[int, Array]]) -> tuple[int, int]:
    start = min(first for first, _ in rows)
    return start, max(first + values.shape[1] for first, values in rows) - start


def assemble(
    request: Request,
    solver: Solver,
    result: Pass,
    times: Array,
    error: float,
    domain: tuple[float, float] | None,
) -> Run:
    """Build the `Run` of a pass."""
    data, profile = solver.data, solver.data.profiles[0]
    spacing = solver.output_spacing(result.dx)
    rows = [snapshot.on_grid(spacing) for snapshot in result.snapshots]
    drift = solver.drift(rows, times, spacing)

    start, count = _span(rows)
    # Spread evenly, a drift bounds the error from below: in lattice units, for mass and momentum.
    if drift > 0 and built_in(request.equation.name):
        error = max(
            error, drift / (count * spacing * (solver.unit + profile.largest + profile.spread))
        )
    if domain is not None:
        start = math.ceil(domain[0] / spacing)
        count = math.floor(domain[1] / spacing) + 1 - start
    history = np.empty((len(data.profiles), times.size, count))
    for index, row in enumerate(rows[1:]):
        excerpt(*row, start, count, data.levels, out=history[:, index])
    fields = dict(zip(data.fields, history, strict=False))
    velocities = dict(zip(data.moving, history[len(fields) :], strict=True))
    indices = np.arange(start, start + count)
    return Run(
        t=times,
        n=indices if spacing == 1 else indices * spacing,  # type: ignore[arg-type]
        u=history[0],
        model=request.equation.name,
        scheme=result.scheme,
        u_minus=None if profile.period else profile.u_minus,
        u_plus=None if profile.period else profile.u_plus,
        origin=spacing * (rows[0][0] + halfway(rows[0][1][0])),
        dt=result.dt,
        dx=result.dx,
        error=error,
        drift=drift,
        front_width=front_width(rows[0][1][0], spacing),
        velocity=velocities.get(data.fields[0]),
        fields=fields,
        velocities=velocities,
        tol=request.tol,
        equation=text_of(request.equation),
        version=VERSION,
    )
