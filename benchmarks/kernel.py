"""The rate of the Bäcklund sweep, against what the core can do."""

from functools import partial

import numba
import numpy as np

from dmkdv_lib._dmkdv.solvers.backlund import pade
from dmkdv_lib._dmkdv.solvers.backlund.kernels import sweep

from . import report
from .timing import timed

# For one map at one site: 10 fused multiply-adds, 6 products, 4 sums and 2 quotients.
_FLOPS = 2 * 10 + 6 + 4 + 2
_PEAK = 16  # flops a cycle: two units that each do four multiply-adds, as with AVX2
_LATENCY = 4  # cycles for a multiply-add, on Zen 3 and on Intel's cores since Skylake


@numba.njit(fastmath={"contract"})
def _chain(x: float, count: int) -> float:
    for _ in range(count):
        x = x * x - 1.5
    return x


def run() -> None:
    """Print the rate for several numbers of maps."""
    _chain(0.1, 1)
    clock = _LATENCY * 1e7 / timed(partial(_chain, 0.1, 10**7))[0]
    values, rows = np.random.default_rng(0).uniform(-0.3, 0.3, 200_000), []
    disc = pade.Disc.around(values, ring=False)
    for maps in (4, 12, 16, 48):
        poles = disc.poles(maps, pade.reach(maps) / disc.radius)[0]
        call = partial(sweep, np.empty_like(values), values, 0, 200, poles)
        call()
        rate = maps * values.size / timed(call)[0]
        figures = [f"{rate:.2e}", f"{4 * clock / rate:.1f}", f"{_FLOPS * rate / 1e9:.0f}"]
        rows.append([str(maps), *figures, f"{_FLOPS * rate / (_PEAK * clock):.0%}"])
    peak = f"Of the peak, {_PEAK * clock / 1e9:.0f} Gflop/s at {clock / 1e9:.1f} GHz"
    report.table(["Maps", "Map-sites a second", "Cycles for four", "Gflop/s", peak], rows)
