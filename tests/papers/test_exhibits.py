"""Every table and figure of every paper is made again, in the printed shape."""

import csv
import re
from functools import cache
from xml.etree import ElementTree

import pandas as pd
import pytest

from repro._support.datafiles import data_path
from repro._support.topics import TOPICS
from repro.exports import shown
from repro.ledger import published
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Illustration, Table, is_published
from repro.papers.paper import load_paper

each_topic = pytest.mark.parametrize("topic", TOPICS)


def covered(topic, kind):
    with data_path(topic, "coverage.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if re.fullmatch(rf"{kind} \d+", row["item"])]
    return {row["item"].lower().replace(" ", "-"): row for row in rows}


@cache
def evidence():
    return Evidence()


@cache
def table(topic, name):
    return shown(load_paper(topic), name, evidence())


def every(kind):
    papers = map(load_paper, TOPICS)
    found = [(p.topic, n) for p in papers for n, e in p.exhibits.items() if isinstance(e, kind)]
    return pytest.mark.parametrize(("topic", "name"), found)


def shape_faults(ours, printed):
    """How a frame of text departs from the printed rows and columns, or leaves a cell empty."""
    header = [*printed.row_headers, *printed.columns]
    if list(ours.columns[: len(header)]) != header:
        return [f"the columns are {list(ours.columns)}"]
    ours = ours.head(len(printed.rows))
    if (rows := ours[printed.row_headers].to_numpy().tolist()) != [*printed.row_names.values()]:
        return [f"the rows are {rows}"]
    ours = ours.set_axis(printed.rows)
    return [c.label for c in printed if ours.loc[c.row, c.column] in ("", "not run", "nan")]


def test_a_table_of_another_shape_is_caught():
    printed = published("speed", "table-2")
    frame = load_paper("speed").printed("table-2")
    assert shape_faults(frame, printed) == []
    for wrong in (frame[::-1], frame.iloc[:, ::-1], frame.head(3), frame.assign(Suez="")):
        assert shape_faults(wrong, printed)


@pytest.mark.parametrize(
    ("topic", "name"), [(topic, name) for topic in TOPICS for name in covered(topic, "Table")]
)
def test_each_table_of_the_paper_has_a_version_of_ours_in_its_shape(topic, name):
    ours = table(topic, name)
    assert ours.caption.startswith(f"Table {ours.exhibit.number}")
    if ours.exhibit.holds == "results":
        assert shape_faults(ours.exhibit.as_text(ours.frame), published(topic, name)) == []


@each_topic
def test_a_table_that_claims_test_is_one_of_results(topic):
    """So no table of results can escape the test of its shape by passing for inputs."""
    results = {
        "speed": {2, 3, 4, 5, 6, 7, 8},
        "maintenance": {3, 4},
        "flows": {1, 2, 3},
        "pipeline": {5, 7},
        "containers": {2, 3, 4, 5, 6, 7, 8},
    }
    made = {item.number for item in load_paper(topic).tables if item.holds == "results"}
    assert results[topic] <= made


@each_topic
def test_each_figure_of_the_paper_is_drawn_or_has_a_reason(topic):
    drawn = load_paper(topic).exhibits
    figures = covered(topic, "Figure")
    assert figures
    assert [name for name, row in figures.items() if name not in drawn and not row["note"]] == []


@every(Table)
def test_each_table_is_written_whole_in_every_format(topic, name, tmp_path):
    item = table(topic, name)
    item.write_all(tmp_path)
    written = pd.read_csv(tmp_path / f"{name}.csv")
    assert len(written) == len(pd.read_excel(tmp_path / f"{name}.xlsx")) == len(item.frame) > 0
    if item.exhibit.holds == "results" and is_published(topic, name):
        header = list(pd.read_csv(data_path(topic, "published", f"{name}.csv")))
        assert list(written)[: len(header)] == header
    latex = (tmp_path / f"{name}.tex").read_text(encoding="utf-8")
    assert [letter for letter in latex if ord(letter) > 255] == [], "pdfLaTeX would refuse these"
    for suffix in (".csv", ".tex", ".md"):
        text = (tmp_path / f"{name}{suffix}").read_text(encoding="utf-8").lower()
        assert all(tag in text for tag in item.tags)


@every(Illustration)
@pytest.mark.slow
def test_each_figure_is_a_vector_graphic_with_data_and_tags(topic, name, tmp_path):
    item = shown(load_paper(topic), name, evidence())
    assert len(item.frame) > 0
    item.write(tmp_path / "figure.svg")
    svg = (tmp_path / "figure.svg").read_text(encoding="utf-8")
    assert ElementTree.fromstring(svg).tag.endswith("svg")
    assert "<image" not in svg
    assert all(tag in svg.lower() for tag in item.tags)
