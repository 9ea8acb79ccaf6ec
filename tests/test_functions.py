"""Functions as initial data: features far away or narrow, and functions that are not pure."""

import math

import numpy as np
import pytest

import dmkdv_lib as dm
from dmkdv_lib._initial.profile import read_profile

S = dm.simulate


def bump(x):
    return 0.5 * np.exp(-(x**2))


SHAPES = {
    "pulse": lambda n, at: bump((n - at) / 5),
    "on a level": lambda n, at: 0.2 + bump(0.7 * n - 0.7 * at),
    "odd": lambda n, at: (n - at) * bump(n - at),
    "one site": lambda n, at: np.where(n == at, 0.5, 0),
    "box": lambda n, at: 0.5 * ((n > at) & (n < at + 4)),
    "step": lambda n, at: 0.3 * np.tanh(n - at),
    "sum": lambda n, at: bump(n[:, None] - np.array([at, at + 9])).sum(axis=1),
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
@pytest.mark.parametrize("at", [60001, 65536, 70000, -1234567, 87654321])
def test_a_far_feature_evolves_as_it_would_at_the_origin(shape, at):
    far = S("lattice", lambda n: shape(n, at), [0, 10], domain=(at - 60, at + 60))
    near = S("lattice", shape(np.arange(-50, 51), 0), [0, 10], n=range(-50, 51), domain=(-60, 60))
    assert abs(far.u - near.u).max() < 1e-5


@pytest.mark.parametrize(
    ("function", "at"),
    [
        (lambda n: 0.5 * math.exp(-(((n - 70000) / 5) ** 2)), 70000),
        (lambda n: dm.Box(0, 0.5, -3e6 - 50, -3e6 + 50, 0)(n), -3e6),
        (lambda n: dm.Step(0.5, 0)(n - 1234567), 1234567),
        (lambda n: bump(n) + bump(n - 123457), 123457),
        (lambda n: bump(n) + bump(n - 123457), 0),
    ],
)
def test_other_ways_to_write_a_far_feature(function, at):
    assert S("lattice", function, [0], domain=(at, at + 1)).u[0, 0] == 0.5


def test_features_too_far_apart_are_not_dropped_in_silence():
    with pytest.warns(UserWarning, match=r"also varies near n = 5.43e\+07") as caught:
        run = S("lattice", lambda n: bump(n) + bump(n - 54321987), [0])
    assert run.u.max() == 0.5
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="still varies between"):
        S("lattice", lambda n: bump(n + 1e7) + bump(n - 1e7), [0])


def test_a_feature_that_cannot_be_found_is_warned_of():
    def hidden(n):
        return np.interp(n, [7654320, 7654321, 7654322], [0, 0.5, 0])

    with pytest.warns(UserWarning, match="taken to be constant"):
        S("lattice", hidden, [0])
    assert S("lattice", hidden, [0], n=(7654300, 7654400)).u.max() == 0.5


@pytest.mark.parametrize("model", ["lattice", "mkdv"])
@pytest.mark.parametrize(
    "constant",
    [
        lambda n: 0.3,
        lambda n: np.array([0.3]),
        lambda n: 0.3 + 0 * n,
        lambda n: np.full_like(n, 0.3),
        lambda n: 0.3 * np.ones(n.shape),
        lambda n: 0.3 + 0.0 * np.exp(-((n / 5) ** 2)),
        lambda n: 0.3 + 0 / np.cosh(n - 2),
    ],
)
def test_a_constant_needs_no_warning(model, constant):
    assert S(model, constant, [1]).u == pytest.approx(0.3, abs=1e-14)


@pytest.mark.parametrize(
    "function",
    [
        lambda n: 0.5 * np.exp(n / 100) / (1 + np.exp(n / 100)),
        lambda n: 0.5 / (1 + math.exp(-n / 100)),
        lambda n: 0.25 / (1 + n**2),
    ],
)
def test_overflow_or_a_faint_tail_far_away_does_no_harm(function):
    assert S("lattice", function, [0], domain=(0, 1)).u[0, 0] == 0.25


def test_a_narrow_pulse_evolves_as_it_would_on_a_site():
    between = S("mkdv", lambda n: bump((n - 100.5) / 0.1), [0, 1e-4], 1e-4, domain=(98.5, 102.5))
    on_site = S("mkdv", lambda n: bump(n / 0.1), [0, 1e-4], 1e-4, domain=(-2, 2))
    assert between.u[0].max() == pytest.approx(0.5, abs=1e-4)
    assert abs(between.u - on_site.u).max() < 1e-3


FINE_DATA = {
    "far": (lambda n: bump((n - 30000.23) / 0.04), {}),
    "opaque": (lambda n: bump((np.asarray(n) - 100.23) / 0.04), {}),
    "on a slope": (lambda n: bump(n / 8) + bump((n - 3.27) / 0.04), {}),
    "within n": (lambda n: bump((n - 3.27) / 0.04), {"n": (-10, 10)}),
    "ring": (lambda n: bump((n - 3.27) / 0.04), {"period": 32}),
    "aliased": (lambda n: 0.1 * np.sin(4 * np.pi * n), {"period": 32}),
    "box": (dm.Box(0, 0.5, 0.2, 0.3, 0.02), {}),
}


@pytest.mark.parametrize("name", ["far", "opaque", "on a slope", "ring", "aliased"])
def test_the_solver_starts_from_what_lies_between_the_sites(name):
    function, options = FINE_DATA[name]
    run = S("mkdv", function, [0], **options)
    assert run.u.max() > 0.099
    assert abs(run.u[0] - function(run.n)).max() < 1e-5


def test_a_narrow_pulse_in_an_array_is_kept_and_a_narrower_one_refused():
    n = np.arange(-10, 10, 0.005)
    run = S("mkdv", bump((n - 3.25) / 0.04), [0], n=n)
    assert abs(run.u[0] - bump((run.n - 3.25) / 0.04)).max() < 1e-5
    with pytest.raises(ValueError, match="too narrow"):
        S("mkdv", lambda n: bump((n - 3.27) / 1e-4), [0])


@pytest.mark.parametrize(("function", "options"), FINE_DATA.values(), ids=FINE_DATA)
def test_the_profile_knows_what_lies_between_the_sites(function, options):
    profile = read_profile(function, options.get("n"), options.get("period"), smooth=True, tol=1e-6)
    origin, length = (0, 32) if profile.period else (math.floor(profile.first) - 20, 192)
    truth = function(origin + np.arange(0, length, 1e-3))
    assert profile.highest == pytest.approx(truth.max(), rel=0.03)
    assert profile.misfit(origin, length, 2 * length) > 0.05
    assert profile.misfit(origin, length, 256 * length) < 1e-8


@pytest.mark.parametrize(
    ("noise", "drawn"),
    [
        (
            lambda rng, n: 0.3 + 0.01 * rng.normal(),
            lambda rng: 0.3 + 0.01 * rng.normal(size=33)[1:],
        ),
        (lambda rng, n: 0.1 * rng.normal(size=n.shape), lambda rng: 0.1 * rng.normal(size=32)),
    ],
)
def test_noise_on_the_lattice_is_drawn_once_for_each_site(noise, drawn):
    rng, options = np.random.default_rng(1), {"period": 32, "max_work": 1e6}
    run = S("lattice", lambda n: noise(rng, n), [0, 5], **options)
    expected = S("lattice", drawn(np.random.default_rng(1)), [0, 5], **options)
    assert np.array_equal(run.u, expected.u)


def test_a_noisy_pulse_on_the_line_evolves_from_its_first_snapshot():
    rng = np.random.default_rng(2)
    options = {"domain": (-99, 99), "max_work": 1e7}
    run = S("lattice", lambda n: bump(n / 5) * rng.normal(size=n.shape), [0, 5], **options)
    assert abs(run.u - S("lattice", run.u[0], [0, 5], n=run.n, **options).u).max() < 1e-5
    with pytest.raises(ValueError, match="does not settle.*noise"):
        S("lattice", lambda n: 0.3 + 0.01 * rng.normal(), [0, 5])


@pytest.mark.parametrize(
    "impure",
    [
        lambda rng, n: 0.3 + 0.01 * rng.normal(),
        lambda rng, n: 0.3 + 0.01 * rng.normal(size=n.shape),
        lambda rng, n: rng.uniform() * np.sin(np.pi * n / 16),
        lambda rng, n: bump(n - 16) / bump(n - 16).sum(),
    ],
)
def test_a_continuum_model_refuses_values_that_change(impure):
    rng = np.random.default_rng(3)
    with pytest.raises(ValueError, match="two different values at one position"):
        S("mkdv", lambda n: impure(rng, n), [0, 5], period=32)


BUFFER, CELL = np.empty(2**18), np.empty(())


def into_buffer(n):
    return np.multiply(0.5, np.exp(-((n / 4) ** 2)), out=BUFFER[: n.size])


def into_cell(n):
    CELL[()] = 0.5 * math.exp(-((n / 4) ** 2))
    return CELL


def in_place(n):
    n /= 4
    return bump(n)


def summed(n):
    return np.sum([bump(n / 4) / 2, bump(n / 4) / 2])


@pytest.mark.parametrize("model", ["lattice", "mkdv"])
@pytest.mark.parametrize("function", [into_buffer, into_cell, in_place, summed])
def test_careless_functions(model, function):
    run, expected = (
        S(model, one, [0, 1], n=(-24, 24)) for one in (function, lambda n: bump(n / 4))
    )
    assert abs(run.u - expected.u).max() < 1e-12


def test_a_long_ring_is_read_at_every_site():
    profile = read_profile(lambda n: 3.0 * (n == 777), None, 10**5, smooth=False, tol=1e-6)
    assert profile.highest == 3


def test_the_lattice_keeps_tails_down_to_rounding_where_it_can():
    step, slow = (
        read_profile(function, None, None, smooth=False, tol=1e-6)
        for function in (lambda n: 0.2 * np.tanh(n / 9), lambda n: 0.25 / (1 + n**2))
    )
    assert max(abs(step.u_minus + 0.2), abs(step.u_plus - 0.2)) <= step.neglected <= 1e-15
    assert slow.neglected == pytest.approx(slow.u_plus - 0.25 / 65536**2, rel=0.01, abs=0)
