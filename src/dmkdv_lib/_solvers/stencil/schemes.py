"""The schemes, each as a list of operations on the rows of a tile."""

import functools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import DOP853

from .right_side import RightSide

# A row, and the terms that it becomes the sum of: (row, weight, power of the step). With no terms,
# the fields' highest derivatives are put there instead.
Operation = tuple[int, list[tuple[int, float, int]]]


def _dormand_prince(side: RightSide) -> Iterator[Operation]:
    tableau, depth, fields = np.vstack([DOP853.A, DOP853.B]), side.depth, len(side.driven)
    twice, nodes, last = tableau @ tableau[:-1], np.append(DOP853.C, 1), DOP853.n_stages
    for stage in range(last + 1):
        for field, row in enumerate(side.driven):
            rates = range(side.spare + field, side.spare + stage * fields, fields)
            if row != field:  # the stages' velocities are eliminated, as in a Nyström method
                terms = [(rate, twice[stage, j], 2) for j, rate in enumerate(rates)]
                yield depth + field, [*terms, (row, nodes[stage], 1), (field, 1, 0)]
            if row == field or row in side.used or stage == last:
                terms = [(rate, tableau[stage, j], 1) for j, rate in enumerate(rates)]
                yield depth + row, [*terms, (row, 1, 0)]
        if stage < last:
            yield side.spare + stage * fields, []


def _drifts_and_kicks(side: RightSide) -> Iterator[Operation]:
    """The splitting A19 of Blanes, Casas and Escorihuela-Tomàs (arXiv:2202.01541)."""
    drifts = [0.0505805, 0.149999, -0.05517955107716156, 0.42375589883533795]
    drifts += [-0.21349535358465905, -0.06807697745740326, 0.22791705697401344]
    drifts += [-0.2353736193810589, 0.38741386917987805]
    kicks = [0.12947860656053673, 0.22225726009267114, -0.05775148933251472]
    kicks += [-0.05783122621039249, 0.10308729743717536, -0.14081961255409077]
    kicks += [0.023446260349282628, 0.1348545173566841, 0.02879738210737793]
    drifts.append(0.5 - sum(drifts))
    depth, kicks = side.depth, [0, *kicks, 1 - 2 * sum(kicks), *kicks[::-1]]
    for kick, drift in zip(kicks, drifts + drifts[::-1], strict=True):
        source = depth if kick else 0  # the first drift starts from the step's own state
        if kick:
            yield side.spare, []
        for field, row in enumerate(side.driven):
            yield depth + row, [(side.spare + field, kick, 1), (source + row, 1, 0)]
            yield depth + field, [(depth + row, drift, 1), (source + field, 1, 0)]


class Scheme(NamedTuple):
    """A method of order 8, with an empirical error law that only serves as a first guess."""

    operations: Callable[[RightSide], Iterator[Operation]]
    stages: int
    error_growth: float
    step_scale: float
    longest_step: float  # times the highest frequency
    resonates: bool = False  # whether the error has peaks, at steps that match a wave's period


SCHEMES = {
    # A soliton loses height steadily, and so falls behind ever faster.
    "rk8": Scheme(_dormand_prince, 12, error_growth=2.3, step_scale=25, longest_step=2),
    # It is symplectic, so solitons keep their height.
    "rkn8": Scheme(
        _drifts_and_kicks, 19, error_growth=1.1, step_scale=18, longest_step=2.1, resonates=True
    ),
}


def available(side: RightSide) -> list[str]:
    """Name the schemes that apply, the fastest first. Splitting needs forces free of velocities."""
    fields = len(side.driven)
    chain = side.depth == 2 * fields and all(row < fields for row in side.used)
    return ["rkn8", "rk8"] if chain else ["rk8"]


@functools.lru_cache(maxsize=64)
def tables(scheme: Scheme, side: RightSide) -> tuple[Any, ...]:
    """Return the operations' rows and where their terms end; the terms' rows, weights, powers."""
    targets, sums = zip(*scheme.operations(side), strict=True)
    sums = tuple([term for term in terms if term[1]] for terms in sums)
    columns = zip(*(term for terms in sums for term in terms), strict=True)
    return np.array(targets), np.cumsum([len(terms) for terms in sums]), *map(np.array, columns)
