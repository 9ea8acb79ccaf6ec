import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.special import ellipj, ellipk

import dmkdv_lib as dm

pytestmark = pytest.mark.slow

MODELS = ["mkdv", "nonregularized", "regularized"]
SCHEMES = ["composite", "etdrk4", "rk4"]


def soliton(n, t, height=0.6):
    """An exact solution of mKdV."""
    return height / np.cosh(np.clip(height * (n + (2 + height**2 / 3) * t), -300, 300))


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("model", MODELS)
def test_order_of_convergence(model, scheme):
    def ripple(n):
        return 0.3 + 0.3 * np.cos(2 * np.pi * n / 16)

    # Steps short enough for RK4 to be stable, and for no mode to be stiff.
    coarse, middle, fine = (
        dm.simulate(model, ripple, [4], 1, scheme=scheme, dt=dt, dx=1, period=16).u
        for dt in (0.05, 0.025, 0.0125)
    )
    order = np.log2(abs(coarse - middle).max() / abs(middle - fine).max())
    assert order == pytest.approx(4, abs=0.3)


@pytest.mark.parametrize("scheme", ["composite", "etdrk4"])
def test_order_of_convergence_on_a_stiff_grid(scheme):
    errors = []
    for dt in (0.2, 0.05):
        run = dm.simulate(
            "mkdv",
            lambda n: soliton(n, 0),
            [10],
            1e-2,
            scheme=scheme,
            dt=dt,
            dx=0.25,
            period=None,
            n=(-60, 60),
        )
        errors.append(abs(run.u[0] - soliton(run.n, 10)).max())
    assert errors[0] / errors[1] > 4**3.5


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("sign", [1, -1])
def test_mkdv_soliton_on_the_line(scheme, sign):
    run = dm.simulate(
        "mkdv", lambda n: sign * soliton(n, 0), [0, 1, 3] if scheme == "rk4" else 50, scheme=scheme
    )
    assert run.scheme == scheme
    assert abs(run.u - sign * soliton(run.n, run.t[:, None])).max() < 1e-5


@pytest.mark.parametrize("period", [21, 20.5])
@pytest.mark.parametrize("as_array", [False, True])
def test_mkdv_dnoidal_wave_on_a_ring(period, as_array):
    m = 0.9
    height = 4 * ellipk(m) / period

    def wave(n, t=0):
        return height * ellipj(height * (n + (2 + height**2 * (2 - m) / 3) * t), m)[2]

    initial = wave(period * np.arange(75) / 75) if as_array else wave
    run = dm.simulate("mkdv", initial, [0, 11, 30], 1e-8, period=period)
    assert abs(run.u - wave(run.n, run.t[:, None])).max() < 1e-7


@pytest.mark.parametrize("model", MODELS)
def test_conserved_quantities(model):
    run = dm.simulate(model, dm.Box(0, 0.5, -10, 10, 3), [0, 10, 30], 1e-7)
    u, v, dx = run.u, np.arctan(run.u), run.n[1] - run.n[0]
    k = 2 * np.pi * np.fft.fftfreq(run.n.size, dx)
    v_x = np.fft.ifft(1j * k * np.fft.fft(v)).real
    laws = {
        "mkdv": (u, u**2),
        "nonregularized": (v, np.log1p(u**2)),
        "regularized": (v, v**2 + v_x**2 / 6),
    }
    assert abs(u[-1] - u[0]).max() > 0.4
    assert max(np.ptp(dx * density.sum(axis=1)) for density in laws[model]) < 1e-5
    assert run.drift < 1e-5


def leading_peak(run):
    return CubicSpline(run.n, run.u[-1])(run.n[run.u[-1].argmax()] + np.linspace(-1, 1, 401)).max()


@pytest.mark.parametrize(
    ("model", "peak"), [("mkdv", 0.381), ("nonregularized", 0.384), ("regularized", 0.394)]
)
def test_reference_peaks(model, peak):
    run = dm.simulate(model, dm.Step(0, 0.2, 10), [1000], 1e-5)
    assert leading_peak(run) == pytest.approx(peak, abs=6e-4)


def test_the_regularized_model_overshoots_its_fitted_amplitude():
    peaks = [
        leading_peak(dm.simulate("regularized", dm.Step(0, 0.6, 10), [t], 1e-3)) for t in (100, 200)
    ]
    assert peaks == pytest.approx([1.725, 1.755], abs=2e-3)
    assert dm.fit_dsw("regularized", 0, 0.6).amplitude == pytest.approx(1.583, abs=5e-4)


@pytest.mark.parametrize("model", MODELS)
def test_the_grid_includes_the_sites_and_holds_the_whole_wave(model):
    run = dm.simulate(model, dm.Step(0.1, 0.3, 3), 60)
    assert np.isin(np.arange(-150, 20), run.n).all()
    assert abs(run.u[:, [0, -1]] - [0.1, 0.3]).max() < 1e-5
