"""One min-cost flow for each size: exact where the sizes do not share slots.

The network simplex works in integers, so flows and costs are scaled by powers of two.
"""

from math import floor, log2
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from repro._support.arrays import Floats, Ints
from repro.containers.model.indexing import WEEK
from repro.containers.model.network import Case, Network
from repro.engines.min_cost_flow import MinCostFlow
from repro.errors import EngineError

if TYPE_CHECKING:
    from repro.containers.recourse.network_simplex import NetworkSimplex

_FINEST_FLOW = 2.0**26
# A smaller network is solved before Numba would have loaded.
COMPILED_FROM_NODES = 300


class Flows(NamedTuple):
    """A flow by size and arc, and the cost of one more container by size and node.

    No flow costs less than ``bound``.
    """

    cost: float
    flow: Floats
    marginal: Floats
    bound: float


class BySize:
    """Gives each size all the room that its limits allow, whatever the others carry."""

    def __init__(self, network: Network) -> None:
        self.network = network
        nodes, arcs = network.outside + 1, len(network.tails)
        dearest = network.cost.max() or 1.0
        # A container can always be unloaded, left in store, and another leased in its place.
        self.highest_price = (7 * network.weeks + 3) * dearest / network.teu.min()
        dearest += self.highest_price * network.teu.max()
        self._cost_scale = 2.0 ** floor(log2(2.0**58 / (nodes * dearest)))
        self._cost = np.rint(network.cost * self._cost_scale).astype(np.int64)
        self._graphs = [_graph(network, cost) for cost in self._cost]
        self._unlimited = 2**59 // arcs
        self._capacity = np.full(network.cost.shape, self._unlimited)

    def solve(
        self, case: Case, arriving: Floats | float = 0.0, prices: Floats | None = None
    ) -> Flows:
        """The cheapest flows.

        Args:
            case: The scenario.
            arriving: Containers that week 1 passes on, by size and node.
            prices: Charged for each TEU on each leg. They are not part of the cost returned.
        """
        network, balance, cost = self.network, case.balance + arriving, self._cost
        containers = np.abs(balance).sum() + 1
        scale = min(_FINEST_FLOW, 2.0 ** floor(log2(self._unlimited / 2 / containers)))
        supply = np.rint(balance * scale).astype(np.int64)
        supply[:, -1] -= supply.sum(axis=1)
        self._capacity[:, network.limited] = np.minimum(case.limits, containers) * scale
        if prices is not None:
            cost = cost.copy()
            charges = network.teu[:, None] * prices * self._cost_scale
            cost[:, network.legs] += np.rint(charges).astype(np.int64)
        flow, marginal = np.empty(cost.shape), np.empty(balance.shape)
        for size, graph in enumerate(self._graphs):
            found = graph.solve(cost[size], self._capacity[size], supply[size])
            if found is None:
                raise EngineError("the min-cost flow found no plan, though leasing always is one")
            flow[size] = found
            potential = graph.potentials()
            marginal[size] = potential[-1] - potential
        flow /= scale
        marginal /= self._cost_scale
        total = case.fixed_cost + float((network.cost * flow).sum())
        return Flows(total, flow, marginal, total)


def _graph(network: Network, cost: Ints) -> "MinCostFlow | NetworkSimplex":
    nodes = network.outside + 1
    if nodes < COMPILED_FROM_NODES:
        return MinCostFlow(nodes, network.tails, network.heads)
    from repro.containers.recourse.network_simplex import NetworkSimplex

    most = {kind: int(cost[arcs].max(initial=0)) for kind, arcs in network.arcs.items()}
    # From any node a container can be unloaded and stored, and one can be leased and loaded.
    leaving = most["unload"] + WEEK * network.weeks * most["hold"] + 1
    entering = most["short"] + most["load"] + 1
    return NetworkSimplex(nodes, network.tails, network.heads, leaving, entering)
