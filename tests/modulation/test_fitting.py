import mpmath as mp
import numpy as np
import pytest

import dmkdv_lib as dm


def closed_form(model, u_minus, u_plus):
    """Return s₋, s₊ and the wavenumber, with digits to spare for nearly equal levels."""
    with mp.workdps(50):
        lower, upper = mp.mpf(u_minus), mp.mpf(u_plus)
        left, right = 1 + lower**2, 1 + upper**2
        ratio = right / left
        if model == "lattice":
            decay = 2 * mp.acosh(mp.sqrt(ratio))
            edges = -2 * left * mp.sinh(decay) / decay, 2 * right - 4 * left, mp.acos(2 / ratio - 1)
        elif model == "mkdv":
            soliton = -2 - (2 * lower**2 + 4 * upper**2) / 3
            edges = soliton, -2 + 2 * upper**2 - 4 * lower**2, 2 * mp.sqrt(right - left)
        elif model == "nonregularized":
            power = mp.cbrt(ratio) ** 2
            edges = -2 * left * power, -right * (6 / power - 4), mp.sqrt(6 - 6 / power)
        else:
            q = 2 * mp.lambertw(ratio * mp.sqrt(mp.e) / 2) - 1
            conjugate = 1 - 2 * mp.lambertw(mp.sqrt(mp.e) / (2 * ratio))
            edges = -2 * left / (1 - conjugate), -2 * right * (1 - q) / (1 + q) ** 2, mp.sqrt(6 * q)
        return [float(value) for value in edges]


@pytest.mark.parametrize(
    ("model", "levels", "expected"),
    [
        ("lattice", (0, 0.2), (-2.0530541775, -1.92, 0.4079215611)),
        ("nonregularized", (0, 0.2), (-2.0529839551, -1.9189564229, 0.4060150164)),
        ("regularized", (0, 0.2), (-2.0532178878, -1.9223961582, 0.4125483331)),
        ("lattice", (0.3, 0.6), (-2.5293304122, -1.64, 0.6450462005)),
        ("nonregularized", (0.3, 0.6), (-2.5265705747, -1.6006899289, 0.6310791536)),
        ("regularized", (0.3, 0.6), (-2.5357420722, -1.7239851935, 0.6821186700)),
    ],
)
def test_reference_values(model, levels, expected):
    edges = dm.fit_dsw(model, *levels)
    found = edges.soliton_speed, edges.linear_speed, edges.amplitude
    assert found == pytest.approx(expected, abs=1e-9)
    assert edges.width == pytest.approx(expected[1] - expected[0])


LEVELS = [(0, 0.6), (0, -0.45), (-0.3, -0.6), (1, 1.5), (0, 1e-3), (0, 1e-7), (1e-5, 2e-5)]
LEVELS += [(0.5, 0.5 + gap) for gap in (1e-3, 1e-6, 2e-6, 1e-9, 1e-13)]


@pytest.mark.parametrize("model", dm.MODELS)
@pytest.mark.parametrize("levels", LEVELS)
def test_closed_forms(model, levels):
    edges = dm.fit_dsw(model, *levels)
    found = edges.soliton_speed, edges.linear_speed, edges.wavenumber
    assert found == pytest.approx(closed_form(model, *levels), rel=1e-9, abs=0)


@pytest.mark.parametrize("levels", [*LEVELS, (0, 30), (2, 5)])
def test_amplitudes_of_the_integrable_models(levels):
    lower, upper = np.abs(levels)
    lattice = np.sinh(2 * np.arcsinh(upper) - np.arcsinh(lower)) - lower
    assert dm.fit_dsw("lattice", *levels).amplitude == pytest.approx(lattice, rel=1e-10, abs=1e-9)
    assert dm.fit_dsw("mkdv", *levels).amplitude == pytest.approx(2 * (upper - lower), abs=1e-9)


@pytest.mark.parametrize("model", dm.MODELS)
@pytest.mark.parametrize("levels", [(0, 1e-4), (0, 1e-6), (0, 1e-9), (0.5, 0.5 + 1e-7)])
def test_a_weak_shock_is_led_by_a_soliton_of_twice_its_jump(model, levels):
    jump = levels[1] - levels[0]
    assert dm.fit_dsw(model, *levels).amplitude == pytest.approx(2 * jump, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("levels", "cause"),
    [
        ((0.5, 0.2), "rarefaction"),
        ((-0.5, 0), "rarefaction"),
        ((-0.2, 0.5), "opposite signs"),
        ((0.3, 0.3), "equal"),
        ((np.nan, 1), "finite"),
        ((1j, 1), "real"),
    ],
)
def test_levels_that_make_no_plain_shock(levels, cause):
    with pytest.raises(ValueError, match=f"u_minus.*{cause}"):
        dm.fit_dsw("lattice", *levels)


def test_a_linear_edge_past_the_inflection_is_refused():
    with pytest.raises(ValueError, match="Convexity fails"):
        dm.fit_dsw("regularized", 0, 5)


@pytest.mark.parametrize("amplitude", [1e-6, 0.1, 1, 20])
def test_soliton_speeds_in_closed_form(amplitude):
    lattice = -2 * amplitude / np.arcsinh(amplitude)
    mkdv = -2 - 2 * 0.3**2 - (4 * 0.3 * amplitude + amplitude**2) / 3
    assert dm.soliton_speed("lattice", amplitude) == pytest.approx(lattice, rel=1e-12)
    assert dm.soliton_speed("mkdv", amplitude, -0.3) == pytest.approx(mkdv, rel=1e-12)


@pytest.mark.parametrize("amplitude", [0.1, 1, 20, 1e4])
def test_soliton_speeds_from_the_potentials(amplitude):
    v, log = np.arctan(amplitude), np.log1p(amplitude**2)
    nonregularized = -(amplitude**2) / (amplitude * v - log / 2)
    assert dm.soliton_speed("nonregularized", amplitude) == pytest.approx(nonregularized, rel=1e-8)
    assert dm.soliton_speed("regularized", amplitude) == pytest.approx(-2 * log / v**2, rel=1e-8)


@pytest.mark.parametrize("model", dm.MODELS)
def test_the_leading_soliton_moves_with_the_soliton_edge(model):
    edges = dm.fit_dsw(model, 0.3, 0.6)
    assert dm.soliton_speed(model, edges.amplitude, 0.3) == pytest.approx(edges.soliton_speed)


def test_a_soliton_needs_a_positive_amplitude():
    with pytest.raises(ValueError, match="amplitude must be positive"):
        dm.soliton_speed("lattice", -1)
