"""What both ways of measuring ask of a run."""

import numpy as np

from .._run import Run

LEVEL_SLACK = 0.05  # how far the field may be from a level, as a share of the jump
_LEAST_GROWTH = 0.15  # of the shock's width, between the two snapshots


def halfway_snapshot(run: Run) -> int:
    """Return the index of the snapshot from which the edges are timed."""
    middle = int(np.argmin(abs(run.t - run.t[-1] / 2)))
    if not 0.25 * run.t[-1] <= run.t[middle] <= 0.8 * run.t[-1]:
        raise ValueError(
            "run needs a snapshot near half its final time, to follow the leading soliton. "
            f"Simulate with t={run.t[-1]:g} or t=[{run.t[-1] / 2:g}, {run.t[-1]:g}]."
        )
    return middle


def require_growth(run: Run, middle: int, earlier_width: float, width: float) -> None:
    """Refuse to time an edge that moves by little more than the error in its position."""
    if earlier_width > (1 - _LEAST_GROWTH) * width:
        raise ValueError(
            f"The shock hardly widens from t = {run.t[middle]:g} to {run.t[-1]:g}, so its "
            "linear edge cannot be timed. It is older than the run: simulate for longer."
        )
