"""Lattices given as an Equation: speed against SciPy and heyoka, accuracy, and measured edges."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

import dmkdv_lib as dm

from . import report
from .curves import Point, read, trace
from .lattice_peers import compile_taylor
from .timing import Array, timed

_T = 1000.0
_TOLS = (1e-4, 1e-7)
_REFERENCE_TOL = 1e-9
_RANDOM_CASES = 150

_n, _t = sp.symbols("n t")
_U, _V = sp.symbols("u v", cls=sp.Function)


def _two_way(force: Callable[[Any], Any]) -> dm.Equation:
    left, here, right = (force(_U(_n + shift, _t)) for shift in (-1, 0, 1))
    return dm.Equation(_U(_n, _t).diff(_t, 2) - (left - 2 * here + right))


def _one_way(rate: Callable[[Any, Any, Any], Any]) -> dm.Equation:
    return dm.Equation(_U(_n, _t).diff(_t) - rate(*(_U(_n + shift, _t) for shift in (-1, 0, 1))))


_TODA = _two_way(sp.exp)
_VOLTERRA = _one_way(lambda left, here, right: here * (left - right))
_MKDV = _one_way(lambda left, here, right: (1 + here**2) * (right - left))


def _toda_system() -> dm.Equation:
    strain = _U(_n, _t).diff(_t) - _V(_n + 1, _t) + _V(_n, _t)
    return dm.Equation([strain, _V(_n, _t).diff(_t) - sp.exp(_U(_n, _t)) + sp.exp(_U(_n - 1, _t))])


def _dimer() -> dm.Equation:
    """The two strains of a cell whose masses are 1 and 2, with the force r + r²."""
    strains = _V(_n - 1, _t), _U(_n, _t), _V(_n, _t), _U(_n + 1, _t)
    behind, first, second, ahead = (r + r**2 for r in strains)
    heavy = (second - first) / 2
    tops = {_U: heavy - (first - behind), _V: ahead - second - heavy}
    return dm.Equation([field(_n, _t).diff(_t, 2) - top for field, top in tops.items()])


# The rate of a flat state, whose end sites stay. It takes numbers, or heyoka's expressions.
Script = Callable[[float, Any], Any]


def _exp(values: Any) -> Any:
    if values.dtype != object:
        return np.exp(values)
    import heyoka

    return np.array([heyoka.exp(value) for value in values])


def _hertz(r: Any) -> Any:
    return r**1.5 if r.dtype == object else r * np.sqrt(r)  # whichever is faster


def _two_way_script(force: Callable[[Any], Any]) -> Script:
    def rate(_: float, state: Any) -> Any:
        size = state.size // 2
        result, f = np.zeros(state.size, state.dtype), force(state[:size])
        result[:size] = state[size:]
        result[size + 1 : -1] = f[2:] - 2 * f[1:-1] + f[:-2]
        return result

    return rate


def _volterra_script(_: float, u: Any) -> Any:
    result = np.zeros(u.size, u.dtype)
    result[1:-1] = u[1:-1] * (u[:-2] - u[2:])
    return result


def _quadratic_script(_: float, u: Any) -> Any:
    result, flux = np.zeros(u.size, u.dtype), 0.5 * u**2
    result[1:-1] = flux[:-2] - flux[2:]
    return result


def _toda_system_script(_: float, state: Any) -> Any:
    strain, velocity = state.reshape(2, -1)
    result, force = np.zeros((2, strain.size), state.dtype), _exp(strain)
    result[0, :-1], result[1, 1:] = velocity[1:] - velocity[:-1], force[1:] - force[:-1]
    return result.ravel()


def _dimer_script(_: float, state: Any) -> Any:
    rows = state.reshape(4, -1)
    result, (first, second) = np.zeros(rows.shape, rows.dtype), rows[:2] + rows[:2] ** 2
    heavy, light = 0.5 * (second[1:-1] - first[1:-1]), first[1:] - second[:-1]
    result[:2], result[2, 1:-1], result[3, 1:-1] = rows[2:], heavy - light[:-1], light[1:] - heavy
    return result.ravel()


class Case(NamedTuple):
    """A lattice, its right-hand side in NumPy, and a step for each field."""

    equation: dm.Equation
    script: Script
    steps: list[dm.Step]


def _chain(force: Callable[[Any], Any], script: Callable[[Any], Any], *levels: float) -> Case:
    return Case(_two_way(force), _two_way_script(script), [dm.Step(*levels)])


_CASES = {
    "Toda": _chain(sp.exp, _exp, 1, 0),
    "FPUT, r + r²": _chain(lambda r: r + r**2, lambda r: r + r**2, 0.6, 0),
    "granular": _chain(lambda r: r**1.5, _hertz, 2, 1),
    "Volterra": Case(_VOLTERRA, _volterra_script, [dm.Step(1, 0.5)]),
    "flux u²/2": Case(
        _one_way(lambda left, _, right: (left**2 - right**2) / 2),
        _quadratic_script,
        [dm.Step(1, 0.8)],
    ),
    # None of these was used to choose the solver's constants.
    "granular, power 1.25": _chain(lambda r: r**1.25, lambda r: r**1.25, 1, 0.4),
    "masses 1 and 2, r + r²": Case(_dimer(), _dimer_script, [dm.Step(0.2, 0)] * 2),
    "Toda, as a system": Case(
        _toda_system(), _toda_system_script, [dm.Step(0.7, 0), dm.Step(0, 0)]
    ),
}


def _dop853(script: Script, start: Array, tol: float) -> Callable[[], Array]:
    return lambda: solve_ivp(script, (0, _T), start, "DOP853", [_T], rtol=tol, atol=tol).y[:, -1]


def _heyoka(script: Script, start: Array, tol: float) -> Callable[[], Array]:
    import heyoka

    state = np.array(heyoka.make_vars(*(f"u{index}" for index in range(start.size))))
    rates = script(0, state) + heyoka.expression(0.0)  # the ends' zeros become expressions too
    return compile_taylor(list(zip(state, rates, strict=True)), start, _T, tol)


def _speed(name: str, case: Case, peers: list[Any]) -> list[list[str]]:
    equation, script, steps = case
    data = steps if len(steps) > 1 else steps[0]
    compiling, _ = timed(lambda: dm.simulate(equation, data, 0), once=True)
    run = dm.simulate(equation, data, [_T], _REFERENCE_TOL)
    fields = np.vstack(list(run.fields.values()))
    first = np.flatnonzero(abs(fields - fields[:, :1]).max(axis=0) > _REFERENCE_TOL / 10)[0]
    last = np.flatnonzero(abs(fields - fields[:, -1:]).max(axis=0) > _REFERENCE_TOL / 10)[-1]
    n, reference = run.n[first : last + 1], fields[:, first : last + 1].ravel()
    start = np.pad(
        np.ravel([step(n) for step in steps]), (0, reference.size * (equation.order - 1))
    )

    def simulate(tol: float) -> Array:
        run = dm.simulate(equation, data, [_T], tol, domain=(n[0], n[-1]))
        return np.ravel(list(run.fields.values()))

    def point(solve: Callable[[], Array]) -> Point:
        seconds, u = timed(solve, once=True)
        return Point(seconds, float(abs(u[: reference.size] - reference).max()))

    ours: dict[float, list[Point]] = {tol: [] for tol in _TOLS}

    def time_ours() -> None:
        for tol, points in ours.items():
            points.append(point(partial(simulate, tol)))

    def in_turn(peer: Any, tol: float) -> Point:
        """The machine's speed drifts, so every run of a peer is followed by ours."""
        result = point(peer(script, start, tol))
        time_ours()
        return result

    time_ours()
    errors = [points[0].error for points in ours.values()]
    curves = [trace(partial(in_turn, peer), 1e-9, 100, errors) for peer in peers]
    closest = min(error for curve in curves for _, error in curve)
    means = [float(np.mean([seconds for seconds, _ in points])) for points in ours.values()]
    return [
        [name, f"{steps[0].u_minus:g} → {steps[0].u_plus:g}", f"{tol:.0e}", f"{error:.1e}"]
        + [f"{seconds:.2f} s", *(read(curve, error).ratio(seconds) for curve in curves)]
        + [f"{compiling:.1f} s", f"{closest:.0e}"]
        for tol, seconds, error in zip(_TOLS, means, errors, strict=True)
    ]


def _edges(name: str, equation: dm.Equation, levels: tuple[float, float]) -> list[str]:
    """Compare the measured edges with the fitted ones, which are exact for these lattices."""
    fit = dm.fit_dsw(equation, *levels)
    run = dm.simulate(equation, dm.Step(*levels), [500, 1000, 1500, 3000], 1e-3)
    row = [name, "{:g} → {:g}".format(*levels)]
    for kept in (2, 4):
        try:
            found = dm.measure_dsw(dm.Run.from_arrays(run.t[:kept], run.n, run.u[:kept]))
        except ValueError:
            row += ["refused"] * 2
            continue
        errors = found.soliton_speed - fit.soliton_speed, found.linear_speed - fit.linear_speed
        row += [f"{100 * abs(error) / fit.width:.2f}%" for error in errors]
    return row


def _accuracy(name: str, equation: dm.Equation, low: float, high: float) -> list[str]:
    """See how well `tol` holds on random steps and boxes with levels from `low` to `high`."""
    rng, shares = np.random.default_rng(0), []
    for _ in range(_RANDOM_CASES):
        levels, width = rng.uniform(low, high, 2), rng.choice([0, 3])
        data = dm.Step(*levels, width) if rng.random() < 0.6 else dm.Box(*levels, 0, 30, width)
        time, tol = 10 ** rng.uniform(0, 2.3), 10 ** rng.uniform(-7, -2)
        try:
            run = dm.simulate(equation, data, [time], tol)
            ends = run.n[[0, -1]]
            closer = dm.simulate(equation, data, [time], tol / 100, scheme="rk8", domain=ends)
        except (ValueError, dm.SimulationError):
            continue
        shares.append(abs(run.u - closer.u).max() / tol)
    cases = f"{len(shares)} of {_RANDOM_CASES}"
    return [name, f"{low:g} to {high:g}", cases, f"{np.median(shares):.2g}", f"{max(shares):.2g}"]


def run() -> None:
    """Print the three tables."""
    dm.simulate(_MKDV, dm.Step(0, 0.1), 1)  # loads the stepper, which all equations share
    peers = {"SciPy DOP853": _dop853} | ({"heyoka": _heyoka} if report.installed("heyoka") else {})
    header = ["Lattice", "Step", "tol", "Error", "dm.simulate", *peers, "Compilation"]
    rows = [row for name, case in _CASES.items() for row in _speed(name, case, [*peers.values()])]
    report.table([*header, "Reference confirmed to"], rows)

    ranges = [("Toda", _TODA, -1, 2), ("Volterra", _VOLTERRA, 0.1, 2)]
    ranges += [("granular, with gaps", _two_way(lambda r: sp.Max(r, 0) ** 1.5), -0.3, 1)]
    header = ["Lattice", "Levels", "Cases", "Error / tol: median", "worst"]
    report.table(header, [_accuracy(*case) for case in ranges])

    # None of these steps was used to choose the constants of measure_dsw.
    steps = [("Toda", _TODA, levels) for levels in [(0.35, 0), (0, 0.75), (0.8, -0.5), (-1, 0.8)]]
    steps += [("Volterra", _VOLTERRA, levels) for levels in [(1, 0.85), (1.5, 1), (-0.3, -1)]]
    steps += [("mKdV lattice", _MKDV, levels) for levels in [(0, 0.4), (0.15, 0.5), (-0.4, -0.8)]]
    header = ["Lattice", "Step", "t = 1000: soliton", "linear", "t = 3000: soliton", "linear"]
    report.table(header, [_edges(*step) for step in steps])
