"""Array types, and the read-only copies that frozen problems hold.

NumPy casts nearly anything to a float: a date, a truth value, the data under a mask. So what a
user hands over is looked at first.
"""

from collections.abc import Mapping
from dataclasses import fields
from datetime import date, time, timedelta
from itertools import combinations
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from repro.errors import FAULTS_SHOWN, Fault, InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

_PLAIN = {int, float, np.float64, np.int64}
_NO_NUMBERS = {
    "the date": (date, np.datetime64, pd.Period),
    "the duration": (timedelta, np.timedelta64, time),
    "the truth value": (bool, np.bool_),
    "the complex number": (complex, np.complexfloating),
}


def frozen(values: Any, size: int, table: str, column: str, dtype: Any = float) -> NDArray:
    """Copy a column of ``size`` values, or one value for all rows, into a read-only array.

    A missing or masked number becomes NaN.

    Args:
        values: A value for each row, or one for all of them.
        size: The number of rows.
        table: The table that an error names.
        column: The column that an error names.
        dtype: The type of the array: ``object`` for text.
    """
    given = as_cells(values)
    if given.shape not in ((), (size,)):
        got = given.size if given.ndim == 1 else f"a table of shape {given.shape}"
        wanted = "one value" if size == 1 else f"{size} values"
        raise InputError(Fault(f"expected {wanted}, got {got}", table, column=column))
    if dtype is not object and given.dtype == object:
        given = _numbers(given, table, column)
    array = np.empty(size, dtype)
    array[:] = given
    array.flags.writeable = False
    return array


def setting(value: Any, name: str) -> float:
    """One number, on the terms of `frozen`."""
    return frozen(value, 1, "settings", name).item()


def as_cells(values: Any) -> NDArray:
    """An array of plain numbers, or else of the objects as they were given, with None if masked."""
    if isinstance(values, list | tuple):
        plain = set(map(type, values)) <= _PLAIN
        return np.array(values) if plain else np.fromiter(values, object, len(values))
    cells = np.asarray(values)
    if cells.dtype.kind in "mM" and isinstance(values, pd.Series | pd.Index):
        cells = np.asarray(values, object)
    elif cells.dtype.kind in "mM":
        # A cast to objects would turn nanoseconds into integers.
        cells = np.fromiter(cells.flat, object, cells.size).reshape(cells.shape)
    elif cells.dtype.kind not in "iuf":
        cells = cells.astype(object)
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        cells = cells.astype(object)
        cells[np.ma.getmaskarray(values)] = None
    return cells


def _numbers(cells: NDArray, table: str, column: str) -> NDArray:
    """Cells of any type as floats.

    Args:
        cells: An array of Python objects, which may be numbers, text or missing values.
        table: The table that an error names.
        column: The column that an error names.
    """
    if set(map(type, cells.flat)) <= _PLAIN:
        try:
            return cells.astype(float)
        except OverflowError:
            pass
    numbers, faults = np.full(cells.size, np.nan), []
    for row, cell in enumerate(cells.flat):
        try:
            numbers[row] = _number(cell)
        except ValueError as error:
            faults.append(Fault(str(error), table, row + 1 if cells.ndim else None, column))
            if len(faults) == FAULTS_SHOWN:
                break
    if faults:
        raise InputError(*faults)
    return numbers.reshape(cells.shape)


def _number(cell: Any) -> float:
    if isinstance(cell, np.ndarray) and not cell.ndim:
        cell = as_cells(cell).item()
    if pd.isna(cell) is True:
        return np.nan
    for what, kinds in _NO_NUMBERS.items():
        if isinstance(cell, kinds):
            raise ValueError(f"expected a plain number in the problem's unit, got {what} {cell}")
    try:
        return float(cell)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"expected numbers, got {cell!r:.90}") from None


def require_one_order(columns: Mapping[str, Any], table: str) -> None:
    """Refuse Series that give the same labels in different orders, as rows are matched by place."""
    indexes = {name: c.index for name, c in columns.items() if isinstance(c, pd.Series)}
    for (first, one), (second, other) in combinations(indexes.items(), 2):
        if one.equals(other):
            continue
        shared = [[*a[a.isin(b)].unique()] for a, b in ((one, other), (other, one))]
        if shared[0] != shared[1]:
            message = (
                f"its index is in another order than that of {first}. Put both in one order, or "
                "pass .to_numpy() to match the rows by position"
            )
            raise InputError(Fault(message, table, column=second))


class FrozenData:
    """A base for a dataclass of read-only arrays and tables, whose copies stay read-only."""

    def __getstate__(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}  # type: ignore[arg-type]
        return {name: dict(v) if isinstance(v, Mapping) else v for name, v in values.items()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: _read_only(value) for name, value in state.items()})


def _read_only(value: Any) -> Any:
    if isinstance(value, dict):
        return MappingProxyType({name: _read_only(column) for name, column in value.items()})
    if isinstance(value, tuple):
        return tuple(map(_read_only, value))
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    return value
