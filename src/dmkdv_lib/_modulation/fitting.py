"""DSW fitting, and the speeds of solitons."""

import math
from typing import overload

from .._common import checks
from .._equations.equation import Equation, fast_paths, form_of
from .._equations.precise import ALGEBRA
from .dispersion import Dispersion, branch_of
from .edges import Edges, ShockEdges

Levels = tuple[float, float]


@overload
def fit_dsw(model: Equation, u_minus: float, u_plus: float) -> ShockEdges: ...
@overload
def fit_dsw(model: str | Dispersion, u_minus: float, u_plus: float) -> Edges: ...
def fit_dsw(model: str | Dispersion | Equation, u_minus: float, u_plus: float) -> Edges:
    """Predict the edges of the dispersive shock between two levels.

    `model` is a model's name, an :class:`Equation`, or the :class:`Dispersion` of any one-way
    wave equation. The prediction is the long-time limit. It is exact for integrable equations,
    such as the lattice and mKdV, and an approximation otherwise.

    For an :class:`Equation` of your own, with one field, the result is a :class:`ShockEdges`. If it
    is of second order, the step starts at rest, and makes a fan one way and a shock the other. The
    result's `levels` are then the middle level and one of those given.

    Raises
    ------
    ValueError
        If the levels make no plain shock, or a condition of the method fails. The message
        names the condition.

    Warns
    -----
    FittingWarning
        If the fit exists, but there is reason to doubt it.

    Examples
    --------
    >>> edges = dm.fit_dsw("lattice", 0, 0.2)
    >>> round(edges.soliton_speed, 6), round(edges.linear_speed, 6), round(edges.amplitude, 6)
    (-2.053054, -1.92, 0.407922)
    """
    if isinstance(model, Dispersion):  # no equation, so no spacing but what its formula shows
        from .simple_wave import fit_branch  # loads sympy

        branch = branch_of(model)
        return fit_branch(branch, *_levels(u_minus, u_plus), branch.zone_edge())
    equation = Equation.of(model)
    if closed_form := fast_paths(equation).fit_dsw:
        return closed_form(u_minus, u_plus)
    if len(equation.fields) > 1:
        raise ValueError(
            "fit_dsw takes an equation for one field. Eliminate the others, to get an equation of "
            "second order or a Dispersion."
        )
    return _fit_equation(equation, _levels(u_minus, u_plus))


def _levels(u_minus: float, u_plus: float) -> Levels:
    return checks.real("u_minus", u_minus), checks.real("u_plus", u_plus)


def _fit_equation(equation: Equation, levels: Levels) -> ShockEdges:
    """Find the branch of waves that makes the shock and the levels that it joins, and fit it."""
    import sympy as sp

    from .branch import Branch
    from .simple_wave import fit_branch
    from .two_way import middle_level

    u, k = sp.symbols("u k")
    form, omega = form_of(equation), equation.frequency(u, k)
    if omega.has(sp.I):
        raise ValueError(
            "Small waves of this equation grow or decay, since omega is complex. Fitting needs "
            "stable, undamped waves; on a lattice, a centred stencil."
        )
    if equation.order == 2:
        middle, direction = middle_level(form, *levels)
        levels = (middle, levels[1]) if direction > 0 else (levels[0], middle)
        omega *= direction
    with ALGEBRA:
        branch = Branch(omega, u, k)
    zone_edge = math.pi / float(form.spacing) if form.is_lattice else math.inf
    return ShockEdges(**vars(fit_branch(branch, *levels, zone_edge)), levels=levels)


def soliton_speed(model: str | Equation, amplitude: float, background: float = 0.0) -> float:
    """Return the speed of the soliton that stands out by `amplitude` from `background`.

    The soliton is the kind that leads a shock: it points away from u = 0. The model must be a
    built-in one.

    Examples
    --------
    >>> round(dm.soliton_speed("mKdV", 0.6), 10)  # −2 − a²/3
    -2.12
    """
    if not (closed_form := fast_paths(Equation.of(model)).soliton_speed):
        raise ValueError(
            "The solitons of a given amplitude are known for the built-in models only. fit_dsw "
            "gives the speed of the one that leads a shock."
        )
    return closed_form(amplitude, background)
