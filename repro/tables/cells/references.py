"""Matches the names by which one table refers to the rows of another."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np

from repro.schema import Schema
from repro.tables.layout.sheet import Sheet, users_of_names

# pandas writes a column of whole numbers in this way once one of its cells is empty.
_WITH_POINT_ZERO = re.compile(r"(-?[1-9]\d*|0)[.,]0+")


def match_names(schema: Schema, sheets: Mapping[str, Sheet], tables: Mapping[str, Any]) -> None:
    """Respell a name that is not known, where it can only mean one that is.

    Args:
        schema: Says which column refers to which.
        sheets: The raw tables, which take the notes.
        tables: Their columns as converted. The names are changed in place.
    """
    for (table, column_name), referring in users_of_names(schema, sheets).items():
        defined = tables[table][column_name]
        used = {name for user, name_column in referring for name in tables[user][name_column]}
        spellings = _spellings(sheets[table], column_name, defined, used)
        for user, name_column in referring:
            names = tables[user][name_column]
            for name in set(names) - set(defined) - {None, ""}:
                if len(meant := spellings.get(_loosely(name), [])) == 1:
                    _respell(sheets[user], name_column, names, name, meant[0])


def _spellings(
    sheet: Sheet, column: str, names: np.ndarray, used: set[str]
) -> dict[str, list[str]]:
    """The names that look alike, together. A table that has several of them gets a note.

    Args:
        sheet: The table, which takes the notes and faults.
        column: The column that defines the names.
        names: Its values. ``7.0`` beside ``7`` is respelt in place.
        used: The names that other tables use.
    """
    alike: dict[str, list[str]] = {}
    for name in filter(None, dict.fromkeys(names)):
        alike.setdefault(_loosely(name), []).append(name)
    for group in (group for group in alike.values() if len(group) > 1):
        main = next((name for name in group if name in used), group[0])
        for name in [name for name in group if name != main and name not in used]:
            if _whole(name) == _whole(main):
                _respell(sheet, column, names, name, main)
                group.remove(name)
                continue
            rows = [sheet.rows[index] for index in np.flatnonzero(names == name)]
            doubt = f"{name!r} and {main!r} were read as different names"
            sheet.note(doubt, column, rows)
            both = np.flatnonzero((names == name) | (names == main))
            sheet.doubts |= {sheet.rows[index]: doubt for index in both}
    return alike


def _respell(sheet: Sheet, column: str, names: np.ndarray, written: str, meant: str) -> None:
    """Replace one spelling of a name with another, with a note unless they are the same number.

    Args:
        sheet: The table, which takes the notes and faults.
        column: The column.
        names: Its values, which are changed in place.
        written: The spelling to replace.
        meant: The one to put there.
    """
    places = np.flatnonzero(names == written)
    names[places] = meant
    if _whole(written) != _whole(meant):
        sheet.note(f"{written!r} was read as {meant!r}", column, (sheet.rows[i] for i in places))


def _whole(name: str) -> str:
    return found[1] if (found := _WITH_POINT_ZERO.fullmatch(name)) else name


def _loosely(name: str) -> str:
    """Without case, spaces, invisible signs, or the zeros that a spreadsheet drops from 007."""
    shown = "".join(sign for sign in name if unicodedata.category(sign) != "Cf")
    text = _whole("".join(unicodedata.normalize("NFKC", shown).casefold().split()))
    return text.lstrip("0") if text.isdecimal() else text
