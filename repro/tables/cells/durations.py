"""Reads times of day and durations: ``08:30``, ``8:30 pm``, ``30:00``, ``1d 6h``, ``PT90M``."""

import re
import unicodedata
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from repro.schema.unit_names import SECONDS, SPELLINGS

_UNITS = {word: unit for unit in SECONDS for word in SPELLINGS["time"][unit].split()}
_UNITS |= {"m": "min", "w": "week"}
_CLOCK = re.compile(
    r"(?:(\d+) ?(?:days?|d),? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:h|hrs|uhr)?"
)
_HALF_DAY = re.compile(r"(0?\d|1[0-2])(?:[:.]([0-5]\d)(?::([0-5]\d))?)? ?([ap])(?:\. ?)?m\.?")
_HOURS_AND_MINUTES = re.compile(r"(\d+)(?: ?h ?|\.(?=\d\d ?uhr)|(?= ?uhr))([0-5]\d)?(?: ?uhr)?")
_PART = re.compile(r"(\d[\d.,]*) ?([^\W\d]+)\.?,? ?")
_ISO = re.compile(r"p(?:([\d.]+)d)?(?:t(?:([\d.]+)h)?(?:([\d.]+)m)?(?:([\d.]+)s)?)?")
_LONGEST_TEXT = 60


class Duration(NamedTuple):
    """Its length, and the unit in which it is written: ``h`` for anything that shows hours."""

    seconds: float
    unit: str = "h"


def read_duration(cell: Any, number: Callable[[str], float]) -> Duration | None:
    """None if the cell is no duration. ``number`` reads digits with the file's decimal mark."""
    if isinstance(cell, timedelta):
        return Duration(cell.total_seconds())
    if isinstance(cell, time) and cell.tzinfo is None:
        return Duration(3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6)
    if not isinstance(cell, str) or len(cell) > _LONGEST_TEXT:
        return None
    text = " ".join(unicodedata.normalize("NFKC", cell).lower().split())
    if found := _CLOCK.fullmatch(text) or _ISO.fullmatch(text):
        parts = [float((part or "0").replace(",", ".")) for part in found.groups()]
        seconds = sum(part * size for part, size in zip(parts, (86_400, 3_600, 60, 1), strict=True))
        return Duration(seconds) if any(found.groups()) else None
    if found := _HALF_DAY.fullmatch(text):
        hours = int(found[1]) % 12 + 12 * (found[4] == "p")
        return Duration(3600 * hours + 60 * int(found[2] or 0) + int(found[3] or 0))
    if found := _HOURS_AND_MINUTES.fullmatch(text):
        return Duration(3600 * int(found[1]) + 60 * int(found[2] or 0))
    worded = _PART.findall(text)
    units = [_UNITS.get(word, "") for _, word in worded]
    if not worded or _PART.sub("", text) or "" in units or len(set(units)) < len(units):
        return None
    seconds = sum(number(n) * SECONDS[unit] for (n, _), unit in zip(worded, units, strict=True))
    return Duration(seconds, "h" if "h" in units else units[0])


def as_elapsed(cell: Any) -> Any:
    """A workbook holds 24:00 or 30:00 as a date just after its day zero, in 1900 or in 1904."""
    if not isinstance(cell, date) or cell.year not in (1899, 1900, 1904):
        return cell
    moment = cell if isinstance(cell, datetime) else datetime(cell.year, cell.month, cell.day)
    if cell.year == 1904:
        return moment - datetime(1904, 1, 1)
    # Excel counts a 29 February 1900, which there was not.
    return moment - datetime(1899, 12, 31 if moment < datetime(1900, 3, 1) else 30)
