import io
import sys

import pytest

import dmkdv_lib as dm
from dmkdv_lib._common import progress as _progress

# The bar's own monitor thread would outlive the test.
pytestmark = pytest.mark.usefixtures("no_monitor")


@pytest.fixture
def no_monitor(monkeypatch):
    monkeypatch.setattr("tqdm.tqdm.monitor_interval", 0)


@pytest.mark.parametrize(
    ("patience", "static", "shown"),
    [(0, "", True), (0, "0", True), (0, "1", False), (1e6, "", False)],
)
@pytest.mark.parametrize(
    ("work", "label"),
    [
        (lambda: dm.simulate("lattice", dm.Step(0, 0.2), 5), "lattice, dt ="),
        (lambda: dm.simulate("mkdv", dm.Step(0, 0.2, 5), 5), "mKdV, dt ="),
        (lambda: dm.sweep(abs, [1, 2]), "1 of 2"),
    ],
)
def test_a_bar_shows_on_long_work_but_not_in_the_built_book(
    patience, static, shown, work, label, monkeypatch, capsys
):
    monkeypatch.setattr(_progress, "_PATIENCE", patience)
    monkeypatch.setenv("DMKDV_STATIC", static)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    work()
    output = capsys.readouterr()
    assert label in output.err if shown else output.err == ""
    assert output.out == ""


def report():
    with _progress.Progress() as progress:
        progress.report("halfway", 0.5)


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(_progress, "_PATIENCE", 0)
    monkeypatch.delenv("DMKDV_STATIC", raising=False)


def test_a_log_gets_no_bar(impatient, capsys):
    report()
    assert capsys.readouterr() == ("", "")


def test_work_goes_on_without_stderr(impatient, monkeypatch):
    closed = io.StringIO()
    closed.close()
    for stream in None, closed:
        monkeypatch.setattr(sys, "stderr", stream)
        assert dm.simulate("lattice", dm.Step(0, 0.2), 5).t[-1] == 5


def test_a_notebook_gets_a_bar(impatient):
    manager = pytest.importorskip("jupyter_client.manager")
    cell = """
from dmkdv_lib._common import progress as _progress
_progress._PATIENCE = 0
with _progress.Progress() as progress:
    progress.report("halfway", 0.5)
"""
    messages = []
    with manager.run_kernel() as kernel:
        kernel.execute_interactive(cell, output_hook=messages.append, timeout=120)
    shown = [one["content"]["data"] for one in messages if one["msg_type"] == "display_data"]
    assert "application/vnd.jupyter.widget-view+json" in shown[0]
