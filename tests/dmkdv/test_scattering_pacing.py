"""Long work in `scatter` can be watched and interrupted."""

import signal
import sys
import time
import warnings

import numpy as np
import pytest

import dmkdv_lib as dm
from dmkdv_lib._common import progress
from dmkdv_lib._dmkdv.scattering import pacing

pytestmark = pytest.mark.slow


def noisy(levels, size):
    noise = 0.3 * np.random.default_rng(0).normal(size=size)
    return dm.Step(*levels)(np.arange(size + 2) - size // 2) + np.pad(noise, 1)


def quietly(theory, n, t):
    with warnings.catch_warnings(action="ignore", category=dm.AccuracyWarning):
        return theory.profile(n, t)


def processor_time_to_stop(work):
    """Raise what Ctrl-C does after 0.2 s of processor time, and return how much more is used."""
    before = signal.signal(signal.SIGPROF, signal.default_int_handler)
    start = time.process_time()
    try:
        signal.setitimer(signal.ITIMER_PROF, 0.2)
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)
    return time.process_time() - start - 0.2


@pytest.mark.skipif(not hasattr(signal, "SIGPROF"), reason="needs a timer of processor time")
def test_ctrl_c_is_heard_soon():
    crowd, data = dm.scatter(dm.Box(0, 0.6, 0, 600)), noisy((0, 0), 20_000)
    quietly(crowd, 0, 1)  # compile
    assert processor_time_to_stop(lambda: dm.scatter(data)) < 1
    assert processor_time_to_stop(lambda: crowd.profile(np.linspace(0, 600, 50_000), 1)) < 1


def test_a_bar_shows_the_stages_of_long_work(monkeypatch, capsys):
    monkeypatch.setattr("tqdm.tqdm.monitor_interval", 0)  # its thread would outlive the test
    monkeypatch.delenv("DMKDV_STATIC", raising=False)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    dm.scatter(dm.Step(0, 0.5))
    assert "scatter, radiation" in capsys.readouterr().err

    shown = []
    monkeypatch.setattr(progress.Progress, "report", lambda _, *state: shown.append(state))
    theory = dm.scatter(noisy((-0.3, 0.5), 20))
    fractions, count = [fraction for _, fraction in shown], len(shown)
    assert fractions == sorted(fractions)
    assert len(set(shown)) == 5
    quietly(theory, 0, 100)
    assert len(shown) == count  # the bar has closed


@pytest.mark.parametrize("levels", [(-0.3, 0.5), (-0.6, 0.3)])
def test_the_size_of_the_blocks_changes_nothing(levels, monkeypatch):
    data, n = noisy(levels, 30), np.arange(-3000, 3000, 7)
    whole = quietly(dm.scatter(data), n, 1000)
    monkeypatch.setattr(pacing, "_BLOCK", 300)
    assert quietly(dm.scatter(data), n, 1000) == pytest.approx(whole, abs=1e-9)
