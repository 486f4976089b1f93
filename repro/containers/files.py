"""Reads a liner from its tables, and the moves of an answer."""

from typing import Any

import numpy as np

from repro import tables
from repro.containers.model.indexing import WEEK
from repro.containers.problem import Liner
from repro.containers.schema import DECISIONS, SCHEMA
from repro.solution import Solution


def read(source: tables.Source, **settings: Any) -> Liner:
    """Read a liner from a folder, a workbook, or DataFrames by name.

    Args:
        source: Where the tables are.
        settings: ``weeks``, ``distribution`` or ``variation``, in place of those in the table
            ``settings``; ``encoding`` or ``decimal``, for a file that is ambiguous.

    Raises:
        InputError: With every fault found, by file, row and column.

    Example:
        >>> import pandas as pd
        >>> from repro import containers
        >>> liner = containers.instances.two_ports()
        >>> names = "sizes", "ports", "services", "calls"
        >>> frames = {name: pd.DataFrame(dict(getattr(liner, name))) for name in names}
        >>> containers.read(frames, weeks=4)
        <Liner: 2 ports, 1 services, 1 sizes, 4 weeks>
    """
    data = tables.read(source, SCHEMA, settings)
    with data.locating():
        liner = Liner(**{**data.tables, **data.settings})
    _note_unused_rows(data, liner)
    return liner


def read_answer(source: tables.Source | Solution, liner: Liner) -> tables.Data:
    """Read the table ``moves`` of an answer, and nothing else."""
    index = liner.index
    return tables.read_answer(source, DECISIONS, [*index.services, *index.ports, *index.sizes])


def _note_unused_rows(data: tables.Data, liner: Liner) -> None:
    late = (
        f"not used, as the horizon ends with week {liner.weeks}; "
        "weeks and days count from the start of the plan, not of the year"
    )
    for table in ("forecast", "bookings"):
        data.note(data.tables[table]["week"] > liner.weeks, table, "week", late)
    data.note(data.tables["aboard"]["day"] > WEEK * liner.weeks, "aboard", "day", late)
    for table in ("history", "slot_history") if liner.distribution != "history" else ():
        every_row = np.ones(len(data.tables[table]["week"]), bool)
        data.note(every_row, table, None, f"not used, as the distribution is {liner.distribution}")
