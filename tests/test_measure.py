from dataclasses import astuple, replace

import numpy as np
import pytest

import dmkdv_lib as dm


def lattice(initial, t=(2000, 4000), **options):
    return dm.simulate("lattice", initial, t, 1e-3, **options)


def assert_close(measured, expected, slack=1):
    margin = 0.01 * slack
    assert measured.soliton_speed == pytest.approx(
        expected.soliton_speed, abs=margin * expected.width
    )
    assert measured.linear_speed == pytest.approx(
        expected.linear_speed, abs=2 * margin * expected.width
    )
    assert measured.amplitude == pytest.approx(expected.amplitude, rel=margin)
    assert measured.wavenumber == pytest.approx(expected.wavenumber, rel=3 * margin)


@pytest.fixture(scope="module")
def run():
    return lattice(dm.Step(0, 0.5))


@pytest.mark.parametrize(
    "levels",
    [
        (0, 0.3),
        (0, 0.35),
        (0, 0.4),
        (0, 0.45),
        (0, 0.55),
        (0, 0.6),
        (0, -0.5),
        (0.1, 0.4),
        (0.3, 0.6),
        (-0.2, -0.7),
        (0.3, 0.9),
        (0.5, 0.8),
        (0.5, 1.1),
    ],
)
def test_the_edges_of_lattice_shocks(levels):
    assert_close(dm.measure_dsw(lattice(dm.Step(*levels))), dm.fit_dsw("lattice", *levels))


@pytest.mark.parametrize(("u_plus", "t"), [(0.2, 4000), (0.3, 2000), (0.4, 1000)])
def test_a_smooth_step_does_not_bias_the_linear_edge(u_plus, t):
    measured = dm.measure_dsw(lattice(dm.Step(0, u_plus, 10), [t / 2, t]))
    expected = dm.fit_dsw("lattice", 0, u_plus)
    assert measured.linear_speed == pytest.approx(expected.linear_speed, abs=0.02 * expected.width)


def test_the_left_side_of_a_box():
    box = lattice(dm.Box(0, 0.5, 0, 8000, width=1))
    assert_close(dm.measure_dsw(box, levels=(0, 0.5)), dm.fit_dsw("lattice", 0, 0.5))
    with pytest.raises(ValueError, match="pass levels="):
        dm.measure_dsw(box)


@pytest.mark.parametrize("model", ["mkdv", "nonregularized", "regularized"])
def test_continuum_shocks(model):
    continuum = dm.simulate(model, dm.Step(0, 0.3, 4), [750, 1500], 1e-2)
    assert_close(dm.measure_dsw(continuum), dm.fit_dsw(model, 0, 0.3), slack=4)


def test_it_follows_the_field_and_no_prediction(run):
    """The same shock, carried along at an extra speed of ½, under another model's name."""
    carried = np.array(
        [
            np.pad(u, (int(t / 2), int(2000 - t / 2)), "edge")
            for t, u in zip(run.t, run.u, strict=True)
        ]
    )
    moved = replace(run, u=carried, n=run.n[0] + np.arange(carried.shape[1]), model="mkdv")
    change = np.subtract(astuple(dm.measure_dsw(moved)), astuple(dm.measure_dsw(run)))
    assert change == pytest.approx([0.5, 0.5, 0, 0], abs=1e-9)


def test_a_shock_that_starts_away_from_the_origin():
    n = np.arange(4990, 5010)
    shifted = dm.measure_dsw(lattice(0.3 * (n > 5000), [500, 1000], n=n))
    centred = dm.measure_dsw(lattice(dm.Step(0, 0.3), [500, 1000]))
    assert astuple(shifted) == pytest.approx(astuple(centred), abs=1e-3)


@pytest.mark.parametrize(
    ("initial", "t", "options", "message"),
    [
        (dm.Step(0, 0.2), 50, {}, "too few oscillations"),
        (dm.Step(0, 0.2), 0, {}, "too few oscillations"),
        (dm.Step(0, 0.02), 1000, {}, "too few oscillations"),
        (dm.Step(0.5, 0), 100, {}, "rarefaction"),
        (dm.Step(-0.2, 0.5), 100, {}, "opposite signs"),
        (dm.Step(0.2, 0.2), 100, {}, "equal"),
        (dm.Step(0, 0.5), [500], {}, "snapshot near half"),
        (dm.Step(0, 0.5), 500, {"domain": (-1000, 0)}, "wider domain"),
        (dm.Step(0, 0.5), 500, {"domain": (-2000, -1020)}, "wider domain"),
        (dm.Step(0, 0.5), 1000, {"domain": (-3000, -1800)}, "ends inside the shock"),
        (dm.Step(0, 0.5), 1000, {"domain": (-3000, -1400)}, "not hold the shock at t = 500"),
        (dm.Step(0, 2), 200, {}, "too short"),
        ([0, 0, 1, 1], 10, {"period": 4}, "ring"),
    ],
)
def test_refusals(initial, t, options, message):
    with pytest.raises(ValueError, match=message):
        dm.measure_dsw(lattice(initial, t, **options))


def test_a_domain_that_begins_between_two_solitons_is_refused(run):
    first = np.argmax(run.u[-1] > 0.5)
    trough = first + run.u[-1, first : first + 15].argmin()
    assert abs(run.u[-1, trough]) < 0.01
    with pytest.raises(ValueError, match="left level"):
        dm.measure_dsw(replace(run, n=run.n[trough:], u=run.u[:, trough:]))


@pytest.mark.parametrize("levels", [0.5, (0, 0.2, 0.5), (0.5, 0.5)])
def test_levels_must_be_a_pair(run, levels):
    with pytest.raises(ValueError, match="two different numbers"):
        dm.measure_dsw(run, levels)


def test_a_wrong_right_level_is_refused(run):
    with pytest.raises(ValueError, match="right level"):
        dm.measure_dsw(run, levels=(0, 0.4))


def test_a_box_whose_shock_has_met_its_rarefaction_is_refused():
    with pytest.raises(ValueError, match="right level"):
        dm.measure_dsw(lattice(dm.Box(0, 0.5, 0, 1200, width=1)), levels=(0, 0.5))


@pytest.mark.parametrize(
    ("age", "t", "message"),
    [
        (200, 50, "narrow step"),
        (60, 200, "narrow step"),
        (60, [100, 200], "narrow step"),
        (2000, 50, "older"),
    ],
)
def test_a_continued_run_is_not_taken_for_one_from_a_step(age, t, message):
    start = lattice(dm.Step(0, 0.3), [age])
    with pytest.raises(ValueError, match=message):
        dm.measure_dsw(lattice(start.u[-1], t, n=start.n))


def test_a_continued_run_is_measured_once_it_is_long_enough():
    start = lattice(dm.Step(0, 0.5), [1000])
    measured = dm.measure_dsw(lattice(start.u[-1], [1500, 3000], n=start.n))
    assert_close(measured, dm.fit_dsw("lattice", 0, 0.5))


def test_a_run_prints_in_ascii(run):
    assert repr(run).isascii()


def test_a_thin_tip_draws_a_warning():
    """On the measured edge the waves are as large as at half the time, where the lattice's fade."""

    def swings(run, edges):
        times = zip(run.t, run.u, strict=True)
        return [np.ptp(u[abs(run.n - edges.linear_speed * t) < 3.5]) for t, u in times]

    run = dm.simulate("nonregularized", dm.Step(0, 0.6, 2), [60, 120], 3e-2)
    with pytest.warns(dm.AccuracyWarning, match="thin tip") as caught:
        edges = dm.measure_dsw(run)
    assert caught[0].filename == __file__
    assert np.divide(*swings(run, edges)) < 1.1


def test_no_tip_is_warned_of_where_the_envelope_closes_like_a_wedge():
    found = dm.measure_dsw(dm.simulate("nonregularized", dm.Step(0.25, 0.5, 3), [300, 600], 3e-2))
    assert_close(found, dm.fit_dsw("nonregularized", 0.25, 0.5), slack=4)


def test_waves_that_go_on_past_the_edge_are_refused(run):
    edge = dm.fit_dsw("lattice", 0, 0.5).linear_speed * run.t[-1]
    waves = 0.1 * np.cos(run.n) * (abs(run.n - edge - 300) < 200)
    with pytest.raises(ValueError, match="do not die out"):
        dm.measure_dsw(replace(run, u=run.u + waves))


def test_levels_are_read_to_within_rounding():
    step = lattice(lambda n: dm.Step(0, 0.5)(n) - 1e-8)
    assert step.u_minus < 0
    assert_close(dm.measure_dsw(step), dm.fit_dsw("lattice", 0, 0.5))
    with pytest.raises(ValueError, match="pass levels="):
        dm.measure_dsw(lattice(np.r_[0, np.full(500, 0.5), 1e-8], 100))


@pytest.mark.parametrize(("height", "sites"), [(0.8, 10), (0.6, 40)])
def test_solitons_that_outrun_the_shock_are_not_its_edge(height, sites):
    run = lattice(np.r_[0, np.full(sites, height), 0.5], [500, 1000])
    assert_close(dm.measure_dsw(run), dm.fit_dsw("lattice", 0, 0.5))


@pytest.mark.parametrize(("model", "t"), [("lattice", 100), ("lattice", 1000), ("other", 1000)])
def test_a_clock_may_start_anywhere(model, t):
    run = lattice(dm.Step(0, 0.5), np.linspace(0, t, 21))
    plain = astuple(dm.measure_dsw(dm.Run.from_arrays(run.t, run.n, run.u, model)))
    for start in (5000, 100, -300):
        late = dm.Run.from_arrays(run.t + start, run.n, run.u, model)
        assert astuple(dm.measure_dsw(late))[:4] == pytest.approx(plain[:4])
        with pytest.raises(ValueError, match=f"Keep both t = {start + t / 2:g} and"):
            dm.measure_dsw(replace(late, t=late.t[[0, -1]], u=late.u[[0, -1]]))


def test_late_snapshots_serve_if_the_shock_grows_between_them(run):
    late = dm.Run.from_arrays(run.t + 50_000, run.n, run.u, "lattice")
    assert_close(dm.measure_dsw(late), dm.fit_dsw("lattice", 0, 0.5))
    with pytest.raises(ValueError, match="half as wide"):
        dm.measure_dsw(lattice(dm.Step(0, 0.5), [950, 1000]))
