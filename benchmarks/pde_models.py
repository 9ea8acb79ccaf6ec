"""Each PDE twice: as a reader would type it, and as the right-hand side of a Fourier code."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp
from scipy.fft import irfft, rfft

import dmkdv_lib as dm

from .fourier_peers import Grid, Helmholtz, Rates, integrate
from .timing import Array

_ARCTAN_MODELS = ("nonregularized", "regularized")  # their peers solve for arctan u
_INNER_SHARE = 0.02  # the tolerance of conjugate gradients over that of DOP853; the fastest tried


@cache
def typed(name: str) -> dm.Equation:
    """Return the equation, with no hint of its name."""
    x, t = sp.symbols("x t")
    u, h = sp.Function("u")(x, t), sp.Function("h")(x, t)
    u_t, u_x, u_xx, u_xxx = u.diff(t), u.diff(x), u.diff(x, 2), u.diff(x, 3)
    euler, mass = u_t + u * u_x + h.diff(x), h.diff(t) + (h * u).diff(x)
    expression = {
        "mkdv": u_t - 2 * (1 + u**2) * u_x - u_xxx / 3,
        "nonregularized": u_t - (1 + u**2) * (2 * u_x + u_xxx / 3),
        "regularized": sp.atan(u).diff(t) - sp.atan(u).diff(t, x, x) / 6 - 2 * u_x,
        "KdV": u_t + u * u_x + u_xxx,
        "Gardner": u_t + (u + u**2) * u_x + u_xxx,
        "Kawahara": u_t + u * u_x + u_xxx + u.diff(x, 5),
        "BBM": u_t + u_x + u * u_x - u_xx.diff(t),
        "Camassa-Holm": u_t - u_xx.diff(t) + 3 * u * u_x - 2 * u_x * u_xx - u * u_xxx,
        "conduit": u_t + (u**2).diff(x) - (u**2 * (u_t / u).diff(x)).diff(x),
        "Boussinesq": u.diff(t, 2) - (u + u**2).diff(x, 2) - u_xx.diff(t, 2),
        "Serre": [mass, euler - (h**3 * (u_x.diff(t) + u * u_xx - u_x**2)).diff(x) / (3 * h)],
        "NLS": [mass, euler - (sp.sqrt(h).diff(x, 2) / sp.sqrt(h)).diff(x) / 2],
    }[name]
    return dm.Equation(expression, fields=[h.func, u.func] if name in ("Serre", "NLS") else None)


def _scalar(
    speed: Callable[[Array], Any],
    flux: Callable[[Array], Array],
    weight: Callable[[Array], Any],
    grid: Grid,
    _: float,
) -> Rates:
    """uₜ + speed(k) uₓ + weight(k) flux(u)ₓ = 0."""
    factor, ramp = -grid.ik * weight(grid.k), grid.ramps[0]
    flux_jump = np.diff(flux(grid.levels[0]))[0]
    flux_ramp = flux_jump * grid.fraction
    inflow = grid.mean_slope((grid.frame - speed(0.0)) * grid.jumps[0] - weight(0.0) * flux_jump)

    def rest(modes: Any) -> Any:
        u = irfft(modes)
        u += ramp
        values = flux(u)
        values -= flux_ramp
        rate = rfft(values, overwrite_x=True)
        rate *= factor
        rate[0] = inflow
        return rate

    return grid.ik * (grid.frame - speed(grid.k)), rest


def _fields(grid: Grid, rates: Callable[..., Any], orders: int, filtered: bool = True) -> Rates:
    """Make `Rates` from a function of each field and its first `orders` derivatives."""
    count, slopes = grid.jumps.size, grid.mean_slope(grid.jumps)
    powers = np.array([grid.ik**order for order in range(orders + 1)])
    ramps = np.zeros((count, orders + 1, grid.size))
    ramps[:, 0], ramps[:, 1] = grid.ramps, grid.jumps[:, None] / grid.length
    # Hou and Li's filter; without it, aliasing makes the shortest waves grow.
    damping = np.exp(-36 * (grid.k / grid.k[-1]) ** 36) if filtered else 1.0

    def rest(modes: Any) -> Any:
        values = irfft(modes.reshape(count, 1, -1) * powers, overwrite_x=True)
        values += ramps
        rate = np.atleast_2d(rates(*values) * damping)
        rate[:, 0] += grid.frame * slopes
        return rate.ravel()

    return np.tile(grid.frame * grid.ik * damping, count), rest


def _camassa_holm(grid: Grid, _: float) -> Rates:
    def rates(field: Array) -> Any:
        u, u_x, u_xx = field
        return -rfft(u * u_x) - rfft(2 * u * u_x + u_x * u_xx) / (1 + grid.k**2)

    return _fields(grid, rates, 2)


def _conduit(grid: Grid, tol: float) -> Rates:
    """Divided by u, the equation is ((1 + u″)/u) uₜ − uₜ″ = −2u′."""
    solver = Helmholtz(grid, 1 / grid.levels[0].max(), tol)

    def rates(field: Array) -> Any:
        u, u_x, u_xx = field
        return solver.solve((1 + u_xx) / u, -2 * u_x)[0]

    return _fields(grid, rates, 2, filtered=False)


def _boussinesq(grid: Grid, _: float) -> Rates:
    """The second field is v, with uₜ = −vₓ."""

    def rates(first: Array, second: Array) -> Any:
        return -rfft(second[1]), -rfft((1 + 2 * first[0]) * first[1]) / (1 + grid.k**2)

    return _fields(grid, lambda *fields: np.array(rates(*fields)), 1)


def _serre(grid: Grid, tol: float) -> Rates:
    """The unknown is h^(3/2) (uₜ + u uₓ), whose second derivative has a constant coefficient."""
    solver = Helmholtz(grid, 3 / grid.levels[0].mean() ** 2, tol)

    def rates(depth: Array, velocity: Array) -> Any:
        (h, h_x, h_xx), (u, u_x, u_xx) = depth, velocity
        root = np.sqrt(h)
        p = (3 + 1.5 * h * h_xx + 0.75 * h_x * h_x) / (h * h)
        f = (-3 * h_x - h * u_x * (6 * h_x * u_x + 4 * h * u_xx)) / root
        return rfft([-h * u_x - u * h_x, solver.solve(p, f)[1] / (h * root) - u * u_x])

    return _fields(grid, rates, 2)


def _nls(grid: Grid, _: float) -> Rates:
    def rates(density: Array, velocity: Array) -> Any:
        (h, h_x, h_xx), (u, u_x, _) = density, velocity
        quantum = h_xx / (4 * h) - (h_x / h) ** 2 / 8
        mass, euler, pressure = rfft([-h * u_x - u * h_x, -u * u_x - h_x, quantum])
        return np.array([mass, euler + grid.ik * pressure])

    return _fields(grid, rates, 2)


def _smoothing(k: Array) -> Array:
    return 1 / (1 + k * k)


_RATES: dict[str, Callable[[Grid, float], Rates]] = {
    "mkdv": partial(_scalar, lambda k: k * k / 3 - 2, lambda u: u * u * u, lambda k: -2 / 3),
    "nonregularized": partial(_scalar, lambda k: 0, np.tan, lambda k: k * k / 3 - 2),
    "regularized": partial(_scalar, lambda k: 0, np.tan, lambda k: -2 / (1 + k * k / 6)),
    "KdV": partial(_scalar, lambda k: -k * k, np.square, lambda k: 0.5),
    "Gardner": partial(_scalar, lambda k: -k * k, lambda u: u * u * (0.5 + u / 3), lambda k: 1),
    "Kawahara": partial(_scalar, lambda k: k**4 - k * k, np.square, lambda k: 0.5),
    "BBM": partial(_scalar, _smoothing, np.square, lambda k: _smoothing(k) / 2),
    "Camassa-Holm": _camassa_holm,
    "conduit": _conduit,
    "Boussinesq": _boussinesq,
    "Serre": _serre,
    "NLS": _nls,
}


def solve(
    name: str,
    data: list[Callable[[Array], Array]],
    t: float,
    method: str,
    setting: float,
    *window: float,
) -> Callable[[Array], Array]:
    """Solve on the `Grid` that `window` describes; return the fields at `t`, as a function of x."""
    if name in _ARCTAN_MODELS:
        data = [lambda x, field=data[0]: np.arctan(field(x))]
    if name == "Boussinesq":  # at rest
        data = [*data, np.zeros_like]
    grid = Grid(data, *window)
    modes = integrate(method, _RATES[name](grid, _INNER_SHARE * setting), grid, t, setting)

    def fields(x: Array) -> Array:
        values = grid.sample(modes, x, t)
        return (
            np.tan(values) if name in _ARCTAN_MODELS else values[: 1 if name == "Boussinesq" else 2]
        )

    return fields
