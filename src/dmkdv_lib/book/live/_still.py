"""The picture that stands in for a live figure: the same run, at its final time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._dmkdv.lattice_wave import LatticeWave
from ..._dmkdv.riemann import RiemannSolution, riemann
from .. import plot
from ._scene import Scene

COLOUR_MAP = "viridis"
_THEORY, _SECOND, _THIRD = "#C45200", "#008060", "#A8508A"  # as in live.css


def still(
    scene: Scene, *, follow: bool, theory: bool, dispersionless: bool, lens: bool, history: bool
) -> Figure:
    """Draw the profile, and under it whichever of the lens and the history are asked for."""
    run, t = scene.run, scene.t
    theory, lens = (wanted and scene.width is not None for wanted in (theory, lens))
    profile = plot.panels(height=2.7 + 1.7 * (lens + history))
    figure = profile.figure
    grid = figure.add_gridspec(1 + lens + history, 3, height_ratios=[3] + [2] * (lens + history))
    profile.set_subplotspec(grid[0, :])

    speed = scene.plan["speed"] if follow else 0
    start = np.array(scene.plan["start"])
    drift = 0 if scene.period else (np.array(scene.plan["spread"]) - speed) * t
    left, right = np.minimum(start, start + drift)[0], np.maximum(start, start + drift)[1]
    margin = 0.06 * (right - left - np.ptp(start))
    x = np.linspace(left - margin, right + margin, 700)
    if follow and "fixed" in scene.plan:
        x = np.linspace(scene.plan["fixed"]["x"][0], scene.plan["fixed"]["x"][1], x.size)
    label = f"$n {-speed:+.4g}\\,t$" if speed else "site $n$"

    def field(positions: Any, index: int = -1) -> Any:
        return np.interp(positions, run.n, run.u[index], period=scene.period)

    n = np.arange(np.ceil(x[0] + speed * t), x[-1] + speed * t)
    dots = {"marker": "o", "markersize": 2} if n.size < 450 else {}
    profile.plot(n - speed * t, field(n), **plot.style("lattice", linewidth=0.6, **dots))
    profile.set(xlim=x[[0, -1]], xlabel=label, ylabel="$u$", title=f"$t = {t:g}$")

    exact = riemann(run.u_minus or 0, run.u_plus or 0)
    if theory and exact.zones:
        lower, upper = exact.envelope((x - 0.5) / t + speed)
        profile.plot(x, upper, color=_THEORY, linewidth=1.2, label="theory")
        profile.plot(x, lower, color=_THEORY, linewidth=1.2)
        for ray in {ray for zone in exact.zones for ray in (zone.left, zone.right)}:
            profile.axvline(0.5 + (ray - speed) * t, color=_THEORY, linestyle="--", linewidth=0.7)
    if dispersionless:
        feet = np.arange(n[0] + 2 * t, n[-1] + 2 * (1 + (run.u[0] ** 2).max()) * t, 0.05)
        u = field(feet, 0)
        curve = feet - (2 * (1 + u**2) + speed) * t, u
        profile.plot(*curve, "--", color=_SECOND, label="without dispersion")
    if len(profile.lines) > 1:
        figure.legend(loc="outside upper center", ncols=3, frameon=False)
    if lens and exact.zones:
        _lens([figure.add_subplot(grid[1, column]) for column in range(3)], scene, exact)
        ray = (exact.zones[0].left + exact.zones[-1].right) / 2
        profile.axvline(0.5 + (ray - speed) * t, color="black", alpha=0.15, linewidth=12)
    if history:
        ax = figure.add_subplot(grid[-1, :])
        # As in the live picture, crests that move far between two rows are blurred.
        blur = np.linspace(-0.5, 0.5, 9)[:, None] * (scene.plan["speed"] - speed) * run.t[1]
        rows = [field(x + blur + speed * time, i).mean(axis=0) for i, time in enumerate(run.t)]
        extent = (x[0], x[-1], 0, t)
        image = ax.imshow(rows, COLOUR_MAP, origin="lower", aspect="auto", extent=extent)
        figure.colorbar(image, cax=ax.inset_axes((1.02, 0, 0.025, 1)), label="$u$")
        ax.set(xlabel=label, ylabel="time $t$")
    return figure


def _wave_on(exact: RiemannSolution, ray: float) -> LatticeWave | None:
    """Recover the angles from the envelope. The wave is upside down if u₊ is negative."""
    kind = next(zone.kind for zone in exact.zones if ray <= zone.right)
    if kind == "rarefaction":
        return None
    swing = np.ptp(np.arcsinh(exact.envelope(ray))) / 2
    theta1, theta3 = np.arcsinh(np.sign(exact.u_plus) * np.array([exact.u_minus, exact.u_plus]))
    theta1 = theta1 if kind == "shock" else -swing / 2
    return LatticeWave(theta1, np.clip(theta1 + swing, abs(theta1), theta3), theta3)


def _lens(axes: list[Axes], scene: Scene, exact: RiemannSolution) -> None:
    """Draw what the lens sees halfway through the wave."""
    near, well, speeds = axes
    rays = np.linspace(exact.zones[0].left, exact.zones[-1].right, 43)[1:-1]
    waves = [_wave_on(exact, ray) for ray in rays]
    ray, wave = rays[rays.size // 2], waves[rays.size // 2]

    reach = 12 if wave is None else min(60, 3 * np.pi / wave.wavenumber)
    distance = scene.run.n - 0.5 - ray * scene.t
    x, u = distance[abs(distance) <= reach], scene.run.u[-1, abs(distance) <= reach]
    near.plot(x, u, **plot.style("lattice", linestyle="none", marker=".", zorder=3))
    if wave is not None:
        sign = np.sign(exact.u_plus)
        crests = np.linspace(0, 2 * np.pi / wave.wavenumber, 100)
        crest = crests[((sign * wave.profile(x - crests[:, None]) - u) ** 2).sum(axis=1).argmin()]
        fine = np.linspace(-reach, reach, 200)
        near.plot(fine, sign * wave.profile(fine - crest), color=_THEORY, linewidth=1)
        a, b, c = wave.theta1, wave.theta2, wave.theta3
        roots = np.sinh([c + b - a, c - b + a, a + b - c, -a - b - c])
        swing = roots[1] + (roots[0] - roots[1]) * np.linspace(-0.15, 1.08, 100)
        well.plot(sign * swing, 2 * np.prod(swing[:, None] - roots, axis=1), color=_THEORY)
        well.axhline(0, color="0.5", linewidth=0.7)

    table = np.array([w.whitham_speeds if w else np.full(3, np.nan) for w in waves])
    for index, colour in enumerate((_SECOND, _THEORY, _THIRD)):
        speeds.plot(rays, table[:, index], color=colour)
        if wave is not None:
            speeds.annotate(
                f"$V_{index + 1}$",
                (ray, wave.whitham_speeds[index]),
                ha="center",
                va="center",
                color=colour,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
            )
    speeds.axvline(ray, color="0.5", linewidth=0.7)
    near.set(xlabel="sites from the lens", ylabel="$u$")
    well.set(xlabel="$u$", ylabel="potential")
    speeds.set(xlabel="$n/t$", ylabel="speed")
