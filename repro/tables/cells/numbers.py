"""Reads numbers as people write them, and refuses those that have two readings."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import date, time, timedelta
from decimal import Decimal
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from repro._support.arrays import Floats
from repro.schema import Column
from repro.tables.cells.durations import read_duration
from repro.tables.cells.units import parse_unit
from repro.tables.layout.sheet import Sheet
from repro.tables.sources.page import Unusable

_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:[{group} ']\d{{2,3}})*[{group} ']\d{{3}})"
        rf"(?:[{mark}](\d*))?(e[-+]?\d{{1,3}})?"
    )
    for mark, group in (".,", ",.")
}
_DRESSING = re.compile(r"(\(?)([-+]?)[$€£¥]? ?([-+]?)(.*?) ?([$€£¥%]?)(\)?)", re.DOTALL)
_FRACTION = re.compile(r"(0|[1-9]\d{0,17})/([1-9]\d{0,17})")
# In a window, these are a day with no year and a range with no end.
_NO_TIME = re.compile(r"\d+/\d+|.*\d-")
INFINITY = ("inf", "infinity", "infinite", "∞", "unlimited", "no limit")
_NUMBER_LIKE = re.compile(
    rf"[-+−(.,'$€£¥￥ ]*(?:\d|(?:{'|'.join(INFINITY)})$)"
    # "March 14, 2026", "USD 40" and "PT6H".
    r"|[^\W\d]{1,9}\.?,? ?\d.*\d|P\w*\d[DHMS]$",
    re.IGNORECASE,
)
_DIGITS_ONLY = re.compile(r"[.,]?\d[\d.,:/' ]*(?:e[-+]?\d+)?")
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\ufeff]")
_CURRENCY = re.compile("[$€£¥]")
_WITH_UNIT = re.compile(
    r"(?P<digits>[-+−$€£¥]{0,2}[\d.,' \xa0\u202f]*\d) ?(?P<after>[^\d.,].{0,30})"
    r"|(?P<before>[A-Z]{3}|[A-Z]{1,2}\$|[₹₩₽₺]|kr\.?) ?(?P<amount>[-+−]?[\d.,' \xa0\u202f]+)"
)
_LONGEST_TEXT = 400
_LARGEST_INTEGER = 2**53


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that the unambiguous numbers among the cells use."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or ("." not in marks and "." in cell)):
            digits = _undressed(cell)[0]
            fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
            if len(fitting) == 1:
                marks.update(fitting)
    return marks


def looks_like_number(cell: Any) -> bool:
    """Whether a cell is meant as a number, a time or a date, be it readable or not."""
    return not isinstance(cell, str) or cell[:1].isdigit() or bool(_NUMBER_LIKE.match(cell))


def is_number(cell: Any) -> bool:
    """Whether a cell holds a number or a time, and no words."""
    if isinstance(cell, str):
        return bool(cell) and bool(_DIGITS_ONLY.fullmatch(_undressed(cell)[0]))
    return isinstance(cell, Real | Decimal | time | timedelta)


def parse_numbers(sheet: Sheet, column: Column, mark: str | None) -> Floats:
    """Convert a column, noting each cell that cannot be read. ``mark`` is None when unknown.

    A duration comes as seconds, and is listed in ``sheet.durations``.
    """
    cells = sheet.cells[column.name]
    values = _plain(cells, mark)
    has_bare = bool(np.isfinite(values).any())
    for index in np.flatnonzero(~np.isfinite(values)).tolist():
        try:
            values[index] = _number(sheet, index, column, mark, has_bare)
        except (ValueError, OverflowError) as error:
            sheet.refuse(index, column.name, str(error))
            values[index] = 0.0
    if column.kind == "integer":
        wrong = (values != np.round(values)) | (np.abs(values) > _LARGEST_INTEGER)
        for index in np.flatnonzero(wrong).tolist():
            sheet.refuse(index, column.name, f"expected a whole number, got {cells[index]!r}")
            values[index] = 0.0
    if column.unit == "share":
        _apply_percent(sheet, column, values)
    return values


def _plain(cells: list[Any], mark: str | None) -> Floats:
    """The fast path: NaN wherever a cell needs a closer look."""

    def convert(cell: Any) -> float:
        try:
            if type(cell) is str:
                is_plain = cell and "_" not in cell if mark == "." else cell.isdecimal()
                return float(cell) if is_plain else math.nan
            return float(cell) if type(cell) in (float, int) else math.nan
        except (ValueError, OverflowError):
            return math.nan

    return np.fromiter(map(convert, cells), float, len(cells))


def _number(sheet: Sheet, index: int, column: Column, mark: str | None, has_bare: bool) -> float:
    """One cell's value. ``has_bare`` says whether its column also holds numbers without a unit."""
    cell = sheet.cells[column.name][index]
    if isinstance(cell, str) and not cell:
        if column.default is None:
            raise ValueError("the cell is empty")
        return float(column.default)
    if column.kind == "time" and isinstance(cell, str) and _NO_TIME.fullmatch(cell):
        raise ValueError(f"{cell!r} is unclear; write a decimal number, or a date with its year")
    from_text = partial(_from_text, mark=mark, delimiter=sheet.delimiter)
    value, unit = math.nan, ""
    if isinstance(cell, str):
        value = from_text(cell)
        unit = "".join(_CURRENCY.findall(cell)) if "{money}" in column.unit else ""
        if cell.endswith("%") and column.unit not in ("", "share") and math.isfinite(value):
            message = "the column holds no shares, but a percentage was read as one: 80% as 0.8"
            sheet.note(message, column.name, [sheet.rows[index]])
    elif isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        value = float(cell)
    if math.isnan(value) and column.unit == "{time}":
        duration = read_duration(cell, from_text)
        if duration and math.isfinite(duration.seconds):
            sheet.durations.setdefault(column.name, {})[index] = duration.unit
            return duration.seconds
    if math.isnan(value) and column.unit and isinstance(cell, str):
        parts = _WITH_UNIT.fullmatch(cell)
        if parts and parse_unit(unit := parts["before"] or parts["after"]):
            value = from_text((parts["digits"] or parts["amount"]).strip())
            if has_bare and column.unit == "{time}" and column.name not in sheet.units:
                raise ValueError(f"{cell!r} cannot be converted to the unit of the plain numbers")
    if math.isnan(value):
        raise ValueError(_why_not(cell, column))
    if math.isinf(value) and value != column.default and not (column.may_be_infinite and value > 0):
        raise ValueError(f"expected a finite number, got {cell!r:.90}")
    if unit:
        sheet.state_unit(column.name, unit, sheet.rows[index])
    return value


def _why_not(cell: Any, column: Column) -> str:
    wanted = "a number, a time or a date" if column.kind == "time" else "a number"
    if isinstance(cell, Unusable):
        return f"expected {wanted}, got {cell!r}"
    if isinstance(cell, date | time | timedelta):
        what = "date" if isinstance(cell, date) else "time"
        cause = "like the other times" if column.kind == "time" else "check the cell's format"
        return f"expected a number ({cause}), got the {what} {cell}"
    hint = "; leave the cell empty if there is none" if column.default is not None else ""
    return f"expected {wanted}, got {cell!r:.90}{hint}"


def _apply_percent(sheet: Sheet, column: Column, values: Floats) -> None:
    """Under a header with %, 90 is 90%. But a spreadsheet holds a cell that shows 90% as 0.9."""
    stated = (parse_unit(unit) or () for unit in sheet.units.get(column.name, ()))
    if not any(atom.name == "%" for atoms in stated for atom in atoms):
        return
    cells = sheet.cells[column.name]
    bare = [i for i, cell in enumerate(cells) if cell != "" and "%" not in str(cell)]
    if (values[bare] > 1).any():
        for index in (index for index in bare if 0 < values[index] <= 1):
            message = f"{values[index]:g} was read as {values[index]:g}%, like the other numbers"
            sheet.note(message, column.name, [sheet.rows[index]])
        values[bare] /= 100
    elif values[bare].any() and not sheet.in_workbook:
        largest = values[bare].max()
        sheet.note(f"{largest:g} was read as {largest:.0%}, not as {largest:g}%", column.name)


def _undressed(text: str) -> tuple[str, int, int]:
    """The digits without sign, currency or percent; then the sign and the power of ten."""
    text = unicodedata.normalize("NFKC", text) if not re.search("[²³¹⁰-⁹¼-¾]", text) else "?"
    text = (
        _INVISIBLE.sub("", text)[:_LONGEST_TEXT]
        .lower()
        .replace("−", "-")
        .replace("’", "'")
        .removeprefix("'")
    )
    if text.endswith(("-", "–")):
        # Price lists write 380,- for 380,00, and SAP writes 5- for -5.
        text = re.sub(r"(.*\d)-$", r"-\1", re.sub(r"(?<=\d[.,])[-–]+$", "", text))
    match = _DRESSING.fullmatch(text)
    assert match is not None
    opened, before, after, digits, suffix, closed = match.groups()
    if (
        bool(opened) != bool(closed)
        or len(opened + before + after) > 1
        or len(text) == _LONGEST_TEXT
    ):
        return "?", 1, 0
    return digits, -1 if opened or "-" in before + after else 1, -2 if suffix == "%" else 0


def _from_text(text: str, mark: str | None, delimiter: str | None) -> float:
    digits, sign, power = _undressed(text)
    if digits in INFINITY:
        return sign * math.inf
    if fraction := _FRACTION.fullmatch(digits):
        return sign * int(fraction[1]) / int(fraction[2]) * 10.0**power
    if mark is None and _AMBIGUOUS.fullmatch(digits) and ("," in digits or delimiter != ","):
        whole, part = re.split("[.,]", digits)
        raise ValueError(
            f"{text!r} may mean {whole}{part} or {whole}.{part}; "
            "settle it with --set decimal=point or --set decimal=comma"
        )
    for tried in mark or ".,":
        match = _FORMS[tried].fullmatch(digits)
        if match and (match[1] or match[2]):
            exponent = int((match[3] or "e0")[1:]) + power
            return sign * float(f"{re.sub('[^0-9]', '', match[1])}.{match[2] or 0}e{exponent}")
    return math.nan
