"""Tell the kernels that they run for the static book: frames for widgets, no progress bars."""

import os

from sphinx.application import Sphinx


def setup(app: Sphinx) -> None:
    os.environ["DMKDV_STATIC"] = "1"
