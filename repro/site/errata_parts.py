"""The errata of all five papers, and the page for each paper's authors."""

from collections.abc import Iterable, Sequence
from functools import cache
from html import escape
from typing import Any

from repro._support.datafiles import ROOT
from repro._support.extras import require
from repro.ledger import Standing, Verdict, Weight
from repro.ledger.entries import Entry
from repro.papers.judging import standing_of
from repro.papers.paper import load_paper
from repro.site import comparisons, markup, sources, verdicts
from repro.site.finishing import permalink
from repro.site.ledger_parts import all_entries, entries_of

_BOOK = ROOT.parent / "book"
_MOST_VALUES_IN_A_QUESTION = 20
_ERRATA = {
    Weight.CONCLUSION: "Errata that change a conclusion",
    Weight.NUMBER: "Errata in a number, a formula or a proposition",
    Weight.NOTATION: "Errata of notation, which change no result",
    Weight.COPY: "Errata that may be faults of our copy",
}
_OPEN_VERDICTS = {
    Verdict.DIFFERS: (
        "Results that we could not match",
        "Here we get another result, and we cannot tell whether the cause is on our side.",
    ),
    Verdict.CALIBRATED: (
        "Results that we matched only by fitting an input",
        "Here we chose an input so as to meet your result. That shows that the result is "
        "possible, but it is no independent confirmation.",
    ),
    Verdict.UNTESTABLE: (
        "Results that we could not test",
        "Here the version that we read does not give us enough to decide either way.",
    ),
}
_STANDING_TO_AUTHORS = {
    Standing.STANDS: "We confirm this.",
    Standing.FITTED: "We confirm this, with inputs that we had to fit.",
    Standing.IN_PART: "We confirm this in part.",
    Standing.UNCONFIRMED: "We could not confirm this.",
    Standing.FALLS: "We believe that this needs to be corrected.",
    Standing.UNTESTED: "We could not test this.",
}


def errata() -> str:
    parts = []
    for weight, heading in _ERRATA.items():
        if proven := [entry for entry in all_entries() if entry.weight == weight]:
            named = (_erratum(entry, f"{load_paper(entry.topic).title}, ") for entry in proven)
            parts += [f"## {heading}", markup.block(*named)]
    return "\n\n".join(parts)


def to_authors(topic: str) -> str:
    """The letter after its `greeting`: the conclusions, errata, questions and proofs."""
    entries = _the_papers(topic)
    parts = ["## Your conclusions", _conclusions(topic)]
    for weight in (Weight.CONCLUSION, Weight.NUMBER, Weight.NOTATION):
        if proven := [entry for entry in entries if entry.weight == weight]:
            parts += [f"## {_ERRATA[weight]}", markup.block(*map(_erratum, proven))]
    parts += _questions(entries)
    parts += ["Thank you for your work, and for the time that you give to this page."]
    return "\n\n".join([*parts, *_proofs(entries)])


def _the_papers(topic: str) -> list[Entry]:
    return [entry for entry in entries_of(topic) if not entry.claim.own]


def greeting(topic: str) -> str:
    """A part of its own, as MyST moves any text before a part's first heading to its end."""
    entries = _the_papers(topic)
    reference = _reference(topic)
    title = reference.fields["title"].replace("{", "").replace("}", "")
    names = [" ".join([*p.first_names, *p.middle_names, *p.last_names]) for p in _authors(topic)]
    verdicts_given = [entry.verdict for entry in entries]
    agreeing = sum(
        verdict in (Verdict.REPRODUCED, Verdict.REPLICATED) for verdict in verdicts_given
    )
    # What may be a fault of our copy is put to the authors as a question.
    errata_found = sum(entry.weight not in (None, Weight.COPY) for entry in entries)
    return f"""Dear {_in_a_list(names)},

We have tried to compute again the tables and figures of your work *{title}*, using nothing but its
text. Our results are in [an open book that anyone can rerun](../../notebooks/{topic}.ipynb). We
checked {len(entries)} of your statements and printed results. Our computations agree with
{agreeing} of them. In {errata_found} we found what seems to be an error, and we set those out
below, in the order of how much they matter. About the remaining
{len(entries) - agreeing - errata_found} we have questions.

The version that we read is {_version(topic)}. We read it as extracted text, without its figures,
and we had none of your code or data. So a fault may be in our copy or in our understanding, and you
may have corrected it since. Our code and this page were written by language models. For that
reason, each erratum that is more than a slip of notation comes with a short program that proves it
from your own numbers, and that uses none of our other code. We would be grateful for any
correction."""


def _conclusions(topic: str) -> str:
    entries = entries_of(topic)
    items = (
        f"<li><strong>{escape(item.statement)}</strong> "
        f"{_STANDING_TO_AUTHORS[standing_of(item, entries)]} {escape(item.remark)}</li>\n"
        for item in load_paper(topic).conclusions
    )
    return markup.block("<ul>\n", *items, "</ul>\n")


def _erratum(entry: Entry, paper: str = "") -> str:
    proof = entry.proof or {}
    wrong = [cell for cell in entry.finding.cells if not cell.agrees]
    others = len(wrong) < len(entry.finding.cells)
    rest = " Only the values that disagree are listed here." if others else ""
    return _item(
        entry,
        paper,
        markup.paragraph(f"{entry.claim.source}, in {_version(entry.topic)}.", "Where."),
        markup.paragraph(entry.claim.statement, "What is printed."),
        markup.paragraph(entry.finding.note + rest, "What we find."),
        comparisons.listed(wrong),
        markup.paragraph(proof["evidence"], "Why."),
        markup.paragraph(proof["effect"], "What it changes."),
        markup.paragraph(entry.finding.question, "Our question."),
        _how_to_check(entry),
    )


def _how_to_check(entry: Entry) -> str:
    proof = ""
    if verdicts.is_grave(entry):
        command = f"<code>python -I -S {entry.id}.py</code>"
        proof = f"Read or download {sources.proof_link(entry)}, which runs as {command}. "
    return (
        f"<p><strong>How to check it.</strong> {proof}The command "
        f"<code>repro verify {entry.id}</code> repeats our computation, and the book shows "
        f'<span data-claim="{entry.id}">the result in its context</span>.</p>\n'
    )


def _questions(entries: Sequence[Entry]) -> list[str]:
    parts = []
    if doubtful := [entry for entry in entries if entry.weight == Weight.COPY]:
        parts += [
            "### What may be a fault of our copy",
            "These cannot be right as we read them, but they may have been damaged when the text "
            "was extracted. Does your own version have them?",
            markup.block(*map(_erratum, doubtful)),
        ]
    for verdict, (heading, meaning) in _OPEN_VERDICTS.items():
        asked: dict[str, list[Entry]] = {}
        for entry in (entry for entry in entries if entry.verdict == verdict):
            asked.setdefault(entry.finding.question, []).append(entry)
        if asked:
            parts += [f"### {heading}", meaning, markup.block(*map(_question, asked.values()))]
    return ["## Our questions", *parts] if parts else []


def _question(entries: Sequence[Entry]) -> str:
    """Claims that one answer would settle share their question."""
    reasons = (
        markup.paragraph(entry.claim.statement, f"What is printed ({entry.claim.source}).")
        + markup.paragraph(entry.finding.note, "What we did.")
        + _values(entry)
        + verdicts.choices(entry)
        for entry in entries
    )
    asked = markup.paragraph(entries[0].finding.question, "Our question.")
    return _item(entries[0], "", *reasons, asked)


def _values(entry: Entry) -> str:
    """The printed values beside ours. A whole table of them is left to the chapter."""
    cells = [cell for cell in entry.finding.cells if cell.ours]
    return comparisons.listed(cells) if 0 < len(cells) <= _MOST_VALUES_IN_A_QUESTION else ""


def _item(entry: Entry, paper: str, *paragraphs: str) -> str:
    """An erratum or a question, under its place in the paper and with a link of its own.

    Args:
        entry: The claim that it concerns.
        paper: Words to stand before the place, on a page of several papers.
        *paragraphs: Its text, as HTML.
    """
    weight = f' data-weight="{entry.weight}"' if entry.weight else ""
    return (
        f'<div class="claim letter {verdicts.colour(entry)}" id="{entry.id}"{weight}>\n'
        f'<p class="heading"><span class="place">{escape(paper + entry.claim.source)}</span>'
        f"{markup.tags(verdicts.provenance(entry))}{permalink(entry.id)}</p>\n"
        f"{''.join(paragraphs)}</div>\n"
    )


def _proofs(entries: Sequence[Entry]) -> list[str]:
    """In full, so that a printed page needs nothing else."""
    grave = sorted(filter(verdicts.is_grave, entries), key=lambda e: e.weight != Weight.CONCLUSION)
    parts = ["## The proofs", "Each is a whole program for Python 3.11 or later."] if grave else []
    for entry in grave:
        code = (_BOOK / "proofs" / f"{entry.id}.py").read_text(encoding="utf-8")
        title = f"{escape(entry.claim.source)}: <code>{entry.id}.py</code>"
        parts.append(
            f'<details class="listing"><summary>{title}</summary>\n\n'
            f"````python\n{code}````\n\n</details>"
        )
    return parts


@cache
def _reference(topic: str) -> Any:
    return require("pybtex.database", "book").parse_file(_BOOK / "references.bib").entries[topic]


def _authors(topic: str) -> Iterable[Any]:
    return _reference(topic).persons["author"]


def _version(topic: str) -> str:
    return _reference(topic).fields["version"]


def _in_a_list(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
