"""Experiments that give each method its best chance, where those of §4 leave a claim in doubt."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro.containers import Liner, instances
from repro.containers.evaluation import out_of_sample
from repro.containers.methods.options import Options
from repro.containers.model import scenarios
from repro.containers.model.scenarios import Scenario
from repro.containers.ours.refined_spell import spreads
from repro.containers.ours.strong_l_shaped import many_cuts, strong_l_shaped
from repro.containers.published.figure_3_spell import spell
from repro.containers.published.l_shaped import l_shaped
from repro.containers.recourse.pricing import EXACT
from repro.containers.two_stage.cuts import tangents_of
from repro.containers.two_stage.rounding import whole_flows
from repro.containers.two_stage.stages import Iterate, Stages
from repro.papers.containers.experiments import (
    COUNT_BY_NETWORK,
    CURVATURE,
    CURVATURES,
    DISTRIBUTIONS,
    L_SHAPED_GAP,
    NETWORK_NAMES,
    SAMPLES,
    SCENARIOS,
    SCENARIOS_BY_NETWORK,
    described,
    in_batches,
    run_and_judge,
    run_method,
)
from repro.runner import Experiment, OneOf, Tables, Task, grid

RACE_CHECKPOINTS = (1, 10, 40, 160)


def of_network(task: Task, setting: str) -> Any:
    """A setting that has a value for each network."""
    return task.settings[setting][int(task.key["network"][1]) - 1]


def liner_of(task: Task) -> Liner:
    """The network of the experiments p1, p2 and p3."""
    distribution = task.key.get("distribution", DISTRIBUTIONS[0])
    return instances.synthetic(task.key["network"], task.shared_seed("network"), distribution)


def _mean_of_runs(stages: Stages, options: Options, runs: int, count: int) -> Tables:
    """SPELL's mean cost over a few runs, as on P1 its luck in learning matters as much as c.

    Args:
        stages: The two-stage model.
        options: The settings, and the seed of the first run.
        runs: How many, each with the next seed.
        count: The scenarios on which their plans are evaluated.
    """
    seeds = range(options.seed, options.seed + runs)
    stops = [run_method(stages, "spell", replace(options, seed=seed))[-1] for seed in seeds]
    sample = out_of_sample.unseen(stages.liner, options.seed, count)
    costs = out_of_sample.costs_of(stages, [stop.flows for stop in stops], sample).mean(axis=0)
    return {"plans": described(stops), "costs": in_batches("spell", options.iterations, costs)}


def _pilot(task: Task) -> Tables:
    iterations, runs, count = (of_network(task, n) for n in ("iterations", "runs", "scenarios"))
    options = Options(task.shared_seed("pilot"), iterations, curvature=task.key["curvature"])
    return _mean_of_runs(Stages(liner_of(task)), options, runs, count)


def _nearness(task: Task) -> Tables:
    samples, runs, count = (task.settings[name] for name in ("samples", "runs", "scenarios"))
    options = Options(task.shared_seed("nearness"), samples, samples, curvature=CURVATURE["P1"])
    stages = Stages(
        instances.synthetic("P1", task.shared_seed("network"), task.key["distribution"])
    )
    own = _mean_of_runs(stages, options, runs, count)
    rivals = run_and_judge(stages, ("l-shaped-strong", "mean-value"), options, count)
    return {name: pd.concat([own[name], rivals[name]]) for name in own}


def cuts_from(
    stages: Stages, method: str, sample: Sequence[Scenario], start: Floats, spread: Floats
) -> Iterator[Iterate]:
    """An L-shaped method, from a start that need not be the plan for its own sample's mean.

    Args:
        stages: The two-stage model.
        method: ``l-shaped`` or ``l-shaped-strong``.
        sample: The scenarios that each round solves.
        start: The first state.
        spread: What `spreads` gives, for the trust region of the strong form.
    """
    tangents = tangents_of(stages, sample)
    if method == "l-shaped":
        return l_shaped(stages, tangents, start, L_SHAPED_GAP)
    return strong_l_shaped(many_cuts(stages, tangents, len(sample)), start, spread, L_SHAPED_GAP)


def race(
    stages: Stages, method: str, samples: int, iterations: int, curvature: float, seed: int
) -> pd.DataFrame:
    """A method's exact expected cost at each checkpoint, in a world of only a few scenarios.

    No method then suffers from its sample, and all start from the mean-value plan.

    Args:
        stages: The two-stage model.
        method: ``spell``, which draws one of the scenarios in each iteration, or ``l-shaped`` or
            ``l-shaped-strong``, which solve them all.
        samples: How many scenarios there are.
        iterations: The most iterations.
        curvature: SPELL's c.
        seed: Decides the scenarios, and SPELL's draws from them.
    """
    world = list(islice(scenarios.draw(stages.liner, seed, scenarios.LEARNING), samples))
    _, start = stages.hindsight(scenarios.mean_of(world))
    if method == "spell":
        picks = np.random.default_rng(seed).integers(samples, size=iterations)
        draws = (world[number] for number in picks)
        run = spell(stages, draws, start.state, curvature, Options.delta, 0.0, projects=True)
    else:
        run = cuts_from(stages, method, world, start.state, spreads(stages, world))
    iterates = [start, *islice(run, iterations)]
    counts = [0, *(count for count in RACE_CHECKPOINTS if count <= iterations)]
    # A method that has converged keeps its last plan.
    reached = [min(count, len(iterates) - 1) for count in counts]
    distinct = list(dict.fromkeys(reached))
    plans = [whole_flows(stages, iterates[count]) for count in distinct]
    costs = out_of_sample.costs_of(stages, plans, world, EXACT).mean(axis=1).round(2)
    return pd.DataFrame({"iterations": counts, "cost": costs[list(map(distinct.index, reached))]})


def _race(task: Task) -> Tables:
    network, method, settings = task.key["network"], task.key["method"], task.settings
    iterations = settings["strong_cuts" if method == "l-shaped-strong" else "iterations"]
    stages, seed = Stages(liner_of(task)), task.shared_seed("scenarios")
    return {
        "costs": race(stages, method, settings["samples"], iterations, CURVATURE[network], seed)
    }


PILOT = Experiment(
    "containers.pilot",
    "Shorter runs on other scenarios, which choose SPELL's curvature for each network",
    _pilot,
    keys=lambda settings: grid(network=settings["networks"], curvature=settings["curvature"]),
    quick={
        "networks": ("P1",),
        "curvature": (0.3,),
        "iterations": (20,),
        "runs": (1,),
        "scenarios": (20,),
    },
    full={
        "networks": ("P1", "P2", "P3"),
        "curvature": (0.03, 0.1, 0.3, 1.0),
        "iterations": (2000, 1000, 300),
        "runs": (4, 1, 1),
        "scenarios": (2000, 200, 30),
    },
    allowed={
        "networks": OneOf(NETWORK_NAMES),
        "curvature": CURVATURES,
        "iterations": COUNT_BY_NETWORK,
        "runs": COUNT_BY_NETWORK,
        "scenarios": SCENARIOS_BY_NETWORK,
    },
)
NEARNESS = Experiment(
    "containers.nearness",
    "SPELL on P1 at the paper's 2,000 samples beside the sampled optimum, on many scenarios",
    _nearness,
    keys=lambda settings: grid(distribution=settings["distributions"]),
    quick={"distributions": DISTRIBUTIONS[:1], "samples": 20, "runs": 2, "scenarios": 20},
    full={"distributions": DISTRIBUTIONS, "samples": SAMPLES, "runs": 4, "scenarios": 4000},
    allowed={"distributions": OneOf(DISTRIBUTIONS), "scenarios": SCENARIOS},
)
RACE = Experiment(
    "containers.race",
    "SPELL and the L-shaped method from one start, in a world of a few scenarios",
    _race,
    keys=lambda settings: grid(
        network=settings["networks"], method=("l-shaped", "spell", "l-shaped-strong")
    ),
    quick={"networks": ("P1",), "samples": 5, "iterations": 10, "strong_cuts": 10},
    full={"networks": ("P1", "P2", "P3"), "iterations": 160, "strong_cuts": 40},
    allowed={"networks": OneOf(NETWORK_NAMES)},
)
