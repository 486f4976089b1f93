"""Turns the times of a calendar into dates."""

from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro.errors import Fault, InputError, unknown
from repro.schema.times import as_dates
from repro.schema.unit_names import SECONDS, SPELLINGS

_DAY = 86_400
_MONTH = 365.2425 * _DAY / 12
_SECONDS = SECONDS | {"month": _MONTH, "year": 12 * _MONTH}
LAST_YEAR = 9999


def valid_start(value: Any) -> pd.Timestamp | None:
    """A date, or its text in ISO form, or None."""
    if value is None or pd.isna(value) is True or (isinstance(value, str) and not value):
        return None
    try:
        dates = as_dates(datetime.fromisoformat(value) if isinstance(value, str) else value)
    except ValueError:
        dates = None
    if dates is None or len(dates) != 1:
        message = f"expected a date such as 2027-03-01, got {value!r:.90}"
        raise InputError(Fault(message, "settings", column="start_date"))
    # A workshop keeps the time on its own wall.
    return dates[0] if dates.tz is None else pd.Timestamp(value).tz_localize(None)


def valid_time_unit(value: Any) -> str | None:
    """The unit's one name, from any of its spellings, or None."""
    if value is None or (isinstance(value, str) and not value):
        return None
    for name, spellings in SPELLINGS["time"].items():
        if str(value).strip().lower() in spellings.split():
            return name
    known = ("second", "minute", "hour", "day", "week", "month", "year")
    raise InputError(Fault(unknown("unit", str(value), known), "settings", column="time_unit"))


def years_in(time: float, unit: str) -> float:
    return time * _SECONDS[unit] / _SECONDS["year"]


def dates_of(start: pd.Timestamp, unit: str, period: float, slots: int) -> pd.DatetimeIndex:
    """The dates of the periods 1 to ``slots``.

    Args:
        start: The date of period 0.
        unit: The unit of time. Whole months and years keep the day of the month.
        period: The basic period. If it is a day or more, in a unit of a day or more, each time is
            cut to its day, so that no visit is late.
        slots: The number of periods.
    """
    seconds: Floats = np.arange(1, slots + 1) * period * _SECONDS[unit]
    origin = np.full(slots, np.datetime64(start.to_pydatetime(warn=False), "s"))
    if _SECONDS[unit] >= _MONTH:
        months = (np.round(seconds) + 1) // _MONTH
        first = start.as_unit("s")
        origin = np.array([first + pd.DateOffset(months=int(m)) for m in months], "datetime64[s]")
        following = [first + pd.DateOffset(months=int(m) + 1) for m in months]
        lengths = (np.array(following, "datetime64[s]") - origin).astype(float)
        seconds = (seconds / _MONTH - months).clip(0) * lengths
    seconds = np.round(seconds)
    if min(period, 1) * _SECONDS[unit] >= _DAY:
        seconds -= seconds % _DAY
    return pd.DatetimeIndex(origin + seconds.astype("timedelta64[s]"))
