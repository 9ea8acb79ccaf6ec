"""`tol` holds within a factor of ten, judged by the reference solvers."""

import numpy as np
import pytest

import dmkdv_lib as dm

pytestmark = pytest.mark.slow

CONTINUUM = ["mkdv", "nonregularized", "regularized"]
LATTICE_SCHEMES = ["tuned6", "split6", "split8", "rk4"]


@pytest.mark.parametrize("seed", range(45))
def test_random_lattice_cases(seed, lattice_error):
    rng = np.random.default_rng(seed)
    top = rng.choice([0.3, 1, 2])
    levels, width = rng.uniform(-top, top, 2), rng.choice([0, 0, 1, 5])
    values = rng.uniform(-top, top, 24)
    given, shape = [
        (None, dm.Step(*levels, width)),
        (None, dm.Box(*levels, -8, 9, width)),
        (values, lambda n: np.interp(n, np.arange(24), values)),
    ][seed % 3]
    tol, scheme = 10 ** rng.uniform(-8, -2), [None, *LATTICE_SCHEMES][seed % 5]
    times = np.sort(rng.uniform(0, 12, 4))
    run = dm.simulate("lattice", shape if given is None else given, times, tol, scheme=scheme)
    assert lattice_error(run, shape) < (10 if scheme else 1) * tol


@pytest.mark.parametrize("levels", [(0, 2), (0, -2), (2, 0), (-2, 2), (1.9, 2), (0, 0.6)])
@pytest.mark.parametrize("tol", [1e-3, 1e-7])
def test_the_largest_steps(levels, tol, lattice_error):
    step = dm.Step(*levels)
    assert lattice_error(dm.simulate("lattice", step, [5, 15], tol), step) < tol


@pytest.mark.parametrize(
    ("levels", "t", "tol", "scheme"),
    [
        ((0.06775952, -0.59890012), 119.738222, 3.009385e-3, "split6"),
        ((-0.1171172, 0.44527941), 215.149777, 2.642244e-6, "tuned6"),
    ],
)
def test_a_resonant_step_is_not_trusted(levels, t, tol, scheme, lattice_error):
    """From a random search: two passes can agree here, and both be wrong by 13 tol."""
    box = dm.Box(*levels, -8, 9, 1)
    assert lattice_error(dm.simulate("lattice", box, [t], tol, scheme=scheme), box) < 10 * tol


def test_a_long_lattice_run(lattice_error):
    step = dm.Step(0, 0.6)
    assert lattice_error(dm.simulate("lattice", step, [200], 1e-6), step) < 1e-8


@pytest.mark.parametrize("model", CONTINUUM)
def test_strong_continuum_shocks(model, continuum_error):
    step = dm.Step(0, 0.6, 3)
    run = dm.simulate(model, step, [8, 20], 1e-6)
    size = 2048 if model == "regularized" else 1152
    assert run.u.max() > 0.9
    assert continuum_error(run, step, size=size) < 1e-5


@pytest.mark.parametrize("seed", range(12))
def test_random_continuum_cases(seed, continuum_error):
    rng = np.random.default_rng(seed)
    levels, width = rng.uniform(-0.5, 0.5, 2), rng.uniform(3, 5)
    shape = dm.Step(*levels, width) if seed % 2 else dm.Box(*levels, -6, 7, width)
    tol, scheme = 10 ** rng.uniform(-6, -2), [None, None, "etdrk4", "rk4"][seed % 4]
    run = dm.simulate(
        CONTINUUM[seed % 3], shape, np.sort(rng.uniform(0, 12, 3)), tol, scheme=scheme
    )
    assert continuum_error(run, shape, size=768) < 10 * tol


@pytest.mark.parametrize(
    ("model", "scheme", "t"),
    [
        ("mkdv", "composite", 300),
        ("mkdv", "etdrk4", 300),
        ("nonregularized", None, 300),
        ("regularized", "composite", 1000),
        ("regularized", "rk4", 1000),
    ],
)
def test_a_short_ripple_is_not_lost_by_both_passes_alike(model, scheme, t):
    k, size, tol = 3 * np.pi / 4, 3e-4, 1e-6  # small enough for linear theory to be within tol
    run = dm.simulate(
        model, lambda n: 0.3 + size * np.cos(k * n), [t], tol, scheme=scheme, period=16
    )
    linear = 0.3 + size * np.cos(k * run.n - dm.frequency(model, 0.3, k) * t)
    assert abs(run.u[0] - linear).max() < 10 * tol


@pytest.mark.parametrize("model", CONTINUUM)
def test_the_harmonics_of_a_wave_packet_are_resolved(model, continuum_error):
    def packet(n):
        return 0.2 + 0.02 * np.exp(-((n / 12) ** 2)) * np.cos(2 * n)

    run = dm.simulate(model, packet, [2], 1e-8)
    assert continuum_error(run, packet, half_length=96) < 1e-7


@pytest.mark.parametrize("scheme", LATTICE_SCHEMES)
def test_the_reported_error_of_a_named_scheme_is_the_true_one(scheme, lattice_error):
    step = dm.Step(0, 0.6)
    run = dm.simulate("lattice", step, [60], 1e-6, scheme=scheme)
    assert run.error == pytest.approx(lattice_error(run, step), rel=0.01, abs=1e-10)


def test_a_tolerance_below_the_growth_of_rounding_errors_is_refused():
    with pytest.raises(ValueError, match=r"tol = 1e-13 cannot be met.*Ask for tol"):
        dm.simulate("lattice", dm.Step(0, 2), [30], 1e-13)


def test_an_own_step_that_gives_a_plausible_wrong_picture_warns():
    with pytest.warns(dm.AccuracyWarning, match="dt = 0.1 .* above tol"):
        run = dm.simulate("lattice", dm.Step(0, 0.6), [1000], scheme="rk4", dt=0.1)
    assert run.dt == pytest.approx(0.1)
    assert run.error > 0.5


def test_an_own_step_reports_its_error():
    step = dm.Step(0, 0.2)
    with pytest.warns(dm.AccuracyWarning):
        run = dm.simulate("lattice", step, [1000], scheme="rk4", dt=0.1)
    accurate = dm.simulate("lattice", step, [1000], 1e-9, domain=(run.n[0], run.n[-1]))
    error = abs(run.u - accurate.u).max()
    assert error == pytest.approx(9e-5, rel=0.1)
    assert run.error == pytest.approx(error, rel=0.2)


def test_the_spacing_of_the_sites_is_no_own_grid(lattice_error):
    step = dm.Step(0, 0.6)
    run = dm.simulate("lattice", step, [20], dx=1)
    assert run.scheme == "backlund"
    assert lattice_error(run, step) < 1e-11


@pytest.mark.parametrize("model", CONTINUUM)
def test_an_own_grid_that_is_too_coarse_warns(model):
    with pytest.warns(dm.AccuracyWarning, match="dx = "):
        run = dm.simulate(model, dm.Step(0, 0.4, 3), [40], dx=1.5)
    assert run.dx == pytest.approx(1.5, rel=0.05)


def test_rk4_gets_a_step_that_is_stable_on_an_own_grid(continuum_error):
    step = dm.Step(0.05, 0.15, 4)
    run = dm.simulate("mkdv", step, [5], 1e-3, scheme="rk4", dx=0.3)
    assert continuum_error(run, step, size=512) < 1e-2


def test_an_own_step_and_grid_that_suffice_do_not_warn(continuum_error):
    step = dm.Step(0, 0.3, 4)
    run = dm.simulate("mkdv", step, [10], 1e-5, dt=0.05, dx=0.5)
    assert continuum_error(run, step, size=512) < 1e-4
