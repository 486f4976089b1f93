"""A min-cost flow with real data, from the network simplex, which takes integers.

Scaled to integers, every amount is right to about fifteen digits of the largest. A small amount
beside a huge one may then have few digits left. So `sharpened` measures what each node still lacks,
and solves for that alone on the residual network, at a scale of its own. This is the iterative
refinement of linear algebra, applied to a flow.
"""

from math import floor, log2
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats, Ints
from repro.engines.min_cost_flow import MinCostFlow
from repro.flows.precision.scales import FLOAT_STEP

# A scale with this factor keeps most typed decimals, thirds and sixtieths whole.
_EVEN_FACTOR = 9 * 5**5
# A node is balanced within these shares: of an ordinary amount, and of all that passes it.
_BALANCE_IN_ORDINARY, _BALANCE_IN_OWN = 1e-12, 16 * FLOAT_STEP
# A reduced cost below this share of the largest potential or of its own cost is a tie.
_TIED_COST = 1e-13
# Each refinement gains about twelve digits.
_MOST_REFINEMENTS = 5


class Arcs(NamedTuple):
    """The arcs of a static network.

    Attributes:
        tails: The node that each leaves.
        heads: The node that it enters.
        cost: Its cost for one unit, which may be negative.
        capacity: The most that it may carry.
    """

    tails: Ints
    heads: Ints
    cost: Floats
    capacity: Floats


class Optimum(NamedTuple):
    """The amount on each arc of a cheapest flow, and the potential of each node."""

    flow: Floats
    potential: Floats


def cheapest(arcs: Arcs, supply: Floats, spare: Ints | None = None) -> Optimum | None:
    """A min-cost flow, to about 14 digits of the largest amount, or None if there is no flow.

    Args:
        arcs: The network.
        supply: For each node, the flow out less the flow in. The last node balances the others.
        spare: For each arc, the integer units by which it may pass its bounds. With it, the
            capacities are rounded up.
    """
    tails, heads, cost, capacity = arcs
    nodes, flipped = len(supply), cost < 0
    # An arc of negative cost starts full, and is turned round.
    tails, heads = np.where(flipped, heads, tails), np.where(flipped, tails, heads)
    most = np.maximum(supply, 0.0).sum() + capacity[flipped].sum()
    if not (most > 0 and len(cost)):
        return None if supply.any() else Optimum(np.zeros(len(cost)), np.zeros(nodes))
    wanted = np.minimum(capacity, 2 * most)
    room = min(2.0**59 / (wanted.sum() + most), 2.0**50 / most)
    scale = _EVEN_FACTOR * 2.0 ** floor(log2(room / _EVEN_FACTOR))
    units = (np.rint if spare is None else np.ceil)(wanted * scale).astype(np.int64)
    excess = np.zeros(nodes, np.int64)
    if supply.any():
        # Rounding the running total keeps the errors from adding up along a node's copies.
        running = np.rint(np.cumsum(supply[:-1], dtype=np.longdouble) * scale).astype(np.int64)
        excess = np.diff(running, prepend=0, append=0)
    start = np.where(flipped, units, 0) + (0 if spare is None else spare)
    moved = np.flatnonzero(start)
    np.add.at(excess, tails[moved], start[moved])
    np.subtract.at(excess, heads[moved], start[moved])

    dearest = np.abs(cost).max() or 1.0
    cost_scale = 2.0 ** floor(log2(min(2.0**59 / nodes, 2.0**52) / dearest))
    engine = MinCostFlow(nodes, tails, heads)
    costs = np.rint(np.abs(cost) * cost_scale).astype(np.int64)
    result = engine.solve(costs, units if spare is None else units + 2 * spare, excess)
    if result is None:
        return None
    carried = np.where(flipped, start - result, result - start)
    flow = np.where((carried >= units) & (units > 0), wanted, np.maximum(carried, 0) / scale)
    return Optimum(flow, engine.potentials() / cost_scale)


def sharpened(arcs: Arcs, supply: Floats, found: Optimum, ordinary: float) -> Optimum | None:
    """An optimum in which each node balances to the digits of its own amounts.

    Args:
        arcs: The network.
        supply: For each node, the flow out less the flow in. The last node balances the others.
        found: What `cheapest` gave. It is returned if it is already that precise.
        ordinary: An amount of like size with the smallest in the data.

    Returns:
        None if the network has no flow after all: rounding had hidden a small shortfall.
    """
    tails, heads, cost, capacity = arcs
    nodes, ordinary = len(supply), min(ordinary, np.abs(supply).sum() + found.flow.max(initial=0))
    for _ in range(_MOST_REFINEMENTS):
        reduced = cost + (found.potential[tails] - found.potential[heads])
        is_tie = np.abs(reduced) <= _TIED_COST * (np.abs(found.potential).max() + np.abs(cost))
        reduced[is_tie] = 0.0
        flow = np.where(is_tie, np.minimum(found.flow, capacity), capacity * (reduced < 0))
        sent, received = np.bincount(tails, flow, nodes), np.bincount(heads, flow, nodes)
        lacking, passing = supply - sent + received, np.abs(supply) + sent + received
        rounding = _BALANCE_IN_OWN * passing
        if (np.abs(lacking) <= _BALANCE_IN_ORDINARY * ordinary + rounding)[:-1].all():
            is_same = np.abs(flow - found.flow).max(initial=0) <= _BALANCE_IN_ORDINARY * ordinary
            return found if is_same else Optimum(flow, found.potential)
        lacking[np.abs(lacking) <= rounding / 4] = 0.0
        lacking[-1] = -lacking[:-1].sum()
        # Data that only just fit may fail to by their own rounding, so every node may leak that
        # much. A huge node may only if it must, as it would feed the small ones for nothing.
        slight = _BALANCE_IN_OWN * np.clip(passing, ordinary, 100 * ordinary) / 2
        for leak in (slight, np.maximum(slight, rounding / 2)):
            if change := _correction(arcs._replace(cost=reduced), flow, lacking, leak):
                break
        else:
            return None
        found = Optimum(
            np.clip(flow + change.flow, 0, capacity), found.potential + change.potential
        )
    return found


def _correction(arcs: Arcs, flow: Floats, lacking: Floats, leak: Floats) -> Optimum | None:
    """The cheapest change of a flow that balances its nodes, and the change of its potentials.

    Args:
        arcs: The network, with its reduced costs. No move that has room may have a negative one.
        flow: (arcs) The present amounts.
        lacking: (nodes) What each must still send.
        leak: (nodes) What each may take from the last node, or give to it, at no cost.
    """
    rises, falls = np.flatnonzero(flow < arcs.capacity), np.flatnonzero(flow > 0)
    others = np.arange(len(leak) - 1)
    last = np.full(len(others), len(others))
    residual = Arcs(
        np.concatenate([arcs.tails[rises], arcs.heads[falls], others, last]),
        np.concatenate([arcs.heads[rises], arcs.tails[falls], last, others]),
        np.concatenate([arcs.cost[rises], -arcs.cost[falls], np.zeros(2 * len(others))]),
        np.concatenate([(arcs.capacity - flow)[rises], flow[falls], leak[:-1], leak[:-1]]),
    )
    if (found := cheapest(residual, lacking)) is None:
        return None
    change = np.zeros(len(flow))
    change[rises] = found.flow[: len(rises)]
    change[falls] -= found.flow[len(rises) : len(rises) + len(falls)]
    return Optimum(change, found.potential)
