"""The rules of a route that join several columns. Those of one column are in `schema`."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from repro._support.arrays import Bools, Floats
from repro._support.faults import Faults
from repro.errors import Fault
from repro.speed.inputs.convexity import convex_in_speed, convex_in_time, curve_fault
from repro.speed.inputs.windows import as_clock
from repro.speed.schema import TERMS

Columns = Mapping[str, Any]


class Legs(NamedTuple):
    """What follows for each leg from its columns, its fuel table and its Python function.

    Attributes:
        low: Its lowest speed, within those of its fuel table.
        high: Its highest speed, likewise.
        has_table: Whether it has a fuel table.
        has_curve: Whether it has a Python function.
        unit_cost: Gives a leg's cost per unit distance, as a function of speed.
    """

    low: Floats
    high: Floats
    has_table: Bools
    has_curve: Bools
    unit_cost: Callable[[int], Callable[[float], float]]


def note_reversed_limits(route: Columns, origin: Any, faults: Faults) -> None:
    """A window must open before it closes, and a lower speed limit lie below the upper one.

    Args:
        route: The columns by name.
        origin: The date of time zero, if the user gave dates.
        faults: Takes what is wrong.
    """
    earliest, latest = route["earliest"], route["latest"]

    def reversed_window(row: int) -> str:
        opens, closes = as_clock(np.array([earliest[row], latest[row]]), origin)
        return f"the window closes at {closes}, before it opens at {opens}"

    if (is_reversed := latest < earliest).any():
        is_reversed &= np.isfinite(earliest) & np.isfinite(latest)
        faults.rows(is_reversed, "route", "latest", reversed_window)
    faults.rows(route["min_speed"] > route["max_speed"], "route", "min_speed", "exceeds max_speed")


def note_unusable_costs(route: Columns, legs: Legs, prices_time: bool, faults: Faults) -> None:
    """Each leg's cost must be convex over some speeds, and something must have a cost.

    Args:
        route: The columns by name, each with allowed values.
        legs: What follows from them.
        prices_time: Whether there is hire, or lateness at a price.
        faults: Takes what is wrong.
    """
    low, high, has_table, has_curve, unit_cost = legs
    has_choice = (high > low) & (route["distance"] > 0)
    is_plain = (route["c2"] >= 0) & (route["c_inv"] >= 0)
    if route["c_power"].any():
        is_plain &= route["c_power"] * route["exponent"] * (route["exponent"] - 1) >= 0
    if has_table.any():
        beyond = (low > high) & (route["min_speed"] <= route["max_speed"])
        faults.rows(beyond, "route", "fuel_table", "the table has no speed within the leg's limits")
        is_plain &= ~has_table | ((route["c1"] >= 0) & (route["c_power"] == 0))
    _note_concave_terms(route, legs, has_choice & ~is_plain & ~has_curve, faults)
    for leg in np.flatnonzero(has_curve & has_choice).tolist():
        if message := curve_fault(unit_cost(leg), low[leg], high[leg]):
            faults.found.append(Fault(message, "route", leg + 1, "curve"))

    has_cost = any(route[name].any() for name in TERMS[:-1])
    if not (has_cost or has_table.any() or has_curve.any() or prices_time):
        message = "no leg has a cost; give c2, c1, c0, c_inv, c_power or a fuel table"
        faults.rows(has_choice & (has_choice.cumsum() == 1), "route", "c2", message)


def _note_concave_terms(route: Columns, legs: Legs, doubtful: Bools, faults: Faults) -> None:
    """Test the legs whose terms are not each convex by themselves.

    Args:
        route: The route's columns.
        legs: Each leg's range of speeds, and whether it has a fuel table.
        doubtful: (legs,) The legs to test.
        faults: Receives a fault for each leg whose cost is not convex.
    """
    if not doubtful.any():
        return
    terms = np.array([route[name][doubtful] for name in TERMS])
    low, high = legs.low, legs.high
    in_speed, in_time = np.ones((2, len(low)), bool)
    # A table is convex only in sailing time, so what is added to it must be too.
    in_speed[doubtful] = (
        convex_in_speed(terms, low[doubtful], high[doubtful]) & ~legs.has_table[doubtful]
    )
    in_time[doubtful] = convex_in_time(terms, low[doubtful], high[doubtful])
    faults.rows(
        ~in_speed & ~in_time,
        "route",
        "c2, c_inv or c_power",
        lambda row: (
            f"the cost is not convex between the speed limits {low[row]:g} and {high[row]:g}"
        ),
    )
    pays_to_crawl = route["c_inv"] + route["c_power"] * (route["exponent"] == -1) < 0
    faults.rows(
        ~in_speed & in_time & pays_to_crawl & (low == 0),
        "route",
        "min_speed",
        "must be positive here, as the cost falls without end when the speed nears zero",
    )
