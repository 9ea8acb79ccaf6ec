"""An IPython extension: `%run_again` reruns the earlier cells, and compares what they show."""

from collections.abc import Callable
from typing import Any

from IPython.core.interactiveshell import InteractiveShell

# A widget holds a new id each time, and the still that stands in for it goes with it.
_WIDGET = "application/vnd.jupyter.widget-view+json", "book-still-"


def load_ipython_extension(shell: InteractiveShell) -> None:
    """From the next cell on, keep each cell's source and all that it prints or displays."""
    cells: list[tuple[str, list[str]]] = []

    def recording(send: Callable[..., None]) -> Callable[..., None]:
        def record(*args: Any, **options: Any) -> None:
            text = " ".join(map(str, (*args, options.get("data"))))
            if cells and not any(mark in text for mark in _WIDGET):
                cells[-1][1].append(text)
            send(*args, **options)

        return record

    def run_again(_: str) -> None:
        # Last first, so that each cell runs after all that could have spoilt what it reads.
        for source, shown in cells[-2::-1]:
            shell.run_cell(source).raise_error()
            if cells[-1][1] != shown:
                raise AssertionError(f"This cell shows something else the second time:\n{source}")

    shell.events.register("pre_run_cell", lambda info: cells.append((info.raw_cell, [])))
    shell.display_pub.publish = recording(shell.display_pub.publish)
    # IPython resets sys.stdout.write after each cell, and numba needs the true builtins.print.
    shell.user_ns["print"] = recording(print)
    shell.register_magic_function(run_again)
