"""The notebooks that the pages offer for download."""

import re

import jupytext
import nbformat
from bs4 import BeautifulSoup
from nbclient import NotebookClient


def sources(notebook, kind):
    return [cell.source for cell in notebook.cells if cell.cell_type == kind]


def test_a_download_has_the_code_and_the_numbers_of_its_page_and_no_myst(site, book, chapter):
    path = site / f"{chapter}.html"
    page = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
    target = (path.parent / page.select_one("a[href$='.ipynb']")["href"]).resolve()
    notebook, original = nbformat.read(target, 4), jupytext.read(book / f"{chapter}.md")
    nbformat.validate(notebook)
    assert sources(notebook, "code") == sources(original, "code")
    assert not any(cell.get("outputs") for cell in notebook.cells)
    assert "pip install" in notebook.cells[0].source

    text = "\n".join(sources(notebook, "markdown"))
    assert re.findall(r"\{\w+\}`|:::|\.md[#)]|\$\$ \(|:class:", text) == []
    numbered = [
        (number.text.strip("()#"), number.parent["id"].removeprefix("equation-"))
        for number in page.select(".eqno")
    ]
    assert re.findall(r"\\tag\{(\d+)\}\s+\$\$\s+<!-- \((.+?)\) -->", text) == numbered
    for quoted in page.select("span.output"):
        assert quoted.text in text


def test_a_download_folds_each_solution_with_its_code_and_nothing_else(site, book, chapter):
    folds, is_folded = [], False
    for cell in nbformat.read(site / f"_sources/{chapter}.ipynb", 4).cells:
        if cell.cell_type == "markdown" and re.search("^#{1,4} ", cell.source, re.MULTILINE):
            is_folded = cell.metadata.get("jp-MarkdownHeadingCollapsed", False)
            folds += [[]] if is_folded else []
        elif is_folded:
            folds[-1].append(cell.cell_type)
            assert cell.metadata.get("tags") == ["hide-cell"], cell.source
        else:
            assert "hide-cell" not in cell.metadata.get("tags", []), cell.source
    assert not is_folded
    assert len(folds) == (book / f"{chapter}.md").read_text(encoding="utf-8").count(": dropdown")
    for pencil, *code in folds:
        assert (pencil, code) == ("markdown", ["code"] * len(code))


def test_a_download_runs_elsewhere_and_still_checks_its_formulas(site, tmp_path):
    saved = tmp_path / "mine.ipynb"
    saved.write_bytes((site / "_sources/chapters/02-model.ipynb").read_bytes())
    notebook = nbformat.read(saved, 4)
    spoil = """from pathlib import Path
saved = Path("mine.ipynb")
saved.write_bytes(saved.read_bytes().replace(b"1 - 4ff", b"1 + 4ff"))
page.verify("model-gap", x0, {"x": position, "f": f, "'": x0})"""
    notebook.cells.append(nbformat.v4.new_code_cell(spoil, metadata={"tags": ["raises-exception"]}))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()

    *outputs, last = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert "(model-gap) is wrong" in last.evalue
