"""The five-group example of §6.1, built from Table 1 as printed."""

from typing import Any

import numpy as np

from repro._support.arrays import Floats
from repro.ledger import published
from repro.maintenance import Fleet
from repro.maintenance.cost_curve.batch import pack_fleets
from repro.maintenance.searching.dispatch import SearchOptions, search_batch

# The thesis's symbol for each column of a `Fleet`.
SYMBOLS = {
    "vehicles": "n",
    "downtime": "X",
    "utilization": "Y",
    "running_cost": "a",
    "cost_growth": "b",
    "maintenance_cost": "s",
}
_TRACE_ROWS = 100_000


def five_groups(period_unit: float = 0.0) -> Fleet:
    table = published("maintenance", "table-1")
    columns: dict[str, Any] = {name: table.values(symbol) for name, symbol in SYMBOLS.items()}
    setup_cost = published("maintenance", "text")["set-up cost S"].value
    return Fleet(**columns, setup_cost=setup_cost, period_unit=period_unit)


def printed_start() -> float:
    return published("maintenance", "text")["period of the relaxation"].value


def search_from(
    fleet: Fleet, start: float, ends: tuple[float, float], method: str, from_lower_end: bool = False
) -> tuple[Floats, int]:
    """The trace and steps of a Lipschitz search.

    Args:
        fleet: The fleet.
        start: The period to take for T^(R).
        ends: The two ends of the range.
        method: The search.
        from_lower_end: Whether its first best cost is that at the lower end, in place of v(FP).
    """
    trace = np.empty((_TRACE_ROWS, 3))
    options = SearchOptions(
        max_steps=_TRACE_ROWS,
        starts=np.array([start], float),
        from_lower_end=from_lower_end,
        ends=np.array(ends, float),
    )
    steps = int(search_batch(pack_fleets([fleet])[0], method, options, trace).steps[0])
    return trace[: max(steps - 1, 0)], steps


def search_as_printed(method: str, from_lower_end: bool = False) -> tuple[Floats, int]:
    """`search_from` on the example, with the thesis's own T^(R) and range."""
    text = published("maintenance", "text")
    ends = text["lower end"].value, text["upper end"].value
    return search_from(five_groups(), printed_start(), ends, method, from_lower_end)
