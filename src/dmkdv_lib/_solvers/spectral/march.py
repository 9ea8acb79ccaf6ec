"""One pass, on a Fourier grid that follows the wave and refines itself."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..._common.checks import Array
from ..base import NON_FINITE, Breakdown, Pass, Plan, intervals
from .outlook import Outlook
from .pacing import Pacing
from .window import Window

MARGIN = 24.0  # flat cells kept at each end of the window
FINEST_DETAIL, _LOOSEST_DETAIL = 1e-14, 1e-3  # of the fields' size
_TAIL = 0.75  # the part of the spectrum above this is watched
_STAGES_BETWEEN_CHECKS = 240  # few enough that the grid is refined before they must be taken again
_MOST_REFINED = 16  # times the expected bandwidth
_SMALL_GRID = 2048  # which is refined whatever was expected
_UNREAL = f"{NON_FINITE}, or left the range in which the equation is real"
_SPREADING = (
    "waves kept reaching the boundary, as they do on an unstable level, or if tol is so small that "
    "very faint and fast radiation counts"
)
_SINGULAR = (
    "the tail of the spectrum kept growing on ever finer grids, as it does at a corner, a jump, a "
    "vacuum or a blow-up"
)


class _Costly(Breakdown):
    retries = 1  # its steps were cut to the grid already


class March:
    """The pass that `plan` asks for. With `own_steps` they are the reader's, and are not cut."""

    def __init__(
        self, outlook: Outlook, pacing: Pacing, times: Array, plan: Plan, *, own_steps: bool
    ) -> None:
        self._outlook, self._pacing, self._times, self._plan = outlook, pacing, times, plan
        self._own_steps, unit = own_steps, outlook.unit
        # A loose tolerance is tightened for all passes alike, so that their grids still differ.
        detail = plan.detail * min(_LOOSEST_DETAIL * unit / outlook.aim, 1)
        self._detail = detail = max(detail, FINEST_DETAIL * unit)
        # An exponential spectrum that is this small at _TAIL is below `detail` at its end.
        self._height = height = max(outlook.height, 10 * detail)
        limit = 0.15 * height * (detail / height) ** _TAIL
        # Aliasing also nudges the solitons, by the square of the tail and of their age: less so
        # in rk8's frame, where they cross the grid.
        age = 1 + outlook.scales.forming_rate * times[-1]
        nudging = age ** (0.7 if pacing.scheme == "rk8" else 1)
        self._tail_limit = max(min(limit, math.sqrt(detail * height) / nudging), 1e-13 * unit)
        self._rate_tol = detail / outlook.weights.max() / max(times[-1], 1e-300) / math.sqrt(age)

    def _thresholds(self, detail: float, window: Window) -> Array:
        """Return how far each row may be off its levels. Later, the fields speak for all rows."""
        thresholds = detail / self._outlook.weights
        thresholds[self._outlook.fields :] *= 1 if window is self._outlook.sampled else np.inf
        return thresholds

    def _seam(self, dx: float) -> float:
        """Return the width at each end of a window that no wave may enter."""
        cell = self._outlook.cell
        return 4 * cell + dx if self._outlook.evolution.is_flux_form else max(12 * cell, 8 * dx)

    def _fitted(self, window: Window, dx: float, lifetime: float, margin: float) -> Window:
        """Return a window of spacing `dx` or just under that holds the wave for `lifetime`."""
        from .transform import good_size  # numba is slow to import

        if window.levels is None:
            size = 2 * max(math.ceil(window.length / dx / 2), 4)
            return window.with_size(size if size < 32 else good_size(size))
        first, last = window.extent(
            self._thresholds(self._detail * self._outlook.faintness / 4, window)
        )
        (left, right), cell = self._outlook.speeds, self._outlook.cell
        margin, frame = margin * max(cell, dx / 3, self._seam(dx) / 12), self._outlook.scales.frame
        shift = math.floor((first - window.origin + (left - frame) * lifetime - margin) / cell)
        end = last - window.origin + (right - frame) * lifetime + margin
        size = good_size(math.ceil((end - (shift - 1) * cell) / dx))
        return window.moved(shift, math.floor(size * dx / cell), size, cell)

    def _touches_ends(self, window: Window) -> bool:
        if window.levels is None:
            return False
        noticeable = max(3 * self._detail, 1e-12 * self._outlook.unit)
        first, last = window.extent(self._thresholds(noticeable, window))
        gap = min(first - window.origin, window.origin + window.length - last)
        return gap < self._seam(window.dx)

    def _refinement(self, tail: float) -> float:
        """Return the factor on the grid that brings an exponential spectrum within its limit."""
        wanted, found = 5 * self._height / self._tail_limit, max(self._height / tail, 2)
        return min(max(math.log(wanted) / math.log(found), 1.08), 1.5)

    def fill(self, result: Pass, charge: Callable[[Window, int], None]) -> Iterator[float]:
        """Keep the snapshots in `result`, yielding each time reached. `charge` counts the work."""
        from .stepper import Stepper  # numba is slow to import

        outlook, pacing, times, plan = self._outlook, self._pacing, self._times, self._plan
        finest_dx = np.pi / (_MOST_REFINED * outlook.expected_bandwidth(self._detail))
        coarsest = min(np.pi / (1.15 * outlook.data_bandwidth(self._detail)), 16 * outlook.cell)
        result.dx = dx = plan.dx or coarsest
        # A new window costs as much as a hundred stages, and a longer-lived one is wider.
        leg = times[-1] / min(max(math.sqrt(plan.steps.sum() * pacing.stages / 20), 4), 48)
        window, margin, expiry, failed_at = outlook.sampled, MARGIN, -1.0, -1.0
        result.snapshots.append(window.with_size(window.size // 2))
        stepper, step_dt, parts, longest = None, 0.0, 1, float(np.diff(times, prepend=0).max())

        for start, h, steps in intervals(times, plan):
            done = 0
            while done < steps:
                between_checks = max(_STAGES_BETWEEN_CHECKS // (pacing.stages * parts), 1)
                batch = min(steps - done, 1 + int(leg / h), between_checks)
                now, then = start + done * h, start + (done + batch) * h
                if then > expiry:
                    expiry = max(min(now + 2.1 * leg, times[-1]), then) * (1 + 1e-9)
                    window, stepper = self._fitted(window, dx, expiry - now, margin), None
                    parts = 1 if self._own_steps else pacing.parts(window.dx, longest)
                if stepper is None or not math.isclose(h, step_dt, rel_tol=1e-13):
                    limits, step_dt = (self._rate_tol, self._seam(window.dx)), h
                    stepper = Stepper(outlook, pacing.scheme, window, h / parts, *limits)

                charge(window, batch * parts)
                count, finite = 0, True
                while finite and count < batch * parts:
                    count, finite = count + 1, stepper.step()
                    yield now + count * h / parts
                if not finite:
                    if plan.dx or self._own_steps or failed_at == now:
                        cause = _SINGULAR if window.dx < 4 * finest_dx else _UNREAL
                        raise Breakdown(cause, now + count * h / parts, result)
                    dx, expiry, failed_at = window.dx / 1.5, -1.0, now  # it may have steepened fast
                    continue
                origin = window.origin + outlook.scales.frame * batch * h
                later = replace(window, origin=origin, modes=stepper.modes)

                tail = 0.0 if plan.dx else outlook.tail(later, _TAIL)
                if tail > self._tail_limit / 2:
                    dx, expiry = window.dx / self._refinement(tail), -1.0
                    if parts > 1 and dx < 3 * finest_dx:  # the cost grows like the cube, or faster
                        raise _Costly(_SINGULAR, then, result)
                    if dx < finest_dx and window.size > _SMALL_GRID:
                        raise Breakdown(_SINGULAR, then, result)
                    if tail > self._tail_limit:
                        continue
                if plan.guarded and self._touches_ends(later):
                    margin, expiry = 2 * margin, -1.0
                    if margin > 64 * MARGIN:
                        raise Breakdown(_SPREADING, then, result)
                    continue
                window, done = later, done + batch
                result.dx = min(result.dx, window.dx)
            result.snapshots.append(result.snapshots[0] if window is outlook.sampled else window)
