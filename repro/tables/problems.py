"""Writes a problem as the folder of CSV files from which `read` makes it again.

A paper may have tens of thousands of small instances, so no DataFrame is built for them.
"""

import csv
from collections.abc import Iterable, Mapping, Sequence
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
    for table, columns in schema.tables.items():
        holder = getattr(problem, table, problem)
        cells = {column.name: found for column in columns if (found := _cells(holder, column))}
        if cells:
            # A route has one leg fewer than stops, so its last row ends in empty cells.
            _write(folder / f"{table}.csv", list(cells), zip_longest(*cells.values()))
    values = ((column, getattr(problem, column.name, None)) for column in schema.settings)
    if stated := [(c.name, value) for c, value in values if not _is_default(value, c)]:
        _write(folder / "settings.csv", ["name", "value"], stated)


def _cells(holder: Any, column: Column) -> list[Any]:
    """A column's cells, or none if it can be left out."""
    if isinstance(holder, Mapping):
        values = holder.get(column.name)
    elif isinstance(holder, np.ndarray):
        values = holder[column.name] if column.name in (holder.dtype.names or ()) else None
    else:
        values = getattr(holder, column.name, None)
    cells = [] if values is None else np.asarray(values).tolist()
    if not column.required and all(_is_default(cell, column) for cell in cells):
        return []
    return [
        None if cell != cell or cell == column.default in (inf, -inf) else cell for cell in cells
    ]


def _is_default(value: Any, column: Column) -> bool:
    return value is None or value is False or value != value or value == column.default


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)
