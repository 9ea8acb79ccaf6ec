"""A damaged or unwritable cache of compiled code costs time, and nothing else."""

import errno
import os
import runpy
import sys
from types import ModuleType

import numba
import pytest

from dmkdv_lib._common.compile import compiled

SOURCE = """
from dmkdv_lib._common.compile import compiled

@compiled
def inner(x):
    return x + {}

@compiled
def outer(x):
    return 2 * inner(x)
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Return a function that defines `outer` anew, as a new process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "cached", ModuleType("cached"))
    (tmp_path / "cached.py").write_text(SOURCE.format(1))
    return lambda: runpy.run_path(str(tmp_path / "cached.py"), run_name="cached")["outer"]


def fill_disk(patch, suffixes):
    replace = os.replace

    def refuse(source, target):
        if str(target).endswith(suffixes):
            raise OSError(errno.ENOSPC, "No space left on device")
        replace(source, target)

    patch.setattr(os, "replace", refuse)


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_damaged_cache_heals(start, tmp_path, pattern, kept):
    start()(1)
    first, second = tmp_path.rglob(pattern)
    for file in first, second:
        os.truncate(file, int(kept * file.stat().st_size))
    for hits in 0, 1:
        outer = start()
        assert (outer(1), outer.stats.cache_hits.total()) == (4, hits)


def test_a_full_disk_and_a_cache_that_cannot_heal(start, tmp_path, monkeypatch):
    start()(1)
    first, second = tmp_path.rglob("*.nbi")
    first.write_bytes(b"")
    second.unlink()
    fill_disk(monkeypatch, (".nbi", ".nbc"))
    assert start()(1) == 4


def test_a_failed_write_does_not_revive_outdated_code(start, tmp_path, monkeypatch):
    start()(1)
    (tmp_path / "cached.py").write_text(SOURCE.format(10))
    with monkeypatch.context() as patch:
        fill_disk(patch, ".nbc")
        assert start()(1) == 22
    assert start()(1) == 22


def test_a_numba_without_these_private_parts(monkeypatch):
    monkeypatch.setattr(numba, "njit", lambda **options: lambda function: function)
    assert compiled(abs) is abs
