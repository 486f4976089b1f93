"""The default method beside OR-Tools and Uniform Discretization, and at full size."""

import os
import warnings
from collections.abc import Callable
from functools import partial
from math import nan
from pathlib import Path
from typing import Any

import pandas as pd

from repro import InputWarning, flows
from repro.errors import EngineError
from repro.flows.discretisation.interval_data import IntervalData
from repro.flows.discretisation.stopping import is_close
from repro.flows.instances import random_network
from repro.papers.benchmark import (
    OUR_MEMORY,
    OUR_TIME,
    Baseline,
    Benchmark,
    Growth,
    Measurement,
    SpeedUp,
)
from repro.papers.flows.one_network import OneNetwork, fewest_steps
from repro.runner import Experiment, Key, Results, Settings, Tables, Task, grid, measure

# Names a folder of problems that may not be shipped, each in a folder of its own.
ROADS_VARIABLE = "REPRO_ROAD_NETWORKS"
TIGHT_GAP, LOOSE_GAP = 1e-9, 1e-6
SIZES = (10, 30, 100, 300, 1000)

_ROAD_TIME_LIMIT = 120.0
_COMPARED_SIZE = 100
# By size, the gaps at which OR-Tools is timed. Each takes about ten times as long as the last.
_PEER_GAPS = {_COMPARED_SIZE: (1e-2, 1e-3, 1e-4, 1e-5), SIZES[-1]: (1e-2, 1e-3)}
_COARSE_GAP, *_, _FINE_GAP = _PEER_GAPS[_COMPARED_SIZE]
# At the fine gap, the paper's cold solves run on the first network alone, and stop after this
# iteration. The next would take minutes.
_COLD_ITERATIONS = 6
# Each side repeats a short solve for so long, and both do so in turn, so many times at most.
_AT_LEAST_SECONDS, _ROUNDS = 0.1, 3
# A race is run only once if OR-Tools' network has more steps than this, over all its nodes.
_MOST_REPEATED = 1000

OR_TOOLS = Baseline("OR-Tools", "a min-cost flow solver on one network of equal time steps")
WARM = Baseline("warm-started Uniform Discretization", "the paper's method with our warm starts")
PAPER = Baseline("Uniform Discretization", "the paper's method", of_paper=True)


def _keys(settings: Settings) -> list[Key]:
    few = range(min(settings["instances"], 3))
    return [
        *grid(part=["size"], nodes=SIZES, instance=few),
        *grid(part=["uniform"], nodes=[_COMPARED_SIZE], instance=range(settings["instances"])),
        *grid(part=["peer"], nodes=list(_PEER_GAPS), instance=few),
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
    """One long solve: its time, its peak memory, and the gap that it reached.

    Only a solve to the tight gap is checked, and its memory includes the check.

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
        row["checked"] = gap == TIGHT_GAP and bool(flows.check(network, plans[-1]))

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
    return [race.median().to_dict()]


def _against_or_tools(task: Task) -> list[dict[Any, Any]]:
    nodes, instance = task.key["nodes"], task.key["instance"]
    network, gaps = _random(task, nodes, instance), _PEER_GAPS[nodes]
    # No flow costs less than the optimum, so a flow's cost in its place can only help the peer.
    optimum = flows.solve(network, gap=min(gaps) / 1000, certify=False).objective
    data, rows = IntervalData(network), []
    for gap, steps in sorted(fewest_steps(data, optimum, gaps).items(), reverse=True):
        solve = partial(flows.solve, network, gap=gap, certify=False)
        row = {"asked": gap, "steps": steps} | _race(solve, data, steps, optimum, gap)
        if nodes == _COMPARED_SIZE and (gap == _COARSE_GAP or (gap, instance) == (_FINE_GAP, 0)):
            row |= _cold(solve, gap)
        rows.append({"cold_seconds": nan, "cold_finished": False} | row)
    return rows


def _race(
    ours: measure.Call, data: IntervalData, steps: int, optimum: float, gap: float
) -> dict[Any, Any]:
    """Our time and OR-Tools', and whether its flow is as close to the optimum as it should be.

    Args:
        ours: Solves the network by our method.
        data: The network's data.
        steps: The steps into which OR-Tools' network cuts each interval.
        optimum: The least cost.
        gap: The share by which a flow may cost more.
    """
    peer, found = OneNetwork(data, steps), []
    rounds = _ROUNDS if steps * len(data.supply) <= _MOST_REPEATED else 1
    race = measure.race({"our": ours, "peer": lambda: found.append(peer.solve())}, rounds)
    return {**race.median().to_dict(), "peer_is_close": is_close(found[-1].cost, optimum, gap)}


def _cold(solve: Callable[..., flows.Plan], gap: float) -> dict[str, Any]:
    """The time of the paper's own Uniform Discretization, and whether it reached the gap."""
    plans = []
    cold = partial(solve, "uniform", warm_start=False, iterations=_COLD_ITERATIONS)
    seconds = measure.seconds(lambda: plans.append(cold()))
    return {"cold_seconds": seconds, "cold_finished": (plans[-1].gap or 0.0) <= gap}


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
    "peer": _against_or_tools,
    "roads": _roads,
}


def _measure(task: Task) -> Tables:
    # The larger network is needed to compile the network simplex method.
    for method, nodes in (("exact", 30), ("exact", 100), ("uniform", 30)):
        flows.solve(random_network(nodes, 3 * nodes, 0), method, gap=1e-5)
    return {task.key["part"]: pd.DataFrame(_PARTS[task.key["part"]](task))}


def _to(gap: float) -> str:
    return f"to a gap of {gap:.0e}".replace("e-0", "e-")


def _problem(nodes: int, gap: float) -> str:
    return f"a random network of {nodes:,} nodes, {_to(gap)}"


def _speed_ups(results: Results) -> list[Measurement]:
    found: list[Measurement] = []
    races = results["peer"]
    if not races.peer_is_close.all():
        raise EngineError("OR-Tools' flow missed a gap that its step should have reached")
    for nodes, gaps in _PEER_GAPS.items():
        for gap in gaps:
            own, problem = (
                races[(races.nodes == nodes) & (races.asked == gap)],
                _problem(nodes, gap),
            )
            cold = own.dropna(subset="cold_seconds")
            ratios = own.peer_seconds / own.our_seconds
            found.append(SpeedUp.over(OR_TOOLS, problem, ratios, headline=not cold.empty))
            if not cold.empty:
                ratios, stopped = cold.cold_seconds / cold.our_seconds, not cold.cold_finished.all()
                found.append(SpeedUp.over(PAPER, problem, ratios, lower_bound=stopped))
    race, problem = results["uniform"], _problem(_COMPARED_SIZE, LOOSE_GAP)
    return [*found, SpeedUp.over(WARM, problem, race.warm_seconds / race.our_seconds, at_least=4)]


def _measurements(results: Results) -> list[Measurement]:
    runs = results["size"].query("method == 'exact' and asked == @TIGHT_GAP")
    few, many = _COMPARED_SIZE, SIZES[-1]
    small, large = runs[runs.nodes == few], runs[runs.nodes == many]
    sizes = f"random networks {_to(TIGHT_GAP)}, from {few:,} to {many:,} nodes"
    largest = _problem(many, TIGHT_GAP)
    found = [
        *_speed_ups(results),
        Growth.between(sizes, many / few, large.seconds / small.seconds.median()),
        Measurement.of(f"{OUR_TIME}: {_problem(few, TIGHT_GAP)}", "s", small.seconds),
        Measurement.of(f"{OUR_TIME}: {largest}", "s", large.seconds),
        Measurement.of(f"{OUR_MEMORY}: {largest}", "MB", large.bytes / 1e6, at_most=1000),
    ]
    if "roads" in results.tables:
        runs = pd.concat([runs, roads := results["roads"]])
        for road in roads.to_dict("records"):
            problem = f"the roads of {road['name']}, {road['arcs']:,} arcs, {_to(TIGHT_GAP)}"
            label = f"{OUR_TIME}: {problem}"
            found.append(Measurement.of(label, "s", road["seconds"], at_most=_ROAD_TIME_LIMIT))
    proven = ((runs.gap <= TIGHT_GAP) & runs.checked).mean()
    label = f"Share that reach 1e-9 and pass their check: {len(runs)} networks"
    return [*found, Measurement.of(label, "", proven, at_least=1)]


BENCHMARK = Benchmark(
    Experiment(
        "flows.benchmark",
        "The method exact beside OR-Tools and Uniform Discretization, and up to a thousand nodes",
        _measure,
        keys=_keys,
        quick={"instances": 1},
        full={"instances": 5},
        timed=True,
        measured=("gap",),
        needs=("ortools",),
    ),
    _measurements,
    method="We time the whole of `flows.solve`, until it has proven the gap, and leave out the "
    "optional proof in exact fractions. Our peak memory includes the independent check.\n\n"
    "A user without this package would cut time into equal steps, make a copy of the network for "
    "each step, and give that one large network to a min-cost flow solver. We do so with OR-Tools, "
    "and help it in three ways. Its answer comes with no bound, so a user could not know how small "
    "the steps must be; we choose them in hindsight, as the longest for which its flow is within "
    "the gap of the optimum. We scale its data to the smallest whole numbers that hold them "
    "exactly. And we do not count the time to build its arrays, but only the time to pass them in "
    "bulk, to solve, and to read the flow. At the coarsest gap one step for each unit of time is "
    "enough, and we gain nothing: our method begins by solving that same network, and must "
    "then prove its gap. Each tenfold smaller gap needs about three times as many steps, and there "
    "our method draws ahead.\n\n"
    "The paper's Uniform Discretization (`uniform`) halves every interval in each iteration. We "
    "give it the same test for stopping as our method. In the paper's own form it solves each "
    "min-cost flow from nothing. That is slow at the gap of 1e-5, so there we run it on one "
    "network only. The *warm-started* form is our improvement of it, in which each "
    "min-cost flow begins from the one before, as in our method. It does not have our "
    "network simplex method.\n\n"
    "The random networks have three arcs for each node and a horizon of 10. The road networks are "
    "those of "
    "[Transportation Networks for Research](https://github.com/bstabler/TransportationNetworks), "
    "posed as evacuations to three exits of our choice. We may not distribute them with the "
    f"package, so they are run only if `{ROADS_VARIABLE}` names a folder of such problems.",
    limit="On random networks of a few hundred nodes or more, about two thirds of the time goes to "
    "the network simplex method, which solves our warm-started min-cost flows. A larger network "
    "needs more pivots, and each pivot sends flow round a longer cycle, so the time still grows "
    "faster than the network does. On the road networks the time goes to the first min-cost flow, "
    "which has no warm start, and to comparing every arc's cost with the prices each time that the "
    "intervals are refined. On small networks the limit is the overhead of NumPy's calls.",
)
