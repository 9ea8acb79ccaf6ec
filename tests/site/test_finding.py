"""Finding a place in the built book: by the search, and by the contents on a phone."""

from playwright.sync_api import expect

from scripts.browser import PATIENCE
from scripts.layout import settle

PHONE = {"viewport": {"width": 360, "height": 800}, "is_mobile": True, "has_touch": True}


def search(page, words):
    field = page.locator(".bd-search-container input")
    field.fill(words)
    with page.expect_navigation():
        field.press("Enter")
    settle(page)
    return page.locator("#search-results li")


def wait_until_at_the_top(page):
    page.wait_for_function(
        """() => {
          const top = document.querySelector(":target")?.getBoundingClientRect().top;
          return top > 30 && top < 200;
        }"""
    )


def test_a_search_leads_to_the_passage_that_teaches_the_term(visit):
    page = visit("search", **PHONE)
    results = search(page, "Whitham speeds")
    assert "6. Whitham equations" in results.first.inner_text()
    assert {"Whitham", "speeds"} <= set(results.first.locator("mark").all_inner_texts())
    assert results.locator("mjx-container").count() > 0
    excerpts = "\n".join(results.all_inner_texts())
    assert [raw for raw in ("\\", "$", '"""', "xlabel") if raw in excerpts] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    with page.expect_navigation():
        results.first.get_by_role("link").click()
    settle(page)
    wait_until_at_the_top(page)
    passage = page.locator(":target")
    assert "Whitham speeds" in passage.locator("em").all_inner_texts()
    expect(passage).not_to_have_css("background-color", "rgba(0, 0, 0, 0)")
    assert page.complaints == []


def test_a_search_knows_the_library_ignores_accents_and_says_when_it_fails(visit):
    page = visit("search")
    for words, address in (("fit_dsw", "#dmkdv_lib.fit_dsw"), ("backlund MAP", "backlund-maps")):
        assert address in search(page, words).first.get_by_role("link").get_attribute("href")
    assert search(page, "<b>shock</b> (zzzz").count() == 0
    assert "No passage" in page.locator("#search-results").inner_text()
    assert page.complaints == []


def test_the_drawer_of_contents_closes_on_a_choice_and_nothing_floats_over_the_page(visit):
    page = visit("index", **PHONE)
    page.locator(".secondary-toggle").tap()
    page.locator("dialog[open]").get_by_role("link", name="Routes through the book").tap()
    expect(page.locator("dialog[open]")).to_have_count(0, timeout=PATIENCE)
    wait_until_at_the_top(page)
    assert page.get_by_text("Back to top").count() == 0
