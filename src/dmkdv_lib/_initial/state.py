"""The initial data of all fields of an equation, and of their velocities."""

from collections.abc import Mapping, Sized
from dataclasses import dataclass, replace
from functools import cached_property, partial
from numbers import Number
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from .._common import checks
from .._common.checks import Array
from .profile import Profile, positions_of, read_profile


@dataclass(frozen=True)
class State:
    """A profile for each row: the `fields`, and then the velocities of the `moving` ones."""

    profiles: tuple[Profile, ...]
    fields: tuple[str, ...]
    moving: tuple[str, ...]  # the fields of second order in time

    @property
    def period(self) -> float | None:
        """The size of the ring, or None on the line."""
        return self.profiles[0].period

    @cached_property
    def levels(self) -> Array:
        """Each row's level far to the left, and far to the right."""
        return np.array([(profile.u_minus, profile.u_plus) for profile in self.profiles], float)

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The first and last position at which any row varies."""
        varying = [profile for profile in self.profiles if profile.spread] or self.profiles
        return min(one.first for one in varying), max(one.last for one in varying)

    def values(self, sites: Array) -> Array:
        """Return all rows at the given sites."""
        return np.array([profile.values(sites) for profile in self.profiles], float)

    def uncut(self) -> Self:
        """Return the same data with their faintest tails."""
        return replace(self, profiles=tuple(p.uncut() if p.uncut else p for p in self.profiles))


class Given(NamedTuple):
    """The arguments of `simulate` that make up a state."""

    initial: Any
    velocity: Any
    n: ArrayLike | None
    period: float | None

    def read(self, orders: dict[str, int], *, smooth: bool, tol: float, duration: float) -> State:
        """Read the data of fields that have these `orders` in time."""
        fields = tuple(orders)
        moving = tuple(name for name, order in orders.items() if order == 2)
        if self.velocity is not None and not moving:
            raise ValueError("velocity applies only to an Equation of second order in time.")
        entries = _entries("initial", self.initial, fields, fields)
        if self.velocity is None or _is_number(self.velocity):
            entries += [0 if self.velocity is None else self.velocity] * len(moving)
        else:
            entries += _entries("velocity", self.velocity, moving, fields)
        read = partial(read_profile, n=self.n, period=self.period, smooth=smooth)

        titles = [("initial", name) for name in fields] + [("velocity", name) for name in moving]
        profiles = []
        for (argument, name), entry in zip(titles, entries, strict=True):
            within = tol if argument == "initial" else tol / (duration or 1)
            try:
                if _is_number(entry) and len(entries) > 1:
                    profiles.append(Profile.constant(checks.real("initial", entry), self.period))
                else:
                    labels = None if _is_number(entry) else self._lent_positions(entry, entries)
                    profiles.append(read(entry, tol=within, labels=labels))
            except ValueError as error:
                if argument == "initial" and len(fields) == 1:
                    raise
                title = f"{argument} for {name!a}" if len(fields) > 1 else argument
                raise ValueError(f"In {title}: " + str(error).replace("initial", "it")) from error
        return State(tuple(profiles), fields, moving)

    def _lent_positions(self, entry: Any, entries: list[Any]) -> Array | None:
        """Return the positions that a bare array takes from labelled ones of the same length."""
        if self.n is not None or not isinstance(entry, Sized) or positions_of(entry) is not None:
            return None
        others = [positions_of(other) for other in entries if not _is_number(other)]
        offers = [one for one in others if one is not None and one.size == len(entry)]
        if any(not np.array_equal(one, offers[0]) for one in offers):
            raise ValueError(
                "initial has no labels, and the arrays beside it have different ones, so it is not "
                "clear where it lies. Label them all, or pass the positions as n."
            )
        return offers[0] if offers else None


def _is_number(entry: Any) -> bool:
    if hasattr(entry, "is_number"):  # sympy's
        return bool(entry.is_number)
    return isinstance(entry, Number) or getattr(entry, "ndim", None) == 0


def _has_rows(given: Any) -> bool:
    """A labelled table does not count, since its labels may name the fields in another order."""
    return isinstance(given, tuple | list) or (isinstance(given, np.ndarray) and given.ndim == 2)


def _entries(
    argument: str, given: Any, names: tuple[str, ...], fields: tuple[str, ...]
) -> list[Any]:
    """Split an argument into one entry for each of the `names`."""
    if isinstance(given, Mapping):
        by_name = {str(name): entry for name, entry in given.items()}
        if by_name.keys() == set(names):
            return [by_name[name] for name in names]
    elif len(fields) == 1:
        return list(given) if isinstance(given, tuple) and len(given) == 1 else [given]
    elif _has_rows(given) and len(given) == len(names):
        return list(given)
    raise ValueError(
        f"{argument} must hold one entry for each of the fields {list(names)!a}: a tuple in that "
        "order, or a dictionary by name. A number is a constant."
    )
