"""How time and memory on the lattice grow with the length of a run and with its steps."""

import tracemalloc
from functools import partial

import dmkdv_lib as dm

from . import report
from .timing import timed

_STEP = dm.Step(0, 0.2)
_LOOSE = 1e-2  # a tol that the fixed steps meet without a warning


def _cost(t: float, tol: float, dt: float | None = None) -> tuple[float, float]:
    """Return the seconds and the peak megabytes of a run with the default snapshots."""
    call = partial(dm.simulate, "lattice", _STEP, t, tol, dt=dt, scheme="split6" if dt else None)
    seconds, _ = timed(call)
    tracemalloc.start()  # it sees NumPy's arrays, but would slow the timed run
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def run() -> None:
    """Print the cost before and after each tenfold change."""
    dm.simulate("lattice", _STEP, 1)  # load the compiled code
    base = _cost(1000, _LOOSE, 0.5)
    changes = {
        "t from 1000 to 10000, dt = 0.5": (base, _cost(10000, _LOOSE, 0.5)),
        "t from 1000 to 10000, tol = 1e-05": (_cost(1000, 1e-5), _cost(10000, 1e-5)),
        "dt from 0.5 to 0.05, t = 1000": (base, _cost(1000, _LOOSE, 0.05)),
    }
    rows = [
        [name, f"{time:.3f} → {new_time:.2f} s", f"{new_time / time:.1f}×"]
        + [f"{memory:.1f} → {new_memory:.1f} MB", f"{new_memory / memory:.1f}×"]
        for name, ((time, memory), (new_time, new_memory)) in changes.items()
    ]
    report.table(["Change", "Time", "Growth", "Peak memory", "Growth"], rows)
