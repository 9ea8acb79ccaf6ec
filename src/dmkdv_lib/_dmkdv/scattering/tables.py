"""Functions on the continuous spectrum, tabulated as finely as their peaks need.

A soliton that is just too weak to leave the shock puts a narrow peak into log χ, which any fixed
quadrature rule would miss. So a function is made a broken line, and that is integrated exactly.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._common.checks import Array

_AREA = 1e-7  # between the function and one piece of its broken line, for short data
_HALVINGS = 30


class Table(NamedTuple):
    """The broken line through the points (x, f)."""

    x: Array
    f: Array

    @property
    def kinks(self) -> Array:
        """The change of slope at each point but the last."""
        return np.diff(np.diff(self.f) / np.diff(self.x), prepend=0)


def tabulate(
    function: Callable[[Array], Array], x: Array, measure: Callable[[Array], Array]
) -> Table:
    """Refine the grid `x`; the widths of its pieces count as differences of `measure`."""
    # Rough, long data have hundreds of peaks, whose errors largely cancel.
    f, allowed = function(x), _AREA * min(x.size / 200, 4) ** 2
    points, values = [x], [f]
    left, right, at_left, at_right = x[:-1], x[1:], f[:-1], f[1:]
    for _ in range(_HALVINGS):
        middle = (left + right) / 2
        value = function(middle)
        bulge = value - (at_left + at_right) / 2
        rough = abs(bulge * (measure(right) - measure(left))) > allowed
        points.append(middle)
        values.append(np.where(rough, value, value + bulge / 3))  # gives the area of Simpson's rule
        if not rough.any():
            break
        left, right = np.r_[left[rough], middle[rough]], np.r_[middle[rough], right[rough]]
        at_left = np.r_[at_left[rough], value[rough]]
        at_right = np.r_[value[rough], at_right[rough]]
    x, order = np.unique(np.concatenate(points), return_index=True)
    return Table(x, np.concatenate(values)[order])
