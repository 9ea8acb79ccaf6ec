"""What the benchmarks print."""

import os
import platform
from collections.abc import Sequence
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ["numpy", "scipy", "numba", "heyoka", "rkstiff", "py-pde"]


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a Markdown table."""
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |")
    print(flush=True)


def installed(package: str) -> bool:
    """Tell whether an optional package is there, and say so if it is not."""
    if find_spec(package) is None:
        print(f"{package} is not installed, so what needs it is left out.\n")
        return False
    return True


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor() or platform.machine()


def machine() -> None:
    """Print the hardware and the package versions."""
    present = [name for name in _PACKAGES if find_spec(name.removeprefix("py-"))]
    versions = [f"{name} {metadata.version(name)}" for name in present]
    hardware = f"{_processor()}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"
    software = ", ".join([f"Python {platform.python_version()}", *versions])
    table(["Hardware", "Software"], [[hardware, software]])
