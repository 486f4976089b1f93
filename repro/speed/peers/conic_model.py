"""A route as a second-order cone program in CVXPY.

It is model (1) of Q. He, X. Zhang and K. Nip, "Speed optimization over a path with heterogeneous
arc costs", preprint, 2017, with the terms that `repro.speed.problem` adds. They give theirs to CVX
and SDPT3.

This is the fastest form that we found. Speeds are scaled by their limits and times are offsets from
a nominal schedule, so that all variables are of order one. One cone a leg says speed × duration ≥
distance, and the squares stay in the objective. A route pays only for the terms that it has.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from repro._support.arrays import Bools, Floats
from repro._support.extras import require
from repro._support.faults import Faults
from repro.errors import InputError
from repro.speed.problem import Route
from repro.speed.sailing import schedule
from repro.speed.sailing.course import Course, pack_course


@dataclass(frozen=True)
class ConicResult:
    """What CVXPY returns, before any repair."""

    status: str
    objective: float
    speed: Floats
    start: Floats
    time_price: Floats


def build_model(route: Route) -> tuple[Any, Callable[[], ConicResult]]:
    """CVXPY's problem, and a function that reads its solution in the route's units."""
    cp = require("cvxpy", "peers")
    by_duration = _legs_priced_by_duration(route)
    course = pack_course(route)
    fastest, limit = course.legs.fastest, course.legs.limit
    hour = fastest.mean() or 1.0
    nominal, bounds = _nominal_times(route, course)
    offset = cp.Variable(route.legs + 1, bounds=list((bounds - nominal) / hour))

    # Each leg counts time in its shortest duration, which is 1 unless the leg has no length.
    is_sailed = fastest > 0
    own_unit = np.where(is_sailed, fastest, hour)
    at_nominal = (np.diff(nominal) - route.service[:-1]) / own_unit + ~is_sailed
    available = at_nominal + cp.multiply(hour / own_unit, cp.diff(offset))
    lowest = route._speed_limits[0] / limit
    speed = cp.Variable(route.legs, bounds=[lowest if lowest.any() else None, np.ones(route.legs)])
    pays_for_time = route.c_inv.any() or by_duration.any()
    duration = cp.Variable(route.legs) if pays_for_time else available
    cone = cp.SOC(speed + duration, cp.vstack([speed - duration, np.full(route.legs, 2.0)]), axis=0)
    constraints = [cone, duration <= available] if pays_for_time else [cone]
    if (held := np.flatnonzero(by_duration & (course.legs.cheapest > 0))).size:
        constraints.append(duration[held] <= limit[held] / course.legs.cheapest[held])

    unit = _unit_of_cost(route, course)
    cost = _terms(cp, route, limit, by_duration, speed, duration, unit)
    if (tabled := np.flatnonzero(course.fuel["first"] >= 0)).size:
        fuel = cp.Variable(len(tabled))
        cost += cp.sum(fuel)
        user, intercept, slope = _fuel_lines(course, tabled)
        lines = intercept / unit + cp.multiply(slope / unit, duration[tabled[user]])
        constraints.append(fuel[user] >= lines)
    if route.time_cost:
        cost += route.time_cost * hour / unit * (offset[-1] - offset[0])
    if (priced := np.flatnonzero(route.latest < route._deadlines)).size:
        overdue = offset[priced] - (route.latest - nominal)[priced] / hour
        cost += route.late_cost[priced] * hour / unit @ cp.pos(overdue)
    model = cp.Problem(cp.Minimize(cost), constraints)

    def result() -> ConicResult:
        at_cone = cone.dual_value[0] - cone.dual_value[1][0]
        dual = constraints[1].dual_value if pays_for_time else at_cone
        constant = route.distance @ route.c0 + route.time_cost * (nominal[-1] - nominal[0])
        with np.errstate(all="ignore"):
            speeds = np.where(by_duration, 1 / duration.value, speed.value)
        return ConicResult(
            status=model.status,
            objective=float(model.value * unit + constant),
            speed=speeds * limit,
            start=nominal + hour * offset.value,
            time_price=np.ravel(dual) * unit / own_unit,
        )

    return model, result


def _legs_priced_by_duration(route: Route) -> Bools:
    """The legs with a cost that is convex in sailing time only. Refuses what fits neither form."""
    if route.curve is not None:
        raise InputError("the method cvxpy cannot take a Python function as a cost")
    weight = route.c_power * route.exponent
    by_duration = (route.c_inv < 0) | (weight * (route.exponent - 1) < 0)
    if route._fuel_rows is not None:
        by_duration |= route._fuel_rows.first >= 0
    faults = Faults()
    for name, is_concave in (
        ("c2", route.c2 < 0),
        ("c1", by_duration & (route.c1 < 0)),
        ("c_power", by_duration & (weight * (route.exponent + 1) < 0)),
    ):
        message = "the method cvxpy needs each term convex by itself"
        faults.rows(is_concave & (route.distance > 0), "route", name, message)
    faults.raise_any()
    return by_duration & (route.distance > 0)


def _nominal_times(route: Route, course: Course) -> tuple[Floats, Floats]:
    """A schedule that keeps the hard windows, and (2, stops) bounds on the times."""
    legs, bounds = course.legs, np.array([route.earliest, route._deadlines])
    schedule.require_optimum(route, legs)
    if route._prices_time:
        departure = schedule.safe_departure(route, legs, route.earliest[0])
    else:
        departure, arrival = schedule.ends(route, legs)
        # Open ends become bounds that cannot bind, so that the duals belong to the real windows.
        span = arrival - departure
        bounds = np.clip(bounds, departure - span, arrival + span)
        bounds[:, 0] = departure
    return schedule.service_starts(schedule.hard_windows(route), legs.fastest, departure), bounds


def _weights(route: Route, limit: Floats) -> Floats:
    """(4, legs) What c2, c1, c_inv and c_power cost on each leg, at the speed ``limit``."""
    power = route.c_power * limit**route.exponent
    terms = route.c2 * limit**2, route.c1 * limit, route.c_inv / limit, power
    return route.distance * np.array(terms)


def _unit_of_cost(route: Route, course: Course) -> float:
    """The size of a mean leg's largest term."""
    largest = np.abs(_weights(route, course.legs.limit)).max(axis=0)
    if route.fuel is not None:
        largest = np.maximum(largest, np.abs(course.leg_costs(course.legs.limit)))
    return float(largest.mean()) or 1.0


def _terms(
    cp: Any, route: Route, limit: Floats, by_duration: Bools, speed: Any, duration: Any, unit: float
) -> Any:
    """The cost of the terms c2 to c_power, without c0, as an expression of CVXPY.

    Args:
        cp: The module ``cvxpy``.
        route: The route.
        limit: (legs,) The highest speeds.
        by_duration: (legs,) Whether a leg's cost is convex only in its sailing time.
        speed: (legs,) The variable of the speeds, as shares of the limits.
        duration: (legs,) The sailing times, as multiples of those at the limits.
        unit: The unit of cost, from `_unit_of_cost`.
    """
    square, linear, inverse, power = _weights(route, limit) / unit
    cost = square @ cp.square(speed) + linear @ speed
    if inverse.any():
        cost += inverse @ duration
    for variable, sign, users in ((speed, 1, ~by_duration), (duration, -1, by_duration)):
        for exponent in np.unique(route.exponent[users & (power != 0)]):
            these = np.flatnonzero(users & (route.exponent == exponent) & (power != 0))
            cost += power[these] @ cp.power(variable[these], sign * exponent, approx=False)
    return cost


def _fuel_lines(course: Course, tabled: np.ndarray) -> tuple[np.ndarray, Floats, Floats]:
    """The lines whose maximum is the fuel's cost on each of the legs ``tabled``.

    For each line: its leg's place in ``tabled``, its intercept, and its slope in the duration.
    """
    first, last = course.fuel["first"][tabled], course.fuel["last"][tabled]
    user = np.repeat(np.arange(len(tabled)), np.maximum(last - first, 1))
    row = first[user] + np.arange(len(user)) - np.searchsorted(user, user)
    rows, leg = course.fuel_rows[row], tabled[user]
    speed, rate = rows["speed"], rows["rate"]
    step = np.where(row < last[user], rows["step"], 0.0)
    full_speed = course.fuel["price"][leg] * course.legs.fastest[leg]
    return user, full_speed * course.legs.limit[leg] * (rate + step) / speed, -full_speed * step
