"""Chooses a method, and turns its speeds into a plan."""

from functools import partial
from math import inf, isfinite
from typing import Any

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro._support.options import validate_request
from repro.errors import EngineError
from repro.speed.ours import shooting
from repro.speed.ours.compiled_algorithm_1 import conclude, divide_and_conquer
from repro.speed.ours.price_ranges import PriceRanges
from repro.speed.problem import Route
from repro.speed.sailing import schedule
from repro.speed.sailing.course import Course, pack_course
from repro.speed.sailing.duality import NEGLIGIBLE_GAP, duality_gap
from repro.speed.sailing.legs import LIMIT
from repro.speed.solution import NO_TRACE, Plan, time_and_lateness

METHODS = ("divide-and-conquer", "shooting", "cvxpy")

_OUT_OF_TIME = (
    "The time limit passed. This plan keeps every hard window, but has no bound and no shadow "
    "prices."
)


def solve(
    route: Route, method: str = "divide-and-conquer", *, time_limit: float | None = None
) -> Plan:
    """Find the cheapest speeds that meet every hard window.

    Args:
        route: The stops and legs.
        method: ``divide-and-conquer`` is the paper's Algorithm 1. It hands a route with hire,
            priced lateness or fuel tables to ``shooting``, which is exact too. ``cvxpy`` is the
            baseline, a conic model solved by Clarabel; it takes no Python cost.
        time_limit: Seconds, after which the speeds so far are raised until they keep every window.
            Setting up cannot be interrupted, which tells on long routes with ``cvxpy``.

    Raises:
        InfeasibleError: A stop cannot be reached in time, even at full speed.
        InputError: Nothing stops the vehicle from slowing down for ever.
        TimeLimitError: The time was up before ``cvxpy`` had any speeds.
        EngineError: Clarabel, or SciPy's search on a Python cost, failed.

    Example:
        The second stop closes early, so the vehicle hurries and then slows down.

        >>> route = Route(earliest=0, latest=[0, 8, 24], distance=100, max_speed=20, c2=1)
        >>> plan = solve(route)
        >>> plan.status, plan.speed.round(2).tolist()
        ('optimal', [12.5, 6.25])
    """
    validate_request(method, METHODS, time_limit)
    began = perf_counter()
    deadline = began + (time_limit or inf)
    if method == "cvxpy":
        from repro.speed.peers.conic import solve_conic

        return solve_conic(route, time_limit)

    if route.curve is None:
        python_costs, course = None, pack_course(route)
    else:
        from repro.speed.ours.python_costs import PythonCosts

        python_costs = PythonCosts(route, deadline)
        course = pack_course(route, python_costs.legs)
    if method == "shooting" or not route._suits_algorithm_1:
        return _by_shooting(route, course, python_costs, began, deadline)
    return _by_algorithm_1(route, course, python_costs, began, deadline)


def _by_algorithm_1(
    route: Route, course: Course, python_costs: Any, began: float, deadline: float
) -> Plan:
    legs, costs = course.legs, python_costs or course
    departure, arrival = schedule.ends(route, legs)
    sailed = divide_and_conquer(route, legs, python_costs, (departure, arrival), deadline)
    speeds, trace = sailed.speeds, sailed.trace
    if not sailed.finished:
        schedule.require_reachable(route, legs, departure)
        mean_speed = route.distance.sum() / (arrival - departure - route.service[:-1].sum())
        wanted = np.where(speeds > 0, speeds, mean_speed)
        return _unfinished(route, course, costs, wanted, departure, METHODS[0], began, trace)

    windows = route.earliest, route.latest, route.service
    leg_costs, prices, starts = costs.leg_costs(speeds), sailed.prices, np.empty(len(speeds) + 1)
    found = speeds, sailed.durations, prices, leg_costs
    objective, gap, at_limit = conclude(legs, *windows, *found, departure, starts)
    if at_limit:
        # A relaxation that lacks the time sails at the limits, so only then can a stop be missed.
        schedule.require_reachable(route, legs, departure)
    ranges = PriceRanges(course, costs.prices_of_speeds, speeds, starts, prices)
    if not gap <= NEGLIGIBLE_GAP * abs(objective):
        # A subproblem whose legs all sail at a limit has many prices, and its own may not fit.
        prices = ranges.consistent_prices()
        gap = duality_gap(route.distance, *windows, speeds, starts, prices, None, 0.0)
    answer = speeds, starts, prices, leg_costs
    return _finished(route, answer, objective, gap, ranges, METHODS[0], began, trace)


def _by_shooting(
    route: Route, course: Course, python_costs: Any, began: float, deadline: float
) -> Plan:
    legs, costs = course.legs, python_costs or course
    schedule.require_optimum(route, legs)
    answer, finished = shooting.shooting(course, python_costs, deadline)
    starts, speeds = answer[shooting.START], answer[shooting.SPEED, :-1]
    if not finished:
        wanted = np.where(speeds > 0, speeds, legs[LIMIT])
        departure = schedule.safe_departure(route, legs, route.earliest[0])
        return _unfinished(route, course, costs, wanted, departure, "shooting", began, NO_TRACE)

    leg_costs, prices = costs.leg_costs(speeds), answer[shooting.TIME_PRICE, :-1]
    objective = float(leg_costs.sum()) + sum(time_and_lateness(route, starts))
    if not (
        isfinite(objective) and schedule.keeps_pace(route.distance, route.service, speeds, starts)
    ):
        raise EngineError("rounding led the shots astray on this route; try the method cvxpy")
    plan = route.distance, route.earliest, route.latest, route.service, speeds, starts, prices
    gap = duality_gap(*plan, route.late_cost, route.time_cost)
    ranges = PriceRanges(course, costs.prices_of_speeds, speeds, starts, prices)
    found = speeds, starts, prices, leg_costs
    return _finished(route, found, objective, gap, ranges, "shooting", began, NO_TRACE)


def _finished(
    route: Route,
    found: tuple[Floats, Floats, Floats, Floats],
    objective: float,
    gap: float,
    ranges: PriceRanges,
    method: str,
    began: float,
    trace: Floats,
) -> Plan:
    """The plan of a method that ``found`` its speeds, starts, prices of time and costs of legs."""
    speeds, starts, prices, leg_costs = found
    return Plan(
        objective=objective,
        bound=objective - max(gap, 0.0) if isfinite(gap) else None,
        method=method,
        seconds=perf_counter() - began,
        speed=speeds,
        start=starts,
        time_price=prices,
        _route=route,
        _leg_costs=leg_costs,
        _trace=trace,
        _shadow_prices=ranges.shadow_prices,
    )


def _unfinished(
    route: Route,
    course: Course,
    costs: Any,
    wanted: Floats,
    departure: float,
    method: str,
    began: float,
    trace: Floats,
) -> Plan:
    """The plan of a method that ran out of time, from the speeds that it ``wanted`` by then."""
    speeds, starts = schedule.repaired(route, course.legs, wanted, departure)
    leg_costs = costs.leg_costs(speeds)
    return Plan(
        objective=float(leg_costs.sum()) + sum(time_and_lateness(route, starts)),
        bound=None,
        method=method,
        seconds=perf_counter() - began,
        message=_OUT_OF_TIME,
        speed=speeds,
        start=starts,
        time_price=np.maximum(costs.prices_of_speeds(speeds)[0], 0.0),
        _route=route,
        _leg_costs=leg_costs,
        _trace=trace,
        _shadow_prices=partial(np.zeros, route.legs + 1),
    )
