"""Run the sections named on the command line, or all of them."""

import argparse
import os
from importlib import import_module

from . import report

SECTIONS = [
    "lattice",
    "kernel",
    "accuracy",
    "continuum",
    "pdes",
    "pde_accuracy",
    "equations",
    "systems",
    "whitham",
    "scattering",
    "scaling",
    "latency",
    "sliders",
    "live",
    "chapters",
]


def main() -> None:
    """Print the tables of each section as Markdown."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="section", help=", ".join(SECTIONS))
    sections = parser.parse_args().sections or SECTIONS
    if unknown := [name for name in sections if name not in SECTIONS]:
        parser.error(f"no section {unknown[0]!r}; choose from {', '.join(SECTIONS)}")

    # NumPy reads these on import, which is why the sections are imported late.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["DMKDV_STATIC"] = "1"  # no progress bars
    report.machine()
    for name in sections:
        print(f"## {name}\n", flush=True)
        import_module(f".{name}", __package__).run()


if __name__ == "__main__":
    main()
