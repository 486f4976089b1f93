"""Holds a problem's tables and settings against their declaration."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import Bools
from repro._support.faults import Faults
from repro.errors import FAULTS_SHOWN, unknown
from repro.schema.columns import Column, Schema

Table = Mapping[str, Any]

_LONGEST_HINT = 200
_SHORT_COLUMN = 40


def declared_faults(
    schema: Schema,
    tables: Mapping[str, Table],
    settings: Mapping[str, Any],
    needed: Mapping[tuple[str, str], Bools | bool] | None = None,
) -> Faults:
    """Every value that is not allowed, every repeated key, and every name that refers to nothing.

    A topic adds the faults of its rules that join several columns, and then raises them together.

    Args:
        schema: The declaration.
        tables: Arrays by table and column. A table or a column that is left out is not tested.
        settings: Values by name. One that is left out is not tested.
        needed: By table and column, the rows that need a value, for a column whose use depends on
            others. On those rows the cell must be filled, and on the rest it may hold anything.

    Example:
        >>> from repro.schema import POSITIVE
        >>> schema = Schema({"legs": [Column("length", "Its length", allowed=POSITIVE)]})
        >>> print(*declared_faults(schema, {"legs": {"length": np.array([4, -1])}}, {}).found)
        legs, row 2, column length: must be positive
    """
    faults, needed = Faults(), needed or {}
    for name, table in tables.items():
        for column in schema.tables[name]:
            if column.name not in table:
                continue
            values = table[column.name]
            if column.kind == "text":
                _note_names(values, name, column, tables, faults)
            elif not _is_plainly_allowed(values, column):
                _note_numbers(values, name, column, needed.get((name, column.name)), faults)
        if name in schema.keys:
            _note_repeats(table, name, schema.keys[name], faults)
    for column in schema.settings:
        if column.name in settings:
            message = column.fault(settings[column.name])
            faults.setting(message, column.name, message)
    return faults


def _is_plainly_allowed(values: np.ndarray, column: Column) -> bool:
    """A quick test that most columns pass, since a search may build thousands of problems."""
    if not len(values):
        return True
    # NumPy takes longer to start on a short column than Python does to go through it.
    if len(values) > _SHORT_COLUMN:
        smallest, largest = values.min(), values.max()
    elif math.isnan(sum(numbers := values.tolist())):
        return False
    else:
        smallest, largest = min(numbers), max(numbers)
    low, high = column.extremes
    if not (low <= smallest and largest <= high):
        return False
    may_be_uneven = column.limits.whole or smallest < column.limits.finest > 0
    return not (may_be_uneven and _is_uneven(values, column).any())


def _is_uneven(values: np.ndarray, column: Column) -> Bools:
    """Which values lie within the extremes, but in a gap between the values allowed."""
    limits = column.limits
    is_tiny = (values != 0) & (np.abs(values) < limits.finest)
    return is_tiny | (values != np.rint(values)) if limits.whole else is_tiny


def _note_numbers(
    values: np.ndarray, table: str, column: Column, needed: Bools | bool | None, faults: Faults
) -> None:
    """Note each number that its column does not allow.

    Args:
        values: The column's numbers.
        table: The table's name.
        column: Its declaration.
        needed: The rows that need a value, if that depends on other columns.
        faults: Takes what is wrong.
    """
    low, high = column.extremes
    wrong = ~((low <= values) & (values <= high)) | _is_uneven(values, column)
    if column.open_end is not None:
        wrong &= values != column.open_end
    if needed is not None:
        wrong &= needed
    elif column.may_be_missing:
        wrong &= ~np.isnan(values)
    faults.rows(wrong, table, column.name, lambda row: column.fault(float(values[row])))


def _note_names(
    names: np.ndarray, table: str, column: Column, tables: Mapping[str, Table], faults: Faults
) -> None:
    """Note each name that is missing, or that the table it refers to lacks.

    Args:
        names: The column's names.
        table: The table's name.
        column: Its declaration.
        tables: All the tables of the problem.
        faults: Takes what is wrong.
    """
    if column.default is None:
        faults.rows(names == "", table, column.name, "the cell is empty")
    if column.refers_to is None or column.may_be_new:
        return
    home, key = column.refers_to
    known = dict.fromkeys(filter(None, tables.get(home, {}).get(key, ())))
    if not (strangers := set(names) - known.keys() - {""}):
        return
    is_unknown = np.array([name in strangers for name in names])
    noun = column.name.replace("_", " ") if key == "name" else key
    # A hint is slow to find, so only the faults that will be shown get one.
    hints = {
        name: f"{unknown(noun, name, known)[:_LONGEST_HINT]} (every {noun} needs a row in {home})"
        for name in names[is_unknown][:FAULTS_SHOWN]
    }
    faults.rows(
        is_unknown,
        table,
        column.name,
        lambda row: hints.get(names[row], f"unknown {noun} {names[row]!r}"),
    )


def _note_repeats(table: Table, name: str, key: Sequence[str], faults: Faults) -> None:
    """Note each row whose key an earlier row has.

    Args:
        table: The columns by name.
        name: The table's name.
        key: The columns that tell its rows apart.
        faults: Takes what is wrong.
    """
    rows = list(zip(*(table[column].tolist() for column in key), strict=True))
    if len(set(rows)) < len(rows):
        faults.rows(
            pd.Series(rows).duplicated(),
            name,
            key[0],
            lambda row: (
                f"an earlier row has the same {' and '.join(key)}: "
                + ", ".join(repr(cell) for cell in rows[row] if cell != "")
            ),
        )
