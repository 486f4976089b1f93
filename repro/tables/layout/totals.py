"""Finds the rows that sum up the others.

A name alone is not enough, as a station may be called Total. Nor is one sum, which may be chance.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from repro.schema import Column
from repro.tables.cells.numbers import is_number
from repro.tables.cells.units import parse_unit
from repro.tables.layout.sheet import Sheet, quoted
from repro.tables.sources.page import UNCALCULATED

_TOTAL = re.compile(
    r"\b(?:(?:sub|grand|ge)?tota+u?[lx](?:s|e|es|t)?|sums?|(?:zwischen|gesamt)?summe|somme|soma"
    r"|suma|summa|(?:ins)?gesamt\w*|ergebnis|razem|celkem|toplam|average|avg|mean|overall|all"
    r"|yhteensä|összesen|i alt|ukupno|spolu|jumlah|итого?|всего|разом)\b"
    r"|[合总總小][计計]|[합총소]계|^(?:[σ∑]|\*+|(?:max|min)(?:imum)?|median)$"
)
_MOST_LABELS = 1_000
# A total is often shown, and so saved, with fewer digits than it has.
_SHOWN_PRECISION = 5e-3
_EXACT_PRECISION = 1e-9
_FEWEST_ROWS_FOR_CERTAINTY = 3


def find_totals(
    sheet: Sheet, columns: Sequence[Column], values: Mapping[str, Any], referred_to: Collection[str]
) -> list[int]:
    """The indices of the totals, each with a note. ``values`` holds the columns as read."""
    amounts = [c for c in columns if c.kind in ("number", "integer") and c.name in sheet.cells]
    names = [values[c.name] for c in columns if c.kind == "text" and c.name in sheet.cells]
    declared = [i for i, row in enumerate(sheet.rows) if row in sheet.total_rows]
    labelled = _labelled(names)
    last = len(sheet.rows) - 1
    if last > 0 and _TOTAL.search(str(sheet.filled(last)[0]).casefold()):
        labelled.add(last)
    totals, names_of_data = declared, set()
    for index in sorted(labelled | {last} if amounts and last > 0 else ()):
        if index in declared or (names and names[0][index] in referred_to):
            continue
        # A total sums all the other data, and a subtotal the block since the total before it.
        rest = np.ones(len(sheet.rows), bool)
        rest[[index, *totals, *(other for other in labelled if other > index)]] = False
        block = rest & (np.arange(len(rest)) < index)
        block[: max((total for total in totals if total < index), default=0)] = False
        # A label or a missing name marks a row as a likely total, and less proof is asked of it.
        is_marked = index in labelled or (bool(names) and not names[0][index])
        sums, filled = max(
            _sums(sheet, amounts, values, index, summed, is_marked) for summed in (block, rest)
        )
        shown, rows = quoted(sheet.filled(index)), [sheet.rows[index]]
        if is_marked:
            # Neighbours often share some numbers, so the subtotal of one row must repeat them all.
            is_most = 2 * sums > filled if block.sum() != 1 else sums == filled
            is_total = sums > 0 and (is_most or (index == last and rest.sum() > 1))
            is_doubtful = bool(names) and is_called_total(names[0][index])
        else:
            is_doubtful = sums >= min(max(filled, 2), 3) and 2 * sums > filled
            is_total = is_doubtful and rest.sum() >= _FEWEST_ROWS_FOR_CERTAINTY
            # Under any label, a total may sum up the counts and give averages of the rest.
            if rest.sum() >= _FEWEST_ROWS_FOR_CERTAINTY:
                counts = list(filter(_counts_things, amounts))
                is_doubtful |= _sums(sheet, counts, values, index, rest, False)[0] > 0
        # The like rows of a station that is called Total would each pass for the sum of the last.
        name = tuple(column[index] for column in names)
        if is_total and name not in names_of_data:
            totals = [*totals, index]
            continue
        names_of_data.add(name)
        if is_doubtful:
            sheet.note(f"{shown} was read as data; if it is a total, delete it", rows=rows)
            sheet.doubts[sheet.rows[index]] = f"if {shown} is a total, delete it"
    for index in totals:
        sheet.note(f"left out row {sheet.rows[index]}, {quoted(sheet.filled(index))}, as a total")
    return totals


def is_called_total(name: Any) -> bool:
    return bool(_TOTAL.fullmatch(str(name).casefold().removeprefix("grand ").strip(" :")))


def _counts_things(column: Column) -> bool:
    dimensions = [atom.dimension for atom in parse_unit(column.unit) or ()]
    return column.kind == "integer" and dimensions == ["amount"]


def _labelled(names: Sequence[Sequence[str | None]]) -> set[int]:
    """The rows with a word such as Total in one of their names."""
    labels = {name for column in names for name in set(column) if name and not name.isdecimal()}
    labels = {name for name in labels if _TOTAL.search(name.casefold())}
    found = {i for column in names if labels for i, name in enumerate(column) if name in labels}
    return found if len(found) <= _MOST_LABELS else set()


def _sums(
    sheet: Sheet,
    amounts: Sequence[Column],
    values: Mapping[str, Any],
    index: int,
    summed: np.ndarray,
    is_marked: bool,
) -> tuple[int, int]:
    """How many of a row's numbers sum up the rows ``summed``, and how many it has but for zeros."""
    precision = _SHOWN_PRECISION if is_marked else _EXACT_PRECISION
    sums = filled = 0
    for column in amounts if summed.any() else ():
        cells, value = sheet.cells[column.name], values[column.name][index]
        if cells[index] == UNCALCULATED:
            sums, filled = sums + is_marked, filled + 1
        elif is_number(cells[index]) and value:
            parts = values[column.name]
            if column.default:
                parts = np.where([cell == "" for cell in cells], np.nan, parts)
            parts = parts[summed & np.isfinite(parts)]
            is_sum = abs(parts.sum() - value) <= precision * abs(value)
            # The mean of equal numbers proves nothing, as the next row is likely to have it too.
            is_mean = len(parts) > 0 and abs(parts.mean() - value) <= precision * abs(value)
            proves = is_sum and (np.count_nonzero(parts) > 1 or (is_marked and summed.sum() == 1))
            is_average = bool(re.search("(?i)av|mean", str(sheet.filled(index)[0])))
            sums += bool(proves or (is_marked and is_average and is_mean))
            filled += bool(proves or not is_mean or is_average)
    return sums, filled
