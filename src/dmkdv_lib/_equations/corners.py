"""Max, Min, Abs, sign and Heaviside, in forms that sympy leaves alone.

Its own Max compares its arguments at every substitution, and as nested Piecewise a flux limiter
grows past what it can handle.
"""

import functools
from collections.abc import Callable
from typing import Any

import sympy as sp

_OF_SYMPY = sp.Max, sp.Min, sp.Abs, sp.sign, sp.Heaviside, sp.Piecewise
_DEEPEST = 4  # with corners nested more deeply, sympy's Piecewise takes minutes


class Corner(sp.Function):  # type: ignore[misc]
    """A function whose formula changes where its `switch` changes sign."""

    is_real = True

    @property
    def switch(self) -> Any:
        return self.args[0]

    def as_piecewise(self) -> Any:
        raise NotImplementedError


class Choice(Corner):
    """Choice(switch, a, b) is a where the switch is not negative, and b elsewhere."""

    @classmethod
    def eval(cls, switch: Any, a: Any, b: Any) -> Any:
        return a if a == b else None

    def _eval_derivative(self, x: Any) -> Any:
        return Choice(self.switch, *(part.diff(x) for part in self.args[1:]))

    def as_piecewise(self) -> Any:
        return sp.Piecewise((self.args[1], self.switch >= 0), (self.args[2], True))


class _Continuous(Corner):
    """A corner with no jump, which is a `Choice` between two of its parts."""

    def choice(self) -> Any:
        raise NotImplementedError

    def _eval_derivative(self, x: Any) -> Any:
        switch, a, b = self.choice().args
        a, b = a.diff(x), b.diff(x)
        # Where it can, the inner derivative stands outside, so that a PDE stays linear in it.
        if a == 0 or b == 0:
            return Choice(switch, int(a != 0), int(b != 0)) * (a + b)
        return Choice(switch, 1, -1) * a if a == -b else Choice(switch, a, b)

    def as_piecewise(self) -> Any:
        return self.choice().as_piecewise()


class _Extreme(_Continuous):
    @classmethod
    def eval(cls, a: Any, b: Any) -> Any:
        if a == b:
            return a
        return cls(b, a) if a.compare(b) > 0 else None  # one order, so that like terms cancel


class Larger(_Extreme):
    def choice(self) -> Any:
        return Choice(self.args[0] - self.args[1], *self.args)


class Smaller(_Extreme):
    def choice(self) -> Any:
        return Choice(self.args[1] - self.args[0], *self.args)


class Size(_Continuous):
    @classmethod
    def eval(cls, x: Any) -> Any:
        return abs(x) if x.is_number else None

    def choice(self) -> Any:
        return Choice(self.switch, self.switch, -self.switch)


class Sign(Corner):
    def _eval_derivative(self, x: Any) -> Any:
        return sp.S.Zero

    def as_piecewise(self) -> Any:
        return sp.Piecewise((1, self.switch > 0), (-1, self.switch < 0), (0, True))


class Gate(Corner):
    """Gate(switch, a, h) is a times Heaviside(switch, h), and zero if shut, whatever a is."""

    @classmethod
    def eval(cls, switch: Any, a: Any, h: Any) -> Any:
        return a if a == 0 else None

    def _eval_derivative(self, x: Any) -> Any:
        return Gate(self.switch, self.args[1].diff(x), self.args[2])

    def as_piecewise(self) -> Any:
        switch, a, h = self.args
        return sp.Piecewise((0, switch < 0), (a, switch > 0), (h * a, True))


def inert(expression: Any) -> Any:
    """Put these functions in the place of sympy's."""

    @functools.cache
    def convert(part: Any) -> Any:
        if not part.has(*_OF_SYMPY):
            return part
        args = list(map(convert, part.args))
        match part:
            case sp.Max() | sp.Min():
                return functools.reduce(Larger if part.func is sp.Max else Smaller, args)
            case sp.Abs() | sp.sign():
                return (Size if part.func is sp.Abs else Sign)(*args)
            case sp.Heaviside():
                return Gate(args[0], 1, args[1])
            case sp.Mul():
                return _gated(args)
        return part.func(*args)

    return convert(expression)


def _gated(factors: list[Any]) -> Any:
    """Multiply, so that u**1.5*Heaviside(u) is zero even where the power is not real."""
    for index, gate in enumerate(factors):
        if gate.func is Gate or (gate.is_Piecewise and any(value == 0 for value, _ in gate.args)):
            number, rest = _gated(factors[:index] + factors[index + 1 :]).as_coeff_Mul()
            if gate.func is Gate:
                return number * Gate(gate.switch, gate.args[1] * rest, gate.args[2])
            return number * sp.Piecewise(*((value * rest, test) for value, test in gate.args))
    return sp.Mul(*factors)


def undecided(expression: Any, is_zero: Callable[[Any], bool]) -> tuple[Any, list[Any]]:
    """Put a new symbol in the place of each switch that `is_zero`; also return those symbols."""
    sides: dict[Any, Any] = {}

    def is_open(part: Any) -> bool:
        if isinstance(part, Choice | Gate | Sign):
            return is_zero(part.switch)
        return isinstance(part, sp.Rel) and is_zero(part.lhs - part.rhs)

    def opened(part: Any) -> Any:
        side = sides.setdefault(part, sp.Dummy(real=True))
        return side > 0 if isinstance(part, sp.Rel) else part.func(side, *part.args[1:])

    return expression.replace(is_open, opened), list(sides.values())


def settled(expression: Any) -> Any:
    """Work out each corner whose arguments are numbers."""
    return expression.replace(
        lambda part: isinstance(part, Corner) and part.is_number, lambda c: c.as_piecewise()
    )


def sides(expression: Any, x: Any) -> tuple[Any, Any, Any] | None:
    """Return the x of one corner, and the formulas left and right of it, if a switch is linear."""
    for part in sp.postorder_traversal(expression):
        if isinstance(part, sp.Lt | sp.Le | sp.Gt | sp.Ge):
            switch, below, above = part.gts - part.lts, sp.false, sp.true
        elif isinstance(part, Sign | Gate):
            switch = part.switch
            below, above = (-1, 1) if isinstance(part, Sign) else (0, part.args[1])
        elif isinstance(part, Corner):
            switch, above, below = (part.choice() if isinstance(part, _Continuous) else part).args
        else:
            continue
        if (slope := switch.diff(x)).is_number and slope != 0:
            left, right = (settled(expression.xreplace({part: sp.S(s)})) for s in (below, above))
            place = -switch.xreplace({x: sp.S.Zero}) / slope
            return (place, left, right) if slope > 0 else (place, right, left)
    return None


def require_shallow(expression: Any, deepest: int) -> None:
    """Refuse corners that lie too deep in each other's switches for symbolic work."""

    @functools.cache
    def depth(part: Any) -> int:
        inner = max(map(depth, part.args), default=0)
        if not isinstance(part, Corner):
            return inner
        return 1 + inner if isinstance(part, _Continuous) else max(inner, 1 + depth(part.switch))

    if depth(expression) > deepest:
        raise ValueError(
            f"The equation has Max, Min, Abs, sign or Heaviside nested more than {deepest} deep. "
            "It can be simulated; for its frequency or a fit, write out the one formula that holds "
            "on your levels."
        )


def as_piecewise(expression: Any) -> Any:
    """Return to sympy's own functions."""
    require_shallow(expression, _DEEPEST)
    return expression.replace(lambda part: isinstance(part, Corner), lambda c: c.as_piecewise())


def restored(expression: Any) -> Any:
    """Return to the functions that were typed."""

    def typed(corner: Any) -> Any:
        if isinstance(corner, Gate):
            return corner.args[1] * sp.Heaviside(corner.switch, corner.args[2])
        own = {Larger: sp.Max, Smaller: sp.Min, Size: sp.Abs, Sign: sp.sign}.get(corner.func)
        return own(*corner.args) if own else corner.as_piecewise()

    return expression.replace(lambda part: isinstance(part, Corner), typed)
