"""A fixed quadrature rule that copes with singular end points and with complex steps."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import expit

# The tanh-sinh rule on (0, 1). CO_NODES is 1 − NODES without the cancellation.
_SPACING = 1 / 20
_ABSCISSAS = _SPACING * np.arange(-64, 65)
NODES = expit(np.pi * np.sinh(_ABSCISSAS))
CO_NODES = NODES[::-1]
WEIGHTS = _SPACING * np.pi * np.cosh(_ABSCISSAS) * NODES * CO_NODES


def second_difference(curvature: Callable[[Any], Any], left: Any, middle: Any, right: Any) -> Any:
    """Return the divided difference W[left, middle, right], given W″.

    Integrating W″ against a hat function stays accurate as the points run together.
    """

    def flank(end: Any) -> Any:
        points = np.multiply.outer(end, CO_NODES) + np.multiply.outer(middle, NODES)
        return curvature(points) @ (NODES * WEIGHTS)

    if left == right:
        return flank(left)
    share = (middle - left) / (right - left)
    return share * flank(left) + (1 - share) * flank(right)
