"""Steps of any explicit scheme, for any compiled right-hand side.

The sites are taken in tiles that fit the first-level cache. A tile goes through all the stages of
a step at once, with a halo on each side that the stencil eats into.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from ..._common.checks import Array
from ..._common.compile import compiled

BLOCK = 32  # sites whose sums stay in registers
LINE = 8  # values in a cache line

# The rows of a tile: the state at the start of the step, the stage's own state, whatever the
# right-hand side needs, and then the fields' highest derivatives at each stage. Each has margins.
# rate(tile, row, count) fills those derivatives from `row` on, for `count` sites.
RATE = numba.void(numba.float64[:, ::1], numba.intp, numba.intp)
Rate = Callable[[Array, int, int], None]


def new_tile(rows: int, width: int) -> Array:
    """Return zeros that start on a cache line, since a vector across two costs double."""
    values = np.zeros(rows * width + LINE)
    return values[-(values.ctypes.data // 8) % LINE :][: rows * width].reshape(rows, width)


@intrinsic
def _sum_block(
    _: Any, tile: Any, site: Any, target: Any, rows: Any, weights: Any, span: Any
) -> Any:
    """Set a block of the row `target` to the weighted sum of the `rows` whose indices `span` gives.

    It is written in LLVM's vectors, since numba would store the sum after each term.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        tile, rows, weights = (
            context.make_array(signature.args[k])(context, builder, args[k]) for k in (0, 3, 4)
        )
        vector, width = ir.VectorType(ir.DoubleType(), BLOCK), builder.extract_value(tile.shape, 1)
        zeros = ir.Constant(ir.VectorType(ir.IntType(32), BLOCK), None)

        def block(row: Any) -> Any:
            place = builder.add(builder.mul(row, width), args[1])
            return builder.bitcast(builder.gep(tile.data, [place]), vector.as_pointer())

        def term(j: Any) -> Any:
            row, weight = (builder.load(builder.gep(one.data, [j])) for one in (rows, weights))
            first = builder.insert_element(vector(None), weight, ir.IntType(32)(0))
            spread = builder.shuffle_vector(first, first, zeros)
            return builder.fmul(spread, builder.load(block(row), align=8), flags=["contract"])

        start, stop = (builder.extract_value(args[5], k) for k in (0, 1))
        total, one = cgutils.alloca_once(builder, vector), start.type(1)  # type: ignore[no-untyped-call]
        builder.store(term(start), total)
        with cgutils.for_range_slice(builder, builder.add(start, one), stop, one) as (j, _):
            builder.store(builder.fadd(builder.load(total), term(j), flags=["contract"]), total)
        builder.store(builder.load(total), block(args[2]), align=8)

    return numba.void(tile, site, target, rows, weights, span), emit


@compiled
def _copy(source: Array, target: Array) -> None:
    for i in range(target.size):  # numba's slice assignment is several times slower
        target[i] = source[i]


@compiled
def _crowded(state: Array, halo: int, quiet: Array) -> int:
    """Tell which ends a wave could reach in one step: 1 is the left, 2 the right, 3 both."""
    ends, last = 0, state.shape[1] - 1
    for row in range(state.shape[0]):
        for i in range(halo, 2 * halo):
            ends |= 1 * (abs(state[row, i] - state[row, 0]) > quiet[row])
            ends |= 2 * (abs(state[row, last - i] - state[row, last]) > quiet[row])
    return ends


@compiled
def advance(
    rate: Rate,
    state: Array,
    tile: Array,
    margin: int,
    targets: Any,
    stops: Any,
    rows: Any,
    weights: Array,
    halo: int,
    steps: int,
    quiet: Array,
) -> tuple[int, int]:
    """Step `state` in place. Return the steps taken, and the ends that need more room.

    Its first and last `halo` columns hold the two levels. If `quiet` is empty it is a ring, and
    they are filled from the other end.
    """
    depth, sites = state.shape[0], state.shape[1] - 2 * halo
    width = tile.shape[1] - 2 * (margin + halo)
    for step in range(steps):
        if quiet.size == 0:
            for row in range(depth):
                for i in range(halo):
                    state[row, halo - 1 - i] = state[row, halo + sites - 1 - i]
                    state[row, halo + sites + i] = state[row, halo + i]
        else:
            ends = _crowded(state, halo, quiet)
            if ends > 0:
                return step, ends
        for first in range(0, sites, width):
            inner = min(width, sites - first)
            count = inner + 2 * halo
            for row in range(depth):
                start = tile[row, margin:]
                # The last tile has overwritten this one's left halo, but still holds a copy.
                _copy(start[width:] if first else state[row], start[:halo])
                _copy(state[row, first + halo :], start[halo:count])
            count, term = -(-count // BLOCK) * BLOCK, 0
            for operation in range(targets.size):
                target, stop = targets[operation], stops[operation]
                if stop == term:
                    rate(tile, target, count)
                    continue
                for site in range(margin, margin + count, BLOCK):
                    _sum_block(tile, site, target, rows, weights, (term, stop))  # type: ignore[call-arg]
                term = stop
            for row in range(depth):
                stepped = state[row, first + halo : first + halo + inner]
                _copy(tile[depth + row, margin + halo :], stepped)
    return steps, 0


@compiled
def evaluate(rate: Rate, tile: Array, row: int, count: int) -> None:
    """Fill a tile with the right-hand side, from `row` on."""
    rate(tile, row, count)
