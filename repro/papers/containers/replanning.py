"""The paper's open question: what does planning for uncertainty save when every week is replanned?

The networks are LINERLIB's, which we may not ship. `LINERLIB_VARIABLE` names a copy of it.
"""

import os
from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from repro._support.arrays import Floats
from repro.containers import Liner, instances, read_linerlib
from repro.containers.evaluation import out_of_sample
from repro.containers.methods.first_week import plan_first_week
from repro.containers.methods.options import Options
from repro.containers.methods.rolling_horizon import replan
from repro.containers.ours.safety_stock import Buffer, safety_stock
from repro.containers.two_stage.rounding import whole_flows
from repro.containers.two_stage.stages import Stages
from repro.errors import InputError
from repro.papers.containers.experiments import USUAL_VARIATION, in_batches
from repro.runner import Experiment, OneOf, Tables, Task, Whole, grid
from repro.runner.experiment import Key, Settings

LINERLIB_VARIABLE = "REPRO_LINERLIB"
_LINERLIB_NETWORKS = ("Baltic", "WAF", "Mediterranean", "Pacific", "WorldSmall", "EuropeAsia")
POLICIES = ("spell-refined", "safety-stock", "mean-value", "myopic")
# How far each plan looks ahead: a week more than the longest round trip, or the setting ``weeks``.
HORIZONS = ("usual", "long")
# Other values of the two assumptions that matter most, in words and as arguments of the reader.
ASSUMPTIONS: dict[str, tuple[str, dict[str, float]]] = {
    "steady-trade": ("A variation of 10%", {"variation": 0.1}),
    "cheap-lease": ("A lease of 500 dollars", {"shortage_cost": 500.0}),
}
# The search for the best buffer starts here, and steps by a factor in size or an amount in growth.
_FIRST_BUFFER, _SIZE_STEP, _GROWTH_STEP = Buffer(1.5, 0.5, False), 1.5, 0.25
_MOST_STEPS = 8
_VALUING_SCENARIOS, _TWO_STAGE_SCENARIOS = 4, 100


def _synthetic(variation: float = USUAL_VARIATION, shortage_cost: float | None = None) -> Liner:
    liner = instances.synthetic("P1", variation=variation)
    if shortage_cost is None:
        return liner
    return replace(liner, ports={**liner.ports, "shortage_cost": shortage_cost})


def network(name: str, **assumptions: float) -> Liner:
    """One of LINERLIB's, with the reader's usual assumptions, or the synthetic P1."""
    if name == "P1":
        return _synthetic(**assumptions)
    if LINERLIB_VARIABLE not in os.environ:
        raise InputError(f"set {LINERLIB_VARIABLE} to the folder of your copy of LINERLIB")
    return read_linerlib(os.environ[LINERLIB_VARIABLE], name, **assumptions)  # type: ignore[arg-type]


def half_year(
    liner: Liner, plan: Callable[[Stages, int], Floats], weeks: int, seed: int
) -> dict[str, float]:
    """What a policy costs and leases, and what the state that it leaves will cost afterwards.

    A policy could look cheap by ending with empty yards. So its end state is charged the cost of as
    many weeks again, planned with hindsight, in scenarios that are the same for all policies.

    Args:
        liner: The problem in the first week.
        plan: The policy, as for `replan`.
        weeks: How many are carried out.
        seed: Decides what happens, in them and afterwards.
    """
    table, end = replan(liner, weeks, plan, seed)
    end = replace(end, weeks=weeks)
    afterwards = out_of_sample.posterior(
        Stages(end), out_of_sample.unseen(end, seed, _VALUING_SCENARIOS)
    ).mean()
    return {"cost": table.cost.sum(), "afterwards": afterwards, "leased": table.short.sum()}


def _policy(name: str, seed: int, iterations: int, buffer: Buffer) -> Callable:
    """A function that plans each week, for `replan`.

    Args:
        name: One of `POLICIES`.
        seed: Decides the scenarios from which it learns.
        iterations: Those of refined SPELL, each week.
        buffer: That of the safety stock.
    """

    def plan(stages: Stages, week: int) -> Floats:
        if name == "safety-stock":
            return whole_flows(stages, safety_stock(stages, buffer))
        return plan_first_week(stages, name, Options(seed + week, iterations)).flows

    return plan


def _neighbours(buffer: Buffer) -> list[Buffer]:
    size, growth, exporters_only = buffer
    return [
        *(buffer._replace(deviations=round(size * _SIZE_STEP**side, 3)) for side in (-1, 1)),
        *(buffer._replace(growth=max(growth + side * _GROWTH_STEP, 0.0)) for side in (-1, 1)),
        buffer._replace(exporters_only=not exporters_only),
    ]


def best_buffer(cost: Callable[[Buffer], float]) -> Buffer:
    """Step to the cheapest neighbour, until none is cheaper."""
    best, tried = _FIRST_BUFFER, dict[Buffer, float]()
    for _ in range(_MOST_STEPS):
        tried |= {each: cost(each) for each in (best, *_neighbours(best)) if each not in tried}
        last, best = best, min(tried, key=tried.__getitem__)
        if best == last:
            break
    return best


def _tuned_buffer(task: Task, liner: Liner, count: int) -> Buffer:
    """The cheapest safety stock, on half-years other than those on which policies are compared.

    Args:
        task: Gives the seeds and the number of weeks.
        liner: The problem.
        count: How many half-years.
    """
    seeds = [task.shared_seed("tuning", number) for number in range(count)]

    def cost(buffer: Buffer) -> float:
        plan = _policy("safety-stock", 0, 1, buffer)
        runs = [half_year(liner, plan, task.settings["weeks"], seed) for seed in seeds]
        return sum(run["cost"] + run["afterwards"] for run in runs)

    return best_buffer(cost)


def _replanning(task: Task) -> Tables:
    settings, name, policy = task.settings, task.key["network"], task.key["policy"]
    assumed = ASSUMPTIONS[task.key["assumption"]][1] if "assumption" in task.key else {}
    liner, place = network(name, **assumed), settings["networks"].index(name)
    if task.key["horizon"] == "long":
        liner = replace(liner, weeks=settings["weeks"])
    buffer, tables = _FIRST_BUFFER, {}
    if policy == "safety-stock":
        buffer = _tuned_buffer(task, liner, settings["tuning_runs"][place])
        tables["buffer"] = pd.DataFrame([buffer])
    rows = []
    for run in range(settings["runs"][place]):
        seed = task.shared_seed("half-year", run)
        plan = _policy(policy, seed, settings["iterations"], buffer)
        rows.append({"run": run} | half_year(liner, plan, settings["weeks"], seed))
    # The first week's plan again, judged as the paper would: with all later weeks then known.
    stages, seed = Stages(liner), task.shared_seed("two stages")
    flows = _policy(policy, seed, settings["iterations"], buffer)(stages, 0)
    sample = out_of_sample.unseen(liner, seed, _TWO_STAGE_SCENARIOS)
    two_stage = in_batches(policy, 1, out_of_sample.costs_of(stages, [flows], sample)[0])[["cost"]]
    runs = pd.DataFrame(rows).round(2).assign(weeks_ahead=liner.weeks)
    return {"runs": runs, "two_stage": two_stage, **tables}


def _keys(settings: Settings) -> list[Key]:
    """The myopic plan looks no further than week 1, whatever the horizon."""
    keys = grid(policy=POLICIES, horizon=HORIZONS, network=settings["networks"])
    return [key for key in keys if (key["policy"], key["horizon"]) != ("myopic", "long")]


REPLANNING = Experiment(
    "containers.replanning",
    "Half a year of weekly plans on the networks of LINERLIB (Brouer et al., 2014)",
    _replanning,
    _keys,
    quick={"networks": ("P1",), "weeks": 2, "iterations": 5, "runs": (2,), "tuning_runs": (1,)},
    full={
        "networks": _LINERLIB_NETWORKS,
        "weeks": 26,
        "iterations": 60,
        "runs": (12, 12, 12, 6, 6, 6),
        "tuning_runs": (4, 4, 4, 2, 2, 2),
    },
    full_data=LINERLIB_VARIABLE,
    allowed={
        "networks": OneOf(("P1", *_LINERLIB_NETWORKS)),
        "runs": Whole(each="networks"),
        "tuning_runs": Whole(each="networks"),
    },
)
REPLANNING_ASSUMPTIONS = Experiment(
    "containers.replanning-assumptions",
    "Weekly plans on LINERLIB's Baltic network, with steadier trade or a cheaper lease",
    _replanning,
    keys=lambda settings: grid(
        policy=("spell-refined", "mean-value"),
        horizon=settings["horizons"],
        network=settings["networks"],
        assumption=settings["assumptions"],
    ),
    quick={
        "networks": ("P1",),
        "assumptions": ("cheap-lease",),
        "horizons": HORIZONS[:1],
        "weeks": 2,
        "iterations": 5,
        "runs": (2,),
    },
    full={
        "networks": ("Baltic",),
        "assumptions": tuple(ASSUMPTIONS),
        "horizons": HORIZONS,
        "weeks": 26,
        "iterations": 60,
        "runs": (12,),
    },
    full_data=LINERLIB_VARIABLE,
    allowed={
        "networks": OneOf(("P1", *_LINERLIB_NETWORKS)),
        "assumptions": OneOf(tuple(ASSUMPTIONS)),
        "horizons": OneOf(HORIZONS),
        "runs": Whole(each="networks"),
    },
)
