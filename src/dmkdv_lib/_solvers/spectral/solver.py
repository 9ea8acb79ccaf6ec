"""What the error control sees of the spectral method."""

import math
from collections.abc import Iterator

import numpy as np

from ..._common.checks import Array
from ..._initial.state import State
from ..base import Pass, Plan, Request, choose_scheme
from ..control import ControlledSolver, Job
from .evolution import Evolution
from .march import FINEST_DETAIL, MARGIN, March
from .outlook import Outlook
from .pacing import Pacing
from .sampling import power_of_two
from .schemes import SCHEMES
from .window import Window

_WORK_PER_POINT = 10  # in a stage, one transform of a point takes as long as so many site updates


class SpectralSolver(ControlledSolver):
    error_growth = 2
    pilot_fraction = 1 / 3
    cell: float | None = None  # see Outlook
    _own_dx: float | None = None

    def __init__(
        self, request: Request, evolution: Evolution, data: State, aim: float, unit: float
    ) -> None:
        self.equation, self.label = request.equation, ascii(request.equation.name)[1:-1]
        scheme = choose_scheme(request.scheme, SCHEMES, self.label)
        self.data, self.aim, self.unit, self._request = data, aim, unit, request
        self.spread = max(profile.spread for profile in data.profiles[: len(data.fields)])
        self._outlook = Outlook(evolution, data, request.duration, aim, unit, self.cell)
        self._use(Pacing(self._outlook, scheme))

    def _use(self, pacing: Pacing) -> None:
        self._pacing, self.scheme, self.order = pacing, pacing.scheme, pacing.order

    def prepare(self) -> None:
        self._outlook.look_closely(self._own_dx)
        if self._request.scheme is None:  # a dt of the reader's is meant for order 4
            self._use(Pacing.cheapest(self._outlook, of_order_four=self._request.dt is not None))
        else:
            self._use(Pacing(self._outlook, self.scheme))

    def solve(self, job: Job, dt: float | None, dx: float | None) -> tuple[Pass, float]:
        self._own_dx = dx
        result, error = super().solve(job, dt, dx)
        sampled = self._outlook.sampled
        if dx and dx > sampled.dx:  # both passes may have lost the same short waves
            error = max(error, self._outlook.tail(sampled, sampled.dx / result.dx))
        return result, error

    def has_formed(self, time: float) -> bool:
        return self._pacing.has_formed(time)

    def first_step(self, duration: float, tol: float) -> float:
        return self._pacing.first_step(duration, tol)

    def largest_step(self, duration: float, tol: float, dx: float | None = None) -> float:
        return self._pacing.largest_step(duration, tol, dx)

    def output_spacing(self, dx: float) -> float:
        spacing, period = power_of_two(min(dx, self._outlook.cell) / 2), self.data.period
        return spacing if period is None else period / math.ceil(period / spacing)

    def _work(self, points: float, steps: float) -> float:
        evolution = self._outlook.evolution
        transforms = len(evolution.inputs) + evolution.flux.shape[2] + 3 * len(evolution.inertia)
        return points * steps * self._pacing.stages * max(transforms, 2) * _WORK_PER_POINT

    def cost(self, duration: float, plan: Plan) -> tuple[float, float]:
        outlook, detail = self._outlook, max(plan.detail, FINEST_DETAIL * self.unit)
        dx = plan.dx or np.pi / outlook.expected_bandwidth(detail)
        window = lab = self.data.extent[1] - self.data.extent[0]
        if self.data.period is None:
            (left, right), margins = outlook.speeds, 2 * MARGIN * outlook.cell
            window += margins + (right - left) * duration / 2
            lab += margins + (max(right, 0) - min(left, 0)) * duration
        overhead = 1000  # Python's cost for each call, in points
        work = self._work(window / dx + overhead, float(plan.steps.sum()))
        return len(self.data.profiles) * lab / self.output_spacing(dx), work

    def march(self, times: Array, plan: Plan, result: Pass) -> Iterator[float]:
        def charge(window: Window, steps: int) -> None:
            result.points = len(window.modes) * window.length / self.output_spacing(window.dx)
            result.work += self._work(window.size, steps)

        own_steps = self._request.dt is not None
        march = March(self._outlook, self._pacing, times, plan, own_steps=own_steps)
        return march.fill(result, charge)
