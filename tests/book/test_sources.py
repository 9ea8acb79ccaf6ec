"""Rules that the chapters' sources must keep. No cell is run here."""

import ast
import re
import symtable
from collections import Counter
from functools import cache
from pathlib import Path

import jupytext
import pytest

BOOK = Path(__file__).parents[2] / "book"
TEXTS = {path: path.read_text(encoding="utf-8") for path in sorted(BOOK.glob("[ac]*/*.md"))}
TEXTS[BOOK / "index.md"] = (BOOK / "index.md").read_text(encoding="utf-8")
NOTEBOOKS = [path for path, text in TEXTS.items() if "kernelspec:" in text]
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@cache
def cells(path, kind):
    return [cell for cell in jupytext.read(path).cells if cell.cell_type == kind]


def source(path, kind):
    return "\n".join(cell.source for cell in cells(path, kind))


def labels(text):
    return re.findall(r"\$\$.*?\$\$(?: \(([a-z\d-]+)\))?", text, flags=re.DOTALL)


def figures(path):
    return re.findall(r'"Figure (\d+\.\d+)\. ', source(path, "code"))


@each_notebook
def test_every_displayed_formula_is_named_in_a_cell(path):
    displayed, code = labels(source(path, "markdown")), source(path, "code")
    assert "" not in displayed, "a displayed formula has no label in lower case"
    assert [label for label in displayed if f'"{label}"' not in code] == []


def test_labels_are_unique():
    counts = Counter(label for text in TEXTS.values() for label in labels(text) if label)
    assert counts.most_common(1)[0][1] == 1, counts.most_common(3)


@each_notebook
def test_figures_are_numbered_in_order_and_mentioned(path):
    numbers = figures(path)
    chapter = path.stem[:2].lstrip("0")
    assert numbers == [f"{chapter}.{count + 1}" for count in range(len(numbers))]
    mentioned = set(re.findall(r"Figure (\d+\.\d+)", source(path, "markdown")))
    assert set(numbers) <= mentioned <= {number for page in NOTEBOOKS for number in figures(page)}


@each_notebook
def test_visible_cells_are_short_and_show_something(path):
    for cell in cells(path, "code"):
        if not cell.metadata.get("tags"):
            assert len([line for line in cell.source.splitlines() if line]) <= 16, cell.source
            output = r"\b(show|display|table|print|refuses|warns|check|finish)\("
            assert re.search(output, cell.source), cell.source


@each_notebook
def test_a_folded_cell_says_what_it_holds(path):
    # JupyterLab shows only the first line of a folded cell.
    for cell in cells(path, "code"):
        if cell.metadata.get("tags"):
            title = cell.source.splitlines()[0]
            assert title.startswith("# "), cell.source
            drawn = re.findall(r'"Figure (\d+\.\d+)\. ', cell.source)
            assert re.findall(r"\d+\.\d+", title) == drawn, title


@each_notebook
def test_a_folded_cell_is_short_and_does_one_thing(path):
    for cell in cells(path, "code"):
        title, *lines = [line for line in cell.source.splitlines() if line]
        assert len(lines) <= 50, title
        if "with check(" in cell.source:
            assert not re.search(r"plot\.finish\(|\.show\(\)", cell.source), title


@each_notebook
def test_the_title_of_a_fold_is_a_few_telling_words(path):
    for cell in cells(path, "code"):
        if cell.metadata.get("tags"):
            title = cell.source.splitlines()[0]
            assert len(title) <= 80, title
            assert not re.fullmatch(r"# (A check|Checks|A table|Figures? [\d. and]+)", title), title


def names(statement):
    """Return the global names that a statement reads, and those that it binds."""

    def read_within(table):
        inner = (read_within(child) for child in table.get_children())
        own = (s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced())
        return set(own).union(*inner)

    table = symtable.symtable(ast.unparse(statement), "cell", "exec")
    bound = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
    # A block reads its own variables, such as a loop's, only after it has set them.
    is_block = hasattr(statement, "body")
    return read_within(table) - (bound if is_block else set()), bound


def rebound(sources):
    """Return the names that a cell takes from earlier cells, and that another cell sets again."""
    inherited, bindings = set(), Counter()
    for code in sources:
        own = set()
        for statement in ast.parse(code).body:
            read, bound = names(statement)
            inherited |= read - own
            own |= bound
        bindings.update(own)
    return sorted(name for name in inherited if bindings[name] > 1)


def test_a_rebound_name_is_noticed():
    assert rebound(["run = 1", "ax = f(run)", "run = 2\nax = f(run)"]) == ["run"]
    assert rebound(["x = 1", "def f():\n    return x", "for x in y:\n    pass"]) == ["x"]
    assert rebound(["x = 1", "x = x + 1"]) == ["x"]


@each_notebook
def test_no_cell_rebinds_what_another_reads(path):
    assert rebound([cell.source for cell in cells(path, "code")]) == []
