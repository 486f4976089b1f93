"""The method ``junction``: an exact search of the cost curve, which skips most of its pieces.

It builds on Yao and Huang, "A new optimal search algorithm for the transportation fleet maintenance
scheduling problem" (2006), whose search visits every piece (see `published.junction_sweep`).

Γ(T) is the least cost at the basic period T. A *piece* of it is a stretch of periods that share
their best multipliers k, and a *junction point* is where one piece meets the next. On a piece,
``Γ(T) = fixed(k)/T + wear(k)·T``, which is least at ``√(fixed/wear)``. The optimum is the minimum
of one piece, so it is enough to try one period in every piece that could win.

The idea is a lower bound between two periods that have been tried. ``T·Γ(T)`` is the least of the
lines ``fixed(k) + wear(k)·T²``, so it is concave in T², and lies above the chord through any two of
its points. If that chord is ``a + b·T²``, then between its ends::

    Γ(T) ≥ a/T + b·T ≥ 2√(ab)

The error of this bound shrinks with the square of the interval, where that of a Lipschitz bound
shrinks only in proportion to it.

The search starts at the common cycle, which no optimal period exceeds. It halves the period until
the set-up cost S/T alone rules out all shorter ones. It then splits each interval between two
periods tried, until one of these holds:

- The chord shows that nothing in the interval is cheaper than the best schedule so far.
- The interval has at most one junction point, so its ends have shown all its pieces. Σkᵢ falls by
  one at each junction point, which counts them.
"""

from collections.abc import Iterator
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel
from repro.maintenance.cost_curve.curve import SAME_COST, SAME_PERIOD, Curve, piece_at
from repro.maintenance.cost_curve.formulas import (
    best_multipliers,
    best_period,
    least_cost,
    schedule_cost,
)
from repro.maintenance.cost_curve.relaxation import common_cycle, own_cycles_cost
from repro.maintenance.cost_curve.trace import DESCEND, SPLIT, START, Trial, record_step

# A float cannot be halved more often than this, so no stack of halved intervals is deeper.
STACK_ROWS = 2200


class IntervalEnd(NamedTuple):
    """A period that has been tried, its cost Γ, and the sum of its best multipliers."""

    period: float
    cost: float
    multiplier_sum: float


STACK_ROW = np.dtype([(name, float) for name in IntervalEnd._fields])


def plain_junction_chords(curve: Curve) -> Iterator[Trial]:
    """The periods tried, for a fleet with no ``period_unit``. The best of their pieces wins."""
    floor = 2 * np.sqrt(curve.fixed * curve.wear).sum()  # (7): no schedule costs less
    best, ends = inf, []

    def visit(period: float, move: str) -> Trial:
        nonlocal best
        k = best_multipliers(curve, period)
        best = min(best, schedule_cost(curve, k, best_period(curve, k)))
        ends.append(period)
        return Trial(period, least_cost(curve, period), move)

    yield visit(best_period(curve, np.ones_like(curve.wear)), "start")
    while ends[-1] > (shortest := curve.setup / (best - floor)) * (1 + SAME_PERIOD):
        yield visit(max(ends[-1] / 2, shortest), "descend")
    low = ends.pop()
    while ends:
        high = ends[-1]
        junctions = (best_multipliers(curve, low) - best_multipliers(curve, high)).sum()
        # The chord of T·Γ(T), as the line fixed + wear·T².
        wear = (high * least_cost(curve, high) - low * least_cost(curve, low)) / (high**2 - low**2)
        fixed = low * least_cost(curve, low) - wear * low**2
        dips = wear * low**2 < fixed < wear * high**2
        if junctions > 1 and dips and 2 * sqrt(fixed * wear) < best * (1 - SAME_COST):
            yield visit(sqrt(low * high), "split")
        else:
            low = ends.pop()


@inner_kernel
def junction_chords(
    curve: Curve, unit: float, max_steps: int, stack: np.ndarray, trace: Floats
) -> tuple[float, float, int]:
    """The best period, its cost, and the steps.

    Args:
        curve: The fleet's cost curve.
        unit: The period must be a multiple of this, unless this is zero.
        max_steps: The search stops after this many.
        stack: `STACK_ROWS` records of the type `STACK_ROW`. Room for the upper ends of the
            intervals still to be examined, with the shortest period on top.
        trace: Shape (rows, 3). It receives the period, cost and move of the first steps.
    """
    floor, period = own_cycles_cost(curve), common_cycle(curve)
    if unit:
        period = unit * np.ceil(period / unit)
    best_at, best, steps, depth, move = period, inf, 0, 0, START
    left = IntervalEnd(0.0, 0.0, 0.0)
    while steps < max_steps:
        fixed, wear, multiplier_sum = piece_at(curve, period)
        cost = fixed / period + wear * period
        record_step(trace, steps, period, cost, move)
        steps += 1
        top = stack[depth]
        top["period"], top["cost"], top["multiplier_sum"] = period, cost, multiplier_sum
        depth += 1
        lowest_at, lowest = _piece_minimum(fixed, wear, unit)
        if lowest < best:
            best_at, best = lowest_at, lowest
        if best - floor <= SAME_COST * best:
            break

        # First go down, until the set-up cost alone rules out every shorter period.
        if move != SPLIT:
            shortest = max(curve.setup / (best - floor), unit)
            if period > shortest * (1 + SAME_PERIOD):
                period, move = max(period / 2, shortest), DESCEND
                if unit:
                    period = unit * max(np.floor(period / unit), 1.0)
                continue
            left, depth, move = IntervalEnd(period, cost, multiplier_sum), depth - 1, SPLIT
        # Then move up through the intervals, and split the first that is still in doubt.
        while depth:
            top = stack[depth - 1]
            right = IntervalEnd(top["period"], top["cost"], top["multiplier_sum"])
            if _may_hold_better(left, right, unit, best):
                period = sqrt(left.period * right.period)
                if unit:
                    period = unit * max(np.floor(period / unit), np.rint(left.period / unit) + 1)
                break
            left, depth = right, depth - 1
        if not depth:
            break
    return best_at, best, steps


@inner_kernel
def _piece_minimum(fixed: float, wear: float, unit: float) -> tuple[float, float]:
    """The period at which ``fixed/T + wear·T`` is least, and its value there.

    Args:
        fixed: fixed(k) of a piece: the cost that falls due once in each basic period.
        wear: wear(k) of that piece.
        unit: The period must be a multiple of this, unless this is zero.
    """
    period = sqrt(fixed / wear)
    if unit:
        # The best multiple follows the same rule as the best multiplier.
        period = unit * max(np.ceil(sqrt(0.25 + (period / unit) ** 2) - 0.5), 1.0)
    return period, fixed / period + wear * period


@inner_kernel
def _may_hold_better(left: IntervalEnd, right: IntervalEnd, unit: float, best: float) -> bool:
    """Whether a piece that has not been seen, within an interval, could beat the best cost.

    Args:
        left: The interval's shorter end.
        right: Its longer end.
        unit: Periods are multiples of this, so none lies between ends that are one unit apart.
        best: The least cost so far.
    """
    low, high = left.period, right.period
    junctions = left.multiplier_sum - right.multiplier_sum
    if junctions <= 1 or high - low <= max(1.5 * unit, SAME_PERIOD * high):
        return False
    # The chord of T·Γ(T), as the line fixed + wear·T².
    wear = (high * right.cost - low * left.cost) / ((high - low) * (high + low))
    fixed = low * left.cost - wear * low * low
    lowest_inside = wear * low * low < fixed < wear * high * high
    return lowest_inside and 2 * sqrt(fixed * wear) < best * (1 - SAME_COST)
