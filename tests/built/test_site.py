"""The built site, served on loopback and read in headless Chromium."""

import csv
import re
import threading
from contextlib import contextmanager
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
import yaml
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from repro._support.topics import TOPICS
from repro.ledger import Weight
from repro.ledger.entries import read_expectations

pytestmark = pytest.mark.built

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
TOC = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
PAGES = [TOC["root"], *(chapter["file"] for part in TOC["parts"] for chapter in part["chapters"])]
EXPECTED = {
    f"{topic}.{name}": claim
    for topic in TOPICS
    for name, claim in read_expectations(topic)["quick"].items()
}
NOISE = re.compile(
    r" at 0x[0-9a-f]+|Traceback|\w+Warning:|np\.float64|\{glue|\{cite|\$\$"
    r"|(?<!Scripts)\\[a-z]{3,}|(?<!np\.)\bnan\b"  # but for a Windows path, and np.nan in code
)
CUT_OFF = """() => {
  for (const fold of document.querySelectorAll("article details")) fold.open = true;
  return [...document.querySelectorAll(".scroll, .pst-scrollable-table-container, .cell_input pre")]
    .filter((box) => box.scrollWidth > box.clientWidth + 1)
    .map((box) => box.innerText.slice(0, 80));
}"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def address():
    assert SITE.exists(), "run: make book"
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture
def page(offline_page):
    """It also fails on a missing file, and on a script's error."""
    faults = []
    offline_page.on("response", lambda got: got.status >= 400 and faults.append(got.url))
    offline_page.on("pageerror", lambda error: faults.append(str(error)))
    yield offline_page
    assert [fault for fault in faults if not fault.endswith("favicon.ico")] == []


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_clean_and_light_and_fits_a_desktop_and_a_phone(page, name):
    loaded = []
    page.on("response", lambda response: loaded.append(response))
    page.set_viewport_size({"width": 1280, "height": 800})
    page.goto(f"{name}.html")
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0, timeout=60_000)
    assert page.locator("mjx-merror").count() == 0
    assert page.locator("article img:not([alt]), article img[alt$='.png']").count() == 0
    assert page.locator(".search-button__button:visible").count() == 1
    assert NOISE.findall(page.locator("article.bd-article").inner_text()) == []
    assert sum(int(response.headers["content-length"]) for response in loaded) <= 8e6
    assert page.evaluate(CUT_OFF) == []
    page.set_viewport_size({"width": 380, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= innerWidth", timeout=5000)


@pytest.mark.parametrize("topic", TOPICS)
def test_each_chapter_has_typeset_maths(page, topic):
    page.goto(f"notebooks/{topic}.html")
    expect(page.locator("mjx-container[display]").first).to_be_visible(timeout=60_000)


def test_search_finds_a_chapter(page):
    page.goto("search.html?q=Algeciras")
    expect(page.locator("#search-results a[href*='notebooks/speed']").first).to_be_visible(
        timeout=30_000
    )


@pytest.mark.parametrize("topic", TOPICS)
def test_a_slider_and_a_stepper_move_by_mouse_and_keyboard(page, topic):
    page.goto(f"notebooks/{topic}.html")
    expect(page.locator(".slider:not(:has(svg))")).to_have_count(0, timeout=60_000)
    figures = page.locator(".slider").all()
    assert {figure.get_by_role("button").count() for figure in figures} == {0, 2}
    for figure in figures:
        control, buttons = figure.get_by_role("slider"), figure.get_by_role("button")
        control.press("Home")
        first = figure.locator("output").inner_text()
        with moving(figure):
            control.press("End")
        with moving(figure):
            control.click(position={"x": 2, "y": 10})
        expect(figure.locator("output")).to_have_text(first)
        control.press("ArrowRight")
        expect(figure.locator("output")).not_to_have_text(first)
        if buttons.count():
            second = figure.locator("output").inner_text()
            buttons.get_by_text("Back").press("Enter")
            expect(figure.locator("output")).to_have_text(first)
            buttons.get_by_text("Next").click()
            expect(figure.locator("output")).to_have_text(second)


@contextmanager
def moving(figure):
    """The chart itself must change within the block, and not only its caption."""
    page, drawing = figure.page, figure.locator("svg").element_handle()
    page.evaluate("() => new Promise(requestAnimationFrame)")
    before = drawing.inner_html()
    yield
    page.wait_for_function("([svg, before]) => svg.innerHTML !== before", arg=[drawing, before])


def test_the_ledger_filters_and_downloads(page):
    def count(topic="", **fields):
        chosen = (claim for name, claim in EXPECTED.items() if name.startswith(topic))
        return sum(fields.items() <= claim.items() for claim in chosen)

    page.goto("book/ledger.html")
    shown = page.locator(".claim:visible")
    expect(shown).to_have_count(len(EXPECTED))
    chosen = {}
    for facet, value in (("verdict", "erratum"), ("weight", "number"), ("evidence", "arithmetic")):
        page.select_option(f"[name={facet}]", value)
        chosen[facet] = value
        expect(shown).to_have_count(count(**chosen))
    page.select_option("[name=paper]", "speed")
    expect(shown).to_have_count(count("speed", **chosen))
    with page.expect_download() as download:
        page.click("text=Download as CSV")
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        rows = {row["id"]: row for row in csv.DictReader(file)}
    assert rows.keys() == EXPECTED.keys()
    for field in ("verdict", "evidence", "weight"):
        assert all(row[field] == EXPECTED[name].get(field, "") for name, row in rows.items())
    assert all(row["fits"] for row in rows.values() if row["verdict"] == "calibrated")

    page.goto("book/index.html")
    page.locator(".scoreboard a.reproduced").first.click()
    # A page that is half loaded, and not yet filtered, can show the right number by chance.
    expect(page.locator("#ledger-filter output")).to_contain_text(f"of {len(EXPECTED)} claims")
    expect(shown).to_have_count(count(TOPICS[0], verdict="reproduced", evidence="recomputed"))
    shown.first.locator("a").first.click()
    expect(page.locator(".claim:target")).to_be_in_viewport()


@pytest.mark.parametrize("name", ["book/ledger", "notebooks/speed"])
def test_a_verdict_leads_to_the_line_of_its_claim(page, name):
    page.goto(f"{name}.html")
    page.locator(".claim", has_text="The optimal speed on each leg").locator("a.source").click()
    expect(page.locator(":target")).to_be_in_viewport()
    expect(page.locator(":target")).to_contain_text("The optimal speed on each leg")


def test_the_errata_are_in_order_of_weight():
    shown = [claim["data-weight"] for claim in parsed(SITE / "book/errata.html").select(".claim")]
    weights = [claim["weight"] for claim in EXPECTED.values() if "weight" in claim]
    assert shown == sorted(weights, key=list(Weight).index)


@cache
def parsed(file):
    return BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")


@cache
def anchors(file):
    return {"", *(tag["id"] for tag in parsed(file).select("[id]"))}


def test_no_link_is_broken():
    broken = []
    for file in (SITE / f"{name}.html" for name in PAGES):
        for link in (urlsplit(tag["href"]) for tag in parsed(file).select("a[href]")):
            target = (file.parent / unquote(link.path)).resolve() if link.path else file
            if not link.scheme and not (
                target.exists() and (not link.fragment or unquote(link.fragment) in anchors(target))
            ):
                broken.append(f"{file.name}: {link.geturl()}")
    assert broken == []
