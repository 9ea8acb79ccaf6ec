"""The linear maps on either side of the pointwise function, as weights for each wavenumber.

The rows are kept with their ramps, and in the eigenvectors of the part that is integrated exactly.
"""

from typing import Any

import numpy as np

from ..._common import fourier
from ..._common.checks import Array
from ..._common.fourier import Modes
from .evolution import Evolution, divided, symbol
from .schemes import Treatment
from .window import Window


def _product(left: Any, right: Any) -> Any:
    """Multiply stacks of small matrices, faster than `@` does."""
    result = left[..., :, 0, None] * right[..., None, 0, :]
    for j in range(1, left.shape[-1]):
        result += left[..., :, j, None] * right[..., None, j, :]
    return result


class Rates:
    """The maps for one window. A matrix has the axes (wavenumber, row, column)."""

    def __init__(self, evolution: Evolution, window: Window, treated: Treatment) -> None:
        self._evolution, self._window, self._treated = evolution, window, treated
        self._k, self._rows = fourier.wavenumbers(window.length, window.size), len(window.modes)
        self._identity = np.broadcast_to(np.eye(self._rows), treated.basis.shape)
        self._inverse = divided(treated.basis, self._identity)
        self._ramp = fourier.ramp_modes(window.size)
        self._ramps = np.outer(window.jumps, self._ramp)
        self.implicit = sorted({term.row for term in evolution.inertia})
        """The rows that take their whole rate from `Implicit`."""
        self._flux = evolution.flux.copy()
        self._flux[:, self.implicit] = 0
        self.transformed = np.flatnonzero(self._flux.any(axis=(0, 1)))
        """The outputs whose modes are needed."""

    def from_modes(self, modes: Modes) -> Modes:
        """Turn the modes of a `Window` into the rows that are stepped."""
        return _product(self._inverse, (modes + self._ramps).T[..., None])[..., 0].T

    def to_modes(self, stepped: Modes) -> Modes:
        """Undo `from_modes`."""
        return _product(self._treated.basis, stepped.T[..., None])[..., 0].T - self._ramps

    def _applied(self, polynomials: Array, jumps: Array) -> tuple[Any, Any]:
        """Return a symbol, and what must be added to its product since a ramp is straight."""
        multiplier = symbol(polynomials, self._k)
        offset = ((polynomials[0] - multiplier) * jumps).sum(axis=2) * self._ramp[:, None]
        offset[0] = polynomials[1] @ jumps / self._window.length
        return multiplier, offset[..., None]

    def derivative(self, row: int, order: int) -> tuple[Modes, Modes]:
        """Return the weight of each stepped row in a derivative of one row, and a constant."""
        pick = np.zeros((max(order, 1) + 1, 1, self._rows))
        pick[order, 0, row] = 1
        multiplier, offset = self._applied(pick, self._window.jumps)
        return _product(multiplier, self._treated.basis)[:, 0].T, offset[:, 0, 0]

    def explicit(self, frame: float, linear: Modes) -> Any:
        """Return the rates less the diagonal `linear` part, as (row, term, wavenumber).

        The terms are a constant, the stepped rows, the transformed outputs and the implicit rates.
        """
        evolution, window, treated = self._evolution, self._window, self._treated
        rows, mass = self._rows, evolution.mass.copy()
        mass[0, self.implicit, self.implicit] = 1
        jumps = np.zeros(self.transformed.size)
        if window.levels is not None:
            jumps = evolution.outputs(window.levels)[self.transformed] @ [-1, 1]
        own, offset = self._applied(evolution.linear, window.jumps)
        flux, flux_offset = self._applied(self._flux[..., self.transformed], jumps)
        terms = np.concatenate([offset + flux_offset, own, flux / window.size], axis=2)
        terms = divided(symbol(mass, self._k), terms)
        terms = np.concatenate([terms, self._identity[..., self.implicit]], axis=2)

        # The frame and the damping act on what is left without the ramps.
        carried = 1j * frame * self._k - treated.damping
        terms[..., 0] -= carried[:, None] * self._ramps.T
        terms[0, :, 0] += frame * window.jumps / window.length
        own = terms[..., 1 : rows + 1]
        own[:] = _product(own + carried[:, None, None] * self._identity, treated.basis)
        terms = _product(self._inverse * treated.pace[:, None, None], terms)
        terms[-1] = 0  # odd derivatives have no Nyquist mode
        terms[:, range(rows), range(1, rows + 1)] -= linear
        return np.moveaxis(terms, 0, -1)
