"""Passes along the route: whether it can be sailed, when it ends, and when each stop is served."""

import numpy as np

from repro.arrays import Floats
from repro.compiled import kernel
from repro.errors import Fault, InfeasibleError, InputError
from repro.speed.legs import FASTEST, SLOWEST
from repro.speed.problem import Route

# Times are sums along the route, so their rounding grows with their size.
TIME_TOLERANCE = 1e-12

_ENDLESS = "the cost falls with speed all the way to zero and no {} limits the time, so there is "
_ENDLESS += "no cheapest plan; give {} or a positive min_speed"


def ends(route: Route, legs: Floats) -> tuple[float, float]:
    """Times for the first and last stop that an optimal plan can keep.

    More time never costs more, since the vehicle may wait. So it leaves as early as it may and
    has until the last window closes, or until it would arrive at its cheapest speeds.
    """
    departure = float(route.earliest[0])
    if departure == -np.inf:
        departure = _unhurried_departure(route, legs)
    stop, arrival, deadline = _reach(legs, route.earliest, route.latest, route.service, departure)
    if stop >= 0:
        arrives, closes = route.clock(np.array([arrival, route.latest[stop]]))
        shown = "{}" if route.origin else "{:.10g}"
        raise InfeasibleError(
            f"stop {route.stop[stop]} (number {stop + 1} on the route) cannot be reached in time: "
            f"at full speed the arrival is at {shown.format(arrives)}, which is "
            f"{arrival - route.latest[stop]:.6g}{' hours' if route.origin else ''} "
            f"after its window closes at {shown.format(closes)}"
        )
    if deadline == np.inf:
        message = _ENDLESS.format("deadline", "a latest time")
        raise InputError(Fault(message, "route", route.legs + 1, "latest"))
    return departure, deadline


def _unhurried_departure(route: Route, legs: Floats) -> float:
    """The latest departure from which the cheapest speeds miss no deadline."""
    elapsed = np.concatenate([[0.0], np.cumsum(legs[SLOWEST] + route.service[:-1])])
    closes = np.isfinite(route.latest)
    if not closes.any():
        return 0.0
    departure = float((route.latest[closes] - elapsed[closes]).min())
    if departure > -np.inf:
        return departure
    # A leg that would crawl for ever is held back only by a window that opens before it.
    crawling = int(np.argmax(np.isinf(legs[SLOWEST])))
    opens = np.isfinite(route.earliest)
    opens[crawling + 1 :] = False
    if not opens.any():
        raise InputError(
            Fault(_ENDLESS.format("departure", "an earliest time"), "route", 1, "earliest")
        )
    closes[crawling + 1 :] = False
    times = np.concatenate([route.earliest[opens], route.latest[closes]])
    return float((times - np.concatenate([elapsed[opens], elapsed[closes]])).min())


@kernel
def _reach(
    legs: Floats, earliest: Floats, latest: Floats, service: Floats, departure: float
) -> tuple[int, float, float]:
    """The first stop out of reach (-1 for none), its arrival, and the latest useful end."""
    fast = slow = departure
    for leg in range(legs.shape[1]):
        fast = max(fast + (service[leg] + legs[FASTEST, leg]), earliest[leg + 1])
        if fast > latest[leg + 1]:
            if fast - latest[leg + 1] > TIME_TOLERANCE * max(abs(fast), abs(departure)):
                return leg + 1, fast, 0.0
            fast = latest[leg + 1]
        slow = min(
            max(slow + (service[leg] + legs[SLOWEST, leg]), earliest[leg + 1]), latest[leg + 1]
        )
    return -1, fast, slow


@kernel
def service_starts(
    distance: Floats,
    earliest: Floats,
    latest: Floats,
    service: Floats,
    speeds: Floats,
    departure: float,
) -> Floats:
    """Serve each stop as early as the speeds allow. Within rounding of a window's end, at it."""
    starts = np.empty(len(earliest))
    starts[0] = anchor = departure
    elapsed = 0.0
    for leg in range(len(speeds)):
        elapsed += service[leg] + distance[leg] / speeds[leg]
        time = anchor + elapsed
        rounding = TIME_TOLERANCE * max(abs(time), abs(departure))
        if time >= latest[leg + 1] - rounding:
            time = anchor = latest[leg + 1]
            elapsed = 0.0
        elif time <= earliest[leg + 1] + rounding:
            time = anchor = earliest[leg + 1]
            elapsed = 0.0
        starts[leg + 1] = time
    return starts
