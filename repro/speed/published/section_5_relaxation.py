"""The relaxation SOPR(s, e): share the time between two stops among the legs, by bisection.

Source: Q. He, X. Zhang and K. Nip, "Speed optimization over a path with heterogeneous arc costs",
preprint, 2017, §5. With xᵢ the time that leg i gets, it solves::

    minimise    Σ dᵢ hᵢ(dᵢ / xᵢ)
    subject to  Σ xᵢ = aₑ − aₛ,   xᵢ ≥ dᵢ / uᵢ

At the optimum, one price of time λ sets every speed: Hᵢ(v) = v² cᵢ′(v) equals λ, or the leg is at
a speed limit. The paper writes α for −λ.

Departures from the paper:

- The cheapest speed is clipped to the limits, where the paper assumes that it lies within them.
- Each bisection runs almost to the precision of a float, where the paper's stop at 1e-5.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from repro._support.arrays import Floats
from repro.speed.problem import Route

_HALVINGS = 44


def sopr(route: Route, s: int, e: int, start: float, end: float) -> Floats:
    """The cheapest times of stops s to e, if the windows between them are ignored.

    Args:
        route: The legs, with their costs and speed limits.
        s: The first stop.
        e: The last stop.
        start: The time of the first stop.
        end: The time of the last stop.
    """
    distance, lowest, highest = route.distance[s:e], route.min_speed[s:e], route.max_speed[s:e]
    price_of = marginal_price(route, s, e)

    def durations(price: float) -> Floats:  # the paper's gᵢ
        return distance / bisect(lambda speed: price_of(speed) > price, lowest, highest)

    def in_time(price: float) -> bool:
        return durations(price).sum() <= end - start

    # Step 1: with time to spare, time is free. Step 2: otherwise find the price that uses it up.
    price = 0.0 if in_time(0.0) else bisect(in_time, 0.0, max(price_of(highest).max(), 0.0))
    return np.array([start, *(start + durations(price).cumsum()[:-1]), end])


def marginal_price(route: Route, s: int, e: int) -> Callable[[Floats], Floats]:
    """H(v) = v²c′(v) for each leg: the price of time at which it would choose the speed v.

    Args:
        route: The legs, with their costs.
        s: The stop from which the first of the legs leaves.
        e: The stop at which the last of them ends.
    """
    c2, c1, c_inv = route.c2[s:e], route.c1[s:e], route.c_inv[s:e]
    c_power, exponent = route.c_power[s:e], route.exponent[s:e]
    return lambda v: (2 * c2 * v + c1) * v**2 - c_inv + c_power * exponent * v ** (exponent + 1)


def bisect(is_enough: Callable[[Any], Any], low: Any, high: Any) -> Any:
    """The least value that is enough, or else ``high``. Arrays are searched element by element.

    Args:
        is_enough: A test that fails below some value, and passes above it.
        low: The lower end of the search.
        high: The upper end.
    """
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        enough = is_enough(middle)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high
