"""Moves a clock that is far from zero, such as one in Unix seconds, to the start of the route.

A float near 2e9 resolves only 2e-7, which may be a large part of a short leg. The difference of two
such times is exact, though. So the methods solve the route on a clock that starts at zero, and the
answer does not depend on where the user's clock starts.
"""

from copy import copy

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.compiled import inner_kernel, kernel
from repro.speed.problem import Route
from repro.speed.sailing.python_costs import pack_any_route
from repro.speed.sailing.schedule import (
    CLOCK_ROUNDING,
    Windows,
    first_unreachable,
    hard_windows,
    out_of_reach,
)

# A clock is moved if it starts at more than this many times the length of the voyage at full speed.
_FAR = 100


def may_be_far(route: Route) -> bool:
    """A quick test that spares most single routes the pass of `near_zero`."""
    # Under hire the departure is put off, so a window that opens at 0 says little about it.
    leaves = route.earliest[0] or (route.time_cost and route.latest[0])
    return bool(leaves and abs(leaves) * route.max_speed[0] > _FAR * route.distance[0])


def near_zero(route: Route, firsts: Ints) -> tuple[Route, Floats | None]:
    """The route on a clock near zero, and what was taken off each stop's times.

    The latter is None if the route is returned as it was given.

    Args:
        route: One route, or several end to end, which each get a clock of their own.
        firsts: (routes + 1,) The first stop of each route, and then the number of stops.
    """
    fastest = route.distance / route._speed_limits[1]
    openings = _near_openings(route, fastest, firsts)
    zeros = _zeros(Windows(openings, route.latest, route.service), fastest, firsts)
    if openings is route.earliest and not zeros.any():
        return route, None
    earliest, latest = openings - zeros, route.latest - zeros
    _forgive_rounding(
        Windows(earliest, latest, route.service), fastest, route.late_cost, zeros, firsts
    )
    earliest.flags.writeable = latest.flags.writeable = False
    moved = copy(route)
    vars(moved).update(earliest=earliest, latest=latest)
    return moved, zeros


def require_reachable(route: Route, moved: Route) -> None:
    """Raise if the ``moved`` route cannot be sailed, with the times of ``route`` in the message."""
    fastest = moved.distance / moved._speed_limits[1]
    stop, arrival = first_unreachable(fastest, hard_windows(moved), float(moved.earliest[0]))
    if stop >= 0:
        raise out_of_reach(route, stop, arrival - moved.latest[stop])


def moved_back(route: Route, starts: Floats, zeros: Floats) -> Floats:
    """Starts of service on the user's own clock, and within the hard windows.

    Args:
        route: The route as the user gave it.
        starts: (stops,) The starts of service on the clock of `near_zero`.
        zeros: (stops,) What `near_zero` took off.
    """
    return np.clip(starts + zeros, route.earliest, route._deadlines)


def _near_openings(route: Route, fastest: Floats, firsts: Ints) -> Floats:
    """The route's ``earliest``, with those brought near that only stand for an open end, as -1e30.

    Until a deadline is reached, the price of time is at least the hire. So a voyage under hire need
    never start sooner before its first deadline than it takes at that price, and an opening long
    before that cannot bind.

    Args:
        route: One route, or several end to end.
        fastest: (legs,) The sailing times at the speed limits.
        firsts: (routes + 1,) The first stop of each route, and then the number of stops.
    """
    openings, stops = route.earliest, np.diff(firsts)
    if not (route.time_cost and (is_negative := (-np.inf < openings) & (openings < 0)).any()):
        return openings
    due = np.minimum(np.minimum.reduceat(route.latest, firsts[:-1]), 0.0).repeat(stops)

    def lengths(durations: Floats) -> Floats:
        return np.add.reduceat(np.append(durations, 0.0) + route.service, firsts[:-1]).repeat(stops)

    if not (is_negative & (openings < due - _FAR * lengths(fastest))).any():
        return openings
    course, python_costs = pack_any_route(route)
    hire = np.full(route.legs, route.time_cost)
    length = lengths(route.distance / (python_costs or course).best_speeds(hire, course.legs.limit))
    # The new opening must be strictly too early to bind, even if the voyage takes no time.
    length = np.where(length > 0, length, 1.0) + _FAR * CLOCK_ROUNDING * np.abs(due)
    return np.where(is_negative & (openings < due - _FAR * length), due - 2 * length, openings)


@kernel
def _zeros(windows: Windows, fastest: Floats, firsts: Ints) -> Floats:
    """For each stop, a time within its route's voyage if that is far from zero, and otherwise 0.

    The time lies between the last opening and the first closing. Any other end of a window may be
    a number that only stands for an open end, such as 0 among Unix times, or -1e9.

    Args:
        windows: The windows and service times of the stops.
        fastest: (legs,) The sailing times at the speed limits.
        firsts: (routes + 1,) The first stop of each route, and then the number of stops.
    """
    zeros = np.zeros(firsts[-1])
    for route in range(len(firsts) - 1):
        first, end = firsts[route], firsts[route + 1]
        opens, closes, length = -np.inf, np.inf, 0.0
        for stop in range(first, end):
            opens, closes = max(opens, windows.earliest[stop]), min(closes, windows.latest[stop])
            length += windows.service[stop] + fastest[stop] if stop < end - 1 else 0.0
        zero = min(max(closes, 0.0), opens) if opens > -np.inf else closes
        if _FAR * length < abs(zero) < np.inf:
            for stop in range(first, end):
                zeros[stop] = zero
    return zeros


@inner_kernel
def _forgive_rounding(
    windows: Windows, fastest: Floats, late_cost: Floats, zeros: Floats, firsts: Ints
) -> None:
    """Put off each hard deadline that full speed misses only by the rounding of the user's clock.

    Args:
        windows: The windows on the moved clock. Their ``latest`` is changed.
        fastest: (legs,) The sailing times at the speed limits.
        late_cost: (stops,) The price of lateness, which is infinite at a hard window.
        zeros: (stops,) What was taken off each stop's times.
        firsts: (routes + 1,) The first stop of each route, and then the number of stops.
    """
    earliest, latest, service = windows
    for route in range(len(firsts) - 1):
        time = earliest[firsts[route]]
        for stop in range(firsts[route] + 1, firsts[route + 1]):
            time = max(time + service[stop - 1] + fastest[stop - 1], earliest[stop])
            is_slight = 0 < time - latest[stop] <= 2 * CLOCK_ROUNDING * abs(zeros[stop])
            if is_slight and late_cost[stop] == np.inf:
                latest[stop] = time
