"""How well `tol` holds on the lattice, over many more random cases than the tests can afford."""

from typing import Any

import numpy as np

import dmkdv_lib as dm

from . import report

_CASES = 5000
_SCHEMES = ["tuned6", "split6", "split8"]


def _random_case(rng: np.random.Generator) -> dict[str, Any]:
    top = rng.choice([0.3, 0.6, 1, 2])
    levels, width = rng.uniform(-top, top, 2), rng.choice([0, 1, 5])
    shape = dm.Step(*levels, width) if rng.random() < 0.5 else dm.Box(*levels, -8, 9, width)
    speed = 1 + max(levels**2)
    t = 10 ** rng.uniform(1, 2.4) / speed
    reach = 2 * speed * t + 100
    # One kept time is the hardest case: two passes need only agree by accident once.
    return {"initial": shape, "t": [t], "domain": (-reach, reach)}


def run() -> None:
    """Print the true error in units of `tol`, and of the error that the run reports."""
    rng = np.random.default_rng(0)
    results: dict[str, list[tuple[float, float]]] = {scheme: [] for scheme in _SCHEMES}
    for _ in range(_CASES):
        case, tol = _random_case(rng), 10 ** rng.uniform(-9, -2)
        try:
            reference = dm.simulate("lattice", tol=max(tol / 1000, 5e-11), scheme="split8", **case)
        except ValueError:  # rounding errors grow too large for a reference
            continue
        for scheme, found in results.items():
            result = dm.simulate("lattice", tol=tol, scheme=scheme, **case)
            error = abs(result.u - reference.u).max()
            # Below this the reference cannot judge the reported error.
            found.append((error / tol, error / result.error if error > tol / 100 else np.nan))
    rows = []
    for scheme, found in results.items():
        middle, high, worst = np.nanpercentile(found, [50, 99, 100], axis=0)
        figures = [middle[0], worst[0], high[1], worst[1]]
        rows.append([scheme, f"{len(found)} of {_CASES}", *(f"{figure:.2g}" for figure in figures)])
    header = ["Scheme", "Cases", "Error / tol: median", "worst"]
    report.table([*header, "Error / `run.error`: 99th percentile", "worst"], rows)
