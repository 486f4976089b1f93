"""Verdicts for the terminal, and the facts about a claim that the report gives too."""

import inspect
import shutil
import textwrap
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

from repro.cli.terminal import show, show_table
from repro.ledger import Verdict
from repro.ledger.entries import Entry, count_verdicts
from repro.papers.seeds import Traced

_SOURCES = Path(__file__).parents[2]
_AGREES = {True: "yes", False: "no", None: "not tested"}
_SOURCE_WORDS = {
    "seeded": "recomputed here",
    "own": "taken from the given run",
    "recorded": "read from a record",
}


def show_verdicts(traced: Sequence[Traced], named: Collection[str], with_seeds: bool) -> None:
    """Print a line for each claim of a whole paper, and all about each that was named.

    Args:
        traced: The checked claims.
        named: The ids of those that were asked for one by one.
        with_seeds: Whether to say how often each verdict held on other seeds.
    """
    if listed := [each for each in traced if each.entry.id not in named]:
        header = ("claim", "verdict", "basis", *["seeds"] * with_seeds, "source")
        rows = (
            (e.id, e.verdict.value, e.basis, *[each.on_seeds] * with_seeds, e.claim.source)
            for each in listed
            for e in [each.entry]
        )
        show_table(header, rows)
        show()
        counted = [each for each in traced if each.entry.topic in {t.entry.topic for t in listed}]
        show_table(("paper", *Verdict), counts(counted), right=range(1, len(Verdict) + 1))
    for each in traced:
        if each.entry.id in named:
            _show_claim(each, with_seeds)


def counts(traced: Sequence[Traced]) -> list[tuple[str, ...]]:
    """The number of each verdict, in a row for each paper and a row for all."""
    entries = [each.entry for each in traced]
    groups = {e.topic: [other for other in entries if other.topic == e.topic] for e in entries}
    return [
        (name, *map(str, count_verdicts(group).values()))
        for name, group in {**groups, "all": entries}.items()
    ]


def _show_claim(traced: Traced, with_seeds: bool) -> None:
    entry, width = traced.entry, min(shutil.get_terminal_size().columns, 100)
    show(f"{entry.id}: {entry.verdict.value}")
    show(textwrap.fill(f"{entry.claim.source}: {entry.claim.statement}", width) + "\n")
    header, rows = values(entry)
    show_table(header, rows)
    show()
    for title, text in facts(traced, with_seeds):
        line = f"{title}: {text}"
        show(textwrap.fill(line, width, subsequent_indent="    ", break_on_hyphens=False))
    show()


def values(entry: Entry) -> tuple[list[str], list[list[str]]]:
    """The header and the rows of a claim's printed and computed values."""
    cells = entry.finding.cells
    columns = {
        "value": entry.finding.labels,
        "printed": [cell.printed.text for cell in cells],
        "computed": [cell.ours for cell in cells],
        "allowed": [cell.allowed or "" for cell in cells],
        "agrees": [_AGREES[cell.agrees] for cell in cells],
    }
    shown = {name: column for name, column in columns.items() if any(column)}
    return list(shown), [list(row) for row in zip(*shown.values(), strict=True)]


def facts(traced: Traced, with_seeds: bool) -> Iterator[tuple[str, str]]:
    """All else that is known of a claim, as titles and sentences."""
    entry, finding = traced.entry, traced.entry.finding
    if entry.claim.own:
        yield "Whose claim", "This is a finding of ours. The paper does not say it."
    yield "Test", finding.note
    for choice in finding.choices:
        outcome = "agrees" if choice.agrees else "does not agree"
        yield f"With {choice.description}", f"{choice.ours}, which {outcome}."
    if entry.proof:
        yield "Why it is an erratum", entry.proof["evidence"]
        yield "What that changes", entry.proof["effect"]
    if finding.question:
        yield "Question for the authors", finding.question
    if finding.fits:
        yield "Fitted inputs", ", ".join(finding.fits)
    yield "Source of our values", origin(traced)
    if with_seeds:
        yield "Other seeds", traced.on_seeds
    yield "Code", place_of(entry)
    if (_SOURCES / (proof := f"book/proofs/{entry.id}.py")).exists():
        yield "Proof", f"python -I -S {proof}"


def origin(traced: Traced) -> str:
    """What was recomputed for a claim, and what was read."""
    parts = [
        f"{words} ({', '.join(sorted(experiment.id for experiment in traced.read[source]))})"
        for source, words in _SOURCE_WORDS.items()
        if source in traced.read
    ]
    if traced.entry.basis == "recorded" and "recorded" not in traced.read:
        # It fell back on the records, for lack of a library or of a part of the given run.
        return _SOURCE_WORDS["recorded"]
    if parts:
        return "; ".join(parts)
    if traced.entry.evidence == "arithmetic":
        return "arithmetic on the paper's printed numbers, done here"
    has_values = any(cell.ours for cell in traced.entry.finding.cells)
    return _SOURCE_WORDS["seeded"] if has_values else "none were computed"


def place_of(entry: Entry) -> str:
    """The file and the line of the function that checks a claim."""
    function: Any = entry.claim.examine
    code = inspect.unwrap(getattr(function, "func", function)).__code__
    file = Path(code.co_filename)
    file = file.relative_to(_SOURCES) if file.is_relative_to(_SOURCES) else file
    return f"{file.as_posix()}:{code.co_firstlineno}"


def as_json(traced: Traced, with_seeds: bool) -> dict[str, Any]:
    content = traced.entry.as_json() | {"code": place_of(traced.entry)}
    if with_seeds:
        held = len(traced.verdicts) - len(traced.flips)
        content["seeds"] = {"verdicts": traced.verdicts, "held": held, "note": traced.on_seeds}
    return content
