"""Tries the statements of §4 and §5 on small routes, against a general solver of model (1)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from repro import speed
from repro._support.arrays import Floats
from repro.speed.peers.conic import solve_model
from repro.speed.published.algorithm_1_divide_and_conquer import algorithm_1
from repro.speed.published.section_5_relaxation import bisect, marginal_price

_SPEED_LIMIT = 25.0
_GRID_POINTS = 50
# The relative error that the bisections, or a difference of costs, may leave.
_NUMERICAL_ERROR = 1e-8
# A price this small, as a share of one that is surely positive, is the noise in CVXPY's duals.
_ZERO_PRICE = 1e-3


def awkward_route(stops: int, seed: int) -> speed.Route:
    """A route within the paper's assumptions, on which ships both wait and reach their limit."""
    rng = np.random.default_rng(seed)
    distance = rng.uniform(100, 400, stops - 1)
    pace = np.minimum(rng.uniform(8, 30, stops - 1), 0.99 * _SPEED_LIMIT)
    times = np.append(0, np.cumsum(distance / pace))
    before, after = np.pad(rng.exponential(2, (2, stops - 2)), [(0, 0), (1, 1)])
    cheapest, c2 = rng.uniform(10, 16, stops - 1), rng.lognormal(0, 1, stops - 1)
    return speed.Route(
        earliest=times - before,
        latest=times + after,
        distance=distance,
        max_speed=_SPEED_LIMIT,
        c2=c2,
        c1=-2 * c2 * cheapest,
        c0=c2 * (cheapest**2 + 50),
    )


def cheapest_speeds(route: speed.Route) -> Floats:
    """The paper's v*, for a quadratic cost."""
    return -route.c1 / (2 * route.c2)


def speeds_for(route: speed.Route, gaps: Floats) -> Floats:
    """Proposition 2: the speeds that go with the gaps between service times."""
    return np.maximum(route.distance / gaps, cheapest_speeds(route))


def gap_costs(route: speed.Route, gaps: Floats) -> Floats:
    """The paper's fᵢ: each leg's cost in model (2), given the gaps between service times."""
    v = speeds_for(route, gaps)
    return route.distance * (route.c2 * v**2 + route.c1 * v + route.c0)


def time_at_prices(route: speed.Route, prices: Floats) -> Floats:
    """The paper's T: the time that the route takes at each price λ = −α."""
    price_of = marginal_price(route, 0, route.legs)
    speeds = bisect(lambda v: price_of(v) > prices[:, None], route.min_speed, route.max_speed)
    return (route.distance / speeds).sum(axis=1)


def search_for_counterexamples(count: int, seed: int, stops: int = 6) -> pd.DataFrame:
    """A row for each awkward route, with how far each statement is from failing on it.

    Args:
        count: The number of routes to try.
        seed: The first route's seed.
        stops: The number of stops on each.
    """
    return pd.DataFrame(_trial(awkward_route(stops, seed + index)) for index in range(count))


def _trial(route: speed.Route) -> dict[str, float]:
    optimum = solve_model(route)
    times, steps = algorithm_1(route)
    fastest = route.distance / route.max_speed
    spare = [np.ptp(s.times[[0, -1]]) / fastest[s.first : s.last].sum() - 1 for s in steps]
    # A subproblem of one leg solves no relaxation, so it leaves no step.
    spare += list(np.diff(times) / fastest - 1)
    overruns = [*(route.earliest - times), *(times - route.latest), *(fastest - np.diff(times))]

    def excess(gaps: Floats) -> float:
        return abs(gap_costs(route, gaps).sum() / optimum.objective - 1)

    speeds = speeds_for(route, np.diff(times))
    return {
        "objective": gap_costs(route, np.diff(times)).sum(),
        "waits": bool((speeds * np.diff(times) > route.distance * (1 + _NUMERICAL_ERROR)).any()),
        "at_limit": bool((speeds > route.max_speed * (1 - _NUMERICAL_ERROR)).any()),
        "reformulation_error": excess(np.diff(optimum.start)),
        "speed_error": np.abs(speeds_for(route, np.diff(optimum.start)) / optimum.speed - 1).max(),
        "algorithm_error": excess(np.diff(times)),
        "algorithm_feasible": max(overruns) <= _NUMERICAL_ERROR * times[-1],
        "subproblems_feasible": min(spare) >= -_NUMERICAL_ERROR,
        "convex_in_time": _is_convex_then_flat(route),
        "time_falls_with_price": _time_falls_with_price(route),
        "free_only_with_time_to_spare": _time_is_free_only_with_some_to_spare(route),
    }


def _is_convex_then_flat(route: speed.Route) -> bool:
    """Proposition 4, by the slopes of each fᵢ on a grid either side of its slowest time."""
    slowest = route.distance / cheapest_speeds(route)
    hurried, waiting = (
        gap_costs(route, np.linspace(low, high, _GRID_POINTS)[:, None] * slowest)
        for low, high in ((0.1, 1), (1, 3))
    )
    slopes = np.diff(hurried, axis=0)
    is_flat = np.allclose(waiting, waiting[0], rtol=_NUMERICAL_ERROR, atol=0)
    return bool((slopes < 0).all() and (np.diff(slopes, axis=0) > 0).all() and is_flat)


def _time_falls_with_price(route: speed.Route) -> bool:
    """Proposition 5: from λ = 0 to −L, T falls strictly from the slowest time to the fastest."""
    limit = route.max_speed
    highest = ((2 * route.c2 * limit + route.c1) * limit**2).max()
    times = time_at_prices(route, np.linspace(0, highest, _GRID_POINTS))
    ends = [(route.distance / v).sum() for v in (cheapest_speeds(route), limit)]
    return bool((np.diff(times) < 0).all() and np.allclose(times[[0, -1]], ends, _NUMERICAL_ERROR))


def _time_is_free_only_with_some_to_spare(route: speed.Route) -> bool:
    """Proposition 5, part 2: CVXPY's price is 0 just above the slowest time, and not just below."""
    slowest, prices = (route.distance / cheapest_speeds(route)).sum(), []
    for share in (0.98, 1.02):
        latest = np.append(0.0, np.full(route.legs, share * slowest))
        prices.append(
            solve_model(replace(route, earliest=0 * latest, latest=latest)).time_price.mean()
        )
    return bool(abs(prices[1]) < _ZERO_PRICE * prices[0])


def idle_route() -> speed.Route:
    """Against Proposition 3: two legs of ten hours each, and a hundred hours to sail them in."""
    return speed.Route(
        earliest=[0, 20, 100], latest=[0, 30, 100], distance=100, max_speed=20, c2=1, c1=-20, c0=101
    )


def is_optimal_at(route: speed.Route, stop: int, time: float) -> bool:
    """Whether the optimal plan is still proven optimal with one stop served at another time.

    Args:
        route: The route.
        stop: The stop to move, counted from 0.
        time: When to serve it instead.
    """
    plan = speed.solve(route)
    start = np.where(np.arange(route.legs + 1) == stop, time, plan.start)
    return plan.status == "optimal" and bool(speed.check(route, replace(plan, start=start)))
