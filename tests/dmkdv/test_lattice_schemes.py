"""The splitting weights, judged without the lattice kernel, and what the tuned ones buy."""

import math

import numpy as np
import pytest

import dmkdv_lib as dm
from dmkdv_lib._dmkdv.solvers.splitting.schemes import SCHEMES


@pytest.mark.parametrize("name", ["tuned6", "split6", "split8"])
def test_the_weights_meet_every_order_condition_and_no_more(name):
    """The product of exponentials must match exp(A + B), word by word."""
    scheme = SCHEMES[name]
    lengths = range(scheme.order + 2)
    # series[k][w] is the coefficient of the word of k letters that spells w in binary.
    series = [np.full(2**k, float(k == 0)) for k in lengths]
    for stage, weight in enumerate(scheme.weights):
        before = [terms.copy() for terms in series]
        for k in lengths:
            for power in range(1, k + 1):
                ending = stage % 2 * (2**power - 1)
                term = weight**power / math.factorial(power)
                series[k][ending :: 2**power] += term * before[k - power]
    misfits = [abs(series[k] * math.factorial(k) - 1).max() for k in lengths]
    assert max(misfits[:-1]) < 1e-10
    assert misfits[-1] > 1e-4


@pytest.mark.parametrize(("levels", "dt"), [((0, 0.35), 0.3), ((0, 2), 0.02), ((0.02, 0), 0.5)])
def test_the_tuned_weights_win_at_equal_work_on_steps_outside_their_fit(levels, dt, lattice_error):
    step = dm.Step(*levels)
    tuned, general = (
        lattice_error(dm.simulate("lattice", step, [150 * dt], 1e-3, scheme=name, dt=h), step)
        for name, h in (("tuned6", 1.5 * dt), ("split6", dt))  # 15 stages against 10
    )
    assert tuned < general / 3
