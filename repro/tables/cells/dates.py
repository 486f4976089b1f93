"""Reads columns of dates, and refuses those whose day, month and year could be swapped."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, timedelta
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from repro.errors import Fault
from repro.schema import Column
from repro.tables.cells.date_forms import Written, names_a_month, plain_iso, read_date
from repro.tables.layout.sheet import Sheet
from repro.tables.notation import INFINITY

_DATE_LIKE = re.compile(
    r"\d ?([-/.]) ?\d{1,2} ?\1 ?\d|\d ?[年년月]|^\d{8}[T ]\d|^\d+[-/.]\d+\.? \d+:"
)
_ZONE_NAME = re.compile(r"[\d\s]\(?([A-Z]{1,4}T|[A-Z][a-z]+/\w+)\)?$")
_DATE_FORMAT = re.compile(r"([dmy])+[-/. ]([dmy])+[-/. ]([dmy])+")
# Read in the wrong order, the days of one voyage become years.
_LONGEST_LIKELY_SPAN = timedelta(days=360)


def looks_like_date(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, date)
    return bool(_DATE_LIKE.search(cell) or (re.search(r"\d", cell) and names_a_month(cell)))


def parse_dates(sheet: Sheet, columns: Sequence[Column], order: str | None) -> dict[str, Any]:
    """Convert the columns together, since they share an order and all have offsets or none has.

    Args:
        sheet: Holds the cells, and takes the faults and notes.
        columns: The columns of dates.
        order: ``dmy``, ``mdy`` or ``ymd`` if the user named one.
    """
    read = {c.name: [_read(cell) for cell in sheet.cells[c.name]] for c in columns}
    written = [cell for cell in chain(*read.values()) if isinstance(cell, Written)]
    order = order or _order_in_headers(sheet, columns)
    shown = {} if order else _orders_shown(written)
    if len(shown) > 1:
        one, other = ("{}{mark}{}".format(*c.numbers, mark=c.mark) for c in shown.values())
        message = f"the dates are in two orders, as {one} and {other} show; write all in one"
        sheet.faults.append(Fault(message, sheet.label))
    settled = order or next(iter(shown), None)
    moments: dict[str, list[datetime | None]] = {column.name: [] for column in columns}
    zoned = None
    for column in columns:
        for index, cell in enumerate(read[column.name]):
            try:
                moment = _moment(cell, sheet.cells[column.name][index], column, settled)
                if moment is not None:
                    zoned = moment.tzinfo is not None if zoned is None else zoned
                    if zoned != (moment.tzinfo is not None):
                        raise ValueError("give every time an offset from UTC, or none of them")
                    moment = moment.astimezone(UTC) if zoned else moment
            except (ValueError, OverflowError) as error:
                sheet.refuse(index, column.name, str(error))
                moment = None
            moments[column.name].append(moment)
        _note_missing_times(sheet, column, read[column.name])
    if order is None:
        _doubt_the_reading(sheet, written, [m for m in chain(*moments.values()) if m], columns)
    return {
        name: pd.to_datetime(np.array(found, object), utc=bool(zoned))
        for name, found in moments.items()
    }


def _read(cell: Any) -> Any:
    return (plain_iso(cell) or read_date(cell) or cell) if isinstance(cell, str) and cell else cell


def _order_in_headers(sheet: Sheet, columns: Sequence[Column]) -> str | None:
    """The order that a header such as ``latest (dd/mm/yyyy)`` states."""
    stated = (unit.lower() for column in columns for unit in sheet.units.get(column.name, ()))
    orders = {"".join(found.groups()) for found in map(_DATE_FORMAT.match, stated) if found}
    return orders.pop() if orders in ({"dmy"}, {"mdy"}, {"ymd"}) else None


def _orders_shown(written: Iterable[Written]) -> dict[str, Written]:
    """``dmy`` and ``mdy``, each with a date that needs it. With points, the day comes first."""
    orders: dict[str, Written] = {}
    for cell in (cell for cell in written if cell.unordered):
        if cell.numbers[0] > 12 or cell.mark == ".":
            orders.setdefault("dmy", cell)
        elif cell.numbers[1] > 12:
            orders.setdefault("mdy", cell)
    return orders


def _moment(cell: Any, text: Any, column: Column, order: str | None) -> datetime | None:
    """The date in a cell, or None for an open end. Raises `ValueError` with the reason.

    Args:
        cell: The cell, taken apart if it is in a known form.
        text: The cell as it was written, for messages.
        column: The column.
        order: ``dmy``, ``mdy`` or ``ymd``, if it is settled.
    """
    if isinstance(cell, date):
        return cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
    if cell == "" and column.default is None:
        raise ValueError("the cell is empty")
    if cell == "" or cell == column.default or _is_open_end(cell, column):
        return None
    if not isinstance(cell, Written):
        raise ValueError(_why_not(cell, column))
    advice = "settle it with --set date_order=dmy, mdy or ymd"
    if cell.unordered and order is None and cell.numbers[0] != cell.numbers[1]:
        raise ValueError(f"the day and month of {text!r} are unclear; {advice}")
    try:
        return cell.moment(order or "dmy")
    except (ValueError, OverflowError) as error:
        hint = f"; if the order is not {order}, {advice}" if cell.unordered else ""
        raise ValueError(f"{text!r} is not a date ({error}){hint}") from None


def _is_open_end(cell: Any, column: Column) -> bool:
    sign = "-" if column.default == -math.inf else ""
    return isinstance(cell, str) and cell.lower() in (sign + word for word in INFINITY)


def _why_not(cell: Any, column: Column) -> str:
    if not looks_like_date(cell):
        like = "such as 2026-03-04" if column.kind == "date" else "like the other times"
        return f"expected a date, {like}, got {cell!r:.90}"
    if (zone := _ZONE_NAME.search(cell)) and read_date(cell[: zone.start() + 1]):
        return f"the time zone {zone[1]!r} may mean several offsets; give its own, as in +08:00"
    return f"{cell!r:.90} is not a date in a known form; write it as 2026-03-04 18:00"


def _note_missing_times(sheet: Sheet, column: Column, cells: list[Any]) -> None:
    """People who give a deadline as a day often mean its end.

    Args:
        sheet: The table, which takes the notes and faults.
        column: The column.
        cells: Its cells, taken apart if they are in a known form.
    """
    if column.default != math.inf:
        return
    bare = [i for i, cell in enumerate(cells) if isinstance(cell, Written) and cell.clock is None]
    # A spreadsheet's date does not say whether its midnight was typed, but a column of them does.
    held = [i for i, cell in enumerate(sheet.cells[column.name]) if isinstance(cell, date)]
    if all(cells[i].timetuple()[3:6] == (0, 0, 0) for i in held):
        bare += held
    message = "a date with no time means 00:00, the start of that day; for its end, add 24:00"
    sheet.note(message, column.name, (sheet.rows[index] for index in bare))


def _doubt_the_reading(
    sheet: Sheet, written: list[Written], moments: list[datetime], columns: Sequence[Column]
) -> None:
    """Look at all the dates together for signs that each was misread in the same way.

    Args:
        sheet: The table, which takes the notes and faults.
        written: The dates that were given as text.
        moments: All the dates, as they were read.
        columns: The columns of dates.
    """
    if not written or not moments:
        return
    first, last = min(moments), max(moments)
    span = f"the dates run from {first:%Y-%m-%d} to {last:%Y-%m-%d}"
    if last - first > _LONGEST_LIKELY_SPAN:
        if any(cell.short_year for cell in written) and _has_shorter_reading(written, last - first):
            advice = "write years in full, or settle it with --set date_order=ymd, dmy or mdy"
            sheet.faults.append(Fault(f"as they were read, {span}; {advice}", sheet.label))
        elif any(cell.clock is None for cell in written):
            sheet.note(f"{span}; if that is wrong, write them as 2026-03-04 18:00")
    offsets = [(cell.zone.utcoffset(None), cell.clock) for cell in written if cell.zone]
    if offsets and all(clock is not None and -offset > clock for offset, clock in offsets):
        sheet.note("what follows each time was read as its offset from UTC, not as a later time")
    held = [c for column in columns for c in sheet.cells[column.name] if isinstance(c, date)]
    if held and any(cell.unordered for cell in written) and all(cell.day <= 12 for cell in held):
        sheet.note(
            "some dates are text and some are the spreadsheet's own, whose day and month it may "
            f"have swapped: it holds one as {held[0]:%d %B %Y}"
        )


def _has_shorter_reading(written: list[Written], span: timedelta) -> bool:
    """Whether the last number could be a day, or an hour, in place of a year."""
    if not any(cell.unordered for cell in written):
        return True
    try:
        moments = [cell.moment("ymd") for cell in written]
        return max(moments) - min(moments) < span
    except (ValueError, TypeError, OverflowError):
        return False
