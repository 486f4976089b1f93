"""Refinement: the method that takes O(n log n) steps on any route of n stops.

On ordinary routes it is slower than our other two methods, which hand a route over to it only when
their own work grows too large. It takes every kind of cost, hire and priced lateness.

Each leg has a range that is known to hold its optimal price of time. In one *round* we find the
leg's sailing time at five prices across that range, the *knots*, and join them by straight lines.
`arrival_curve` solves the route exactly for these piecewise linear legs, in O(n log n) steps.

Why the ranges then shrink: say that a leg's *error* is the distance from its price in the model to
the nearest price at which the true leg would take the same time. If no error is above ε, then some
optimal prices are within ε of the model's on every leg, however long the route is. For suppose that
on a run of legs the optimal prices were higher by more than ε. Those legs would take less time than
in the model. But the optimum's price rises by more than the model's where the run begins, so it
starts the run no later, and falls by more where the run ends, so it ends it no sooner. That is a
contradiction, and lower prices give another.

No error can exceed the distance between two knots, so each round at least halves the ranges. The
number of rounds thus depends on the digits wanted, and not on n. On smooth costs the error falls
with the square of the range, and about ten rounds are enough.
"""

from contextlib import suppress

import numpy as np

from repro._support.arrays import Bools, Floats
from repro._support.clock import perf_counter
from repro._support.compiled import inner_kernel
from repro.errors import TimeLimitError
from repro.speed.ours import python_costs as in_python
from repro.speed.ours.arrival_curve import PASSAGE, Model, pool_for, solve_model
from repro.speed.ours.brackets import BRACKET, Answer, bracket_stop, walk_back
from repro.speed.ours.relaxation import Sailing, Stretch
from repro.speed.ours.shots import EXACT, sail
from repro.speed.sailing.course import Course
from repro.speed.sailing.python_costs import PythonCosts
from repro.speed.sailing.records import Records

_KNOTS = np.linspace(0, 1, 5)[:, np.newaxis]
# The relative error left in a price. That of a Python cost is found from noisy differences.
_TOLERANCE, _PYTHON_TOLERANCE = 1e-12, 1e-7
# No range shrinks by more in one round, so it stays far wider than that round's rounding.
_MOST_SHRINKING = 2.0**-16
# The last round's ranges are this many times wider, so that the model's prices lie inside them.
_MARGIN = 4
# A duration this close to the least or the most that a leg can take, relatively, is that.
_AT_END = 1e-14
_BLOCK = 64


def refinement(
    course: Course, python_costs: PythonCosts | None, deadline: float
) -> tuple[Answer, bool]:
    """The answer for a route that has a cheapest plan, and whether it was finished in time.

    Args:
        course: The route.
        python_costs: Its Python costs, or None if it has none.
        deadline: The `perf_counter` time at which to give up. The answer then has only speeds.
    """
    rounds = _Rounds(course, python_costs)
    answer = Answer(*np.empty((3, len(course.earliest))))
    answer.speed[:-1] = course.legs.limit
    with suppress(TimeLimitError), np.errstate(all="ignore"):
        while True:
            rounds.solve()
            if rounds.narrow():
                break
            if perf_counter() >= deadline:
                answer.speed[:-1] = rounds.speeds()
                return answer, False
        rounds.model.radius[:] *= _MARGIN
        rounds.solve()
        brackets = np.empty(len(course.earliest), BRACKET)
        _make_plan(course, rounds.model, rounds.found[0], rounds.passages, brackets, answer)
        return answer, True
    return answer, False


class _Rounds:
    """The ranges of the prices, and the two halves of a round: `solve` and `narrow`.

    Attributes:
        model: The ranges, and the piecewise linear legs within them.
        passages: (stops,) How the model's optimum serves each stop.
        found: (2, legs) Its price of time and its sailing time on each leg.
    """

    def __init__(self, course: Course, python_costs: PythonCosts | None) -> None:
        legs, count = course.legs, len(course.legs.distance)
        self._course, self._python_costs = course, python_costs
        self._prices_of_speeds = (python_costs or course).prices_of_speeds
        self._tolerance = _TOLERANCE if python_costs is None else _PYTHON_TOLERANCE
        self._most_falls = np.where(course.latest < np.inf, course.late_cost, 0.0)
        priced = self._most_falls[self._most_falls < np.inf]

        # A leg responds to prices from `_lowest` to `_highest`. One far below `_scale` is as 0.
        crawl = 1e-6 * legs.limit
        self._lowest = self._prices_of_speeds(np.maximum(legs.cheapest, crawl))[1]
        self._lowest[legs.cheapest < crawl] = 0.0
        self._highest = np.maximum(self._prices_of_speeds(legs.limit)[0], 0.0)
        scale = self._prices_of_speeds(np.clip(1.01 * legs.cheapest, crawl, legs.limit))[0]
        known = np.concatenate([scale, priced, [course.time_cost, 1.0]])
        self._scale = np.maximum(scale, known[known > 0].min())

        # Above this price every leg sails at its limit, and no lateness is left to pay for.
        ceiling = max(course.time_cost, self._highest.max(), self._scale.max()) + priced.sum()
        self.model = Model(*np.full((2, count), ceiling / 2), *np.empty((2, len(_KNOTS), count)))
        self.passages, self.found = np.empty(count + 1, PASSAGE), np.empty((2, count))
        self._pool = pool_for(self.model)
        self._speed, self._response = legs.limit.copy(), np.empty(count)
        # Whether each leg leaves a stop that is proven to be pinned. No error passes such a stop.
        self._is_pinned: Bools = np.arange(count) == 0

    def solve(self) -> None:
        """Lay the knots where the legs respond within their ranges, and solve that model."""
        centre, radius, knots, durations = self.model
        sliver = _MOST_SHRINKING * radius
        beyond = np.maximum(sliver, self._tolerance * np.maximum(centre, self._scale))
        # At the price 0 itself a leg might take for ever.
        low = np.clip(self._lowest - beyond, np.maximum(centre - radius, sliver), centre + radius)
        high = np.clip(self._highest + beyond, low, centre + radius)
        np.multiply(_KNOTS, high - low, out=knots)
        knots += low
        for knot, prices in enumerate(knots):
            sailing = Sailing(self._speed, durations[knot], self._response, prices)
            if self._python_costs is None:
                _sail_all(self._course, sailing)
            else:
                in_python.sail(self._python_costs, sailing, 0, len(prices), np.nan)
            if knot:
                # Rounding must not make a leg slower at a higher price.
                np.minimum(durations[knot], durations[knot - 1], out=durations[knot])
        solve_model(self._course, self.model, self._pool, self.passages, self.found)

    def narrow(self) -> bool:
        """Centre the ranges on the model's prices. Returns whether all are as narrow as wanted."""
        centre, radius, knots, _ = self.model
        errors = np.minimum(self._errors(), knots[1] - knots[0])
        errors = np.maximum(errors, _MOST_SHRINKING * radius)
        centre[:] = self.found[0]
        shared = self._largest_between_pins(np.minimum(centre, self._highest))
        wanted = self._tolerance * np.maximum(np.maximum(centre, self._scale), shared)
        # The rounding of one leg's range reaches the others, and must stay small against theirs.
        wanted = np.maximum(wanted, _MOST_SHRINKING * self._largest_between_pins(wanted))
        errors *= errors > wanted
        radius[:] = np.maximum(self._largest_between_pins(errors), wanted)

        fall, doubt = centre[:-1] - centre[1:], _MARGIN * (radius[:-1] + radius[1:])
        at_closing = (doubt < fall) & (fall < self._most_falls[1:-1] - doubt)
        self._is_pinned[1:] |= at_closing | (fall < -doubt)
        return not errors.any()

    def speeds(self) -> Floats:
        """The speeds of the model's optimum."""
        legs = self._course.legs
        return np.fmin(legs.distance / self.found[1], legs.limit)

    def _errors(self) -> Floats:
        """How far each price is from one at which the true leg would sail as the model's does."""
        legs, (prices, durations) = self._course.legs, self.found
        below, above = self._prices_of_speeds(self.speeds())
        too_low = (below - prices) * (durations < legs.slowest * (1 - _AT_END))
        too_high = (prices - above) * (durations > legs.fastest * (1 + _AT_END))
        return np.maximum(too_low, too_high)

    def _largest_between_pins(self, values: Floats) -> Floats:
        """For each leg, the largest of the ``values`` on the legs between the same two pins."""
        largest = values.copy()
        _spread_largest(largest, self._is_pinned)
        return largest


@inner_kernel
def _spread_largest(values: Floats, is_pinned: Bools) -> None:
    """The two passes of `_Rounds._largest_between_pins`."""
    for leg in range(1, len(values)):
        values[leg] = max(values[leg], 0.0 if is_pinned[leg] else values[leg - 1])
    for leg in range(len(values) - 1, 0, -1):
        values[leg - 1] = values[leg - 1] if is_pinned[leg] else values[leg]


@inner_kernel
def _sail_all(course: Course, sailing: Sailing) -> None:
    """Sail each leg at its price, in blocks, so that an awkward leg slows only its own block."""
    legs = len(sailing.price)
    for first in range(0, legs, _BLOCK):
        sail(course, sailing, Stretch(first, min(first + _BLOCK, legs)), EXACT)


@inner_kernel
def _make_plan(
    course: Course,
    model: Model,
    prices: Floats,
    passages: Records,
    brackets: Records,
    answer: Answer,
) -> None:
    """Bracket the times that go with the last round's prices, and choose a plan within them.

    Args:
        course: The route.
        model: The last round's legs.
        prices: (legs,) Their optimal prices of time.
        passages: (stops,) How that optimum serves each stop.
        brackets: (stops,) Room for the brackets.
        answer: Receives the plan.
    """
    soonest, latest = -np.inf, np.inf
    for stop in range(len(brackets)):
        here, falls = brackets[stop], (passages[stop].least_fall, passages[stop].most_fall)
        bracket_stop(course, brackets, stop, (soonest, latest), falls)
        if stop < len(prices):
            may_wait = prices[stop] <= _MOST_SHRINKING * model.radius[stop]
            here.price = 0.0 if may_wait else prices[stop]
            here.shortest = model.durations[-1, stop]
            here.longest = np.inf if may_wait else model.durations[0, stop]
            soonest = here.soonest + course.service[stop] + here.shortest
            latest = here.latest + course.service[stop] + here.longest
    walk_back(course, brackets, Stretch(0, len(prices)), answer)
