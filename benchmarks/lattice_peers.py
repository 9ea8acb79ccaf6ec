"""The lattice as a user of SciPy, NumPy or heyoka would solve it.

Each solver takes a row of sites whose two end values stay fixed, and returns the final row.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import DOP853

from .timing import Array


def _rate(_: float, u: Array) -> Array:
    rate = np.empty_like(u)
    np.subtract(u[2:], u[:-2], out=rate[1:-1])
    rate[0] = rate[-1] = 0
    factor = u * u
    factor += 1
    rate *= factor
    return rate


def final_state(rate: Callable[[float, Array], Array], y: Array, t: float, atol: float) -> Array:
    """Step DOP853 directly, which unlike solve_ivp stores and interpolates nothing."""
    solver = DOP853(rate, 0, y, t, rtol=2.3e-14, atol=atol)  # the smallest rtol that it takes
    while solver.status == "running":
        solver.step()
    return solver.y


def dop853(u: Array, t: float, tol: float) -> Array:
    """Integrate with SciPy's DOP853."""
    return final_state(_rate, u, t, tol)


def numpy_rk4(u: Array, t: float, dt: float) -> Array:
    """Integrate with classical RK4."""
    steps = math.ceil(t / dt)
    h = t / steps
    for _ in range(steps):
        k1 = _rate(0, u)
        k2 = _rate(0, u + h / 2 * k1)
        k3 = _rate(0, u + h / 2 * k2)
        k4 = _rate(0, u + h * k3)
        u = u + h / 6 * (k1 + 2 * (k2 + k3) + k4)
    return u


def compile_taylor(
    system: list[tuple[Any, Any]], start: Array, t: float, tol: float
) -> Callable[[], Array]:
    """Compile heyoka's Taylor method for pairs (variable, rate); return what runs it."""
    import heyoka

    heyoka.set_nthreads(1)
    heyoka.llvm_state.set_diskcache_enabled(False)
    # Without compact mode, thousands of equations take too long to compile.
    solver = heyoka.taylor_adaptive(system, start, tol=tol, compact_mode=True, fast_math=True)

    def run() -> Array:
        solver.time, solver.state[:] = 0.0, start
        solver.propagate_until(float(t))
        return solver.state.copy()

    return run


def compile_heyoka(u: Array, t: float, tol: float) -> Callable[[], Array]:
    """Compile heyoka's Taylor method; return the function that runs it."""
    import heyoka

    inner = heyoka.make_vars(*(f"u{site}" for site in range(u.size - 2)))
    row = [heyoka.expression(u[0]), *inner, heyoka.expression(u[-1])]
    system = [(v, (1 + v**2) * (row[i + 2] - row[i])) for i, v in enumerate(inner)]
    run = compile_taylor(system, u[1:-1], t, tol)
    return lambda: np.concatenate([u[:1], run(), u[-1:]])
