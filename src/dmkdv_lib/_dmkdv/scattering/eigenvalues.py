"""Find every zero of the Wronskian: count them in boxes, halve the boxes, and polish by Newton."""

import numpy as np

from ..._common.checks import Array
from .problem import Complex, Problem, band_edge
from .tables import tabulate

WEAKEST = 1e-6  # the least Re K sought: a weaker soliton is over a million sites wide
_CLOSEST = 1e-12  # boxes are not halved below this size
_REAL = 1e-13  # an eigenvalue this close to the real λ axis is on it
_MOMENTUM_TOL = 1e-3


class _Contours:
    """Follows log W along straight lines, and remembers each value."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # Beside the edge of a band a zero can hide from afar, behind a pole just across the cut.
        edges = 1j * band_edge(np.array([*problem.levels, 0]), problem.highest)
        self._edges = np.r_[edges, -edges][:, None]
        self._known: dict[complex, tuple[complex, complex]] = {}

    def _at(self, k: Complex) -> Complex:
        points = k.tolist()
        if new := list(set(points).difference(self._known)):
            logs, rates = (part.tolist() for part in self._problem.wronskian(np.array(new)))
            self._known.update(zip(new, zip(logs, rates, strict=True), strict=True))
        return np.array([self._known[point] for point in points]).T

    def follow(self, start: Complex, end: Complex) -> tuple[Complex, Complex]:
        """Return the change of log W along each line, and the integral of K d(log W).

        A piece of line is halved until the slope of log W changes by less than 1 over it, and
        predicts the change of phase, so that no whole turn is lost.
        """
        change, moment = np.zeros_like(start), np.zeros_like(start)
        line = np.arange(start.size)
        (first, first_rate), (last, last_rate) = self._at(start), self._at(end)
        while line.size:
            step, middle = end - start, (start + end) / 2
            expected, curve = step * (first_rate + last_rate) / 2, step * (last_rate - first_rate)
            miss = last - first - expected
            miss -= 2j * np.pi * np.round(miss.imag / (2 * np.pi))
            longest = np.minimum(start.real, end.real) + 4 / self._problem.u.size
            longest = np.minimum(longest, abs(middle - self._edges).min(axis=0))
            done = (abs(curve) < 1) & (abs(miss) < 0.25) & (abs(step) < longest)
            done |= abs(step) < _CLOSEST / 100
            rise = expected + miss
            np.add.at(change, line[done], rise[done])
            np.add.at(moment, line[done], (middle * rise + step * curve / 12)[done])
            if done.all():
                break
            left = ~done
            value, rate = self._at(middle[left])
            line = np.tile(line[left], 2)
            start, end = np.append(start[left], middle[left]), np.append(middle[left], end[left])
            first, last = np.append(first[left], value), np.append(value, last[left])
            first_rate = np.append(first_rate[left], rate)
            last_rate = np.append(rate, last_rate[left])
        return change, moment

    def inside(self, low: Complex, high: Complex) -> tuple[Array, Complex]:
        """Return the number of zeros in each box, by the argument principle, and their sum."""
        lower, upper = high.real + 1j * low.imag, low.real + 1j * high.imag
        sides = self.follow(np.r_[low, lower, high, upper], np.r_[lower, high, upper, low])
        count, total = (part.reshape(4, -1).sum(axis=0) / (2j * np.pi) for part in sides)
        return np.round(count.real), total


def _polish(problem: Problem, k: Complex, low: Complex, high: Complex) -> Complex:
    """Apply Newton's method; the result is NaN where it leaves its box or does not settle."""
    result, going = np.full_like(k, np.nan), np.arange(k.size)
    size = np.minimum(abs(high - low), 1)
    for _ in range(12):
        corner, opposite = k - low[going], high[going] - k
        inside = np.min([corner.real, corner.imag, opposite.real, opposite.imag], axis=0) > 0
        k, going = k[inside], going[inside]
        step = 1 / problem.wronskian(k)[1]
        k = k - step
        done = abs(step) < np.maximum(1e-10 * size[going], 2e-15 * (1 + abs(k)))
        result[going[done]] = k[done]
        k, going = k[~done], going[~done]
    return result


def find_eigenvalues(problem: Problem) -> Complex:
    """Return K for each eigenvalue with Im λ ≥ 0, or raise if they cannot all be accounted for."""
    contours = _Contours(problem)
    # |λ| is at most 1 + max u². The box overlaps the real λ axis, unevenly so as to miss its zeros.
    widest = 2.1 * np.arcsinh(np.sqrt((1 + abs(problem.u).max() ** 2) / problem.top))
    margin = min(0.1, 1 / problem.u.size)
    low, high = np.array([WEAKEST - 1j * margin]), np.array([widest + 1j * (np.pi + margin / 3)])
    found = [np.empty(0, complex)]
    while low.size:
        count, guess = contours.inside(low, high)
        single = count == 1
        guess[single] = _polish(problem, guess[single], low[single], high[single])
        settled = single & np.isfinite(guess)
        found.append(guess[settled])
        low, high = (corner[(count > 0) & ~settled] for corner in (low, high))
        size = high - low
        if (abs(size) < _CLOSEST).any():
            value = problem.top * np.cosh(low[np.argmin(abs(size))] / 2) ** 2
            raise ValueError(
                f"initial has eigenvalues near lambda = {value:.6g} that double precision cannot "
                "tell apart, as identical humps far from each other do. Scatter each part on its "
                "own, or make them differ slightly."
            )
        wide, middle = size.real > size.imag, (low + high) / 2
        new_low = np.where(wide, middle.real + 1j * low.imag, low.real + 1j * middle.imag)
        new_high = np.where(wide, middle.real + 1j * high.imag, high.real + 1j * middle.imag)
        low, high = np.append(low, new_low), np.append(new_high, high)
    k = np.concatenate(found)
    for axis in (0, np.pi):
        k.imag[abs(k.imag - axis) < _REAL] = axis
    k = k[(k.imag >= 0) & (k.imag <= np.pi)]
    _audit(problem, contours, k)
    return k[np.argsort(-k.real)]


def multiplicity(k: Complex) -> Array:
    """Return 1 for a real eigenvalue, and 2 for one that stands for a conjugate pair."""
    return np.where((k.imag == 0) | (k.imag == np.pi), 1.0, 2.0)


def _audit(problem: Problem, contours: _Contours, k: Complex) -> None:
    """Check the eigenvalues against W on the continuous spectrum alone, in two ways.

    Its phase turns by −π for each eigenvalue. And by Jensen's formula the momentum of the data is
    ΣRe K less the mean of log|W|, in which no phase is followed.
    """
    ends = WEAKEST + 1j * np.array([0, np.pi])
    counted = round(-contours.follow(ends[:1], ends[1:])[0].imag[0] / np.pi)
    grid = np.pi * problem.grid(np.pi)
    q, size = tabulate(lambda q: problem.wronskian(WEAKEST + 1j * q)[0].real, grid, lambda q: q)
    mean, weights = np.trapezoid(size, q) / np.pi, multiplicity(k)
    missing = mean - problem.log_at_infinity - weights @ (k.real - WEAKEST)
    if counted != weights.sum() or abs(missing) > _MOMENTUM_TOL * (1 + weights @ k.real):
        raise ValueError(
            f"The eigenvalues of initial cannot all be accounted for: {weights.sum():.0f} were "
            f"found and {counted} counted, and the momentum is off by {missing:.1g}. Rounding "
            "is the likely cause; try shorter or weaker data."
        )
