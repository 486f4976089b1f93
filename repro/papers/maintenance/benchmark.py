"""Our search beside the Lipschitz searches and the sweep, and its growth to 100,000 groups."""

from functools import partial

import numpy as np
import pandas as pd

from repro import maintenance
from repro.maintenance.instances import random_fleet
from repro.papers.benchmark import Baseline, Benchmark, Growth, Measurement, SpeedUp
from repro.papers.maintenance.comparison import DYNAMIC, IMPROVED, SETUPS, setting_seed
from repro.papers.maintenance.experiments import (
    DESIGN,
    compare,
    settings_grid,
)
from repro.papers.maintenance.timing import race_methods
from repro.runner import Experiment, Number, Results, Tables, Task, grid, measure

_RACED = {"our": "junction", "dynamic": DYNAMIC, "improved": IMPROVED, "sweep": "junction-sweep"}
_LARGE = 10_000
_SWEEP = Baseline("Yao and Huang's search", "a published exact method")
_DYNAMIC = Baseline("Huang and Yao's dynamic search", "a published approximate method")
_THESIS = Baseline("the improved search", "the thesis's method", of_paper=True)


def _measure(task: Task) -> Tables:
    if task.key["groups"] == _LARGE:
        return _large(task)
    race = race_methods(task, _RACED)
    race["whole_seconds"] = [measure.seconds(partial(compare, task), 0) for _ in race.index]
    return {"race": race.reset_index(names="round")}


def _large(task: Task) -> Tables:
    fleet, tenfold = (random_fleet(m, task.key["setup"], task.seed) for m in (_LARGE, 10 * _LARGE))
    calls: dict[str, measure.Call] = {
        "our": partial(maintenance.solve, fleet),
        "sweep": partial(maintenance.solve, fleet, "junction-sweep"),
        "improved": partial(maintenance.solve, fleet, IMPROVED),
        "tenfold": partial(maintenance.solve, tenfold),
    }
    schedule = maintenance.solve(fleet)
    row = {f"{name}_bytes": measure.peak_bytes(call) for name, call in calls.items()}
    row["proven"] = schedule.status == "optimal" and bool(maintenance.check(fleet, schedule))
    return {"large": measure.race(calls, task.settings["rounds"]), "memory": pd.DataFrame([row])}


def _lead(race: pd.DataFrame, other: str) -> pd.Series:
    """In each round, the geometric mean over the settings of the other's time divided by ours."""
    logs = pd.Series(np.log(race[f"{other}_seconds"] / race.our_seconds))
    return logs.groupby(race["round"]).mean().map(np.exp)


def _on_the_thesis_fleets(race: pd.DataFrame) -> list[Measurement]:
    fewest, most = race.groups.min(), race.groups.max()
    at = f"fleets of {fewest} to {most} groups of vehicles, as in the thesis"
    smallest = race[race.groups == fewest]
    together, rounds = "all the thesis's fleets together", race.groupby("round")
    return [
        SpeedUp.over(_SWEEP, at, _lead(race, "sweep"), headline=True),
        SpeedUp.over(_DYNAMIC, at, _lead(race, "dynamic"), at_least=5),
        SpeedUp.over(_THESIS, at, _lead(race, "improved")),
        SpeedUp.over(_SWEEP, f"fleets of only {fewest} groups", _lead(smallest, "sweep")),
        Measurement.of(f"Our time: {together}", "s", rounds.our_seconds.sum()),
        Measurement.of(
            f"Time of the whole experiment, with every method: {together}",
            "s",
            rounds.whole_seconds.sum(),
            at_most=30,
        ),
    ]


def _on_large_fleets(large: pd.DataFrame, memory: pd.DataFrame) -> list[Measurement]:
    at, tenfold = (f"a fleet of {groups:,} groups" for groups in (_LARGE, 10 * _LARGE))
    sizes = f"fleets of {_LARGE:,} and of {10 * _LARGE:,} groups"
    return [
        SpeedUp.over(_SWEEP, at, large.sweep_seconds / large.our_seconds, headline=True),
        SpeedUp.over(_THESIS, at, large.improved_seconds / large.our_seconds),
        Growth.between(sizes, 10, large.tenfold_seconds / large.our_seconds),
        Measurement.of(f"Our time: {at}", "s", large.our_seconds),
        Measurement.of(f"Our peak memory: {at}", "MB", memory.our_bytes / 1e6),
        Measurement.of(f"Peak memory of {_SWEEP.name}: {at}", "MB", memory.sweep_bytes / 1e6),
        Measurement.of(f"Share proven optimal: {at}", "", [memory.proven.mean()], at_least=1),
        Measurement.of(f"Our time: {tenfold}", "s", large.tenfold_seconds),
        Measurement.of(f"Our peak memory: {tenfold}", "MB", memory.tenfold_bytes / 1e6),
    ]


def _measurements(results: Results) -> list[Measurement]:
    large = _on_large_fleets(results["large"], results["memory"])
    return [*_on_the_thesis_fleets(results["race"]), *large]


BENCHMARK = Benchmark(
    Experiment(
        "maintenance.benchmark",
        "The junction search beside the Lipschitz searches and the sweep",
        _measure,
        keys=lambda settings: settings_grid(settings) + grid(groups=[_LARGE], setup=SETUPS),
        quick={**DESIGN, "rounds": 1},
        full={"rounds": 3},
        timed=True,
        allowed={"setups": Number()},
        seeded_by=lambda key: () if key["groups"] == _LARGE else setting_seed(key),
    ),
    _measurements,
    method="Our method, `junction`, is exact. So is Yao and Huang's search (`junction-sweep`), "
    "which visits every piece of the cost curve in turn, and is the fastest other exact method "
    "that we know. The thesis's improved search (`improved-lipschitz`), and Huang and Yao's "
    "dynamic search (`dynamic-lipschitz`) that it improves, promise only to come within 0.01% of "
    "the optimal cost. We give both their best form. They use our vectorised cost function, start "
    "from the schedule that the thesis derives from a relaxation of the problem, and stop at once "
    "if that schedule is within their tolerance.\n\n"
    "Every method is compiled in the same way, and solves the 1,000 fleets of a setting in one "
    "call. A speed-up on the thesis's fleets is the geometric mean over the settings, and its "
    "range is over three rounds. On the large fleets we time the whole of `maintenance.solve`, at "
    "each of the seven set-up costs.",
    limit="Each value of the basic period that our search tries costs a square root and a division "
    "for each group. At 10,000 groups those take over half of the time, and NumPy's passes over "
    "the groups take the rest. A larger fleet has a flatter cost curve, so more periods must be "
    "tried, and the time grows faster than the number of groups. A step of Yao and Huang's "
    "search updates only one group, and is cheaper than ours. That decides the race on the "
    "smallest fleets, whose cost curves have few pieces to skip.",
)
