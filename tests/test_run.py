import copy
import pickle
import sys
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
import sympy as sp
import xarray as xr

import dmkdv_lib as dm
from dmkdv_lib._common.version import VERSION


@pytest.fixture(scope="module")
def run():
    return dm.simulate("lattice", dm.Step(0, 0.3), 400, 1e-3)


def test_arrays_of_a_built_in_model_are_measured_as_its_own_run(run):
    wrapped = dm.Run.from_arrays(run.t.tolist(), run.n * 1.0, run.u, model="lattice")
    assert wrapped.n.dtype == run.n.dtype
    assert wrapped.origin == run.origin
    assert dm.measure_dsw(wrapped).linear_speed == pytest.approx(dm.measure_dsw(run).linear_speed)
    with pytest.raises(ValueError, match="narrow step"):
        dm.measure_dsw(dm.Run.from_arrays(run.t[1:], run.n, run.u[1:], model="lattice"))


@pytest.mark.parametrize(
    ("t", "n", "u", "cause"),
    [
        ([0, 1], [0, 1, 2], np.zeros((3, 2)), "y.T"),
        ([1, 0], [0, 1, 2], np.zeros((2, 3)), "t must increase"),
        ([0, 1], [0, 1, 3], np.zeros((2, 3)), "equal steps"),
        ([0, 1], [2, 1, 0], np.zeros((2, 3)), "equal steps"),
        (1, [0, 1, 2], np.zeros(3), "flat lists"),
        ([0], [0, 1], [[1j, 0]], "u must be real"),
        ([0], [0, 1], [[np.nan, 0]], "u must be finite"),
    ],
)
def test_bad_arrays_are_refused(t, n, u, cause):
    with pytest.raises(ValueError, match=cause):
        dm.Run.from_arrays(t, n, u)


def test_a_run_goes_through_netcdf(run, tmp_path):
    replace(run, velocity=2 * run.u, u_plus=None).to_xarray().to_netcdf(tmp_path / "run.nc")
    saved = xr.load_dataset(tmp_path / "run.nc")
    assert saved.u.sel(t=400, n=-800).item() == run.u[-1, run.n == -800].item()
    assert (saved.velocity == 2 * saved.u).all()
    assert (saved.model, saved.error) == ("lattice", run.error)
    assert "u_plus" not in saved.attrs


def test_a_run_pickled_before_it_had_a_velocity_works(run):
    old = copy.copy(run)
    for name in ("velocity", "front_width", "fields", "velocities"):
        del vars(old)[name]
    old = pickle.loads(pickle.dumps(old))
    assert list(old.to_xarray()) == ["u"]
    assert dm.measure_dsw(old) == dm.measure_dsw(run)


def test_without_xarray_the_error_says_what_to_install(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match="pip install xarray"):
        run.to_xarray()


def assert_same_run(one, other):
    np.testing.assert_equal(vars(one), vars(other))
    assert one.n.dtype == other.n.dtype
    assert list(one.fields) == list(other.fields)


def pair(names):
    n, t = sp.symbols("j t")
    a, b = (sp.Function(name)(n, t) for name in names)
    return dm.Equation([a.diff(t) - b, b.diff(t, 2) + b.subs(n, n + 1)], "pair")


@pytest.mark.parametrize(
    "make",
    [
        lambda: dm.simulate("lattice", dm.Step(0, 0.3), [0, 2, 2], 1e-7),
        lambda: dm.simulate("mkdv", np.sin, [1], period=2 * np.pi),
        lambda: dm.simulate(pair("hu"), (0, [0, 1, 0]), [1], period=3),
        lambda: dm.simulate(pair("nρ"), (0, [0, 1, 0]), [1], period=3),
        lambda: dm.Run.from_arrays([1, 2], [0, 0.5], [[1, 2], [3, 4]]),
    ],
)
def test_a_saved_run_reopens_whole(make, tmp_path):
    run = make()
    run.to_xarray().to_netcdf(tmp_path / "run.nc")
    saved = xr.load_dataset(tmp_path / "run.nc")
    assert_same_run(dm.Run.from_xarray(saved), run)
    assert_same_run(dm.Run.from_xarray(saved.transpose().sortby("n", ascending=False)), run)
    assert_same_run(pickle.loads(pickle.dumps(run)), run)


def test_a_run_records_how_it_was_made(run):
    attributes = run.to_xarray().attrs
    assert (attributes["tol"], attributes["version"]) == (1e-3, VERSION)
    assert sp.parse_expr(attributes["equation"]) == dm.Equation.of("lattice").expression


def test_the_text_of_an_equation_is_only_kept(run, tmp_path):
    text = f"open({str(tmp_path / 'evaluated')!r}, 'w')"
    reopened = dm.Run.from_xarray(run.to_xarray().assign_attrs(equation=text))
    assert dm.measure_dsw(reopened) == dm.measure_dsw(run.to_xarray()) == dm.measure_dsw(run)
    assert reopened.equation == text
    assert not list(tmp_path.iterdir())


def test_other_datasets(run):
    dataset = run.to_xarray()
    assert dm.Run.from_xarray(dataset.drop_attrs()).model == "external"
    for wrong in dataset.isel(t=-1), dataset.rename(u="w"), dataset.drop_vars("n"):
        with pytest.raises(ValueError, match="variable 'u' over the coordinates t and n"):
            dm.Run.from_xarray(wrong)
    with pytest.raises(ValueError, match="load_dataset"):
        dm.Run.from_xarray("run.nc")


def test_the_first_field_follows_a_replaced_u(run):
    assert np.array_equal(replace(run, u=-run.u).fields["u"], -run.u)


T, N, SQUARE = np.array([0, 2, 5]), np.array([-1, 0, 1]), np.arange(9.0).reshape(3, 3)
LABELLED = xr.DataArray(SQUARE, {"t": T, "n": N})
DESCENDING = LABELLED.sortby("n", ascending=False)


@pytest.mark.parametrize(
    "arguments",
    [
        (T, N, DESCENDING),
        (DESCENDING.t, DESCENDING.n, DESCENDING),
        (T, N, LABELLED.T),
        (T, N, DESCENDING.T.rename(t="when", n="where")),
        (T, N, xr.DataArray(SQUARE.T, dims=("n", "t"))),
        (T, N, DESCENDING.T.to_pandas()),
        (T, N, pd.DataFrame(SQUARE)),
        (T, N, LABELLED.assign_coords(n=N / 10)),
        (T[:, None], N[None], SQUARE),  # as from scipy.io.loadmat
    ],
)
def test_arrays_are_put_in_order_by_their_labels(arguments):
    assert_same_run(dm.Run.from_arrays(*arguments), dm.Run.from_arrays(T, N, SQUARE))


def test_row_numbers_are_not_taken_for_positions():
    frame = pd.DataFrame(SQUARE, columns=list("abc"))
    assert np.array_equal(dm.Run.from_arrays([0, 0.5, 1], [0, 1, 2], frame).u, SQUARE)


def test_labels_and_times_that_cannot_be_read():
    with pytest.raises(ValueError, match="labels of u along n"):
        dm.Run.from_arrays(T, N + 5, DESCENDING)
    for times in T.astype("m8[s]"), pd.to_timedelta(T, "s"), [timedelta(1), timedelta(2)]:
        with pytest.raises(ValueError, match="durations or dates"):
            dm.Run.from_arrays(times, N, SQUARE)


def test_a_bare_velocity_lies_where_the_labelled_values_do():
    n, t = sp.symbols("n t")
    left, here, right = (sp.Function("u")(n + shift, t) for shift in (-1, 0, 1))
    toda = dm.Equation(here.diff(t, 2) - sp.exp(left) + 2 * sp.exp(here) - sp.exp(right))
    whole = dm.simulate(toda, dm.Step(1, 0), [10, 20], domain=(-70, 70))
    half = whole.to_xarray().isel(t=0)
    for u, velocity in (half.u, half.velocity.values), (half.u.values, half.velocity):
        later = dm.simulate(toda, u, [10], velocity=velocity, domain=(-70, 70))
        assert abs(later.u[0] - whole.u[1]).max() < 2e-5
    assert dm.simulate(toda, half.u, [0], velocity=[0, 1, 0], domain=(0, 2)).velocity[0, 1] == 1
    apart = pd.Series([0, 1, 0], [4, 5, 6]), pd.Series([0, 1, 0], [7, 8, 9])
    with pytest.raises(ValueError, match="not clear where"):
        dm.simulate(pair("ab"), apart, [1], velocity=[[0, 1, 0]])
