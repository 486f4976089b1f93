"""Runs of the paper's three algorithms on any network, with the columns of Tables 1 to 3."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np
import pandas as pd

from repro import InputError, flows
from repro.errors import unknown
from repro.flows.discretisation.bounds import solve_ap, solve_dp
from repro.flows.discretisation.flow import Flow, Prices
from repro.flows.discretisation.interval_data import IntervalData
from repro.flows.discretisation.partition import Partition
from repro.flows.discretisation.refinement import Refinement
from repro.flows.published.adaptive_discretisation import adaptive_discretisation
from repro.flows.published.descent import best_epsilon, descent
from repro.flows.published.uniform_discretisation import uniform_discretisation

Algorithm = Callable[[Refinement, Partition], None]

ROWS = 5
# Bounds are stored without their rounding noise, so that a tie prints the same everywhere.
_PLACES = 9
# Two rates of the examples are the same if they differ by less than this. Rounding parts equal
# rates by up to 1e-6 on the thinnest intervals, and no real change of rate is below 1e-2.
SAME_RATE = 1e-4


class Cut(NamedTuple):
    """A step of the Descent Algorithm: its ε, and whether it cuts near both ends or the start."""

    epsilon: float
    both_ends: bool = True

    def of(self, partition: Partition) -> Partition:
        if not 0 < self.epsilon <= 1:
            raise InputError(f"ε must be above 0 and at most 1, not {self.epsilon!r}")
        if self.both_ends:
            return partition.split(slice(None), self.epsilon / 2)
        reach = self.epsilon / 2 * (partition.right - partition.left)
        return partition.cut(partition.group, partition.left + reach)


def first_partition(network: flows.Network, halved: bool = False) -> Partition:
    """The coarsest valid partition, or that with every interval halved."""
    partition = Partition.coarsest(IntervalData(network))
    return partition.halved if halved else partition


def history(algorithm: Algorithm, start: Partition, iterations: int) -> pd.DataFrame:
    """A row for each of an algorithm's first iterations.

    Args:
        algorithm: One of the paper's, as `repro.flows.published` has them.
        start: The first partition.
        iterations: The most rows. There are fewer if the gap closes.
    """
    refinement = Refinement(0.0, iterations)
    algorithm(refinement, start)
    table = pd.DataFrame(refinement.rows, columns=["DP", "AP", "# BP", "# BPR"])
    table.insert(0, "n", table.index + 1)
    table.insert(3, "gap", table.DP - table.AP)
    return table.round(_PLACES)


def uniform_rows(network: flows.Network, iterations: int = ROWS) -> pd.DataFrame:
    return history(uniform_discretisation, first_partition(network), iterations)


def removal_rows(
    network: flows.Network, theta: float, early_removal: bool = True, iterations: int = ROWS
) -> pd.DataFrame:
    """ADR with the one class of Definition 3.5.

    Args:
        network: The example.
        theta: The factor θ, which the paper does not give.
        early_removal: Whether the second iteration removes, as it must if Step 2 tests the gap
            of the iteration before.
        iterations: How many rows.
    """
    if not 0 <= theta < 1:
        raise InputError(f"theta must be at least 0 and below 1, not {theta!r}")
    algorithm = partial(
        adaptive_discretisation, theta=theta, one_class=True, early_removal=early_removal
    )
    return history(algorithm, first_partition(network), iterations)


def removal_rows_on_current_gap(network: flows.Network, theta: float) -> pd.DataFrame:
    """ADR under the other reading of Step 2: it tests the gap of this very iteration."""

    def algorithm(refinement: Refinement, partition: Partition) -> None:
        gamma = inf
        while True:
            flow = refinement.solve_dp(partition)
            if (gap := flow.cost - solve_ap(partition).prices.bound) < theta * gamma:
                flow, gamma = flow.joined(flow.redundant), gap
            if refinement.solve_ap(flow) is None:
                return
            partition = flow.partition.halved

    return history(algorithm, first_partition(network), ROWS)


def descent_rows(
    network: flows.Network, halved: bool = False, iterations: int = ROWS
) -> pd.DataFrame:
    """The Descent Algorithm with our rule for ties.

    Args:
        network: The example.
        halved: Whether to start from the coarsest partition with every interval halved.
        iterations: How many rows.
    """
    return history(descent, first_partition(network, halved), iterations)


def descent_rows_with(
    network: flows.Network, cuts: Sequence[Cut], halved: bool = False
) -> pd.DataFrame:
    """The Descent Algorithm with a given cut in each step.

    Args:
        network: The example.
        cuts: One for each step.
        halved: Whether to start from the coarsest partition with every interval halved.
    """

    def replay(refinement: Refinement, partition: Partition) -> None:
        refinement.solve_ap(flow := refinement.solve_dp(partition))
        for cut in cuts:
            refinement.solve_ap(flow := refinement.solve_dp(cut.of(flow.partition), flow))

    return history(replay, first_partition(network, halved), len(cuts) + 1)


@dataclass
class _Keeping(Refinement):
    """Also keeps the flow of every iteration."""

    kept: list[Flow] = field(default_factory=list)

    def note(self, flow: Flow, prices: Prices) -> None:
        super().note(flow, prices)
        self.kept.append(flow)


def descent_flows(start: Partition, greatest_alpha: bool) -> list[Flow]:
    """The flow of each of the Descent Algorithm's first iterations, under one rule for ties."""
    descent(refinement := _Keeping(0.0, ROWS), start, greatest_alpha=greatest_alpha)
    return refinement.kept


def needed_intervals(flow: Flow, tolerance: float = SAME_RATE) -> int:
    """The paper's # BPR, where two rates count as equal if they are within a tolerance."""
    rates = flow.rate / flow.partition.data.length[flow.partition.base]
    return 1 + int((np.abs(np.diff(rates)) > tolerance).any(axis=0).sum())


def table_rows(
    network: flows.Network,
    theta: float,
    cuts: Sequence[Cut],
    halved: bool = False,
    early_removal: bool = True,
) -> dict[str, pd.DataFrame]:
    """A whole table, by algorithm.

    Args:
        network: The example.
        theta: ADR's factor θ.
        cuts: The steps of the Descent Algorithm.
        halved: Whether that starts from the coarsest partition with every interval halved.
        early_removal: Whether ADR removes in its second iteration.
    """
    return {
        "UD": uniform_rows(network),
        "Descent": descent_rows_with(network, cuts, halved),
        "ADR": removal_rows(network, theta, early_removal),
    }


def possible_epsilons(partition: Partition) -> tuple[float, float]:
    """The least and the greatest ε that equation (22) gives, over all the optima of AP(P)."""
    found = solve_ap(partition)
    delta = found.prices.bound - solve_dp(partition).cost
    dearest, cheapest = found.greatest_alpha().alpha.sum(), found.least_alpha().alpha.sum()
    return best_epsilon(delta, dearest), best_epsilon(delta, cheapest)


def with_arc(network: flows.Network, arc: Sequence[object], **cells: float) -> flows.Network:
    """A copy of a network, with new values in some columns of one arc.

    Args:
        network: The network to copy.
        arc: The nodes that the arc leaves and enters, as names or numbers.
        cells: The new values, by column, such as ``capacity=2``.
    """
    arcs, ends = network.arcs.copy(), tuple(map(str, arc))
    known = [(tail, head) for tail, head, _ in network.arc_names.tolist()]
    if ends not in known:
        listed = ", ".join(f"({tail}, {head})" for tail, head in known)
        raise InputError(f"there is no arc ({', '.join(ends)}); choose from {listed}")
    for column, value in cells.items():
        if column not in (columns := arcs.dtype.names or ()):
            raise InputError(unknown("column", column, columns))
        arcs[column][(arcs["from"] == ends[0]) & (arcs["to"] == ends[1])] = value
    return flows.Network(arcs=arcs, nodes=network.nodes, horizon=network.horizon)
