"""The reader's own arrays and functions as initial data."""

import math

import numpy as np
import pytest

import dmkdv_lib as dm


def lattice(initial, **options):
    return dm.simulate("lattice", initial, [0, 10], 1e-10, domain=(-60, 60), **options).u


@pytest.mark.parametrize(
    ("initial", "options"),
    [
        (lambda n: np.where(n > 0, 1, 0), {}),
        (lambda n: n > 0, {}),
        (lambda n: 1 if n > 0 else 0, {}),
        (lambda n: 1 if n > 0 else 0, {"n": (-5, 5)}),
        ([0, 1], {}),
        (np.array([0, 0, 1, 1]), {"n": range(-1, 3)}),
    ],
)
def test_ways_to_write_a_step(initial, options):
    assert abs(lattice(initial, **options) - lattice(dm.Step(0, 1))).max() < 1e-9


def test_a_function_of_one_number():
    assert abs(lattice(math.tanh) - lattice(np.tanh)).max() < 1e-9


def test_a_function_that_overflows_far_away_says_what_to_do():
    def pulse(n):
        return 1 / math.cosh(n)

    with pytest.raises(ValueError, match=r"pass n=\(first, last\)"):
        lattice(pulse)
    assert abs(lattice(pulse, n=(-40, 40)) - lattice(lambda n: 1 / np.cosh(n))).max() < 1e-9


@pytest.mark.parametrize("model", dm.MODELS)
def test_a_constant_function(model):
    assert dm.simulate(model, lambda n: 0.3, 5).u == pytest.approx(0.3, abs=1e-14)


@pytest.mark.parametrize("model", dm.MODELS)
def test_data_far_from_the_origin(model):
    def run(centre):
        def pulse(n):
            return 0.3 * np.exp(-(((n - centre) / 4) ** 2))

        return dm.simulate(model, pulse, [5], domain=(centre - 40, centre + 40)).u

    assert abs(run(30000) - run(0)).max() < 1e-5


@pytest.mark.parametrize("model", ["mkdv", "nonregularized", "regularized"])
@pytest.mark.parametrize("spacing", [1, 0.3])
def test_an_array_is_interpolated_for_a_continuum_model(model, spacing):
    step, n = dm.Step(0.1, 0.4, 5), np.arange(-80, 80, spacing)
    sampled = dm.simulate(model, step(n), [0, 20], n=n, domain=(-100, 20))
    direct = dm.simulate(model, step, [0, 20], domain=(-100, 20))
    on_sites = [run.u[:, run.n % 1 == 0] for run in (sampled, direct)]
    assert abs(on_sites[0] - on_sites[1]).max() < 1e-5


@pytest.mark.parametrize(
    ("model", "initial", "options", "message"),
    [
        ("mkdv", dm.Step(0, 0.2), {}, "sharp.*width=10"),
        ("mkdv", dm.Box(0, 0.2, 0, 9, 0), {}, "sharp.*width=10"),
        ("regularized", [0, 0, 0, 1, 1, 1], {}, "too rough"),
        ("mkdv", lambda n: 0.2 * (n > 0), {}, "jump or a corner"),
        ("mkdv", dm.Step(0, 0.2, 3), {"period": 50}, "where its ends meet"),
        ("lattice", np.sin, {}, "does not settle"),
        ("lattice", [0, np.nan], {}, "initial must be finite"),
        ("lattice", [0, 1j], {}, "initial must be real"),
        ("lattice", lambda n: 1 / n, {}, "initial could not be read.*finite"),
        ("lattice", lambda n: 1j * np.tanh(n), {}, "initial could not be read.*real"),
        ("lattice", 0.3, {}, "initial must be a Step"),
        ("lattice", [[0, 1], [1, 0]], {}, "initial must be a Step"),
        ("lattice", [0, 1], {"n": [0, 1, 2]}, "n must give one position"),
        ("lattice", [0, 1, 1], {"n": [0, 1, 3]}, "n must increase in equal steps"),
        ("lattice", [0, 1], {"n": [0, 2]}, "consecutive integers"),
        ("lattice", [0, 1], {"period": 3}, "period the number of values"),
        ("lattice", np.sin, {"period": 6.28}, "whole number of sites"),
        ("lattice", [0, 1], {"period": 2, "n": [0, 1]}, "exclude each other"),
    ],
)
def test_refusals(model, initial, options, message):
    with pytest.raises(ValueError, match=message):
        dm.simulate(model, initial, 1, **options)
