"""The rules of a fleet that join several columns. Those of one column are in `schema`.

Each takes the fleet's columns and settings by name.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from repro._support.arrays import Floats
from repro._support.faults import Faults

# An own cycle within this share of a multiple of the shortest is taken to be that multiple.
_WHOLE_MULTIPLE = 1e-7


def note_short_limits(fleet: Mapping[str, Any], faults: Faults) -> None:
    """A cycle must leave time for the maintenance itself."""
    limit = fleet["max_cycle"]
    message = "must be longer than the downtime; leave it empty for no limit"
    faults.rows((limit > 0) & (limit <= fleet["downtime"]), "groups", "max_cycle", message)


def require_minimum(fleet: Mapping[str, Any], coefficients: tuple[Floats, Floats, Floats]) -> None:
    """Something must make a short period dear, or else a unit must forbid it."""
    fixed, wear, constant = coefficients
    if fleet["period_unit"] or fleet["setup_cost"] + fixed[fixed < 0].sum() > 0:
        return
    faults = Faults()
    faults.rows(
        fixed <= 0,
        "groups",
        "maintenance_cost",
        "a maintenance costs no more than the running cost that its downtime saves, and "
        "setup_cost does not make up for it, so a shorter period is always cheaper. Add the "
        "cost of the lost service to maintenance_cost",
    )
    faults.raise_any()
    faults.setting(
        fleet["workshop_capacity"] < fleet["vehicles"].sum(),
        "setup_cost",
        "with none, a shorter period would add to the workshop_capacity for nothing. Give a "
        "setup_cost, or a period_unit such as one day",
    )
    faults.raise_any()
    own_cycles = np.minimum(np.sqrt(fixed / wear), fleet["max_cycle"])
    multiples = own_cycles / own_cycles.min()
    least = (fixed / own_cycles + wear * own_cycles + constant).sum()
    faults.setting(
        np.abs(multiples / np.round(multiples) - 1).max() > _WHOLE_MULTIPLE,
        "setup_cost",
        f"with none, the groups gain nothing from a shared period: the cost tends to "
        f"{least:,.6g} as the period shrinks and each keeps its own cycle. Give a setup_cost, "
        "or a period_unit such as one day",
    )
    faults.raise_any()
