"""The reader's own equation, read from one sympy expression."""

from typing import Any, NamedTuple

from .._built_in import find_model


class Term(NamedTuple):
    """One way in which the unknown appears: how far shifted, and how often differentiated."""

    shift: Any
    in_space: int
    in_time: int


class Equation:
    """A lattice or a PDE of your own, for :func:`fit_dsw` and :func:`simulate`.

    Parameters
    ----------
    expression
        A real sympy expression that equals zero, or a ``sympy.Eq``. It holds one unknown function
        of position and time, in that order, and is of first or second order in time. Shifted
        positions make it a lattice. A PDE can be fitted, but is not simulated.
    name
        What runs and messages call it.

    Attributes
    ----------
    expression
        As given, with everything on one side.
    name
        As given.
    order
        1 or 2, the order in time.
    is_lattice
        Whether it is free of derivatives in position.

    Examples
    --------
    >>> import sympy as sp
    >>> n, t, u, k = sp.symbols("n t u k")
    >>> U = sp.Function("u")
    >>> forces = sp.exp(U(n + 1, t)) - 2 * sp.exp(U(n, t)) + sp.exp(U(n - 1, t))
    >>> toda = dm.Equation(U(n, t).diff(t, 2) - forces, "Toda")
    >>> toda.frequency(u, k)
    2*exp(u/2)*sin(k/2)
    >>> print(dm.fit_dsw(toda, 1, 0))
    levels 0.56186 -> 0: soliton edge 1.2081, linear edge 0.67564, wavenumber 2.0708
    """

    def __init__(self, expression: Any, name: str = "equation") -> None:
        import sympy as sp

        if isinstance(expression, sp.Equality):
            expression = expression.lhs - expression.rhs
        if not isinstance(expression, sp.Expr):
            raise ValueError(
                "expression must be a sympy expression that equals zero, such as "
                "U(n, t).diff(t) + U(n + 1, t)**2 - U(n - 1, t)**2, or a sympy.Eq (not ==)."
            )
        if not isinstance(name, str) or is_built_in(name):
            raise ValueError(f"name must be text, and not a built-in model's; got {name!a}.")
        self.expression, self.name = expression, name
        # The equation as an ordinary function of one symbol for each term.
        self._residual, self._terms = _read(exact(expression).doit())
        self.order = max(term.in_time for term in self._terms.values())
        self.is_lattice = not any(term.in_space for term in self._terms.values())
        if self.order not in (1, 2):
            raise ValueError(
                f"expression must be of first or second order in time, not {self.order}. "
                "Time is the second argument of the unknown function."
            )

    def __getstate__(self) -> dict[str, Any]:
        return {"expression": self.expression, "name": self.name}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Equation.__init__(self, state["expression"], state["name"])

    def __repr__(self) -> str:
        return f"Equation({self.expression})".encode("ascii", "backslashreplace").decode()

    def _repr_latex_(self) -> str:
        import sympy as sp

        return rf"$\displaystyle {sp.latex(self.expression)} = 0$"

    def frequency(self, u: Any, k: Any) -> Any:
        """Return ω, in sympy, for a small wave exp(i(kx − ωt)) on the level `u`.

        For an equation of second order this is the wave that runs to the right; −ω is the other.
        """
        import sympy as sp

        level, wavenumber = sp.Dummy(real=True), sp.Dummy(positive=True)
        uniform = self._uniform(level)
        if sp.simplify(self._residual.xreplace(uniform)) != 0:
            raise ValueError(
                "Not every constant solves this equation, as with a source or an on-site force, "
                "so it has no dispersion relation on a level u, and cannot be fitted."
            )
        # Centred on the time derivative, a symmetric stencil gives real coefficients.
        shifts = [term.shift for term in self._terms.values() if term.in_time == self.order]
        centre = (min(shifts) + max(shifts)) / 2
        powers = [sp.S.Zero] * (self.order + 1)  # the coefficients of 1, ω, ω²
        for symbol, (shift, in_space, in_time) in self._terms.items():
            angle = (shift - centre) * wavenumber
            wave = (sp.cos(angle) + sp.I * sp.sin(angle)) * (sp.I * wavenumber) ** in_space
            weight = self._residual.diff(symbol).xreplace(uniform)
            powers[in_time] += weight * wave * (-sp.I) ** in_time
        powers = [sp.expand(power) for power in powers]
        if powers[-1] == 0:
            raise ValueError("The highest time derivative drops out for small waves on a level.")
        if self.order == 2 and powers[1] != 0:
            raise ValueError(
                "The first time derivative acts on small waves, as damping or a moving frame "
                "does. Fitting needs an undamped two-way equation whose waves are mirror images."
            )
        omega = sp.factor(-powers[0] / powers[-1])
        if self.order == 2:
            omega = self._root(omega, wavenumber)
        return omega.xreplace({level: sp.sympify(u), wavenumber: sp.sympify(k)})

    def _root(self, square: Any, k: Any) -> Any:
        """Take the root that is odd in k, by first dividing out the zero at k = 0."""
        import sympy as sp

        if not self.is_lattice:
            return k * sp.sqrt(sp.factor(square / k**2))
        sine, angle = sp.Dummy(positive=True), self._spacing * k
        square = square.xreplace(
            {
                cosine: sp.chebyshevt(cosine.args[0] / angle, 1 - 2 * sine**2)
                for cosine in square.atoms(sp.cos)
                if (cosine.args[0] / angle).is_Integer
            }
        )
        root = sine * sp.powdenest(sp.sqrt(sp.factor(square / sine**2)))
        return root.xreplace({sine: sp.sin(angle / 2)})

    def _uniform(self, level: Any) -> dict[Any, Any]:
        """Return the value of each term on a constant level."""
        return {
            symbol: 0 * level if term.in_space or term.in_time else level
            for symbol, term in self._terms.items()
        }

    @property
    def _spacing(self) -> Any:
        """The distance between the sites that are coupled."""
        import sympy as sp

        shifts = [term.shift for term in self._terms.values()]
        return sp.gcd([shift - min(shifts) for shift in shifts]) or sp.S.One


def is_built_in(name: str) -> bool:
    """Tell whether `name` is one of the library's own models."""
    try:
        find_model(name)
    except ValueError:
        return False
    return True


def exact(expression: Any) -> Any:
    """Replace floats by the decimals that they print as, so that terms cancel exactly."""
    import sympy as sp

    return expression.xreplace({x: sp.Rational(str(x)) for x in expression.atoms(sp.Float)})


def names(items: Any) -> str:
    """List sympy objects for a message, in ASCII."""
    return ", ".join(sorted(ascii(str(item))[1:-1] for item in items))


def _unwrap(part: Any) -> tuple[Any, int, int]:
    """Return the call of the unknown in a derivative, and the orders in space and in time."""
    import sympy as sp

    if isinstance(part, sp.core.function.AppliedUndef):
        return part, 0, 0
    if not isinstance(part, sp.Derivative | sp.Subs):
        raise ValueError(
            f"expression holds a derivative that sympy cannot take, of {names([part])}."
        )
    call, in_space, in_time = _unwrap(part.expr)
    if isinstance(part, sp.Subs):  # how sympy writes a derivative at a shifted position
        return call.subs(zip(part.variables, part.point, strict=True)), in_space, in_time
    timed = part.variables.count(call.args[-1])
    return call, in_space + len(part.variables) - timed, in_time + timed


def _read(expression: Any) -> tuple[Any, dict[Any, Term]]:
    """Put a real symbol in the place of each appearance of the unknown."""
    import sympy as sp

    unknown = sp.core.function.AppliedUndef
    if len(functions := {call.func for call in expression.atoms(unknown)}) != 1:
        raise ValueError(
            f"expression must hold one unknown function, but holds {names(functions) or 'none'}. "
            "Write out any other function, and reduce a system to one equation."
        )
    if expression.has(sp.I, sp.conjugate, sp.re, sp.im):
        raise ValueError(
            "expression must be real. Write a complex equation such as NLS as a fluid, eliminate "
            "its velocity, and pass the frequency to Dispersion."
        )
    parts, walk = {}, sp.preorder_traversal(expression)
    for part in walk:
        if isinstance(part, unknown | sp.Derivative | sp.Subs):
            parts[part] = _unwrap(part)
            walk.skip()

    calls = {call for call, _, _ in parts.values()}
    variables, *others = {(call.args[0].as_coeff_Add()[1], *call.args[1:]) for call in calls}
    if others or len(set(variables)) != 2 or not all(each.is_Symbol for each in variables):
        raise ValueError(
            "The unknown must take position and time, in that order, with only the position "
            f"shifted, and by a number, as in U(n + 1, t). Got {names(calls)}."
        )
    terms = {
        part: Term(call.args[0] - variables[0], *orders) for part, (call, *orders) in parts.items()
    }
    symbols = {term: sp.Dummy(real=True) for term in sorted(set(terms.values()))}
    residual = expression.xreplace({part: symbols[term] for part, term in terms.items()})
    if explicit := residual.free_symbols & set(variables):
        raise ValueError(
            f"The coefficients must not depend on position or time: {names(explicit)}."
        )
    if free := residual.free_symbols - set(symbols.values()):
        raise ValueError(
            f"expression holds other symbols, {names(free)}; give them values with .subs()."
        )
    corners = (sp.Max, sp.Min, sp.Abs, sp.sign, sp.Heaviside)
    residual = residual.replace(lambda e: isinstance(e, corners), lambda e: e.rewrite(sp.Piecewise))
    return residual, {symbol: term for term, symbol in symbols.items()}
