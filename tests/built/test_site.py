"""The built site, served on loopback and read in headless Chromium."""

import csv
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect

from repro import __version__
from repro._support.topics import TOPICS
from repro.ledger import Weight
from repro.papers.paper import load_paper
from repro.papers.seeds import recorded_seeds
from tests.built.pages import EXPECTED, NOTEBOOKS, PAGES, ROOT, SITE, anchors, parsed

pytestmark = pytest.mark.built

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
    expect(page.locator(".extra_footer")).to_contain_text(__version__)
    assert NOISE.findall(page.locator("article.bd-article").inner_text()) == []
    assert sum(int(response.headers["content-length"]) for response in loaded) <= 8e6
    assert page.evaluate(CUT_OFF) == []
    page.set_viewport_size({"width": 380, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= innerWidth", timeout=5000)


@pytest.mark.parametrize("topic", TOPICS)
def test_each_method_has_typeset_maths(page, topic):
    page.goto(f"notebooks/{topic}-how-it-works.html")
    expect(page.locator("mjx-container[display]").first).to_be_visible(timeout=60_000)


def test_a_phone_shows_a_long_equation_from_its_left_and_closes_the_contents(page):
    page.set_viewport_size({"width": 320, "height": 700})
    page.goto("notebooks/maintenance-how-it-works.html")
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0, timeout=60_000)
    for equation in page.locator("div.math:visible").all():
        assert equation.locator("mjx-math").bounding_box()["x"] >= equation.bounding_box()["x"]
        expect(equation).to_have_css("background-image", re.compile("gradient"))
    page.locator(".secondary-toggle:visible").click()
    page.locator("dialog[open] a").nth(1).click()
    expect(page.locator("dialog[open]")).to_have_count(0)


@pytest.mark.parametrize("topic", TOPICS)
def test_a_solution_is_hidden_until_its_fold_is_opened(page, topic):
    page.goto(f"notebooks/{topic}-how-it-works.html")
    expect(page.locator(".tag_solution:visible")).to_have_count(0)
    page.locator("details.solution > summary").first.click()
    expect(page.locator(".tag_solution .cell_output").first).to_be_visible()


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_sliders_and_steppers_move_by_mouse_and_keyboard(page, name):
    page.goto(f"{name}.html")
    expect(page.locator(".slider:not(:has(svg))")).to_have_count(0, timeout=60_000)
    figures = page.locator(".slider").all()
    assert figures or not name.endswith("how-it-works")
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
        page.click("text=Download all claims as CSV")
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        rows = {row["id"]: row for row in csv.DictReader(file)}
    assert rows.keys() == EXPECTED.keys()
    for field in ("verdict", "evidence", "weight"):
        assert all(row[field] == EXPECTED[name].get(field, "") for name, row in rows.items())
    assert all(row["fits"] for row in rows.values() if row["verdict"] == "calibrated")

    page.goto("book/index.html")
    piece = page.locator(".scoreboard a.reproduced").first
    promised = int(piece.inner_text())
    piece.click()
    # A page that is half loaded, and not yet filtered, can show the right number by chance.
    expect(page.locator("#ledger-filter output")).to_contain_text(f"of {len(EXPECTED)} claims")
    expect(shown).to_have_count(promised)
    shown.first.locator(".place").click()
    shown.first.locator(".context a").click()
    page.wait_for_url("**/notebooks/**")
    expect(page.locator(".claim:target")).to_be_in_viewport()


@pytest.mark.parametrize(
    "link", ["book/ledger.html#speed.table-2-speeds", "notebooks/speed.html#claim-table-2-speeds"]
)
def test_a_link_opens_a_claim_which_leads_to_the_line_of_its_code(page, link):
    page.goto(link)
    expect(page.locator(".claim:target")).to_contain_text("repro verify speed.table-2-speeds")
    page.locator(".claim:target a.source").click()
    page.wait_for_url("**/source/**")
    expect(page.locator(":target")).to_be_in_viewport()
    expect(page.locator(":target")).to_contain_text("@claim")


def test_the_ledger_gives_each_claim_its_link_its_command_and_its_seeds():
    ledger = parsed(SITE / "book/ledger.html")
    for name in EXPECTED:
        line = ledger.find(id=name).summary
        assert line.select_one(".permalink")["href"] == f"#{name}"
        assert f"repro verify {name}" in line.text
    for topic in TOPICS:
        for name, (held, tried) in recorded_seeds(topic).items():
            assert f"{held} of {tried} seeds" in ledger.find(id=f"{topic}.{name}").summary.text


@pytest.mark.parametrize("topic", ["", *TOPICS])
def test_the_errata_come_gravest_first_each_with_its_link_and_its_proof(topic):
    file = SITE / (f"book/authors/{topic}.html" if topic else "book/errata.html")
    shown = parsed(file).select(".claim[data-weight]")
    weights = {n: c["weight"] for n, c in EXPECTED.items() if "weight" in c and n.startswith(topic)}
    assert {erratum["id"] for erratum in shown} == weights.keys()
    assert [weights[e["id"]] for e in shown] == sorted(weights.values(), key=list(Weight).index)
    for erratum in shown:
        if weights[erratum["id"]] in (Weight.CONCLUSION, Weight.NUMBER):
            listing = file.parent / erratum.select_one("a.proof")["href"]
            proof = listing.parent / parsed(listing).select_one("article a[download]")["href"]
            assert proof.read_bytes() == (ROOT / f"book/proofs/{erratum['id']}.py").read_bytes()


@pytest.mark.parametrize("topic", TOPICS)
def test_the_authors_are_asked_about_every_verdict_that_is_open(topic):
    letter = parsed(SITE / f"book/authors/{topic}.html").article.text
    assert letter.index("Dear ") < letter.index("Your conclusions")
    for claim in load_paper(topic).claims:
        verdict = EXPECTED[f"{topic}.{claim.name}"]["verdict"]
        if verdict in ("calibrated", "differs", "untestable") and not claim.own:
            assert claim.statement in letter


@pytest.mark.parametrize("topic", TOPICS)
def test_each_numbered_table_and_figure_is_open_with_its_downloads_and_command(topic):
    chapter = parsed(SITE / f"notebooks/{topic}.html")
    for name in (name for name, item in load_paper(topic).exhibits.items() if item.number):
        line = chapter.select_one(f'[data-downloads="{topic} {name}"]')
        suffixes = {link["href"].rpartition(".")[2] for link in line.select("a[download]")}
        assert suffixes >= ({"csv", "tex"} if name.startswith("table") else {"pdf", "svg", "csv"})
        assert f"repro show {topic} {name}" in line.text
        assert line.find_parent("details") is None


def test_a_download_is_what_its_command_writes(tmp_path):
    command = [Path(sys.executable).with_name("repro"), "show", "speed", "table-2"]
    subprocess.run([*command, "--out", tmp_path / "t.tex"], check=True)
    assert (tmp_path / "t.tex").read_bytes() == (SITE / "downloads/speed-table-2.tex").read_bytes()


def test_the_front_page_has_a_card_with_a_picture_for_each_paper(page):
    page.goto("book/index.html")
    widths = page.locator(".paper img").evaluate_all("all => all.map((img) => img.naturalWidth)")
    assert len(widths) == len(TOPICS)
    assert all(widths)


def test_no_link_is_named_by_a_claims_id():
    names = {name for claim in EXPECTED for name in (claim, claim.partition(".")[2]) if "-" in name}
    texts = {link.text for name in PAGES for link in parsed(SITE / f"{name}.html").select("a")}
    assert texts & names == set()


def test_only_a_page_that_is_its_own_source_offers_it():
    assert parsed(SITE / "book/method.html").select(".btn-download-source-button")
    assert not parsed(SITE / "book/errata.html").select(".btn-download-source-button")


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
