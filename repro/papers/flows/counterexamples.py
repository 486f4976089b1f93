"""Searches for counterexamples: each function tries some of the paper's theory on one network.

They take the paper's formulas as printed, and share as little as they can with the solvers.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from repro import flows
from repro._support.arrays import Bools, Floats, Ints
from repro.flows.answer.extreme_points import as_flow
from repro.flows.discretisation.bounds import (
    expand,
    solve_ap,
    solve_dp_with_prices,
    static_flow,
    tied_arcs,
)
from repro.flows.discretisation.flow import Flow
from repro.flows.discretisation.partition import Partition
from repro.flows.discretisation.refinement import Refinement
from repro.flows.published.adaptive_discretisation import adaptive_discretisation
from repro.flows.published.descent import descent
from repro.flows.published.uniform_discretisation import uniform_discretisation
from repro.papers.flows.runs import Algorithm, first_partition
from repro.papers.flows.worked import first_patch
from repro.solution import OPTIMALITY_GAP

# Two costs, amounts or times are equal if they differ by less than this share of their scale.
SAME_NUMBER = 1e-9
PATCH_LENGTHS = (0.1, 0.3, 0.5, 0.7, 0.9)
# The theorems set no limit, and ADR can need some 40 iterations. This only ends a run that stalls.
_MOST_ITERATIONS = 200


def is_valid(network: flows.Network, times: Sequence[float] | Floats) -> bool:
    """Definition 2.2, but for the data's breakpoints. Its part (ii) is met under both readings."""
    points = np.asarray(times, float)
    for rows in network.arc_rows:
        starts, delays = network.arcs["start"][rows], network.arcs["transit_time"][rows]
        following = delays[np.searchsorted(starts, points, "right") - 1]
        needed = [points + following, points - following]
        for start, end, delay in zip(starts, [*starts[1:], np.inf], delays, strict=True):
            needed.append((points - delay)[(start <= points - delay) & (points - delay < end)])
        shifted = np.concatenate(needed)
        shifted = shifted[(shifted >= 0) & (shifted <= points[-1])]
        if np.abs(shifted[:, None] - points).min(axis=1).max() > SAME_NUMBER * points[-1]:
            return False
    return True


def alpha_formulas(network: flows.Network) -> dict[str, bool]:
    """Whether Lemma 3 gives the α of equation (19), and Lemma 4 bounds it, on uneven intervals."""
    partition = first_partition(network).split(slice(None), 0.2)
    found, line = solve_ap(partition), partition.data.timeline
    slope = partition.spread(network.arcs["cost_slope"][line.arc_row])
    capacity = partition.spread(network.arcs["capacity"][line.arc_row])
    keeping = partition.spread(network.nodes["storage_cost"][line.node_row])
    x, y = found.flow.amount, np.column_stack([partition.data.initial, found.flow.storage])
    terms = (slope * (x[:, ::2] - x[:, 1::2])).sum(axis=0)
    terms += (keeping * (y[:, :-1:2] - 2 * y[:, 1::2] + y[:, 2::2])).sum(axis=0)
    lengths, alpha = np.diff(partition.times), found.flow.cost - found.prices.bound
    c, d, m = (np.linalg.norm(each, axis=0).max() for each in (slope, keeping, capacity))
    constant = m * network.horizon * (c + 2 * len(network.tail) * d) / 4
    return {
        "lemma_3": bool(abs(terms @ lengths / 4 - alpha) <= SAME_NUMBER * abs(found.flow.cost)),
        "lemma_4": bool(alpha <= lengths.max() * constant),
    }


def patches(network: flows.Network, epsilons: Sequence[float] = PATCH_LENGTHS) -> pd.DataFrame:
    """For each ε: whether Lemmas 5 and 6 and Theorem 3.1 hold for the first patch."""
    patch, rows = first_patch(network), []
    for epsilon in epsilons:
        flow = patch.patched(epsilon)
        error = flow.cost - patch.current.cost - epsilon * (patch.delta + epsilon * patch.alpha)
        rows.append(
            {
                "lemma_5": is_valid(network, flow.partition.times),
                "lemma_6": bool(flow.violation <= SAME_NUMBER * flow.volume),
                "theorem_3_1": bool(abs(error) <= SAME_NUMBER * abs(flow.cost)),
            }
        )
    return pd.DataFrame(rows)


def converges(network: flows.Network) -> dict[str, bool]:
    """Whether each algorithm closes its gap to 1e-6. As printed, AD takes the steps of UD."""
    algorithms: dict[str, Algorithm] = {
        "uniform": uniform_discretisation,
        "descent": descent,
        "removal": partial(adaptive_discretisation, theta=0.5, one_class=True, early_removal=True),
    }
    closed = {}
    for name, algorithm in algorithms.items():
        refinement = Refinement(OPTIMALITY_GAP, _MOST_ITERATIONS)
        algorithm(refinement, first_partition(network))
        closed[name] = bool(refinement.within(OPTIMALITY_GAP))
    return closed


def at_an_optimum(network: flows.Network) -> dict[str, bool]:
    """Whether AP(P) meets an optimum on its own breakpoints, and an extreme point is optimal."""
    best = flows.solve(network, certify=False)
    flow, pure = as_flow(network, best), flows.purify(network, best)
    bound = solve_ap(flow.joined(flow.redundant).partition).prices.bound
    is_optimal = pure.status == "optimal" and flows.check(network, pure)
    return {
        "theorem_3_2": bool(abs(best.objective - bound) <= OPTIMALITY_GAP * abs(bound)),
        "theorem_4_1": bool(is_optimal and not has_free_cycle(as_flow(network, pure))),
    }


def mixed_flow(network: flows.Network, seed: int) -> tuple[pd.DataFrame, float]:
    """The mean of two feasible flows, for the true costs and for shuffled ones, and its cost."""
    arcs = network.arcs.copy()
    arcs["cost"] = np.random.default_rng(seed).permutation(arcs["cost"])
    other = flows.Network(arcs=arcs, nodes=network.nodes, horizon=network.horizon)
    plans = [flows.solve(each, "uniform", iterations=1) for each in (network, other)]
    both = pd.concat(plan.tables["flows"] for plan in plans)
    cost = np.mean([flows.check(network, plan).objective for plan in plans])
    return both.assign(rate=both.rate / 2), float(cost)


def augmentations(network: flows.Network, seed: int) -> dict[str, bool]:
    """Lemmas 7 and 8 on a mixed flow, and Theorems 4.4 and 4.6 on it and on two others."""
    mixed, before = mixed_flow(network, seed)
    pure, first = flows.purify(network, mixed), flows.solve(network, "uniform", iterations=1)
    report, predicted = flows.check(network, pure), pure.tables["purification"].cost_change.sum()
    as_predicted = abs(report.objective - before - predicted) <= SAME_NUMBER * abs(before)
    return {
        "lemma_8": bool(report and as_predicted),
        "theorem_4_6": all(
            flows.is_extreme(network, flow) != has_free_cycle(as_flow(network, flow))
            for flow in (mixed, first, pure)
        ),
    }


def has_free_cycle(flow: Flow) -> bool:
    """Whether G(P̄) has a bi-augmenting cycle: one of arcs and stores between their bounds.

    The flow is then the mean of two others, which differ from it round that cycle.
    """
    halved = flow.partition.halved
    static, amount = expand(halved, halved.mean_cost), static_flow(flow.on(halved))
    free = np.minimum(amount, static.capacity - amount) > SAME_NUMBER * flow.volume
    return _trees(static.tails, static.heads, free)[1]


def has_one_optimum(partition: Partition) -> bool:
    """Whether DP(P) has a single optimum: no cycle of its residual network costs nothing."""
    flow, prices = solve_dp_with_prices(partition)
    static, amount = expand(partition, partition.mean_cost), static_flow(flow)
    tied = tied_arcs(static, np.append(prices.first, 0.0))
    rises, falls = (
        tied & (room > SAME_NUMBER * flow.volume) for room in (static.capacity - amount, amount)
    )
    # Arcs that can go either way must form trees, and the others no cycle through those trees.
    tree, has_cycle = _trees(static.tails, static.heads, rises & falls)
    ends = tree[np.array([static.tails, static.heads])]
    tails, heads = np.where(rises, ends, ends[::-1])[:, rises != falls]
    strong = connected_components(_graph(tails, heads, len(tree)), connection="strong")[1]
    return not (has_cycle or (strong[tails] == strong[heads]).any())


def _trees(tails: Ints, heads: Ints, chosen: Bools) -> tuple[Ints, bool]:
    """For each node, its component under the chosen arcs, and whether those hold a cycle.

    Args:
        tails: For each arc, the node that it leaves.
        heads: The node that it enters.
        chosen: Whether it counts.
    """
    nodes = heads.max() + 1
    count, component = connected_components(_graph(tails[chosen], heads[chosen], nodes), False)
    return component, bool(chosen.sum() > nodes - count)


def _graph(tails: Ints, heads: Ints, nodes: int) -> sparse.coo_array:
    """A network's adjacency matrix.

    Args:
        tails: For each arc, the node that it leaves.
        heads: For each arc, the node that it enters.
        nodes: The number of nodes.
    """
    return sparse.coo_array((np.ones(len(tails)), (tails, heads)), shape=(nodes, nodes))
