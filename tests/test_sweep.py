import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import dmkdv_lib as dm

STEPS = [dm.Step(0, u_plus) for u_plus in (0.6, 0.2, 0.4)]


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
