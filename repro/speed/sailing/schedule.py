"""Passes along the route: whether it can be sailed, when it ends, and when each stop is served."""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel, kernel, vector_kernel
from repro.errors import Fault, InfeasibleError, InputError
from repro.speed.problem import Route
from repro.speed.sailing.legs import Legs

# Times are sums along the route, so their rounding grows with their size.
TIME_TOLERANCE = 1e-12
# A time far from zero, such as one in Unix seconds, is itself rounded by about this share.
CLOCK_ROUNDING = 1e-15
# As a share of the voyage's length. A stop that is served this much too soon shows a fault.
_PACE_TOLERANCE = 1e-10
_FIRST_LEGS_TRIED = 64

_ENDLESS = "the cost falls with speed all the way to zero and no {} limits the time, so there is "
_ENDLESS += "no cheapest plan; give {} or a positive min_speed"


class Windows(NamedTuple):
    """For each stop: when its window opens, when it closes, and the time spent there."""

    earliest: Floats
    latest: Floats
    service: Floats


def hard_windows(route: Route) -> Windows:
    """The route's windows. One at which lateness has a price never closes."""
    return Windows(route.earliest, route._deadlines, route.service)


def ends(route: Route, legs: Legs) -> tuple[float, float]:
    """Times for the first and last stop that an optimal plan can keep.

    More time never costs more, since the vehicle may wait. So it leaves as early as it may and
    has until the last window closes, or until it would arrive at its cheapest speeds.
    """
    departure = best_departure(route, legs)
    windows = Windows(route.earliest, route.latest, route.service)
    arrival = latest_useful_end(legs.slowest, windows, departure)
    if arrival == np.inf:
        require_optimum(route, legs)
    return departure, arrival


def best_departure(route: Route, legs: Legs) -> float:
    """The first of the two times of `ends`."""
    opens = float(route.earliest[0])
    return opens if opens > -np.inf else _unhurried_departure(route, legs)


def require_optimum(route: Route, legs: Legs) -> None:
    """Raise unless the route has a cheapest plan, whatever its terms."""
    require_reachable(route, legs, float(route.earliest[0]))
    windows = Windows(route.earliest, route.latest, route.service)
    if not route.time_cost and (stop := open_end(legs.slowest, windows, route.late_cost)) >= 0:
        limit, column = ("deadline", "latest") if stop else ("departure", "earliest")
        message = _ENDLESS.format(limit, "a latest time" if stop else "an earliest time")
        raise InputError(Fault(message, "route", stop + 1, column))


def safe_departure(route: Route, legs: Legs, wanted: float) -> float:
    """The finite time nearest to ``wanted`` from which full speed keeps every hard window.

    Args:
        route: The stops and their windows.
        legs: The legs of the route.
        wanted: A time of departure, which may be ``-inf``.
    """
    elapsed = np.append(0.0, np.cumsum(legs.fastest + route.service[:-1]))
    if wanted == -np.inf:
        wanted = min((route.latest - elapsed).min(), (route.earliest - elapsed).max())
        wanted = wanted if wanted > -np.inf else min((route.latest - elapsed).min(), 0.0)
    return float(max(min(wanted, (route._deadlines - elapsed).min()), route.earliest[0]))


def repaired(route: Route, legs: Legs, wanted: Floats, departure: float) -> tuple[Floats, Floats]:
    """Speeds that keep every hard window, and the starts of service that go with them.

    Args:
        route: The stops and their windows.
        legs: The legs of the route.
        wanted: (legs,) The speeds to stay near. They are raised where they must be.
        departure: The time of the first stop.
    """
    windows = hard_windows(route)
    speeds = _feasible_speeds(legs, windows, wanted, departure)
    return speeds, service_starts(windows, route.distance / speeds, departure)


def require_reachable(route: Route, legs: Legs, departure: float) -> None:
    """Raise `InfeasibleError` if even full speed misses a hard window.

    Args:
        route: The stops and their windows.
        legs: The legs of the route.
        departure: The time of the first stop.
    """
    stop, arrival = first_unreachable(legs.fastest, hard_windows(route), departure)
    if stop >= 0:
        raise out_of_reach(route, stop, arrival - route.latest[stop])


def out_of_reach(route: Route, stop: int, miss: float) -> InfeasibleError:
    """The error for a stop that even full speed reaches too late.

    Args:
        route: The route as the user gave it.
        stop: The first such stop, counted from 0.
        miss: The time by which it is too late.
    """
    arrives, closes = route.clock(route.latest[stop] + np.array([miss, 0.0]))
    shown = "{}" if route.origin else "{:.10g}"
    return InfeasibleError(
        f"stop {route.stop[stop]} (number {stop + 1} on the route) cannot be reached in time: "
        f"at full speed the arrival is at {shown.format(arrives)}, which is "
        f"{miss:.6g}{' hours' if route.origin else ''} "
        f"after its window closes at {shown.format(closes)}"
    )


def _unhurried_departure(route: Route, legs: Legs) -> float:
    """The latest departure from which the cheapest speeds miss no deadline."""
    elapsed = np.concatenate([[0.0], np.cumsum(legs.slowest + route.service[:-1])])
    closes = np.isfinite(route.latest)
    if not closes.any():
        return 0.0
    departure = float((route.latest[closes] - elapsed[closes]).min())
    if departure > -np.inf:
        return departure
    # A leg that would crawl for ever is held back only by a window that opens before it.
    crawling = int(np.argmax(np.isinf(legs.slowest)))
    opens = np.isfinite(route.earliest)
    opens[crawling + 1 :] = False
    if not opens.any():
        require_optimum(route, legs)
    closes[crawling + 1 :] = False
    times = np.concatenate([route.earliest[opens], route.latest[closes]])
    return float((times - np.concatenate([elapsed[opens], elapsed[closes]])).min())


@vector_kernel
def rounding_of(time: float, departure: float) -> float:
    """How far rounding may have moved a ``time`` that was added up from ``departure``."""
    return 2 * TIME_TOLERANCE * abs(time - departure) + CLOCK_ROUNDING * abs(time)


@inner_kernel
def open_end(slowest: Floats, windows: Windows, late_cost: Floats) -> int:
    """The first or the last stop, if a leg could crawl for ever towards that end. Otherwise -1.

    Args:
        slowest: (legs,) The sailing times at the cheapest speeds.
        windows: The windows and service times of the stops.
        late_cost: (stops,) The price of lateness.
    """
    earliest, latest, _ = windows
    for leg in range(len(slowest)):
        if earliest[leg] > -np.inf:
            break
        if slowest[leg] == np.inf:
            return 0
    for leg in range(len(slowest) - 1, -1, -1):
        if latest[leg + 1] < np.inf and late_cost[leg + 1] > 0:
            break
        if slowest[leg] == np.inf:
            return len(slowest)
    return -1


@vector_kernel
def keeps_pace(distance: Floats, service: Floats, speeds: Floats, starts: Floats) -> bool:
    """Whether each leg fits between the starts of service at its two ends.

    Args:
        distance: (legs,) The lengths.
        service: (stops,) The time spent at each stop.
        speeds: (legs,) The speeds.
        starts: (stops,) When service starts.
    """
    size = max(abs(starts[0]), abs(starts[-1]))
    slack = _PACE_TOLERANCE * (starts[-1] - starts[0]) + 4 * TIME_TOLERANCE * size
    kept = 0
    for leg in range(len(speeds)):
        kept += starts[leg + 1] - starts[leg] - service[leg] - distance[leg] / speeds[leg] >= -slack
    return kept == len(speeds)


@inner_kernel
def cost_of_lateness(latest: Floats, late_cost: Floats, starts: Floats) -> float:
    """What all the stops together pay for being served late.

    Args:
        latest: (stops,) When each window closes.
        late_cost: (stops,) The price of lateness.
        starts: (stops,) When service starts.
    """
    total = 0.0
    for stop in range(len(starts)):
        if starts[stop] > latest[stop]:
            total += late_cost[stop] * (starts[stop] - latest[stop])
    return total


# Unsigned indices spare each access its test for wrapping round.


@inner_kernel
def first_unreachable(fastest: Floats, windows: Windows, departure: float) -> tuple[int, float]:
    """The first stop that full speed reaches too late (-1 for none), and the arrival there.

    Args:
        fastest: (legs,) The sailing times at the speed limits.
        windows: The windows and service times of the stops.
        departure: The time of the first stop.
    """
    earliest, latest, service = windows
    time, size = departure, abs(departure) if departure > -np.inf else 0.0
    for leg in range(np.uint64(len(fastest))):
        stop = leg + np.uint64(1)
        time += service[leg] + fastest[leg]
        if time > latest[stop]:
            if time - latest[stop] > TIME_TOLERANCE * max(abs(time), size):
                return int(np.int64(stop)), time
            time = latest[stop]
        time = time if time > earliest[stop] else earliest[stop]
    return -1, time


@inner_kernel
def latest_useful_end(slowest: Floats, windows: Windows, departure: float) -> float:
    """When the last stop is served if the legs sail at their cheapest speeds, held to each window.

    If the earliest and the latest start from some stop end alike, the legs before it do not matter.

    Args:
        slowest: (legs,) The sailing times at the cheapest speeds.
        windows: The windows and service times of the stops.
        departure: The time of the first stop.
    """
    earliest, latest, service = windows
    count = _FIRST_LEGS_TRIED
    while True:
        first = max(len(slowest) - count, 0)
        early, late = (earliest[first], latest[first]) if first else (departure, departure)
        for leg in range(first, len(slowest)):
            taken = service[leg] + slowest[leg]
            early = min(max(early + taken, earliest[leg + 1]), latest[leg + 1])
            late = min(max(late + taken, earliest[leg + 1]), latest[leg + 1])
        if early == late or not first:
            # With a little to spare, rounding cannot make time look scarce and give it a price.
            return min(late + rounding_of(late, departure), latest[-1])
        count *= 8


def service_starts(windows: Windows, durations: Floats, departure: float) -> Floats:
    """Serve each stop as early as the legs allow. Within rounding of a window's end, at it.

    Args:
        windows: The windows and service times of the stops.
        durations: (legs,) The sailing times.
        departure: The time of the first stop.
    """
    starts = np.empty(len(durations) + 1)
    fill_starts(windows, durations, departure, starts)
    return starts


@inner_kernel
def fill_starts(windows: Windows, durations: Floats, departure: float, starts: Floats) -> None:
    """As `service_starts`, into an array that is given.

    Args:
        windows: The windows and service times of the stops.
        durations: (legs,) The sailing times.
        departure: The time of the first stop.
        starts: (stops,) Receives the starts of service.
    """
    earliest, latest, service = windows
    stop, last, one = np.uint64(0), np.uint64(len(durations)), np.uint64(1)
    starts[0] = departure
    # Two loops, so that no step of the inner one waits for the test of the step before.
    while stop < last:
        anchor, elapsed = starts[stop], 0.0
        while stop < last:
            elapsed += service[stop] + durations[stop]
            stop += one
            time = starts[stop] = anchor + elapsed
            rounding = rounding_of(time, departure)
            if time >= latest[stop] - rounding:
                starts[stop] = latest[stop]
                break
            if time <= earliest[stop] + rounding:
                starts[stop] = earliest[stop]
                break


@kernel
def _feasible_speeds(legs: Legs, windows: Windows, wanted: Floats, departure: float) -> Floats:
    """Raise the speed of each leg until every later window is within reach.

    Args:
        legs: The legs of the route.
        windows: The windows and service times of the stops.
        wanted: (legs,) The speeds to start from.
        departure: The time of the first stop.
    """
    earliest, latest, service = windows
    due = latest.copy()
    for leg in range(len(wanted) - 1, -1, -1):
        due[leg] = min(due[leg], due[leg + 1] - service[leg] - legs.fastest[leg])
    speeds, time = np.empty(len(wanted)), departure
    for leg in range(len(wanted)):
        allowed = max(due[leg + 1] - time - service[leg], legs.fastest[leg])
        needed = max(
            wanted[leg], legs.cheapest[leg], legs.distance[leg] / allowed if allowed else 0
        )
        speeds[leg] = min(needed, legs.limit[leg])
        time = max(time + service[leg] + legs.distance[leg] / speeds[leg], earliest[leg + 1])
    return speeds
