"""Offer each executable page for download as a clean notebook.

The executed copy will not do: it holds the pre-rendered frames of every explorer.
"""

from pathlib import Path
from typing import Any

import jupytext
from sphinx.application import Sphinx


def _offer_notebook(app: Sphinx, page: str, _: str, context: dict[str, Any], __: object) -> None:
    if app.builder.name != "html" or "kernelspec" not in app.env.metadata.get(page, {}):
        return
    notebook = jupytext.read(app.env.doc2path(page))
    notebook.metadata.pop("jupytext", None)
    target = Path(app.outdir, "_sources", f"{page}.ipynb")
    target.parent.mkdir(parents=True, exist_ok=True)
    jupytext.write(notebook, target)
    context["ipynb_source"] = f"{page}.ipynb"


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", _offer_notebook, priority=400)  # before the theme's buttons
    return {"parallel_read_safe": True, "parallel_write_safe": True}
