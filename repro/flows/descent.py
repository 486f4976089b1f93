"""The Descent Algorithm (§3.1), and the variant with purification that the paper proposes.

Patching AP(P)'s flow onto a share ε of each interval, half at either end, changes the cost by
ε(δ + εα). The algorithm cuts every interval where the best ε says, and solves DP there. The patched
flow itself is never needed, since that optimum is at least as cheap.

Departures from the paper:

- α, and so ε, depends on which optimum of AP(P) is taken. We take the one with the least α, which
  promises the largest descent. Every bound is then independent of the engine.
- The first flow is the optimum of DP(P), as in the tables, and not just a feasible one.
- Equation (22) prints δ < -2α for δ > -2α, and εₖ has its sign reversed.
- Transit times may vary: Lemma 5 needs no Assumption 2 on the partitions of `timeline`.
- With purification, each partition holds only the breakpoints of the purified flow.
"""

from repro.flows.partition import Partition
from repro.flows.purification import purified
from repro.flows.search import Search

_WHOLE = 1 - 1e-9


def descent(search: Search, partition: Partition, purifying: bool = False) -> None:
    flow = search.upper(partition)
    while True:
        if purifying:
            flow = purified(flow, search.deadline).flow
        found = search.lower(flow)
        if found is None:
            return
        delta, alpha = found.prices.bound - flow.cost, found.least_alpha().alpha.sum()
        finer = flow.partition.split(slice(None), best_epsilon(delta, alpha) / 2)
        if search.refuses(finer, flow.partition):
            return
        flow = search.upper(finer, flow)


def best_epsilon(delta: float, alpha: float) -> float:
    """Equation (22): the ε in [0, 1] that makes ε(δ + εα) least, for a negative δ."""
    return -delta / (2 * alpha) if -delta < 2 * alpha * _WHOLE else 1.0
