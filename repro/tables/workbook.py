"""Reads Excel workbooks."""

import re
import warnings
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from repro.errors import Fault, InputError
from repro.tables.limits import refuse_bytes, refuse_shape
from repro.tables.schema import Column
from repro.tables.sheet import Row, Sheet, gather

SUFFIXES = (".xlsx", ".xlsm")
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
_DAMAGE = (
    BadZipFile,
    KeyError,
    IndexError,
    ParseError,
    ValueError,
    TypeError,
    zlib.error,
    EOFError,
)


class Uncalculated:
    """A formula that was saved without its value. It must not pass for an empty cell."""

    def __repr__(self) -> str:
        return "a formula with no saved value (open and save the workbook in a spreadsheet)"


class Workbook:
    def __init__(self, path: Path, values: Any, formulas: Any) -> None:
        self.path, self._values, self._formulas = path, values, formulas
        self.names: list[str] = [sheet.title for sheet in values.worksheets]

    def read(self, name: str, columns: Sequence[Column]) -> Sheet:
        label = f"{self.path}, sheet {name}"
        return gather(label, self._rows(name, label), columns)

    def _rows(self, name: str, label: str) -> Iterator[Row]:
        formulas = self._formulas and _cells(self._formulas[name])
        for number, cells in enumerate(_cells(self._values[name]), start=1):
            refuse_shape(number, len(cells), label)
            values = [_value(cell) for cell in cells]
            for position, cell in enumerate(next(formulas) if formulas else ()):
                saved = cells[position]
                if cell.data_type == "f" and saved.value is None and saved.data_type != "str":
                    values[position] = Uncalculated()
            yield number, values


@contextmanager
def open_workbook(path: Path) -> Iterator[Workbook]:
    from openpyxl import load_workbook

    try:
        with ExitStack() as stack:
            stack.enter_context(warnings.catch_warnings())
            warnings.filterwarnings("ignore", module="openpyxl")

            def load(data_only: bool) -> Any:
                file = stack.enter_context(path.open("rb"))
                return load_workbook(file, read_only=True, data_only=data_only)

            archive = stack.enter_context(ZipFile(path))
            refuse_bytes(
                sum(part.file_size for part in archive.infolist()), str(path), "unpacks to"
            )
            yield Workbook(path, load(True), load(False) if _has_formulas(archive) else None)
    except InputError:
        raise
    except _DAMAGE as error:
        message = f"it is damaged, locked with a password, or not a workbook ({error})"
        raise InputError(Fault(message, str(path))) from None


def _has_formulas(archive: ZipFile) -> bool:
    for name in archive.namelist():
        if "worksheets/" in name:
            with archive.open(name) as part:
                tail = b""
                while block := part.read(2**20):
                    if _FORMULA.search(tail + block):
                        return True
                    tail = block[-16:]
    return False


def _cells(sheet: Any) -> Iterator[Sequence[Any]]:
    # Some programs declare too small a range, which would cut rows off.
    sheet.reset_dimensions()
    return iter(sheet.iter_rows())


def _value(cell: Any) -> Any:
    value = cell.value
    if value is None:
        return ""
    if type(value) is int and cell.has_style and re.fullmatch("00+", cell.number_format):
        return f"{value:0{len(cell.number_format)}d}"
    return value
