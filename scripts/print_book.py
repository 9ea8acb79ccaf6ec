"""Print the one-page edition of the book to build/book.pdf. `make pdf` runs this."""

import sys

from playwright.sync_api import sync_playwright

from .browser import ROOT, chromium

SOURCE = ROOT / "book/_build/singlehtml/index.html"
TARGET = ROOT / "build/book.pdf"
FOOTER = '<div class="pageNumber" style="width:100%;text-align:center;font-size:9pt"></div>'


def main() -> None:
    """Typeset the formulas in Chromium, and print."""
    with sync_playwright() as playwright:
        try:
            page = chromium(playwright).new_page()
        except FileNotFoundError as missing:
            sys.exit(str(missing))
        page.goto(SOURCE.as_uri(), timeout=300_000)
        page.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready }")
        if failed := page.locator("mjx-merror, .math:not(:has(mjx-container))").count():
            sys.exit(f"{failed} formulas were not typeset.")
        page.locator(".tag_hide-cell details").evaluate_all("all => all.map(d => d.open = true)")
        TARGET.parent.mkdir(exist_ok=True)
        page.pdf(
            path=TARGET,
            format="A4",
            scale=0.85,  # about the width of the text on screen, which the formulas fit
            margin=dict.fromkeys(("top", "bottom", "left", "right"), "18mm"),
            display_header_footer=True,
            header_template="<span></span>",
            footer_template=FOOTER,
            print_background=True,
            outline=True,
            tagged=True,
        )
    print(f"Wrote {TARGET.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
