"""The widgets that a kernel shows: two views of one, and a notebook exported by nbconvert."""

from unittest import mock

import nbformat
import pytest
from ipywidgets import widget_serialization
from ipywidgets.embed import dependency_state
from nbconvert import HTMLExporter
from playwright.sync_api import expect

import dmkdv_lib as dm
from dmkdv_lib.book import LiveLattice, explorers

# As much of a widget manager as two views of one model need.
TWO_VIEWS = """async (state) => {
  const source = URL.createObjectURL(new Blob([state._esm], {type: "text/javascript"}));
  const {render} = (await import(source)).default, events = new EventTarget();
  const model = {
    get: (name) => state[name],
    set(name, value) {
      state[name] = JSON.parse(JSON.stringify(value));
      events.dispatchEvent(new Event(`change:${name}`));
    },
    on: (name, listener) => events.addEventListener(name, listener),
  };
  document.head.appendChild(document.createElement("style")).textContent = state._css;
  for (const _ of [1, 2]) {
    render({model, el: document.body.appendChild(document.createElement("section"))});
  }
}"""


@pytest.fixture
def export(browser, monkeypatch, tmp_path):
    """Show a figure, export it with the widget's state, and open that with no network."""
    monkeypatch.delenv("DMKDV_STATIC", raising=False)
    with browser.new_context(offline=True, viewport={"width": 720, "height": 2400}) as context:

        def open_export(figure):
            with mock.patch("dmkdv_lib.book._display.display") as display:
                figure.show()
            shown = [call.args[0] for call in display.call_args_list]
            model = shown[0]["application/vnd.jupyter.widget-view+json"]["model_id"]
            widget = widget_serialization["from_json"](f"IPY_MODEL_{model}", None)
            outputs = [nbformat.v4.new_output("display_data", data) for data in shown]
            notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(outputs=outputs)])
            state = {"state": dependency_state(widget), "version_major": 2, "version_minor": 0}
            notebook.metadata.widgets = {"application/vnd.jupyter.widget-state+json": state}
            path = tmp_path / "exported.html"
            path.write_text(HTMLExporter().from_notebook_node(notebook)[0], encoding="utf-8")
            page = context.new_page()
            page.goto(path.as_uri())
            return page, widget.get_state()

        yield open_export


def test_a_live_figure_leaves_a_still_and_its_views_agree(export):
    page, state = export(LiveLattice(dm.Step(0, 0.5), t=20, caption="A shock."))
    expect(page.locator("figure img")).to_be_visible()
    expect(page.locator("figcaption")).to_have_text("A shock.")

    page.evaluate(TWO_VIEWS, state | {"variable": "mine"})
    expect(page.locator("img:visible")).to_have_count(0)
    first, second = page.locator(".live-lattice").all()
    expect(first).to_contain_text("mine.initial")
    data = "({figure}) => [...figure.player.film.rows[0].values]"
    opening = second.evaluate(data)
    first.get_by_role("button", name="Draw").click()
    for _ in range(2):
        page.keyboard.press("ArrowUp")
    assert first.evaluate(data) == second.evaluate(data) != opening
    second.get_by_role("button", name="Reset").click()
    assert first.evaluate(data) == opening


def test_an_explorer_leaves_a_still_and_its_views_agree(export):
    page, state = export(explorers.dispersion())
    expect(page.locator("figure img")).to_be_visible()

    page.evaluate(TWO_VIEWS, state)
    expect(page.locator("img:visible")).to_have_count(2)
    first, second = page.get_by_role("slider", name="level").all()
    before = second.input_value()
    first.press("ArrowRight")
    assert first.input_value() == second.input_value() != before
