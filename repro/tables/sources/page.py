"""What every kind of source comes down to: pages, each of which loads as a grid of raw cells."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from repro.errors import Fault
from repro.schema import Column


@dataclass(frozen=True, repr=False)
class Unusable:
    """A cell that holds no value, and must not pass for an empty one."""

    reason: str

    def __repr__(self) -> str:
        return self.reason


UNCALCULATED = Unusable("a formula with no saved value (recalculate and save the workbook)")


def error_cell(code: str) -> Unusable:
    return Unusable(f"the spreadsheet error {code}".strip())


class Span(NamedTuple):
    """A block of merged cells. Rows and columns count from 0, and both ends belong to it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Markup:
    """What a sheet shows besides its values. Rows and columns count from 0.

    Attributes:
        total_rows: The rows that the workbook itself declares to be totals.
        units: By cell, a unit that its number format shows.
        currencies: By column, the currencies that its number formats show.
        doubtful: By cell, the reason why its value may not be the one that was meant.
    """

    merged: list[Span] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    total_rows: set[int] = field(default_factory=set)
    units: dict[tuple[int, int], str] = field(default_factory=dict)
    currencies: dict[int, set[str]] = field(default_factory=dict)
    doubtful: dict[tuple[int, int], str] = field(default_factory=dict)


@dataclass
class Grid:
    """Rows of raw cells, in which an empty cell is ``""``.

    Attributes:
        delimiter: What parts the cells, in a text file.
        markup: What else there is to see, in a workbook.
        first_row: The number that messages give the first row.
    """

    rows: Iterable[Sequence[Any]]
    delimiter: str | None = None
    markup: Markup | None = None
    first_row: int = 1
    notes: list[Fault] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Page:
    """A file, a sheet or an object that may hold a table.

    Attributes:
        name: The name that it bears.
        label: What messages call it.
        load: Reads it. The columns that are expected help to find a text file's delimiter.
        workbook: The file that it is a sheet of.
    """

    name: str
    label: str
    load: Callable[[Sequence[Column]], Grid]
    workbook: str | None = None
    hidden: bool = False
