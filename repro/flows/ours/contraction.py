"""A warm solve with the roomy stores contracted.

A store that is far from empty and from full is a long chain of free arcs, and every search of the
out-of-kilter method would walk all of it. So each such chain becomes one node. If the answer then
overdraws or overfills a store, that part is restored and the solve is repeated.
"""

from math import inf

import numpy as np

from repro._support.arrays import Floats
from repro.engines.out_of_kilter import reoptimise
from repro.errors import EngineError
from repro.flows.discretisation.cold_solve import Arcs, Optimum
from repro.flows.discretisation.static_network import StaticNetwork, negligible_room
from repro.flows.precision.scales import StaticScales

# A store is roomy if it is this multiple of the largest likely change away from both bounds.
ROOMY_MARGIN = 2.0
# The same for the change that a failed try showed. It exceeds 1, so each try restores some store.
_MARGIN_ON_RETRY = 4.0
# On fewer nodes than this, contracting takes longer than it saves.
FEWEST_NODES = 1500


def improved(
    static: StaticNetwork, flow: Floats, potential: Floats, scales: StaticScales, deadline: float
) -> Optimum:
    """As `StaticNetwork.improve`, but the potentials move only as far as they must.

    The network simplex is never used. It would be free to move the prices at which the closed
    stretches are right.

    Args:
        static: The network of AP(P).
        flow: A feasible amount on each of its arcs.
        potential: A nearly right potential for each of its nodes.
        scales: The scales of the amounts.
        deadline: The time by ``perf_counter`` after which it raises `TimeoutError`.
    """
    noise, dust = static.cost_noise(potential), negligible_room(scales)

    def solve(arcs: Arcs, start: Optimum, no_room: Floats) -> Optimum:
        found = reoptimise(*arcs, *start, noise, no_room, deadline, inf)
        if found is None:
            raise EngineError("the out-of-kilter method gave up")
        return Optimum(found[0], found[1] - found[1][-1])

    transit, nodes = static.transit, len(potential)
    if nodes < FEWEST_NODES:
        arcs = Arcs(static.tails, static.heads, static.cost, static.capacity)
        return solve(arcs, Optimum(flow, potential), dust)
    reduced = static.reduced(potential)
    room = np.where(reduced > 0, flow, static.capacity - flow)[:transit]
    likely = np.minimum(room, flow[:transit].max(initial=0))[np.abs(reduced[:transit]) > noise]
    stored, limit = flow[transit:], static.capacity[transit:]
    spare = np.minimum(stored, limit - stored)
    tied = (np.abs(reduced[transit:]) <= noise) & (static.heads[transit:] < nodes - 1)
    tied &= spare > ROOMY_MARGIN * np.maximum(likely.max(initial=0.0), dust[transit:])
    while True:
        merged = np.append(0, np.cumsum(~tied))
        kept = np.append(np.arange(transit), transit + np.flatnonzero(~tied))
        tails, heads, start = static.tails[kept], static.heads[kept], np.empty(merged[-1] + 1)
        start[merged] = potential
        arcs = Arcs(merged[tails], merged[heads], static.cost[kept], static.capacity[kept])
        amounts, prices = solve(arcs, Optimum(flow[kept], start), dust[kept])
        change = amounts - flow[kept]
        gain = np.cumsum(np.bincount(heads, change, nodes) - np.bincount(tails, change, nodes))[:-1]
        # Each chain starts afresh, or it would inherit the rounding of a huge node before it.
        gain -= np.append(0.0, gain[~tied])[merged[:-1]]
        if not (tied & ((stored + gain < 0) | (stored + gain > limit))).any():
            result = np.append(amounts[:transit], stored + gain)
            result[kept] = amounts
            return Optimum(result, prices[merged])
        tied &= spare > _MARGIN_ON_RETRY * np.abs(gain)
