"""The Bäcklund solver, from its parts to its promise. The reference works to about 20 digits."""

import mpmath
import numpy as np
import pytest

import dmkdv_lib as dm
from benchmarks import random_cases, reference
from dmkdv_lib._dmkdv.solvers.backlund import pade
from dmkdv_lib._dmkdv.solvers.backlund import step as backlund_step
from dmkdv_lib._dmkdv.solvers.backlund.kernels import sweep
from dmkdv_lib._dmkdv.solvers.totals import log_of_product

UNSTABLE = np.tile([0.7, 0.7, -0.7, -0.7], 50)


@pytest.mark.slow
def test_the_reference_follows_a_soliton_to_the_last_digit():
    def soliton(t):
        with mpmath.workdps(30):
            height = mpmath.sinh(1)
            return np.array(
                [height * mpmath.sech(n + 2 * height * t) for n in range(-90, 45)], float
            )

    assert abs(reference.solve(soliton(0), [20.0])[0] - soliton(20)).max() < 5e-15


@pytest.mark.parametrize("maps", pade.MAPS)
def test_the_roots_give_the_exponential_out_to_their_reach(maps):
    def error(x):
        with mpmath.workdps(40):
            roots = [mpmath.mpc(root) for root in (*pade.roots(maps), *pade.roots(maps).conj())]
            return abs(mpmath.fprod((r - x) / (r + x) for r in roots) / mpmath.exp(x) - 1)

    reach = pade.reach(maps)
    assert pade.roots(maps).size == maps
    assert max(error(complex(x)) for x in reach * np.exp(1j * np.linspace(0, np.pi, 7))) < 3e-14
    assert error(1.5 * reach) > 3e-14


@pytest.mark.parametrize("seed", range(24))
def test_the_disc_holds_the_spectrum(seed):
    """The periodic eigenvalues are the roots of the trace of the transfer matrix, less ±2."""
    rng = np.random.default_rng(seed)
    u = rng.uniform(-1, 1) * (seed % 2) + rng.uniform(-1, 1, 8) * 10 ** rng.uniform(-1.5, 0.3)
    z = np.polynomial.Polynomial([0, 1])
    transfer = np.eye(2, dtype=object)
    for value in u:  # with z = ζ², and times ζ
        transfer = np.array([[z, z * value], [-value, 1]], object) @ transfer / np.hypot(1, value)
    roots = np.array([(np.trace(transfer) - level * z**4).roots() for level in (-2, 0, 2)])
    disc = pade.Disc.around(u, ring=True)
    assert abs(roots - disc.centre).max() <= disc.radius


def test_the_disc_of_a_level_just_spans_its_spectrum():
    centre, radius = pade.Disc.around(np.full(5, 0.6), ring=False)
    edge = np.exp(2 * np.arcsinh(0.6))
    assert (centre - radius, centre + radius) == pytest.approx((-1, edge), rel=0.01)


@pytest.mark.parametrize("maps", [4, 12, 16, 48])
@pytest.mark.parametrize("sites", [30, 701])
def test_the_kernel_applies_the_maps_as_they_are_defined(maps, sites):
    rng = np.random.default_rng(maps)
    poles = rng.uniform(4, 9, maps) * np.exp(1j * rng.uniform(0.1, 3, maps))
    values = np.append(0.3, rng.uniform(-0.5, 0.5, sites))
    u = np.pad(values, (200, 0), "edge")
    for p in 1 / poles:
        s = [0j]
        for value in u:
            s.append((p * s[-1] + value) / (1 - p * s[-1] * value))
        s = np.append(s, p * s[-1])
        angles = np.arctan((1 - abs(p) ** 2) / p.imag * s.imag / (1 + abs(s) ** 2))
        u = np.tan(np.arctan(u) + angles[:-2] - angles[2:])
        u[:150] = 0.3  # the start from s = 0 is forgotten by now
    result = np.empty(values.size)
    sweep(result, values, 0, 140, poles)
    assert abs(result - u[200:]).max() < 1e-13


@pytest.mark.parametrize("size", [1e-9, 1, 1e8])
def test_the_compiled_totals_agree_with_numpy(size):
    u = size * np.random.default_rng(0).uniform(-0.5, 1, 3000)
    assert log_of_product(u) == pytest.approx(np.log(1 + 1j * u).sum(), rel=1e-13, abs=1e-13)


@pytest.mark.parametrize("seed", range(10_000, 10_064))
def test_the_default_is_within_tol_and_does_not_understate_its_error(seed):
    case = random_cases.draw(seed, longest=30)
    case = case._replace(tol=max(case.tol, 1e-8))
    run = case.simulate()
    assert run.scheme == "backlund"
    assert abs(run.u - case.truth()).max() <= min(case.tol, 3 * run.error)


def test_a_long_shock_is_near_rounding_error_whatever_the_tolerance():
    case = random_cases.Case("shock", np.array([0, 0.6]), np.array([300.0]), 1e-2)
    run = case.simulate()
    assert run.error / 100 < abs(run.u - case.truth()).max() < run.error < 1e-11


def test_the_growth_of_rounding_errors_in_an_unstable_wave_is_seen():
    case = random_cases.Case("unstable wave", np.pad(UNSTABLE, 1), np.array([45.0]), 1e-4)
    run = case.simulate()
    assert 1e-11 < abs(run.u - case.truth()).max() < run.error


@pytest.mark.parametrize("scheme", [None, "backlund", "tuned6"])
def test_an_instability_that_outgrows_tol_is_refused(scheme):
    with pytest.raises(ValueError, match="amplify rounding errors.*Ask for a smaller t"):
        dm.simulate("lattice", np.pad(np.tile(UNSTABLE, 6), 1), [200], 1e-3, scheme=scheme)


def test_on_huge_levels_the_default_turns_to_a_splitting():
    case = random_cases.Case("shock", np.array([0, 100.0]), np.array([1e-3]), 1e-7)
    with pytest.raises(ValueError, match="cannot be met"):
        case.simulate(scheme="backlund")
    run = case.simulate()
    assert run.scheme == "split8"
    assert abs(run.u - case.truth()).max() <= min(case.tol, 3 * run.error)


def test_an_own_step_limits_the_maps_and_without_a_scheme_means_a_splitting():
    step, options = dm.Step(0, 0.3), {"t": [10], "domain": (-50, 50)}
    free = dm.simulate("lattice", step, **options)
    limited = dm.simulate("lattice", step, scheme="Backlund", dt=0.1, **options)
    assert (free.dt, limited.dt) == (10, 0.1)
    assert abs(free.u - limited.u).max() < 1e-13
    assert dm.simulate("lattice", step, dt=0.1, **options).scheme == "tuned6"


@pytest.mark.parametrize("period", [None, 3000])
@pytest.mark.parametrize("t", [0.5, 70])
def test_cutting_a_row_into_pieces_changes_only_the_rounding(period, t, monkeypatch):
    noise = np.random.default_rng(0).uniform(-0.4, 0.4, 3000)
    options = {"period": period, "domain": None if period else (-300, 3300)}
    whole = dm.simulate("lattice", noise, [t], **options)
    monkeypatch.setattr(backlund_step, "_LONG_ROW", 100)
    runs = []
    for threads in ("1", "2"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        runs.append(dm.simulate("lattice", noise, [t], **options))
    assert np.array_equal(runs[0].u, runs[1].u)
    assert abs(runs[0].u - whole.u).max() < 1e-12


def test_the_tails_cut_off_a_function_count_as_error():
    def hump(n):
        return 0.5 / (1 + abs(n) ** 2.5)

    run = dm.simulate("lattice", hump, [5], 1e-3, domain=(-2000, 2000))
    truth = reference.solve(hump(np.arange(-2100.0, 2101)), run.t)[:, 100:-100]
    assert 1e-8 < abs(run.u - truth).max() < 3 * run.error < 1e-3
    with pytest.raises(ValueError, match="settles too slowly.*Pass n="):
        dm.simulate("lattice", hump, [1e5], 1e-3)
