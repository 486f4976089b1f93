"""The rolling horizon of the paper's §1.1: plan, carry out week 1, and plan again."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro._support.options import validate_request
from repro.containers.methods.catalogue import METHODS, choose
from repro.containers.methods.first_week import plan_first_week
from repro.containers.methods.options import Options
from repro.containers.model import scenarios
from repro.containers.model.indexing import WEEK, Table
from repro.containers.model.time_space import splits
from repro.containers.problem import Liner
from repro.containers.reporting.messages import FIXED_SHARES
from repro.containers.schema import LONGEST_WEEKS
from repro.containers.two_stage.stages import Stages
from repro.errors import InputError

Planner = Callable[[Stages, int], Floats]


def simulate(
    liner: Liner,
    weeks: int,
    method: str = "auto",
    *,
    seed: int = 0,
    split_slots: bool = False,
    **options: Any,
) -> pd.DataFrame:
    """Replan every week, over a horizon that keeps its length. A row of the result is a week.

    Args:
        liner: The problem as it stands in the first week.
        weeks: How many weeks to plan and carry out.
        method: One of `METHODS`.
        seed: With the same seed, every method meets the same weeks.
        split_slots: As for `solve`.
        options: The others of `solve`, but for its time limit.

    Example:
        >>> from repro import containers
        >>> weeks = containers.simulate(containers.instances.two_ports(), 2, "extensive")
        >>> int(weeks.loaded[0])
        35
    """
    validate_request(method, METHODS, None)
    if weeks not in range(1, LONGEST_WEEKS + 1):
        raise InputError(f"weeks must be a whole number from 1 to {LONGEST_WEEKS}, not {weeks}")
    settings = Options.suiting(liner, seed=seed, **options)
    settings.refuse_absurd_effort(choose(liner, method))

    def plan(stages: Stages, week: int) -> Floats:
        method_now, own_seed = choose(stages.liner, method), replace(settings, seed=seed + week)
        return plan_first_week(stages, method_now, own_seed).flows

    table, _ = replan(liner, int(weeks), plan, seed, split_slots)
    return table.assign(slots=FIXED_SHARES) if splits(liner, split_slots) else table


def replan(
    liner: Liner, weeks: int, plan: Planner, seed: int, split: bool = False
) -> tuple[pd.DataFrame, Liner]:
    """The table of `simulate`, and the problem as it stands when those weeks have passed.

    Args:
        liner: The problem as it stands in the first week.
        weeks: How many weeks to plan and carry out.
        plan: Gives the whole flows of week 1, from the model and the number of weeks gone by.
        seed: Decides what happens.
        split: Whether each size has a fixed share of the slots.
    """
    happens = next(scenarios.draw(liner, seed, scenarios.HAPPENING, weeks + 1))
    rows = []
    for week in range(weeks):
        stages = Stages(liner, split)
        flows = plan(stages, week)
        liner = _a_week_later(stages, flows, happens.weeks(week + 1))
        first = stages.first
        rows.append(
            {
                "week": week + 1,
                "cost": float((first.cost * flows).sum()),
                "supply": int(happens.supply[week].sum()),
                "demand": int(happens.demand[week].sum()),
                "loaded": int(flows[:, first.arcs["load"]].sum()),
                "short": int(flows[:, first.arcs["short"]].sum()),
                "in_stock": int(_closing_stock(stages, flows).sum()),
                "at_sea": int(liner.aboard["containers"].sum()),
            }
        )
    return pd.DataFrame(rows), liner


def _closing_stock(stages: Stages, flows: Floats) -> Floats:
    return flows[:, stages.first.arcs["hold"][0, -len(stages.liner.index.ports) :]]


def _at_sea(stages: Stages, flows: Floats) -> pd.DataFrame:
    """The table ``aboard`` when week 1 has passed."""
    liner, index = stages.liner, stages.liner.index
    carried = flows[:, stages.first.legs]
    size, call = np.nonzero(carried)
    sailing = {
        **_named(liner, index.following[call]),
        "day": (index.weekday + liner.transit + 1)[call],
        "size": liner.sizes["size"][size],
        "containers": carried[size, call],
    }
    earlier = {**liner.aboard, **_named(liner, index.call_of(liner.aboard))}
    both = pd.DataFrame({name: np.append(earlier[name], sailing[name]) for name in sailing})
    both["day"] -= WEEK
    return both[both.day > 0].groupby(list(sailing)[:-1], as_index=False).sum()


def _named(liner: Liner, calls: np.ndarray) -> dict[str, np.ndarray]:
    names = {name: liner.calls[name][calls] for name in ("service", "port")}
    return {**names, "call": liner.index.number[calls]}


def _a_week_later(stages: Stages, flows: Floats, coming: scenarios.Scenario) -> Liner:
    """The problem as it stands when week 1 has been carried out.

    Args:
        stages: The two-stage model of the week that has passed.
        flows: Those of week 1, by size and arc.
        coming: What will really happen. Its first week now becomes known.
    """
    liner, ports = stages.liner, stages.liner.ports
    place = liner.index.size_of(ports), liner.index.port_of(ports)
    known = {
        "port": ports["port"],
        "size": ports["size"],
        "supply": coming.supply[0][place],
        "demand": coming.demand[0][place],
    }
    booked = {**_named(liner, np.arange(len(liner.transit))), "free_slots": coming.slots[0]}
    return replace(
        liner,
        ports={**ports, "stock": _closing_stock(stages, flows)[place]},
        aboard=_at_sea(stages, flows),
        forecast=_moved_up(liner.forecast, known),
        bookings=_moved_up(liner.bookings, booked),
    )


def _moved_up(table: Table, first_week: dict[str, Any]) -> dict[str, np.ndarray]:
    """The rows after week 2, a week earlier, behind those of the new week 1."""
    later, count = table["week"] > 2, len(first_week["port"])
    columns = {name: np.append(first_week[name], table[name][later]) for name in first_week}
    return {"week": np.append(np.ones(count), table["week"][later] - 1), **columns}
