"""One set of initial data, in the forms that the browser and `simulate` take."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._common import checks
from ..._common.checks import Array
from ..._common.pickling import PickledWithoutCaches
from ..._dmkdv.riemann import riemann
from ..._initial.profile import Initial, read_profile
from ..._initial.shapes import Step
from ..._run import Run
from ..._solvers.simulate import simulate

_TALLEST = 3.0
_MOST_SITES = 8000
_LONGEST = 4000.0
_SNAPSHOTS = 121
_VISIBLE = 0.04  # of the range of u: smaller ripples may leave the view
_OFF_CENTRE = 2  # sites


@dataclass(frozen=True, eq=False)
class Sites:
    """The `values` at consecutive sites from `first`, as a function that keeps its end values."""

    first: int
    values: Array

    @property
    def n(self) -> Array:
        """The sites."""
        return self.first + np.arange(self.values.size, dtype=float)

    def __call__(self, n: ArrayLike) -> Array:
        return np.interp(checks.real_array("n", n), self.n, self.values)

    def __repr__(self) -> str:
        return f"<Values at the sites {self.first} to {self.first + self.values.size - 1}>"


class Scene(PickledWithoutCaches):
    """Initial data, the length of their run, and where to look; see `LiveLattice`."""

    def __init__(
        self,
        initial: Initial,
        t: float,
        n: ArrayLike | None = None,
        period: int | None = None,
        speed: float | None = None,
        view: tuple[float, float] | None = None,
    ) -> None:
        self.t = checks.positive("t", t)
        self.period = None if period is None else checks.positive("period", period)
        self._given: dict[str, Any] = {}  # the parts of the plan that the author chose
        if speed is not None:
            self._given["speed"] = checks.real("speed", speed)
        if view is not None:
            ends = checks.real_array("view", view)
            if ends.shape != (2,) or not 1 <= ends[1] - ends[0] <= _MOST_SITES:
                raise ValueError(f"view must be (first, last), 1 to {_MOST_SITES} sites apart.")
            self._given["fixed"] = {"x": ends.tolist(), "until": self.t}

        profile = read_profile(initial, n, self.period, smooth=False, tol=1e-10)
        first, last = int(np.floor(profile.first)), int(np.ceil(profile.last))
        if self.t > _LONGEST or profile.largest > _TALLEST or last - first > _MOST_SITES:
            raise ValueError(
                f"A live figure takes t up to {_LONGEST:g}, |u| up to {_TALLEST:g} and data that "
                f"vary over at most {_MOST_SITES} sites; got {self.t:g}, {profile.largest:g} and "
                f"{last - first}. Use simulate for more."
            )
        self.sites = Sites(first, profile.values(np.arange(first, last + (period is None), 1.0)))
        self.initial = initial if callable(initial) and n is None else self.sites
        self.step = self.initial if isinstance(self.initial, Step) and period is None else None

    def repeats(self, other: "Scene") -> bool:
        """Tell whether another scene makes the same run."""
        setup = [(scene.t, scene.period, scene.sites.first) for scene in (self, other)]
        return setup[0] == setup[1] and np.array_equal(self.sites.values, other.sites.values)

    @cached_property
    def width(self) -> float | None:
        """The width of the step that the data make at n = ½, or None if they make none."""
        if self.step:
            return self.step.width
        u, n = self.sites.values, self.sites.n
        if self.period or abs(u[-1] - u[0]) < 1e-6:
            return None
        rise = (u - u[0]) / (u[-1] - u[0])
        excess = rise - (n > 0)
        # Beyond their first and last site the data keep their levels.
        offset = excess.sum() + max(0, -n[-1]) - max(0, n[0] - 1)
        if (np.maximum.accumulate(rise) - rise).max() > _VISIBLE or abs(offset) > _OFF_CENTRE:
            return None
        return float(abs(excess).sum() / np.log(2))  # which is the width of a tanh

    @cached_property
    def run(self) -> Run:
        """The run, well enough for a picture."""
        times = np.linspace(0, self.t, _SNAPSHOTS)
        return simulate("lattice", self.initial, times, tol=1e-4, period=self.period)

    @cached_property
    def plan(self) -> dict[str, Any]:
        """Where the wave goes: the type Plan of js/view.js."""
        run = self.run
        heights = [float(run.u.min()), float(run.u.max())]
        if np.ptp(heights) < 1e-9:  # leave room to draw
            heights = [heights[0] - 0.5, heights[1] + 0.5]
        if self.period is None:
            start, end = self._extent(0), self._extent(-1)
            spread = (end - start) / self.t
            if self.step and (zones := riemann(self.step.u_minus, self.step.u_plus).zones):
                spread = np.array([zones[0].left, zones[-1].right])  # as the browser does
            # A frame that keeps the middle of the wave still.
            found = {"speed": round(spread.mean(), 2), "spread": spread.tolist()}
            found["start"] = (start + [-10, 10]).tolist()
        else:
            found = {"speed": self._phase_speed(), "spread": [0, 0]}
            found["start"] = [-0.5, self.period - 0.5]
        return found | {"heights": heights} | self._given

    def _extent(self, index: int) -> Array:
        """The first and last site at which a snapshot visibly leaves its levels."""
        run, u, flat = self.run, self.run.u[index], _VISIBLE * np.ptp(self.run.u)
        left, right = (run.n[abs(u - level) > flat] for level in self.sites.values[[0, -1]])
        if flat < 1e-9 or not left.size or not right.size:
            return np.array([-40, 40]) - 2 * (1 + u[0] ** 2) * run.t[index]
        return np.array([left[0], right[-1]], dtype=float)

    def _phase_speed(self) -> float:
        """The speed of the strongest Fourier mode, which is that of a travelling wave."""
        u = self.sites.values
        modes, rates = np.fft.rfft([u, (1 + u**2) * (np.roll(u, -1) - np.roll(u, 1))])
        if np.ptp(u) < 1e-9:
            return float(-2 * (1 + u[0] ** 2))
        strongest = 1 + int(np.argmax(abs(modes[1:])))
        k = 2 * np.pi * strongest / u.size
        guess = -(rates[strongest] / modes[strongest]).imag / k
        # Aliased harmonics make that speed waver, so the run corrects it.
        t, mode = self.run.t, np.fft.rfft(self.run.u)[:, strongest]
        lag = np.unwrap(np.angle(mode * np.exp(1j * k * guess * t)))
        return float(guess - np.polyfit(t, lag, 1)[0] / k)

    def for_browser(self, name: str) -> dict[str, Any]:
        """Return the type Scene of js/experiment.js, which plans the view of a step itself."""
        scene = {"name": name, "t": self.t, "ring": self.period is not None}
        if self.step is not None:
            return scene | {"step": asdict(self.step), "plan": self._given}
        sites = {"first": self.sites.first, "values": self.sites.values.tolist()}
        return scene | {"sites": sites, "width": self.width, "plan": self.plan}
