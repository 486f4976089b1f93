"""The Descent Algorithm, and the variant with purification that the paper proposes.

Source: Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows"
(undated preprint), §3.1. It extends Pullan, "An algorithm for a class of continuous linear
programs" (1993).

Patching AP(P)'s flow onto a share ε of each interval, half at either end, changes the cost by
ε(δ + εα). The algorithm cuts every interval where the best ε says, and solves DP there. The patched
flow itself is never needed, since that optimum is at least as cheap.

Departures from the paper:

- α, and so ε, depends on which optimum of AP(P) is taken, and the paper gives no rule. We take the
  one with the least α, which promises the largest descent. Every bound is then independent of the
  engine. The other extreme is an option.
- The first flow is the optimum of DP(P), as in the tables, and not just a feasible one.
- We correct equation (22), which prints δ < -2α for δ > -2α, and the sign of εₖ.
- Transit times may vary: Lemma 5 needs no Assumption 2 on the partitions of `timeline`.
- With purification, each partition holds only the breakpoints of the purified flow. A flow is
  left as it is if purifying it would pass the limit on time or on size.
"""

from repro.flows.discretisation.partition import Partition
from repro.flows.discretisation.refinement import MOST_COPIES, Refinement
from repro.flows.published.purification import purified

# An ε above this is 1. Otherwise rounding would leave a sliver in the middle of each interval.
_NEARLY_WHOLE = 1 - 1e-9


def descent(
    refinement: Refinement,
    partition: Partition,
    purifying: bool = False,
    greatest_alpha: bool = False,
) -> None:
    """Cut every interval near both ends, until ``refinement`` says stop.

    Args:
        refinement: Solves the static problems, keeps their bounds, and says when to stop.
        partition: The first partition.
        purifying: Whether each flow is purified before Step 1.
        greatest_alpha: Whether to take the optimum of AP(P) with the greatest α, and not the least.
    """
    flow = refinement.solve_dp(partition)  # Step 0
    while True:
        if purifying:  # The proposal of §3.3
            pure = purified(flow, refinement.deadline, MOST_COPIES)
            flow = pure.flow if pure.finished else flow
        found = refinement.solve_ap(flow)  # Steps 1 and 2
        if found is None:  # The gap has closed, or a limit is reached
            return
        delta = found.prices.bound - flow.cost  # Equation (21)
        better = (
            found.greatest_alpha() if greatest_alpha else found.least_alpha(refinement.deadline)
        )
        alpha = better.alpha.sum()  # Equation (19)
        epsilon = best_epsilon(delta, alpha)  # Equation (22)
        finer = flow.partition.split(slice(None), epsilon / 2)  # Step 3
        if refinement.refuses(finer, flow.partition):
            return
        flow = refinement.solve_dp(finer, flow)  # Step 4


def best_epsilon(delta: float, alpha: float) -> float:
    """Equation (22): the ε in [0, 1] that makes ε(δ + εα) least, for a negative δ."""
    return -delta / (2 * alpha) if -delta < 2 * alpha * _NEARLY_WHOLE else 1.0
