"""Sharp steps on the lattice, against other solvers at the same error."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import dmkdv_lib as dm

from . import lattice_peers, report
from .curves import Point, read, trace
from .timing import Array, timed

_T = 1000.0
_TOLS = {0.2: (7e-4, 2e-7), 0.6: (2e-4, 8e-8)}  # these give errors near 1e-5 and 1e-8
_NEARBY = (0.5, 0.7, 1, 1.4, 2)  # multiples of tol: the cost jumps where a third pass is needed
_REFERENCE_TOL = 1e-10
_PATIENCE = 2.5  # seconds; past a run this long, the fourth-order curves are extrapolated
_PLOT = Path("build/work-precision.png")
_OURS, _SCIPY = "dm.simulate", "SciPy DOP853"


class Case:
    """One step, with its reference solution on just the sites that the wave reaches."""

    def __init__(self, u_plus: float) -> None:
        self.step = dm.Step(0, u_plus)
        run = dm.simulate("lattice", self.step, [_T], _REFERENCE_TOL, scheme="split8")
        u = run.u[-1]
        first = np.flatnonzero(abs(u) > _REFERENCE_TOL / 10)[0]
        last = np.flatnonzero(abs(u - u_plus) > _REFERENCE_TOL / 10)[-1]
        self.n, self.reference = run.n[first : last + 1], u[first : last + 1]
        self.start = self.step(self.n)
        self.compile_seconds: list[float] = []

    def _point(self, solve: Callable[[], Array]) -> Point:
        seconds, u = timed(solve)
        return Point(seconds, float(abs(u - self.reference).max()))

    def simulate(self, tol: float, scheme: str | None = None) -> Point:
        """Measure the whole call, error control included."""
        domain = self.n[0], self.n[-1]
        call = partial(dm.simulate, "lattice", self.step, [_T], tol, scheme=scheme, domain=domain)
        return self._point(lambda: call().u[-1])

    def dop853(self, tol: float) -> Point:
        """Measure SciPy."""
        return self._point(lambda: lattice_peers.dop853(self.start, _T, tol))

    def numpy_rk4(self, dt: float) -> Point:
        """Measure plain NumPy."""
        return self._point(lambda: lattice_peers.numpy_rk4(self.start, _T, dt))

    def heyoka(self, tol: float) -> Point:
        """Measure heyoka, with its compilation counted apart."""
        seconds, solve = timed(lambda: lattice_peers.compile_heyoka(self.start, _T, tol), once=True)
        self.compile_seconds.append(seconds)
        return self._point(solve)


def _peer_curves(case: Case, errors: list[float], with_heyoka: bool) -> dict[str, list[Point]]:
    strong = case.step.u_plus > 0.4  # start near the answer, since every run is slow
    curves = {
        _SCIPY: trace(case.dop853, 2e-10 if strong else 1e-7, 50, errors),
        "NumPy RK4": trace(case.numpy_rk4, 0.024 if strong else 0.07, 2, errors, _PATIENCE),
    }
    if with_heyoka:
        curves["heyoka"] = trace(case.heyoka, 1e-6 if strong else 1e-4, 1e5, errors)
    return curves


def run() -> None:
    """Print the comparison and draw the work–precision plot."""
    with_heyoka = report.installed("heyoka")
    rows, spreads, checks, panels = [], [], [], {}
    for u_plus, tols in _TOLS.items():
        case, name = Case(u_plus), f"0 → {u_plus}"
        ours = [case.simulate(tol) for tol in tols]
        errors = [point.error for point in ours]
        curves = _peer_curves(case, errors, with_heyoka)
        for tol in tols:
            nearby = [case.simulate(factor * tol) for factor in _NEARBY]
            gains = [read(curves[_SCIPY], error).ratio(seconds) for seconds, error in nearby]
            spreads.append([name, f"{tol:.0e}", *gains])
        closest, peer = min((p.error, peer) for peer, points in curves.items() for p in points)
        compiling = f"{max(case.compile_seconds):.1f} s" if with_heyoka else "–"
        checks.append([name, str(case.n.size), f"{closest:.0e} ({peer})", compiling])
        for scheme in ("rk4", "split6", "split8", "tuned6"):
            measure = partial(case.simulate, scheme=scheme)
            curves[scheme] = trace(measure, tols[0], 30, errors, _PATIENCE)
        for tol, (seconds, error) in zip(tols, ours, strict=True):
            ratios = [read(points, error).ratio(seconds) for points in curves.values()]
            rows.append([name, f"{tol:.0e}", f"{error:.1e}", f"{seconds:.3f} s", *ratios])
        panels[f"{name}, t = {_T:g}"] = {_OURS: ours, **curves}

    report.table(["Step", "tol", "Error", _OURS, *curves], rows)
    report.table(["Step", "tol", *(f"{factor} tol" for factor in _NEARBY)], spreads)
    report.table(["Step", "Sites", "Reference confirmed to", "heyoka's compilation"], checks)
    if report.installed("matplotlib"):
        from .plot import work_precision

        work_precision(panels, _PLOT)
