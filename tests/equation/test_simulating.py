import pickle

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

import dmkdv_lib as dm

n, t = sp.symbols("n t")


def reference(rate, start, time):
    path = solve_ivp(rate, (0, time), start, "DOP853", [time], rtol=1e-13, atol=1e-13)
    return path.y[:, -1]


def toda_soliton(sites, time, decay=0.8):
    """Return exp(r) - 1 and its rate of change."""
    phase = decay * sites - np.sinh(decay) * time
    height = np.sinh(decay) ** 2 * (1 - np.tanh(phase) ** 2)
    return height, 2 * np.sinh(decay) * np.tanh(phase) * height


@pytest.mark.parametrize("tol", [1e-3, 1e-6, 1e-10])
def test_the_toda_soliton(lattices, tol):
    height, rate = toda_soliton(sites := np.arange(-40, 41), 0)
    run = dm.simulate(
        lattices.toda, np.log1p(height), 400, tol, n=sites, velocity=rate / (1 + height)
    )
    height, rate = toda_soliton(run.n, run.t[:, None])
    assert abs(run.u - np.log1p(height)).max() < 10 * tol
    assert abs(run.velocity - rate / (1 + height)).max() < 20 * tol


def test_splitting_is_for_forces_that_are_free_of_velocities(lattices):
    step = dm.Step(1, 0)
    assert [dm.simulate(eq, step, 1).scheme for eq in (lattices.toda, lattices.hirota)] == [
        "rkn8",
        "rk8",
    ]
    with pytest.raises(ValueError, match="not available.*rk8"):
        dm.simulate(lattices.hirota, step, 1, scheme="rkn8")


@pytest.mark.parametrize("scheme", ["rk8", "rkn8"])
def test_a_chain_with_far_neighbours_and_a_general_power_over_many_tiles(lattices, scheme):
    start = np.random.default_rng(0).uniform(0.8, 1.2, 1501)

    def force(at):
        return (
            at(1) ** 1.3 - 2 * at(0) ** 1.3 + at(-1) ** 1.3 + (at(5) * at(4) - at(0) * at(-1)) / 9
        )

    def rate(_, state):
        return np.append(state[start.size :], force(lambda k: np.roll(state[: start.size], -k)))

    equation = dm.Equation(lattices.at().diff(t, 2) - force(lattices.at))
    run = dm.simulate(equation, start, [2], 1e-10, period=start.size, scheme=scheme)
    truth = reference(rate, np.append(start, 0 * start), 2)[: start.size]
    assert abs(run.u[0] - truth).max() < 1e-9


def test_a_force_that_depends_on_the_velocity(lattices):
    run = dm.simulate(
        lattices.hirota,
        lambda n: toda_soliton(n, 0)[0],
        [50],
        1e-8,
        velocity=lambda n: toda_soliton(n, 0)[1],
    )
    assert abs(run.u[0] - toda_soliton(run.n, 50)[0]).max() < 1e-7


@pytest.mark.parametrize(
    ("initial", "options"),
    [
        (dm.Step(0, 0.5), {}),
        (dm.Step(0.6, -0.2, 3), {"domain": (-700, 100)}),
        (dm.Box(0.1, 0.5, 1000, 1030), {}),
        ([0.1, 0.5, -0.2], {"period": 3}),
        (lambda n: 0.3 * np.sin(2 * np.pi * n / 701) ** 9, {"period": 701}),
    ],
)
def test_against_the_solver_of_the_built_in_lattice(lattices, initial, options):
    run = dm.simulate(lattices.mkdv, initial, [0, 100, 200], 1e-7, **options)
    if "period" not in options:
        options = {"domain": (run.n[0], run.n[-1])}
    expected = dm.simulate("lattice", initial, run.t, 1e-10, **options)
    assert abs(run.u - expected.u).max() < 1e-6
    assert (run.u_minus, run.origin) == (expected.u_minus, pytest.approx(expected.origin))
    assert run.velocity is None


@pytest.mark.parametrize("seed", range(4))
def test_random_stencils_and_functions_on_rings(lattices, seed):
    rng, at = np.random.default_rng(seed), lattices.at
    a, b, c, d = rng.integers(-5, 6, 4).tolist()
    size, order = [2, 7, 400, 1000][seed], 1 + seed % 2

    def force(at, lib):
        nested = lib.sin(at(a) - lib.exp(-(at(b) ** 2)))
        return nested - (1 + at(c) ** 2) ** -1.5 * at(d) / 3 + lib.cos(at(0)) / (2 + at(a) ** 2)

    def rate(_, state):
        top = force(lambda shift: np.roll(state[:size], -shift), np)
        return np.append(state[size:], top)

    start = rng.uniform(-1, 1, (order, size))
    options = {"velocity": start[1]} if order == 2 else {}
    equation = dm.Equation(at().diff(t, order) - force(at, sp))
    run = dm.simulate(equation, start[0], [4], 1e-9, period=size, **options)
    assert abs(run.u[0] - reference(rate, start.ravel(), 4)[:size]).max() < 1e-8


def test_beads_that_lose_contact(lattices):
    """A kick in a chain with no compression: there are no linear waves to set the step."""
    sites = np.arange(-60, 61)
    kick = 1.0 * (sites == 0) - (sites == -1)

    def rate(_, state):
        force = np.pad(np.maximum(state[: sites.size], 0) ** 1.5, 1)
        return np.append(state[sites.size :], np.diff(force, 2))

    run = dm.simulate(lattices.beads, 0 * kick, [30], n=sites, velocity=kick, domain=(-60, 60))
    assert run.u.min() < -0.5
    assert abs(run.u[0] - reference(rate, np.append(0 * kick, kick), 30)[: sites.size]).max() < 1e-5


def test_passes_over_a_corner_do_not_agree_by_accident(lattices):
    """Here two passes agree to 6 tol, and the finer is wrong by 13."""
    step, time, tol = dm.Step(0.4931423628, -0.2817231893), 2.348431945, 1.32454e-6
    run = dm.simulate(lattices.beads, step, [time], tol)
    closer = dm.simulate(lattices.beads, step, [time], dt=1e-3, domain=run.n[[0, -1]])
    assert abs(run.u - closer.u).max() < 10 * tol


def test_a_step_that_resonates_is_not_taken_for_rounding(lattices):
    """One pass falls on a peak of the error, so two pairs in a row differ alike."""
    step, time, tol = dm.Step(1.6300441925, -0.6825105703), 60.92638185, 1.9548266e-6
    run = dm.simulate(lattices.toda, step, [time], tol)
    closer = dm.simulate(lattices.toda, step, [time], 1e-9, scheme="rk8", domain=run.n[[0, -1]])
    assert abs(run.u - closer.u).max() < 10 * tol


def test_a_kink_between_two_equilibria_and_a_continued_run(lattices):
    pendulums = lattices.two_way(lambda r: r, extra=sp.sin(lattices.at()) / 4)
    whole = dm.simulate(pendulums, dm.Step(0, 2 * np.pi, 3), [20, 40], 1e-9)
    options = {"n": whole.n, "velocity": whole.velocity[0], "domain": whole.n[[0, -1]]}
    continued = dm.simulate(pendulums, whole.u[0], [20], 1e-9, **options)
    assert abs(continued.u[0] - whole.u[1]).max() < 1e-8


@pytest.mark.slow
def test_a_front_into_an_unstable_level_keeps_its_tail(lattices):
    at, sites = lattices.at, np.arange(-100, 700)
    fisher = dm.Equation(at().diff(t) - at(1) + 2 * at() - at(-1) - at() * (1 - at()))
    run = dm.simulate(fisher, dm.Step(1, 0), [150], domain=(-100, 699))

    def rate(_, u):
        return np.diff(np.pad(u, 1, "edge"), 2) + u * (1 - u)

    path = solve_ivp(rate, (0, 150), 1.0 * (sites <= 0), "DOP853", [150], max_step=0.05)
    assert abs(run.u[0] - path.y[:, 0]).max() < 1e-5


def test_a_uniform_velocity_on_a_ring(lattices):
    run = dm.simulate(lattices.toda, [1, 1, 1], [2], period=3, velocity=0.25)
    assert run.u == pytest.approx(1.5)


@pytest.mark.parametrize("scheme", ["rk8", "rkn8"])
def test_the_order_is_eight_and_a_coarse_step_is_doubted(lattices, scheme):
    def run(dt, tol):
        options = {"dt": dt, "scheme": scheme, "domain": (-30, 30)}
        return dm.simulate(lattices.toda, dm.Step(1, 0), [8], tol, **options).u

    errors = [abs(run(dt, 1e-6) - run(0.02, 1e-12)).max() for dt in (0.25, 0.125)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(8, abs=0.6)
    with pytest.warns(dm.AccuracyWarning):
        run(0.8, 1e-8)


def test_the_spacing_of_the_sites_leaves_the_error_control_on(lattices):
    free, spaced = (dm.simulate(lattices.beads, dm.Step(1, -0.2), [20], dx=dx) for dx in (None, 1))
    assert np.array_equal(free.u, spaced.u)


def test_a_blow_up_ends_on_a_good_state(lattices):
    equation = dm.Equation(lattices.at().diff(t) - lattices.at(1) ** 2)
    with pytest.raises(dm.SimulationError) as caught:
        dm.simulate(equation, [1, 1], 2, period=2)
    run = caught.value.run
    assert 0.8 < run.t[-1] <= 1
    assert run.u[run.t < 0.9, 0] == pytest.approx(1 / (1 - run.t[run.t < 0.9]), rel=1e-4)


def test_a_blow_up_of_second_order_keeps_its_velocity(lattices):
    equation = dm.Equation(lattices.at().diff(t, 2) - 2 * lattices.at(1) ** 3)
    with pytest.raises(dm.SimulationError) as caught:
        dm.simulate(equation, [1, 1], 2, period=2, velocity=1)
    run = caught.value.run
    early = run.t < 0.9
    assert run.velocity.shape == run.u.shape
    assert run.velocity[early, 0] == pytest.approx(1 / (1 - run.t[early]) ** 2, rel=1e-4)


def test_chaos_is_named_and_not_refined_for_ever(lattices):
    start = np.random.default_rng(0).normal(0, 2, 8)
    with pytest.raises(ValueError, match="chaotic"):
        dm.simulate(lattices.two_way(lambda r: r + r**3), start, [300], period=8)


@pytest.mark.slow
def test_runs_pickle_and_sweep(lattices):
    toda = lattices.toda
    runs = dm.sweep(lambda u: dm.simulate(toda, dm.Step(u, 0), 5), [0.5, 1])
    run = pickle.loads(pickle.dumps(runs[1]))
    assert run.velocity == pytest.approx(dm.simulate(toda, dm.Step(1, 0), 5).velocity)
    assert repr(run).startswith("<Run of equation: 51 times")


@pytest.mark.parametrize(
    ("expression", "options", "cause"),
    [
        (lambda at: (at() + at(1)).diff(t) + at(1) - at(), {}, "implicit"),
        (lambda at: at().diff(t) + at(0.5) - at(-0.5), {}, "whole number apart"),
        (lambda at: at().diff(t) + sp.besselj(0, at(1)), {}, "cannot be compiled.*besselj"),
        (lambda at: at().diff(t) + sp.log(at(1) / at()), {}, "not real and finite"),
        (lambda at: at().diff(t) + sp.Piecewise((at(1), at() > 0)), {}, "not real and finite"),
        (lambda at: at().diff(t) + at(1), {}, "u = 1 is not an equilibrium"),
        (lambda at: at().diff(t) + at(1) - at(), {"velocity": 0}, "second order"),
        (lambda at: at().diff(t) + at(1) - at(), {"dx": 0.5}, "dx applies"),
        (lambda at: at().diff(t) + at(1) - at(), {"scheme": "split6"}, "rk8"),
        (lambda at: at().diff(t) + at(1) - at(), {"max_work": 100}, "max_work"),
        (lambda at: at().diff(t) + at(1) - at(), {"max_memory": 100}, "max_memory"),
        (lambda at: at().diff(t, 2) - at(1) + at(), {"velocity": dm.Step(1, 0)}, "must vanish"),
        (lambda at: at().diff(t, 2) - at(1) + at(), {"velocity": [np.nan, 0]}, "velocity.*finite"),
    ],
)
def test_refusals(lattices, expression, options, cause):
    with pytest.raises(ValueError, match=cause):
        dm.simulate(dm.Equation(expression(lattices.at)), dm.Step(1, 0), 5, **options)


def test_the_built_in_models_take_no_velocity():
    with pytest.raises(ValueError, match="second order"):
        dm.simulate("lattice", dm.Step(0, 0.2), 1, velocity=0)
