"""Reads dates and times, and refuses those whose day and month could be swapped."""

import re
import warnings
from collections.abc import Iterable
from datetime import UTC, date, datetime
from typing import Any

import numpy as np
import pandas as pd
from dateutil import parser

from repro.tables.schema import Column
from repro.tables.sheet import Sheet

_DAY_AND_MONTH = re.compile(r"(\d{1,2})([/.-])(\d{1,2})\2(\d{4}|\d{2})(?![\d.])")
_YEAR_FIRST = re.compile(r"\d{4}([/.-])\d{1,2}\1\d{1,2}(?!\d)")
_MONTH_NAME = re.compile(r"(?i)\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b")
_CHINESE = re.compile(r"(\d{4})年(\d{1,2})月(\d{1,2})日")
_UNLIKE_DEFAULTS = (datetime(2000, 1, 1), datetime(2004, 3, 2))


def looks_like_date(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, date)
    forms = (_YEAR_FIRST, _DAY_AND_MONTH, _CHINESE)
    return len(cell) > 5 and bool(any(f.match(cell) for f in forms) or _MONTH_NAME.search(cell))


def date_order(cells: Iterable[Any]) -> str | None:
    """``dmy`` or ``mdy``, if the cells allow only one."""
    orders = set()
    for cell in cells:
        if isinstance(cell, str) and (match := _DAY_AND_MONTH.match(cell)):
            if int(match[1]) > 12 or match[2] == ".":
                orders.add("dmy")
            elif int(match[3]) > 12:
                orders.add("mdy")
    return orders.pop() if len(orders) == 1 else None


def parse_dates(sheet: Sheet, columns: list[Column], order: str | None) -> dict[str, Any]:
    """Convert the columns together, since either all their times carry an offset or none does."""
    parsed = {}
    zoned = None
    for column in columns:
        moments: list[datetime | None] = []
        for index, cell in enumerate(sheet.cells[column.name]):
            try:
                moment = _moment(cell, column, order)
                if moment is not None:
                    zoned = moment.tzinfo is not None if zoned is None else zoned
                    if zoned != (moment.tzinfo is not None):
                        raise ValueError("give every time an offset from UTC, or none of them")
                    moment = moment.astimezone(UTC) if zoned else moment
            except ValueError as error:
                sheet.refuse(index, column.name, str(error))
                moment = None
            moments.append(moment)
        parsed[column.name] = moments
    return {
        name: pd.to_datetime(np.array(found, object), utc=bool(zoned))
        for name, found in parsed.items()
    }


def _moment(cell: Any, column: Column, order: str | None) -> datetime | None:
    if isinstance(cell, date):
        return cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
    if cell == "":
        if column.default is None:
            raise ValueError("the cell is empty")
        return None
    if not looks_like_date(cell):
        raise ValueError(f"expected a date, like the other times, got {cell!r:.90}")
    text = _CHINESE.sub(r"\1-\2-\3 ", cell)
    if match := _DAY_AND_MONTH.match(text):
        if order is None and int(match[1]) != int(match[3]):
            raise ValueError(
                f"the day and month of {cell!r} are unclear; "
                "settle it with --set date_order=dmy or --set date_order=mdy"
            )
        month, day = (match[1], match[3]) if order == "mdy" else (match[3], match[1])
        text = f"{match[4] if len(match[4]) == 4 else '20' + match[4]}-{month}-{day}"
        text += cell[match.end() :]
    try:
        return _parsed(text)
    except (ValueError, OverflowError, parser.UnknownTimezoneWarning):
        raise ValueError(f"{cell!r:.90} is not a date; write it as 2026-03-04 18:00") from None


def _parsed(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        pass
    # dateutil would swap an impossible month with the day, and reads UTC+8 as eight hours behind.
    if match := _YEAR_FIRST.match(text):
        text = date(*map(int, match[0].split(match[1]))).isoformat() + text[match.end() :]
    text = re.sub(r"(UTC|GMT)(?=[-+])", "", text)
    with warnings.catch_warnings():
        warnings.simplefilter("error", parser.UnknownTimezoneWarning)
        first, second = (parser.parse(text, default=default) for default in _UNLIKE_DEFAULTS)
    if first != second:
        raise ValueError("the year, month or day is missing")
    return first
