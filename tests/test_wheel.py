"""Install the package as a user would: into an empty environment, outside the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "src/dmkdv_lib"
ASSETS = [
    path.relative_to(PACKAGE).as_posix()
    for path in PACKAGE.rglob("*")
    if path.suffix in (".typed", ".js", ".css", ".html")
]
USE = """
import importlib.resources, importlib.util, sys
import dmkdv_lib as dm

assert dm.__file__.startswith(sys.prefix)
for name in sys.argv[1:]:
    assert importlib.resources.files(dm).joinpath(name).is_file(), name
for name in ("jupyter_book", "sphinx", "matplotlib", "ipywidgets"):
    assert importlib.util.find_spec(name) is None, name

measured = dm.measure_dsw(dm.simulate("lattice", dm.Step(0, 0.5), t=1000, tol=1e-3))
assert "sympy" not in sys.modules
assert dm.Equation.of("mkdv").frequency(0, 3) == 3
print(measured.amplitude, dm.fit_dsw("lattice", 0, 0.5).amplitude)
"""


def run(*command, cwd):
    result = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=900)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, cwd=folder)
    return next(folder.glob("dmkdv_lib-*.whl"))


def git_url(folder):
    """A new repository, so that uncommitted changes are tested too."""
    source = folder / "source"
    shutil.copytree(ROOT / "src", source / "src", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    identity = "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
        run("git", *command, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_the_installed_package_simulates_fits_and_measures(package, tmp_path):
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    python = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    run(python, "-m", "pip", "install", "--no-compile", package(tmp_path), cwd=tmp_path)
    measured, fitted = map(float, run(python, "-I", "-c", USE, *ASSETS, cwd=tmp_path).split())
    assert {"py.typed", "book/live/js/main.js"} <= set(ASSETS)
    assert fitted == pytest.approx(5**0.5 / 2)  # 2u√(1 + u²) at u = ½
    assert measured == pytest.approx(fitted, rel=0.01)
