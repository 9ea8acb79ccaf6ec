"""The continuum models' schemes: three ways to share the linear part with ETDRK4.

``etdrk4``
    integrates the whole linearized operator exactly.
``rk4``
    integrates none of it exactly, which leaves classical RK4.
``composite``
    does so only for the modes that RK4 would find stiff. In the soliton's frame the long
    waves hardly change, and RK4 is the more accurate for them.
"""

from collections.abc import Callable

import numpy as np

from ..._common import fourier
from ..._common.fourier import Modes
from ..._equations.closed_forms import COMPLEX_STEP, ContinuumForms
from ..._initial.profile import Profile
from ..etdrk4 import tableau
from .window import Window

# The turn of phase in one step from which a mode is integrated exactly.
STIFF_PHASE = {"composite": 2.4, "etdrk4": 0.0, "rk4": np.inf}


def _slope(model: ContinuumForms, u: float) -> float:
    """Return g′ at the level u."""
    w = model.evolved_variable.from_u(u)
    return float(model.nonlinearity(w + 1j * COMPLEX_STEP).imag / COMPLEX_STEP)


def stepper(
    model: ContinuumForms, profile: Profile, scheme: str, window: Window, frame: float, dt: float
) -> Callable[[Modes], Modes]:
    """Return one step for the modes of `window`, which travels at the speed `frame`."""
    from . import kernels  # numba is slow to import

    size, length = window.size, window.length
    k = fourier.wavenumbers(length, size)
    if size % 2 == 0:
        k[-1] = 0  # odd derivatives have no Nyquist mode
    flux_symbol = model.flux_symbol(k)
    linear_symbol = model.linear_symbol(k) + 1j * k * frame

    slope = _slope(model, profile.largest)
    exact = linear_symbol + slope * flux_symbol
    # What the linearization misses at a soliton's peak is always taken explicitly.
    missed = abs(flux_symbol) * (_slope(model, profile.largest + profile.spread) - slope)
    exact[dt * (abs(exact) + missed) < STIFF_PHASE[scheme]] = 0
    explicit = linear_symbol - exact
    if scheme != "rk4":
        # Where that is stiff, aliasing lets the last modes resonate with the step: damp them.
        exact -= 0.2 * max(missed[-2] - 0.7 / dt, 0) * (k / k.max()) ** 36

    left, right = window.levels or (0.0, 0.0)
    flux_jump = model.nonlinearity(right) - model.nonlinearity(left)
    # The ramps have constant derivatives, which drive the mean alone.
    long_wave = model.linear_symbol(COMPLEX_STEP) * window.jump
    long_wave += model.flux_symbol(COMPLEX_STEP) * flux_jump
    inflow = (long_wave.imag / COMPLEX_STEP + frame * window.jump) / length

    # Both symbols are imaginary. The ramps enter as modes, which saves passes over the field.
    symbols = np.array([flux_symbol.imag / size, explicit.imag])
    ramps = np.outer([flux_jump, window.jump / size], np.fft.rfft(fourier.ramp(1.0, size)))

    # Krogstad's stages cut the error of strong shocks tenfold, but they go unstable where the
    # dispersion is in the nonlinear term.
    krogstad = scheme == "composite" and model.linear_symbol(1.0) != 0
    weights = np.zeros((4, 5, 2, k.size))
    for stage, rows in enumerate(tableau(exact, dt, krogstad)):
        for row, weight in enumerate(rows):
            weights[stage, row] = weight.real, weight.imag
    known, whole, field = np.zeros((6, 2, k.size)), np.empty(k.size, complex), np.empty(size)
    # NumPy's tangent takes as long as a transform.
    to_flux = getattr(kernels, model.nonlinearity_kernel, None) or (
        lambda field: np.copyto(field, model.nonlinearity(field))
    )

    def step(modes: Modes) -> Modes:
        trial = modes.copy()
        np.add(modes, ramps[1], out=whole)
        for stage in range(4):
            np.fft.irfft(whole, size, norm="forward", out=field)
            to_flux(field)
            np.fft.rfft(field, out=whole)
            kernels.finish_stage(stage, whole, trial, known, weights, symbols, ramps, inflow)
        return trial

    return step
