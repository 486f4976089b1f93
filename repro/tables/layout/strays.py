"""Accounts for the cells that no known column took."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from repro.errors import Fault
from repro.schema import Column
from repro.tables.cells.numbers import is_number
from repro.tables.layout.sheet import Sheet, quoted
from repro.tables.names import column_letters


def account_for_strays(sheet: Sheet, columns: Sequence[Column]) -> None:
    if not sheet.positions:
        return
    absent = [c.name for c in columns if c.name not in sheet.positions and c.kind != "text"]
    for position, (header, cells) in sheet.others.items():
        if not header:
            _without_header(sheet, position, cells, absent)
    misspelt = {fault.column for fault in sheet.faults}
    ignored = {h: cells for h, cells in ignored_columns(sheet).items() if repr(h) not in misspelt}
    if ignored:
        has_numbers = any(any(map(is_number, cells)) for cells in ignored.values())
        advice = f"; those that are absent take their defaults: {', '.join(absent)}"
        listed = ", ".join(map(repr, ignored))
        sheet.note(f"ignored the columns {listed}{advice if absent and has_numbers else ''}")


def ignored_columns(sheet: Sheet) -> dict[str, list[Any]]:
    return {h: cells for h, cells in sheet.others.values() if h and not h.startswith("#")}


def _without_header(sheet: Sheet, position: int, cells: list[Any], absent: list[str]) -> None:
    filled = [index for index, cell in enumerate(cells) if cell != ""]
    numbers = [cells[index] for index in filled if is_number(cells[index])]
    if not filled or (position < min(sheet.positions.values()) and _counts_rows(cells)):
        return
    column = column_letters(position)
    named = {*sheet.positions.values(), *(p for p, (header, _) in sheet.others.items() if header)}
    is_in_table = min(named) < position <= max(named) + 1
    if is_in_table and absent and 2 * len(numbers) >= len(cells):
        message = (
            f"it has numbers but no header, and these columns are absent: {', '.join(absent)}. "
            "Name it, or give it the header # to have it ignored"
        )
        sheet.faults.append(Fault(message, sheet.label, sheet.header_row, column))
    else:
        message = f"ignored {quoted(cells[index] for index in filled[:9])}, under no header"
        sheet.note(message, column, (sheet.rows[index] for index in filled))


def _counts_rows(cells: list[Any]) -> bool:
    """Whether the cells are the index that pandas and R write before the first column."""
    texts = [str(cell).removesuffix(".0") for cell in cells]
    return all(text.isdecimal() and len(text) < 10 for text in texts) and all(
        above < below for above, below in pairwise(map(int, texts))
    )
