import numpy as np
import pytest

import dmkdv_lib as dm


@pytest.mark.parametrize("model", dm.MODELS)
def test_a_small_wave_oscillates_at_its_frequency(model):
    k, size = 2 * np.pi / 8, 1e-5
    run = dm.simulate(model, lambda n: 0.4 + size * np.cos(k * n), [5], 1e-10, period=8)
    expected = 0.4 + size * np.cos(k * run.n - dm.frequency(model, 0.4, k) * 5)
    assert abs(run.u[0] - expected).max() < 1e-3 * size


@pytest.mark.parametrize("model", dm.MODELS)
def test_group_velocity_is_the_slope_of_the_frequency(model):
    u, k = np.array([[0], [-0.7]]), np.linspace(0, 3, 7)
    slope = (dm.frequency(model, u, k + 1e-5) - dm.frequency(model, u, k - 1e-5)) / 2e-5
    assert dm.group_velocity(model, u, k) == pytest.approx(slope, abs=1e-8)
