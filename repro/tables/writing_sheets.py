"""Lays tables out as a workbook: frozen headers, fitted widths, rounded numbers and real dates."""

import math
import re
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from textwrap import wrap
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from rich.cells import cell_len

from repro._support.readable import decimal_places

_UNWRITABLE = re.compile(r"[\ud800-\udfff\ufffe\uffff]")
# A workbook holds a control character as a code such as _x000D_.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f]")
_INSIDE_A_CODE = re.compile(r"(?<=_)(?=x[0-9A-Fa-f]{4})")
_TEXT, _GENERAL, _DATE = "@", "General", "yyyy-mm-dd hh:mm"
_NARROWEST, _WIDEST = 10, 70
_LINE_POINTS, _TALLEST_POINTS = 15, 409
_ROWS_MEASURED = 1_000


def write_workbook(tables: Mapping[str, pd.DataFrame], file: Path, rounded: bool) -> None:
    """Write a sheet for each table.

    Args:
        tables: The tables by name.
        file: Where to save the workbook.
        rounded: Whether it shows its numbers rounded. It holds all their digits anyway.
    """
    book = Workbook(write_only=True)
    for name, table in tables.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        columns = [
            _SheetColumn(sheet, position, values, rounded)
            for position, (_, values) in enumerate(table.items(), start=1)
        ]
        sheet.append([column.header for column in columns])
        for row in table.itertuples(index=False, name=None):
            sheet.append([column.cell(value) for column, value in zip(columns, row, strict=True)])
    book.save(file)


class _SheetColumn:
    """Styling a cell is slow, and rows are written at once, so a column reuses its cells."""

    def __init__(self, sheet: Any, position: int, values: pd.Series, rounded: bool) -> None:
        """Lay out a column and its header.

        Args:
            sheet: The sheet that is being written.
            position: The column's number, from 1.
            values: Its cells, under its name.
            rounded: Whether numbers are shown rounded.
        """
        self._sheet, self._rounded = sheet, rounded
        self._cells: dict[str, Any] = {}
        is_numeric = values.dtype.kind in "iuf"
        self._shared_format = _number_format(values.dropna(), rounded) if is_numeric else None
        width = _width(values)
        is_text = not is_numeric and values.dtype.kind != "M"
        self._alignment = Alignment(
            horizontal="left" if is_text else "right",
            vertical="top",
            wrap_text=width > _WIDEST,
            indent=int(is_text),
        )
        if width > _WIDEST:
            _make_room_for_wrapping(sheet, values)
        whole_column = sheet.column_dimensions[get_column_letter(position)]
        whole_column.width = min(max(width, _NARROWEST), _WIDEST)
        whole_column.alignment = self._alignment
        if isinstance(values.dtype, pd.StringDtype):
            # A name that is typed in later, such as 007 or 1-2, stays text too.
            whole_column.number_format = _TEXT
        self.header = _with_text(self._new_cell(_TEXT), str(values.name))
        self.header.font = Font(name="Calibri", size=11, bold=True)
        self.header.fill = PatternFill("solid", fgColor="E7EEF5")

    def cell(self, value: Any) -> Any:
        if pd.isna(value) or value == "":
            return None
        if isinstance(value, str) or (isinstance(value, float) and math.isinf(value)):
            # Excel shows a long text in the text format as ####.
            fits = len(str(value)) < 256
            return _with_text(self._reused(_TEXT if fits else _GENERAL), str(value))
        if not isinstance(value, datetime):
            shown = self._shared_format or _number_format([value], self._rounded)
        elif value.tzinfo is None:
            shown = _DATE
        else:
            # A sheet's dates have no zone, so the format names it.
            shown, value = f'{_DATE} "UTC"', pd.Timestamp(value).tz_convert(None)
        cell = self._reused(shown)
        cell.value = value
        if cell.data_type == "n" and float(f"{value:.16g}") != value:
            # openpyxl would write 16 digits, and a float may need 17.
            cell.value, cell.data_type = str(value), "n"
        return cell

    def _reused(self, number_format: str) -> Any:
        if number_format not in self._cells:
            self._cells[number_format] = self._new_cell(number_format)
        return self._cells[number_format]

    def _new_cell(self, number_format: str) -> Any:
        cell = WriteOnlyCell(self._sheet)
        cell.number_format, cell.alignment = number_format, self._alignment
        return cell


def _make_room_for_wrapping(sheet: Any, texts: pd.Series) -> None:
    """Not every spreadsheet fits a row to its wrapped text when it opens a file."""
    for number, text in enumerate(texts.head(_ROWS_MEASURED), start=2):
        if (lines := len(wrap(str(text), _WIDEST))) > 1:
            row = sheet.row_dimensions[number]
            row.height = min(max(row.height or 0, lines * _LINE_POINTS), _TALLEST_POINTS)


def _with_text(cell: Any, text: str) -> Any:
    """Text that looks like a code is written in pieces, which every reader joins unchanged."""
    pieces = [
        _CONTROL.sub(lambda sign: f"_x{ord(sign[0]):04X}_", piece)
        for piece in _INSIDE_A_CODE.split(_UNWRITABLE.sub("\ufffd", text))
    ]
    cell.value = pieces[0] if len(pieces) == 1 else CellRichText(pieces)
    cell.data_type = "s"
    return cell


def _number_format(numbers: Any, rounded: bool) -> str:
    if not rounded:
        return _GENERAL
    places = decimal_places(numbers)
    return "0.00E+00" if places is None else f"#,##0.{'0' * places}".rstrip(".")


def _width(values: pd.Series) -> int:
    """In characters, with a margin. A number or a date that does not fit would show as ####."""
    if values.dtype.kind in "iuf":
        largest = values[values.abs() < math.inf].abs().max()
        texts = ["-0.000000000" if not largest >= 1 else f"-{min(largest, 1e15):,.0f}".ljust(8)]
    else:
        texts = [
            f"{_DATE} UTC" if isinstance(value, datetime) else str(value)
            for value in values.dropna().head(_ROWS_MEASURED)
        ]
    return max(map(cell_len, [str(values.name), *texts])) + 4
