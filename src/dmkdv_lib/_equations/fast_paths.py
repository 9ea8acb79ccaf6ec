"""What a built-in model may have beyond its equation."""

from collections.abc import Callable
from typing import Any, NamedTuple

from .closed_forms import ContinuumForms


class FastPaths(NamedTuple):
    """Quicker or sharper ways to do a job. Where one is None, the general way is taken.

    A function here takes the arguments of the public one, less the model.
    """

    frequency: Callable[..., Any] | None = None
    group_velocity: Callable[..., Any] | None = None
    fit_dsw: Callable[..., Any] | None = None
    soliton_speed: Callable[..., Any] | None = None
    measure_dsw: Callable[..., Any] | None = None
    solver: Callable[..., Any] | None = None
    """Makes a `Solver` from a `Request`."""
    well: ContinuumForms | None = None
    """The potential and the conservation laws of travelling waves, for their quadrature."""


class Look(NamedTuple):
    """How the plots draw an equation."""

    label: str
    colour: str = "black"
    dashes: str = "-"
    frame: float = 0.0  # the speed at which its waves are best followed
