"""Sliders whose pictures a kernel draws on demand, and the static book holds ready."""

import html
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import style

from .._common.progress import building_html
from . import _assets, _display

_FRAME_DPI = 125
_SCRIPT, _STYLE = "_explorer.js", "_explorer.css"


@dataclass(frozen=True)
class Slider:
    """A labelled choice among `values`, first at index `start`; `play` adds a play button."""

    label: str
    values: Sequence[Any]
    start: int = 0
    play: bool = False

    @property
    def _texts(self) -> list[str]:
        return [v if isinstance(v, str) else f"{v:g}".replace("-", "−") for v in self.values]


@dataclass(frozen=True)
class Explorer:
    """A figure driven by sliders.

    Parameters
    ----------
    draw
        Takes one value from each slider, and returns axes made by ``plot.panels``.
    sliders
        The static book holds a picture for every combination, so keep them under a hundred.
    caption, alt
        As for ``plot.finish``.
    """

    draw: Callable[..., Any]
    sliders: Sequence[Slider]
    caption: str
    alt: str

    def frame(self, *indices: int) -> bytes:
        """Return the picture, as WebP, with the sliders at these positions."""
        values = [slider.values[i] for slider, i in zip(self.sliders, indices, strict=True)]
        with style.context("default"):  # whatever the reader's matplotlibrc says
            figure = np.ravel(self.draw(*values))[0].figure
            # Fixed margins keep the axes still from frame to frame, and spare a layout pass.
            height = figure.get_figheight()
            figure.set_layout_engine(None)  # that of the style, which has none
            figure.subplots_adjust(0.14, 0.5 / height, 0.96, 1 - 0.35 / height, 0.35, 0.33)
            return _display.picture(figure, "webp", _FRAME_DPI, quality=75, method=2)

    def show(self) -> None:
        """Display the explorer."""
        start = [slider.start for slider in self.sliders]
        first = self._source(start)  # drawn outside any callback, so that a failure stops the cell
        state: dict[str, Any] = {
            "texts": [slider._texts for slider in self.sliders],
            "position": start,
        }

        def markup(controls: str) -> str:
            return _display.figure_html(first, self.caption, self.alt, controls)

        if building_html():
            positions = itertools.product(*(range(len(slider.values)) for slider in self.sliders))
            frames = {",".join(map(str, at)): self._source(at) for at in positions}
            script = _assets.inline(_SCRIPT, _STYLE, frames=frames, **state)
            _display.display({"text/html": markup(self._controls() + script)}, raw=True)
            return

        state |= {"markup": markup(self._controls()), "picture": first, "error": ""}
        widget = _assets.widget(_SCRIPT, _STYLE, **state)

        def redraw(change: Any) -> None:
            try:
                widget.picture, widget.error = self._source(change.new), ""
            except Exception as error:  # ipywidgets would only log it, under a stale picture
                widget.error = f"This picture is out of date: {error!r}"
                raise

        widget.observe(redraw, "position")
        _assets.show_widget(widget, markup(""), {"text/plain": self.alt})

    def _source(self, position: Sequence[int]) -> str:
        return f"data:image/webp;base64,{_display.encoded(self.frame(*position))}"

    def _controls(self) -> str:
        rows = "".join(
            f'<div class="explorer-row"><label><span>{html.escape(slider.label)}</span>'
            f'<input type="range" min="0" max="{len(slider.values) - 1}" autocomplete="off">'
            '</label><output aria-hidden="true"></output>'
            + ('<button type="button">Play</button>' if slider.play else "")
            + "</div>"
            for slider in self.sliders
        )
        return f'<div class="explorer" hidden>{rows}<strong role="alert"></strong></div>'
