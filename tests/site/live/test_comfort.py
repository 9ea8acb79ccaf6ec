"""The live figure by keyboard, on a phone, in the dark, off screen and on paper."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import dmkdv_lib as dm
from dmkdv_lib.book.live import LiveLattice

PHONE = {"viewport": {"width": 340, "height": 1200}, "is_mobile": True, "has_touch": True}
SHOCK = dm.Step(0, 0.5)


def everything():
    presets = {"shock": SHOCK, "</script> & fan": dm.Step(0.5, 0)}
    return LiveLattice(SHOCK, t=80, theory=True, lens=True, dispersionless=True, presets=presets)


def pixels(part):
    return np.asarray(Image.open(io.BytesIO(part.screenshot())).convert("RGB")).astype(int)


def where(image, colour):
    """The rows and columns of the pixels that have nearly this colour."""
    return np.nonzero(abs(image - colour).max(axis=2) < 40)


def test_every_control_has_a_name_and_tab_reaches_it(read):
    reader = read(everything())
    reader.settle()
    names = {
        "button": ["shock", "</script> & fan", "Play", "Reset", "Draw", "Undo", "Run on"],
        "combobox": ["Speed"],
        "slider": ["time t", "lens", "left level", "right level", "width"],
        "checkbox": ["follow the wave", "theory", "without dispersion"],
    }
    count = sum(map(len, names.values()))
    assert reader.root.locator("button, input, select").count() == count
    for _ in range(count):
        reader.page.keyboard.press("Tab")
        reader.page.evaluate("document.activeElement.dataset.reached = 'yes'")
    for role, group in names.items():
        for name in group:
            control = reader.root.get_by_role(role, name=name, exact=True)
            assert control.get_attribute("data-reached"), name
    for canvas in reader.root.locator("canvas").all():
        assert len(canvas.get_attribute("aria-label")) > 30

    reader.part("u_plus").press("ArrowLeft")
    expect(reader.part("u_plus")).to_have_attribute("aria-valuetext", "0.49")
    expect(reader.part("time")).to_have_attribute("aria-valuetext", "80.0")


def test_drawing_by_keyboard(read):
    reader = read(LiveLattice(dm.Step(0, 0), t=50))
    reader.part("draw").press("Enter")
    for key in ["ArrowRight"] * 4 + ["ArrowUp"] * 5:
        reader.page.keyboard.press(key)
    _, n, u = reader.state()
    assert u.max() > 0.1
    assert u[0] == u[-1] == 0
    assert n[u.argmax()] == pytest.approx(reader.ask("figure.pen.site"), abs=0.5)
    assert n[u.argmax()] > 0


def test_the_pictures_show_the_soliton_where_it_is(read):
    soliton = dm.LatticeWave(0, 0.3, 0.3)
    reader = read(LiveLattice(soliton.profile, t=30, follow=False))
    reader.slide(time=0.5)
    rows, columns = where(pixels(reader.part("profile"))[:, :-14], (0, 114, 178))
    x, y = reader.ask(
        "[figure.axes.profile.px(x[0]), figure.axes.profile.py(x[1])]",
        [15 * soliton.speed, soliton.crest],
    )
    assert columns[rows.argmin()] == pytest.approx(x, abs=6)
    assert rows.min() == pytest.approx(y, abs=10)

    history = pixels(reader.part("history"))
    for t in (3, 13, 25):
        x, y = reader.ask(
            "[figure.axes.history.px(x[0]), figure.axes.history.py(x[1])]", [t * soliton.speed, t]
        )
        green = history[int(y), 55:-15, 1]
        if t < 15:
            assert 55 + green.argmax() == pytest.approx(x, abs=6)
        else:
            assert np.ptp(green) == 0, "the future is blank"


def test_the_overturning_curve_obeys_the_dispersionless_equation(read):
    step = dm.Step(0, 0.5, 15)
    live = LiveLattice(step, t=200, dispersionless=True, speed=-2, view=(-90, 60), start="finished")
    reader = read(live)
    reader.settle()
    rows, columns = where(pixels(reader.part("profile"))[:, :-14], (0, 128, 96))
    foot = np.linspace(-200, 300, 5000)
    curve = np.array([foot - 2 * step(foot) ** 2 * 200, step(foot)])
    corners = reader.ask("(a => [[a.px(0), a.py(0)], [a.px(1), a.py(1)]])(figure.axes.profile)")
    x, y = (corners[0] + curve.T * np.diff(corners, axis=0)).T
    assert rows.size > 300
    assert np.hypot(columns[:, None] - x, rows[:, None] - y).min(axis=1).max() < 3


def test_a_phone_holds_it_and_a_finger_draws(read):
    reader = read(everything(), **PHONE)
    reader.settle()
    assert reader.page.evaluate("document.documentElement.scrollWidth") <= 340
    for control in reader.root.locator("button, select, label").all():
        assert control.bounding_box()["height"] >= 44

    reader.part("draw").tap()
    reader.settle()
    finger = reader.page.context.new_cdp_session(reader.page)
    for kind, point in [("touchStart", (-30, 0.1)), ("touchMove", (-20, 0.9)), ("touchEnd", ())]:
        touches = [dict(zip("xy", reader.pixel(*point), strict=True))] if point else []
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
    _, n, u = reader.state()
    assert np.interp([-35, -25, -20], n, u) == pytest.approx([0, 0.5, 0.9], abs=0.03)


def test_the_lens_follows_the_pointer(read):
    reader = read(LiveLattice(SHOCK, t=200, lens=True, speed=-2))
    reader.settle()
    before = pixels(reader.part("well"))
    reader.drag((0, 0.5), (60.5, 0.5))
    assert reader.part("lens").get_attribute("aria-valuetext").startswith("n/t = −1.70, in the")
    assert (pixels(reader.part("well")) != before).any()
    reader.part("lens").press("End")
    expect(reader.part("lens-value")).to_contain_text("past the edge: u = 0.50")


def test_a_finger_moves_the_lens_sideways_or_by_a_tap_and_scrolls_past_it(read):
    reader = read(LiveLattice(SHOCK, t=200, lens=True, speed=-2), **PHONE)
    reader.page.add_style_tag(content="body { padding-bottom: 2000px }")
    reader.settle()
    finger = reader.page.context.new_cdp_session(reader.page)

    def swipe(start, end):
        path = np.linspace(reader.pixel(*start), reader.pixel(*end), 1 if start == end else 9)
        for i, (x, y) in enumerate(path):
            touch = {"type": "touchMove" if i else "touchStart", "touchPoints": [{"x": x, "y": y}]}
            finger.send("Input.dispatchTouchEvent", touch)
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        reader.settle()
        return reader.part("lens-value").inner_text()

    assert swipe((-19.5, 0.5), (-19.5, 0.5)).startswith("n/t = −2.10")
    assert swipe((0, 0.5), (60.5, 0.6)).startswith("n/t = −1.70")
    assert swipe((-40, 0), (-35, 1)).startswith("n/t = −1.70")
    assert reader.page.evaluate("scrollY") > 0


WRITTEN = """async ({figure}, levels) => {
  const pen = CanvasRenderingContext2D.prototype, write = pen.fillText, found = [];
  for (const [i, name] of ["u_minus", "u_plus"].entries()) {
    figure.controls.input(name).value = levels[i];
    figure.controls.input(name).dispatchEvent(new Event("input"));
  }
  do await new Promise(requestAnimationFrame); while (figure.player.busy);
  pen.fillText = function (words, x, y) {
    const m = this.measureText(words), {width, height, dataset} = this.canvas;
    const [a, b] = [
      {x: x - m.actualBoundingBoxLeft, y: y - m.actualBoundingBoxAscent},
      {x: x + m.actualBoundingBoxRight, y: y + m.actualBoundingBoxDescent},
    ].map((corner) => this.getTransform().transformPoint(corner));
    found.push([dataset.part, words, [[a.x, a.y], [b.x, b.y]], [width, height]]);
  };
  figure.player.refresh();
  await new Promise(requestAnimationFrame);
  pen.fillText = write;
  return found;
}"""


@pytest.mark.parametrize("width", [340, 720])
def test_no_label_is_cut_off_or_covers_another(read, width):
    live = LiveLattice(SHOCK, t=60, theory=True, lens=True)
    reader = read(live, viewport={"width": width, "height": 1200})
    weak = [(0, 0.01), (0, -0.03), (-0.01, 0.01), (0, 0.1), (0.49, 0.5), (-0.99, -1), (0.02, 0)]
    for levels in [*weak, (0.4, 0.5), (0.2, 0.5), (-1, 1), (-0.2, 0.5), (-0.6, 0.35), (1, 0)]:
        labels = reader.root.evaluate(WRITTEN, levels)
        assert len({part for part, *_ in labels}) == 5
        boxes = []
        for part, words, corners, size in labels:
            low, high = np.sort(corners, axis=0)
            assert min(*low, *(size - high)) > -1, (levels, part, words)
            for other, other_words, other_low, other_high in boxes:
                apart = max(*(low - other_high), *(other_low - high)) > 0
                assert other != part or apart, (levels, part, words, other_words)
            boxes.append((part, words, low, high))


def test_theory_owns_up_when_the_run_is_too_short_for_it(read):
    reader = read(LiveLattice(SHOCK, t=150, theory=True))
    expect(reader.part("prediction")).to_contain_text("a shock from −2.32 to −1.50.")
    expect(reader.part("prediction")).not_to_contain_text("too short")
    reader.slide(u_plus=0.1)
    expect(reader.part("prediction")).to_contain_text("too short")
    reader.slide(u_plus=0.5, width=20)
    expect(reader.part("prediction")).to_contain_text("too short")


def test_it_follows_a_change_of_theme(read):
    reader = read(LiveLattice(SHOCK, t=40, start="finished"))
    reader.settle()
    reader.page.add_style_tag(content="body { background: #111; color: #eee }")
    reader.until("figure.controls.root.classList.contains('live-dark')")
    image = pixels(reader.part("profile"))
    assert where(image, (238, 238, 238))[0].size > 500, "light axes"
    assert where(image, (108, 192, 240))[0].size > 500, "a light wave"


def test_with_reduced_motion_it_opens_at_the_end_instead_of_playing(read):
    reader = read(LiveLattice(SHOCK, t=40, start="playing"), reduced_motion="reduce")
    assert not reader.ask("figure.player.playing")
    assert reader.state()[0] == 40


def test_it_asks_for_no_frames_off_screen_or_paused(read):
    reader = read(LiveLattice(SHOCK, t=300))
    page = reader.page
    page.evaluate(
        """() => {
          document.body.style.paddingBottom = "9000px";
          window.frame = requestAnimationFrame.bind(window);
          window.asked = 0;
          window.requestAnimationFrame = (work) => (asked++, frame(work));
        }"""
    )
    asked_in_ten_frames = """async () => {
      const wait = async () => { for (let i = 0; i < 10; i++) await new Promise(frame) };
      await wait();
      const before = asked;
      await wait();
      return asked - before;
    }"""
    assert page.evaluate(asked_in_ten_frames) == 0
    reader.part("speed").select_option("0.1")
    reader.click("Play")
    assert page.evaluate(asked_in_ten_frames) > 0
    page.evaluate("scrollTo(0, 8000)")
    assert any(page.evaluate(asked_in_ten_frames) == 0 for _ in range(10))
    t = reader.ask("figure.player.lattice.t")
    assert reader.ask("figure.player.playing")
    page.evaluate("scrollTo(0, 0)")
    reader.until(f"figure.player.lattice.t > {t}")


def test_print_and_readers_without_javascript_get_the_still(read):
    live = LiveLattice(SHOCK, t=40)
    reader = read(live)
    expect(reader.page.locator("img")).to_be_hidden()
    reader.page.emulate_media(media="print")
    for other in (reader, read(live, java_script_enabled=False)):
        expect(other.page.locator("img")).to_be_visible()
        expect(other.root).to_be_hidden()
