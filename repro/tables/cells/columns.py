"""Converts the raw cells of a sheet to the kinds of its columns."""

import unicodedata
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np

from repro.schema import Column
from repro.schema.frozen import as_name
from repro.tables.cells.agreement import DATES
from repro.tables.cells.dates import has_dates, parse_dates
from repro.tables.cells.disguised_times import doubt_plain_times
from repro.tables.cells.durations import as_elapsed
from repro.tables.cells.numbers import decimal_marks, parse_numbers
from repro.tables.cells.placeholders import empty_placeholders
from repro.tables.dialect import Dialect
from repro.tables.layout.sheet import Sheet
from repro.tables.sources.page import Unusable

_DTYPES = {"text": object, "integer": np.int64, "number": float, "time": float}
_DAY_SECONDS = 86_400


def prepare(sheet: Sheet, columns: Sequence[Column]) -> None:
    """Undo what hides a cell's kind, before the sheet's decimal mark and dates are looked for."""
    empty_placeholders(sheet, columns)
    for column in columns if sheet.in_workbook else ():
        cells = sheet.cells.get(column.name, [])
        if column.unit == "{time}" and not set(map(type, cells)) <= {float, str}:
            cells[:] = map(as_elapsed, cells)


def find_decimal_marks(
    parts: Sequence[tuple[Sheet, Sequence[Column]]], dialect: Dialect
) -> dict[str, str | None]:
    """Each file's decimal mark: from its own numbers, or else from files saved in the same way."""
    own: dict[str, set[str]] = {}
    alike: dict[str | None, set[str]] = {}
    for sheet, columns in parts:
        skipped = ("text", "date", *(["time"] if has_dates(sheet, columns) else []))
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


def convert(
    sheet: Sheet, columns: Sequence[Column], mark: str | None, dialect: Dialect
) -> dict[str, Any]:
    times = [column for column in columns if column.kind == "time"]
    converted = {}
    if has_dates(sheet, columns):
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
    for column in times:
        _note_passing_midnight(sheet, column, times, converted)
    return converted


def _names(sheet: Sheet, column: Column) -> np.ndarray:
    names = np.empty(len(sheet.rows), object)
    for index, cell in enumerate(sheet.cells[column.name]):
        if isinstance(cell, Unusable):
            sheet.refuse(index, column.name, f"expected a name, got {cell!r}")
        elif cell == "" and column.default is None:
            sheet.refuse(index, column.name, "the cell is empty")
        # Names that look alike must match across tables.
        names[index] = (
            unicodedata.normalize("NFC", as_name(cell)).replace("\xa0", " ") or column.default
        )
    return names


def _note_passing_midnight(
    sheet: Sheet, column: Column, times: Sequence[Column], converted: dict[str, Any]
) -> None:
    """A time of day that is far earlier than one before it was probably meant for the next day."""
    timed = list(sheet.durations.get(column.name, ()))
    if not timed:
        return
    seconds = np.full((len(times), len(sheet.rows)), -np.inf)
    for row, other in zip(seconds, times, strict=True):
        indices = list(sheet.durations.get(other.name, ()))
        row[indices] = converted[other.name][indices]
    # A window opens after those above it have opened, and mostly closes after they have closed.
    opened = np.maximum.accumulate(seconds[: times.index(column) + 1].max(axis=0))
    own = converted[column.name]
    advice = "a time of day does not pass midnight by itself: write 26:00 for 02:00, or give dates"
    for index in (i for i in timed if own[i] < min(opened[i] - _DAY_SECONDS / 2, _DAY_SECONDS)):
        sheet.note(advice, column.name, [sheet.rows[index]])
        sheet.doubts[sheet.rows[index]] = advice
