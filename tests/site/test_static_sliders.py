from playwright.sync_api import expect

INTRODUCTION = "chapters/01-introduction"


def picture(figure):
    image = figure.locator("img")
    image.evaluate("image => image.decode()")
    return image.get_attribute("src")


def test_every_slider_changes_its_picture_by_keyboard(visit, explorable):
    page = visit(explorable)
    figures = page.locator("figure:has(.explorer)").all()
    assert figures
    for figure in figures:
        for row in figure.locator(".explorer-row").all():
            slider = row.get_by_role("slider", name=row.locator("label").inner_text().strip())
            seen = []
            for key in ("Home", "End", "ArrowLeft"):
                slider.press(key)
                seen.append((picture(figure), row.locator("output").inner_text()))
            for before, after in (seen[:2], seen[1:]):
                assert before[0] != after[0]
                assert before[1] != after[1]
    # The theme turns the page on the arrow keys, unless a slider has the focus.
    assert page.url.endswith(f"{explorable}.html")
    assert page.complaints == []


def test_a_slider_fits_a_phone_and_answers_a_tap(visit):
    page = visit(INTRODUCTION, viewport={"width": 360, "height": 740}, has_touch=True)
    figure = page.locator("figure:has(.explorer)")
    before, box = picture(figure), figure.get_by_role("slider").bounding_box()
    assert box["width"] >= 120
    assert box["height"] >= 44
    figure.get_by_role("slider").tap()
    assert picture(figure) != before


def test_play_starts_again_and_pauses(visit):
    figure = visit(INTRODUCTION).locator("figure:has(.explorer)")
    figure.get_by_role("button", name="Play").click()
    figure.page.wait_for_function("document.querySelector('.explorer output').value < 100")
    figure.page.wait_for_function("document.querySelector('.explorer output').value >= 10")
    figure.get_by_role("button", name="Pause").click()
    paused = picture(figure)
    figure.page.wait_for_timeout(600)
    assert picture(figure) == paused


def test_without_javascript_and_in_print_the_picture_stands_alone(visit):
    printed = visit(INTRODUCTION)
    printed.emulate_media(media="print")
    for page in (printed, visit(INTRODUCTION, java_script_enabled=False)):
        expect(page.locator("figure:has(.explorer) img")).to_be_visible()
        expect(page.locator(".explorer")).to_be_hidden()
