"""One leg at a time: its cost, its cheapest speed, and its speed at a given price of time.

Suppose that each unit of time costs λ, the *price of time*. A leg of length d, whose cost per unit
distance is c(v), is then best sailed at the speed v that minimises d·c(v) + λ·d/v. There::

    H(v) = v² c′(v) = λ

or else v is at one of its limits. So H(v) is the price at which a leg would choose the speed v. The
paper writes α for −λ.
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel, vector_kernel
from repro.speed.inputs.convexity import CRAWL
from repro.speed.problem import Route

# A duration this close to that at a speed limit, relatively, differs from it only by rounding.
AT_LIMIT = 1e-15
# Restores the exponent's bias after a float's bits have been divided by three.
_CUBE_ROOT_BIAS = 0x2A9F7893782DA1CE
_ROOT_STEPS = 200
# The relative error left in a speed.
_SPEED_TOLERANCE = 1e-14


class Legs(NamedTuple):
    """The legs of a route, as kernels take them. Each field has one value for each leg.

    The fields ``c2`` to ``exponent`` are the terms of the cost, as in `Route`.

    Attributes:
        distance: The length d.
        limit: The highest speed u.
        cheapest: The speed v* that costs least, clipped to the limits. No slower speed is of use,
            since the vehicle may wait.
        slowest: The sailing time d/v*. It is infinite if the cost falls all the way to speed 0.
        fastest: The sailing time d/u.
    """

    distance: Floats
    limit: Floats
    cheapest: Floats
    slowest: Floats
    fastest: Floats
    c2: Floats
    c1: Floats
    c0: Floats
    c_inv: Floats
    c_power: Floats
    exponent: Floats


def unfilled_legs(route: Route) -> Legs:
    """The route's legs, with the cheapest speeds and the sailing times still to be set."""
    # NumPy asks for huge pages and Numba does not, which tells on long routes.
    block = np.empty((3, route.legs))
    terms = route.c2, route.c1, route.c0, route.c_inv, route.c_power, route.exponent
    return Legs(route.distance, route._speed_limits[1], block[0], block[1], block[2], *terms)


def pack_route(route: Route) -> Legs:
    """The route's legs, without its fuel tables and its Python costs."""
    legs = unfilled_legs(route)
    _fill(legs, route._speed_limits[0])
    return legs


@inner_kernel
def _fill(legs: Legs, min_speed: Floats) -> None:
    """Find each leg's cheapest speed, no lower than its ``min_speed``, and its sailing times."""
    # The slowest times are not needed until the cheapest speeds are known.
    roots = legs.slowest
    if _any(legs.c_inv):
        _cube_roots(legs.c_inv, legs.c2, roots)
    if _set_cheapest_by_formula(legs, min_speed, roots) < len(min_speed):
        for leg in range(len(min_speed)):
            if not _has_closed_form(legs, leg):
                legs.cheapest[leg] = speed_at_price(legs, leg, 0.0, legs.limit[leg])
    set_durations(legs)


@vector_kernel
def _has_closed_form(legs: Legs, leg: int) -> bool:
    """Whether the cost is the paper's maritime or road curve."""
    c1, c_inv = legs.c1[leg], legs.c_inv[leg]
    two_terms = (c_inv == 0) | ((c1 == 0) & (c_inv > 0))
    return (legs.c_power[leg] == 0) & (legs.c2[leg] > 0) & two_terms


@vector_kernel
def _set_cheapest_by_formula(legs: Legs, min_speed: Floats, roots: Floats) -> int:
    """Set the cheapest speed where a formula gives it, and return the number of those legs.

    Args:
        legs: The legs to fill. One that has no formula gets its lowest speed.
        min_speed: (legs,) The lowest speeds.
        roots: (legs,) The minimum of each road curve, from `_cube_roots`.
    """
    count = 0
    for leg in range(len(roots)):
        vertex, root, low = -legs.c1[leg] / (2 * legs.c2[leg]), roots[leg], min_speed[leg]
        cheapest = max(min(vertex if legs.c_inv[leg] == 0 else root, legs.limit[leg]), low)
        known = _has_closed_form(legs, leg)
        legs.cheapest[leg] = cheapest if known else low
        count += known
    return count


@vector_kernel
def _cube_roots(c_inv: Floats, c2: Floats, roots: Floats) -> None:
    """The cube root of c_inv / 2c2, by Halley's method: unlike the library's, it vectorises.

    Args:
        c_inv: (legs,) The coefficients of 1/v.
        c2: (legs,) The coefficients of v².
        roots: (legs,) Receives the roots.
    """
    for leg in range(len(roots)):
        roots[leg] = c_inv[leg] / (2 * c2[leg])
    bits = roots.view(np.int64)
    for leg in range(len(roots)):
        # A third of the exponent is a good start.
        bits[leg] = np.int64(bits[leg] / 3) + _CUBE_ROOT_BIAS
    for leg in range(len(roots)):
        root = roots[leg]
        for _ in range(3):
            cube = 2 * c2[leg] * root**3
            root *= (cube + 2 * c_inv[leg]) / (2 * cube + c_inv[leg])
        roots[leg] = root


@vector_kernel
def set_durations(legs: Legs) -> None:
    """Set the slowest and the fastest sailing times from the cheapest speeds and the limits."""
    empty = 0
    for leg in range(len(legs.distance)):
        legs.slowest[leg] = legs.distance[leg] / abs(legs.cheapest[leg])
        legs.fastest[leg] = legs.distance[leg] / legs.limit[leg]
        empty += legs.distance[leg] == 0
    for leg in range(len(legs.distance) if empty else 0):
        if legs.distance[leg] == 0:
            # A leg of no length leaves nothing to choose.
            legs.cheapest[leg], legs.slowest[leg] = legs.limit[leg], 0.0


@vector_kernel
def polynomial_price(legs: Legs, leg: int, speed: float) -> tuple[float, float, float]:
    """H(v), H′(v) and H″(v)/2 without the ``c_power`` term, so that loops over it vectorise.

    Args:
        legs: The legs of the route.
        leg: Which of them.
        speed: The speed v.
    """
    c2, c1 = legs.c2[leg], legs.c1[leg]
    price = (2 * c2 * speed + c1) * speed * speed - legs.c_inv[leg]
    return price, (6 * c2 * speed + 2 * c1) * speed, 6 * c2 * speed + c1


@vector_kernel
def price_of_speed(legs: Legs, leg: int, speed: float) -> tuple[float, float, float]:
    """H(v), H′(v) and H″(v)/2, with every term of the cost.

    Args:
        legs: The legs of the route.
        leg: Which of them.
        speed: The speed v.
    """
    price, slope, bend = polynomial_price(legs, leg, speed)
    if legs.c_power[leg] != 0 and speed > 0:
        exponent = legs.exponent[leg]
        power = legs.c_power[leg] * exponent * speed**exponent
        price += power * speed
        slope += power * (exponent + 1)
        bend += power * (exponent + 1) * exponent / (2 * speed)
    return price, slope, bend


@vector_kernel
def speed_at_price(legs: Legs, leg: int, price: float, guess: float) -> float:
    """The speed at which H(v) = λ, between the leg's cheapest speed and its limit.

    Args:
        legs: The legs of the route.
        leg: Which of them.
        price: The price of time λ.
        guess: A speed from which to start the search.
    """
    return speed_between(legs, leg, price, guess, legs.cheapest[leg], legs.limit[leg])


@inner_kernel
def speed_between(
    legs: Legs, leg: int, price: float, guess: float, low: float, high: float
) -> float:
    """Solve H(v) = λ by Newton's method, which bisects where it would leave its bracket.

    Args:
        legs: The legs of the route.
        leg: Which of them.
        price: The price of time λ.
        guess: A speed from which to start.
        low: The lowest speed to return.
        high: The highest speed to return.
    """
    if price_of_speed(legs, leg, high)[0] <= price:
        return high
    if low > 0 and price_of_speed(legs, leg, low)[0] >= price:
        return low
    if low == 0 == price and price_of_speed(legs, leg, CRAWL * high)[0] > 0:
        return low
    speed = guess if low < guess <= high else high
    stride = 2 * (high - low)
    for _ in range(_ROOT_STEPS):
        value, slope, _ = price_of_speed(legs, leg, speed)
        step = (price - value) / slope
        if slope > 0 and abs(step) <= _SPEED_TOLERANCE * speed:
            break
        if value > price:
            high = speed
        else:
            low = speed
        if not (low < speed + step < high and abs(step) < stride):
            step = (low + high) / 2 - speed
        stride = abs(step)
        speed += step
        if high - low <= _SPEED_TOLERANCE * high:
            break
    return speed


@vector_kernel
def _any(values: Floats) -> bool:
    """Whether any of the ``values`` is not zero, by a loop that vectorises."""
    count = 0
    for leg in range(len(values)):
        count += values[leg] != 0
    return count > 0


@vector_kernel
def has_powers(legs: Legs) -> bool:
    """Whether any of the ``legs`` has a ``c_power`` term."""
    return _any(legs.c_power)


@vector_kernel
def polynomial_cost(legs: Legs, leg: int, speed: float) -> float:
    """The cost d·c(v) without the ``c_power`` term, so that loops over it vectorise.

    Args:
        legs: The legs of the route.
        leg: Which of them.
        speed: The speed v.
    """
    unit = (legs.c2[leg] * speed + legs.c1[leg]) * speed + legs.c0[leg] + legs.c_inv[leg] / speed
    return legs.distance[leg] * unit


@vector_kernel
def power_cost(legs: Legs, leg: int, speed: float) -> float:
    """The ``c_power`` term of the cost, which `polynomial_cost` leaves out.

    Args:
        legs: The legs of the route.
        leg: Which of them.
        speed: The speed v.
    """
    if legs.c_power[leg] == 0:
        return 0.0
    return legs.distance[leg] * legs.c_power[leg] * speed ** legs.exponent[leg]


@vector_kernel
def total_cost(legs: Legs, speeds: Floats) -> float:
    """The cost of all the legs at their ``speeds``."""
    total = 0.0
    for leg in range(len(speeds)):
        total += polynomial_cost(legs, leg, speeds[leg])
    for leg in range(len(speeds) if has_powers(legs) else 0):
        total += power_cost(legs, leg, speeds[leg])
    return total


@inner_kernel
def fill_costs(legs: Legs, speeds: Floats, costs: Floats) -> None:
    """Work out the cost of each leg.

    Args:
        legs: The legs of the route.
        speeds: (legs,) Their speeds.
        costs: (legs,) Receives their costs.
    """
    for leg in range(len(speeds)):
        costs[leg] = polynomial_cost(legs, leg, speeds[leg])
    for leg in range(len(speeds) if has_powers(legs) else 0):
        costs[leg] += power_cost(legs, leg, speeds[leg])


@inner_kernel
def fill_prices(legs: Legs, speeds: Floats, prices: Floats) -> None:
    """Work out H(v) for each leg.

    Args:
        legs: The legs of the route.
        speeds: (legs,) Their speeds.
        prices: (legs,) Receives the prices of time at which they would choose those speeds.
    """
    for leg in range(len(speeds)):
        prices[leg] = price_of_speed(legs, leg, speeds[leg])[0]
