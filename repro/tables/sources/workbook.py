"""Opens a workbook as pages, whatever its name says of its format.

Calamine reads the values of ``.xlsx`` and ``.ods`` quickly. But it gives an error or a formula
with no value as an empty cell, and does not see what is hidden, so `xlsx` and `ods` look for those.
"""

import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from io import BytesIO
from typing import Any
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from repro.errors import Fault, InputError
from repro.schema import Column
from repro.tables.limits import refuse_bytes
from repro.tables.sources.appearance import Appearance
from repro.tables.sources.page import Grid, Page

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
UNREAD_FORMAT = "this format is not read; save it as .xlsx or CSV"
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# The bytes with which a workbook begins.
SIGNATURES = (_ZIP, _COMPOUND_FILE)
_DAMAGE = (BadZipFile, LookupError, ParseError, ValueError, TypeError, zlib.error, EOFError)


def workbook_pages(content: bytes, file: str) -> list[Page]:
    def page(name: str, hidden: bool, read: Callable[[str, str], Grid]) -> Page:
        """A sheet that is read once, and only if it is needed.

        Args:
            name: The sheet's name.
            hidden: Whether it is hidden.
            read: Loads a sheet, given its name and what messages call it.
        """
        label = f"{file}, sheet {name}"

        @cache
        def grid() -> Grid:
            with _blaming_damage(file):
                return read(name, label)

        def load(_: Sequence[Column]) -> Grid:
            return grid()

        return Page(name, label, load, file, hidden)

    with _blaming_damage(file):
        if content.startswith(_COMPOUND_FILE):
            from repro.tables.sources.xls import OldWorkbook

            book: Any = OldWorkbook(content, file)
        else:
            book = _ZippedWorkbook(content, file)
    return [page(name, hidden, book.read) for name, hidden in book.sheets.items()]


class _ZippedWorkbook:
    """``sheets`` says of each sheet, by name, whether it is hidden."""

    def __init__(self, content: bytes, file: str) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        from repro.tables.sources.ods import ods_appearances, with_durations
        from repro.tables.sources.xlsx import XlsxParts

        archive = ZipFile(BytesIO(content))
        refuse_bytes(sum(part.file_size for part in archive.infolist()), file, "unpacks to")
        names = archive.namelist()
        self._appearance: Callable[[str, str], Appearance]
        self._adjusted: Callable[[list[Any]], list[Any]] = lambda cells: cells
        if "content.xml" in names:
            self._adjusted = with_durations
            found = ods_appearances(archive, file)
            self._appearance = lambda name, _: found[name]
        elif any(name.endswith((".iwa", "workbook.bin")) for name in names):
            raise InputError(Fault(UNREAD_FORMAT, file))
        else:
            self._appearance = XlsxParts(archive).appearance
        self._values = CalamineWorkbook.from_filelike(BytesIO(content))
        self.sheets = {
            sheet.name: sheet.visible != SheetVisibleEnum.Visible
            for sheet in self._values.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def read(self, name: str, label: str) -> Grid:
        # The appearance comes first, as it refuses a sheet that is too large to load.
        appearance = self._appearance(name, label)
        sheet = self._values.get_sheet_by_name(name)
        rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
        # A stray space far below the table brings all the rows down to it.
        while rows and not any(cell != "" and str(cell).strip() for cell in rows[-1]):
            rows.pop()
        return appearance.applied_to(list(map(self._adjusted, rows)))


@contextmanager
def _blaming_damage(file: str) -> Iterator[None]:
    from python_calamine import CalamineError

    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, CalamineError) as error:
        message = f"it is damaged, locked with a password, or not a workbook ({error})"
        raise InputError(Fault(message, file)) from None
