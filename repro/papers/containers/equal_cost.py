"""The benchmark's races between whole methods: how long each takes to a plan of the same cost.

A fast method has not won if its plan is poor. So HiGHS solves the extensive form for a sample of
scenarios, and the out-of-sample cost of its plan is the one that the other methods must reach.
"""

from collections.abc import Sequence
from itertools import islice
from time import thread_time
from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro.containers import instances
from repro.containers.evaluation import out_of_sample
from repro.containers.methods.options import Options
from repro.containers.model import scenarios
from repro.containers.peers.compact_extensive_form import compact_extensive_form
from repro.containers.problem import Liner
from repro.containers.two_stage.rounding import whole_flows
from repro.containers.two_stage.stages import Stages
from repro.papers.containers.experiments import CURVATURE, Stop, run_method
from repro.runner import Tables, Task

_CHECKPOINTS = (10, 20, 30, 40, 60, 80, 120, 160, 240, 320, 480, 640, 960, 1280)
_MOST_CUTS = 1000
# The fastest of HiGHS's simplex, interior-point and first-order methods on each network. The last
# is quicker on P2 only at tolerances at which its plan is far dearer.
_DANTZIG = 0
_FASTEST: dict[str, dict[str, Any]] = {
    "P1": {"presolve": "off", "simplex_dual_edge_weight_strategy": _DANTZIG},
    "P2": {"solver": "ipx", "run_crossover": "off"},
}


def time_to_reach(stops: Sequence[Stop], costs: Floats, wanted: float) -> tuple[float, bool]:
    """The time of the first plan from which on all are cheap enough, and whether there is one.

    If there is none, the time is that of the whole run.

    Args:
        stops: One method's plans, in order.
        costs: The out-of-sample cost of each.
        wanted: The cost to reach.
    """
    stays_cheap = np.maximum.accumulate(costs[::-1])[::-1] <= wanted
    reached = bool(stays_cheap.any())
    return stops[int(stays_cheap.argmax()) if reached else -1].seconds, reached


def _extensive(liner: Liner, network: str, options: Options) -> Stop:
    """HiGHS's plan for the very sample that an L-shaped method draws.

    Args:
        liner: The problem.
        network: Its name, which decides HiGHS's settings.
        options: The seed and the size of the sample.
    """
    stages, began = Stages(liner), thread_time()
    drawn = scenarios.draw(liner, options.seed, scenarios.LEARNING)
    sample = list(islice(drawn, options.samples))
    _, iterate = compact_extensive_form(stages, sample, **_FASTEST[network])
    return Stop("extensive", 1, 0, thread_time() - began, whole_flows(stages, iterate))


def _race(
    network: str, seed: int, samples: Sequence[int], iterations: dict[str, int], unseen: int
) -> pd.DataFrame:
    """A row for each size of sample, with each method's time to the cost of that sample's plan.

    Args:
        network: P1 or P2.
        seed: Draws the network and all its scenarios.
        samples: The sizes of sample for the extensive form and the strong L-shaped method.
        iterations: The most that ``spell`` and, if it is named, ``spell-refined`` may take.
        unseen: The number of new scenarios on which every plan is evaluated.
    """
    liner = instances.synthetic(network, seed)

    def run(method: str, options: Options, checkpoints: Sequence[int] = ()) -> list[Stop]:
        return run_method(Stages(liner), method, options, checkpoints)

    # A first short run loads the compiled code.
    for method in ("l-shaped-strong", *iterations):
        run(method, Options(seed, 2, 2))
    runs: dict[str | int, list[Stop]] = {
        method: run(method, Options(seed, most, curvature=CURVATURE[network]), _CHECKPOINTS)
        for method, most in iterations.items()
    }
    for size in samples:
        options = Options(seed, _MOST_CUTS, size)
        runs[size] = [_extensive(liner, network, options), *run("l-shaped-strong", options)]

    plans = [stop.flows for stops in runs.values() for stop in stops]
    new = out_of_sample.unseen(liner, seed, unseen)
    means = iter(out_of_sample.costs_of(Stages(liner), plans, new).mean(axis=1))
    costs = {name: np.fromiter(means, float, len(stops)) for name, stops in runs.items()}
    rows = []
    for size in samples:
        # Both solve one problem, so their plans differ only by rounding and by the stopping gap.
        (extensive, cuts), (extensive_cost, cuts_cost) = runs[size], costs[size]
        wanted = max(extensive_cost, cuts_cost)
        row = {"samples": size, "cost": wanted, "difference": cuts_cost / extensive_cost - 1}
        row |= {"extensive_seconds": extensive.seconds, "l_shaped_seconds": cuts.seconds}
        if network == "P1":
            # On P2 the plain form would take longer than all the other methods together.
            row["plain_seconds"] = run("extensive", Options(seed, samples=size))[0].seconds
        for method in iterations:
            name = method.removeprefix("spell-")
            reaching = time_to_reach(runs[method], costs[method], wanted)
            row[f"{name}_seconds"], row[f"{name}_reached"] = reaching
        rows.append(row)
    return pd.DataFrame(rows)


def on_p1(task: Task) -> Tables:
    """The default method there is the strong L-shaped one."""
    settings = task.settings
    samples, iterations = settings["p1_samples"], {"spell": settings["p1_spell_iterations"]}
    return {"p1": _race("P1", task.seed, samples, iterations, settings["p1_scenarios"])}


def on_p2(task: Task) -> Tables:
    """The default method there is refined SPELL."""
    settings = task.settings
    iterations = {"spell": settings["spell_iterations"], "spell-refined": settings["iterations"]}
    samples = [settings["samples"]]
    return {"quality": _race("P2", task.seed, samples, iterations, settings["scenarios"])}
