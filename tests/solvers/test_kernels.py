import inspect

import numpy as np

from dmkdv_lib._built_in import MODELS, ContinuumModel, find_model
from dmkdv_lib._solvers.spectral import schemes
from dmkdv_lib._solvers.spectral.kernels import tangent


def test_the_compiled_tangent_agrees_with_numpy():
    u = np.random.default_rng(0).choice([-1, 1], 2000) * np.geomspace(1e-12, 1e3, 2000)
    angles = np.arctan(u)
    expected = np.tan(angles)
    tangent(angles)
    # The rounding error of an angle is magnified by |u| near the poles.
    assert (abs(angles / expected - 1) < 1e-15 * (1 + abs(u))).all()


def test_the_symbols_are_imaginary_as_the_compiled_stage_assumes():
    models = [model for model in map(find_model, MODELS) if isinstance(model, ContinuumModel)]
    k = np.linspace(0, 20, 41)
    symbols = np.array([[model.flux_symbol(k), model.linear_symbol(k)] for model in models])
    assert symbols.imag.any()
    assert not symbols.real.any()


def test_the_legacy_transforms_are_not_used():
    assert "fftpack" not in inspect.getsource(schemes)
