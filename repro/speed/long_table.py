"""Reads many routes from one long table, in batches: each a `Route` in which they lie end to end.

A table of plain numbers in Python is taken as it is, since a routing search makes millions of
rows. Anything else goes through the reader of files.
"""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_scalar

from repro._support.arrays import Bools, Ints, require_one_order
from repro._support.faults import Faults
from repro.errors import Fault, InputError, InputWarning
from repro.schema.frozen import columns_of
from repro.speed.files import build_route, names_if_any, read_long_table, route_of, unused_cells
from repro.speed.inputs.fuel import as_fuel
from repro.speed.problem import Route
from repro.speed.schema import LONG_SCHEMA

_COLUMNS = LONG_SCHEMA.tables["route"]
# A batch of this many rows stays in the processor's cache, and reuses the memory of the last.
BATCH_ROWS = 32_000


@dataclass(frozen=True)
class Routes:
    """Routes in the order of their first rows.

    Attributes:
        names: (routes,) The values of the column ``route``.
        firsts: (routes + 1,) The first stop of each in that order, and then the number of stops.
        rows: (stops,) The table's row for each stop. None if the table is in that order.
        stops: (stops,) The names of the stops, if the table has any.
        index: (stops,) The labels of the table's rows, if it is a DataFrame.
    """

    names: pd.Index
    firsts: Ints
    rows: Ints | None
    stops: Any
    index: pd.Index | None


# Some routes with a leg of length 0 between each two, and their part of `Routes.firsts`.
Batch = tuple[Route, Ints]


def read_routes(source: Any, fuel: Any, settings: dict[str, Any]) -> tuple[Routes, Iterator[Batch]]:
    """The routes, and their data batch by batch.

    Args:
        source: The long table, with a row for each stop of each route.
        fuel: The fuel tables of all the routes, or None.
        settings: The settings and the reader's options that `solve_many` was given.
    """
    if isinstance(source, list | tuple) and any(isinstance(each, Route) for each in source):
        raise InputError("solve_many takes one long table; for routes already built, call solve")
    source = _without_scalars(source)
    given = columns_of(source)
    columns, data = _plain_columns(given, settings), None
    if columns is None:
        data = read_long_table(_with_fuel(source, fuel), settings)
        columns = data.tables["route"]
        columns["route"] = _own_labels(columns["route"], given)
    names, firsts, rows = _group(columns.pop("route"))
    index = _own_index(source, firsts[-1])
    if data is None:
        if rows is not None:
            columns = {name: c[rows] if np.ndim(c) else c for name, c in columns.items()}
        routes = Routes(names, firsts, rows, columns["stop"], index)
        return routes, _batches(routes, columns, None if fuel is None else as_fuel(fuel), settings)
    if rows is not None:
        data.reorder("route", rows)
    stops = data.tables["route"]["stop"]
    batch = route_of(data, _is_last(firsts)), firsts
    return Routes(names, firsts, rows, stops if any(stops) else None, index), iter([batch])


def _without_scalars(source: Any) -> Any:
    """In a dict of columns, a single value stands for the same on every row."""
    is_dict_of_columns = isinstance(source, Mapping) and {"route", "distance"} <= source.keys()
    if not is_dict_of_columns or is_scalar(source["route"]):
        return source
    rows = len(source["route"])
    return {name: np.full(rows, c) if is_scalar(c) else c for name, c in source.items()}


def _own_labels(texts: Any, given: dict[str, Any] | None) -> Any:
    """The reader makes ``texts`` of the column ``route``, but route 7 must stay the number 7."""
    if given is None or "distance" not in given or len(given.get("route", ())) != len(texts):
        return texts
    labels = pd.Index(given["route"])
    return texts if labels.inferred_type == "string" else labels


def _own_index(source: Any, rows: int) -> pd.Index | None:
    """A DataFrame's index, so that results can be put beside it. Not if it holds a column."""
    if not isinstance(source, pd.DataFrame) or {"route", "stop"} & set(source.index.names):
        return None
    return source.index if len(source) == rows else None


def _with_fuel(source: Any, fuel: Any) -> Any:
    if fuel is None:
        return source
    if columns_of(source) is None:
        raise InputError("fuel goes with a table in Python; beside files, save it as fuel.csv")
    return {"route": source, "fuel": fuel}


def _plain_columns(given: dict[str, Any] | None, settings: dict[str, Any]) -> dict[str, Any] | None:
    """The schema's columns with their defaults, if the table needs no interpreting."""
    known, needed = {c.name for c in _COLUMNS}, {c.name for c in _COLUMNS if c.required}
    if given is None or not needed <= given.keys() <= known:
        return None
    if not settings.keys() <= {setting.name for setting in LONG_SCHEMA.settings}:
        return None
    require_one_order(given, "route")
    shape = np.shape(given["route"])
    if len(shape) != 1 or any(np.shape(cells) != shape for cells in given.values()):
        return None
    columns: dict[str, Any] = {}
    for column in _COLUMNS:
        if column.name not in given:
            columns[column.name] = None if column.kind == "text" else column.default
        elif column.kind == "text":
            columns[column.name] = pd.Series(given[column.name], copy=False).array
        else:
            cells = pd.Series(given[column.name], copy=False)
            if cells.dtype.kind not in "iuf":
                return None
            numbers = cells.to_numpy(float, na_value=np.nan)
            default = column.default or 0.0
            if not np.isnan(default) and (is_blank := np.isnan(numbers)).any():
                numbers = np.where(is_blank, default, numbers)
            columns[column.name] = numbers
    return columns


def _group(labels: Any) -> tuple[pd.Index, Ints, Ints | None]:
    """The ``names``, ``firsts`` and ``rows`` of `Routes`, from the column ``route``."""
    labels = pd.Index(labels)
    if labels.dtype.kind in "iu" and labels.is_monotonic_increasing and len(labels) > 1:
        numbers = labels.to_numpy()
        firsts = np.flatnonzero(np.append(True, numbers[1:] != numbers[:-1]))
        return labels[firsts].rename("route"), np.append(firsts, len(labels)), None
    codes, names = pd.factorize(labels)
    faults = Faults()
    faults.rows(codes < 0, "route", "route", "the cell is empty")
    faults.raise_any()
    if len(codes) < 2:
        raise InputError("the table of routes needs at least two rows")
    rows = None if (codes[1:] >= codes[:-1]).all() else np.argsort(codes, kind="stable")
    return pd.Index(names, name="route"), np.append(0, np.bincount(codes).cumsum()), rows


def _is_last(firsts: Ints) -> Bools:
    is_last = np.zeros(firsts[-1] - firsts[0], bool)
    is_last[firsts[1:] - firsts[0] - 1] = True
    return is_last


def _batches(
    routes: Routes, columns: dict[str, Any], fuel: Any, settings: dict[str, Any]
) -> Iterator[Batch]:
    """The routes in batches. Raises `InputError` after the last batch, with the faults of all.

    Args:
        routes: Where each route starts in the table.
        columns: The table's columns, with each route's rows together.
        fuel: The fuel tables of all the routes, or None.
        settings: ``time_cost`` and ``day_length``, if they were given.
    """
    columns, stops = columns | {"stop": None}, routes.firsts[-1]
    columns["fuel_table"] = names_if_any(columns["fuel_table"])
    # A `Route` has at least two stops, so no batch starts at the last row.
    cuts = np.searchsorted(routes.firsts, np.arange(0, stops - 1, BATCH_ROWS), "right") - 1
    cuts = np.unique(cuts[(routes.firsts[cuts] > 1) | (cuts == 0)]).tolist()
    faults: list[Fault] = []
    notes: dict[str, Fault] = {}
    for begin, end in pairwise([*cuts, len(routes.names)]):
        firsts = routes.firsts[begin : end + 1]
        part = {name: c[firsts[0] : firsts[-1]] if np.ndim(c) else c for name, c in columns.items()}
        is_last = _is_last(firsts)
        try:
            batch = build_route(part, is_last, fuel=fuel, **settings)
        except InputError as error:
            faults += (_in_whole_table(fault, routes, firsts[0]) for fault in error.faults)
        if not faults:
            for rows, column, message in unused_cells(batch, part["fuel_price"], is_last):
                if column not in notes and rows.any():
                    note = Fault(message, "route", int(rows.argmax()) + 1, column)
                    notes[column] = _in_whole_table(note, routes, firsts[0])
            yield batch, firsts
    if faults:
        raise InputError(*dict.fromkeys(faults))
    for note in notes.values():
        warnings.warn(f"{note} (the first such row)", InputWarning, stacklevel=3)


def _in_whole_table(fault: Fault, routes: Routes, first: int) -> Fault:
    """The fault with the row that it has in the user's table.

    Args:
        fault: A fault whose row is counted within a batch.
        routes: Where each route lies in the user's table.
        first: The batch's first stop among all the stops.
    """
    if fault.table != "route" or not fault.row:
        return fault
    stop = first + fault.row - 1
    return replace(fault, row=int(stop if routes.rows is None else routes.rows[stop]) + 1)
