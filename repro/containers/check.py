"""Checks a plan by playing it through, day by day, from the liner's raw tables.

Week 1 must be feasible in whole containers. The plan also carries its first scenario, with the
decisions after week 1 in it; they must be feasible too, and cost what the plan says. The other
scenarios are checked only against the posterior bound. No code of the solvers is used.
"""

import numpy as np

from repro._support.arrays import Floats
from repro.containers.conditions import (
    CONTAINER_SLACK,
    known_week,
    play_ports,
    play_vessels,
    running_total,
    total_cost,
)
from repro.containers.problem import Liner
from repro.containers.solution import Plan
from repro.report import Report

_RELATIVE_COST_SLACK = 1e-6
_VIOLATIONS_SHOWN = 10


def check(liner: Liner, plan: Plan) -> Report:
    """Verify week 1, the cost of one whole scenario, and the mean of all.

    Example:
        >>> from repro import containers
        >>> liner = containers.instances.two_ports()
        >>> bool(containers.check(liner, containers.solve(liner, "mean-value")))
        True
    """
    scenario, later = plan._witness
    sizes, calls, ports = len(liner.sizes["teu"]), len(liner.calls["day"]), len(liner.index.ports)
    first = plan.load, plan.unload, plan.lease
    shapes = [(sizes, calls), (sizes, calls), (sizes, 7, ports)]
    if [part.shape for part in first] != shapes or len(scenario.slots) != liner.weeks:
        return Report(np.nan, ("the plan is not for these sizes, calls, ports and weeks",))
    load, unload, lease = (np.concatenate([[a], b]) for a, b in zip(first, later, strict=True))
    supply, demand, slots = (
        np.concatenate([known, drawn[1:]])
        for known, drawn in zip(known_week(liner), scenario, strict=True)
    )

    violations = []
    if not all((part == np.rint(part)).all() for part in first):
        violations.append("week 1 is not in whole containers")
    if not all((part >= -CONTAINER_SLACK).all() for part in (load, unload, lease)):
        violations.append("a negative number of containers is loaded, unloaded or leased")
    # In the solvers' model, only the difference between a call's load and unload is restricted.
    both = np.minimum(load, unload)
    voyages = play_vessels(liner, load - both, unload - both, slots)
    stock = play_ports(liner, unload - load, supply, demand) + running_total(lease)
    violations += [*voyages.violations, *_negative_stocks(liner, stock)]
    cost = total_cost(liner, load, unload, lease, stock, voyages.carried)

    slack = _RELATIVE_COST_SLACK * max(abs(cost), 1.0)
    if not abs(cost - plan.costs[0]) <= slack:
        violations.append(f"the first scenario costs {cost:.10g}, not {plan.costs[0]:.10g}")
    objective = float(np.mean([cost, *plan.costs[1:]]))
    if not abs(objective - plan.objective) <= slack:
        violations.append(f"the scenarios average {objective:.10g}, not {plan.objective:.10g}")
    if (plan.costs < plan.posterior * (1 - _RELATIVE_COST_SLACK) - slack).any():
        violations.append("in some scenario the plan costs less than the posterior bound")
    # Only the exact method can prove more than hindsight does.
    provable = objective if plan.method == "exact" else plan.posterior.mean()
    if plan.bound is not None and not plan.bound <= provable + slack:
        violations.append("the bound is above what the method can prove")
    return Report(objective, tuple(violations[:_VIOLATIONS_SHOWN]))


def _negative_stocks(liner: Liner, stock: Floats) -> list[str]:
    """When each port first lacks each size. The stock is by week, size, day and port."""
    is_lacking = np.concatenate(list(stock), axis=1) < -CONTAINER_SLACK
    ports, sizes, day = list(liner.index.ports), liner.sizes["size"], is_lacking.argmax(axis=1) + 1
    return [
        f"{ports[port]} on day {day[size, port]}: the stock of {sizes[size]} is negative"
        for port, size in np.argwhere(is_lacking.any(axis=1).T)
    ]
