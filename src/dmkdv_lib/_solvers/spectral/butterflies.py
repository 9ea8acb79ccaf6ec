"""The passes of `Transform`.

A buffer holds blocks of four real parts and four imaginary parts, one cache line each.
All the real parts of the roots of unity come first, and their imaginary parts `gap` later.
"""

import cmath
from functools import partial

from ..._common.checks import Array
from ..._common.compile import compiled
from .lanes import Complex, Value, vectorized

_BACKWARDS = [3, 2, 1, 0]


def _load(array: Value, at: Value, gap: Value | int = 4) -> Complex:
    return Complex(array[at], array[at + gap])


def _store(array: Value, at: Value, z: Complex, gap: Value | int = 4) -> None:
    array[at], array[at + gap] = z.real, z.imag


def _swap_neighbours(a: Value, b: Value) -> tuple[Value, Value]:
    return a.pick([0, 4, 2, 6], b), a.pick([1, 5, 3, 7], b)


def _swap_halves(a: Value, b: Value) -> tuple[Value, Value]:
    return a.pick([0, 1, 4, 5], b), a.pick([2, 3, 6, 7], b)


def _store_pairs(array: Value, at: Value, z: Complex) -> None:
    array[at], array[at + 4] = _swap_halves(*_swap_neighbours(z.real, z.imag))


def _butterfly(z: list[Complex]) -> list[Complex]:
    """Return the transform of a few numbers: a power of two of them, or an odd prime."""
    count = len(z)
    if count == 1:
        return z
    # Whole quarter turns are exact, and cost no multiplication.
    turns = [divmod(4 * k / count, 1) for k in range(count)]
    roots = [(-1j) ** int(whole) * cmath.exp(-0.5j * cmath.pi * part) for whole, part in turns]
    if count % 2 == 0:
        pairs = zip(_butterfly(z[::2]), _butterfly(z[1::2]), roots, strict=False)
        sums, differences = zip(*((a + b * w, a - b * w) for a, b, w in pairs), strict=True)
        return [*sums, *differences]
    terms = [(j, z[j] + z[-j], z[j] - z[-j]) for j in range(1, count // 2 + 1)]
    result = [sum((plus for _, plus, _ in terms), z[0])] * count
    for k, _, _ in terms:
        even = sum((plus * roots[j * k % count].real for j, plus, _ in terms), z[0])
        first, *rest = (minus * (1j * roots[j * k % count].imag) for j, _, minus in terms)
        odd = sum(rest, first)
        result[k], result[-k] = even + odd, even - odd
    return result


@vectorized
def _first_pass(
    pairs: Value, work: Value, roots: Value, gap: Value, count: Value, at: Value
) -> None:
    """Do four butterflies on complex numbers stored in pairs, and transpose the results."""
    starts = [(at + count * k) * 2 for k in range(4)]
    z = [Complex(*_swap_neighbours(*_swap_halves(pairs[i], pairs[i + 4]))) for i in starts]
    z = _butterfly(z)
    z[1:] = [z[k] * _load(work, roots + count * k + at, gap) for k in (1, 2, 3)]
    for parts, start in (([w.real for w in z], at * 8), ([w.imag for w in z], at * 8 + 4)):
        (a, b), (c, d) = _swap_neighbours(*parts[:2]), _swap_neighbours(*parts[2:])
        work[start], work[start + 16] = _swap_halves(a, c)
        work[start + 8], work[start + 24] = _swap_halves(b, d)


def _pass(radix: int, work: Value, *indices: Value) -> None:
    """Split each of `done` transforms, in every lane, into `radix` of length `groups`."""
    source, target, roots, gap, groups, done = indices
    width = done * 8
    for group in groups.steps(1):
        factors = [_load(work, roots + group * done * k, gap).pick([0] * 4) for k in range(radix)]
        for at in width.steps(8):
            start, end = source + group * width + at, target + group * width * radix + at
            z = _butterfly([_load(work, start + groups * width * k) for k in range(radix)])
            for k in range(radix):
                _store(work, end + width * k, z[k] * factors[k] if k else z[0])


_pass2, _pass3, _pass4, _pass5 = (vectorized(partial(_pass, radix)) for radix in (2, 3, 4, 5))


def _untangled(z: Complex, opposite: Complex, root: Complex) -> tuple[Complex, Complex]:
    """Turn modes k and −k of the complex transform into those of the real one, or back."""
    even, odd = z + opposite.conjugate(), (z - opposite.conjugate()) * root
    return even + odd, (even - odd).conjugate().pick(_BACKWARDS)


@vectorized
def _to_modes(work: Value, modes: Value, *indices: Value) -> None:
    source, roots, gap, half, k = indices
    back = source + (half - k) * 2
    opposite = _load(work, back).pick([0, 7, 6, 5], _load(work, back - 8))
    low, high = _untangled(_load(work, source + k * 2), opposite, _load(work, roots + k, gap))
    _store(modes, k, low * 0.5, half + 1)
    _store(modes, half - k - 3, high * 0.5, half + 1)


@vectorized
def _from_modes(work: Value, modes: Value, *indices: Value) -> None:
    target, roots, gap, half, k = indices
    # In reverse order, the modes need the forward transform again.
    z = _load(modes, half - k - 3, half + 1).pick(_BACKWARDS)
    low, high = _untangled(z, _load(modes, k, half + 1), _load(work, roots + k, gap))
    _store_pairs(work, target + k * 2, low)
    _store_pairs(work, target + (half - k - 3) * 2, high)


@vectorized
def _to_values(work: Value, values: Value, source: Value, size: Value) -> None:
    for at in size.steps(8):
        _store_pairs(values, at, _load(work, source + at))


@compiled
def transform(work: Array, size: int, values: Array, modes: Array, forward: bool) -> None:
    """Fill `modes` from `values`, or the reverse, in the work space of a `Transform`."""
    if values.size != size or modes.shape != (2, size // 2 + 1):
        raise ValueError("the arrays do not fit the transform")
    half, count = size // 2, size // 8
    source, target, roots, gap = 0, work.size // 3, 2 * (work.size // 3), 6 * count + 4
    if not forward:
        for k in range(0, half // 2 + 1, 4):
            _from_modes((work, modes), (target, roots + half, gap, half, k))
        work[target] = modes[0, 0] + modes[0, half]  # their imaginary parts do not count
        work[target + 1] = modes[0, 0] - modes[0, half]
    pairs = values if forward else work[target:]
    for k in range(0, count, 4):  # the last vector may overlap the one before
        _first_pass((pairs, work), (roots, gap, count, min(k, count - 4)))
    left, done = count, 1
    while left > 1:
        radix = 4 if left % 4 == 0 else 2 if left % 2 == 0 else 3 if left % 3 == 0 else 5
        indices = (source, target, roots, gap, left // radix, done)
        if radix == 4:
            _pass4((work,), indices)
        elif radix == 2:
            _pass2((work,), indices)
        elif radix == 3:
            _pass3((work,), indices)
        else:
            _pass5((work,), indices)
        source, target, left, done = target, source, left // radix, done * radix
    if forward:
        work[source + size], work[source + size + 4] = work[source], work[source + 4]
        for k in range(0, half // 2 + 1, 4):
            _to_modes((work, modes), (source, roots + half, gap, half, k))
    else:
        _to_values((work, values), (source, size))
