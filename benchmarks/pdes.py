"""PDEs typed as an `Equation`: speed against peers, memory, and the Fourier transform."""

import timeit
import tracemalloc
from functools import partial

import numpy as np
import scipy.fft

from dmkdv_lib._solvers.spectral.transform import Transform

from . import report
from .pde_comparison import compare
from .pde_models import solve
from .pde_shocks import LONG, SHORT, Shock
from .timing import timed


def _py_pde(shock: Shock, dx: float) -> list[str]:
    """Solve KdV by py-pde's finite differences. It cannot take the others' mixed derivatives."""
    import pde

    left, frame = shock.step.u_minus, 1 / 3
    grid = pde.CartesianGrid([(-450, 70)], round(520 / dx))
    (x,) = grid.axes_coords
    rate = f"({frame} - u) * d_dx(u) - d_dx(laplace(u))"
    equation = pde.PDE({"u": rate}, bc={"derivative": 0})
    start = pde.ScalarField(grid, shock.step(x))
    dt = 2.7 / (2.6 / dx**3 + left / dx)  # just within the limit of stability
    step = pde.RungeKuttaSolver(equation, backend="numba", adaptive=False).make_stepper(start, dt)
    step(start.copy(), 0.0, dt)  # compiles
    seconds, _ = timed(lambda: step(start, 0.0, float(shock.t)), once=True)
    truth = solve(shock.name, shock.data, shock.t, *shock.peers[1e-6][0])(x + frame * shock.t)
    return [*shock.labels, f"{dx:g}", f"{abs(start.data - truth).max():.2g}", f"{seconds:.2f} s"]


def _memory(shock: Shock) -> list[str]:
    row = [shock.name]
    for factor in (1, 10):
        tracemalloc.start()
        result = shock._replace(t=factor * shock.t).simulate(1e-2)
        row += [f"{np.ptp(result.n):.0f}", f"{tracemalloc.get_traced_memory()[1] / 1e6:.2g} MB"]
        tracemalloc.stop()
    return row


def _transform(size: int) -> list[str]:
    values, modes = np.random.default_rng(0).normal(size=size), np.empty((2, size // 2 + 1))
    calls = [partial(rfft, values) for rfft in (np.fft.rfft, scipy.fft.rfft)]
    calls.insert(0, partial(Transform(size).forward, values, modes))
    count = 400_000 // size
    turns = [[timeit.timeit(call, number=count) for call in calls] for _ in range(15)]
    ours, *others = 1e6 * np.min(turns, axis=0) / count
    return [str(size), f"{ours:.1f} µs", *(f"{other / ours:.1f}×" for other in others)]


def run() -> None:
    """Print the tables."""
    compare(LONG)
    compare(SHORT)
    if report.installed("pde") and report.installed("rkstiff"):
        rows = [_py_pde(SHORT[0], dx) for dx in (0.25, 0.125)]
        report.table(["Equation", "Step", "t", "dx", "Error", "py-pde"], rows)
    header = ["Equation", "Domain", "Peak memory", "Domain at 10 t", "Peak memory"]
    report.table(header, [_memory(shock) for shock in SHORT])
    rows = [_transform(size) for size in (216, 1000, 4096, 10_000, 100_000)]
    report.table(["Points", "Transform", "NumPy", "SciPy"], rows)
