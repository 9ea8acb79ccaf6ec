"""Sliders that are widgets in a kernel, and pre-rendered frames in the static book."""

import html
import itertools
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np

from .._progress import building_html
from . import _display

_FRAME_DPI = 125
_PLAY_INTERVAL = 200  # milliseconds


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
        figure = np.ravel(self.draw(*values))[0].figure
        # Fixed margins keep the axes still from frame to frame, and spare a layout pass.
        height = figure.get_figheight()
        figure.set_layout_engine(None)
        figure.subplots_adjust(0.14, 0.5 / height, 0.96, 1 - 0.35 / height, 0.35, 0.33)
        return _display.picture(figure, "webp", _FRAME_DPI, quality=75, method=2)

    def show(self) -> None:
        """Display the explorer."""
        if building_html():
            _display.display({"text/html": self._page()}, raw=True)
        else:
            _display.display(self._widget())

    def _page(self) -> str:
        positions = itertools.product(*(range(len(slider.values)) for slider in self.sliders))
        frames = {
            ",".join(map(str, at)): f"data:image/webp;base64,{_display.encoded(self.frame(*at))}"
            for at in positions
        }
        rows = "".join(
            f'<div class="explorer-row"><label><span>{html.escape(slider.label)}</span>'
            f'<input type="range" min="0" max="{len(slider.values) - 1}" value="{slider.start}" '
            f'autocomplete="off"></label><output></output>'
            + ('<button type="button">Play</button>' if slider.play else "")
            + "</div>"
            for slider in self.sliders
        )
        data = {"frames": frames, "texts": [s._texts for s in self.sliders], "wait": _PLAY_INTERVAL}
        script = files(__package__).joinpath("_explorer.js").read_text(encoding="utf-8")
        controls = (
            f'<div class="explorer" hidden>{rows}</div>'
            f"<script>({script})(document.currentScript.parentNode, {json.dumps(data)})</script>"
        )
        first = frames[",".join(str(slider.start) for slider in self.sliders)]
        return _display.figure_html(first, self.caption, self.alt, controls)

    def _widget(self) -> Any:
        import ipywidgets as widgets

        # Drawn outside any callback, so that a failure stops the cell.
        first = self.frame(*(slider.start for slider in self.sliders))
        image = widgets.Image(value=first, format="webp")  # a tooltip would break its view
        image.layout.width, image.layout.max_width = "100%", "680px"
        caption = widgets.HTML(html.escape(self.caption), layout={"max_width": "680px"})
        controls: list[Any] = []
        rows = []

        def redraw(_: object) -> None:
            try:
                image.value = self.frame(*(control.index for control in controls))
                caption.value = html.escape(self.caption)
            except Exception as error:  # ipywidgets would only log it, under a stale picture
                caption.value = f"<b>This picture is out of date: {html.escape(repr(error))}</b>"
                raise

        for slider in self.sliders:
            control = widgets.SelectionSlider(
                options=slider._texts,
                index=slider.start,
                description=slider.label,
                style={"description_width": "7em"},
                layout={"width": "480px"},
            )
            control.observe(redraw, "index")
            controls.append(control)
            row = [control]
            if slider.play:
                last = len(slider.values) - 1
                row.append(widgets.Play(slider.start, max=last, interval=_PLAY_INTERVAL))
                widgets.jslink((row[1], "value"), (control, "index"))
            rows.append(widgets.HBox(row))
        return widgets.VBox([image, *rows, caption])
