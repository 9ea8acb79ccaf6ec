"""The radiation on the right level. It fades, but it shifts each breather that travels in it."""

import numpy as np

from ..._common.checks import Array
from .problem import Complex, Problem
from .tables import Table, tabulate


def wavenumber_on(ray: float, level: float) -> float:
    """Return the k whose group velocity −2(1 + u²)cos k is `ray`. A larger k is further right."""
    return np.arccos(np.clip(-ray / (2 + 2 * level**2), -1, 1))


def radiation_table(problem: Problem, ray: float) -> Table:
    """Tabulate log χ against the wavenumber k on the right level, for the rays beyond `ray`."""
    least = wavenumber_on(ray, problem.levels[1]) + 1e-7
    k = least + (np.pi - least) * problem.grid(np.pi)
    return tabulate(lambda k: problem.log_chi(problem.on_band(k / 2)), k, lambda k: k / 10)


def radiation_factor(table: Table, level: float, zeros: Complex, speeds: Array) -> Complex:
    """Return the log of the factor of W that is due to the radiation to the right of each wave."""
    result = np.zeros_like(zeros)
    for j, (zero, speed) in enumerate(zip(zeros, speeds, strict=True)):
        least = wavenumber_on(speed, level)
        k = np.append(least, table.x[table.x > least])
        log_chi = np.interp((k[1:] + k[:-1]) / 2, *table)
        # The Poisson kernel is integrated exactly, since a weak breather makes it sharp.
        primitive = np.log((1 - np.exp(-zero - 1j * k)) / (1 - np.exp(-zero + 1j * k))) / 1j + k
        result[j] = -log_chi @ np.diff(primitive) / (2 * np.pi)
    return result


def summed_spectrum(table: Table, level: float) -> Table:
    """Return the integral of |û| dk/π, the height that the waves up to each k have when in phase.

    Here û is the Fourier transform of a weak ripple with this χ: |log χ| = |yû/p|²/(1 + u²).
    """
    k, size = table.x, np.sqrt((1 + level**2) * abs(table.f))
    pole = 2 * np.arctan(level)  # λ = 1, where y and log χ vanish
    if 0 < (i := np.searchsorted(k, pole)) < k.size:
        k, size = np.insert(k, i, pole), np.insert(size, i, 0)
    # |p/y| dk is 2|d log ζ|, which is finite even there.
    root = np.sqrt(1 + level**2) * np.cos(k / 2)
    along = np.arccos(np.clip(root, 0, 1)) - np.arccosh(np.maximum(root, 1))
    return Table(k, np.r_[0, np.cumsum((size[1:] + size[:-1]) * np.diff(along))] / np.pi)
