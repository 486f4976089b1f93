"""The question that the thesis leaves open: what a limit on the workshop costs."""

from dataclasses import replace

import pandas as pd

from repro import maintenance
from repro.maintenance.instances import random_fleet
from repro.papers.evidence import Evidence
from repro.runner import Experiment, Number, Tables, Task, grid


def cost_of_capacity(fleet: maintenance.Fleet, capacity: int, seconds: float) -> dict[str, float]:
    """What a ``capacity`` adds to the cost, in per cent: at most, and at least by the bound."""
    limited = replace(fleet, workshop_capacity=capacity)
    schedule = maintenance.solve(limited, time_limit=seconds)
    if not (report := maintenance.check(limited, schedule)):
        raise ArithmeticError(str(report))
    free = maintenance.solve(fleet).objective
    return {
        "at_most": 100 * (schedule.objective / free - 1),
        "at_least": 100 * ((schedule.bound or free) / free - 1),
        "gap": 100 * (schedule.gap or 0.0),
        "seconds": schedule.seconds,
    }


def _capacity(task: Task) -> Tables:
    groups, setup, capacity = (task.key[name] for name in ("groups", "setup", "capacity"))
    fleet = random_fleet(groups, setup, task.shared_seed("capacity", groups))
    return {"costs": pd.DataFrame([cost_of_capacity(fleet, capacity, task.settings["seconds"])])}


CAPACITY = Experiment(
    "maintenance.capacity",
    "What a workshop's capacity costs on fleets of Table 2, under a time limit",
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
    allowed={"setups": Number(), "seconds": Number()},
)


def added_costs(evidence: Evidence) -> pd.DataFrame:
    """A row for each fleet and a column for each capacity. An unproven cost is a range."""
    rows = evidence[CAPACITY]["costs"].set_index(["groups", "setup", "capacity"])
    least, most = (rows[end].clip(0).map("{:.1f}".format) for end in ("at_least", "at_most"))
    table = (most.where(least == most, least + " to " + most) + "%").unstack().iloc[:, ::-1]
    return table.rename(columns="{} vehicles".format).rename_axis(index=["Groups", "S"])
