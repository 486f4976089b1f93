"""The default method: the steps of Algorithm 1, with our own search for the price of time.

To solve the subproblem between two stops whose times are fixed, first ignore the windows between
them. If that *relaxation* keeps every window, it is optimal. Otherwise take the stop with the
largest violation, max(aᵢ − tᵢ, tᵢ − bᵢ), and *pin* it: fix its time at the end of the window that
it missed. The two sides of that stop are then subproblems of the same kind.

Source: Q. He, X. Zhang and K. Nip, "Speed optimization over a path with heterogeneous arc costs",
preprint, 2017, §4. `repro.speed.published` has the paper's own form.

Departures from the paper:

- `relaxation` solves each relaxation to the precision of a float, and without bisection.
- A stack replaces the recursion, which would be too deep on long routes.
- The cheapest speed is clipped to the limits, where the paper assumes that it lies within them.
- Service times come off each subproblem's budget.
- An open first or last window needs no artificial customer: see `schedule.ends`.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro._support.compiled import inner_kernel, vector_kernel
from repro.errors import TimeLimitError
from repro.speed.ours import python_costs as in_python
from repro.speed.ours.python_costs import ask_python
from repro.speed.ours.relaxation import Sailing, Stretch, legs_of, relax
from repro.speed.ours.shots import signed
from repro.speed.sailing.course import Course
from repro.speed.sailing.duality import duality_gap
from repro.speed.sailing.legs import total_cost
from repro.speed.sailing.python_costs import PythonCosts
from repro.speed.sailing.records import Records
from repro.speed.sailing.schedule import Windows, fill_starts, latest_useful_end
from repro.speed.sailing.trace import SUBPROBLEM, push

# As a share of the times themselves. A smaller violation is the rounding of their sum.
_SUM_ROUNDING = 1e-15
# Compiled code has no clock, so it returns after relaxing this many legs: in under 0.1 s.
_LEGS_BETWEEN_CLOCKS = 2_000_000
# The stack starts small and doubles: one with a row for each leg costs long routes page faults.
_FIRST_STACK = 64
_NOT_BEGUN = -1


@dataclass(slots=True)
class Sailed:
    """Where Algorithm 1 got to. Unless it ``finished``, only the speeds and the trace hold.

    Attributes:
        speeds: (legs,) Each leg's speed in the last relaxation that held it, or 0 before any.
        starts: (stops,) When service starts.
        prices: (legs,) The price of time in the relaxation that settled each leg.
        trace: A `SUBPROBLEM` for each relaxation solved.
        finished: Whether every leg was settled before the deadline.
        cost: The cost of the speeds, without any Python costs.
        gap: The duality gap of the prices.
        at_limit: Whether any leg sails at its speed limit.
    """

    speeds: Floats
    starts: Floats
    prices: Floats
    trace: Records
    finished: bool
    cost: float
    gap: float
    at_limit: bool


def divide_and_conquer(
    course: Course, python_costs: PythonCosts | None, departure: float, deadline: float
) -> Sailed:
    """Run Algorithm 1 on the whole route.

    Args:
        course: The route.
        python_costs: Its Python costs, or None if it has none.
        departure: The time of the first stop.
        deadline: The `perf_counter` time at which to give up.
    """
    stops = len(course.earliest)
    rows, starts = np.zeros((4, stops - 1)), np.empty(stops)
    trace, stack = np.empty(stops, SUBPROBLEM), np.empty(_FIRST_STACK, SUBPROBLEM)
    starts[0], waiting, solved, totals = departure, _NOT_BEGUN, 0, (np.nan, np.nan, False)
    while waiting:
        if waiting == len(stack):
            stack = np.append(stack, stack).view(SUBPROBLEM)
        arguments = course, rows, starts, stack, trace, waiting, solved
        if python_costs is None:
            waiting, solved, totals = _advance(*arguments)
            if waiting and perf_counter() >= deadline:
                break
        else:
            try:
                with in_python.answering(partial(in_python.relax, python_costs, Sailing(*rows))):
                    waiting, solved, totals = _advance(*arguments)
            except TimeLimitError:
                # Python costs can be so slow that they watch the clock within a relaxation.
                break
    speeds, prices = rows[0], rows[-1]
    # Most of the room for the trace is never touched, and so takes no memory.
    return Sailed(speeds, starts, prices, trace[:solved], not waiting, *totals)


@inner_kernel
def _advance(
    course: Course,
    rows: Floats,
    starts: Floats,
    stack: Records,
    trace: Records,
    waiting: int,
    solved: int,
) -> tuple[int, int, tuple[float, float, bool]]:
    """Begin, go on with and conclude the method, as far as `settle` gets.

    It is one kernel, since on a short route each call from Python costs more than its work.

    Args:
        course: The route.
        rows: (4, legs) The fields of `Sailing`.
        starts: (stops,) Holds the time of departure, and receives the other starts of service.
        stack: The subproblems that wait to be solved.
        trace: The relaxations that have been solved.
        waiting: How many rows of ``stack`` are in use, or `_NOT_BEGUN`.
        solved: How many rows of ``trace`` are in use.

    Returns:
        The last two arguments as they then stand, and the last three fields of `Sailed`.
    """
    legs, windows = course.legs, Windows(course.earliest, course.latest, course.service)
    sailing, departure = Sailing(rows[0], rows[1], rows[2], rows[3]), starts[0]
    if waiting == _NOT_BEGUN:
        arrival = latest_useful_end(legs.slowest, windows, departure)
        if arrival == np.inf:
            # A leg would slow down for ever, so there is no cheapest plan.
            return 0, 0, (np.nan, np.nan, False)
        waiting = push(stack, signed(0), signed(0), len(legs.distance), departure, arrival, 0.0)
    waiting, solved = settle(course, sailing, stack, trace, waiting, solved)
    if waiting:
        return waiting, solved, (np.nan, np.nan, False)
    fill_starts(windows, sailing.duration, departure, starts)
    at_limit = 0
    for leg in range(len(legs.limit)):
        at_limit += sailing.speed[leg] >= legs.limit[leg]
    gap = duality_gap(legs.distance, windows, sailing.speed, starts, sailing.price, None, 0.0)
    return 0, solved, (total_cost(legs, sailing.speed), gap, at_limit > 0)


@inner_kernel
def settle(
    course: Course, sailing: Sailing, stack: Records, trace: Records, waiting: int, solved: int
) -> tuple[int, int]:
    """Solve subproblems until none waits, the stack is full, or it is time to look at the clock.

    Args:
        course: The route.
        sailing: The legs as they were last relaxed. A leg gets its price once it is settled.
        stack: The subproblems that wait to be solved.
        trace: The relaxations that have been solved.
        waiting: How many rows of ``stack`` are in use.
        solved: How many rows of ``trace`` are in use.

    Returns:
        The last two arguments, as they then stand.
    """
    windows = Windows(course.earliest, course.latest, course.service)
    legs_left = 1 if course.has_python_costs else _LEGS_BETWEEN_CLOCKS
    while 0 < waiting < len(stack) and legs_left > 0:
        waiting -= 1
        problem = stack[waiting]
        first, last, start, end = problem.first, problem.last, problem.start, problem.end
        stretch = Stretch(first, last)
        legs_left -= last - first
        # Lines 2 and 4: one leg, or the relaxation SOPR(first, last).
        budget = end - start - _service_time(course.service, stretch)
        if course.has_python_costs:
            price = ask_python(first, last, budget)
        else:
            price = relax(course.legs, course.has_powers, stretch, budget, problem.price, sailing)
        worst, time = -1, 0.0
        if last - first > 1:
            # Line 6: the stop with the largest violation.
            worst, time, violation = _worst_stop(windows, sailing.duration, stretch, start, end)
            trace[solved].pinned, trace[solved].violation = worst, violation
            solved = push(trace, solved, first, last, start, end, price)
        if worst < 0:
            # Line 5: every window holds.
            for leg in legs_of(stretch):
                sailing.price[leg] = price
        else:
            # Lines 7 to 9: pin it to the end that it missed, and solve both sides.
            waiting = push(stack, waiting, worst, last, time, end, price)
            waiting = push(stack, waiting, first, worst, start, time, price)
    return waiting, solved


@vector_kernel
def _service_time(service: Floats, stretch: Stretch) -> float:
    """The time spent at the stops from which the legs of a stretch leave."""
    total = 0.0
    for stop in legs_of(stretch):
        total += service[stop]
    return total


@inner_kernel
def _worst_stop(
    windows: Windows, durations: Floats, stretch: Stretch, start: float, end: float
) -> tuple[int, float, float]:
    """The stop (-1 for none), the time to pin it to, and its violation: positive when late.

    Args:
        windows: The windows and service times of the stops.
        durations: (legs,) The sailing times of the relaxation.
        stretch: Its legs.
        start: The time of its first stop.
        end: The time of its last stop.
    """
    worst, worst_time = np.int64(-1), 0.0
    largest = _SUM_ROUNDING * max(abs(start), abs(end))
    elapsed, stop, final = 0.0, np.uint64(stretch.first), np.uint64(stretch.last - 1)
    # Two loops, so that no step of the inner one waits for the test of the step before.
    while stop < final:
        while stop < final:
            elapsed += windows.service[stop] + durations[stop]
            stop += np.uint64(1)
            time = start + elapsed
            early, late = windows.earliest[stop] - time, time - windows.latest[stop]
            violation = early if early > late else late
            if violation > largest:
                worst, worst_time, largest = np.int64(stop), time, violation
                break
    if worst < 0:
        return -1, 0.0, 0.0
    pinned = max(windows.earliest[worst], min(worst_time, windows.latest[worst]))
    return int(worst), pinned, worst_time - pinned
