"""The site's search, in headless Chromium."""

from urllib.parse import urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from repro._support.topics import TOPICS
from repro.papers.paper import load_paper
from tests.built.pages import SITE

pytestmark = pytest.mark.built


def hits(page, query, folder=""):
    """The links of the first list of results."""
    page.goto(f"{folder}search.html?{urlencode({'q': query})}")
    expect(page.locator("#search-results > *").first).to_be_visible(timeout=30_000)
    return page.locator("#search-results ul").first.locator("a")


def test_a_tables_number_leads_to_the_sections_that_show_it(page):
    having = [topic for topic in TOPICS if "table-7" in load_paper(topic).exhibits]
    links = [urlsplit(link.get_attribute("href")) for link in hits(page, "Table 7").all()]
    assert [link.path for link in links] == [f"notebooks/{topic}.html" for topic in having]
    for link in links:
        page.goto(link.geturl())
        expect(page.locator("section:target [data-table='table-7']")).to_be_visible()


@pytest.mark.parametrize("query", ["Table 99", "zzyzx", "<b>(", "96.83%"])
def test_what_the_book_lacks_is_not_found(page, query):
    expect(hits(page, query)).to_have_count(0)
    expect(page.locator("#search-results")).to_contain_text(f"matches “{query}”")


@pytest.mark.parametrize(
    ("query", "topic"),
    [
        ("oap+ws", "pipeline"),
        ("6.83%", "pipeline"),
        ("123.633", "flows"),
        ("SPELL", "containers"),
        ("algeciras", "speed"),
    ],
)
def test_a_name_or_a_number_leads_to_its_section_where_it_is_marked(page, query, topic):
    hits(page, query).first.click()
    page.wait_for_url(f"**/notebooks/{topic}*")
    marks = page.locator("section:target mark:visible")
    expect(marks.first).to_have_text(query, ignore_case=True)
    expect(marks.first).to_be_in_viewport(timeout=30_000)


def test_it_works_on_a_site_that_is_opened_from_the_disk(browser):
    with browser.new_page(offline=True) as page:
        expect(hits(page, "oap+ws", f"{SITE.as_uri()}/").first).to_be_visible()
