"""The reader's PDEs: exact solutions, Whitham's theory, other units, and named failures."""

import numpy as np
import pytest
import sympy as sp
from scipy.interpolate import make_interp_spline
from scipy.special import erfc

import dmkdv_lib as dm
from dmkdv_lib._equations.equation import form_of
from dmkdv_lib._solvers.spectral.reading import evolution_of

pytestmark = pytest.mark.slow

x, t = sp.symbols("x t")
U, H = sp.symbols("u h", cls=sp.Function)
u, h = U(x, t), H(x, t)
u_t, u_x, u_xx, u_xxx = u.diff(t), u.diff(x), u.diff(x, 2), u.diff(x, 3)
mass = h.diff(t) + (h * u).diff(x)
euler = u_t + u * u_x + h.diff(x)

KDV = dm.Equation(u_t + u * u_x + u_xxx)
BBM = dm.Equation(u_t + u * u_x - u_t.diff(x, 2))
CONDUIT = dm.Equation(u_t + (u**2).diff(x) - (u**2 * (u_t / u).diff(x)).diff(x))
CAMASSA_HOLM = dm.Equation(u_t - u_t.diff(x, 2) + 3 * u * u_x - 2 * u_x * u_xx - u * u_xxx)
BOUSSINESQ = dm.Equation(u.diff(t, 2) - u.diff(t, 2, x, 2) - (u + u**2).diff(x, 2))
vertical = (h**3 * (u_t.diff(x) + u * u_xx - u_x**2)).diff(x) / 3
SERRE = dm.Equation([mass, euler - vertical / h], fields=[H, U])
NLS = dm.Equation([mass, euler - (sp.sqrt(h).diff(x, 2) / sp.sqrt(h)).diff(x) / 2], fields=[H, U])


def sech(z):
    return 1 / np.cosh(np.clip(z, -300, 300))


def read(run, positions):
    return make_interp_spline(run.n, run.u[0], k=7)(np.clip(positions, *run.n[[0, -1]]))


def serre_soliton(z):
    depth = 1 + 0.69 * sech(np.sqrt(3 * 0.69) / 2.6 * z) ** 2
    return depth, 1.3 * (1 - 1 / depth)


def dark_soliton(z):
    density = 1 - 0.64 * sech(0.8 * z) ** 2
    return density, 0.6 * (1 - 1 / density)


SOLITONS = {
    "KdV": (KDV, 1, lambda z: [3 * sech(z / 2) ** 2]),
    "Gardner": (
        dm.Equation(u_t + 6 * u * u_x - 6 * u**2 * u_x + u_xxx),
        0.64,
        lambda z: [0.64 * sech(0.8 * z) / (sech(0.8 * z) + 0.6)],
    ),
    "Kawahara": (
        dm.Equation(u_t + u * u_x + u_xxx - u.diff(x, 5)),
        36 / 169,
        lambda z: [105 / 169 * sech(z / (2 * np.sqrt(13))) ** 4],
    ),
    "BBM": (BBM, 2, lambda z: [1 + 3 * sech(z / np.sqrt(8)) ** 2]),
    "Serre": (SERRE, 1.3, serre_soliton),
    "Serre, for its momentum": (
        dm.Equation(
            [(h * u).diff(t) + (h * u**2 + h**2 / 2).diff(x) - vertical, mass], fields=[H, U]
        ),
        1.3,
        serre_soliton,
    ),
    "NLS": (NLS, 0.6, dark_soliton),
    "Burgers' front": (dm.Equation(u_t + u * u_x - u_xx), 1, lambda z: [1 - np.tanh(z / 2)]),
    "Nagumo's front": (
        dm.Equation(u_t - u_xx - u * (1 - u) * (u - 0.25)),
        np.sqrt(2) / 4,
        lambda z: [(1 - np.tanh(z / np.sqrt(8))) / 2],
    ),
}


@pytest.mark.parametrize("name", SOLITONS)
def test_exact_travelling_waves(name):
    equation, speed, shape = SOLITONS[name]
    initial = tuple(lambda z, i=i: shape(z)[i] for i in range(len(equation.fields)))
    run = dm.simulate(equation, initial, [7, 30], 1e-7)
    exact = shape(run.n - speed * run.t[:, None])
    assert abs(np.array(list(run.fields.values())) - exact).max() < 1e-6


@pytest.mark.parametrize("scheme", ["composite", "etdrk4", "rk4", "rk8"])
@pytest.mark.parametrize("period", [None, 90.5])
def test_a_soliton_of_second_order_in_time(scheme, period):
    speed, kappa = 1.25, 0.3  # 1 - 1/speed**2 = (2 kappa)**2

    def soliton(z):
        return 1.5 * (speed**2 - 1) * sech(kappa * (z - 45)) ** 2

    def rate(z):
        return 2 * kappa * speed * soliton(z) * np.tanh(kappa * (z - 45))

    run = dm.simulate(BOUSSINESQ, soliton, [10], velocity=rate, scheme=scheme, period=period)
    assert abs(run.u[0] - soliton(run.n - 10 * speed)).max() < 1e-5
    assert abs(run.velocity[0] - rate(run.n - 10 * speed)).max() < 1e-5


@pytest.mark.parametrize(("equation", "background"), [(CONDUIT, 1), (CAMASSA_HOLM, 0.5)])
def test_solitons_from_the_theory_keep_their_shape(equation, background):
    soliton = dm.SolitaryWave(equation, amplitude=1.5, background=background)
    run = dm.simulate(equation, t=[12], tol=1e-6, **soliton.initial_data())
    assert abs(run.u[0] - soliton.profile(run.n, t=12)).max() < 1e-5
    assert run.drift < 1e-4


def test_an_inertia_of_fourth_order_that_varies_ninefold():
    """Neither differences nor the mean state invert it well. Divided through, it is constant."""
    inertia = u_t - u_t.diff(x, 2) + u_t.diff(x, 4)
    plain, weighted = (dm.Equation(sp.expand(w * (inertia + u_x**3 + u_x))) for w in (1, u**2))
    one, other = (
        dm.simulate(equation, lambda z: 2 + np.sin(z / 2), [3], 1e-7, period=4 * np.pi, dx=0.2)
        for equation in (plain, weighted)
    )
    assert abs(one.u[0] - 2 - np.sin(one.n / 2)).max() > 0.5
    assert abs(one.u - other.u).max() < 1e-6


def test_heat_spreads_further_than_any_wave_says():
    run = dm.simulate(dm.Equation(u_t - u_xx), lambda z: erfc(z / 2), [1, 900], 1e-8)
    assert abs(run.u - erfc(run.n / np.sqrt(4 + 4 * run.t[:, None]))).max() < 1e-7


def test_a_stiff_system_with_no_long_wave_speed():
    """Focusing NLS, for its real and imaginary parts."""
    power = u**2 + h**2
    nls = dm.Equation([u_t + h.diff(x, 2) / 2 + power * h, h.diff(t) - u_xx / 2 - power * u])
    run = dm.simulate(nls, {"u": sech, "h": 0}, [10], 1e-7)
    assert abs(run.u + 1j * run.fields["h"] - sech(run.n) * np.exp(5j)).max() < 1e-6


@pytest.mark.parametrize(
    ("equation", "left", "right", "duration"),
    [(KDV, 1, 0, 300), (BBM, 2, 1, 700), (CONDUIT, 2, 1, 300), (SERRE, (1.8, 0), (1, 0), 400)],
)
def test_shocks_reach_the_envelope_of_whitham(equation, left, right, duration):
    theory = dm.riemann(left, right, model=equation)
    ends = zip(np.atleast_1d(left), np.atleast_1d(right), strict=True)
    run = dm.simulate(equation, tuple(dm.Step(*pair, 2) for pair in ends), [duration], 1e-3)
    values, rays = run.u[0], run.n / duration
    edges = sorted([theory.edges.linear_speed, theory.edges.soliton_speed])
    inside = abs(rays - np.mean(edges)) < 0.35 * np.ptp(edges)
    crests = inside & (values > np.roll(values, 1)) & (values > np.roll(values, -1))
    misses = values[crests] - theory.envelope(rays[crests])[1]
    assert crests.sum() > 8
    assert abs(misses).mean() < 0.01 * theory.edges.amplitude


@pytest.mark.parametrize("model", dm.MODELS[1:])
def test_a_built_in_model_is_read_as_its_name_runs(model):
    typed = dm.Equation(dm.Equation.of(model).expression)
    evolution = evolution_of(form_of(typed), may_change_variable=True)
    assert evolution.is_flux_form
    assert evolution.flux.shape[2] == len(evolution.inputs) == 1  # two transforms for each stage
    by_name, by_hand = (
        dm.simulate(one, dm.Step(0.1, 0.5, 4), [20], 1e-7, domain=(-80, 20))
        for one in (model, typed)
    )
    assert abs(by_name.u[0, by_name.n % 1 == 0] - by_hand.u[0, by_hand.n % 1 == 0]).max() < 1e-6


def test_a_deep_shock_of_nls_as_a_fluid_is_that_of_its_wave_function():
    """The velocity needs a grid far finer than the data suggest, and the step follows it."""
    box, power = dm.Box(1, 3.3, 40, 60, 1), u**2 + h**2
    wave = dm.Equation([u_t + h.diff(x, 2) / 2 - power * h, h.diff(t) - u_xx / 2 + power * u])
    fluid = dm.simulate(NLS, (box, 0), [6], 1e-4)
    plain = dm.simulate(wave, {"u": lambda z: np.sqrt(box(z)), "h": 0}, [6], period=100)
    assert fluid.u.min() < 0.6
    assert abs(read(fluid, plain.n) - plain.u[0] ** 2 - plain.fields["h"][0] ** 2).max() < 1e-3


def test_a_contact_force_typed_with_max():
    """Sympy differentiates it into Heaviside and DiracDelta."""
    one, other = (
        dm.simulate(
            dm.Equation(u.diff(t, 2) - u.diff(t, 2, x, 2) - f.diff(x, 2)), dm.Step(2, 1, 3), [20]
        )
        for f in (sp.Max(u, 0) ** 1.5, u**1.5)
    )
    assert abs(one.u[0] - read(other, one.n)).max() < 1e-5


def test_data_on_the_other_branch_of_the_natural_variable():
    equation = dm.Equation(u_t - u**2 * (u_x + u_xxx))  # for w = -1/u; and it is even in u
    volterra = dm.Equation(u_t - u * (u_x + u_xxx))  # for w = log|u|
    for one, mirror in (equation, 1), (volterra, -1):
        up = dm.simulate(one, lambda z: 2 + np.cos(z) / 2, [1], 1e-7, period=2 * np.pi)
        down = dm.simulate(one, lambda z: -2 - np.cos(z) / 2, [1], 1e-7, period=2 * np.pi)
        assert np.ptp(up.u) > 0.9
        assert abs(up.u[0] + down.u[0, mirror * np.arange(up.n.size)]).max() < 1e-6


@pytest.mark.parametrize(
    ("length", "time", "height"), [(1e-6, 1e-12, 1e8), (3e4, 1e5, 1e-7), (0.01, 40, 1)]
)
def test_the_readers_units(length, time, height):
    speed = length / time
    kdv = dm.Equation(u_t + speed / height * u * u_x + speed * length**2 * u_xxx)
    run = dm.simulate(kdv, dm.Step(height, 0, 3 * length), [20 * time], 1e-6 * height)
    plain = dm.simulate(KDV, dm.Step(1, 0, 3), [20], 1e-7)
    expected = read(plain, (run.n - 0.5) / length + 0.5)
    assert run.n.size < 3 * plain.n.size
    assert abs(run.u[0] / height - expected).max() < 2e-5


def test_fields_in_very_different_units():
    unit = 1e-7  # of the velocity, which alone is disturbed
    scaled = dm.Equation([e.subs(u, u / unit).doit() for e in SERRE.expression], fields=[H, U])
    run = dm.simulate(scaled, (1, dm.Step(0.3 * unit, 0, 2)), [15], 1e-5)
    plain = dm.simulate(SERRE, (1, dm.Step(0.3, 0, 2)), [15], 1e-7)
    assert run.u.max() > 1.15
    assert abs(run.u[0] - read(plain, run.n)).max() < 1e-4


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (u.diff(t, 2) - (u**2).diff(x, 2) - (u**2).diff(x, 4) / 12, r"ill posed.* k = 3\.46"),
        (u_t + u_xxx + 1e-6 * u_xx, r"ill posed.* k = 0 on"),
        (u_t - u_xx - u.diff(x, 4) / 4, r"ill posed.* k = 2(\.00\d)? on"),
        (u.diff(t, 2) - ((u - 1.5) ** 2).diff(x, 2), r"ill posed: on the level u = 1 "),
        (u_t + u_t.diff(x, 2) / 9 + u_x, r"drops out at the wavenumber k = 3\b"),
        (u_t.diff(x) - sp.sin(u), "drops out"),
        (u_t**2 + u_x, "linearly"),
        (u_t + U(x + 1, t).diff(x), "either a PDE or a lattice"),
        (u_t + u_xxx + u, "u = 2 is not an equilibrium"),
        (u_t + sp.sqrt(u - 1.5) * u_x, "not real and finite"),
        (u_t + sp.besselj(0, u) * u_xxx, "cannot be compiled.*besselj"),
    ],
)
def test_refusals(expression, message):
    with pytest.raises(ValueError, match=message):
        dm.simulate(dm.Equation(expression), dm.Step(2, 1, 3), 10)


def test_a_front_on_an_unstable_level_is_followed_only_briefly():
    def front(z):  # Ablowitz and Zeppetella's
        return (1 - np.tanh(z / np.sqrt(24))) ** 2 / 4

    fisher = dm.Equation(u_t - u_xx - u * (1 - u))
    run = dm.simulate(fisher, front, [4.8], 1e-4)
    assert abs(run.u[0] - front(run.n - 24 / np.sqrt(6))).max() < 1e-3
    with pytest.raises(ValueError, match="unstable.* t below 5,"):
        dm.simulate(fisher, front, 100, 1e-4)


def test_bounded_growth_is_not_ill_posed():
    kuramoto = dm.Equation(u_t + u * u_x + u_xx + u.diff(x, 4))
    run = dm.simulate(kuramoto, lambda z: 1e-6 * np.cos(z / 2), [8], 1e-10, period=4 * np.pi)
    assert abs(run.u[0] - 1e-6 * np.exp(1.5) * np.cos(run.n / 2)).max() < 1e-9


def test_a_seed_far_below_the_tolerance_is_kept_if_it_grows():
    equation = dm.Equation(u_t + u_xx / 200 + u.diff(x, 4) / 160000)
    run = dm.simulate(equation, lambda z: np.sin(z) + 1e-8 * np.cos(20 * z), [16], period=2 * np.pi)
    exact = np.exp(0.0799) * np.sin(run.n) + 1e-8 * np.exp(16) * np.cos(20 * run.n)
    assert abs(run.u[0] - exact).max() < 1e-5


def test_an_own_grid_that_loses_a_wave_packet_warns():
    with pytest.warns(dm.AccuracyWarning):
        run = dm.simulate(KDV, lambda z: np.exp(-((z / 5) ** 2)) * np.cos(12 * z), [0.01], dx=0.5)
    assert run.error == pytest.approx(1, abs=0.1)


def test_a_fine_grid_between_two_velocities_stays_quiet():
    """The velocity multiplies derivatives, and jumps where the window's ends meet."""
    initial = 1, dm.Step(0.3, 0, 2)
    fine = dm.simulate(SERRE, initial, [15], 1e-7, scheme="rk8", dt=0.144, dx=0.04)
    assert abs(fine.u[0] - read(dm.simulate(SERRE, initial, [15], 1e-7), fine.n)).max() < 1e-6


def test_a_steep_wave_is_followed_until_shortly_before_it_breaks():
    run = dm.simulate(dm.Equation(u_t + u * u_x), np.sin, [0.85], period=2 * np.pi)
    assert abs(run.u[0] - np.sin(run.n - 0.85 * run.u[0])).max() < 1e-5


def test_a_jump_that_forms_ends_in_the_last_good_state():
    with pytest.raises(dm.SimulationError, match="a corner, a jump") as caught:
        dm.simulate(dm.Equation(u_t + u * u_x), np.sin, 3, period=2 * np.pi)
    run = caught.value.run
    assert 0.8 < run.t[-1] <= caught.value.time < 1.03  # the characteristics cross at t = 1
    assert abs(run.u[-1] - np.sin(run.n - run.t[-1] * run.u[-1])).max() < 1e-4


def test_a_blow_up_ends_in_the_last_good_state():
    with pytest.raises(dm.SimulationError) as caught:
        dm.simulate(
            dm.Equation(u_t - u_xx - u**2), lambda z: 1 + np.cos(z) / 10, 2, period=2 * np.pi
        )
    run = caught.value.run
    assert 1 / 1.1 < caught.value.time < 1.05  # the mean blows up no later than t = 1
    assert run.t[-1] > 0.8
    assert (run.u[-1] >= 0.9 / (1 - 0.9 * run.t[-1])).all()


@pytest.mark.parametrize(
    ("equation", "initial", "period"),
    [
        (CAMASSA_HOLM, np.sin, 2 * np.pi),  # the wave breaks
        (NLS, (1, dm.Step(2, -2, 1)), None),  # the density touches zero
    ],
)
def test_a_corner_or_a_vacuum_is_no_picture(equation, initial, period):
    with pytest.raises(dm.SimulationError) as caught:
        dm.simulate(equation, initial, 5, 1e-3, period=period)
    assert np.isfinite(caught.value.run.u).all()
    assert 0.2 < caught.value.run.t[-1] < 5
