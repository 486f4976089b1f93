"""Converts a column of numbers, with the durations, units and percentages among them."""

import math
import re
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from repro._support.arrays import Floats
from repro.schema import Column
from repro.schema.units import parse_unit
from repro.tables.cells.durations import read_duration
from repro.tables.layout.sheet import Sheet
from repro.tables.notation import number_in
from repro.tables.sources.page import Unusable

# In a window, these are a day with no year and a range with no end.
_NO_TIME = re.compile(r"\d+/\d+|.*\d-")
_CURRENCY = re.compile("[$€£¥]")
_WITH_UNIT = re.compile(
    r"(?P<digits>[-+−$€£¥]{0,2}[\d.,' \xa0\u202f]*\d) ?(?P<after>[^\d.,].{0,30})"
    r"|(?P<before>[A-Z]{3}|[A-Z]{1,2}\$|[₹₩₽₺]|kr\.?) ?(?P<amount>[-+−]?[\d.,' \xa0\u202f]+)"
)
_LARGEST_INTEGER = 2**53


def parse_numbers(sheet: Sheet, column: Column, mark: str | None) -> Floats:
    """Convert a column. A duration comes as seconds, and is listed in ``sheet.durations``.

    Args:
        sheet: Holds the cells, and takes a fault for each that cannot be read.
        column: The column to convert.
        mark: The file's decimal mark, or None if it is not known.
    """
    cells = sheet.cells[column.name]
    values = _plain(cells, mark)
    reader = _CellReader(sheet, column, mark, has_bare=bool(np.isfinite(values).any()))
    for index in np.flatnonzero(~np.isfinite(values)).tolist():
        try:
            values[index] = reader.value(index)
        except (ValueError, OverflowError) as error:
            sheet.refuse(index, column.name, str(error))
            values[index] = 0.0
    if column.kind == "integer":
        wrong = (values != np.round(values)) | (np.abs(values) > _LARGEST_INTEGER)
        for index in np.flatnonzero(wrong).tolist():
            sheet.refuse(index, column.name, f"expected a whole number, got {cells[index]!r}")
            values[index] = 0.0
    if column.unit == "share":
        _apply_percent(sheet, column, values)
    return values


def _plain(cells: list[Any], mark: str | None) -> Floats:
    """The fast path: NaN wherever a cell needs a closer look."""

    def convert(cell: Any) -> float:
        try:
            if type(cell) is str:
                is_plain = cell and "_" not in cell if mark == "." else cell.isdecimal()
                return float(cell) if is_plain else math.nan
            return float(cell) if type(cell) in (float, int) else math.nan
        except (ValueError, OverflowError):
            return math.nan

    return np.fromiter(map(convert, cells), float, len(cells))


@dataclass(frozen=True)
class _CellReader:
    """Reads the cells of a column that are no plain numbers.

    Attributes:
        mark: The decimal mark, or None if it is not known.
        has_bare: Whether the column also holds numbers without a unit.
    """

    sheet: Sheet
    column: Column
    mark: str | None
    has_bare: bool

    def value(self, index: int) -> float:
        """Raises `ValueError` with the reason, if the cell has none."""
        column, cell = self.column, self.sheet.cells[self.column.name][index]
        if isinstance(cell, str) and not cell:
            if column.default is None:
                raise ValueError("the cell is empty")
            return float(column.default)
        value, unit = self._as_number(cell, index)
        if math.isnan(value) and (seconds := self._as_duration(cell, index)) is not None:
            return seconds
        if math.isnan(value) and column.unit and isinstance(cell, str):
            value, unit = self._as_quantity(cell)
        if math.isnan(value):
            raise ValueError(_why_not(cell, column))
        if math.isinf(value) and value != column.open_end:
            raise ValueError(f"expected a finite number, got {cell!r:.90}")
        if unit:
            self.sheet.state_unit(column.name, unit, self.sheet.rows[index])
        return value

    def _from_text(self, text: str) -> float:
        return number_in(text, self.mark, self.sheet.delimiter)

    def _as_number(self, cell: Any, index: int) -> tuple[float, str]:
        """Its value or NaN, and the sign of its currency."""
        column = self.column
        if not isinstance(cell, str):
            is_real = isinstance(cell, Real | Decimal) and not isinstance(cell, bool)
            return float(cell) if is_real else math.nan, ""
        if column.kind == "time" and _NO_TIME.fullmatch(cell):
            raise ValueError(
                f"{cell!r} is unclear; write a decimal number, or a date with its year"
            )
        value = self._from_text(cell)
        if cell.endswith("%") and column.unit not in ("", "share") and math.isfinite(value):
            message = "the column holds no shares, but a percentage was read as one: 80% as 0.8"
            self.sheet.note(message, column.name, [self.sheet.rows[index]])
        return value, "".join(_CURRENCY.findall(cell)) if "{money}" in column.unit else ""

    def _as_duration(self, cell: Any, index: int) -> float | None:
        duration = read_duration(cell, self._from_text) if self.column.unit == "{time}" else None
        if not (duration and math.isfinite(duration.seconds)):
            return None
        self.sheet.durations.setdefault(self.column.name, {})[index] = duration.unit
        return duration.seconds

    def _as_quantity(self, cell: str) -> tuple[float, str]:
        """The value and the unit of a cell such as ``14 kn``, or NaN."""
        parts = _WITH_UNIT.fullmatch(cell)
        if not (parts and parse_unit(unit := parts["before"] or parts["after"])):
            return math.nan, ""
        value = self._from_text((parts["digits"] or parts["amount"]).strip())
        if (
            self.has_bare
            and self.column.unit == "{time}"
            and self.column.name not in self.sheet.units
        ):
            raise ValueError(f"{cell!r} cannot be converted to the unit of the plain numbers")
        return value, unit


def _why_not(cell: Any, column: Column) -> str:
    wanted = "a number, a time or a date" if column.kind == "time" else "a number"
    if isinstance(cell, Unusable):
        return f"expected {wanted}, got {cell!r}"
    if isinstance(cell, date | time | timedelta):
        what = "date" if isinstance(cell, date) else "time"
        cause = "like the other times" if column.kind == "time" else "check the cell's format"
        return f"expected a number ({cause}), got the {what} {cell}"
    hint = "; leave the cell empty if there is none" if column.default is not None else ""
    return f"expected {wanted}, got {cell!r:.90}{hint}"


def _apply_percent(sheet: Sheet, column: Column, values: Floats) -> None:
    """Under a header with %, 90 is 90%. But a spreadsheet holds a cell that shows 90% as 0.9.

    Args:
        sheet: The table, which takes the notes and faults.
        column: A column of shares.
        values: Its numbers, which are changed in place.
    """
    stated = (parse_unit(unit) or () for unit in sheet.units.get(column.name, ()))
    if not any(atom.name == "%" for atoms in stated for atom in atoms):
        return
    cells = sheet.cells[column.name]
    bare = [i for i, cell in enumerate(cells) if cell != "" and "%" not in str(cell)]
    if (values[bare] > 1).any():
        for index in (index for index in bare if 0 < values[index] <= 1):
            message = f"{values[index]:g} was read as {values[index]:g}%, like the other numbers"
            sheet.note(message, column.name, [sheet.rows[index]])
        values[bare] /= 100
    elif values[bare].any() and not sheet.in_workbook:
        largest = values[bare].max()
        sheet.note(f"{largest:g} was read as {largest:.0%}, not as {largest:g}%", column.name)
