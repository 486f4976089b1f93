"""Checks a schedule from the fleet's raw data, with no code of the solvers.

The cost is computed from the integral of model (1), and not from its expansion, which the solvers
use. The workshop's load and any claimed lower bound are tested in `checking`.
"""

import numpy as np

from repro.maintenance.checking.bound import cheaper_move, period_below
from repro.maintenance.checking.cycles import cycle_violations, total_cost
from repro.maintenance.checking.load import load_violations
from repro.maintenance.problem import Fleet
from repro.maintenance.solution import Schedule
from repro.report import Report
from repro.solution import OPTIMALITY_GAP

# The share by which rounding may move a period off its unit, or a cost off its recomputed value.
_UNIT_TOLERANCE = _COST_TOLERANCE = 1e-9
_VIOLATIONS_SHOWN = 5


def check(fleet: Fleet, schedule: Schedule) -> Report:
    """Verify the schedule's cycles, load and cost and, if it claims a bound, that bound.

    Example:
        >>> from repro import maintenance
        >>> fleet = maintenance.instances.random_fleet(groups=4, setup_cost=10, seed=0)
        >>> bool(maintenance.check(fleet, maintenance.solve(fleet)))
        True
    """
    period, multiplier = schedule.period, np.asarray(schedule.multiplier, float)
    whole = multiplier.shape == (fleet.groups,) and (multiplier % 1 == 0).all()
    if not (whole and (multiplier >= 1).all() and 0 < period < np.inf):
        return Report(np.nan, ("it lacks a positive period, or a whole multiplier for a group",))

    objective = total_cost(fleet, period, multiplier)
    violations = cycle_violations(fleet, period, multiplier, _UNIT_TOLERANCE)[:_VIOLATIONS_SHOWN]
    violations += load_violations(fleet, schedule)[:_VIOLATIONS_SHOWN]
    if not abs(objective - schedule.objective) <= _COST_TOLERANCE * objective:
        violations.append(f"the schedule costs {objective:.12g}, not {schedule.objective:.12g}")
    if schedule.bound is not None and not violations:
        level = schedule.bound - OPTIMALITY_GAP / 10 * objective
        if not level <= objective:
            violations.append(f"the bound {schedule.bound:.12g} is above the schedule's own cost")
        elif fleet.workshop_capacity < fleet.vehicles.sum():
            violations += cheaper_move(fleet, schedule, level)
        elif cheaper := period_below(fleet, level):
            violations.append(
                f"the period {cheaper:.12g} costs less than the bound {schedule.bound:.12g}"
            )
    return Report(objective, tuple(violations))
