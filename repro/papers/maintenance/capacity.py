"""The question that the thesis leaves open: what a limit on the workshop costs.

A limit can mean two things. The solver's ``workshop_capacity`` limits the vehicles that *arrive* in
one basic period. A building limits the vehicles that *stand* in it at once, which is stricter
whenever a visit outlasts the period. We solve for the first, and bound the second from both sides.
"""

from dataclasses import replace

import pandas as pd

from repro import maintenance
from repro.maintenance.instances import random_fleet
from repro.maintenance.workshop.occupancy import mean_occupancy, outlasts_period
from repro.papers.evidence import Evidence
from repro.runner import Experiment, Number, Tables, Task, grid

# The highest price tried for a vehicle's time in the workshop, in multiples of the fleet's cost
# per vehicle that fits. Any price gives a valid bound.
_HIGHEST_RENT = 100
# Fleets of up to so many groups are solved to optimality in a fraction of a second.
_ALWAYS_PROVEN = 5


def cost_of_capacity(fleet: maintenance.Fleet, capacity: int, seconds: float) -> dict[str, float]:
    """What a limit adds to the cost, in per cent: at most, by a schedule, and at least, by a bound.

    Args:
        fleet: A fleet with no limits of its own.
        capacity: The most vehicles that may arrive in one period or, for the entries that begin
            with ``standing``, that may stand in the workshop at once.
        seconds: The time limit of a solve. Where visits overlap, there are two solves.
    """
    free, limited = maintenance.solve(fleet).objective, replace(fleet, workshop_capacity=capacity)
    arriving = standing = _checked_solve(limited, seconds)
    if outlasts_period(fleet, arriving.period).any():
        # If every visit ends within its period, those that arrive are all that stand there.
        standing = _checked_solve(replace(limited, period_unit=fleet.downtime.max()), seconds)
    bound = arriving.bound or free
    costs = {
        "at_most": arriving.objective,
        "at_least": bound,
        "standing_at_most": standing.objective,
        "standing_at_least": max(bound, occupancy_bound(fleet, capacity)),
    }
    return {name: 100 * (cost / free - 1) for name, cost in costs.items()} | {
        "period": arriving.period,
        "mean_in_workshop": mean_occupancy(fleet, arriving.cycle),
        "gap": 100 * (arriving.gap or 0.0),
        "seconds": arriving.seconds,
    }


def occupancy_bound(fleet: maintenance.Fleet, capacity: int) -> float:
    """A lower bound on the cost of a schedule whose *mean* occupancy is within the capacity.

    The mean occupancy is Σ nᵢXᵢ/(kᵢT). With a Lagrange multiplier λ on it, a rent for time in the
    workshop, each visit costs λXᵢ more. That is the thesis's own problem, which we solve exactly.
    """
    from scipy.optimize import minimize_scalar

    def bound(rent: float) -> float:
        charged = replace(fleet, maintenance_cost=fleet.maintenance_cost + rent * fleet.downtime)
        return (maintenance.solve(charged).bound or 0.0) - rent * capacity

    highest = _HIGHEST_RENT * bound(0.0) / capacity
    return float(-minimize_scalar(lambda rent: -bound(rent), bounds=(0, highest)).fun)


def _checked_solve(fleet: maintenance.Fleet, seconds: float) -> maintenance.Schedule:
    schedule = maintenance.solve(fleet, time_limit=seconds)
    if not (report := maintenance.check(fleet, schedule)):
        raise ArithmeticError(str(report))
    return schedule


def _capacity(task: Task) -> Tables:
    fleet = random_fleet(task.key["groups"], task.key["setup"], task.seed)
    row = cost_of_capacity(fleet, task.key["capacity"], task.settings["seconds"])
    # What a time limit leaves unproven depends on the machine, so a record is checked on these.
    repeatable = {"occupancy_bound": occupancy_bound(fleet, task.key["capacity"])}
    if fleet.groups <= _ALWAYS_PROVEN:
        repeatable["optimum"] = row["at_most"]
    return {"costs": pd.DataFrame([row]), "repeatable": pd.DataFrame([repeatable])}


CAPACITY = Experiment(
    "maintenance.capacity",
    "What a limit on the workshop's arrivals, or on its occupancy, costs on fleets of Table 2",
    _capacity,
    keys=lambda s: grid(groups=s["groups"], setup=s["setups"], capacity=s["capacities"]),
    quick={
        "groups": (5, 10, 50),
        "setups": (100, 1000),
        "capacities": (240, 120, 60, 30),
        "seconds": 1,
    },
    full={"seconds": 10},
    timed=True,
    measured=(
        *("at_most", "at_least", "standing_at_most", "standing_at_least"),
        *("period", "mean_in_workshop", "gap"),
    ),
    allowed={"setups": Number(), "seconds": Number()},
    seeded_by=lambda key: ("capacity", key["groups"]),
)

_HEADINGS = {
    "groups": "m",
    "setup": "S",
    "capacity": "Limit",
    "period": "Period",
    "mean_in_workshop": "Mean occupancy",
    "at_least": "Arrivals: at least (%)",
    "at_most": "Arrivals: at most (%)",
    "standing_at_least": "Occupancy: at least (%)",
    "standing_at_most": "Occupancy: at most (%)",
}


def capacity_table(evidence: Evidence) -> pd.DataFrame:
    """A row for each fleet and limit. A run of an earlier release has no columns on occupancy."""
    return evidence[CAPACITY]["costs"].reindex(columns=list(_HEADINGS)).rename(columns=_HEADINGS)


def added_costs(evidence: Evidence) -> pd.DataFrame:
    """What a limit on arrivals adds, as text, by fleet and limit. An unproven cost is a range."""
    rows = evidence[CAPACITY]["costs"].set_index(["groups", "setup", "capacity"])
    least, most = (rows[end].clip(0).map("{:.1f}".format) for end in ("at_least", "at_most"))
    table = (most.where(least == most, least + " to " + most) + "%").unstack().iloc[:, ::-1]
    return table.rename(columns="{} arrivals".format).rename_axis(index=["Groups", "S"])
