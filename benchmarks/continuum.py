"""Smooth steps in the continuum models, against Fourier codes at the same error."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

import dmkdv_lib as dm
from dmkdv_lib._solvers.spectral.solver import SpectralSolver

from . import fourier_peers, report
from .curves import Point, Reading, read, trace
from .fourier_peers import Grid, Problem
from .timing import timed

# Each problem with our tol and, for DOP853, the grid spacing at which its search starts.
_CASES = [
    (Problem("mkdv", 0.2, 1000), 1e-6, None),
    (Problem("mkdv", 0.6, 200), 1e-4, None),
    (Problem("nonregularized", 0.2, 1000), 1e-6, 1.1),
    (Problem("nonregularized", 0.6, 200), 1e-4, 0.39),
    (Problem("regularized", 0.2, 1000), 1e-6, 0.85),
    (Problem("regularized", 0.6, 200), 1e-4, 0.2),
]
# DOP853's frames, with its tolerance over the error to reach. Stability limits its step in
# the moving frame, so a looser one saves nothing there.
_FRAMES = {"lab": (0.0, 1e-5), "moving": (-2.0, 1e-3)}
_CONFIRMED = 4  # a peer should come this much closer to the reference than we do


class Case:
    """One problem, solved by the library, with a more accurate reference."""

    def __init__(self, problem: Problem, tol: float) -> None:
        self.problem = problem
        step = dm.Step(0, problem.u_plus, problem.width)
        simulate = partial(dm.simulate, problem.model, step)
        passes: list[float] = []
        integrate = SpectralSolver.integrate

        def timed_pass(solver: SpectralSolver, *arguments: Any) -> Any:
            self.frame, start = solver.frame, time.process_time()
            result = integrate(solver, *arguments)
            passes.append(time.process_time() - start)
            return result

        with patch.object(SpectralSolver, "integrate", timed_pass):
            self.seconds, self.run = timed(lambda: simulate([problem.t], tol))
        self.pass_seconds = passes[-1]  # the pass that is returned

        self._history = simulate(np.linspace(0, problem.t, 11), min(tol, self.run.error) / 15)
        on_sites = self._history.n % 1 == 0
        self._n, self._reference = self._history.n[on_sites], self._history.u[-1, on_sites]
        ours = np.interp(self._n, self.run.n, self.run.u[-1])  # both grids include the sites
        self.error = float(abs(ours - self._reference).max())

    def _grid(self, dx: float, frame: float) -> Grid:
        """Give the peer the smallest window that holds the wave, which only hindsight knows."""
        n, threshold = self._history.n, self.error / 10
        firsts, lasts = [], []
        for t, u in zip(self._history.t, self._history.u, strict=True):
            firsts.append(n[abs(u) > threshold][0] - frame * t)
            lasts.append(n[abs(u - self.problem.u_plus) > threshold][-1] - frame * t)
        width = self.problem.width
        return Grid(self.problem, min(firsts) - width, max(lasts) + width, dx, frame)

    def peer(self, solve: Callable[[Grid], Any], dx: float, frame: float) -> Point:
        """Measure one run of a peer."""
        grid = self._grid(dx, frame)
        with np.errstate(all="ignore"):  # a search may try an unstable step
            seconds, modes = timed(lambda: solve(grid))
            error = abs(grid.final_values(modes, self._n) - self._reference).max()
        return Point(seconds, float(np.nan_to_num(error, nan=np.inf)))


def _against_etd4(case: Case) -> tuple[str, Reading, float]:
    def measure(dt: float, dx: float = case.run.dx) -> Point:
        return case.peer(partial(fourier_peers.etd4, dt=dt), dx, case.frame)

    points = trace(measure, case.run.dt, 1.5, [case.error])
    closest = min(point.error for point in points)
    if closest > case.error / _CONFIRMED:
        closest = min(closest, measure(case.run.dt / 2.5, 0.87 * case.run.dx).error)
    return "rkstiff ETD4", read(points, case.error), closest


def _against_dop853(case: Case, dx: float) -> tuple[str, Reading, float]:
    readings, closest = {}, np.inf
    for name, (frame, tightening) in _FRAMES.items():
        solve = partial(fourier_peers.dop853, tol=tightening * case.error)
        errors = [case.error, case.error / _CONFIRMED] if frame else [case.error]
        points = trace(partial(case.peer, solve, frame=frame), dx, 1.15, errors)
        readings[name] = read(points, case.error)
        closest = min(closest, *(point.error for point in points))
    best = min(readings, key=lambda name: (readings[name].extrapolated, readings[name].seconds))
    return f"DOP853, {best} frame", readings[best], closest


def run() -> None:
    """Print the comparison."""
    with_rkstiff = report.installed("rkstiff")
    dm.simulate("regularized", dm.Step(0, 0.2, 10), [1])  # loads the compiled code
    rows = []
    for problem, tol, dx in _CASES:
        if dx is None and not with_rkstiff:
            continue
        case = Case(problem, tol)
        peer, reading, closest = _against_etd4(case) if dx is None else _against_dop853(case, dx)
        rows.append(
            [problem.model, f"0 → {problem.u_plus}", f"{problem.t:g}", f"{tol:.0e}"]
            + [f"{case.error:.1e}", f"{case.seconds:.2f} s", peer]
            + [reading.ratio(case.seconds), reading.ratio(case.pass_seconds), f"{closest:.0e}"]
        )
    header = ["Model", "Step", "t", "tol", "Error", "dm.simulate", "Peer"]
    report.table([*header, "Peer / whole call", "Peer / one pass", "Reference confirmed to"], rows)
