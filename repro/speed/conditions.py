"""The model's limits and costs, from the route's raw data and with no code of the solvers.

`check` applies them to a plan of ours, and `decisions` to the speeds of any method.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from repro._support.arrays import Bools, Floats
from repro._support.readable import readable
from repro.speed.problem import Route


def stop_named(route: Route, stop: int) -> str:
    return f"stop {route.stop[stop]} (number {stop + 1})"


def leg_named(route: Route, leg: int) -> str:
    return f"leg from {route.stop[leg]} to {route.stop[leg + 1]} (number {leg + 1})"


def time_named(route: Route, time: float) -> str:
    """A time on the user's own clock, as a number or a date."""
    return readable(time, 12) if route.origin is None else str(route.clock(np.array([time]))[0])


def late_stops(route: Route, lateness: Floats, is_late: Bools) -> list[str]:
    """A sentence for each hard window that is missed.

    Args:
        route: The stops and their windows.
        lateness: (stops,) How long after its window closes each stop is served.
        is_late: (stops,) Whether that is more than the tolerance allows.
    """
    unit = "" if route.origin is None else " hours"
    return [
        f"{stop_named(route, stop)}: served {lateness[stop]:.4g}{unit} after its window closes at "
        f"{time_named(route, route.latest[stop])}"
        for stop in np.flatnonzero(is_late & np.isinf(route.late_cost)).tolist()
    ]


def beyond_limits(route: Route, speed: Floats, tolerance: float) -> dict[int, str]:
    """By leg, a sentence for each speed that is beyond its limits.

    Args:
        route: The legs and their limits.
        speed: (legs,) The speeds.
        tolerance: The share of a limit by which a speed may pass it.
    """
    lowest, highest = speed_limits(route)

    def fault(leg: int) -> str:
        if speed[leg] <= 0:
            return "not positive, so the vehicle never arrives"
        if speed[leg] < lowest[leg]:
            return f"{lowest[leg] - speed[leg]:.4g} below the lowest speed of {lowest[leg]:.10g}"
        return f"{speed[leg] - highest[leg]:.4g} above the speed limit of {highest[leg]:.10g}"

    is_within = (speed >= lowest * (1 - tolerance)) & (speed <= highest * (1 + tolerance))
    return {
        leg: f"{leg_named(route, leg)}: its speed of {speed[leg]:.10g} is {fault(leg)}"
        for leg in np.flatnonzero(~is_within | (speed <= 0)).tolist()
    }


def late_costs(route: Route, lateness: Floats) -> Floats:
    """What each stop pays for its ``lateness``, which is negative if it is served in time."""
    return np.where(np.isinf(route.late_cost), 0.0, route.late_cost) * np.maximum(lateness, 0.0)


def speed_limits(route: Route) -> tuple[Floats, Floats]:
    """The lowest and the highest speed of each leg, within those of its fuel table."""
    lowest, highest = route.min_speed.copy(), route.max_speed.copy()
    for legs, speeds, _ in _fuel_tables(route):
        lowest[legs] = np.maximum(lowest[legs], speeds.min())
        highest[legs] = np.minimum(highest[legs], speeds.max())
    return lowest, highest


def has_formula(route: Route) -> Bools:
    """For each leg, whether its cost is a formula, which holds beyond the speed limits too.

    A fuel table is never extrapolated, and a Python function is called only within the limits.
    """
    is_formula = (
        np.array([not f for f in route.curve]) if route.curve else np.ones(route.legs, bool)
    )
    for legs, _, _ in _fuel_tables(route):
        is_formula[legs] = False
    return is_formula


def leg_costs(route: Route) -> Callable[[Floats], Floats]:
    """The function from a speed on each leg to the cost of each."""
    tables, has_powers = _fuel_tables(route), route.c_power.any()

    def costs(speed: Floats) -> Floats:
        unit = route.c2 * speed**2 + route.c1 * speed + route.c0 + route.c_inv / speed
        if has_powers:
            unit += route.c_power * speed**route.exponent
        for legs, speeds, consumption in tables:
            a_day = route.fuel_price[legs] * np.interp(speed[legs], speeds, consumption)
            unit[legs] += a_day / (route.day_length * speed[legs])
        if route.curve is not None:
            sailed = zip(route.curve, speed, route.distance, strict=True)
            unit += [curve(v) if curve and length else 0.0 for curve, v, length in sailed]
        return route.distance * unit

    return costs


def _fuel_tables(route: Route) -> list[tuple[np.ndarray, Floats, Floats]]:
    """For each fuel table in use: its legs, its speeds, and its consumption in a day."""
    if route.fuel is None:
        return []
    rows = pd.DataFrame(dict(route.fuel)).groupby("name").indices
    users = pd.DataFrame({"name": route.fuel_table}).groupby("name").indices
    speed, consumption = route.fuel["speed"], route.fuel["consumption"]
    return [
        (np.extract(route.distance[legs] > 0, legs), speed[rows[name]], consumption[rows[name]])
        for name, legs in users.items()
        if name in rows
    ]
