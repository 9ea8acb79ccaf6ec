"""What the error control asks of a solver, and what it gets back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol, Self

import numpy as np

from .._common.checks import Array
from .._common.progress import Progress
from .._equations.equation import Equation, form_of, orders_of
from .._initial.state import Given, State

NON_FINITE = "the solution became non-finite"


class Request(NamedTuple):
    """What `simulate` is asked for, from which a solver is made."""

    equation: Equation
    given: Given
    duration: float
    tol: float
    scheme: str | None
    dt: float | None

    def read(self, *, smooth: bool, tol: float) -> State:
        """Read the initial data; with `smooth`, between the sites too."""
        orders = orders_of(self.equation)
        return self.given.read(orders, smooth=smooth, tol=tol, duration=self.duration)

    def require_tol(self, smallest: float) -> None:
        """Refuse a tolerance below the rounding errors."""
        if self.tol < smallest:
            raise ValueError(
                f"tol = {self.tol:g} cannot be met in double precision; "
                f"ask for {smallest:.2g} or more."
            )


@dataclass(frozen=True)
class Plan:
    """How finely to make one pass."""

    steps: Array  # how many steps lead up to each kept time
    detail: float  # the error allowed to a grid and its boundaries
    dx: float | None = None  # None lets the grid adapt
    guarded: bool = True  # False lets the reader's own step or grid be as noisy as it is

    @classmethod
    def with_step(cls, times: Array, dt: float, detail: float) -> Self:
        """Take the fewest equal steps of at most `dt` between kept times."""
        with np.errstate(over="ignore"):
            return cls(np.ceil(np.diff(times, prepend=0) / dt * (1 - 1e-12)), detail)

    def refined(self, gain: float, order: int) -> Self:
        """Aim at an error `gain` times smaller. Every interval gets more steps, however short."""
        in_space = min(gain, 30)
        return replace(
            self,
            steps=np.ceil(self.steps * gain ** (1 / order)),
            detail=self.detail / in_space,
            dx=self.dx and self.dx / in_space**0.1,
        )


class Snapshot(Protocol):
    """The solution at one time, where it differs from the two levels."""

    def on_grid(self, spacing: float) -> tuple[int, Array]:
        """Return the index of the first point, and the state's rows, on multiples of `spacing`."""


@dataclass
class Pass:
    """The snapshots of one integration; the first is the initial one."""

    scheme: str
    dt: float  # the largest step
    dx: float = 1.0  # the finest spacing
    snapshots: list[Snapshot] = field(default_factory=list)
    # Where `Solver.cost` is no bound: the values in the window now, and the work so far.
    points: float = 0
    work: float = 0


class Breakdown(Exception):
    """A pass could not go on."""

    plan: Plan  # of that pass; `Solver.integrate` fills it in
    retries = 4  # with half the step, before asking whether that helps

    def __init__(self, cause: str, time: float, partial: Pass) -> None:
        super().__init__(cause)
        self.time = time
        self.partial = partial


class Solver(ABC):
    """One scheme applied to one equation and one initial state."""

    equation: Equation  # whose laws give the drift, unless the solver has its own
    label: str  # of the equation, for messages
    data: State
    aim: float  # the tolerance to work to
    unit: float  # the size of the fields, to which rounding errors are proportional
    spread: float  # how far they vary
    scheme: str
    promise = 10  # the error is within this many times tol
    erratic = False  # whether a finer pass can be the worse one for reasons other than rounding
    order: int
    error_growth: float  # the error is expected to grow like this power of t
    pilot_fraction: float  # how much of the run a pilot needs to be representative

    def prepare(self) -> None:  # noqa: B027 (optional)
        """Look closely at the initial data. Until then, `cost` may be too low."""

    def has_formed(self, time: float) -> bool:
        """Tell whether the waves that are hardest to follow should be there by `time`."""
        return True

    def exhausted(self, result: Pass) -> str | None:
        """Say why no finer pass than `result` is worth making, if none is."""
        return None

    @abstractmethod
    def first_step(self, duration: float, tol: float) -> float:
        """Guess the time step that meets `tol`."""

    @abstractmethod
    def largest_step(self, duration: float, tol: float, dx: float | None = None) -> float:
        """Return the step up to which a pass is expected to be stable, and fit for comparison."""

    @abstractmethod
    def cost(self, duration: float, plan: Plan) -> tuple[float, float]:
        """Estimate the points of the result and the work of a pass, without allocating."""

    def output_spacing(self, dx: float) -> float:
        """Return the spacing on which to report a solution found with `dx`."""
        return 1.0

    def drift(self, rows: list[tuple[int, Array]], times: Array, spacing: float) -> float:
        """Return the largest change of a conserved total that the end fluxes do not explain.

        `rows` are the initial snapshot and one for each time. NaN says that no law is known.
        """
        from .drift import drift  # this loads sympy

        return drift(form_of(self.equation), self.data, rows, times, spacing)

    @abstractmethod
    def march(self, times: Array, plan: Plan, result: Pass) -> Iterator[float]:
        """Fill `result`, yielding the time reached every few milliseconds."""

    def integrate(
        self,
        times: Array,
        plan: Plan,
        progress: Progress,
        watch: Callable[[Pass], None] | None = None,
    ) -> Pass:
        """Make one pass. `watch` is shown it as it grows."""
        result = Pass(self.scheme, dt=max(step for _, step, _ in intervals(times, plan)))
        label = f"{self.label}, dt = {result.dt:.2g}"
        with np.errstate(all="ignore"):  # overflow is reported as a Breakdown instead
            try:
                for time in self.march(times, plan, result):
                    progress.report(label, time / times[-1])
                    if watch and result.points:
                        watch(result)
            except Breakdown as breakdown:
                breakdown.plan = plan
                raise
        return result


def intervals(times: Array, plan: Plan) -> Iterator[tuple[float, float, int]]:
    """Yield the start, the step and the number of steps for each kept time."""
    starts = [0.0, *times[:-1].tolist()]
    for start, end, steps in zip(starts, times.tolist(), plan.steps.tolist(), strict=True):
        step = (end - start) / max(steps, 1)
        yield start, step, int(steps) if step > 1e-300 else 0  # a shorter one changes nothing


def choose_scheme(scheme: str | None, available: list[str], label: str) -> str:
    """Return the scheme asked for, or else the first available one."""
    if scheme is None:
        return available[0]
    name = str(scheme).lower()
    if name not in available:
        raise ValueError(
            f"scheme {scheme!r} is not available for the {label} model; "
            f"choose one of {sorted(available)}."
        )
    return name
