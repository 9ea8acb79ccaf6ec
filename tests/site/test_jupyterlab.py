from playwright.sync_api import expect

from scripts.browser import PATIENCE, jupyterlab, run_chapter


def test_open_a_chapter_run_it_and_move_a_slider(browser, tmp_path):
    viewport = {"width": 1300, "height": 2600}
    with jupyterlab(tmp_path) as address, browser.new_context(viewport=viewport) as context:
        page = context.new_page()
        page.goto(address, timeout=PATIENCE)
        run_chapter(page, "01-introduction.md", tmp_path)
        page.locator(".book-table").wait_for()

        image = page.locator("img.widget-image")
        before = image.screenshot()
        source = image.get_attribute("src")
        page.locator(".widget-slider .noUi-base").click()
        expect(image).not_to_have_attribute("src", source, timeout=PATIENCE)
        image.evaluate("image => image.decode()")
        assert image.screenshot() != before
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
