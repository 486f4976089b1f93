"""The forms in which a date may be written. Every part of a cell must belong to one of them."""

import re
import unicodedata
from datetime import datetime, timedelta, timezone
from typing import NamedTuple

_MONTHS = (
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_WEEKDAYS = (
    "monday montag",
    "tuesday dienstag",
    "wednesday mittwoch",
    "thursday donnerstag",
    "friday freitag",
    "saturday samstag",
    "sunday sonntag",
)
_NAME = r"(?P<month>[a-z]{3,10})\.?"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th|er)?"
_YEAR = r"(?P<year>(?:19|2[01])\d\d|9999|'?\d\d)"
_DATES = (
    r"(?P<year>\d{4})(?P<mark>[-/.]) ?(?P<month>\d{1,2})(?P=mark) ?(?P<day>\d{1,2})\.?",
    r"(?P<year>\d{4}) ?[年년] ?(?P<month>\d{1,2}) ?[月월] ?(?P<day>\d{1,2}) ?[日일]",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(?=[t ])",
    r"(?P<first>\d{1,2})(?P<mark>[-/.]) ?(?P<second>\d{1,2})(?P=mark) ?(?P<year>\d{4}|\d\d)",
    rf"{_DAY}\.?[-/ ]?(?:(?:of|de) )?{_NAME}(?:[-/ ]|, ?| de )?{_YEAR}",
    rf"{_NAME}[-/ ]?{_DAY}(?:[-/ ]|, ?){_YEAR}",
    rf"(?P<year>\d{{4}})[-/ ]{_NAME}[-/ ]{_DAY}",
)
_TIME = (
    r"(?:(?P<early_half>上午|下午|오전|오후) ?)?(?P<hour>\d{1,2})"
    r"(?:(?:[:.h时時]|(?<=\d\d))(?P<minute>[0-5]\d)分?"
    r"(?:(?:[:.]|(?<=\d{4}))(?P<seconds>[0-5]\d(?:[.,]\d{1,9})?))?)?"
    r"(?: ?(?P<half>[ap])(?:\. ?)?m\.?| ?(?P<word>h|hrs|uhr|时|時))?"
)
_ZONE = (
    r"(?P<zone> ?(?:z|utc|gmt)|(?: ?(?:utc|gmt) ?| )?(?P<sign>[-+])(?P<ahead>\d{1,2})"
    r"(?::?(?P<ahead_minutes>00|30|45))?(?: \([a-z]{2,5}\))?)?"
)
_WEEKDAY = r"(?:(?P<weekday>[a-z]{2,10})\.?,? )??"
_BEFORE_TIME = r"(?:t|,? (?:at |um |a |- )?|,|_|(?<=[a-z]{3}\d{4}):|(?<=[日일]))"
_FORMS = [
    re.compile(_WEEKDAY + form)
    for date in _DATES
    for form in (
        rf"{date}(?:{_BEFORE_TIME}{_TIME}{_ZONE})?",
        rf"{_TIME}{_ZONE},? (?:on )?{date}",
    )
] + [re.compile(rf"{_WEEKDAY}{_NAME} {_DAY} {_TIME}{_ZONE} (?P<year>\d{{4}})")]
_WEEKDAY_BEHIND = re.compile(r"^([\d./-]{8,10}) \(?((?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)\)?")
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T](?:[01]\d|2[0-3]):\d\d(?::\d\d)?")
_LONGEST_TEXT = 80
_FURTHEST_OFFSET = timedelta(hours=14)


class Written(NamedTuple):
    """A date as it is written, before its order is settled.

    Attributes:
        numbers: Year, month and day. If ``unordered``, the three as they stand in the cell.
        mark: What parts the numbers of an unordered date.
        short_year: Whether the year has two digits.
        clock: The time since midnight, if there is one.
    """

    numbers: tuple[int, int, int]
    unordered: bool = False
    mark: str = ""
    short_year: bool = False
    clock: timedelta | None = None
    zone: timezone | None = None
    weekday: int | None = None

    def moment(self, order: str | None) -> datetime:
        """Raises `ValueError` if there is no such day."""
        parts = dict(zip(order if self.unordered and order else "ymd", self.numbers, strict=True))
        year = parts["y"] + 2000 * self.short_year
        day = datetime(year, parts["m"], parts["d"], tzinfo=self.zone)
        if self.weekday not in (None, day.weekday()):
            raise ValueError(f"{day:%Y-%m-%d} is a {_WEEKDAYS[day.weekday()].split()[0].title()}")
        return day + (self.clock or timedelta())


def plain_iso(text: str) -> datetime | None:
    """The commonest form, by a quicker way."""
    try:
        return datetime.fromisoformat(text) if _PLAIN_ISO.fullmatch(text) else None
    except ValueError:
        return None


def read_date(text: str) -> Written | None:
    """None unless the whole text is in one of the forms."""
    if len(text) > _LONGEST_TEXT:
        return None
    text = _WEEKDAY_BEHIND.sub(r"\2 \1", _plain(text))
    for form in _FORMS:
        if found := form.fullmatch(text):
            try:
                return _written(found.groupdict())
            except LookupError:
                continue
    return None


def names_a_month(text: str) -> bool:
    return any(_number_of(word, _MONTHS, 3) for word in re.findall("[a-z]+", _plain(text)))


def _plain(text: str) -> str:
    """In lower case, with single spaces and no accents."""
    if not text.isascii():
        text = re.sub("[\u0300-\u036f\u200e\u200f]", "", unicodedata.normalize("NFKD", text))
        text = unicodedata.normalize("NFC", text).replace("−", "-")
    return " ".join(text.lower().split())


def _number_of(word: str, names: tuple[str, ...], shortest: int) -> int | None:
    """The one month or weekday, from 1, whose name in some language begins with the word.

    Args:
        word: A name, or the start of one.
        names: The spellings of each month or weekday.
        shortest: The fewest letters that will do.
    """
    fitting = [n for n, spellings in enumerate(names, start=1) if f" {word}" in f" {spellings}"]
    return fitting[0] if len(fitting) == 1 and len(word) >= shortest else None


def _written(parts: dict[str, str]) -> Written:
    """Raises `LookupError` if a part is not what its place in the form asks for."""
    year = parts["year"].lstrip("'")
    if unordered := "first" in parts:
        numbers = int(parts["first"]), int(parts["second"]), int(year)
    else:
        month = parts["month"]
        number = int(month) if month.isdecimal() else _needed(_number_of(month, _MONTHS, 3))
        numbers = int(year), number, int(parts["day"])
    weekday = _needed(_number_of(parts["weekday"], _WEEKDAYS, 2)) - 1 if parts["weekday"] else None
    clock = _clock(parts, short_year=len(year) == 2) if parts["hour"] else None
    mark = parts.get("mark", "")
    return Written(numbers, unordered, mark, len(year) == 2, clock, _zone(parts), weekday)


def _needed(number: int | None) -> int:
    if number is None:
        raise LookupError
    return number


def _clock(parts: dict[str, str], short_year: bool) -> timedelta:
    hour, half = int(parts["hour"]), parts["half"] or parts["early_half"]
    is_afternoon = half in ("p", "下午", "오후")
    # In "14 Mar 06 18", nothing shows which number is the year.
    is_bare = not (parts["minute"] or half or parts["word"])
    if (half and hour > 12 and not is_afternoon) or (is_bare and short_year):
        raise LookupError
    clock = timedelta(
        hours=hour % 12 + 12 * is_afternoon if half else hour,
        minutes=int(parts["minute"] or 0),
        seconds=float((parts["seconds"] or "0").replace(",", ".")),
    )
    # In "2026-03-14 06-12", the end of a window would pass for an offset.
    if clock > timedelta(days=1) or (is_bare and parts["sign"]):
        raise LookupError
    return clock


def _zone(parts: dict[str, str]) -> timezone | None:
    if not parts["zone"]:
        return None
    ahead = timedelta(hours=int(parts["ahead"] or 0), minutes=int(parts["ahead_minutes"] or 0))
    if ahead > _FURTHEST_OFFSET:
        raise LookupError
    return timezone(-ahead if parts["sign"] == "-" else ahead)
