"""A network's data on the intervals of its timeline, in floats or in fractions.

Within an interval, time is a *share* from 0 to 1, and rates are amounts per whole interval.

Storage costs are folded into the arcs. Let Dᵢ(t) be the cost of keeping one unit at node i from t
to the horizon. Each unit is charged Dᵢ when it reaches a node and refunded Dᵢ when it leaves, so an
arc costs c(t) - D_tail(t) + D_head(t + λ), and the supplies add a constant. DP(P) and AP(P) keep
their values, and their holdover arcs become free.
"""

from functools import cached_property, partial
from math import ceil

import numpy as np
from numpy.polynomial import polynomial

from repro.errors import Fault, InputError
from repro.flows.discretisation.cycles import most_circulating
from repro.flows.discretisation.stocks import most_used
from repro.flows.discretisation.timeline import Timeline, as_fraction, timeline
from repro.flows.precision.scales import DataSizes
from repro.flows.problem import Network
from repro.flows.schema import COST_TERMS

# Floats, or fractions in an array of objects.
Numbers = np.ndarray
# At an ample rate, all that there is to send would pass so many times in one interval.
_AMPLE_RATE = 1000
# A cycle that earns less than this share of its own costs is taken to earn nothing.
_NEGLIGIBLE_GAIN = 1e-13
# The points in an interval at which a cycle of curved costs is tried.
_CURVE_SAMPLES = 65


class IntervalData:
    """Arrays by arc or node, and then by interval.

    Args:
        network: The raw data.
        line: Its timeline, if that is already known.
        exact: Whether to compute in fractions.
        only_best: Whether flows that are no better than others may be left out. More of a huge
            stock is then ``idle``.

    Attributes:
        points: The ends of the intervals, which have the given ``length``.
        capacity: The most that may enter an arc. It is 0 if the flow would arrive too late.
        arrival: The interval in which that flow arrives.
        supply: What a node supplies, or needs if it is negative.
        fixed_cost: What the supplies and the initial storage add to every flow's cost.
        cost: For each power of the share, its coefficient in the arcs' costs.
        keeping: D at the start of the interval. It falls by ``keeping_fall`` across it.
        limit: The storage limit at the start. It rises by ``limit_rise``.
        last_limit: The storage limit at the end, which the next interval may lower.
        idle: Initial storage that can never leave its node. It is taken out of ``initial`` and
            the limits, so that a "limitless" stock costs no precision.
        plenty: More than can ever be in one place. It stands in for no limit.
        unlimited: Whether an arc has no limit. Its ``capacity`` is then only a rate that is
            ample for most flows.
    """

    def __init__(
        self,
        network: Network,
        line: Timeline | None = None,
        exact: bool = False,
        only_best: bool = False,
    ) -> None:
        self.network, self.exact, self.only_best = network, exact, only_best
        self.timeline = line = line or timeline(network)
        points = np.array(line.points, object)
        self.points = points.astype(object if exact else float)
        self.length = np.diff(points).astype(self.points.dtype)
        self.supply = self._by_node("supply_rate") * self.length
        self.arrival = np.where(line.arrival >= 0, line.arrival, np.arange(len(self.length)))
        initial = self._by_node("initial_storage")[:, 0]
        self.unlimited = np.isinf(network.arcs["capacity"])[line.arc_row] & (line.arrival >= 0)
        self.capacity = self._by_arc("capacity") * self.length * (line.arrival >= 0)
        # In fractions it is larger, so that a proof finds room on an arc that a guess has filled.
        everything = ceil(initial.sum() + np.maximum(self.supply, 0).sum()) or 1
        self.capacity[self.unlimited] = _AMPLE_RATE * everything * (2 if exact else 1)
        self._fold_costs(initial)
        self._set_limits(initial)

    def _fold_costs(self, initial: Numbers) -> None:
        network, discrete = self.network, self.network.discrete
        terms = [self._by_arc(term) for term in COST_TERMS[: network.degree + 1]]
        self.cost = rescaled(terms, self.points[:-1], self.length * (not discrete))
        self._own_cost = list(self.cost)
        fall = self._by_node("storage_cost") * self.length
        keeping = np.cumsum(fall[:, ::-1], axis=1)[:, ::-1]
        # In discrete time, what arrives at a step is first charged at the next one.
        self.keeping: Numbers = keeping - fall if discrete else keeping
        self.keeping_fall: Numbers = 0 * fall if discrete else fall
        reached = network.head[:, None], self.arrival
        self.cost[0] = self.cost[0] - self.keeping[network.tail] + self.keeping[reached]
        self.cost[1] = self.cost[1] + self.keeping_fall[network.tail] - self.keeping_fall[reached]
        supplied = self.supply * (self.keeping - self.keeping_fall / 2)
        self.fixed_cost = (initial * keeping[:, 0]).sum() + supplied.sum()

    def _set_limits(self, initial: Numbers) -> None:
        limited = np.isfinite(self.network.nodes["storage_capacity"])[self.timeline.node_row]
        slope = self._by_node("storage_capacity_slope")
        limit = self._by_node("storage_capacity") + slope * self.points[:-1]
        self.limit_rise = slope * self.length * (not self.network.discrete)
        outlet = np.maximum(-self.supply, 0).sum(axis=1)
        np.add.at(outlet, self.network.tail, self.capacity.sum(axis=1))
        if self.only_best:
            arcs = self.network.tail, self.network.head, self.arrival
            capacity = np.where(self.unlimited, np.inf, self.capacity)
            room = np.where(limited, np.maximum(limit, limit + self.limit_rise), np.inf)
            used = most_used(initial, self.supply, room, arcs, capacity, line_beneath(self.cost))
            outlet = np.where(np.isfinite(used) & ((outlet == 0) | (used < outlet)), used, outlet)
        lowest = np.where(limited, np.minimum(limit, limit + self.limit_rise), initial[:, None])
        spare = np.minimum(initial - 2 * outlet, lowest.min(axis=1))
        self.idle = np.maximum(spare, 0) * (outlet > 0)
        self.initial = initial - self.idle
        self.plenty = 2 * (self.initial.sum() + np.maximum(self.supply, 0).sum()) or self.length[0]
        self.limit = np.where(limited, limit - self.idle[:, None], self.plenty)
        following = np.column_stack([self.limit[:, 1:], 0 * initial + self.plenty])
        own = following if self.network.discrete else self.limit + self.limit_rise
        self.last_limit = np.maximum(np.minimum(own, following), 0)

    @cached_property
    def sizes(self) -> DataSizes:
        return DataSizes.of(self.network)

    @cached_property
    def most_carried(self) -> float:
        """More than a best flow sends along one arc in one interval.

        Raises:
            InputError: The cost has no lower bound.
        """
        network, count = self.network, len(self.length)
        instant = arcs, intervals = np.nonzero(self.timeline.arrival == np.arange(count))
        tails, heads = (end[arcs] * count + intervals for end in (network.tail, network.head))
        capacity = np.where(self.unlimited[instant], np.inf, self.capacity[instant])
        search = partial(most_circulating, tails, heads, capacity=capacity, narrow=self.plenty)
        terms = [term[instant] for term in self._own_cost]
        margin = _NEGLIGIBLE_GAIN * sum(map(np.abs, terms))
        circulating, endless = search(np.array(line_beneath(terms)) + margin)
        if len(endless) and len(terms) > 2:
            # A line beneath a curved cost may earn money where the cost itself does not.
            costs = polynomial.polyval(np.linspace(0, 1, _CURVE_SAMPLES), np.array(terms)).T
            circulating, endless = search(costs + margin)
        if len(endless):
            arc, interval = arcs[endless[0]], intervals[endless[0]]
            stops = network.node_names[[network.tail[arc], *network.head[arcs[endless]]]]
            message = (
                "the cost is unbounded, if any flow is feasible: between times "
                f"{self.points[interval]:g} and {self.points[interval + 1]:g}, the cycle "
                f"{' → '.join(stops)} takes no time, has no limit and earns money. Give one of its "
                "arcs a capacity"
            )
            row = int(self.timeline.arc_row[arc, interval]) + 1
            raise InputError(Fault(message, "arcs", row, "capacity"))
        return float(self.plenty + 2 * circulating)

    def _by_arc(self, column: str) -> Numbers:
        return self._numbers(self.network.arcs[column])[self.timeline.arc_row]

    def _by_node(self, column: str) -> Numbers:
        return self._numbers(self.network.nodes[column])[self.timeline.node_row]

    def _numbers(self, values: np.ndarray) -> Numbers:
        finite = np.where(np.isinf(values), 0.0, values)
        return np.array(list(map(as_fraction, finite.tolist()))) if self.exact else finite


def line_beneath(terms: list[Numbers]) -> tuple[Numbers, Numbers]:
    """The values at 0 and at 1 of a line that lies beneath a polynomial between them."""
    first, last = terms[0], sum(terms[1:], terms[0])
    if len(terms) > 2:
        # A curve sags below its chord by at most an eighth of its largest second derivative.
        bend = sum(p * (p - 1) * np.maximum(term, 0.0) for p, term in enumerate(terms) if p > 2)
        sag = np.maximum(2 * terms[2] + bend, 0.0) / 8
        first, last = first - sag, last - sag
    return first, last


def rescaled(terms: list[Numbers], origin: Numbers, width: Numbers) -> list[Numbers]:
    """The coefficients in s of a polynomial in t, where t = origin + width·s.

    Args:
        terms: Its coefficients in t, from the constant up. Each is by arc and interval.
        origin: For each interval, t at s = 0.
        width: For each interval, how far t moves as s goes to 1.
    """
    shifted = list(terms)
    for lowest in range(len(terms) - 1):
        for power in range(len(terms) - 2, lowest - 1, -1):
            shifted[power] = shifted[power] + origin * shifted[power + 1]
    return [term * width**power if power else term for power, term in enumerate(shifted)]
