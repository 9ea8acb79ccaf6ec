"""The spectral solver's Fourier transform, against NumPy's."""

import numpy as np
import pytest

from dmkdv_lib._solvers.spectral.transform import Transform, good_size

SIZES = sorted({good_size(size) for size in [*range(20_000), 100_000]})


def distance(result, exact):
    return np.linalg.norm(result - exact) / np.linalg.norm(exact)


def test_good_sizes_are_even_and_close():
    for at_least in range(1, 20_000):
        size = good_size(at_least)
        assert size % 2 == 0
        assert at_least <= size <= max(1.125 * at_least, 216)


def test_every_size_agrees_with_numpy_and_touches_only_its_result():
    random = np.random.default_rng(0)
    for size in SIZES:
        transform, count = Transform(size), size // 2 + 1
        values, modes = random.normal(size=size), random.normal(size=(2, count))
        exact_modes = np.fft.rfft(values)
        exact_values = np.fft.irfft(modes[0] + 1j * modes[1], size, norm="forward")
        before = values.copy(), modes.copy()
        padded_modes, padded_values = np.full((4, count), 7.0), np.full((3, size), 7.0)
        transform.forward(values, padded_modes[1:3])
        transform.inverse(modes, padded_values[1])
        assert distance(padded_modes[1] + 1j * padded_modes[2], exact_modes) < 1e-15
        assert distance(padded_values[1], exact_values) < 1e-15
        assert (padded_modes[[0, 3]] == 7).all()
        assert (padded_values[[0, 2]] == 7).all()
        assert (values == before[0]).all()
        assert (modes == before[1]).all()


@pytest.mark.parametrize("size", [32, 40, 360])
def test_nan_spreads_and_does_not_linger(size):
    transform = Transform(size)
    values, modes = np.ones(size), np.ones((2, size // 2 + 1))
    for place in range(size):
        transform.forward(np.where(np.arange(size) == place, np.nan, 1.0), modes)
        assert np.isnan(modes).any(axis=0).all()
    for place in range(size // 2 + 1):
        modes[:] = 0
        modes[0, place] = np.nan
        transform.inverse(modes, values)
        assert np.isnan(values).all()
    transform.forward(np.ones(size), modes)
    transform.inverse(modes, values)
    assert values == pytest.approx(size, rel=1e-14)


def test_wrong_sizes_are_refused():
    with pytest.raises(ValueError, match="the next size is 120"):
        Transform(100)
    with pytest.raises(ValueError, match="do not fit"):
        Transform(64).forward(np.ones(32), np.ones((2, 33)))
    with pytest.raises(ValueError, match="do not fit"):
        Transform(64).inverse(np.ones((2, 32)), np.ones(64))
