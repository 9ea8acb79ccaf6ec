"""Offer each executable page for download, as a notebook that a plain Jupyter can show.

The executed copy will not do: it holds the pre-rendered frames of every explorer, and MyST markup.
"""

import posixpath
import re
from collections import defaultdict, deque
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jupytext
from docutils import nodes
from myst_nb.ext.eval import EvalRoleAny
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx
from sphinx.util import logging

_QUOTE = re.compile(r"\{eval\}`([^`]+)`")
_REFERENCE = re.compile(r"\{eq\}`([^`]+)`")
_FORMULA_END = re.compile(r"\s*\$\$ \(([\w-]+)\)")
_BOX = re.compile(r"^(:{3,})\{admonition\} (.*)\n(?::class: (.*)\n)?((?s:.*?))^\1$", re.MULTILINE)
_LINK = re.compile(r"\[((?:[^][]|\[[^][]*\])+)\]\((?:([\w./-]+)\.md)?(?:#([^)\s]+))?(?<!\()\)")
_EXERCISE = re.compile(r"^\*\*(\d+(?:\. [^*\n]+)?)\.\*\*\s+", re.MULTILINE)
_MYST = re.compile(r"\{[\w:-]+\}`|^\s*(:::|```\{).*|\]\([\w./-]+\.md\b", re.MULTILINE)


class _RecordedEval(EvalRoleAny):
    """The role {eval}, which also notes on its result which expression gave it."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        result, messages = super().run()
        return [nodes.inline("", "", *result, expression=self.text)], messages


def _cells(text: str) -> Iterator[NotebookNode]:
    """Give each box a cell. HTML will not do: jupyterlab-myst shows the formulas in it raw."""
    start = 0
    for box in _BOX.finditer(text):
        yield new_markdown_cell(text[start : box.start()].strip())
        _, title, classes, body = box.groups("")
        if "dropdown" in classes:  # Run All would open a folded cell, but leaves a folded section
            yield new_markdown_cell(f"#### {title}", metadata={"jp-MarkdownHeadingCollapsed": True})
            yield new_markdown_cell(body.strip(), metadata={"tags": ["hide-cell"]})
        else:
            yield new_markdown_cell(f"***\n\n**{title}**\n\n{body.strip()}\n\n***")
        start = box.end()
    yield new_markdown_cell(text[start:].strip())


def _end_folds(cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    """Follow each solution, and its code, with a heading, since a fold reaches to the next one."""
    ending, in_solution = "#### End of the solution", False
    for cell in cells:
        is_solution = "hide-cell" in cell.metadata.get("tags", [])
        has_heading = cell.cell_type == "markdown" and re.match("#{1,4} ", cell.source)
        if in_solution and not is_solution and not has_heading:
            yield new_markdown_cell(ending)
        in_solution = is_solution
        yield cell
    if in_solution:  # Run All goes to the last cell, and would unfold it
        yield new_markdown_cell(ending)


class _PlainMarkdown:
    """Rewrites the MyST of one page, with the values and the numbers that its HTML shows."""

    def __init__(self, app: Sphinx, page: str, tree: nodes.document) -> None:
        self._app, self._page, self._in_exercises = app, page, False
        self._equations = app.env.get_domain("math").equations
        self._values: dict[str, deque[str]] = defaultdict(deque)
        for node in tree.findall(nodes.inline):
            if "expression" in node:
                self._values[" ".join(node["expression"].split())].append(node.astext())

    def __call__(self, text: str) -> list[NotebookNode]:
        text = _QUOTE.sub(self._value, text)
        text = _REFERENCE.sub(lambda match: f"({self._number(match[1])})", text)
        text = _FORMULA_END.sub(self._formula_end, text)
        if self._in_exercises or "## Exercises" in text:
            before, heading, text = text.rpartition("## Exercises")
            text = before + heading + _EXERCISE.sub(r"### Exercise \1\n\n", text)
            self._in_exercises = True
        cells = [cell for cell in _cells(_LINK.sub(self._link, text)) if cell.source]
        if left := _MYST.search("\n".join(cell.source for cell in cells)):
            message = f"A plain Jupyter would show this markup raw: {left[0]}"
            logging.getLogger(__name__).warning(message, location=self._page)
        return cells

    def _value(self, match: re.Match[str]) -> str:
        values = self._values[" ".join(match[1].split())]
        return values.popleft() if values else match[0]

    def _number(self, label: str) -> int | str:
        return self._equations[label][1] if label in self._equations else "?"  # Sphinx has warned

    def _formula_end(self, match: re.Match[str]) -> str:
        # Formulas.verify finds the formula by the comment.
        return f" \\tag{{{self._number(match[1])}}}\n$$\n\n<!-- ({match[1]}) -->"

    def _link(self, match: re.Match[str]) -> str:
        """Lead to the published page. Of a book that has no address, keep only the words."""
        words, path, slug = match.groups()
        if not (site := self._app.config.html_baseurl):
            return words
        page = posixpath.normpath(f"{self._page}/../{path}") if path else self._page
        headings = self._app.env.metadata.get(page, {}).get("myst_slugs", {})
        anchor = f"#{headings[slug][1]}" if slug in headings else ""
        return f"[{words}]({site.rstrip('/')}/{page}.html{anchor})"


def _preface(app: Sphinx) -> str:
    title, site, source = app.config.html_title, app.config.html_baseurl, app.config.library_source
    book = f"[*{title}*]({site})" if site else f"*{title}*"
    where = "" if source else ", from a copy of the book's repository"
    package = f"dmkdv-lib[notebook] @ {source}" if source else ".[notebook]"
    return (
        f"This notebook is a page of {book}. It needs Python 3.11 or later, and the book's "
        f"library. Install that where Jupyter runs{where}:\n\n"
        f'```sh\npip install "{package}"\n```\n\n'
        "Then restart Jupyter, and choose *Run → Run All Cells*. The checks read the formulas from "
        "the saved notebook. The numbers in the text are the book's, and do not follow your edits. "
        "Click a folded cell or solution to open it."
    )


def _offer_notebook(
    app: Sphinx, page: str, _: str, context: dict[str, Any], tree: nodes.document
) -> None:
    if app.builder.name != "html" or "kernelspec" not in app.env.metadata.get(page, {}):
        return
    notebook = jupytext.read(app.env.doc2path(page))
    notebook.metadata.pop("jupytext", None)
    plain = _PlainMarkdown(app, page, tree)
    cells = [new_markdown_cell(_preface(app))]
    for cell in notebook.cells:
        cells += plain(cell.source) if cell.cell_type == "markdown" else [cell]
    notebook.cells = list(_end_folds(cells))
    target = Path(app.outdir, "_sources", f"{page}.ipynb")
    target.parent.mkdir(parents=True, exist_ok=True)
    jupytext.write(notebook, target)
    context["ipynb_source"] = f"{page}.ipynb"


def setup(app: Sphinx) -> dict[str, bool]:
    app.setup_extension("myst_nb")
    app.setup_extension("repository")
    app.add_role("eval", _RecordedEval(), override=True)
    app.connect("html-page-context", _offer_notebook, priority=400)  # before the theme's buttons
    return {"parallel_read_safe": True, "parallel_write_safe": True}
