"""Choose the snapshot from which a shock's edges are timed."""

import numpy as np

from .._run import Run

_LEAST_GROWTH = 0.15  # of the shock's width, between the two snapshots
_EARLIEST, _LATEST = 0.25, 0.8  # of the run's length


def halfway_snapshot(run: Run) -> tuple[int, float]:
    """Return the index of that snapshot, and the share of the run that has passed by then."""
    # A clock need not start at 0. A first snapshot that has no waves yet is the start.
    bare = run.t.size > 1 and abs(np.diff(run.u[0])).sum() < 3 * np.ptp(run.u[-1])
    start = run.t[0] if bare else min(run.t[0], 0)
    ages, length = run.t - start, run.t[-1] - start
    middle = int(np.argmin(abs(ages - length / 2)))
    # If all are late, the clock may be ahead of the shock's age; require_growth will tell.
    late = middle == 0 and run.t.size > 1
    if (
        not length
        or ages[middle] < _EARLIEST * length
        or (ages[middle] > _LATEST * length and not late)
    ):
        outside = f" If the shock lay outside run at t = {start:g}, simulate a wider domain."
        raise ValueError(
            "run needs a snapshot near halfway, to follow the leading soliton. "
            f"Keep both t = {start + length / 2:g} and t = {run.t[-1]:g}."
            + (outside if start > 0 else "")
        )
    return middle, float(ages[middle] / length)


def require_growth(run: Run, middle: int, earlier_width: float, width: float) -> None:
    """Refuse to time an edge that moves by little more than the error in its position."""
    if earlier_width > (1 - _LEAST_GROWTH) * width:
        raise ValueError(
            f"The shock hardly widens from t = {run.t[middle]:g} to {run.t[-1]:g}, so its "
            "linear edge cannot be timed. It is much older than that span: keep a snapshot from "
            "when it was half as wide, or simulate for longer."
        )
