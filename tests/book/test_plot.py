import numpy as np
import pytest
import sympy as sp

import dmkdv_lib as dm
from dmkdv_lib.book import plot


def test_another_solvers_run_is_drawn_in_its_own_frame():
    t, n = np.arange(5.0), np.arange(-20, 21)
    run = dm.Run.from_arrays(t, n, np.exp(-((n - 3 * t[:, None]) ** 2)))
    top, bottom = plot.panels(2)
    plot.profile(top, run, (-20, 20))
    assert np.array_equal(top.lines[0].get_ydata(), run.u[-1])
    plot.space_time(bottom, run, (-5, 5), frame=3)
    # The hump moves with the frame, so it stays in the middle of the picture.
    picture = bottom.collections[0].get_array()
    assert picture.argmax(axis=1) == pytest.approx(np.full(5, picture.shape[1] / 2), abs=1)


@pytest.mark.parametrize(
    ("speeds", "levels", "corners"),
    [
        ((-3, -1), (0.1, 0.5), [(-3, 0.1), (-3, 1.1), (-1, 0.5)]),
        ((-3, -1), (-0.1, -0.5), [(-3, -0.1), (-3, -1.1), (-1, -0.5)]),
        ((4, -6), (0.5, 0), [(4, 0), (4, 1), (-6, 0.5)]),
    ],
)
def test_the_triangle_stands_on_the_solitons_level(speeds, levels, corners):
    ax = plot.panels()
    plot.triangle(ax, dm.Edges(*speeds, 1, 1), *levels, t=1)
    assert ax.lines[0].get_xydata()[:3] == pytest.approx(np.array(corners))


def test_no_triangle_without_an_amplitude():
    with pytest.raises(ValueError, match="no amplitude"):
        plot.triangle(plot.panels(), dm.Edges(4, -6, None, 2), 1, 0, t=1)


def test_an_equation_of_ones_own_is_drawn_in_the_lab_frame():
    n, t = sp.symbols("n t")
    r, v = (sp.Function(name)(n, t) for name in ("r", "rho"))
    chain = dm.Equation(
        [r.diff(t) - v.subs(n, n + 1) + v, v.diff(t) - r + r.subs(n, n - 1)], "string"
    )
    run = dm.simulate(chain, (0, dm.Step(1, -1)), 5, domain=(-9, 9))
    assert plot.style(chain, lw=2) == {
        "color": "black",
        "linestyle": "-",
        "label": "string",
        "lw": 2,
    }
    own, second, lattice = plot.panels(3)
    plot.space_time(own, run, (-9, 9), field="rho")
    assert own.get_xlabel() == "site $n$"
    assert np.array_equal(own.collections[0].get_array()[:, 0], run.fields["rho"][:, 0])
    plot.profile(second, run, (-20, 20), field="rho")
    assert np.array_equal(second.lines[0].get_ydata(), run.fields["rho"][-1])
    assert second.get_ylabel() == r"$\rho$"
    plot.space_time(lattice, dm.simulate("lattice", dm.Step(0, 0.2), 5), (-9, 9))
    assert lattice.get_xlabel() == "$n +2t$"
    with pytest.raises(ValueError, match="field must be one of"):
        plot.profile(second, run, (-9, 9), field="u")
