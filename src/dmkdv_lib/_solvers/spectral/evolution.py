"""A PDE as the spectral solver takes it: Fourier multipliers around one pointwise function."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..._common.checks import Array
from ..._equations.closed_forms import PLAIN, Variable


class Inertia(NamedTuple):
    """A term g ∂ᵃv of M v, where v is a row's rate and g an output of the pointwise function."""

    equation: int
    row: int
    order: int
    output: int


class Evolution(NamedTuple):
    """The system M wₜ = Λ w + S g(w, wₓ, …), with a row of w for each field and each velocity.

    `mass`, `linear` and `flux` are M, Λ and S: matrices of polynomials in ∂ₓ, whose first axis is
    the power. A row whose M depends on w has its terms in `inertia`, and one output as right side.
    """

    mass: Array
    linear: Array
    flux: Array
    inputs: tuple[tuple[int, int], ...]
    """The row and the order of derivative of each argument of g."""
    pointwise: Callable[[Array, Array], None]
    """Writes g of the rows of its first argument into those of its second."""
    slopes: Callable[[Array], Array]
    """Returns the derivative of each output by each input, as (outputs, inputs, points)."""
    inertia: tuple[Inertia, ...] = ()
    variable: Variable = PLAIN
    """Relates w to the reader's field."""

    @property
    def is_flux_form(self) -> bool:
        """Whether all derivatives stand outside the nonlinear terms."""
        return not self.inertia and not any(order for _, order in self.inputs)

    def _uniform(self, states: Array) -> Array:
        inputs = [states[row] * (order == 0) for row, order in self.inputs]
        return np.array(inputs, float).reshape(-1, states.shape[1])

    def outputs(self, states: Array) -> Array:
        """Return g on constant levels, which are the columns of `states`."""
        outputs = np.empty((self.flux.shape[2], states.shape[1]))
        self.pointwise(self._uniform(states), outputs)
        return outputs

    def masses(self, states: Array, k: Array) -> Any:
        """Return the symbol of M, as (states, k, rows, rows)."""
        masses = np.repeat(symbol(self.mass, k)[None], states.shape[1], axis=0)
        outputs = self.outputs(states)
        for equation, row, order, output in self.inertia:
            masses[..., equation, row] += np.outer(outputs[output], (1j * k) ** order)
        return masses

    def linearized(self, states: Array, k: Array) -> Any:
        """Return the matrices L with wₜ = L w for small waves, as (states, k, rows, rows)."""
        forces = np.repeat(symbol(self.linear, k)[None], states.shape[1], axis=0)
        flux, slopes = symbol(self.flux, k), self.slopes(self._uniform(states))
        for index, (row, order) in enumerate(self.inputs):
            through = np.einsum("kem,ms->ske", flux, slopes[:, index])
            forces[..., row] += through * (1j * k[:, None]) ** order
        return divided(self.masses(states, k), forces)


def symbol(polynomials: Array, k: Array) -> Any:
    """Return the Fourier symbols of polynomials in ∂ₓ, with k along the first axis."""
    ik = (1j * k).reshape(-1, *[1] * (polynomials.ndim - 1))
    values = np.zeros((k.size, *polynomials.shape[1:]), complex)
    for coefficients in polynomials[::-1]:
        values *= ik
        values += coefficients
    return values


def divided(matrices: Any, right: Any) -> Any:
    """Return matrices⁻¹ right, for stacks of matrices. Most are diagonal, which is far quicker."""
    diagonal = np.einsum("...ii->...i", matrices)
    if diagonal.shape[-1] == 1 or np.count_nonzero(matrices) == np.count_nonzero(diagonal):
        return right / diagonal[..., None]
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:
        return np.full(right.shape, np.nan, complex)


def eigenvalues(matrices: Any) -> Any:
    """Return those of a stack of matrices, the leftmost wave first; NaN if not finite."""
    if matrices.shape[-1] == 1:
        return matrices[..., 0]
    finite = np.isfinite(matrices).all(axis=(-2, -1))
    values = np.full(matrices.shape[:-1], np.nan, complex)
    values[finite] = np.linalg.eigvals(matrices[finite])
    return np.take_along_axis(values, np.argsort(-values.imag), -1)
