"""The built-in continuum models: against Fourier codes, and typed as an `Equation`."""

from functools import partial

import numpy as np

from . import report
from .pde_comparison import compare
from .pde_shocks import BUILT_IN, Shock
from .timing import timed


def _typed_against_named(shock: Shock, is_new: bool) -> list[str]:
    tol = 5 * min(shock.peers)
    named, typed = partial(shock.simulate, tol), partial(shock.simulate, tol, by_name=False)
    first, _ = timed(typed, once=True)
    # In turns, so that a drift in the machine's speed falls on both.
    turns = [[timed(call, once=True) for call in (named, typed)] for _ in range(2)]
    by_name, as_typed = np.min([[seconds for seconds, _ in turn] for turn in turns], axis=0)
    errors = [f"{result.error:.0e}" for _, result in turns[-1]]
    times = [f"{by_name:.2f} s", f"{as_typed:.2f} s", f"{as_typed / by_name:.2f}×"]
    return [*shock.labels, " and ".join(errors), *times, f"{first - as_typed:.1f} s" * is_new]


def run() -> None:
    """Print both comparisons."""
    compare(BUILT_IN)
    rows = [_typed_against_named(shock, index % 2 == 0) for index, shock in enumerate(BUILT_IN)]
    header = ["Model", "Step", "t", "`run.error`", "By name", "Typed", "Ratio"]
    report.table([*header, "Reading and compiling"], rows)
