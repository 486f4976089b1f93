"""A table as it was found: raw cells under a header, each row with its number in the file."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from itertools import compress
from typing import Any

from repro.errors import Fault
from repro.schema import Schema
from repro.schema.frozen import as_name

_ROWS_LISTED = 5


@dataclass
class Sheet:
    """An empty cell is ``""``, and text is stripped. An *index* counts the rows that are kept.

    Attributes:
        rows: The number that each row has in its file.
        cells: The known columns, by name.
        others: The remaining columns, by position, each with its header.
        positions: Where each known column stands, from 0.
        lengths: By row number, the count of cells in a line that has not as many as the header.
        overflow: By row number, the cells of such a line that stand beyond the header.
        units: By column, each unit that is stated for it, with the number of a row that does so.
        durations: By column and index, the unit in which a duration is written.
        total_rows: The numbers of the rows that a workbook declares to be totals.
        doubts: By row number, a likely cause of any fault that is found in that row.
    """

    label: str
    delimiter: str | None = None
    cells: dict[str, list[Any]] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    in_workbook: bool = False
    header_row: int = 0
    others: dict[int, tuple[str, list[Any]]] = field(default_factory=dict)
    positions: dict[str, int] = field(default_factory=dict)
    lengths: dict[int, int] = field(default_factory=dict)
    overflow: dict[int, list[Any]] = field(default_factory=dict)
    units: dict[str, dict[str, int]] = field(default_factory=dict)
    durations: dict[str, dict[int, str]] = field(default_factory=dict)
    total_rows: set[int] = field(default_factory=set)
    doubts: dict[int, str] = field(default_factory=dict)
    _notes: dict[tuple[str | None, str], list[int] | None] = field(default_factory=dict)

    @property
    def ignored(self) -> dict[str, list[Any]]:
        """The other columns by header, but for those that have none or were set aside with #."""
        return {h: cells for h, cells in self.others.values() if h and not h.startswith("#")}

    def refuse(self, index: int, column: str | None, message: str) -> None:
        """Keep a fault.

        Args:
            index: The row's place among those that are kept.
            column: The column, if the fault lies in one.
            message: What to say.
        """
        self.faults.append(Fault(message, self.label, self.rows[index], column))

    def note(
        self, message: str, column: str | None = None, rows: Iterable[int] | None = None
    ) -> None:
        """Keep a note on the whole table or column, or on the rows with these numbers.

        Args:
            message: What to say.
            column: The column, if the note is about one.
            rows: The rows' numbers in the file, or None for all.
        """
        if rows is None:
            self._notes[column, message] = None
        else:
            earlier = self._notes.get((column, message)) or []
            earlier += rows
            self._notes[column, message] = earlier

    def notes(self) -> list[Fault]:
        """The notes, but for those about rows that have since been left out."""
        kept = set(self.rows) if self._notes else set()
        return [
            noted(message, self.label, [row for row in rows or () if row in kept], column)
            for (column, message), rows in self._notes.items()
            if rows is None or not kept.isdisjoint(rows)
        ]

    def state_unit(self, column: str, unit: str, row: int) -> None:
        """Keep a unit that the file states, to be checked later.

        Args:
            column: The column.
            unit: As it is written.
            row: The number of the row that states it.
        """
        self.units.setdefault(column, {}).setdefault(unit, row)

    def filled(self, index: int) -> list[Any]:
        """All that a row holds, from left to right."""
        by_position = {self.positions[name]: self.cells[name] for name in self.positions}
        by_position |= {position: cells for position, (_, cells) in self.others.items()}
        row = [by_position[position][index] for position in sorted(by_position)]
        return [cell for cell in (*row, *self.overflow.get(self.rows[index], ())) if cell != ""]

    def leave_out(self, indices: Collection[int]) -> None:
        """Drop rows, and the faults that were found in them."""
        if not indices:
            return
        dropped = {self.rows[index] for index in indices}
        keep = [row not in dropped for row in self.rows]
        for cells in (self.rows, *self.cells.values(), *(c for _, c in self.others.values())):
            cells[:] = compress(cells, keep)
        self.faults = [fault for fault in self.faults if fault.row not in dropped]

    def explained(self, fault: Fault) -> Fault:
        doubt = self.doubts.get(fault.row or 0)
        message = f"{fault.message} ({doubt})" if doubt else fault.message
        return Fault(message, fault.table, fault.row, fault.column)


def with_names_in_use(
    schema: Schema, sheets: Mapping[str, Sheet]
) -> Iterator[tuple[str, set[str]]]:
    """Each table that is there, and the names that other tables use for its rows.

    A table comes after those that refer to it, and its names are collected only then. So a footnote
    or a total that the caller has taken out of one table does not vouch for its like in another.
    """
    users: dict[str, list[tuple[str, str]]] = {table: [] for table in sheets}
    for (table, _), referring in users_of_names(schema, sheets).items():
        users[table] += referring
    earlier = {table: {user for user, _ in users[table]} - {table} for table in sheets}
    for table in TopologicalSorter(earlier).static_order():
        cells = {cell for user, name in users[table] for cell in sheets[user].cells.get(name, ())}
        yield table, set(map(as_name, cells - {""}))


def users_of_names(
    schema: Schema, sheets: Mapping[str, Sheet]
) -> dict[tuple[str, str], list[tuple[str, str]]]:
    """For each column of names, the columns that draw on it. Each goes by its table and name."""
    users: dict[tuple[str, str], list[tuple[str, str]]] = {}
    for table in sheets:
        for column in schema.tables[table]:
            if column.refers_to and column.refers_to[0] in sheets:
                users.setdefault(column.refers_to, []).append((table, column.name))
    return users


def noted(message: str, label: str, rows: Iterable[int], column: str | None) -> Fault:
    """A note on some rows, of which it lists the first few.

    Args:
        message: What to say.
        label: What messages call the table.
        rows: Their numbers in the file.
        column: The column, if the note is about one.
    """
    numbers = sorted(set(rows) - {0})
    if len(numbers) < 2:
        return Fault(message, label, numbers[0] if numbers else None, column)
    listed = ", ".join(map(str, numbers[:_ROWS_LISTED]))
    more = f" and {len(numbers) - _ROWS_LISTED:,} more" * (len(numbers) > _ROWS_LISTED)
    return Fault(message, f"{label}, rows {listed}{more}", column=column)


def quoted(cells: Iterable[Any]) -> str:
    """A row or a remark, short enough for a message."""
    text = ", ".join(f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in cells)
    return repr(text if len(text) <= 80 else f"{text[:79]}…")
