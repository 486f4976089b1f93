"""Checks the speeds of any method, and finds the cheapest times that go with them.

Let Eᵢ be the time from the departure to stop i without waiting. Less Eᵢ, the stop's window becomes
one for the departure, [aᵢ − Eᵢ, bᵢ − Eᵢ]. Once the vehicle has left, it never pays to serve a stop
later than it must. So if it leaves at x, it serves stop i at::

    tᵢ = Eᵢ + max(x, Aᵢ),   where Aᵢ = max(a₁ − E₁, ..., aᵢ − Eᵢ)

Only x is left to choose. Leaving later saves hire until x = Aₙ, when no waiting is left. Once x
passes both Aᵢ and bᵢ − Eᵢ, it also adds to the lateness at stop i. The cost is therefore convex in
x, and is least where the prices of lateness first add up to the hire.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from repro._support.arrays import Floats
from repro._support.faults import Faults
from repro._support.readable import counted, readable
from repro.errors import Fault, InputError
from repro.report import Report
from repro.schema.frozen import as_name
from repro.speed import conditions
from repro.speed.problem import Route

# The share to which a sum of sailing times is right, and so the least tolerance that makes sense.
_ROUNDING = 4e-12
# A time far from zero, such as one in Unix seconds, is itself rounded by about this share.
_CLOCK_ROUNDING = 4e-15
_UNKNOWN_COST = (
    "The answer has no cost, because a leg's cost is not defined at its speed. A speed must be "
    "positive, and a fuel table or a Python function holds only within the speed limits."
)


def check_decisions(
    route: Route, decisions: Mapping[str, Mapping[str, Any]], tolerance: float
) -> Report:
    """Test the speeds against the limits and the hard windows, and price them.

    Args:
        route: The stops and legs.
        decisions: The table ``legs``, as arrays by column.
        tolerance: The share to which each speed is taken to be right. A window counts as met if
            speeds that are higher by this share, but within their limits, would meet it. The cost
            is always that of the speeds as given.

    Raises:
        InputError: The rows are not the route's legs, in the route's order.
    """
    tolerance = max(tolerance, _ROUNDING)
    lowest, highest = conditions.speed_limits(route)
    notes = _confirm_order(route, decisions["legs"])
    given = np.where(route.distance > 0, _speed_by_leg(route, decisions["legs"]["speed"]), highest)
    beyond = conditions.beyond_limits(route, given, tolerance)

    # A leg that never ends is timed at full speed, so that the other legs can still be judged.
    speed = np.where(given > 0, given, highest)
    hurried = np.maximum(speed, np.minimum(speed * (1 + tolerance), highest))
    with np.errstate(over="ignore", invalid="ignore"):
        times = _Times(route, speed)
        is_late = ~(_Times(route, hurried).lateness() <= 0) & np.isfinite(route.latest)
        violations = (*beyond.values(), *conditions.late_stops(route, times.lateness(), is_late))

        has_formula = conditions.has_formula(route)
        if (given <= 0).any() or not has_formula[list(beyond)].all():
            return Report(np.nan, violations, (*notes, _UNKNOWN_COST))
        priced = np.where(has_formula, speed, np.clip(speed, lowest, highest))
        time_costs, completion = _completed(route, times)
        objective = float(conditions.leg_costs(route)(priced).sum()) + time_costs
    return Report(objective if np.isfinite(objective) else np.nan, violations, (*notes, completion))


class _Times:
    """The windows as the departure sees them at given speeds, on a clock that starts near them.

    Attributes:
        zero: The user's time at which this clock starts.
        elapsed: (stops,) The time from the departure to each stop, without waiting (Eᵢ).
        opens: (stops,) The departure before which the vehicle waits on its way to each stop (Aᵢ).
        closes: (stops,) The departure after which it is late at each stop (bᵢ − Eᵢ).
    """

    def __init__(self, route: Route, speed: Floats) -> None:
        # Any other end of a window may be a number that only stands for an open end, such as -1e9.
        self.zero = float(np.clip(0.0, *sorted([route.earliest.max(), route.latest.min()])))
        self.elapsed = np.append(0.0, np.cumsum(route.service[:-1] + route.distance / speed))
        self.opens = np.maximum.accumulate(route.earliest - self.zero - self.elapsed)
        self.closes = route.latest - self.zero - self.elapsed
        self._rounding = _ROUNDING * self.elapsed + _CLOCK_ROUNDING * np.abs(route.latest)

    def lateness(self, departure: float = -np.inf) -> Floats:
        """How late each stop is served, or 0. By default the vehicle leaves as early as it may."""
        late = np.maximum(departure, self.opens) - self.closes
        return np.where(late < self._rounding, 0.0, late)

    def cheapest_departure(self, hire: float, late_cost: Floats) -> float:
        """When to leave, given the cost of a unit of time, and of lateness at each stop."""
        if self.opens[-1] == -np.inf:
            return float(np.nan_to_num(self.closes.min(), posinf=0.0))
        delays_stop = np.maximum(self.opens, self.closes)
        order = np.argsort(delays_stop)
        outweighs_hire = np.cumsum(late_cost[order]) >= hire
        return float(delays_stop[order][outweighs_hire].min(initial=self.opens[-1]))


def _completed(route: Route, times: _Times) -> tuple[float, str]:
    """The least cost of hire and lateness, and a note on the times that give it."""
    note, hire, departure = "Each stop is served as early as the speeds allow.", 0.0, -np.inf
    if route.time_cost:
        departure = times.cheapest_departure(route.time_cost, route.late_cost)
        hire = route.time_cost * float(times.elapsed[-1] + max(times.opens[-1] - departure, 0.0))
    fines = float(conditions.late_costs(route, times.lateness(departure)).sum())
    if not np.isfinite(hire + fines):
        return np.nan, note
    if route.time_cost:
        note = (
            f"With these speeds it is cheapest to serve the first stop at "
            f"{conditions.time_named(route, departure + times.zero)}, and each other stop as "
            f"early as possible. Hire adds {readable(hire)} to the cost."
        )
    return hire + fines, note + f" Lateness adds {readable(fines)} to the cost." * (fines > 0)


def _speed_by_leg(route: Route, rows: Floats) -> Floats:
    """A speed for each leg. A leg of length 0 needs none, and its empty row may be left out."""
    if np.isnan(rows[route.legs :]).all():
        rows = rows[: route.legs]
    is_sailed, is_filled = route.distance > 0, ~np.isnan(rows)
    if len(rows) == route.legs:
        faults = Faults()
        faults.rows(
            is_sailed & ~is_filled,
            "legs",
            "speed",
            lambda leg: f"the {conditions.leg_named(route, leg)} has no speed",
        )
        faults.raise_any()
        return rows
    if is_filled.sum() == route.legs:
        return rows[is_filled]
    if is_filled.sum() != is_sailed.sum():
        message = (
            f"it has {counted(len(rows), 'row')}, but the route has {counted(route.legs, 'leg')}; "
            "give a row with a speed for each leg, in the route's order"
        )
        raise InputError(Fault(message, "legs"))
    speed = np.full(route.legs, np.nan)
    speed[is_sailed] = rows[is_filled]
    return speed


def _confirm_order(route: Route, legs: Mapping[str, Any]) -> list[str]:
    """Refuse rows whose ``from`` or ``to`` show another order, and note names that show none.

    A stop may repeat, so its name cannot be trusted to put a row back in its place.
    """
    faults, notes = Faults(), []
    for column, stops in (("from", route.stop[:-1]), ("to", route.stop[1:])):
        names = legs[column]
        if not any(names):
            continue
        expected = list(map(as_name, stops.tolist()))
        known, remaining = set(expected) - {""}, iter(expected)
        # Each search goes on from where the last one ended.
        misplaced = (row for row, n in enumerate(names) if n in known and n not in remaining)
        if (row := next(misplaced, None)) is not None:
            message = (
                f"the leg {column} {names[row]} is out of place; give the legs in the route's "
                "order, because their speeds are taken in that order"
            )
            faults.found.append(Fault(message, "legs", row + 1, column))
        elif stranger := next((name for name in names if name and name not in known), None):
            notes.append(
                f"No leg of the route leads {column} {stranger}, as the column {column!r} has it. "
                "The speeds were taken in the route's order."
            )
    faults.raise_any()
    return notes
