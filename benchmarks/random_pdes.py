"""Seeded random data for nine PDEs, each solved by the library and by an independent code."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import dmkdv_lib as dm

from .pde_models import solve, typed
from .timing import Array

# The range of each field, and the longest time.
FAMILIES = {
    "KdV": ([(-1, 1)], 30),
    "Gardner": ([(-1, 0.6)], 30),
    "Kawahara": ([(-0.3, 0.3)], 20),
    "BBM": ([(-0.3, 1.2)], 60),
    "Camassa-Holm": ([(0.7, 1.3)], 30),
    "conduit": ([(0.7, 2)], 30),
    "Boussinesq": ([(0, 0.8)], 60),
    "Serre": ([(0.8, 1.6), (-0.2, 0.2)], 40),
    "NLS": ([(0.8, 1.5), (-0.15, 0.15)], 20),
}
_STIFF = ("KdV", "Gardner", "Kawahara")
_REFINEMENTS = 6


class Case(NamedTuple):
    """One problem, on the line or on a ring."""

    name: str
    data: list[Callable[[Array], Array]]
    t: float
    tol: float
    period: float | None

    def simulate(self) -> dm.Run:
        """Solve it with the library."""
        data = self.data if len(self.data) > 1 else self.data[0]
        return dm.simulate(typed(self.name), data, [self.t], self.tol, period=self.period)

    def error(self, run: dm.Run) -> float:
        """Return the error in the worse field, also beyond the ends of the run.

        The reference gets a finer grid, a wider window and a tighter tolerance, until it changes
        by less than a hundredth of `tol` or a tenth of that error.
        """
        x, found = run.n, np.array([u[-1] for u in run.fields.values()])
        if not self.period:
            beyond = np.arange(1, 40.0)
            x = np.concatenate([x[0] - beyond[::-1], x, x[-1] + beyond])
            found = np.pad(found, [(0, 0), (beyond.size, beyond.size)], "edge")
        method = "DOP853, integrating factor" if self.name in _STIFF else "DOP853"
        last = np.inf
        for level in range(_REFINEMENTS):
            # Radiation can leave a window that still holds the wave at the end.
            margin = (2**level - 1) * (x[-1] - x[0]) / 4
            line = min(x[0], -90) - margin, max(x[-1], 90) + margin
            grid = *((0, self.period) if self.period else line), 0.5 / 1.3**level
            setting = max(1e-3 * self.tol / 5**level, 1e-14)
            with np.errstate(all="ignore"):
                truth = solve(self.name, self.data, self.t, method, setting, *grid)(x)
            error = abs(found - truth).max()
            if abs(truth - last).max() < max(self.tol / 100, error / 10):
                return float(error)
            last = truth
        raise ArithmeticError(f"the reference did not converge for {self}")


class Waves(NamedTuple):
    """A few harmonics on a ring."""

    mean: float
    amplitudes: list[complex]
    period: float

    def __call__(self, x: Array) -> Array:
        turn = np.exp(2j * np.pi * np.asarray(x) / self.period)
        return self.mean + np.polyval([*self.amplitudes[::-1], 0], turn).real


def draw(name: str, seed: int) -> Case:
    """Return a step, a box or waves on a ring, in turn."""
    rng = np.random.default_rng([seed, *name.encode()])
    ranges, longest = FAMILIES[name]
    width, half, period = (float(rng.uniform(*ends)) for ends in [(2, 6), (3, 15), (30, 80)])
    data: list[Callable[[Array], Array]] = []
    for ends in ranges:
        a, b = rng.uniform(*ends, 2).tolist()
        shares = rng.dirichlet(np.ones(3)) * np.exp(2j * np.pi * rng.random(3))
        waves = Waves((a + b) / 2, ((a - b) / 2 * shares).tolist(), period)
        data.append([dm.Step(a, b, width), dm.Box(a, b, -half, half, width), waves][seed % 3])
    t, tol = longest * 10 ** rng.uniform(-1, 0), 10 ** rng.uniform(-8, -2)
    return Case(name, data, t, tol, period if seed % 3 == 2 else None)
