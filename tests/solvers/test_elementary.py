"""The vectorized functions, through the printer and in a compiled loop, against NumPy's."""

import numpy as np
import pytest
import sympy as sp

from dmkdv_lib._solvers.codegen import compile_function, source_of

x = sp.Symbol("x", real=True)
EXPRESSIONS = {
    "exp": sp.exp(x),
    "log": sp.log(x),
    "tanh": sp.tanh(x),
    "sin": sp.sin(x),
    "cos": sp.cos(x),
    "tan": sp.tan(x),
    "power": x ** sp.Rational(13, 10),
    "exp2": 2**x,
}
RNG = np.random.default_rng(0)
SIGNED = np.append(
    RNG.uniform(-700, 700, 2000), RNG.normal(size=2000) * np.geomspace(1e-30, 9, 2000)
)


@pytest.fixture(scope="module")
def compiled():
    source = "def fill(points, values):\n    for i in range(points.size):\n        x = points[i]\n"
    for row, expression in enumerate(EXPRESSIONS.values()):
        source += f"        values[{row}, i] = {source_of(expression)}\n"
    fill = compile_function(source, "fill", EXPRESSIONS.values())

    def evaluate(name, points):
        values = np.empty((len(EXPRESSIONS), len(points)))
        fill(np.array(points, float), values)
        return values[list(EXPRESSIONS).index(name)]

    return evaluate


@pytest.mark.parametrize(
    ("name", "points"),
    [
        ("exp", SIGNED),
        ("tanh", SIGNED),
        ("log", np.append(np.geomspace(5e-324, 1e308, 2000), 1 + SIGNED / 800)),
        ("sin", SIGNED / 500),
        ("tan", SIGNED / 1000),
    ],
)
def test_the_relative_error_is_that_of_rounding(compiled, name, points):
    exact = getattr(np, name)(points)
    assert (abs(compiled(name, points) - exact) <= 7e-16 * abs(exact)).all()


def test_angles_of_any_size(compiled):
    angles = np.append(SIGNED, 1000 * SIGNED)
    assert abs(compiled("sin", angles) - np.sin(angles)).max() < 1e-15
    assert abs(compiled("cos", angles) - np.cos(angles)).max() < 1e-15
    assert (abs(compiled("tan", angles) - np.tan(angles)) * np.cos(angles) ** 2).max() < 1e-15


def test_a_power_loses_only_as_its_logarithm_grows(compiled):
    points = abs(SIGNED)
    for name, exact in [("power", points**1.3), ("exp2", 2**points)]:
        assert (abs(compiled(name, points) / exact - 1) < 4e-16 * (1 + abs(np.log(exact)))).all()


@pytest.mark.parametrize("name", ["exp", "log", "tanh", "power"])
def test_the_ends_of_the_domain(compiled, name):
    points = np.array([-1e300, -800, 0, 1e300, np.inf, np.nan])
    with np.errstate(all="ignore"):
        exact = points**1.3 if name == "power" else getattr(np, name)(points)
    assert compiled(name, points) == pytest.approx(exact, rel=1e-15, abs=0, nan_ok=True)
