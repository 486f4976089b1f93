"""How people write a number, an empty cell and a total. These are facts about a text alone."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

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
INFINITY = ("inf", "infinity", "infinite", "∞", "unlimited", "no limit")
_NUMBER_LIKE = re.compile(
    rf"[-+−(.,'$€£¥￥ ]*(?:\d|(?:{'|'.join(INFINITY)})$)"
    # "March 14, 2026", "USD 40" and "PT6H".
    r"|[^\W\d]{1,9}\.?,? ?\d.*\d|P\w*\d[DHMS]$",
    re.IGNORECASE,
)
_DIGITS_ONLY = re.compile(r"[.,]?\d[\d.,:/' ]*(?:e[-+]?\d+)?")
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\ufeff]")
_LONGEST_TEXT = 400

# What people and programs put in a cell to say that it holds nothing.
DASHES = frozenset(("-", "--", "---", "–", "—", "−", "－", "$-", "$ -", "- €"))
_WORDS = ("na", "n/a", "n.a.", "n.a", "nan", "nat", "null", "none", "<na>", "\\n")
PLACEHOLDERS = DASHES | {
    *(spell(word) for word in _WORDS for spell in (str, str.upper, str.title)),
    *("NaN", "NaT"),
    # The empty dates of SAP and MySQL.
    *("00.00.0000", "00/00/0000", "0000-00-00", "0000-00-00 00:00:00"),
}
TOTAL = re.compile(
    r"\b(?:(?:sub|grand|ge)?tota+u?[lx](?:s|e|es|t)?|sums?|(?:zwischen|gesamt)?summe|somme|soma"
    r"|suma|summa|(?:ins)?gesamt\w*|ergebnis|razem|celkem|toplam|average|avg|mean|overall|all"
    r"|yhteensä|összesen|i alt|ukupno|spolu|jumlah|итого?|всего|разом)\b"
    r"|[合总總小][计計]|[합총소]계|^(?:[σ∑]|\*+|(?:max|min)(?:imum)?|median)$"
)


def is_called_total(name: Any) -> bool:
    return bool(TOTAL.fullmatch(str(name).casefold().removeprefix("grand ").strip(" :")))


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


def number_in(text: str, mark: str | None, delimiter: str | None) -> float:
    """The number that a text stands for, or NaN.

    Args:
        text: The whole cell.
        mark: The file's decimal mark, or None if it is not known.
        delimiter: What parts the file's cells. With commas, a point is the decimal mark.

    Raises:
        ValueError: It has two readings.
    """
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
