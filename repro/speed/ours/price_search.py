"""The search for the price of time with which to leave a pinned stop.

Shots at lower prices are too slow, and shots at higher ones too fast, so bisection would find the
price. It would take some forty shots, though, and we can do with a few. The verdict changes at an
*event*: a price at which the shot meets some stop exactly at an end of its window, or at which its
own price runs out. If a shot at the price λ reaches stop k at tₖ, and would come sooner by Sₖ for
each unit by which λ rose, then it meets the end bₖ near the price::

    λ + (tₖ − bₖ) / Sₖ

Rough shots close in until the slow one and the fast one foresee the same event. Newton's method
then finds its price, and two exact shots, one on either side of it, confirm it. Only exact shots
can end the search, so a wrong guess costs only time.
"""

from typing import NamedTuple

import numpy as np

from repro._support.compiled import inner_kernel, vector_kernel
from repro.speed.ours.relaxation import Sailing, Stretch, legs_of
from repro.speed.ours.shots import (
    EARLY,
    EXACT,
    FIRST_PATIENCE,
    LATE,
    NO,
    YES,
    Shots,
    sail,
    shoot,
    signed,
)
from repro.speed.sailing.course import Course
from repro.speed.sailing.records import Records

# The relative distance between two prices at which the search takes them for one.
PRICE_TOLERANCE = 5e-12
# The two exact shots pass on either side of an event, by this share of its price.
_MARGIN = 0.4 * PRICE_TOLERANCE
# Rough shots cannot tell apart prices that are closer than this, relatively.
_ROUGH_TOLERANCE = 1e-6
# Enough to halve the widest range of floats down to the tolerance.
_SEARCH_STEPS = 2200
_NEWTON_STEPS = 6
# The relative step after which Newton's method leaves an error near that of a float.
_LAST_NEWTON_STEP = 3e-7


class Event(NamedTuple):
    """A ``price`` at which a shot would change its course, by a linear estimate.

    There it would reach ``stop`` at ``time``. A stop of -1 means that the price is exact: there
    the price on a leg reaches zero, or that after the last stop reaches the cost of time.
    """

    price: float
    stop: int
    time: float


class Events(NamedTuple):
    """The nearest event that a shot foresees, and the nearest before the stop at which it ended."""

    nearest: Event
    on_the_way: Event


@inner_kernel
def search(course: Course, shots: Shots, ahead: Stretch, time: float, rising: bool) -> None:
    """Shoot from a pinned stop until the slow shot and the fast shot have all but one price.

    Args:
        course: The route.
        shots: Holds a shot from this stop that was too slow. It receives the two final shots.
        ahead: The legs from the pinned stop to the end of the route.
        time: The time to which the stop is pinned.
        rising: Whether the price rises across the stop, as it does at the opening of a window.
            If not, ``shots`` also holds a shot from this stop that was too fast.
    """
    first, last = ahead
    visits, memory = shots.visits, shots.memory
    # The price lies from `low` to `high`. Rough shots may have set those; exact shots set the sure.
    low = sure_low = visits[memory.slow, first].price
    high = sure_high = np.inf if rising else visits[memory.fast, first].price
    low_is_sure = high_is_sure = True
    origin, jump = max(low, 0.0) if rising else high, memory.usual_jump
    # The slow shot foresees the events `up` from its price, and the fast one those `down` from its.
    before, root, up, down = origin, np.nan, _no_events(), _no_events()
    for _ in range(_SEARCH_STEPS):
        is_narrow = high == 0 or high - low <= PRICE_TOLERANCE * low
        is_sure, is_guess = low_is_sure and high_is_sure, NO
        if is_narrow and is_sure:
            break
        price = _beside(root, low, high)
        if np.isnan(price) and np.isnan(root) and high < np.inf and not is_narrow:
            by_slow_shot, event = _likely_event(up, down, low, high)
            shot = visits[memory.slow if by_slow_shot else memory.fast]
            root = _price_of_event(course, shots.sailing, shot, first, time, event)
            price = _beside(root, low, high)
        if np.isnan(price):
            # If no shot foresees an event near, or its price is outside, a rough shot may be wrong.
            reach = 4 * (high - low)
            is_empty = up.nearest.price > high + reach or down.nearest.price < low - reach
            is_lost = is_narrow or is_empty or root <= low or root >= high
            if is_lost and not is_sure:
                price = high if low_is_sure else low
            else:
                price = _between(up.nearest, down.nearest, low, high, origin, jump)
                is_guess = high - low > _ROUGH_TOLERANCE * low
                root = np.nan
        patience, width = memory.patience, max(high - low, _ROUGH_TOLERANCE * price)
        too_slow, end = shoot(course, shots, ahead, time, price, is_guess)
        events = _no_events()
        if np.isnan(root) or too_slow != (price < root):
            shot = visits[memory.slow if too_slow else memory.fast]
            events = _next_events(course, shot, Stretch(first, end), end == last, too_slow)
        if too_slow:
            low, up, low_is_sure = price, events, not is_guess
            sure_low = low if low_is_sure else sure_low
            if high <= low:
                high, down, origin, jump = sure_high, _no_events(), low, width
        else:
            high, down, high_is_sure = price, events, not is_guess
            sure_high = high if high_is_sure else sure_high
            if high <= low or (memory.patience > 2 * patience and not low_is_sure):
                # The slow shot was wrong, or may have given up too soon.
                low, up, origin, jump = sure_low, _no_events(), high, width
    memory.patience = max(memory.patience * 3 // 4, FIRST_PATIENCE)
    memory.usual_jump = (memory.usual_jump + abs(high - before)) / 2 if before else 0.0


@vector_kernel
def _no_events() -> Events:
    return Events(Event(np.nan, signed(-1), 0.0), Event(np.nan, signed(-1), 0.0))


@vector_kernel
def _beside(root: float, low: float, high: float) -> float:
    """A price just above or below an event's that lies between those of the two shots, or NaN.

    Args:
        root: The price of an event.
        low: The slow shot's price.
        high: The fast shot's price.
    """
    above, below = root * (1 + _MARGIN), root * (1 - _MARGIN)
    return above if low < above < high else below if low < below < high else np.nan


@vector_kernel
def _likely_event(up: Events, down: Events, low: float, high: float) -> tuple[bool, Event]:
    """Whether to use the slow shot's estimate, and the event that both shots foresee, if any.

    Args:
        up: The events that the slow shot foresees as its price rises.
        down: Those that the fast shot foresees as its price falls.
        low: The slow shot's price.
        high: The fast shot's price.
    """
    above, below = up.nearest, down.nearest
    for rise, fall in ((above, below), (up.on_the_way, below), (above, down.on_the_way)):
        is_shared = rise.stop == fall.stop >= 0 and rise.time == fall.time
        if is_shared and low <= max(rise.price, fall.price) and min(rise.price, fall.price) <= high:
            return (YES, rise) if rise.price - low < high - fall.price else (NO, fall)
    if low <= below.price <= max(above.price if above.price <= high else low, low, 0.0):
        return NO, below
    return (YES, above) if above.price == high else (NO, _no_events().nearest)


@vector_kernel
def _between(up: Event, down: Event, low: float, high: float, origin: float, jump: float) -> float:
    """The next price to try, between the events that the two shots foresee.

    Args:
        up: The slow shot's nearest event.
        down: The fast shot's nearest event.
        low: The slow shot's price.
        high: The fast shot's price.
        origin: A price near which the answer tends to lie. The steps widen from there.
        jump: The size of the first step.
    """
    above = up.price if low < up.price <= high else max(low, 0.0)
    below = down.price if low <= down.price <= high else high
    price = (above + below) / 2
    if origin <= max(low, 0.0):
        price = min(price, max(low, 0.0) + max(2 * (above - low), 2 * (low - origin), jump))
    else:
        price = max(price, high - max(2 * (high - below), 2 * (origin - high), jump))
    if low < price < high:
        return price
    return (max(low, 0.0) + high) / 2 if high < np.inf else max(4 * low, 1.0)


@vector_kernel
def _next_events(
    course: Course, shot: Records, sailed: Stretch, has_arrived: bool, too_slow: bool
) -> Events:
    """The events that a shot foresees as its price moves towards the other verdict.

    Args:
        course: The route.
        shot: (stops,) The shot's visits.
        sailed: The legs that it sailed.
        has_arrived: Whether it reached the last stop.
        too_slow: Its verdict. The price of a slow shot must rise, and that of a fast one fall.
    """
    first, end = sailed
    price, sign = shot[first].price, 1.0 if too_slow else -1.0
    is_early = end > first and shot[end].side == EARLY
    exact = price - shot[end].price + (course.time_cost if has_arrived and not is_early else 0.0)
    nearest = sign * (exact - price) if sign * (exact - price) >= 0 else np.inf
    on_the_way = final = Event(exact, signed(-1), 0.0)
    # A far stop moves most with the price, so going backwards finds the nearest event soonest.
    for stop in range(end, first, -1):
        place = np.uint64(stop)
        side, saving = shot[place].side, shot[place].saving
        meets_opening = side != LATE if too_slow else side == EARLY
        time = course.earliest[place] if meets_opening else course.latest[place]
        room = sign * (shot[place].time - time)
        if room < nearest * saving and (too_slow or side != LATE):
            if stop == end:
                final = Event(price + sign * room / saving, stop, time)
            else:
                nearest = room / saving
                on_the_way = Event(price + sign * nearest, stop, time)
    is_final_nearer = final.stop >= 0 and sign * (final.price - on_the_way.price) < 0
    return Events(final if is_final_nearer else on_the_way, on_the_way)


@inner_kernel
def _price_of_event(
    course: Course, sailing: Sailing, shot: Records, first: int, time: float, event: Event
) -> float:
    """The exact price of an event, by Newton's method on the time that it takes to get there.

    Args:
        course: The route.
        sailing: Room to sail the legs again.
        shot: (stops,) The visits of the shot that foresaw the event. They show where it is late.
        first: The stop that the shot left.
        time: When it left.
        event: The estimate.
    """
    prices, price, stretch = sailing.price, event.price, Stretch(first, event.stop)
    for _ in range(_NEWTON_STEPS if event.stop >= 0 else 0):
        budget = event.time - time
        for leg in legs_of(stretch):
            prices[leg] = max(price - (shot[first].price - shot[leg].price), 0.0)
            budget -= course.service[leg]
        duration, saving = sail(course, sailing, stretch, EXACT)
        step = (duration - budget) / saving
        if not np.isfinite(step):
            break
        price += step
        if not abs(step) > _LAST_NEWTON_STEP * prices[event.stop - 1]:
            break
    return price
