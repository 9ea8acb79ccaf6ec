import re
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from scipy.special import airy, ellipe, ellipj, ellipk

import dmkdv_lib as dm

pytestmark = pytest.mark.slow


def simulate(equation, initial, t=1000, **options):
    return dm.simulate(equation, initial, [t / 2, t], 1e-2, **options)


def assert_close(found, expected, slack=1):
    margin = 0.01 * slack * expected.width
    assert found.soliton_speed == pytest.approx(expected.soliton_speed, abs=margin)
    assert found.linear_speed == pytest.approx(expected.linear_speed, abs=3 * margin)
    assert found.wavenumber == pytest.approx(expected.wavenumber, rel=0.03 * slack)


@pytest.fixture(scope="module")
def toda_run(lattices):
    return simulate(lattices.toda, dm.Step(1, 0))


@pytest.mark.parametrize(
    ("name", "levels"),
    [
        ("toda", (0, 1.4)),
        ("mirrored_toda", (-0.9, 0)),
        ("hirota", (2, 0)),
        ("volterra", (1, 0.7)),
        ("volterra", (-0.25, -1)),
        ("mkdv", (0.2, 0.65)),
        ("mkdv", (0, -0.55)),
    ],
)
def test_integrable_shocks_in_either_direction_and_polarity(lattices, name, levels):
    equation = getattr(lattices, name)
    found, fit = dm.measure_dsw(simulate(equation, dm.Step(*levels))), dm.fit_dsw(equation, *levels)
    assert_close(found, fit)
    assert found.levels == pytest.approx(fit.levels, abs=0.005 * np.ptp(levels))


def test_the_leading_toda_soliton_is_as_tall_as_the_step(toda_run):
    found = dm.measure_dsw(toda_run)
    assert found.amplitude == pytest.approx(1, rel=0.02)
    assert found.levels[1] == 0


def test_fitting_misses_the_front_of_a_lattice_that_is_not_integrable(lattices):
    found = dm.measure_dsw(simulate(lattices.quadratic, dm.Step(1, 0.2), 400))
    assert found.soliton_speed == pytest.approx(1.362, abs=0.003)


def test_it_reads_only_the_field(toda_run):
    """The same shock, mirrored, stretched, turned over and raised."""
    moved = dm.Run.from_arrays(toda_run.t, -2 * toda_run.n[::-1], 7 - 3 * toda_run.u[:, ::-1])
    found, plain = dm.measure_dsw(moved), dm.measure_dsw(toda_run)
    assert found.soliton_speed == pytest.approx(-2 * plain.soliton_speed)
    assert found.linear_speed == pytest.approx(-2 * plain.linear_speed)
    assert found.amplitude == pytest.approx(3 * plain.amplitude)
    assert found.wavenumber == pytest.approx(plain.wavenumber / 2)
    assert found.levels == pytest.approx(7 - 3 * np.array(plain.levels[::-1]))


def kdv_shock(x, t):
    """Gurevich and Pitaevskii's solution of u_t + 6 u u_x + u_xxx = 0, from 1 down to 0."""
    m = 1 - np.linspace(1, 0, 4001)[1:-1] ** 4
    speeds = 2 * (1 + m) - 4 * m * (1 - m) * ellipk(m) / (ellipe(m) - (1 - m) * ellipk(m))
    m = np.interp(x / t, speeds, m)
    wave = m - 1 + 2 * ellipj(x - 2 * (1 + m) * t, m)[2] ** 2
    return np.where(x > 4 * t + 20, 0, wave)


def test_a_pde_on_a_fine_grid_in_single_precision():
    x = np.linspace(-600, 400, 20001, dtype=np.float32)
    u = [kdv_shock(x.astype(float), t) for t in (40, 80)]
    found = dm.measure_dsw(dm.Run.from_arrays([40, 80], x, np.float32(u)))
    assert_close(found, dm.Edges(4, -6, 2, 2))
    assert found.amplitude == pytest.approx(2, rel=0.01)
    assert found.levels == pytest.approx((1, 0), abs=1e-3)


def test_noise_on_a_fine_grid_does_not_hide_the_shock():
    x = np.linspace(-600, 400, 20001)
    noise = np.random.default_rng(1).normal(0, 0.01, (2, x.size))
    u = [kdv_shock(x, t) for t in (40, 80)] + noise
    assert_close(dm.measure_dsw(dm.Run.from_arrays([40, 80], x, u)), dm.Edges(4, -6, 2, 2))


def test_solitons_that_trail_on_the_middle_level(lattices):
    """Second neighbours turn the dispersion round, and short waves ride on the solitons."""
    at = lattices.at
    chain = lattices.two_way(lambda r: r + r**2, extra=0.15 * (at(2) - 2 * at() + at(-2)))
    found, fit = dm.measure_dsw(simulate(chain, dm.Step(0.1, 0), 4000)), dm.fit_dsw(chain, 0.1, 0)
    assert 0 < found.soliton_speed < found.linear_speed
    assert_close(found, fit, slack=4)
    assert found.levels == pytest.approx(fit.levels, abs=1e-3)


def test_the_shock_of_a_box_is_found_without_levels(lattices):
    found = dm.measure_dsw(simulate(lattices.volterra, dm.Box(0.6, 1, -2500, 0)))
    assert_close(found, dm.fit_dsw(lattices.volterra, 1, 0.6))


def test_a_shock_on_a_ring_is_measured_unless_it_has_gone_round(lattices):
    run = simulate(lattices.volterra, dm.Box(0.6, 1, 100, 2000), 600, period=3500)
    assert_close(dm.measure_dsw(run), dm.fit_dsw(lattices.volterra, 1, 0.6))
    # A stronger drift, such as a term c u_x gives, takes it past the end between the snapshots.
    drifted = [np.roll(u, round(2.8 * t)) for t, u in zip(run.t, run.u, strict=True)]
    with pytest.raises(ValueError, match="gone round"):
        dm.measure_dsw(dm.Run.from_arrays(run.t, run.n, drifted))


def test_levels_choose_between_the_two_shocks_of_a_piston(lattices):
    a, middle = 0.4, 2 * np.log(1.4)
    run = simulate(lattices.toda, dm.Step(0, 0), velocity=lambda n: 4 * a * (n == 0))
    with pytest.raises(ValueError, match=r"several shocks.*\(0, 0.67"):
        dm.measure_dsw(run)
    for sign, levels in ((1, (middle, 0)), (-1, (0, middle))):
        assert dm.measure_dsw(run, levels).linear_speed == pytest.approx(sign * (1 - a), abs=0.02)


def test_a_strong_toda_shock_goes_on_past_period_two_unless_a_piston_stops_it(lattices):
    """At a = 1.5 the waves have period two on the ray 0.249, and fitting's edge is at -0.5."""
    step = simulate(lattices.toda, dm.Step(2 * np.log(4), 0), 300)
    piston = simulate(lattices.toda, dm.Step(0, 0), 300, velocity=lambda n: 6.0 * (n == 0))

    def near(run, ray):
        return run.u[-1, abs(run.n / 300 - ray) < 0.05]

    assert np.ptp(near(step, 0)) > 5 * np.ptp(near(step, -0.7))
    assert np.ptp(near(piston, 0)[::2]) < 0.02 * np.ptp(near(piston, 0))
    for run in (step, piston):
        with pytest.raises(ValueError, match="period two"):
            dm.measure_dsw(run)


@pytest.mark.parametrize(
    ("initial", "t", "cause"),
    [
        (dm.Step(0.5, 1), 400, "no dispersive shock"),
        (dm.Step(1, 1), 10, "no shock"),
        (dm.Step(1, 0.8), 20, "too few oscillations"),
        (dm.Step(1, 0.8), 300, "At t = 150.*too few oscillations"),
        (lambda n: 1 + 0.1 * np.exp(-((n / 30) ** 2)) * np.cos(n), 200, "no dispersive shock"),
    ],
)
def test_what_is_no_mature_shock_is_refused(lattices, initial, t, cause):
    with pytest.raises(ValueError, match=cause):
        dm.measure_dsw(simulate(lattices.volterra, initial, t))


def test_noise_and_a_linear_front_are_refused():
    x = np.linspace(-300, 50, 7000)
    fronts = [np.cumsum(airy(x / t ** (1 / 3))[0][::-1])[::-1] / t ** (1 / 3) for t in (20, 40)]
    rng = np.random.default_rng(0)
    noises = [rng.normal(size=(2, x.size)) for _ in range(3)]
    for u in (fronts, *noises, *np.cumsum(noises, axis=-1)):
        with pytest.raises(ValueError, match="shock|soliton"):
            dm.measure_dsw(dm.Run.from_arrays([20, 40], x, u))


@pytest.mark.parametrize(
    ("first", "last"), [(-2000, 1100), (850, 2000), (600, 2000), (-2000, 1207)]
)
def test_a_domain_that_cuts_the_shock_is_refused(toda_run, first, last):
    kept = (toda_run.n >= first) & (toda_run.n <= last)
    with pytest.raises(ValueError, match="wider domain"):
        dm.measure_dsw(replace(toda_run, n=toda_run.n[kept], u=toda_run.u[:, kept]))


def test_wrong_levels_and_missing_snapshots_are_refused(toda_run):
    with pytest.raises(ValueError, match="joins the levels 0.56"):
        dm.measure_dsw(toda_run, (1, 0))
    with pytest.raises(ValueError, match="two different numbers"):
        dm.measure_dsw(toda_run, (1, 1))
    with pytest.raises(ValueError, match="snapshot near half"):
        dm.measure_dsw(replace(toda_run, t=toda_run.t[1:], u=toda_run.u[1:]))


def test_two_shocks_that_meet_in_a_periodic_wave_have_no_linear_edge(lattices):
    """The two sides' spectra leave a gap, which the wave between the shocks fills."""
    run = simulate(lattices.toda, dm.Step(np.log(0.64), 0), 500, velocity=lambda n: 4.0 * (n == 0))
    with pytest.raises(ValueError, match="period two|do not die out"):
        dm.measure_dsw(run)
    with pytest.raises(ValueError, match="do not die out: past"):
        dm.measure_dsw(run, (1.278, 0))


@pytest.mark.parametrize("reach", [2, 3])
def test_a_lattice_that_skips_its_neighbours(lattices, reach):
    """It is Toda's, stretched, and a sharp step moves its sites in groups."""
    at = lattices.at
    forces = sp.exp(at(reach)) - 2 * sp.exp(at()) + sp.exp(at(-reach))
    chain = dm.Equation(at().diff(at().args[1], 2) - forces)
    found, toda = (
        dm.measure_dsw(simulate(chain, dm.Step(1, 0), 500)),
        dm.fit_dsw(lattices.toda, 1, 0),
    )
    speeds = reach * toda.soliton_speed, reach * toda.linear_speed
    assert_close(found, dm.Edges(*speeds, None, toda.wavenumber / reach))
    assert found.amplitude is None


@pytest.mark.parametrize(
    ("name", "levels", "t"),
    [("granular", (1.25, 1), 1000), ("volterra", (1, 0.8), 150)],
)
def test_one_more_run_as_long_as_advised_is_enough(lattices, name, levels, t):
    equation = lattices.two_way(lambda r: r**1.5) if name == "granular" else lattices.volterra
    with pytest.raises(ValueError, match="times as long") as refusal:
        dm.measure_dsw(simulate(equation, dm.Step(*levels), t))
    longer = t * float(re.search(r"([\d.]+) times as long", str(refusal.value))[1])
    run = dm.simulate(equation, dm.Step(*levels), [longer / 4, longer / 2, longer], 1e-2)
    assert_close(dm.measure_dsw(run), dm.fit_dsw(equation, *levels), slack=2)
    with pytest.raises(ValueError, match="too few"):  # and half of it would not have been
        dm.measure_dsw(replace(run, t=run.t[:2], u=run.u[:2]))


def test_levels_choose_between_two_shocks_that_face_each_other(lattices):
    run = simulate(lattices.toda, dm.Box(1, 0, 0, 1500, width=0), 500)
    for step in ((1, 0), (0, 1)):
        fit = dm.fit_dsw(lattices.toda, *step)
        assert_close(dm.measure_dsw(run, fit.levels), fit)
    for wrong, named in (((1, 0), r"levels 0\.56"), ((0, 1), r"and 0\.56")):
        with pytest.raises(ValueError, match=named):
            dm.measure_dsw(run, wrong)


def test_a_shock_is_not_timed_against_its_twin(lattices):
    """Each of the two ends up nearer to where the other was than to where it was itself."""
    run = simulate(lattices.toda, dm.Step(0.5, 0), 1000)
    fit = dm.fit_dsw(lattices.toda, 0.5, 0)
    ahead = np.where(run.n > 0, run.u, fit.levels[0])
    ahead *= np.clip((run.n - 0.65 * run.t[:, None]) / 100 + 1, 0, 1)  # a slope up from 0
    twins = np.pad(ahead, ((0, 0), (0, 600))) + np.pad(ahead, ((0, 0), (600, 0)))
    run = dm.Run.from_arrays(run.t, np.arange(twins.shape[1]), twins)
    assert_close(dm.measure_dsw(run, fit.levels), fit, slack=2)


def test_solitons_that_outrun_the_shock_are_not_its_edge():
    run = simulate("lattice", np.r_[0, np.full(10, 0.8), 0.5], 4000)
    found = dm.measure_dsw(dm.Run.from_arrays(run.t, run.n, run.u))
    assert_close(found, dm.fit_dsw("lattice", 0, 0.5))
