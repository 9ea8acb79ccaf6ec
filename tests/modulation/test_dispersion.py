import pickle
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import sympy as sp

import dmkdv_lib as dm

u, k = sp.symbols("u k")

RELATIONS = {
    "lattice": -2 * (1 + u**2) * sp.sin(k),
    "mkdv": -2 * (1 + u**2) * k + k**3 / 3,
    "nonregularized": -(1 + u**2) * (2 * k - k**3 / 3),
    "regularized": -2 * (1 + u**2) * k / (1 + k**2 / 6),
}

NLS = 2 * (sp.sqrt(u) - 1) * k + k * sp.sqrt(u + k**2 / 4)
SERRE = 2 * (sp.sqrt(u) - 1) * k + k * sp.sqrt(u / (1 + u**2 * k**2 / 3))


def fit(omega, *levels):
    return dm.fit_dsw(dm.Dispersion(omega, u, k), *levels)


@pytest.mark.parametrize("height", [1, 0.01, 30])
def test_published_kdv_speeds(height):
    edges = fit(6 * u * k - k**3, height, 0)
    assert (edges.linear_speed, edges.soliton_speed) == pytest.approx(
        (-6 * height, 4 * height), 1e-9
    )
    assert edges.amplitude is None


@pytest.mark.parametrize(("left", "right"), [(1, 0.4), (1, 0), (-0.8, -0.5)])
def test_published_mkdv_speeds(left, right):
    edges = fit(6 * u**2 * k - k**3, left, right)
    assert edges.linear_speed == pytest.approx(12 * right**2 - 6 * left**2, abs=1e-9)
    assert edges.soliton_speed == pytest.approx(4 * left**2 + 2 * right**2, abs=1e-9)


@pytest.mark.parametrize("model", dm.MODELS)
@pytest.mark.parametrize("levels", [(0, 0.2), (0.3, 0.6), (0, -0.6), (0.5, 0.5 + 1e-9)])
def test_the_odes_agree_with_the_closed_forms(model, levels):
    found, expected = fit(RELATIONS[model], *levels), dm.fit_dsw(model, *levels)
    for name in ("soliton_speed", "linear_speed", "wavenumber"):
        assert getattr(found, name) == pytest.approx(getattr(expected, name), abs=1e-9)


@pytest.mark.parametrize("nonlinearity", [1, -1])
@pytest.mark.parametrize("dispersion", [1, -1])
def test_either_sign_of_nonlinearity_and_dispersion(nonlinearity, dispersion):
    relation = dm.Dispersion(6 * nonlinearity * u * k - dispersion * k**3, u, k)
    edges = dm.fit_dsw(relation, nonlinearity, 0)
    # Reversing the dispersion reflects KdV's shock about the mean of the long-wave speeds, 3.
    assert edges.soliton_speed == pytest.approx(3 + dispersion)
    assert edges.linear_speed == pytest.approx(3 - 9 * dispersion)
    assert edges.wavenumber == pytest.approx(2)
    assert relation.soliton_side(0) == ("right" if dispersion > 0 else "left")
    assert relation.long_wave_speed == 6 * nonlinearity * u


def test_floats_and_square_roots():
    """The Whitham equation, which is KdV for a weak jump."""
    edges = fit(1.5 * u * k + sp.sqrt(k * sp.tanh(k)), 1e-4, 0)
    assert (edges.soliton_speed - 1, edges.linear_speed - 1) == pytest.approx((1e-4, -1.5e-4), 1e-3)


def test_sinc_and_a_piecewise_level():
    assert fit(2 * u * k * sp.sinc(k), 1, 0.8).linear_speed == pytest.approx(4 * 0.8 - 2)
    omega = sp.Piecewise((6 * u * k, u > 0), (0, True)) - k**3
    assert fit(omega, 2, 1).soliton_speed == pytest.approx(10)


@pytest.mark.parametrize("density", [2, 3.9])
def test_nls_up_to_its_vacuum_point(density):
    edges, root = fit(NLS, density, 1), np.sqrt(density)
    assert edges.soliton_speed == pytest.approx(root)
    assert edges.linear_speed == pytest.approx((8 * density - 8 * root + 1) / (2 * root - 1))


def test_serre_is_doubted_from_the_published_ratio():
    fit(SERRE, 1.42, 1)
    with pytest.warns(dm.FittingWarning, match="genuine nonlinearity"):
        fit(SERRE, 1.44, 1)


@pytest.mark.parametrize(("spacing", "frame"), [(1, 0), (1, 0.7), (0.25, 0)])
def test_an_edge_past_the_shortest_wave_of_a_lattice_is_doubted(spacing, frame):
    toda = 2 * sp.exp(u / 2) * sp.sin(k * spacing / 2) / spacing - frame * k
    assert fit(toda, 2 * np.log(1.95), 0).linear_speed == pytest.approx(0.05 - frame)
    with pytest.warns(dm.FittingWarning, match="period two"):
        fit(toda, 2 * np.log(2.5), 0)


def test_a_dispersion_can_be_sent_to_another_process():
    relation = pickle.loads(pickle.dumps(dm.Dispersion(6 * u * k - k**3, u, k)))
    assert dm.fit_dsw(relation, 1, 0).soliton_speed == pytest.approx(4)


@pytest.mark.parametrize(
    ("omega", "levels", "condition"),
    [
        (6 * u * k - k**3, (0, 1), "not compressive"),
        (6 * u * k - k**3, (1, 1), "not compressive"),
        (k - k**3, (1, 0), "not compressive"),
        (6 * u**2 * k - k**3, (1, -0.5), "Convexity fails: the long-wave speed"),
        (u * k + (u - 0.43) * k**3, (1, 0), "Convexity fails: the dispersion changes sign"),
        (u * k + k**5, (1, 0), "Convexity fails.*cubic dispersion"),
        (u * k - k * abs(k), (1, 0), "Convexity fails.*cubic dispersion"),
        (u * k - k**3 + k**5, (1, 0), "Convexity fails on the way to the linear edge"),
        (RELATIONS["regularized"], (0, 5), "Convexity fails on the way to the linear edge"),
        (u**3 * k - k**3, (1, -1), "Convexity fails: V'.* vanishes near u = 0,"),
        ((u - 0.3) ** 3 * k - k**3, (1, -0.11), "Convexity fails: V'.* vanishes near u = 0.3,"),
        (-(u**2) * k - u * k**3, (1e-4, 1), "ordering of the speeds fails"),
        (NLS, (4.5, 1), "near u = 4.*vacuum point"),
        (sp.Function("f")(u) * k - k**3, (1, 0), "undefined functions"),
        (sp.floor(u) * k - k**3, (1, 0), "no numerical value or no derivative"),
        (u * k - sp.Piecewise((k**3, k < 1), (k, True)), (1, 0), "Piecewise in k"),
        (sp.Piecewise((u, u > 0), (2 * u, True)) * k - k**3, (1, -1), "changes its formula"),
        (u * k - k**3 - sp.I * k**2, (1, 0), "finite, real"),
        (u * k + 1 / k, (1, 0), "no finite, real long-wave speed"),
        (u * k - sp.Symbol("beta") * k**3, (1, 0), "other symbols"),
        ("u*k - k**3", (1, 0), "sympy expression"),
        (u * k - k**3, (np.nan, 0), "u_minus must be finite"),
    ],
)
def test_the_failing_condition_is_named(omega, levels, condition):
    with pytest.raises(ValueError, match=condition) as error:
        fit(omega, *levels)
    assert str(error.value).isascii()


def test_the_symbols_must_be_symbols():
    with pytest.raises(ValueError, match="two sympy symbols"):
        dm.Dispersion(u * k, "u", "k")


def test_threads_get_the_answers_of_one_thread():
    def fit_lattice(u_plus):
        return fit(RELATIONS["lattice"], 0, u_plus)

    jumps = np.linspace(0.1, 0.6, 6)
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(fit_lattice, jumps)) == [fit_lattice(jump) for jump in jumps]
    assert mpmath.mp.dps == 15


def test_the_global_precision_is_neither_read_nor_set(monkeypatch):
    relation = dm.Dispersion(2 * sp.exp(u) * sp.sin(k) / 3 + sp.pi * k, u, k)
    expected = dm.fit_dsw(relation, 0.3, 0)
    context = type(mpmath.mp)

    def spying(name):
        original = getattr(context, name)

        def setter(self, value):
            assert self is not mpmath.mp
            original.fset(self, value)

        return property(original.fget, setter)

    with mpmath.workdps(3), monkeypatch.context() as patch:
        for name in ("prec", "dps"):
            patch.setattr(context, name, spying(name))
        assert dm.fit_dsw(relation, 0.3, 0) == expected
