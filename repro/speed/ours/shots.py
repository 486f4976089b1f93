"""One shot along the route: from a time and a price of time at one stop, to a verdict.

A *shot* leaves a stop at a given time and price of time λ, and follows the optimality conditions
forwards::

    Hᵢ(vᵢ) = λᵢ,    tᵢ₊₁ = tᵢ + sᵢ + dᵢ / vᵢ,    λᵢ₊₁ = λᵢ − pᵢ₊₁ if stop i + 1 is late, else λᵢ

It is *too fast* if it reaches a stop before the window opens, or arrives with λ at or above the
cost of time. It is *too slow* if λ falls below zero, as at any hard window that it misses, or if it
arrives with λ below the cost of time. `repro.speed.ours.shooting` explains what that is good for.

Legs are sailed in blocks, so that the work vectorises. A block's prices assume that its stops stay
on time, or stay late, and the block is sailed again from where that proves wrong.
"""

from typing import Any, NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel, vector_kernel
from repro.speed.ours.python_costs import ask_python
from repro.speed.ours.relaxation import Sailing, Stretch, halley_step, legs_of, set_times
from repro.speed.sailing.course import Course, best_speed
from repro.speed.sailing.legs import AT_LIMIT, polynomial_price, price_of_speed
from repro.speed.sailing.records import Record, Records, record_type
from repro.speed.sailing.schedule import TIME_TOLERANCE

# The sides of a window on which a shot can pass.
EARLY, ON_TIME, LATE = -1, 0, 1

# A shot's visit to one stop.
VISIT = record_type(
    time=float,  # when it gets there
    side=np.int64,  # on which side of the window that is
    price=float,  # its price of time on leaving
    sailed=float,  # how long the leg to this stop took
    saving=float,  # how much sooner it would get there, for each unit by which its price rose
)
# What the method remembers from one shot to the next.
MEMORY = record_type(
    slow=np.int64,  # which row of `Shots.visits` holds the latest shot that was too slow
    fast=np.int64,  # which holds the latest that was too fast
    spare=np.int64,  # which is free for the next shot
    legs_sailed=np.int64,  # the work done on this route
    patience=np.int64,  # after how many late stops in a row a rough shot gives up
    longest_block=np.int64,  # the most legs to sail at once
    first_time=float,  # the size of the route's first time, on which all rounding depends
    usual_jump=float,  # by how much the price has lately changed at a pinned stop
)
FIRST_PATIENCE = 8

# Numba would compile a kernel anew for each of Python's constants, but not for NumPy's.
YES: Any = np.True_
NO: Any = np.False_
signed: Any = np.int64

# The square of the relative error that is left in the speeds of an exact shot, and of a rough one.
EXACT, _ROUGH = 1e-28, 1e-11
_SWEEPS = 5
_FIRST_BLOCK = 12
# A rough shot follows the tangent while a leg's price is within this share of the one assumed.
_TANGENT_REACH = 0.005


class Shots(NamedTuple):
    """The latest shots.

    Attributes:
        visits: (3, stops) A `VISIT` to each stop by a slow shot, a fast one and a spare.
        memory: One record of the type `MEMORY`, which says which row is which.
        sailing: Each leg as it was last sailed, by any shot.
    """

    visits: Records
    memory: Record
    sailing: Sailing


@inner_kernel
def shoot(
    course: Course, shots: Shots, ahead: Stretch, time: float, price: float, rough: bool
) -> tuple[bool, int]:
    """Fire one shot. Returns whether it was too slow, and the stop at which it ended.

    Args:
        course: The route.
        shots: The new shot replaces the latest one that had the same verdict.
        ahead: The legs from the stop that it leaves to the end of the route.
        time: When service starts at that stop.
        price: The price of time on the first leg.
        rough: Whether to save work on the speeds, and to give up once the shot is late at many
            stops in a row. The verdict may then be wrong.
    """
    first, last = ahead
    memory, sailing = shots.memory, shots.sailing
    shot = shots.visits[memory.spare]
    shot[first].time, shot[first].price = time, price
    tolerance, patience = (_ROUGH, memory.patience) if rough else (EXACT, last + 1)
    elapsed, saving, side, reach = 0.0, 0.0, ON_TIME, 0.0
    late_run = longest_run = signed(0)
    hurried_to = signed(first)
    # Unsigned indices spare each access its test for a negative one.
    stop = block_end = np.uint64(first)
    while stop < np.uint64(last) and price >= 0 and side != EARLY and late_run < patience:
        if stop == block_end or abs(sailing.price[stop] - price) > reach:
            size = min(max(_FIRST_BLOCK, (signed(stop) - first) // 8 * 4), memory.longest_block)
            block = Stretch(signed(stop), min(signed(stop) + size, last))
            block = _assume_prices(course.late_cost, sailing.price, block, price, late_run > 0)
            sail(course, sailing, block, tolerance)
            block_end, reach = np.uint64(block.last), _TANGENT_REACH * price if rough else 0.0
        # The inner loop passes the stops that are on time, and leaves the rest to the outer one.
        while True:
            duration = sailing.duration[stop]
            if rough:
                duration += sailing.response[stop] * (sailing.price[stop] - price)
            elapsed += course.service[stop] + duration
            saving += sailing.response[stop]
            stop += np.uint64(1)
            visit = shot[stop]
            visit.time, visit.side, visit.price = time + elapsed, ON_TIME, price
            visit.sailed, visit.saving = duration, saving
            if elapsed > course.latest[stop] - time:
                side = LATE
                break
            if elapsed < course.earliest[stop] - time:
                side = EARLY
                break
            side, late_run = ON_TIME, signed(0)
            if stop == block_end or abs(sailing.price[stop] - price) > reach:
                break
        if side == LATE:
            late_cost, allowed = course.late_cost[stop], course.latest[stop] - time
            # No price can mend a miss that is only rounding, and the route counts as feasible.
            rounding = 2 * TIME_TOLERANCE * max(abs(course.latest[stop]), memory.first_time)
            is_slight = late_cost == np.inf and elapsed - allowed <= rounding
            if is_slight:
                unseen = Stretch(hurried_to, signed(stop))
                hurried_to = _end_of_full_speed(course.legs.fastest, shot, unseen)
            if is_slight and hurried_to == signed(stop):
                side, elapsed = ON_TIME, allowed
            else:
                price, late_run = price - late_cost, late_run + 1
                longest_run = max(longest_run, late_run)
        shot[stop].side, shot[stop].price = side, price

    too_slow = side != EARLY and (stop < np.uint64(last) or price < course.time_cost)
    if too_slow:
        memory.slow, memory.spare = memory.spare, memory.slow
    else:
        memory.fast, memory.spare = memory.spare, memory.fast
        memory.patience = max(memory.patience, 2 * longest_run)
    memory.legs_sailed += signed(stop) - first + 1
    return bool(too_slow), signed(stop)


@vector_kernel
def sail(course: Course, sailing: Sailing, block: Stretch, tolerance: float) -> tuple[float, float]:
    """Sail each leg of a block at its own price. Returns their total duration and response.

    Args:
        course: The route.
        sailing: Holds the prices, and receives the speeds, durations and responses.
        block: The legs to sail.
        tolerance: The sum of the squared relative errors that may be left in the speeds.
    """
    legs = course.legs
    if course.has_python_costs:
        return ask_python(block.first, block.last, np.nan), 0.0
    for _ in range(0 if course.fuel.size or sailing.price[block.first] == 0 else _SWEEPS):
        error = 0.0
        if course.has_powers:
            for leg in legs_of(block):
                derivatives = price_of_speed(legs, leg, sailing.speed[leg])
                error += halley_step(legs, leg, sailing.price[leg], derivatives, sailing)
        else:
            for leg in legs_of(block):
                derivatives = polynomial_price(legs, leg, sailing.speed[leg])
                error += halley_step(legs, leg, sailing.price[leg], derivatives, sailing)
        if error <= tolerance:
            return set_times(legs, block, sailing)
    return _sail_by_bracketing(course, sailing, block)


@inner_kernel
def _sail_by_bracketing(course: Course, sailing: Sailing, block: Stretch) -> tuple[float, float]:
    """As `sail`, by a slower search that always converges and that takes fuel tables.

    Args:
        course: The route.
        sailing: Holds the prices, and receives the speeds, durations and responses.
        block: The legs to sail.
    """
    total = saving = 0.0
    for leg in range(block.first, block.last):
        speed, gain = course.legs.cheapest[leg], 0.0
        if sailing.price[leg] > 0:
            speed, gain = best_speed(course, leg, sailing.price[leg], sailing.speed[leg])
        # A cheapest speed of zero may be a negative zero.
        duration = course.legs.distance[leg] / abs(speed)
        sailing.speed[leg], sailing.duration[leg] = speed, duration
        sailing.response[leg] = gain * duration / speed if gain else 0.0
        total, saving = total + duration, saving + sailing.response[leg]
    return total, saving


@inner_kernel
def _assume_prices(
    late_cost: Floats, prices: Floats, block: Stretch, price: float, is_late: bool
) -> Stretch:
    """Set the prices of a block of legs. Returns the block, cut short where the price runs out.

    Args:
        late_cost: (stops,) The price of lateness.
        prices: (legs,) Receives the prices.
        block: The legs.
        price: The price of time on the first of them.
        is_late: Whether the shot is late. It is then taken to stay so, and to pay at every stop.
    """
    for leg in legs_of(block):
        prices[leg] = price
        if is_late:
            price -= late_cost[leg + np.uint64(1)]
            if price <= 0:
                return Stretch(block.first, signed(leg) + 1)
    return block


@inner_kernel
def _end_of_full_speed(fastest: Floats, shot: Records, stretch: Stretch) -> int:
    """The stop up to which a shot sailed every leg of a stretch at its limit.

    Args:
        fastest: (legs,) The sailing times at the speed limits.
        shot: (stops,) The shot's visits.
        stretch: The legs to look at.
    """
    leg = stretch.first
    while leg < stretch.last and shot[leg + 1].sailed <= fastest[leg] * (1 + AT_LIMIT):
        leg += 1
    return leg
