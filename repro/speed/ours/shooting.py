"""Shooting: the exact method for routes with hire, lateness at a price, or fuel tables.

Algorithm 1 pins the stop that misses its window by most. That is wrong once lateness may be worth
its price, so this method, which is our own, works from the optimality conditions instead. With λ
the price of time, h the ``time_cost`` and p a stop's ``late_cost``:

- Each leg sails at the speed that is best at its price, v² c′(v) = λ, and waits only if λ = 0.
- Before the first stop and after the last, λ = h.
- Across a stop λ falls by p if service is late, and by 0 to p if it starts at ``latest``. It may
  rise if service starts at ``earliest``. Otherwise it stays.

So the time and the price at one stop decide all that follows, until a stop is met exactly at an end
of its window. Following them forwards is a *shot*, as in the shooting method for differential
equations. A higher price makes every later stop earlier, so the optimum lies between a shot that is
too slow and one that is too fast.

We keep two such shots at almost one price, and follow both from stop to stop. Where an end of a
window comes between them, shots from that end tell whether the optimum passes on one side of it or
is *pinned* there. After a pin, `price_search` finds the next price. At each stop the two shots
leave a *bracket* around the optimum, and `brackets` picks a plan within those.

Shots are short on most routes. But where nearly every stop is pinned and a wrong price shows only
far ahead, the work would grow with the square of the stops. So we count the legs sailed, and stop
once they exceed a fixed number for each stop. `refinement` then takes the route.

Without these terms it is the taut-string method of P. L. Davies and A. Kovac, "Local extremes,
runs, strings and multiresolution", 2001, with legs that each bend the string in their own way.
"""

from contextlib import AbstractContextManager, nullcontext, suppress
from functools import partial

import numpy as np

from repro._support.clock import perf_counter
from repro._support.compiled import inner_kernel, vector_kernel
from repro.errors import TimeLimitError
from repro.speed.ours import python_costs as in_python
from repro.speed.ours.brackets import BRACKET, Answer, bracket_stop, walk_back
from repro.speed.ours.price_search import PRICE_TOLERANCE, search
from repro.speed.ours.relaxation import Sailing, Stretch
from repro.speed.ours.shots import (
    EARLY,
    FIRST_PATIENCE,
    LATE,
    MEMORY,
    NO,
    ON_TIME,
    VISIT,
    YES,
    Shots,
    shoot,
)
from repro.speed.sailing.course import Course
from repro.speed.sailing.python_costs import PythonCosts
from repro.speed.sailing.records import Records, in_one_block

# Compiled code has no clock, so it returns after sailing this many legs: in about 0.05 s.
LEGS_BETWEEN_CLOCKS = 2_000_000
# The legs that the shots may sail: on any route, for each of its stops, and for each stop passed.
# On the paper's routes, with any price of lateness, they sail fewer than 50 for each stop.
FREE_LEGS, LEGS_IN_ADVANCE, LEGS_EARNED = 30_000, 80, 120
# Lateness lowers both prices alike. When they differ by this share, they are searched again.
_WIDEST_PRICES = 20 * PRICE_TOLERANCE
_LONGEST_BLOCK = 64
# Two shots are at one time if they are apart by less than this share of the latest leg's duration.
_TOGETHER = 1e-9
_FLOAT = np.dtype(float)


def workspace(course: Course) -> tuple[Shots, Records]:
    """Room for the shots, and for a `BRACKET` at each stop of ``course``."""
    stops = len(course.earliest)
    visits, brackets, rows = in_one_block(
        ((3, stops), VISIT), ((stops,), BRACKET), ((4, stops - 1), _FLOAT)
    )
    sailing = Sailing(rows[0], rows[1], rows[2], rows[3])
    sailing.speed[:] = course.legs.limit
    return Shots(visits, np.empty(1, MEMORY)[0], sailing), brackets


def shooting(
    course: Course, python_costs: PythonCosts | None, deadline: float
) -> tuple[Answer, bool] | None:
    """The answer for a route that has a cheapest plan, and whether it was finished in time.

    It is None if the shots have sailed more legs than they may.

    Args:
        course: The route.
        python_costs: Its Python costs, or None if it has none.
        deadline: The `perf_counter` time at which to give up. The answer then has only speeds.
    """
    shots, brackets = workspace(course)
    rows = np.empty((3, len(brackets)))
    answer, whole, stop = Answer(rows[0], rows[1], rows[2]), Stretch(0, len(brackets) - 1), 0
    context: AbstractContextManager[None] = nullcontext()
    if python_costs is not None:
        context = in_python.answering(partial(in_python.sail, python_costs, shots.sailing))
    with suppress(TimeLimitError), context:
        while True:
            stop = advance(course, shots, brackets, whole, stop, LEGS_BETWEEN_CLOCKS, answer)
            if stop > whole.last:
                return answer, True
            if perf_counter() >= deadline:
                break
            if _has_stalled(shots.memory["legs_sailed"], whole, stop):
                return None
    answer.speed[:-1] = shots.sailing.speed
    return answer, False


@vector_kernel
def _has_stalled(legs_sailed: int, route: Stretch, stop: int) -> bool:
    """Whether the shots have done more work than they may.

    Args:
        legs_sailed: Their work on this route so far.
        route: The legs of the route.
        stop: The first stop that has no bracket yet.
    """
    allowed = LEGS_IN_ADVANCE * (route.last - route.first) + LEGS_EARNED * (stop - route.first)
    return legs_sailed > FREE_LEGS + allowed


@inner_kernel
def advance(
    course: Course,
    shots: Shots,
    brackets: Records,
    route: Stretch,
    stop: int,
    work: int,
    answer: Answer,
) -> int:
    """Follow the two shots, bracket the optimum at each stop, and from the last one walk back.

    Args:
        course: The route, or several routes end to end.
        shots: The slow shot and the fast shot, as they reach ``stop``.
        brackets: (stops,) Receives the brackets.
        route: The legs of the route within ``course``.
        stop: The first stop that has no bracket yet.
        work: How many legs the shots may sail before the caller gets to look at the clock.
        answer: Receives the plan, once every stop has its bracket.

    Returns:
        The next stop that needs a bracket. It is past the last one if the route is done. If
        not, either the ``work`` is spent or the method has stalled.
    """
    visits, memory = shots.visits, shots.memory
    if stop == route.first:
        memory.legs_sailed = 0
    work += memory.legs_sailed
    while stop <= route.last and memory.legs_sailed < work:
        if _has_stalled(memory.legs_sailed, route, stop):
            break
        if stop == route.first:
            low, high = _set_out(course, shots, route)
            duration = 0.0
        else:
            slow, fast = visits[memory.slow], visits[memory.fast]
            low, high, duration = slow[stop - 1].price, fast[stop - 1].price, fast[stop].sailed
            if low < 0:
                # At a negative price the slow shot waits for ever.
                slow[stop].time, slow[stop].sailed, slow[stop].price = np.inf, np.inf, low
                slow[stop].side = LATE if course.latest[stop] < np.inf else ON_TIME
            before = brackets[stop - 1]
            before.shortest, before.longest, before.price = duration, slow[stop].sailed, high
        least = most = 0.0
        if not visits[memory.slow, stop].side == visits[memory.fast, stop].side == ON_TIME:
            ahead = Stretch(stop, route.last)
            least, most = _pass_window(course, shots, ahead, low, high, duration)
        arrivals = visits[memory.fast, stop].time, visits[memory.slow, stop].time
        bracket_stop(course, brackets, stop, arrivals, (least, most))
        stop += 1
    if stop > route.last:
        walk_back(course, brackets, route, answer)
    return stop


@inner_kernel
def _set_out(course: Course, shots: Shots, route: Stretch) -> tuple[float, float]:
    """Start one shot infinitely late and one infinitely early, and return their prices of time.

    Args:
        course: The route, or several routes end to end.
        shots: Receives the two shots.
        route: The legs of the route within ``course``.
    """
    first, memory, high = route.first, shots.memory, course.time_cost
    low = high * (1 - PRICE_TOLERANCE) if high > 0 else -1.0
    opens, closes = course.earliest[first], course.latest[first]
    memory.first_time = abs(opens) if opens > -np.inf else 0.0
    memory.usual_jump, memory.patience = 0.0, FIRST_PATIENCE
    memory.slow, memory.fast, memory.spare = 0, 1, 2
    # A block may reach past the end of its shot, which pays only where legs are cheap to sail.
    memory.longest_block = 1 if course.fuel.size or course.has_python_costs else _LONGEST_BLOCK
    paid = course.late_cost[first] if closes < np.inf else 0.0
    shoot(course, shots, route, np.inf, low - paid, NO)
    if opens == -np.inf:
        shoot(course, shots, route, opens, high, NO)
    shots.visits[memory.slow, first].side = LATE if closes < np.inf else ON_TIME
    shots.visits[memory.fast, first].side = EARLY if opens > -np.inf else ON_TIME
    return low, high


@inner_kernel
def _pass_window(
    course: Course, shots: Shots, ahead: Stretch, low: float, high: float, duration: float
) -> tuple[float, float]:
    """Bring both shots to one side of a window, or pin them to one of its ends.

    Args:
        course: The route.
        shots: The two shots, of which at least one is not on time. Either may be replaced.
        ahead: The legs from the stop with this window to the end of the route.
        low: The slow shot's price of time on arrival.
        high: The fast shot's price on arrival.
        duration: The time that the fast shot took for the leg to this stop.

    Returns:
        The least and the most by which the price may fall across the stop.
    """
    (stop, last), visits, memory = ahead, shots.visits, shots.memory
    opens, closes, late_cost = course.earliest[stop], course.latest[stop], course.late_cost[stop]
    slow_side, fast_side = visits[memory.slow, stop].side, visits[memory.fast, stop].side
    # Two shots that are all but together have already shown that the stop is pinned.
    apart = visits[memory.slow, stop].time - visits[memory.fast, stop].time
    together = abs(apart) < _TOGETHER * duration
    if fast_side == EARLY:
        is_shown = together and slow_side == ON_TIME
        # If even the higher price is too slow from the opening, the price must rise here.
        if is_shown or shoot(course, shots, ahead, opens, high, NO)[0]:
            if stop < last:
                search(course, shots, ahead, opens, YES)
            return -np.inf, 0.0
        fast_side, together = ON_TIME, False
    if slow_side == fast_side == ON_TIME:
        return 0.0, 0.0
    if slow_side != fast_side:
        is_shown = together and fast_side == ON_TIME
        # If the lower price is still too slow from the window's end, the optimum is on time.
        if not is_shown and shoot(course, shots, ahead, closes, low, NO)[0]:
            if fast_side == LATE:
                # Only rounding can make the fast shot the later one.
                shoot(course, shots, ahead, closes, high, NO)
            return 0.0, 0.0
        # If a fall by the whole price of lateness is too much, the stop is pinned to that end.
        if is_shown or shoot(course, shots, ahead, closes, high - late_cost, NO)[0]:
            if stop < last:
                search(course, shots, ahead, closes, NO)
            return 0.0, late_cost

    # Both shots are late.
    low, high = visits[memory.slow, stop].price, visits[memory.fast, stop].price
    if stop < last and high > 0 and high - low > _WIDEST_PRICES * high:
        time = visits[memory.fast, stop].time
        if shoot(course, shots, ahead, time, low, NO)[0]:
            search(course, shots, ahead, time, NO)
    return late_cost, late_cost
