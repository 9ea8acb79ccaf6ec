"""Explorers of linear and periodic waves."""

from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ellipj

import dmkdv_lib as dm

from ..._common.quadrature import second_difference
from ..._dmkdv.elliptic import Waves
from ..._equations.equation import fast_paths
from .. import plot
from .._sliders import Explorer, Slider


def dispersion() -> Explorer:
    """Dispersion relations and group velocities as the level changes."""
    k = np.linspace(0, np.pi, 200)

    def draw(level: float) -> Any:
        top, bottom = axes = plot.panels(2, height=4.6, sharex=True)
        for model in dm.MODELS:
            top.plot(k, dm.frequency(model, level, k), **plot.style(model))
            bottom.plot(k, dm.group_velocity(model, level, k), **plot.style(model))
        top.set(ylim=(-6.5, 8.5), ylabel=r"frequency $\omega$", title=rf"$\bar u = {level:g}$")
        bottom.set(ylim=(-4.5, 16), xlabel="wavenumber $k$", ylabel="group velocity")
        top.legend(loc="upper left", frameon=False, ncols=2)
        return axes

    return Explorer(
        draw,
        [Slider("level ū", [step / 10 for step in range(11)], 5)],
        "Frequency and group velocity of small waves, on the lattice and in its three models.",
        "Four dispersion curves and their slopes, which agree for long waves only.",
    )


def elliptic_waves() -> Explorer:
    """The lattice's dnoidal and cnoidal waves, against their own elliptic parameter."""
    alpha, x, n = 0.5, np.linspace(-25, 25, 800), np.arange(-25, 26)

    def draw(family: str, m: float) -> Any:
        sn, cn, dn, _ = ellipj(alpha, m)
        dnoidal = family == "dnoidal"
        height, rate = (sn / cn, 2 * sn / cn) if dnoidal else (m**0.5 * sn / dn, 2 * sn / dn)
        ax = plot.panels(height=3.1)
        for where, look in ((x, {"linewidth": 0.8}), (n, {"linestyle": "none", "marker": "."})):
            shape = ellipj(alpha * where, m)[2 if dnoidal else 1]
            ax.plot(where, height * shape, **plot.style("lattice", **look))
        ax.set(ylim=(-0.6, 0.6), xlabel="site $n$", ylabel="$u$")
        ax.set_title(rf"{family}, $\alpha = {alpha}$, $m = {m:g}$; speed ${-rate / alpha:.3f}$")
        return ax

    parameters = [0.01, 0.05, 0.2, 0.4, 0.6, 0.8, 0.9, 0.99, 0.999, 0.9999, 1]
    return Explorer(
        draw,
        [Slider("family", ["dnoidal", "cnoidal"]), Slider("parameter m", parameters, 5)],
        "A travelling wave of the lattice (dots), and the curve along which it slides.",
        "A periodic wave on the lattice, whose crests part into solitons as m nears 1.",
    )


def lattice_waves() -> Explorer:
    """The lattice's periodic waves, from sine to soliton."""
    theta3, x, n = 0.5, np.linspace(-25, 25, 800), np.arange(-25, 26)

    def draw(m: float, theta1: float) -> Any:
        theta2 = theta3 if m == 1 else Waves.in_shock(theta1, theta3, -np.log1p(-m)).theta2
        wave = dm.LatticeWave(theta1, np.clip(theta2, abs(theta1), theta3), theta3)
        ax = plot.panels(height=3.1)
        ax.plot(x, wave.profile(x), **plot.style("lattice", linewidth=0.8))
        ax.plot(n, wave.profile(n), **plot.style("lattice", linestyle="none", marker="."))
        speed = f"speed ${wave.speed:.3f}$"
        ax.set(ylim=(-0.3, 1.6), xlabel="site $n$", ylabel="$u$")
        ax.set_title(rf"$m = {m:g}$, $\theta_1 = {theta1:g}$, $t = 0$; {speed}")
        return ax

    parameters = [0, 0.01, 0.05, 0.2, 0.4, 0.6, 0.8, 0.9, 0.99, 0.999, 0.9999, 1]
    return Explorer(
        draw,
        [Slider("parameter m", parameters, 6), Slider("angle θ₁", [-0.2, 0, 0.2], 1)],
        "A travelling wave of the lattice (dots), and the curve along which it slides.",
        "A periodic wave on the lattice, with sharp crests and flat troughs when m is near 1.",
    )


def potential_well() -> Explorer:
    """A potential well beside its wave, as the energy level rises."""
    background, amplitude, x = 0.1, 0.8, np.linspace(-25, 25, 600)

    def draw(label: str, energy: float) -> Any:
        model = fast_paths(dm.Equation.of(label)).well
        assert model
        variable, speed = model.wave_variable, dm.soliton_speed(label, amplitude, background)
        base, peak = variable.from_u(background), background + amplitude

        def potential(u: Any) -> Any:
            q = variable.from_u(u)
            depth = second_difference(lambda point: model.stiffness(point, speed), base, base, q)
            return (q - base) ** 2 * depth

        bottom = minimize_scalar(potential, bounds=(background, peak))
        level = (1 - energy) * bottom.fun
        trough, crest = (
            brentq(lambda u: potential(u) - level, bottom.x, end) if energy else bottom.x
            for end in (background, peak + 0.1)
        )
        well, wave = axes = plot.panels(1, 2, height=3.1, sharey=True, width_ratios=[1, 2])
        u = np.linspace(0, peak + 0.05, 150)
        well.plot([potential(value) for value in u], u, **plot.style(label, linestyle="-"))
        well.plot([level, level], [trough, crest], "k.-")
        well.set(xlim=(-0.09, 0.02), ylim=(0, 1), xlabel="potential $W$", ylabel="$u$")
        profile = dm.PeriodicWave(label, trough, crest, speed).profile(x)
        wave.plot(x, profile, **plot.style(label, linestyle="-"))
        wave.set(xlabel="position $x$")
        wave.figure.suptitle(f"{label}: energy ${energy:g}$, speed ${speed:.3f}$, $t = 0$")
        return axes

    energies = [0, 0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 0.999, 0.99999]
    return Explorer(
        draw,
        [
            Slider("model", [plot.style(name)["label"] for name in dm.MODELS[1:]], 1),
            Slider("energy", energies, 5),
        ],
        "The well, on its side, and the wave that swings between the two black dots. "
        "The energy runs from 0 at the bottom of the well to 1 at its rim.",
        "A potential well with an energy level, beside the periodic wave for that level.",
    )
