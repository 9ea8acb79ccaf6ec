"""What a new process loads, and where it keeps its compiled code."""

import shutil
from pathlib import Path

import pytest

import dmkdv_lib as dm

SIMULATE = """
    import dmkdv_lib as dm
    run = dm.simulate("lattice", dm.Step(0, 0.2), [1000])
    print(dm.__file__, run.u[0, run.n == -2000].round(4))
"""


def output(process):
    out, err = process.communicate(timeout=120)
    assert process.returncode == 0, err
    return out


def test_importing_loads_nothing_heavy(python):
    loaded = output(python("import sys, dmkdv_lib; print(*sys.modules)")).split()
    assert "numpy" in loaded
    assert not {"sympy", "matplotlib", "ipywidgets", "numba"} & set(loaded)


def test_the_built_in_models_work_without_sympy(python):
    script = """
        import pickle, sys
        import dmkdv_lib as dm
        for model in map(dm.Equation.of, dm.MODELS):
            model = pickle.loads(pickle.dumps(model))
            dm.simulate(model, dm.Step(0, 0.2, 5), 1), repr(model), dm.fit_dsw(model, 0, 0.2)
            dm.frequency(model, 0, 1), dm.group_velocity(model, 0, 1), dm.soliton_speed(model, 1)
        dm.PeriodicWave(model, 0.3, 0.5, -2.2), dm.riemann(0, 0.5).profile(-200, 100)
        dm.measure_dsw(dm.simulate("lattice", dm.Step(0, 0.5), 500))
        print("sympy" in sys.modules)
    """
    assert output(python(script)).strip() == "False"


@pytest.mark.slow
def test_compiled_code_is_reused_by_the_next_process(python):
    dm.simulate("lattice", dm.Step(0, 0.2), [1000])
    log = output(python(SIMULATE, NUMBA_DEBUG_CACHE="1"))
    assert "data loaded" in log
    assert "data saved" not in log


@pytest.mark.slow
def test_an_install_without_a_writable_cache_works(python, tmp_path):
    package = tmp_path / "dmkdv_lib"
    shutil.copytree(Path(dm.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    # A file in place of a folder stops even root, whom permissions do not.
    for source in list(package.rglob("__init__.py")):
        (blocked := source.with_name("__pycache__")).touch()
    folders = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    out = output(python(SIMULATE, PYTHONPATH=str(tmp_path), **folders))
    assert out.split() == [str(package / "__init__.py"), "[0.0532]"]
    assert not list(tmp_path.rglob("*.nbi"))
