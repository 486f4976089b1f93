"""Adaptive Discretization (AD), and the same with the removal of breakpoints (ADR).

Source: Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows"
(undated preprint), §3.2. It extends Philpott and Craddock, "An adaptive discretization algorithm
for a class of continuous network programs" (1995).

AD halves the classes of intervals in which AP(P) undercharges its own flow: those with αₗ > 0.
Step 2 of ADR tests the gap δₙ before it is computed, so we test that of the iteration before.

Under that reading, the options ``one_class`` and ``early_removal`` together give the printed
algorithm, which is the method ``adr``. Without them it is our finer form, the method
``adaptive-removal``, which departs from the paper in two ways:

- Definition 3.5 links node-time pairs by waiting as well as by transit. That makes one class of a
  connected network, so every interval is halved. We link by transit alone, and halve every class
  with a positive αₗ. That depends on which optimum of AP(P) is taken, and we take the least α.
- The paper's γ starts infinite, so the second iteration always removes. That can undo the first
  refinement, so we start γ at the first gap.
"""

from math import inf

from repro.flows.discretisation.bounds import LowerBound
from repro.flows.discretisation.partition import Partition
from repro.flows.discretisation.refinement import Refinement

# An α below this share of the largest counts as zero.
_NEGLIGIBLE_ALPHA = 1e-7


def adaptive_discretisation(
    refinement: Refinement,
    partition: Partition,
    theta: float = 0.0,
    one_class: bool = False,
    early_removal: bool = False,
) -> None:
    """Halve intervals and remove breakpoints, until ``refinement`` says stop.

    Args:
        refinement: Solves the static problems, keeps their bounds, and says when to stop.
        partition: The first partition.
        theta: The factor θ by which the gap must fall between removals. With 0 it is AD.
        one_class: Whether to halve every interval, as Definition 3.5 implies.
        early_removal: Whether γ starts infinite, as in Step 0.
    """
    flow, gap, gamma = None, inf, inf  # Step 0
    while True:
        flow = refinement.solve_dp(partition, flow)  # Step 1
        if gap < theta * gamma:  # Step 2
            flow = flow.joined(flow.redundant)  # Steps 2.1 and 2.2
            gamma = gap  # Step 2.3
        found = refinement.solve_ap(flow)  # Step 3
        if found is None:  # Step 5: the gap has closed, or a limit is reached
            return
        gap = flow.cost - found.prices.bound
        if gamma == inf and not early_removal:
            gamma = gap
        # Equation (24)
        partition = flow.partition.halved if one_class else _halved(found, refinement.deadline)
        if refinement.refuses(partition, flow.partition):
            return


def _halved(found: LowerBound, deadline: float) -> Partition:
    """AP(P)'s partition, with the slices halved that add to α."""
    alpha = found.least_alpha(deadline).alpha
    return found.prices.partition.split(alpha > _NEGLIGIBLE_ALPHA * alpha.max())
