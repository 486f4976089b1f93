"""Turns a user's tables into typed columns, or lists all that is wrong with them.

Whatever the source holds is used, or named in a note, or refused with its cause.
"""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from repro.errors import FAULTS_SHOWN, Fault, InputError, InputWarning
from repro.schema import Schema
from repro.tables.cells.columns import convert_all
from repro.tables.dialect import Dialect
from repro.tables.layout.arranging import Sheets, arrange
from repro.tables.layout.settings import as_setting
from repro.tables.layout.sheet import Sheet, noted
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
        """Warn about some rows, by their numbers in the file.

        Args:
            concerned: For each row, whether the note is about it. With none, nothing is said.
            table: The table's name in the schema.
            column: The column, if the note is about one.
            message: What to say.
        """
        if indices := np.flatnonzero(concerned).tolist():
            sheet = self._sheets[table]
            warn([noted(message, sheet.label, (sheet.rows[i] for i in indices), column)])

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
    """Read a problem's tables and settings.

    Args:
        source: A folder, a file, several files, or tables in Python.
        schema: The tables and settings that are wanted.
        overrides: Settings that take the place of the source's, and options of `Dialect`.

    Raises:
        InputError: With every fault found, by file, row and column.
    """
    overrides = dict(overrides)
    if isinstance(overrides.get("settings"), Mapping):
        overrides = {**overrides.pop("settings"), **overrides}
    dialect = Dialect(**{name: overrides.pop(name) for name in READER_OPTIONS if name in overrides})

    found = find_pages(source, schema, dialect.encoding)
    match = match_tables(found, schema)
    warn(match.notes)
    return as_data(arrange(match, schema, found.settings | overrides), schema, dialect)


def as_data(arranged: Sheets, schema: Schema, dialect: Dialect) -> Data:
    """Give the cells their values, and report the notes and faults of all the stages.

    Args:
        arranged: The raw cells, in their places.
        schema: The tables and settings that are wanted.
        dialect: What the user said of the decimal mark and the order of dates.
    """
    tables, settings, units = convert_all(arranged, schema, dialect)
    sheets, listed, singles = arranged.tables, arranged.listed, arranged.singles
    listed.faults += [as_setting(fault) for sheet in singles.values() for fault in sheet.faults]
    every_sheet = (*sheets.values(), listed, *singles.values())
    warn((note for sheet in every_sheet for note in sheet.notes()), stacklevel=5)
    faults = [
        sheet.explained(fault)
        for sheet in (*sheets.values(), listed)
        for fault in sorted(sheet.faults, key=lambda fault: fault.row or 0)
    ]
    if faults:
        raise InputError(*faults)
    ignored = {name: sheet.ignored for name, sheet in sheets.items()}
    places = {name: Sheet(s.label, rows=s.rows, doubts=s.doubts) for name, s in sheets.items()}
    return Data(tables, settings, ignored, units, places, singles)


def warn(notes: Iterable[Fault], stacklevel: int = 4) -> None:
    texts = list(dict.fromkeys(map(str, notes)))
    if len(texts) > FAULTS_SHOWN:
        texts[FAULTS_SHOWN:] = [f"... and {len(texts) - FAULTS_SHOWN:,} more notes"]
    for text in texts:
        warnings.warn(text, InputWarning, stacklevel=stacklevel)
