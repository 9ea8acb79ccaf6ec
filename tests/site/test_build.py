"""The toolchain, on a book of three small pages that has the real one's settings."""

import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from scripts.browser import PATIENCE
from scripts.layout import FORMULAS, cut_off, settle, unfold
from scripts.print_book import print_book

HEADER = "---\njupytext: {text_representation: {extension: .md, format_name: myst}}\n"
HEADER += "kernelspec: {name: python3, display_name: Python 3}\n---\n"
TOC = """format: jb-book
root: index
parts:
  - caption: Only part
    chapters: [{file: chapters/01-first}, {file: chapters/02-second}]
"""
WIDE = " + ".join(f"x_{{{index}}}" for index in range(24))
LONG = " + ".join(f"(a - {index})" for index in range(8))
ROOT = " + ".join("abcdefghij")
SUM = " + ".join(f"y**{power}" for power in range(2, 14))
FIRST = rf"""{HEADER}
# 1. First

```{{code-cell}} ipython3
:tags: [hide-input]
# Draw a step <b> & all
import matplotlib
import dmkdv_lib as dm
from dmkdv_lib.book import LiveLattice, check, show

LiveLattice(dm.Step(0, 0.5), t=5, caption="Figure 1.1. Alive.", alt="A step.").show()
count = 6
```

```{{code-cell}} ipython3
:tags: [hide-input]
# Check the lines
with check("The lines are as thin as ever."):
    assert matplotlib.rcParams["axes.linewidth"] < 9
```

First {{eval}}`count * 7`.

```{{code-cell}} ipython3
count = 7
show("y", "{SUM}")
```

Then {{eval}}`count * 7`. See {{eq}}`wide`, and [the other summary](02-second.md#summary).

:::{{admonition}} Result
:class: important
$$
a = b
$$ (narrow)
:::

{"Words and ($x$), " * 12}

## Summary

:::{{admonition}} Solution
:class: dropdown hint
By pencil.

A long sum, $s = {LONG}$, and a long root, $\sqrt{{{ROOT}}}$.

$$
{WIDE}
$$ (wide)
:::

```{{code-cell}} ipython3
:tags: [hide-cell]
:mystnb: {{code_prompt_hide: The solution in code, code_prompt_show: The solution in code}}
print("By", "machine.")
```

### Lines

$$
\begin{{aligned}}
p &= q_1 + q_2 + q_3 + q_4 + q_5 \\
&\quad {{}} + q_6 + q_7 + q_8 + q_9 .
\end{{aligned}}
$$ (broken)
"""
SECOND = "# 2. Second\n\nRecall Figure 1.1.\n\n" + "Filler.\n\n" * 60 + "## Summary\n\nThe end.\n"
MOVED = """chapters/09-old: chapters/01-first
chapters/09-old#figure-9-1: chapters/01-first#figure-1-1
chapters/01-first#the-end: chapters/02-second#summary
"""
GITHUB = {
    "GITHUB_SERVER_URL": "https://github.com",
    "GITHUB_REPOSITORY": "Owner/shocks",
    "GITHUB_REF_NAME": "trunk",
    "GITHUB_SHA": "abc123",
}


def write_book(folder, book, first):
    for name in ("_ext", "_static"):
        shutil.copytree(book / name, folder / name)
    for name in ("_config.yml", "references.bib"):
        shutil.copy(book / name, folder)
    (folder / "chapters").mkdir()
    pages = {"index": "# Small\n", "chapters/01-first": first, "chapters/02-second": SECOND}
    for name, text in pages.items():
        (folder / f"{name}.md").write_text(text, encoding="utf-8")
    (folder / "_toc.yml").write_text(TOC)
    (folder / "_ext/redirects.yml").write_text(MOVED)


def build(folder, *options, **variables):
    """Build as the Makefile does, and return the exit status and the log."""
    command = [Path(sys.executable).with_name("jupyter-book"), "build", folder, *options]
    env = {name: value for name, value in os.environ.items() if name not in GITHUB} | variables
    done = subprocess.run(
        [*command, "-W", "-n", "--keep-going"], env=env, capture_output=True, text=True
    )
    return done.returncode, re.sub(r"\x1b\[[\d;]*m", "", done.stdout + done.stderr)


@pytest.fixture(scope="module")
def small(book, tmp_path_factory):
    """Build as on GitHub, for a user with a matplotlibrc whose fonts are yet to be scanned."""
    folder, home = tmp_path_factory.mktemp("book"), tmp_path_factory.mktemp("home")
    write_book(folder, book, FIRST)
    (home / "matplotlibrc").write_text("axes.linewidth: 9\n")
    (home / "fc-list").write_text("#!/bin/sh\nsleep 6\n")  # matplotlib speaks up after 5 s
    (home / "fc-list").chmod(0o755)
    user = {"MPLCONFIGDIR": str(home), "PATH": f"{home}{os.pathsep}{os.environ['PATH']}"}
    status, log = build(folder, **GITHUB, **user)
    assert status == 0, log
    (folder / "build.log").write_text(log, encoding="utf-8")
    status, log = build(folder, "--builder", "singlehtml", **GITHUB)
    assert status == 0, log
    return folder


@pytest.fixture
def site(small):
    return small / "_build/html"


def download(site):
    notebook = nbformat.read(site / "_sources/chapters/01-first.ipynb", 4)
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def test_the_build_survives_a_slow_font_scan_and_no_kernel_warns(small):
    log = (small / "build.log").read_text(encoding="utf-8")
    assert "building the font cache" in log
    assert "IPKernelApp" not in log


def test_pages_and_downloads_lead_to_the_repository(site):
    page = (site / "chapters/01-first.html").read_text(encoding="utf-8")
    assert "https://github.com/Owner/shocks/edit/trunk/book/chapters/01-first.md" in page
    assert 'href="https://owner.github.io/shocks/book.pdf"' in page
    binder = "https://mybinder.org/v2/gh/Owner/shocks/abc123?urlpath=lab/tree/book/chapters"
    assert f'href="{binder}/01-first.md"' in page
    assert "mybinder" not in (site / "chapters/02-second.html").read_text(encoding="utf-8")
    text = download(site)
    assert '"dmkdv-lib[notebook] @ git+https://github.com/Owner/shocks@abc123"' in text
    assert "(https://owner.github.io/shocks/chapters/02-second.html#summary)" in text


def test_a_download_quotes_each_value_as_it_was_at_that_place(site):
    assert "First 42.\nThen 49. See (2), and" in download(site)


def test_a_wide_formula_is_scaled_once_and_grows_back(visit):
    page = visit("chapters/01-first", viewport={"width": 390, "height": 800})
    page.locator(".toggle-button").click()
    settle(page)
    formula = page.locator("#equation-wide mjx-container")
    narrow = float(formula.evaluate("part => part.style.zoom"))
    assert narrow < 0.5
    assert cut_off(page, FORMULAS) == []
    assert formula.evaluate("part => part.scrollWidth <= part.clientWidth + 1")  # no scrollbar
    formula.evaluate(
        "part => new MutationObserver(() => part.moved = true).observe(part, {attributes: true})"
    )
    settle(page)
    assert not formula.evaluate("part => part.moved")

    page.set_viewport_size({"width": 900, "height": 800})
    settle(page)
    assert float(formula.evaluate("part => part.style.zoom") or 1) > 1.5 * narrow
    formula.evaluate("part => part.style.zoom = 2")
    assert len(cut_off(page, FORMULAS)) == 1


def test_a_long_formula_in_a_sentence_is_broken_outside_brackets_or_else_scaled(visit):
    page = visit("chapters/01-first")
    unfold(page)
    total, root = page.locator("p", has_text="A long sum").locator("span.math").all()
    heights = "all => all.map(part => Math.round(part.getBoundingClientRect().top))"
    for width, is_narrow in ((360, True), (1400, False), (360, True)):
        page.set_viewport_size({"width": width, "height": 800})
        settle(page)
        assert cut_off(page, FORMULAS) == []
        opening, closing = (
            total.locator(f".mjx-c{code}").evaluate_all(heights) for code in (28, 29)
        )
        assert opening == closing
        assert (len(set(opening)) > 1) == is_narrow
        sizes = (part.locator("mjx-mi").first.bounding_box()["width"] for part in (root, total))
        assert (next(sizes) < 0.95 * next(sizes)) == is_narrow
    root.evaluate("part => part.style.removeProperty('--scale')")
    assert len(cut_off(page, FORMULAS)) == 1


def test_a_search_finds_captions_and_opens_a_solution_but_reads_no_code(visit, site):
    page = visit("search")
    links = page.locator("#search-results a")
    for words, count in (("matplotlib", 0), ("machine", 0), ("alive", 1), ("pencils", 1)):
        page.goto(f"{(site / 'search.html').as_uri()}?q={words}")
        assert links.count() == count
    links.click()
    expect(page.locator("p:target", has_text="By pencil.")).to_be_visible(timeout=PATIENCE)


def test_a_fold_says_what_it_holds_and_a_check_is_one_line_that_opens_by_keyboard(visit):
    page = visit("chapters/01-first")
    lines = page.locator(".book-fold > summary")
    claim = "✓ Checked. The lines are as thin as ever."
    assert lines.all_inner_texts() == ["Draw a step <b> & all", claim]
    cell = page.locator("div.cell", has_text=claim)
    assert cell.bounding_box()["height"] < 30
    expect(cell.locator("pre")).to_be_hidden()
    lines.last.press("Enter")
    expect(cell.locator("pre")).to_be_visible()
    assert page.locator(".tag_hide-cell summary").inner_text() == "The solution in code"


@pytest.mark.parametrize("block", ["#equation-broken", ".cell_output div.math"])
def test_a_broken_formula_is_rejoined_where_there_is_room(visit, block):
    page = visit("chapters/01-first")
    for width, rows in ((1400, 1), (360, 2), (1400, 1)):
        page.set_viewport_size({"width": width, "height": 800})
        settle(page)
        assert page.locator(f"{block} mjx-math:visible mjx-mtr:not(:has(mjx-mtr))").count() == rows
        assert cut_off(page, f"{block} mjx-math") == []
    sizes = page.locator(f"{block} mjx-container").evaluate_all(
        "all => all.map(part => part.style.fontSize)"
    )
    assert len(set(sizes)) == 1


def test_punctuation_stays_with_its_formula_at_any_width(visit):
    paragraph = visit("chapters/01-first").locator("p", has_text="Words and")
    parted = """p => Array.from({length: 200}, (_, extra) => 100 + extra).filter(width => {
      p.style.width = `${width}px`;
      return [...p.querySelectorAll(".math")].some(formula => {
        const range = new Range();
        range.setStart(formula.previousSibling, formula.previousSibling.length - 1);
        range.setEnd(formula.nextSibling, 2);
        const boxes = range.getClientRects();
        return Math.abs(boxes[0].top - boxes[boxes.length - 1].top) > 5;
      });
    })"""
    assert paragraph.evaluate(parted) == []


def test_a_result_has_no_warning_sign_and_lower_headings_are_lighter(visit):
    page = visit("chapters/01-first")
    title = page.locator(".important > .admonition-title")
    assert title.evaluate("part => getComputedStyle(part, '::after').content") == "none"
    second, third = (
        page.locator(f"article section > {tag}").evaluate("h => +getComputedStyle(h).fontWeight")
        for tag in ("h2", "h3")
    )
    assert third < second


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("09-old.html", "01-first.html"),
        ("09-old.html#summary", "01-first.html#summary"),
        ("09-old.html#figure-9-1", "01-first.html#figure-1-1"),
        ("09-old.html#the-end", "02-second.html#summary"),
        ("01-first.html#the-end", "02-second.html#summary"),
    ],
)
def test_an_old_address_leads_to_the_new_one(visit, site, old, new):
    page, folder = visit("index"), (site / "chapters").as_uri()
    page.evaluate("address => { location = address }", f"{folder}/{old}")
    page.wait_for_url(f"{folder}/{new}")


def test_a_moved_page_needs_no_script_keeps_its_download_and_is_not_searched(visit, site):
    page = visit("chapters/09-old", java_script_enabled=False)
    page.wait_for_url("**/01-first.html")
    old, new = (site / f"_sources/chapters/{name}.ipynb" for name in ("09-old", "01-first"))
    assert old.read_bytes() == new.read_bytes()
    for path in (site / "passages.js", site / "../singlehtml/index.html"):
        assert "09-old" not in path.read_text(encoding="utf-8")


def test_a_web_page_is_printed_with_its_solutions_open_and_whole(visit):
    page = visit("chapters/01-first", viewport={"width": 1600, "height": 800})
    text = "".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf())).pages)
    assert "x22+x23" in text.replace(" ", "")  # pypdf guesses the spaces in a formula
    assert "By machine." in text
    assert page.locator("details[open]").count() == 0


def test_the_pdf_has_true_page_numbers_open_solutions_stills_and_links(browser, small):
    pdf = PdfReader(io.BytesIO(print_book(browser, small)))
    texts = [" ".join(page.extract_text().split()) for page in pdf.pages]

    def page_of(words):
        return max(index for index, text in enumerate(texts) if words in text)

    headings = ["1. First", "By pencil.", "2. Second", "The end."]
    lines = re.findall(r"(?:First|Second|Summary) ?(\d+)", texts[page_of("Contents")])
    assert [int(number) - 1 for number in lines] == [page_of(words) for words in headings]

    whole = " ".join(texts)
    for words in ("Solution", "By machine.", "Checked. The lines"):
        assert words in whole
    assert "x22+x23" in whole.replace(" ", "")
    assert re.findall(r"Hide|Show|Click|Play|import|Draw a step|assert", whole) == []
    assert whole.count("q9") == 1
    assert len(pdf.pages[page_of("Alive.")].images) > 0

    def reached_from(words):
        links = (link.get_object() for link in pdf.pages[page_of(words)]["/Annots"])
        places = (pdf.named_destinations[link["/Dest"]] for link in links)
        return {pdf.get_destination_page_number(place) for place in places}

    assert reached_from("the other summary") == {page_of("By pencil."), page_of("The end.")}
    assert reached_from("Recall") == {page_of("Alive.")}


def test_a_book_with_a_table_too_wide_or_a_loose_link_is_not_printed(browser, small, tmp_path):
    shutil.copytree(small, tmp_path, dirs_exist_ok=True)
    path = tmp_path / "_build/singlehtml/index.html"
    faults = f'<table><tr><td><nobr>{"wide " * 60}</nobr></table><a href="#nowhere">Lost</a>'
    text = path.read_text(encoding="utf-8").replace("<p>The end.</p>", faults)
    path.write_text(text, encoding="utf-8")
    with pytest.raises(ValueError, match="#nowhere\nCut off: wide"):
        print_book(browser, tmp_path)


def test_a_failed_cell_fails_the_build_with_its_own_message(book, tmp_path):
    text = "# 1. First\n\nSee [the next](02-second.md).\n\n"
    cell = '```{code-cell} ipython3\nraise ValueError(f"only {6 * 7} sites")\n```\n'
    write_book(tmp_path, book, HEADER + text + cell)
    status, log = build(tmp_path)
    assert status != 0
    assert "ValueError: only 42 sites" in log
    assert "plain Jupyter" not in log  # which would fail the build too

    # This book has no repository, and so no address.
    assert "mybinder" not in (tmp_path / "_build/html/chapters/01-first.html").read_text("utf-8")
    assert "See the next." in download(tmp_path / "_build/html")
    assert 'pip install ".[notebook]"' in download(tmp_path / "_build/html")
