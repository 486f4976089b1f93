"""What the browser would put on paper."""

import pytest
from playwright.sync_api import expect

from repro._support.topics import TOPICS
from tests.built.pages import NOTEBOOKS

pytestmark = pytest.mark.built

# A4, less the margins of print.css, in pixels.
PAPER = {"width": 680, "height": 1000}
MISSING_OR_CUT = """() =>
  [...document.querySelectorAll("article :is(table, pre, img, .slider svg, div.math mjx-math)")]
    .filter((item) => {
      const { left, right } = item.getBoundingClientRect();
      const spills = item.matches("pre") && item.scrollWidth > item.clientWidth + 1;
      const shows = item.checkVisibility({ opacityProperty: true });
      return !shows || left < -1 || right > innerWidth + 1 || spills;
    })
    .map((item) => `${item.tagName}: ${item.closest("section").id}`)"""


@pytest.mark.parametrize(
    "name", [*NOTEBOOKS, "book/errata", *(f"book/authors/{topic}" for topic in TOPICS)]
)
def test_a_printed_page_holds_everything_whole_and_in_light_colours(page, name):
    page.emulate_media(color_scheme="dark")
    page.goto(f"{name}.html")
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0, timeout=60_000)
    expect(page.locator(".slider:not(:has(svg))")).to_have_count(0, timeout=60_000)
    folds = page.locator("article details:not([open])")
    closed = folds.count()

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size(PAPER)
    assert page.evaluate(MISSING_OR_CUT) == []
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
    expect(page.locator(".extra_footer")).to_be_visible()

    page.evaluate("dispatchEvent(new Event('afterprint'))")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    expect(folds).to_have_count(closed)
