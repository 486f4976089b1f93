"""Turns a user's tables into typed columns, or lists all that is wrong with them.

Whatever the source holds is used, or named in a note, or refused with its cause.
"""

import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from repro.errors import FAULTS_SHOWN, Fault, InputError, InputWarning
from repro.schema import Column, Schema
from repro.tables.cells.agreement import Converted, settle_units
from repro.tables.cells.columns import convert, find_decimal_marks, prepare
from repro.tables.cells.references import match_names, with_names_in_use
from repro.tables.dialect import Dialect
from repro.tables.layout.gathering import gather
from repro.tables.layout.remarks import leave_out_remarks
from repro.tables.layout.sheet import Sheet, noted
from repro.tables.layout.strays import account_for_strays, ignored_columns
from repro.tables.layout.totals import find_totals
from repro.tables.layout.uneven_lines import account_for_uneven_lines
from repro.tables.settings import SETTINGS_COLUMNS, as_listed, as_setting, setting_sheets
from repro.tables.sources.finding import Source, find_pages
from repro.tables.sources.matching import match_tables

__all__ = ["READER_OPTIONS", "Data", "Source", "read"]

READER_OPTIONS = tuple(option.name for option in fields(Dialect))


@dataclass(frozen=True)
class Data:
    """A problem's tables as arrays by column, and its settings.

    Text comes as an object array, and dates as a ``DatetimeIndex`` with NaT for an empty cell.
    An optional table that is absent has no rows.

    Attributes:
        ignored: By table and header, the raw cells of the columns that are not known.
        units: By quantity, such as ``time``, the user's own unit, if the source states it.
    """

    tables: dict[str, dict[str, Any]]
    settings: dict[str, Any]
    ignored: Mapping[str, Mapping[str, Sequence[Any]]]
    units: Mapping[str, str]
    _sheets: Mapping[str, Sheet]
    _setting_sheets: Mapping[str, Sheet]

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Give the faults that a problem's constructor finds their file and row."""
        try:
            yield
        except InputError as error:
            raise InputError(*map(self._located, error.faults)) from None

    def note(self, concerned: ArrayLike, table: str, column: str | None, message: str) -> None:
        """Warn about the rows where ``concerned`` holds, if there are any."""
        if indices := np.flatnonzero(concerned).tolist():
            sheet = self._sheets[table]
            _warn([noted(message, sheet.label, (sheet.rows[i] for i in indices), column)])

    def reorder(self, table: str, rows: Sequence[int] | np.ndarray) -> None:
        """Put a table's rows in another order. Each keeps its number in the file for messages."""
        self.tables[table] = {name: cells[rows] for name, cells in self.tables[table].items()}
        sheet = self._sheets[table]
        sheet.rows = [sheet.rows[row] for row in rows]

    def _located(self, fault: Fault) -> Fault:
        if fault.table == "settings" and fault.column and fault.column in self._setting_sheets:
            sheet = self._setting_sheets[fault.column]
            return as_setting(replace(fault, table=sheet.label, row=sheet.rows[0]))
        if fault.table is None or fault.table not in self._sheets:
            return fault
        sheet = self._sheets[fault.table]
        row = fault.row and sheet.rows[fault.row - 1]
        return sheet.explained(replace(fault, table=sheet.label, row=row))


def read(source: Source, schema: Schema, overrides: Mapping[str, Any]) -> Data:
    """Read the tables of ``schema``. ``overrides`` holds settings, and options of `Dialect`."""
    overrides = dict(overrides)
    if isinstance(overrides.get("settings"), Mapping):
        overrides = {**overrides.pop("settings"), **overrides}
    dialect = Dialect(**{name: overrides.pop(name) for name in READER_OPTIONS if name in overrides})
    sheets, beside_tables = _gather_all(source, schema, dialect)
    listed = sheets.pop("settings", Sheet("settings"))
    for name, in_use in with_names_in_use(schema, sheets):
        _keep_the_data(sheets[name], schema.tables[name], in_use)
    _keep_the_data(listed, SETTINGS_COLUMNS, ())
    singles = setting_sheets(listed, schema.settings, beside_tables | overrides)

    tables, settings, units = _convert_all(sheets, singles, schema, dialect)
    for name, in_use in with_names_in_use(schema, sheets):
        sheet = sheets[name]
        if totals := find_totals(sheet, schema.tables[name], tables[name], in_use):
            kept = np.delete(np.arange(len(sheet.rows)), totals)
            tables[name] = {column: values[kept] for column, values in tables[name].items()}
            sheet.leave_out(totals)
        if not sheet.rows and not sheet.faults and name not in schema.optional:
            sheet.faults.append(Fault("the table has no rows", sheet.label))
    match_names(schema, sheets, tables)

    listed.faults += [as_setting(fault) for sheet in singles.values() for fault in sheet.faults]
    _warn(note for sheet in (*sheets.values(), listed, *singles.values()) for note in sheet.notes())
    faults = [
        sheet.explained(fault)
        for sheet in (*sheets.values(), listed)
        for fault in sorted(sheet.faults, key=lambda fault: fault.row or 0)
    ]
    if faults:
        raise InputError(*faults)
    ignored = {name: ignored_columns(sheet) for name, sheet in sheets.items()}
    places = {name: Sheet(s.label, rows=s.rows, doubts=s.doubts) for name, s in sheets.items()}
    return Data(tables, settings, ignored, units, places, singles)


def _gather_all(
    source: Source, schema: Schema, dialect: Dialect
) -> tuple[dict[str, Sheet], dict[str, Any]]:
    """The sheet of each table that is there, and the settings that stand beside the tables."""
    found = find_pages(source, schema, dialect.encoding)
    match = match_tables(found, schema)
    sheets, faults, notes = {}, match.faults, match.notes
    for name, page in match.pages.items():
        columns = schema.tables.get(name, SETTINGS_COLUMNS)
        try:
            grid = page.load([*columns, *schema.settings] if name == "settings" else columns)
            grid = as_listed(grid, schema.settings) if name == "settings" else grid
            may_be_empty = name == "settings" or name in schema.optional
            sheets[name] = gather(page.label, grid, columns, schema.settings, may_be_empty)
            notes += grid.notes
        except InputError as error:
            faults += error.faults
    _warn(notes)
    if faults:
        raise InputError(*faults)
    return sheets, found.settings


def _keep_the_data(sheet: Sheet, columns: Sequence[Column], names_in_use: Collection[str]) -> None:
    leave_out_remarks(sheet, columns, names_in_use)
    account_for_uneven_lines(sheet, columns)
    account_for_strays(sheet, columns)


def _convert_all(
    sheets: Mapping[str, Sheet], singles: Mapping[str, Sheet], schema: Schema, dialect: Dialect
) -> tuple[dict[str, dict[str, Any]], dict[str, Any], dict[str, str]]:
    """The tables, the settings, and the units that they share, as they do a decimal mark."""
    parts: list[tuple[Sheet, Sequence[Column]]] = [
        *((sheets.get(name, Sheet(name)), columns) for name, columns in schema.tables.items()),
        *((singles[column.name], [column]) for column in schema.settings if column.name in singles),
    ]
    for sheet, columns in parts:
        prepare(sheet, columns)
    marks = find_decimal_marks(parts, dialect)
    converted = [convert(sheet, columns, marks[sheet.label], dialect) for sheet, columns in parts]
    units = settle_units(
        [
            Converted(sheet, column, values[column.name])
            for (sheet, columns), values in zip(parts, converted, strict=True)
            for column in columns
        ]
    )
    settings: dict[str, Any] = {column.name: column.default for column in schema.settings}
    for single in converted[len(schema.tables) :]:
        settings |= {name: values.tolist()[0] for name, values in single.items()}
    return dict(zip(schema.tables, converted, strict=False)), settings, units


def _warn(notes: Iterable[Fault]) -> None:
    texts = list(dict.fromkeys(map(str, notes)))
    if len(texts) > FAULTS_SHOWN:
        texts[FAULTS_SHOWN:] = [f"... and {len(texts) - FAULTS_SHOWN:,} more notes"]
    for text in texts:
        warnings.warn(text, InputWarning, stacklevel=4)
