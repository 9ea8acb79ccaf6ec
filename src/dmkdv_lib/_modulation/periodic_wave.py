"""Periodic waves of the continuum models, by quadrature."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.fft import dct
from scipy.interpolate import CubicSpline
from scipy.linalg import eig

from .._common import checks
from .._common.checks import Array
from .._common.pickling import PickledWithoutCaches
from .._common.quadrature import second_difference
from .._equations.closed_forms import COMPLEX_STEP, ContinuumForms, Number, checked_level
from .._equations.equation import Equation, fast_paths

# The averages depend on the amplitude through its square, which a smaller one would lose.
_SMALLEST_HEIGHT = 2e-5
# Changes of (trough, crest, speed) that vary the mean, the height and the speed apart.
_DIRECTIONS = np.array([[1, 1, 0], [-1, 1, 0], [0, 0, 1]])


@dataclass(frozen=True)
class _Orbit:
    """Half an oscillation in the potential well, from `start` to `end`.

    With q = start + (end − start) sin²ψ the turning points are no longer singular. The nodes
    crowd towards ψ = 0, where a wave close to a soliton lingers.
    """

    model: ContinuumForms
    crowding: float
    size: int

    def angle(self, y: Array) -> Array:
        """Return ψ for y in [−1, 1]."""
        return np.pi / 2 * np.sinh(self.crowding * (1 + y) / 2) / np.sinh(self.crowding)

    def sample(self, start: Number, end: Number, speed: Number) -> tuple[Number, Number, Number]:
        """Return q, (dq/dx)² and dx/dy at the Chebyshev nodes."""
        y = np.cos(np.pi * (np.arange(self.size) + 0.5) / self.size)
        psi = self.angle(y)
        q = start + (end - start) * np.sin(psi) ** 2
        depth = _depth(self.model, start, q, end, speed)
        if (np.real(depth) <= 0).any():
            raise _no_wave()
        stretch = self.crowding * np.cosh(self.crowding * (1 + y) / 2) / np.sinh(self.crowding)
        slope_squared = depth * ((end - start) * np.sin(2 * psi)) ** 2 / 2
        return q, slope_squared, np.pi / 4 * stretch * np.sqrt(2 / depth)


def _depth(model: ContinuumForms, start: Number, q: Number, end: Number, speed: Number) -> Number:
    """Return (E − W(q)) / ((q − start)(end − q))."""
    return second_difference(lambda point: model.stiffness(point, speed), start, q, end)


def _well(model: str | Equation) -> ContinuumForms:
    if not (well := fast_paths(Equation.of(model)).well):
        raise ValueError(
            "model must be a continuum model that is built in: the potential of no other "
            "equation's periodic waves is known. The lattice has LatticeWave."
        )
    return well


def _no_wave() -> ValueError:
    return ValueError(
        "No periodic wave of this speed runs between trough and crest: the potential has no well "
        "there. Try a speed a little above (less negative than) the soliton_speed() of that height."
    )


def _series(values: Number) -> np.polynomial.Chebyshev:
    coefficients = dct(values) / values.size
    coefficients[0] /= 2
    return np.polynomial.Chebyshev(coefficients)


def _integral(values: Number) -> Number:
    return _series(values).integ(lbnd=-1)(1)


@dataclass(frozen=True)
class PeriodicWave(PickledWithoutCaches):
    """The travelling wave of a continuum model between `trough` and `crest`, at `speed`.

    For the lattice, see :class:`LatticeWave`.

    Examples
    --------
    In the limit of small amplitude two Whitham speeds merge into the group velocity:

    >>> speed = dm.frequency("non-regularized", 0.4, 0.6) / 0.6
    >>> wave = dm.PeriodicWave("non-regularized", 0.4, 0.4, speed)
    >>> round(wave.wavenumber, 6), wave.whitham_speeds.real.round(3)
    (0.6, array([-2.32 , -1.902, -1.902]))
    """

    model: str | Equation
    trough: float
    crest: float
    speed: float

    def __post_init__(self) -> None:
        checks.store(
            self,
            model=_well(self.model).name,
            trough=checked_level("trough", self.trough),
            crest=checked_level("crest", self.crest),
            speed=checks.real("speed", self.speed),
        )
        if self.trough > self.crest:
            raise ValueError("trough must not lie above crest; swap them.")
        if self.speed == 0:
            raise _no_wave()
        _ = self._orbit  # fail now if there is no such wave

    @cached_property
    def _orbit(self) -> tuple[_Orbit, float, float]:
        model = _well(self.model)
        start, end = model.wave_variable.from_u(np.array([self.trough, self.crest]))
        depths = [_depth(model, start, q, end, self.speed) for q in (start, end)]
        if min(depths) <= 0:
            raise _no_wave()
        if depths[0] > depths[1]:
            start, end = end, start
        crowding = float(np.arcsinh(np.sqrt(max(depths) / min(depths))))
        # Rounding in the well's depth sets a floor, which rises as the wave nears a soliton.
        accuracy = max(1e-12, 1e-14 / min(depths))
        for size in (64, 128, 256, 512, 1024, 2048):
            orbit = _Orbit(model, crowding, size)
            coefficients = np.abs(_series(orbit.sample(start, end, self.speed)[2]).coef)
            if accuracy < 1e-4 and coefficients[-8:].max() < accuracy * coefficients[0]:
                return orbit, start, end
        raise ValueError(
            "speed is too close to a soliton's for the wavelength to be computed; "
            "move it a little further from soliton_speed()."
        )

    @cached_property
    def wavelength(self) -> float:
        """The distance from crest to crest."""
        orbit, start, end = self._orbit
        return float(2 * _integral(orbit.sample(start, end, self.speed)[2]))

    @property
    def wavenumber(self) -> float:
        """2π over the wavelength."""
        return 2 * np.pi / self.wavelength

    def profile(self, n: ArrayLike, t: ArrayLike = 0.0) -> Array:
        """Return u at position `n` and time `t`, with a crest at n = 0 when t = 0."""
        orbit, start, end = self._orbit
        y = np.linspace(-1, 1, 4097)
        x = _series(orbit.sample(start, end, self.speed)[2]).integ(lbnd=-1)(y)
        half = self.wavelength / 2
        n, t = checks.real_arrays("nt", (n, t))
        travelled = n - self.speed * t
        from_start = abs((travelled + (0 if start < end else half)) % (2 * half) - half)
        psi = CubicSpline(x, orbit.angle(y))(from_start)
        return orbit.model.wave_variable.to_u(start + (end - start) * np.sin(psi) ** 2)

    @cached_property
    def _jacobians(self) -> tuple[Array, Array]:
        """Differentiate the three densities and fluxes along the rows of `_DIRECTIONS`."""
        orbit, start, end = self._orbit
        padding = max(_SMALLEST_HEIGHT - (self.crest - self.trough), 0) / 2
        wave = np.array([self.trough - padding, self.crest + padding, self.speed])
        columns = []
        for trough, crest, speed in wave + 1j * COMPLEX_STEP * _DIRECTIONS:
            ends = orbit.model.wave_variable.from_u(np.array([trough, crest]))
            first, last = ends if start <= end else ends[::-1]
            columns.append(_averages(orbit, first, last, speed))
        derivatives = np.imag(columns).T / COMPLEX_STEP
        return derivatives[:3], derivatives[3:]

    @cached_property
    def _characteristics(self) -> tuple[Number, Number]:
        densities, fluxes = self._jacobians
        scales = abs(densities).max(axis=0)
        speeds, vectors = eig(fluxes / scales, densities / scales)
        order = np.argsort(speeds)
        speeds, vectors = speeds[order], (vectors.T[order] / scales) @ _DIRECTIONS
        vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
        if abs(speeds.imag).max() < 1e-7 * abs(self.speed):  # rounding splits a double root
            return speeds.real, vectors.real
        return speeds, vectors

    @property
    def whitham_speeds(self) -> NDArray[np.float64 | np.complex128]:
        """The three characteristic speeds of slow modulations of this wave, lowest first.

        Complex speeds mean that the wave is unstable to modulation. A wave lower than 2e-5 is
        given that height, so at zero amplitude they hold to about 1e-4.
        """
        return self._characteristics[0]

    @property
    def whitham_directions(self) -> NDArray[np.float64 | np.complex128]:
        """For each Whitham speed, the unit change of (trough, crest, speed) that it carries."""
        return self._characteristics[1]


def _averages(orbit: _Orbit, start: Number, end: Number, speed: Number) -> list[Number]:
    """Return the densities of waves, mass and momentum, and then their fluxes."""
    q, slope_squared, dx = orbit.sample(start, end, speed)
    half_wavelength = _integral(dx)
    k = np.pi / half_wavelength
    densities, fluxes = (
        [_integral(part * dx) / half_wavelength for part in pair]
        for pair in (
            orbit.model.densities(q, slope_squared),
            orbit.model.fluxes(q, slope_squared, speed),
        )
    )
    return [k, *densities, k * speed, *fluxes]
