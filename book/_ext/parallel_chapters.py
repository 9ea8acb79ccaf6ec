"""Run chapters side by side. Jupyter Book has no option for Sphinx's ``--jobs``."""

import os

from sphinx.application import Sphinx


def _go_parallel(app: Sphinx) -> None:
    # Sphinx deals out the pages in advance, so spare processes even out the load.
    app.parallel = min(2 * (os.cpu_count() or 1), 8)
    # These two do nothing while pages are read, but do not say so.
    for name in ("sphinx-mathjax-offline", "sphinx_multitoc_numbering"):
        app.extensions[name].parallel_read_safe = True


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", _go_parallel)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
