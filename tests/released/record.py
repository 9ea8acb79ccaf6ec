"""Record what a release promises: its public names and parameters, its pickles and its netCDF.

Run this file with the release's `src` on PYTHONPATH. It writes a folder beside itself, named by
its argument, and `test_released.py` holds the library to every such folder.
"""

import importlib
import inspect
import json
import pickle
import sys
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import sympy

import dmkdv_lib as dm
from dmkdv_lib import book

MODULES = ["dmkdv_lib", "dmkdv_lib.book", "dmkdv_lib.book.plot", "dmkdv_lib.book.explorers"]
SITES = np.arange(-260, -140, 7)


def parameters(function):
    """Return [name, kind] or [name, kind, default] for each parameter; None if there is no list."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return None
    return [
        [one.name, one.kind.name] + ([] if one.default is one.empty else [repr(one.default)])
        for one in signature.parameters.values()
    ]


def members(cls):
    """Return the public names that the library's own classes give to `cls`."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("dmkdv_lib")]
    names = {name for base in own for name in [*vars(base), *inspect.get_annotations(base)]}
    return sorted(name for name in names if name == "__call__" or not name.startswith("_"))


def interface():
    """Map each public name to its parameters, or to None if it takes none."""
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            found[path] = parameters(value)
            for member in members(value) if inspect.isclass(value) else []:
                method = getattr(value, member, None)
                found[f"{path}.{member}"] = parameters(method) if callable(method) else None
    return found


def samples():
    n, t, u, k = sympy.symbols("n t u k")
    left, here, right = (sympy.Function("r")(n + shift, t) for shift in (-1, 0, 1))
    forces = [sympy.Max(site, 0) ** 1.5 for site in (left, here, right)]
    beads = dm.Equation(here.diff(t, 2) - forces[0] + 2 * forces[1] - forces[2], "beads")
    volterra = dm.Equation(here.diff(t) + here * (right - left))
    train = dm.scatter(dm.Box(0, 0.3, 0, 30, width=2))
    noisy = dm.scatter([0.1, 0.9, -0.8, 0.7, -0.9, 0.2, -0.4, -0.5], n=np.arange(5, 13))
    slider = book.Slider("height", [0.2, 0.4], start=1, play=True)
    try:
        dm.simulate("lattice", dm.Step(0, 0.6), [0, 1, 100], scheme="rk4", dt=2)
    except dm.SimulationError as caught:
        error = caught
    return {
        "run": dm.simulate("lattice", dm.Step(0, 0.5), [75, 150]),
        "run_mkdv": dm.simulate("mkdv", dm.Step(0, 0.2, width=5), [0, 2]),
        "run_ring": dm.simulate("lattice", [0, 0.1, 0.3, 0.1], [0, 1], period=4),
        "edges": dm.fit_dsw("lattice", 0.1, 0.4),
        "zone": dm.riemann(0, 0.5).zones[0],
        "riemann_shock": dm.riemann(0.1, 0.5),
        "riemann_contact": dm.riemann(-0.5, 0.2),
        "periodic_wave": dm.PeriodicWave("regularized", 0.3, 0.5, -2.2),
        "lattice_wave": dm.LatticeWave(0.2, 0.45, 0.7),
        "step": dm.Step(0, 0.2, width=100),
        "box": dm.Box(0, 1, left=-220, right=-180),
        "dispersion": dm.Dispersion(6 * u * k - k**3, u, k),
        "error": error,
        "warning": dm.AccuracyWarning("The step is too large."),
        "run_beads": dm.simulate(beads, dm.Step(2, 1), [0, 3]),
        "run_external": dm.Run.from_arrays([0, 1], [0, 0.5, 1], [[2, 2, 1], [2, 1.5, 1]]),
        "periodic_wave_mkdv": dm.PeriodicWave("mkdv", 0.3, 0.5, -2.2),
        "periodic_wave_nonregularized": dm.PeriodicWave("nonregularized", 0.3, 0.5, -2.2),
        "equation_beads": beads,
        "equation_volterra": volterra,
        "equation_kdv": dm.Equation(here.diff(t) + 6.0 * here * here.diff(n) + here.diff(n, 3)),
        "shock_edges": dm.fit_dsw(volterra, 1, 0.5),
        "scattering_shock": dm.scatter(dm.Step(0.1, 0.5, width=2)),
        "scattering_fan": dm.scatter(dm.Step(-0.6, 0.2, width=1)),
        "scattering_train": train,
        "scattering_noisy": noisy,
        "soliton": train.solitons[0],
        "breather": noisy.breathers[0],
        "fitting_warning": dm.FittingWarning("The shock may be of another kind."),
        "slider": slider,
        "explorer": book.Explorer(book.plot.panels, [slider], "A caption.", "An empty frame."),
        "formulas": book.Formulas(k, {"U": u}),
        "live_step": book.LiveLattice(dm.Step(0, 0.5), t=20),
        "live_ring": book.LiveLattice([0, 0.1, 0.3, 0.1], t=5, period=4),
    }


def functions():
    """Return the public functions, which a stored ``functools.partial`` names."""
    return {name: value for name in dm.__all__ if inspect.isfunction(value := getattr(dm, name))}


def observe(value):
    """Use a result as a program would, which also fills its cached properties."""
    seen = {"type": type(value).__name__}
    for name in [*members(type(value)), *getattr(value, "__dict__", ())]:
        if not name.startswith("_") and not inspect.ismethod(part := getattr(value, name)):
            seen[name] = part
    match value:
        case dm.Step() | dm.Box():
            seen["values"] = value(SITES)
        case dm.PeriodicWave() | dm.LatticeWave():
            seen["values"] = value.profile(SITES, 100)
        case dm.RiemannSolution():
            seen["values"] = value.profile(SITES, 100)
            seen["bounds"] = np.array(value.envelope(SITES / 100))
            seen["zones"] = {str(index): observe(zone) for index, zone in enumerate(value.zones)}
        case dm.Dispersion():
            seen["long_wave_speed"] = str(value.long_wave_speed)
            seen["side"], seen["fit"] = value.soliton_side(1), observe(dm.fit_dsw(value, 1, 0))
        case dm.Equation():
            seen["expression"] = str(value.expression)
            seen.pop("fields", None)
            seen["omega"] = float(value.frequency(sympy.Rational(3, 2), 1))
            seen["fit"] = observe(dm.fit_dsw(value, 1.5, 1))
        case dm.Scattering():
            with warnings.catch_warnings(action="ignore", category=dm.AccuracyWarning):
                seen["values"] = value.profile(10 * SITES, 1000)
            for name in ("zones", "solitons", "breathers"):
                seen[name] = {str(index): observe(one) for index, one in enumerate(seen[name])}
        case book.Explorer():
            seen["draw"], seen["sliders"] = value.draw.__name__, observe(value.sliders[0])
        case book.LiveLattice():
            with mock.patch("dmkdv_lib.book._display.display"):
                value.show()
            seen["initial"] = value.initial(np.arange(-3, 4))
        case dm.SimulationError():
            seen["message"], seen["run"] = str(value), observe(value.run)
        case Warning():
            seen["message"] = str(value)
    return seen


if __name__ == "__main__":
    folder = Path(__file__).parent / sys.argv[1]
    folder.mkdir(exist_ok=True)
    lines = [f" {json.dumps(name)}: {json.dumps(entry)}" for name, entry in interface().items()]
    (folder / "interface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    results = samples()
    pickles = {f"{name}_unused": pickle.dumps(value) for name, value in results.items()}
    observed = {name: observe(value) for name, value in results.items()}
    (folder / "observed.pickle").write_bytes(pickle.dumps(observed))  # plain data only
    for name, value in results.items():
        if (used := pickle.dumps(value)) == pickles[f"{name}_unused"]:
            del pickles[f"{name}_unused"]
        pickles[name] = used
    (folder / "results.pickle").write_bytes(pickle.dumps(pickles))
    (folder / "functions.pickle").write_bytes(pickle.dumps(functions()))
    for name, value in results.items():
        if isinstance(value, dm.Run):
            value.to_xarray().to_netcdf(folder / f"{name}.nc")
