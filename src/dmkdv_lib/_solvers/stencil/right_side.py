"""Turn a lattice into compiled loops over sites."""

import functools
from typing import Any, NamedTuple

import numba
import numpy as np
import sympy as sp

from ..._common.checks import Array
from ..._equations.corners import Corner
from ..._equations.form import Form
from ..._equations.precise import ALGEBRA
from ..codegen import compile_function, source_of
from . import kernels
from .explicit import top_derivatives

_TILE = sp.IndexedBase("tile", real=True)  # tile[row, shift]


class RightSide(NamedTuple):
    """The fields' highest time derivatives, as functions of the state nearby.

    The state has a row for each field, and then one for the velocity of each of second order.
    """

    rate: kernels.Rate
    driven: tuple[int, ...]  # for each field, the row whose rate its highest derivative is
    used: frozenset[int]  # the rows that the right-hand side reads
    depth: int  # the rows of the state
    spare: int  # the first row of a tile that is free for the derivatives
    reach: int  # of the stencil, to either side
    margin: int  # of a tile, to either side
    smooth: bool

    def rates(self, state: Array) -> Array:
        """Return the rate of change of each row, away from the ends."""
        depth, fields, count = self.depth, len(self.driven), state.shape[1]
        tile = np.zeros((self.spare + fields, count + 2 * self.margin))
        sites = tile[:, self.margin : -self.margin]
        sites[depth : 2 * depth] = state
        kernels.evaluate(self.rate, tile, self.spare, count)
        rates = np.empty_like(state)
        rates[:fields] = state[list(self.driven)]  # stays for the fields of second order
        rates[list(self.driven)] = sites[self.spare :]
        return rates[:, self.reach : -self.reach]


def right_side(form: Form) -> RightSide:
    """Solve for the highest time derivatives and compile them, once in each process."""
    with ALGEBRA:
        return _compile(form)


def _shifts(expression: Any) -> list[int]:
    return [int(site.indices[1]) for site in expression.atoms(sp.Indexed)] or [0]


def _shifted(expression: Any, by: int) -> Any:
    sites = expression.atoms(sp.Indexed)
    return expression.xreplace({s: _TILE[s.indices[0], s.indices[1] + by] for s in sites})


def _is_costly(part: Any) -> bool:
    costly = isinstance(part, sp.Function) or (part.is_Pow and not part.exp.is_Integer)
    return costly and isinstance(part, sp.Expr) and part.has(sp.Indexed)


@functools.lru_cache(maxsize=64)
def _compile(form: Form) -> RightSide:
    driven, depth = form.driven, sum(form.orders)

    def site(field: int, in_time: int, shift: Any) -> Any:
        return _TILE[depth + (driven[field] if in_time else field), shift]

    rates = sp.Tuple(*top_derivatives(form, site))
    reach, spare = max(1, *map(abs, _shifts(rates))), 2 * depth
    margin = -(-2 * reach // kernels.LINE) * kernels.LINE
    # A costly function is needed at several neighbours, so it gets a row of its own.
    shared: dict[Any, int] = {}

    def share(part: Any) -> Any:
        if part.is_Pow and part.exp.is_Rational and part.exp.q > 2:  # two short loops are faster
            part = sp.exp(part.exp * share(sp.log(part.base)))
        first = min(_shifts(part))
        return _TILE[shared.setdefault(_shifted(part, -first), spare + len(shared)), first]

    totals = rates.replace(_is_costly, share)
    loops = [(str(row), part) for part, row in shared.items()]
    loops += [(f"row + {field}", total) for field, total in enumerate(totals)]
    source = "def rate(tile, row, count):\n"
    for row, part in loops:  # near the ends they read the margins, and give what nobody uses
        source += "    for i in range(count):\n"
        source += f"        tile[{row}, i + {margin}] = {source_of(_shifted(part, margin))}\n"
    function = compile_function(source, "rate", rates, kernels.RATE)
    # Without this, numba works out its type at every call.
    function._numba_type_ = numba.typeof(function)  # type: ignore[no-untyped-call]
    used = frozenset(int(site.indices[0]) - depth for site in rates.atoms(sp.Indexed))
    smooth = not rates.has(Corner, sp.Piecewise, sp.floor, sp.ceiling, sp.Mod)
    return RightSide(function, driven, used, depth, spare + len(shared), reach, margin, smooth)
