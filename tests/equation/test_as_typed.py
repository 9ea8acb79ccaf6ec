"""Equations as people type them: with decimals, corners, and units of their own."""

import functools

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import dmkdv_lib as dm
from dmkdv_lib.book import dispersion_relation

n, t, u, k = sp.symbols("n t u k")
U, V = sp.symbols("u v", cls=sp.Function)
left, here, right = (U(n + shift, t) for shift in (-1, 0, 1))


def chain(f, mass=1):
    return dm.Equation(here.diff(t, 2) - (f(right) - 2 * f(here) + f(left)) / mass)


def chain_edges(f, mass, high, low):
    """The closed form of the fit, which needs only the speeds of sound."""
    sound = sp.lambdify(u, sp.sqrt(f(u).diff(u) / mass))
    middle = brentq(lambda m: quad(sound, low, m)[0] - quad(sound, m, high)[0], low, high)
    ratio = sound(middle) / sound(low)
    soliton = np.sqrt(ratio * (ratio - 1)) / np.arccosh(np.sqrt(ratio))
    return sound(low) * soliton, sound(low) * (2 - ratio)


def test_a_decimal_mass():
    fit = dm.fit_dsw(chain(sp.exp, 1.5), 1, 0)
    assert (fit.soliton_speed, fit.linear_speed) == pytest.approx((0.98641, 0.55166), abs=5e-6)


@pytest.mark.slow
def test_every_mass_has_its_frequency():
    masses = [*np.arange(1, 51) / 10, *10 ** np.random.default_rng(0).uniform(-27, 9, 10)]
    for mass in masses:
        omega = chain(sp.exp, mass).frequency(0, k)
        assert float(omega / sp.sin(k / 2)) == pytest.approx(2 / np.sqrt(mass), rel=1e-14)


@pytest.mark.parametrize(
    ("f", "mass", "levels"),
    [
        (lambda x: x + x ** (4 / 3), 1, (2, 1)),
        (lambda x: sp.exp(-1.2345 * x) - sp.exp(-2.469 * x), 1, (-0.4, 0)),
        (lambda x: 0.3 * x + 0.1 * x**np.e, np.pi, (2, 1)),
        (lambda x: sp.sinh(0.7071 * x) + 24 ** (x / 3.3), 0.7, (1, 0.5)),
        (lambda x: (1.1 - x) ** -13 - 0.9 * (1.1 - x) ** -7, 39.948, (0.1, 0.05)),
        (lambda x: x**1.5 * sp.Heaviside(x), 2.3, (2, 1)),
        (lambda x: 6.9e9 * sp.Max(x, 0) ** 1.5, 3.5e-3, (2e-6, 1e-6)),
    ],
)
@pytest.mark.slow
def test_any_constants_are_fitted(f, mass, levels):
    fit = dm.fit_dsw(chain(f, mass), *levels)
    positive = sp.Symbol("x", positive=True)
    expected = chain_edges(lambda x: f(positive).subs(positive, x), mass, *levels)
    assert (fit.soliton_speed, fit.linear_speed) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("f", "levels"),
    [
        (lambda r: -(sp.Max(-r, 0) ** 1.5), (-2, -1)),
        (lambda r: -(sp.Max(0.3 - r, 0) ** 1.5), (-1.7, -0.7)),
        (lambda r: -((-r) ** 1.5) * sp.Heaviside(-r), (-2, -1)),
        (lambda r: sp.sign(r) * abs(r) ** 1.5, (2, 1)),
    ],
)
@pytest.mark.slow
def test_spellings_of_hertzs_law(f, levels):
    fit, expected = dm.fit_dsw(chain(f), *levels), chain_edges(lambda r: r**1.5, 1, 2, 1)
    assert (fit.soliton_speed, fit.linear_speed) == pytest.approx(expected)


@pytest.mark.parametrize("ratio", [2, np.sqrt(2)])
@pytest.mark.slow
def test_a_grid_of_any_spacing(ratio):
    def stretched(h):
        near, far = (
            f(U(n + shift, t)) - 2 * f(here) + f(U(n - shift, t))
            for f, shift in ((sp.exp, h), (lambda r: r / 10, ratio * h))
        )
        return dm.fit_dsw(dm.Equation(here.diff(t, 2) - near - far), 0.5, 0).soliton_speed / h

    assert stretched(2 * np.pi / 128) == pytest.approx(stretched(1))


def test_a_level_on_a_corner(lattices):
    stiffer = chain(lambda r: r + sp.Max(r - 0.5, 0))
    assert dm.frequency(stiffer, [0.49, 0.51], np.pi) == pytest.approx([2, 8**0.5])
    assert dm.frequency(lattices.beads, [-1, 0], 1).tolist() == [0, 0]
    pinned = dm.Equation(chain(lambda r: r).expression + sp.sign(here))
    for equation, level in (stiffer, 0.5), (pinned, 0):
        with pytest.raises(ValueError, match="corner or a jump at the level"):
            dm.frequency(equation, level, 1)


def test_couplings_whose_sum_is_rounded():
    near, far = np.sqrt(2), 0.1 * np.pi

    def f(shift):
        return U(n + shift, t) ** 2

    forces = near * (f(1) + f(-1)) + far * (f(2) + f(-2)) - 2 * (near + far) * f(0)
    equation = dm.Equation(here.diff(t, 2) - forces / 0.3)
    sound = np.sqrt(2 * (near + 4 * far) / 0.3)
    assert dm.group_velocity(equation, 1, 0) == pytest.approx(sound)
    assert dm.fit_dsw(equation, 1.001, 1).soliton_speed == pytest.approx(sound, rel=1e-3)


def test_a_weak_on_site_force_is_no_rounding_error():
    equation = dm.Equation(chain(lambda x: x + x**2, 1.5).expression + 1e-11 * here)
    with pytest.raises(ValueError, match="on-site force"):
        dm.fit_dsw(equation, 1, 0)


def test_a_long_exponent_on_a_whole_level():
    omega = chain(lambda x: x**np.e).frequency(24, sp.pi)
    assert float(omega) == pytest.approx(2 * np.sqrt(np.e * 24 ** (np.e - 1)))


def test_a_dispersion_with_decimals():
    speed = sp.exp(-1.2345 * u) + u ** (4 / 3)
    fit = dm.fit_dsw(dm.Dispersion(speed * k - k**3, u, k), 2, 1)
    ahead, behind = (float(speed.subs(u, level)) for level in (1, 2))
    assert fit.linear_speed == pytest.approx(2 * ahead - behind)  # KdV, for the speed


@pytest.mark.parametrize(
    "friction",
    [sp.sign, sp.Heaviside, sp.floor, abs, lambda x: sp.Piecewise((1, x > 0), (-1, True))],
)
def test_friction_is_not_dropped(friction):
    flux = right**2 - left**2
    equation = dm.Equation(here.diff(t) + 0.5 * friction(here.diff(t)) + flux)
    with pytest.raises(ValueError, match="implicit"):
        dm.simulate(equation, dm.Step(1, 0), 1)
    with pytest.raises(ValueError, match="corner or a jump|no derivative"):
        dm.fit_dsw(equation, 1, 0.5)


def test_jumps_that_cancel_on_a_level_are_not_dropped():
    viscosity = sp.sign(right - here) - sp.sign(here - left)
    with pytest.raises(ValueError, match="corner or a jump"):
        dm.frequency(dm.Equation(here.diff(t) + right - left - viscosity), 0, 1)


def test_a_corner_that_small_waves_do_not_feel():
    drag = (right - here) * abs(right - here)
    assert dm.Equation(here.diff(t) + right - left + drag).frequency(u, k) == 2 * sp.sin(k)


def limited_rate(at, larger, smaller):
    """Burgers' equation, with minmod slopes and Godunov's flux."""

    def slope(j):
        a, b = at(j) - at(j - 1), at(j + 1) - at(j)
        return larger(0, smaller(a, b)) + smaller(0, larger(a, b))

    def flux(j):
        behind, ahead = at(j) + slope(j) / 2, at(j + 1) - slope(j + 1) / 2
        return larger(larger(behind, 0) ** 2, smaller(ahead, 0) ** 2) / 2

    return flux(-1) - flux(0)


def test_a_minmod_flux():
    equation = dm.Equation(here.diff(t) - limited_rate(lambda j: U(n + j, t), sp.Max, sp.Min))
    start = np.sin(2 * np.pi * np.arange(24) / 24) + 0.3

    def rate(_, u):
        return limited_rate(lambda j: np.roll(u, -j), np.maximum, np.minimum)

    truth = solve_ivp(rate, (0, 8), start, rtol=1e-10, atol=1e-10).y[:, -1]
    assert abs(dm.simulate(equation, start, [8], 1e-6, period=24).u[0] - truth).max() < 1e-5
    with pytest.raises(ValueError, match="corner or a jump"):
        dm.fit_dsw(equation, 1, 0.5)


def test_nested_corners():
    def folded(count):
        def flux(x):
            return functools.reduce(lambda inner, _: abs(inner - 1), range(count), x)

        return dm.Equation(here.diff(t) + flux(right) - flux(left))

    assert dm.frequency(folded(3), [0.3, 1.5], 1) == pytest.approx([-2 * np.sin(1), 2 * np.sin(1)])
    for count in 5, 25:
        with pytest.raises(ValueError, match="nested more than"):
            dm.fit_dsw(folded(count), 0.3, 0.2)
    found, expected = (dm.simulate(folded(m), [0.4, 0.5, 0.6], [1], period=3) for m in (25, 1))
    assert abs(found.u - expected.u).max() < 1e-5


def test_past_a_stated_size_an_equation_is_refused():
    deep = wide = right
    for _ in range(70):
        deep = sp.sin(deep, evaluate=False)
    for _ in range(18):
        wide = sp.atan2(wide, wide, evaluate=False)
    for term in deep, wide:
        with pytest.raises(ValueError, match="too large.*60 levels"):
            dm.Equation(sp.Add(here.diff(t), term, evaluate=False))


@pytest.mark.parametrize("gate", [sp.Heaviside, lambda x: sp.Piecewise((1, x > 0), (0, True))])
def test_a_power_is_switched_off_where_it_is_not_real(lattices, gate):
    found, expected = (
        dm.simulate(equation, dm.Step(1, -0.2), [10], domain=(-40, 40))
        for equation in (chain(lambda x: x**1.5 * gate(x)), lattices.beads)
    )
    assert abs(found.u - expected.u).max() < 1e-5


@pytest.mark.parametrize(
    ("expression", "options", "cause"),
    [
        (here.diff(t) + U(sp.Symbol("n", integer=True) + 1, t), {}, "symbols share the name n"),
        (here.diff(t) + U(n + 1, sp.Symbol("t", real=True)), {}, "symbols share the name t"),
        (here.diff(sp.Symbol("t", real=True)) + right, {}, "same assumptions"),
        (here.diff(t) + sp.Function("u", real=True)(n + 1, t), {}, "functions share the name u"),
        (here.diff(t) + right, {"fields": [sp.Function("u", real=True)]}, "share the name u"),
        (sp.IndexedBase("u")[n].diff(t) + sp.IndexedBase("u")[n + 1], {}, r"u\[n\].*U\(n, t\)"),
        (U(sp.Idx("n"), t).diff(t) + U(sp.Idx("n") + 1, t), {}, "Idx"),
        ((2 + (-1) ** n) * here.diff(t) + right, {}, "alternate.*system"),
    ],
)
def test_slips_are_named(expression, options, cause):
    with pytest.raises(ValueError, match=cause):
        dm.Equation(expression, **options)


def test_the_linearizer_keeps_parameters_for_the_chapters():
    h, f = sp.Symbol("h"), sp.Function("f")
    centred = here.diff(t) + (f(U(n + h, t)) - f(U(n - h, t))) / (2 * h)
    assert dispersion_relation(centred, U, u, k) == f(u).diff(u) * sp.sin(h * k) / h
    damped = here.diff(t) + f(here).diff(n) + h * here
    assert sp.expand(dispersion_relation(damped, U, u, k)) == f(u).diff(u) * k - sp.I * h


@pytest.mark.parametrize("scale", [1e9, 1e-30])
def test_volterra_in_any_units(lattices, scale):
    options = {"domain": (-150, 150)}
    expected = dm.simulate(lattices.volterra, dm.Step(0.5, 1), [30], 1e-11, **options)
    step = dm.Step(0.5 * scale, scale)
    run = dm.simulate(lattices.volterra, step, [30 / scale], 1e-8 * scale, **options)
    assert abs(run.u / scale - expected.u).max() < 1e-7
    fit = dm.fit_dsw(lattices.volterra, scale, 0.5 * scale)
    assert fit.soliton_speed / scale == pytest.approx(1.6046, abs=1e-4)
    with pytest.raises(ValueError, match="cannot be met in double precision"):
        dm.simulate(lattices.volterra, step, [30 / scale], 1e-16 * scale)


def test_a_tolerance_above_the_data_still_gives_the_right_picture(lattices):
    options = {"domain": (-900, 900)}
    expected = dm.simulate(lattices.volterra, dm.Step(1, 0.2), [400], 1e-4, **options)
    run = dm.simulate(lattices.volterra, dm.Step(1e-9, 2e-10), [4e11], **options)
    assert abs(1e9 * run.u - expected.u).max() < 0.1


def test_a_tiny_seed_does_not_tighten_the_tolerance():
    growing = dm.Equation(here.diff(t) - here * (1 - right))
    run = dm.simulate(growing, [1e-16, 1e-16], [37], period=2)
    assert run.u == pytest.approx(1 / (1 + 1e16 * np.exp(-37)), abs=1e-5)


@pytest.mark.parametrize("as_system", [False, True])
def test_atoms_in_metres_and_seconds(as_system):
    def simulate(length, time, mass, tol):
        def f(x):
            return mass * length / time**2 * sp.exp(x / length)

        def hump(n):
            return length * np.exp(-abs(n) / 2)

        model, initial = chain(f, mass), hump
        if as_system:
            momentum = V(n, t).diff(t) - f(here) + f(left)
            model = dm.Equation([here.diff(t) - (V(n + 1, t) - V(n, t)) / mass, momentum])
            initial = hump, 0
        return dm.simulate(model, initial, [50 * time], tol, domain=(-120, 120))

    run, expected = simulate(3e-11, 2e-13, 6.6e-26, 1e-17), simulate(1, 1, 1, 1e-17 / 3e-11)
    assert run.dt / 2e-13 == pytest.approx(expected.dt, rel=0.3)
    assert abs(run.u - 3e-11 * simulate(1, 1, 1, 1e-11).u).max() < 1e-16
