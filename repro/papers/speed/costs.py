"""The costs of random routes: the printed ones, ours, and the most that a road route can cost."""

from collections.abc import Callable

import numpy as np

from repro import speed
from repro._support.arrays import Floats
from repro.ledger import Printed, published
from repro.speed.instances import ROAD_C2, ROAD_C_INV, ROAD_MILES, ROAD_PACE

Recipe = Callable[[int, int], speed.Route]

TABLE_SIZES = (10, 100, 1000, 5000)
METHODS = ("Algorithm 1", "CVX")
_TABLES = {"maritime": ("table-3", "table-7"), "road": ("table-5", "table-8")}


def printed_instances(family: str, nodes: int, column: str) -> list[Printed]:
    """One column of the ten printed instances of a size, from the main table or the appendix.

    Args:
        family: ``maritime`` or ``road``.
        nodes: One of `TABLE_SIZES`.
        column: A column of the printed tables, such as ``CVX seconds``.
    """
    largest, smaller = (published("speed", name).column(column) for name in _TABLES[family])
    of_size = [cell for cell in smaller if cell.row.startswith(f"{nodes}-")]
    return largest if nodes == TABLE_SIZES[-1] else of_size


def printed_costs(family: str, nodes: int) -> Floats:
    cells = printed_instances(family, nodes, "Algorithm 1 objective")
    return np.array([cell.value for cell in cells])


def draw_routes(recipe: Recipe, nodes: int, count: int, seed: int) -> list[speed.Route]:
    """Random routes of one size.

    Args:
        recipe: Draws a route from a number of nodes and a seed.
        nodes: The number of stops on each route.
        count: The number of routes.
        seed: The first route's seed. The others take the seeds that follow it.
    """
    return [recipe(nodes, seed + index) for index in range(count)]


def optimal_costs(recipe: Recipe, nodes: int, count: int, seed: int) -> Floats:
    """The exact optimal costs of random routes of one size.

    Args:
        recipe: Draws a route from a number of nodes and a seed.
        nodes: The number of stops on each route.
        count: The number of routes.
        seed: The first route's seed. The others take the seeds that follow it.
    """
    routes = draw_routes(recipe, nodes, count, seed)
    return np.array([speed.solve(route).objective for route in routes])


def steady_cost(nodes: int, speed_limit: float) -> tuple[float, float]:
    """The mean and standard deviation of the cost of a road route, driven at a steady speed.

    The recipe lays its windows around a lorry at 80% of the limit, so that plan is always feasible,
    and the optimum costs no more.
    """
    miles, per_mile, spread = _steady_leg(speed_limit)
    mean = miles.mean() * per_mile
    variance = (miles**2).mean() * (per_mile**2 + spread**2) - mean**2
    return (nodes - 1) * mean, np.sqrt((nodes - 1) * variance)


def log10_chance_of(cost: float, nodes: int, speed_limit: float) -> float:
    """The logarithm of Chernoff's bound on the chance that the steady plan costs so much or more.

    Args:
        cost: The cost to reach.
        nodes: The number of stops on the route.
        speed_limit: The limit in miles an hour.
    """
    # Importing these takes half a second, which a table that needs no bound should not wait for.
    from scipy.optimize import minimize_scalar
    from scipy.special import logsumexp

    miles, per_mile, spread = _steady_leg(speed_limit)

    def log_bound(tilt: float) -> float:
        exponents = tilt * miles * per_mile + (tilt * miles * spread) ** 2 / 2
        return (nodes - 1) * logsumexp(exponents, b=1 / len(miles)) - tilt * cost

    # Every tilt gives a true bound, so the search need not find the best.
    best = minimize_scalar(log_bound, bounds=(0, 10 / (miles.mean() * per_mile))).x
    return min(log_bound(best), 0.0) / np.log(10)


def _steady_leg(speed_limit: float) -> tuple[Floats, float, float]:
    """A leg's equally likely lengths, and the mean and spread of its normal cost per mile."""
    steady = ROAD_PACE * speed_limit
    (square, square_spread), (inverse, inverse_spread) = ROAD_C2, ROAD_C_INV
    return (
        np.arange(ROAD_MILES[0], ROAD_MILES[1] + 1.0),
        square * steady**2 + inverse / steady,
        np.hypot(square_spread * steady**2, inverse_spread / steady),
    )
