"""Antiderivatives, against quadrature."""

import pytest
import sympy as sp
from scipy.integrate import quad

from dmkdv_lib._equations.algebra import antiderivative

u, a = sp.symbols("u a")
ON_BOTH_SIDES = """
    3*a; u**2+a*u; (1+u**2)**3; exp(1.2345*u); 1/(1+u**2); u/(1+u**2); u**3/(2+u+u**2); tanh(2*u)
    sin(u)*cos(u); a*u*exp(-u); u**2*sin(1.7*u); atan(u); u*atan(u); 1/(u-5); 1/((u-5)*(u+4))
    u*exp(-u**2); u/sqrt(1+u**2); 2**u; (2+u)**1.37; u*(2+u)**1.37
    1/cosh(u)**2; tanh(u)**2; u*tanh(u)**2
    Max(u,0)**1.5; Max(1-2*u,0)**1.5; u*Abs(u); Abs(u)**1.3; sign(u-a); u**1.5*Heaviside(u)
    Min(Max(u,0),1); Piecewise((u,u<1),(3,True)); exp(u)/(1+exp(u)); (exp(u)-1)**2; atan(u)/(1+u**2)
"""
POSITIVE = "u**(3/2); 1/u; log(u); u*log(u); log(u)/u; a/u**3; (1+u)/u; sqrt(u)*(1+u)"


@pytest.mark.parametrize(
    ("text", "start"),
    [(one, -1) for one in ON_BOTH_SIDES.strip().replace("\n", ";").split(";")]
    + [(one, 0.3) for one in POSITIVE.split(";")],
)
def test_antiderivatives_match_quadrature(text, start):
    f = sp.parse_expr(text.strip())
    found = antiderivative(f, u).subs(a, 0.7)
    values = sp.lambdify(u, f.subs(a, 0.7), "mpmath")
    area = quad(lambda x: complex(values(x)).real, start, 2, points=[0, 0.5, 0.7, 1])[0]
    assert float(found.subs(u, 2) - found.subs(u, start)) == pytest.approx(area, rel=1e-7)


@pytest.mark.parametrize(
    "text",
    ["exp(u**2)", "sin(u)/u", "1/(1+u**1.2345)", "Max(sin(u),0)", "(1+u+u**2)**500", "u**a"],
)
def test_what_the_rules_miss_gives_none(text):
    assert antiderivative(sp.parse_expr(text), u) is None
