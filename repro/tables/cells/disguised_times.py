"""Finds times of day and dates that pass for plain numbers: ``0830``, ``18.45``, ``20260331``."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from repro.errors import Fault
from repro.schema import Column
from repro.schema.frozen import as_name
from repro.tables.layout.sheet import Sheet

_CLOCK_WITHOUT_COLON = re.compile(r"(?:[01]\d|2[0-4])[0-5]\d|\d\d[.,][0-5]\d")
_DATE_WITHOUT_DASHES = re.compile(r"20\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:\d{4}|\d{6})?")
_CLOCK_FORMAT = re.compile(r"(?i)\[?h+\]?:mm")
_DAY_SECONDS = 86_400


def doubt_plain_times(sheet: Sheet, columns: Sequence[Column], values: Mapping[str, Any]) -> None:
    """Refuse or note the times that were most likely meant otherwise than they were read.

    Args:
        sheet: Holds the cells, and takes the faults and notes.
        columns: Those of its table.
        values: The columns as they were converted.
    """
    timed = [column for column in columns if column.unit == "{time}" and column.name in sheet.cells]
    windows = [column for column in timed if column.kind == "time"]
    _refuse_times_as_digits(sheet, windows or timed)
    plain = {
        column.name: np.delete(values[column.name], list(sheet.durations.get(column.name, ())))
        for column in timed
        if isinstance(values[column.name], np.ndarray)
    }
    if not sheet.faults:
        _note_plain_numbers(sheet, plain, windows)
    for column in windows:
        _note_passing_midnight(sheet, column, windows, values)


def _note_plain_numbers(
    sheet: Sheet, plain: Mapping[str, np.ndarray], windows: Sequence[Column]
) -> None:
    """Note the plain numbers that may have been meant as times of day.

    Args:
        sheet: The table, which takes the notes and faults.
        plain: By column of times, its values that are no durations.
        windows: The columns that open or close a window.
    """
    for name, numbers in plain.items():
        stated = next(filter(_CLOCK_FORMAT.match, sheet.units.get(name, ())), None)
        if stated and (odd := numbers[np.isfinite(numbers) & (numbers != numbers.round())]).size:
            sheet.note(f"the header says {stated}, but {odd[0]:g} was read as a plain number", name)
    if opening := [plain[column.name] for column in windows if column.name in plain]:
        _note_clock_digits(sheet, np.concatenate(opening))


def _refuse_times_as_digits(sheet: Sheet, columns: Sequence[Column]) -> None:
    """As numbers, 0800 and 1030 are 230 apart, and 20260331 and 20260401 are 70."""
    for form, advice in (
        (_CLOCK_WITHOUT_COLON, "a time of day; write it as 08:00, or without the leading zero"),
        (_DATE_WITHOUT_DASHES, "a date; write it as 2026-03-04 18:00"),
    ):
        telling = None
        for name, index, cell in (
            (column.name, index, as_name(cell))
            for column in columns
            for index, cell in enumerate(sheet.cells.get(column.name, ()))
            if cell != ""
        ):
            if not form.fullmatch(cell):
                break
            if telling is None and cell.strip("0.,") and (cell[0] == "0" or len(cell) > 5):
                telling = Fault(
                    f"{cell!r} looks like {advice}", sheet.label, sheet.rows[index], name
                )
        else:
            sheet.faults += [telling] if telling else []


def _note_clock_digits(sheet: Sheet, numbers: np.ndarray) -> None:
    """A spreadsheet drops the zeros that tell: 08.30 becomes 8.3, and 0830 becomes 830."""
    numbers = numbers[np.isfinite(numbers) & (numbers > 0)]
    if not numbers.size or numbers.max() > 2400:
        return
    has_no_point = numbers.min() >= 100 and numbers.max() >= 1000
    hours, minutes = np.divmod(numbers if has_no_point else (100 * numbers).round(6), 100)
    quarters = np.flatnonzero(np.isin(minutes, (15, 30, 45)))
    if quarters.size and hours.max() <= 48 and np.isin(minutes, range(0, 60, 5)).all():
        first = quarters[0]
        sheet.note(
            f"times such as {numbers[first]:g} were read as plain numbers; "
            f"if that is {hours[first]:.0f}:{minutes[first]:.0f}, write them with a colon"
        )


def _note_passing_midnight(
    sheet: Sheet, column: Column, times: Sequence[Column], converted: Mapping[str, Any]
) -> None:
    """A time of day that is far earlier than one before it was probably meant for the next day.

    Args:
        sheet: The table, which takes the notes and faults.
        column: The column to look at.
        times: All the columns of windows, the opening one first.
        converted: The values by column, with times of day in seconds.
    """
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
