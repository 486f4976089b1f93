"""Reads CSV and TSV files."""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from io import StringIO

from repro.errors import Fault, InputError
from repro.schema import Column
from repro.tables import limits
from repro.tables.headers import HEADER_ROWS_SEARCHED, known_headers
from repro.tables.limits import refuse_shape
from repro.tables.sources.code_pages import code_page
from repro.tables.sources.page import Grid

SUFFIXES = (".csv", ".tsv", ".txt")
_DELIMITERS = ",;\t|"
_HEAD_CHARACTERS = 100_000
# A spreadsheet may fill a line with empty cells up to its own last column.
_MOST_CELLS_OF_A_LINE = 2**14
_LINE = re.compile(r"[^\r\n]+(?:\r\n|\r|\n)?|\r\n|\r|\n")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Exports write ="007" to keep a spreadsheet from dropping the zeros.
_TEXT_FORMULA = re.compile(r'^="([^"]*)"$')


def read_delimited(
    content: bytes | str, label: str, columns: Sequence[Column], encoding: str | None
) -> Grid:
    """The rows of a text file, which are parsed as they are asked for.

    Args:
        content: The whole file.
        label: What messages call it.
        columns: Those that are expected. The delimiter is the mark that parts most of them.
        encoding: The one that the user named, if any.
    """
    text, notes = _decode(content, label, encoding) if isinstance(content, bytes) else (content, [])
    text = text.lstrip("\ufeff").rstrip("\x1a")
    lines = max(text.count("\n"), text.count("\r"))
    refuse_shape(lines - HEADER_ROWS_SEARCHED, 1, label)
    head = re.split(r"\r\n|\r|\n", text[:_HEAD_CHARACTERS])[:HEADER_ROWS_SEARCHED]

    def headers_found(delimiter: str) -> int:
        return max(known_headers(line.split(delimiter), columns) for line in head)

    present = [mark for mark in _DELIMITERS if any(mark in line for line in head)]
    delimiter = max(present, key=headers_found, default=",")
    widest = max(line.count(delimiter) for line in head) + 1
    if max(lines * widest, lines + text.count(delimiter)) > limits.MAX_CELLS or _has_long_line(
        text
    ):
        _count_cells(text, delimiter, label)
    return Grid(_rows(text, delimiter, label), delimiter, notes=notes)


def _decode(raw: bytes, file: str, encoding: str | None) -> tuple[str, list[Fault]]:
    """The text, and a note if its code page had to be inferred.

    Args:
        raw: The whole file.
        file: What messages call it.
        encoding: The one that the user named, if any.
    """
    encoding, notes = _marked(raw) or encoding or _unicode(raw), []
    if encoding is None:
        encoding, note = code_page(raw, file)
        notes.append(note)
    try:
        text = raw.decode(encoding)
    except UnicodeError as error:
        row = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"it is not {encoding} text; name its encoding with --set encoding=NAME"
        raise InputError(Fault(message, file, row)) from None
    if "\0" in text:
        raise InputError(Fault("it is not a text file; save it as CSV or .xlsx", file))
    return text, notes


def _marked(raw: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS if raw.startswith(mark)), None)


def _unicode(raw: bytes) -> str | None:
    head = raw[:4096]
    if head.count(0) > len(head) / 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        if b"\0" not in head and not raw.isascii():
            raw.decode("utf-8")
    except UnicodeError:
        return None
    return "utf-8"


def _has_long_line(text: str) -> bool:
    """A quick look for a line so long that it could have more cells than any spreadsheet."""
    step = _MOST_CELLS_OF_A_LINE // 2
    return any(
        text.find("\n", start, start + step) < 0 and text.find("\r", start, start + step) < 0
        for start in range(0, len(text) - step, step)
    )


def _count_cells(text: str, delimiter: str, label: str) -> None:
    """Refuse a file that is too large, in a pass that keeps no row.

    Args:
        text: The whole file.
        delimiter: What parts its cells.
        label: What messages call it.
    """

    def lines() -> Iterator[str]:
        for line in _LINE.finditer(text):
            if (marks := text.count(delimiter, *line.span())) > _MOST_CELLS_OF_A_LINE:
                refuse_shape(1, marks, label)
            yield line[0]

    rows = width = 0
    # A misplaced quote is reported when the rows are read.
    with suppress(csv.Error):
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
            rows += 1
            if len(cells) > width and any(cells[width:]):
                width = max(place for place, cell in enumerate(cells, start=1) if cell)
    # The header's row is none of the data.
    refuse_shape(rows - 1, width, label)


def _rows(text: str, delimiter: str, label: str) -> Iterator[list[str]]:
    """The cells of each line.

    Args:
        text: The whole file.
        delimiter: What parts its cells.
        label: What messages call it.
    """
    # Strict parsing refuses a quote left open, which would swallow the rows below it.
    padding = re.compile(rf'(?<=[^"{delimiter}]") +(?=[{delimiter}\r\n]|\Z)')
    lines = StringIO(padding.sub("", text) if '" ' in text else text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows_read = lines_read = 0
    has_formulas = '="' in text
    try:
        for cells in reader:
            if reader.line_num > lines_read + 1 and _holds_whole_rows(cells, delimiter):
                raise csv.Error("it joins several rows into one cell")
            rows_read, lines_read = rows_read + 1, reader.line_num
            yield [_TEXT_FORMULA.sub(r"\1", cell) for cell in cells] if has_formulas else cells
    except csv.Error as error:
        message = f"a quote is misplaced or never closed ({error})"
        raise InputError(Fault(message, label, rows_read + 1)) from None


def _holds_whole_rows(cells: list[str], delimiter: str) -> bool:
    """Two stray quotes in one column, such as ditto marks, enclose all that is between them."""
    per_row = len(cells) - 1
    return per_row > 2 and any(
        cell.count(delimiter) == per_row * cell.count("\n") > 0 for cell in cells
    )
