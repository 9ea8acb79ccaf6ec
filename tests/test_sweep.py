import importlib
import multiprocessing.connection
import os
import random
import signal
import sys
import threading
import time
import warnings
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from operator import methodcaller
from pathlib import Path

import loky
import mpmath
import numpy as np
import pytest

import dmkdv_lib as dm

pytestmark = pytest.mark.slow

STEPS = [dm.Step(0, u_plus) for u_plus in (0.6, 0.2, 0.4)]


def falls_back(cause):
    return pytest.warns(RuntimeWarning, match=f"in this process.* because .*{cause}")


@pytest.fixture(scope="module", params=["default", "threads", "processes"])
def executor(request):
    if request.param == "default":
        yield None
    elif request.param == "threads":
        with ThreadPoolExecutor(2) as pool:
            yield pool
    else:
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield pool


def test_results_come_in_order(executor):
    work = partial(dm.simulate, "lattice", t=20)
    for run, step in zip(dm.sweep(work, iter(STEPS), executor), STEPS, strict=True):
        assert np.array_equal(run.u, work(step).u)


def test_no_values(executor):
    assert dm.sweep(abs, [], executor) == []


def test_warnings_reach_the_caller(executor):
    with pytest.warns(dm.AccuracyWarning):
        dm.sweep(partial(dm.simulate, "lattice", t=[20], scheme="rk4", dt=0.2), STEPS[:1], executor)


def test_an_error_arrives_whole_and_leaves_the_pool_usable(executor):
    work = partial(dm.simulate, "lattice", t=[0, 1000], scheme="rk4", dt=2)
    with pytest.raises(dm.SimulationError) as caught:
        dm.sweep(work, STEPS[:1], executor)
    assert caught.value.run.t.tolist() == [0]
    assert repr(STEPS[0]) in caught.value.__notes__[-1]
    assert dm.sweep(abs, [-1], executor) == [1]


def test_the_default_pool_takes_closures_to_other_processes():
    offset = 10
    values, workers = zip(*dm.sweep(lambda x: (x + offset, os.getpid()), [1, 2]), strict=True)
    assert values == (11, 12)
    assert os.getpid() not in workers


def test_an_error_with_values_still_waiting():
    with pytest.raises(ZeroDivisionError):
        dm.sweep(lambda x: 1 / x, range(200))
    assert dm.sweep(abs, [-1]) == [1]


def test_a_shared_generator_is_drawn_from_in_turn(executor):
    rng, twin = np.random.default_rng(0), np.random.default_rng(0)
    with falls_back("share a random generator"):
        assert dm.sweep(rng.normal, range(6), executor) == [twin.normal(x) for x in range(6)]
    assert rng.random() == twin.random()


def test_generators_as_values(executor):
    draw = methodcaller("normal")
    for make in lambda rng: rng.spawn(3), lambda rng: [rng] * 3:
        generators, twins = (make(np.random.default_rng(0)) for _ in range(2))
        for _ in range(2):
            shared = generators[0] is generators[1]
            with falls_back("share a random generator") if shared else nullcontext():
                assert dm.sweep(draw, generators, executor) == [draw(twin) for twin in twins]


@pytest.mark.parametrize("source", [np.random, random])
def test_the_global_generators(source):
    source.seed(0)
    with falls_back("share a random generator"):
        drawn = dm.sweep(lambda x: x + source.random(), range(4))
    source.seed(0)
    assert drawn == [x + source.random() for x in range(4)]


def test_a_function_that_keeps_count():
    seen = []
    with falls_back("changes something") as caught:
        counts = dm.sweep(lambda x: (x > 1 and seen.append(x)) or len(seen), range(5))
    assert counts == [0, 0, 1, 2, 3]
    (warning,) = caught
    assert "3 of 5 values" in str(warning.message)
    assert warning.filename == __file__
    assert seen == [2, 3, 4]


def test_pure_work_stays_in_the_workers():
    import sympy

    @dataclass
    class Options:
        names: frozenset = frozenset("abcdef")

    u, k = sympy.symbols("u k")
    exact, options, table = dm.riemann(0, 0.5), Options(), {"k": np.arange(3.0)}
    kdv, cube = dm.Dispersion(6 * u * k - k**3, u, k), sympy.lambdify(u, u**3)

    def work(seed):
        assert exact.zones and options.names and kdv.soliton_side(1)  # noqa: PT018
        return os.getpid(), cube(table["k"]), np.random.default_rng(seed).normal()

    assert os.getpid() not in [pid for pid, *_ in dm.sweep(work, range(4))]


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Write a user's module, and import or reload it."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")

    def write(source):
        (tmp_path / "swept.py").write_text("import os, numpy as np\n" + source)
        if "swept" in sys.modules:
            return importlib.reload(sys.modules["swept"])
        return importlib.import_module("swept")

    yield write
    del sys.modules["swept"]


def test_a_reloaded_module_runs_its_new_code_in_the_workers(module):
    for factor in 2, 30:
        swept = module(f"def f(x): return {factor} * x, os.getpid()")
        results, workers = zip(*dm.sweep(swept.f, [1, 2]), strict=True)
        assert results == (factor, 2 * factor)
        assert os.getpid() not in workers


def test_a_module_that_differs_from_its_file(module):
    swept = module("factor = 2\ndef f(x): return factor * x")
    swept.factor = 3
    with falls_back("differs from its file"):
        assert dm.sweep(swept.f, [1, 2]) == [3, 6]
    with falls_back("differs from its file"):
        assert dm.sweep(lambda x: swept.factor * x, [1, 2]) == [3, 6]
    swept.factor = 2
    Path(swept.__file__).write_text("factor = 2\ndef f(x): return factor + x")
    with falls_back("differs from its file"):
        assert dm.sweep(swept.f, [1, 3]) == [2, 6]


def test_a_generator_in_a_module(module):
    swept = module("rng = np.random.default_rng(0)\ndef f(x): return rng.normal(x)")
    with falls_back("share a random generator"):
        assert dm.sweep(swept.f, range(4)) == np.random.default_rng(0).normal(range(4)).tolist()


def test_the_workers_follow_the_surroundings(tmp_path, monkeypatch):
    def look(_):
        digits = sys.modules["mpmath"].mp.dps if "mpmath" in sys.modules else 15
        return os.getcwd(), sys.path[0], os.environ.get("SWEPT"), np.geterr(), digits, os.getpid()

    def check():
        for *seen, worker in dm.sweep(look, range(4)):
            assert seen == list(look(0)[:-1])
            assert worker != os.getpid()

    check()
    with monkeypatch.context() as patch, np.errstate(over="raise"), mpmath.workdps(40):
        patch.chdir(tmp_path)
        patch.syspath_prepend(tmp_path)
        patch.setenv("SWEPT", "1")
        check()
    check()


def test_warnings_and_errors_with_arguments_of_their_own():
    class Drift(UserWarning):
        def __init__(self, size, *, unit):
            super().__init__(f"drifted by {size} {unit}")
            self.worker = os.getpid()

    def work(x):
        warnings.warn(Drift(x, unit="sites"), stacklevel=1)
        if x == 2:
            raise Drift(x, unit="miles")

    with pytest.warns(Drift) as caught, pytest.raises(Drift) as raised:
        dm.sweep(work, range(4))
    assert [str(one.message) for one in caught] == [f"drifted by {x} sites" for x in range(3)]
    assert caught[0].filename == __file__
    assert str(raised.value) == "drifted by 2 miles"
    assert raised.value.worker != os.getpid()
    assert "in work" in str(raised.value.__cause__)


def test_builtin_errors_keep_their_details(executor):
    with pytest.raises(FileNotFoundError) as caught:
        dm.sweep(os.stat, ["no such file"], executor)
    assert (caught.value.errno, caught.value.filename) == (2, "no such file")


def test_the_callers_filters_apply():
    def careful(x):
        try:
            return np.float64(1) / x
        except RuntimeWarning:
            return None

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(RuntimeWarning, match="^divide by zero"):
            dm.sweep(lambda x: np.float64(1) / x, [1, 0])
        with falls_back("a filter"):
            warnings.filterwarnings("error", "divide by zero")
            assert dm.sweep(careful, [1, 0]) == [1, None]
        warnings.filterwarnings("ignore", module=__name__)
        assert dm.sweep(careful, [1, 0]) == [1, np.inf]


def test_what_cannot_be_pickled():
    lock = threading.Lock()

    def fail(x):
        raise KeyError(threading.Lock())

    with falls_back("function or a value cannot be pickled.*lock"):
        assert dm.sweep(lambda x: lock.locked(), [1]) == [False]
    with falls_back("function or a value cannot be pickled.*lock"):
        assert dm.sweep(lambda x: x.locked(), [lock]) == [False]
    with falls_back("result.* cannot be pickled.*generator"):
        assert list(dm.sweep(lambda x: (y for y in range(x)), [2])[0]) == [0, 1]
    with falls_back("error cannot be pickled"), pytest.raises(KeyError):
        dm.sweep(fail, [1])


def test_what_cannot_be_unpickled():
    class Fragile:
        def __reduce__(self):
            return int, ("\N{GREEK SMALL LETTER PI}",)

    with falls_back(r"cannot load .*ValueError.*\\u03c0"):
        assert dm.sweep(bool, [Fragile()]) == [True]
    with falls_back("result.* cannot be unpickled"):
        assert isinstance(dm.sweep(lambda x: Fragile(), [1])[0], Fragile)


def test_data_too_deep_to_compare():
    nest = []
    for _ in range(sys.getrecursionlimit()):
        nest = [nest]
    with falls_back("nested too deeply"):
        assert dm.sweep(lambda x: len(nest), [1]) == [1]


def test_the_pool_is_kept_and_is_not_the_users():
    theirs = loky.get_reusable_executor(1)
    try:
        their_worker = theirs.submit(os.getpid).result()
        workers = {dm.sweep(lambda x: os.getpid(), [1])[0] for _ in range(loky.cpu_count() + 1)}
        assert len(workers) <= loky.cpu_count()
        assert theirs.submit(os.getpid).result() == their_worker
    finally:
        theirs.shutdown()


def test_an_error_in_one_thread_spares_the_sweep_of_another(tmp_path):
    def wait_for(name):
        (tmp_path / "begun").touch()
        while not (tmp_path / name).exists():
            time.sleep(0.01)
        return name

    with ThreadPoolExecutor(1) as thread:
        other = thread.submit(dm.sweep, wait_for, ["failed"])
        try:
            while not ((tmp_path / "begun").exists() or other.done()):
                time.sleep(0.01)
            with pytest.raises(ValueError, match="negative"):
                dm.sweep(time.sleep, [-1, 60])
        finally:
            (tmp_path / "failed").touch()
        assert other.result() == ["failed"]


def test_a_worker_that_dies_at_work_or_at_rest():
    with pytest.raises(BrokenExecutor):
        dm.sweep(os._exit, [1])
    (worker,) = dm.sweep(lambda x: os.getpid(), [1])
    (process,) = [one for one in multiprocessing.active_children() if one.pid == worker]
    process.terminate()
    multiprocessing.connection.wait([process.sentinel])
    assert dm.sweep(abs, [-1]) == [1]


def test_neither_ctrl_c_nor_idle_workers_hold_up_the_exit(python):
    process = python("""
        import signal, sys, time, dmkdv_lib as dm, multiprocessing.util
        sys.kept = dm._sweep.pool, multiprocessing.util  # so that they are torn down last
        signal.signal(signal.SIGINT, signal.default_int_handler)
        dm._sweep.pool._IDLE_SECONDS = 600
        try:
            dm.sweep(lambda x: print("begun", flush=True) or time.sleep(x), [600])
        except KeyboardInterrupt:
            print(dm.sweep(abs, [-1]))
    """)
    assert process.stdout.readline() == "begun\n"
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=60) == ("[1]\n", "")


def test_the_error_of_the_first_value_is_raised_however_late():
    def fail(delay):
        time.sleep(delay)
        raise ValueError(delay)

    with pytest.raises(ValueError, match="^0.5"):
        dm.sweep(fail, [0.5, 0])
