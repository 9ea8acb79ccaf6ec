import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import loggamma

import dmkdv_lib as dm
from dmkdv_lib._dmkdv.shock import Shock

KINDS = [
    ((0.3, 0.3), "constant"),
    ((0, 0.6), "shock"),
    ((0.3, 0.6), "shock"),
    ((0.6, 0.2), "rarefaction"),
    ((-0.5, 0), "rarefaction"),
    ((-0.3, 0.6), "shock+contact"),
    ((-0.5, 0.5), "contact"),
    ((-0.7, 0.4), "rarefaction+contact"),
]


def body(zone, rays, share=0.6):
    return abs(rays - (zone.left + zone.right) / 2) < share * (zone.right - zone.left) / 2


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("levels", "kind"), KINDS)
def test_every_kind_against_simulation(levels, kind, sign):
    levels, t = sign * np.array(levels), 1000
    exact = dm.riemann(*levels)
    run = dm.simulate("lattice", dm.Step(*levels), [t], 1e-4, domain=(-3500, 0))
    u, rays, profile = run.u[0], (run.n - 0.5) / t, exact.profile(run.n, t)
    assert exact.kind == kind

    outside = np.ones(u.size, bool)
    for zone in exact.zones:
        outside &= (rays < zone.left - 0.05) | (rays > zone.right + 0.3)
        inside = body(zone, rays)
        lower, upper = exact.envelope(rays[inside])
        if zone.kind == "rarefaction":
            assert np.array_equal(lower, upper)
        else:  # the oscillations fill the envelope, and stay in it
            filled = (u[inside] - lower) / (upper - lower)
            assert (filled.min(), filled.max()) == pytest.approx((0, 1), abs=0.04)
        error = np.sqrt(np.mean((u - profile)[inside] ** 2))
        assert error < (0.02 if zone.kind == "contact" else 0.01)
    # A sharp step leaves radiation there, which fades like 1/√t.
    assert np.sqrt(np.mean((u - profile)[outside] ** 2)) < 0.5 / np.sqrt(t)
    assert abs(np.mean((u - profile)[outside])) < 1e-3


@pytest.mark.parametrize(
    ("u_minus", "n", "value"), [(0, -2200, 1.146935), (0, -1999, 0.351395), (0.3, -2000, 0.577624)]
)
def test_reference_values_of_the_phase(u_minus, n, value, monkeypatch):
    monkeypatch.setattr(Shock, "front_shift", lambda *_: 0)  # the references are for δ alone
    assert dm.riemann(u_minus, 0.6).profile(n, 1000) == pytest.approx(value, abs=6e-7)


@pytest.mark.parametrize("levels", [(0, 0.6), (0.3, 0.6), (0.2, -0.6)])
def test_the_first_solitons_are_in_place(levels):
    exact, run = dm.riemann(*levels), dm.simulate("lattice", dm.Step(*levels), [1000], tol=1e-5)
    front = run.n < 1000 * exact.zones[0].left + 50
    assert np.ptp(run.u[-1, front]) > 0.5
    assert abs(run.u[-1, front] - exact.profile(run.n[front], 1000)).max() < 2e-3


def test_the_error_in_the_shock_falls_as_one_over_t():
    exact, run = dm.riemann(0, 0.6), dm.simulate("lattice", dm.Step(0, 0.6), [250, 1000])
    errors = []
    for t, u in zip(run.t, run.u, strict=True):
        inside = body(exact.zones[0], run.n / t)
        errors.append(np.sqrt(np.mean((u[inside] - exact.profile(run.n[inside], t)) ** 2)))
    assert errors[1] < 2e-3
    assert np.log(errors[0] / errors[1]) / np.log(4) == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize(("u_minus", "u_plus"), [(-0.4, 0.6), (-0.6, 0.6), (-0.8, 0.5), (-2, 3)])
def test_the_contact_shocks_phase_by_adaptive_quadrature(u_minus, u_plus):
    exact, t, lambda1, lambda3 = dm.riemann(u_minus, u_plus), 4000, 1 + u_minus**2, 1 + u_plus**2
    n = round(t * np.mean(exact.zones[-1][1:]))
    half = np.arccos(np.sqrt((2 - (n - 0.5) / t / lambda3) / 4))  # k/2

    def parts(lam):
        y, left, right = np.sqrt(lam - np.array([1, lambda1, lambda3]) + 0j)
        squared = ((y + left) * (y + right) - u_minus * u_plus) ** 2 / (left * (y + left))
        return np.log(abs(4 * right * (y + right) / squared)), np.angle(squared)

    def in_band(p):
        change = parts(lambda3 * np.cos(p) ** 2)[0] - 2 * np.pi * nu
        return change / (np.sin(half - p) * np.sin(half + p))

    def in_fan(eta):
        return parts(lambda3 * np.cosh(eta) ** 2)[1] / (np.sin(half) ** 2 + np.sinh(eta) ** 2)

    nu, sine = parts(lambda3 * np.cos(half) ** 2)[0] / (2 * np.pi), np.sin(2 * half)
    edge = np.arccos(np.sqrt(lambda1 / lambda3) + 0j)
    integral = quad(in_band, 0, half, points=[edge.real])[0] + quad(in_fan, 0, abs(edge.imag))[0]
    phase = 2 * half * (n - 0.5) + 2 * lambda3 * t * sine + nu * np.log(8 * lambda3 * t * sine**3)
    phase += sine * integral / np.pi - loggamma(0.5 + 1j * nu).imag - np.pi / 2
    sigma = np.arccosh(np.sqrt(lambda3) * np.cos(half))
    wave = dm.LatticeWave(-sigma, sigma, np.arcsinh(u_plus))
    assert exact.profile(n, t) == pytest.approx(wave.profile(phase / (2 * half)), abs=1e-6)


@pytest.mark.parametrize("levels", [(-0.4, 0.55), (0.5, -0.5), (-0.65, 0.45)])
@pytest.mark.slow
def test_the_error_in_a_contact_shock_falls_with_time(levels):
    exact = dm.riemann(*levels)
    run = dm.simulate("lattice", dm.Step(*levels), [2000, 8000], 1e-4)
    errors = []
    for t, u in zip(run.t, run.u, strict=True):
        inside = body(exact.zones[-1], run.n / t)
        errors.append(np.sqrt(np.mean((u[inside] - exact.profile(run.n[inside], t)) ** 2)))
    assert errors[1] < min(5e-3, errors[0] / 2)


@pytest.mark.parametrize("levels", [(0.2, 0.5), (-0.5, 0.5)])
def test_it_solves_the_lattice_until_rounding_spoils_the_phase(levels):
    exact, t = dm.riemann(*levels), 1e11
    n = -2 * t + np.arange(200)
    u = exact.profile(n, t)
    later = dm.simulate("lattice", u, [5.0], n=np.arange(200), domain=(50, 150)).u[0]
    assert abs(later - exact.profile(n[50:151], t + 5)).max() < 1e-3
    with pytest.raises(ValueError, match=r"rounding spoils the phase .* t = \de\+11"):
        exact.profile(-2e13, 1e13)
    assert exact.profile([-3e13, 0], 1e13).tolist() == list(levels)


def test_zones_in_closed_form():
    front = dm.fit_dsw("lattice", 0.3, 0.6).soliton_speed
    assert [zone[1:] for zone in dm.riemann(-0.3, 0.6).zones] == [
        pytest.approx((front, 2 * 1.36 - 4 * 1.09)),
        pytest.approx((2 * 1.36 - 4 * 1.09, 2 * 1.36 - 4)),
    ]
    assert [zone[1:] for zone in dm.riemann(-0.7, 0.4).zones] == [
        pytest.approx((-2 * 1.49, -2 * 1.16)),
        pytest.approx((-2 * 1.16, 2 * 1.16 - 4)),
    ]


@pytest.mark.parametrize("theta2", [0.2001, 0.3, 0.45, 0.69, 0.699999])
def test_the_envelope_is_that_of_the_wave_with_the_rays_speed(theta2):
    wave = dm.LatticeWave(0.2, theta2, 0.7)
    envelope = dm.riemann(np.sinh(0.2), np.sinh(0.7)).envelope(wave.whitham_speeds[1])
    assert envelope == pytest.approx((wave.trough, wave.crest), abs=1e-9)


AWKWARD = [levels for levels, _ in KINDS] + [(0, 0), (0, 1e-9), (0, 1e-200), (1e-300, 0.5)]
AWKWARD += [(0.5, 0.5 + 1e-9), (0.5, np.nextafter(0.5, 1)), (0.5 + 1e-12, 0.5), (-1e-12, 0.5)]
AWKWARD += [(-0.5, 0.5 + 1e-12), (-0.5 - 1e-12, 0.5), (0, 100), (-3, 1e6), (1e8, 0), (0, 1e8)]
AWKWARD += [(-1e8, 1e-8), (-1e-8, 1e8), (-1e-300, 0.5), (-0.5, 1e-7), (-1e8, 1e8), (-2e-8, 3e-8)]
AWKWARD += [(3, np.nextafter(3, 4)), (-3, np.nextafter(3, 4)), (1e-8, 3e-8), (1e4, 1e4 + 1e-11)]


@pytest.mark.parametrize("levels", AWKWARD)
def test_no_nan_or_warning_at_the_edges_of_zones(levels):
    exact = dm.riemann(*levels)
    edges = np.array([-2.0] + [edge for zone in exact.zones for edge in zone[1:]])
    rays = [edges, np.nextafter(edges, np.inf), np.nextafter(edges, -np.inf)]
    rays = np.concatenate([*rays, np.linspace(edges.min(), edges.max(), 50)])
    lower, upper = exact.envelope(rays)
    assert np.isfinite([lower, upper]).all()
    assert (lower <= upper).all()

    t = 2.0 ** np.floor(10 - np.log2(1 + max(np.abs(levels)) ** 2))
    assert np.isfinite(exact.profile(t * rays + 0.5, t)).all()


@pytest.mark.parametrize("levels", [levels for levels, _ in KINDS])
def test_at_time_zero_it_is_the_step(levels):
    n = np.array([-3, 0, 0.5, 1, 3])
    assert np.array_equal(dm.riemann(*levels).profile(n, 0), dm.Step(*levels)(n))


def test_scalars_and_arrays():
    exact, n, t = dm.riemann(0, 1), np.arange(-400, 100), np.array([[0], [50], [100]])
    table = exact.profile(n, t)
    assert table.shape == (3, 500)
    assert isinstance(exact.profile(-200, 100), float)
    assert exact.profile(-200, 100) == pytest.approx(table[2, 200], abs=1e-10)
    assert all(isinstance(bound, float) for bound in exact.envelope(-2))
    assert exact.profile([], 1).shape == exact.envelope([])[0].shape == (0,)


def test_named_axes_are_not_paired_off():
    xarray = pytest.importorskip("xarray")
    n, t = xarray.DataArray([-250, -210], dims="n"), xarray.DataArray([100, 110], dims="t")
    for function in (dm.riemann(0.6, 0).profile, lambda n, t: dm.rarefaction(0.6, 0, n, t)):
        assert function(n, t).tolist() == [[function(x, s) for s in t] for x in n]


def test_refusals():
    with pytest.raises(ValueError, match="t must not be negative"):
        dm.riemann(0, 1).profile(0, -1)
    with pytest.raises(ValueError, match="u_plus must be finite"):
        dm.riemann(0, np.inf)
    with pytest.raises(ValueError, match="make a shock, not a plain rarefaction"):
        dm.rarefaction(0, 0.5, 0, 1)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_rarefaction_in_closed_form(sign):
    n = np.arange(-300, -150)
    fan = sign * np.sqrt(np.clip(-n / 200 - 1, 0.1**2, 0.5**2))
    assert dm.rarefaction(sign * 0.5, sign * 0.1, n, 100) == pytest.approx(fan, abs=1e-12)


@pytest.mark.parametrize("model", dm.MODELS)
def test_every_model_approaches_the_same_rarefaction(model):
    run = dm.simulate(model, dm.Step(0.4, 0.1, 5), [1000], 1e-3, domain=(-2280, -2070))
    assert abs(run.u[0] - dm.rarefaction(0.4, 0.1, run.n, 1000)).max() < 0.01
