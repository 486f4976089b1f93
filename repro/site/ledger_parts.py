"""The parts of pages that are generated from the ledger. Links are relative to ``book/``."""

import csv
from collections.abc import Iterable
from functools import cache
from html import escape
from pkgutil import resolve_name
from urllib.parse import urlencode

import pandas as pd
from docutils.nodes import make_id

from repro._support.datafiles import data_path
from repro._support.topics import TOPICS
from repro.ledger import Verdict, Weight
from repro.ledger.entries import Entry, count_verdicts
from repro.papers.evidence import Evidence
from repro.papers.judging import judge
from repro.papers.paper import load_paper
from repro.site import markdown, markup, sources, verdicts

_EVIDENCE = {"recomputed": "Recomputed", "arithmetic": "Arithmetic", None: "No test"}
# In claims: room for the heading, so that all bars keep one scale.
_NARROWEST_BAR = 7
_ERRATA = {
    Weight.CONCLUSION: "Those that change a conclusion",
    Weight.NUMBER: "Those that change a number",
    Weight.NOTATION: "Slips of notation",
    Weight.COPY: "Those that may be faults of our copy",
}


@cache
def judged() -> dict[str, list[Entry]]:
    """What ``repro verify`` finds, by topic."""
    return {topic: judge(load_paper(topic), Evidence()) for topic in TOPICS}


def _entries() -> list[Entry]:
    return [entry for entries in judged().values() for entry in entries]


def _chapter(topic: str) -> str:
    return f"../notebooks/{topic}.html"


def _title(topic: str) -> str:
    return load_paper(topic).title


def _claim_links(entries: Iterable[Entry]) -> str:
    return ", ".join(entry.id for entry in entries)


def conclusions() -> str:
    parts = []
    for topic, entries in judged().items():
        paper, page = load_paper(topic), _chapter(topic)
        rows = (verdicts.conclusion(item, entries, page) for item in paper.conclusions)
        heading = f"## [{paper.title}](../notebooks/{topic}.ipynb)"
        parts += [heading, markup.block(markup.legend(paper.authors), *rows)]
    return "\n\n".join(parts)


def scoreboard() -> str:
    """For each paper, a bar for each kind of evidence. Each piece of a bar opens the ledger."""
    groups = {
        (topic, evidence): [entry for entry in entries if entry.evidence == evidence]
        for topic, entries in judged().items()
        for evidence in _EVIDENCE
    }
    longest = {
        kind: max(_NARROWEST_BAR, *(len(groups[topic, kind]) for topic in TOPICS))
        for kind in _EVIDENCE
    }
    cells = [f'<span class="note">{title}</span>' for title in ("", *_EVIDENCE.values())]
    for topic in TOPICS:
        cells.append(f'\n<a href="{_chapter(topic)}">{escape(_title(topic))}</a>')
        cells += [_bar(groups[topic, kind], longest[kind]) for kind in _EVIDENCE]
    widths = " ".join(f"{count}fr" for count in longest.values())
    board = f'<div class="scoreboard" style="--bars: {widths}">\n{"".join(cells)}</div>\n'
    return markup.block(board, verdicts.counts(_entries()))


def _bar(entries: list[Entry], longest: int) -> str:
    pieces = []
    for verdict, count in count_verdicts(entries).items():
        if count:
            topic, evidence = entries[0].topic, entries[0].evidence or ""
            query = escape(urlencode({"paper": topic, "verdict": verdict, "evidence": evidence}))
            pieces.append(
                f'<a class="{verdict}" style="width: {100 * count / longest:.2f}%" '
                f'href="ledger.html?{query}" title="{count} {verdict}" '
                f'aria-label="{count} {verdict}">{count}</a>'
            )
    return f'<div class="bar">{"".join(pieces)}</div>'


def ledger_filter() -> str:
    def menu(name: str, options: dict[str, str]) -> str:
        choices = "".join(
            f'<option value="{v}">{escape(text)}</option>' for v, text in options.items()
        )
        select = f'<select name="{name}"><option value="">all</option>{choices}</select>'
        return f"<label>{name.capitalize()} {select}</label>\n"

    menus = (
        menu("paper", {topic: _title(topic) for topic in TOPICS}),
        menu("verdict", {verdict: verdict for verdict in Verdict}),
        menu("evidence", {kind: kind for kind in _EVIDENCE if kind}),
        menu("inputs", {kind: kind for kind in ("printed", "random", "fitted")}),
        menu("weight", {weight: verdicts.WEIGHTS[weight] for weight in Weight}),
    )
    form = (
        f'<form id="ledger-filter">\n{"".join(menus)}<output></output>\n'
        '<a href="ledger.csv" download>Download as CSV</a></form>\n'
    )
    return markup.block(form)


def ledger() -> str:
    parts = []
    for topic, entries in judged().items():
        rows = (verdicts.row(entry, page=_chapter(topic), proof_open=False) for entry in entries)
        parts += [f"## {_title(topic)}", markup.block(*rows)]
    return "\n\n".join(parts)


def ledger_table() -> pd.DataFrame:
    """A row for each compared cell."""
    first = "id", "topic", "source", "statement", "verdict", "basis", "inputs"
    return pd.DataFrame(
        {name: claim[name] for name in first}
        | cell
        | {
            "evidence": claim["evidence"],
            "weight": claim["weight"],
            "fits": " ".join(claim["fits"]),
        }
        for claim in map(Entry.as_json, _entries())
        for cell in claim["cells"]
    )


def errata() -> str:
    parts = []
    for weight, heading in _ERRATA.items():
        if proven := [entry for entry in _entries() if entry.weight == weight]:
            rows = (verdicts.row(e, page=_chapter(e.topic), paper=_title(e.topic)) for e in proven)
            parts += [f"## {heading}", markup.block(*rows)]
    return "\n\n".join(parts)


def fits() -> str:
    """Every fitted input, with the code that fits it and the claims that rest on it."""
    rows = [
        (
            f"<strong>{escape(_title(topic))}.</strong> {_sentence(fit.what)} "
            + sources.fit_link(fit),
            _sentence(fit.fitted_to),
            _claim_links(entry for entry in entries if fit.id in entry.finding.fits),
        )
        for topic, entries in judged().items()
        for fit in load_paper(topic).fits
    ]
    return markup.block(markup.table(("What", "Fitted to", "Claims that rest on it"), rows))


def _sentence(phrase: str) -> str:
    """Capitalised, unless it begins with a symbol."""
    word = phrase.split()[0]
    capital = word == "a" or (len(word) > 1 and word.isalpha() and word.isascii())
    return escape(f"{phrase[0].upper() if capital else phrase[0]}{phrase[1:]}.")


def coverage() -> str:
    parts = []
    for topic in TOPICS:
        with data_path(topic, "coverage.csv").open(encoding="utf-8", newline="") as file:
            rows = [_covered(topic, row) for row in csv.DictReader(file)]
        table = markdown.table(("In the paper", "In the book", "Claims", "Code"), rows)
        parts += [f"## {_title(topic)}", table]
    return "\n\n".join(parts)


def _covered(topic: str, row: dict[str, str]) -> tuple[str, str, str, str]:
    section, code = row["section"], row["code"]
    place = section and f'<a href="{_chapter(topic)}#{make_id(section)}">{escape(section)}</a>.'
    by_name = {entry.claim.name: entry for entry in judged()[topic]}
    claims = _claim_links(by_name[name] for name in row.get("claims", "").split())
    # Underscores would be read as emphasis, and long names need places to break.
    name = code.replace(":", ".").rpartition(".")[2].replace("_", "&#95;<wbr>")
    return (
        row["item"],
        f"{place} {row['note']}".strip(),
        claims,
        code and sources.link(resolve_name(code), name),
    )
