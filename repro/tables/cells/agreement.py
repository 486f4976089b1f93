"""Holds every stated unit against its column, and against the others of the same problem.

Nothing is converted but durations, which carry their own unit.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from repro.errors import Fault
from repro.schema import Column
from repro.schema.unit_names import CURRENCY_SIGNS, SECONDS
from repro.schema.units import own_units, parse_unit
from repro.tables.layout.sheet import Sheet

# What a column of dates states: that times are hours.
DATES = "dates"
_NO_UNIT = "a plain number"


class Converted(NamedTuple):
    """A column as it was read. A duration among its values is still in seconds."""

    sheet: Sheet
    column: Column
    values: Any


class _Statement(NamedTuple):
    unit: str
    written: str
    read: Converted


def settle_units(columns: Sequence[Converted]) -> dict[str, str]:
    """Refuse the units that disagree, and put the durations in the problem's unit of time.

    Returns:
        By quantity, the user's own unit, where the source states or implies it.
    """
    stated: dict[str, list[_Statement]] = {}
    # Dates come first, so that what disagrees with them is blamed.
    for read in sorted(columns, key=lambda r: DATES not in r.sheet.units.get(r.column.name, ())):
        if read.column.kind != "text":
            for written, row in read.sheet.units.get(read.column.name, {}).items():
                _hold(read, written, row, stated)
    for quantity, statements in stated.items():
        _note_if_alone(quantity, statements, columns)
    units = {quantity: statements[0].unit for quantity, statements in stated.items()}
    if any(read.sheet.durations.get(read.column.name) for read in columns):
        time_unit = units.get("time") or _time_unit_set(columns)
        _convert_durations(columns, time_unit)
        units["time"] = time_unit or "h"
    return units


def _time_unit_set(columns: Sequence[Converted]) -> str | None:
    """The unit that the setting ``time_unit`` names, in a topic that has one."""
    named = (read.values[0] for read in columns if read.column.name == "time_unit")
    atoms = parse_unit(next(named, "")) or ()
    return next((atom.name for atom in atoms if atom.dimension == "time"), None)


def _hold(read: Converted, written: str, row: int, stated: dict[str, list[_Statement]]) -> None:
    """Refuse a unit that does not suit its column, or that contradicts an earlier one.

    Args:
        read: The column.
        written: The unit, as the file has it.
        row: The number of the row that states it.
        stated: By quantity, the units stated so far. This one is added.
    """

    def refuse(message: str) -> None:
        sheet.faults.append(Fault(message, sheet.label, row, column.name))

    sheet, column, _ = read
    if written == column.unit_in_words or f"({written})" in column.meaning:
        return
    atoms = parse_unit("h" if written == DATES else written)
    wanted = column.unit_in_words or _NO_UNIT
    if atoms is None:
        refuse(f"the unit {written!r} is not known; if it is {wanted}, as elsewhere, remove it")
        return
    fixed = own_units(atoms, column)
    if fixed is None:
        refuse(f"the unit {written!r} does not suit it; convert the values to {wanted}")
    for quantity, unit in (fixed or {}).items():
        earlier = stated.setdefault(quantity, [])
        if rival := next((other for other in earlier if not _agree(other.unit, unit)), None):
            cause = f"{rival.read.column.name} has {rival.written!r}"
            cause = "with dates, every time is in hours" if rival.written == DATES else cause
            refuse(
                f"the unit {written!r} counts {quantity} in {unit}, but {cause}; "
                f"convert the values to {rival.unit}"
            )
        else:
            earlier.append(_Statement(unit, written, read))


def _agree(one: str, other: str) -> bool:
    return (
        one == other or one in CURRENCY_SIGNS.get(other, ()) or other in CURRENCY_SIGNS.get(one, ())
    )


def _note_if_alone(
    quantity: str, statements: list[_Statement], columns: Sequence[Converted]
) -> None:
    """A column is often marked because its unit is not that of the rest.

    Args:
        quantity: Such as ``time`` or ``money``.
        statements: The units that are stated for it.
        columns: All those of the problem.
    """
    unit, written, (sheet, column, _) = statements[0]
    is_odd = unit != "h" if quantity == "time" else unit.startswith(("thousand", "million", "cent"))
    unmarked = [
        read.column.name
        for read in columns
        if f"{{{quantity}}}" in read.column.unit.replace("{speed}", "{time}")
        and read.column.name in read.sheet.cells
        and read.column.name not in read.sheet.units
    ]
    if is_odd and unmarked:
        others = ", ".join(dict.fromkeys(unmarked))
        message = f"{written!r} is not converted, so {others} must count {quantity} in {unit} too"
        sheet.note(message, column.name)


def _convert_durations(columns: Sequence[Converted], unit: str | None) -> None:
    timed = [read for read in columns if read.sheet.durations.get(read.column.name)]
    written = {u for read in timed for u in read.sheet.durations[read.column.name].values()}
    for place, (sheet, column, values) in enumerate(timed):
        indices = list(sheet.durations[column.name])
        values[indices] /= SECONDS.get(unit or "h", 1)
        sample = f"{str(sheet.cells[column.name][indices[0]])!r}"
        if unit is not None and unit not in SECONDS:
            sheet.refuse(indices[0], column.name, f"{sample} cannot be counted in {unit}s")
        elif unit is None and "h" not in written:
            example = f"{column.name} ({sheet.durations[column.name][indices[0]]})"
            message = (
                f"{sample} is a duration, but nothing says in which unit the other times and the "
                f"rates are; state it in a header, as in '{column.name} (h)' or {example!r}"
            )
            sheet.refuse(indices[0], column.name, message)
        elif unit is None and place == 0:
            message = (
                f"times of day and durations such as {sample} were read as hours, "
                "so plain times are hours too, and speeds and rates are per hour"
            )
            sheet.note(message, column.name)
