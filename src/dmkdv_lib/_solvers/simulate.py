"""The one entry point to the solvers."""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._common import checks
from .._common.checks import Array
from .._common.progress import Progress
from .._equations.equation import Equation, fast_paths
from .._initial.profile import Initial
from .._initial.state import Given
from .._run import AccuracyWarning, Run, SimulationError
from .assemble import assemble
from .base import Breakdown, Request
from .control import ControlledSolver, Job
from .salvage import last_good_run
from .spectral import spectral_solver
from .stencil import stencil_solver

_SNAPSHOTS = 51

Data = Initial | Sequence[Initial] | Mapping[Any, Initial]


def simulate(
    model: str | Equation,
    initial: Data,
    t: ArrayLike,
    tol: float = 1e-6,
    *,
    scheme: str | None = None,
    dt: float | None = None,
    dx: float | None = None,
    domain: tuple[float, float] | None = None,
    n: ArrayLike | None = None,
    period: float | None = None,
    velocity: Data | None = None,
    max_work: float = 1e13,
    max_memory: float = 4e9,
) -> Run:
    """Solve the lattice, a continuum model or your own equation, with a checked error.

    Parameters
    ----------
    model
        One of :data:`MODELS`. Case and hyphens do not matter. Or an :class:`Equation`, for one
        field or several: an explicit lattice, or a PDE that is linear in its highest time
        derivatives. A PDE needs smooth data, as the continuum models do.
    initial
        A :class:`Step`, a :class:`Box`, a function of n, or an array of values. An array
        continues with its end values; a pandas Series or an xarray DataArray brings its positions.
        A function must settle to a level on each side, unless `n` or `period` is given. It is read
        at every site with ``|n| <= 65536``, for a continuum model between the sites too, and
        further out at round numbers and where its formula points, as ``n - 70000`` does. A narrow
        feature elsewhere can be missed, with a warning only if nothing else was found: pass `n`.
        On the lattice it is read once, so it may draw noise; a continuum model refuses that.
        For a system give one entry for each field, in a tuple or by name; a number is a constant.
    t
        The final time, for 51 even snapshots from 0; or the exact times to keep.
    tol
        The max-norm error to aim for, in every field and in its own units. The lattice's default
        scheme stays within `tol`, and usually near rounding error; all others stay within 10 ×
        `tol`. It must be at least 1e-13, or for your own equation about 1e-15 of the data on a
        lattice, and 1e-13 in a PDE.
    scheme
        On the lattice ``"backlund"``, ``"tuned6"``, ``"split6"``, ``"split8"`` or ``"rk4"``; for
        your own lattice ``"rk8"``, or for a chain ``"rkn8"``;
        for a PDE ``"composite"``, ``"etdrk4"``, ``"rk4"`` or
        ``"rk8"``. By default, the fastest: on the lattice that is ``"backlund"``, or a splitting
        scheme if you give `dt`.
    dt, dx
        Your own largest time step and, for a PDE, grid spacing. They are not
        refined; if they miss the tolerance you get an :class:`AccuracyWarning`.
    domain
        The first and last position to return. By default the result holds the whole wave.
        The solution is that of the infinite line either way.
    n
        The positions of an array's values (by default 0, 1, 2, …), or the first and last
        position between which to read a function.
    period
        Solve on the ring 0 ≤ n < `period` instead of the line.
    velocity
        The initial du/dt of an :class:`Equation` of second order, given like `initial` or as one
        number. On the line it must vanish far away. By default the lattice starts at rest.
        For a system give one entry for each field of second order.
    max_work, max_memory
        Limits on the site updates of one pass (a core does some 1e9 a second), and on bytes.

    Raises
    ------
    ValueError
        For a bad argument, an ill-posed PDE, a request beyond the limits, or a tolerance that
        cannot be met.
    SimulationError
        If the solution breaks down. The error holds the snapshots up to the last good state.

    Examples
    --------
    >>> run = dm.simulate("lattice", dm.Step(0, 0.2), t=1000)
    >>> run.u[-1, run.n == -2000].round(4)
    array([0.0532])
    >>> dm.simulate("mKdV", dm.Step(0, 0.2, width=10), t=[100, 200]).t
    array([100., 200.])
    """
    equation, times, tol = Equation.of(model), _times(t), checks.real("tol", tol)
    dt, dx, period = (
        None if value is None else checks.positive(name, value)
        for name, value in (("dt", dt), ("dx", dx), ("period", period))
    )
    domain = _domain(domain, period, 1 if equation.is_lattice else 0)
    if equation.is_lattice and dx not in (None, 1):
        raise ValueError("dx applies to the continuum models only; the lattice's spacing is 1.")
    dx = None if equation.is_lattice else dx
    own_resolution = dt is not None or dx is not None

    given = Given(initial, velocity, n, period)
    request = Request(equation, given, float(times[-1]), tol, scheme, dt)
    general = stencil_solver if equation.is_lattice else spectral_solver
    solver: ControlledSolver = (fast_paths(equation).solver or general)(request)
    limits = _limit("max_work", max_work), _limit("max_memory", max_memory)
    kept_length = domain[1] - domain[0] if domain else 0.0
    with Progress() as progress:
        job = Job(solver, times, solver.aim, *limits, progress, kept_length)
        try:
            result, error = solver.solve(job, dt, dx)
        except Breakdown as breakdown:
            remedy = (
                "Use a smaller dt or dx, or leave both out to have them chosen."
                if own_resolution
                else "Smaller steps did not help: try a smaller jump, smoother data or a smaller t."
            )
            raise SimulationError(
                f"Stopped at t = {breakdown.time:.6g}: {breakdown}. {remedy} "
                "This error's .run holds the snapshots up to the last good state.",
                breakdown.time,
                last_good_run(request, job, breakdown, domain),
            ) from None

    run = assemble(request, solver, result, times, error, domain)
    if run.error <= min(5 if own_resolution else 10, solver.promise) * tol:
        return run
    if not own_resolution:
        raise SimulationError(
            f"Mass or momentum drifted by {run.drift:.1e}, more than tol = {tol:g} allows. "
            "Try another scheme or a larger tol.",
            float(times[-1]),
            run,
        )
    warnings.warn(
        f"With dt = {run.dt:.3g} and dx = {run.dx:.3g} the error is about {run.error:.1e}, above "
        f"tol = {tol:g}. Make them smaller, leave them out to have them chosen, or raise tol.",
        AccuracyWarning,
        stacklevel=2,
    )
    return run


def _times(t: ArrayLike) -> Array:
    times = checks.real_array("t", t)
    if times.ndim > 1 or times.size == 0:
        raise ValueError("t must be a final time, or a flat list of one or more times to keep.")
    if times.min() < 0:
        raise ValueError("t must not be negative; to go back in time, mirror the data in n.")
    if times.ndim == 0:
        return np.linspace(0, times, _SNAPSHOTS if times > 0 else 1)
    if (np.diff(times) < 0).any():
        raise ValueError("t must be in increasing order; pass sorted(t).")
    return times


def _limit(name: str, value: float) -> float:
    return math.inf if value == math.inf else checks.positive(name, value)


def _domain(
    domain: tuple[float, float] | None, period: float | None, least: float
) -> tuple[float, float] | None:
    if domain is None:
        return None
    if period is not None:
        raise ValueError("domain and period exclude each other: a ring is returned whole.")
    ends = checks.real_array("domain", domain)
    if ends.shape != (2,) or ends[1] - ends[0] < max(least, 1e-300):
        apart = "at least one site apart" if least else "in that order"
        raise ValueError(f"domain must be (first, last), {apart}; got {domain!r}.")
    return float(ends[0]), float(ends[1])
