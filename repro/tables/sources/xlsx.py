"""Finds the appearance of an Excel sheet: errors, formulas, formats, and what is merged or hidden.

An XML parser would take several times as long as reading the values does. So the sheet's text is
searched, and only where a quick look shows that there is something to find.
"""

import posixpath
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from repro.tables import limits
from repro.tables.names import column_letters
from repro.tables.sources.appearance import Appearance, Cell, Style
from repro.tables.sources.page import UNCALCULATED, Span, error_cell

_REFERENCE = re.compile(rb'\br="([A-Z]+)(\d+)"')
_CELL_WITHOUT_REFERENCE = re.compile(rb'<c(?: (?!r=")(?![^>]* r=")|/?>)')
# A cell beyond column Z that holds something.
_FAR_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^>]*(?<!/)>(?!</c>)')
_FILLED_CELL = re.compile(rb' r="([A-Z]{1,3})\d+"[^>]*(?<!/)>(?!</c>)')
_FORMULA = rb"<c( [^>]*)>\s*<f\b[^>]*(?:/>|>[^<]*</f>)\s*"
_WITHOUT_VALUE = re.compile(_FORMULA + rb"(?:</c>|<v\s*/>|<v></v>)")
_WITH_ZERO = re.compile(_FORMULA + rb"<v>0</v>")
_WITH_A_RESULT = re.compile(_FORMULA + rb"<v>(?!0?</v>)")
_ERROR = re.compile(
    rb'<c( [^>]*\bt="e"[^>]*(?<!/))>(?:\s*<f\b[^>]*(?:/>|>[^<]*</f>))?\s*<v>([^<]*)'
)
_HIDDEN = re.compile(rb'<(row|col)( [^>]*\bhidden="(?:1|true)"[^>]*)>')
_MERGED = re.compile(rb'<mergeCell [^>]*ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"')
_TRUE = ("1", "true")


class XlsxParts:
    """The parts of a workbook, which may be Transitional or Strict: namespaces are ignored."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        main = next((p for kind, _, p in self._related("") if kind == "officeDocument"), "")
        book, related = self._tree(main or "xl/workbook.xml"), list(self._related(main))
        paths = {identifier: path for _, identifier, path in related}
        self._sheets = {
            sheet.get("name"): paths.get(value, "")
            for sheet in book.iterfind(".//{*}sheet")
            for attribute, value in sheet.items()
            if attribute.endswith("}id")
        }
        # A program that cannot calculate asks the spreadsheet to do so, and may store 0 meanwhile.
        self._awaits_calculation = any(
            settings.get("fullCalcOnLoad") in _TRUE for settings in book.iterfind("{*}calcPr")
        )
        styles = [self._tree(path) for kind, _, path in related if kind == "styles"]
        self._styles = _styles_that_matter(styles[0]) if styles else {}

    def appearance(self, name: str, label: str) -> Appearance:
        xml = _regular(self._bytes(self._sheets[name]))
        _refuse_extent(xml, label)
        found = Appearance()
        self._find_formulas(xml, found)
        if b't="e"' in xml:
            for attributes, code in _ERROR.findall(xml):
                found.unusable[_cell(attributes)] = error_cell(code.decode())
        if self._styles:
            styled = re.compile(rb'<c( [^>]*\bs="(%b)"[^>]*(?<!/))>' % b"|".join(self._styles))
            found.styles = {_cell(cell): self._styles[style] for cell, style in styled.findall(xml)}
        for kind, attributes in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
            numbers = {k: int(v) for k, v in re.findall(rb'\b(r|min|max)="(\d+)"', attributes)}
            if kind == b"row":
                found.markup.hidden_rows.add(numbers[b"r"] - 1)
            else:
                found.markup.hidden_columns.update(range(numbers[b"min"] - 1, numbers[b"max"]))
        found.markup.merged = [
            Span(int(top) - 1, _column(left), int(bottom) - 1, _column(right))
            for left, top, right, bottom in _MERGED.findall(xml, xml.rfind(b"</sheetData>") + 1)
        ]
        for kind, _, path in self._related(self._sheets[name]):
            if kind == "table" and (table := self._tree(path)).get("totalsRowCount") == "1":
                found.markup.total_rows.add(int(re.findall(r"\d+", table.attrib["ref"])[-1]) - 1)
        return found

    def _find_formulas(self, xml: bytes, found: Appearance) -> None:
        if b"<f" not in xml:
            return
        for attributes in _WITHOUT_VALUE.findall(xml):
            # A formula may well give empty text.
            if b't="str"' not in attributes:
                found.unusable[_cell(attributes)] = UNCALCULATED
        zeros = list(map(_cell, _WITH_ZERO.findall(xml))) if self._awaits_calculation else []
        if zeros and _WITH_A_RESULT.search(xml):
            doubt = "the formula's saved 0 may be a placeholder; recalculate and save the workbook"
            found.markup.doubtful |= dict.fromkeys(zeros, doubt)
        else:
            found.unusable |= dict.fromkeys(zeros, UNCALCULATED)

    def _bytes(self, path: str) -> bytes:
        return self._archive.read(self._names[path.lower()])

    def _tree(self, path: str) -> Element:
        return fromstring(self._bytes(path))

    def _related(self, path: str) -> Iterator[tuple[str, str, str]]:
        """The kind, the id and the path of each part that the one at ``path`` refers to."""
        folder, name = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        for link in self._tree(listing) if listing.lower() in self._names else ():
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            if target.lower() in self._names:
                yield link.attrib["Type"].rpartition("/")[2], link.attrib["Id"], target


def _styles_that_matter(styles: Element) -> dict[bytes, Style]:
    formats = {
        entry.get("numFmtId"): entry.get("formatCode", "")
        for entry in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    struck = {
        str(number)
        for number, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(strike.get("val", "1") in _TRUE for strike in font.iterfind("{*}strike"))
    }
    found = {
        b"%d" % number: Style.of(formats.get(xf.get("numFmtId"), ""), xf.get("fontId") in struck)
        for number, xf in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    }
    # One currency cannot disagree with another, and finding its cells takes time.
    if len({style.currency for style in found.values()} - {""}) < 2:
        found = {number: replace(style, currency="") for number, style in found.items()}
    return {number: style for number, style in found.items() if style != Style()}


def _regular(xml: bytes) -> bytes:
    """The sheet as Excel writes it: no prefixes, double quotes, and a reference in every cell."""
    if prefixed := re.search(rb"<(\w+:)worksheet\b", xml[:4096]):
        xml = xml.replace(b"<" + prefixed[1], b"<").replace(b"</" + prefixed[1], b"</")
    if b" r='" in xml or b" t='" in xml:
        xml = re.sub(rb"='([^'<>]*)'", rb'="\1"', xml)
    if not _CELL_WITHOUT_REFERENCE.search(xml) and b"<row>" not in xml:
        return xml
    row, column = 0, -1

    def numbered(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        own = re.search(rb' r="([A-Z]*)(\d+)"', tag[2])
        if tag[1] == b"row":
            row, column = int(own[2]) if own else row + 1, -1
        else:
            column = _column(own[1]) if own else column + 1
        reference = b"%b%d" % (column_letters(column).encode(), row)
        return tag[0] if own else b'<%b r="%b"%b>' % (tag[1], reference, tag[2])

    return re.sub(rb"<(row|c)\b([^>]*)>", numbered, xml)


def _refuse_extent(xml: bytes, label: str) -> None:
    """A stray value in a far corner would have the whole rectangle up to it loaded."""
    last_cell = max(xml.rfind(b"</c>"), 0)
    last_value = max(xml.rfind(tag, 0, last_cell) for tag in (b"</v>", b"</is>", b"<f"))
    if last_value < 0:
        return
    rows = _cell(xml[xml.rfind(b"<c ", 0, last_value) : last_value])[0] + 1
    width = max(map(_column, set(_FAR_CELL.findall(xml))), default=0) + 1
    limits.refuse_shape(rows, width, label)
    # Only a large sheet is worth the slower search for its exact width.
    if rows * max(width, _column(b"AA")) > limits.MAX_SPARSE_CELLS:
        filled = Counter(cell[1] for cell in _FILLED_CELL.finditer(xml))
        width = max(map(_column, filled)) + 1
        limits.refuse_shape(rows, width, label)
        limits.refuse_sparse(rows, width, filled.total(), label)


def _cell(attributes: bytes) -> Cell:
    letters, row = _REFERENCE.findall(attributes)[0]
    return int(row) - 1, _column(letters)


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1
