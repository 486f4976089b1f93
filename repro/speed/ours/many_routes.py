"""Solves routes that lie end to end in one `Course`, in a single compiled loop.

On a short route, the calls from Python take far longer than the method does. So the routes are
joined by legs of length 0, packed once, and solved one after the other without leaving compiled
code. Each gets the method that `solve` would choose for it. A route on which those stall is left
for `refinement`, which is called from Python.
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Ints
from repro._support.compiled import inner_kernel
from repro.speed.ours.brackets import Answer
from repro.speed.ours.divide_and_conquer import (
    ALLOWANCES_BEFORE_STALLING,
    Progress,
    allowance,
    settle,
)
from repro.speed.ours.refinement import refinement
from repro.speed.ours.relaxation import Sailing, Stretch
from repro.speed.ours.shooting import advance, workspace
from repro.speed.ours.shots import Shots, signed
from repro.speed.problem import Route
from repro.speed.sailing.course import Course
from repro.speed.sailing.duality import NEGLIGIBLE_GAP, duality_gap
from repro.speed.sailing.records import Records, record_type
from repro.speed.sailing.schedule import (
    Windows,
    fill_starts,
    first_unreachable,
    keeps_pace,
    latest_useful_end,
    open_end,
)
from repro.speed.sailing.trace import SUBPROBLEM, push

# How a route can end. FAILED means that rounding defeated the method.
SOLVED, INFEASIBLE, UNBOUNDED, FAILED = range(4)
_STALLED = -1
OUTCOME = record_type(
    status=np.int64,  # one of the four above
    gap=float,  # the duality gap of a route that was solved
    unreachable=np.int64,  # the first stop that full speed reaches too late, or -1
    miss=float,  # by how much it is too late
)


class _Workspace(NamedTuple):
    """The arguments of `settle` and of `advance` that every route uses in turn."""

    sailing: Sailing
    stack: Records
    trace: Records
    shots: Shots
    brackets: Records


def solve_routes(joined: Route, course: Course, firsts: Ints, answer: Answer) -> Records:
    """Solve each route, and return an `OUTCOME` for each.

    Args:
        joined: All the routes, with a leg of length 0 between each two.
        course: The same, packed.
        firsts: (routes + 1,) The first stop of each route, and then the number of stops.
        answer: Receives the plans, and NaN for a route that has none.
    """
    outcomes, longest = np.zeros(len(firsts) - 1, OUTCOME), np.diff(firsts).max()
    stack, trace = np.empty((2, longest), SUBPROBLEM)
    work = _Workspace(Sailing(*np.empty((4, joined.legs))), stack, trace, *workspace(course))
    windows = Windows(course.earliest, joined._deadlines, course.service)
    _solve_each(course, windows, firsts, joined._suits_algorithm_1, work, answer, outcomes)
    for number in np.flatnonzero(outcomes["status"] == _STALLED):
        outcomes[number] = _by_refinement(course, firsts[number], firsts[number + 1], answer)
    return outcomes


def _by_refinement(
    course: Course, first: int, end: int, answer: Answer
) -> tuple[int, float, int, float]:
    """Solve one of the routes by refinement, and return its `OUTCOME`.

    Args:
        course: All the routes.
        first: The route's first stop.
        end: The stop after its last.
        answer: Receives the plan.
    """
    part = course.part(first, end)
    found, _ = refinement(part, None, np.inf)
    starts, speeds, prices = found.start, found.speed[:-1], found.time_price[:-1]
    answer.start[first:end] = starts
    answer.speed[first : end - 1], answer.time_price[first : end - 1] = speeds, prices
    distance, windows = part.legs.distance, Windows(part.earliest, part.latest, part.service)
    gap = duality_gap(distance, windows, speeds, starts, prices, part.late_cost, part.time_cost)
    return SOLVED if keeps_pace(distance, part.service, speeds, starts) else FAILED, gap, -1, 0.0


@inner_kernel
def _solve_each(
    course: Course,
    hard_windows: Windows,
    firsts: Ints,
    suits_algorithm_1: bool,
    work: _Workspace,
    answer: Answer,
    outcomes: Records,
) -> None:
    """The loop of `solve_routes`.

    Args:
        course: All the routes.
        hard_windows: Their windows, of which those with a price of lateness never close.
        firsts: (routes + 1,) The first stop of each route, and then the number of stops.
        suits_algorithm_1: Whether the routes can be given to Algorithm 1, which is the faster.
        work: Room for both methods.
        answer: Receives the plans.
        outcomes: (routes,) Receives how each route ended.
    """
    legs = course.legs
    for number in range(len(firsts) - 1):
        first, end, outcome = firsts[number], firsts[number + 1], outcomes[number]
        last = end - 1
        route, late_cost = Stretch(first, last), course.late_cost[first:end]
        earliest, service = course.earliest[first:end], course.service[first:end]
        windows = Windows(earliest, course.latest[first:end], service)
        hard = Windows(earliest, hard_windows.latest[first:end], service)
        stop, arrival = first_unreachable(legs.fastest[first:last], hard, earliest[0])
        outcome.status, outcome.unreachable = SOLVED, stop
        if stop >= 0:
            outcome.status, outcome.miss = INFEASIBLE, arrival - hard.latest[stop]
        elif not course.time_cost and open_end(legs.slowest[first:last], windows, late_cost) >= 0:
            outcome.status = UNBOUNDED
        else:
            distance, speeds = legs.distance[first:last], answer.speed[first:last]
            starts, prices = answer.start[first:end], answer.time_price[first:last]
            gap = np.inf
            is_suited = suits_algorithm_1 and last > first and earliest[0] > -np.inf
            if is_suited and _by_algorithm_1(course, windows, route, work, answer):
                gap = duality_gap(distance, windows, speeds, starts, prices, None, 0.0)
            # Where legs sail at their limits, Algorithm 1's own prices may not prove its plan.
            if gap == np.inf or not gap <= NEGLIGIBLE_GAP * prices[0] * (starts[-1] - starts[0]):
                stop = advance(
                    course, work.shots, work.brackets, route, first, signed(2**62), answer
                )
                plan = distance, windows, speeds, starts, prices
                gap = duality_gap(*plan, late_cost, course.time_cost)
                if stop <= last:
                    outcome.status = _STALLED
                elif not keeps_pace(distance, service, speeds, starts):
                    outcome.status = FAILED
            outcome.gap = gap
        # The last stop of a route has no leg, and a route without a plan has nothing.
        for stop in range(last if outcome.status == SOLVED else first, end):
            answer.speed[stop] = answer.time_price[stop] = np.nan
            if outcome.status != SOLVED:
                answer.start[stop] = np.nan


@inner_kernel
def _by_algorithm_1(
    course: Course, windows: Windows, route: Stretch, work: _Workspace, answer: Answer
) -> bool:
    """Solve one of the routes by Algorithm 1. Returns False if that stalls.

    Args:
        course: All the routes.
        windows: The windows of this route alone.
        route: Its legs within ``course``.
        work: Room for the method.
        answer: Receives the plan.
    """
    (first, last), sailing, departure = route, work.sailing, windows.earliest[0]
    arrival = latest_useful_end(course.legs.slowest[first:last], windows, departure)
    waiting = push(work.stack, signed(0), first, last, departure, arrival, 0.0)
    progress, allowed = Progress(waiting, signed(0), signed(0)), allowance(last - first)
    while progress.waiting:
        if progress.relaxed > ALLOWANCES_BEFORE_STALLING * allowed:
            return False
        progress = settle(course, sailing, work.stack, work.trace, progress, allowed)
    fill_starts(windows, sailing.duration[first:last], departure, answer.start[first : last + 1])
    for leg in range(first, last):
        answer.speed[leg], answer.time_price[leg] = sailing.speed[leg], sailing.price[leg]
    return True
