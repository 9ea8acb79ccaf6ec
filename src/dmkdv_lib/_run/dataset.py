"""The layout of a run as an xarray Dataset, which netCDF files keep."""

import json
from typing import Any

import numpy as np

from .._common import checks

_TEXTS = "model", "scheme", "equation", "version"
_NUMBERS = "u_minus", "u_plus", "origin", "dt", "dx", "error", "drift", "front_width", "tol"
_ALWAYS = {"model", "scheme", "origin", "dt", "dx", "error", "drift"}


def _variables(fields: list[str]) -> dict[str, tuple[str, str]]:
    """Name the variables that hold each field and its velocity."""
    if len(fields) == 1:
        return {fields[0]: ("u", "velocity")}
    plain = all(name.isascii() and name.isalnum() and name not in ("t", "n") for name in fields)
    names = fields if plain else [f"field{index}" for index in range(len(fields))]
    return {field: (name, f"{name}_t") for field, name in zip(fields, names, strict=True)}


def to_dataset(run: Any) -> Any:
    """Lay a run out."""
    try:
        import xarray
    except ImportError:
        raise ImportError("Run.to_xarray needs xarray: pip install xarray") from None
    data = {}
    for field, (name, rate) in _variables(list(run.fields)).items():
        data[name] = ("t", "n"), run.fields[field]
        if field in run.velocities:
            data[rate] = ("t", "n"), run.velocities[field]
    known = {name: value for name in _TEXTS + _NUMBERS if (value := getattr(run, name)) is not None}
    return xarray.Dataset(
        data, {"t": run.t, "n": run.n}, known | {"fields": json.dumps([*run.fields])}
    )


def from_dataset(dataset: Any) -> dict[str, Any]:
    """Return the arguments of the run. Of a dataset that is not the library's, only t, n and u."""
    if not hasattr(dataset, "data_vars"):
        raise ValueError("dataset must be an xarray Dataset, as from xarray.load_dataset(path).")
    known = dataset.attrs if dataset.attrs.keys() >= _ALWAYS else {}
    variables = _variables(json.loads(known.get("fields", '["u"]')))
    for name, _ in variables.values():
        if name not in dataset or not {"t", "n"} == set(dataset[name].dims) <= set(dataset.coords):
            raise ValueError(
                f"dataset must hold the variable {name!a} over the coordinates t and n. To keep "
                "one time, select it in a list. For other names, use Run.from_arrays."
            )
    dataset = dataset.sortby(["t", "n"])

    def values(name: str) -> Any:
        return checks.real_array(name, dataset[name].transpose("t", "n"))

    fields = {field: values(name) for field, (name, _) in variables.items()}
    velocities = {field: values(rate) for field, (_, rate) in variables.items() if rate in dataset}
    first, n = next(iter(fields)), checks.real_array("n", dataset["n"])
    arguments = {
        "t": checks.real_array("t", dataset["t"]),
        "n": n.astype(int) if np.issubdtype(dataset["n"].dtype, np.integer) else n,
        "u": fields[first],
    }
    if not known:
        return arguments
    arguments |= {name: str(known[name]) if name in known else None for name in _TEXTS}
    arguments |= {name: float(known[name]) if name in known else None for name in _NUMBERS}
    return arguments | {
        "velocity": velocities.get(first),
        "fields": fields,
        "velocities": velocities,
    }
