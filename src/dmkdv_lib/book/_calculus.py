"""Two symbolic steps that many derivations need."""

from typing import Any

import sympy as sp

from .._equations.algebra import exact
from .._equations.linear import branches
from .._equations.reading import read


def dispersion_relation(equation: Any, field: Any, level: Any, k: Any) -> Any:
    """Return ω for small waves exp(i(kx − ωt)) on `level` in ``equation = 0``.

    `field` is the unknown function, of position and time in that order. The equation may hold
    shifted copies of it, as a lattice does, and unlike an ``Equation`` it may hold parameters.

    Examples
    --------
    >>> from sympy.abc import k, t, u, x
    >>> U = sp.Function("U")
    >>> dispersion_relation(U(x, t).diff(t) + U(x + 1, t) - U(x - 1, t), U, u, k)
    2*sin(k)
    """
    if equation.has(sp.I, sp.conjugate, sp.re, sp.im) and _is_nonlinear(equation, field):
        raise ValueError(
            "equation must be real. Write a complex one such as NLS as a fluid, for its density "
            "and velocity, and pass that system to Equation."
        )
    wavenumber = sp.Dummy(real=True)
    roots = branches(read([equation], [field]), [exact(sp.sympify(level))], wavenumber)
    if len(roots) != 1:
        raise ValueError("equation must be of first order in time; Equation takes second order.")
    return roots[0].subs(wavenumber, k)


def _is_nonlinear(equation: Any, field: Any) -> bool:
    turned = equation.replace(field, lambda x, t: 2 * sp.I * field(x, t))
    return sp.expand((turned - 2 * sp.I * equation).doit()) != 0


def antiderivative(expression: Any, x: Any) -> Any:
    """Return F with dF/dx = `expression`, which holds unknown functions of `x`.

    The highest derivative can only have come from the one below it, which gives one term of
    F; taking that term's derivative away leaves a simpler problem.

    Examples
    --------
    >>> from sympy.abc import x
    >>> u = sp.Function("u")(x)
    >>> antiderivative(2 * u * u.diff(x) + u.diff(x, 2), x)
    u(x)**2 + Derivative(u(x), x)
    """
    result, rest, slot = sp.S.Zero, sp.expand(expression), sp.Dummy(real=True)
    for _ in range(50):
        derivatives = sorted(rest.atoms(sp.Derivative), key=lambda d: (d.derivative_count, str(d)))
        if not derivatives or rest.diff(derivatives[-1]).has(derivatives[-1]):
            break
        top = derivatives[-1]
        below = top.expr.diff(x, top.derivative_count - 1)
        shielded = {derivative: sp.Dummy() for derivative in derivatives} | {below: slot}
        factor = sp.cancel(rest.diff(top).xreplace(shielded))
        # The default method would turn tangents into sines and cosines, which do not cancel.
        term = sp.integrate(factor, slot, heurisch=factor.has(sp.tan) or None)
        term = term.xreplace({dummy: original for original, dummy in shielded.items()})
        result, rest = result + term, sp.expand(sp.cancel(rest - term.diff(x)))
    if rest != 0:
        raise ValueError(f"expression is not a derivative in {x}: {rest} is left over.")
    return result
