"""Drive Chromium and JupyterLab, for the site tests, the benchmarks and the PDF."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest import mock

from playwright.sync_api import Browser, Page, Playwright, expect

ROOT = Path(__file__).parents[1]
PATIENCE = 120_000  # milliseconds


def chromium(playwright: Playwright) -> Browser:
    """Start the system's Chromium, or else Playwright's own."""
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    path = next(found, playwright.chromium.executable_path)
    if not Path(path).exists():
        raise FileNotFoundError(
            "No browser: install Chromium, or run `.venv/bin/playwright install chromium`."
        )
    return playwright.chromium.launch(executable_path=path)


def write_page(path: Path, *figures: Any) -> str:
    """Write a page of figures as the static book shows them, and return its address."""
    with (
        mock.patch.dict(os.environ, DMKDV_STATIC="1"),
        mock.patch("dmkdv_lib.book._display.display") as display,
    ):
        for figure in figures:
            figure.show()
    head = (
        '<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    )
    body = "".join(call.args[0]["text/html"] for call in display.call_args_list)
    path.write_text(f'{head}<body style="font-family:sans-serif">{body}', encoding="utf-8")
    return path.as_uri()


@contextmanager
def jupyterlab(scratch: Path) -> Iterator[str]:
    """Yield the address of a JupyterLab, set up as by `make lab`, on a copy of the chapters."""
    shutil.copytree(ROOT / "book/chapters", scratch / "chapters")
    shutil.copytree(ROOT / ".jupyter", scratch / "config")
    folders = {
        "JUPYTER_CONFIG_PATH": "config",
        "JUPYTER_CONFIG_DIR": "user",
        "JUPYTER_RUNTIME_DIR": "runtime",
    }
    env = os.environ | {name: str(scratch / folder) for name, folder in folders.items()}
    env["DMKDV_STATIC"] = ""  # live widgets
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += ["--ServerApp.root_dir=chapters"]
    log = scratch / "jupyterlab.log"
    with log.open("w") as stream:
        server = subprocess.Popen(command, env=env, cwd=scratch, stdout=stream, stderr=stream)
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not list(scratch.glob("runtime/jpserver-*-open.html")):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{log.read_text()}")
            time.sleep(0.2)
        info = json.loads(next(scratch.glob("runtime/jpserver-*.json")).read_text())
        yield f"{info['url']}lab?token={info['token']}"
    finally:
        server.terminate()
        server.wait(30)


def run_all(page: Page) -> float:
    """Choose Run All Cells once the kernel is ready, and return the time of the click."""
    expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle", timeout=PATIENCE)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    start = time.monotonic()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
    return start


def run_chapter(page: Page, name: str, scratch: Path, *added: str) -> float:
    """Open a chapter from the file list, and run its cells and `added`; return the seconds."""
    # JupyterLab draws only the cells in view, so an added last cell reports the end.
    finished = scratch / "chapters/finished"
    with (scratch / "chapters" / name).open("a", encoding="utf-8") as chapter:
        for code in (*added, 'open("finished", "w").close()'):
            chapter.write(f"\n```{{code-cell}} ipython3\n{code}\n```\n")
    page.set_default_timeout(PATIENCE)
    page.locator(".jp-DirListing-item", has_text=name).dblclick()
    start = run_all(page)
    failed = page.locator("[data-mime-type='application/vnd.jupyter.stderr']", has_text="Traceback")
    while not finished.exists():
        if failed.count():
            raise RuntimeError(f"A cell of {name} failed:\n{failed.first.inner_text()}")
        if time.monotonic() - start > PATIENCE / 1000:
            raise RuntimeError(f"{name} did not reach its last cell.")
        page.wait_for_timeout(100)
    finished.unlink()
    return time.monotonic() - start
