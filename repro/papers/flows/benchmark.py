"""The default method beside Uniform Discretization, and at full size."""

import os
import warnings
from collections.abc import Callable
from functools import partial
from math import nan
from pathlib import Path
from typing import Any

import pandas as pd

from repro import InputWarning, flows
from repro.flows.instances import random_network
from repro.papers.benchmark import Benchmark, Measurement
from repro.runner import Experiment, Key, Results, Settings, Tables, Task, grid, measure

# Names a folder of problems that may not be shipped, each in a folder of its own.
ROADS_VARIABLE = "REPRO_ROAD_NETWORKS"
TIGHT_GAP, LOOSE_GAP = 1e-9, 1e-6
SIZES = (10, 30, 100, 300, 1000)

_ROAD_TIME_LIMIT = 120.0
_COMPARED_SIZE = 100
# The paper's cold solves would take minutes to reach the gap, so they stop after this iteration,
# and run on the first network alone.
_COLD_ITERATIONS = 6
# Each side repeats a short solve for so long, and both do so in turn, so many times at most.
_AT_LEAST_SECONDS, _ROUNDS = 0.1, 3
_WARM = "uniform with the same warm starts"


def _keys(settings: Settings) -> list[Key]:
    return [
        *grid(part=["size"], nodes=SIZES, instance=range(min(settings["instances"], 3))),
        *grid(part=["uniform"], nodes=[_COMPARED_SIZE], instance=range(settings["instances"])),
        *grid(part=["roads"], nodes=[0], instance=[0]),
    ]


def _random(task: Task, nodes: int, instance: int) -> flows.Network:
    """A random network that is the same in every part of the benchmark.

    Args:
        task: Gives the run's seed.
        nodes: The size. There are three arcs for each node.
        instance: Tells networks of one size apart.
    """
    return random_network(nodes, 3 * nodes, task.shared_seed("flows.benchmark", nodes, instance))


def _once(network: flows.Network, method: str, gap: float, **options: Any) -> dict[str, Any]:
    """One long solve: its time, its peak memory with the check, and the gap that it reached.

    Args:
        network: What to solve.
        method: One of ``flows.METHODS``.
        gap: The relative gap that is asked for.
        options: Further options of ``flows.solve``.
    """
    row: dict[str, Any] = {"method": method, "asked": gap}
    plans = []

    def solve() -> None:
        plans.append(flows.solve(network, method, gap=gap, certify=False, **options))

    def solve_and_check() -> None:
        row["seconds"] = measure.seconds(solve, _AT_LEAST_SECONDS)
        row["checked"] = bool(flows.check(network, plans[-1]))

    row["bytes"] = measure.peak_bytes(solve_and_check)
    return row | {"gap": plans[-1].gap}


def _by_size(task: Task) -> list[dict[str, Any]]:
    network = _random(task, task.key["nodes"], task.key["instance"])
    runs = [("exact", LOOSE_GAP), ("exact", TIGHT_GAP), ("uniform", LOOSE_GAP)]
    return [_once(network, *run) for run in runs]


def _against_uniform(task: Task) -> list[dict[Any, Any]]:
    network = _random(task, task.key["nodes"], task.key["instance"])
    solve = partial(flows.solve, network, gap=LOOSE_GAP, certify=False)
    race = measure.race({"our": solve, "warm": partial(solve, "uniform")}, _ROUNDS)
    cold = partial(solve, "uniform", warm_start=False, iterations=_COLD_ITERATIONS)
    cold_seconds = nan if task.key["instance"] else measure.seconds(cold)
    return [{**race.median().to_dict(), "cold_seconds": cold_seconds}]


def _roads(_: Task) -> list[dict[str, Any]]:
    rows = []
    folders = Path(os.environ[ROADS_VARIABLE]).iterdir() if ROADS_VARIABLE in os.environ else ()
    for folder in sorted(filter(Path.is_dir, folders)):
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            network = flows.read(folder)
        size = {"name": folder.name.replace("-", " ").title(), "arcs": len(network.tail)}
        rows.append(size | _once(network, "exact", TIGHT_GAP, time_limit=_ROAD_TIME_LIMIT))
    return rows


_PARTS: dict[str, Callable[[Task], list]] = {
    "size": _by_size,
    "uniform": _against_uniform,
    "roads": _roads,
}


def _measure(task: Task) -> Tables:
    for method in ("exact", "uniform"):
        flows.solve(random_network(30, 90, 0), method, gap=1e-5)
    return {task.key["part"]: pd.DataFrame(_PARTS[task.key["part"]](task))}


def _measurements(results: Results) -> list[Measurement]:
    race, at = results["uniform"], "100 nodes and 300 arcs"
    warm, cold = (race[f"{peer}_seconds"] / race.our_seconds for peer in ("warm", "cold"))
    paper = f"Least speed-up over the paper's cold uniform: {at}, to 1e-6"
    found = [
        Measurement.of(
            f"Speed-up over {_WARM}: {at}, to 1e-6", "×", warm, at_least=4, rival="peer"
        ),
        Measurement.of(paper, "×", cold.dropna(), rival="paper"),
    ]
    runs = results["size"].query("method == 'exact' and asked == @TIGHT_GAP")
    for nodes in (_COMPARED_SIZE, SIZES[-1]):
        own = runs[runs.nodes == nodes]
        found.append(Measurement.of(f"Our time to 1e-9: {nodes:,} nodes", "s", own.seconds))
    label = "Our peak memory, with the check: 1,000 nodes"
    found.append(Measurement.of(label, "MB", own.bytes / 1e6, at_most=1000))
    if "roads" in results.tables:
        runs = pd.concat([runs, roads := results["roads"]])
        for road in roads.to_dict("records"):
            label = f"Our time to 1e-9: {road['name']}, {road['arcs']:,} arcs"
            found.append(Measurement.of(label, "s", road["seconds"], at_most=_ROAD_TIME_LIMIT))
    proven = ((runs.gap <= TIGHT_GAP) & runs.checked).mean()
    label = f"Share that reach 1e-9 and pass their check: {len(runs)} networks"
    return [*found, Measurement.of(label, "", proven, at_least=1)]


BENCHMARK = Benchmark(
    Experiment(
        "flows.benchmark",
        "The method exact beside Uniform Discretization, and up to a thousand nodes",
        _measure,
        keys=_keys,
        quick={"instances": 1},
        full={"instances": 5},
        timed=True,
        measured=("gap",),
    ),
    _measurements,
    method="We time the whole of `flows.solve` for each method, to the same proven gap, and leave "
    "out the optional proof in exact fractions. We compare with the paper's Uniform Discretization "
    "(`uniform`), which halves every interval in each iteration. The fair comparison gives it the "
    "same min-cost flow solvers and test for stopping as our method, and the same warm starts, so "
    "that each min-cost flow begins from the one before. The paper's own form is *cold*: it solves "
    "each min-cost flow from nothing. We stop that form after six iterations, before it has "
    "reached the gap, so the true speed-up over it is greater than the one shown.\n\n"
    "The random networks have three arcs for each node and a horizon of 10. The road networks are "
    "those of "
    "[Transportation Networks for Research](https://github.com/bstabler/TransportationNetworks), "
    "posed as evacuations to three exits of our choice. We may not distribute them with the "
    f"package, so they are run only if `{ROADS_VARIABLE}` names a folder of such problems.",
    limit="On networks of a few hundred nodes or more, nine tenths of the time goes to the "
    "shortest-path searches of the out-of-kilter method, which solves our warm-started min-cost "
    "flows. Those searches must cross large regions in which the nodes have equal prices (dual "
    "values). On the road networks the time goes to the first min-cost flow, which has no warm "
    "start, and to comparing every arc's cost with the prices each time that the intervals are "
    "refined. On small networks the limit is the overhead of NumPy's calls.",
)
