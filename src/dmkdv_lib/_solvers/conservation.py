"""The solvers of the built-in models watch their mass and momentum."""

from abc import abstractmethod

import numpy as np

from .._built_in import Model
from .._common.checks import Array
from .._initial.profile import Profile
from .base import Solver


class ModelSolver(Solver):
    """A solver whose model states its conservation laws."""

    def __init__(self, model: Model, profile: Profile) -> None:
        self.model, self.profile = model, profile
        self.name, self.label = model.name, model.label

    @abstractmethod
    def totals(self, values: Array, spacing: float) -> tuple[float, float]:
        """Return the densities of mass and momentum, each summed over a row of u."""

    def drift(self, rows: list[tuple[int, Array]], times: Array, spacing: float) -> float:
        model, profile = self.model, self.profile
        levels = model.wave_variable.from_u(np.array([profile.u_minus, profile.u_plus]))
        totals = np.array([self.totals(values, spacing) for _, values in rows])
        # The rows differ in extent, so count only what each holds beyond a sharp step at n = 0.
        on_levels = np.array([(-first, first + values.size) for first, values in rows])
        excess = spacing * (totals - on_levels @ np.transpose(model.densities(levels, 0)))
        inflow = np.array(model.fluxes(levels, 0, 0)) @ [1, -1]
        change = excess[1:] - excess[0] - np.outer(times, inflow)
        return float(abs(change).max(initial=0))
