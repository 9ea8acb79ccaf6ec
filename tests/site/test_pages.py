from urllib.parse import unquote, urldefrag, urlparse
from urllib.request import url2pathname

import nbformat
from nbclient import NotebookClient

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}


def test_a_page_is_whole_without_a_network(visit, name):
    page = visit(name, **PHONE)
    article = page.locator("article.bd-article")
    assert page.complaints == []

    # MathJax marks a bad formula as an error, and an unknown command in red.
    assert article.locator("mjx-merror, mjx-assistive-mml [mathcolor=red]").count() == 0
    assert article.locator(".math:not(:has(mjx-container))").count() == 0
    text = article.inner_text()
    assert [left for left in ("$", "{eval}", "Traceback", "it/s") if left in text] == []

    for figure in article.locator("figure").all():
        assert len(figure.locator("img").get_attribute("alt")) > 30
        assert len(figure.locator("figcaption").inner_text()) > 30
        assert figure.locator("img").evaluate("image => image.naturalWidth") >= 700
    assert article.locator("img").count() == article.locator("figure").count()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_formulas_fit_a_laptop(visit, name):
    formulas = visit(name).locator("div.math, div.math mjx-container")
    cut = "all => all.filter(f => f.scrollWidth > f.clientWidth + 4).map(f => f.textContent)"
    assert formulas.evaluate_all(cut) == []


def test_a_page_is_under_five_megabytes(site, name):
    assert (site / f"{name}.html").stat().st_size < 5e6


def test_links_within_the_book_lead_somewhere(visit, name):
    page = visit(name, java_script_enabled=False)
    links = page.locator("article.bd-article a[href]").evaluate_all("all => all.map(a => a.href)")
    for target, anchor in {urldefrag(link) for link in links if link.startswith("file:")}:
        with open(url2pathname(urlparse(target).path), encoding="utf-8") as file:
            assert not anchor or f'id="{unquote(anchor)}"' in file.read(), (target, anchor)


def test_a_chapter_has_a_figure_and_offers_its_notebook(visit, site, book, chapter):
    page = visit(chapter, java_script_enabled=False)
    assert page.locator("figure.book-figure").count() > 0
    link = page.locator("a[href$='.ipynb']").evaluate("a => a.href")
    assert link == (site / "_sources" / f"{chapter}.ipynb").as_uri()

    notebook = nbformat.read(site / "_sources" / f"{chapter}.ipynb", 4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert len(cells) == (book / f"{chapter}.md").read_text(encoding="utf-8").count("{code-cell}")
    assert not any(cell.outputs for cell in cells)


def test_a_downloaded_notebook_runs_elsewhere(site, tmp_path):
    notebook = nbformat.read(site / "_sources/chapters/02-model.ipynb", 4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2
