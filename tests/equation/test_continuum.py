"""Continuum models, against hand derivations and against the lattices they come from."""

import pickle

import numpy as np
import pytest
import sympy as sp

import dmkdv_lib as dm

n, x, t = sp.symbols("n x t")
U, V = sp.symbols("u v", cls=sp.Function)
u, v = U(x, t), V(x, t)
KINDS = "nonregularized", "regularized", "kdv"


def at(shift=0):
    return U(n + shift, t)


def hertz(r):
    return sp.Max(r, 0) ** 1.5


def centred(f, weights):
    return at().diff(t) + sum(c * (f(at(j)) - f(at(-j))) for j, c in weights.items())


def chain(f):
    return at().diff(t, 2) - f(at(1)) + 2 * f(at()) - f(at(-1))


def pair(f, mass=1):
    return [at().diff(t) - V(n, t) + V(n + 1, t), mass * V(n, t).diff(t) - f(at(-1)) + f(at())]


def same(model, expected):
    return sp.expand((model.expression - expected).doit()) == 0


VOLTERRA = at().diff(t) + at() * (at(1) - at(-1))
ZABUSKY = at().diff(t) + (at(1) + at() + at(-1)) * (at(1) - at(-1))
LATTICES = {
    "Volterra": VOLTERRA,
    "decimals": centred(lambda w: sp.exp(1.2345 * w), {1: 1, 2: 0.3}),
    "spacing": centred(lambda w: w**2, {0.5: 0.7}),
    "Toda": chain(sp.exp),
    "Hertz": chain(hertz),
    "Hirota": sp.log(1 + at()).diff(t, 2) - at(1) + 2 * at() - at(-1),
    "heavy pair": pair(lambda r: r ** (3 / 2), mass=2.5),
    "nonlinear pair": [
        at().diff(t) - sp.sinh(V(n + 0.5, t)) + sp.sinh(V(n - 0.5, t)),
        V(n, t).diff(t) - at(0.5) ** 2 + at(-0.5) ** 2,
    ],
}


@pytest.mark.parametrize("typed", [False, True])
def test_the_books_lattice_gives_the_built_in_models(lattices, typed):
    lattice = lattices.mkdv if typed else dm.Equation.of("lattice")
    for kind, name in zip(KINDS, ["nonregularized", "regularized", "mkdv"], strict=True):
        assert lattice.continuum(kind) is dm.Equation.of(name)


def test_models_match_hand_derivations():
    volterra, fput = dm.Equation(VOLTERRA), dm.Equation(chain(lambda r: r + r**2))
    m, f, u_t, u_x, u_xxx = sp.log(u), u + u**2, u.diff(t), u.diff(x), u.diff(x, 3)
    assert same(volterra.continuum("non-regularised"), u_t + u * (2 * u_x + u_xxx / 3))
    assert same(volterra.continuum("regularized"), m.diff(t) - m.diff(x, 2, t) / 6 + 2 * u_x)
    assert same(volterra.continuum("kdv", level=3), u_t + 2 * u * u_x + u_xxx)
    assert same(fput.continuum("nonregularized"), u.diff(t, 2) - f.diff(x, 2) - f.diff(x, 4) / 12)
    assert same(fput.continuum("regularized"), (u - u.diff(x, 2) / 12).diff(t, 2) - f.diff(x, 2))
    assert same(fput.continuum("kdv"), u_t + (1 + u) * u_x + u_xxx / 24)
    mixed = u_t + 6 * u * u_x + 2 * u_x * u.diff(x, 2) + u * u_xxx
    assert same(dm.Equation(ZABUSKY).continuum("nonregularized"), mixed)


def test_a_stationary_speed_gives_mkdv_even_on_a_rounded_level():
    model = dm.Equation(chain(lambda r: r + r**3), "FPUT").continuum("kdv")
    assert model.name == "mKdV (FPUT)"
    assert same(model, u.diff(t) + (1 + 3 * u**2 / 2) * u.diff(x) + u.diff(x, 3) / 24)
    sine = dm.Equation(centred(lambda w: w + sp.sin(w) / 2, {1: 1}))
    assert sine.continuum("kdv", level=np.pi).name == "mKdV model"


@pytest.mark.parametrize("name", LATTICES)
def test_dispersion_agrees_through_the_third_order(name):
    lattice = dm.Equation(LATTICES[name])
    level = 1.3 if len(lattice.fields) == 1 else (1.3, 0.4)

    def omega(equation, k):
        found = dm.frequency(equation, level if len(equation.fields) > 1 else 1.3, k)
        return np.ravel(found)[-1]

    for kind in KINDS:
        model = pickle.loads(pickle.dumps(lattice.continuum(kind, level=level)))
        coarse, fine = (omega(model, k) - omega(lattice, k) for k in (0.1, 0.05))
        assert coarse / fine == pytest.approx(2**5, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Hertz", "nonlinear pair"])
def test_weak_shocks_of_the_models_are_the_lattices(name):
    """This tests the nonlinear terms, which small waves do not feel."""
    lattice = dm.Equation(LATTICES[name])
    step = [(1.301, 0.4), (1.3, 0.4)] if len(lattice.fields) > 1 else [1.301, 1.3]
    fit = dm.fit_dsw(lattice, *step)
    width = fit.soliton_speed - fit.linear_speed
    behind = np.ravel(fit.states[0])[0] if lattice.order + len(lattice.fields) > 2 else step[0]
    for model, levels in [
        (lattice.continuum("regularized"), step),
        (lattice.continuum("kdv", level=step[1]), [behind, 1.3]),
    ]:
        own = dm.fit_dsw(model, *levels)
        assert own.soliton_speed == pytest.approx(fit.soliton_speed, abs=2e-3 * width)
        assert own.linear_speed == pytest.approx(fit.linear_speed, abs=2e-3 * width)


@pytest.mark.slow
def test_both_ways_of_typing_a_chain_have_the_same_whole_shock():
    kind = "regularized"
    one = dm.riemann(1.2, 1, model=dm.Equation(chain(hertz)).continuum(kind))
    two = dm.riemann((1.2, 0), (1, 0), model=dm.Equation(pair(hertz)).continuum(kind))
    assert two.edges.soliton_speed == pytest.approx(one.edges.soliton_speed, abs=1e-4)
    assert two.edges.amplitude == pytest.approx(one.edges.amplitude, rel=1e-3)


@pytest.mark.slow
def test_simulated_models_approach_the_lattice_as_its_waves_lengthen():
    """Under KdV's scaling the relative error falls like the square of the wavenumber."""
    lattice = dm.Equation(VOLTERRA)

    def error(kind, period):
        height = 60 / period**2
        runs = [
            dm.simulate(
                equation,
                lambda x: 1 + height * np.cos(2 * np.pi * x / period),
                t=[period**3 / 200],
                period=period,
                tol=1e-6,
            )
            for equation in (lattice, lattice.continuum(kind, level=1))
        ]
        modes = [np.fft.rfft(run.u[0], norm="forward")[:5] for run in runs]
        return abs(modes[0] - modes[1]).max() / height

    for kind in KINDS:
        assert error(kind, 20) / error(kind, 40) == pytest.approx(4, rel=0.2)


@pytest.mark.parametrize(
    ("expression", "kind", "level", "reason"),
    [
        (VOLTERRA, "burgers", 1, "kind must be"),
        (VOLTERRA, "kdv", "high", "level"),
        (VOLTERRA, "kdv", 0, "no term in k"),
        (pair(sp.exp), "kdv", (1, 2, 3), "one level for each"),
        (u.diff(t) + u * u.diff(x), "kdv", 1, "Only a lattice"),
        (ZABUSKY, "regularized", 1, "mixes its sites"),
        (centred(sp.exp, {1: 1, 2: -0.25}), "regularized", 1, "which vanishes"),
        (centred(sp.exp, {1: 8, 2: -1}), "kdv", 1, "no term in k"),
        (at().diff(t) + at() * (at() - at(-1)), "regularized", 1, "lopsided"),
        (at().diff(t) + at() * (at() - at(-1)), "kdv", 1, "not reversible"),
        (chain(sp.exp) + at().diff(t), "regularized", 1, "other terms with a time"),
        (chain(sp.exp) + sp.sin(at()), "regularized", 1, "on-site"),
        (chain(sp.exp) + sp.sin(at()), "kdv", 0, "not every constant"),
        (chain(sp.exp) + (at(1) - at(-1)) ** 2, "kdv", 0, "obey no law"),
        (chain(hertz), "kdv", 0, "corner"),
        (chain(lambda r: r**1.5), "kdv", 0, "no load"),
        (chain(lambda r: r - r**2), "kdv", 1, "unstable"),
        (chain(lambda r: r), "kdv", 1, "does not vary"),
        (at().diff(t, 2) - hertz(at(-1) - at()) + hertz(at() - at(1)), KINDS[0], 1, "strain"),
    ],
)
def test_a_model_that_does_not_exist_says_why(expression, kind, level, reason):
    with pytest.raises(ValueError, match=reason):
        dm.Equation(expression).continuum(kind, level=level)


def test_equations_are_typeset_with_subscripts():
    def typeset(equation):
        text = equation._repr_latex_()
        for layout in r"$\displaystyle", r"\left", r"\right", r"\,", " ", "$":
            text = text.replace(layout, "")
        return text

    beads = dm.Equation(chain(hertz))
    assert typeset(dm.Equation(VOLTERRA)) == r"\dot{u}_{n}+u_{n}(u_{n+1}-u_{n-1})=0"
    assert (
        typeset(beads.continuum("regularized"))
        == r"u_{tt}-\frac{1}{12}u_{xxtt}-(\max(0,u)^{3/2})_{xx}=0"
    )
    unevaluated = dm.Equation(sp.Derivative(at() ** 3, t, 2) - at(1))
    assert typeset(unevaluated) == r"\frac{d^2}{dt^2}(u_{n}^{3})-u_{n+1}=0"
    assert typeset(dm.Equation(u.diff(x) ** 2 * 0.25 - u.diff(t))) == "-u_{t}+0.25u_{x}^{2}=0"
