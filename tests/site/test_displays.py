"""What a chapter's cells show, in an IPython shell of their own."""

import json
import re
from dataclasses import replace

import altair as alt
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

from repro import speed
from repro._support import style
from repro.errors import InputError
from repro.ledger import Cell, Choice, Finding, Printed, claim, digits, holds, published, within
from repro.papers.exhibits import FITTED, OWN_RUN, RECORDED, Illustration, Table, printed_frame
from repro.papers.paper import load_paper
from repro.runner import Experiment, Fit, grid
from repro.site import Slider, comparisons, exhibit_views, markup, prose, sliders, sources

LIMIT = Fit("speed.limit", "a limit", "a table", lambda: 65.0, lambda: 65.0)


def _draws(task):
    return {"draws": pd.DataFrame({"seed": [task.seed] * task.settings["count"]})}


DRAWS = Experiment("speed.draws", "Seeds", _draws, quick={"count": 2})
PERFORMED, INTERRUPT_AT, JUDGED = [], [], []


def _rows(task):
    if task.key["row"] in INTERRUPT_AT:
        INTERRUPT_AT.clear()
        raise KeyboardInterrupt
    PERFORMED.append(task.key["row"])
    return {"rows": pd.DataFrame({"seconds": [3.34 + task.run_seed]})}


ROWS = Experiment("speed.rows", "Rows", _rows, keys=lambda _: grid(row=range(4)))
TABLE_4 = published("speed", "table-4")


def table_4(seconds):
    frame = printed_frame("speed", "table-4").astype(dict.fromkeys(TABLE_4.columns, float))
    frame.loc[0, "5000"] = seconds
    return frame


def seconds_of(evidence):
    return evidence[ROWS]["rows"].seconds.mean()


def figure_of(seconds):
    figure, axes = style.subplots(height=1)
    axes.plot([0, seconds])
    return figure


@claim("Table 4", "The longest route takes 3.34 s.")
def longest(evidence):
    JUDGED.append("longest")
    return Finding([digits(TABLE_4["Algorithm 1", "5000"], seconds_of(evidence))], "To the digit.")


@claim("Table 4", "The means follow from the rows.")
def arithmetic(_):
    JUDGED.append("arithmetic")
    return Finding([digits(TABLE_4["CVX", "10"], 0.84)], "A mean.", evidence="arithmetic")


@claim("Table 4", "Our <way> is faster.", own=True)
def ours(_):
    cells = [holds(TABLE_4["CVX", "100"], "faster", agrees) for agrees in (True, False)]
    choices = [Choice("a cheap lease", cells[:1]), Choice("a dear lease", cells[1:])]
    return Finding(cells[:1], "A race.", choices=choices, question="What is the lease?")


NOTATION = pd.DataFrame({"Symbol": ["$v_i$"], "Meaning": ["a <b> *speed*"]})
PAPER = replace(
    load_paper("speed"),
    claims=[longest, arithmetic, ours],
    conclusions=(),
    tables=[
        Table("table-4", lambda evidence: table_4(seconds_of(evidence)), "Table 4. Means.", "g"),
        Table("symbols", lambda _: NOTATION, "Symbols.", holds="notation"),
    ],
    illustrations=[Illustration("figure-1", lambda _: figure_of(1), "Figure 1. A line.", "Up.")],
)
SETUP = """
import pandas as pd
from repro.ledger import digits
from repro.site import Chapter

chapter = Chapter("speed")
show = lambda value: chapter.frame(pd.DataFrame({"value": [value]}), "g")
"""


TEXTS = "text/html", "text/markdown"


@pytest.fixture
def cell(monkeypatch, tmp_path):
    """Runs a cell, and returns the HTML that it showed."""
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setenv("REPRO_CACHE", str(tmp_path))
    monkeypatch.setattr("repro.site.chapter.load_paper", lambda _: PAPER)
    names = "LIMIT", "DRAWS", "ROWS", "table_4", "figure_of"
    shell = InteractiveShell.instance(user_ns={name: globals()[name] for name in names})

    def run(code):
        with capture_output() as shown:
            shell.run_cell(code).raise_error()
        return "".join(output.data.get(kind, "") for output in shown.outputs for kind in TEXTS)

    run(SETUP)
    run.shell = shell
    PERFORMED.clear()
    JUDGED.clear()
    yield run
    shell.restore_sys_module_state()
    InteractiveShell.clear_instance()


def tags(html):
    return re.findall(r'class="tag"[^>]*>([^<]+)', html)


def ticked(html):
    return ["".join(m) for m in re.findall(r'([\d.]+)<span class="mark[^>]+>&nbsp;(.)', html)]


def test_a_table_is_open_beside_the_printed_one_and_only_our_tested_values_are_ticked(cell):
    html = cell("chapter.show('table-4')")
    assert (html.count("<table"), "<details" in html) == (2, False)
    assert ticked(html) == ["3.34✓"]
    assert "repro show speed table-4" in html


def test_a_table_follows_a_run_and_marks_the_rows_that_do_not(cell):
    cell("run = chapter.run(ROWS, seed=1)")
    html = cell("chapter.show('table-4', on=run)")
    assert ticked(html) == ["4.34✗"]
    assert tags(html) == [OWN_RUN, markup.BOOKS]
    assert "data-downloads" not in html
    assert cell("chapter.show('table-4', on=chapter.run(ROWS))") == cell("chapter.show('table-4')")


def test_what_a_cell_computed_is_the_books_only_if_it_is_the_same(cell):
    for name, made, books in (("table-4", "table_4", 3.34), ("figure-1", "figure_of", 1)):
        assert cell(f"chapter.show('{name}', {made}({books}))") == cell(f"chapter.show('{name}')")
        changed = cell(f"chapter.show('{name}', {made}(2))")
        assert (tags(changed), ticked(changed)) == ([markup.OWN_INPUTS], [])


def test_a_table_and_a_figure_are_at_hand_as_they_were_shown(cell):
    cell("before = chapter.get('table-4')\nchapter.show('table-4', table_4(2))")
    chapter, before = map(cell.shell.user_ns.get, ("chapter", "before"))
    assert [frame.loc[0, "5000"] for frame in (before, chapter.get("table-4"))] == [3.34, 2]
    assert chapter.last is chapter.get("Table 4")
    assert chapter.get("figure-1").axes[0].lines


def test_notation_keeps_its_mathematics_and_escapes_its_words(cell):
    assert r"| $v_i$ | a \<b> \*speed\* |" in cell("chapter.show('symbols')")


@pytest.mark.parametrize(
    ("text", "value", "same"),
    [
        ("1,234.5", 1234.54, True),
        ("1,234.5", 1234.6, False),
        ("2.78%", 2.781, True),
        ("1.0e-04", 1.02e-4, True),
        ("1/3", 1 / 3, True),
        ("9.5 to 12.5", 11, True),
        ("9.5 ± 0.5", 11, False),
        ("0/1000", "0/1000", True),
        ("nan", float("nan"), False),
    ],
)
def test_a_tick_belongs_only_to_the_value_that_was_tested(text, value, same):
    assert exhibit_views.is_value_of(text, value) is same


@pytest.mark.parametrize(("tolerance", "ranges"), [(0, []), (0.005, []), (0.1, ["3.240 to 3.440"])])
def test_a_table_shows_an_allowed_range_that_is_more_than_rounding(tolerance, ranges):
    frame, test = table_4(3.34), within(TABLE_4["Algorithm 1", "5000"], 3.34, tolerance)
    marks = exhibit_views.marks_for(frame, TABLE_4, [test])
    html = exhibit_views.grids(PAPER.tables[0], frame, TABLE_4, marks)
    assert re.findall("<small>([^<]+)", html) == ranges


def test_verdicts_follow_a_run_or_say_that_they_are_the_books(cell):
    assert "book&#x27;s verdicts" in cell("chapter.claims('longest', 'arithmetic')")
    html = cell("chapter.claims('longest', 'arithmetic', on=chapter.run(ROWS, seed=1))")
    assert re.findall(r'data-verdict="(\w+)', html) == ["differs", "reproduced"]
    assert tags(html) == [OWN_RUN, "arithmetic", markup.BOOKS]


def test_a_finding_of_ours_says_so_and_shows_its_choices(cell):
    html = cell("chapter.claims('ours')")
    for text in ("Our finding", "&lt;way&gt;", "a dear lease", "What is the lease?", "speed.ours"):
        assert text in html


def test_a_claim_is_judged_only_when_asked_for_and_once_for_all_notebooks(cell):
    first = cell("chapter.claims('longest')")
    assert cell("Chapter('speed').claims('longest')") == first
    assert JUDGED == ["longest"]


def test_an_interrupted_run_says_so_briefly_and_resumes(cell):
    INTERRUPT_AT.append(2)
    with capture_output() as shown:
        cell.shell.run_cell("chapter.run(ROWS, seed=5)")
    assert "2 of 4 tasks done and kept" in shown.stdout
    assert "Traceback" not in shown.stdout
    assert "<progress" in cell("chapter.run(ROWS, seed=5)")
    assert PERFORMED == [0, 1, 2, 3]


def test_a_readers_run_is_never_simply_called_recorded(cell):
    cell("run = chapter.run(ROWS, seed=1)\nrace = chapter.paper.benchmark.experiment")
    assert tags(cell("show(len(run[ROWS].outcomes))")) == [OWN_RUN]
    (mixed,) = tags(cell("show(len(run[ROWS].outcomes + run[race].outcomes))"))
    assert mixed.startswith(OWN_RUN)


def test_an_unknown_name_lists_the_right_ones(cell):
    for call, known in (("show('table-99')", "table-4"), ("claims('longets')", "longest")):
        with pytest.raises(InputError, match=known):
            cell(f"chapter.{call}")


def test_a_tag_follows_a_value_from_cell_to_cell(cell):
    assert tags(cell("size = 3\nlimit = LIMIT.use()\nshow(limit)")) == [FITTED]
    cell("rows = []\nfor step in range(size):\n    rows.append(limit + step)")
    assert tags(cell("show(sum(rows))")) == [FITTED]
    assert tags(cell("show(size)")) == []
    assert tags(cell("show(sum(limit for limit in range(size)))")) == []
    assert tags(cell("limit = limit + 1\nshow(limit)")) == [FITTED]
    cell("limit = float(60)")
    assert tags(cell("show(limit)")) == []


def test_a_variable_that_is_filled_later_takes_the_tag(cell):
    cell("found = {'stated': 60.0}")
    cell("found['fitted'] = LIMIT.use()")
    assert tags(cell("show(max(found.values()))")) == [FITTED]


def test_a_record_is_tagged(cell):
    cell("race = chapter.paper.benchmark.experiment\nevidence = chapter.run(race)")
    assert tags(cell("show(len(evidence[race].outcomes))")) == [RECORDED]
    assert tags(cell("show(len(evidence[DRAWS].outcomes))")) == []


def test_a_run_follows_its_seed_and_settings(cell):
    def seeds(arguments):
        html = cell(f"chapter.frame(chapter.run(DRAWS, {arguments})[DRAWS]['draws'])")
        return re.findall(r'<td class="number">([\d,]+)', html)

    assert seeds("seed=0, count=2") == seeds("") != seeds("seed=1")
    assert seeds("count=3") == seeds("")[:1] * 3
    with pytest.raises(TypeError, match="there are"):
        seeds("cuont=3")


def test_a_table_ticks_what_the_cell_computed(cell):
    code = "chapter.table('table-2', digits(chapter.printed('table-2')['Speed (kn)', 'Suez'], {}))"
    assert ticked(cell(code.format(14.7))) == ["14.70✓"]
    assert ticked(cell(code.format(14.9))) == ["14.90✗"]


def test_cells_that_share_an_interval_are_one_row():
    printed = [Printed("table-1", str(row), "cost", str(10 + row)) for row in range(3)]
    html = comparisons.listed([Cell(cell, "9.5 to 12.5", True) for cell in printed])
    assert (html.count("9.5 to 12.5"), "3 values, 10 to 12" in html) == (1, True)
    assert comparisons.listed([Cell(cell, "11", False) for cell in printed]).count("✗") == 3


def test_a_wide_table_is_cut_without_loss():
    values = [f"{index}.000000" for index in range(10, 40)]
    html = markup.table(["key", *values], [["name", *values]], range(1, 31))
    assert html.count("<table") == html.count(">name<") > 1
    assert re.findall(r'<td class="number">([^<]+)', html) == values


def test_the_source_shown_is_the_package_s_own():
    lines = (sources.PACKAGE_PARENT / sources.file_of(speed.solve)).read_text(encoding="utf-8")
    whole, short = (sources.text_of(speed.solve, docstring) for docstring in (True, False))
    assert "\n".join(lines.splitlines()[sources.line_of(speed.solve) - 1 :]).startswith(whole)
    assert ('"""' in whole, '"""' in short) == (True, False)


def test_the_prose_takes_the_computed_number():
    spans = {"cost": prose.span("cost", "$5", [])}
    renewed = prose.renewed('It is <span data-number="cost">4</span>.', spans)
    assert renewed == 'It is <span data-number="cost">&#36;5</span>.'
    with pytest.raises(ValueError, match="time"):
        prose.renewed('<span data-number="time"></span>', spans)


def chart(slider, noise=0.0):
    data = pd.DataFrame({"hour": [2.0, 2.5, 3.0], "fuel": [noise, 1 / 3 + noise, 5.0]})
    return slider.at(alt.Chart(data).mark_point().encode(x="hour", y="fuel"))


def test_a_chart_is_the_same_despite_rounding_noise():
    slider = Slider("hour", "Closes at", [2.0, 2.5, 3.0], start=2.5)
    first, second = (
        sliders.specification(chart(slider, noise), slider, slider.start, False)
        for noise in (1e-14, -3e-14)
    )
    assert first == second
    assert [row["fuel"] for row in json.loads(first["datasets"]["data-0"])] == [0, 0.333333, 5]
    control = first["params"][0]
    assert [control["value"], *map(control["bind"].get, ("min", "max", "step"))] == [2.5, 2, 3, 0.5]


def test_a_slider_of_uneven_values_shows_them_and_opens_at_the_nearest():
    slider = Slider("hour", "Closes at", [2.0, 2.5, 2.5, 3.0, 9.0], "abcde", start=2.9)
    control = sliders.specification(chart(slider), slider, slider.start, False)["params"][0]
    assert control["bind"]["labels"] == ["2", "2.5", "3", "9"]
    assert (control["value"], slider.captions[2]) == (2, "Closes at: 3. d")


def test_a_slider_refuses_what_it_could_not_move():
    with pytest.raises(ValueError, match=r"2\.5 is not a value"):
        chart(Slider("hour", "Closes at", [2.0, 3.0]))
    fixed = alt.Chart(pd.DataFrame({"hour": [2, 3]})).mark_point()
    with pytest.raises(ValueError, match="nothing follows"):
        sliders.specification(fixed, Slider("hour", "Closes at", [2, 3]), 0, False)
