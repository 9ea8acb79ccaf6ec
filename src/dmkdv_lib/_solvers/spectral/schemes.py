"""The schemes for PDEs, and what each does with a mode that is too fast for its step.

``etdrk4``
    integrates the whole linearized operator exactly.
``rk4``
    integrates none of it exactly, which leaves classical RK4.
``composite``
    does so only for the modes that RK4 would find stiff. In the soliton's frame the long
    waves hardly change, and RK4 is the more accurate for them.
``rk8``
    is Dormand and Prince's method, for equations that are hardly stiff. A last few modes that it
    could not follow are slowed down, which changes no steady wave.
"""

from typing import Any, NamedTuple

import numpy as np

from ..._common.checks import Array
from ..._common.fourier import Modes
from .evolution import Evolution
from .scales import Scales

SCHEMES = ["composite", "etdrk4", "rk4", "rk8"]
STABLE_PHASE = {"rk4": 2.6, "rk8": 5.2}  # the turn in one step that an explicit scheme can follow
_STIFF_PHASE = {"composite": 2.4, "etdrk4": 0.0}  # from which a mode is integrated exactly
_DEFECTIVE = 1e-4  # eigenvectors that span less of their volume are not used


class Treatment(NamedTuple):
    """What is done to each wavenumber, along the first axis."""

    exact: Modes  # the eigenvalues that are integrated exactly, or zero
    basis: Any  # their eigenvectors, as columns
    damping: Array
    pace: Array  # the factor on its rate


def treatment(evolution: Evolution, scales: Scales, scheme: str, k: Array, dt: float) -> Treatment:
    """Share out the linear part for a step `dt`."""
    rows = len(scales.reference)
    exact, basis = np.zeros((k.size, rows), complex), np.tile(np.eye(rows) + 0j, (k.size, 1, 1))
    # What the linearization misses at a soliton's peak is always taken explicitly.
    fastest, missed = scales.rates(k)
    # Aliasing feeds the last modes: in a flux form, only once they resonate with the step.
    top = 0.2 * max(missed[-1] - 0.7 / dt, 0) if evolution.is_flux_form else 2 * missed[-1]
    shape, pace = (k / k[-1]) ** 36, np.ones(k.size)
    if scheme == "rk4":
        damping = min(top, 1 / dt) * shape * (not evolution.is_flux_form)
        return Treatment(exact, basis, damping, pace)
    if scheme == "rk8":
        # Slowed modes share one frequency, and would resonate with each other if left undamped.
        frequencies = scales.frequencies(k)
        pace /= np.maximum(dt * frequencies / STABLE_PHASE[scheme], 1)
        damping = min(max(top, frequencies[-1] / 5), 1 / dt) * shape + (1 - pace) / dt
        return Treatment(exact, basis, damping, pace)

    stiff = np.flatnonzero(dt * (fastest + missed) >= _STIFF_PHASE[scheme])
    operator = evolution.linearized(scales.reference, k[stiff])[0]
    if rows == 1:
        exact[stiff] = operator[:, 0] + 1j * scales.frame * k[stiff, None]
    elif stiff.size:
        values, vectors = np.linalg.eig(operator)
        volumes = np.linalg.norm(vectors, axis=2).prod(axis=1)
        usable = abs(np.linalg.det(vectors)) > _DEFECTIVE * volumes
        usable &= k[stiff] > 0  # the mean has to stay real
        stiff = stiff[usable]
        exact[stiff] = values[usable] + 1j * scales.frame * k[stiff, None]
        basis[stiff] = vectors[usable]
    return Treatment(exact, basis, top * shape, pace)
