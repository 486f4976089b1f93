"""Checks a plan from the route's raw data, with no code of the solvers.

A plan is optimal if it is feasible and its prices of time satisfy the KKT conditions (7): each
speed is the best at its leg's price, no priced leg waits, and the price changes only at a stop
that is held by its window or pays for lateness. The three residuals add up to the duality gap, so
they are measured in units of cost.
"""

from collections.abc import Callable
from itertools import islice

import numpy as np

from repro._support.arrays import Bools, Floats
from repro.report import Report
from repro.solution import OPTIMALITY_GAP
from repro.speed import conditions
from repro.speed.problem import Route
from repro.speed.solution import Plan

# The relative error allowed in a speed, a cost, or a time against the length of the voyage.
FEASIBILITY_TOLERANCE = 1e-9
# Times far from zero carry this much more rounding, relative to their size.
_CLOCK_TOLERANCE = 1e-11
# A change in price that passes its limit by this share of the prices is rounding.
_PRICE_TOLERANCE = 1e-9
# A speed of zero never arrives, so none is tried below this share of the limit.
_SLOWEST_TRIED = 1e-12
_GOLDEN = (5**0.5 - 1) / 2
_GOLDEN_STEPS = 60
_STOPS_SHOWN = 5


def check(route: Route, plan: Plan) -> Report:
    """Verify the plan's feasibility and cost and, if it claims a bound, the proof of that bound.

    Example:
        >>> from repro import speed
        >>> route = speed.instances.road(stops=20, seed=1)
        >>> print(speed.check(route, speed.solve(route)))
        every condition holds
    """
    speed, start = plan.speed, plan.start
    shapes_fit = (
        speed.shape == plan.time_price.shape == (route.legs,) and len(start) == route.legs + 1
    )
    if not (shapes_fit and np.isfinite(start).all() and (speed > 0).all()):
        return Report(np.nan, ("the plan lacks a positive speed for a leg or a time for a stop",))

    def at(wrong: Bools, fault: str) -> list[str]:
        return [
            f"{conditions.stop_named(route, i)}: {fault}"
            for i in np.flatnonzero(wrong)[:_STOPS_SHOWN]
        ]

    slack = FEASIBILITY_TOLERANCE * np.ptp(start) + _CLOCK_TOLERANCE * np.abs(start).max()
    wait = np.diff(start) - route.service[:-1] - route.distance / speed
    lowest, highest = conditions.speed_limits(route)
    costs = conditions.leg_costs(route)(np.clip(speed, lowest, highest))
    is_hard, lateness = np.isinf(route.late_cost), start - route.latest
    fines = conditions.late_costs(route, lateness)
    others = float(route.time_cost * (start[-1] - start[0]) + fines.sum())
    objective, scale = float(costs.sum()) + others, float(np.abs(costs).sum()) + abs(others)
    violations = [
        *at(start < route.earliest - slack, "served before its window opens"),
        *conditions.late_stops(route, lateness, lateness > slack)[:_STOPS_SHOWN],
        *at(
            np.append(False, np.cumsum(np.minimum(wait, 0)) < -slack) & np.append(False, wait < 0),
            "served before the vehicle arrives",
        ),
        *islice(
            conditions.beyond_limits(route, speed, FEASIBILITY_TOLERANCE).values(), _STOPS_SHOWN
        ),
    ]
    # Hire and lateness are paid on times, which are rounded to the clock's last digit.
    paid = 2 * route.time_cost + route.late_cost[~is_hard & (start >= route.latest)].sum()
    rounding = paid * np.spacing(np.abs(start).max())
    if not abs(objective - plan.objective) <= FEASIBILITY_TOLERANCE * scale + rounding:
        violations.append(f"the speeds cost {objective:.12g}, not {plan.objective:.12g}")
    if plan.bound is not None and not violations:
        residuals = _residuals(route, plan, costs, wait, fines)
        proven = objective - sum(residual.sum() for residual in residuals.values())
        if not plan.bound <= proven + OPTIMALITY_GAP / 10 * scale + rounding:
            fault, residual = max(residuals.items(), key=lambda item: item[1].sum())
            violations += at(residual == residual.max(), fault)[:1]
            violations.append(f"the prices prove a bound of {proven:.12g}, not {plan.bound:.12g}")
    return Report(objective, tuple(violations))


def _residuals(
    route: Route, plan: Plan, costs: Floats, wait: Floats, fines: Floats
) -> dict[str, Floats]:
    """The three parts of the duality gap, by their fault.

    Args:
        route: The route.
        plan: Its plan, which is feasible.
        costs: (legs,) What each leg costs.
        wait: (legs,) How long the vehicle waits after each leg.
        fines: (stops,) What each stop pays for lateness.
    """
    price, leg_costs = np.maximum(plan.time_price, 0.0), conditions.leg_costs(route)
    lowest, highest = conditions.speed_limits(route)
    best = _minimum(
        lambda speed: leg_costs(speed) + price * route.distance / speed,
        np.maximum(lowest, _SLOWEST_TRIED * highest),
        highest,
    )
    before, after = np.append(route.time_cost, price), np.append(price, route.time_cost)
    fall = np.clip(
        before - after,
        np.where(np.isfinite(route.earliest), -np.inf, 0.0),
        np.where(np.isfinite(route.latest), route.late_cost, 0.0),
    )
    is_unbounded = np.abs(before - after - fall) > _PRICE_TOLERANCE * np.maximum(before, after)
    binding_end = np.select([fall > 0, fall < 0], [route.latest, route.earliest], plan.start)
    return {
        "another speed from here would be cheaper": costs
        + price * route.distance / plan.speed
        - best,
        "the leg from here waits although time has a price": price * wait,
        "the price of time does not change as the window demands": np.where(
            is_unbounded, np.inf, fines + fall * (binding_end - plan.start)
        ),
    }


def _minimum(function: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """The least value of a convex function on each interval, by golden sections.

    Args:
        function: From a point in each interval to the value at each.
        low: The intervals' lower ends.
        high: Their upper ends.
    """
    at_ends = np.minimum(function(low), function(high))
    left, right = low, high
    inner = low + _GOLDEN * (high - low)
    least = function(inner)
    for _ in range(_GOLDEN_STEPS):
        leftwards = inner - left > right - inner
        tried = inner + (1 - _GOLDEN) * (np.where(leftwards, left, right) - inner)
        value = function(tried)
        better = value < least
        inner, outer = np.where(better, tried, inner), np.where(better, inner, tried)
        left, right = np.where(outer < inner, outer, left), np.where(outer > inner, outer, right)
        least = np.minimum(value, least)
    return np.minimum(at_ends, least)
