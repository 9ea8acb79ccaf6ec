"""Arithmetic on four numbers at once, for loops that numba does not vectorize by itself.

A function marked `vectorized` runs once, while its caller compiles. Each operation on a `Value`
then emits one LLVM instruction, which LLVM lowers to whatever vectors the processor has.
numba's cache does not notice a change to this file: touch the callers' files too.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_VECTOR = ir.VectorType(ir.DoubleType(), 4)


@dataclass
class Value:
    """An index, four floats, or the address of an array of floats."""

    builder: Any
    code: Any

    def _emit(self, operation: str, other: "Value | float") -> "Value":
        right = other.code if isinstance(other, Value) else self.code.type(other)
        if self.code.type == _VECTOR:
            code = getattr(self.builder, "f" + operation)(self.code, right, flags=["contract"])
            return Value(self.builder, code)
        return Value(self.builder, getattr(self.builder, operation)(self.code, right))

    def __add__(self, other: "Value | float") -> "Value":
        return self._emit("add", other)

    def __sub__(self, other: "Value | float") -> "Value":
        return self._emit("sub", other)

    def __mul__(self, other: "Value | float") -> "Value":
        return self._emit("mul", other)

    def _address(self, index: "Value") -> Any:
        return self.builder.bitcast(self.builder.gep(self.code, [index.code]), _VECTOR.as_pointer())

    def __getitem__(self, index: "Value") -> "Value":
        return Value(self.builder, self.builder.load(self._address(index), align=8))

    def __setitem__(self, index: "Value", value: "Value") -> None:
        self.builder.store(value.code, self._address(index), align=8)

    def steps(self, step: int) -> Iterator["Value"]:
        """Emit a loop over `range(0, self, step)`."""
        start, increment = self.code.type(0), self.code.type(step)
        with cgutils.for_range_slice(self.builder, start, self.code, increment) as (index, _):
            yield Value(self.builder, index)

    def pick(self, order: list[int], other: "Value | None" = None) -> "Value":
        """Choose lanes by number; those of `other` count from four."""
        mask = ir.VectorType(ir.IntType(32), 4)(order)
        code = self.builder.shuffle_vector(self.code, (other or self).code, mask)
        return Value(self.builder, code)


@dataclass
class Complex:
    """Four complex numbers."""

    real: Value
    imag: Value

    def __add__(self, other: "Complex") -> "Complex":
        return Complex(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: "Complex") -> "Complex":
        return Complex(self.real - other.real, self.imag - other.imag)

    def __mul__(self, other: "Complex | complex") -> "Complex":
        a, b, c, d = self.real, self.imag, other.real, other.imag
        if d == 0:
            return Complex(a * c, b * c)
        return Complex(b * d * -1, a * d) if c == 0 else Complex(a * c - b * d, a * d + b * c)

    def conjugate(self) -> "Complex":
        return Complex(self.real, self.imag * -1)

    def pick(self, order: list[int], other: "Complex | None" = None) -> "Complex":
        other = other or self
        return Complex(self.real.pick(order, other.real), self.imag.pick(order, other.imag))


def vectorized(function: Callable[..., None]) -> Any:
    """Let compiled code call `function` with a tuple of contiguous float arrays and one of indices.

    Nothing checks the indices.
    """

    def typed(_: Any, arrays: Any, indices: Any) -> Any:
        if any(array.dtype != types.float64 or array.layout != "C" for array in arrays):
            return None

        def emit(context: Any, builder: Any, _: Any, tuples: Any) -> None:
            structures, numbers = (
                [builder.extract_value(each, k) for k in range(len(each.type))] for each in tuples
            )
            addresses = [
                context.make_array(array)(context, builder, structure).data
                for array, structure in zip(arrays, structures, strict=True)
            ]
            function(*(Value(builder, argument) for argument in addresses + numbers))

        return types.void(arrays, indices), emit

    return intrinsic(typed)
