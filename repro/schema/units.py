"""Reads a unit such as ``km/h`` or ``W/(m²·°C)``, and compares it with that of a column."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from repro.schema.columns import Column
from repro.schema.unit_names import FILLERS, RATES, SPELLINGS


class Atom(NamedTuple):
    """One factor of a unit. In a column's unit, a name of ``""`` stands for the user's own."""

    dimension: str
    name: str
    power: int


_BY_SPELLING = {
    spelling: (dimension, name)
    for dimension, units in SPELLINGS.items()
    for name, spellings in units.items()
    for spelling in spellings.split()
}
_DIMENSIONS = {name: dimension for dimension, name in _BY_SPELLING.values()}
_TWO_WORDS = re.compile(r"(nautical|sea|cubic|deg|°|m?pa)[ _·⋅*.-]*(?=(?:mile|met|[cfs](?![a-z])))")
_FORMAT = re.compile(r"(?:(?:\[?h+\]?|m+|s+|d+|y+)[:/. -]+){2,}(?:h+|m+|s+|d+|y+)|\[?h+\]?:mm")
_FACTOR = re.compile(r"(\$000|[^\d-]+|1)(-?\d)?")
_LONGEST_UNIT = 60
_ANY_POWER = "9"


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> tuple[Atom, ...] | None:
    """Its factors, or None if it is no known unit. Words such as ``each`` give no factor."""
    if len(text) > _LONGEST_UNIT:
        return None
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("ⁿ", _ANY_POWER)).lower()
    text = text.replace("−", "-").replace("^", "").strip()
    if _FORMAT.fullmatch(text):
        return ()
    text = _TWO_WORDS.sub(r"\1", re.sub(r"^in[ _]+(?=\S)", "", text))
    text = re.sub(r"(?<![a-z])per(?![a-z])", "/", text)
    words = re.findall(r"/|[^/ _·⋅*.,×()\[\]]+", re.sub(r"-(?!\d)|(?<=\d)(?=[a-z°])", " ", text))
    # In a name such as flow_m3_h, all after the first factor is below the line.
    has_line = "/" in words or "-" in text
    atoms: list[Atom] = []
    sign = 1
    for word in words:
        factors = () if word == "/" else _factors(word, sign)
        if factors is None:
            return None
        atoms += factors
        sign = -1 if word == "/" or (atoms and not has_line) else sign
    powers: dict[tuple[str, str], int] = {}
    for dimension, name, power in atoms:
        # A difference of one kelvin is one degree.
        name = "°C" if name == "K" and power < 0 else name
        powers[dimension, name] = powers.get((dimension, name), 0) + power
    return tuple(Atom(*unit, power) for unit, power in powers.items() if power)


def _factors(word: str, sign: int) -> tuple[Atom, ...] | None:
    parts = _FACTOR.fullmatch(word)
    if parts is None:
        return None
    base, power = parts[1], sign * int(parts[2] or 1)
    if (whole := f"{base}{abs(power)}") in _BY_SPELLING:
        base, power = whole, 1 if power > 0 else -1
    if base == "{speed}":
        return Atom("distance", "", power), Atom("time", "", -power)
    if base.startswith("{"):
        return (Atom(base.strip("{}"), "", power),)
    if base in RATES:
        above, below = RATES[base]
        return Atom(_DIMENSIONS[above], above, power), Atom(_DIMENSIONS[below], below, -power)
    if base in _BY_SPELLING:
        return (Atom(*_BY_SPELLING[base], power),)
    return () if word in FILLERS.split() else None


def own_units(atoms: tuple[Atom, ...], column: Column) -> dict[str, str] | None:
    """By quantity, the user's own units that a stated unit fixes. None if it does not suit.

    A factor may be left out, as when a cost per day is marked ``$``.
    """
    expected = parse_unit(column.unit) or ()
    if column.kind == "time":
        expected += (Atom("zone", "", 1),)
    fixed: dict[str, str] = {}
    for atom in atoms:
        places = [
            place
            for place in expected
            if place.power * atom.power > 0 and abs(atom.power) <= abs(place.power)
        ]
        free = [place.dimension for place in places if not place.name]
        if atom.name in (place.name for place in places) or _is_beside_the_point(atom, expected):
            continue
        # A cost may be counted in fuel.
        is_fuel = atom.dimension == "amount" and "amount" not in free and atom.power > 0
        quantity = "money" if is_fuel else atom.dimension
        if quantity not in free or fixed.setdefault(quantity, atom.name) != atom.name:
            return None
    return fixed


def _is_beside_the_point(atom: Atom, expected: tuple[Atom, ...]) -> bool:
    """A share may be in percent, and a plain count may say what it counts."""
    if atom.dimension == "share":
        return any(place.dimension == "share" for place in expected)
    return atom.name == "pump" and not (expected and atom.power > 0)
