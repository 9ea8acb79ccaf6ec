"""Fisher's lattice, whose level 0 amplifies whatever is left on it."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.special import expit

import dmkdv_lib as dm

n, t = sp.symbols("n t")
left, here, right = (sp.Function("u")(n + shift, t) for shift in (-1, 0, 1))
FISHER = dm.Equation(here.diff(t) - (right - 2 * here + left) - here * (1 - here))
MIRRORED = dm.Equation(here.diff(t) - (right - 2 * here + left) + here * (1 - here))


def gaussian(n):
    return np.exp(-((n / 9) ** 2))


@pytest.mark.parametrize(
    ("initial", "exactly"),
    [
        (dm.Step(1, 0, width=8), lambda n: expit(-(n - 0.5) / 4)),
        (dm.Box(0, 1, -400, 0, width=8), lambda n: expit(-n / 4) * expit((n + 400) / 4)),
        (lambda n: 1 / np.cosh(n / 4), None),
        (gaussian, None),
    ],
)
@pytest.mark.slow
def test_a_front_is_pulled_by_the_whole_tail(initial, exactly):
    run = dm.simulate(FISHER, initial, [50], domain=(-900, 500), max_memory=1e7)

    def rate(_, u):
        return np.diff(np.pad(u, 1, "edge"), 2) + u * (1 - u)

    start = (exactly or initial)(run.n)
    truth = solve_ivp(rate, (0, 50), start, "DOP853", [50], max_step=0.05).y[:, 0]
    assert abs(run.u[0] - truth).max() < 1e-5


@pytest.mark.parametrize(
    ("equation", "initial", "time", "cause"),
    [
        (FISHER, dm.Step(1, 1e-9), 10, "1e-09 is not an equilibrium"),
        (FISHER, dm.Step(1, 2e-7), 4.9, "2e-07 is not an equilibrium"),
        (FISHER, dm.Step(1, 1e-20), 50, "1e-20 is not an equilibrium"),
        (FISHER, lambda n: 1 / (1 + n**4), 50, "faintest tail"),
        (FISHER, dm.Step(1, 0, width=8), 800, "lost in its rounding"),
        (MIRRORED, dm.Step(0, 1, width=8), 50, "lost in its rounding"),
    ],
)
def test_what_would_grow_from_a_neglected_part_is_refused(equation, initial, time, cause):
    with pytest.raises(ValueError, match=cause):
        dm.simulate(equation, initial, [time])


def test_the_limits_hold_when_the_window_outgrows_its_estimate():
    """The tails are kept until they underflow, far ahead of any wave."""
    hump = dm.Box(0, 1, 0, 1, width=0)
    assert dm.simulate(FISHER, hump, 30).u.nbytes > 3.5e5  # and there are two passes
    with pytest.raises(ValueError, match="outgrown.*max_memory"):
        dm.simulate(FISHER, hump, 30, max_memory=7e5)
