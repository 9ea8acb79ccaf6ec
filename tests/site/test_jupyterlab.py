"""A real JupyterLab: chapter 1, with a few cells of a reader's own at its end, and a download."""

import json
import re

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

from scripts.browser import PATIENCE, jupyterlab, run_all, run_chapter

READ_BACK = """import json
mine = dm.simulate("lattice", live.initial, [20], tol=1e-10, scheme="split8")
print(repr(live.initial), "gives", json.dumps([int(mine.n[0]), *mine.u[0]]))"""
SLIDERS = """from dmkdv_lib.book import explorers
explorers.dispersion().show()"""


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("lab")
    with jupyterlab(scratch) as address:
        yield address, scratch


@pytest.fixture(scope="module")
def lab(browser, server):
    address, scratch = server
    with browser.new_context(viewport={"width": 1300, "height": 1400}) as context:
        page = context.new_page()
        page.goto(address, timeout=PATIENCE)
        run_chapter(page, "01-introduction.md", scratch, READ_BACK, SLIDERS)
        yield page
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0


def read_back(page):
    """Run the reader's cell again, and return what it prints."""
    cell = page.locator(".jp-CodeCell", has_text="import json")
    cell.scroll_into_view_if_needed()
    prompt, output = cell.locator(".jp-InputPrompt"), cell.locator(".jp-OutputArea-output")
    before = output.inner_text()
    prompt.click()
    page.keyboard.press("Control+Enter")
    expect(output).not_to_have_text(before, timeout=PATIENCE)
    expect(output).to_contain_text("]", timeout=PATIENCE)
    name, numbers = output.inner_text().split(" gives ")
    return name, json.loads(numbers)


def test_the_live_lattice_runs_and_what_is_drawn_comes_back_to_python(lab):
    live = lab.locator(".live-lattice").first
    lab.locator(".jp-CodeCell:has(.live-lattice)").first.scroll_into_view_if_needed()
    expect(live).to_be_visible(timeout=PATIENCE)
    expect(lab.locator("figure:has(.live-lattice) img").first).to_be_hidden()  # by its style sheet
    slider = live.get_by_role("slider", name="right level")
    level = float(slider.input_value())
    slider.press("ArrowLeft")
    assert f"u_plus={level - 0.01:g}," in read_back(lab)[0]

    live.get_by_role("button", name="Draw").press("Enter")
    profile = live.locator("[data-part=profile]")
    profile.drag_to(
        profile, source_position={"x": 150, "y": 170}, target_position={"x": 190, "y": 60}
    )
    live.get_by_role("button", name="Play").click()
    expect(live.locator("[data-part=time-value]")).not_to_have_text("0", timeout=PATIENCE)
    first, values = live.evaluate(
        """async ({figure: {player}}) => {
          player.goTo(20);
          do await new Promise(requestAnimationFrame); while (player.lattice.t !== 20);
          return [player.lattice.first, [...player.lattice.values]];
        }"""
    )
    name, (start, *u) = read_back(lab)
    assert name.startswith("<Values at the sites")
    in_page = np.interp(start + np.arange(len(u)), first + np.arange(len(values)), values)
    np.testing.assert_allclose(in_page, u, rtol=0, atol=1e-8)


def test_a_slider_has_a_name_announces_its_value_and_answers_the_keyboard(lab):
    lab.locator(".jp-CodeCell", has_text="explorers.dispersion()").scroll_into_view_if_needed()
    figure = lab.locator("figure:has(.explorer)").last
    image, slider = figure.locator("img"), figure.get_by_role("slider", name="level")
    assert len(image.get_attribute("alt")) > 30
    source, value = image.get_attribute("src"), float(slider.get_attribute("aria-valuetext"))
    assert value != float(slider.input_value())  # which is only an index
    slider.press("ArrowRight")
    assert float(slider.get_attribute("aria-valuetext")) > value
    expect(image).not_to_have_attribute("src", source, timeout=PATIENCE)
    image.evaluate("image => image.decode()")


def test_a_check_shows_its_claim_under_its_folded_code(lab):
    cell = lab.locator(".jp-CodeCell:has(.book-check)").first
    cell.scroll_into_view_if_needed()
    expect(cell.locator(".book-check")).to_contain_text("✓ Checked.")
    expect(cell.locator(".jp-InputPlaceholder")).to_contain_text("# ")


def test_run_all_leaves_a_solution_and_the_output_of_its_code_folded(lab):
    pencil = lab.locator(".jp-MarkdownCell:has(details):has(+ .jp-CodeCell)").last
    code = lab.locator(".jp-CodeCell", has_text="solved in code").last
    code.scroll_into_view_if_needed()
    assert lab.locator(".jp-MarkdownCell details[open]").count() == 0
    answer = code.locator(".book-check")
    expect(answer).to_be_attached(timeout=PATIENCE)
    expect(answer).to_be_hidden()
    pencil.locator("summary").last.click()
    expect(answer).to_be_visible(timeout=PATIENCE)


def test_run_all_leaves_the_solutions_of_a_download_folded(browser, server, site):
    address, scratch = server
    notebook = nbformat.read(site / "_sources/chapters/05-conservation-laws.ipynb", 4)
    start = next(i for i, cell in enumerate(notebook.cells) if "## Exercises" in cell.source)
    end = max(i for i, cell in enumerate(notebook.cells) if cell.cell_type == "code")
    notebook.cells = notebook.cells[start : end + 2]
    for cell in notebook.cells:
        if cell.cell_type == "code":  # the real code needs the whole chapter
            cell.source = "print('The answer is', 6 * 7)"
    nbformat.write(notebook, scratch / "chapters/download.ipynb")

    with browser.new_context(viewport={"width": 1300, "height": 2400}) as context:
        context.route("**/jupyterlab-myst/**", lambda route: route.abort())  # a plain Jupyter
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.goto(address.replace("/lab?", "/lab/workspaces/plain/tree/download.ipynb?"))
        run_all(page)
        answers, cells = page.get_by_text("The answer is 42"), page.locator(".jp-Cell:visible")
        expect(page.locator(".jp-CodeCell").last).to_contain_text("is 42", timeout=PATIENCE)
        headed = [cell for cell in notebook.cells if re.search("^##", cell.source, re.MULTILINE)]
        expect(cells).to_have_count(len(headed), timeout=PATIENCE)  # every question, and no more
        expect(answers.last).to_be_hidden()

        solution = cells.filter(has=page.get_by_role("heading", name=re.compile("^Solution"))).last
        solution.hover()
        solution.locator(".jp-collapseHeadingButton").click()
        expect(answers.last).to_be_visible(timeout=PATIENCE)
        expect(page.locator("mjx-container:visible").last).to_be_visible(timeout=PATIENCE)


def test_the_live_lattice_takes_the_dark_theme(lab):
    live = lab.locator(".live-lattice").first
    lab.locator(".jp-CodeCell:has(.live-lattice)").first.scroll_into_view_if_needed()
    lab.get_by_role("menuitem", name="Settings", exact=True).click()
    for label in ("Theme", "JupyterLab Dark"):
        lab.locator(".lm-Menu").get_by_text(label, exact=True).click()
    expect(live).to_have_class(re.compile("live-dark"), timeout=PATIENCE)
