"""Takes every table of a problem through the steps of this stage."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from repro.errors import InputError
from repro.schema import Schema
from repro.tables.headers import SETTINGS_COLUMNS
from repro.tables.layout.gathering import gather
from repro.tables.layout.remarks import leave_out_remarks
from repro.tables.layout.settings import as_listed, setting_sheets
from repro.tables.layout.sheet import Sheet, with_names_in_use
from repro.tables.layout.strays import account_for_strays
from repro.tables.sources.matching import Match


class Sheets(NamedTuple):
    """A problem's raw cells, in their places.

    Attributes:
        tables: The sheet of each table that is there.
        listed: The table ``settings``, for its notes and faults.
        singles: Each setting that was given, as a sheet of one cell.
        is_answer: Whether they hold a solver's decisions, among which no row is a total.
    """

    tables: dict[str, Sheet]
    listed: Sheet
    singles: dict[str, Sheet]
    is_answer: bool = False


def arrange(
    match: Match, schema: Schema, overrides: Mapping[str, Any], is_answer: bool = False
) -> Sheets:
    """Find the data in each grid.

    Args:
        match: The grids by table, and the faults of the source.
        schema: The tables and settings that are wanted.
        overrides: Settings from the caller, which take the place of the source's.
        is_answer: Whether other columns are to be expected, so that they need no note.

    Raises:
        InputError: Some table cannot be read at all. Lesser faults stay with their sheets.
    """
    sheets, faults = {}, list(match.faults)
    for name, (label, grid) in match.grids.items():
        columns = schema.tables.get(name, SETTINGS_COLUMNS)
        may_be_empty = name == "settings" or name in schema.optional
        try:
            grid = as_listed(grid, schema.settings) if name == "settings" else grid
            sheets[name] = gather(label, grid, columns, schema.settings, may_be_empty)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)

    listed = sheets.pop("settings", Sheet("settings"))
    for name, in_use in with_names_in_use(schema, sheets):
        if is_answer:
            sheets[name].others = {p: c for p, c in sheets[name].others.items() if not c[0]}
        # Where no cell must name an answer's row, its place does, so an empty row counts too.
        is_by_place = is_answer and all(c.default is not None for c in schema.tables[name])
        leave_out_remarks(sheets[name], schema.tables[name], in_use, keep_blanks=is_by_place)
        account_for_strays(sheets[name], schema.tables[name], schema if schema.is_problem else None)
    leave_out_remarks(listed, SETTINGS_COLUMNS, ())
    account_for_strays(listed, SETTINGS_COLUMNS, None)
    return Sheets(sheets, listed, setting_sheets(listed, schema.settings, overrides), is_answer)
