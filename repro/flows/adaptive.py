"""Adaptive Discretization (§3.2), with or without the removal of breakpoints.

It halves only the slices in which AP(P) undercharges its own flow: those with αₗ > 0.

Departures from the paper:

- Equation (24) halves one such class an iteration. We halve all such classes.
- αₗ depends on which optimum of AP(P) is taken. We take the one with the least α.
- Step 2 tests the gap δₙ before it is computed, against a γ that starts infinite. We test the gap
  of the iteration before, and start γ at the first gap.
"""

from repro.flows.partition import Partition
from repro.flows.search import Search

_POSITIVE = 1e-7


def adaptive(
    search: Search, partition: Partition, theta: float = 0.0, everywhere: bool = False
) -> None:
    """Redundant breakpoints go when the gap is below ``theta`` times that at the last removal.

    With ``everywhere`` it halves every slice, whatever its α, as the printed counts suggest.
    """
    flow, gap_at_removal = search.upper(partition), None
    while True:
        found = search.lower(flow)
        if found is None:
            return
        alpha = found.least_alpha().alpha
        finer = flow.partition.split(everywhere | (alpha > _POSITIVE * alpha.max()))
        if search.refuses(finer, flow.partition):
            return
        gap = flow.cost - found.prices.bound
        flow = search.upper(finer, flow)
        gap_at_removal = gap_at_removal or gap
        if gap < theta * gap_at_removal:
            flow, gap_at_removal = flow.joined(flow.redundant), gap
