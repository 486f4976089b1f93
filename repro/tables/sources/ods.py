"""Finds the appearance of OpenDocument sheets: errors, formats, and what is merged or hidden."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from repro.errors import Fault, InputError
from repro.tables.limits import refuse_shape, refuse_sparse
from repro.tables.sources.appearance import Appearance, Style
from repro.tables.sources.page import UNCALCULATED, Span, Unusable, error_cell

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_GNUMERIC_ERROR = "{http://www.gnumeric.org/odf-extension/1.0}error-value"
# The attribute in which each type of cell but text stores its value.
_STORED_IN = {
    **dict.fromkeys(("float", "percentage", "currency"), f"{_OFFICE}value"),
    **{kind: f"{_OFFICE}{kind}-value" for kind in ("date", "time", "boolean")},
}
# As in #DIV/0!, #NAME?, #¡REF!, #N/A and Err:502, which spreadsheets translate.
_ERROR_TEXT = re.compile(
    r"#[¡¿]?[^\W\d_][\w/. ]*[!?！？]|#[^\W\d_a-z]+(?:[/.][^\W\d_a-z]+)*"
    r"|(?:Err|Error|Errore|Erro|Fehler|Fout|Błąd|Ошибка|错误): ?5\d\d"
)
_CONTENT = (f"{_OFFICE}value-type", f"{_TABLE}formula")
_DAY_ZERO = datetime(1899, 12, 30)


def ods_appearances(archive: ZipFile, file: str) -> dict[str, Appearance]:
    """The appearance of every sheet, by name."""
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise InputError(Fault("it is locked with a password; save a copy without one", file))
    found, styles, sheet = {}, {}, _Sheet(file, {})
    # LibreOffice keeps some number formats with the content, and some in a part of their own.
    has_own_part = "styles.xml" in archive.namelist()
    formats = _number_formats(fromstring(archive.read("styles.xml"))) if has_own_part else {}
    with archive.open("content.xml") as content:
        for _, element in iterparse(content):
            if element.tag == f"{_OFFICE}automatic-styles":
                styles = dict(_styles_that_matter(element, formats | _number_formats(element)))
                sheet = _Sheet(file, styles)
            elif element.tag == f"{_TABLE}table-column":
                sheet.add_columns(element)
            elif element.tag == f"{_TABLE}table-row":
                sheet.add_rows(element)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                name = element.get(f"{_TABLE}name", "")
                refuse_sparse(sheet.height, sheet.width, sheet.filled, f"{file}, sheet {name}")
                found[name] = sheet.appearance
                sheet = _Sheet(file, styles)
    return found


def with_durations(cells: list[Any]) -> list[Any]:
    """A duration whose format shows days is held as a date, from a day zero that is not Excel's."""
    return [
        datetime.fromisoformat(str(cell)) - _DAY_ZERO
        if isinstance(cell, date) and cell.year in (1899, 1900)
        else cell
        for cell in cells
    ]


class _Sheet:
    """Follows a sheet's elements, each of which may stand for a run of like rows or columns."""

    def __init__(self, file: str, styles: dict[str, Style]) -> None:
        self.appearance, self._file, self._styles = Appearance(), file, styles
        self._column_styles: list[str] = []
        self._row = self.height = self.width = self.filled = 0

    def add_columns(self, element: Element) -> None:
        columns = _run(element, "columns-repeated", len(self._column_styles))
        self._column_styles += [element.get(f"{_TABLE}default-cell-style-name", "")] * len(columns)
        if _is_hidden(element):
            self.appearance.markup.hidden_columns.update(columns)

    def add_rows(self, element: Element) -> None:
        rows, columns = _run(element, "rows-repeated", self._row), range(0)
        self._row = rows.stop
        for cell in element:
            columns = _run(cell, "columns-repeated", columns.stop)
            if cell.find(_PARAGRAPH) is not None or any(map(cell.get, _CONTENT)):
                self.height, self.width = rows.stop, max(self.width, columns.stop)
                self.filled += len(rows) * len(columns)
                refuse_shape(rows.stop, self.width, self._file)
                self._add_cells(cell, rows, columns)
                if _is_hidden(element):
                    self.appearance.markup.hidden_rows.update(rows)

    def _add_cells(self, cell: Element, rows: range, columns: range) -> None:
        """Keep what matters about a block of like cells.

        Args:
            cell: The element that stands for them.
            rows: The block's rows.
            columns: Its columns.
        """
        bottom = _run(cell, "rows-spanned", rows.start)[-1]
        right = _run(cell, "columns-spanned", columns.start)[-1]
        if (bottom, right) != (rows.start, columns.start):
            self.appearance.markup.merged.append(Span(rows.start, columns.start, bottom, right))
        unusable, own_style = _unusable(cell), cell.get(f"{_TABLE}style-name")
        for row, column in product(rows, columns) if unusable or self._styles else ():
            name = own_style or "".join(self._column_styles[column : column + 1])
            if unusable:
                self.appearance.unusable[row, column] = unusable
            elif name in self._styles:
                self.appearance.styles[row, column] = self._styles[name]


def _run(element: Element, counted: str, start: int) -> range:
    """The rows or columns that one element stands for.

    Args:
        element: A row, a column or a cell.
        counted: The attribute that counts them, such as ``rows-repeated``.
        start: The first of them.
    """
    return range(start, start + int(element.get(f"{_TABLE}number-{counted}", 1)))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _unusable(cell: Element) -> Unusable | None:
    """Each program marks an error in its own way, or only shows it over a stored 0 or nothing."""
    paragraph, kind = cell.find(_PARAGRAPH), cell.get(f"{_OFFICE}value-type", "")
    shown = "" if paragraph is None else "".join(paragraph.itertext()).strip()
    text, has_formula = cell.get(f"{_OFFICE}string-value"), bool(cell.get(f"{_TABLE}formula"))
    if "error" in (kind, cell.get(f"{_CALC}value-type")) or cell.get(_GNUMERIC_ERROR):
        return error_cell(shown or text or "")
    is_typed_text = kind == "string" and not has_formula and text != ""
    if not is_typed_text and _ERROR_TEXT.fullmatch(shown or text or ""):
        return error_cell(shown or text or "")
    if has_formula and not kind and paragraph is None:
        return UNCALCULATED
    is_stored = text != "" if kind == "string" else _STORED_IN.get(kind) in cell.attrib
    if shown and not is_stored:
        return Unusable(f"{shown!r:.40}, which the cell shows but does not store")
    return None


def _number_formats(styles: Element) -> dict[Any, str]:
    """By name, as much of each format as matters, in Excel's notation."""
    formats = {}
    for entry in styles.iter(f"{_NUMBER}number-style"):
        digits = (int(part.get(f"{_NUMBER}min-integer-digits", 0)) for part in entry)
        text = "".join(f'"{part.text}"' for part in entry.iterfind(f"{_NUMBER}text") if part.text)
        formats[entry.get(f"{_STYLE}name")] = "0" * max([1, *digits]) + text
        if entry.findtext(f".//{_NUMBER}embedded-text") == ":":
            formats[entry.get(f"{_STYLE}name")] = "00:00"
    for entry in styles.iter(f"{_NUMBER}currency-style"):
        symbol = entry.findtext(f"{_NUMBER}currency-symbol", "")
        formats[entry.get(f"{_STYLE}name")] = f"0[${symbol}]"
    return formats


def _styles_that_matter(styles: Element, formats: dict[Any, str]) -> Iterator[tuple[str, Style]]:
    for entry in styles.iterfind(f"{_STYLE}style"):
        struck = any(
            part.get(f"{_STYLE}text-line-through-style", "none") != "none" for part in entry
        )
        style = Style.of(formats.get(entry.get(f"{_STYLE}data-style-name"), ""), struck)
        if style != Style():
            yield entry.get(f"{_STYLE}name", ""), style
