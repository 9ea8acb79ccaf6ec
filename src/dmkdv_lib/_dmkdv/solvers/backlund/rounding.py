"""Solve by Bäcklund maps, and estimate their only error of any size, which is rounding."""

import math

import numpy as np

from ...._solvers.assemble import distance
from ...._solvers.base import Pass, Plan
from ...._solvers.control import Job
from .solver import BacklundSolver

# Rounding errors are random, so passes can agree by luck. The error is taken to be this many times
# the largest difference from one, two and three other passes.
CAUTION = (10, 6, 3)


def solve_by_maps(
    job: Job, solver: BacklundSolver, dt: float | None = None, cutting: float = 0
) -> tuple[Pass, float]:
    """Return a pass and its error, to which that of `cutting` off the data's tails is added."""
    duration = float(job.times[-1])

    def plan_for(one: BacklundSolver) -> Plan:
        step = min(one.largest_step(duration, job.tol), dt or math.inf)
        return Plan.with_step(job.times, step, job.tol)

    job.require_within_limits(plan_for(solver))  # before the data are read, too
    solver.prepare()
    plan = plan_for(solver)
    floor = solver.flat + cutting
    result = job.integrate(plan)

    # The sweeps that a wave passes through add their rounding errors as a random walk.
    age = duration * solver.top_speed / 2
    walk = 1e-15 * math.sqrt(10 + age + plan.steps.sum())
    foreseen = 5 * walk * _amplification(solver, age)
    if 10 * foreseen + floor <= job.tol:
        return result, foreseen + floor

    gaps = []
    for number, caution in enumerate(CAUTION, start=1):
        other = solver.variant(number)
        check = other.integrate(job.times, plan_for(other), job.progress)
        gaps.append(distance(solver, result, check))
        del check
        error = caution * float(np.max(gaps)) + floor + walk * solver.profile.largest / 4
        if error <= job.tol or not np.max(gaps) < 10 * job.tol:
            break
    return result, error


def _amplification(solver: BacklundSolver, age: float) -> float:
    """Return the error in u that a relative rounding error grows to, or infinity if unknown.

    It is known only for a monotone front of one sign, which no test has found unstable. There the
    solitons' speeds err, and so their places. The constants are empirical.
    """
    profile, rises = solver.profile, np.diff(solver.start.values)
    low, high = profile.smallest, profile.largest
    monotone = rises.min(initial=0) >= -1e-15 * high or rises.max(initial=0) <= 1e-15 * high
    if profile.period or not monotone or profile.lowest * profile.highest < 0 or high > 10:
        return math.inf
    if abs(profile.u_plus) < abs(profile.u_minus):  # a fan has no solitons
        return high
    height = 2 * (high - low) * math.hypot(1, high)
    return high + height * (high**2 - low**2) * age / 10 * (1 + math.sqrt(age / 1e4))
