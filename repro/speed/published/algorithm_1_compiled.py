"""Algorithm 1 with the two bisections of §5, compiled so that it can be timed fairly.

This is the method ``algorithm-1`` of `repro.speed.solve`, and the one whose times and costs fill
the paper's tables. `algorithm_1_divide_and_conquer` and `section_5_relaxation` give the
formulations, and the same steps in plain Python.

Source: Q. He, X. Zhang and K. Nip, "Speed optimization over a path with heterogeneous arc costs",
preprint, 2017, §4, §5 and §7.

The paper sets the accuracy of each binary search to 1e-5. We take that as the width of the interval
that is left, for the price of time λ = −α in the outer search and for each speed in the inner one.
Each search returns its faster end, so the legs always fit their budget.

Departures from the paper:

- A stack replaces the recursion, which would be too deep on long routes.
- The inner search is on the speed vᵢ, where the paper inverts a function of the time dᵢ/vᵢ. It
  halves the intervals of all legs together, four times in each pass, so that it vectorises.
- The cheapest speed is clipped to the limits, where the paper assumes that it lies within them.
- The times of the first and the last stop come from `schedule.ends`, and not from artificial
  customers. Service times, which the paper does not have, come off the budget.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro._support.compiled import inner_kernel, vector_kernel
from repro.errors import InputError
from repro.speed.problem import Route
from repro.speed.sailing import schedule
from repro.speed.sailing.legs import (
    Legs,
    has_powers,
    pack_route,
    polynomial_price,
    price_of_speed,
    total_cost,
)
from repro.speed.sailing.records import Records
from repro.speed.sailing.schedule import Windows
from repro.speed.sailing.trace import SUBPROBLEM, push

ACCURACY = 1e-5
_HALVINGS_IN_A_PASS = 4
# Compiled code has no clock, so it returns after relaxing this many legs: in about 0.05 s.
_LEGS_BETWEEN_CLOCKS = 300_000


class Bisected(NamedTuple):
    """What Algorithm 1 found.

    Attributes:
        objective: The cost of the speeds.
        times: (stops,) When service starts.
        speeds: (legs,) The speeds that go with those times, by Proposition 2.
        prices: (legs,) The price of time in the last subproblem that held each leg.
        trace: A `SUBPROBLEM` for each relaxation solved.
        finished: Whether it ended before the deadline. If not, the times may miss some windows.
    """

    objective: float
    times: Floats
    speeds: Floats
    prices: Floats
    trace: Records
    finished: bool


def compiled_algorithm_1(
    route: Route, accuracy: float = ACCURACY, deadline: float = inf
) -> Bisected:
    """Run Algorithm 1, with no repair and no bound. This is what the experiments time.

    Args:
        route: A route with hard windows, and without hire, fuel tables or Python costs.
        accuracy: The width at which each bisection stops, in the route's own units.
        deadline: The `perf_counter` time at which to give up.

    Example:
        >>> route = Route(earliest=[0, 0, 20], latest=[0, 8, 20], distance=100, max_speed=20, c2=1)
        >>> found = compiled_algorithm_1(route)
        >>> found.times.tolist(), found.speeds.round(2).tolist()
        ([0.0, 8.0, 20.0], [12.5, 8.33])
    """
    if route.curve is not None or not route._suits_algorithm_1:
        raise InputError(
            "the method algorithm-1 is the paper's, which has no hire, priced lateness, fuel "
            "tables or Python costs, and needs costs that are convex in speed; use the default"
        )
    legs, count = pack_route(route), route.legs
    start, end = schedule.ends(route, legs)
    schedule.require_reachable(route, legs, start)
    times, (speeds, prices) = np.empty(count + 1), np.zeros((2, count))
    stack, trace = np.empty((2, count + 1), SUBPROBLEM)
    stack[0], times[0], times[-1] = (0, count, start, end, 0.0, -1, 0.0), start, end
    work = legs, schedule.hard_windows(route), accuracy, (times, speeds, prices), stack, trace
    waiting, solved = _sop(*work, 1, 0)
    while waiting and perf_counter() < deadline:
        waiting, solved = _sop(*work, waiting, solved)
    return Bisected(total_cost(legs, speeds), times, speeds, prices, trace[:solved], not waiting)


@inner_kernel
def _sop(
    legs: Legs,
    windows: Windows,
    accuracy: float,
    found: tuple[Floats, Floats, Floats],
    stack: Records,
    trace: Records,
    waiting: int,
    solved: int,
) -> tuple[int, int]:
    """Solve the subproblems SOP(s, e) on the stack, until it is time to look at the clock.

    Args:
        legs: The legs of the route.
        windows: The windows [aᵢ, bᵢ], and the service times.
        accuracy: The width at which each bisection stops.
        found: Receives the times, the speeds and the prices of `Bisected`.
        stack: The subproblems that wait to be solved.
        trace: The relaxations that have been solved.
        waiting: How many rows of ``stack`` are in use.
        solved: How many rows of ``trace`` are in use.

    Returns:
        The last two arguments, as they then stand.
    """
    (a, b, service), (t, v, prices) = windows, found
    powers, legs_left = has_powers(legs), _LEGS_BETWEEN_CLOCKS
    while waiting and legs_left > 0:
        waiting -= 1
        s, e = stack[waiting].first, stack[waiting].last
        legs_left -= e - s
        k, price = -1, 0.0
        if e - s > 1:  # line 3
            budget = t[e] - t[s] - service[s:e].sum()
            price = _sopr(legs, powers, s, e, budget, accuracy, v)  # line 4
            delta = 0.0
            for i in range(s + 1, e):  # line 6
                t[i] = t[i - 1] + service[i - 1] + legs.distance[i - 1] / v[i - 1]
                if max(a[i] - t[i], t[i] - b[i]) > delta:
                    k, delta = i, max(a[i] - t[i], t[i] - b[i])
            trace[solved].pinned = k
            trace[solved].violation = -delta if k >= 0 and t[k] < a[k] else delta
            solved = push(trace, solved, s, e, t[s], t[e], price)
        if k >= 0:
            t[k] = max(a[k], min(t[k], b[k]))  # line 7
            waiting = push(stack, waiting, k, e, t[k], t[e], price)  # line 9
            waiting = push(stack, waiting, s, k, t[s], t[k], price)  # line 8
            continue
        # Lines 2 and 5. The last leg gets what is left of the budget, and Proposition 2 its speed.
        i = e - 1
        left = t[e] - t[i] - service[i]
        v[i] = legs.limit[i]
        if left > legs.fastest[i]:
            v[i] = max(legs.distance[i] / left, legs.cheapest[i])
        if e - s == 1 and left < legs.slowest[i]:
            price = max(price_of_speed(legs, i, v[i])[0], 0.0)
        for i in range(s, e):
            prices[i] = price
    return waiting, solved


@vector_kernel
def _sopr(
    legs: Legs, powers: bool, s: int, e: int, budget: float, accuracy: float, v: Floats
) -> float:
    """Solve the relaxation SOPR(s, e) by the two steps of §5, and return its price of time.

    Args:
        legs: The legs of the route.
        powers: Whether any leg has a ``c_power`` term, which needs a slower loop.
        s: The stop at which the relaxation starts.
        e: The stop at which it ends.
        budget: The time that its legs share.
        accuracy: The width at which each bisection stops.
        v: (legs,) Receives the speeds.
    """
    slowest = highest = widest = 0.0
    for i in range(s, e):
        v[i] = legs.cheapest[i]
        slowest += legs.slowest[i]
        highest = max(highest, price_of_speed(legs, i, legs.limit[i])[0])  # the paper's −L
        widest = max(widest, legs.limit[i] - legs.cheapest[i])
    if slowest <= budget:  # step 1
        return 0.0
    low, high, finest = 0.0, highest, accuracy / widest
    while True:  # step 2
        price = (low + high) / 2
        # A price may be so large that floats cannot split an interval as narrow as the accuracy.
        is_last = high - low <= accuracy or not low < price < high
        time = _time_at_price(legs, powers, s, e, high if is_last else price, finest, v)
        if is_last:
            return high
        low, high = (price, high) if time > budget else (low, price)


@vector_kernel
def _time_at_price(
    legs: Legs, powers: bool, s: int, e: int, price: float, finest: float, v: Floats
) -> float:
    """The paper's Tₛₑ: the time that the legs take at a price, with each speed found by bisection.

    Args:
        legs: The legs of the route.
        powers: Whether any leg has a ``c_power`` term.
        s: The stop at which the relaxation starts.
        e: The stop at which it ends.
        price: The price of time λ.
        finest: The share of each leg's range of speeds at which the bisections stop.
        v: (legs,) Receives the upper end of each leg's interval.
    """
    # Unsigned indices spare the test for a negative one, which would stop these loops vectorising.
    here, share = range(np.uint64(s), np.uint64(e)), 1.0
    for i in here:
        v[i] = legs.limit[i]
    while share > finest:
        if powers:
            for i in here:
                width = share * (legs.limit[i] - legs.cheapest[i])
                for _ in range(_HALVINGS_IN_A_PASS):
                    width /= 2
                    if price_of_speed(legs, i, v[i] - width)[0] > price:
                        v[i] -= width
        else:
            for i in here:
                high, width = v[i], share * (legs.limit[i] - legs.cheapest[i])
                for _ in range(_HALVINGS_IN_A_PASS):
                    width /= 2
                    middle = high - width
                    high = middle if polynomial_price(legs, i, middle)[0] > price else high
                v[i] = high
        share /= 2**_HALVINGS_IN_A_PASS
    time = 0.0
    for i in here:
        time += legs.distance[i] / v[i]
    return time
