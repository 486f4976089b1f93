"""A table that is given in Python, as a problem holds it."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from datetime import date, datetime
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import as_cells, frozen, require_one_order
from repro.errors import Fault, InputError, unknown
from repro.schema.columns import Column


def frozen_table(
    name: str, source: Any, columns: Sequence[Column], optional: bool = False
) -> Mapping[str, np.ndarray]:
    """Read-only columns of text or floats, from a DataFrame or from columns by name.

    A scalar stands for every row, and a missing value for its column's default.

    Args:
        name: The table's name, for messages.
        source: Anything that `columns_of` takes.
        columns: The columns that it may have.
        optional: Whether it may have no rows.
    """
    known = [column.name for column in columns]
    if isinstance(source, pd.DataFrame):
        source = source.reset_index(
            [n for n in source.index.names if n in known and n not in source]
        )
    by_header = columns_of(source)
    if by_header is None:
        raise InputError(Fault("expected a DataFrame, or a dict of columns", name))
    require_one_order(by_header, name)
    cells = {str(header): as_cells(values) for header, values in by_header.items()}
    rows = max((len(values) for values in cells.values() if values.ndim), default=int(bool(cells)))
    if not (rows or optional):
        raise InputError(Fault("the table has no rows", name))
    faults = [
        Fault(unknown("column", header, known), name) for header in cells if header not in known
    ]
    faults += [
        Fault("the column is missing", name, column=column.name)
        for column in columns
        if rows and column.required and column.name not in cells
    ]
    if faults:
        raise InputError(*faults)

    table = {}
    for column in columns:
        values = cells.get(column.name, np.array(None))
        if column.kind == "text":
            names = frozen(values, rows, name, column.name, object)
            filled: Any = [as_name(cell) or column.default or "" for cell in names]
            table[column.name] = frozen(filled, rows, name, column.name, object)
        else:
            default = np.nan if column.default is None else column.default
            numbers = frozen(values, rows, name, column.name)
            filled = np.where(np.isnan(numbers), default, numbers)
            table[column.name] = frozen(filled, rows, name, column.name)
    return MappingProxyType(table)


def as_name(cell: Any) -> str:
    """Spreadsheets and DataFrames hold the name 7 as the number 7.0, and no name as NaN."""
    if isinstance(cell, str):
        return str(cell)
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if pd.isna(cell):
        return ""
    if type(cell) is date:
        return str(datetime(cell.year, cell.month, cell.day))
    return str(cell)


def columns_of(source: Any) -> dict[Any, Any] | None:
    """The columns of a frame of any library, of records or of a mapping. None for anything else."""
    if isinstance(source, Mapping | pd.DataFrame):
        return {header: source[header] for header in source}
    if isinstance(source, np.ndarray) and source.dtype.names:
        return {header: source[header] for header in source.dtype.names}
    if isinstance(source, list | tuple):
        rows = list(map(_as_record, source))
        if all(isinstance(row, Mapping) for row in rows):
            headers = dict.fromkeys(header for row in rows for header in row)
            return {header: [row.get(header) for row in rows] for header in headers}
    # Frames of polars and tables of Arrow are known by their methods, so neither is imported.
    if hasattr(source, "collect_schema") and hasattr(source, "lazy"):
        return source.lazy().collect().to_dict(as_series=False)
    return source.to_pydict() if hasattr(source, "to_pydict") else None


def _as_record(row: Any) -> Any:
    """A named tuple, a dataclass or a row of a DataFrame as a dictionary, and all else as it is."""
    if isinstance(row, pd.Series):
        return row.to_dict()
    if is_dataclass(row):
        return {part.name: getattr(row, part.name) for part in fields(row)}
    return row._asdict() if hasattr(row, "_asdict") else row
