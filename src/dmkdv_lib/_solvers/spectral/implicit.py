"""Solve M(w) v = F(w) for the rates v, where M depends on the solution.

The residual is corrected by an approximate inverse until little is left. That inverse is M's on the
mean state. For one field and at most two derivatives, M's own finite differences come first, and
the Fourier multiplier only mends what they miss. Where this converges slowly, GMRES takes over.
"""

import math

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from ..._common.checks import Array
from . import kernels
from .evolution import Evolution, divided
from .pool import Pool, table
from .transform import SmallTransform, Transform

_MEMORY = 8  # the first guess is a combination of so many earlier rates
_SLOW = 0.5  # what an iteration leaves of the error, from which GMRES is quicker
_FAST = 0.1  # less is not relied on, since rough errors shrink more slowly than smooth ones
_ROUNDING = 1e-13


class Implicit:
    """Finds the rates of the rows in `Evolution.inertia`, on one grid."""

    def __init__(
        self,
        evolution: Evolution,
        transform: Transform | SmallTransform,
        k: Array,
        outputs: Array,
        stages: int,
        tol: float,
    ) -> None:
        """`outputs` hold the pointwise function's values, now and at each later call."""
        inertia, size = evolution.inertia, transform.size
        rows = sorted({term.equation for term in inertia})
        wanted = sorted({(term.row, term.order) for term in inertia})
        self._transform, self._outputs, self._tol = transform, outputs, tol
        self._forces = evolution.flux[0, rows].argmax(axis=1)
        self._terms = np.array(
            [(rows.index(e), wanted.index((row, a)), output) for e, row, a, output in inertia]
        )
        self._derivatives, self._residual = (
            np.empty((len(wanted), size)),
            np.empty((len(rows), size)),
        )

        mean = np.zeros((k.size, len(rows), len(rows)), complex)
        for equation, row, order, output in inertia:
            mean[:, rows.index(equation), rows.index(row)] += (
                outputs[output].mean() * (1j * k) ** order
            )
        self._banded = {term.order: term.output for term in inertia}
        if len(rows) > 1 or max(self._banded) > 2:
            self._banded = {}
        self._dx, self._weights = 2 * np.pi / k[1] / size, np.zeros((3, size))
        self._factors, self._run_in = np.empty((3, size)), size
        done = np.broadcast_to(np.eye(len(rows)), mean.shape)
        if self._banded:
            self._factor()
            flat, slope, bend = self._weights.mean(axis=1)
            angle, dx = k[:, None, None] * self._dx, self._dx
            done = flat + 1j * slope * np.sin(angle) / dx - bend * (2 * np.sin(angle / 2) / dx) ** 2
            memory = (abs(slope) + math.sqrt(abs(bend * flat))) / abs(flat * dx)  # in points
            self._run_in = int(np.fmin(32 + 12 * memory, size))
        inverse = divided(mean, done) / size
        inverse[-1] = 0  # odd derivatives have no Nyquist mode

        pool = Pool(k.size)
        rates, residuals, corrections = (pool.new(len(rows)) for _ in range(3))
        differentiate, sources = [], []
        for row, order in wanted:
            rate = rates[rows.index(row)]
            sources += pool.new(1) if order else [rate]
            differentiate += pool.sum(sources[-1], [((1j * k) ** order, rate)]) if order else []
        correct = []
        for index, target in enumerate(corrections):
            correct += pool.sum(target, zip(inverse[:, index].T, residuals, strict=True))
        self._differentiate, self._correct = table(differentiate), table(correct)
        self._pool = pool.allocate()
        self._inverses = list(zip((self._pool[i] for i in sources), self._derivatives, strict=True))
        self._forwards = list(zip(self._residual, (self._pool[i] for i in residuals), strict=True))
        self._rates = self._pool[rates[0] : rates[-1] + 1].ravel()
        self._correction = self._pool[corrections[0] : corrections[-1] + 1].ravel()
        self._history = np.zeros((_MEMORY + stages, self._rates.size))
        self._guesses = np.tile(np.eye(_MEMORY)[-1], (stages, 1))
        self._steps, self._left = 0, _SLOW

    def _factor(self) -> None:
        for order, output in self._banded.items():
            self._weights[order] = self._outputs[output]
        kernels.factor(self._weights, self._dx, self._run_in, self._factors)

    def _corrected(self) -> Array:
        """Return the correction to the present rates."""
        kernels.combine(self._pool, self._differentiate)
        for modes, values in self._inverses:
            self._transform.inverse(modes, values)
        kernels.imbalance(
            self._outputs, self._forces, self._terms, self._derivatives, self._residual
        )
        if self._banded:
            kernels.substitute(self._factors, self._run_in, self._residual[0])
        for values, modes in self._forwards:
            self._transform.forward(values, modes)
        kernels.combine(self._pool, self._correct)
        return self._correction

    def _begin_step(self) -> None:
        history, steps = self._history, self._steps
        if steps in (2, 5) or steps % 48 == 16:  # fit each stage's guess to the last step
            sample = history[:, :: 1 + history.shape[1] // 256]
            if np.isfinite(sample).all():
                for stage, guess in enumerate(self._guesses):
                    earlier, found = sample[stage:][:_MEMORY].T, sample[stage + _MEMORY]
                    guess[:] = np.linalg.lstsq(earlier, found, rcond=1e-9)[0]
        history[:_MEMORY], self._steps = history[-_MEMORY:], steps + 1
        if self._banded:
            self._factor()

    def solve(self, stage: int) -> Array:
        """Return the modes of the rates, as a flat array of rows, parts and wavenumbers."""
        if stage == 0:
            self._begin_step()
        rates = np.dot(self._guesses[stage], self._history[stage:][:_MEMORY], out=self._rates)
        tol, last = max(self._tol, _ROUNDING * math.sqrt(rates @ rates)), math.inf
        while True:
            correction = self._corrected()
            size = math.sqrt(correction @ correction)
            if last < math.inf:
                self._left = max(size / last, self._left / 2, _FAST)
            if size <= tol or not math.isfinite(size) or self._left <= _SLOW:
                rates += correction
            else:
                self._by_gmres(tol)
                break
            if not size * self._left > tol:
                break
            last = size
        self._history[stage + _MEMORY] = rates
        return rates

    def _by_gmres(self, tol: float) -> None:
        rates, start, wanted = self._rates, self._rates.copy(), self._correction.copy()
        scale = math.sqrt(start @ start + wanted @ wanted)  # keeps the difference above rounding

        def applied(change: Array) -> Array:
            rates[:] = start + scale * change.ravel()
            return (wanted - self._corrected()) / scale

        operator = LinearOperator((rates.size, rates.size), applied, dtype=float)
        change, failed = gmres(operator, wanted, rtol=1e-10, atol=tol, restart=40, maxiter=5)
        rates[:] = np.nan if failed else start + change
