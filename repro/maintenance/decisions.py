"""Checks the basic period, the multipliers and the first visits that any method has chosen.

Those decisions fix the whole schedule, and so its cost. A group that is given no first visit starts
freshly maintained at time zero, as in the thesis, and first comes in after one full cycle.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from repro._support.arrays import Floats
from repro._support.faults import Faults
from repro.errors import Fault, InputError, unknown
from repro.maintenance.checking import load
from repro.maintenance.checking.cycles import cycle_violations, total_cost
from repro.maintenance.problem import Fleet
from repro.report import Report
from repro.schema.frozen import as_name

# A solver's whole numbers may be off by this much, whatever the tolerance.
_WHOLE = 1e-6
# A cycle is a product, and is right to this share at best.
_ROUNDING = 1e-12
# Beyond this, a float cannot tell one period from the next.
_MOST_PERIODS = 2.0**53
_MOST_NAMES_SUGGESTED = 50
_UNKNOWN_COST = (
    "The answer has no cost, because the model prices only a positive period, and cycles that "
    "leave time for the maintenance itself."
)


def check_decisions(
    fleet: Fleet, decisions: Mapping[str, Mapping[str, Any]], tolerance: float
) -> Report:
    """Test the decisions against the fleet's limits, and price them.

    Args:
        fleet: The groups and the set-up cost.
        decisions: The tables ``overview`` and ``groups``, as arrays by column.
        tolerance: The share to which the period is taken to be right. The cost is always that of
            the period as given.

    Raises:
        InputError: There is not one period, and one row for each of the fleet's groups.
    """
    periods, groups = decisions["overview"]["period"], decisions["groups"]
    if len(periods) != 1:
        message = "a schedule has one basic period, so this table must have one row"
        raise InputError(Fault(message, "overview", 2 if len(periods) else None, "period"))
    period, rows = float(periods[0]), _row_of_each_group(fleet, groups["group"])
    multiplier, first = (_rounded(groups[name][rows]) for name in ("multiplier", "first_slot"))
    tolerance = max(tolerance, _ROUNDING)

    is_whole = (multiplier >= 1) & (multiplier % 1 == 0)
    violations = [
        f"group {fleet.group[row]}: its multiplier of {multiplier[row]:.12g} is not a whole number "
        "of at least 1"
        for row in np.flatnonzero(~is_whole).tolist()
    ]
    violations += load.slot_violations(fleet, multiplier, np.where(is_whole, first, np.nan))
    overloads, notes = ([], []) if violations else _workshop(fleet, period, multiplier, first)

    objective = np.nan
    if period <= 0:
        violations.append(f"the period {period:.12g} is not positive")
    else:
        positive = np.where(multiplier > 0, multiplier, np.nan)
        with np.errstate(all="ignore"):
            violations += cycle_violations(fleet, period, positive, tolerance)
            if (positive * period >= fleet.downtime * (1 - tolerance)).all():
                objective = total_cost(fleet, period, multiplier)
    if not np.isfinite(objective):
        violations = violations or ["the period or a cycle is too extreme to have a finite cost"]
        objective, notes = np.nan, [_UNKNOWN_COST]
    return Report(objective, (*violations, *overloads), tuple(notes))


def _workshop(
    fleet: Fleet, period: float, multiplier: Floats, first: Floats
) -> tuple[list[str], list[str]]:
    """The periods in which the workshop is overloaded, and the notes on its load.

    Args:
        fleet: The groups and the workshop's capacity.
        period: The basic period.
        multiplier: Shape (groups,). Whole numbers of at least 1.
        first: Shape (groups,). The period of each group's first visit, or NaN if none is given.
    """
    slot, notes = np.where(np.isnan(first), multiplier, first), []
    is_limited = bool(fleet.workshop_capacity < fleet.vehicles.sum())
    if (slot == multiplier).all() and multiplier.min() > 1:
        notes.append("No group comes in every period; the model charges each set-up regardless.")
    if not is_limited and (slot == multiplier).all():
        return [], notes
    if np.isnan(first).any():
        notes.append("A group without a first_slot first comes in at the end of one full cycle.")
    if is_limited and period < fleet.downtime.max():
        notes.append(
            "The workshop_capacity counts arrivals. A downtime is longer than the period, so "
            "visits can overlap, and more vehicles than that may stand in the workshop."
        )
    if multiplier.max() < _MOST_PERIODS:
        calendar = multiplier.astype(np.int64), slot.astype(np.int64)
        if not np.isnan(peak := load.heaviest_period(fleet.vehicles, *calendar)):
            notes.append(f"At most {peak:,.0f} vehicles arrive in one period.")
            return load.overloaded_periods(fleet, *calendar, peak), notes
    return [load.UNCHECKED_LOAD] * is_limited, notes


def _rounded(numbers: Floats) -> Floats:
    return np.where(np.abs(numbers - np.round(numbers)) <= _WHOLE, np.round(numbers), numbers)


def _row_of_each_group(fleet: Fleet, names: np.ndarray) -> list[int]:
    """Where each of the fleet's groups stands in the answer, whose rows may be in any order."""
    known = list(map(as_name, fleet.group.tolist()))
    if names.tolist() == known:
        return list(range(fleet.groups))
    row_of: dict[str, int | None] = dict.fromkeys(known)
    faults = Faults()
    for row, name in enumerate(names):
        if name not in row_of:
            is_small = fleet.groups <= _MOST_NAMES_SUGGESTED
            message = unknown("group", name, known) if is_small else f"unknown group {name!r}"
            faults.found.append(Fault(message, "groups", row + 1, "group"))
        elif row_of[name] is not None:
            faults.found.append(
                Fault(f"group {name} has a row already", "groups", row + 1, "group")
            )
        else:
            row_of[name] = row
    faults.found += [
        Fault(f"group {name} has no row", "groups") for name, row in row_of.items() if row is None
    ]
    faults.raise_any()
    return [row for row in row_of.values() if row is not None]
