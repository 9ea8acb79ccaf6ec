"""The long-time solution of the lattice's Riemann problem, for any two levels."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._common import checks
from .._common.checks import Array
from .._common.pickling import PickledWithoutCaches
from .._equations.closed_forms import checked_level
from .closed_forms import Lattice
from .contact import Contact
from .shock import Shock

_BLOCK = 2048  # sites whose phase integrals are taken together


class Zone(NamedTuple):
    """A "shock", "contact" or "rarefaction" that fills the rays `left` ≤ n/t ≤ `right`."""

    kind: str
    left: float
    right: float


@dataclass(frozen=True)
class RiemannSolution(PickledWithoutCaches):
    """What a sharp step becomes after a long time; see :func:`riemann`."""

    u_minus: float
    u_plus: float

    def __post_init__(self) -> None:
        checks.store(
            self,
            u_minus=checked_level("u_minus", self.u_minus),
            u_plus=checked_level("u_plus", self.u_plus),
        )

    @property
    def _mirrored(self) -> tuple[float, float, float]:
        """The sign that makes u₊ ≥ 0, and the two levels with it applied."""
        sign = float(np.sign(self.u_plus or self.u_minus or 1))
        return sign, sign * self.u_minus, sign * self.u_plus

    @cached_property
    def _shock(self) -> Shock:
        return Shock(*self._mirrored[1:])

    @cached_property
    def zones(self) -> tuple[Zone, ...]:
        """The zones between the two levels, from left to right."""
        _, left, right = self._mirrored
        lambda1, lambda3 = 1 + left**2, 1 + right**2
        zones = []
        if abs(left) > right:
            zones.append(Zone("rarefaction", -2 * lambda1, -2 * lambda3))
        elif abs(left) < right:
            lattice = Lattice()
            front = lattice.soliton_speed(left, lattice.edge_wavenumbers(abs(left), right)[1])
            back = 2 * lambda3 - 4 * lambda1
            zones.append(Zone("shock", min(front, back), back))
        if left < 0:
            zones.append(
                Zone("contact", zones[0].right if zones else -2 * lambda3, 2 * lambda3 - 4)
            )
        return tuple(zones)

    @property
    def kind(self) -> str:
        """The kinds of the zones joined by "+", such as "shock+contact"; or "constant"."""
        return "+".join(zone.kind for zone in self.zones) or "constant"

    def envelope(self, ray: ArrayLike) -> tuple[Array, Array]:
        """Return the lower and upper bound of u on the rays n/t = `ray`."""
        ray = checks.real_array("ray", ray)
        sign, left, right = self._mirrored
        lower = np.where(ray < (self.zones[0].left if self.zones else 0), left, right)
        upper = lower.copy()
        for zone in self.zones:
            inside = (zone.left <= ray) & (ray < zone.right)
            if zone.kind == "shock":
                bounds = self._shock.waves_at(ray[inside]).envelope
            elif zone.kind == "contact":
                swing = 2 * np.arcsinh(np.sqrt(zone.right - ray[inside]) / 2)
                bounds = np.sinh(np.arcsinh(right) - swing), np.sinh(np.arcsinh(right) + swing)
            else:
                bounds = (np.sign(left) * np.sqrt(-ray[inside] / 2 - 1),) * 2
            lower[inside], upper[inside] = bounds
        return (lower[()], upper[()]) if sign > 0 else (-upper[()], -lower[()])

    def profile(self, n: ArrayLike, t: ArrayLike) -> Array:
        """Return u at the sites `n` and time `t`.

        The step stands at n = ½, so the zones are those of the ray (n − ½)/t. In the body of a
        shock the error falls about like 1/t. In a contact shock, and near the edges, it falls more
        slowly, and within some √t sites of where the two meet the phase is wrong. Radiation, which
        fades like 1/√t, is left out.

        Raises
        ------
        ValueError
            If rounding would move the phase at one of the sites by more than about 1e-3.
            For levels near 0.5 that is beyond t = 2e11.
        """
        n, t = sites_and_times(n, t)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            ray = (n - 0.5) / t  # infinite at t = 0, which leaves the step itself
        return fill_zones(self, self._interior, n, t, ray)[()]

    def _interior(self, kind: str) -> Shock | Contact:
        return self._shock if kind == "shock" else Contact(*self._mirrored[1:])


def sites_and_times(n: ArrayLike, t: ArrayLike) -> tuple[Array, Array]:
    """Check the arguments of a profile, and give them one shape."""
    n, t = np.broadcast_arrays(*checks.real_arrays("nt", (n, t)))
    if (t < 0).any():
        raise ValueError("t must not be negative.")
    return n, t


def fill_zones(
    step: RiemannSolution,
    interior: Callable[[str], Shock | Contact],
    n: Array,
    t: Array,
    ray: Array,
) -> Array:
    """Return u at sites that lie on the given rays, with the `interior` of each kind of shock."""
    u = np.where(ray > (step.zones[0].left if step.zones else 0), step.u_plus, step.u_minus)
    for zone in step.zones:
        inside = np.flatnonzero((zone.left < ray) & (ray <= zone.right))
        for start in range(0, inside.size, _BLOCK):
            block = inside[start : start + _BLOCK]
            if zone.kind == "rarefaction":
                u.flat[block] = step.envelope(ray.flat[block])[0]
            else:
                wave = interior(zone.kind).profile(n.flat[block], t.flat[block], ray.flat[block])
                u.flat[block] = np.sign(step.u_plus) * wave
    return u


def riemann(u_minus: float, u_plus: float) -> RiemannSolution:
    """Solve the lattice's Riemann problem for long times, by exact modulation theory.

    The levels may have either sign, and any size up to 1e8.

    Examples
    --------
    >>> exact = dm.riemann(-0.2, 0.5)
    >>> exact.kind
    'shock+contact'
    >>> [round(zone.right, 6) for zone in exact.zones]
    [-1.66, -1.5]
    >>> dm.riemann(0, 0.6).profile([-2200, -1999], t=1000).round(6)
    array([1.147517, 0.351495])
    """
    return RiemannSolution(u_minus, u_plus)


def rarefaction(u_minus: float, u_plus: float, n: ArrayLike, t: ArrayLike) -> Array:
    """Return the self-similar fan u = ±√(−n/2t − 1) between two levels.

    It is the same for all four models, and centred at n = 0.

    Examples
    --------
    >>> dm.rarefaction(0.2, 0, n=[-2100, -2020, -1900], t=1000).round(6)
    array([0.2, 0.1, 0. ])
    """
    solution = riemann(u_minus, u_plus)
    if solution.kind not in ("rarefaction", "constant"):
        raise ValueError(
            f"u_minus = {u_minus:g} and u_plus = {u_plus:g} make a {solution.kind}, not a plain "
            "rarefaction; riemann(u_minus, u_plus) covers every case."
        )
    n, t = sites_and_times(n, t)
    return solution.profile(n + 0.5, t)
