"""The ledger of all claims, and the page of coverage. Links are relative to ``book/``."""

import csv
from collections.abc import Mapping
from functools import cache
from html import escape
from pkgutil import resolve_name

import pandas as pd

from repro._support.datafiles import data_path
from repro._support.topics import TOPICS
from repro.ledger import Verdict, Weight
from repro.ledger.entries import Entry
from repro.papers.evidence import Evidence
from repro.papers.paper import load_paper
from repro.papers.seeds import recorded_seeds
from repro.runner.recorded import vouching
from repro.site import markup, places, sources, verdicts
from repro.site.findings import Findings


@cache
def entries_of(topic: str) -> list[Entry]:
    """What ``repro verify`` finds for a paper."""
    return Findings(load_paper(topic), Evidence()).all()


def all_entries() -> list[Entry]:
    return [entry for topic in TOPICS for entry in entries_of(topic)]


def _title(topic: str) -> str:
    return load_paper(topic).title


def ledger_filter() -> str:
    def menu(name: str, label: str, options: dict[str, str]) -> str:
        choices = "".join(
            f'<option value="{value}">{escape(text)}</option>' for value, text in options.items()
        )
        select = f'<select name="{name}"><option value="">all</option>{choices}</select>'
        return f"<label>{label} {select}</label>\n"

    menus = (
        menu("paper", "Paper", {topic: _title(topic) for topic in TOPICS}),
        menu("verdict", "Verdict", {verdict: verdict for verdict in Verdict}),
        menu("whose", "Statement", {"paper": "the paper's", "ours": "our own"}),
        menu("evidence", "Evidence", {kind: kind for kind in ("recomputed", "arithmetic")}),
        menu("inputs", "Inputs", {kind: kind for kind in ("printed", "random", "fitted")}),
        menu("weight", "Erratum", {weight: verdicts.WEIGHTS[weight] for weight in Weight}),
    )
    form = (
        f'<form id="ledger-filter">\n{"".join(menus)}<output></output>\n'
        '<a href="ledger.csv" download>Download all claims as CSV</a></form>\n'
    )
    return markup.block(form)


def ledger() -> str:
    parts = []
    for topic in TOPICS:
        seeds = recorded_seeds(topic)
        rows = (
            verdicts.row(
                entry,
                identity=entry.id,
                beside=f"<code>repro verify {entry.id}</code> {_redrawn(entry, seeds)}",
                more=_context(entry),
            )
            for entry in entries_of(topic)
        )
        parts += [f"## {_title(topic)}", markup.block(*rows)]
    return "\n\n".join(parts)


def _redrawn(entry: Entry, seeds: Mapping[str, tuple[int, int]]) -> str:
    recorded = entry.basis == "recorded"
    if entry.claim.name in seeds:
        held, tried = seeds[entry.claim.name]
        but = "; the record that it reads was not redrawn" * recorded
        return f"Same verdict on {held} of {tried} seeds{but}."
    return "It reads a record, which was not redrawn." * recorded


def _context(entry: Entry) -> str:
    """The fitted inputs that a claim rests on, and its place in the notebooks."""
    fitted = (
        f"<p><strong>Fitted input:</strong> {escape(fit.what)}. It was fitted to "
        f"{escape(fit.fitted_to)}. {sources.fit_link(fit)}.</p>\n"
        for fit in load_paper(entry.topic).fits
        if fit.id in entry.finding.fits
    )
    place = f'<span data-claim="{entry.id}">Read the section that discusses this claim</span>'
    return f'{"".join(fitted)}<p class="context">{place}.</p>\n'


def records() -> str:
    """Each stored run, and why it can be trusted for today's code."""
    stored = Evidence("full")
    rows = (
        (f"<code>{e.id}</code>", escape(e.summary), escape(vouching(e, stored[e])))
        for topic in TOPICS
        for e in load_paper(topic).experiments
    )
    return markup.block(markup.table(("Experiment", "What it does", "Its record"), rows))


def ledger_table() -> pd.DataFrame:
    """A row for each compared cell."""
    first = "id", "topic", "source", "statement", "verdict", "basis", "inputs"
    rows = []
    for claim in map(Entry.as_json, all_entries()):
        last = {name: claim[name] for name in ("evidence", "weight")}
        last |= {"fits": " ".join(claim["fits"]), "own": claim["own"]}
        for cell in claim["cells"]:
            values = {name: cell[name] for name in ("label", "printed", "ours", "agrees")}
            head = {name: claim[name] for name in first}
            rows.append(head | values | last | {"allowed": cell["allowed"]})
    return pd.DataFrame(rows)


def coverage() -> str:
    parts = []
    for topic in TOPICS:
        with data_path(topic, "coverage.csv").open(encoding="utf-8", newline="") as file:
            rows = [_covered(topic, row) for row in csv.DictReader(file)]
        table = markup.table(("In the paper", "In this book", "The claims that test it"), rows)
        parts += [f"## {_title(topic)}", markup.block(f'<div class="coverage">{table}</div>')]
    return "\n\n".join(parts)


def _covered(topic: str, row: dict[str, str]) -> tuple[str, str, str]:
    sentences = []
    if section := row["section"]:
        page, anchor = places.of_sections(topic)[section]
        sentences.append(f'<a href="../{page}.html#{anchor}">{escape(section)}</a>.')
    sentences.append(escape(row["note"]))
    if row["code"]:
        sentences.append(f"{sources.link(resolve_name(row['code']), 'Read the code')}.")
    by_name = {entry.claim.name: entry for entry in entries_of(topic)}
    claims = verdicts.claim_list(by_name[name] for name in row.get("claims", "").split())
    return escape(row["item"]), " ".join(filter(None, sentences)), claims
