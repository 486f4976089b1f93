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
- Where the pins keep falling near the ends of their subproblems, the paper's method takes quadratic
  time. So we count the legs relaxed. Past an `allowance` of order n log n, which ordinary routes
  do not reach, each relaxation pins many stops at once: see `_pin_every_turn`. Past four times the
  allowance, the method has *stalled*, and leaves the route to our other methods.
"""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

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
# The paper's routes take up to about n log₂ n relaxed legs. The allowance is this many times that.
_PATIENCE = 3
ALLOWANCES_BEFORE_STALLING = 4


class Progress(NamedTuple):
    """How many subproblems are ``waiting``, how many are ``solved``, and the legs ``relaxed``."""

    waiting: int
    solved: int
    relaxed: int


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
) -> Sailed | None:
    """Run Algorithm 1 on the whole route. Returns None if it stalls.

    Args:
        course: The route.
        python_costs: Its Python costs, or None if it has none.
        departure: The time of the first stop.
        deadline: The `perf_counter` time at which to give up.
    """
    stops = len(course.earliest)
    rows, starts = np.zeros((4, stops - 1)), np.empty(stops)
    trace, stack = np.empty(stops, SUBPROBLEM), np.empty(_FIRST_STACK, SUBPROBLEM)
    starts[0], waiting, solved, relaxed = departure, _NOT_BEGUN, 0, 0
    totals = np.nan, np.nan, False
    while waiting:
        if relaxed:
            allowances = relaxed / allowance(stops - 1)
            if allowances > ALLOWANCES_BEFORE_STALLING:
                return None
            if waiting == len(stack) or (allowances >= 1 and len(stack) < stops):
                more = np.empty(stops if allowances >= 1 else waiting, SUBPROBLEM)
                stack = np.append(stack, more).view(SUBPROBLEM)
        arguments = course, rows, starts, stack, trace, waiting, solved, relaxed
        if python_costs is None:
            waiting, solved, relaxed, totals = _advance(*arguments)
            if waiting and perf_counter() >= deadline:
                break
        else:
            try:
                with in_python.answering(partial(in_python.relax, python_costs, Sailing(*rows))):
                    waiting, solved, relaxed, totals = _advance(*arguments)
            except TimeLimitError:
                # Python costs can be so slow that they watch the clock within a relaxation.
                break
    speeds, prices = rows[0], rows[-1]
    # Most of the room for the trace is never touched, and so takes no memory.
    return Sailed(speeds, starts, prices, trace[:solved], not waiting, *totals)


@inner_kernel
def allowance(legs: int) -> int:
    """How many legs may be relaxed, on a route of so many, while each relaxation pins one stop."""
    return int(_PATIENCE * legs * np.log2(legs + 1))


@inner_kernel
def _advance(
    course: Course,
    rows: Floats,
    starts: Floats,
    stack: Records,
    trace: Records,
    waiting: int,
    solved: int,
    relaxed: int,
) -> tuple[int, int, int, tuple[float, float, bool]]:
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
        relaxed: The number of legs in all the relaxations so far.

    Returns:
        The last three arguments as they then stand, and the last three fields of `Sailed`.
    """
    legs, windows = course.legs, Windows(course.earliest, course.latest, course.service)
    sailing, departure = Sailing(rows[0], rows[1], rows[2], rows[3]), starts[0]
    if waiting == _NOT_BEGUN:
        arrival = latest_useful_end(legs.slowest, windows, departure)
        if arrival == np.inf:
            # A leg would slow down for ever, so there is no cheapest plan.
            return 0, 0, 0, (np.nan, np.nan, False)
        waiting = push(stack, signed(0), signed(0), len(legs.distance), departure, arrival, 0.0)
    progress, allowed = Progress(waiting, solved, relaxed), allowance(len(legs.distance))
    waiting, solved, relaxed = settle(course, sailing, stack, trace, progress, allowed)
    if waiting:
        return waiting, solved, relaxed, (np.nan, np.nan, False)
    fill_starts(windows, sailing.duration, departure, starts)
    at_limit = 0
    for leg in range(len(legs.limit)):
        at_limit += sailing.speed[leg] >= legs.limit[leg]
    gap = duality_gap(legs.distance, windows, sailing.speed, starts, sailing.price, None, 0.0)
    return 0, solved, relaxed, (total_cost(legs, sailing.speed), gap, at_limit > 0)


@inner_kernel
def settle(
    course: Course,
    sailing: Sailing,
    stack: Records,
    trace: Records,
    progress: Progress,
    allowed: int,
) -> Progress:
    """Solve subproblems until none waits, or the caller must look at the clock or at the stack.

    Args:
        course: The route.
        sailing: The legs as they were last relaxed. A leg gets its price once it is settled.
        stack: The subproblems that wait to be solved. Once the allowance is spent, it must have a
            row for each stop.
        trace: The relaxations that have been solved.
        progress: How far the method has got. It is returned as it then stands.
        allowed: The route's `allowance`.
    """
    windows = Windows(course.earliest, course.latest, course.service)
    waiting, solved, relaxed = progress
    pins_many = relaxed >= allowed
    pause = relaxed + (1 if course.has_python_costs else _LEGS_BETWEEN_CLOCKS)
    pause = pause if pins_many else min(pause, allowed)
    while 0 < waiting < len(stack) and relaxed < pause:
        waiting -= 1
        problem = stack[waiting]
        first, last, start, end = problem.first, problem.last, problem.start, problem.end
        stretch = Stretch(first, last)
        relaxed += last - first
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
        elif pins_many:
            problem.price = price
            waiting = _pin_every_turn(windows, sailing.duration, stack, waiting)
        else:
            # Lines 7 to 9: pin it to the end that it missed, and solve both sides.
            waiting = push(stack, waiting, worst, last, time, end, price)
            waiting = push(stack, waiting, first, worst, start, time, price)
    return Progress(waiting, solved, relaxed)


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


@inner_kernel
def _pin_every_turn(windows: Windows, durations: Floats, stack: Records, waiting: int) -> int:
    """Split a subproblem at every stop that its relaxation shows to be pinned.

    Follow the relaxation with a *delay*, which changes only when a window forces it to. Where it
    has been forced up and is next forced down, the last opening that raised it is pinned. The proof
    is that for the largest violation: were the stop served later, a run of legs before it would be
    slower than in the relaxation and a run after it faster, and moving it forwards would save fuel.
    Likewise, a deadline is pinned where the delay turns from falling to rising.

    Args:
        windows: The windows and service times of the stops.
        durations: (legs,) The sailing times of the relaxation.
        stack: The subproblem is in the row after those in use. Its parts replace it.
        waiting: How many rows are in use. The new number is returned.
    """
    whole = stack[waiting]
    first, last, start, end, price = whole.first, whole.last, whole.start, whole.end, whole.price
    origin, rounding = start, _SUM_ROUNDING * max(abs(start), abs(end))
    elapsed, delay, direction, forced_at = 0.0, 0.0, 0, first
    for stop in range(whole.first + 1, last + 1):
        elapsed += windows.service[stop - 1] + durations[stop - 1]
        least = windows.earliest[stop] - (origin + elapsed) if stop < last else 0.0
        most = windows.latest[stop] - (origin + elapsed) if stop < last else 0.0
        if least - delay > rounding or delay - most > rounding:
            forced = 1 if least > delay else -1
            if forced == -direction:
                time = windows.earliest[forced_at] if direction > 0 else windows.latest[forced_at]
                waiting = push(stack, waiting, first, forced_at, start, time, price)
                first, start = forced_at, time
            delay, direction, forced_at = least if forced > 0 else most, forced, stop
    return push(stack, waiting, first, last, start, end, price)
