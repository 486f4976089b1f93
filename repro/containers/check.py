"""Checks a plan by playing it through, day by day, from the liner's raw tables.

Week 1 must be feasible in whole containers. The plan also carries its first scenario, with the
decisions after week 1 in it; they must be feasible too, and cost what the plan says. The other
scenarios are checked only against the posterior bound. No code of the solvers is used.
"""

from collections import defaultdict
from math import floor

import numpy as np

from repro._support.arrays import Floats, Ints
from repro.containers.problem import Liner
from repro.containers.solution import Plan
from repro.report import Report

_RELATIVE_COST_SLACK = 1e-6
_CONTAINER_SLACK = 1e-4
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
    supply, demand, slots = _with_known_week(liner, *scenario)

    violations = []
    if not all((part == np.rint(part)).all() for part in first):
        violations.append("week 1 is not in whole containers")
    if not all((part >= -_CONTAINER_SLACK).all() for part in (load, unload, lease)):
        violations.append("a negative number of containers is loaded, unloaded or leased")
    cost = _play_vessels(liner, load - unload, slots, violations)
    cost += _play_ports(liner, load, unload, lease, supply, demand, violations)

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


def _with_known_week(
    liner: Liner, supply: Floats, demand: Floats, slots: Floats
) -> tuple[Floats, Floats, Floats]:
    """The scenario, with week 1 taken from the tables.

    Args:
        liner: The problem.
        supply: Containers, by week, size and port.
        demand: Likewise.
        slots: The free TEU, by week and call.
    """
    index, forecast, bookings = liner.index, liner.forecast, liner.bookings
    supply, demand, slots = supply.copy(), demand.copy(), slots.copy()
    for name, weekly in (("supply", supply), ("demand", demand)):
        weekly[0] = np.rint(liner.by_port(name))
        for row in np.flatnonzero((forecast["week"] == 1) & ~np.isnan(forecast[name])):
            size, port = index.sizes[forecast["size"][row]], index.ports[forecast["port"][row]]
            weekly[0, size, port] = round(forecast[name][row])
    slots[0], now = liner.calls["free_slots"], bookings["week"] == 1
    slots[0, index.call_of(bookings)[now]] = bookings["free_slots"][now]
    return supply, demand, slots


def _play_vessels(liner: Liner, taken: Floats, slots: Floats, violations: list[str]) -> float:
    """Follows what each vessel carries. Returns the cost of sailing.

    Args:
        taken: Containers loaded less those unloaded, by week, size and call.
        slots: The free TEU, by week and call.
        violations: Gains a line for each fault.
    """
    calls, index, aboard, teu = liner.calls, liner.index, liner.aboard, liner.sizes["teu"]
    arriving: dict[tuple[int, int], Floats] = defaultdict(lambda: np.zeros(len(teu)))
    for row, call in enumerate(index.call_of(aboard).tolist()):
        size = index.sizes[aboard["size"][row]]
        arriving[call, int(aboard["day"][row]) - 1][size] += aboard["containers"][row]
    cost, in_turn = 0.0, _in_turn(liner)
    for day in range(7 * liner.weeks):
        for call in in_turn[(calls["day"][in_turn] - 1 - day) % 7 == 0].tolist():
            carried = arriving[call, day] + taken[day // 7, :, call]
            used = float((teu * carried).sum())
            place = f"{calls['service'][call]} at {calls['port'][call]} on day {day + 1}"
            if (carried < -_CONTAINER_SLACK).any():
                violations.append(f"{place}: more is unloaded than is aboard")
            if used > slots[day // 7, call] + _CONTAINER_SLACK:
                violations.append(f"{place}: {used:g} TEU exceed the free slots")
            cost += used * calls["sailing_cost"][call]
            arriving[int(index.following[call]), day + int(liner.transit[call])] += carried
    return cost


def _in_turn(liner: Liner) -> Ints:
    """The calls, each after those that its vessel makes earlier on the same day."""
    earlier = np.zeros(len(liner.transit), int)
    for call in range(len(earlier)):
        while liner.transit[call] == 0:
            call = liner.index.following[call]
            earlier[call] += 1
    return np.argsort(earlier, kind="stable")


def _play_ports(
    liner: Liner,
    load: Floats,
    unload: Floats,
    lease: Floats,
    supply: Floats,
    demand: Floats,
    violations: list[str],
) -> float:
    """Follows each port's stock. Returns the cost of lifting, storing and leasing.

    Args:
        load: By week, size and call, as is ``unload``.
        lease: By week, size, day and port.
        supply: By week, size and port, as is ``demand``.
        violations: Gains a line for each fault.
    """
    ports, calls, landed, cost = liner.ports, liner.calls, unload - load, 0.0
    for row, (name, size_name) in enumerate(zip(ports["port"], ports["size"], strict=True)):
        port, size = liner.index.ports[name], liner.index.sizes[size_name]
        here = np.flatnonzero(calls["port"] == name)
        change = lease[:, size, :, port].copy()
        for call in here:
            change[:, int(calls["day"][call] - 1) % 7] += landed[:, size, call]
        for week in range(liner.weeks):
            change[week] += _by_day(supply[week, size, port]) - _by_day(demand[week, size, port])
        stock = ports["stock"][row] + np.cumsum(change)
        if len(lacking := np.flatnonzero(stock < -_CONTAINER_SLACK)):
            violations.append(
                f"{name} on day {lacking[0] + 1}: the stock of {size_name} is negative"
            )
        cost += ports["holding_cost"][row] * stock.sum()
        cost += ports["shortage_cost"][row] * lease[:, size, :, port].sum()
        cost += ports["load_cost"][row] * load[:, size, here].sum()
        cost += ports["unload_cost"][row] * unload[:, size, here].sum()
    return float(cost)


def _by_day(total: float) -> Floats:
    return np.array(
        [floor(total * (day + 1) / 7) - floor(total * day / 7) for day in range(7)], float
    )
