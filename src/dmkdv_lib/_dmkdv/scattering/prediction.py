"""Assemble the levels, zones and trains of waves that given data end as."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..._common.checks import Array
from ..._common.progress import Progress
from ..riemann import fill_zones, riemann
from . import caveats
from .eigenvalues import find_eigenvalues, multiplicity
from .pacing import in_blocks, stage
from .problem import Problem
from .radiation import radiation_factor, radiation_table
from .rays import FINE, find_rays
from .speeds import speed_in_zone, speed_on_level
from .trains import train
from .zones import ScatteredContact, ScatteredShock, Travellers, fan_origins

_NARROWEST = 1e-7  # a zone with a narrower range of rays has no starting points of its own


class Prediction:
    """The long-time solution for a problem with u₊ ≥ 0."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.step = problem, riemann(*problem.levels)
        zones = self.step.zones
        self._edges = (zones[0].left, zones[-1].right) if zones else (-2 * problem.top,) * 2
        self._half = float(max(-problem.first, problem.first + problem.u.size))
        with Progress() as progress:  # the fractions are those of long, noisy data
            with stage(progress, "radiation", 0):
                self._radiation = radiation_table(problem, self._edges[1])
            with stage(progress, "eigenvalues", 0.1):
                self.points = find_eigenvalues(problem)
            with stage(progress, "solitons and breathers", 0.4):
                self._place_waves(*self._sort_waves())
            with stage(progress, "zones", 0.6):
                self._build_zones()
            with stage(progress, "errors", 0.9):
                self.caveats = self._find_caveats()

    def _sort_waves(self) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Find each wave's speed, and return which end on the left and on the right level."""
        problem, points, zones = self.problem, self.points, self.step.zones
        root, y, *sides = problem.point(points)
        self.eigenvalues, self._zeta = root**2, root + y
        on_left, self.speeds = map(speed_on_level, problem.levels, (side.k for side in sides))
        # A wave that is ahead of the zones on the left level stays there; so on the right. Any
        # other travels inside one. A contact shock carries it as the right level would.
        left = (on_left < self._edges[0]) | (points.imag == 0)
        self.speeds[left] = on_left[left]
        if zones and zones[0].kind != "contact":
            inside = ~left & (self.speeds < zones[0].right)
            self.speeds[inside] = speed_in_zone(self.step, zones[0], self.eigenvalues[inside])
        right = ~left & (self.speeds >= self._edges[1])
        self._sides = right.astype(int) - left  # −1 on the left level, 0 in a zone, 1 on the right
        return left, right

    def _place_waves(self, left: NDArray[np.bool_], right: NDArray[np.bool_]) -> None:
        """Gather the two trains, and find each wave's width, position and sign."""
        problem, points = self.problem, self.points
        sides = problem.point(points)[2:]
        integrate = partial(radiation_factor, self._radiation, problem.levels[1])
        factor = in_blocks(integrate, self._radiation.x.size, sides[1].k[right], self.speeds[right])
        self._trains = (
            train(problem, points[left], False),
            train(problem, points[right], True, factor),
        )
        mean = (sides[0].k + sides[1].k).real / 2
        self.widths = 1 / np.select([left, right], [sides[0].k.real, sides[1].k.real], mean)
        # Inside a zone only the starting place is known: the middle of the eigenfunction.
        self.positions = 0.5 + problem.log_norming(points).real / mean
        self._signs = np.zeros(points.size)
        for group, members in zip(self._trains, (left, right), strict=True):
            self.positions[members] = group.positions[: members.sum()]
            self._signs[members] = -np.sign(np.cos(group.outgoing.imag[: members.sum()]))

    def _build_zones(self) -> None:
        """Find the phase in each zone, and where its rays start."""
        problem, travellers = self.problem, Travellers(self.points, self.speeds)
        self._interiors: dict[str, ScatteredShock | ScatteredContact] = {}
        self._origins = {}
        for zone in self.step.zones:
            if zone.kind != "rarefaction":
                build = ScatteredShock if zone.kind == "shock" else ScatteredContact
                self._interiors[zone.kind] = build(problem, travellers)
            if zone.right - zone.left <= _NARROWEST:
                continue
            if zone.kind == "rarefaction":
                self._origins[zone] = fan_origins(problem, travellers, zone)
            else:
                self._origins[zone] = self._interiors[zone.kind].origins(zone)

    def place(self, j: int) -> str:
        """Return where wave `j` ends: on the "left" or "right" level, or in which kind of zone."""
        if self._sides[j]:
            return "left" if self._sides[j] < 0 else "right"
        zones = self.step.zones
        return zones[0 if self.speeds[j] < zones[0].right else -1].kind

    def peak(self, j: int) -> float:
        """Return u at the crest of wave `j`, which must be a soliton."""
        swing = 2 * self._signs[j] * np.log(self._zeta[j].real)
        return float(np.sinh(swing - np.arcsinh(self.problem.levels[0])))

    def _find_caveats(self) -> list[caveats.Caveat]:
        """Return all doubts about the profile."""
        spread, level = float(np.ptp(self.problem.u)), self.problem.levels[1]
        if spread < 1e-7:  # log χ, of the order of its square, is lost in rounding
            return []
        found = caveats.fading(self._radiation, level, spread, self._half)
        if "contact" in self._interiors:
            found.append(caveats.joining(self.step, spread, self._half))
        for zone, origins in self._origins.items():
            found.append(caveats.forming(self.step, zone, origins, spread, self._half))
        for zone, origins in self._origins.items():
            interior = self._interiors.get(zone.kind)
            if interior and np.ptp(self.step.envelope(origins.rays)) > caveats.SHARE * spread:
                fine = interior.origins(zone, FINE)
                k = interior.wavenumber(fine.rays)
                found += caveats.slipping(zone, origins, fine, k, self._half)
        sizes, zeros = np.log(abs(self._zeta)), self.problem.point(self.points)[3].k
        heights = np.sinh(2 * multiplicity(self.points) * sizes)
        for i in np.flatnonzero(self.points.imag == 0):  # a wide soliton may hardly leave its level
            heights[i] = abs(self.peak(int(i)) - self.problem.levels[0])
        for j, (speed, start, width) in enumerate(
            zip(self.speeds, self.positions, self.widths, strict=True)
        ):
            if self._sides[j] == 0:
                start = np.clip(start, -self._half, self._half)
                reach = self._half + 10 * min(width, 100)
                found.append(caveats.missing(speed, start, reach, self.place(j)))
            elif heights[j] > caveats.SHARE * spread:
                name = "breather" if self.points[j].imag else "soliton"
                edge = self._edges[int(self._sides[j] > 0)]
                tails = caveats.extent(width, self.problem.levels[int(self._sides[j] > 0)], spread)
                found.append(caveats.escaping(name, speed, start, tails, edge, self._half))
                if self._sides[j] > 0 and speed < 2 * (1 + level**2):  # among the radiation
                    found.append(
                        caveats.shaking(self._radiation, level, zeros[j], sizes[j], start, spread)
                    )
        return found

    def profile(self, n: Array, t: Array) -> Array:
        """Return u at flat arrays of sites and times."""
        rays = find_rays(self._origins, self._half, n, t)
        u = fill_zones(self.step, self._interiors.__getitem__, n, t, rays)
        for group in self._trains:
            if group.k.size:
                u += group.excess(n, t)
        return u
