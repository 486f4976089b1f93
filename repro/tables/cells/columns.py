"""Takes every sheet of a problem through the steps of this stage."""

import math
import unicodedata
from collections.abc import Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from repro.errors import Fault
from repro.schema import Column, Schema
from repro.schema.frozen import as_name
from repro.tables.cells.agreement import DATES, Converted, settle_units
from repro.tables.cells.dates import looks_like_date, parse_dates
from repro.tables.cells.disguised_times import doubt_plain_times
from repro.tables.cells.durations import as_elapsed
from repro.tables.cells.numbers import parse_numbers
from repro.tables.cells.references import match_names
from repro.tables.cells.totals import find_totals
from repro.tables.dialect import Dialect
from repro.tables.layout.arranging import Sheets
from repro.tables.layout.sheet import Sheet, with_names_in_use
from repro.tables.notation import DASHES, PLACEHOLDERS, decimal_marks
from repro.tables.sources.page import Unusable, error_cell

_DTYPES = {"text": object, "integer": np.int64, "number": float, "time": float}
_TIMES_SAMPLED = 100
# A failed look-up hides a value that was wanted, unless the cell is one that is never used.
_FAILED_LOOK_UP = frozenset(("#N/A", error_cell("#N/A")))


class Values(NamedTuple):
    """A problem's arrays by table and column, its settings, and the user's units by quantity."""

    tables: dict[str, dict[str, Any]]
    settings: dict[str, Any]
    units: dict[str, str]


def convert_all(sheets: Sheets, schema: Schema, dialect: Dialect) -> Values:
    """Give every cell its value. The tables go together, as they share units and a decimal mark.

    Args:
        sheets: The raw cells. They take the faults and notes.
        schema: The kind, unit and default of each column.
        dialect: What the user said of the decimal mark and the order of dates.
    """
    singles = sheets.singles
    parts: list[tuple[Sheet, Sequence[Column]]] = [
        *(
            (sheets.tables.get(name, Sheet(name)), columns)
            for name, columns in schema.tables.items()
        ),
        *((singles[column.name], [column]) for column in schema.settings if column.name in singles),
    ]
    for sheet, columns in parts:
        _prepare(sheet, columns)
    marks = _find_decimal_marks(parts, dialect)
    converted = [_convert(sheet, columns, marks[sheet.label], dialect) for sheet, columns in parts]
    units = settle_units(
        [
            Converted(sheet, column, values[column.name])
            for (sheet, columns), values in zip(parts, converted, strict=True)
            for column in columns
            if column.name in sheet.cells
        ]
    )
    settings: dict[str, Any] = {column.name: column.default for column in schema.settings}
    for single in converted[len(schema.tables) :]:
        settings |= {name: values.tolist()[0] for name, values in single.items()}
    tables = dict(zip(schema.tables, converted, strict=False))

    # A total is known by its sums, so it is the one part of the layout that waits for the values.
    for name, in_use in with_names_in_use(schema, sheets.tables):
        sheet = sheets.tables[name]
        declared = schema.tables[name]
        if not sheets.is_answer and (totals := find_totals(sheet, declared, tables[name], in_use)):
            kept = np.delete(np.arange(len(sheet.rows)), totals)
            tables[name] = {column: values[kept] for column, values in tables[name].items()}
            sheet.leave_out(totals)
        if not sheet.rows and not sheet.faults and name not in schema.optional:
            sheet.faults.append(Fault("the table has no rows", sheet.label))
    match_names(schema, sheets.tables, tables)
    return Values(tables, settings, units)


def _prepare(sheet: Sheet, columns: Sequence[Column]) -> None:
    """Undo what hides a cell's kind, before the sheet's decimal mark and dates are looked for."""
    _empty_placeholders(sheet, columns)
    for column in columns if sheet.in_workbook else ():
        cells = sheet.cells.get(column.name, [])
        if column.unit == "{time}" and not set(map(type, cells)) <= {float, str}:
            cells[:] = map(as_elapsed, cells)


def _empty_placeholders(sheet: Sheet, columns: Sequence[Column]) -> None:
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
            if not (cells[index] in DASHES and column.default == 0):
                message = f"{cells[index]!r} was read as an empty cell, {_meaning(column)}"
                sheet.note(message, column.name, [sheet.rows[index]])
            cells[index] = ""


def _meaning(column: Column) -> str:
    default = float(column.default or 0)
    if math.isnan(default):
        return "which gives no value"
    return "which means no limit" if math.isinf(default) else f"which means {default:g}"


def _has_dates(sheet: Sheet, columns: Sequence[Column]) -> bool:
    """Whether most of the first times are dates: one stray date should not condemn the rest."""
    times = (sheet.cells.get(column.name, ()) for column in columns if column.kind == "time")
    sample = list(islice((cell for cell in chain(*times) if cell != ""), _TIMES_SAMPLED))
    return 2 * sum(map(looks_like_date, sample)) > len(sample)


def _find_decimal_marks(
    parts: Sequence[tuple[Sheet, Sequence[Column]]], dialect: Dialect
) -> dict[str, str | None]:
    """Each file's decimal mark: from its own numbers, or else from files saved in the same way."""
    own: dict[str, set[str]] = {}
    alike: dict[str | None, set[str]] = {}
    for sheet, columns in parts:
        skipped = ("text", "date", *(["time"] if _has_dates(sheet, columns) else []))
        numeric = [sheet.cells.get(c.name, ()) for c in columns if c.kind not in skipped]
        found = {dialect.decimal} if dialect.decimal else decimal_marks(chain(*numeric))
        own.setdefault(sheet.label, set()).update(found)
        if sheet.label != "--set":
            alike.setdefault(sheet.delimiter, set()).update(found)
    marks: dict[str, str | None] = {}
    for sheet, _ in parts:
        found = own[sheet.label] or alike.get(sheet.delimiter, set())
        marks[sheet.label] = next(iter(found)) if len(found) == 1 else None
    return {**marks, "--set": None}


def _convert(
    sheet: Sheet, columns: Sequence[Column], mark: str | None, dialect: Dialect
) -> dict[str, Any]:
    """The values of one sheet, by column. An absent column takes its default.

    Args:
        sheet: The table, which takes the notes and faults.
        columns: The columns that it may have.
        mark: The file's decimal mark, or None if it is not known.
        dialect: What the user said of the order of dates.
    """
    times = [column for column in columns if column.kind == "time"]
    converted = {}
    if _has_dates(sheet, columns):
        for column in times:
            sheet.cells.setdefault(column.name, [""] * len(sheet.rows))
            sheet.state_unit(column.name, DATES, sheet.header_row)
        converted = parse_dates(sheet, times, dialect.date_order)
    for column in (column for column in columns if column.kind == "date"):
        converted |= parse_dates(sheet, [column], dialect.date_order)
    for column in (column for column in columns if column.name not in converted):
        dtype = _DTYPES[column.kind]
        if column.name not in sheet.cells:
            stand_in = "" if column.kind == "text" else 0
            default = stand_in if column.default is None else column.default
            converted[column.name] = np.full(len(sheet.rows), default, dtype)
        elif column.kind == "text":
            converted[column.name] = _names(sheet, column)
        else:
            converted[column.name] = parse_numbers(sheet, column, mark).astype(dtype)
    doubt_plain_times(sheet, columns, converted)
    return converted


def _names(sheet: Sheet, column: Column) -> np.ndarray:
    names = np.empty(len(sheet.rows), object)
    for index, cell in enumerate(sheet.cells[column.name]):
        if isinstance(cell, Unusable):
            sheet.refuse(index, column.name, f"expected a name, got {cell!r}")
        elif cell == "" and column.default is None:
            sheet.refuse(index, column.name, "the cell is empty")
        names[index] = plain_name(cell) or column.default
    return names


def plain_name(cell: Any) -> str:
    """One spelling for names that look alike, so that they match across tables."""
    return unicodedata.normalize("NFC", as_name(cell)).replace("\xa0", " ")
