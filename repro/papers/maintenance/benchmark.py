"""The junction search beside the dynamic Lipschitz search, and its growth to 100,000 groups."""

from functools import partial

import numpy as np
import pandas as pd

from repro import maintenance
from repro.maintenance.instances import random_fleet
from repro.papers.benchmark import Benchmark, Measurement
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
        "tenfold": partial(maintenance.solve, tenfold),
    }
    schedule = maintenance.solve(fleet)
    row = {f"{name}_bytes": measure.peak_bytes(call) for name, call in calls.items()}
    row["proven"] = schedule.status == "optimal" and bool(maintenance.check(fleet, schedule))
    return {"large": measure.race(calls, task.settings["rounds"]), "memory": pd.DataFrame([row])}


def _measurements(results: Results) -> list[Measurement]:
    race, large, memory = results["race"], results["large"], results["memory"]

    def lead(other: str) -> pd.Series:
        logs = pd.Series(np.log(race[f"{other}_seconds"] / race.our_seconds))
        return logs.groupby(race["round"]).mean().map(np.exp)

    over = "geometric mean of the 42 settings"
    at = f"{_LARGE:,} groups"
    return [
        Measurement.of(f"Speed-up over {DYNAMIC}: {over}", "×", lead("dynamic"), at_least=5),
        Measurement.of(f"Speed-up over {IMPROVED}: {over}", "×", lead("improved"), rival="paper"),
        Measurement.of(f"Speed-up over junction-sweep: {over}", "×", lead("sweep"), rival="peer"),
        Measurement.of(
            "The whole experiment on one core: every method on 42,000 fleets",
            "s",
            race.groupby("round").whole_seconds.sum(),
            at_most=30,
        ),
        Measurement.of("Our time: 42,000 fleets", "s", race.groupby("round").our_seconds.sum()),
        Measurement.of(
            f"Speed-up over junction-sweep: {at}",
            "×",
            large.sweep_seconds / large.our_seconds,
            rival="peer",
        ),
        Measurement.of(f"Our time: {at}", "s", large.our_seconds),
        Measurement.of(
            f"Share of fleets proven optimal: {at}", "", [memory.proven.mean()], at_least=1
        ),
        Measurement.of(f"Our peak memory: {at}", "MB", memory.our_bytes / 1e6),
        Measurement.of(f"The peak memory of junction-sweep: {at}", "MB", memory.sweep_bytes / 1e6),
        Measurement.of(
            "Growth in time: 10,000 to 100,000 groups",
            "×",
            large.tenfold_seconds / large.our_seconds,
        ),
        Measurement.of(f"Memory per group: {at}", "bytes", memory.our_bytes / _LARGE),
        Measurement.of(
            "Memory per group: 100,000 groups", "bytes", memory.tenfold_bytes / (10 * _LARGE)
        ),
    ]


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
    method="Every method is compiled in the same way, and solves the 1,000 fleets of a setting in "
    "one call. The thesis's method is `improved-lipschitz`, and `dynamic-lipschitz` is the earlier "
    "search that it improves. We give both their best form. They use our vectorised cost function, "
    "and start from the schedule that the thesis derives from a relaxation of the problem. They "
    "stop at once if that schedule is within their tolerance of 0.01%. Our method, `junction`, is "
    "exact. The strongest exact method to compare it with is Yao and Huang's `junction-sweep`, "
    "which is faster than ours on the smallest fleets. At 10,000 groups we time the whole of "
    "`maintenance.solve`, at each of the seven set-up costs.",
    limit="Each value of the basic period that our search tries costs a square root and a division "
    "for each group. At 10,000 groups those take over half of the time, and NumPy's passes over "
    "the groups take the rest. A larger fleet has a flatter cost curve, so more periods must be "
    "tried, and the time grows faster than the number of groups.",
)
