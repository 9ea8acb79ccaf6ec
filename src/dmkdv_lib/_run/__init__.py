"""What a simulation gives back: a result, a warning or an error."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._common import checks
from .._common.checks import Array
from .._equations.equation import Equation, built_in
from .dataset import from_dataset, to_dataset
from .labelled import aligned


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """The result of :func:`simulate`, in the equation's own units and the lab frame.

    Attributes
    ----------
    t
        The kept times.
    n
        The positions. On the lattice they are the sites; for a continuum model on the line,
        a finer grid that includes them.
    u
        ``u[i, j]`` is the value at time ``t[i]`` and position ``n[j]``. For a system it is the
        first field, which the levels, `origin` and `front_width` describe too.
    model
        The name of the model, or of the :class:`Equation`.
    scheme
        The time-stepping scheme.
    u_minus
        The level far to the left; None on a ring.
    u_plus
        The level far to the right; None on a ring.
    origin
        Where the initial data first get halfway from their left level to their farthest value.
    dt
        The largest time step that the solver took.
    dx
        The finest grid spacing that it used.
    error
        The estimated max-norm error over all fields and kept times: a guide, not a bound.
    drift
        The largest change in a conserved total, allowing for the flux at the two ends: of mass or
        momentum for a built-in model, and otherwise of any of :meth:`Equation.conservation_laws`,
        each in its own units. NaN if no law is known.
    front_width
        The distance in which the initial data make the middle 80% of their rise at `origin`.
        Infinite if they are neither a step nor a box, and None if that is not known.
    velocity
        du/dt, laid out like `u`, for an :class:`Equation` of second order; otherwise None.
    fields
        Every field, laid out like `u`, under the name of its function.
    velocities
        The same for the time derivatives of the fields that are of second order.
    tol
        The tolerance that was asked for.
    equation
        The equation as text. It is a record, which the library never evaluates.
    version
        The library's version. This and the last two are None where they are not known.
    """

    t: Array
    n: Array
    u: Array
    model: str
    scheme: str
    u_minus: float | None
    u_plus: float | None
    origin: float
    dt: float
    dx: float
    error: float
    drift: float
    # Older pickles lack the fields from here on, and fall back on these defaults.
    front_width: float | None = None
    velocity: Array | None = None
    fields: Mapping[str, Array] = field(default_factory=dict)
    velocities: Mapping[str, Array] = field(default_factory=dict)
    tol: float | None = None
    equation: str | None = None
    version: str | None = None

    def __post_init__(self) -> None:
        # u and velocity stand for the first field, also after dataclasses.replace.
        first = next(iter(self.fields), "u")
        velocities = {**self.velocities, first: self.velocity}
        checks.store(
            self,
            fields={**self.fields, first: self.u},
            velocities={name: rate for name, rate in velocities.items() if rate is not None},
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"fields": {}, "velocities": {}} | state)
        Run.__post_init__(self)

    @classmethod
    def from_arrays(
        cls, t: ArrayLike, n: ArrayLike, u: ArrayLike, model: str | Equation = "external"
    ) -> Self:
        """Wrap another solver's result, to measure and plot it.

        ``u[i, j]`` is the value at the time ``t[i]`` and the position ``n[j]``. The times must
        increase, and the positions be evenly spaced. A DataArray or a DataFrame is put in that
        order by its labels. Give a built-in `model` only for that very equation, in lattice units.

        Examples
        --------
        >>> dm.Run.from_arrays([0, 1], [0, 0.5, 1], [[2, 2, 1], [2, 1.5, 1]]).u_minus
        2.0
        """
        times, positions, values = aligned(t, n, u)
        if times.ndim != 1 or positions.ndim != 1 or times.size < 1 or positions.size < 2:
            raise ValueError("t and n must be flat lists, of one time and two positions or more.")
        if values.shape != (times.size, positions.size):
            raise ValueError(
                f"u must have a row for each time, so the shape {(times.size, positions.size)}, "
                f"but has {values.shape}. For the result of solve_ivp, pass y.T."
            )
        if (np.diff(times) <= 0).any():
            raise ValueError("t must increase.")
        even, spacing = np.linspace(positions[0], positions[-1], positions.size, retstep=True)
        if spacing <= 0 or abs(positions - even).max() > 0.01 * spacing:
            raise ValueError("n must increase in equal steps; interpolate u onto such a grid.")
        dx, (u_minus, u_plus) = float(spacing), values[-1, [0, -1]].tolist()
        starts = times[0] == 0
        return cls(
            t=times,
            n=even.astype(int) if dx == 1 and even[0] % 1 == 0 else even,
            u=values,
            model=str(getattr(model, "name", model)),
            scheme="unknown",
            u_minus=u_minus,
            u_plus=u_plus,
            origin=float(even[0] + dx * halfway(values[0])) if starts else math.nan,
            dt=math.nan,
            dx=dx,
            error=math.nan,
            drift=math.nan,
            front_width=front_width(values[0], dx) if starts else math.inf,
        )

    def to_xarray(self) -> Any:
        """Return an :class:`xarray.Dataset` of `u` over `t` and `n`. It needs the package xarray.

        It holds `velocity` too, if there is one. A system has a variable for each field instead,
        such as ``r``, and ``r_t`` for its velocity. All else that is known becomes attributes, so
        that ``.to_netcdf(path)`` saves the whole run.
        """
        return to_dataset(self)

    @classmethod
    def from_xarray(cls, dataset: Any) -> Self:
        """Undo :meth:`to_xarray`. Open a netCDF file with ``xarray.load_dataset`` first.

        Any other dataset with `u` over `t` and `n` is read as by :meth:`from_arrays`.
        """
        arguments = from_dataset(dataset)
        return cls(**arguments) if "model" in arguments else cls.from_arrays(**arguments)

    def __repr__(self) -> str:
        return (
            f"<Run of {ascii(self.model)[1:-1]}: {self.t.size} times x {self.n.size} points, "
            f"scheme={self.scheme!r}, dt={self.dt:.3g}, dx={self.dx:.3g}, "
            f"error~{self.error:.0e}, drift={self.drift:.0e}>"
        )


def equation_of(run: Run) -> Equation | None:
    """Return the equation of a run, if it is built in.

    A run keeps only its name and text, so that it opens without sympy, and from a netCDF file.
    """
    return built_in(run.model)


def halfway(values: Array) -> float:
    """Return the index at which `values` first get halfway to their farthest from the first."""
    rise = abs(values - values[0])
    after = int(np.argmax(rise > rise.max() / 2))
    if after == 0:
        return values.size / 2
    return after - float((rise[after] - rise.max() / 2) / (rise[after] - rise[after - 1]))


def front_width(values: Array, spacing: float) -> float:
    """Return the width of the first rise of a step or a box, and infinity for other data."""
    rise = abs(values - values[0])
    height = float(rise.max())
    plain_variation = 2 * height if rise[-1] < 0.01 * height else rise[-1]
    if height == 0 or abs(np.diff(values)).sum() > 1.2 * plain_variation:
        return math.inf
    return spacing * float(np.argmax(rise > 0.9 * height) - np.argmax(rise > 0.1 * height))


class SimulationError(RuntimeError):
    """A simulation broke down.

    Attributes
    ----------
    time
        When the breakdown was seen.
    run
        The snapshots kept until then. Their accuracy is unknown, so ``run.error`` is NaN.
    """

    def __init__(self, message: str, time: float, run: Run) -> None:
        super().__init__(message)
        self.time = time
        self.run = run

    def __reduce__(self) -> tuple[Any, ...]:  # so that it returns whole from a worker process
        return type(self), (str(self), self.time, self.run)


class AccuracyWarning(UserWarning):
    """A result is given, but may be less accurate than promised.

    It comes from :func:`simulate` with your own step or grid, from :func:`measure_dsw`, and from
    the profile of :func:`scatter`.
    """
