"""Exact prices of time for legs whose sailing times are piecewise linear in the price.

This is dynamic programming along the route. The *arrival curve* at a stop holds every pair of a
time and a price of time λ that the optimality conditions allow so far. The higher the price, the
sooner the arrival, so it is a falling line. Before the first stop, λ is the hire at any time. Then:

- A leg adds to each point its sailing time at that point's price, which tilts the line.
- Where the line passes the end of a window, all that is later moves down by the price of lateness,
  and a segment at that very time fills the gap.
- What is earlier than the opening is replaced by a segment at that time, on which λ may rise.

Each is a few operations on a `polyline`, so n stops take O(n log n) steps. We note the prices at
which the line passes the two ends of each window. They tell the price before a stop from the price
after it, and so a walk back from the last stop, where λ is the hire again, finds all the prices.

Only the part of the line within each leg's range of prices is kept. From either end of that part
it runs on at one price, to any time. At the price 0, that is how the vehicle waits. Prices are
counted from the centre of the range, so that a narrow range keeps all its digits.

`repro.speed.ours.refinement` says where the ranges and the piecewise linear legs come from.
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel
from repro.speed.ours.polyline import EMPTY, SEGMENT, clear, cut, discard, join, link, tilted
from repro.speed.ours.shots import NO, YES
from repro.speed.sailing.course import Course
from repro.speed.sailing.records import Records, record_type

# What the method finds at a stop.
PASSAGE = record_type(
    at_opening=float,  # the price at which the arrival curve passes the window's opening
    at_closing=float,  # and that at which it passes the window's end
    least_fall=float,  # the range of the fall in price that goes with how the stop is served
    most_fall=float,
)
# Prices that differ by this share of their range's radius are tied, and pin no stop.
_TIE = 1e-6


class Model(NamedTuple):
    """The legs, with sailing times that are linear in the price between knots, and flat beyond.

    Attributes:
        centre: (legs,) The middle of the range in which each leg's price is sought.
        radius: (legs,) Half the width of that range. It ends at 0, if it would reach below.
        knots: (knots, legs) Rising prices within the range.
        durations: (knots, legs) The sailing times at those prices.
    """

    centre: Floats
    radius: Floats
    knots: Floats
    durations: Floats


class _Curve(NamedTuple):
    """An arrival curve: a ``line`` from its highest ``price`` and its soonest ``time``."""

    line: int
    price: float
    time: float


def pool_for(model: Model) -> Records:
    """Room for every segment that the legs and stops can add. Little of it is ever touched."""
    knots, legs = model.knots.shape
    return np.empty((3 * knots + 8) * (legs + 1), SEGMENT)


@inner_kernel
def solve_model(
    course: Course, model: Model, pool: Records, passages: Records, found: Floats
) -> None:
    """Find the optimal prices of time for the model's legs, within their ranges.

    Args:
        course: The route, for its stops and its hire.
        model: Its legs.
        pool: From `pool_for`.
        passages: (stops,) Receives a `PASSAGE` for each stop.
        found: (2, legs) Receives each leg's price, and the model's sailing time at that price.
    """
    legs, hire = len(model.centre), course.time_cost
    earliest, latest, late_costs = course.earliest, course.latest, course.late_cost
    clear(pool)
    curve = _Curve(EMPTY, 0.0, 0.0)
    for stop in range(legs + 1):
        # An opening before that of the first stop cannot bind, and would only cost digits.
        opens = earliest[stop] if earliest[stop] >= earliest[0] else -np.inf
        window = opens, latest[stop] if late_costs[stop] > 0 else np.inf, late_costs[stop]
        centre, low, high = _range(model, stop, hire)
        shift = _range(model, stop - 1, hire)[0] - centre
        curve = _pass_stop(pool, curve, window, (shift, low, high), passages[stop:])
        if stop < legs:
            curve = _sail_leg(pool, _trimmed(pool, curve, low, high), model, stop)
            curve = _Curve(curve.line, curve.price, curve.time + course.service[stop])

    price = 0.0
    for stop in range(legs, -1, -1):
        after, _, after_high = _range(model, stop, hire)
        centre, low, high = _range(model, stop - 1, hire)
        tie = _TIE * max(high, after_high)
        price = _price_before(passages[stop:], price, centre - after, late_costs[stop], tie)
        price = min(max(price, low), high)
        if stop:
            found[0, stop - 1] = centre + price
            found[1, stop - 1] = _duration(model, stop - 1, price)


@inner_kernel
def _range(model: Model, leg: int, hire: float) -> tuple[float, float, float]:
    """The centre of a leg's range of prices, and its two ends as counted from there.

    Args:
        model: The legs.
        leg: Which of them. It may be one before the first, or one after the last.
        hire: The price of time at those two.
    """
    if not 0 <= leg < len(model.centre):
        return hire, 0.0, 0.0
    return model.centre[leg], -min(model.radius[leg], model.centre[leg]), model.radius[leg]


@inner_kernel
def _pass_stop(
    pool: Records,
    curve: _Curve,
    window: tuple[float, float, float],
    next_range: tuple[float, float, float],
    passages: Records,
) -> _Curve:
    """The curve after a stop, with its prices counted from the centre of the next leg's range.

    Args:
        pool: The segments.
        curve: The curve on arrival.
        window: The stop's ``earliest``, ``latest`` and ``late_cost``.
        next_range: By how much the next centre is lower, and the ends of the next range.
        passages: Its first row receives the prices at which the curve passes the window's ends.
    """
    (opens, closes, late_cost), (shift, low, high), passage = window, next_range, passages[0]
    passage.at_opening, passage.at_closing = np.inf, -np.inf
    if opens > -np.inf:
        early, line = _cut_at(pool, curve, opens)
        passage.at_opening = curve.price - pool[early].total_drop
        curve = _Curve(line, passage.at_opening, opens)
        discard(pool, early)
    line, price, time = curve.line, curve.price + shift, curve.time
    if closes < np.inf:
        in_time, late = _cut_at(pool, curve, closes)
        passage.at_closing = curve.price - pool[in_time].total_drop
        top, bottom = passage.at_closing + shift, passage.at_closing + (shift - late_cost)
        time = min(time, closes)
        if top > high:
            # The fall may dwarf the next range, so only the part within that range is measured.
            discard(pool, in_time)
            in_time, time = EMPTY, closes
            price = top = max(high, bottom)
        line = link(pool, in_time, max(top - max(bottom, low), 0.0), 0.0, late)
    if opens > -np.inf and price < high:
        line, price = link(pool, EMPTY, high - price, 0.0, line), high
    return _Curve(line, price, time)


@inner_kernel
def _cut_at(pool: Records, curve: _Curve, time: float) -> tuple[int, int]:
    """The parts of a curve before and after a time. It is first extended to that time if need be.

    Args:
        pool: The segments.
        curve: The curve.
        time: Where to cut it.
    """
    reach, total = time - curve.time, pool[curve.line].total_gain
    if reach < 0:
        return EMPTY, link(pool, EMPTY, 0.0, -reach, curve.line)
    if reach > total:
        return link(pool, curve.line, 0.0, reach - total, EMPTY), EMPTY
    return cut(pool, curve.line, reach, YES)


@inner_kernel
def _trimmed(pool: Records, curve: _Curve, low: float, high: float) -> _Curve:
    """The part of a curve that lies within a range of prices.

    Args:
        pool: The segments.
        curve: The curve.
        low: The lowest price to keep.
        high: The highest.
    """
    above, line = cut(pool, curve.line, curve.price - high, NO)
    price, time = min(max(curve.price, low), high), curve.time + pool[above].total_gain
    line, below = cut(pool, line, price - low, NO)
    discard(pool, above)
    discard(pool, below)
    return _Curve(line, price, time)


@inner_kernel
def _sail_leg(pool: Records, curve: _Curve, model: Model, leg: int) -> _Curve:
    """The curve at the end of a leg.

    Args:
        pool: The segments.
        curve: The curve at its start.
        model: The legs.
        leg: Which of them.
    """
    shortest = _duration(model, leg, curve.price)
    longest = _duration(model, leg, curve.price - pool[curve.line].total_drop)
    top, line, done = curve.price, curve.line, EMPTY
    for knot in range(len(model.knots) - 1):
        slower, faster = model.durations[knot, leg], model.durations[knot + 1, leg]
        gain = min(slower, longest) - max(faster, shortest)
        if gain > 0:
            line, below = cut(pool, line, top - (model.knots[knot, leg] - model.centre[leg]), NO)
            line, part = cut(pool, line, top - (model.knots[knot + 1, leg] - model.centre[leg]), NO)
            done = join(pool, tilted(pool, part, gain), join(pool, below, done))
    return _Curve(join(pool, line, done), top, curve.time + shortest)


@inner_kernel
def _duration(model: Model, leg: int, price: float) -> float:
    """The model's sailing time.

    Args:
        model: The legs.
        leg: Which of them.
        price: Its price of time, counted from the centre of its range.
    """
    for knot in range(len(model.knots) - 1):
        low = model.knots[knot, leg] - model.centre[leg]
        high = model.knots[knot + 1, leg] - model.centre[leg]
        slower, faster = model.durations[knot, leg], model.durations[knot + 1, leg]
        if price <= low:
            return slower
        if price < high:
            return faster + (slower - faster) * (high - price) / (high - low)
    return model.durations[-1, leg]


@inner_kernel
def _price_before(
    passages: Records, after: float, shift: float, late_cost: float, tie: float
) -> float:
    """The price on the leg that arrives at a stop, counted from the centre of its range.

    Args:
        passages: Its first row is the stop's, and receives the range of the fall in price.
        after: The price on the leg that leaves, counted from the centre of that leg's range.
        shift: By how much that centre is the lower.
        late_cost: The price of lateness at the stop.
        tie: The difference below which two prices count as one.
    """
    passage = passages[0]
    if_on_time, if_late = after - shift, after - (shift - late_cost)
    if if_on_time > passage.at_opening + tie:
        price, least, most = passage.at_opening, -np.inf, 0.0
    elif if_on_time >= passage.at_closing - tie:
        price, least, most = if_on_time, 0.0, 0.0
    elif if_late > passage.at_closing + tie:
        price, least, most = passage.at_closing, 0.0, late_cost
    else:
        price, least, most = if_late, late_cost, late_cost
    passage.least_fall, passage.most_fall = least, most
    return price
