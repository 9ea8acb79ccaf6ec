"""What the solvers of the built-in models share: lattice units, and mass and momentum to watch."""

from abc import abstractmethod

import numpy as np

from .._common.checks import Array
from .._equations.closed_forms import ClosedForms, checked_level
from .._initial.state import State
from .base import Request
from .control import ControlledSolver

_SMALLEST_TOL = 1e-13
_LARGEST_TOL = 1e-2  # beyond this, two wrong passes could agree by accident


def in_lattice_units(request: Request) -> tuple[State, float]:
    """Return the data of a built-in model, and the tolerance to work to."""
    request.require_tol(_SMALLEST_TOL)
    aim = min(request.tol, _LARGEST_TOL)
    data = request.read(smooth=not request.equation.is_lattice, tol=aim)
    checked_level("initial", data.profiles[0].largest)
    return data, aim


class ModelSolver(ControlledSolver):
    """A solver whose model states its conservation laws."""

    unit = 1.0

    def __init__(self, model: ClosedForms, data: State, aim: float) -> None:
        self.model, self.label, self.data, self.aim = model, model.label, data, aim
        self.profile, self.spread = data.profiles[0], data.profiles[0].spread

    @abstractmethod
    def totals(self, values: Array, spacing: float) -> tuple[float, float]:
        """Return the densities of mass and momentum, each summed over a row of u."""

    def drift(self, rows: list[tuple[int, Array]], times: Array, spacing: float) -> float:
        model, profile = self.model, self.profile
        levels = model.wave_variable.from_u(np.array([profile.u_minus, profile.u_plus]))
        totals = np.array([self.totals(values[0], spacing) for _, values in rows])
        # The rows differ in extent, so count only what each holds beyond a sharp step at n = 0.
        on_levels = np.array([(-first, first + values.size) for first, values in rows])
        excess = spacing * (totals - on_levels @ np.transpose(model.densities(levels, 0)))
        inflow = np.array(model.fluxes(levels, 0, 0)) @ [1, -1]
        change = excess[1:] - excess[0] - np.outer(times, inflow)
        return float(abs(change).max(initial=0))
