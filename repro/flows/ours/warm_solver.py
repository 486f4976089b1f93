"""Solves the static problem of each round, from the flow and prices of the round before.

The out-of-kilter method suits a round in which its searches stay near the wrong arcs, as on road
networks. But stores and partly used arcs may join most of the nodes into one tree, and then every
search crosses it. There the network simplex method does the bulk of the work.

The out-of-kilter method always has the last word. It proves the optimum, and it moves the prices
only as far as they must go, so that few closed stretches become mispriced.
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from repro._support.arrays import Floats
from repro.engines.network_simplex import nearly_cheapest
from repro.engines.out_of_kilter import reoptimise
from repro.errors import EngineError
from repro.flows.discretisation.cold_solve import Optimum
from repro.flows.discretisation.static_network import StaticNetwork, negligible_room
from repro.flows.precision.scales import StaticScales

# On fewer nodes than this, no search is long enough for the simplex method to pay.
_FEWEST_NODES = 1500
# The searches give up if they look like scanning every node about six times more. The first round
# has more to put right, even on roads, where the simplex method is of little help.
_PATIENCE, _FIRST_PATIENCE = 0.03, 3.0
# One hard round may be an exception, so the searches are tried until they have given up twice.
TRIES = 2
# The tie-break moves the cost of each half of a stretch this far towards that of the other half.
_TIE_BREAK_SHARE = 1e-4
# Prices are left alone while their products with the amounts are within this multiple of the cost.
_HARMLESS_WORTH = 100


@dataclass
class WarmSolver:
    """Chooses the method for each round of one solve.

    Attributes:
        cost: Roughly what the optimum costs.
        rounds: How many rounds it has begun.
        given_up: The rounds in which the searches of the out-of-kilter method ranged too widely.
    """

    cost: float
    rounds: int = 0
    given_up: int = 0

    def solve(
        self, static: StaticNetwork, start: Optimum, scales: StaticScales, deadline: float
    ) -> Optimum:
        """An optimum of AP(P), with potentials that are zero at the last node.

        Args:
            static: The network of AP(P).
            start: A feasible amount on each of its arcs, and nearly right potentials.
            scales: The scales of the amounts.
            deadline: The time by ``perf_counter`` after which it raises `TimeoutError`.
        """
        arcs = static.tails, static.heads, static.cost, static.capacity
        rounding, found = (static.cost_noise(start.potential), negligible_room(scales)), None
        self.rounds += 1
        if self.given_up < TRIES:
            patience = _PATIENCE if self.rounds > 1 else _FIRST_PATIENCE
            patience = inf if len(start.potential) < _FEWEST_NODES else patience
            found = reoptimise(*arcs, *start, *rounding, deadline, patience)
            self.given_up += found is None
        if found is None:
            near = nearly_cheapest(*arcs, *start, *rounding, _tie_break(static), deadline)
            found = reoptimise(*arcs, *near, *rounding, deadline, inf)
        if found is None:
            raise EngineError("the out-of-kilter method gave up")
        best = Optimum(found[0], found[1] - found[1][-1])
        if scales.huge is None or priced_amounts(static, *best) <= _HARMLESS_WORTH * abs(self.cost):
            return best
        return static.with_least_prices(best, scales)


def priced_amounts(static: StaticNetwork, flow: Floats, potential: Floats) -> float:
    """The prices times the amounts, without their signs. Rounding in the bound grows with it."""
    prices, transit = np.abs(potential), slice(static.transit)
    return float(flow[transit] @ prices[static.heads[transit]] + prices @ np.abs(static.supply))


def _tie_break(static: StaticNetwork) -> Floats:
    """Small costs that favour, among the optima of AP(P), the one whose true cost is least.

    AP(P) charges the halves on both sides of a cut the same, so flow can cross the cut for nothing,
    although its true cost rises. Pivots would make such shifts at random. Each would show as a loss
    and draw new cuts, with new ties, until the number of cuts grew by half in every round.
    """
    halves = static.cost[: static.transit].reshape(-1, 2)
    stores = np.zeros(len(static.cost) - static.transit)
    return np.append(_TIE_BREAK_SHARE * (halves[:, ::-1] - halves), stores)
