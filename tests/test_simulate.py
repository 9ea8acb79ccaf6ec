import pickle
import signal
import tracemalloc

import numpy as np
import pytest

import dmkdv_lib as dm

STEP = dm.Step(0, 0.3, 4)


@pytest.mark.parametrize("model", dm.MODELS)
def test_a_final_time_gives_even_snapshots(model):
    run = dm.simulate(model, STEP, 7)
    assert np.array_equal(run.t, np.linspace(0, 7, 51))
    assert run.u.shape == (51, run.n.size)
    assert abs(run.u[0] - STEP(run.n)).max() < 1e-6


@pytest.mark.parametrize("model", dm.MODELS)
def test_kept_times_are_exactly_those_asked_for(model):
    times = [0, 0, 1e-12, 0.1 + 0.2, np.pi, np.pi, np.nextafter(np.pi, 4), 10]
    run = dm.simulate(model, STEP, times, 1e-7, domain=(-40, 20))
    alone = dm.simulate(model, STEP, [np.pi], 1e-7, domain=(-40, 20))
    assert run.t.tolist() == times
    assert abs(run.u[4:7, run.n % 1 == 0] - alone.u[:, alone.n % 1 == 0]).max() < 1e-6


@pytest.mark.parametrize("model", dm.MODELS)
@pytest.mark.parametrize("t", [0, [0], 1e-300, 5e-324])
@pytest.mark.parametrize("options", [{}, {"dt": 0.1}])
def test_no_time_at_all(model, t, options):
    run = dm.simulate(model, STEP, t, **options)
    assert abs(run.u - STEP(run.n)).max() < 1e-6


@pytest.mark.parametrize("model", dm.MODELS)
@pytest.mark.parametrize("level", [0, -0.4])
def test_equal_levels(model, level):
    assert dm.simulate(model, dm.Step(level, level), 100).u == pytest.approx(level, abs=1e-14)


@pytest.mark.parametrize("model", dm.MODELS)
def test_changing_the_sign_of_the_data_changes_that_of_the_solution(model):
    up, down = (dm.simulate(model, dm.Step(0.1 * sign, 0.4 * sign, 4), 20).u for sign in (1, -1))
    assert abs(up + down).max() < 1e-9


@pytest.mark.parametrize("model", dm.MODELS)
def test_a_domain_only_selects(model):
    whole = dm.simulate(model, STEP, [20])
    part = dm.simulate(model, STEP, [20], domain=(-45, 5000))
    assert (part.n[0], part.n[-1]) == (-45, 5000)
    assert np.array_equal(part.u[0], np.interp(part.n, whole.n, whole.u[0], right=0.3))


@pytest.mark.parametrize("model", dm.MODELS)
def test_inputs_are_not_modified_or_shared(model):
    n, times = np.arange(-70.0, 70), np.array([1.0, 2.0])
    values = STEP(n)
    for array in (n, times, values):
        array.flags.writeable = False
    run = dm.simulate(model, values, times, n=n)
    assert not any(
        np.shares_memory(a, b) for a in (n, times, values) for b in (run.n, run.t, run.u)
    )


def test_integers_and_numpy_scalars_give_the_same_result_as_floats():
    expected = dm.simulate("lattice", dm.Step(0.0, 1.0), [2.0, 5.0]).u
    for step, times in [
        (dm.Step(0, 1), [2, 5]),
        (dm.Step(np.int8(0), np.float32(1)), np.array([2, 5], np.uint8)),
        (dm.Step(np.array(0), True), range(2, 6, 3)),
    ]:
        assert np.array_equal(dm.simulate("lattice", step, times).u, expected)


@pytest.mark.parametrize(
    ("typed", "model"),
    [
        ("mKdV", "mkdv"),
        ("non-regularized", "nonregularized"),
        ("Regularised", "regularized"),
        ("DmKdV", "lattice"),
    ],
)
def test_model_names_as_the_paper_spells_them(typed, model):
    assert dm.simulate(typed, STEP, 0).model == model


def test_the_result_reports_how_it_was_made():
    run = dm.simulate("lattice", dm.Step(0.1, 0.3), [10], 1e-3, scheme="RK4", dt=0.05)
    assert (run.scheme, run.dt, run.dx) == ("rk4", 0.05, 1)
    assert (run.u_minus, run.u_plus, run.origin) == pytest.approx((0.1, 0.3, 0.5))
    assert "scheme='rk4', dt=0.05" in repr(run)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model": "kdv"}, "model 'kdv' is unknown; choose one of"),
        ({"scheme": "etdrk4"}, "scheme 'etdrk4' is not available.*choose one of"),
        ({"t": np.nan}, "t must be finite"),
        ({"t": 1j}, "t must be real"),
        ({"t": -1}, "t must not be negative"),
        ({"t": []}, "t must be a final time"),
        ({"t": [2, 1]}, r"t must be in increasing order; pass sorted\(t\)"),
        ({"tol": 1e-16}, "tol = 1e-16 cannot be met.*ask for"),
        ({"initial": dm.Step(0, 1e9)}, "loses the 1 in 1"),
        ({"tol": 0}, "tol = 0 cannot be met"),
        ({"tol": np.nan}, "tol must be finite"),
        ({"dt": 0}, "dt must be positive"),
        ({"dx": 0.5}, "dx applies to the continuum models only"),
        ({"domain": (5, -5)}, r"domain must be \(first, last\)"),
        ({"domain": (0, 5), "period": 5}, "exclude each other"),
        ({"max_work": 100}, "max_work=1.0e.02"),
        ({"max_memory": 100}, "max_memory=1.0e.02"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        dm.simulate(**{"model": "lattice", "initial": STEP, "t": 1} | change)


@pytest.fixture
def peak_memory():
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()


@pytest.mark.parametrize("model", dm.MODELS)
@pytest.mark.parametrize(
    "change",
    [
        {"t": 1e12},
        {"t": 1e300},
        {"initial": dm.Step(0, 1e6, 4)},
        {"initial": dm.Step(0, 1, 1e12)},
        {"dt": 1e-15},
        {"domain": (0, 1e12)},
        {"initial": np.cos, "period": 1e12},
    ],
)
def test_an_oversized_request_is_refused_before_allocating(model, change, peak_memory):
    with pytest.raises(ValueError, match="needs about .* bytes .* max_memory=.* Raise them"):
        dm.simulate(**{"model": model, "initial": STEP, "t": 100} | change)
    assert peak_memory() < 5e6


@pytest.mark.parametrize(("model", "dt"), [("lattice", 0.01), ("mkdv", 0.1)])
@pytest.mark.slow
def test_memory_follows_the_snapshots_and_not_the_steps(model, dt, peak_memory, monkeypatch):
    monkeypatch.setenv("DMKDV_STATIC", "1")  # a progress bar would add its own memory

    def memory(times, step):
        before = tracemalloc.get_traced_memory()[0]
        tracemalloc.reset_peak()
        dm.simulate(model, STEP, times, 1e-4, dt=step)
        return peak_memory() - before

    memory([10], dt)  # imports and compiles
    base = memory([10], dt)
    assert memory([10], dt / 10) < 1.5 * base
    assert memory(np.linspace(0, 10, 401), dt) > 3 * base


@pytest.mark.parametrize(
    ("model", "options"), [("lattice", {"dt": 0.9}), ("mkdv", {"dt": 0.5, "dx": 0.5})]
)
def test_a_breakdown_says_when_and_keeps_the_snapshots(model, options):
    times = np.array([0, 0.01, 500, 1000])
    with pytest.raises(
        dm.SimulationError, match="Stopped at t = .*non-finite.*smaller dt"
    ) as caught:
        dm.simulate(model, dm.Step(0, 1, 3), times, scheme="rk4", **options)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert 0.01 < error.time < 50
        assert str(error) == str(caught.value)
        assert error.run.t[:2].tolist() == [0, 0.01]
        assert abs(error.run.u[:2] - dm.Step(0, 1, 3)(error.run.n)).max() < 0.01
        assert np.isnan(error.run.error)


@pytest.mark.parametrize("t", [57.5, [57.5]])
@pytest.mark.parametrize(
    ("model", "options", "survives"),
    [
        ("lattice", {"dt": 2}, 0),
        ("lattice", {"dt": 1.16}, 1),
        ("mkdv", {"dt": 0.04, "dx": 0.5}, 0.1),
        ("nonregularized", {"dt": 0.05}, 0.05),
        ("regularized", {"dt": 0.5, "dx": 0.5}, 0.1),
    ],
)
def test_a_breakdown_ends_on_the_last_good_state(model, options, survives, t):
    step = dm.Step(0, 0.6, 3 if survives else 0)
    with pytest.raises(dm.SimulationError) as caught:
        dm.simulate(model, step, t, scheme="rk4", **options)
    run = caught.value.run
    assert survives <= run.t[-1] < caught.value.time
    assert np.array_equal(run.t[:-1], np.linspace(0, 57.5, 51)[: run.t.size - 1])
    assert np.isscalar(t) or run.t.size == 1
    truth = dm.simulate(model, step, run.t, 1e-4)
    for row, true_row in zip(run.u, truth.u, strict=True):
        assert abs(row - np.interp(run.n, truth.n, true_row)).max() < 0.1


@pytest.mark.parametrize("model", ["lattice", "mkdv"])
@pytest.mark.slow
def test_ctrl_c_stops_a_long_run(model, python):
    process = python(f"""
        import signal, sys
        sys.stderr.isatty = lambda: True  # or no bar is shown
        import dmkdv_lib as dm
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        dm.simulate({model!r}, dm.Step(0, 0.6, 5), 1)
        dm.simulate({model!r}, dm.Step(0, 0.6, 5), [1e5], 1e-3, max_work=1e20)
    """)
    while (character := process.stderr.read(1)) != "%":  # the progress bar: it is under way
        assert character
    process.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in process.communicate(timeout=30)[1]
