"""Recognises a column by its header, which may state a unit: ``Max speed [kn]``, ``length_km``."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from repro.schema import Column
from repro.schema.units import own_units, parse_unit
from repro.tables.names import key

HEADER_ROWS_SEARCHED = 50
SETTINGS_COLUMNS = (
    Column("name", "The setting", "text"),
    Column("value", "Its value", "text"),
    Column("unit", "The value's unit, which is checked", "text", ""),
    Column("meaning", "Any text", "text", ""),
)
_LONGEST_HEADER = 120
_BRACKETED = re.compile(r"([^(\[（]+)[(\[（](.*)[)\]）]\W*", re.DOTALL)
_WORD_END = re.compile(r"(?<=[^\W_])(?=[\W_])")


class Heading(NamedTuple):
    """The column that a header names and the unit that it states. An exact one is the bare name."""

    column: str
    unit: str
    exact: bool


class Headers:
    """The headers by which some columns may go."""

    def __init__(self, columns: Iterable[Column]) -> None:
        self._by_name = {key(column.name): column for column in columns}
        self._by_stem = {key(_stem(column)): column for column in self._by_name.values()}

    def read(self, cell: Any) -> Heading | None:
        if not isinstance(cell, str) or len(cell) > _LONGEST_HEADER:
            return None
        text = cell.strip()
        if not re.match(r"[^\d#]", text):
            return None
        if column := self._by_name.get(key(text)):
            return Heading(column.name, "".join(re.findall("[%$€£¥]", text)), True)
        if (parts := _BRACKETED.fullmatch(text)) and (column := self._named(parts[1])):
            return Heading(column.name, parts[2].strip(), False)
        for end in reversed([found.start() for found in _WORD_END.finditer(text)]):
            column, unit = self._named(text[:end]), text[end:].lstrip(" \n_,:/-")
            if column and column.unit and parse_unit(unit):
                return Heading(column.name, unit, False)
        return None

    def _named(self, text: str) -> Column | None:
        return self._by_name.get(key(text)) or self._by_stem.get(key(text))


@lru_cache(maxsize=128)
def _headers_of(columns: tuple[Column, ...]) -> Headers:
    return Headers(columns)


def headers_of(columns: Sequence[Column]) -> Headers:
    return _headers_of(tuple(columns))


def known_headers(cells: Iterable[Any], columns: Sequence[Column]) -> int:
    """How many of the columns a row names."""
    headers = headers_of(columns)
    return len({heading.column for heading in map(headers.read, cells) if heading})


def _stem(column: Column) -> str:
    """The name without the unit that it ends in: ``length`` for ``length_m``."""
    for end in _WORD_END.finditer(column.name) if column.unit else ():
        atoms = parse_unit(column.name[end.end() + 1 :])
        if atoms and own_units(atoms, column) is not None:
            return column.name[: end.start()]
    return column.name
