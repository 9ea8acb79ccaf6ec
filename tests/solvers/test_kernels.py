import numpy as np

from dmkdv_lib._solvers.spectral.kernels import tangent


def test_the_compiled_tangent_agrees_with_numpy():
    u = np.random.default_rng(0).choice([-1, 1], 2000) * np.geomspace(1e-12, 1e3, 2000)
    angles = np.arctan(u)
    # The rounding error of an angle is magnified by |u| near the poles.
    assert (abs(tangent(angles) / np.tan(angles) - 1) < 1e-15 * (1 + abs(u))).all()
