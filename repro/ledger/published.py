"""The papers' tables, as the text that they print.

Each is a file ``data/<topic>/published/<name>.csv``. The leading columns whose headers end in a
colon name the rows. Every other cell that is not empty must belong to a claim. ``text.csv`` holds
what the prose says, with sentences in our own words.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import isfinite

import numpy as np

from repro._support.arrays import Floats
from repro._support.datafiles import data_path, read_rows, shipped_files
from repro.errors import Fault, InputError

Place = tuple[str, str, str]


class MissingCellError(KeyError):
    """A published table has no such cell: it was edited, or a user's run has other sizes."""

    def __str__(self) -> str:
        return self.args[0]


def title_of(name: str) -> str:
    """A table's name as the paper would write it: ``example-4-1`` is "Example 4.1"."""
    return re.sub(r"(?<=\d)-(?=\d)", ".", name).replace("-", " ").capitalize()


@dataclass(frozen=True)
class Printed:
    """One cell. A row with several names has them joined by a comma and a space."""

    table: str
    row: str
    column: str
    text: str

    @property
    def place(self) -> Place:
        return self.table, self.row, self.column

    @property
    def label(self) -> str:
        return self.row if self.column == "value" else f"{self.row}: {self.column}"

    @property
    def full_label(self) -> str:
        return self.label if self.table == "text" else f"{title_of(self.table)}, {self.label}"

    @property
    def value(self) -> float:
        """The number as printed: 0.24% is 0.24."""
        try:
            return float(Fraction(self._bare))
        except (ValueError, ZeroDivisionError):
            message = f"expected a number in the row {self.row!r}, got {self.text!r}"
            fault = Fault(message, f"published/{self.table}.csv", column=self.column)
            raise InputError(fault) from None

    @property
    def unit(self) -> float:
        """The worth of the last printed digit. A fraction is exact."""
        if not isfinite(self.value) or "/" in self.text:
            return 0.0
        return 10.0 ** int(Decimal(self._bare).as_tuple().exponent)

    @property
    def _bare(self) -> str:
        return self.text.replace(",", "").replace("−", "-").removesuffix("%")


class PrintedTable:
    """``table[row, column]`` is a cell, and ``table[row]`` the one in the column ``value``."""

    def __init__(self, name: str, header: list[str], lines: list[list[str]]) -> None:
        """Name each cell by its row and its column.

        Args:
            name: The table's name, such as ``table-3``.
            header: The titles of its columns. Those that end in a colon name the rows.
            lines: The cells of each row, as printed.
        """
        self.name = name
        self.row_headers = [title.removesuffix(":") for title in header if title.endswith(":")]
        named = len(self.row_headers)
        self.columns = header[named:]
        self.row_names = {", ".join(filter(None, line[:named])): line[:named] for line in lines}
        self.rows = list(self.row_names)
        self._cells = {
            (row, column): Printed(name, row, column, text)
            for row, line in zip(self.rows, lines, strict=True)
            for column, text in zip(self.columns, line[named:], strict=True)
            if text
        }

    def __getitem__(self, place: str | tuple[object, object]) -> Printed:
        row, column = place if isinstance(place, tuple) else (place, "value")
        if (str(row), str(column)) not in self._cells:
            message = f"it has no value in the row {str(row)!r} and the column {str(column)!r}"
            raise MissingCellError(str(Fault(message, f"published/{self.name}.csv")))
        return self._cells[str(row), str(column)]

    def __contains__(self, place: tuple[str, str]) -> bool:
        return place in self._cells

    def __iter__(self) -> Iterator[Printed]:
        return iter(self._cells.values())

    def row(self, name: object) -> list[Printed]:
        return [self[name, column] for column in self.columns if (str(name), column) in self]

    def column(self, name: str) -> list[Printed]:
        return [self[row, name] for row in self.rows if (row, name) in self]

    def values(self, column: str) -> Floats:
        return np.array([cell.value for cell in self.column(column)])


def published(topic: str, name: str) -> PrintedTable:
    """A table as printed. One that cannot be read is an `InputError` that names its file."""
    file = data_path(topic, "published", f"{name}.csv")
    (_, header), *lines = read_rows(file)
    if not (named := sum(title.endswith(":") for title in header)):
        message = "no header ends in a colon, as those of the columns that name the rows must"
        raise InputError(Fault(message, str(file), 1))
    first: dict[tuple[str, ...], int] = {}
    for number, line in lines:
        if (earlier := first.setdefault(tuple(line[:named]), number)) != number:
            raise InputError(Fault(f"it has the same name as row {earlier}", str(file), number))
    return PrintedTable(name, header, [line for _, line in lines])


def all_published(topic: str) -> list[PrintedTable]:
    return [published(topic, f.stem) for f in shipped_files(topic, "published")]
