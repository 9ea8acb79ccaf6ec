"""Time a shock of a PDE against its peers, at the same error."""

from collections.abc import Callable
from functools import partial

import numpy as np

import dmkdv_lib as dm

from . import report
from .curves import Point, read, trace
from .pde_models import solve
from .pde_shocks import Peer, Shock
from .timing import Array, timed

Fields = Callable[[Array], Array]


def _error(run: dm.Run, truth: Fields, x: Array) -> float:
    """Return the error of a run, at its own positions and at those of `x` beyond its ends."""
    before, after = x[x < run.n[0]], x[x > run.n[-1]]
    found = [np.pad(u[-1], (before.size, after.size), "edge") for u in run.fields.values()]
    return float(abs(found - truth(np.concatenate([before, run.n, after]))).max())


def _rows(shock: Shock, with_rkstiff: bool) -> list[list[str]]:
    def fields(peer: Peer) -> Fields:
        return solve(shock.name, shock.data, shock.t, *peer)

    def ours(tol: float) -> Point:
        seconds, run = timed(partial(shock.simulate, tol))
        return Point(seconds, _error(run, truth, x))

    reference = shock.reference
    if reference.method.startswith("rkstiff") and not with_rkstiff:
        return []
    x = np.arange(reference.first, reference.last, 0.7) + reference.frame * shock.t
    truth = fields(reference)
    exact, rows = truth(x), []
    shock.simulate(1e-2)  # loads the compiled code
    for aim, peers in shock.peers.items():
        points = {}
        for peer in peers:
            if with_rkstiff or not peer.method.startswith("rkstiff"):
                seconds, result = timed(partial(fields, peer))
                points[peer] = Point(seconds, abs(result(x) - exact).max())
        curve = trace(ours, 4 * aim, 4, [point.error for point in points.values()])
        for peer, point in points.items():
            # Once more, since the curve also counts at its best when the machine's speed drifts.
            seconds = min(point.seconds, timed(partial(fields, peer), once=True)[0])
            reading = read(curve, point.error)
            ratio = f"{'~' * reading.extrapolated}{seconds / reading.seconds:.1f}×"
            times = [f"{seconds:.2f} s", f"{reading.seconds:.3f} s", ratio]
            rows.append([*shock.labels, peer.method, f"{point.error:.1e}", *times])
    return rows


def compare(shocks: list[Shock]) -> None:
    """Print a row for each peer of each shock."""
    with_rkstiff = report.installed("rkstiff")
    rows = [row for shock in shocks for row in _rows(shock, with_rkstiff)]
    header = ["Equation", "Step", "t", "Peer", "Error", "Peer's time", "dm.simulate", "Ratio"]
    report.table(header, rows)
