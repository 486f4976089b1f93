"""Experiments on other readings of the paper, and other values of what it withholds."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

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
    COUNT_BY_NETWORK,
    CURVATURE,
    NETWORK_NAMES,
    SAMPLES,
    SCENARIOS,
    SCENARIOS_BY_NETWORK,
    USUAL_VARIATION,
    Stop,
    described,
    in_batches,
    judged,
    run_method,
)
from repro.papers.containers.fair_tests import of_network
from repro.runner import Experiment, OneOf, Tables, Task, grid
from repro.runner.experiment import Key, Settings

# The iteration of Table 8 at which we ask whether SPELL has converged quickly.
EARLY = 160
# Each choice in words, and as arguments of `with_inputs`.
INPUT_VARIANTS: dict[str, tuple[str, dict[str, float]]] = {
    "ample-stock": ("twice the opening stock", {"stock": 2}),
    "steady-trade": ("a variation of 10%", {"variation": 0.1}),
    "ample-and-steady": (
        "twice the opening stock and a variation of 3%",
        {"stock": 2, "variation": 0.03},
    ),
}
PROJECTION_VARIANTS: dict[str, tuple[str, dict[str, Any]]] = {
    "held": ("the subgradient held through Step 6", {"holds_subgradient": True}),
    "curved": ("a curvature c of 1", {"curvature": 1.0}),
    "ample-stock": ("twice the opening stock", {"stock": 2}),
}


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


def _with_and_without_projection(task: Task, choice: Mapping[str, Any]) -> Tables:
    network, seed = (
        task.shared_seed(part, task.key["network"]) for part in ("network", "scenarios")
    )
    reading = dict(choice)
    stages = Stages(with_inputs("P1", network, stock=reading.pop("stock", 1)))
    curvature = reading.pop("curvature", CURVATURE["P1"])
    options = Options(seed, task.settings["iterations"], curvature=curvature)
    (start,) = learn(stages, "mean-value", options)
    drawn = islice(scenarios.draw(stages.liner, seed, scenarios.LEARNING), options.iterations)
    settings = options.curvature, options.delta, options.slope_change
    *_, last = spell(stages, drawn, start.state, *settings, projects=True, **reading)
    stops = [
        Stop("spell", options.iterations, last.projections, 0.0, whole_flows(stages, last)),
        *run_method(stages, "spell-non", options),
    ]
    return {
        "plans": described(stops).drop(columns="learning_seconds"),
        "costs": judged(stages, stops, seed, task.settings["scenarios"]),
    }


def _detector(task: Task) -> Tables:
    return _with_and_without_projection(task, {"either_side": True})


def _projection_choice(task: Task) -> Tables:
    return _with_and_without_projection(task, PROJECTION_VARIANTS[task.key["choice"]][1])


def with_inputs(
    name: str, seed: int, stock: float = 1, variation: float = USUAL_VARIATION
) -> Liner:
    """A synthetic network, with other values of two inputs that the paper withholds.

    Args:
        name: P1, P2 or P3.
        seed: Draws the network.
        stock: The factor on every port's opening stock, which is otherwise about a week's trade.
        variation: The standard deviation of each weekly figure, over its mean.
    """
    liner = instances.synthetic(name, seed, variation=variation)
    return replace(liner, ports={**liner.ports, "stock": stock * liner.ports["stock"]})


def _other_inputs(task: Task) -> Tables:
    name, seed = task.key["network"], task.shared_seed("scenarios")
    inputs = INPUT_VARIANTS[task.key["choice"]][1]
    stages = Stages(with_inputs(name, task.shared_seed("network"), **inputs))
    iterations, count = (of_network(task, setting) for setting in ("iterations", "scenarios"))
    options = Options(seed, iterations, iterations, curvature=CURVATURE[name])
    methods = ["spell", "myopic", "mean-value", *(["spell-non", "l-shaped"] * (name == "P1"))]
    stops = [
        stop
        for method in methods
        for stop in run_method(stages, method, options, [EARLY] * (method == "spell"))
    ]
    costs = [judged(stages, plans, seed, count) for plans in (stops, [])]
    return {"plans": described(stops), "costs": pd.concat(costs)}


def _input_keys(settings: Settings) -> list[Key]:
    """Only one claim compares the networks, and it needs only the first choice."""
    keys = grid(network=settings["networks"], choice=settings["choices"])
    return [key for key in keys if key["network"] == "P1" or key["choice"] == "ample-stock"]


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
PROJECTION_CHOICES = Experiment(
    "containers.projection-choices",
    "SPELL beside SPELL-NON on networks like P1, with another Step 6, c or opening stock",
    _projection_choice,
    keys=lambda settings: grid(
        choice=settings["choices"], network=range(1, settings["networks"] + 1)
    ),
    quick={"choices": ("held",), "networks": 1, "iterations": 20, "scenarios": 20},
    full={
        "choices": tuple(PROJECTION_VARIANTS),
        "networks": 5,
        "iterations": SAMPLES,
        "scenarios": 2000,
    },
    allowed={"choices": OneOf(tuple(PROJECTION_VARIANTS)), "scenarios": SCENARIOS},
)
OTHER_INPUTS = Experiment(
    "containers.other-inputs",
    "The paper's methods with more opening stock or steadier trade",
    _other_inputs,
    _input_keys,
    quick={
        "networks": ("P1",),
        "choices": ("ample-stock",),
        "iterations": (20, 2, 2),
        "scenarios": (20, 2, 2),
    },
    full={
        "networks": NETWORK_NAMES,
        "choices": tuple(INPUT_VARIANTS),
        "iterations": (SAMPLES, EARLY, EARLY),
        "scenarios": (2000, 100, 20),
    },
    allowed={
        "networks": OneOf(NETWORK_NAMES),
        "choices": OneOf(tuple(INPUT_VARIANTS)),
        "iterations": COUNT_BY_NETWORK,
        "scenarios": SCENARIOS_BY_NETWORK,
    },
)
