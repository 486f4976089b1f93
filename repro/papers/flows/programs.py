"""The paper's DP(P) and AP(P) as linear programs, for any solver to read."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from repro import InputError, flows
from repro.engines.highs import Model
from repro.flows.discretisation.bounds import ap_network, expand, solve_ap, solve_dp
from repro.flows.discretisation.partition import Partition
from repro.flows.discretisation.refinement import MOST_COPIES
from repro.flows.discretisation.static_network import StaticNetwork
from repro.papers.flows.runs import first_partition
from repro.papers.testbed import Program


def programs(network: flows.Network, intervals: int, _seed: int = 0) -> Iterator[Program]:
    """The programs of the upper and the lower bound, for a network in continuous time.

    Args:
        network: The arcs and nodes.
        intervals: The coarsest valid partition is halved until it has at least so many.
        _seed: Not used, as nothing here is random.
    """
    partition, iteration = _partition(network, intervals)
    stated = _stated(partition, iteration)
    yield Program(
        "upper",
        f"The paper's DP(P), whose optimal value is an upper bound on the least cost. {stated} "
        f"{_columns(partition, 'intervals')}",
        float(solve_dp(partition).cost),
        _model(expand(partition, partition.mean_cost), partition.data.fixed_cost),
    )
    yield Program(
        "lower",
        f"The paper's AP(P), whose optimal value is a lower bound on the least cost. {stated} "
        f"{_columns(partition.halved, 'half intervals')}",
        float(solve_ap(partition).prices.bound),
        _model(ap_network(partition), partition.data.fixed_cost),
    )


def _partition(network: flows.Network, intervals: int) -> tuple[Partition, int]:
    """The first of Uniform Discretization's partitions with so many intervals, and its number."""
    partition, iteration = first_partition(network), 1
    while len(partition) < intervals:
        if partition.halved.copies > MOST_COPIES:
            raise InputError(
                f"with {intervals:,} intervals of time, the linear programs would have over "
                f"{MOST_COPIES:,} columns; choose at most {len(partition)}"
            )
        partition, iteration = partition.halved, iteration + 1
    return partition, iteration


def _stated(partition: Partition, iteration: int) -> str:
    data, source = partition.data, f"as in iteration {iteration} of Uniform Discretization"
    if (data.length == data.length[0]).all():
        whole = f"the time from 0 to {data.points[-1]:.15g}"
        return f"The partition P cuts {whole} into {len(partition)} equal intervals, {source}."
    times = ", ".join(f"{time:.15g}" for time in partition.times)
    return f"The partition P has the breakpoints {times}, {source}."


def _columns(partition: Partition, kind: str) -> str:
    return (
        f"Each arc in turn has {len(partition)} columns, for the amounts that enter it in the "
        f"{kind}. Then each node has as many, for what it stores at their ends. The costs of "
        "storage are included in those of the arcs, and a last column, fixed at 1, adds the part "
        "of them that no flow can change."
    )


def _model(static: StaticNetwork, constant: float) -> Model:
    """A min-cost flow problem, with a row for what leaves each node less what enters it.

    The last node takes whatever is left at the horizon, so it needs no row. The constant is a
    column because solvers disagree on the sign of a constant in an MPS file.
    """
    count = len(static.cost)
    places = np.append(static.tails, static.heads), np.tile(np.arange(count), 2)
    shape = len(static.supply), count + 1
    matrix = sparse.csr_array((np.repeat([1.0, -1.0], count), places), shape=shape)[:-1]
    matrix.eliminate_zeros()
    supply, cost = static.supply[:-1], np.append(static.cost, constant)
    lower, upper = np.append(np.zeros(count), 1.0), np.append(static.capacity, 1.0)
    return Model(cost, matrix, supply, supply, lower, upper)
