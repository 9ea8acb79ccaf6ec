"""A progress bar for terminals and notebooks, which appears once work has taken a while."""

import os
import sys
import time
from contextvars import ContextVar
from typing import Any, Self

_PATIENCE = 1.0  # seconds

hidden: ContextVar[bool] = ContextVar("progress_hidden", default=False)


def building_html() -> bool:
    """Tell whether output is going into the static book rather than to a live reader."""
    return os.environ.get("DMKDV_STATIC", "") not in ("", "0")


def _is_watched() -> bool:
    """Tell whether stderr is a terminal or a notebook's cell, where a bar can redraw itself."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    try:
        return hasattr(shell, "kernel") or sys.stderr.isatty()
    except (AttributeError, ValueError):  # stderr is missing or closed
        return False


class Progress:
    """A context in which `report` moves the bar."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _PATIENCE
        self._enabled = _is_watched() and not (hidden.get() or building_html())
        self._bar: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.n = 1.0  # a notebook would keep an unfinished bar, in red
            self._bar.close()

    def report(self, label: str, fraction: float) -> None:
        """Show that `fraction` of the task called `label` is done."""
        if not self._enabled or time.monotonic() < self._due:
            return
        if self._bar is None:
            from tqdm.auto import tqdm  # in a notebook this loads ipywidgets

            self._bar = tqdm(total=1.0, leave=False, bar_format="{l_bar}{bar}| {elapsed}")
        self._bar.n = min(fraction, 1.0)
        self._bar.set_description(label)
        self._due = time.monotonic() + 0.2
