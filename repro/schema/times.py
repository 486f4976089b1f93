"""Dates and durations that are handed to a problem's constructor.

NumPy would cast them to counts of nanoseconds or the like, which pass for ordinary numbers.
"""

from datetime import date, time, timedelta
from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro.errors import InputError

_DATES = (date, np.datetime64, pd.Period)
_DURATIONS = (timedelta, np.timedelta64, time)
_HOUR = pd.Timedelta(hours=1)


def in_hours(values: Any) -> Any:
    """Durations and times of day as hours, with NaN for a missing one. All else is left as it is.

    Example:
        >>> in_hours(pd.to_timedelta(["90min", "1D"]))
        array([ 1.5, 24. ])
    """
    cells = _cells(values)
    if not any(isinstance(cell, _DURATIONS) for cell in cells):
        return values
    hours = [_as_hours(cell) for cell in cells]
    return np.array(hours) if np.ndim(values) else hours[0]


def as_dates(values: Any) -> pd.DatetimeIndex | None:
    """The values as dates, with NaT for an open end, or None if there is no date among them.

    Raises:
        InputError: Dates are mixed with other values, or only some have a time zone.
    """
    cells = _cells(values)
    if not any(isinstance(cell, _DATES) and not pd.isna(cell) for cell in cells):
        return None
    moments: list[pd.Timestamp | None] = []
    for cell in cells:
        if pd.isna(cell) or (isinstance(cell, float) and np.isinf(cell)):
            moments.append(None)
        elif isinstance(cell, _DATES):
            moments.append(cell.start_time if isinstance(cell, pd.Period) else pd.Timestamp(cell))
        else:
            raise InputError(f"expected a date, like the other times, got {cell!r:.90}")
    zoned = {moment.tzinfo is not None for moment in moments if moment is not None}
    if len(zoned) > 1:
        raise InputError("give every time an offset from UTC, or none of them")
    return pd.to_datetime(np.array(moments, object), utc=zoned.pop())


def hours_since(dates: pd.DatetimeIndex, origin: Any, open_end: float) -> Floats:
    """Dates as numbers of hours.

    Args:
        dates: The dates, with NaT where there is none.
        origin: The date of hour 0.
        open_end: What to give for a date that is missing.
    """
    return np.where(dates.isna(), open_end, (dates - pd.Timestamp(origin)) / _HOUR)


def _cells(values: Any) -> list[Any]:
    """The single values, or none where their type shows that they are plain numbers."""
    if isinstance(values, pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        return [] if values.dtype.kind in "biuf" else list(values)
    if hasattr(values, "to_list"):
        return values.to_list()
    if isinstance(values, np.ndarray):
        return [] if values.dtype.kind in "biuf" else list(values.ravel())
    return list(values) if isinstance(values, list | tuple) else [values]


def _as_hours(cell: Any) -> Any:
    if cell is None or cell is pd.NaT or cell is pd.NA:
        return np.nan
    if isinstance(cell, time):
        return cell.hour + cell.minute / 60 + (cell.second + cell.microsecond / 1e6) / 3600
    if isinstance(cell, timedelta | np.timedelta64):
        return np.nan if pd.isna(cell) else pd.Timedelta(cell) / _HOUR
    return cell
