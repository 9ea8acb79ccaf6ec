"""Equations and their laws in LaTeX, with subscripts for derivatives and for sites."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

_LINE = 60  # characters, roughly, after which a law's sum is broken


class _Printer(LatexPrinter):  # type: ignore[misc]
    """Puts time derivatives first in a sum, and derivatives last in a product."""

    def __init__(self, is_lattice: bool) -> None:
        super().__init__({"inv_trig_style": "full", "min": -4, "max": 6})
        self._is_lattice = is_lattice

    def _site(self, call: Any, dots: int = 0) -> str:
        name = sp.latex(sp.Symbol(call.name))
        if dots or "{" in name:  # it may have a subscript of its own
            name = (rf"\{'d' * dots}ot" if dots else "") + f"{{{name}}}"
        if self._is_lattice:
            return f"{name}_{{{sp.latex(call.args[0])}}}"
        return name if call.args[0].is_Symbol else rf"{name}({sp.latex(call.args[0])})"

    def _print_AppliedUndef(self, call: Any, exp: str | None = None) -> str:
        return self._site(call) + (f"^{{{exp}}}" if exp else "")

    def _print_Function(self, call: Any, exp: str | None = None) -> str:
        if isinstance(call, AppliedUndef):
            return self._print_AppliedUndef(call, exp)
        return str(super()._print_Function(call, exp))

    def _print_Derivative(self, derivative: Any) -> str:
        inner, count = derivative.expr, int(derivative.derivative_count)
        is_field = isinstance(inner, AppliedUndef)
        if self._is_lattice:
            if is_field:
                return self._site(inner, count)
            power = f"^{count}" * (count > 1)
            time = sp.latex(derivative.variables[0])
            return rf"\frac{{d{power}}}{{d{time}{power}}}\left({self._print(inner)}\right)"
        times = _times(derivative)
        letters = " ".join(map(sp.latex, sorted(derivative.variables, key=times.__contains__)))
        text = self._print(inner) if is_field else rf"\left({self._print(inner)}\right)"
        return f"{text}_{{{letters}}}"

    def _print_Float(self, number: Any) -> str:
        return str(super()._print_Float(sp.Float(f"{number:.6g}")))

    def _print_Add(self, total: Any, order: Any = None) -> str:
        return " ".join(self.parts(total))

    def _print_Pow(self, power: Any) -> str:
        base, exponent = power.as_base_exp()
        if not exponent.is_Rational or exponent < 0 or exponent == sp.S.Half:
            return str(super()._print_Pow(power))
        if base.is_Function and not isinstance(base, AppliedUndef) and exponent.is_Integer:
            return str(super()._print_Pow(power))
        bare = isinstance(base, AppliedUndef | sp.Max | sp.Min | sp.Abs) or base.is_Symbol
        bare |= base.is_Derivative and isinstance(base.expr, AppliedUndef)
        text = (
            self._print(base) if bare or base.is_Integer else rf"\left({self._print(base)}\right)"
        )
        return f"{text}^{{{exponent}}}"

    def _print_Mul(self, product: Any) -> str:
        constant, rest = product.as_independent(AppliedUndef, as_Add=False)
        if rest == 1 or any(one.is_Pow and one.exp.is_negative for one in sp.Mul.make_args(rest)):
            return str(super()._print_Mul(product))
        sign = "- " * bool(constant.could_extract_minus_sign())
        factors = sorted(rest.as_ordered_factors(), key=lambda f: (_orders(f)[1], _reach(f)))
        size = -constant if sign else constant
        texts = [
            rf"\left({self._print(f)}\right)" if f.is_Add else self._print(f)
            for f in [size] * (size != 1) + factors
        ]
        return sign + r"\,".join(texts)

    def parts(self, total: Any) -> list[str]:
        """Print each part of a sum, with the sign that joins it on."""

        def key(part: Any) -> Any:
            in_time, count = _orders(part)
            return not in_time, count, -_site(part) if part.free_symbols else -math.inf

        ordered = sorted(total.as_ordered_terms("rev-lex") if total.is_Add else [total], key=key)
        if ordered[0].is_negative and not ordered[-1].could_extract_minus_sign():
            ordered.append(ordered.pop(0))  # u − 1, but 1 + u
        first, *others = map(self.doprint, ordered)
        return [first, *(text if text.startswith("-") else f"+ {text}" for text in others)]


def _times(part: Any) -> set[Any]:
    return {call.args[-1] for call in part.atoms(AppliedUndef)}


def _orders(part: Any) -> tuple[int, int]:
    """Return the highest order in time of any derivative, and the highest order."""
    derivatives, times = part.atoms(sp.Derivative), _times(part)
    return (
        max((sum(v in times for v in d.variables) for d in derivatives), default=0),
        max((d.derivative_count for d in derivatives), default=0),
    )


def _shifts(part: Any) -> list[float]:
    return [float(call.args[0].as_coeff_Add()[0]) for call in part.atoms(AppliedUndef)] or [0.0]


def _site(part: Any) -> float:
    return max(_shifts(part)) + min(_shifts(part))


def _reach(part: Any) -> float:
    return max(map(abs, _shifts(part)))


def latex(expression: Any, is_lattice: bool) -> str:
    """Typeset a function of the fields."""
    return str(_Printer(is_lattice).doprint(expression))


class Law(NamedTuple):
    """A conserved density, and its flux to the right."""

    density: Any
    flux: Any


class Laws(list[Law]):
    """A list of conservation laws, which a notebook typesets."""

    def __init__(self, laws: Sequence[Law], is_lattice: bool) -> None:
        super().__init__(laws)
        self._is_lattice = is_lattice

    def _lines(self, label: str, total: Any) -> list[str]:
        first, *others = _Printer(self._is_lattice).parts(total)
        lines = [rf"\text{{{label}}} &= {first}"]
        for text in others:
            if len(re.sub(r"left|right|\W|_", "", lines[-1] + text)) > _LINE:
                lines.append(r"&\quad {}")
            lines[-1] += f" {text}"
        return lines

    def _repr_latex_(self) -> str | None:
        laws = (self._lines("density", law.density) + self._lines("flux", law.flux) for law in self)
        rows = r" \\[1.5ex] ".join(r" \\ ".join(lines) for lines in laws)
        return rf"$\displaystyle \begin{{aligned}} {rows} \end{{aligned}}$" if self else None
