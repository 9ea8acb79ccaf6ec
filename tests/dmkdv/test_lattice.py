import numpy as np
import pytest
from scipy.special import ellipj, ellipk, jv

import dmkdv_lib as dm

SCHEMES = ["backlund", "tuned6", "split6", "split8", "rk4"]


def soliton(n, t, decay=0.9):
    return np.sinh(decay) / np.cosh(np.clip(decay * n + 2 * np.sinh(decay) * t, -300, 300))


def dnoidal(n, t, sites, crests=2, m=0.8):
    alpha = 2 * ellipk(m) * crests / sites
    sn, cn, _, _ = ellipj(alpha, m)
    return sn / cn * ellipj(alpha * n + 2 * sn / cn * t, m)[2]


def cnoidal(n, t, sites, crests=1, m=0.8):
    alpha = 4 * ellipk(m) * crests / sites
    sn, _, dn, _ = ellipj(alpha, m)
    return np.sqrt(m) * sn / dn * ellipj(alpha * n + 2 * sn / dn * t, m)[1]


@pytest.mark.parametrize(
    ("scheme", "order", "dt"),
    [("tuned6", 6, 0.2), ("split6", 6, 0.2), ("split8", 8, 0.25), ("rk4", 4, 0.02)],
)
def test_order_of_convergence(scheme, order, dt):
    errors = []
    for step in (dt, dt / 2):
        run = dm.simulate(
            "lattice", lambda n: soliton(n, 0), [4], 1, scheme=scheme, dt=step, n=(-50, 50)
        )
        assert run.dt == pytest.approx(step)
        errors.append(abs(run.u[0] - soliton(run.n, 4)).max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.4)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("sign", [1, -1])
def test_soliton_on_the_line(scheme, sign):
    run = dm.simulate("lattice", lambda n: sign * soliton(n, 0), 100, 1e-9, scheme=scheme)
    assert run.scheme == scheme
    assert abs(run.u - sign * soliton(run.n, run.t[:, None])).max() < 1e-8


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("sites", [100, 101])
def test_soliton_goes_round_a_ring(scheme, sites):
    run = dm.simulate(
        "lattice", soliton(np.arange(sites) - 50, 0), 90, 1e-9, scheme=scheme, period=sites
    )
    copies = sum(soliton(run.n - 50 - lap * sites, run.t[:, None]) for lap in range(4))
    assert abs(run.u - copies).max() < 1e-8


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("wave", [dnoidal, cnoidal])
@pytest.mark.parametrize("sites", [11, 16, 45])
def test_periodic_waves_on_a_ring(scheme, wave, sites):
    run = dm.simulate("lattice", lambda n: wave(n, 0, sites), 30, 1e-9, scheme=scheme, period=sites)
    assert np.array_equal(run.n, np.arange(sites))
    assert abs(run.u - wave(run.n, run.t[:, None], sites)).max() < 1e-8


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("sites", [2, 3, 4, 7, 64])
def test_random_rings(scheme, sites, solve_lattice):
    start = np.random.default_rng(sites).uniform(-1, 1, sites)
    run = dm.simulate("lattice", start, 10, 1e-7, scheme=scheme, period=sites)
    assert abs(run.u - solve_lattice(start, run.t, ring=True)).max() < 1e-6


def test_a_tiny_pulse_spreads_as_a_bessel_function():
    run = dm.simulate("lattice", [0, 1e-5, 0], [50], tol=1e-13)
    assert abs(run.u[0] - 1e-5 * jv(1 - run.n, 100)).max() < 1e-12


@pytest.mark.parametrize("scheme", SCHEMES)
def test_conserved_quantities(scheme):
    run = dm.simulate("lattice", dm.Box(0, 0.8, -20, 20, 0), 100, 1e-9, scheme=scheme)
    u = run.u
    mass, momentum = np.arctan(u).sum(axis=1), np.log1p(u**2).sum(axis=1) / 2
    neighbours = (u[:, 1:] * u[:, :-1]).sum(axis=1)
    assert max(np.ptp(mass), np.ptp(momentum), np.ptp(neighbours)) < 1e-7


def test_drift_is_the_change_in_the_conserved_quantities():
    run = dm.simulate("lattice", dm.Step(0.1, 0.5), 20, tol=1, scheme="rk4", dt=0.2)
    mass = np.arctan(run.u).sum(axis=1) - 2 * (0.5 - 0.1) * run.t
    momentum = np.log1p(run.u**2).sum(axis=1) / 2 - (0.5**2 - 0.1**2) * run.t
    change = max(abs(mass - mass[0]).max(), abs(momentum - momentum[0]).max())
    assert change > 1e-5
    assert run.drift == pytest.approx(change, rel=1e-5)


def test_reference_values_of_a_weak_shock():
    run = dm.simulate("lattice", dm.Step(0, 0.2), [1000], tol=1e-8)
    values = run.u[0, np.searchsorted(run.n, [-2040, -2000, -1950])]
    assert values == pytest.approx([0.079941, 0.053198, 0.134988], abs=6e-7)


@pytest.mark.parametrize(
    ("u_minus", "sites", "values"),
    [(0, [-2200, -1999], [1.147549, 0.351271]), (0.3, [-2000], [0.577909])],
)
def test_reference_values_of_strong_shocks(u_minus, sites, values):
    run = dm.simulate("lattice", dm.Step(u_minus, 0.6), [1000], tol=1e-8)
    assert run.u[0, np.searchsorted(run.n, sites)] == pytest.approx(values, abs=6e-7)


@pytest.mark.parametrize("levels", [(0, 0.6), (0.6, 0), (-1, 2)])
def test_the_result_holds_the_whole_wave(levels):
    run = dm.simulate("lattice", dm.Step(*levels), 100)
    assert abs(run.u[:, [0, -1]] - levels).max() < 1e-11
    assert run.n[-1] > 2 * (1 + levels[1] ** 2) * 100


def test_a_named_scheme_counts_the_tails_that_were_cut_off():
    def slow(n):
        return 0.5 / (1 + abs(n) ** 2.5)

    options = {"t": [2], "domain": (-9000, 9000)}
    run = dm.simulate("lattice", slow, tol=1e-3, scheme="split8", dt=0.02, **options)
    truth = dm.simulate("lattice", slow, tol=1e-12, n=(-10_000, 10_000), **options)
    assert 1e-8 < abs(run.u - truth.u).max() < run.error
