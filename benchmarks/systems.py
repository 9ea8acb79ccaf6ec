"""Lattice systems: how well `tol` holds on random data, against SciPy."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

import dmkdv_lib as dm

from . import report

_CASES = 60
_MARGIN = 60  # sites of the reference beyond those of the run

# The highest time derivatives of two fields, from at(field, shift) and NumPy or sympy.
Rates = Callable[[Callable[[int, int], Any], Any], list[Any]]


def _chain(at: Any, lib: Any) -> list[Any]:
    return [at(1, 0) - at(1, 1), lib.exp(at(0, -1)) - lib.exp(at(0, 0))]


def _dimer(at: Any, lib: Any) -> list[Any]:
    """The two strains of a cell whose masses are 1 and 3."""
    first, second, ahead, behind = (r + r**3 for r in (at(0, 0), at(1, 0), at(0, 1), at(1, -1)))
    return [(second - first) / 3 - (first - behind), (ahead - second) - (second - first) / 3]


def _fluid(at: Any, lib: Any) -> list[Any]:
    """The defocusing discrete NLS, for the density and the difference of phases."""

    def current(j: int) -> Any:
        return 2 * lib.sqrt(at(0, j) * at(0, j + 1)) * lib.sin(at(1, j))

    def turning(j: int) -> Any:
        ahead = lib.sqrt(at(0, j + 1) / at(0, j)) * lib.cos(at(1, j))
        return ahead + lib.sqrt(at(0, j - 1) / at(0, j)) * lib.cos(at(1, j - 1)) - at(0, j)

    return [current(-1) - current(0), turning(1) - turning(0)]


def _reference(rates: Rates, order: int, start: Any, time: float) -> Any:
    sites = np.arange(start.shape[1])

    def rate(_: float, flat: Any) -> Any:
        state = flat.reshape(2 * order, -1)
        tops = rates(lambda field, shift: state[field].take(sites + shift, mode="clip"), np)
        return np.append(state[2:], tops)

    first = np.append(start, np.zeros(start.size * (order - 1)))
    path = solve_ivp(rate, (0, time), first, "DOP853", [time], rtol=1e-13, atol=1e-13)
    return path.y[: start.size, 0].reshape(start.shape)


def _row(name: str, rates: Rates, order: int, ranges: list[tuple[float, float]]) -> list[str]:
    n, t = sp.symbols("n t")
    fields = sp.symbols("a b", cls=sp.Function)
    tops = rates(lambda field, shift: fields[field](n + shift, t), sp)
    system = dm.Equation(
        [f(n, t).diff(t, order) - top for f, top in zip(fields, tops, strict=True)]
    )
    rng, shares = np.random.default_rng(0), []
    for _ in range(_CASES):
        width, (first, second) = rng.choice([0, 3]), (rng.uniform(*ends, 2) for ends in ranges)
        if order == 2:  # the forces must balance on each level
            second = first
        data = [dm.Step(*levels, width) for levels in (first, second)]
        time, tol = 10 ** rng.uniform(0, 2), 10 ** rng.uniform(-8, -2)
        try:
            run = dm.simulate(system, data, [time], tol)
        except (ValueError, dm.SimulationError):
            continue
        sites = np.arange(run.n[0] - _MARGIN, run.n[-1] + _MARGIN + 1)
        found = np.pad([u[0] for u in run.fields.values()], [(0, 0), (_MARGIN, _MARGIN)], "edge")
        truth = _reference(rates, order, np.array([step(sites) for step in data]), time)
        shares.append(abs(found - truth).max() / tol)
    return [name, f"{len(shares)} of {_CASES}", f"{np.median(shares):.2g}", f"{max(shares):.2g}"]


def run() -> None:
    """Print a row for each system."""
    rows = [
        _row("Toda, in strains and velocities", _chain, 1, [(-1, 1), (-1, 1)]),
        _row("Masses 1 and 3, force r + r³", _dimer, 2, [(-0.6, 0.6)] * 2),
        _row("Discrete NLS as a fluid", _fluid, 1, [(0.6, 1.4), (-0.2, 0.2)]),
    ]
    report.table(["System", "Cases", "Error / tol: median", "worst"], rows)
