"""PDEs: how well `tol` holds on random data, against independent Fourier codes."""

import numpy as np

import dmkdv_lib as dm

from . import random_pdes, report

_CASES = 21


def _row(name: str) -> list[str]:
    shares = []
    for seed in range(_CASES):
        case = random_pdes.draw(name, seed)
        try:
            result = case.simulate()
        except (ValueError, dm.SimulationError) as refusal:
            print(f"Refused {case}: {refusal}\n")
            continue
        shares.append(case.error(result) / case.tol)
    figures = [f"{np.median(shares):.2g}", f"{max(shares):.2g}"]
    return [name, str(_CASES), str(_CASES - len(shares)), *figures]


def run() -> None:
    """Print a row for each equation."""
    header = ["Equation", "Cases", "Refused", "Error / tol: median", "worst"]
    report.table(header, [_row(name) for name in random_pdes.FAMILIES])
