"""Conservation laws, against sympy's own calculus, known densities and simulations."""

import pickle

import numpy as np
import pytest
import sympy as sp

import dmkdv_lib as dm
from dmkdv_lib._equations.equation import form_of
from dmkdv_lib._initial.state import Given
from dmkdv_lib._solvers.drift import drift

n, x, t = sp.symbols("n x t", real=True)
U, V = sp.symbols("u v", cls=sp.Function, real=True)
u, v, u_t, u_x = U(x, t), V(x, t), U(x, t).diff(t), U(x, t).diff(x)
left, right, v_x = U(x - 1, t), U(x + 1, t), v.diff(x)


def pair(f):
    return [u_t - v + V(x + 1, t), v.diff(t) - f(left) + f(u)]


def hertz(r):
    return sp.Max(r, 0) ** 1.5


MASS, EULER = u_t + (u * v).diff(x), v.diff(t) + v * v_x + u_x
BOOK = u_t - (1 + u**2) * (right - left)
VOLTERRA = u_t + u * (right - left)
KDV = u_t + 6 * u * u_x + u.diff(x, 3)
ANGLE, LOG = sp.atan(u), sp.log(1 + u**2)
# Each equation, and densities that must be among those found, up to a factor.
KNOWN = {
    "lattice": (BOOK, [ANGLE, LOG]),
    "lattice, multiplied out": (sp.expand(BOOK), [ANGLE, LOG]),
    "nonregularized": (u_t - (1 + u**2) * (2 * u_x + u.diff(x, 3) / 3), [ANGLE, LOG]),
    "regularized": (
        ANGLE.diff(t) - ANGLE.diff(x, 2, t) / 6 - 2 * u_x,
        [ANGLE, ANGLE**2 + ANGLE.diff(x) ** 2 / 6, LOG],
    ),
    "mKdV": (u_t - 2 * (1 + u**2) * u_x - u.diff(x, 3) / 3, [u, u**2, u**4 - u_x**2]),
    "Volterra": (VOLTERRA, [u, sp.log(u), u**2 + 2 * u * right]),
    "decimals": (
        u_t + sp.exp(1.2345 * U(x + 2, t)) - sp.exp(1.2345 * U(x - 2, t)),
        [u, sp.exp(1.2345 * u)],
    ),
    "FPUT": (pair(lambda r: 3 * r + r**2), [u, v, v**2 / 2 + 3 * u**2 / 2 + u**3 / 3]),
    "Toda": (pair(sp.exp), [u, v, v**2 / 2 + sp.exp(u)]),
    "Hertz": (pair(hertz), [u, v, v**2 / 2 + 0.4 * u**2.5]),
    "saturating": (pair(lambda r: sp.pi * sp.tanh(r)), [v**2 / 2 + sp.pi * sp.log(sp.cosh(u))]),
    "second order": (u.diff(t, 2) - hertz(right) + 2 * hertz(u) - hertz(left), [u_t]),
    "displacements": (
        u.diff(t, 2) - sp.exp(left - u) + sp.exp(u - right),
        [u_t, u_t**2 / 2 + sp.exp(u - right)],
    ),
    "KdV": (KDV, [u, u**2, 2 * u**3 - u_x**2]),
    "Gardner": (KDV - 6 * u**2 * u_x, [u, u**2, 2 * u**3 - u**4 - u_x**2]),
    "Kawahara": (KDV + u.diff(x, 5), [u, u**2, 2 * u**3 - u_x**2 + u.diff(x, 2) ** 2]),
    "BBM": (u_t + u * u_x - u.diff(x, 2, t), [u, u**2 + u_x**2, u**3]),
    "Camassa-Holm": (
        u_t - u.diff(x, 2, t) + 3 * u * u_x - 2 * u_x * u.diff(x, 2) - u * u.diff(x, 3),
        [u, u**2 + u_x**2, u**3 + u * u_x**2],
    ),
    "conduit": (u_t + (u**2 - u**2 * (u_t / u).diff(x)).diff(x), [u, 1 / u + u_x**2 / u**2]),
    "Boussinesq": (u.diff(t, 2) - u.diff(x, 2, t, 2) - (u + u**2).diff(x, 2), [u_t]),
    "Serre": (
        [MASS, EULER - (u**3 * (v_x.diff(t) + v * v_x.diff(x) - v_x**2)).diff(x) / (3 * u)],
        [u, u * v, u * v**2 + u**2 + u**3 * v_x**2 / 3],
    ),
    "NLS": (
        [MASS, EULER - (sp.sqrt(u).diff(x, 2) / (2 * sp.sqrt(u))).diff(x)],
        [u, v, u * v, u * v**2 + u**2 + u_x**2 / (4 * u)],
    ),
    "Burgers": (u_t + u * u_x - u.diff(x, 2), [u]),
}


def at_random(expressions, rng):
    """Give each value of a field, and each derivative, a random positive number."""
    whole = sp.Tuple(*expressions)
    parts = sorted(whole.atoms(sp.Derivative, U, V), key=str)
    return [float(one) for one in whole.xreplace({p: sp.Float(rng.uniform(1, 2)) for p in parts})]


@pytest.mark.parametrize("name", KNOWN)
def test_the_known_densities_are_found(name):
    expression, known = KNOWN[name]
    laws, rng = dm.Equation(expression).conservation_laws(), np.random.default_rng(0)
    rows = np.array([at_random(known + [law.density for law in laws], rng) for _ in range(3)])
    ratios = rows[:, : len(known), None] / rows[:, None, len(known) :]
    assert (np.ptp(ratios, axis=0) < 1e-12).any(axis=1).all()


@pytest.mark.parametrize("name", KNOWN)
def test_every_law_holds_on_solutions(name):
    """A balance that is a combination of the residuals and their derivatives is zero with them."""
    equation, rng = dm.Equation(KNOWN[name][0]), np.random.default_rng(1)

    def positive(expression):
        return expression.replace(sp.Max, lambda *args: sum(args))

    residuals = [positive(one) for one in np.atleast_1d(equation.expression)]
    balances, zeros = [], []
    for density, flux in equation.conservation_laws():
        density, flux = positive(density), positive(flux)
        outflow = flux.subs(x, x + 1) - flux if equation.is_lattice else flux.diff(x)
        balances.append(density.diff(t) + outflow)
    for one in residuals:
        if equation.is_lattice:
            zeros += [one.subs(x, x + shift) for shift in (-1, 0, 1)]
        else:  # an explicit equation's time derivatives have been replaced in the fluxes
            implicit = one.has(u.diff(x, 2, t), v.diff(x, 2, t), u.diff(x, 2, t, 2))
            zeros += [one.diff(x, order) for order in range(1 if implicit else 3)]
    whole = sp.Tuple(*zeros, *balances).doit()
    parts = sorted(whole.atoms(sp.Derivative, sp.Subs, U, V), key=str)
    values = {part: sp.Float(rng.uniform(1, 2)) for part in parts}
    for zero in whole[: len(zeros)]:  # each is solved for its highest time derivative
        timed = [part for part in zero.atoms(sp.Derivative) if t in part.variables]
        top = max(timed, key=lambda part: (part.variables.count(t), part.derivative_count))
        a, b = (zero.xreplace(values | {top: sp.Float(value)}) for value in (0, 1))
        values[top] = a / (a - b)
    assert balances
    assert [float(one.xreplace(values)) for one in whole[len(zeros) :]] == pytest.approx(
        [0] * len(balances), abs=1e-9
    )


@pytest.mark.parametrize("force", [hertz, sp.tanh, lambda r: (1 + r) ** 1.37, lambda r: r + r**2])
def test_a_chains_models_keep_length_momentum_and_energy(force):
    chain = dm.Equation(pair(force))
    for kind, slope in ("nonregularized", -1), ("regularized", 1):
        densities = [law.density for law in chain.continuum(kind).conservation_laws()]
        energy = chain.conservation_laws()[2].density + slope * v_x**2 / 24
        assert {u, v, energy} <= set(densities)


def test_no_more_is_claimed_than_holds():
    assert dm.Equation(KDV + u).conservation_laws() == []
    assert dm.Equation(u_t - right + 2 * u - left + u**3).conservation_laws() == []
    assert len(dm.Equation(KNOWN["Burgers"][0]).conservation_laws()) == 1
    far = U(x + sp.sqrt(2), t) ** 2 - U(x - sp.sqrt(2), t) ** 2  # it has no spacing
    assert dm.Equation(u_t + right - left + far).conservation_laws() == []
    # The search gives up on what multiplies out to millions of terms.
    assert dm.Equation(u_t + (1 + u + left + right) ** 200).conservation_laws() == []


def test_laws_are_typeset_and_pickle():
    laws = dm.Equation(VOLTERRA).conservation_laws()
    assert r"\text{density} &= u_{x} \\ \text{flux} &= u_{x}\,u_{x - 1}" in laws._repr_latex_()
    assert pickle.loads(pickle.dumps(laws))._repr_latex_() == laws._repr_latex_()


@pytest.mark.slow
def test_drift_is_the_change_in_energy_less_the_work_done_at_the_ends():
    run = dm.simulate(dm.Equation(pair(sp.exp)), (0.2, dm.Step(1, -0.5)), t=[5, 20], tol=1e-4)
    strain, velocity = run.fields["u"], run.fields["v"]
    start = np.exp(0.2) + dm.Step(1, -0.5)(run.n) ** 2 / 2
    gained = (np.exp(strain) + velocity**2 / 2 - start).sum(axis=1) - 1.5 * np.exp(0.2) * run.t
    assert 1e-9 < run.drift < 1e-2
    assert run.drift == pytest.approx(abs(gained).max(), rel=1e-4)


@pytest.mark.slow
def test_drift_on_a_ring_in_large_units_does_not_fail_a_right_run():
    volterra = dm.Equation(u_t + u * (right - left) / 1e9)
    start = 1e9 * (1 + np.random.default_rng(2).random(12))
    run = dm.simulate(volterra, start, period=12, t=10, tol=1e3)
    third = [(w**2 / 2 + w * np.roll(w, 1)).sum() for w in (start, run.u[-1])]
    assert run.drift == pytest.approx(abs(third[1] - third[0]), rel=1e-3)
    assert run.error < 1e4 < run.drift


@pytest.mark.parametrize("period", [None, 80.0])
def test_drift_of_smooth_rows_tells_a_solution_from_a_fake(period):
    """On the line this is a kink of mKdV between two levels, and on the ring a soliton of KdV."""
    kink = u_t - 6 * (u - 1) ** 2 * u_x + u.diff(x, 3)
    equation, speed = (dm.Equation(KDV), 4) if period else (dm.Equation(kink), -2)

    def wave(z):
        return 2 / np.cosh(z - 30) ** 2 if period else 1 + np.tanh(z)

    def measured(speed, swelling=0.0):
        data = Given(wave, None, None, period).read({"u": 1}, smooth=True, tol=1e-9, duration=2)
        rows = []
        for time in 0, 1, 2:
            index = np.arange(800) if period else np.arange(-300 - 37 * time, 250 + time)
            rows.append((index[0], wave(0.1 * index - speed * time)[None] * (1 + swelling * time)))
        return drift(form_of(equation), data, rows, np.array([1.0, 2.0]), 0.1)

    assert measured(speed) < 1e-9
    assert (measured(speed, 1e-3) if period else measured(speed + 1e-3)) > 1e-3


@pytest.mark.slow
def test_drift_leaves_out_what_is_not_finite_and_is_nan_with_no_law():
    assert dm.simulate(dm.Equation(VOLTERRA), dm.Step(1, 0), t=5).drift < 1e-4
    assert np.isnan(dm.simulate(dm.Equation(VOLTERRA + u**3), [1, 2, 1], period=3, t=1).drift)


@pytest.mark.slow
def test_a_simulated_pde_keeps_its_laws_as_well_as_it_is_solved():
    model = dm.Equation(pair(hertz)).continuum("regularized")
    start = dm.Step(2, 1, width=3), dm.Step(0.3, 0, width=3)
    loose, tight = (dm.simulate(model, start, t=[20], tol=tol).drift for tol in (1e-3, 1e-8))
    assert tight < 1e-7
    assert loose > 30 * tight
