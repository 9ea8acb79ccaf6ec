"""Explorers of steps and what becomes of them."""

from typing import Any

import numpy as np

import dmkdv_lib as dm

from .. import plot
from .._sliders import Explorer, Slider


def _levels(u_minus: float, u_plus: float) -> str:
    return f"$u_- = {u_minus:g}$, $u_+ = {u_plus:g}$"


def riemann_problem() -> Explorer:
    """Any two levels: the simulation under the exact envelope."""
    t = 200
    levels = [round(0.15 * step, 2) for step in range(-4, 5)]

    def draw(u_minus: float, u_plus: float) -> Any:
        run = dm.simulate("lattice", dm.Step(u_minus, u_plus), [t], tol=1e-3)
        ax = plot.panels(height=3.1)
        plot.profile(ax, run, (-3.1 * t, -0.8 * t))
        plot.envelope(ax, u_minus, u_plus, t)
        kind = dm.riemann(u_minus, u_plus).kind.replace("+", " + ")
        ax.set_title(f"{kind}: {_levels(u_minus, u_plus)}, $t = {t}$", fontsize=10)
        if u_minus == u_plus:
            ax.set_ylim(u_plus - 0.5, u_plus + 0.5)
        return ax

    return Explorer(
        draw,
        [Slider("left level u₋", levels, 3), Slider("right level u₊", levels, 8)],
        "The lattice (blue) under the exact envelope (black), for any pair of levels.",
        "Lattice simulation of a step, bounded by the envelope of exact modulation theory.",
    )


def shock_forming() -> Explorer:
    """A smooth step steepens and breaks into oscillations."""
    step, times = dm.Step(0, 0.5, width=8), list(range(0, 205, 5))
    run = dm.simulate("lattice", step, times, tol=1e-4)

    def draw(t: int) -> Any:
        ax = plot.panels(height=3.1)
        plot.profile(ax, run, (-2 * t - 90, -2 * t + 130), times.index(t))
        ax.set(ylim=(-0.05, 1.2), title=f"{_levels(step.u_minus, step.u_plus)}, $t = {t}$")
        return ax

    return Explorer(
        draw,
        [Slider("time t", times, len(times) - 1, play=True)],
        "A smooth step turns into a dispersive shock. The window travels left with the wave.",
        "A step on the lattice that grows a widening train of oscillations, tallest on the left.",
    )


def four_models() -> Explorer:
    """The lattice and its three models, as the jump grows."""
    jumps = [0.2, 0.3, 0.4, 0.5, 0.6]
    cases = [(model, u_plus) for u_plus in jumps for model in dm.MODELS]

    def solve(case: tuple[str, float]) -> dm.Run:
        model, u_plus = case
        # At these times all the shocks are equally wide.
        return dm.simulate(model, dm.Step(0, u_plus, width=10), [round(40 / u_plus**2)], tol=1e-3)

    runs = dict(zip(cases, dm.sweep(solve, cases), strict=True))

    def draw(model: str, u_plus: float) -> Any:
        lattice = runs["lattice", u_plus]
        t = lattice.t[-1]
        limits = (-2 * t - 75, -2 * t + 75)
        ax = plot.panels(height=3.3)
        for name in dm.MODELS[1:]:
            if model in ("all", plot.style(name)["label"]):
                plot.profile(ax, runs[name, u_plus], limits)
        plot.profile(ax, lattice, limits, linestyle="none", markersize=3)
        ax.set(ylim=(-0.05, 1.85), title=f"{_levels(0, u_plus)}, $t = {t:g}$")
        ax.legend(loc="upper right", frameon=False)
        return ax

    labels = ["all", *(plot.style(name)["label"] for name in dm.MODELS[1:])]
    return Explorer(
        draw,
        [Slider("model", labels), Slider("right level u₊", jumps, 2)],
        "The continuum models (lines) against the lattice (dots), from the same smooth step.",
        "Shock profiles of four models, which coincide for small jumps and part for large ones.",
    )


def rarefaction() -> Explorer:
    """The lattice's rarefaction approaches its similarity solution."""
    levels, times = [0.2, 0.4, 0.6], [10, 20, 40, 80, 160, 320, 640, 1280]
    runs = {level: dm.simulate("lattice", dm.Step(level, 0), times, 1e-4) for level in levels}

    def draw(u_minus: float, t: int) -> Any:
        limits = (-3.2 * t, -1.4 * t)
        n = np.linspace(*limits, 800)
        ax = plot.panels(height=3.1)
        plot.profile(ax, runs[u_minus], limits, times.index(t))
        ax.plot(n, dm.rarefaction(u_minus, 0, n, t), "k", lw=1.1, label="similarity solution")
        ax.set(ylim=(-0.25, 0.7), title=f"{_levels(u_minus, 0)}, $t = {t}$")
        ax.legend(loc="upper right", frameon=False)
        return ax

    return Explorer(
        draw,
        [Slider("left level u₋", levels, 1), Slider("time t", times, 4, play=True)],
        "The window grows with time, so the similarity solution stands still in it.",
        "A lattice rarefaction with trailing ripples, close to a square-root shaped fan.",
    )
