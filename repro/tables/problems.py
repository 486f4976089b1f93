"""A problem as the tables from which `read` makes it again."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from repro.schema import Column, Schema


def of_problem(problem: Any, schema: Schema) -> dict[str, pd.DataFrame]:
    """The tables and settings of a problem, less those that hold only their defaults.

    A problem has an attribute for each table, or else one for each column. A short column, such as
    a route's legs beside its stops, ends in empty cells. Times are numbers, and never dates.
    """
    found = {}
    for name, columns in schema.tables.items():
        holder = getattr(problem, name, problem)
        cells = {column.name: _cells(holder, column) for column in columns}
        frame = pd.DataFrame({name: values for name, values in cells.items() if values is not None})
        if len(frame):
            found[name] = frame
    values = {column: getattr(problem, column.name, None) for column in schema.settings}
    stated = {
        column.name: value
        for column, value in values.items()
        if value is not None and value is not False and not _is_default(value, column)
    }
    if stated:
        found["settings"] = pd.DataFrame(list(stated.items()), None, ["name", "value"], object)
    return found


def _cells(holder: Any, column: Column) -> pd.Series | None:
    """A column's cells, or None if it can be left out."""
    if isinstance(holder, Mapping):
        values = holder.get(column.name)
    elif isinstance(holder, np.ndarray):
        values = holder[column.name] if column.name in (holder.dtype.names or ()) else None
    else:
        values = getattr(holder, column.name, None)
    if values is None or (not column.required and np.all(_is_default(values, column))):
        return None
    cells = pd.Series(values, dtype=object)
    return cells.mask(cells == column.default) if column.default in (np.inf, -np.inf) else cells


def _is_default(values: Any, column: Column) -> Any:
    return (values == column.default) | pd.isna(values)
