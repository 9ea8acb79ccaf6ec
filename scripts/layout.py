"""Measure a page of the book in the browser, for the site tests and the PDF."""

from playwright.sync_api import Page

FORMULAS = ".math:not(.long) mjx-math, .long .piece"
# Three frames let fit-formulas.js see a new width, and act on it.
SETTLE = """async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
}"""
CUT_OFF = """all => all.filter(part => {
  if (!part.checkVisibility({visibilityProperty: true})) return false;
  const own = part.getBoundingClientRect();
  for (let box = part.parentElement; box !== document.body; box = box.parentElement) {
    const {left, right, width} = box.getBoundingClientRect();
    if (width && (own.left < left - 2 || own.right > right + 2)) return true;
    if (box.matches("td, th")) break; // whether the table fits is another question
  }
  return part.matches("pre") && part.scrollWidth > part.clientWidth + 2;
}).map(part => (part.closest(".math") ?? part).textContent.trim().slice(0, 120))"""


def settle(page: Page) -> None:
    """Wait until the formulas are typeset, and fitted to the page."""
    page.evaluate(SETTLE)


def unfold(page: Page) -> None:
    """Open every solution."""
    page.locator(".toggle-hidden .toggle-button").evaluate_all("all => all.map(b => b.click())")
    page.locator(".tag_hide-cell details").evaluate_all("all => all.map(d => d.open = true)")
    settle(page)


def cut_off(page: Page, parts: str = "div.math mjx-math, table, pre, figure img") -> list[str]:
    """Return the text of those visible `parts` that are wider than what holds them."""
    return page.locator("article.bd-article").locator(parts).evaluate_all(CUT_OFF)
