"""The live figure as authors and readers set it up."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal

import numpy as np
from IPython.core.getipython import get_ipython
from matplotlib import colormaps, style
from matplotlib.colors import to_hex
from numpy.typing import ArrayLike

from ..._common.pickling import PickledWithoutCaches
from ..._common.progress import building_html
from ..._dmkdv.solvers.backlund.pade import roots
from ..._initial.profile import Initial
from ..._initial.shapes import Step
from .. import _assets, _display
from ._scene import Scene, Sites
from ._still import COLOUR_MAP, still

_SCRIPT, _STYLE, _CONTROLS = "live/js/main.js", "live/live.css", "live/controls.html"
_MAPS = 6, 5  # each way in a step: of the solve that is shown, and of the twin that checks it
_STARTS = "paused", "playing", "finished"
_PRESET_KEYS = "initial", "t", "n", "period", "speed", "view"
_STILL_DPI = 140


class LiveLattice(PickledWithoutCaches):
    """The lattice, running in the reader's browser: in the published page, or in JupyterLab.

    Parameters
    ----------
    initial
        Any initial data that :func:`~dmkdv_lib.simulate` takes. A ``Step`` gets sliders.
    t
        The length of the run.
    caption, alt
        As for ``plot.finish``.
    theory
        Start with the long-time solution of the sharp step between the two levels laid over it.
        Data that are no step at n = 0 get neither this nor the lens.
    lens
        Add a lens that shows the local periodic wave, its potential well and the Whitham speeds.
    presets
        Named initial data, a button for each. A value may also be a dictionary of `initial` and
        any of `t`, `n`, `period`, `speed` and `view`. Of those only `t` and `period` are inherited.
    follow
        Start in a frame that follows the wave, rather than in the lab frame.
    dispersionless
        Lay over it the solution without dispersion, which overturns, and its characteristics.
    history
        Show the space-time picture.
    start
        ``"paused"`` at t = 0, ``"playing"`` once it is seen, or ``"finished"``. By default
        paused, or with a lens finished.
    n, period
        As for ``simulate``.
    speed, view
        The speed of the frame that follows, and the first and last site that it shows at t = 0.
        By default they are chosen to hold the wave.

    Examples
    --------
    >>> live = LiveLattice(dm.Step(0, 0.5), t=200, theory=True)
    >>> live.initial  # after live.show(), what the reader last set or drew
    Step(u_minus=0.0, u_plus=0.5, width=0.0)
    """

    def __init__(
        self,
        initial: Initial,
        t: float = 300,
        caption: str = "",
        alt: str = "The values u on the lattice, plotted against the site as time goes on.",
        theory: bool = False,
        lens: bool = False,
        presets: Mapping[str, Any] | None = None,
        follow: bool = True,
        *,
        dispersionless: bool = False,
        history: bool = True,
        start: Literal["paused", "playing", "finished"] | None = None,
        n: ArrayLike | None = None,
        period: int | None = None,
        speed: float | None = None,
        view: tuple[float, float] | None = None,
    ) -> None:
        self._caption, self._alt = caption, alt
        self._start = start or ("finished" if lens else "paused")
        if self._start not in _STARTS:
            raise ValueError(f"start must be one of {', '.join(_STARTS)}; got {start!r}.")
        self._options = {
            "follow": bool(follow),
            "theory": bool(theory),
            "dispersionless": bool(dispersionless),
            "lens": bool(lens),
            "history": bool(history),
        }
        opening = Scene(initial, t, n, period, speed, view)
        if lens and (period or abs(np.ptp(opening.sites.values[[0, -1]])) < 1e-6):
            raise ValueError("The lens needs data on the line, with two different levels.")

        self._scenes = {}
        for name, preset in (presets or {}).items():
            given = preset if isinstance(preset, Mapping) else {"initial": preset}
            if "initial" not in given or not set(given) <= set(_PRESET_KEYS):
                raise ValueError(
                    f"The preset {name!a} must have the key initial, and no keys but "
                    f"{', '.join(_PRESET_KEYS)}."
                )
            self._scenes[str(name)] = Scene(**{"t": t, "period": period, **given})
        # A preset that repeats the opening data lends them its name.
        names = [name for name, scene in self._scenes.items() if scene.repeats(opening)]
        if names:
            self._scenes[names[0]] = opening
        else:
            name = "opening" if "start" in self._scenes else "start"
            self._scenes = {name: opening, **self._scenes}
        self._choice: dict[str, Any] = {"scene": list(self._scenes.values()).index(opening)}

    @property
    def _scene(self) -> Scene:
        return list(self._scenes.values())[self._choice["scene"]]

    @property
    def initial(self) -> Initial:
        """What the reader last set or drew, ready for ``simulate``."""
        if drawn := self._choice.get("drawn"):
            return Sites(drawn["first"], np.array(drawn["values"], dtype=float))
        if step := self._choice.get("step"):
            return Step(**step)
        return self._scene.initial

    @property
    def period(self) -> float | None:
        """The size of the ring that `initial` lies on, for ``simulate``; None on the line."""
        return self._scene.period

    @cached_property
    def _png(self) -> str:
        with style.context("default"):  # whatever the reader's matplotlibrc says
            figure = still(self._scene, **self._options)
            return _display.encoded(_display.picture(figure, "png", _STILL_DPI))

    def _markup(self, controls: str = "") -> str:
        source = f"data:image/png;base64,{self._png}"
        return _display.figure_html(source, self._caption, self._alt, controls)

    def _state(self) -> dict[str, Any]:
        settings = self._options | {
            "scenes": [scene.for_browser(name) for name, scene in self._scenes.items()],
            "opening": self._choice["scene"],
            "roots": [[[x.real, x.imag] for x in roots(maps).tolist()] for maps in _MAPS],
            "colours": [to_hex(c) for c in colormaps[COLOUR_MAP](np.linspace(0, 1, 128))],
            "alt": self._alt,
            "start": self._start,
        }
        return {"settings": settings, "choice": self._choice}

    @cached_property
    def _widget(self) -> Any:
        """One for all displays, so that they show the same data."""
        markup = self._markup(_assets.text(_CONTROLS))
        widget = _assets.widget(_SCRIPT, _STYLE, markup=markup, variable="", **self._state())
        widget.observe(lambda change: setattr(self, "_choice", change.new), "choice")
        return widget

    def show(self) -> None:
        """Display the figure."""
        if building_html():
            controls = _assets.text(_CONTROLS) + _assets.inline(_SCRIPT, _STYLE, **self._state())
            _display.display({"text/html": self._markup(controls)}, raw=True)
            return
        # The figure tells the reader its name, since its cell may be folded.
        variables = getattr(get_ipython(), "user_ns", {})
        names = (name for name, value in variables.items() if value is self and name[0] != "_")
        self._widget.variable = next(names, "")
        others = {"image/png": self._png, "text/plain": self._alt}
        _assets.show_widget(self._widget, self._markup(), others)

    _ipython_display_ = show
