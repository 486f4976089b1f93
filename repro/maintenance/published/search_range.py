"""The stage before a Lipschitz search: a first schedule, and the range that can hold a better one.

Source: Yeh, "An improved Lipschitz optimization algorithm for solving transportation fleet
maintenance scheduling problem" (2010), §4.2, and the relaxation's Steps 1 to 4 in §5.4.

The relaxation h is least at T^(R) (Lemma 2), where it costs v(R), and where a real schedule costs
v(FP). If the two are within ε, that schedule will do. Otherwise a better one lies where h is below
v(FP) (Lemma 4).

We take ε as a share of v(R), as §6.1 does. We also cut the range at the common cycle, which is
valid and often much tighter: the text does not, but its results do. The compiled version finds the
ends by Newton's method in place of bisection.
"""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from repro._support.compiled import inner_kernel
from repro.maintenance.cost_curve.curve import SAME_COST, Curve
from repro.maintenance.cost_curve.formulas import best_period, least_cost, relaxed_cost
from repro.maintenance.cost_curve.relaxation import common_cycle, own_cycles_cost, relaxed_piece_at

_NEWTON_STEPS = 200


class SearchRange(NamedTuple):
    """What this stage hands to a Lipschitz search.

    Attributes:
        low: The shortest period that could be optimal.
        high: The longest.
        best_period: The period of the best schedule so far.
        best: Its cost.
        epsilon: The error allowed, as a cost.
    """

    low: float
    high: float
    best_period: float
    best: float
    epsilon: float


def equation_19(curve: Curve) -> float:
    """Lemma 2: T^(R), the period at which the relaxation is least."""
    order = np.argsort(curve.own_cycle_squared)
    own_cycle = np.sqrt(curve.own_cycle_squared[order])
    fixed, wear = np.cumsum(curve.fixed[order]), np.cumsum(curve.wear[order])
    # i* is the last group at whose own cycle the relaxation still falls (18).
    last = np.flatnonzero(wear * own_cycle**2 < curve.setup + fixed)[-1]
    return sqrt((curve.setup + fixed[last]) / wear[last])


def plain_search_range(curve: Curve, period: float, gap: float) -> SearchRange | None:
    """The range to search, or None if the relaxation's schedule is already good enough.

    Args:
        curve: The fleet's cost curve.
        period: T^(R), the period at which the relaxation is least.
        gap: ε, as a share of the relaxation's cost v(R).
    """
    from scipy.optimize import bisect

    relaxed, feasible = relaxed_cost(curve, period), least_cost(curve, period)  # Steps 1 to 3
    if feasible - relaxed <= gap * relaxed:  # Step 4
        return None

    def excess(other: float) -> float:
        return relaxed_cost(curve, other) - feasible

    low = bisect(excess, curve.setup / feasible, period)
    high = bisect(excess, period, feasible / curve.wear.min())
    common = best_period(curve, np.ones_like(curve.wear))  # not in the text
    return SearchRange(low, min(high, common), period, feasible, gap * relaxed)


@inner_kernel
def search_limits(curve: Curve, level: float) -> tuple[float, float]:
    """The two periods at which h costs ``level``, with the longer cut to the common cycle."""
    too_short = curve.setup / (level - own_cycles_cost(curve))
    return crossing(curve, level, too_short), crossing(curve, level, common_cycle(curve))


@inner_kernel
def upper_crossing(curve: Curve, level: float) -> float:
    """The longer period at which h costs ``level``: Lemma 4's upper end, with no cut."""
    return crossing(curve, level, level / relaxed_piece_at(curve, inf)[1])


@inner_kernel
def crossing(curve: Curve, level: float, period: float) -> float:
    """A period at which the relaxation h has a given cost, by Newton's method.

    Args:
        curve: The fleet's cost curve.
        level: The cost, without the constant u.
        period: Where to start. It moves towards the minimum of h, and stays if h is already low
            enough.
    """
    for _ in range(_NEWTON_STEPS):
        fixed, wear, free = relaxed_piece_at(curve, period)
        excess = fixed / period + wear * period + free - level
        if excess <= SAME_COST * level:
            break
        period -= excess / (wear - fixed / (period * period))
    return period
