"""A linear dispersion relation, as a function of the level u and of κ = k².

Linear waves have κ > 0, and the tails of solitons κ < 0.
"""

import functools
import math
from typing import Any, NamedTuple

import numpy as np

from .._common import checks
from .._equations.equation import exact, names
from .._equations.precise import ALGEBRA, precise

# Near k = 0 the ODE is a quotient of tiny differences; extra digits take the place of a limit.
_SMALLEST_K = 1e-15


class _Local(NamedTuple):
    """The dispersion relation at one (u, κ). All stay finite as κ → 0."""

    phase_velocity: float
    group_velocity: float
    nonlinearity: float  # ω_u/k
    lag: float  # (ω_k − V)/κ
    convexity: float  # ω_kk/k
    group_nonlinearity: float  # ω_ku


class NotReal(ValueError):
    """The phase velocity is complex or infinite."""


class Dispersion:
    """The linear dispersion relation of a one-way wave equation, for :func:`fit_dsw`.

    Parameters
    ----------
    omega
        A sympy expression for the frequency of a small wave exp(i(kx − ωt)) on the level u.
        For long waves it must behave like V(u) k + β(u) k³. In a fluid, first eliminate the
        velocity, by the Riemann invariant that the shock leaves constant.
    u, k
        Its two symbols.

    Attributes
    ----------
    long_wave_speed
        The sympy expression V(u).

    Examples
    --------
    KdV, u_t + 6 u u_x + u_xxx = 0, with a step from 1 down to 0:

    >>> import sympy
    >>> u, k = sympy.symbols("u k")
    >>> kdv = dm.Dispersion(6 * u * k - k**3, u, k)
    >>> kdv.long_wave_speed, kdv.soliton_side(1)
    (6*u, 'right')
    >>> edges = dm.fit_dsw(kdv, 1, 0)
    >>> round(edges.linear_speed, 8), round(edges.soliton_speed, 8)
    (-6.0, 4.0)
    """

    def __init__(self, omega: Any, u: Any, k: Any) -> None:
        import sympy as sp

        if not (isinstance(u, sp.Symbol) and isinstance(k, sp.Symbol)) or u == k:
            raise ValueError("u and k must be two sympy symbols, as from sympy.symbols('u k').")
        if not isinstance(omega, sp.Expr):
            raise ValueError("omega must be a sympy expression in the symbols u and k.")
        if others := omega.free_symbols - {u, k}:
            raise ValueError(
                f"omega holds other symbols, {names(others)}; give them values with .subs()."
            )
        if unknown := omega.atoms(sp.core.function.AppliedUndef):
            raise ValueError(f"omega holds undefined functions, {names(unknown)}; write them out.")
        self._omega, self._symbols = omega, (u, k)
        with ALGEBRA:
            self._differentiate(omega, u, k)

    def _differentiate(self, omega: Any, u: Any, k: Any) -> None:
        import sympy as sp

        level = sp.Dummy("u", **{**u.assumptions0, "real": True})
        wavenumber = sp.Dummy("k", positive=True)
        omega = exact(omega).xreplace({u: level, k: wavenumber})
        omega = omega.replace(sp.sinc, lambda x: sp.sin(x) / x)
        conditions = omega.atoms(sp.Rel)
        if any(part.has(wavenumber) for part in conditions | omega.atoms(sp.Max, sp.Min)):
            raise ValueError(
                "omega is Piecewise in k, but the soliton edge needs it at imaginary k. "
                "Pass the one formula that holds for long waves."
            )
        self._conditions = [test.xreplace({level: u}) for test in conditions]

        speed = _long_wave_speed(omega, wavenumber)
        self.long_wave_speed = speed.xreplace({level: u})
        group = omega.diff(wavenumber)
        parts = [omega / wavenumber, group, omega.diff(level) / wavenumber]
        parts += [(group - speed) / wavenumber**2, group.diff(wavenumber) / wavenumber]
        self._parts = precise((level, wavenumber), [*parts, group.diff(level)])

    def __repr__(self) -> str:
        return f"Dispersion({names([self._omega])})"

    def __reduce__(self) -> tuple[Any, ...]:  # lambdified functions cannot be pickled
        return type(self), (self._omega, *self._symbols)

    def soliton_side(self, u: float) -> str:
        """Return "left" or "right": solitons lead on the side away from the short waves."""
        return "left" if self._dispersion_sign(checks.real("u", u)) > 0 else "right"

    def _at(self, u: float, kappa: float) -> _Local:
        k = np.emath.sqrt(kappa).item() if abs(kappa) > _SMALLEST_K**2 else _SMALLEST_K
        try:
            values = np.array(self._parts(float(u), k))
        except ZeroDivisionError:
            values = np.array([np.nan])
        if not np.isfinite(values).all() or (abs(values.imag) > 1e-20 * (1 + abs(values))).any():
            raise NotReal(
                f"omega/k must be a finite, real function of k^2 with finite slopes, but is not at "
                f"u = {u:.6g}, k^2 = {kappa:.6g}. Fitting needs stable, undamped waves and cubic "
                "dispersion."
            )
        return _Local(*values.real.tolist())

    def _dispersion_sign(self, u: float) -> float:
        lag, nearby = self._at(u, 0).lag, self._at(u, 1e4 * _SMALLEST_K**2).lag
        if lag == 0 or abs(nearby - lag) > 1e-6 * abs(lag):
            raise ValueError(
                f"Convexity fails at u = {u:g}: long waves must have cubic dispersion, "
                "omega ~ V(u) k + beta(u) k^3 with beta != 0, at every level of the shock."
            )
        return float(np.sign(lag))

    def _piece(self, u: float) -> tuple[bool, ...]:
        """Tell which conditions of a Piecewise hold at the level `u`."""
        return tuple(bool(test.subs(self._symbols[0], u)) for test in self._conditions)

    def _zone_edge(self) -> float:
        """Return the wavenumber of the shortest wave if ω looks like a lattice's, else infinity."""
        import sympy as sp

        _, k = self._symbols
        waves = exact(self._omega).atoms(sp.sin, sp.cos)
        rates = [wave.args[0] / k for wave in waves if wave.has(k)]
        if not rates or not all(rate.is_Rational for rate in rates):
            return math.inf
        # sin(k/2) has the period 4π, as each branch of a two-way lattice of unit spacing does.
        spacing = functools.reduce(sp.gcd, rates)
        return math.pi / abs(float(spacing if spacing.is_Integer else 2 * spacing))


def _long_wave_speed(omega: Any, k: Any) -> Any:
    import sympy as sp

    if omega.has(sp.Piecewise):  # sympy's limit can pick the wrong piece
        pieces = sp.piecewise_fold(omega).args
        return sp.Piecewise(*[(_long_wave_speed(piece, k), test) for piece, test in pieces])
    try:
        speed = sp.limit(omega / k, k, 0)
    except (NotImplementedError, ValueError, sp.PoleError):
        speed = sp.nan
    if speed.has(sp.oo, -sp.oo, sp.zoo, sp.nan, sp.I, sp.Limit, sp.AccumBounds):
        raise ValueError(
            f"omega has no finite, real long-wave speed: omega/k tends to {names([speed])} as "
            "k -> 0. Fitting needs stable, undamped long waves."
        )
    return speed
