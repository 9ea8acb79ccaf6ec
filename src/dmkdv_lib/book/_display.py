"""Formulas, tables and figures that look the same in JupyterLab and on the web."""

import base64
import html
import io
from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp
from IPython import display as ipython
from matplotlib.figure import Figure
from sympy.core.function import AppliedUndef

FIGURE_WIDTH = 5.6  # inches: at this size the default fonts stay legible on a phone


def display(*objects: object, **options: Any) -> None:
    """Send output to the notebook."""
    ipython.display(*objects, **options)  # type: ignore[no-untyped-call]


def _with_subscripts(expression: Any) -> Any:
    """Write ∂²u(x, t)/∂x² as u_xx, and u(x, t) as u."""
    names = {}
    for call in expression.atoms(AppliedUndef):
        if all(argument.is_Symbol for argument in call.args):
            names[call] = sp.Symbol(sp.latex(sp.Symbol(call.name)))
    for derivative in expression.atoms(sp.Derivative):
        if derivative.expr in names:
            subscript = " ".join(map(sp.latex, derivative.variables))
            names[derivative] = sp.Symbol(f"{{{names[derivative.expr]}}}_{{{subscript}}}")
    return expression.xreplace(names)


def show(label: str, expression: Any) -> None:
    """Display "label = expression", where `label` is LaTeX."""
    formula = sp.latex(_with_subscripts(sp.sympify(expression)), inv_trig_style="full")
    display({"text/latex": f"$$ {label} = {formula} $$", "text/plain": str(expression)}, raw=True)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], spec: str = ".4f") -> None:
    """Display a table, with floats in the format `spec`."""

    def text(value: object) -> str:
        number = isinstance(value, float)
        return format(value, spec).replace("-", "−") if number else html.escape(str(value))

    def line(tag: str, values: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{text(value)}</{tag}>" for value in values) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    markup = f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
    display({"text/html": f'<div class="book-table">{markup}</div>'}, raw=True)


def picture(figure: Figure, file_format: str, dpi: int, **options: Any) -> bytes:
    """Render a figure on white, which keeps it readable in a dark theme."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=file_format, dpi=dpi, facecolor="white", pil_kwargs=options)
    return buffer.getvalue()


def encoded(data: bytes) -> str:
    """Return `data` as base64 text."""
    return base64.b64encode(data).decode()


def figure_html(source: str, caption: str, alt: str, controls: str = "") -> str:
    """Return the markup of a captioned picture."""
    return (
        f'<figure class="book-figure" style="max-width:680px;margin:0 auto">'
        f'<img src="{source}" alt="{html.escape(alt)}" style="width:100%">{controls}'
        f"<figcaption>{html.escape(caption)}</figcaption></figure>"
    )
