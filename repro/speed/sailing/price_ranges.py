"""The dual solution: each leg's price of time, and each window's shadow price.

The price of time falls across a stop only if its window's end binds, and by no more than lateness
costs there. It rises only if the opening binds. A leg at a speed limit, or at a row of its fuel
table, fits a range of prices. One pass from each end of the route narrows those ranges; what is
left gives a consistent dual and the one-sided shadow prices.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import kernel
from repro.speed.sailing.course import Course
from repro.speed.sailing.schedule import rounding_of

# A duration is at its limit, or a time at its window's end, within this many times its rounding.
_ROUNDINGS = 5


class Intervals(NamedTuple):
    """The lowest and the highest value that something may take, on each leg or at each stop."""

    low: Floats
    high: Floats


@dataclass(slots=True)
class PriceRanges:
    """All the duals of an optimal plan.

    Attributes:
        course: The stops and legs.
        prices_of_speeds: Gives H(v) just below and just above a speed on each leg.
        speeds: (legs,) The optimal speeds.
        starts: (stops,) When service starts.
        found_prices: (legs,) The price at which the method chose each speed.
    """

    course: Course
    prices_of_speeds: Callable[[Floats], tuple[Floats, Floats]]
    speeds: Floats
    starts: Floats
    found_prices: Floats

    def consistent_prices(self) -> Floats:
        """One price for each leg, such that together they meet the KKT conditions."""
        prices, falls = self._conditions()
        time_cost = self.course.time_cost
        return _walk_back(_narrow(prices, falls, time_cost), falls.low, time_cost)

    def shadow_prices(self) -> Floats:
        """What a unit of time saves at each stop: by closing later (+) or opening earlier (−)."""
        prices, falls = self._conditions()
        time_cost = self.course.time_cost
        forwards = _narrow(prices, falls, time_cost)
        backwards = _narrow(
            Intervals(prices.low[::-1].copy(), prices.high[::-1].copy()),
            Intervals(-falls.high[::-1], -falls.low[::-1]),
            time_cost,
        )
        before = Intervals(*(np.append(time_cost, end) for end in forwards))
        after = Intervals(*(np.append(end[::-1], time_cost) for end in backwards))
        least, most = np.clip([before.low - after.high, before.high - after.low], *falls)
        return np.maximum(least, 0.0) + np.minimum(most, 0.0)

    def _conditions(self) -> tuple[Intervals, Intervals]:
        """The range of each leg's price, and that of the fall in price across each stop."""
        course, starts = self.course, self.starts
        own = Intervals(*self.prices_of_speeds(self.speeds))
        prices = _ranges(course, own, self.speeds, starts, self.found_prices)
        return prices, _falls(course, starts)


@kernel
def _ranges(
    course: Course, own: Intervals, speeds: Floats, starts: Floats, prices: Floats
) -> Intervals:
    """The lowest and the highest price at which each leg would choose its speed.

    Args:
        course: The route.
        own: H(v) just below and just above each leg's speed.
        speeds: (legs,) The speeds.
        starts: (stops,) When service starts.
        prices: (legs,) The price at which the method chose each speed.
    """
    legs, ranges = course.legs, Intervals(np.empty(len(speeds)), np.empty(len(speeds)))
    for leg in range(len(speeds)):
        below, above = max(own.low[leg], 0.0), max(own.high[leg], 0.0)
        low, high = (below, above) if below < above else (prices[leg], prices[leg])
        duration = legs.distance[leg] / speeds[leg]
        rounding = _ROUNDINGS * rounding_of(starts[leg + 1], starts[0])
        if duration <= legs.fastest[leg] + rounding:
            low, high = below, np.inf
        if duration >= legs.slowest[leg] - rounding:
            low, high = 0.0, high if high == np.inf else above
            if starts[leg + 1] - starts[leg] - course.service[leg] - duration > rounding:
                high = 0.0
        ranges.low[leg], ranges.high[leg] = low, high
    return ranges


@kernel
def _falls(course: Course, starts: Floats) -> Intervals:
    """The least and the most by which the price may fall across each stop."""
    falls = Intervals(np.zeros(len(starts)), np.zeros(len(starts)))
    for stop, start in enumerate(starts):
        rounding = _ROUNDINGS * rounding_of(start, starts[0])
        if start <= course.earliest[stop] + rounding:
            falls.low[stop] = -np.inf
        if start >= course.latest[stop] - rounding:
            falls.high[stop] = course.late_cost[stop]
        if start > course.latest[stop] + rounding:
            falls.low[stop] = course.late_cost[stop]
    return falls


@kernel
def _narrow(prices: Intervals, falls: Intervals, time_cost: float) -> Intervals:
    """Narrow the range of each leg's price to what the legs before it allow.

    Args:
        prices: The range in which each leg would choose its speed.
        falls: The range of the fall in price across each stop.
        time_cost: The price before the first stop.
    """
    narrowed = Intervals(np.empty(len(prices.low)), np.empty(len(prices.low)))
    low = high = time_cost
    for leg in range(len(prices.low)):
        low = min(max(low - falls.high[leg], prices.low[leg]), prices.high[leg])
        high = max(min(high - falls.low[leg], prices.high[leg]), prices.low[leg])
        narrowed.low[leg], narrowed.high[leg] = low, high
    return narrowed


@kernel
def _walk_back(narrowed: Intervals, least_falls: Floats, time_cost: float) -> Floats:
    """Walk back from the last stop, taking the lowest price that each leg and stop allow.

    Args:
        narrowed: The range of each leg's price, from `_narrow`.
        least_falls: (stops,) The least by which the price may fall across each stop.
        time_cost: The price after the last stop.
    """
    prices = np.empty(len(narrowed.low))
    price = time_cost
    for leg in range(len(prices) - 1, -1, -1):
        price = min(max(price + least_falls[leg + 1], narrowed.low[leg]), narrowed.high[leg])
        prices[leg] = price
    return prices
