"""Turns a source into pages: a folder, a file by its name or open, or tables held in Python."""

import io
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, Any

import pandas as pd

from repro.errors import Fault, InputError
from repro.schema import Column, Schema
from repro.tables.headers import known_headers
from repro.tables.limits import refuse_bytes
from repro.tables.names import key, stem
from repro.tables.sources import delimited, workbook
from repro.tables.sources.objects import is_by_row, is_sequence, read_object
from repro.tables.sources.page import Grid, Page

Source = str | os.PathLike[str] | IO[Any] | pd.DataFrame | Mapping[str, Any] | Sequence[Any]

SUFFIXES = delimited.SUFFIXES + workbook.SUFFIXES
_OTHER_SPREADSHEETS = (".xlsb", ".numbers", ".fods", ".gsheet", ".parquet", ".feather")
# Files of these kinds are of interest only if they bear a table's name.
_OTHER_DATA = (".json", ".xml", ".html", ".htm", ".pkl", ".gz", ".zip", ".yaml", ".yml", ".toml")
_OTHER_TEXT = ("", ".dat", ".tab", ".prn")
_PIECE_BYTES = 2**24


@dataclass
class Found:
    """The pages of a source.

    Attributes:
        label: What messages call the source.
        needs: What the source must have for a table, whose name goes in the braces.
        settings: Those that stand beside the tables, or beside the columns, of a dictionary.
        files: Those that were named one by one, so that the rest of their folder is not read.
    """

    pages: list[Page]
    label: str
    needs: str = "a folder needs {}.csv, a workbook a sheet of that name"
    settings: dict[str, Any] = field(default_factory=dict)
    files: Sequence[str] = ()


def find_pages(source: Source, schema: Schema, encoding: str | None) -> Found:
    """Every file, sheet or object of a source that may hold a table. None is parsed yet.

    Args:
        source: What the user gave.
        schema: The tables that are wanted.
        encoding: That of the text files, if the user named one.
    """
    source = _unwrapped(source)
    if isinstance(source, str | os.PathLike):
        path = Path(_label(source))
        with _blaming(str(path)):
            if path.is_dir():
                return Found(_folder(path, schema, encoding), str(path))
    if _is_file(source):
        return Found(_file(source, encoding), _label(source), files=[_label(source)])
    if isinstance(source, list | tuple) and source and all(map(_is_file, source)):
        pages = [page for file in source for page in _file(file, encoding)]
        return Found(pages, "the files", files=list(map(_label, source)))
    return _in_python(source, schema, encoding)


def files_beside(files: Sequence[str], tables: Sequence[str]) -> Iterator[tuple[str, Path]]:
    """Each table with each file that has its name, and that lies beside one of the ``files``."""
    given = {path for path in map(Path, files) if os.path.isfile(path)}  # noqa: PTH113
    for folder in sorted({path.parent for path in given}) if tables else ():
        try:
            # A folder may hold thousands of problems, so its names are searched as one text.
            listing = "\n".join(sorted(os.listdir(folder)))  # noqa: PTH208
        except OSError:
            continue
        for table in tables:
            bearing = rf"(?im)^(?![.#~]).*{table.replace('_', '.?')}.*$"
            for name in re.findall(bearing, listing):
                path = folder / name
                if path.suffix.lower() in SUFFIXES + _OTHER_SPREADSHEETS and path not in given:
                    yield table, path


def _in_python(source: Any, schema: Schema, encoding: str | None) -> Found:
    """One table, or a dictionary of tables and settings. Such a table may itself be a file.

    Args:
        source: What the user gave.
        schema: The tables that are wanted.
        encoding: That of text files, if the user named one.
    """
    found = Found([], "the tables", "give a dictionary of tables with the key {!r}")
    tables = {key(name) for name in (*schema.tables, "settings")}
    first, columns = next(iter(schema.tables.items()))
    if isinstance(source, Mapping):
        found.settings = {
            name: value
            for name, value in source.items()
            if known_headers([name], schema.settings) and not is_sequence(value)
        }
        source = {name: value for name, value in source.items() if name not in found.settings}
        is_one_table = known_headers(list(source), columns) or is_by_row(source, columns)
        if tables & set(map(key, source)) or not is_one_table:
            for name, table in source.items():
                found.pages += [] if table is None else _entry(str(name), table, encoding)
            found.files = [_label(t) for t in source.values() if isinstance(t, str | Path)]
            return found
    # A lone table has no name, and is known by its columns if the problem has several.
    is_only = len(schema.tables) == 1
    grid = read_object(source, first if is_only else "the table", columns)
    found.pages = [
        Page(first if is_only else "", first if is_only else "the table", lambda _: grid)
    ]
    return found


def _unwrapped(source: Any) -> Any:
    """The file that pandas has opened, or all the items of what can be gone through only once."""
    if isinstance(source, pd.ExcelFile):
        file: Any = source.__fspath__()
        if _is_open(file):
            file.seek(0)
        return file
    return list(source) if isinstance(source, Iterator) and not _is_open(source) else source


def _entry(name: str, table: Any, encoding: str | None) -> list[Page]:
    """A dictionary's key names its table, even if that is a file.

    Args:
        name: The key.
        table: Its value.
        encoding: That of text files, if the user named one.
    """
    table = _unwrapped(table)
    if not _is_file(table):
        return [Page(name, name, lambda columns: read_object(table, name, columns))]
    pages = _file(table, encoding)
    own = [page for page in pages if key(page.name) == key(name)]
    return own or ([replace(pages[0], name=name)] if len(pages) == 1 else pages)


def _folder(folder: Path, schema: Schema, encoding: str | None) -> list[Page]:
    """A page for each file, or each sheet, that may hold a table.

    Args:
        folder: Where they lie.
        schema: The tables that are wanted.
        encoding: That of text files, if the user named one.
    """
    tables = {key(name) for name in (*schema.tables, "settings")}
    files = [
        file
        for file in sorted(folder.iterdir())
        if not file.name.startswith((".", "~$", "#")) and not file.is_dir()
    ]
    usual = [file for file in files if file.suffix.lower() in SUFFIXES]
    lacking = tables - {key(stem(file.name)) for file in usual}
    pages = []
    for file in files:
        suffix, name = file.suffix.lower(), stem(file.name)
        is_needed = key(name) in lacking
        if suffix in workbook.SUFFIXES:
            try:
                pages += _file(file, encoding)
            except InputError as error:
                pages.append(_unreadable(name, str(file), error))
        elif file in usual or (is_needed and suffix in _OTHER_TEXT + _OTHER_DATA):
            pages.append(_opened_on_demand(file, name, encoding))
        elif suffix in _OTHER_SPREADSHEETS:
            is_copy = key(name) in tables and not is_needed
            pages.append(_opened_on_demand(file, file.name if is_copy else name, encoding))
    return pages


def _opened_on_demand(file: Path, name: str, encoding: str | None) -> Page:
    """A page whose file is not opened unless it is needed.

    Args:
        file: Its path.
        name: The name that the page bears.
        encoding: That of text files, if the user named one.
    """

    def load(columns: Sequence[Column]) -> Grid:
        pages = _file(file, encoding)
        if len(pages) != 1:
            raise InputError(Fault("it is a workbook; end its name in .xlsx", str(file)))
        return pages[0].load(columns)

    return Page(name, str(file), load)


def _unreadable(name: str, label: str, error: InputError) -> Page:
    """A bad file is a fault only if a table is wanted from it.

    Args:
        name: The name that the page bears.
        label: What messages call it.
        error: What loading it raises.
    """

    def load(_: Sequence[Column]) -> Grid:
        raise error

    return Page(name, label, load)


def _file(file: Any, encoding: str | None) -> list[Page]:
    label = _label(file)
    suffix = Path(label).suffix.lower()
    with _blaming(label):
        content = _read_open(file, label) if _is_open(file) else _read_path(Path(label))
    if suffix in _OTHER_SPREADSHEETS + _OTHER_DATA:
        raise InputError(Fault(workbook.UNREAD_FORMAT, label))
    if isinstance(content, bytes):
        # Many programs export plain text or a web page under the name .xls.
        if suffix == ".xls" and re.match(rb"(?:\xef\xbb\xbf)?\s*(?:<|MIME)", content):
            raise InputError(Fault(f"it holds a web page or XML; {workbook.UNREAD_FORMAT}", label))
        if content.startswith(workbook.SIGNATURES) or suffix in set(workbook.SUFFIXES) - {".xls"}:
            return workbook.workbook_pages(content, label)

    def load(columns: Sequence[Column]) -> Grid:
        return delimited.read_delimited(content, label, columns, encoding)

    return [Page(stem(label), label, load)]


def _read_path(path: Path) -> bytes:
    if not path.exists():
        raise InputError(Fault("there is no such file or folder", str(path)))
    refuse_bytes(path.stat().st_size, str(path))
    with path.open("rb") as file:
        return _read_within_limit(file, str(path))


def _read_open(file: IO[Any], label: str) -> bytes | str:
    try:
        content = _read_within_limit(file, label)
        # A buffer that has just been written to stands at its end.
        if not content and file.seekable():
            file.seek(0)
            content = _read_within_limit(file, label)
    except InputError:
        raise
    except UnicodeError as error:
        message = (
            f"it is not {getattr(error, 'encoding', 'plain')} text; open it with the mode 'rb'"
        )
        raise InputError(Fault(message, label)) from None
    except ValueError:
        raise InputError(Fault("it is closed, or not open for reading", label)) from None
    if isinstance(content, str) and "\0" in content:
        raise InputError(Fault("it is not plain text; open it with the mode 'rb'", label))
    return content


def _read_within_limit(file: IO[Any], label: str) -> Any:
    """A stream does not say how long it is, so it is read piece by piece."""
    is_stream = isinstance(file, io.IOBase)
    pieces = [file.read(_PIECE_BYTES) if is_stream else file.read()]
    while pieces[-1]:
        refuse_bytes(sum(map(len, pieces)), label)
        pieces.append(file.read(_PIECE_BYTES) if is_stream else None)
    return pieces[0][:0].join(pieces[:-1])


def _is_file(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) or _is_open(source)


def _is_open(source: Any) -> bool:
    return callable(getattr(source, "read", None))


def _label(file: Any) -> str:
    if not _is_open(file):
        path = Path(file)
        return str(path.expanduser() if path.parts[:1] == ("~",) else path)
    name = getattr(file, "name", None)
    return name if isinstance(name, str) else "the open file"


@contextmanager
def _blaming(label: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(Fault(error.strerror or str(error), label)) from None
