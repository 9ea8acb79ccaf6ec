"""The compiled loops: over the sites of the data, the nodes of a table, and solitons."""

from typing import Any

import numpy as np

from ..._common.compile import compiled

FAR = 36.0  # exp(−FAR) is lost in rounding
_STRIDE = 8  # sites between looks at the size of ψ, which one site changes by less than 1e17


@compiled
def sweep(u: Any, zeta: Any, start: Any, start_rate: Any) -> Any:
    """Carry ψ = (1, start) and dψ/dζ across the sites `u`, for each ζ.

    Returns the two components, their derivatives, and the log of the factor taken out of them.
    """
    result = np.empty((5, zeta.size), np.complex128)
    for j in range(zeta.size):
        z, inverse = zeta[j], 1 / zeta[j]
        bend = inverse * inverse
        a, b, da, db, scale = 1 + 0j, start[j], 0j, start_rate[j], 0.0
        for first in range(0, u.size, _STRIDE):
            for q in u[first : first + _STRIDE]:
                da, db = z * da + q * db + a, inverse * db - q * da - bend * b
                a, b = z * a + q * b, inverse * b - q * a
            size = abs(a.real) + abs(a.imag) + abs(b.real) + abs(b.imag)
            if not 1e-8 < size < 1e8:
                a, b, da, db = a / size, b / size, da / size, db / size
                scale += np.log(size)
        result[0, j], result[1, j], result[2, j], result[3, j], result[4, j] = a, b, da, db, scale
    return result


@compiled
def log_ratio(u: Any, zeta: Any, left: Any, right: Any) -> Any:
    """Return log(ψ/φ) at eigenvalues, for ψ = (1, left) before `u` and φ = (right, 1) after it.

    Each solution is sound only while it grows, so they are compared where their product peaks.
    """
    result = np.empty(zeta.size, np.complex128)
    kept, logs = np.empty((u.size + 1, 2), np.complex128), np.empty(u.size + 1)
    for j in range(zeta.size):
        z, inverse = zeta[j], 1 / zeta[j]
        a, b, scale = 1 + 0j, left[j], 0.0
        kept[0, 0], kept[0, 1], logs[0] = a, b, scale
        for i, q in enumerate(u):
            a, b = z * a + q * b, inverse * b - q * a
            size = abs(a) + abs(b) + 1e-300
            a, b, scale = a / size, b / size, scale + np.log(size / np.sqrt(1 + q * q))
            kept[i + 1, 0], kept[i + 1, 1], logs[i + 1] = a, b, scale
        a, b, scale, best = right[j], 1 + 0j, 0.0, -np.inf
        for i in range(u.size - 1, -1, -1):
            a, b = inverse * a - u[i] * b, z * b + u[i] * a
            size = abs(a) + abs(b) + 1e-300
            a, b, scale = a / size, b / size, scale + np.log(size / np.sqrt(1 + u[i] ** 2))
            if scale + logs[i] > best:
                best = scale + logs[i]
                ratio = kept[i, 0] / a if abs(a) > abs(b) else kept[i, 1] / b
                result[j] = logs[i] - scale + np.log(ratio)
    return result


@compiled
def abel_integrals(x: Any, start: float, kinks: Any, ends: Any) -> Any:
    """Integrate f/√(e² − x²) from 0 to each end e, for f = start + Σ kinkᵢ max(x − xᵢ, 0)."""
    result = np.full(ends.size, start * np.pi / 2)
    for j, end in enumerate(ends):
        for i in range(np.searchsorted(x, end)):
            height = np.sqrt((end - x[i]) * (end + x[i]))
            result[j] += kinks[i] * (height - x[i] * np.arctan(height / x[i]))
    return result


@compiled
def cauchy_integrals(x: Any, kinks: Any, ends: Any) -> Any:
    """Integrate (f(x) − f(e)) 2e/(e² − x²) from 0 to each end e, for the same f."""
    result = np.zeros(ends.size)
    for j, end in enumerate(ends):
        for i in range(np.searchsorted(x, end)):
            above, below = (end + x[i]) / (2 * end), (end - x[i]) / (2 * end)
            result[j] += kinks[i] * 2 * end * (above * np.log(above) + below * np.log(below))
    return result


@compiled
def _darboux_maps(level: float, waves: Any, index: Any, log_size: Any, turn: Any) -> Any:
    """Return u − level after one map for each wave in `index`. The arrays are used up.

    Each map is made from the solution (1, tilt) + r(tilt, 1), with r = turn × exp(log_size), and
    changes the r of those that remain. In a crowded train any fixed order of the maps loses every
    digit. Taking first the r that is furthest from 1 keeps the terms from cancelling.
    """
    zeta, tilt, p = waves[3], waves[4], waves[5]
    root, twist = waves[6], waves[7]
    excess = 0j
    for last in range(index.size - 1, -1, -1):
        pivot = 0
        for a in range(last + 1):
            if abs(log_size[a]) > abs(log_size[pivot]):
                pivot = a
        j, depth, flipped = index[pivot], abs(log_size[pivot]), log_size[pivot] > 0
        unit = 1 / turn[pivot] if flipped else turn[pivot]
        index[pivot], log_size[pivot], turn[pivot] = index[last], log_size[last], turn[last]

        small = np.exp(-depth)
        top, bottom = 1 + small * unit * tilt[j], tilt[j] + small * unit
        if flipped:
            top, bottom = bottom, top
        z = zeta[j] * zeta[j]
        divisor = top * top + z * bottom * bottom
        b = -(z * top * top + bottom * bottom) / divisor
        # The map is [[ζ + b/ζ, c], [−c, 1/ζ + bζ]], with c = level × (1 − b) + small × e.
        e = (1 + tilt[j] * tilt[j]) * (1 - z * z) / zeta[j] - 4 * tilt[j] * level * (1 + z)
        e *= unit / divisor
        excess = (excess - small * e) / b
        for a in range(last):
            i = index[a]
            mean, split = (1 + b) * root[i], (1 - b) * p[i] + small * e * twist[i] * 2 * tilt[i]
            mix = e * twist[i] * (1 + tilt[i] * tilt[i])
            more = np.exp(abs(log_size[a]) - depth)
            less = small * small / more if small > 1e-100 else 0.0
            up, down = (more, less) if log_size[a] > 0 else (less, more)
            changed = (mean - split) * turn[a] - mix * down
            changed /= mean + split + mix * up * turn[a]
            size = np.sqrt(changed.real**2 + changed.imag**2)
            log_size[a], turn[a] = log_size[a] + np.log(size), changed * (1 / size)
    return excess.real


@compiled
def dress(level: float, n: Any, t: Any, waves: Any, logs: Any, reach: Any) -> Any:
    """Return what solitons add to a level at the sites `n`, and the size of their largest phase.

    The rows of `waves` are K, rate, offset, ζ, tilt, p, √λ and 1/(1 − tilt²). Alone, a soliton has
    r = exp(−ξ), with ξ = Kn + rate × t − offset. Where Re ξ < −FAR it is too far to the right to
    matter, and beyond its `reach` it only shifts the others: logs[i, j] is log Bᵢ(Kⱼ).
    """
    k, rate, offset = waves[0], waves[1], waves[2]
    result = np.zeros((2, n.size))  # numba turns Ctrl-C into a SystemError if it returns a tuple
    added, size = result[0], result[1]
    near, log_size = np.empty(k.size, np.int64), np.empty(k.size)
    xi, turn = np.empty(k.size, np.complex128), np.empty(k.size, np.complex128)
    for site in range(n.size):
        count = 0
        for j in range(k.size):
            xi[j] = k[j] * n[site] + rate[j] * t[site] - offset[j]
            if -FAR < xi[j].real < reach[j]:
                near[count] = j
                count += 1
                size[site] = max(size[site], abs(k[j] * n[site]) + abs(rate[j] * t[site]))
        for a in range(count):
            exponent = xi[near[a]]
            for i in range(k.size):
                if xi[i].real > -FAR:
                    exponent += logs[i, near[a]] * (1 if xi[i].real < reach[i] else 2)
            log_size[a] = -exponent.real
            turn[a] = np.exp(-1j * exponent.imag) * (1 if count % 2 else -1)
        added[site] = _darboux_maps(level, waves, near[:count], log_size, turn)
    return result
