"""Cycles that take no time and earn money.

Without one, no arc need carry more than all that there is to send, whatever its capacity. That
keeps huge and unlimited capacities out of the arithmetic. With one, flow circulates as fast as the
cycle's narrowest arc allows, and if none has a limit the cost has no lower bound.
"""

import numpy as np

from repro._support.arrays import Floats, Ints

# Arcs are set aside as narrow in steps of this factor in their capacity.
_CAPACITY_STEP = 1e3


def most_circulating(
    tails: Ints, heads: Ints, costs: Floats, capacity: Floats, narrow: float
) -> tuple[float, Ints]:
    """The most that a best flow sends round cycles, and the arcs of one that makes it endless.

    Args:
        tails: For each arc that takes no time, the node copy that it leaves.
        heads: The node copy that it enters.
        costs: (times, arcs) Its cost at some times of its interval, raised by any rounding.
        capacity: The most that it may carry in the interval. It may be infinite.
        narrow: A capacity that is small enough to cost no precision.
    """
    limit = 0.0
    while True:
        wide = np.flatnonzero(capacity > limit)
        found = (_gainful_cycle(tails[wide], heads[wide], cost[wide]) for cost in costs)
        cycle = wide[next((arcs for arcs in found if len(arcs)), [])]
        if not len(cycle) or np.isinf(capacity[cycle]).all():
            # Every gainful cycle then passes one of the narrow arcs.
            return float(capacity[capacity <= limit].sum()), cycle
        limit = min(max(capacity[cycle].min(), narrow, _CAPACITY_STEP * limit), np.finfo(float).max)


def _gainful_cycle(tails: Ints, heads: Ints, cost: Floats) -> list[int]:
    """The arcs of a cycle of negative cost in their order, or none, by Bellman and Ford.

    Args:
        tails: For each arc, the node that it leaves.
        heads: The node that it enters.
        cost: Its cost for one unit.
    """
    if not (cost < 0).any():
        return []
    nodes = max(tails.max(), heads.max()) + 1
    distance, via = np.zeros(nodes), np.full(nodes, -1)
    while (shorter := np.flatnonzero(distance[tails] + cost < distance[heads])).size:
        reached = distance[tails[shorter]] + cost[shorter]
        np.minimum.at(distance, heads[shorter], reached)
        best = shorter[reached == distance[heads[shorter]]]
        via[heads[best]] = best
        # Going back along the shortest paths ends at their starts, unless they hold a cycle.
        back = np.where(via >= 0, tails[via], np.arange(nodes))
        for _ in range(int(nodes).bit_length()):
            back = back[back]
        if (caught := back[via[back] >= 0]).size:
            cycle = [via[caught[0]]]
            while tails[cycle[-1]] != caught[0]:
                cycle.append(via[tails[cycle[-1]]])
            return cycle[::-1]
    return []
