"""Fuel as ships record it: tables of the consumption in a day, by speed.

Between two rows the consumption is interpolated linearly, which is what a ship burns if it holds
each of the two speeds for part of the leg. No table is extrapolated, so it limits the speed.
"""

import warnings
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from repro._support.arrays import Floats, Ints, frozen
from repro.errors import Fault, InputError, InputWarning
from repro.schema import declared_faults, frozen_table
from repro.schema.frozen import as_name
from repro.speed.schema import FUEL_COLUMNS, SCHEMA

# The share by which a row may lie above the line between two others, and be taken for noise.
_LARGEST_BUMP = 0.05
# A row that lies above that line by no more than this share is on it.
_ROUNDING = 1e-12

Fuel = Mapping[str, np.ndarray]


class Rows(NamedTuple):
    """For each leg, the first and the last row of its table. Both are -1 if it has none."""

    first: Ints
    last: Ints


def as_fuel(source: Any) -> Fuel:
    """The tables one after the other, each in order of speed, and each convex."""
    given = frozen_table("fuel", source, FUEL_COLUMNS)
    name, speed, consumption = (given[column.name] for column in FUEL_COLUMNS)
    faults = declared_faults(SCHEMA, {"fuel": given}, {})
    faults.raise_any()

    table = pd.factorize(name)[0]
    order = np.lexsort((speed, table))
    bump = np.empty(len(order))
    for rows in np.split(order, np.flatnonzero(np.diff(table[order])) + 1):
        bump[rows] = consumption[rows] - _convex_hull(speed[rows], consumption[rows])
    faults.rows(
        bump > _LARGEST_BUMP * consumption,
        "fuel",
        "consumption",
        lambda row: (
            f"the table is not convex: its other rows give {consumption[row] - bump[row]:.4g} at "
            f"speed {speed[row]:g}. Is this row too high, or one beside it too low?"
        ),
    )
    faults.raise_any()
    is_bump = bump > _ROUNDING * consumption
    if is_bump.any():
        speeds = ", ".join(f"{name[row]} {speed[row]:g}".strip() for row in np.flatnonzero(is_bump))
        message = (
            f"fuel: left out the speeds {speeds}. Holding a lower and a higher speed for part of "
            "a leg each burns less, and the plan counts on that"
        )
        warnings.warn(message, InputWarning, stacklevel=4)
    kept = order[~is_bump[order]]
    return frozen_table("fuel", {c: given[c][kept] for c in given}, FUEL_COLUMNS)


def as_table_names(names: Any, legs: int, fuel: Fuel | None) -> np.ndarray:
    """The name of each leg's table, with a missing one as the empty name.

    Args:
        names: The column ``fuel_table`` as given. If it is None, every leg takes the only table.
        legs: The number of legs.
        fuel: The route's fuel tables, if it has any.
    """
    if names is None and fuel is not None and "" not in fuel["name"]:
        known = list(dict.fromkeys(fuel["name"]))
        if len(known) > 1:
            message = f"no leg names its fuel table; choose from {', '.join(known)}"
            raise InputError(Fault(message, "route", column="fuel_table"))
        names = known[0] if known else None
    codes, distinct = pd.factorize(frozen(names, legs, "route", "fuel_table", object))
    spelt = np.array([*(as_name(name) or "" for name in distinct), ""], object)
    return frozen(spelt[codes], legs, "route", "fuel_table", object)


def rows_of_legs(fuel: Fuel, fuel_table: np.ndarray) -> Rows:
    """Where in ``fuel`` each leg finds the table that ``fuel_table`` names."""
    names = fuel["name"]
    firsts = np.flatnonzero(np.append(True, names[1:] != names[:-1]))
    table = pd.Index(names[firsts], dtype=object).get_indexer(pd.Index(fuel_table, dtype=object))
    return Rows(
        np.append(firsts, -1)[table], np.append(firsts[1:] - 1, [len(names) - 1, -1])[table]
    )


def _convex_hull(speed: Floats, consumption: Floats) -> Floats:
    """At each ``speed``, in rising order, the least consumption of any mix of the speeds."""
    corners: list[int] = []
    for row in range(len(speed)):
        while len(corners) > 1:
            ends, middle = [corners[-2], row], corners[-1]
            if consumption[middle] <= np.interp(speed[middle], speed[ends], consumption[ends]):
                break
            corners.pop()
        corners.append(row)
    return np.interp(speed, speed[corners], consumption[corners])
