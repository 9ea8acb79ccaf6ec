import base64
import io
import itertools

import matplotlib
import numpy as np
import pytest
from PIL import Image

from dmkdv_lib.book import Explorer, Slider, explorers, plot

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", explorers.__all__)
def test_every_corner_gives_its_own_picture(name):
    explorer = getattr(explorers, name)()
    corners = list(itertools.product(*((0, len(s.values) - 1) for s in explorer.sliders)))
    frames = {explorer.frame(*corner) for corner in corners}
    assert len(frames) == len(corners)
    for frame in frames:
        pixels = np.asarray(Image.open(io.BytesIO(frame)).convert("L"))
        assert (pixels[50:-90, 110:-40] < 200).sum() > 300, "nothing inside the axes"


@pytest.mark.parametrize(
    "name", ["riemann_problem", "shock_forming", "four_models", "rarefaction", "lattice_waves"]
)
def test_the_wave_stays_in_the_frame(name):
    explorer = getattr(explorers, name)()
    for values in itertools.product(*((s.values[0], s.values[-1]) for s in explorer.sliders)):
        ax = explorer.draw(*values)
        low, high = ax.get_ylim()
        for line in ax.lines:
            assert low <= line.get_ydata().min() <= line.get_ydata().max() <= high, values


def test_the_riemann_explorer_names_the_kind():
    draw = explorers.riemann_problem().draw
    assert draw(0, 0).get_title().startswith("constant")
    assert draw(-0.15, 0.6).get_title().startswith("shock + contact")


def reciprocal(start):
    def draw(x):
        ax = plot.panels()
        ax.plot([0, 1 / x])
        return ax

    return Explorer(draw, [Slider("x", [2, 1, 0], start)], "caption", "alt")


def test_a_live_slider_redraws_and_owns_up_to_an_error(shown, widget_of, monkeypatch):
    monkeypatch.delenv("DMKDV_STATIC", raising=False)
    explorer = reciprocal(0)
    explorer.show()
    widget = widget_of(shown[0])
    assert 'alt="alt"' in widget.markup
    widget.position = [1]
    assert base64.b64decode(widget.picture.partition(",")[2]) == explorer.frame(1)
    assert explorer.frame(1) != explorer.frame(0)
    with pytest.raises(ZeroDivisionError):
        widget.position = [2]
    assert "out of date" in widget.error
    widget.position = [0]
    assert widget.error == ""
    with pytest.raises(ZeroDivisionError):
        reciprocal(2).show()


def test_an_error_at_any_position_stops_the_build(shown, monkeypatch):
    monkeypatch.setenv("DMKDV_STATIC", "1")
    with pytest.raises(ZeroDivisionError):
        reciprocal(0).show()
    assert shown == []


def test_pictures_do_not_depend_on_the_readers_settings():
    usual = reciprocal(0).frame(0)
    settings = {"figure.constrained_layout.use": True, "savefig.bbox": "tight", "font.size": 20}
    with matplotlib.rc_context(settings):
        assert reciprocal(0).frame(0) == usual
