"""Finds a problem's tables in a folder, a workbook, a single file or DataFrames."""

import os
from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from pathlib import Path

import pandas as pd

from repro.errors import Fault, InputError
from repro.tables import delimited, workbook
from repro.tables.schema import Column, Schema
from repro.tables.sheet import Sheet, gather, key, likeness

Source = str | os.PathLike[str] | pd.DataFrame | Mapping[str, pd.DataFrame]
Reader = Callable[[str, Sequence[Column]], Sheet]

SETTINGS = (Column("name", "The setting", "text"), Column("value", "Its value", "text"))
SUFFIXES = delimited.SUFFIXES + workbook.SUFFIXES
_UNREAD_SUFFIXES = (".xls", ".xlsb", ".ods", ".numbers")
_MISSPELT = 0.8


def find_sheets(source: Source, schema: Schema, encoding: str | None) -> dict[str, Sheet]:
    if isinstance(source, pd.DataFrame):
        source = {next(iter(schema.tables)): source}
    if isinstance(source, Mapping):
        frames = source
        names = {name: name for name in frames}
        return _match("the tables", names, schema, lambda n, cols: _frame(n, frames[n], cols))
    path = Path(source)
    try:
        return _from_path(path, schema, encoding)
    except OSError as error:
        raise InputError(Fault(error.strerror or str(error), str(error.filename or path))) from None


def _from_path(path: Path, schema: Schema, encoding: str | None) -> dict[str, Sheet]:
    def read_file(name: str, columns: Sequence[Column]) -> Sheet:
        if Path(name).suffix.lower() not in workbook.SUFFIXES:
            return delimited.read_delimited(Path(name), columns, encoding)
        with workbook.open_workbook(Path(name)) as book:
            own = [sheet for sheet in book.names if key(sheet) == key(Path(name).stem)]
            if len(own or book.names) != 1:
                raise InputError(Fault(f"name one of its sheets {Path(name).stem!r}", name))
            return book.read((own or book.names)[0], columns)

    if path.is_dir():
        files = [
            file
            for file in sorted(path.iterdir())
            if file.suffix.lower() in SUFFIXES and not file.name.startswith((".", "~$"))
        ]
        if len(files) == 1 and files[0].suffix.lower() in workbook.SUFFIXES:
            return _from_path(files[0], schema, encoding)
        return _match(str(path), {str(file): file.stem for file in files}, schema, read_file)
    if not path.exists():
        raise InputError(Fault("there is no such file or folder", str(path)))
    if path.suffix.lower() in _UNREAD_SUFFIXES:
        raise InputError(Fault("this format is not read; save it as .xlsx or CSV", str(path)))
    if path.suffix.lower() in workbook.SUFFIXES:
        with workbook.open_workbook(path) as book:
            return _match(str(path), {name: name for name in book.names}, schema, book.read)
    return _match(str(path), {str(path): path.stem}, schema, read_file)


def _match(where: str, found: Mapping[str, str], schema: Schema, read: Reader) -> dict[str, Sheet]:
    """Pair the schema's tables with what was found: each place, with the name that it bears."""
    wanted = {**schema.tables, "settings": SETTINGS}
    places = {
        table: [p for p, name in found.items() if key(name) == key(table)] for table in wanted
    }
    spare = [place for place in found if place not in chain(*places.values())]
    required = [table for table in schema.tables if table not in schema.optional]
    if len(required) == 1 and not places[required[0]] and len(spare) == 1:
        places[required[0]] = [spare.pop()]
    faults, sheets = [], {}
    for table, matches in places.items():
        misspelt = [place for place in spare if likeness(found[place], table) >= _MISSPELT]
        if len(matches) > 1:
            faults.append(Fault(f"{' and '.join(matches)} both hold the table {table}", where))
        elif matches:
            try:
                sheets[table] = read(matches[0], wanted[table])
            except InputError as error:
                faults += error.faults
        elif misspelt:
            faults.append(Fault(f"found {found[misspelt[0]]!r}; did you mean {table!r}?", where))
        elif table in required:
            message = (
                f"the table {table} is missing: a folder needs {table}.csv, a workbook a sheet"
            )
            faults.append(Fault(f"{message} of that name", where))
    if faults:
        raise InputError(*faults)
    return sheets


def _frame(name: str, frame: pd.DataFrame, columns: Sequence[Column]) -> Sheet:
    if frame.index.name is not None and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    cells = frame.astype(object).where(frame.notna(), "").itertuples(index=False, name=None)
    return gather(name, enumerate(chain([tuple(frame.columns)], cells)), columns)
