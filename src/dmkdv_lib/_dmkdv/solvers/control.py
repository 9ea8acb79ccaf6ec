"""Error control on the lattice: meet the tolerance, or say why that cannot be done.

The solution by Bäcklund maps is the yardstick for the other schemes, whose errors are therefore
measured. Where it is too rough for that, two passes of a splitting are compared instead.
"""

import math
from contextlib import suppress
from dataclasses import replace

from ..._solvers import control
from ..._solvers.assemble import distance
from ..._solvers.base import Breakdown, Pass, Plan
from ..._solvers.control import Job
from .backlund.rounding import CAUTION, solve_by_maps
from .backlund.solver import BacklundSolver
from .base import LatticeSolver
from .splitting.solver import SplittingSolver


class ByMaps(BacklundSolver):
    def solve(self, job: Job, dt: float | None, dx: float | None) -> tuple[Pass, float]:
        return _by_maps(job, self, dt)


class BySplitting(SplittingSolver):
    def solve(self, job: Job, dt: float | None, dx: float | None) -> tuple[Pass, float]:
        cutting = _error_of_cutting(job, self)
        result, error = _by_splitting(job, self, dt)
        return result, error + cutting


def _by_maps(job: Job, solver: BacklundSolver, dt: float | None) -> tuple[Pass, float]:
    result, error = solve_by_maps(job, solver, dt, _error_of_cutting(job, solver))
    if error <= job.tol:
        return result, error
    if not solver.by_name and solver.profile.largest > 3 and _short_steps_may_help(job, error):
        splitting = SplittingSolver(solver.data, solver.aim, "split8")
        with suppress(ValueError, Breakdown):
            # This accepts a pair that differs by tol/10, and guesses a tenth of that.
            result, guess = control.solve_to_tolerance(
                replace(job, solver=splitting, tol=job.tol / 70)
            )
            return result, CAUTION[0] * 10 * guess
    raise _refusal(job, error)


def _by_splitting(job: Job, solver: SplittingSolver, dt: float | None) -> tuple[Pass, float]:
    duration = float(job.times[-1])
    guess = min(solver.first_step(duration, job.tol / 10), solver.largest_step(duration, job.tol))
    plan = Plan.with_step(job.times, dt or max(guess, 1e-300), job.tol)
    job.require_within_limits(plan)
    yardstick = BacklundSolver(solver.data, job.tol)
    exact, rounding = solve_by_maps(replace(job, solver=yardstick, max_work=math.inf), yardstick)
    if rounding <= job.tol:
        result = _refined(job, plan, exact) if dt is None else job.integrate(plan)
        return result, distance(solver, result, exact) + rounding
    if dt is not None:
        return control.solve_as_given(job, dt, None)
    if _short_steps_may_help(job, rounding):
        return control.solve_to_tolerance(job)
    raise _refusal(job, rounding)


def _error_of_cutting(job: Job, solver: LatticeSolver) -> float:
    return control.error_of_cutting(job, solver.profile.spread * solver.profile.largest)


def _short_steps_may_help(job: Job, rounding: float) -> bool:
    """Tell whether a splitting could round less. It changes u by little, a map by all of it."""
    largest = job.solver.data.profiles[0].largest
    return rounding < min(100 * (1 + largest**2) * job.tol, 0.05 * (1 + largest))


def _refusal(job: Job, rounding: float) -> ValueError:
    looser = f"tol = {2 * rounding:.0e} or more, or for " if rounding < 5e-3 else ""
    return ValueError(
        f"tol = {job.tol:g} cannot be met: these data amplify rounding errors, to as much as "
        f"{rounding:.0e} by t = {job.times[-1]:g}. Ask for {looser}a smaller t."
    )


def _refined(job: Job, plan: Plan, exact: Pass) -> Pass:
    """Shorten the steps until a pass is close to `exact`."""
    best, stalls, breakdowns = math.inf, 0, 0
    while True:
        try:
            result = job.integrate(plan)
        except Breakdown:
            breakdowns += 1
            if breakdowns > 4:
                raise
            plan = replace(plan, steps=2 * plan.steps)
            continue
        error = distance(job.solver, result, exact)
        # One stall may be a step that resonates with a wave; more are the scheme's own rounding.
        stalls += best / 2 < error < 1e-4 * job.solver.spread + 1e-10
        if error <= (8 if stalls else 2) * job.tol:
            return result
        if stalls > 2:
            raise _refusal(job, error)
        best, plan = min(best, error), plan.refined(2 * error / job.tol, job.solver.order)
