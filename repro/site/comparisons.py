"""Printed values beside ours, as HTML."""

import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from repro.ledger import Cell, PrintedTable
from repro.ledger.published import Place, title_of
from repro.site import markup

_MARKS = {True: ("agrees", "#128a62", "✓"), False: ("disagrees", "#d55e00", "✗")}
_MEANINGS = {
    True: "✓ marks a value that was tested and agrees with the printed one.",
    False: "✗ marks a value that was tested and does not agree.",
}
_INTERVAL = re.compile(r"\d%? (to|±) [-−]?\d")


def marked(text: str, test: Cell | None) -> str:
    """A value of ours, with the outcome of its test if it has one."""
    if test is None or test.agrees is None:
        return escape(text)
    kind, colour, mark = _MARKS[test.agrees]
    return f'{escape(text)}<span class="mark {kind}" style="color:{colour}">&nbsp;{mark}</span>'


def ours(cell: Cell) -> str:
    return marked("no value", None) if cell.ours == "nan" else marked(cell.ours, cell)


def key(cells: Iterable[Cell]) -> str:
    outcomes = {cell.agrees for cell in cells}
    return " ".join(meaning for outcome, meaning in _MEANINGS.items() if outcome in outcomes)


def tests_among(cells: Iterable[Cell]) -> list[list[Cell]]:
    """Group the cells of a column that are all compared with one interval: they are one test."""
    tests: dict[object, list[Cell]] = {}
    for index, cell in enumerate(cells):
        shared = cell.printed.table, cell.printed.column, cell.ours, cell.agrees
        pooled = cell.printed.table != "text" and _INTERVAL.search(cell.ours)
        tests.setdefault(shared if pooled else index, []).append(cell)
    return list(tests.values())


def listed(cells: Sequence[Cell], own: bool = False) -> str:
    """A row for each test. ``own`` says that the statements are ours, and not printed ones."""
    tables = sorted({cell.printed.table for cell in cells} - {"text"})
    if len(cells) > 1 and tables and not any(c.ours or c.printed.table == "text" for c in cells):
        titles = " and ".join(map(title_of, tables))
        return markup.paragraph(f"This concerns {len(cells):,} printed values, in {titles}.")
    rows = []
    for test in tests_among(cells):
        first, last = test[0].printed, test[-1].printed
        label, printed = first.full_label if len(tables) > 1 else first.label, first.text
        if len(test) > 1:
            label = label.replace(first.label, f"{first.row} to {last.label}")
            printed = _span(test)
        rows.append([escape(label), escape(printed), ours(test[0]), escape(test[0].allowed)])
    header = ["What", "Statement" if own else "Printed", "Ours", "Allowed range"]
    width = 4 if any(cell.allowed for cell in cells) else 3
    return markup.table(header[:width], [row[:width] for row in rows])


def _span(test: Sequence[Cell]) -> str:
    printed = [cell.printed for cell in test]
    try:
        printed.sort(key=lambda cell: cell.value)
    except ValueError:
        return "; ".join(cell.text for cell in printed)
    return f"{len(printed)} values, {printed[0].text} to {printed[-1].text}"


def as_printed(printed: PrintedTable, ranges: Mapping[Place, str]) -> str:
    """The paper's table, with the range that a test allows under each value that has one."""
    beneath = {place: f"<small>{escape(text)}</small>" for place, text in ranges.items()}
    note = "In small type is the range in which ours had to lie." if ranges else ""
    return _grid(printed, beneath) + markup.legend(note)


def beside(printed: PrintedTable, cells: Iterable[Cell]) -> str:
    """A published table with a compared value under each cell that has one."""
    beneath: dict[Place, str] = {}
    for cell in cells:
        if cell.ours:
            beneath.setdefault(cell.printed.place, ours(cell))
    return _grid(printed, beneath)


def _grid(printed: PrintedTable, beneath: Mapping[Place, str]) -> str:
    def entry(row: str, column: str) -> str:
        if (row, column) not in printed:
            return ""
        cell = printed[row, column]
        return "<br>".join(filter(None, (escape(cell.text), beneath.get(cell.place))))

    keys = len(printed.row_headers)
    header = [escape(title) for title in (*printed.row_headers, *printed.columns)]
    rows = [
        [*map(escape, names), *(entry(row, column) for column in printed.columns)]
        for row, names in printed.row_names.items()
    ]
    first_lines = [[cell.partition("<br>")[0] for cell in row] for row in rows]
    return markup.table(header, rows, markup.numeric_columns(first_lines, keys), keys)
