"""The plots that the chapters have in common. Each model keeps one colour throughout."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike
from sympy import Symbol, latex

from .._dmkdv.riemann import RiemannSolution, riemann
from .._equations.equation import Equation, built_in, look
from .._modulation.edges import Edges
from .._modulation.whitham.solution import WhithamSolution
from .._run import Run, equation_of
from . import _display

__all__ = [
    "compare",
    "decay",
    "edges",
    "envelope",
    "finish",
    "panels",
    "profile",
    "space_time",
    "style",
    "triangle",
]

_OTHER_COLOURS = ["#000000", "#D55E00", "#56B4E9", "#777777"]
_THEORY = "#D55E00"
_MARKS: list[dict[str, Any]] = [
    {"marker": "s", "markersize": 4, "color": "black"},
    {"marker": "o", "markersize": 9, "color": _THEORY, "markerfacecolor": "none"},
    {"marker": "x", "color": "#777777"},
]
_FAR = 1e300  # a ray beyond every zone

Solution = RiemannSolution | WhithamSolution


def panels(rows: int = 1, columns: int = 1, height: float | None = None, **options: Any) -> Any:
    """Return the axes of a new figure, as :func:`matplotlib.pyplot.subplots` would."""
    figure = Figure((_display.FIGURE_WIDTH, height or 1 + 1.9 * rows), layout="constrained")
    axes = figure.subplots(rows, columns, **options)
    for ax in figure.axes:
        ax.spines[["top", "right"]].set_visible(False)
        ax.set_prop_cycle(color=_OTHER_COLOURS)
    return axes


def finish(axes: Any, caption: str, alt: str) -> None:
    """Display the figure of `axes` with its caption, and `alt` for those who cannot see it."""
    figure = np.ravel(axes)[0].figure
    png = _display.encoded(_display.picture(figure, "png", dpi=170, optimize=True))
    markup = _display.figure_html(f"data:image/png;base64,{png}", caption, alt)
    _display.display({"text/html": markup, "image/png": png, "text/plain": caption}, raw=True)


def style(model: str | Equation, **changes: Any) -> dict[str, Any]:
    """Return the colour, dashes and label of a model, as arguments for ``plot``.

    An equation of your own is black and solid, under its name. "kdv", the one kind of continuum
    model that has no built-in namesake, looks like mKdV.
    """
    if model == "kdv":
        return style("mkdv", label="KdV") | changes
    drawn = look(Equation.of(model))
    return {"color": drawn.colour, "linestyle": drawn.dashes, "label": drawn.label} | changes


def compare(ax: Axes, x: ArrayLike, values: Mapping[str, ArrayLike], **settings: Any) -> None:
    """Draw each of the named `values` against `x`, with one legend above the figure.

    A name that :func:`style` knows, such as "lattice" or a kind of continuum model, makes a curve.
    Any other, such as "measured", makes marks. None leaves a gap. `settings` go to ``ax.set``.
    """
    marks = itertools.cycle(_MARKS)
    for name, y in values.items():
        is_model = name == "kdv" or built_in(name)
        options = style(name) if is_model else {"linestyle": "none", "label": name} | next(marks)
        ax.plot(x, np.array(y, dtype=float), **options)
    ax.set(**settings)
    figure = ax.figure
    lines = {line.get_label(): line for each in figure.axes for line in each.lines}
    named = [line for label, line in lines.items() if not str(label).startswith("_")]
    figure.legends.clear()
    columns = len(named) if len(named) <= 4 else 3
    figure.legend(handles=named, loc="outside upper center", ncols=columns, frameon=False)


def _field(run: Run, name: str | None) -> tuple[Any, str]:
    """Return the values of a field, by default the first, and the label of its axis."""
    if name is None and len(run.fields) == 1:
        return run.u, "$u$"
    name = next(iter(run.fields)) if name is None else str(name)
    if name not in run.fields:
        raise ValueError(f"field must be one of {list(run.fields)!a}; got {name!a}.")
    return run.fields[name], f"${latex(Symbol(name))}$"


def profile(
    ax: Axes,
    run: Run,
    limits: tuple[float, float],
    index: int = -1,
    *,
    field: str | None = None,
    theory: Solution | None = None,
    **changes: Any,
) -> None:
    """Draw the snapshot `index` of a run between two positions; sites are dots if they fit.

    `field` names one of a system's fields. `theory` is a result of :func:`~dmkdv_lib.riemann`,
    whose envelope and edges are laid over the run.
    """
    inside, (values, label) = (limits[0] <= run.n) & (run.n <= limits[1]), _field(run, field)
    n, u, drawn = run.n[inside], values[index, inside], look(equation_of(run))
    options: dict[str, Any] = {"color": drawn.colour, "label": drawn.label or None}
    options |= {"linestyle": "-", "linewidth": 0.9}
    if (np.diff(run.n) == 1).all() and limits[1] - limits[0] < 450:
        options |= {"marker": "o", "markersize": 2, "linewidth": 0.5}
    # Beyond the run lie the two levels, which it knows for its first field.
    if values is run.u and run.u_minus is not None and run.u_plus is not None:
        if run.n[0] > limits[0]:
            n, u = np.append(limits[0], n), np.append(run.u_minus, u)
        if run.n[-1] < limits[1]:
            n, u = np.append(n, limits[1]), np.append(u, run.u_plus)
    ax.plot(n, u, **options | normalize_kwargs(changes, Line2D))
    ax.set(xlim=limits, xlabel="site $n$", ylabel=label)
    ax.locator_params(axis="x", nbins=6)
    if theory is not None:
        _lay_over(ax, run, theory, run.t[index], field)


def _rays(run: Run, theory: Solution) -> tuple[float, Any]:
    """Return where the run's step stood, and the speeds of the theory's edges."""
    if not isinstance(theory, Solution):
        raise ValueError(f"theory must be a result of riemann(); got {theory!a:.60}.")
    left, right = theory.envelope([-_FAR, _FAR])[0]
    # A run finds its step in the first field, which in a collision has none.
    origin = run.origin if left != right and np.isfinite(run.origin) else 0.0
    return origin, np.unique([zone[1:] for zone in theory.zones])


def _lay_over(ax: Axes, run: Run, theory: Solution, t: float, field: str | None) -> None:
    """Draw the envelope and the edges at the time `t`."""
    origin, speeds = _rays(run, theory)
    limits, places = sorted(ax.get_xlim()), origin + t * speeds
    # Each zone gets its own points, which crowd at its edges, where the envelope is steep.
    shares = np.sin(np.linspace(1e-4, np.pi / 2 - 1e-4, 300)) ** 2
    ends = np.unique(np.clip([*limits, origin, *places], limits[0], limits[1]))
    n = np.ravel(ends[:-1, None] + np.diff(ends)[:, None] * shares)
    rays = (n - origin) / t if t else _FAR * np.sign(n - origin)
    if isinstance(theory, WhithamSolution):
        lower, upper = theory.envelope(rays, field)
    else:
        lower, upper = theory.envelope(rays)
    ax.plot(n, upper, color=_THEORY, linewidth=1.1, label="modulation theory")
    ax.plot(n, lower, color=_THEORY, linewidth=1.1)
    for place in places[(limits[0] <= places) & (places <= limits[1])]:
        ax.axvline(place, color=_THEORY, linestyle="--", linewidth=0.7)


def envelope(ax: Axes, u_minus: float, u_plus: float, t: float, **changes: Any) -> None:
    """Draw the lattice's exact envelope at time `t` across the axes."""
    n = np.linspace(*ax.get_xlim(), 1500)
    lower, upper = riemann(u_minus, u_plus).envelope((n - 0.5) / t)
    options: dict[str, Any] = {"color": "black", "linewidth": 1.1, "label": "exact envelope"}
    options |= changes
    ax.plot(n, upper, **options)
    options["label"] = None
    ax.plot(n, lower, **options)


def edges(ax: Axes, t: float, speeds: dict[str, float]) -> None:
    """Mark where edges of the given names and speeds are at time `t`."""
    for index, (name, speed) in enumerate(speeds.items()):
        ax.axvline(speed * t, color="0.35", linestyle="--", linewidth=0.9)
        side = "left" if index else "right"
        ax.annotate(
            name,
            (speed * t, 0.97),
            xytext=(4 if index else -4, 0),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            ha=side,
            va="top",
        )


def triangle(ax: Axes, fit: Edges, u_minus: float, u_plus: float, t: float, **changes: Any) -> None:
    """Draw the paper's sketch of the envelope: straight lines between the fitted edges."""
    if fit.amplitude is None:
        raise ValueError("fit has no amplitude, so it makes no triangle; pass a measured shock.")
    front, back = fit.soliton_speed * t, fit.linear_speed * t
    outer, inner = (u_minus, u_plus) if front < back else (u_plus, u_minus)
    heights = [outer, outer + np.sign(inner - outer) * fit.amplitude, inner, outer]
    options: dict[str, Any] = {"color": _THEORY, "linestyle": "--", "linewidth": 1.2}
    options |= {"label": "triangle"} | normalize_kwargs(changes, Line2D)
    ax.plot([front, front, back, front], heights, **options)


def decay(ax: Axes, times: ArrayLike, errors: dict[str, ArrayLike]) -> None:
    """Draw named errors against time on logarithmic axes, with their slopes in the legend."""
    for (name, error), marker in zip(errors.items(), itertools.cycle("os^")):
        slope = np.polyfit(np.log(times), np.log(error), 1)[0]
        ax.loglog(times, error, marker=marker, label=f"{name}: slope ${slope:.2f}$")
    ax.set_xticks(times, [f"{time:g}" for time in np.asarray(times)])
    ax.set_xticks([], minor=True)
    ax.set(xlabel="time $t$", ylabel="error")
    ax.legend(frameon=False, loc="lower left")


def space_time(
    ax: Axes,
    run: Run,
    limits: tuple[float, float],
    frame: float | None = None,
    *,
    field: str | None = None,
    theory: Solution | Edges | None = None,
) -> None:
    """Colour u over time and position, as seen by an observer who moves at the speed `frame`.

    By default that is −2 for the built-in models, the speed of their long waves, and 0 otherwise.
    `field` names one of a system's fields. `theory` is a result of :func:`~dmkdv_lib.riemann` or of
    :func:`~dmkdv_lib.fit_dsw`, whose edges are drawn as rays.
    """
    frame = look(equation_of(run)).frame if frame is None else frame
    x, (values, label) = np.linspace(*limits, 900), _field(run, field)
    picture = [np.interp(x + frame * t, run.n, u) for t, u in zip(run.t, values, strict=True)]
    mesh = ax.pcolormesh(x, run.t, picture, cmap="viridis", rasterized=True)
    ax.figure.colorbar(mesh, ax=ax, label=label)
    if theory is not None:
        if isinstance(theory, Edges):
            origin = np.nan_to_num(run.origin)
            speeds = np.array([theory.soliton_speed, theory.linear_speed])
        else:
            origin, speeds = _rays(run, theory)
        times = run.t[[0, -1]]
        outline = [withStroke(linewidth=2, foreground="black")]  # it shows on every colour
        for places in origin + np.outer(speeds - frame, times):
            ax.plot(places, times, "w--", linewidth=1, path_effects=outline)
    ax.set(xlim=limits, xlabel=f"$n {-frame:+.4g}t$" if frame else "site $n$", ylabel="time $t$")
