"""Integrate any lattice with fixed steps of Dormand and Prince's method of order 8."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import DOP853

from ..._common.checks import Array
from ..._equations.equation import Equation, names
from ..._initial.profile import Profile
from ..base import NON_FINITE, Breakdown, Pass, Plan, Solver, choose_scheme, intervals
from ..window import excerpt
from . import kernels
from .right_side import right_side

_UPDATES_BETWEEN_CHECKS = 5e6  # a few milliseconds, so that Ctrl-C is heard
_TILE = 344  # sites; a dozen rows of them fill a first-level cache


class _State(NamedTuple):
    """A snapshot: u, and below it du/dt if the lattice is of second order."""

    first: int
    rows: Array

    def on_grid(self, spacing: float) -> tuple[int, Array]:
        return self.first, self.rows[0]


def _stage_sums(h: float, order: int, uses_velocity: bool) -> tuple[Any, Array]:
    """Return the rows and weights that make u and du/dt at each stage, and after the step."""
    tableau = h * np.vstack([DOP853.A, DOP853.B])
    weights = np.zeros((kernels.STAGES + 1, order, 16))
    weights[:, -1, : kernels.STAGES] = tableau
    weights[:, 0, kernels.START_U] = 1
    if order == 2:  # the stages' velocities are eliminated, as in a Nyström method
        weights[:, 0, : kernels.STAGES] = tableau @ tableau[:-1]
        weights[:, 0, kernels.START_V] = h * np.append(DOP853.C, 1)
        weights[:, 1, kernels.START_V] = 1
        weights[:-1, 1] *= uses_velocity
    rows = np.argsort(weights == 0, kind="stable")
    weights = np.take_along_axis(weights, rows, -1)
    return np.where(weights == 0, kernels.START_U, rows), weights


class EquationSolver(Solver):
    pilot_fraction = 1 / 8
    error_growth = 2.3  # a soliton loses height steadily, and so falls behind ever faster

    def __init__(
        self,
        equation: Equation,
        profile: Profile,
        velocity: Profile | None,
        scheme: str | None,
        duration: float,
        tol: float,
    ) -> None:
        self.name, self.label = equation.name, names([equation.name])
        self.scheme = choose_scheme(scheme, ["rk8"], self.label)
        self._side, self._duration, self._tol = right_side(equation), duration, tol
        # A corner in the force costs the order, and makes the error jump about as the step varies.
        self.erratic = not self._side.smooth
        self.order = 3 if self.erratic else 8
        self._halo = kernels.STAGES * self._side.reach
        self._given, self._velocity = profile, velocity
        self._nudge = 1e-4 * (max(profile.spread, 1e-4 * profile.largest) or 1)  # for derivatives
        self._unstable = False
        self._levels = np.array([[profile.u_minus, profile.u_plus], [0, 0]])[: equation.order]
        if velocity:
            ends = min(profile.first, velocity.first), max(profile.last, velocity.last)
            profile = replace(profile, first=ends[0], last=ends[1])
        self.profile = profile
        self._gauge(np.linspace(profile.first, profile.last, 256).round())

    def _initial(self, sites: Array) -> Array:
        state = np.zeros((len(self._levels), sites.size))
        state[0] = self._given.values(sites)
        if self._velocity:
            state[1] = self._velocity.values(sites)
        return state

    def _rate(self, state: Array) -> Array:
        """Evaluate the right-hand side, away from the ends."""
        tile, reach = np.zeros((self._side.rows, state.shape[1])), self._side.reach
        tile[kernels.STAGE_U :][: len(state)] = state
        kernels.evaluate(self._side.rate, tile)
        return tile[0, reach:-reach]

    def _fastest(self, state: Array) -> float:
        """Bound the frequencies of small waves on `state`, by the row sums of the Jacobian."""
        width, base, frequency = 2 * self._side.reach + 1, self._rate(state), 0.0
        nudge = self._nudge
        for row in range(len(state)):
            response = np.zeros_like(base)
            for offset in range(width):
                nudged = state.copy()
                nudged[row, offset::width] += nudge
                response += np.nan_to_num(abs(self._rate(nudged) - base) / nudge, posinf=0)
            frequency += float(response.max()) ** (1 / (len(state) - row))
        return frequency

    def _growth(self, level: Array) -> float:
        """Return the rate at which the most unstable small wave grows on a level."""
        reach, symbols = self._side.reach, []
        waves = np.exp(1j * np.outer(np.linspace(0, np.pi, 16 * reach), range(-reach, reach + 1)))
        for row in range(level.size):
            impulse = np.zeros((level.size, 4 * reach + 1))
            impulse[row, 2 * reach] = self._nudge
            up, down = (self._rate(level[:, None] + sign * impulse) for sign in (1, -1))
            symbols.append(waves @ (up - down) / (2 * self._nudge))
        rates = symbols[-1]
        if level.size == 2:
            rates = rates / 2 + np.sqrt(rates**2 / 4 + symbols[0])
        return float(rates.real.max())

    def _gauge(self, sites: Array) -> None:
        """Find the fastest frequency and the range of u, allowing for where a velocity takes u."""
        with np.errstate(all="ignore"):
            state = self._initial(sites)
            self._frequency = max(self._fastest(state), 1 / max(self._duration or 1, 1e-100))
            moved = state.copy()
            while self._velocity:
                moved[0] = state[0] + state[1] / self._frequency
                if not self._fastest(moved) > 1.5 * self._frequency:
                    break
                self._frequency *= 1.5
        lowest, highest = min(moved[0].min(), state[0].min()), max(moved[0].max(), state[0].max())
        self.profile = replace(self.profile, lowest=float(lowest), highest=float(highest))

    def _sites(self, margin: int) -> Array:
        profile = self.profile
        last = math.ceil(profile.last) - (profile.period is not None)
        return np.arange(math.floor(profile.first) - margin, last + margin + 1.0)

    def prepare(self) -> None:
        sites = self._sites(self._halo)
        if not np.isfinite(self._rate(self._initial(sites))).all():
            raise ValueError(
                "The equation is not real and finite on the initial data. For a force that "
                "vanishes below zero, write Max(u, 0)**p in place of u**p."
            )
        self._gauge(sites)
        if self.profile.period is None:
            self._require_steady_ends()
            self._unstable = any(self._growth(end) * self._duration > 5 for end in self._levels.T)

    def _require_steady_ends(self) -> None:
        order, velocity = len(self._levels), self._velocity
        far_speed = max(abs(velocity.u_minus), abs(velocity.u_plus)) if velocity else 0
        if far_speed * self._duration > self._tol:
            raise ValueError(
                "velocity must vanish far to both sides, or the levels there would move. If u is "
                "a displacement, write the equation for the strain u(n + 1) - u(n) instead."
            )
        rounding = 1e-14 * self.profile.largest * self._frequency**order
        for level in self._levels.T:
            rate = abs(self._rate(np.tile(level[:, None], 2 * self._halo))).max()
            if rate > rounding and rate * self._duration**order > self._tol:
                raise ValueError(
                    f"The level u = {level[0]:g} is not an equilibrium of this equation, so the "
                    "far field would move. Start from levels that are, or use a ring (period=...)."
                )

    def first_step(self, duration: float, tol: float) -> float:
        growth = min(max(1.0, self._frequency * duration), 1e100) ** self.error_growth
        relative = tol / ((self.profile.spread or 1) * growth)
        return float(25 * relative ** (1 / 8) / self._frequency)

    def largest_step(self, duration: float, tol: float, dx: float | None = None) -> float:
        return 2 / self._frequency

    def exhausted(self, result: Pass) -> str | None:
        final: Any = result.snapshots[-1]
        state = np.pad(final.rows, [(0, 0), (self._halo, self._halo)], "symmetric")
        with np.errstate(all="ignore"):
            phase = result.dt * max(self._frequency, self._fastest(state))
        if self._side.smooth and phase < 0.05:
            return "the steps are exact to rounding: the motion is chaotic or unstable"
        if phase < 1e-3:
            return "the steps are tiny: the motion is chaotic, or the equation too far from smooth"
        return None

    def cost(self, duration: float, plan: Plan) -> tuple[float, float]:
        order, start = len(self._levels), self.profile.last - self.profile.first + 2 * self._halo
        cone = self._side.reach * self._frequency / order * duration
        reach = 0 if self.profile.period else cone + 16 * cone ** (1 / 3) + 128
        work = (start + reach) * float(plan.steps.sum()) * kernels.STAGES
        return order * (start + 2 * reach), work

    def march(self, times: Array, plan: Plan, result: Pass) -> Iterator[float]:
        side, halo, order = self._side, self._halo, len(self._levels)
        ring = self.profile.period is not None
        sites = self._sites(halo if ring else 2 * halo)
        first, state = int(sites[0]), self._initial(sites)
        # How far u and du/dt may be off the levels at an end of the window.
        offset = max(1e-4 * min(plan.detail, self.profile.spread), 1e-15 * self.profile.largest)
        if self._unstable:  # a front that invades such a level is pulled by its faintest tail
            offset = 0
        quiet = offset * self._frequency ** np.arange(0 if ring else order)
        if not ring:
            state[:, :halo], state[:, -halo:] = self._levels[:, :1], self._levels[:, 1:]
        tile = np.zeros((side.rows, max(_TILE, 12 * halo)))

        result.snapshots.append(_State(first + halo, state[:, halo:-halo].copy()))
        for start, h, steps in intervals(times, plan):
            sums, done = _stage_sums(h, order, side.uses_velocity), 0
            while done < steps:
                affordable = _UPDATES_BETWEEN_CHECKS / (state.shape[1] * kernels.STAGES)
                # Short batches at first, since an unstable step shows itself at once.
                batch = min(steps - done, math.ceil(affordable), 8 + done)
                taken, ends = kernels.advance(side.rate, state, tile, *sums, halo, batch, quiet)
                done += taken
                if not math.isfinite(state.sum()):
                    cause = f"{NON_FINITE}, or left the range in which the equation is real"
                    raise Breakdown(cause, start + done * h, result)
                if ends:
                    extra = 4 * halo + state.shape[1] // 64
                    left, right = extra * (ends & 1), extra * (ends >> 1)
                    first, state = first - left, np.pad(state, [(0, 0), (left, right)], "edge")
                yield start + done * h
            result.snapshots.append(_State(first + halo, state[:, halo:-halo].copy()))

    def velocity(self, result: Pass, start: int, count: int) -> Array | None:
        if len(self._levels) == 1:
            return None
        kept: list[Any] = result.snapshots[1:]
        return np.array([excerpt(first, rows[1], start, count, (0, 0)) for first, rows in kept])
