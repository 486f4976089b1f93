"""The generated parts of the front page. Links are relative to ``book/``."""

from collections import Counter
from html import escape
from urllib.parse import urlencode

from repro._support.topics import TOPICS
from repro.ledger import Standing, Verdict
from repro.ledger.entries import Entry, count_verdicts
from repro.papers.exhibits import Illustration
from repro.papers.judging import standing_of
from repro.papers.paper import load_paper
from repro.site import downloads, markup, verdicts
from repro.site.ledger_parts import all_entries, entries_of

_EVIDENCE = {"recomputed": "Recomputed", "arithmetic": "Arithmetic", None: "No test"}
# In claims: room for the heading, so that all bars keep one scale.
_NARROWEST_BAR = 7


def picture(topic: str, name: str) -> str:
    """One of a paper's figures, as a link to its chapter."""
    figure = load_paper(topic).exhibit(name)
    assert isinstance(figure, Illustration), f"{name} is no figure"
    image = f'<img src="../{downloads.path_of(topic, name, ".png")}" alt="{escape(figure.alt)}">'
    return f'<p class="picture"><a href="../notebooks/{topic}.html">{image}</a></p>'


def standings(topic: str) -> str:
    """How the paper's conclusions fare, in one line."""
    conclusions = load_paper(topic).conclusions
    found = Counter(standing_of(item, entries_of(topic)) for item in conclusions)
    badges = " ".join(
        markup.badge(_counted(standing, found[standing]), verdicts.STANDING_COLOURS[standing])
        for standing in Standing
        if found[standing]
    )
    return markup.block(f'<p class="counts">Of its {len(conclusions)} conclusions: {badges}</p>')


def _counted(standing: Standing, count: int) -> str:
    plural = standing.replace("stands", "stand").replace("does", "do")
    return f"{count} {standing if count == 1 else plural}"


def scoreboard() -> str:
    """For each paper, a bar for each kind of evidence. Each piece of a bar opens the ledger."""
    groups = {
        (topic, kind): [e for e in entries_of(topic) if e.evidence == kind and not e.claim.own]
        for topic in TOPICS
        for kind in _EVIDENCE
    }
    longest = {
        kind: max(_NARROWEST_BAR, *(len(groups[topic, kind]) for topic in TOPICS))
        for kind in _EVIDENCE
    }
    cells = [f'<span class="note">{title}</span>' for title in ("", *_EVIDENCE.values())]
    for topic in TOPICS:
        cells.append(f'\n<a href="../notebooks/{topic}.html">{escape(load_paper(topic).title)}</a>')
        cells += [_bar(groups[topic, kind], longest[kind]) for kind in _EVIDENCE]
    widths = " ".join(f"{count}fr" for count in longest.values())
    board = f'<div class="scoreboard" style="--bars: {widths}">\n{"".join(cells)}</div>\n'
    return markup.block(board, verdicts.counts(all_entries()))


def _bar(entries: list[Entry], longest: int) -> str:
    def piece(verdict: Verdict, count: int) -> str:
        chosen = {"paper": entries[0].topic, "verdict": verdict, "whose": "paper"}
        query = escape(urlencode(chosen | {"evidence": entries[0].evidence or ""}))
        return (
            f'<a class="{verdict}" style="width: {100 * count / longest:.2f}%" '
            f'href="ledger.html?{query}" title="{count} {verdict}" '
            f'aria-label="{count} {verdict}">{count}</a>'
        )

    pieces = (piece(verdict, count) for verdict, count in count_verdicts(entries).items() if count)
    return f'<div class="bar">{"".join(pieces)}</div>'
