"""Drawing, the ways back from it, and what the figure says meanwhile."""

import numpy as np
import pytest
from playwright.sync_api import expect

import dmkdv_lib as dm
from dmkdv_lib.book.live import LiveLattice

SHOCK = dm.Step(0, 0.5)


def chase(n):
    return dm.Step(0.4, 0.1, width=4)(n) + 0.5 / np.cosh(np.clip(n - 18, -50, 50))


def picture(reader, name="profile"):
    reader.settle()
    return reader.part(name).evaluate("canvas => canvas.toDataURL()")


def values(reader, sites):
    return np.interp(sites, *reader.state()[1:])


def draw_hump(reader, right_level):
    reader.click("Draw")
    left, right = reader.ask("figure.view.x")
    reader.drag((left - 1, 0), (-20, 0), (-15, 0.5), (15, 0.5), (20, 0), (right + 1, right_level))


@pytest.mark.parametrize("options", [{"initial": chase}, {"initial": SHOCK, "lens": True}])
def test_reset_brings_back_the_figure_as_it_opened(read, options):
    presets = {"fan": dm.Step(0.5, 0), "the book's": options["initial"]}
    reader = read(LiveLattice(t=100, presets=presets, **options))
    opening = picture(reader)
    reader.slide(time=1)
    reader.click("Run on")
    reader.click("fan")
    draw_hump(reader, 0)
    reader.part("follow").uncheck()
    assert picture(reader) != opening
    reader.click("Reset")
    assert picture(reader) == opening
    reader.click("Undo")
    reader.slide(time=0)
    assert values(reader, [-18, 0, 30]) == pytest.approx([0.2, 0.5, 0], abs=0.06)


def test_undo_takes_back_a_stroke_or_the_moves_of_a_slider(read):
    reader = read(LiveLattice(SHOCK, t=100))
    expect(reader.part("undo")).to_be_disabled()
    reader.click("Draw")
    reader.drag((-40, 0.3), (-35, 0.3), (-30, 0.3))
    reader.drag((20, 0.8), (25, 0.8), (30, 0.8))
    sites = [-38, -32, 22, 28]
    drawn = values(reader, sites)
    assert drawn == pytest.approx([0.3, 0.3, 0.8, 0.8], abs=0.02)
    for _ in range(3):
        reader.part("u_plus").press("ArrowLeft")
    assert values(reader, sites) == pytest.approx([0, 0, 0.47, 0.47])
    reader.says("Undo brings your drawing back")
    for before in (drawn, [*drawn[:2], 0.5, 0.5], [0, 0, 0.5, 0.5]):
        reader.click("Undo")
        assert values(reader, sites) == pytest.approx(before)
    expect(reader.part("undo")).to_be_disabled()


@pytest.mark.parametrize("lens", [False, True])
def test_a_drawing_gets_no_theory_of_a_step(read, lens):
    reader = read(LiveLattice(SHOCK, t=100, theory=True, lens=lens))
    for right_level in (0, 0.01):
        draw_hump(reader, right_level)
        reader.slide(time=1)
        words = reader.root.inner_text()
        assert words.count("not for a drawing") == 1
        assert not any(claim in words for claim in ("n/t", "no wave", "wavelength"))
        expect(reader.part("well")).to_be_hidden()
        with_theory = picture(reader), picture(reader, "history")
        reader.part("theory").uncheck()
        assert (picture(reader), picture(reader, "history")) == with_theory
        reader.click("Reset")
        expect(reader.part("prediction")).to_contain_text("a shock from −2.32")


def test_nor_do_an_authors_data_that_are_no_step(read):
    presets = {"tanh": lambda n: 0.25 + 0.25 * np.tanh(n)}
    reader = read(LiveLattice(chase, t=200, theory=True, lens=True, presets=presets))
    expect(reader.part("lens-value")).to_contain_text("which these data are not")
    assert "n/t" not in reader.root.inner_text()
    reader.click("tanh")
    expect(reader.part("lens-value")).to_contain_text("wavelength")


def test_the_lens_shows_no_wave_before_there_is_one(read):
    reader = read(LiveLattice(SHOCK, t=200, lens=True))
    orange = """canvas => {
      const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.some((red, i) => i % 4 === 0 && red > data[i + 2] + 150 && data[i + 3] > 150);
    }"""
    for time, words in [(1, "wavelength"), (0, "no wave yet"), (0.05, "too early")]:
        reader.slide(time=time)
        expect(reader.part("lens-value")).to_contain_text(words)
        assert [reader.part(name).evaluate(orange) for name in ("near", "well")] == [time == 1] * 2


def test_the_pen_shows_at_once_and_stays_until_escape(read):
    reader = read(LiveLattice(SHOCK, t=100))
    plain = picture(reader)
    reader.part("draw").press("Enter")
    assert picture(reader) != plain
    reader.part("speed").select_option("3")
    reader.part("follow").uncheck()
    reader.part("profile").press("ArrowUp")
    assert values(reader, reader.ask("figure.pen.site")) > 0.02
    assert reader.ask("[figure.view.speed, figure.player.speed]") == [0, 3]
    reader.page.keyboard.press("Escape")
    expect(reader.part("draw")).to_have_attribute("aria-pressed", "false")
    expect(reader.part("draw")).to_be_focused()


def test_the_picture_shows_where_the_pen_stops(read):
    reader = read(LiveLattice(dm.Step(-1, 1), t=20))
    reader.click("Draw")
    reader.drag((-20, 4), (-10, 4))
    assert values(reader, -15) == 2
    shaded = "(a => a.pen.getImageData(a.px(30), a.py(x), 1, 1).data[3] > 0)(figure.axes.profile)"
    assert [reader.ask(shaded, u) for u in (1.8, 2.2)] == [False, True]
