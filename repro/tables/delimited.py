"""Reads CSV and TSV files."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from repro.errors import Fault, InputError
from repro.tables.encodings import decode
from repro.tables.limits import refuse_bytes, refuse_shape
from repro.tables.schema import Column
from repro.tables.sheet import HEADER_ROWS_SEARCHED, Row, Sheet, gather, known_headers

SUFFIXES = (".csv", ".tsv", ".txt")
_DELIMITERS = ",;\t|"
_HEAD_CHARACTERS = 100_000


def read_delimited(path: Path, columns: Sequence[Column], encoding: str | None) -> Sheet:
    label = str(path)
    refuse_bytes(path.stat().st_size, label)
    text = decode(path.read_bytes(), label, encoding).rstrip("\x1a")
    refuse_shape(max(text.count("\n"), text.count("\r")) - HEADER_ROWS_SEARCHED, 1, label)
    head = re.split(r"\r\n|\r|\n", text[:_HEAD_CHARACTERS])

    def headers_found(delimiter: str) -> int:
        lines = islice(head, HEADER_ROWS_SEARCHED)
        return max(known_headers(line.split(delimiter), columns) for line in lines)

    delimiter = max(_DELIMITERS, key=headers_found)
    return gather(label, _rows(text, delimiter, label), columns, delimiter)


def _rows(text: str, delimiter: str, label: str) -> Iterator[Row]:
    # Strict parsing refuses a quote left open, which would swallow the rows below it.
    padding = re.compile(rf'(?<=[^"{delimiter}]") +(?=[{delimiter}\r\n]|\Z)')
    lines = io.StringIO(padding.sub("", text) if '" ' in text else text, newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            yield number, cells
    except csv.Error as error:
        message = f"a quote is misplaced or never closed ({error})"
        raise InputError(Fault(message, label, number + 1)) from None
