"""Evtushenko's search, with a fixed Lipschitz constant or Huang and Yao's dynamic one.

Source: Yeh, "An improved Lipschitz optimization algorithm for solving transportation fleet
maintenance scheduling problem" (2010), §5.1. It takes the dynamic search from Huang and Yao, "A
dynamic Lipschitz algorithm for determining economic maintenance frequency of a transport fleet"
(2007), which we have not read.

To the right of T, the slope of Γ is at most ``L = S/T² + Σ nᵢC₂ᵢ`` in size (24). The search moves
right by ``(Γ(T) − best + 2ε) / L``, which passes nothing much cheaper than the best so far. The
fixed constant is that of the range's lower end; the dynamic one is that of the current period.

We depart from §6.1 in the first best cost, which is v(FP) here and the cost at the lower end there.
Steps are counted as §5.4 counts them, with the last one, which leaves the range.
"""

from collections.abc import Iterator
from math import inf

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel
from repro.maintenance.cost_curve.curve import Curve, cost_at
from repro.maintenance.cost_curve.formulas import least_cost, lipschitz_constant
from repro.maintenance.cost_curve.relaxation import relaxed_piece_at
from repro.maintenance.cost_curve.trace import START, STEP, Trial, record_step
from repro.maintenance.published.search_range import SearchRange


def plain_evtushenko(curve: Curve, search: SearchRange, dynamic: bool) -> Iterator[Trial]:
    """§5.1: the periods that the search tries.

    Args:
        curve: The fleet's cost curve.
        search: The range, the best schedule so far, and ε.
        dynamic: Whether the Lipschitz constant is renewed at each step.
    """
    low, high, _, best, epsilon = search
    period, move = low + epsilon / lipschitz_constant(curve, low), "start"
    while period <= high:
        cost = least_cost(curve, period)
        yield Trial(period, cost, move)
        best = min(best, cost)
        constant = lipschitz_constant(curve, period if dynamic else low)
        period, move = period + (cost - best + 2 * epsilon) / constant, "step"


@inner_kernel
def evtushenko(
    curve: Curve, search: SearchRange, dynamic: bool, max_steps: int, trace: Floats
) -> tuple[float, float, int]:
    """The best period found, its cost, and the steps.

    Args:
        curve: The fleet's cost curve.
        search: The range, the best schedule so far, and ε.
        dynamic: Whether the Lipschitz constant is renewed at each step.
        max_steps: The search stops after this many.
        trace: Shape (rows, 3). It receives the period, cost and move of the first steps.
    """
    low, high, best_period, best, epsilon = search
    total_wear = relaxed_piece_at(curve, inf)[1]
    constant = curve.setup / (low * low) + total_wear
    period, steps = low + epsilon / constant, 1
    while period <= high and steps < max_steps:
        cost = cost_at(curve, period)
        record_step(trace, steps - 1, period, cost, STEP if steps > 1 else START)
        if cost < best:
            best_period, best = period, cost
        if dynamic:
            constant = curve.setup / (period * period) + total_wear
        period += (cost - best + 2 * epsilon) / constant
        steps += 1
    return best_period, best, steps
