"""Reads a route from the table ``route``, which has a row a stop, and any fuel tables."""

import warnings
from collections.abc import Iterator
from math import inf, isclose, isnan
from typing import Any

import numpy as np
import pandas as pd

from repro import tables
from repro._support.arrays import Bools, Floats
from repro._support.faults import Faults
from repro.errors import InputWarning
from repro.schema.times import hours_since
from repro.schema.unit_names import SECONDS
from repro.solution import Solution
from repro.speed.problem import Route
from repro.speed.schema import DECISIONS, LEG_COLUMNS, LONG_SCHEMA, SCHEMA, STOP_COLUMNS, TERMS

# The years 2000 to 2099, as spreadsheets count days.
_SERIAL_DAYS = (36_525, 73_051)
# A day_length within this share of a day was meant as one.
_ROUNDED_DAY = 0.01


def read(source: tables.Source, **settings: Any) -> Route:
    """Read a route from a folder, a file, a workbook or a DataFrame.

    Args:
        source: Where the table ``route`` is, and ``fuel`` and ``settings`` if there are any.
        settings: ``time_cost`` and ``day_length``, in place of the file's. Also ``encoding``,
            ``decimal`` or ``date_order``, for a file that is ambiguous.

    Raises:
        InputError: With every fault found, by file, row and column.

    Example:
        >>> rows = [["Hull", 0, 0, 450, 20, 1], ["Kiel", 0, 40, None, None, None]]
        >>> columns = ["stop", "earliest", "latest", "distance", "max_speed", "c2"]
        >>> read(pd.DataFrame(rows, columns=columns))
        <Route: 2 stops, from Hull to Kiel>
    """
    data = tables.read(source, SCHEMA, settings)
    columns = data.tables["route"]
    return route_of(data, np.arange(len(columns["stop"])) == len(columns["stop"]) - 1)


def read_answer(source: tables.Source | Solution, route: Route) -> tables.Data:
    """The speeds of any method's answer, from its table ``legs``."""
    return tables.read_answer(source, DECISIONS, route.stop.tolist())


def read_long_table(source: tables.Source, settings: dict[str, Any]) -> tables.Data:
    """The cells of many routes, which the column ``route`` tells apart."""
    return tables.read(source, LONG_SCHEMA, settings)


def route_of(data: tables.Data, is_last: Bools) -> Route:
    """The route in ``data``, with a note on whatever it does not use.

    Where several routes follow each other, ``is_last`` marks the last row of each.
    """
    fuel = data.tables["fuel"] if len(data.tables["fuel"]["speed"]) else None
    settings = data.settings | {"day_length": _day_length(data)}
    columns = data.tables["route"] | {
        "fuel_table": names_if_any(data.tables["route"]["fuel_table"])
    }
    with data.locating():
        route = build_route(columns, is_last, fuel=fuel, **settings)
    if route._fuel_rows is not None and route.fuel_table is not None:
        used = list(set(route.fuel_table[route._fuel_rows.first >= 0]))
        is_unused = ~np.isin(data.tables["fuel"]["name"], used)
        data.note(is_unused, "fuel", "name", "no leg names this table in its column fuel_table")
    for rows, column, message in unused_cells(route, columns["fuel_price"], is_last):
        data.note(rows, "route", column, message)
    return route


def _day_length(data: tables.Data) -> float:
    """The setting, or else a day in the unit of time that a header states. Dates count hours."""
    given, unit = data.settings["day_length"], data.units.get("time")
    if isinstance(data.tables["route"]["earliest"], pd.DatetimeIndex):
        unit = "h"
    if unit not in SECONDS:
        return 24.0 if isnan(given) else given
    day = SECONDS["day"] / SECONDS[unit]
    if isnan(given):
        return day
    if len(data.tables["fuel"]["speed"]) and not isclose(given, day, rel_tol=_ROUNDED_DAY):
        message = f"a day is {day:g} {unit}, but by day_length the consumption is for {given:g}"
        warnings.warn(f"settings: {message}", InputWarning, stacklevel=4)
    return given


def build_route(columns: dict[str, Any], is_last: Bools, **others: Any) -> Route:
    """A route from ``columns`` of the schema, with NaN for a blank that has no default.

    A column may be a scalar. The rows that ``is_last`` marks have no leg, so between two routes
    stands one of length 0. ``others`` are further arguments of `Route`.
    """
    distance, price = columns["distance"], columns["fuel_price"]
    is_sailed = ~is_last & (distance != 0)
    faults = Faults()
    for name in ("distance", "max_speed"):
        faults.rows(np.isnan(columns[name]) & is_sailed, "route", name, "the cell is empty")
    faults.rows(
        is_last & (distance > 0),
        "route",
        "distance",
        "the last stop has no leg: a row holds the leg that leaves its stop. Is a row missing?",
    )
    unraised = is_sailed & ((columns["c_power"] != 0) & np.isnan(columns["exponent"]))
    faults.rows(unraised, "route", "exponent", "c_power needs an exponent")
    faults.raise_any()

    legs = {name: columns[name] for name in (*LEG_COLUMNS, "fuel_table")}
    legs["distance"], legs["exponent"] = distance * 1.0, np.nan_to_num(legs["exponent"])
    legs["distance"][is_last] = 0.0
    legs["fuel_price"] = np.where(np.isnan(price), 1.0, price)
    legs = {name: cells[:-1] if np.ndim(cells) else cells for name, cells in legs.items()}
    if others["fuel"] is None:
        del legs["fuel_price"]
    stops = {name: columns[name] for name in ("stop", *STOP_COLUMNS, "late_cost")}
    route = Route(**stops | _in_hours(stops["earliest"], stops["latest"]), **legs, **others)
    if route._fuel_rows is not None:
        has_table, is_blank = np.append(route._fuel_rows.first >= 0, False), np.isnan(price)
        if (has_table & ~is_blank).any():
            message = "the cell is empty, but the fuel of other legs has a price"
            faults.rows(has_table & is_blank, "route", "fuel_price", message)
            faults.raise_any()
    return route


def names_if_any(names: Any) -> Any:
    """The column ``fuel_table``, or None if it is absent or empty throughout."""
    if names is None or not any(pd.notna(name) and name != "" for name in set(names)):
        return None
    return np.asarray(names, object)


def unused_cells(
    route: Route, fuel_price: Floats | float, is_last: Bools
) -> Iterator[tuple[Bools, str, str]]:
    """The rows, column and note for each cell that has no effect, or not the one meant.

    Args:
        route: One route, or several end to end.
        fuel_price: That column as it was given, with NaN for a blank.
        is_last: For each row, whether it ends a route.
    """
    is_sailed, has_table = route.distance > 0, np.zeros(route.legs, bool)
    is_idle = (route.exponent != 0) & (route.c_power == 0)
    if is_idle.any() and is_idle[~is_last[:-1]].all():
        yield is_idle, "exponent", "not used without a c_power"
    is_open = (route.late_cost < inf) & (route.latest == inf)
    yield is_open, "late_cost", "not used without a latest time"
    if route._fuel_rows is not None:
        has_table = route._fuel_rows.first >= 0
        is_cut = route._speed_limits[1] < route.max_speed
        yield is_cut, "max_speed", "lowered to the highest speed of the fuel table"
    is_priced = np.broadcast_to(~np.isnan(fuel_price), len(is_last))[:-1]
    yield is_priced & is_sailed & ~has_table, "fuel_price", "not used without a fuel table"
    is_free = is_sailed & ~has_table & (route.min_speed < route.max_speed)
    for name in TERMS[:-1]:
        is_free &= getattr(route, name) == 0
    yield is_free, "c2", "the leg has no cost, so it is sailed at its max_speed"


def _in_hours(earliest: Any, latest: Any) -> dict[str, Any]:
    """Windows given as dates, in hours from the first of them."""
    if not isinstance(earliest, pd.DatetimeIndex):
        times = np.append(earliest, latest)
        times = times[np.isfinite(times)]
        if len(times) and _SERIAL_DAYS[0] < times.min() and times.max() < _SERIAL_DAYS[1]:
            message = (
                "the windows were read as plain numbers, but look like a spreadsheet's days; "
                "if they are dates, format their cells as dates and save again"
            )
            warnings.warn(message, InputWarning, stacklevel=5)
        return {}
    origin = pd.DatetimeIndex(earliest.append(latest)).min()
    return {
        "earliest": hours_since(earliest, origin, -inf),
        "latest": hours_since(latest, origin, inf),
        "origin": origin,
    }
