"""What a period and its multipliers cost, and the limits on them, with no code of the solvers."""

import numpy as np

from repro._support.arrays import Floats
from repro.maintenance.problem import Fleet


def group_costs(fleet: Fleet, cycle: np.ndarray) -> Floats:
    """Each group's cost per unit of time at these cycles, from the integral of model (1)."""
    on_road = fleet.utilization * (cycle - fleet.downtime)
    running = on_road * (fleet.running_cost + fleet.cost_growth * on_road / 2)
    return fleet.vehicles * (fleet.maintenance_cost + running) / cycle


def total_cost(fleet: Fleet, period: float, multiplier: np.ndarray) -> float:
    """The whole cost per unit of time (Z), given the basic period and each group's multiplier."""
    return float(fleet.setup_cost / period + group_costs(fleet, multiplier * period).sum())


def cycle_violations(
    fleet: Fleet, period: float, multiplier: Floats, tolerance: float
) -> list[str]:
    """A sentence for a period that is off its unit, and for each cycle that is beyond its limits.

    Args:
        fleet: The groups and their limits.
        period: The basic period, which is positive.
        multiplier: Shape (groups,). The number of basic periods between each group's visits. A
            group that has NaN is passed over.
        tolerance: The share to which the period is taken to be right.
    """
    cycle, unit, violations = multiplier * period, fleet.period_unit, []
    if unit:
        nearest = unit * max(np.round(period / unit), 1)
        if abs(period - nearest) > tolerance * nearest:
            violations.append(
                f"the period {period:.12g} is not a multiple of {unit:g}, the period_unit; it is "
                f"{abs(period - nearest):.4g} from the nearest, {nearest:.12g}"
            )
    for is_beyond, limit, words in (
        (cycle < fleet.downtime * (1 - tolerance), fleet.downtime, "shorter than its downtime"),
        (cycle > fleet.max_cycle * (1 + tolerance), fleet.max_cycle, "beyond its max_cycle"),
    ):
        violations += [
            f"group {fleet.group[row]}: its cycle of {cycle[row]:.12g} is "
            f"{abs(cycle[row] - limit[row]):.4g} {words} of {limit[row]:.12g}"
            for row in np.flatnonzero(is_beyond).tolist()
        ]
    return violations
