"""Moves the prices of nodes with huge amounts as near zero as optimality allows.

A bound multiplies each node's price by its supply. Optimal prices are seldom unique: the two ends
of a free shipment of 1e11 may share any price at all. The two products then cancel, and take eleven
digits of the bound with them. At a price of zero they take none.

Lowering the price of node i by fᵢ keeps the prices optimal if fᵢ ≤ ρ + fⱼ for every residual arc
from i to j with the reduced cost ρ. The largest such falls are shortest distances. Negative prices
are raised in the same way, along the arcs turned round.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from repro._support.arrays import Bools, Floats, Ints


def nearest_zero(
    potential: Floats, huge: Bools, tails: Ints, heads: Ints, cost: Floats, noise: float
) -> Floats:
    """Optimal potentials that differ from the given ones only at the huge nodes.

    Args:
        potential: (nodes) Optimal potentials.
        huge: (nodes) Which of them may move.
        tails: (residual arcs) The node that each leaves.
        heads: (residual arcs) The node that it enters.
        cost: (residual arcs) Its cost.
        noise: A potential within this counts as zero.
    """
    touching = huge[tails] | huge[heads]
    tails, heads, cost = tails[touching], heads[touching], cost[touching]
    for sign, origins, ends in ((1, heads, tails), (-1, tails, heads)):
        wanted = np.maximum(sign * potential, 0.0) * huge
        if wanted.any():
            reduced = np.maximum(cost + (potential[tails] - potential[heads]), 0.0)
            potential = potential - sign * _distances(wanted, origins, ends, reduced)
    return np.where(huge & (np.abs(potential) <= noise), 0.0, potential)


def _distances(start: Floats, origins: Ints, ends: Ints, lengths: Floats) -> Floats:
    """For each node, the least sum of a ``start`` and of the lengths of a path from there.

    Args:
        start: (nodes) The distance at which each begins.
        origins: (arcs) The node that each leaves.
        ends: (arcs) The node that it enters.
        lengths: (arcs) Its length, which may be zero.
    """
    root = len(start)
    origins, ends = np.append(origins, np.full(root, root)), np.append(ends, np.arange(root))
    lengths = np.append(lengths, start)
    # SciPy would add up parallel arcs, so only the shortest of them is kept.
    order = lengths.argsort()
    kept = order[np.unique((origins * (root + 1) + ends)[order], return_index=True)[1]]
    places = origins[kept].astype(np.int32), ends[kept].astype(np.int32)
    graph = sparse.csr_array((lengths[kept], places), shape=(root + 1, root + 1))
    return dijkstra(graph, indices=root)[:root]
