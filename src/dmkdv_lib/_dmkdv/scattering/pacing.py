"""Cut long loops into blocks. Only between them is Ctrl-C heard, and the progress bar redrawn."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._common.progress import Progress

_BLOCK = 1_000_000  # inner steps, of 10 to 200 ns each

_redraw: ContextVar[Callable[[], None]] = ContextVar("redraw", default=lambda: None)


@contextmanager
def stage(progress: Progress, name: str, fraction: float) -> Iterator[None]:
    """Show, between the blocks of the work inside, that `fraction` of the whole came before it."""
    token = _redraw.set(lambda: progress.report(f"scatter, {name}", fraction))
    try:
        yield
    finally:
        _redraw.reset(token)


def in_blocks(function: Callable[..., Any], steps: int, *points: NDArray[Any]) -> Any:
    """Return function(*points), whose last axis runs over points that take `steps` steps each."""
    size, parts = 1 + _BLOCK // (1 + steps), []
    for first in range(0, max(points[0].size, 1), size):
        _redraw.get()()
        parts.append(function(*(array[first : first + size] for array in points)))
    return np.concatenate(parts, axis=-1)
