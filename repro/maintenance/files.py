"""Reads a fleet from the tables ``groups`` and ``settings``."""

from math import isnan
from typing import Any

import pandas as pd

from repro import tables
from repro.errors import Fault, InputError
from repro.maintenance.calendars.dates import valid_time_unit
from repro.maintenance.problem import Fleet
from repro.maintenance.schema import DECISIONS, SCHEMA
from repro.solution import Solution

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": False}


def read(source: tables.Source, **settings: Any) -> Fleet:
    """Read a fleet from a folder, a file, a workbook or a DataFrame.

    Args:
        source: Where the tables ``groups`` and ``settings`` are.
        settings: Any setting, such as ``setup_cost``, in place of the table's; ``encoding``,
            ``decimal`` or ``date_order``, for a file that is ambiguous.

    Raises:
        InputError: With every fault found, by file, row and column.

    Example:
        >>> import pandas as pd
        >>> from repro import maintenance
        >>> vans = {"group": "vans", "vehicles": 40, "running_cost": 60, "cost_growth": 0.3}
        >>> table = pd.DataFrame([vans | {"maintenance_cost": 350}])
        >>> maintenance.read(table, setup_cost=1500).vehicles
        array([40.])
    """
    data = tables.read(source, SCHEMA, settings)
    with data.locating():
        given, stated = valid_time_unit(data.settings["time_unit"]), data.units.get("time")
        if given and stated and given != stated:
            message = f"it is {given}, but a header or a unit counts time in {stated}"
            raise InputError(Fault(message, "settings", column="time_unit"))
        if stated and not pd.isna(data.settings["start_date"] or None):
            data.settings["time_unit"] = stated
        stagger, horizon = data.settings["stagger"], data.settings["horizon"]
        data.settings["stagger"] = _TRUTH.get(stagger.lower(), stagger)
        data.settings["horizon"] = None if isnan(horizon) else horizon
        return Fleet(**data.tables["groups"], **data.settings)


def read_answer(source: tables.Source | Solution, fleet: Fleet) -> tables.Data:
    """The decisions of any method's answer, from its tables ``overview`` and ``groups``."""
    return tables.read_answer(source, DECISIONS, fleet.group.tolist())
