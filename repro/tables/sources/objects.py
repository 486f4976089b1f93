"""Turns tables that are held in Python into grids."""

from collections.abc import Iterable, Mapping, Sequence, Sized
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import require_one_order
from repro.errors import Fault, InputError
from repro.schema import Column
from repro.schema.frozen import columns_of
from repro.tables.headers import known_headers
from repro.tables.limits import refuse_shape
from repro.tables.sources.page import Grid, Unusable

# An index of these kinds is data, where one of numbers only counts the rows.
_TELLING_INDEXES = ("string", "date", "datetime64", "timedelta64")


def read_object(source: Any, label: str, expected: Sequence[Column]) -> Grid:
    """A frame of any library, columns by name, records, or rows under a header, as a grid.

    Args:
        source: The table.
        label: What messages call it.
        expected: Its columns, which tell a dictionary of rows from one of columns.
    """
    if isinstance(source, pd.Series):
        source = source.to_dict()
    if is_by_row(source, expected):
        source = pd.DataFrame(list(source.values()), list(source), dtype=object)
    if isinstance(source, Mapping) and all(isinstance(c, Mapping) for c in source.values()):
        source = _aligned(source)
    if isinstance(source, pd.DataFrame):
        refuse_shape(*source.shape, label)
        return _frame(source)
    if (columns := columns_of(source)) is not None:
        require_one_order(columns, label)
        return Grid(
            [list(columns), *zip(*_of_one_length(columns, label), strict=True)], first_row=0
        )
    if is_sequence(source) and all(map(is_sequence, source)):
        return Grid([_cells(row) for row in source])
    message = f"expected a DataFrame, a dict of columns or a file, got {type(source).__name__}"
    raise InputError(Fault(message, label))


def is_by_row(source: Any, expected: Sequence[Column]) -> bool:
    """Whether it is a dictionary of records, as ``DataFrame.to_dict("index")`` gives."""
    rows = list(source.values()) if isinstance(source, Mapping) else []
    if not rows or not all(isinstance(row, Mapping) for row in rows):
        return False
    has_headers = known_headers(rows[0], expected) > known_headers(source, expected)
    return has_headers and not any(map(is_sequence, rows[0].values()))


def is_sequence(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and np.iterable(value)


def as_cell(value: Any) -> Any:
    """One value as a grid holds it: Python's own type for NumPy's, and ``""`` if it is missing."""
    if type(value) is int or type(value) is str:
        return value
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    if is_sequence(value):
        return Unusable(f"several values, {value!r:.40}")
    if pd.isna(value):
        return ""
    if isinstance(value, np.datetime64 | pd.Period):
        return value.start_time if isinstance(value, pd.Period) else pd.Timestamp(value)
    if isinstance(value, np.timedelta64):
        return pd.Timedelta(value)
    return value.item() if isinstance(value, np.generic) else value


def _cells(values: Any) -> list[Any]:
    if isinstance(values, np.ndarray | pd.Series) and values.ndim == 1:
        values = values.tolist() if values.dtype.kind in "biuf" else list(values)
    return [v if type(v) is float and v == v else as_cell(v) for v in values]


def _aligned(columns: Mapping[Any, Mapping[Any, Any]]) -> dict[Any, list[Any]]:
    """Columns as ``DataFrame.to_dict`` gives them, each a dictionary by row."""
    rows = dict.fromkeys(chain(*columns.values()))
    return {header: [column.get(row) for row in rows] for header, column in columns.items()}


def _frame(frame: pd.DataFrame) -> Grid:
    if named := [name for name in frame.index.names if name is not None and name not in frame]:
        frame = frame.reset_index(named)
    elif frame.index.names == [None] and frame.index.inferred_type in _TELLING_INDEXES:
        is_repeated = any(list(column) == list(frame.index) for _, column in frame.items())
        frame = frame if is_repeated else frame.reset_index(names="", allow_duplicates=True)
    levels = frame.columns.nlevels
    headers = [_cells(frame.columns.get_level_values(level)) for level in range(levels)]
    columns = [_cells(column) for _, column in frame.items()]
    return Grid([*headers, *zip(*columns, strict=True)], first_row=1 - levels)


def _of_one_length(columns: Mapping[Any, Any], label: str) -> list[list[Any]]:
    """A scalar stands for every row."""
    for header, values in columns.items():
        if isinstance(values, Mapping | set | frozenset):
            message = f"expected a list of values, got {type(values).__name__}"
            raise InputError(Fault(message, label, column=str(header)))
    longest = max(
        (len(c) for c in columns.values() if is_sequence(c) and isinstance(c, Sized)), default=1
    )
    refuse_shape(longest, len(columns), label)
    listed = {header: _cells(values) for header, values in columns.items() if is_sequence(values)}
    rows = max(map(len, listed.values()), default=1)
    if uneven := {header: len(cells) for header, cells in listed.items() if len(cells) != rows}:
        message = "it has {} values, but the longest column has {}; put None where there is none"
        raise InputError(
            *(Fault(message.format(n, rows), label, column=str(h)) for h, n in uneven.items())
        )
    return [listed[h] if h in listed else [as_cell(columns[h])] * rows for h in columns]
