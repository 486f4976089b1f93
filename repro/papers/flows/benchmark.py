"""The default method beside Uniform Discretization, on the same min-cost-flow engine."""

from functools import partial
from typing import Any

import pandas as pd

from repro import flows
from repro.flows.instances import EXAMPLES, example, random_network
from repro.papers.benchmark import Benchmark, Measurement
from repro.runner import Experiment, Key, Results, Settings, Tables, Task, measure

_TIGHT, _LOOSE = 1e-9, 1e-6
# The paper's cold solves would take minutes to reach the gap, so they stop after these iterations.
_COLD_ITERATIONS = {"3.1": 10, "3.2": 8, "3.3": 8, "50": 7}


def _keys(settings: Settings) -> list[Key]:
    counts = {"100": 1, "50": settings["instances"], "10": settings["instances"]}
    counts |= dict.fromkeys(EXAMPLES, 1)
    return [{"network": name, "instance": i} for name, n in counts.items() for i in range(n)]


def _once(name: str, network: flows.Network, method: str, **options: Any) -> dict[str, float]:
    """One long solve, with its time, its peak memory and the gap that it reached."""
    found: dict[str, float] = {}

    def solve() -> None:
        found[f"{name}_gap"] = flows.solve(network, method, certify=False, **options).gap or 0.0

    def timed() -> None:
        found[f"{name}_seconds"] = measure.seconds(solve, 0.0)

    found[f"{name}_bytes"] = measure.peak_bytes(timed)
    return found


def _measure(task: Task) -> Tables:
    name = task.key["network"]
    if name in EXAMPLES:
        network, gap = example(name), _TIGHT
    else:
        network, gap = random_network(int(name), 3 * int(name), task.seed), _LOOSE
    flows.solve(example("3.1"))
    row = {
        "objective": flows.solve(network, "uniform", iterations=1).objective,
        **_once("tight", network, "exact", gap=_TIGHT),
    }
    if name in _COLD_ITERATIONS:
        cold = {"iterations": _COLD_ITERATIONS[name], "warm_start": False}
        row |= _once("cold", network, "uniform", gap=gap, **cold)
    row |= _once("our", network, "exact", gap=gap) | _once("warm", network, "uniform", gap=gap)
    if name in (*EXAMPLES, "10"):
        ours = partial(flows.solve, network, gap=gap, certify=False)
        row["our_seconds"] = measure.seconds(ours, 0.3)
    return {"runs": pd.DataFrame([row])}


def _measurements(results: Results) -> list[Measurement]:
    runs = results["runs"]
    examples = runs[runs.network.isin(EXAMPLES)]
    small, medium, large = (runs[runs.network == size] for size in ("10", "50", "100"))
    found = []
    for own, at, target in (
        (examples, "the examples, to 1e-9", 100),
        (medium, "50 nodes and 150 arcs, to 1e-6", 10),
    ):
        for peer, label in (
            ("cold", "Least speed-up over the paper's uniform method"),
            ("warm", "Speed-up over uniform with our warm starts"),
        ):
            ratios = own[f"{peer}_seconds"] / own.our_seconds
            found.append(Measurement.of(f"{label}: {at}", "×", ratios, at_least=target))
        found.append(Measurement.of(f"Our time: {at}", "s", own.our_seconds))
    at = "100 nodes and 300 arcs, to 1e-6"
    ratios = large.warm_seconds / large.our_seconds
    found.append(Measurement.of(f"Speed-up over uniform with our warm starts: {at}", "×", ratios))
    found.append(Measurement.of(f"Our time: {at}", "s", large.our_seconds))
    for own, size in ((medium, "50 nodes"), (large, "100 nodes")):
        reached = (own.tight_gap <= _TIGHT).mean()
        found += [
            Measurement.of(f"Our time to 1e-9: {size}", "s", own.tight_seconds),
            Measurement.of(f"Share of networks solved to 1e-9: {size}", "", reached, at_least=1),
            Measurement.of(f"Our peak memory, to 1e-6: {size}", "MB", own.our_bytes / 1e6),
            Measurement.of(f"Warm uniform's peak memory: {size}", "MB", own.warm_bytes / 1e6),
        ]
    growth = large.our_seconds.median() / small.our_seconds
    return [*found, Measurement.of("Growth in time to 1e-6: 10 to 100 nodes", "×", growth)]


BENCHMARK = Benchmark(
    Experiment(
        "flows.benchmark",
        "The method exact beside Uniform Discretization",
        _measure,
        keys=_keys,
        quick={"instances": 1},
        full={"instances": 2},
        timed=True,
        measured=("tight_gap", "cold_gap", "our_gap", "warm_gap"),
    ),
    _measurements,
    method="Both sides are the whole of `flows.solve` on LEMON's network simplex, to the same "
    "proven gap and without the proof in fractions. The paper's uniform method solves each network "
    "from nothing. It would take minutes, so we stop it short of the gap, and its ratio is a "
    "lower bound. The stronger peer is that method with our warm starts, run to the end: at 1e-6 "
    "they give most of the gain, and placing the breakpoints pays at tighter gaps. The "
    "random networks have a horizon of 10; ranges are over the examples or the networks.",
    limit="The network simplex. It cannot be handed a basis, so it rebuilds a spanning tree even "
    "when few arcs are wrong. And a breakpoint that one arc needs is copied to every arc and node, "
    "so the networks grow with the square of the problem's size.",
)
