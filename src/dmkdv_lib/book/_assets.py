"""The JavaScript and style sheets that travel with a figure."""

import json
import re
import zlib
from functools import cache
from importlib.resources import files
from posixpath import dirname, join, normpath
from typing import Any

from . import _display

_IMPORT = re.compile(r'^import \{[^}]*\} from "(.*)";\n', re.MULTILINE)
_COMMENT = re.compile(r"^ *(/\*\*((?!\*/).)*\*/|//[^\n]*)\n", re.MULTILINE | re.DOTALL)


def text(path: str) -> str:
    """Return a file of this package."""
    return files(__package__).joinpath(path).read_text(encoding="utf-8")


@cache
def bundle(entry: str) -> str:
    """Join an ES module and all that it imports into one: a page on disk can import no file.

    The modules then share one scope, so a name that two of them define is a syntax error.
    """
    sources: dict[str, str] = {}

    def add(path: str) -> None:
        if path not in sources:
            source = _COMMENT.sub("", text(path))
            for imported in _IMPORT.findall(source):
                add(normpath(join(dirname(path), imported)))
            sources[path] = _IMPORT.sub("", source)

    add(entry)
    return "".join(sources.values())


def inline(entry: str, style: str, **state: Any) -> str:
    """Return markup that runs an anywidget module, with no kernel, on the element around it."""
    source, values = (
        json.dumps(part, separators=(",", ":")).replace("<", "\\u003c")
        for part in (bundle(entry), state)
    )
    return (
        f"<style>{text(style)}</style><script>((el, state) => "
        f'import(URL.createObjectURL(new Blob([{source}], {{type: "text/javascript"}})))'
        ".then((module) => module.default.render({el, model: {get: (name) => state[name]}}))"
        f")(document.currentScript.parentNode, {values})</script>"
    )


def widget(entry: str, style: str, **state: Any) -> Any:
    """Return a widget that runs the same module, and shares `state` with it."""
    import anywidget  # slow to load, and the static book has no use for it
    import traitlets

    traits = {name: traitlets.Any().tag(sync=True) for name in state}
    sources = {"_esm": bundle(entry), "_css": text(style)}
    # In the browser, widgets whose classes have the same name share one style sheet.
    return type(re.sub(r"\W", "_", style), (anywidget.AnyWidget,), sources | traits)(**state)


def show_widget(widget: Any, still: str, other_forms: dict[str, str]) -> None:
    """Display a widget, and the markup `still`, which the widget's own markup hides once it runs.

    They are two outputs: of one, nbconvert would keep only the widget, which needs the network.
    """
    name = f"book-still-{zlib.crc32(still.encode()):x}"
    hiding = f"<style>.{name} {{ display: none }}</style>"
    widget.markup = widget.markup.removesuffix(hiding) + hiding
    _display.display(widget._repr_mimebundle_()[0] | {"text/plain": ""}, raw=True)
    _display.display({"text/html": f'<div class="{name}">{still}</div>', **other_forms}, raw=True)
