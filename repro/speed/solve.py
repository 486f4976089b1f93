"""Chooses a method, and turns its speeds into a plan."""

from dataclasses import replace
from math import inf, isfinite

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro._support.extras import require
from repro._support.options import validate_request
from repro.errors import EngineError
from repro.speed.ours.divide_and_conquer import divide_and_conquer
from repro.speed.ours.refinement import refinement
from repro.speed.ours.shooting import shooting
from repro.speed.problem import Route
from repro.speed.published.algorithm_1_compiled import compiled_algorithm_1
from repro.speed.sailing import clock, schedule
from repro.speed.sailing.bounding import lower_bound
from repro.speed.sailing.course import Course, pack_course
from repro.speed.sailing.duality import NEGLIGIBLE_GAP, duality_gap
from repro.speed.sailing.price_ranges import PriceRanges
from repro.speed.sailing.python_costs import PythonCosts, pack_any_route
from repro.speed.sailing.records import Records
from repro.speed.sailing.schedule import Windows
from repro.speed.sailing.trace import NO_TRACE
from repro.speed.solution import Plan, time_and_lateness

METHODS = ("divide-and-conquer", "shooting", "cvxpy", "algorithm-1", "refinement")

ROUNDING_FAILURE = (
    "the default method found no consistent schedule, because of rounding errors in the times; "
    "try the method cvxpy"
)
_COARSE = (
    "The paper's bisections stop at a width of 1e-5 in the route's own units, which is too coarse "
    "to prove this plan optimal. The default method is exact."
)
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
        method: ``divide-and-conquer`` takes the steps of the paper's Algorithm 1, with a faster and
            exact search for each relaxation. It hands a route with hire, priced lateness or fuel
            tables to ``shooting``, which is exact too. If their work grows too large, the route
            goes to ``refinement``, which is exact and takes O(n log n) steps on any n stops.
            ``cvxpy`` is the baseline, a conic model solved by Clarabel; it takes no Python cost.
            ``algorithm-1`` is the paper's own method, whose two bisections stop at 1e-5; it takes
            only the costs and windows of the paper.
        time_limit: Seconds, after which the speeds so far are raised until they keep every window.
            Setting up cannot be interrupted, which tells on long routes with ``cvxpy``.

    Raises:
        InfeasibleError: A stop cannot be reached in time, even at full speed.
        InputError: Nothing stops the vehicle from slowing down for ever, or the method
            does not take this kind of route.
        TimeLimitError: The time was up before ``cvxpy`` had any speeds.
        EngineError: Clarabel, or SciPy's search on a Python cost, failed, or rounding errors
            left no consistent schedule.

    Example:
        The second stop closes early, so the vehicle hurries and then slows down.

        >>> route = Route(earliest=0, latest=[0, 8, 24], distance=100, max_speed=20, c2=1)
        >>> plan = solve(route)
        >>> plan.status, plan.speed.round(2).tolist()
        ('optimal', [12.5, 6.25])
    """
    validate_request(method, METHODS, time_limit)
    if method == "cvxpy":
        # Importing it takes a second, which is no part of solving.
        require("cvxpy", "peers")
    began = perf_counter()
    deadline = began + (time_limit or inf)
    if clock.may_be_far(route):
        moved, zeros = clock.near_zero(route, np.array([0, route.legs + 1]))
        if zeros is not None:
            clock.require_reachable(route, moved)
            return _moved_back(_by_method(moved, method, began, deadline), route, zeros)
    return _by_method(route, method, began, deadline)


def _by_method(route: Route, method: str, began: float, deadline: float) -> Plan:
    """Solve a route whose clock is near zero.

    Args:
        route: The stops and legs.
        method: One of `METHODS`.
        began: The `perf_counter` time from which the plan's seconds count.
        deadline: The `perf_counter` time at which to give up.
    """
    if method == "cvxpy":
        from repro.speed.peers.conic import solve_conic

        return solve_conic(route, began, deadline)
    if method == "algorithm-1":
        return _as_published(route, began, deadline)
    if method == METHODS[0] and route._suits_algorithm_1:
        plan = _by_divide_and_conquer(route, began, deadline)
        if plan is not None:
            return plan
    return _with_any_terms(route, method, began, deadline)


def _by_divide_and_conquer(route: Route, began: float, deadline: float) -> Plan | None:
    """Solve by the default method, and prove the plan by its prices of time. None if it stalls.

    Args:
        route: The stops and legs.
        began: The `perf_counter` time from which the plan's seconds count.
        deadline: The `perf_counter` time at which to give up.
    """
    course, python_costs = pack_any_route(route, deadline)
    legs, costs = course.legs, python_costs or course
    departure = schedule.best_departure(route, legs)
    sailed = divide_and_conquer(course, python_costs, departure, deadline)
    if sailed is None:
        return None
    speeds, starts, prices, gap = sailed.speeds, sailed.starts, sailed.prices, sailed.gap
    if not (sailed.finished and isfinite(sailed.cost)):
        schedule.require_optimum(route, legs)
    if not sailed.finished:
        arrival = schedule.ends(route, legs)[1]
        mean_speed = route.distance.sum() / (arrival - departure - route.service[:-1].sum())
        wanted = np.where(speeds > 0, speeds, mean_speed)
        return _unfinished(route, costs, wanted, departure, METHODS[0], began, sailed.trace)

    objective = sailed.cost if python_costs is None else float(costs.leg_costs(speeds).sum())
    if sailed.at_limit:
        # A relaxation that lacks the time sails at the limits, so only then can a stop be missed.
        schedule.require_reachable(route, legs, departure)
    if not gap <= NEGLIGIBLE_GAP * abs(objective):
        # A subproblem whose legs all sail at a limit has many prices, and its own may not fit.
        ranges = PriceRanges(course, costs.prices_of_speeds, speeds, starts, prices)
        prices = ranges.consistent_prices()
        windows = schedule.hard_windows(route)
        gap = duality_gap(route.distance, windows, speeds, starts, prices, None, 0.0)
    return Plan(
        objective=objective,
        bound=objective - max(gap, 0.0) if isfinite(gap) else None,
        method=METHODS[0],
        seconds=perf_counter() - began,
        speed=speeds,
        start=starts,
        time_price=prices,
        _route=route,
        _trace=sailed.trace,
    )


def _with_any_terms(route: Route, method: str, began: float, deadline: float) -> Plan:
    """Solve by the two methods that also take hire, priced lateness and fuel tables.

    Args:
        route: The stops and legs.
        method: The method that was asked for. Unless it is ``refinement``, shooting is tried first.
        began: The `perf_counter` time from which the plan's seconds count.
        deadline: The `perf_counter` time at which to give up.
    """
    course, python_costs = pack_any_route(route, deadline)
    legs, costs = course.legs, python_costs or course
    schedule.require_optimum(route, legs)
    shot = None if method == "refinement" else shooting(course, python_costs, deadline)
    method = "shooting" if shot else "refinement"
    answer, finished = shot or refinement(course, python_costs, deadline)
    starts, speeds, prices = answer.start, answer.speed[:-1], answer.time_price[:-1]
    if not finished:
        wanted = np.where(speeds > 0, speeds, legs.limit)
        departure = schedule.safe_departure(route, legs, route.earliest[0])
        return _unfinished(route, costs, wanted, departure, method, began, NO_TRACE)

    if not schedule.keeps_pace(route.distance, route.service, speeds, starts):
        raise EngineError(ROUNDING_FAILURE)
    objective = float(costs.leg_costs(speeds).sum()) + sum(time_and_lateness(route, starts))
    windows = Windows(route.earliest, route.latest, route.service)
    plan = route.distance, windows, speeds, starts, prices
    gap = duality_gap(*plan, route.late_cost, route.time_cost)
    return Plan(
        objective=objective,
        bound=objective - max(gap, 0.0) if isfinite(gap) else None,
        method=method,
        seconds=perf_counter() - began,
        speed=speeds,
        start=starts,
        time_price=prices,
        _route=route,
        _trace=NO_TRACE,
    )


def _as_published(route: Route, began: float, deadline: float) -> Plan:
    """Solve by the paper's method, and add a bound.

    Args:
        route: The stops and legs.
        began: The `perf_counter` time from which the plan's seconds count.
        deadline: The `perf_counter` time at which to give up.
    """
    found, course = compiled_algorithm_1(route, deadline=deadline), pack_course(route)
    departure = found.times[0]
    if not found.finished:
        return _unfinished(route, course, found.speeds, departure, METHODS[3], began, found.trace)
    # A coarse search may pin the wrong stop, and leave a later one out of reach.
    speeds, starts = schedule.repaired(route, course.legs, found.speeds, departure)
    objective = float(course.leg_costs(speeds).sum())
    bound, prices = lower_bound(course, speeds, starts, found.prices)
    plan = Plan(
        objective=objective,
        bound=min(bound, objective) if isfinite(bound) else None,
        method=METHODS[3],
        seconds=perf_counter() - began,
        speed=speeds,
        start=starts,
        time_price=prices,
        _route=route,
        _trace=found.trace,
    )
    return plan if plan.status == "optimal" else replace(plan, message=_COARSE)


def _unfinished(
    route: Route,
    costs: Course | PythonCosts,
    wanted: Floats,
    departure: float,
    method: str,
    began: float,
    trace: Records,
) -> Plan:
    """The plan of a method that ran out of time.

    Args:
        route: The stops and legs.
        costs: The packed route, or its Python costs.
        wanted: (legs,) The method's speeds so far. They are raised until they keep every window.
        departure: The time of the first stop.
        method: The method's name.
        began: The `perf_counter` time from which the plan's seconds count.
        trace: The relaxations that the method had solved.
    """
    speeds, starts = schedule.repaired(route, costs.legs, wanted, departure)
    return Plan(
        objective=float(costs.leg_costs(speeds).sum()) + sum(time_and_lateness(route, starts)),
        bound=None,
        method=method,
        seconds=perf_counter() - began,
        message=_OUT_OF_TIME,
        speed=speeds,
        start=starts,
        time_price=np.maximum(costs.prices_of_speeds(speeds)[0], 0.0),
        _route=route,
        _trace=trace,
        _is_finished=False,
    )


def _moved_back(plan: Plan, route: Route, zeros: Floats) -> Plan:
    """A plan on the user's own clock.

    Args:
        plan: The plan on the clock of `clock.near_zero`.
        route: The route as the user gave it.
        zeros: (stops,) What was taken off its times.
    """
    trace = plan._trace.copy()
    trace["start"] += zeros[0]
    trace["end"] += zeros[0]
    start = clock.moved_back(route, plan.start, zeros)
    return replace(plan, start=start, _route=route, _trace=trace)
