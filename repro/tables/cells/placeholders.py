"""What people and programs put in a cell to say that it holds nothing."""

import math
from collections.abc import Sequence

from repro.schema import Column
from repro.tables.layout.sheet import Sheet
from repro.tables.sources.page import error_cell

_DASHES = frozenset(("-", "--", "---", "–", "—", "−", "－", "$-", "$ -", "- €"))
_WORDS = ("na", "n/a", "n.a.", "n.a", "nan", "nat", "null", "none", "<na>", "\\n")
PLACEHOLDERS = _DASHES | {
    *(spell(word) for word in _WORDS for spell in (str, str.upper, str.title)),
    *("NaN", "NaT"),
    # The empty dates of SAP and MySQL.
    *("00.00.0000", "00/00/0000", "0000-00-00", "0000-00-00 00:00:00"),
}
# A failed look-up hides a value that was wanted, unless the cell is one that is never used.
_FAILED_LOOK_UP = frozenset(("#N/A", error_cell("#N/A")))


def empty_placeholders(sheet: Sheet, columns: Sequence[Column]) -> None:
    """Empty them where a number may be left out, with a note wherever that could mislead."""
    has_open_end = any(column.leads_onward for column in columns)
    for column in columns:
        cells = sheet.cells.get(column.name)
        if not cells or column.kind == "text" or column.default is None:
            continue
        is_unused_at_end = has_open_end and column.kind != "time"
        if is_unused_at_end and cells[-1] in PLACEHOLDERS | _FAILED_LOOK_UP:
            cells[-1] = ""
        if PLACEHOLDERS.isdisjoint(cells):
            continue
        for index in (index for index, cell in enumerate(cells) if cell in PLACEHOLDERS):
            # Accountants write zero as a dash.
            if not (cells[index] in _DASHES and column.default == 0):
                message = f"{cells[index]!r} was read as an empty cell, {_meaning(column)}"
                sheet.note(message, column.name, [sheet.rows[index]])
            cells[index] = ""


def _meaning(column: Column) -> str:
    default = float(column.default or 0)
    if math.isnan(default):
        return "which gives no value"
    return "which means no limit" if math.isinf(default) else f"which means {default:g}"
