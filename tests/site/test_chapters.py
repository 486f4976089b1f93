"""What every paper's three notebooks must hold, read from the committed files."""

import csv
import re
from collections import Counter
from pkgutil import resolve_name

import pytest
from docutils.nodes import make_id

from repro._support.datafiles import data_path
from repro._support.topics import TOPICS
from repro.papers.paper import load_paper
from repro.site import markup, notebook_files, prose, sources
from repro.site.notebook_files import FOLDER, SUFFIXES, cells
from repro.site.sliders import VEGA_LITE

each_topic = pytest.mark.parametrize("topic", TOPICS)
NOTEBOOKS = [*(topic + suffix for topic in TOPICS for suffix in SUFFIXES), "own-method"]
each_notebook = pytest.mark.parametrize("name", NOTEBOOKS)
RENEW = "run: python -m repro.site.upkeep notebooks"
SITE_ONLY = re.compile(r"\{[a-z:]+\}`|(?:```|:::)\{\w+")


def source(name, kind):
    return "\n".join(cell["source"] for cell in cells(notebook_files.named(name), kind))


def outputs(name, mime):
    code = cells(notebook_files.named(name), "code")
    return [out for cell in code for out in cell["outputs"] if mime in out.get("data", {})]


def html(name):
    return "".join("".join(output["data"]["text/html"]) for output in outputs(name, "text/html"))


def attributes(name, attribute):
    return re.findall(rf' {attribute}="([^"]+)"', html(name))


def headings(text):
    return re.findall(r"^#+ (.+)$", re.sub(r"```.*?```", "", text, flags=re.S), flags=re.M)


def three(topic):
    return [topic + suffix for suffix in SUFFIXES]


@each_topic
def test_each_claim_has_one_verdict_in_the_three_notebooks(topic):
    claims = [claim.name for claim in load_paper(topic).claims]
    shown = Counter(anchor for name in three(topic) for anchor in attributes(name, "id"))
    assert shown == Counter({f"claim-{name}": 1 for name in claims})
    assert len(set(claims)) == len(claims)


@each_topic
def test_the_chapter_shows_each_numbered_table_and_figure(topic):
    numbered = {name for name, item in load_paper(topic).exhibits.items() if item.number}
    assert numbered <= {*attributes(topic, "data-figure"), *attributes(topic, "data-table")}


@each_topic
def test_the_chapter_gives_the_papers_title(topic):
    entries = (FOLDER.parent / "book/references.bib").read_text(encoding="utf-8")
    title = re.search(rf"\{{{topic},.*?title = (.+?),\n", entries, flags=re.S)[1]
    text = " ".join(source(topic, "markdown").replace("\n>", " ").split())
    assert re.sub("[{}]", "", title).lower() in text.lower()


@each_topic
def test_the_notebooks_have_each_part(topic):
    needed = {topic: ("conclusions", "records", "get"), f"{topic}-how-it-works": ("stepper",)}
    for name, calls in needed.items():
        assert [call for call in calls if f"chapter.{call}(" not in source(name, "code")] == []


@each_topic
def test_how_it_works_ends_with_exercises_whose_solutions_fold(topic):
    name = f"{topic}-how-it-works"
    text, code = source(name, "markdown"), source(name, "code")
    exercises = re.findall(r"^#+ Exercise (\d+)", text, flags=re.M)
    assert exercises[:3] == ["1", "2", "3"]
    assert len(re.findall(r"<details>\s*<summary>Solution", text)) == len(exercises)
    assert len(re.findall("^# Solution", code, flags=re.M)) >= len(exercises)


@each_notebook
def test_cells_fold_as_their_first_words_say(name):
    for cell in cells(notebook_files.named(name), "code"):
        assert cell["metadata"] == notebook_files.metadata_for(cell["source"]), RENEW


@each_notebook
def test_the_stored_outputs_are_the_books_own(name):
    changed = {markup.OWN_INPUTS, markup.OWN_RUN}
    tags = {tag.partition(",")[0] for tag in re.findall(r'class="tag"[^>]*>([^<]+)', html(name))}
    assert tags & changed == set(), "a cell's inputs or settings are not those of the book"


@each_notebook
def test_every_suggestion_has_the_form_that_a_test_can_apply(name):
    code = source(name, "code")
    suggested = re.findall(r"(?:^|  )#.*\b[Tt]ry\b.*", code, flags=re.M)
    assert [comment for comment in suggested if "# try: " not in comment] == []
    assert len(list(notebook_files.tries(code))) == len(suggested) > 0


@each_notebook
def test_the_prose_quotes_the_computed_numbers(name):
    text = source(name, "markdown")
    spans = prose.computed(cells(notebook_files.named(name), "code"))
    assert prose.names_in(text) == spans.keys()
    assert text.count("data-number") == text.count('<span data-number="')
    assert prose.renewed(text, spans) == text, RENEW


@each_notebook
def test_the_prose_has_nothing_that_only_the_site_can_render(name):
    assert SITE_ONLY.findall(source(name, "markdown")) == []


@each_notebook
def test_links_lead_to_pages_that_read_without_the_site(name):
    for path, heading in re.findall(
        r"\]\((?!https?:)([^)#]+)#?([^)]*)\)", source(name, "markdown")
    ):
        file = FOLDER / path
        assert file.exists(), path
        if file.suffix in (".md", ".ipynb"):
            is_page = file.suffix == ".md"
            text = file.read_text(encoding="utf-8") if is_page else source(file.stem, "markdown")
            assert SITE_ONLY.findall(text) == [], path
            assert not heading or make_id(heading) in {
                make_id(re.sub(r"[^\w\s-]", "", title)) for title in headings(text)
            }, f"{path}#{heading}"


@each_notebook
def test_each_image_has_alt_text_and_each_slider_a_still(name):
    assert all(output["metadata"]["image/png"]["alt"] for output in outputs(name, "image/png"))
    assert all("image/png" in output["data"] for output in outputs(name, VEGA_LITE))


@each_notebook
def test_no_output_escapes_nbval(name):
    assert "NBVAL" not in source(name, "code")


@each_topic
def test_coverage_points_at_real_sections_code_and_claims(topic):
    titles = [title for name in three(topic) for title in headings(source(name, "markdown"))]
    claims = {claim.name for claim in load_paper(topic).claims}
    with data_path(topic, "coverage.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            assert row["section"] in titles or (not row["section"] and row["note"]), row
            assert not row["code"] or sources.link(resolve_name(row["code"]), "")
            assert set(row["claims"].split()) <= claims, row
