import pickle
import re
import warnings

import numpy as np
import pytest
from scipy.linalg import eigvals

import dmkdv_lib as dm
from dmkdv_lib._dmkdv.scattering import eigenvalues

pytestmark = pytest.mark.slow


def hump(n, centre, width=2):
    return np.exp(-(((n - centre) / width) ** 2))


def rms(values):
    return np.sqrt(np.mean(values**2))


def body(zone, rays):
    return abs(rays - (zone.left + zone.right) / 2) < 0.3 * (zone.right - zone.left)


def simulated(data, t, tol=1e-5):
    run = dm.simulate("lattice", data, [t], tol)
    return run.n, run.u[0]


def unwarned(theory, n, t):
    with warnings.catch_warnings(action="ignore", category=dm.AccuracyWarning):
        return theory.profile(n, t)


def noisy(seed, levels, size=12, strength=0.5):
    n = np.arange(size + 2)
    noise = strength * np.random.default_rng(seed).normal(size=size)
    return dm.Step(*levels)(n - size // 2) + np.pad(noise, 1)


LEVELS = [(0, 0), (0.3, 0.3), (0, 0.5), (0.2, 0.5), (0.6, 0.2), (0.5, 0)]
LEVELS += [(-0.3, 0.5), (-0.5, 0.5), (-0.6, 0.3), (0.3, -0.5)]


def test_reference_eigenvalues():
    box = [soliton.eigenvalue for soliton in dm.scatter(dm.Box(0, 0.3, 0, 100, width=5)).solitons]
    assert len(box) == 9
    assert (box[0], box[-1]) == pytest.approx((1.08879024, 1.00921485), abs=1e-8)
    (soliton,) = dm.scatter(lambda n: dm.Step(0.2, 0.5, 1)(n) + 0.9 * hump(n, -20)).solitons
    assert soliton.eigenvalue == pytest.approx(1.4375538455, abs=1e-10)


@pytest.mark.parametrize("seed", range(len(LEVELS)))
def test_the_eigenvalues_are_those_of_a_matrix(seed):
    data = noisy(seed, LEVELS[seed], strength=0.9)
    # ζψ₁(n) = ψ₁(n + 1) − uψ₂(n) and ζ(ψ₂(n + 1) + uψ₁(n)) = ψ₂(n), closed into a ring
    u = np.pad(data, 70, "edge")
    one, here = np.eye(u.size), np.diag(u)
    ahead = np.roll(one, 1, axis=1) * np.sqrt(1 + u**2)[:, None]
    zeta = eigvals(
        np.block([[ahead, -here], [0 * one, one]]), np.block([[one, 0 * one], [here, ahead]])
    )
    # Such a ring has a second step, but a sharp step has no eigenvalues.
    theory = dm.scatter(data)
    found = np.array([wave.eigenvalue for wave in theory.solitons + theory.breathers])
    expected = (zeta + 1 / zeta) ** 2 / 4

    def strong(values):
        top = 1 + max(np.abs(LEVELS[seed])) ** 2
        return values[np.arccosh(np.sqrt(values / top + 0j)).real > 0.08]

    assert strong(found).size
    distances = abs(strong(expected)[:, None] - np.r_[found, found.conj()])
    assert distances.min(axis=1).max() < 1e-6
    assert abs(strong(found)[:, None] - expected).min(axis=1).max() < 1e-6


def test_a_weak_soliton_beside_the_edge_of_the_band():
    weakest = dm.scatter([1e-3, 0, -1, 1, -1, 1, 1, 1e-3]).solitons[-1]
    assert 100 < weakest.width < 1e4


def test_a_lost_eigenvalue_is_noticed(monkeypatch):
    polish = eigenvalues._polish
    monkeypatch.setattr(eigenvalues, "_polish", lambda *args: polish(*args) - 1j)
    with pytest.raises(ValueError, match="0 were found and 9 counted"):
        dm.scatter(dm.Box(0, 0.3, 0, 100, width=5))
    monkeypatch.setattr(eigenvalues, "_polish", lambda *args: polish(*args) + 1e-3)
    with pytest.raises(ValueError, match="9 were found and 9 counted, and the momentum is off"):
        dm.scatter(dm.Box(0, 0.3, 0, 100, width=5))


@pytest.mark.parametrize(("kappa", "sign"), [(0.1, 1), (0.7, -1), (3, 1)])
def test_one_soliton_in_closed_form(kappa, sign):
    def exact(n, t=0):
        x = kappa * (n - 1234.3) + 2 * np.sinh(kappa) * t
        return sign * np.sinh(kappa) / np.cosh(np.minimum(abs(x), 700))

    theory = dm.scatter(exact)
    speed = -2 * np.sinh(kappa) / kappa
    expected = speed, sign * np.sinh(kappa), 1234.3, 1 / kappa, np.cosh(kappa / 2) ** 2
    assert (theory.kind, theory.breathers) == ("constant", ())
    assert list(theory.solitons) == [pytest.approx(expected, abs=1e-9)]
    n = np.round(speed * 1e9) + np.arange(1100, 1400)
    assert abs(theory.profile(n, 1e9) - exact(n, 1e9)).max() < 1e-4 * np.sinh(kappa)


def test_a_soliton_that_alternates_in_sign():
    def exact(n, t=0):
        x = 0.6 * (n - 7.2) - 2 * np.sinh(0.6) * t
        return np.cos(np.pi * n) * np.sinh(0.6) / np.cosh(np.minimum(abs(x), 700))

    theory, n = dm.scatter(exact), np.arange(2000, 2300)
    expected = 2 * np.sinh(0.6) / 0.6, 7.2, 1 / 0.6, -(np.sinh(0.3) ** 2), "right"
    assert list(theory.breathers) == [pytest.approx(expected, abs=1e-9)]
    assert abs(theory.profile(n, 1000) - exact(n, 1000)).max() < 1e-9


def test_the_box_becomes_its_train_of_solitons():
    data = dm.Box(0, 0.3, 0, 100, width=5)
    theory, (n, u) = dm.scatter(data), simulated(data, 5000)
    train = n < -2 * 5000 + 50  # further on there is radiation
    assert abs(u - unwarned(theory, n, 5000))[train].max() < 1e-3
    for soliton in theory.solitons[3:]:  # the first three have not yet parted
        distance = n - soliton.position - soliton.speed * 5000
        near = abs(distance) < 6
        assert u[near] == pytest.approx(
            soliton.peak / np.cosh(distance[near] / soliton.width), abs=1e-3
        )


@pytest.mark.parametrize("data", [dm.Box(0, 0.2, -1000, 1000), dm.Box(0.2, 0.8, -300, 300, 5)])
def test_a_crowded_train_keeps_its_digits(data):
    theory, n = dm.scatter(data), np.arange(data.left - 1600, -1300)
    assert len(theory.solitons) > 120
    with pytest.warns(dm.AccuracyWarning, match="has not got clear"):
        u = theory.profile(n, 600)
    assert np.ptp(u) > 0.3
    # The train is an exact solution, and differs from the box's only by faint radiation.
    later = dm.simulate("lattice", u, [5.0], 1e-8, n=n, domain=(n[40], n[-40]))
    assert abs(later.u[0] - unwarned(theory, later.n, 605)).max() < 1e-5
    assert abs(u - np.interp(n, *simulated(data, 600))).max() < 0.03


@pytest.mark.parametrize("levels", [(0.2, 0.5), (0.4, 0.1), (-0.3, 0.4), (0.3, -0.3)])
def test_solitons_of_both_signs_on_a_level(levels):
    def data(n):
        return dm.Step(*levels, 1)(n) + 1.8 * hump(n, -25) - 1.7 * hump(n, -10)

    theory, (n, u) = dm.scatter(data), simulated(data, 500)
    for sign in (1, -1):
        soliton = next(soliton for soliton in theory.solitons if sign * soliton.peak > 0)
        crest = soliton.position + soliton.speed * 500
        near = abs(n - crest) < 15
        assert abs(u[near] - theory.profile(n[near], 500)).max() < 1e-4
        assert theory.profile(crest, 500) == pytest.approx(soliton.peak, abs=1e-6)


ZONES = {
    "smooth shock": (dm.Step(0, 0.6, 3), 1e-3),
    "shock behind a soliton": (lambda n: dm.Step(0.2, 0.5, 1)(n) + 0.9 * hump(n, -20), 1e-3),
    "far off, and falling": (lambda n: dm.Step(-0.3, -0.6, 3)(n - 5000), 1e-3),
    "wide fan": (dm.Step(0.6, 0.2, 8), 3e-4),
    "fan behind solitons": (lambda n: dm.Step(0.6, 0.2, 3)(n - 30) + 0.8 * hump(n, 10), 3e-4),
    "shock and contact": (dm.Step(-0.4, 0.6, 2), 6e-3),
    "fan and contact": (dm.Step(-0.7, 0.4, 2), 2e-3),
    "fan, contact and soliton": (lambda n: dm.Step(-0.6, 0.4, 1)(n) - 0.7 * hump(n, -8), 2e-3),
    "contact and breather": (lambda n: dm.Step(-0.5, 0.5)(n) + np.cos(2 * n) * hump(n, 6, 3), 5e-3),
}


@pytest.mark.parametrize("name", ZONES)
def test_zones_against_simulation(name):
    data, limit = ZONES[name]
    theory, run = dm.scatter(data), dm.simulate("lattice", data, [500, 2000], 1e-4)
    start = 5000 if "far off" in name else 0
    assert theory.zones
    for zone in theory.zones:
        errors = []
        for t, u in zip(run.t, run.u, strict=True):
            inside = body(zone, (run.n - start) / t)
            errors.append(rms(u[inside] - unwarned(theory, run.n[inside], t)))
        assert errors[1] < min(limit, errors[0] / 2)


def test_a_swallowed_soliton_moves_the_crests_and_is_reported():
    def data(n):
        return dm.Step(0.2, 0.5)(n) + 0.4 * hump(n, -40, 3)

    theory, (n, u) = dm.scatter(data), simulated(data, 8000)
    assert not theory.solitons
    with pytest.warns(dm.AccuracyWarning, match="slips sharply") as caught:
        error = abs(u - theory.profile(n, 8000))
    first, last = map(int, re.search(r"n = (\S+) to (\S+)", str(caught[0].message)).groups())
    assert first < n[error.argmax()] < last < first + 0.25 * 8000 * np.ptp(theory.zones[0][1:])
    ahead, behind = n < first - 200, (last + 200 < n) & (n < -1.75 * 8000)
    assert max(rms(error[ahead & (n > -2.35 * 8000)]), rms(error[behind])) < 5e-3
    assert rms((u - dm.riemann(0.2, 0.5).profile(n, 8000))[ahead]) > 0.1


def test_a_breather_among_strong_radiation():
    def data(n):
        return 0.2 + 1.1 * np.cos(1.2 * n) * hump(n, 0, 3) + 0.5 * (n == -12)

    theory, (n, u) = dm.scatter(data), simulated(data, 3000)
    breather = min(theory.breathers, key=lambda wave: wave.width)
    distance = abs(n - breather.position - breather.speed * 3000)
    error = u - unwarned(theory, n, 3000)
    assert abs(u[distance < 5] - 0.2).max() > 0.5
    # The error at the breather is no more than the radiation beside it.
    assert abs(error[distance < 5]).max() < 2 * abs(error[(distance > 20) & (distance < 80)]).max()


@pytest.mark.parametrize(("k", "start"), [(2.22, 200), (2.34, -200)])
def test_a_breather_is_shifted_by_radiation_of_nearly_its_own_speed(k, start):
    """Waves with k = 2.28 keep pace with it, so one packet falls behind and the other overtakes."""

    def data(n):
        return 0.5 + 2 * np.cos(2 * n) * hump(n, 0, 3) + 0.02 * np.cos(k * n) * hump(n, start, 60)

    theory, (n, u) = dm.scatter(data), simulated(data, 5000, tol=1e-4)
    breather = min(theory.breathers, key=lambda wave: wave.width)
    assert breather.speed == pytest.approx(dm.group_velocity("lattice", 0.5, 2.28), abs=0.01)
    near = abs(n - breather.position - breather.speed * 5000) < 3 * breather.width
    assert np.ptp(u[near]) > 1
    assert rms(u[near] - unwarned(theory, n[near], 5000)) < 3e-3


@pytest.mark.parametrize(
    ("levels", "place", "limit"),
    [
        ((0.1, 0.6), "shock", 5e-3),
        ((-0.6, 0.6), "contact", 0.05),
        ((0.6, 0.1), "rarefaction", 1e-3),
    ],
)
def test_a_breather_inside_a_zone_is_reported_and_shifts_the_phase(levels, place, limit):
    def data(n):
        pair = 1.1 * (hump(n, -16) - hump(n, -12))
        return dm.Step(*levels, 1)(n) * (1 - hump(n, -14, 8)) + pair

    t = 1500
    theory, (n, u) = dm.scatter(data), simulated(data, t, tol=1e-3)
    (breather,), (zone,) = theory.breathers, theory.zones
    assert breather.place == place
    with pytest.warns(dm.AccuracyWarning, match="leaves out a breather inside the"):
        error = abs(u - theory.profile(n, t))
    distance = n - breather.position - breather.speed * t
    inside = (zone.left + 0.1 < n / t) & (n / t < zone.right - 0.1)
    assert abs(distance[inside][error[inside].argmax()]) < 30
    for side in (distance < -60, distance > 60):
        assert rms(error[inside & side]) < limit


@pytest.mark.parametrize("centre", [-150, 150])
def test_the_warning_follows_a_breather_that_starts_far_from_the_step(centre):
    def data(n):
        pair = 1.1 * (hump(n, centre - 2) - hump(n, centre + 2))
        return dm.Step(0.1, 0.6, 1)(n) * (1 - hump(n, centre, 8)) + pair + 0.3 * hump(n, -centre)

    t = 100_000
    theory = dm.scatter(data)
    (breather,) = (wave for wave in theory.breathers if wave.place == "shock")
    with pytest.warns(dm.AccuracyWarning, match="leaves out a breather inside the"):
        theory.profile(round(centre + breather.speed * t), t)


def test_a_breather_ahead_of_everything_is_exact():
    def data(n):
        return 1.3 * (hump(n, -2) - hump(n, 2))

    theory, (n, u) = dm.scatter(data), simulated(data, 400)
    (breather,) = (wave for wave in theory.breathers if wave.place == "left")
    near = abs(n - breather.position - breather.speed * 400) < 20
    assert np.ptp(u[near]) > 1
    assert abs(u[near] - theory.profile(n[near], 400)).max() < 1e-4


@pytest.mark.parametrize("seed", range(len(LEVELS)))
def test_later_data_predict_the_same(seed):
    """Every term of every phase must move with the lattice's flow, and with the origin."""
    data, t = noisy(100 + seed, LEVELS[seed]), 1e7
    n, u = simulated(data, 10, tol=1e-11)
    first, second = dm.scatter(data), dm.scatter(u, n + 300)
    waves = [w for w in first.solitons + first.breathers if w.width < 100]
    rays = [w.speed for w in waves] + [r for z in first.zones for r in np.linspace(*z[1:], 9)[1:-1]]
    sites = np.round(t * np.array(rays))[:, None] + np.arange(-40, 60)
    expected = unwarned(first, sites, t)
    assert np.ptp(expected) > 0.1
    assert abs(unwarned(second, sites + 300, t - 10) - expected).max() < 2e-3


@pytest.mark.parametrize("levels", LEVELS[2:])
def test_a_sharp_step_gives_the_riemann_solution(levels):
    theory, exact = dm.scatter(dm.Step(*levels)), dm.riemann(*levels)
    assert (theory.kind, theory.zones) == (exact.kind, exact.zones)
    assert theory.solitons == theory.breathers == ()
    # The two choose the ray through a site differently, which matters only near the edges.
    n = np.round([1e8 * np.linspace(*zone[1:], 101)[20:-20] for zone in exact.zones])
    assert abs(theory.profile(n, 1e8) - exact.profile(n, 1e8)).max() < 1e-5


def test_too_early_and_too_late():
    theory = dm.scatter(dm.Step(0, 0.2, 10))
    with pytest.warns(
        dm.AccuracyWarning, match="shock is still forming .too early until"
    ) as caught:
        theory.profile(np.arange(-500, 0), 200)
    assert caught[0].filename == __file__
    assert theory.profile(-2000, 200) == 0  # far from any doubt
    theory.profile(np.arange(-20000, 0), 1.01 * theory.settling_time)
    with pytest.raises(ValueError, match="rounding spoils the phase"):
        theory.profile(-2e14, 1e14)

    box = dm.scatter(dm.Box(0, 0.3, 0, 100, width=5))
    with pytest.warns(dm.AccuracyWarning, match="soliton of speed -2.01.. has not got clear"):
        box.profile(np.arange(-1100, -900), 500)
    with pytest.raises(ValueError, match="rounding spoils the phase"):
        box.profile(box.solitons[0].speed * 1e13, 1e13)
    with pytest.warns(dm.AccuracyWarning, match="radiation"):
        dm.scatter(lambda n: 0.01 * hump(n, 0)).profile(-10, 5)


AWKWARD = [[0, 0], [0.4, 0.4], [0, 1e-200, 0], [1e-20, 1, -3e-25], [0.3, 1, 0.3 + 1e-7], [0, 1e-9]]
AWKWARD += [[-1e-6, 0.2, 0.5], [-0.5, 0, 0.5 + 1e-9], [-0.5 - 1e-9, 0, 0.5], [-0.5, 0.3, 1e-9]]
AWKWARD += [[0, 50, 0], [0, 1e4, -1e4, 0], [0, 100], [-30, 0, 40], [0.5, 0.5 + 1e-12], [0, 1, 1, 0]]


@pytest.mark.parametrize("data", AWKWARD)
def test_awkward_data_give_finite_profiles(data):
    theory = dm.scatter(data)
    speeds = [-2.0] + [edge for zone in theory.zones for edge in zone[1:]]
    speeds += [wave.speed for wave in theory.solitons + theory.breathers]
    t = np.array([[0], [1], [1e3]])
    n = np.round(t * np.r_[speeds, np.linspace(min(speeds), max(speeds), 50)])
    assert np.isfinite(unwarned(theory, n, t)).all()
    assert np.isfinite(theory.settling_time)


def test_shapes_and_pickles():
    theory = dm.scatter([0.1, 1.5, 1.5, 0.5], n=[7, 8, 9, 10])
    n, t = np.arange(-3000, 0), np.array([[900], [1000]])
    table = theory.profile(n, t)
    assert table.shape == (2, 3000)
    assert isinstance(theory.profile(-2000, 1000), float)
    assert theory.profile(-2000, 1000) == pytest.approx(table[1, 1000], abs=1e-10)
    assert theory.profile([], 1).shape == (0,)
    assert np.array_equal(pickle.loads(pickle.dumps(theory)).profile(n, t), table)
    assert repr(theory).startswith("Scattering(shock from 0.1 to 0.5, solitons=")


@pytest.mark.parametrize("seed", range(20))
def test_every_eigenvalue_of_long_noise_is_accounted_for(seed):
    rng = np.random.default_rng(seed)
    data = noisy(seed, rng.uniform(-1, 1, 2), size=150, strength=10 ** rng.uniform(-1, 0.5))
    theory = dm.scatter(data)  # raises if either count fails
    waves = theory.solitons + theory.breathers
    assert len({wave.eigenvalue for wave in waves}) == len(waves) > 5
    assert max(abs(wave.eigenvalue) for wave in waves) < 1 + abs(data).max() ** 2


def test_refusals():
    with pytest.raises(ValueError, match="t must not be negative"):
        dm.scatter(dm.Step(0, 1)).profile(0, -1)
    with pytest.raises(ValueError, match="does not settle"):
        dm.scatter(np.sin)
    with pytest.raises(ValueError, match="scatter takes at most"):
        dm.scatter(dm.Box(0, 1, 0, 1e5))
    with pytest.raises(ValueError, match="cannot tell apart"):
        dm.scatter(lambda n: hump(n, -200) + hump(n, 200))
