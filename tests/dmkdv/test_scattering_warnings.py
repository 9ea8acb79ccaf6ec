"""Where `scatter` is off by over 5% of the data's range it must say so, and seldom elsewhere."""

import re
import warnings

import numpy as np
import pytest
from scipy.special import airy

import dmkdv_lib as dm

pytestmark = pytest.mark.slow


def hump(n, centre, width=2):
    return np.exp(-(((n - centre) / width) ** 2))


def doubted(theory, n, t, reason=""):
    """Return which sites the warnings name for a reason; each names only a few stretches."""
    named, found = np.zeros((2, n.size), bool)
    while True:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", dm.AccuracyWarning)
            theory.profile(n[~named], t)
        if not caught:
            return found
        for first, last, why in re.findall(r"n = (\S+) to (\S+) ([^;]*)", str(caught[0].message)):
            inside = (int(first) <= n) & (n <= int(last))
            named |= inside
            found |= inside & (reason in why)


def compared(data, t):
    """Return the theory, the sites, and the error there as a share of the data's range."""
    spread = np.ptp(data(np.arange(-200, 200)))
    theory, run = dm.scatter(data), dm.simulate("lattice", data, [t], 1e-3 * spread)
    with warnings.catch_warnings(action="ignore", category=dm.AccuracyWarning):
        return theory, run.n, abs(run.u[0] - theory.profile(run.n, t)) / spread


@pytest.mark.parametrize(
    ("data", "site", "t", "off"),
    [
        (dm.Box(0, 0.07, 0, 20, 0), -7983, 4000, 0.0509 / 0.07),
        (dm.Box(0.5, 0, 0, 60, 0), -15349, 10000, 0.154 / 0.5),
    ],
)
def test_radiation_that_gathers_on_a_few_rays(data, site, t, off):
    theory, n, error = compared(data, t)
    assert error[n == site] == pytest.approx(off, abs=0.005)
    with pytest.warns(dm.AccuracyWarning, match="radiation, which is left out"):
        theory.profile(site, t)
    named = doubted(theory, n, t)
    assert error[~named].max() < 0.05
    assert named.sum() < 2 * np.ptp(n[error > 0.05])
    assert theory.settling_time > t * (off / 0.05) ** 2  # nothing fades faster than 1/√t


@pytest.mark.parametrize("sign", [1, -1])
def test_the_settling_time_of_a_front_is_that_of_airys_function(sign):
    """A weak hump of mass M ends as M Ai/t^(1/3) on the left; on the right if it alternates."""
    data = 1e-3 * hump(np.arange(-30, 31), 0, 4) * sign ** np.arange(61)
    peak = abs(data).sum() * airy(np.linspace(-2, 0, 201))[0].max()
    theory = dm.scatter(data)
    t = theory.settling_time
    assert 0.03 < peak / t ** (1 / 3) / np.ptp(data) < 0.05
    theory.profile(sign * t, t / 2)  # the other front is weak
    with pytest.warns(dm.AccuracyWarning, match="radiation"):
        theory.profile(-sign * t, t / 2)


@pytest.mark.parametrize(("level", "k"), [(0, 1.5), (0.6, 0.5), (0.6, 1.08), (0.6, 2.5)])
def test_the_settling_time_of_a_weak_packet_is_that_of_linear_theory(level, k):
    """On the level 0.6, log χ changes sign at k = 1.08, but the waves are no weaker there."""
    n = np.arange(-150, 151)
    ripple = 1e-4 * np.cos(k * n) * hump(n, 0, 25)
    t = dm.scatter(level + ripple).settling_time
    height = abs(ripple @ np.exp(1j * k * n)) / np.sqrt(np.pi * (1 + level**2) * t * np.sin(k))
    assert 0.035 < height / np.ptp(ripple) < 0.05


@pytest.mark.parametrize("data", [dm.Step(0.3, 0.6), dm.Step(0.6, 0.2), dm.Box(0, 0.8, 0, 4, 0)])
def test_the_error_at_the_settling_time_is_just_small_enough(data):
    error = compared(data, dm.scatter(data).settling_time)[2]
    assert 0.02 < error.max() < 0.05


@pytest.mark.parametrize(
    ("levels", "reason"),
    [
        ((-0.4, 0.6), "where the shock meets the contact shock"),
        ((-0.5, 0.5), "first crests of the contact shock"),
        ((-0.7, 0.5), "first crests of the contact shock"),
    ],
)
def test_the_left_edge_of_a_contact_shock(levels, reason):
    t = 1500
    theory, n, error = compared(dm.Step(*levels), t)
    named = doubted(theory, n, t, reason)
    assert error[named].max() > 0.2
    assert named.sum() < 12 * np.sqrt(t)
    assert error[~doubted(theory, n, t)].max() < 0.05
    t, edge = 1e10, theory.zones[-1].left  # the doubt stays, and widens only like √t
    with pytest.warns(dm.AccuracyWarning, match=reason):
        theory.profile(edge * t + np.sqrt(t), t)
    theory.profile(edge * t + np.array([-10, 10]) * np.sqrt(t), t)


def test_faint_radiation_shakes_a_breather_with_narrow_crests():
    theory, n, error = compared(dm.Box(0.5, -0.5, 0, 16, 0), 3000)
    named = doubted(theory, n, 3000, "radiation still shakes the breather")
    assert error[named & ~doubted(theory, n, 3000, "left out")].max() > 0.5
    assert error[~doubted(theory, n, 3000)].max() < 0.05


def test_a_very_wide_breather_is_doubted_only_near_its_core():
    theory, n, error = compared(dm.Box(0.55, -0.5, 0, 60, 0), 4000)
    assert max(wave.width for wave in theory.breathers) > 3000
    named = doubted(theory, n, 4000)
    assert error[~named].max() < 0.05
    assert named.sum() < max(wave.width for wave in theory.breathers)


def test_a_weak_soliton_swallowed_near_the_linear_edge():
    theory, n, error = compared(lambda n: dm.Step(0.15, 0.5)(n) + 0.15 * hump(n, -20, 3), 2000)
    assert error[doubted(theory, n, 2000, "slips sharply")].max() > 0.2
    assert error[~doubted(theory, n, 2000)].max() < 0.05


def test_a_soliton_that_hardly_leaves_its_level_is_not_waited_for():
    theory, n, error = compared(dm.Box(0.4, 0.41, 0, 1, 0), 500)
    (soliton,) = theory.solitons
    assert abs(soliton.peak - 0.4) < 0.05 * 0.01
    assert not doubted(theory, n, 500, "has not got clear").any()
    assert error[~doubted(theory, n, 500)].max() < 0.05


@pytest.mark.parametrize("seed", range(8))
def test_random_humps_and_dips_are_warned_of_where_they_are_wrong(seed):
    rng = np.random.default_rng([7, seed])
    level, height = (
        seed % 2 * rng.uniform(-0.6, 0.6),
        (-1) ** (seed // 2) * 10 ** rng.uniform(-2, 0),
    )
    theory, n, error = compared(dm.Box(level, level + height, 0, rng.uniform(2, 30), 0), 1500)
    named = doubted(theory, n, 1500)
    assert error[~named].max() < 0.05
    assert named.sum() < 300 + 2 * np.count_nonzero(error > 0.01)
