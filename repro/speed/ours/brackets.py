"""From narrow ranges around the optimum to one plan.

`shooting` and `refinement` both end with a *bracket* at each stop, which holds the optimum's time
there, its fall in price, and its sailing time on the next leg. A bracket is wide only where the
optimum is not unique. A walk back from the last stop then picks a plan within the brackets.
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel, vector_kernel
from repro.speed.ours.relaxation import Stretch
from repro.speed.sailing.course import Course
from repro.speed.sailing.legs import AT_LIMIT
from repro.speed.sailing.records import Records, record_type

# What is known of the optimum, at one stop and on the leg that leaves it.
BRACKET = record_type(
    soonest=float,  # the range of the start of service
    latest=float,
    least_fall=float,  # the range of the fall in price across the stop
    most_fall=float,
    shortest=float,  # the range of the leg's duration
    longest=float,
    price=float,  # the leg's price of time
)


class Answer(NamedTuple):
    """For each stop: when service starts, and the speed and price of time on the next leg."""

    start: Floats
    speed: Floats
    time_price: Floats


@vector_kernel
def bracket_stop(
    course: Course,
    brackets: Records,
    stop: int,
    arrivals: tuple[float, float],
    falls: tuple[float, float],
) -> None:
    """Set the part of a bracket that belongs to the stop, and not to the leg that leaves it.

    Args:
        course: The route.
        brackets: (stops,) The brackets.
        stop: Which of them.
        arrivals: The soonest and the latest time at which the stop is reached.
        falls: The least and the most by which the price may fall across it. They say whether the
            stop is on time, late or pinned, and the times are held to that.
    """
    (soonest, latest), (least, most) = arrivals, falls
    opens, closes, here = course.earliest[stop], course.latest[stop], brackets[stop]
    lowest = closes if most > 0 else opens
    highest = np.inf if least > 0 or course.late_cost[stop] == 0 else closes
    if least < 0:
        lowest = highest = opens
    here.soonest = min(max(soonest, lowest), highest)
    here.latest = min(max(latest, lowest), highest)
    here.least_fall, here.most_fall = least, most


@inner_kernel
def walk_back(course: Course, brackets: Records, route: Stretch, answer: Answer) -> None:
    """Choose times, speeds and prices within the brackets, from the last stop to the first.

    Args:
        course: The route, or several routes end to end.
        brackets: (stops,) The brackets around the optimum.
        route: The legs of the route within ``course``.
        answer: Receives the plan.
    """
    legs, end, price = course.legs, brackets[route.last], course.time_cost
    time = end.soonest
    if time == -np.inf:
        time = end.latest if end.latest < np.inf else 0.0
    answer.start[route.last] = time
    for leg in range(route.last - 1, route.first - 1, -1):
        here, after = brackets[leg], brackets[leg + 1]
        soonest, latest, shortest, longest = here.soonest, here.latest, here.shortest, here.longest
        arrival, room = time - course.service[leg], latest - soonest + (longest - shortest)
        if room < np.inf:
            # Legs that could trade time at no cost get like shares of it, and so like speeds.
            share = min(max((arrival - soonest - shortest) / room, 0.0), 1.0) if room else 0.0
            duration = shortest + share * (longest - shortest)
            # The time is counted back from the arrival, since a wide bracket has few digits left.
            # Rounding must not carry it past a hard window, where lateness costs infinitely.
            time = min(max(arrival - duration, min(soonest, latest)), max(soonest, latest))
        else:
            time = max(soonest, arrival - longest)
            time = min(time if time > -np.inf else arrival - shortest, latest)
            duration = min(max(arrival - time, shortest), longest)
        speed = legs.distance[leg] / duration
        speed = legs.cheapest[leg] if duration >= legs.slowest[leg] * (1 - AT_LIMIT) else speed
        speed = legs.limit[leg] if duration <= legs.fastest[leg] * (1 + AT_LIMIT) else speed
        price = min(max(here.price, price + after.least_fall), price + after.most_fall)
        answer.start[leg], answer.speed[leg], answer.time_price[leg] = time, speed, price
