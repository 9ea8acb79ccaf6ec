import numpy as np
import pytest
import sympy as sp

import dmkdv_lib as dm
from dmkdv_lib.book import plot


def test_another_solvers_run_is_drawn_in_its_own_frame():
    t, n = np.arange(5.0), np.arange(-20, 21)
    run = dm.Run.from_arrays(t, n, np.exp(-((n - 3 * t[:, None]) ** 2)))
    top, bottom = plot.panels(2)
    plot.profile(top, run, (-20, 20), lw=2)
    assert top.lines[0].get_linewidth() == 2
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


def test_a_triangle_can_be_told_from_the_envelope():
    ax = plot.panels()
    plot.triangle(ax, dm.Edges(4, -6, 1, 2), 1, 0, t=1, c="k", label="fit")
    assert (ax.lines[0].get_color(), ax.lines[0].get_label()) == ("k", "fit")


def test_models_are_compared_as_curves_and_other_values_as_marks():
    top, bottom = plot.panels(2)
    values = {"lattice": [1, 2], "kdv": [3, None], "measured": [5, 6], "exact": [7, 8]}
    plot.compare(top, [0.1, 0.2], values, ylabel="height")
    lattice, kdv, measured, exact = top.lines
    assert lattice.get_xydata().tolist() == [[0.1, 1], [0.2, 2]]
    assert np.isnan(kdv.get_ydata()[1])
    assert lattice.get_color() == plot.style("lattice")["color"] != kdv.get_color()
    assert [line.get_linestyle() for line in top.lines] == ["-", "--", "None", "None"]
    assert measured.get_marker() != exact.get_marker()
    assert top.get_ylabel() == "height"
    bottom.plot([0, 1])
    plot.compare(bottom, [0, 1], {"kdv": [0, 1], "regularized": [1, 0]})
    (legend,) = top.figure.legends
    names = [text.get_text() for text in legend.get_texts()]
    assert names == ["lattice", "KdV", "measured", "exact", "regularized"]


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


def test_the_lattices_theory_is_laid_over_a_run():
    run, theory = dm.simulate("lattice", dm.Step(-0.2, 0.5), [0, 100]), dm.riemann(-0.2, 0.5)
    first, last, history = plot.panels(3)
    plot.profile(first, run, (-9, 9), 0, theory=theory)
    n, upper = first.lines[1].get_data()
    assert np.array_equal(upper, np.where(n < 0.5, -0.2, 0.5))
    plot.profile(last, run, (-300, -160), theory=theory)
    n, upper = last.lines[1].get_data()
    assert upper == pytest.approx(theory.envelope((n - 0.5) / 100)[1])
    speeds = np.array([theory.zones[0].left, -1.66, -1.5])  # the last is out of the picture
    assert [line.get_xdata()[0] for line in last.lines[3:]] == pytest.approx(0.5 + 100 * speeds[:2])
    plot.space_time(history, run, (-60, 60), theory=theory)
    ends = [line.get_xdata()[1] for line in history.lines]
    assert ends == pytest.approx(0.5 + 100 * (speeds + 2))
    with pytest.raises(ValueError, match="result of riemann"):
        plot.profile(last, run, (-9, 9), theory=dm.fit_dsw("lattice", 0, 0.5))


def test_fitted_edges_are_drawn_as_rays():
    run, ax = dm.simulate("lattice", dm.Step(0, 0.5), [0, 100]), plot.panels()
    plot.space_time(ax, run, (-60, 60), theory=dm.Edges(-2.25, -1.5, None, 1))
    assert [line.get_xydata().tolist() for line in ax.lines] == [
        [[0.5, 0], [-24.5, 100]],
        [[0.5, 0], [50.5, 100]],
    ]


def test_a_systems_theory_is_drawn_for_the_chosen_field():
    n, t = sp.symbols("n t")
    r, v = (sp.Function(name)(n, t) for name in "rv")
    pushing = v.diff(t) - sp.exp(r.subs(n, n - 1)) + sp.exp(r)
    toda = dm.Equation([r.diff(t) - v + v.subs(n, n + 1), pushing])
    run, ax = dm.simulate(toda, (0, dm.Step(-0.5, 0.5)), [400], 1e-3), plot.panels()
    plot.profile(ax, run, (-500, 500), field="v", theory=dm.riemann((0, -0.5), (0, 0.5), toda))
    drawn = np.interp(run.n, *ax.lines[1].get_data())
    assert abs(drawn - run.fields["v"][-1]).max() < 0.05  # ripples at the fans' corners
    assert [line.get_xdata()[0] for line in ax.lines[3:]] == pytest.approx([-400, -300, 300, 400])
