"""Tests a claimed lower bound on the cost, with no code of the solvers.

Without a workshop's capacity the bound is proved afresh. With the best multipliers, the cost of one
basic period, less its linear part, is concave in T². It therefore lies above its chords, and we
refine a grid of periods until every chord lies above the bound. Under a ``max_cycle``, each chord
is drawn for the multipliers that its shorter period allows.

What a capacity adds to a bound rests on a mixed-integer program, and is not proved again. There we
look for a schedule that refutes the bound, among those that change the period or move one group.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from repro._support.arrays import Floats
from repro.maintenance.checking.cycles import group_costs, total_cost
from repro.maintenance.checking.load import heaviest_period
from repro.maintenance.problem import Fleet
from repro.maintenance.solution import Schedule

# The share by which a cycle may pass its limit in the proof of a bound, and the finest grid there.
_SAME_TIME = 1e-12
_MOVES_TRIED = 300
_CELLS_AT_ONCE = 2**16


def cheaper_move(fleet: Fleet, schedule: Schedule, level: float) -> list[str]:
    """Describe a small change to the schedule that still fits and refutes its bound, if any does.

    Args:
        fleet: The fleet's groups, costs and limits.
        schedule: The schedule whose period, or one of whose multipliers, is changed.
        level: A cost per unit of time just below the claimed bound.
    """
    period, multiplier, first = schedule.period, schedule.multiplier, schedule.first_slot
    for other in period + np.array([-1, 1]) * (fleet.period_unit or period / 500):
        if other < period / 4 or (multiplier * other > fleet.max_cycle).any():
            continue
        if total_cost(fleet, other, multiplier) < level:
            return [f"the period {other:.12g} costs less than the bound {schedule.bound:.12g}"]

    def moves() -> Iterator[tuple[int, int, int]]:
        now = group_costs(fleet, multiplier * period)
        for changed in (np.maximum(multiplier - 1, 1), multiplier + 1):
            cost = group_costs(fleet, changed * period) - now + schedule.objective
            for row in np.flatnonzero((cost < level) & (changed * period <= fleet.max_cycle)):
                yield from ((int(row), changed[row], slot) for slot in range(1, changed[row] + 1))

    for row, k, slot in islice(moves(), _MOVES_TRIED):
        moved = np.array([multiplier, first])
        moved[:, row] = k, slot
        if heaviest_period(fleet.vehicles, *moved) <= fleet.workshop_capacity:
            return [
                f"group {fleet.group[row]} also fits with the multiplier {k}, which costs less "
                f"than the bound {schedule.bound:.12g}"
            ]
    return []


def period_below(fleet: Fleet, level: float) -> float | None:
    """A period that costs less than ``level``, or None once it is proved that there is none."""
    # The cost of one cycle is a parabola in its length. These are its three coefficients.
    lost = fleet.utilization * fleet.downtime
    constant = fleet.vehicles * (
        fleet.maintenance_cost - fleet.running_cost * lost + fleet.cost_growth * lost**2 / 2
    )
    linear = fleet.vehicles * fleet.utilization * (fleet.running_cost - fleet.cost_growth * lost)
    square = fleet.vehicles * fleet.cost_growth * fleet.utilization**2 / 2
    limit, unit = fleet.max_cycle, fleet.period_unit
    is_limited = np.isfinite(limit).any()
    ideal = np.sqrt(np.maximum(constant, 0) / square)
    level -= linear.sum()

    def least_costs(periods: Floats, allowed_at: Floats) -> Floats:
        """The cost at some periods, with the multipliers that are allowed at others."""
        costs, rows = [np.empty(0)], max(_CELLS_AT_ONCE // fleet.groups, 1)
        for part in (slice(first, first + rows) for first in range(0, len(periods), rows)):
            column = periods[part, None]
            shorter = np.maximum(np.floor(ideal / column), 1)
            both = [shorter, shorter + 1]
            if is_limited:
                most = np.floor(limit / allowed_at[part, None] * (1 + _SAME_TIME))
                both = [np.minimum(k, most) for k in both]
            one, other = (constant / (k * column) + square * (k * column) for k in both)
            costs.append(fleet.setup_cost / periods[part] + np.minimum(one, other).sum(axis=1))
        return np.concatenate(costs)

    overhead = fleet.setup_cost + np.minimum(constant, 0).sum()
    own = np.minimum(ideal, limit)[constant > 0]
    room = level - (constant[constant > 0] / own + square[constant > 0] * own).sum()
    if overhead >= 0 and room <= 0:
        return None
    low = overhead / room if overhead > 0 else unit or own.min()
    high = max(np.sqrt(max(fleet.setup_cost + constant.sum(), 0) / square.sum()), low)
    longest = limit.min()
    if unit:
        low, high = unit * max(np.floor(low / unit), 1), unit * max(np.ceil(high / unit), 1)
        longest = unit * np.floor(longest / unit * (1 + _SAME_TIME))
    tried = np.minimum([low, high], longest)
    costs = least_costs(tried, tried)
    # A column for each stretch still to be proved: its ends, and the costs there.
    stretches = np.append(tried, costs)[:, None]
    while costs.min() >= level:
        is_wide = stretches[1] - stretches[0] > np.maximum(1.5 * unit, _SAME_TIME * stretches[1])
        left, right, at_left, at_right = stretches = stretches[:, is_wide]
        relaxed = least_costs(right, left) if is_limited else at_right
        slope = (right * relaxed - left * at_left) / (right**2 - left**2)
        offset = left * at_left - slope * left**2
        inside = (slope * left**2 < offset) & (offset < slope * right**2)
        unproved = (relaxed < level) | (inside & (2 * np.sqrt(np.abs(offset * slope)) < level))
        if not unproved.any():
            return None
        left, right, at_left, at_right = stretches[:, unproved]
        tried = (left + right) / 2
        tried = unit * np.round(tried / unit) if unit else tried
        costs = least_costs(tried, tried)
        stretches = np.hstack([[left, tried, at_left, costs], [tried, right, costs, at_right]])
    return float(tried[costs.argmin()])
