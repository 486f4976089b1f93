"""A paper's table or figure as a page shows it: caption, ours, the printed one, and its command."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from html import escape
from typing import Any

import pandas as pd

from repro.ledger import Cell, Printed, PrintedTable, Verdict
from repro.ledger.entries import Entry
from repro.papers.exhibits import Exhibit, Table
from repro.site import comparisons, markdown, markup

# A cell of a frame: the position of its row, and the name of its column.
Position = tuple[int, str]

_NUMBERED = re.compile(r"^(Table|Figure) \d+[.:,]")
_NUMBER = r"[-−]?\d[\d,]*(?:\.\d+)?(?:[eE][-+]?\d+)?|[-−]?\d+/\d+"
_VALUE = re.compile(rf"({_NUMBER})%?(?: (to|±) ({_NUMBER})%?)?")
# It keeps the digits of a column in line, where only some of its values are ticked.
_ROOM_FOR_A_MARK = '<span class="unmarked"></span>'
_PAIR = "display:flex;flex-wrap:wrap;gap:0 24px"
_HALF = "flex:1 1 min-content;max-width:max-content;min-width:0"


def caption(exhibit: Exhibit, labels: Sequence[str]) -> str:
    text = _NUMBERED.sub(r"<strong>\g<0></strong>", escape(exhibit.caption), count=1)
    return f'<p class="caption">{text}{markup.tags(labels)}</p>\n'


def footer(topic: str, exhibit: Exhibit, changed: bool) -> str:
    """How to get it. The site adds the downloads to the line that is marked for them.

    Args:
        topic: The paper.
        exhibit: The table or figure.
        changed: Whether the reader's version is shown, which the command would not give.
    """
    in_python = f'<code>chapter.get("{exhibit.name}")</code>'
    if changed:
        text = (
            "This follows your change, but its caption and the text around it describe the "
            f"book's version. {in_python} gives you yours."
        )
        return f'<p class="legend changed">{text}</p>\n'
    name = f"{topic} {exhibit.name}"
    return (
        f'<p class="legend" data-downloads="{name}">Made by <code>repro show {name}</code>.</p>\n'
    )


def tested_cells(entries: Iterable[Entry], table: str) -> list[Cell]:
    """The tests of single values of ours. Arithmetic on the authors' numbers tests none of ours."""
    return [
        test[0]
        for entry in entries
        if entry.evidence == "recomputed" and entry.verdict != Verdict.UNTESTABLE
        for test in comparisons.tests_among(entry.finding.cells)
        if len(test) == 1 and test[0].printed.table == table
    ]


def positions(frame: pd.DataFrame, printed: PrintedTable) -> dict[tuple[str, ...], Position]:
    """Where each printed cell has its counterpart in a frame, by the cell's place."""
    if not set(printed.row_headers) <= set(frame.columns):
        return {}
    rows: dict[str, int] = {}
    for at, names in enumerate(frame[printed.row_headers].itertuples(index=False)):
        rows.setdefault(", ".join(str(name) for name in names if pd.notna(name) and name != ""), at)
    return {
        cell.place: (rows[cell.row], cell.column)
        for cell in printed
        if cell.row in rows and cell.column in frame.columns
    }


def is_value_of(text: str, value: Any) -> bool:
    """Whether a value is the one that a text gives, to the text's digits or within its interval."""
    found = _VALUE.fullmatch(text)
    if not found or isinstance(value, str) or pd.isna(value):
        return text == value
    first, last = (Printed("", "", "", part) for part in (found[1], found[3] or found[1]))
    low, high = first.value, last.value
    if found[2] == "±":
        low, high = low - high, low + high
    slack = 0.51 * first.unit + 1e-12 * abs(low)
    return bool(low - slack <= value <= high + slack)


def marks_for(
    frame: pd.DataFrame, printed: PrintedTable, cells: Iterable[Cell]
) -> dict[Position, Cell]:
    """The tests that belong beside a frame's values.

    A claim may test the same printed cell with another method or input than the table shows, so a
    test counts only if it is of the very value that stands there.

    Args:
        frame: Our table.
        printed: The paper's.
        cells: The tests of its cells. Of several for one value, the first is taken.
    """
    where, marks = positions(frame, printed), {}
    for cell in cells:
        at = where.get(cell.printed.place)
        if at and at not in marks and is_value_of(cell.ours, frame[at[1]].iloc[at[0]]):
            marks[at] = cell
    return marks


def repeats(frame: pd.DataFrame, printed: PrintedTable) -> bool:
    """Whether a frame holds every printed value, as a table of the paper's inputs does."""
    as_printed = (Cell(cell, cell.text, None) for cell in printed)
    return len(marks_for(frame, printed, as_printed)) == len(list(printed))


def grids(
    table: Table,
    frame: pd.DataFrame,
    printed: PrintedTable | None,
    marks: Mapping[Position, Cell],
    books_rows: Collection[int] = (),
) -> str:
    """Ours, with the printed table beside it if the page has room, and otherwise beneath it.

    Args:
        table: Says how to write the values.
        frame: The values.
        printed: The paper's table, if it is to be shown.
        marks: The tests to show as ticks and crosses.
        books_rows: The rows of a reader's table that are still the book's.
    """
    header = [str(column) for column in frame.columns]
    text = table.as_text(frame).to_numpy().tolist()
    rows = [
        [comparisons.marked(cell, marks.get((at, column))) for column, cell in pairs]
        for at, pairs in enumerate(zip(header, row, strict=True) for row in text)
    ]
    for column in {header.index(column) for _, column in marks}:
        for row in (row for at, row in enumerate(rows) if (at, header[column]) not in marks):
            row[column] += _ROOM_FOR_A_MARK
    for at in books_rows:
        rows[at][0] += markup.tags([markup.BOOKS])
    keys = len(printed.row_headers) if printed else 1
    ours = markup.table(list(map(escape, header)), rows, markup.numeric_columns(text, keys), keys)
    key = markup.legend(comparisons.key(marks.values()))
    if printed is None:
        return ours + key
    ranges = {cell.printed.place: cell.allowed for cell in marks.values() if _is_wide(cell)}
    halves = {"Ours": ours, "As printed": comparisons.as_printed(printed, ranges)}
    pair = "".join(
        f'<div style="{_HALF}"><p class="half"><strong>{title}</strong></p>\n{grid}</div>\n'
        for title, grid in halves.items()
    )
    return f'<div class="pair" style="{_PAIR}">\n{pair}</div>\n{key}'


def _is_wide(test: Cell) -> bool:
    """Whether a test allows more than the rounding of the printed value."""
    found = _VALUE.fullmatch(test.allowed)
    if not found or not _VALUE.fullmatch(test.printed.text):
        return bool(test.allowed)
    low, high = (Printed("", "", "", end).value for end in (found[1], found[3] or found[1]))
    is_one_value = re.fullmatch(rf"(?:{_NUMBER})%?", test.printed.text)
    return not is_one_value or high - low > 1.01 * test.printed.unit


def notation(table: Table, frame: pd.DataFrame) -> str:
    """As Markdown, in which the site, JupyterLab and GitHub all typeset mathematics."""

    def cell(text: object) -> str:
        parts = re.split(r"(\$[^$]+\$)", str(text))
        parts[::2] = (re.sub(r"[\\`*_<\[$]", r"\\\g<0>", words) for words in parts[::2])
        return "".join(parts)

    rows = (list(map(cell, row)) for row in table.as_text(frame).to_numpy())
    return markdown.table(list(map(cell, frame.columns)), rows)
