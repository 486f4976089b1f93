"""Reads CSV and TSV files."""

import csv
import re
from collections.abc import Iterator, Sequence
from io import StringIO

from repro.errors import Fault, InputError
from repro.schema import Column
from repro.tables.layout.headers import HEADER_ROWS_SEARCHED, known_headers
from repro.tables.limits import refuse_shape
from repro.tables.sources.encodings import decode
from repro.tables.sources.page import Grid

SUFFIXES = (".csv", ".tsv", ".txt")
_DELIMITERS = ",;\t|"
_HEAD_CHARACTERS = 100_000
# Exports write ="007" to keep a spreadsheet from dropping the zeros.
_TEXT_FORMULA = re.compile(r'^="([^"]*)"$')


def read_delimited(
    content: bytes | str, label: str, columns: Sequence[Column], encoding: str | None
) -> Grid:
    text, notes = decode(content, label, encoding) if isinstance(content, bytes) else (content, [])
    text = text.lstrip("\ufeff").rstrip("\x1a")
    refuse_shape(max(text.count("\n"), text.count("\r")) - HEADER_ROWS_SEARCHED, 1, label)
    head = re.split(r"\r\n|\r|\n", text[:_HEAD_CHARACTERS])[:HEADER_ROWS_SEARCHED]

    def headers_found(delimiter: str) -> int:
        return max(known_headers(line.split(delimiter), columns) for line in head)

    present = [mark for mark in _DELIMITERS if any(mark in line for line in head)]
    delimiter = max(present, key=headers_found, default=",")
    return Grid(_rows(text, delimiter, label), delimiter, notes=notes)


def _rows(text: str, delimiter: str, label: str) -> Iterator[list[str]]:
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
