"""Link the pages to their repository, when GitHub Actions says which one that is."""

import os
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config


def _link_repository(app: Sphinx, config: Config) -> None:
    if not (repository := os.environ.get("GITHUB_REPOSITORY")):
        return
    server = os.environ.get("GITHUB_SERVER_URL", "https://github.com")
    config.html_theme_options |= {
        "repository_url": f"{server}/{repository}",
        "repository_provider": "github",
        "repository_branch": os.environ.get("GITHUB_REF_NAME", "main"),
        "path_to_docs": "book",
        "use_repository_button": True,
        "use_edit_page_button": True,
        "use_issues_button": True,
    }
    # The commit is the one with which these very pages ran.
    commit = os.environ.get("GITHUB_SHA", "main")
    config.library_source = f"git+{server}/{repository}@{commit}"
    if server == "https://github.com":
        config.binder = f"https://mybinder.org/v2/gh/{repository}/{commit}"
    if server == "https://github.com" and not config.html_baseurl:
        owner, name = repository.split("/")
        host = f"{owner.lower()}.github.io"
        config.html_baseurl = f"https://{host}/" + ("" if name.lower() == host else f"{name}/")
    if config.html_baseurl:  # the workflow puts the PDF beside the index
        address = f"{config.html_baseurl.rstrip('/')}/book.pdf"
        config.html_theme_options["extra_footer"] = f'<a href="{address}">The whole book (PDF)</a>'


def _offer_binder(app: Sphinx, page: str, _: str, context: dict[str, Any], tree: object) -> None:
    # The theme's own button would replace the download with the executed notebook.
    if app.config.binder and "kernelspec" in app.env.metadata.get(page, {}):
        button = {
            "type": "link",
            "url": f"{app.config.binder}?urlpath=lab/tree/book/{page}.md",
            "tooltip": "Run this page on Binder",
            "icon": "fas fa-rocket",
            "label": "binder",
        }
        context["header_buttons"].insert(0, button)


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_config_value("library_source", "", "html")  # as pip takes it
    app.add_config_value("binder", "", "html")
    app.connect("config-inited", _link_repository)
    app.connect("html-page-context", _offer_binder, priority=600)  # after the theme's buttons
    return {"parallel_read_safe": True, "parallel_write_safe": True}
