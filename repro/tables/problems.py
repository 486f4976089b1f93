"""Writes a problem as the folder of CSV files from which `read` makes it again.

A paper may have tens of thousands of small instances, so no DataFrame is built for them.
"""

import csv
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from inspect import signature
from itertools import zip_longest
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from repro.schema import Column, Schema


def write_problem(problem: Any, schema: Schema, folder: Path) -> None:
    """Write one of our own problems, less the columns and settings that hold only their defaults.

    Args:
        problem: It has an attribute for each table, or else one for each column. Its times are
            numbers, and not dates.
        schema: Its tables and settings.
        folder: Where the files go.
    """
    folder.mkdir(parents=True, exist_ok=True)
    kind: Any = type(problem)
    usual = _usual_arguments(kind)
    for table, columns in schema.tables.items():
        held = getattr(problem, table, None)
        is_whole = isinstance(held, Mapping | np.ndarray)
        cells = {c: _cells(held if is_whole else vars(problem), c) for c in columns}
        kept = {
            column.name: [None if _is_blank(cell, column) else cell for cell in values]
            for column, values in cells.items()
            if values and (column.required or not _are_defaults(values, column, usual))
        }
        if kept:
            # A route has one leg fewer than stops, so its last row ends in empty cells.
            _write(folder / f"{table}.csv", list(kept), zip_longest(*kept.values()))
    values = ((column, getattr(problem, column.name, None)) for column in schema.settings)
    if stated := [(c.name, value) for c, value in values if not _are_defaults([value], c, usual)]:
        _write(folder / "settings.csv", ["name", "value"], stated)


@cache
def _usual_arguments(kind: type) -> dict[str, Any]:
    """The defaults of a problem's class, which it takes where a column's own default is NaN."""
    return {name: parameter.default for name, parameter in signature(kind).parameters.items()}


def _cells(table: Any, column: Column) -> list[Any]:
    names = table.dtype.names if isinstance(table, np.ndarray) else table
    values = table[column.name] if column.name in names else None
    return [] if values is None else np.asarray(values).tolist()


def _is_blank(cell: Any, column: Column) -> bool:
    return cell != cell or (cell == column.default and cell in (inf, -inf))


def _are_defaults(values: list[Any], column: Column, usual: Mapping[str, Any]) -> bool:
    """Whether a column or a setting can be left out.

    Args:
        values: What the problem holds for it.
        column: Its declaration.
        usual: The defaults of the problem's class.
    """
    defaults = (None, column.default, usual.get(column.name))
    return all(value != value or value in defaults for value in values)


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)
