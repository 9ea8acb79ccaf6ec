import json
import os
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

PATIENCE = 120_000  # milliseconds


@pytest.fixture
def lab(book, tmp_path):
    """The address of a JupyterLab with the settings of `make lab`, on a copy of the chapters."""
    shutil.copytree(book / "chapters", tmp_path / "chapters")
    shutil.copytree(book.parent / ".jupyter", tmp_path / "config")
    folders = {
        "JUPYTER_CONFIG_PATH": "config",
        "JUPYTER_CONFIG_DIR": "user",
        "JUPYTER_RUNTIME_DIR": "runtime",
    }
    env = os.environ | {name: str(tmp_path / folder) for name, folder in folders.items()}
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--ServerApp.root_dir=chapters"]
    server = subprocess.Popen([sys.executable, "-m", "jupyterlab", *options], env=env, cwd=tmp_path)
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not list(tmp_path.glob("runtime/jpserver-*-open.html")):
            assert server.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.2)
        info = json.loads(next(tmp_path.glob("runtime/jpserver-*.json")).read_text())
        yield f"{info['url']}lab?token={info['token']}"
    finally:
        server.terminate()
        server.wait(30)


def test_open_a_chapter_run_it_and_move_a_slider(browser, lab):
    with browser.new_context(viewport={"width": 1300, "height": 2600}) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.goto(lab)
        page.locator(".jp-DirListing-item", has_text="01-introduction.md").dblclick()
        expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle", timeout=PATIENCE)
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
        page.locator(".book-table").wait_for()

        image = page.locator("img.widget-image")
        before = image.screenshot()
        source = image.get_attribute("src")
        page.locator(".widget-slider .noUi-base").click()
        expect(image).not_to_have_attribute("src", source, timeout=PATIENCE)
        image.evaluate("image => image.decode()")
        assert image.screenshot() != before
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
