"""Reads the single values of a problem, from the table ``settings`` and from the caller."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from typing import Any

from repro.errors import Fault, unknown
from repro.schema import Column
from repro.schema.units import parse_unit
from repro.tables.headers import HEADER_ROWS_SEARCHED, headers_of, known_headers
from repro.tables.layout.sheet import Sheet, quoted
from repro.tables.names import is_misspelt, key
from repro.tables.notation import looks_like_number
from repro.tables.sources.objects import as_cell
from repro.tables.sources.page import Grid, Markup

_SYNONYMS = {"setting": "name", "parameter": "name", "key": "name", "units": "unit"}
_SPLIT_NUMBER = re.compile(r"[-$€£¥]?(?:\d{1,3},\d{3}(?:\.\d+)?|\d+,(?!1$)\d{1,2}|0,\d+)")
_HEADER_OF_WORDS = re.compile(r"(?i)$|comment|description|note|remark|source")


def as_listed(grid: Grid, settings: Sequence[Column]) -> Grid:
    """The settings under the header ``name, value``, also where they stand side by side or bare."""
    rows = [list(row) for row in grid.rows]
    for place, row in enumerate(islice(rows, HEADER_ROWS_SEARCHED)):
        if "value" in map(key, row):
            rows[place] = row if "name" in map(key, row) else [_synonym(cell) for cell in row]
            rows[place] = ["unit" if key(cell) == "units" else cell for cell in rows[place]]
            return replace(grid, rows=rows)
    top = next((place for place, row in enumerate(rows) if known_headers(row, settings)), None)
    # A dictionary comes as a header over one row, even if none of its keys is known.
    top = 0 if top is None and grid.first_row == 0 and len(rows) == 2 and rows[0] else top
    if top is None:
        return replace(grid, rows=rows)
    below = [row for row in rows[top + 1 :] if any(cell != "" for cell in row)]
    if (
        len(below) == 1
        and not any(map(looks_like_number, rows[top]))
        and (not known_headers(below[0], settings))
    ):
        pairs = [list(pair) for pair in zip_longest(rows[top], below[0], fillvalue="")]
        # Each setting stands in the same row, so none is given a number of its own.
        listed = [["name", "value"], *(pair for pair in pairs if pair[0] != "")]
        return replace(grid, rows=listed, markup=grid.markup and Markup(), first_row=-len(listed))
    left = next((p for p, cell in enumerate(rows[top]) if known_headers([cell], settings)), 0)
    while top and any(map(looks_like_number, rows[top - 1][left + 1 : left + 2])):
        top -= 1
    header = [""] * max(left + 2, *map(len, rows))
    header[left : left + 2] = "name", "value"
    first_row = grid.first_row + top - 1
    return replace(grid, rows=[header, *rows[top:]], first_row=first_row)


def _synonym(cell: Any) -> Any:
    return _SYNONYMS.get(key(cell), cell)


def setting_sheets(
    sheet: Sheet, settings: Sequence[Column], overrides: Mapping[str, Any]
) -> dict[str, Sheet]:
    """Each setting that was given, as a sheet of one cell.

    Args:
        sheet: The table ``settings``, which takes the faults.
        settings: Those that the problem has.
        overrides: Values from the caller, which take the place of the table's.
    """
    headers, names = headers_of(settings), [column.name for column in settings]
    found: dict[str, Sheet] = {}
    _refuse_split_numbers(sheet)
    for origin, entries in (
        (sheet, _entries(sheet)),
        (Sheet("--set", ","), ((0, name, as_cell(value), "") for name, value in overrides.items())),
    ):
        for row, written, value, unit in entries:
            heading = headers.read(written)
            if heading is None and row and _is_remark(written, value, names):
                sheet.note(f"left out {quoted([written, value][: 1 + (value != '')])} as a remark")
            elif heading is None:
                sheet.faults.append(
                    Fault(unknown("setting", str(written), names), origin.label, row)
                )
            elif heading.column in found and found[heading.column].label == origin.label:
                sheet.faults.append(Fault(f"{heading.column} is set twice", origin.label, row))
            else:
                name, value = heading.column, value.strip() if isinstance(value, str) else value
                own = Sheet(origin.label, origin.delimiter, {name: [value]}, [row])
                own.in_workbook, found[name] = origin.in_workbook, own
                for stated in filter(None, (heading.unit, _checkable(unit, name, settings, sheet))):
                    own.state_unit(name, stated, row)
    sheet.faults += [
        Fault(f"{name} is missing; add it to the settings, or give --set {name}=VALUE", sheet.label)
        for name in (column.name for column in settings if column.required)
        if name not in found and not any(fault.column == "value" for fault in sheet.faults)
    ]
    return found


def _refuse_split_numbers(sheet: Sheet) -> None:
    """Without quotes, 1,800 is the value 1, and 800 in the next column, which is for words."""
    if sheet.delimiter != "," or "value" not in sheet.cells:
        return
    wordy = {p: cells for p, (h, cells) in sheet.others.items() if _HEADER_OF_WORDS.match(h)}
    wordy |= {position: sheet.cells[name] for name, position in sheet.positions.items()}
    for index, beside in enumerate(wordy.get(sheet.positions["value"] + 1, ())):
        if _SPLIT_NUMBER.fullmatch(text := f"{sheet.cells['value'][index]},{beside}"):
            sheet.refuse(index, "value", f"the comma splits {text} in two; put quotes around it")


def _entries(sheet: Sheet) -> Iterator[tuple[int, Any, Any, str]]:
    """The number, the name, the value and the unit of each row."""
    if not {"name", "value"} <= sheet.cells.keys():
        return
    unnamed = [cells for header, cells in sheet.others.values() if not header]
    for index, row in enumerate(sheet.rows):
        beside = [str(cells[index]) for cells in unnamed if parse_unit(str(cells[index]))]
        unit = sheet.cells["unit"][index] if "unit" in sheet.cells else "".join(beside[:1])
        formatted = [shown for shown, at in sheet.units.get("value", {}).items() if at == row]
        name, value = sheet.cells["name"][index], sheet.cells["value"][index]
        yield max(row, 0), name, value, str(unit) or "".join(formatted)


def _is_remark(written: Any, value: Any, names: Sequence[str]) -> bool:
    """Whether a row that names no setting is a remark, and not a misspelling.

    Args:
        written: The row's first cell.
        value: The cell beside it.
        names: Those of the settings.
    """
    text = str(written)
    has_no_value = value == "" or ":" in text
    return has_no_value and not any(is_misspelt(text, name) for name in names)


def _checkable(unit: str, name: str, settings: Sequence[Column], sheet: Sheet) -> str:
    """The column ``unit`` is free text, so what is not understood there gets only a note.

    Args:
        unit: What that column holds.
        name: The setting on its row.
        settings: Those that the problem has.
        sheet: The table, which takes the notes and faults.
    """
    column = next(column for column in settings if column.name == name)
    if column.kind == "text" or unit == column.unit_in_words:
        return ""
    if parse_unit(unit) is None:
        wanted = column.unit_in_words or "a plain number"
        sheet.note(f"the unit {unit!r} is not known; {name} was read as {wanted}")
        return ""
    return unit


def as_setting(fault: Fault) -> Fault:
    """A fault in a setting's own sheet, as a fault of its row in the settings table."""
    column = "value" if fault.row else None
    return Fault(f"{fault.column}: {fault.message}", fault.table, fault.row, column)
