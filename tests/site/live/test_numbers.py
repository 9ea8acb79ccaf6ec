"""What the browser computes, against the library."""

import itertools
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline

import dmkdv_lib as dm
from dmkdv_lib.book.live import LiveLattice

LEVELS = [-1, -0.37, -0.01, 0, 0.01, 0.6, 0.99, 1]


def assert_simulates(reader, initial, **options):
    """Compare with a splitting scheme, which shares nothing with the Bäcklund maps."""
    t, n, u = reader.state()
    run = dm.simulate("lattice", initial, [t], tol=1e-10, scheme="split8", **options)
    assert t > 0
    assert_allclose(u, np.interp(n, run.n, run.u[0]), rtol=0, atol=1e-8)
    assert_allclose(np.interp(run.n, n, u), run.u[0], rtol=0, atol=1e-8)
    return t, u


def test_the_extremes_of_the_sliders(read):
    reader = read(LiveLattice(dm.Step(0, 0.6), t=60, start="finished", theory=True, lens=True))
    pairs = [*itertools.product([-1, 1], repeat=2), (0, 0), (0, 1), (-1, 0), (0, 0.01)]
    for (u_minus, u_plus), width in itertools.product(pairs, [0, 30]):
        reader.slide(u_minus=u_minus, u_plus=u_plus, width=width)
        t, u = assert_simulates(reader, dm.Step(u_minus, u_plus, width))
        low, high = reader.ask("figure.view.u")
        assert t == 60
        assert low < u.min() <= u.max() < high


@pytest.mark.parametrize("speed", ["0.1", "3"])
def test_playing_and_going_back_in_time(read, speed):
    reader = read(LiveLattice(dm.Step(0.1, 0.7, 2), t=300))
    reader.part("speed").select_option(speed)
    reader.click("Play")
    reader.until("figure.player.lattice.t > 1.5")
    reader.ask("figure.player.playing && figure.controls.part('play').click()")
    assert_simulates(reader, dm.Step(0.1, 0.7, 2))
    for fraction in (1, 0.4321):
        reader.slide(time=fraction)
        assert reader.state()[0] == pytest.approx(300 * fraction)
        assert_simulates(reader, dm.Step(0.1, 0.7, 2))


def test_running_on(read):
    reader = read(LiveLattice(dm.Step(-0.4, 0.6), t=250, start="finished"))
    for _ in range(2):
        reader.click("Run on")
        reader.slide(time=1)
    assert reader.state()[0] == 1000
    assert reader.ask("figure.axes.profile.px(0) - figure.axes.history.px(0)") == 0
    assert_simulates(reader, dm.Step(-0.4, 0.6))


def test_every_kind_of_initial_data(read):
    noise = np.random.default_rng(1).uniform(-0.8, 0.8, 30)
    presets = {
        "box": {"initial": dm.Box(0.1, -0.5, -20, 15, width=0)},
        "function": {"initial": lambda n: 3 * np.exp(-(n**2) / 4)},
        "array": {"initial": noise, "n": np.arange(-50, -20)},
        "ring": {"initial": noise, "period": 30},
        "small ring": {"initial": [0.1, 0.9, -0.4], "period": 3},
    }
    reader = read(LiveLattice(dm.Step(0, 0.3), t=20, presets=presets, start="finished"))
    for name, arguments in presets.items():
        reader.click(name)
        assert_simulates(reader, **arguments)


def test_drawn_data(read):
    live = LiveLattice(dm.Step(0, 0.6), t=100)
    reader = read(live)
    reader.click("Draw")
    left, right = reader.ask("figure.view.x")
    # Off the left side, a spike, and out through the top and the right side.
    reader.drag((left - 3, 0.3), (-40, 0.3), (-38, 1.2), (-36, 0), (10, 0.5), (right + 2, 1.6))
    live._choice = reader.ask("figure.experiment.choice")
    top = reader.ask("figure.view.u[1]")
    assert_allclose(live.initial([-1000, -38, -13, 1000]), [0.3, 1.2, 0.25, top], atol=0.02)
    reader.slide(time=1)
    assert_simulates(reader, live.initial)


@pytest.mark.parametrize("height", [0.3, -0.4, 1.3])
def test_the_solitons_of_a_drawn_hump_stay_in_view(read, height):
    reader = read(LiveLattice(dm.Step(-0.5, 0.5), t=100))
    reader.click("Draw")
    left, right = reader.ask("figure.view.x")
    reader.drag((left - 1, 0), (-20, 0), (-15, height), (15, height), (20, 0), (right + 1, 0))
    reader.slide(time=1)
    t, n, u = reader.state()
    view = reader.ask("figure.view")
    x = n[abs(u) > abs(height) / 2] - view["speed"] * t
    assert view["x"][0] < x.min() < x.max() < view["x"][1]
    assert view["u"][0] < u.min() < u.max() < view["u"][1]


def test_data_that_amplify_rounding_errors_stop_the_run_while_it_is_still_right(read):
    unstable = np.tile([0.7, 0.7, -0.7, -0.7], 300)
    reader = read(LiveLattice(unstable, t=40, start="finished"))
    reader.click("Run on")
    reader.slide(time=1)
    if reader.state()[0] == 80:
        reader.click("Run on")
    reader.says("amplify rounding errors")
    t, n, u = reader.state()
    assert 40 < t < 160
    # The ends have not yet been felt in the middle, which moves like a ring of four sites.
    ring = dm.simulate("lattice", unstable[:4], [t], tol=1e-10, period=4)
    assert_allclose(np.interp(600 + ring.n, n, u), ring.u[0], rtol=0, atol=1e-5)


def test_a_run_that_outgrows_the_page_stops_and_says_why(read):
    spikes = np.zeros(8000)
    spikes[[1, -2]] = 0.01
    reader = read(LiveLattice(spikes, t=3200, start="finished", history=False))
    reader.says("too many for a page")
    assert 2500 < reader.state()[0] < 3200
    assert reader.part("longer").is_hidden()


def test_zones_and_envelopes(read):
    reader = read(LiveLattice(dm.Step(0, 0.5), t=10, theory=True))
    kinds = set()
    for u_minus, u_plus in itertools.product(LEVELS, repeat=2):
        zones = reader.ask(
            """{
              for (const [name, value] of Object.entries(x)) {
                figure.controls.input(name).value = value;
                figure.controls.input(name).dispatchEvent(new Event("input"));
              }
              return figure.experiment.zones.map(({kind, left, right, outline}) =>
                [kind, left, right, outline.map(o => [o.ray, o.lower, o.upper])]);
            }""",
            {"u_minus": u_minus, "u_plus": u_plus},
        )
        exact = dm.riemann(u_minus, u_plus)
        kinds.add(exact.kind)
        for (kind, left, right, outline), zone in zip(zones, exact.zones, strict=True):
            assert kind == zone.kind
            assert_allclose([left, right], zone[1:], rtol=0, atol=1e-10)
            rays, *bounds = np.transpose(outline[1:-1])
            assert_allclose(bounds, exact.envelope(rays), rtol=0, atol=1e-8)
    assert len(kinds) == 6


@pytest.mark.parametrize("levels", [(0, 0.6), (0.3, 1), (0.35, -0.6), (-0.5, 0.5)])
def test_the_lens(read, levels):
    reader = read(LiveLattice(dm.Step(*levels), t=600, lens=True, history=False))
    exact, x = dm.riemann(*levels), np.linspace(-30, 30, 41)
    for along in (0.06, 0.3, 0.6, 0.85):
        reader.slide(lens=along)
        ray, angles, sign, speeds, wavelength, shape = reader.ask(
            """{
              const {lens} = figure.experiment, [a, b] = lens.rays, ray = a + x[0] * (b - a);
              const {wave, speeds} = lens.read(ray);
              return [ray, wave.angles, wave.sign, speeds, wave.wavelength, x[1].map(wave.shape())];
            }""",
            [along, x.tolist()],
        )
        wave = dm.LatticeWave(*angles)
        assert_allclose(sorted([sign * wave.trough, sign * wave.crest]), exact.envelope(ray))
        assert_allclose(speeds, wave.whitham_speeds, rtol=0, atol=1e-8)
        assert speeds[1] == pytest.approx(ray, abs=1e-9)
        assert wavelength == pytest.approx(2 * np.pi / wave.wavenumber, rel=1e-8)
        assert_allclose(shape, sign * wave.profile(x), rtol=0, atol=1e-8)
        words = reader.part("lens").get_attribute("aria-valuetext")
        assert f"m = {wave.m:.3f}" in words or (along == 0.06 and "does not fit yet" in words)

        # On the exact wave the sites lie on the floor of the well.
        before, u, after = (sign * wave.profile(x + shift) for shift in (-1, 0, 1))
        well = "x[1].map(u => figure.experiment.lens.read(x[0]).wave.potential(u))"
        kinetic = ((1 + u**2) * (after - before)) ** 2 / 2
        assert_allclose(reader.ask(well, [ray, u.tolist()]), -kinetic, rtol=0, atol=1e-8)


@pytest.mark.parametrize(
    ("step", "t", "expected"),
    [
        (dm.Step(0, 0.5), 400, {"wavelength", "past the edge"}),
        (dm.Step(0.4, 0.5), 600, {"wavelength", "taller", "does not fit"}),
        (dm.Step(0, -0.5, 30), 400, {"wavelength", "does not fit"}),
        (dm.Step(0, 0.1), 400, {"too early", "Crests"}),
        (dm.Step(0.6, 0.2), 200, {"in the fan", "goes from"}),
    ],
)
def test_the_lens_states_only_what_a_simulation_shows(read, step, t, expected):
    reader = read(LiveLattice(step, t=t, lens=True, history=False))
    run = dm.simulate("lattice", step, [t], tol=1e-6)
    upright = CubicSpline(run.n, np.sign(step.u_plus) * run.u[0])
    turns = upright.derivative().roots(extrapolate=False)
    crests = turns[upright(turns) > abs(step.u_plus) + 1e-3 * abs(step.u_plus - step.u_minus)]
    rays, reach = reader.ask("(lens => [lens.rays, lens.reach])(figure.experiment.lens)")
    said = ""
    for along in (0, 0.07, 0.3, 0.5, 0.7, 0.945, 1):
        reader.slide(lens=along)
        words = reader.part("lens-value").inner_text().replace("−", "-")
        said += words
        centre = 0.5 + t * np.interp(along, [0, 1], rays)
        if "taller" in words:
            swing = np.ptp(run.u[0, abs(run.n - centre) < reach / 2])
            envelope = dm.riemann(step.u_minus, step.u_plus).envelope((centre - 0.5) / t)
            assert swing > 1.4 * np.ptp(envelope)
        if stated := re.search(r"(wavelength|about) ([\d.]+) sites", words):
            spacing = np.ptp(crests[abs(crests - centre).argsort()[:2]])
            assert float(stated[2]) == pytest.approx(spacing, rel=0.15, abs=0.6), words
        else:
            u = run.u[0, abs(run.n - centre) <= reach]
            ends = [float(end) for end in re.findall(r"-?\d\.\d+", words.split("lens u")[1])]
            assert [ends[0], ends[-1]] == pytest.approx([u.min(), u.max()], abs=0.0051), words
    assert {words for words in expected if words in said} == expected
    assert ("wavelength" in said) == ("wavelength" in expected)
