"""Write the book's prose, passage by passage, for search.js. Code and its output are left out.

Sphinx's own search knows only which page has a word, and not where.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

_PASSAGES = "[id^=passage-], figure[id] figcaption, dt.sig[id]"


def _use_template(app: Sphinx, config: Config) -> None:
    config.templates_path = [str(Path(__file__).with_name("templates")), *config.templates_path]


def _name_passages(app: Sphinx, tree: nodes.document, _: str) -> None:
    if app.builder.name != "html":
        return
    kinds = nodes.paragraph, nodes.term
    for number, passage in enumerate(tree.findall(lambda node: isinstance(node, kinds))):
        if not passage["ids"]:
            passage["ids"] = [f"passage-{number}"]


def _keep_script_to_its_page(
    app: Sphinx, page: str, _: str, context: dict[str, Any], tree: object
) -> None:
    if page != "search":
        scripts = context["script_files"]
        context["script_files"] = [s for s in scripts if s.filename != "_static/search.js"]


def _text(part: Tag) -> str:
    return " ".join(part.get_text().split())


def _heading(part: Tag) -> str:
    """Name the nearest thing that holds a passage: an object of the library, or a section."""
    if entry := part.find_parent("dl", class_="py"):
        return entry.dt.get("id", _text(entry.dt)).replace("dmkdv_lib", "dm")
    return _text(part.find_parent("section").find(["h1", "h2", "h3", "h4"]))


def _passages(site: Path, page: str) -> Iterator[dict[str, str]]:
    markup = (site / f"{page}.html").read_text(encoding="utf-8")
    markup = re.sub(r"(?s)<pre>.*?</pre>", "", markup)  # coloured code is slow to parse
    article = BeautifulSoup(markup, "html.parser").article
    for sign in article.select(".headerlink"):
        sign.decompose()
    title = _text(article.h1)
    for part in article.select(_PASSAGES):
        entry = part.find_next_sibling("dd") if part.name == "dt" else None
        yield {
            "address": f"{page}.html#{part.get('id') or part.find_parent('figure')['id']}",
            "title": title,
            "heading": _heading(part),
            "text": _text(part) + (f": {_text(entry.p)}" if entry and entry.p else ""),
            # A term is stressed where it is defined.
            "stressed": " | ".join(map(_text, part.find_all("em", class_=False))),
        }


def _write_passages(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name != "html":
        return
    pages = app.env.collect_relations()  # in the book's order, which settles ties
    found = [passage for page in pages for passage in _passages(Path(app.outdir), page)]
    Path(app.outdir, "passages.js").write_text(f"var passages = {json.dumps(found)};")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", _use_template)
    app.connect("doctree-resolved", _name_passages)
    app.connect("html-page-context", _keep_script_to_its_page, priority=900)
    app.connect("build-finished", _write_passages)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
