"""Turns a nearly optimal flow into an exact one, and proves it optimal in rational arithmetic.

The rates of an extreme point are sums and differences of the data's rates, so rounding recovers
them. The breakpoints then solve the optimality conditions of `breakpoints`, which are linear.
Those two steps are guesses. The proof uses no floats: the flow is feasible, and AP(P) has no cycle
that would make it cheaper. So DP(P) = AP(P), and both are the optimum (Corollary 2 of Hashemi,
Nasrabadi and Skutella, "On solving continuous-time dynamic network flows", undated preprint).
"""

from collections import deque
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

import numpy as np

from repro._support.clock import perf_counter
from repro.flows.discretisation.bounds import ap_network, static_flow
from repro.flows.discretisation.flow import Flow, Prices
from repro.flows.discretisation.interval_data import IntervalData, Numbers
from repro.flows.discretisation.partition import Partition
from repro.flows.discretisation.static_network import StaticNetwork
from repro.flows.ours.breakpoints import ShiftProgram, moved, shift_program, shifted
from repro.flows.published.purification import purified

_MOST_ARCS = 8000
_MOST_CUTS = 60
_LARGEST_DENOMINATOR = 10**6
# In the guess, a constraint with less slack than this share of the least scale is taken to be
# active, and a slice thinner than this share to have closed up.
_ACTIVE_SLACK, _CLOSED_SLICE = 1e-9, 1e-8
# After so many scans for each node, the search for potentials assumes a negative cycle.
_SCANS_PER_NODE = 60

_fractions = np.vectorize(Fraction, otypes=[object])


@dataclass(frozen=True)
class Certificate:
    """The optimal cost, with a flow and prices that attain it, rounded to floats."""

    value: Fraction
    flow: Flow
    prices: Prices


def certified(flow: Flow, deadline: float) -> Certificate | None:
    """None if the problem is too large, its data have too many digits, or a guess was wrong.

    It also gives up between its steps, if ``perf_counter`` has passed the deadline.
    """
    data = flow.partition.data
    if flow.partition.copies > _MOST_ARCS or perf_counter() >= deadline:
        return None
    if (flow.rate > flow.partition.spread(data.capacity)).any():
        # An unlimited arc carries a burst, so no flow attains the best cost.
        return None
    exact = IntervalData(data.network, data.timeline, exact=True)
    rates = np.concatenate([exact.capacity, exact.supply, exact.limit_rise]).ravel()
    denominator = lcm(*{rate.denominator for rate in rates})
    if denominator > _LARGEST_DENOMINATOR:
        return None
    pure = purified(flow, deadline)
    if not pure.finished or pure.flow.partition.inner.sum() > _MOST_CUTS:
        return None
    guess = shifted(pure.flow)
    guess = moved(guess, guess.partition.left, _CLOSED_SLICE)
    guess = Flow(guess.partition, np.rint(guess.rate * denominator) / denominator)
    best = _with_exact_cuts(guess.joined(guess.redundant), exact, denominator)
    if best is None or perf_counter() >= deadline or not _feasible(best):
        return None

    old, static = best.partition, ap_network(best.partition)
    potential = _potentials(static, static_flow(Flow(old.halved, np.repeat(best.rate, 2, axis=1))))
    if potential is None:
        return None
    partition = Partition(data, old.group, old.left.astype(float))
    levels = potential[:-1].astype(float).reshape(len(data.supply), -1)
    return Certificate(
        best.cost,
        Flow(partition, best.rate.astype(float)),
        Prices(partition, levels[:, ::2], levels[:, 1::2], float(best.cost)),
    )


def _with_exact_cuts(guess: Flow, exact: IntervalData, denominator: int) -> Flow | None:
    """The guess in fractions, with its cuts where the optimality conditions put them.

    Args:
        guess: A nearly optimal flow in floats.
        exact: The network's data in fractions.
        denominator: One that every rate of an extreme point has.
    """
    shares = [Fraction(share).limit_denominator(10**12) for share in guess.partition.left.tolist()]
    left = np.array(shares)
    partition = Partition(exact, guess.partition.group, left)
    counts, which = np.unique(np.rint(guess.rate * denominator), return_inverse=True)
    flow = Flow(partition, (_fractions(counts) / denominator)[which.reshape(guess.rate.shape)])
    if not partition.inner.any():
        return flow
    step = _stationary(shift_program(flow), _ACTIVE_SLACK * guess.scales.least)
    if step is None:
        return None
    left = left.copy()
    left[partition.inner] += step
    return moved(flow, left, 0)


def _stationary(program: ShiftProgram, tight: float) -> list[Fraction] | None:
    """The best moves that keep every nearly tight constraint tight."""
    active = program.slack <= tight
    equations = _reduced(np.column_stack([program.rows[active], -program.slack[active]]))
    if equations is None:
        return None
    cuts, count = len(program.gradient), len(equations)
    system = np.zeros((cuts + count, cuts + count + 1), object)
    system[np.arange(cuts), np.arange(cuts)] = program.curvature
    system[:cuts, -1] = -program.gradient
    for index, row in enumerate(equations.values(), start=cuts):
        system[index, :cuts] = system[:cuts, index] = row[:-1]
        system[index, -1] = row[-1]
    solved = _reduced(system)
    if solved is None:
        return None
    return [solved[cut][-1] if cut in solved else Fraction(0) for cut in range(cuts)]


def _reduced(system: Numbers) -> dict[int, Numbers] | None:
    """Gauss and Jordan's elimination: each row by its pivot, or None if the rows contradict."""
    pivots: dict[int, Numbers] = {}
    for distinct in dict.fromkeys(map(tuple, system)):
        row = np.array(distinct, object)
        for column, other in pivots.items():
            if row[column]:
                row = row - row[column] * other
        if not (columns := np.flatnonzero(row)).size:
            continue
        if (column := int(columns[0])) == len(row) - 1:
            return None
        row = row / Fraction(row[column])
        pivots = {c: old - old[column] * row if old[column] else old for c, old in pivots.items()}
        pivots[column] = row
    return pivots


def _feasible(flow: Flow) -> bool:
    partition = flow.partition
    within = (flow.rate >= 0) & (flow.rate <= partition.spread(partition.data.capacity))
    ordered = (partition.width > 0).all() and (partition.left < 1).all()
    return bool(ordered and within.all() and flow.violation == 0)


def _potentials(static: StaticNetwork, amounts: Numbers) -> Numbers | None:
    """Distances in the residual network, by Bellman and Ford. A negative cycle allows none."""
    scale = lcm(*{cost.denominator for cost in static.cost})
    leaving: list[list[tuple[int, int]]] = [[] for _ in static.supply]
    arcs = static.tails.tolist(), static.heads.tolist(), static.cost, static.capacity, amounts
    for tail, head, cost, capacity, amount in zip(*arcs, strict=True):
        whole = cost.numerator * (scale // cost.denominator)
        if amount != capacity:
            leaving[tail].append((head, whole))
        if amount:
            leaving[head].append((tail, -whole))
    distance, queued = [0] * len(leaving), [True] * len(leaving)
    queue = deque(range(len(leaving)))
    for _ in range(_SCANS_PER_NODE * len(leaving)):
        if not queue:
            return np.array([Fraction(each - distance[-1], scale) for each in distance])
        queued[node := queue.popleft()] = False
        for other, cost in leaving[node]:
            if distance[node] + cost < distance[other]:
                distance[other] = distance[node] + cost
                if not queued[other]:
                    queued[other] = True
                    # Following a change at once carries it along a node's whole chain of copies.
                    (queue.append if cost else queue.appendleft)(other)
    return None
