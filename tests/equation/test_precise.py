import importlib

import mpmath
import pytest
import sympy as sp

from dmkdv_lib._equations.precise import precise

x, j = sp.Dummy("x"), sp.Symbol("j", integer=True)
THIRD = sp.Rational(1, 3)
OF_X = "Abs Chi Ci Ei LambertW Shi Si catalan conjugate dirichlet_eta elliptic_e elliptic_k sec"
OF_TWO = "besselj chebyshevt chebyshevu elliptic_f ff lowergamma rf"


@pytest.mark.parametrize(
    "expression",
    [
        *(getattr(sp, name)(x) for name in OF_X.split()),
        *(getattr(sp, name)(THIRD, x) for name in OF_TWO.split()),
        *(x * constant for constant in (THIRD, sp.pi, sp.E, sp.EulerGamma, sp.GoldenRatio)),
        sp.elliptic_pi(x / 9, THIRD),
        sp.Piecewise((sp.sqrt(x), x > 0), (0, True)),
        sp.Sum(sp.sin(j * x) + j * x / 3, (j, 1, 3)),
    ],
    ids=str,
)
def test_the_digits_hold_whatever_the_global_precision(expression):
    function = precise([x], [expression - expression.subs(x, sp.Rational(3, 4)).evalf(85)])
    with mpmath.workdps(5):
        assert abs(function(0.75)[0]) < 1e-78


def test_a_piece_is_not_computed_outside_its_range():
    piece = sp.Piecewise((sp.sin(1 / x) + 1 / x, x > 0), (2, True))
    assert precise([x], [piece])(0) == [2]


def test_a_common_part_is_computed_once(monkeypatch):
    calls = []
    context = importlib.import_module(precise.__module__)._context()
    monkeypatch.setattr(context, "erf", lambda value: calls.append(value) or 3)
    assert precise([x], [sp.erf(x) + 1, x * sp.erf(x)])(2) == [4, 6]
    assert calls == [2]


def test_sympys_own_table_of_names_is_not_needed(monkeypatch):
    module = importlib.import_module("sympy.utilities.lambdify")
    monkeypatch.delattr(module, "MPMATH_TRANSLATIONS", raising=False)
    assert precise([x], [sp.LambertW(x)])(0) == [0]


@pytest.mark.parametrize(
    "expression", [sp.mathieus(1, 2, x), sp.floor(x).diff(x), x * sp.CRootOf(j**5 + j + 3, 0)]
)
def test_what_has_no_value_is_refused(expression):
    with pytest.raises(ValueError, match="no numerical value"):
        precise([x], [expression])
