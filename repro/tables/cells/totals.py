"""Finds the rows that sum up the others.

A name alone is not enough, as a station may be called Total. Nor is one sum, which may be chance.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from repro._support.arrays import Bools, Floats
from repro.schema import Column
from repro.schema.units import parse_unit
from repro.tables.layout.sheet import Sheet, quoted
from repro.tables.notation import TOTAL, is_called_total, is_number
from repro.tables.sources.page import UNCALCULATED

_MOST_LABELS = 1_000
# A total is often shown, and so saved, with fewer digits than it has.
_SHOWN_PRECISION = 5e-3
_EXACT_PRECISION = 1e-9
_FEWEST_ROWS_FOR_CERTAINTY = 3


def find_totals(
    sheet: Sheet, columns: Sequence[Column], values: Mapping[str, Any], referred_to: Collection[str]
) -> list[int]:
    """The indices of the rows that are totals, each with a note.

    Args:
        sheet: The raw cells. It takes the notes.
        columns: Those of its table.
        values: The columns as they were converted.
        referred_to: The names that other tables expect here, whose rows are data.
    """
    search = _Search(sheet, columns, values)
    for index in search.candidates(referred_to):
        search.judge(index)
    for index in search.totals:
        sheet.note(f"left out row {sheet.rows[index]}, {quoted(sheet.filled(index))}, as a total")
    return search.totals


class _Verdict(NamedTuple):
    """Whether a row is a total, and whether the user should be told if it is kept as data."""

    is_total: bool
    is_doubtful: bool


class _Search:
    """Goes down a sheet and keeps the totals found. A ``labelled`` row has a word such as Total."""

    def __init__(self, sheet: Sheet, columns: Sequence[Column], values: Mapping[str, Any]) -> None:
        """Begin with the totals that a workbook declares.

        Args:
            sheet: The table, which takes the notes and faults.
            columns: The columns that it may have.
            values: The columns as they were converted.
        """
        present = [column for column in columns if column.name in sheet.cells]
        self.sheet, self.values, self.last = sheet, values, len(sheet.rows) - 1
        self.amounts = [column for column in present if column.kind in ("number", "integer")]
        self.names = [values[column.name] for column in present if column.kind == "text"]
        self.totals = [index for index, row in enumerate(sheet.rows) if row in sheet.total_rows]
        self.labelled = _labelled(self.names)
        if self.last > 0 and TOTAL.search(str(sheet.filled(self.last)[0]).casefold()):
            self.labelled.add(self.last)
        self._names_of_data: set[tuple[str, ...]] = set()

    def candidates(self, referred_to: Collection[str]) -> list[int]:
        """The labelled rows and the last, unless the workbook or another table says what it is."""
        if not self.amounts or self.last < 1:
            return []
        indices = sorted((self.labelled | {self.last}) - set(self.totals))
        return [i for i in indices if not (self.names and self.names[0][i] in referred_to)]

    def judge(self, index: int) -> None:
        # A label or a missing name marks a row as a likely total, and less proof is asked of it.
        is_marked = index in self.labelled or (bool(self.names) and not self.names[0][index])
        verdict = self._of_marked(index) if is_marked else self._of_unmarked(index)
        # The like rows of a station that is called Total would each pass for the sum of the last.
        name = tuple(column[index] for column in self.names)
        if verdict.is_total and name not in self._names_of_data:
            self.totals.append(index)
            return
        self._names_of_data.add(name)
        if verdict.is_doubtful:
            shown, row = quoted(self.sheet.filled(index)), self.sheet.rows[index]
            self.sheet.note(f"{shown} was read as data; if it is a total, delete it", rows=[row])
            self.sheet.doubts[row] = f"if {shown} is a total, delete it"

    def _summed_rows(self, index: int) -> tuple[Bools, Bools]:
        """A subtotal sums the block since the total before it, and a total all the other data."""
        rest = np.ones(self.last + 1, bool)
        rest[[index, *self.totals, *(other for other in self.labelled if other > index)]] = False
        block = rest & (np.arange(len(rest)) < index)
        block[: max((total for total in self.totals if total < index), default=0)] = False
        return block, rest

    def _of_marked(self, index: int) -> _Verdict:
        block, rest = self._summed_rows(index)
        sums, filled = max(self._sums(self.amounts, index, rows, True) for rows in (block, rest))
        # Neighbours often share some numbers, so the subtotal of one row must repeat them all.
        is_most = 2 * sums > filled if block.sum() != 1 else sums == filled
        return _Verdict(
            is_total=sums > 0 and (is_most or (index == self.last and rest.sum() > 1)),
            is_doubtful=bool(self.names) and is_called_total(self.names[0][index]),
        )

    def _of_unmarked(self, index: int) -> _Verdict:
        block, rest = self._summed_rows(index)
        sums, filled = max(self._sums(self.amounts, index, rows, False) for rows in (block, rest))
        adds_up = sums >= min(max(filled, 2), 3) and 2 * sums > filled
        if rest.sum() < _FEWEST_ROWS_FOR_CERTAINTY:
            return _Verdict(is_total=False, is_doubtful=adds_up)
        # Under any label, a total may sum up the counts and give averages of the rest.
        counts, _ = self._sums(list(filter(_counts_things, self.amounts)), index, rest, False)
        return _Verdict(is_total=adds_up, is_doubtful=adds_up or counts > 0)

    def _sums(
        self, amounts: Sequence[Column], index: int, summed: Bools, is_marked: bool
    ) -> tuple[int, int]:
        """How many of a row's numbers sum up other rows, and how many it has but for zeros.

        Args:
            amounts: The columns to look at.
            index: The row.
            summed: The other rows.
            is_marked: Whether the row has a label or no name, so that less proof will do.
        """
        precision = _SHOWN_PRECISION if is_marked else _EXACT_PRECISION
        is_average = bool(re.search("(?i)av|mean", str(self.sheet.filled(index)[0])))
        sums = filled = 0
        for column in amounts if summed.any() else ():
            cell, value = self.sheet.cells[column.name][index], self.values[column.name][index]
            if cell == UNCALCULATED:
                sums, filled = sums + is_marked, filled + 1
            elif is_number(cell) and value:
                parts, slack = self._typed_numbers(column, summed), precision * abs(value)
                is_telling = np.count_nonzero(parts) > 1 or (is_marked and summed.sum() == 1)
                is_sum = is_telling and abs(parts.sum() - value) <= slack
                # The mean of equal numbers proves nothing, as the next row may well have it too.
                is_mean = len(parts) > 0 and abs(parts.mean() - value) <= slack
                sums += bool(is_sum or (is_marked and is_average and is_mean))
                filled += bool(is_sum or not is_mean or is_average)
        return sums, filled

    def _typed_numbers(self, column: Column, rows: Bools) -> Floats:
        """A spreadsheet sums what was typed, and not the defaults of the empty cells."""
        numbers = self.values[column.name]
        if column.default:
            is_empty = [cell == "" for cell in self.sheet.cells[column.name]]
            numbers = np.where(is_empty, np.nan, numbers)
        return numbers[rows & np.isfinite(numbers)]


def _counts_things(column: Column) -> bool:
    dimensions = [atom.dimension for atom in parse_unit(column.unit) or ()]
    return column.kind == "integer" and dimensions == ["amount"]


def _labelled(names: Sequence[Sequence[str | None]]) -> set[int]:
    """The rows with a word such as Total in one of their names."""
    labels = {name for column in names for name in set(column) if name and not name.isdecimal()}
    labels = {name for name in labels if TOTAL.search(name.casefold())}
    found = {i for column in names if labels for i, name in enumerate(column) if name in labels}
    return found if len(found) <= _MOST_LABELS else set()
