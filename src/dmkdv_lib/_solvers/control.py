"""Error control: solve twice, at two resolutions, and compare.

Local error estimates cannot serve here. A tiny error in a soliton's height becomes a growing
error in its position, so only the end result shows how accurate a run was.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .._common.checks import Array
from .._common.progress import Progress
from .assemble import distance
from .base import Breakdown, Pass, Plan, Solver

_GAIN = 11  # the finer pass of a pair should be this much more accurate
_ACCEPTED = 7  # a pair this many tols apart is within 10 tol even if the gain is only 2
_AIM = 4  # where to aim within that, to make a third pass rare
_ROUNDING = 1e-13  # of the fields' size


@dataclass(frozen=True)
class Job:
    """A solver, the times to keep, and the limits to stay within."""

    solver: Solver
    times: Array
    tol: float
    max_work: float
    max_memory: float
    progress: Progress
    kept_length: float = 0.0  # of a domain that the reader asks for

    @property
    def aim(self) -> float:
        """The difference between two passes to aim for."""
        return _AIM * self.tol

    def first_plan(self, dt: float | None = None, dx: float | None = None) -> Plan:
        """Plan the coarser pass of the first pair, from a step for the finer one."""
        solver, duration = self.solver, float(self.times[-1])
        if dt is None:
            dt = solver.first_step(duration, self.aim / _GAIN)
        largest = solver.largest_step(duration, self.tol, dx)
        coarse_dt = min(dt * _GAIN ** (1 / solver.order), largest)
        return Plan.with_step(self.times, max(coarse_dt, 1e-300), _GAIN * self.tol)

    def prepare(self, planner: Callable[[], Plan]) -> None:
        """Have the solver read its data; refuse, before and after, what is too large."""
        with np.errstate(over="ignore"):
            self.require_within_limits(planner().refined(_GAIN, self.solver.order))
            self.solver.prepare()
            self.require_within_limits(planner().refined(_GAIN, self.solver.order))

    def _bytes(self, points: float) -> float:
        return 8 * points * (2 * self.times.size + 8)  # two passes, and the work arrays

    def _needs(self, plan: Plan) -> tuple[float, float]:
        with np.errstate(over="ignore"):
            points, work = self.solver.cost(float(self.times[-1]), plan)
        kept = len(self.solver.data.profiles) * self.kept_length / self.solver.output_spacing(1)
        return self._bytes(max(points, kept)), work

    def affords(self, plan: Plan) -> bool:
        """Tell whether a pass is within the limits."""
        memory, work = self._needs(plan)
        return not (memory > self.max_memory or work > self.max_work)

    def require_within_limits(self, plan: Plan) -> None:
        """Refuse a pass that is too large."""
        self._require(*self._needs(plan), "needs about")

    def _watch(self, result: Pass) -> None:
        self._require(self._bytes(result.points), result.work, "has outgrown its estimate, to")

    def _require(self, memory: float, work: float, verb: str) -> None:
        if memory > self.max_memory or work > self.max_work:
            largest = max(profile.largest for profile in self.solver.data.profiles)
            raise ValueError(
                f"This run {verb} {memory:.1e} bytes and {work:.1e} site updates, but the "
                f"limits are max_memory={self.max_memory:.1e} and max_work={self.max_work:.1e}. "
                f"Raise them, or ask for a smaller t ({self.times[-1]:g}), fewer snapshots, "
                f"smaller levels (up to {largest:g}) or a larger tol ({self.tol:g})."
            )

    def integrate(self, plan: Plan) -> Pass:
        """Make one pass, if the limits allow it."""
        self.require_within_limits(plan)
        return self.solver.integrate(self.times, plan, self.progress, self._watch)


class ControlledSolver(Solver):
    """A solver that can find a solution and its error."""

    def solve(self, job: Job, dt: float | None, dx: float | None) -> tuple[Pass, float]:
        """Use the reader's step and grid where they are given. By default, compare two passes."""
        return solve_to_tolerance(job) if dt is None and dx is None else solve_as_given(job, dt, dx)


def error_of_cutting(job: Job, rate: float) -> float:
    """Estimate what it costs that a function's tails were cut off.

    That shifts its levels, and so the solitons: the error grows at this relative `rate`.
    """
    data, duration = job.solver.data, float(job.times[-1])
    shifts = [profile.neglected for profile in data.profiles]
    shifts[len(data.fields) :] = [shift * duration for shift in shifts[len(data.fields) :]]
    error = max(shifts) * (1 + duration * rate)
    unfinished = any(profile.neglected > 2e-15 * profile.largest for profile in data.profiles)
    if unfinished and error > min(job.solver.promise / 2, 2) * job.tol:
        raise ValueError(
            f"tol = {job.tol:g} cannot be met: initial settles too slowly to be read as closely as "
            f"t = {duration:g} needs. Pass n=(first, last) to say where it may be cut off."
        )
    return error


def _calibrated_step(job: Job) -> float:
    """Correct the guessed step by a short pilot pair."""
    solver, duration = job.solver, float(job.times[-1])
    guess = solver.first_step(duration, job.aim / _GAIN)
    pilot = replace(job, times=np.array([duration * solver.pilot_fraction]))
    plan = pilot.first_plan(guess)
    if plan.steps[0] < 16:
        return guess
    finer = plan.refined(_GAIN, solver.order)
    try:  # on like grids, so that the difference is the step's alone
        coarse = pilot.integrate(replace(plan, detail=finer.detail, guarded=False))
        fine = pilot.integrate(finer)
    except Breakdown:
        return guess / 2
    difference = distance(solver, coarse, fine)
    if difference <= _ROUNDING * solver.unit:
        return guess
    expected = difference / solver.pilot_fraction**solver.error_growth
    allowed = fine.dt * float((job.aim / expected) ** (1 / solver.order))
    return min(allowed, 2 * fine.dt if solver.has_formed(float(pilot.times[0])) else guess)


def solve_to_tolerance(job: Job) -> tuple[Pass, float]:
    """Refine until two passes agree; return the finer one and its estimated error."""
    solver = job.solver
    job.prepare(job.first_plan)
    # A pilot that ends before the hardest waves form would cost more than it tells.
    informative = solver.has_formed(job.times[-1] * solver.pilot_fraction)
    plan = job.first_plan(_calibrated_step(job) if informative else None)
    coarse, best, breakdowns, furthest = None, math.inf, 0, 0.0
    while True:
        try:
            fine = job.integrate(plan)
        except Breakdown as breakdown:
            breakdowns += 1
            if breakdowns > breakdown.retries and breakdown.time < 1.2 * furthest:
                raise
            furthest = max(furthest, breakdown.time)
            coarse, plan = None, replace(plan, steps=2 * plan.steps)
            continue
        if coarse is not None:
            difference = distance(solver, coarse, fine)
            error = difference / (_GAIN - 1)
            if difference <= _ACCEPTED * job.tol:
                return fine, error
            rounding = 1e3 * _ROUNDING * solver.unit
            if difference > rounding / 10 and (cause := solver.exhausted(coarse)):
                raise ValueError(
                    f"tol = {job.tol:g} cannot be met: two passes still differ by {difference:.0e} "
                    f"at t = {job.times[-1]:g}, and {cause}. Ask for a smaller t or a larger tol."
                )
            stalled = best / 2 < difference < 1e-4 * solver.spread + rounding
            if stalled and (not solver.erratic or difference <= rounding / 10):
                raise ValueError(
                    f"tol = {job.tol:g} cannot be met: refining no longer helps, because rounding "
                    f"errors grow to about {difference:.0e} by t = {job.times[-1]:g}. "
                    f"Ask for tol = {difference:.0e} or more, or for a smaller t."
                )
            best = min(best, difference)
            if error > job.aim:  # too far off even to check the next pass
                coarse, plan = None, plan.refined(2 * error / job.aim, solver.order)
                continue
        coarse, plan = fine, plan.refined(_GAIN, solver.order)


def solve_as_given(job: Job, dt: float | None, dx: float | None) -> tuple[Pass, float]:
    """Make a pass with the reader's step, grid or both; estimate its error from a finer one."""

    def own_plan(step: float | None) -> Plan:
        plan = job.first_plan(step, dx).refined(_GAIN, job.solver.order)
        if dt is not None:
            plan = Plan.with_step(job.times, dt, job.tol)
        return replace(plan, dx=dx, guarded=False)

    job.prepare(lambda: own_plan(None))
    plan = own_plan(dt or _calibrated_step(job))
    before = math.inf
    while True:
        result = job.integrate(plan)
        try:
            finer = job.integrate(plan.refined(_GAIN, job.solver.order))
        except Breakdown:
            return result, math.inf
        error = distance(job.solver, result, finer) * _GAIN / (_GAIN - 1)
        # A step that was left to us is shortened for as long as that helps.
        if dt is not None or not job.tol < error < before / 2:
            return result, error
        before, gain = error, min(max(error / job.tol, _GAIN), 1e3)
        plan = replace(plan, steps=plan.refined(gain, job.solver.order).steps)
