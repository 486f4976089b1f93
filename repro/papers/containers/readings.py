"""Experiments on other readings of the paper, tried where ours disagrees with it."""

from itertools import islice

import numpy as np

from repro._support.arrays import Floats
from repro.containers import Liner, instances
from repro.containers.evaluation import out_of_sample
from repro.containers.methods.catalogue import learn
from repro.containers.methods.options import Options
from repro.containers.model import scenarios
from repro.containers.model.time_space import TimeSpace
from repro.containers.published.figure_3_spell import spell
from repro.containers.recourse.engine import Engine
from repro.containers.two_stage.rounding import whole_flows
from repro.containers.two_stage.stages import Stages
from repro.papers.containers.experiments import (
    CURVATURE,
    NETWORK_NAMES,
    SCENARIOS,
    SCENARIOS_BY_NETWORK,
    Stop,
    described,
    in_batches,
    judged,
    run_method,
)
from repro.runner import Experiment, OneOf, Tables, Task, grid


def myopic_every_week(liner: Liner, count: int, seed: int) -> Floats:
    """The cost in each scenario, if no week is planned with any thought for the next.

    Args:
        liner: The problem.
        count: How many scenarios.
        seed: Decides them.
    """
    weeks = [TimeSpace(liner, week, week + 1) for week in range(liner.weeks)]
    engines, nodes = [Engine(week) for week in weeks], weeks[0].outside
    leaving = np.flatnonzero(weeks[0].heads == nodes)
    costs = np.zeros(count)
    for number, scenario in enumerate(out_of_sample.unseen(liner, seed, count)):
        # By size, and by node from the coming week on.
        arriving = np.zeros((len(weeks[0].teu), weeks[0].destination.max() + 1))
        for week, engine in zip(weeks, engines, strict=True):
            cost, flow, _, _ = engine.solve(week.case(scenario), arriving[:, : nodes + 1])
            costs[number] += cost
            np.add.at(arriving.T, week.destination[leaving], flow[:, leaving].T)
            arriving = np.pad(arriving[:, nodes:], ((0, 0), (0, nodes)))
    return costs


def _myopia(task: Task) -> Tables:
    name = task.key["network"]
    liner = instances.synthetic(name, task.shared_seed("network"))
    count = task.settings["scenarios"][int(name[1]) - 1]
    costs = myopic_every_week(liner, count, task.shared_seed("scenarios"))
    return {"costs": in_batches("myopic", 1, costs)}


def _detector(task: Task) -> Tables:
    network, seed = (
        task.shared_seed(part, task.key["network"]) for part in ("network", "scenarios")
    )
    stages = Stages(instances.synthetic("P1", network))
    options = Options(seed, task.settings["iterations"], curvature=CURVATURE["P1"])
    (start,) = learn(stages, "mean-value", options)
    drawn = islice(scenarios.draw(stages.liner, seed, scenarios.LEARNING), options.iterations)
    settings = options.curvature, options.delta, options.slope_change
    *_, last = spell(stages, drawn, start.state, *settings, projects=True, either_side=True)
    stops = [
        Stop("spell", options.iterations, last.projections, 0.0, whole_flows(stages, last)),
        *run_method(stages, "spell-non", options),
    ]
    return {
        "plans": described(stops).drop(columns="learning_seconds"),
        "costs": judged(stages, stops, seed, task.settings["scenarios"]),
    }


MYOPIA = Experiment(
    "containers.myopia",
    "A planner who is myopic in every week, on the scenarios of p1, p2 and p3",
    _myopia,
    keys=lambda settings: grid(network=settings["networks"]),
    quick={"networks": ("P1",), "scenarios": (20, 2, 2)},
    full={"networks": ("P1", "P2", "P3"), "scenarios": (2000, 1000, 200)},
    allowed={"networks": OneOf(NETWORK_NAMES), "scenarios": SCENARIOS_BY_NETWORK},
)
DETECTOR = Experiment(
    "containers.detector",
    "SPELL beside SPELL-NON on networks like P1, if a breakpoint has the slopes of both sides",
    _detector,
    keys=lambda settings: grid(network=range(1, settings["networks"] + 1)),
    quick={"networks": 1, "iterations": 20, "scenarios": 20},
    full={"networks": 5, "iterations": 2000, "scenarios": 2000},
    allowed={"scenarios": SCENARIOS},
)
