"""The one input that was fitted to the paper's results."""

from collections.abc import Iterable
from functools import partial

from repro import speed
from repro.papers.speed.costs import optimal_costs, printed_costs
from repro.runner import Fit


def best_road_limit(limits: Iterable[int] = range(55, 76), count: int = 10, seed: int = 0) -> float:
    """The speed limit whose routes of 5,000 nodes come nearest to the mean cost of Table 5.

    Args:
        limits: The speed limits to choose from, in miles an hour.
        count: How many routes to draw for each.
        seed: The first route's seed.
    """
    printed = printed_costs("road", 5000).mean()

    def miss(limit: int) -> float:
        recipe = partial(speed.instances.road, speed_limit=limit)
        return abs(optimal_costs(recipe, 5000, count, seed).mean() - printed)

    return float(min(limits, key=miss))


ROAD_LIMIT = Fit(
    "speed.road-limit",
    "A road speed limit of 65 mph, where the paper states 60",
    "The mean cost of Table 5",
    lambda: 65.0,
    refit=best_road_limit,
)
