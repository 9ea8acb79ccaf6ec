"""How long "Run All Cells" takes in a real JupyterLab, with the browser on the same machine."""

from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from scripts.browser import ROOT, chromium, jupyterlab, run_chapter

from . import report


def run() -> None:
    """Run each chapter in a server and a kernel of its own."""
    seconds = {}
    with sync_playwright() as playwright:
        browser = chromium(playwright)
        for chapter in sorted((ROOT / "book/chapters").glob("*.md")):
            with (
                TemporaryDirectory() as scratch,
                jupyterlab(Path(scratch)) as address,
                browser.new_context(viewport={"width": 1300, "height": 1000}) as context,
            ):
                page = context.new_page()
                page.goto(address)
                seconds[chapter.name[:2]] = run_chapter(page, chapter.name, Path(scratch))
    numbers = [str(int(number)) for number in seconds]
    report.table(["Chapter", *numbers], [["Seconds", *(f"{s:.0f}" for s in seconds.values())]])
