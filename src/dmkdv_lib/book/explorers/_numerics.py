"""An explorer of numerical error."""

import warnings
from typing import Any

import numpy as np

import dmkdv_lib as dm

from .. import plot
from .._sliders import Explorer, Slider


def step_size() -> Explorer:
    """A plausible picture goes wrong as the time step grows."""
    step, t = dm.Step(0, 0.6), 300
    domain = (-770, -620)
    schemes = ["rk4", "split6"]
    steps = [0.0125, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 1.5]
    truth = dm.simulate("lattice", step, [t], tol=1e-10, domain=domain)

    def attempt(case: tuple[str, float]) -> dm.Run | dm.SimulationError:
        scheme, dt = case
        with warnings.catch_warnings(action="ignore", category=dm.AccuracyWarning):
            try:
                return dm.simulate("lattice", step, [t], scheme=scheme, dt=dt, domain=domain)
            except dm.SimulationError as error:
                return error

    cases = [(scheme, dt) for dt in steps for scheme in schemes]
    runs = dict(zip(cases, dm.sweep(attempt, cases), strict=True))

    def draw(scheme: str, dt: float) -> Any:
        top, bottom = axes = plot.panels(2, height=4.4, sharex=True)
        plot.profile(top, truth, domain, color="0.6", marker="", linewidth=2, label="true")
        run = runs[scheme, dt]
        if isinstance(run, dm.SimulationError):
            outcome = f"broke down at $t = {run.time:g}$"
        else:
            error = abs(run.u[-1] - truth.u[-1])
            outcome = f"error {error.max():.1e}"
            if abs(run.u).max() < 2:
                plot.profile(top, run, domain, label="computed")
                bottom.plot(run.n, np.maximum(error, 1e-12), **plot.style("lattice", lw=0.9))
            else:
                outcome = f"unstable, with values up to {abs(run.u).max():.0f}"
        top.set(ylim=(-0.3, 2), xlabel="", title=f"{scheme}, dt = {dt:g}, $t = {t}$: {outcome}")
        top.legend(loc="upper right", frameon=False, ncols=2, borderpad=0)
        bottom.set(yscale="log", ylim=(1e-12, 10), xlabel="site $n$", ylabel="error")
        bottom.minorticks_off()
        return axes

    return Explorer(
        draw,
        [Slider("scheme", schemes), Slider("step dt", steps, 5)],
        "The front of the shock from 0 to 0.6, computed with a fixed step, and its error.",
        "A computed shock over the true one; with a long step its solitons are misplaced.",
    )
