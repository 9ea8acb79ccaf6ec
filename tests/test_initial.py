import numpy as np
import pytest

import dmkdv_lib as dm


def test_a_sharp_step_keeps_its_left_level_up_to_zero():
    assert dm.Step(0.1, 0.3)([-1, 0, 1, 2]).tolist() == [0.1, 0.1, 0.3, 0.3]


def test_a_smooth_step_is_a_tanh_about_one_half():
    n = np.arange(-50, 50)
    assert dm.Step(-0.2, 0.6, 7)(n) == pytest.approx(0.2 + 0.4 * np.tanh((n - 0.5) / 7))


def test_a_smooth_box_is_the_difference_of_two_tanhs():
    n = np.arange(-100, 100)
    expected = 0.1 + 0.2 * (np.tanh((n + 30) / 10) - np.tanh((n - 40) / 10))
    assert dm.Box(0.1, 0.5, -30, 40)(n) == pytest.approx(expected)


def test_a_sharp_box_holds_its_right_end_only():
    assert dm.Box(0, 1, 0, 2, width=0)([0, 1, 2, 3]).tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("shape", "arguments", "message"),
    [
        (dm.Step, (np.nan, 1), "u_minus must be finite"),
        (dm.Step, (0, 1j), "u_plus must be real"),
        (dm.Step, (0, "1"), "u_plus must be real"),
        (dm.Step, (0, [1, 2]), "u_plus must be a single number"),
        (dm.Step, (0, 10**400), "u_plus is too large"),
        (dm.Step, (0, 10**400), "u_plus"),
        (dm.Step, (0, 1, -1), "width must be"),
        (dm.Box, (0, 1, 5, 5), "left must be less than right"),
    ],
)
def test_refusals(shape, arguments, message):
    with pytest.raises(ValueError, match=message):
        shape(*arguments)
