"""On the line the two levels are held fixed. Refuse data for which they would not stay so."""

import math

import numpy as np
from scipy.special import exprel

from ..._common.checks import Array
from ..._initial.state import State
from .gauge import Gauge
from .right_side import RightSide

UNSTABLE = 5  # a level that amplifies small waves by e to this power brings out rounding errors


def require_rest(
    side: RightSide, data: State, known: Gauge, gains: list[float], duration: float, tol: float
) -> None:
    """Refuse levels that move. On each, a disturbance grows by the factor exp(gain)."""
    count = len(data.fields)
    if abs(data.levels[count:]).max(initial=0) * duration > tol:
        raise ValueError(
            "velocity must vanish far to both sides, or the levels there would move. If u is "
            "a displacement, write the equation for the strain u(n + 1) - u(n) instead."
        )
    spans = np.array([duration] * count + [duration**2] * len(data.moving))
    for level, gain in zip(data.levels.T, gains, strict=True):
        rates = abs(side.rates(np.tile(level[:, None], 4 * side.reach))).max(axis=1)
        if gain <= UNSTABLE:
            rates[rates <= 1e-14 * known.magnitudes * known.frequency] = 0
        if (rates * spans).max() > tol / exprel(np.clip(gain, 0, 700)):
            state = ", ".join(f"{value:g}" for value in level[:count])
            unstable = ", or too unstable to be held to rounding error" * (gain > UNSTABLE)
            raise ValueError(
                f"The level {'u = ' + state if count == 1 else f'({state})'} is not an equilibrium "
                f"of this equation{unstable}, so the far field would move. Start from levels that "
                "are, or use a ring (period=...)."
            )


def require_tails(values: Array, levels: Array, gains: list[float], tol: float) -> None:
    """Refuse a slow tail that fades into the rounding error of a level which amplifies it."""
    for level, gain in zip(levels.T, gains, strict=True):
        if gain <= UNSTABLE:
            continue
        rounding = np.maximum(np.spacing(abs(level)), np.finfo(float).tiny)[:, None]
        offsets = abs(values - level[:, None])
        faint = ((offsets > 0) & (offsets < 1e8 * rounding)).sum(axis=1) > 16
        if (faint & (np.log(rounding[:, 0]) + gain > math.log(tol))).any():
            raise ValueError(
                f"The level {level[0]:g} is unstable, and by the final time the part of the data's "
                "tail that is lost in its rounding would have grown past tol. Shift u so that this "
                "level is 0, or take steeper data or a smaller t."
            )
