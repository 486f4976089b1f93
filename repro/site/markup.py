"""The ledger as HTML. ``book/_static/book.css`` styles it."""

from collections.abc import Iterable, Sequence
from html import escape

from repro.ledger import Cell, Finding, PrintedTable, Verdict
from repro.ledger.entries import Entry, count_verdicts

_OPEN_CELLS = 6
_MARKS = {True: ("agrees", "✓"), False: ("disagrees", "✗"), None: ("untested", "")}


def block(*parts: str) -> str:
    return f'<div class="repro tex2jax_ignore mathjax_ignore">\n{"".join(parts)}</div>'


def table(header: Sequence[str], rows: Iterable[Sequence[str]], numeric: Iterable[int] = ()) -> str:
    """A table that scrolls sideways when it must. The cells are HTML."""
    right = set(numeric)

    def line(cells: Sequence[str], tag: str) -> str:
        kinds = (' class="number"' if index in right else "" for index in range(len(cells)))
        parts = (f"<{tag}{kind}>{cell}</{tag}>" for kind, cell in zip(kinds, cells, strict=True))
        return f"<tr>{''.join(parts)}</tr>\n"

    body = "".join(line(row, "td") for row in rows)
    return (
        f'<div class="scroll" tabindex="0"><table>\n<thead>{line(header, "th")}</thead>\n'
        f"<tbody>\n{body}</tbody></table></div>\n"
    )


def badge(verdict: Verdict, text: str = "") -> str:
    return f'<span class="verdict {verdict}">{text or verdict}</span>'


def tags(*entries: Entry) -> str:
    labels = {
        "recorded": any(entry.basis == "recorded" for entry in entries),
        "fitted input": any(entry.finding.inputs == "fitted" for entry in entries),
    }
    return "".join(f' <span class="tag">{label}</span>' for label, shown in labels.items() if shown)


def counts(entries: Sequence[Entry]) -> str:
    badges = (badge(v, f"{count} {v}") for v, count in count_verdicts(entries).items() if count)
    return f'<p class="counts">{len(entries)} claims: {" ".join(badges)}</p>\n'


def anchor(entry: Entry) -> str:
    return f"claim-{entry.claim.name}"


def card(entry: Entry, anchored: bool = True, link: str = "", cells_open: bool = True) -> str:
    """A claim with its verdict, its test, any proof, and its cells."""
    source = f"<strong>{escape(entry.claim.source)}.</strong>"
    if link:
        source = f'<a href="{link}">{source}</a>'
    parts = [
        f"<p>{badge(entry.verdict)}{tags(entry)} {source} {escape(entry.claim.statement)}</p>\n",
        f'<p class="note">{escape(entry.finding.note)}</p>\n',
    ]
    if proof := entry.proof:
        parts.append(f'<p class="note"><em>Proof.</em> {escape(proof["evidence"])}</p>\n')
        parts.append(f'<p class="note"><em>Effect.</em> {escape(proof["effect"])}</p>\n')
    parts.append(_cells(entry.finding, cells_open))
    identity = f' id="{anchor(entry)}"' if anchored else ""
    return (
        f'<div class="claim {entry.verdict}"{identity} data-topic="{entry.topic}" '
        f'data-verdict="{entry.verdict}">\n{"".join(parts)}</div>\n'
    )


def _cells(finding: Finding, may_open: bool) -> str:
    cells = finding.cells
    labelled = zip(finding.labels, cells, strict=True)
    rows = ((escape(label), escape(cell.printed.text), _ours(cell)) for label, cell in labelled)
    body = table(("", "Printed", "Ours"), rows)
    if may_open and len(cells) <= _OPEN_CELLS:
        return body
    summary = "1 value" if len(cells) == 1 else f"{len(cells)} values"
    if cells[0].agrees is not None:
        summary += f", {sum(bool(cell.agrees) for cell in cells)} in agreement"
    return f"<details><summary>{summary}</summary>\n{body}</details>\n"


def _ours(cell: Cell) -> str:
    kind, mark = _MARKS[cell.agrees]
    return f'<span class="ours {kind}">{escape(cell.ours)}{mark and "&nbsp;" + mark}</span>'


def beside(printed: PrintedTable, entries: Sequence[Entry], legend: str) -> str:
    """A published table, with our value under each printed one that a claim compares."""
    compared: dict[tuple[str, ...], Cell] = {}
    shown = []
    for entry in entries:
        for cell in entry.finding.cells:
            # Where several claims compare a cell, the first with a value of ours is shown.
            place = cell.printed.place
            if cell.ours and cell.printed.table == printed.name and place not in compared:
                compared[place] = cell
                shown.append(entry)

    def entry_at(row: str, column: str) -> str:
        if (row, column) not in printed:
            return ""
        cell = compared.get(printed[row, column].place)
        return escape(printed[row, column].text) + (f"<br>{_ours(cell)}" if cell else "")

    header = [*printed.row_headers, *printed.columns]
    rows = (
        [*map(escape, names), *(entry_at(row, column) for column in printed.columns)]
        for row, names in printed.row_names.items()
    )
    if compared:
        legend += ", with ours beneath: ✓ agrees, ✗ disagrees, unmarked is not comparable"
    body = table(list(map(escape, header)), rows, range(len(printed.row_headers), len(header)))
    return f'{body}<p class="legend">{escape(legend)}.{tags(*shown)}</p>\n'
