"""Recover what can be trusted of a pass that broke down.

A solution turns to garbage well before it overflows, and no bound on u holds for every equation.
So the pass is made again, beside a finer one, and is good for as long as the two agree.
"""

import math
from dataclasses import replace

import numpy as np

from .._common.checks import Array
from .._run import Run
from .assemble import assemble, differences
from .base import Breakdown, Pass, Plan, Request
from .control import Job

_AGREEMENT = 0.05  # of the range of u


def _checkpoints(job: Job, breakdown: Breakdown, count: int) -> tuple[Job, Plan, Array]:
    """Plan the same steps again, with more stops; also tell which stops are kept times."""
    ends = np.cumsum(breakdown.plan.steps)  # in steps from the start
    taken = math.ceil(np.interp(breakdown.time, [0, *job.times], [0, *ends]) * (1 - 1e-12))
    evenly, crowded = np.linspace(0, taken, count), np.geomspace(1, taken + 1, count)
    extra = np.setdiff1d(np.round([0, *evenly, *(crowded - 1), *(taken + 1 - crowded)]), ends)
    reached = ends <= taken
    times = np.append(job.times[reached], np.interp(extra, [0, *ends], [0, *job.times]))
    order = np.argsort(times, kind="stable")
    steps = np.diff(np.append(ends[reached], extra)[order], prepend=0)
    plan = replace(breakdown.plan, steps=steps)
    return replace(job, times=times[order]), plan, order < reached.sum()


def _as_far_as_it_goes(job: Job, plan: Plan) -> Pass:
    try:
        return job.solver.integrate(job.times, plan, job.progress)
    except Breakdown as breakdown:
        return breakdown.partial


def last_good_run(
    request: Request, job: Job, breakdown: Breakdown, domain: tuple[float, float] | None
) -> Run:
    """Return the good snapshots, and after them the last good state; at worst, the initial one."""
    solver = job.solver
    again, plan, kept = _checkpoints(job, breakdown, 10)
    if not again.affords(plan):
        again, plan, kept = _checkpoints(job, breakdown, 0)
    result = _as_far_as_it_goes(again, plan)
    finer = _as_far_as_it_goes(again, plan.refined(2**solver.order, solver.order))
    spacing = solver.output_spacing(finer.dx)
    good = 1  # the first stop is t = 0
    with np.errstate(all="ignore"):
        gaps = differences(solver, result, finer)
        for gap, snapshot in zip(gaps[1:], finer.snapshots[2:], strict=False):
            fields = snapshot.on_grid(spacing)[1][: len(solver.data.fields)]
            if not gap <= job.tol + _AGREEMENT * np.ptp(fields, axis=1).max():
                break
            good += 1
    stops = [*np.flatnonzero(kept[: good - 1]), good - 1]
    result.snapshots[1:] = [result.snapshots[1 + stop] for stop in stops]
    return assemble(request, solver, result, again.times[stops], math.nan, domain)
