"""Every page of the built book. Loading one is slow, so a visit serves several checks."""

import io
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urldefrag, urlparse
from urllib.request import url2pathname

from pypdf import PdfReader

from scripts.layout import FORMULAS, cut_off, settle, unfold

PHONE = {"viewport": {"width": 390, "height": 800}, "is_mobile": True, "has_touch": True}


@cache
def anchors(address):
    text = Path(url2pathname(urlparse(address).path)).read_text(encoding="utf-8")
    return {"", *re.findall(r'\bid="([^"]+)"', text)}


def each(parts, expression):
    return parts.evaluate_all(f"all => all.map(part => {expression})")


def check_text(article):
    # MathJax marks a bad formula as an error, and an unknown command in red.
    assert article.locator("mjx-merror, mjx-assistive-mml [mathcolor=red]").count() == 0
    assert article.locator(".math:not(:has(mjx-container))").count() == 0
    text = article.inner_text()
    for code in each(article.locator("code, .cell_input pre"), "part.innerText"):
        text = text.replace(code, "", 1) if "$" in code else text
    raw = ("$", "{eval}", "{eq}", ":::", "Traceback", "it/s")
    assert [left for left in raw if left in text] == []


def check_figures(article):
    figures = article.locator("figure")
    assert article.locator("img").count() == figures.count()
    for caption, alt, width in zip(
        each(figures.locator("figcaption"), "part.textContent"),
        each(figures.locator("img"), "part.alt"),
        each(figures.locator("img"), "part.naturalWidth"),
        strict=True,
    ):
        assert min(len(caption), len(alt)) > 30, caption
        assert width >= 700, caption
    for live in article.locator(".live-lattice").all():
        live.wait_for()  # it is hidden until its script has started


def check_links(article):
    links = each(article.locator("a[href]"), "[part.textContent, part.href]")
    for words, link in links:
        if link.startswith("file:"):
            address, anchor = urldefrag(link)
            assert unquote(anchor) in anchors(address), link
        if figure := re.fullmatch(r"Figure (\d+)\.(\d+)", words):
            assert link.endswith(f"#figure-{figure[1]}-{figure[2]}")
    unlinked = "[...part.childNodes].filter(n => n.nodeType === 3).map(n => n.data).join('|')"
    prose = each(article.locator("p:not(.cell_output p)"), unlinked)
    assert [text for text in prose if re.search(r"Figure\s\d+\.\d", text)] == []


def check_widths(page):
    scales = each(page.locator("div.math mjx-container"), "[part.style.zoom, part.textContent]")
    assert [(scale, text) for scale, text in scales if float(scale or 1) < 0.7] == []
    for width in (390, 360, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        settle(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert cut_off(page, FORMULAS) == []


def test_a_page_is_whole_on_a_phone_without_a_network(visit, name):
    page = visit(name, **PHONE)
    article = page.locator("article.bd-article")
    unfold(page)
    assert article.locator(".toggle-hidden").count() == 0
    check_text(article)
    check_figures(article)
    check_links(article)
    check_widths(page)
    assert page.complaints == []


def test_a_page_is_under_five_megabytes(site, name):
    assert (site / f"{name}.html").stat().st_size < 5e6


def test_a_chapter_has_a_figure(site, chapter):
    page = (site / f"{chapter}.html").read_bytes()
    assert b'<figure class="book-figure"' in page or chapter.startswith("appendices/")


def test_a_page_in_the_dark_theme_is_printed_in_dark_ink(visit):
    page = visit("chapters/02-model", color_scheme="dark")
    inks = """() => ["section > p", "figcaption", "div.math mjx-math", ".highlight .n"].map(
      part => getComputedStyle(document.querySelector(`article ${part}`)).color)"""

    def brightness(colours):
        return [sum(map(int, re.findall(r"\d+", colour)[:3])) / 765 for colour in colours]

    page.evaluate(f"addEventListener('beforeprint', () => window.printed = ({inks})())")
    text = "".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf())).pages)
    assert max(brightness(page.evaluate("printed"))) < 0.4
    assert min(brightness(page.evaluate(inks))) > 0.6  # the screen is as it was
    assert "Checked." in text
