"""The paper's two static problems on a partition P: DP(P) from above, and AP(P) from below.

DP(P) finds the best flow that is constant on each interval, so an arc costs its mean (§2.1).
AP(P) halves each interval, and charges each half the cost at its outer end (§2.2). Its potentials,
joined by straight lines, solve the continuous dual and have the same value (Theorem 2.5).

We follow the paper's linear programs where its prose differs, and add the initial storage that
their first constraints omit. For a polynomial cost, AP(P) uses a line that lies beneath it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

import numpy as np

from repro._support.arrays import Bools, Floats
from repro.errors import InfeasibleError
from repro.flows.discretisation.flow import Flow, Prices
from repro.flows.discretisation.infeasibility import shortfall_message
from repro.flows.discretisation.interval_data import Numbers, line_beneath
from repro.flows.discretisation.partition import Partition
from repro.flows.discretisation.static_network import StaticNetwork
from repro.flows.precision.scales import Scales, StaticScales

# An arc is empty or full if it is within this share of its scale.
_NEGLIGIBLE_AMOUNT = 1e-14
# A reduced cost below this share of the largest cost or potential is a tie.
_TIED_COST = 1e-10


@dataclass(frozen=True, eq=False)
class LowerBound:
    """An optimum of AP(P): its natural solution on P̄ (Definition 2.4), and its dual."""

    flow: Flow
    prices: Prices
    static: StaticNetwork
    potential: Floats

    @cached_property
    def _undercharge(self) -> Floats:
        charged = self.static.cost[: self.static.transit].reshape(self.flow.rate.shape)
        return self.flow.partition.mean_cost - charged

    @property
    def alpha(self) -> Floats:
        """For each slice of P, what the flow really costs over what AP(P) charges: (23)."""
        halves = self.flow.partition.by_slice(self._undercharge * self.flow.amount)
        return halves[::2] + halves[1::2]

    def least_alpha(self, deadline: float = inf) -> "LowerBound":
        """The optimum whose natural solution is cheapest. AP(P) often has many, and α varies."""
        return self._cheapest_optimum(self._undercharge, deadline)

    def greatest_alpha(self) -> "LowerBound":
        """The optimum whose natural solution is dearest."""
        return self._cheapest_optimum(-self._undercharge, inf)

    def _cheapest_optimum(self, second_cost: Floats, deadline: float) -> "LowerBound":
        static, tied = self.static, tied_arcs(self.static, self.potential)
        cost = np.append(second_cost, np.zeros(len(tied) - static.transit))
        scales = _static_scales(self.flow.partition, self.flow.scales)
        amounts, _ = replace(static, cost=cost).improve(
            static_flow(self.flow), 0 * self.potential, scales, tied, deadline
        )
        return replace(self, flow=_as_flow(self.flow.partition, amounts[: static.transit]))


def solve_dp(partition: Partition, start: Flow | None = None, prices: Prices | None = None) -> Flow:
    """The optimum of DP(P).

    Args:
        partition: P.
        start: A feasible flow on a partition that P refines.
        prices: Nearly right prices. With these and ``start`` the solve is warm, and otherwise cold.
    """
    return solve_dp_with_prices(partition, start, prices)[0]


def solve_dp_with_prices(
    partition: Partition,
    start: Flow | None = None,
    prices: Prices | None = None,
    deadline: float = inf,
) -> tuple[Flow, Prices]:
    """As `solve_dp`, with prices. They bound only the flows that are constant on each interval.

    Args:
        partition: P.
        start: A feasible flow on a partition that P refines.
        prices: Nearly right prices. With these and ``start`` the solve is warm, and otherwise cold.
        deadline: The time by ``perf_counter`` after which a warm solve raises `TimeoutError`.
    """
    static = expand(partition, partition.mean_cost)
    middles = (partition.left + partition.right) / 2
    guess = (prices or _storage_prices(partition)).at(partition, middles)
    flow, potential = _solve(partition, static, start if prices else None, guess, deadline)
    level = potential[:-1].reshape(guess.shape)
    bound = partition.data.fixed_cost + static.bound(potential)
    return flow, Prices(partition, level, level, bound)


def solve_ap(
    partition: Partition,
    start: Flow | None = None,
    prices: Prices | None = None,
    deadline: float = inf,
) -> LowerBound:
    """The optimum of AP(P).

    Args:
        partition: P.
        start: A feasible flow on a partition that P refines.
        prices: Nearly right prices. With these and ``start`` the solve is warm, and otherwise cold.
        deadline: The time by ``perf_counter`` after which a warm solve raises `TimeoutError`.
    """
    static, known = ap_network(partition), prices or _storage_prices(partition)
    ends = known.at(partition, partition.left), known.at(partition, partition.right, "left")
    flow, potential = _solve(
        partition.halved, static, start if prices else None, _paired(*ends), deadline
    )
    levels = potential[:-1].reshape(len(ends[0]), -1)
    bound = partition.data.fixed_cost + static.bound(potential)
    return LowerBound(
        flow, Prices(partition, levels[:, ::2], levels[:, 1::2], bound), static, potential
    )


def ap_network(partition: Partition) -> StaticNetwork:
    """G_L(P), the static network of AP(P)."""
    return expand(partition.halved, _paired(*line_beneath(partition.cost)))


def expand(partition: Partition, cost: Numbers) -> StaticNetwork:
    """G(P), with the given cost for each arc and interval."""
    data, network, count = partition.data, partition.data.network, len(partition)
    stores = np.arange(len(data.supply) * count)
    kept = np.where(stores % count == count - 1, len(stores), stores + 1)
    capacity = partition.spread(data.capacity) * partition.width
    if not data.exact:
        capacity[partition.spread(data.unlimited)] = np.inf
        capacity = np.minimum(capacity, data.most_carried)
    supply = partition.spread(data.supply) * partition.width
    supply[:, 0] += data.initial
    return StaticNetwork(
        tails=np.append(network.tail[:, None] * count + np.arange(count), stores),
        heads=np.append(network.head[:, None] * count + partition.arrival, kept),
        cost=np.append(cost, 0 * stores),
        capacity=np.append(capacity, np.minimum(partition.limit, data.plenty)),
        supply=np.append(supply, -supply.sum()),
        transit=cost.size,
    )


def tied_arcs(static: StaticNetwork, potential: Floats) -> Bools:
    """Under optimal potentials, the only arcs on which two optima can differ."""
    scale = max(np.abs(potential).max(), np.abs(static.cost).max())
    return np.abs(static.reduced(potential)) <= _TIED_COST * scale


def static_flow(flow: Flow) -> Numbers:
    """The static flow in G(P) that corresponds to a flow over time."""
    return np.append(flow.amount, np.clip(flow.storage, 0, flow.partition.limit))


def _solve(
    partition: Partition, static: StaticNetwork, start: Flow | None, guess: Floats, deadline: float
) -> tuple[Flow, Floats]:
    """The cheapest flow and its potentials.

    Args:
        partition: The intervals of the static network.
        static: That network.
        start: A feasible flow to improve, or None for a cold solve.
        guess: By node and interval, the potentials to start from.
        deadline: As in `solve_ap`.
    """
    potential = np.append(guess, 0.0)
    if start is not None:
        scales = _static_scales(partition, start.scales)
        found = static.improve(static_flow(start.on(partition)), potential, scales, None, deadline)
    elif cold := static.solve(potential, partition.data.sizes.ordinary):
        found = cold
    else:
        raise InfeasibleError(shortfall_message(partition, static))
    flow = _as_flow(partition, found.flow[: static.transit])
    if flow.scales.huge.any():
        found = static.with_least_prices(found, _static_scales(partition, flow.scales))
    return flow, found.potential


def _static_scales(partition: Partition, scales: Scales) -> StaticScales:
    arcs, nodes = (np.arange(len(own)).repeat(len(partition)) for own in (scales.arc, scales.node))
    return scales.expanded(arcs, nodes)


def _as_flow(partition: Partition, amounts: Floats) -> Flow:
    """The flow over time for the amounts on the transit arcs of a partition's static network."""
    data = partition.data
    capacity = partition.spread(np.where(data.unlimited, np.inf, data.capacity))
    sent = amounts.reshape(capacity.shape)
    scales = Scales.of(data.network, data.sizes, sent.sum(axis=1))
    dust = _NEGLIGIBLE_AMOUNT * scales.arc[:, None]
    rate = np.where(sent >= capacity * partition.width - dust, capacity, sent / partition.width)
    return Flow(partition, np.where(sent <= dust, 0.0, rate), scales)


def _storage_prices(partition: Partition) -> Prices:
    """The prices under which every arc has the paper's own cost."""
    data = partition.data
    return Prices(Partition.coarsest(data), data.keeping, data.keeping - data.keeping_fall, -np.inf)


def _paired(first: Numbers, last: Numbers) -> Numbers:
    return np.stack([first, last], axis=2).reshape(len(first), -1)
