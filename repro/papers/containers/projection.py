"""What the projection step gains and costs: many runs of SPELL, each beside one of SPELL-NON."""

from time import thread_time

import pandas as pd

from repro.containers.evaluation import out_of_sample
from repro.containers.methods.catalogue import learn
from repro.containers.methods.options import Options
from repro.containers.two_stage.rounding import whole_flows
from repro.containers.two_stage.stages import Stages
from repro.papers.containers.experiments import (
    CURVATURE,
    DISTRIBUTIONS,
    NETWORK_NAMES,
    SAMPLES,
    SCENARIOS_BY_NETWORK,
)
from repro.papers.containers.fair_tests import liner_of, of_network
from repro.runner import Experiment, OneOf, Tables, Task, Whole, grid
from repro.runner.experiment import Key, Settings

_METHODS = ("spell", "spell-non")


def _pair(task: Task) -> Tables:
    """Both learn from the same scenarios. They take turns, so a busy machine slows them alike."""
    name, iterations = task.key["network"], task.settings["iterations"]
    liner = liner_of(task)
    options = Options(task.seed, iterations, curvature=CURVATURE[name])
    runs = {method: learn(Stages(liner), method, options) for method in _METHODS}
    # The first step is not timed, as it may load the compiled code.
    last, seconds = {method: next(run) for method, run in runs.items()}, dict.fromkeys(runs, 0.0)
    for step in range(1, iterations):
        # Whichever comes second finds the processor's caches warm.
        for method in _METHODS[:: (-1) ** step]:
            began = thread_time()
            last[method] = next(runs[method])
            seconds[method] += thread_time() - began

    stages, gain = Stages(liner), 0.0
    if last["spell"].projections:
        sample = out_of_sample.unseen(liner, task.seed, of_network(task, "scenarios"))
        plans = [whole_flows(stages, iterate) for iterate in last.values()]
        gain = -out_of_sample.percent_above(*out_of_sample.costs_of(stages, plans, sample))[0]
    row = {"projections": last["spell"].projections, "gain": round(gain, 5)}
    row |= {"spell_seconds": seconds["spell"], "non_seconds": seconds["spell-non"]}
    return {"pairs": pd.DataFrame([row])}


def _keys(settings: Settings) -> list[Key]:
    return [
        key
        for name, runs in zip(settings["networks"], settings["runs"], strict=False)
        for key in grid(network=[name], distribution=settings["distributions"], run=range(runs))
    ]


PROJECTION = Experiment(
    "containers.projection",
    "SPELL beside SPELL-NON in many runs, each on scenarios of its own",
    _pair,
    _keys,
    quick={
        "networks": ("P1",),
        "distributions": DISTRIBUTIONS[:1],
        "runs": (2,),
        "iterations": 40,
        "scenarios": (20,),
    },
    full={
        "networks": ("P1", "P2"),
        "distributions": DISTRIBUTIONS,
        "runs": (30, 6),
        "iterations": SAMPLES,
        "scenarios": (2000, 400),
    },
    allowed={
        "networks": OneOf(NETWORK_NAMES),
        "distributions": OneOf(DISTRIBUTIONS),
        "runs": Whole(each="networks"),
        "scenarios": SCENARIOS_BY_NETWORK,
    },
)
