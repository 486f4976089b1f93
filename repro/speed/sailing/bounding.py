"""A proven bound for a plan whose speeds and prices of time are only nearly optimal."""

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import kernel
from repro.speed.sailing.course import Course
from repro.speed.sailing.duality import duality_gap
from repro.speed.sailing.schedule import Windows


def lower_bound(
    course: Course, speeds: Floats, starts: Floats, prices: Floats
) -> tuple[float, Floats]:
    """The Lagrangian bound, less what the plan pays for hire and lateness, and its prices.

    Args:
        course: The route.
        speeds: (legs,) The plan's speeds.
        starts: (stops,) The plan's starts of service.
        prices: (legs,) The prices of time that the method found. They are moved as far as the
            windows demand, since an error in them could make the bound infinite.
    """
    most_falls = np.where(course.latest < np.inf, course.late_cost, 0.0)
    prices = _feasible_prices(course.earliest, most_falls, course.time_cost, prices)
    best = course.best_speeds(prices, speeds)
    windows = Windows(course.earliest, course.latest, course.service)
    plan = course.legs.distance, windows, best, starts, prices
    with np.errstate(all="ignore"):
        bound = course.leg_costs(best).sum() - duality_gap(
            *plan, course.late_cost, course.time_cost
        )
    return float(bound), prices


@kernel
def _feasible_prices(
    earliest: Floats, most_falls: Floats, time_cost: float, found: Floats
) -> Floats:
    """Keep each change in price within what its window allows.

    Args:
        earliest: (stops,) When each window opens. The price cannot rise where none does.
        most_falls: (stops,) The most by which the price may fall across each stop.
        time_cost: The price before the first stop and after the last.
        found: (legs,) The prices to stay near.
    """
    # The price before each stop, and then the one after the last. First, the lowest possible.
    prices = np.zeros(len(found) + 2)
    prices[0] = prices[-1] = time_cost
    for stop in range(len(found)):
        prices[stop + 1] = max(prices[stop] - most_falls[stop], 0.0)
    for stop in range(len(found), 0, -1):
        if earliest[stop] == -np.inf:
            prices[stop] = max(prices[stop], prices[stop + 1])
    for stop in range(len(found), 0, -1):
        prices[stop] = min(max(prices[stop], found[stop - 1]), prices[stop + 1] + most_falls[stop])
    for stop in range(len(found)):
        if earliest[stop] == -np.inf:
            prices[stop + 1] = min(prices[stop + 1], prices[stop])
    return prices[1:-1].copy()
