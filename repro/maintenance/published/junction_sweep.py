"""Yao and Huang's junction-point search: every piece of Γ in turn.

Source: Yao and Huang, "A new optimal search algorithm for the transportation fleet maintenance
scheduling problem" (2006), as §2.3 of Yeh's thesis outlines it.

It starts with every multiplier at 1 and moves to shorter periods. At each junction point (10) one
multiplier rises by one, and the two sums of (26) change by one term each.

The thesis does not print their lower end. We stop where S/T, added to the cost of every group on
its own cycle, reaches the best cost so far.
"""

from collections.abc import Iterator
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.compiled import inner_kernel
from repro.maintenance.cost_curve.curve import SAME_COST, Curve
from repro.maintenance.cost_curve.formulas import best_period, schedule_cost
from repro.maintenance.cost_curve.relaxation import own_cycles_cost, relaxed_piece_at
from repro.maintenance.cost_curve.trace import NEXT_PIECE, START, Trial, record_step


class Junction(NamedTuple):
    """The square of the period below which a ``group`` gives up its ``multiplier`` for the next."""

    period_squared: float
    group: int
    multiplier: float


HEAP_ROW = np.dtype([("period_squared", float), ("group", np.int64), ("multiplier", float)])


def plain_junction_sweep(curve: Curve) -> Iterator[Trial]:
    """§2.3: the minimum of each piece, from the longest periods down."""
    floor = 2 * np.sqrt(curve.fixed * curve.wear).sum()  # (7): no schedule costs less
    k, best, move = np.ones_like(curve.wear), inf, "start"
    while True:
        period = best_period(curve, k)
        cost = schedule_cost(curve, k, period)
        yield Trial(period, cost, move)
        best, move = min(best, cost), "next piece"
        junctions = np.sqrt(curve.own_cycle_squared / (k * (k + 1)))  # (10)
        if junctions.max() * (best - floor) <= curve.setup:
            return
        k[junctions.argmax()] += 1


@inner_kernel
def junction_sweep(
    curve: Curve, max_steps: int, heap: np.ndarray, trace: Floats
) -> tuple[float, float, int]:
    """The best period, its cost, and the number of pieces visited.

    Args:
        curve: The fleet's cost curve.
        max_steps: The search stops after this many pieces.
        heap: A record of the type `HEAP_ROW` for each group, or more. Room for a heap whose top is
            the longest junction point still to come.
        trace: Shape (rows, 3). It receives the period, cost and move of the first steps.
    """
    groups, floor, squares = len(curve.wear), own_cycles_cost(curve), curve.own_cycle_squared
    for group in range(groups - 1, -1, -1):
        _sink(heap, groups, group, Junction(squares[group] / 2, group, 1.0))
    fixed, wear, _ = relaxed_piece_at(curve, inf)
    best_at, best, steps = inf, inf, 0
    while steps < max_steps:
        period, cost = sqrt(fixed / wear), 2 * sqrt(fixed * wear)
        record_step(trace, steps, period, cost, NEXT_PIECE if steps else START)
        steps += 1
        if cost < best:
            best_at, best = period, cost
        top, room = heap[0], max(best * (1 - SAME_COST) - floor, 0.0)
        if top["period_squared"] * room**2 <= curve.setup**2:
            break
        group, raised = top["group"], top["multiplier"] + 1
        fixed -= curve.fixed[group] / (raised * (raised - 1))
        wear += curve.wear[group]
        _sink(heap, groups, 0, Junction(squares[group] / (raised * (raised + 1)), group, raised))
    return best_at, best, steps


@inner_kernel
def _sink(heap: np.ndarray, size: int, row: int, entry: Junction) -> None:
    """Put an entry into the heap, moving longer junction points up to keep it in order.

    Args:
        heap: Records of the type `HEAP_ROW`.
        size: The number of rows in use.
        row: The row that is free. The entry ends there or below it.
        entry: The junction point to insert.
    """
    while 2 * row + 1 < size:
        child = 2 * row + 1
        if child + 1 < size and heap[child + 1]["period_squared"] > heap[child]["period_squared"]:
            child += 1
        larger, free = heap[child], heap[row]
        if larger["period_squared"] <= entry.period_squared:
            break
        # Field by field, which compiles to faster code than a copy of the record.
        free["period_squared"] = larger["period_squared"]
        free["group"], free["multiplier"] = larger["group"], larger["multiplier"]
        row = child
    free = heap[row]
    free["period_squared"], free["group"], free["multiplier"] = entry
