"""The Python side of the live lattice. Its JavaScript is tested in tests/site/live."""

import base64
import io
import json
import pickle
import re
from pathlib import Path
from types import SimpleNamespace

import matplotlib
import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from scipy.optimize import brentq

import dmkdv_lib as dm
from dmkdv_lib.book.live import LiveLattice
from dmkdv_lib.book.live._scene import Scene
from dmkdv_lib.book.live._still import still

BOOK = Path(__file__).parents[2] / "book"
PLAIN = {"follow": True, "theory": False, "dispersionless": False, "lens": False, "history": True}


@pytest.fixture(autouse=True)
def in_a_kernel(monkeypatch):
    monkeypatch.delenv("DMKDV_STATIC", raising=False)


def test_what_the_reader_chooses_comes_back(shown, widget_of):
    box = dm.Box(0, 0.3, 0, 20, width=2)
    presets = {"box": box, "ring": {"initial": [0.1, 0.2, 0.4], "period": 3}}
    live = LiveLattice(dm.Step(0, 0.5), t=5, presets=presets)
    live.show()
    widget = widget_of(shown[0])
    assert (live.initial, live.period) == (dm.Step(0, 0.5), None)

    widget.choice = {"scene": 0, "step": {"u_minus": -1, "u_plus": 0.25, "width": 3}}
    assert live.initial == dm.Step(-1, 0.25, 3)
    widget.choice = {"scene": 1}
    assert live.initial is box
    widget.choice = {"scene": 2}
    ring = dm.simulate("lattice", live.initial, [0], period=live.period)
    assert_allclose(ring.u[0], [0.1, 0.2, 0.4])

    widget.choice = {"scene": 0, "drawn": {"first": -7, "values": [0, 0.9, 0.2, 0.5]}}
    drawn = dm.simulate("lattice", pickle.loads(pickle.dumps(live.initial)), [3])
    given = dm.simulate("lattice", [0, 0.9, 0.2, 0.5], [3], n=np.arange(-7, -3))
    assert_allclose(np.interp(given.n, drawn.n, drawn.u[0]), given.u[0], atol=1e-5)


def test_an_array_comes_back_with_its_sites():
    live = LiveLattice([0.1, 0.4, 0.2], n=[-5, -4, -3])
    assert_allclose(live.initial([-99, -4, 99]), [0.1, 0.4, 0.2])


def test_a_preset_that_repeats_the_opening_data_names_them(shown, widget_of):
    steps = {"up": dm.Step(0, 0.5), "down": dm.Step(0.5, 0)}
    LiveLattice(dm.Step(0.5, 0), t=5, presets=steps).show()
    LiveLattice(dm.Step(0.4, 0), t=5, presets=steps).show()
    named, unnamed = map(widget_of, shown[::2])
    assert [scene["name"] for scene in named.settings["scenes"]] == ["up", "down"]
    assert named.choice == {"scene": 1}
    assert [scene["name"] for scene in unnamed.settings["scenes"]] == ["start", "up", "down"]
    json.dumps(named.settings, allow_nan=False)


def test_other_viewers_get_a_still_that_ignores_the_readers_settings(shown):
    for settings in ({}, {"savefig.bbox": "tight", "font.size": 20}):
        with matplotlib.rc_context(settings):
            LiveLattice(dm.Step(0, 0.5), 20, caption="Figure 1.2. A shock.", alt="Ripples").show()
    first, second = shown[1::2]
    assert Image.open(io.BytesIO(base64.b64decode(first["image/png"]))).width >= 700
    assert first["image/png"] == second["image/png"]
    assert 'id="figure-1-2"' in first["text/html"]
    assert 'alt="Ripples"' in first["text/html"]


def test_all_displays_share_one_widget_which_knows_the_figures_name(shown, widget_of, monkeypatch):
    mine = LiveLattice(dm.Step(0, 0.5), t=5)
    shell = SimpleNamespace(user_ns={"_": mine, "live": 3, "mine": mine})
    monkeypatch.setattr("dmkdv_lib.book.live._lattice.get_ipython", lambda: shell)
    mine.show()
    mine.show()
    first, second = map(widget_of, shown[::2])
    assert first is second
    assert first.variable == "mine"
    first.choice = {"scene": 0, "step": {"u_minus": 0, "u_plus": 0.25, "width": 0}}
    assert pickle.loads(pickle.dumps(mine)).initial == dm.Step(0, 0.25)


def test_every_live_figure_of_the_book_has_a_name_of_its_own():
    pages = [page.read_text(encoding="utf-8") for page in BOOK.glob("[!_]*/*.md")]
    pages.append((BOOK / "index.md").read_text(encoding="utf-8"))
    names = [re.findall(r"^(.*)LiveLattice\(", page, re.MULTILINE) for page in pages]
    assert sum(map(len, names)) > 5
    for found in filter(None, names):
        assert found[0] == "live = "
        assert len({name for name in found if name.endswith(" = ")}) == len(found)


@pytest.mark.parametrize(
    ("initial", "n", "width"),
    [
        (lambda n: 0.3 * np.tanh((0.5 - n) / 6), None, 6),
        ([0, 0, 0.5, 0.5], [-1, 0, 1, 2], 0),
        ([0, 0, 0.5, 0.5], [49, 50, 51, 52], None),
        ([0, 0, 0.5, 0.5], [-52, -51, -50, -49], None),
        ([0, 0.6, 0.6, 0.01], [-1, 0, 1, 2], None),
        (lambda n: dm.Step(0.4, 0.1)(n) + 0.3 * np.exp(-((n - 20) ** 2)), None, None),
    ],
)
def test_only_a_step_at_the_origin_gets_the_theory_of_one(initial, n, width):
    scene = Scene(initial, 5, n)
    assert scene.width == pytest.approx(width, abs=0.05)
    figure = still(scene, **PLAIN | {"theory": True, "lens": True, "history": False})
    assert (len(figure.axes) > 1) == (len(figure.axes[0].lines) > 1) == (width is not None)


def test_the_still_shows_the_final_time():
    soliton = dm.LatticeWave(0, 0.3, 0.3)
    scene = Scene(soliton.profile, 200)
    assert scene.plan["speed"] == pytest.approx(soliton.speed, abs=0.01)
    for follow in (True, False):
        x, u = still(scene, **PLAIN | {"follow": follow}).axes[0].lines[0].get_data()
        assert_allclose(u, soliton.profile(x + follow * scene.plan["speed"] * 200, 200), atol=1e-3)
        assert u.max() > 0.9 * soliton.crest


@pytest.mark.parametrize("levels", [(0, 0.6), (0.3, -0.6), (-0.5, 0.5)])
def test_the_wave_in_the_stills_lens_passes_through_the_sites(levels):
    figure = still(Scene(dm.Step(*levels), 1000), **PLAIN | {"lens": True})
    (n, u), curve = (line.get_data() for line in figure.axes[1].lines)
    assert abs(np.interp(n, *curve) - u).max() < 0.1 * np.ptp(u)


def test_the_frame_on_a_ring_moves_with_a_travelling_wave():
    def sharp(theta):
        return dm.LatticeWave(0, 0.995 * theta, theta)

    wave = sharp(brentq(lambda theta: sharp(theta).wavenumber - 2 * np.pi / 12, 0.1, 2))
    scene = Scene(wave.profile, 20, period=36)
    assert scene.plan["speed"] == pytest.approx(wave.speed, abs=1e-4)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"t": 0}, "t must be positive"),
        ({"t": 5000}, "t up to 4000"),
        ({"initial": dm.Step(0, 4)}, "up to 3"),
        ({"initial": dm.Box(0, 1, 0, 9000)}, "8000 sites"),
        ({"initial": np.sin}, "does not settle"),
        ({"initial": dm.Box(0, 1, 0, 9), "lens": True}, "two different levels"),
        ({"start": "soon"}, "start must be"),
        ({"view": (5, -5)}, "view must be"),
        ({"presets": {"a": {"t": 3}}}, "preset 'a'"),
        ({"presets": {"a": {"initial": dm.Step(0, 1), "width": 3}}}, "preset 'a'"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        LiveLattice(**{"initial": dm.Step(0, 0.5)} | arguments)
