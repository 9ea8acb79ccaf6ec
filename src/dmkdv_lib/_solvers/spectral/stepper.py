"""Take time steps on one window: transforms, the pointwise function, and sums of modes."""

import math

import numpy as np
from scipy.integrate import DOP853

from ..._common import fourier
from ..._common.fourier import Modes
from ..etdrk4 import tableau
from .evolution import Evolution
from .implicit import Implicit
from .kernels import combine
from .outlook import Outlook
from .pool import Lines, Pool, table
from .rates import Rates
from .schemes import STABLE_PHASE, treatment
from .transform import SmallTransform, Transform, good_size
from .window import Window

_SEAM_GROWTH = 8  # the phase, by the level-dependent terms, after which the seam is calmed


class Stepper:
    """Steps of `dt` for a window, which travels in the frame of the outlook's scales.

    `rate_tol` is the error allowed to rates that have to be found by iteration, and `seam` the
    width at each end that holds nothing but noise.
    """

    def __init__(
        self,
        outlook: Outlook,
        scheme: str,
        window: Window,
        dt: float,
        rate_tol: float,
        seam: float,
    ) -> None:
        evolution, scales = outlook.evolution, outlook.scales
        size, rows = window.size, len(window.modes)
        k = fourier.wavenumbers(window.length, size)
        treated = treatment(evolution, scales, scheme, k, dt)
        self._rates = rates = Rates(evolution, window, treated)
        exact = treated.exact - treated.damping[:, None] * (scheme not in STABLE_PHASE)
        exact[-1] = 0

        pool, stages = Pool(k.size), DOP853.n_stages if scheme == "rk8" else 4
        trial, outputs = pool.new(rows), pool.new(rates.transformed.size)
        solved = pool.new(len(rates.implicit))
        known = [pool.new(rows) for _ in range(stages + 1)]  # the start, and each stage's rates
        sources, differentiate = self._lay_out_inputs(evolution, pool, trial)
        sums = [
            pool.sum(-1, zip(weights, trial + outputs + solved, strict=True), constant)
            for constant, *weights in rates.explicit(scales.frame, exact)
        ]
        lines = [
            [(target, *line[1:]) for target, one in zip(targets, sums, strict=True) for line in one]
            for targets in known[1:]
        ]
        lines[0] += [pool.copy(*both) for both in zip(known[0], trial, strict=True)]
        if scheme != "rk8":
            # Krogstad's stages cut the error of strong shocks tenfold, but they go unstable where
            # the dispersion is in the nonlinear term.
            krogstad = scheme == "composite" and scales.is_semilinear
            for stage, shares in zip(lines, tableau(exact, dt, krogstad), strict=True):
                for row, target in enumerate(trial):
                    terms = [
                        (s[:, row], slots[row]) for s, slots in zip(shares, known, strict=False)
                    ]
                    stage += pool.sum(target, terms)
                stage += differentiate

        self._pool = memory = pool.allocate()
        self._stages, self._differentiate = list(map(table, lines)), table(differentiate)
        self._trial = memory[trial[0] :][:rows]
        self._flat_trial = self._trial.ravel()
        self._shares = []  # of an explicit scheme, whose weights are plain numbers
        if scheme == "rk8":
            flat = memory[known[0][0] :][: rows * (stages + 1)].reshape(stages + 1, -1)
            for count, weights in enumerate([*DOP853.A[1:], DOP853.B], start=1):
                self._shares.append((np.append(1, dt * weights[:count]), flat[: count + 1]))

        self._transform = (Transform if size == good_size(size) else SmallTransform)(size)
        self._pointwise = evolution.pointwise
        self._inputs = np.empty((len(sources), size))
        self._outputs = np.empty((evolution.flux.shape[2], size))
        self._inverses = list(zip((memory[i] for i in sources), self._inputs, strict=True))
        self._forwards = [
            (self._outputs[m], memory[i]) for m, i in zip(rates.transformed, outputs, strict=True)
        ]
        self._load(window.modes)
        self._window, self._seam, self._steps, self._calm_every = window, seam, 0, 0
        if window.jumps.any() and not evolution.is_flux_form:
            self._calm_every = math.ceil(_SEAM_GROWTH / max(dt * scales.rates(k[-1])[1], 1e-9))
        self._implicit = None
        if solved:
            self._evaluate()
            self._implicit = Implicit(
                evolution, self._transform, k, self._outputs, stages, rate_tol
            )
            self._solved = memory[solved[0] :][: len(solved)].ravel()

    def _lay_out_inputs(
        self, evolution: Evolution, pool: Pool, trial: list[int]
    ) -> tuple[list[int], Lines]:
        """Return the row of the pool that holds each input's modes, and how to fill those rows."""
        sources, lines = [], []
        for row, order in evolution.inputs:
            weights, constant = self._rates.derivative(row, order)
            if order == 0 and np.all(np.equal(weights.T, np.eye(len(trial))[row])):
                sources.append(trial[row])
            else:
                sources += pool.new(1)
                lines += pool.sum(sources[-1], zip(weights, trial, strict=True), constant)
        return sources, lines

    def _load(self, modes: Modes) -> None:
        stepped = self._rates.from_modes(modes)
        self._trial[:, 0], self._trial[:, 1] = stepped.real, stepped.imag
        combine(self._pool, self._differentiate)

    @property
    def modes(self) -> Modes:
        """The present modes, as a `Window` holds them."""
        return self._rates.to_modes(self._trial[:, 0] + 1j * self._trial[:, 1])

    def _evaluate(self) -> None:
        for modes, values in self._inverses:
            self._transform.inverse(modes, values)
        self._pointwise(self._inputs, self._outputs)
        for values, modes in self._forwards:
            self._transform.forward(values, modes)

    def step(self) -> bool:
        """Take one step, and tell whether the result is finite."""
        for stage, sums in enumerate(self._stages):
            self._evaluate()
            if self._implicit:
                self._solved[:] = self._implicit.solve(stage)
            combine(self._pool, sums)
            if self._shares:
                np.dot(*self._shares[stage], out=self._flat_trial)
                if self._differentiate.size:
                    combine(self._pool, self._differentiate)
        self._steps += 1
        if self._calm_every and self._steps % self._calm_every == 0:
            self._load(self._window.calmed(self.modes, self._seam))
        return math.isfinite(sum(self._trial[:, 0, 1].tolist()))  # NaN spreads to every mode
