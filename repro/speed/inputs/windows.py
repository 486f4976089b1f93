"""Windows and service times that are given as dates or durations, turned into hours."""

import warnings
from datetime import date
from math import inf
from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import Floats, as_cells, frozen
from repro.errors import Fault, InputError, InputWarning
from repro.schema.times import as_dates, hours_since, in_hours

OPEN_ENDS = {"earliest": -inf, "latest": inf}


def as_numbers(times: dict[str, Any], origin: Any, stops: int) -> dict[str, Any]:
    """The arguments of `Route` that hold times, as numbers, with the ``origin`` of their dates.

    Args:
        times: ``earliest``, ``latest`` and ``service``, as the user gave them.
        origin: The date of time zero. If None, it is the first date of the windows.
        stops: The number of stops.
    """
    if origin is not None:
        _require_date(origin)
    cells = {name: as_cells(values) for name, values in times.items()}
    if all(values.dtype != object for values in cells.values()):
        return cells | {"origin": origin}

    dates = {name: found for name in OPEN_ENDS if (found := _dates(name, cells[name])) is not None}
    zero = _time_zero(dates, origin)
    if any(type(cell) is date for cell in cells["latest"].flat):
        _note("in latest, a date with no time means 00:00, the start of that day")
    numbers, plain = {}, []
    for name, values in cells.items():
        if name in dates:
            hours = hours_since(dates[name], zero, OPEN_ENDS[name]).reshape(values.shape)
        else:
            hours = in_hours(values)
        numbers[name] = frozen(hours, stops, "route", name)
        if hours is values:
            plain.append(name)
        elif name in OPEN_ENDS:
            numbers[name] = np.where(np.isnan(numbers[name]), OPEN_ENDS[name], numbers[name])

    for name in OPEN_ENDS:
        if dates and name not in dates and np.isnan(numbers[name]).all():
            numbers[name] = np.full(stops, OPEN_ENDS[name])
        elif dates and name not in dates and origin is None and np.isfinite(numbers[name]).any():
            message = "the other end of the windows has dates, so give dates here too, or an origin"
            raise InputError(Fault(message, "route", column=name))
    if zero is None and len(plain) < len(cells):
        used = [name for name in plain if np.any(np.isfinite(numbers[name]) & (numbers[name] != 0))]
        if used:
            _note(f"durations are taken in hours, and so are the numbers of {' and '.join(used)}")
    return numbers | {"origin": zero}


def as_clock(times: Floats, origin: Any) -> Any:
    """Hours from ``origin`` as dates to the second, or numbers without one. Open ends are empty."""
    finite = np.where(np.isfinite(times), times, np.nan)
    if origin is None:
        return finite
    return pd.Timestamp(origin) + pd.to_timedelta(np.round(finite * 3600), unit="s")


def _require_date(origin: Any) -> None:
    try:
        is_date = isinstance(origin, date | np.datetime64 | str) and pd.notna(pd.Timestamp(origin))
    except ValueError:
        is_date = False
    if not is_date:
        raise InputError(Fault(f"expected a date, got {origin!r:.90}", "route", column="origin"))


def _dates(name: str, cells: np.ndarray) -> pd.DatetimeIndex | None:
    try:
        return as_dates(cells)
    except InputError as error:
        raise InputError(Fault(str(error), "route", column=name)) from None


def _time_zero(dates: dict[str, pd.DatetimeIndex], origin: Any) -> Any:
    firsts = [column.min() for column in dates.values()]
    moments = firsts if origin is None else [pd.Timestamp(origin), *firsts]
    if len({moment.tzinfo is None for moment in moments}) > 1:
        raise InputError(Fault("give every time an offset from UTC, or none of them", "route"))
    return min(firsts, default=None) if origin is None else origin


def _note(message: str) -> None:
    warnings.warn(f"route: {message}", InputWarning, stacklevel=4)
