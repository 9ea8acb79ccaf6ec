import numpy as np

import dmkdv_lib as dm
from dmkdv_lib._equations.equation import fast_paths
from dmkdv_lib._solvers.spectral.kernels import tangent


def test_the_compiled_tangent_agrees_with_numpy():
    u = np.random.default_rng(0).choice([-1, 1], 2000) * np.geomspace(1e-12, 1e3, 2000)
    angles = np.arctan(u)
    expected = np.tan(angles)
    tangent(angles)
    # The rounding error of an angle is magnified by |u| near the poles.
    assert (abs(angles / expected - 1) < 1e-15 * (1 + abs(u))).all()


def test_the_symbols_are_imaginary_as_the_compiled_stage_assumes():
    models = [well for name in dm.MODELS if (well := fast_paths(dm.Equation.of(name)).well)]
    k = np.linspace(0, 20, 41)
    symbols = np.array([[model.flux_symbol(k), model.linear_symbol(k)] for model in models])
    assert symbols.imag.any()
    assert not symbols.real.any()
