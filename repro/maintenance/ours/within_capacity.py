"""The cheapest schedule in which no period brings in more vehicles than the ``workshop_capacity``.

Each group now chooses an *offset* oᵢ beside its multiplier kᵢ, and comes in in the periods
t ≡ oᵢ (mod kᵢ). We minimise the thesis's cost, subject to::

    Σ {nᵢ : t ≡ oᵢ (mod kᵢ)} ≤ capacity    in every period t

This limits arrivals. `workshop.occupancy` counts the vehicles that are still there from earlier.

For a given basic period T, this is a mixed-integer linear program (MILP): see `workshop.model`.
The cost over a whole interval of periods is bounded by its values at up to three *corners*, at each
of which it is still linear in the groups' choices (see `cost_curve.intervals`). So a few MILPs
bound the whole interval, and we can branch on T. The search has four stages:

1. A Lagrangian relaxation, which asks only that the mean load fits, gives a first bound and the
   period near which to look (see `workshop.relaxation`).
2. Greedy packings near that period give a first schedule.
3. In a large fleet, the MILP improves it by rearranging a few groups at a time.
4. Branch and bound on the period. An interval is closed once its MILP finds nothing cheaper than
   the best schedule, among the multipliers not yet seen. Otherwise it is halved.

No multiplier is ruled out except by its cost, so the bound holds for every schedule.
"""

from collections.abc import Iterator
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count, product
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Ints
from repro._support.clock import perf_counter
from repro.errors import EngineError
from repro.maintenance.cost_curve import intervals
from repro.maintenance.problem import Fleet
from repro.maintenance.workshop import packing
from repro.maintenance.workshop.model import ANY_OFFSET, Outcome, WorkshopModel
from repro.maintenance.workshop.peak import TooLargeError, peak_load
from repro.maintenance.workshop.relaxation import Priced, price, workshop_shares
from repro.maintenance.workshop.stagger import fit

# An interval is closed unless it could save this share of the whole cost.
_WORTH_SAVING = 1e-8
# The ratio of an interval's ends at which the relaxation stops, and at which the MILP begins.
_NARROW, _WIDE = 1.002, 1.15
# The shares of the time by which the unlimited optimum and stage 2 must be done with.
_TRY_UNTIL, _PACK_UNTIL = 0.15, 0.35
# Stage 4 is not begun after this share of the time: HiGHS cannot be stopped as it sets out.
_PROVE_BY = 0.7
_PACKINGS_PER_GROUP = 12
_LONGEST_ROTATION = 50_000
_GROUPS_AT_ONCE = 10
_NODES_AT_ONCE = 50
# A corner's first MILP looks this share of the cost above its bound, and each next one further.
_FIRST_REACH, _REACH_GROWTH = 0.004, 3
_LEVELS_TRIED = 6
# In a workshop that is nearly full, the shares of the capacity at which packings aim.
_SNUG_FILLS = (0.95, 0.85, 0.0)


class Fitted(NamedTuple):
    """A schedule that fits, and a bound on the cost of any, without the constant u."""

    period: float
    multiplier: Ints
    offset: Ints
    bound: float


class _Interval(NamedTuple):
    bound: float
    low: float
    high: float
    number: int
    corners: list[Priced]


def within_capacity(fleet: Fleet, unlimited: Ints, bound: float, deadline: float) -> Fitted:
    """Search until the best schedule is proven, or the clock reaches ``deadline``.

    Args:
        fleet: The fleet.
        unlimited: The best multipliers if the workshop had no limit.
        bound: A bound on their cost.
        deadline: A time of `perf_counter`.
    """
    packing.refuse_the_hopeless(fleet)
    search, began = _Search(fleet), perf_counter()
    tried, packed, too_late = (
        began + share * (deadline - began) for share in (_TRY_UNTIL, _PACK_UNTIL, _PROVE_BY)
    )
    with suppress(TooLargeError):
        if (fleet.vehicles / unlimited).sum() <= fleet.workshop_capacity * _NARROW:
            search.offer(unlimited, fit(fleet.vehicles, unlimited, search.capacity, tried))
    if search.is_open(bound):
        search.offer(*packing.in_turns(fleet.vehicles, search.capacity))
        relaxed, period = search.relax(packed)
        bound = max(bound, relaxed)
        search.pack(period, packed)
        if not np.isfinite(search.cost):
            search.squeeze(deadline)
        if not np.isfinite(search.cost):
            search.offer(*packing.any_that_fits(fleet, deadline))
        if not np.isfinite(search.cost):
            raise EngineError(
                "through rounding, the solver HiGHS gave a schedule that passes the "
                "workshop_capacity. Count the vehicles in larger units, such as tens"
            )
        search.rearrange(bound, deadline)
    if search.is_open(bound) and perf_counter() < too_late:
        bound = max(bound, search.branch_and_bound(deadline))
    return Fitted(search.period, search.multiplier, search.offset, min(bound, search.cost))


class _Search:
    """The best schedule so far, and the stages that improve or prove it."""

    period: float
    multiplier: Ints
    offset: Ints

    def __init__(self, fleet: Fleet) -> None:
        self.fleet, self.cost, self.level = fleet, np.inf, np.inf
        # Every load is a multiple of this, so the rest of the capacity is of no use.
        step = float(np.gcd.reduce(fleet.vehicles.astype(np.int64)))
        self.capacity = fleet.workshop_capacity // step * step
        self.shares = workshop_shares(fleet.vehicles, self.capacity)
        self.seen: list[Ints] = []
        self.random, self.numbers = np.random.default_rng(0), count()

    def is_open(self, bound: float) -> bool:
        return bound < self.level

    def offer(self, multiplier: Ints, offset: Ints) -> bool:
        """Keep a schedule if it fits and is the best so far. Say whether it was."""
        fleet = self.fleet
        period = float(intervals.period_for(fleet, multiplier))
        cost = float(intervals.cost_of(fleet, multiplier, period))
        if not cost < self.level or peak_load(fleet.vehicles, multiplier, offset) > self.capacity:
            return False
        self.period, self.multiplier, self.offset, self.cost = period, multiplier, offset, cost
        self.level = cost - _WORTH_SAVING * abs(cost + fleet.coefficients[2].sum())
        return True

    def relax(self, deadline: float) -> tuple[float, float]:
        """Stage 1: the least bound of the relaxation, and its period."""
        queue = [self._interval(*intervals.period_range(self.fleet, self.cost), -np.inf)]
        while queue[0].high > _NARROW * queue[0].low and perf_counter() < deadline:
            for half in self._halves(heappop(queue)):
                heappush(queue, half)
        return min(queue[0].bound, self.level), queue[0].high

    def pack(self, period: float, deadline: float) -> None:
        """Stage 2. Each try draws a period, a rotation that suits its multipliers, and a fill."""
        fleet, random, unit = self.fleet, self.random, self.fleet.period_unit
        for attempt in range(_PACKINGS_PER_GROUP * fleet.groups):
            if attempt and perf_counter() > deadline:
                break
            near = self.period if attempt % 2 and np.isfinite(self.cost) else period
            if attempt % 5 == 4:
                near = np.exp(random.uniform(*np.log(intervals.period_range(fleet, self.cost))))
            near = min(near * random.uniform(0.85, 1.08), fleet.max_cycle.min())
            near = unit * max(float(intervals.most_periods(near, unit)), 1) if unit else near
            wanted = intervals.multipliers_at(fleet, near)
            stretch = max((fleet.vehicles / wanted).sum() / self.capacity, 1)
            base = np.ceil(random.choice(wanted) * stretch * random.uniform(0.7, 1.2))
            rotation = int(min(base * random.choice([1, 2, 4, 6, 12, 60]), _LONGEST_ROTATION))
            while rotation < min(wanted.max() * stretch, _LONGEST_ROTATION):
                rotation *= 2
            if visits := packing.pack(fleet, near, rotation, 1 - 0.2 * random.random() ** 2):
                self.offer(*visits)

    def squeeze(self, deadline: float) -> None:
        """The end of stage 2, if the ``max_cycle`` and the ``period_unit`` left no room so far."""
        fleet = self.fleet
        for rotation, fill in product(packing.roomy_rotations(fleet), _SNUG_FILLS):
            if visits := packing.pack(fleet, fleet.period_unit, rotation, fill, snug=True):
                self.offer(*visits)
            if perf_counter() > deadline:
                break

    def rearrange(self, bound: float, deadline: float) -> None:
        """Stage 3, until there are as many failures in a row as groups."""
        fleet, failures = self.fleet, 0
        while fleet.groups > _GROUPS_AT_ONCE and failures < fleet.groups:
            if perf_counter() > deadline or not self.is_open(bound):
                break
            failures += 1
            with suppress(TooLargeError):
                found, offset, *_ = self._rearranged(deadline)
                if found is not None and self.offer(found, offset):
                    failures = 0

    def _rearranged(self, deadline: float) -> Outcome:
        """The MILP for a few groups, each with the multipliers near its own and near its best."""
        fleet, now = self.fleet, self.multiplier
        free = self.random.choice(fleet.groups, _GROUPS_AT_ONCE, replace=False)
        most = intervals.most_periods(fleet.max_cycle, self.period)
        in_use, kept = np.unique(now), np.setdiff1d(np.arange(fleet.groups), free)
        group, options = kept.tolist(), now[kept].tolist()
        for each in free:
            place = np.searchsorted(in_use, now[each])
            near = {*in_use[max(place - 2, 0) : place + 3], now[each] - 1, now[each] + 1}
            allowed = sorted(k for k in near if 1 <= k <= most[each])
            group, options = group + [each] * len(allowed), options + allowed
        owner, k = np.array(group), np.array(options)
        held = np.append(self.offset[kept], np.full(len(k) - len(kept), ANY_OFFSET))
        fixed, wear, _ = fleet.coefficients
        change = fixed[owner] / self.period * (1 / k - 1 / now[owner])
        change += wear[owner] * self.period * (k - now[owner])
        model = WorkshopModel(fleet.vehicles, owner, k, self.capacity, held)
        costs = change / (np.abs(change).max() or 1)
        return model.cheapest(costs, deadline - perf_counter(), mip_max_nodes=_NODES_AT_ONCE)

    def branch_and_bound(self, deadline: float) -> float:
        """Stage 4: the bound that it reaches."""
        self.seen.append(self.multiplier)
        queue = [self._interval(*intervals.period_range(self.fleet, self.cost), -np.inf)]
        unsettled = np.inf
        while queue and self.is_open(queue[0].bound) and perf_counter() < deadline:
            interval = heappop(queue)
            if interval.high <= _WIDE * interval.low:
                known = len(self.seen)
                bound = min(self._settle(corner, deadline) for corner in interval.corners)
                interval = interval._replace(bound=max(bound, interval.bound))
                is_stuck = len(self.seen) == known and interval.high <= _NARROW * interval.low
                if is_stuck or not self.is_open(interval.bound):
                    unsettled = min(unsettled, interval.bound)
                    continue
            for half in self._halves(interval):
                heappush(queue, half)
        return min(self.level, unsettled, queue[0].bound if queue else np.inf)

    def _settle(self, corner: Priced, deadline: float) -> float:
        """The MILP's bound at a corner.

        It looks just above the relaxation's bound first, where few multipliers are in play.
        """
        bound, reach = corner.bound, _FIRST_REACH * abs(corner.bound)
        while bound < self.level and perf_counter() < deadline:
            level = min(corner.bound + reach, self.level) if reach else self.level
            reached = self._solve_what_fits(corner, bound, level, deadline)
            if reached < level:
                return max(bound, reached)
            bound, reach = level, reach * _REACH_GROWTH
        return bound

    def _solve_what_fits(
        self, corner: Priced, bound: float, level: float, deadline: float
    ) -> float:
        """As `_solve`, but with a lower level if the MILP would be too large.

        Args:
            corner: The relaxation at one corner of an interval.
            bound: The cost already proven there. The level is lowered towards it.
            level: The cost up to which a proof is wanted.
            deadline: The time on the solvers' clock at which to stop.
        """
        for _ in range(_LEVELS_TRIED):
            if perf_counter() > deadline:
                break
            with suppress(TooLargeError):
                return self._solve(corner, level, deadline)
            level = (bound + level) / 2
        return bound

    def _solve(self, corner: Priced, level: float, deadline: float) -> float:
        """A lower bound on the cost at a corner, among the multipliers not yet seen.

        Args:
            corner: The relaxation at one corner of an interval.
            level: Dearer schedules are of no interest, so the bound is at most this.
            deadline: The time on the solvers' clock at which to stop.
        """
        fleet = self.fleet
        group, k = corner.options(level)
        model = WorkshopModel(fleet.vehicles, group, k, self.capacity)
        # Costs are scaled so that each group's cheapest option is 0, and the level 1.
        costs = corner.fixed[group] / k + corner.wear[group] * k
        least = np.minimum.reduceat(costs, np.searchsorted(group, np.arange(fleet.groups)))
        base = corner.setup + least.sum()
        if base >= level:
            return level
        scaled = (costs - least[group]) / (level - base)
        model.limit(scaled, 1.0)
        for shares in self.shares:
            model.limit(shares[group] / k, 1.0)
        for multiplier in self.seen:
            model.limit((k == multiplier[group]).astype(float), fleet.groups - 1)
        outcome = model.cheapest(scaled, deadline - perf_counter())
        found, offset = outcome[:2]
        # Through rounding, HiGHS may overfill a very large workshop. That settles nothing.
        if found is not None and peak_load(fleet.vehicles, found, offset) <= self.capacity:
            self.seen.append(found)
            self.offer(found, offset)
        return level if outcome.bound >= 1 else base + outcome.bound * (level - base)

    def _interval(self, low: float, high: float, bound: float) -> _Interval:
        """An interval of periods, with the relaxation at the corners that it needs.

        Only a schedule at its own best period matters. That is an end of the interval only if a
        unit or a limit holds it there, so the apex is often the only corner needed.

        Args:
            low: Its shortest period.
            high: Its longest period.
            bound: A lower bound on its cost that is already known, such as its parent's.
        """
        fleet = self.fleet
        most = [intervals.most_periods(fleet.max_cycle, end) for end in (low, high * _NARROW)]
        needed = 1 if low == high else 3 if fleet.period_unit else 1 + (most[0] > most[1]).any()
        corners = intervals.corners(low, high)[:needed]
        priced = [price(fleet, self.shares, corner, low) for corner in corners]
        bound = max(bound, min(corner.bound for corner in priced))
        return _Interval(bound, low, high, next(self.numbers), priced)

    def _halves(self, interval: _Interval) -> Iterator[_Interval]:
        bound, low, high, *_ = interval
        if low == high:
            yield interval
        else:
            below, above = intervals.middles(low, high, self.fleet.period_unit)
            yield self._interval(low, float(below), bound)
            yield self._interval(float(above), high, bound)
