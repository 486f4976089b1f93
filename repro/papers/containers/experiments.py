"""The experiments of §4, on synthetic networks of the paper's sizes.

A task runs one method, and evaluates its plans, in whole containers, on scenarios that all tasks
share. To keep the records small, the costs are stored as the means of batches of scenarios.

`_effort` and `effort_under` explain most settings, and `run_method` explains ``block``. ``split``
gives each size a fixed share of the slots, and ``shared_scenarios`` is the number of scenarios on
which such plans are evaluated again with shared slots.
"""

from collections.abc import Sequence
from dataclasses import replace
from time import thread_time
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro.containers import instances
from repro.containers.evaluation import out_of_sample
from repro.containers.methods.catalogue import SAMPLED, learn
from repro.containers.methods.options import Options
from repro.containers.two_stage.rounding import whole_flows
from repro.containers.two_stage.stages import Stages
from repro.papers.containers.blocks import InBlocks
from repro.runner import Experiment, Number, OneOf, Tables, Task, Whole, grid
from repro.runner.experiment import Key, Settings

DISTRIBUTIONS = ("normal", "exponential", "uniform")
CHECKPOINTS = (40, 160, 640, 1200, 4000)
# What the paper gives each method in Tables 3 to 7.
SAMPLES = 2000
# The method "posterior" stands for the bound, and "spell" also runs SPELL-NON.
METHODS = (
    "l-shaped",
    "spell",
    "spell-refined",
    "shape",
    "l-shaped-strong",
    "posterior",
    "mean-value",
    "myopic",
)
USUAL_VARIATION = 0.3
# The paper gives no c. Ours come from the experiment "pilot", which meets other scenarios. Longer
# runs favour a smaller c, so each is the smallest whose plan was within 0.01% of the cheapest.
CURVATURE = {"P1": 0.1, "P2": 0.1, "P3": 0.1}
# Where the L-shaped methods stop: a fifth of the smallest gap that Table 3 prints for P1.
L_SHAPED_GAP = 1e-4
_BATCHES, _PROBED = 20, 2
_ON_EACH_SEED = ("l-shaped-strong", "spell", "spell-refined", "spell-non", "posterior")
_JUDGED_SHARED = ("posterior", "myopic", "spell", "spell-refined")
# The allowed values of settings that experiments share. A margin of error needs two scenarios.
SCENARIOS, CURVATURES = Whole(2), Number(1e-6, 1e6)
NETWORK_NAMES = tuple(CURVATURE)
COUNT_BY_NETWORK = Whole(each="networks", order=NETWORK_NAMES)
SCENARIOS_BY_NETWORK = replace(COUNT_BY_NETWORK, least=2)


class Stop(NamedTuple):
    """A method's plan after some iterations, and the processor time until then."""

    method: str
    iterations: int
    projections: int
    seconds: float
    flows: Floats


def run_method(
    stages: Stages, method: str, options: Options, checkpoints: Sequence[int] = (), block: int = 0
) -> list[Stop]:
    """The plans at the checkpoints and at the end. Rounding them is not timed.

    Args:
        stages: The two-stage model.
        method: One of `containers.METHODS`.
        options: Its seed, effort and settings.
        checkpoints: Numbers of iterations.
        block: Unless it is 0, a cut's scenarios go to the cluster in blocks of so many.
    """
    if method in SAMPLED:
        options = replace(options, gap=L_SHAPED_GAP)
    blocks = InBlocks(stages, options, block) if block and method.startswith("l-shaped") else None
    began, reached = thread_time(), {}
    for count, iterate in enumerate(learn(stages, method, options, tangents=blocks), start=1):
        seconds = thread_time() - began + (blocks.seconds if blocks else 0.0)
        if count in checkpoints:
            reached[count] = iterate, seconds
    reached[count] = iterate, seconds
    return [
        Stop(method, count, iterate.projections, seconds, whole_flows(stages, iterate))
        for count, (iterate, seconds) in reached.items()
    ]


def in_batches(method: str, iterations: int, costs: Floats) -> pd.DataFrame:
    """The rows of the table ``costs`` for one plan.

    Args:
        method: The name of the plan.
        iterations: After how many it was taken.
        costs: Its cost in each scenario. Only the means of up to 20 batches are kept.
    """
    parts = np.array_split(costs, min(_BATCHES, len(costs)))
    means = [round(float(part.mean()), 2) for part in parts]
    return pd.DataFrame({"plan": method, "iterations": iterations, "cost": means})


def judged(stages: Stages, stops: Sequence[Stop], seed: int, count: int) -> pd.DataFrame:
    """The out-of-sample costs of some plans, or without any, of the posterior bound.

    Args:
        stages: The two-stage model.
        stops: The plans.
        seed: Decides the scenarios.
        count: How many scenarios.
    """
    sample = out_of_sample.unseen(stages.liner, seed, count)
    if not stops:
        return in_batches("posterior", 1, out_of_sample.posterior(stages, sample))
    costs = out_of_sample.costs_of(stages, [stop.flows for stop in stops], sample)
    return pd.concat(in_batches(*stop[:2], own) for stop, own in zip(stops, costs, strict=True))


def described(stops: Sequence[Stop]) -> pd.DataFrame:
    columns = ["plan", "iterations", "projections", "learning_seconds"]
    return pd.DataFrame([stop[:4] for stop in stops], columns=columns)


def effort_under(distribution: str, settings: Settings) -> Settings:
    """Under a distribution other than the normal, a setting ``other_x`` caps the setting ``x``."""
    if distribution == DISTRIBUTIONS[0]:
        return settings
    return {
        name: min(value, settings[f"other_{name}"]) if f"other_{name}" in settings else value
        for name, value in settings.items()
    }


def _network(task: Task) -> Tables:
    name, method, settings = task.experiment[-2:].upper(), task.key["method"], task.settings
    liner = instances.synthetic(name, task.shared_seed("network"), task.key["distribution"])
    stages, seed = Stages(liner, bool(settings["split"])), task.shared_seed("scenarios")
    if method == "probe":
        return {"probe": _probe(stages, Options(seed, _PROBED, curvature=CURVATURE[name]))}
    # Table 8 follows the methods under the normal distribution alone.
    is_followed = task.key["distribution"] == DISTRIBUTIONS[0]
    settings = effort_under(task.key["distribution"], settings)
    iterations, count = settings["iterations"], settings["scenarios"]
    if method in ("spell-refined", "shape"):
        iterations = min(iterations, settings["refined_iterations"])
    options = Options(seed, iterations, curvature=CURVATURE[name])
    if prefix := {"l-shaped": "textbook_", "l-shaped-strong": "strong_"}.get(method):
        options = Options(seed, settings[f"{prefix}cuts"], settings[f"{prefix}samples"])

    checkpoints = (*CHECKPOINTS, *[SAMPLES] * (method == "spell")) if is_followed else ()
    stops = (
        []
        if method == "posterior"
        else run_method(stages, method, options, checkpoints, settings["block"])
    )
    last = stops[-1:]
    # A run that never projects is also a run of SPELL-NON, step for step.
    if method == "spell" and stops[-1].projections:
        stops += run_method(Stages(liner, stages.split), "spell-non", options, [SAMPLES])
    began = thread_time()
    tables = {
        "plans": described(stops),
        "costs": judged(stages, stops, seed, count),
    }
    pace = {"scenario_seconds": (thread_time() - began) / count}
    if settings["shared_scenarios"] and method in _JUDGED_SHARED and is_followed:
        tables["shared_costs"] = judged(Stages(liner), last, seed, settings["shared_scenarios"])
    return {**tables, "pace": pd.DataFrame([pace])}


def _probe(stages: Stages, options: Options) -> pd.DataFrame:
    """A very short run, by which `repro verify` can tell in a second whether a record is stale."""
    return judged(stages, run_method(stages, "spell", options), options.seed, _PROBED)


def run_and_judge(stages: Stages, methods: Sequence[str], options: Options, count: int) -> Tables:
    """Run several methods, and evaluate their last plans on common scenarios.

    Args:
        stages: The two-stage model.
        methods: Their names. ``posterior`` stands for the bound.
        options: The seed, effort and settings of all.
        count: How many scenarios.
    """
    stops = [run_method(stages, name, options)[-1] for name in methods if name != "posterior"]
    costs = [judged(stages, stops, options.seed, count)] if stops else []
    if "posterior" in methods:
        costs.append(judged(stages, [], options.seed, count))
    return {"plans": described(stops), "costs": pd.concat(costs)}


def _options_on_p1(seed: int, settings: Settings) -> Options:
    return Options(seed, settings["iterations"], settings["samples"], curvature=CURVATURE["P1"])


def _seeds(task: Task) -> Tables:
    settings = task.settings
    network, seed = (
        task.shared_seed(part, task.key["network"]) for part in ("network", "scenarios")
    )
    options = _options_on_p1(seed, settings)
    stages = Stages(instances.synthetic("P1", network))
    return run_and_judge(stages, [task.key["method"]], options, settings["scenarios"])


def _sensitivity(task: Task) -> Tables:
    setting, value, settings = task.key["setting"], task.key["value"], task.settings
    options = _options_on_p1(task.shared_seed("scenarios"), settings)
    variation, methods = value, ["l-shaped-strong", "spell", "myopic", "posterior"]
    if setting != "variation":
        variation, methods, options = (
            USUAL_VARIATION,
            ["spell"],
            replace(options, **{setting: value}),
        )
    liner = instances.synthetic("P1", task.shared_seed("network"), variation=variation)
    return run_and_judge(Stages(liner), methods, options, settings["scenarios"])


def _network_keys(settings: Settings) -> list[Key]:
    """SHAPE is in no table of the paper, so it runs under one distribution."""
    keys = grid(method=settings["methods"], distribution=settings["distributions"])
    return [
        key
        for key in keys
        if key["method"] not in ("shape", "probe") or key["distribution"] == DISTRIBUTIONS[0]
    ]


def _on_network(name: str, quick: dict[str, Any], full: dict[str, Any]) -> Experiment:
    """The experiment that runs every method on one network.

    Args:
        name: P1, P2 or P3.
        quick: Its size in the quick profile.
        full: The settings that differ in the full profile.
    """
    usual = {
        "methods": METHODS,
        "distributions": DISTRIBUTIONS,
        "other_iterations": SAMPLES,
        "split": 0,
        "shared_scenarios": 0,
        "block": 0,
    }
    summary = f"Every method on {name}, for Tables 3 to 8"
    allowed = {
        "methods": OneOf((*METHODS, "spell-non", "extensive", "probe")),
        "distributions": OneOf(DISTRIBUTIONS),
        "scenarios": SCENARIOS,
        "split": Whole(0, 1),
        "shared_scenarios": Whole(0),
        "block": Whole(0),
    }
    return Experiment(
        f"containers.{name.lower()}",
        summary,
        _network,
        _network_keys,
        usual | quick,
        full,
        allowed=allowed,
    )


def _effort(
    iterations: tuple[int, int], textbook: tuple[int, int], strong: tuple[int, int], scenarios: int
) -> dict[str, Any]:
    """The size of an experiment.

    Args:
        iterations: Those of SPELL under the normal distribution, and of refined SPELL and SHAPE.
        textbook: The samples of the L-shaped method, and its most cuts.
        strong: The samples of its strong form, and its most rounds of cuts.
        scenarios: Those on which the plans are evaluated.
    """
    return {
        "iterations": iterations[0],
        "refined_iterations": iterations[1],
        "textbook_samples": textbook[0],
        "textbook_cuts": textbook[1],
        "strong_samples": strong[0],
        "strong_cuts": strong[1],
        "scenarios": scenarios,
    }


_ONLY_NORMAL = {"distributions": DISTRIBUTIONS[:1]}
_LARGER = {
    "distributions": DISTRIBUTIONS,
    "methods": (*(method for method in METHODS if method != "shape"), "probe"),
}

P1 = _on_network("P1", _effort((4000, 4000), (2000, 4000), (2000, 4000), 2000), {})
P2 = _on_network(
    "P2",
    _effort((20, 20), (2, 20), (4, 10), 10) | _ONLY_NORMAL,
    _effort((4000, 2000), (5, 640), (1000, 160), 1000)
    | _LARGER
    | {"other_textbook_cuts": 160, "other_strong_samples": 500},
)
P3 = _on_network(
    "P3",
    _effort((2, 2), (1, 2), (1, 2), 2) | _ONLY_NORMAL | {"methods": ("spell", "posterior")},
    _effort((4000, 1200), (3, 160), (100, 40), 200)
    | _LARGER
    | {"other_refined_iterations": 640, "other_textbook_cuts": 40},
)
NETWORKS = {"P1": P1, "P2": P2, "P3": P3}
SEEDS = Experiment(
    "containers.seeds",
    "SPELL and its variants beside the sampled optimum, on five networks like P1",
    _seeds,
    keys=lambda settings: grid(method=_ON_EACH_SEED, network=range(1, settings["networks"] + 1)),
    quick={"networks": 5, "iterations": 160, "samples": 100, "scenarios": 200},
    full={"iterations": SAMPLES, "samples": 1000, "scenarios": 2000},
    allowed={"scenarios": SCENARIOS},
)
SENSITIVITY = Experiment(
    "containers.sensitivity",
    "The effect of δ, c and the amount of uncertainty, on P1",
    _sensitivity,
    keys=lambda settings: [
        {"setting": setting, "value": value}
        for setting in ("variation", "delta", "curvature")
        for value in settings[setting]
    ],
    quick={
        "variation": (0.003, 0.01, 0.03, 0.1, USUAL_VARIATION, 0.5),
        "delta": (0.5, 2.0, 8.0, 32.0, 128.0),
        "curvature": (0.01, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0),
        "iterations": 160,
        "samples": 100,
        "scenarios": 200,
    },
    full={"iterations": 2000, "samples": 1000, "scenarios": 2000},
    allowed={
        "variation": Number(0, 10),
        "delta": Number(1e-3, 1e6),
        "curvature": CURVATURES,
        "scenarios": SCENARIOS,
    },
)
