"""The paper's L-shaped method on P2 and P3, with all the cuts of Table 8.

Every cut solves every scenario of the sample, so the paper's 2,000 scenarios would take hours on P2
and days on P3. This experiment runs the method until it converges or has made all its cuts, with
the largest sample that allows that. Its networks, and the scenarios on which its plans are
evaluated, are those of the experiments p2 and p3, so that the costs can be compared.

Under the exponential and the uniform distribution, ``other_samples`` and ``other_cuts`` take the
place of ``samples`` and ``cuts``. All but ``cuts`` have a value for each of P1, P2 and P3, as has
``scenarios``.
"""

from itertools import islice
from time import thread_time

from repro._support.arrays import Floats
from repro.containers.methods.catalogue import learn
from repro.containers.methods.options import Options
from repro.containers.model import scenarios
from repro.containers.two_stage.cuts import Tangents, tangents_of
from repro.containers.two_stage.rounding import whole_flows
from repro.containers.two_stage.stages import Stages
from repro.papers.containers.experiments import (
    CHECKPOINTS,
    COUNT_BY_NETWORK,
    DISTRIBUTIONS,
    L_SHAPED_GAP,
    NETWORK_NAMES,
    SAMPLES,
    SCENARIOS_BY_NETWORK,
    Stop,
    described,
    judged,
)
from repro.papers.containers.fair_tests import liner_of, of_network
from repro.runner import Experiment, OneOf, Tables, Task, grid
from repro.runner.experiment import Key, Settings

# The samples, cuts and scenarios of a very short run, which tells whether the record is stale.
_PROBED = 2


class TimedTangents:
    """Tangents that add up the processor time which they take."""

    def __init__(self, tangents: Tangents) -> None:
        self._tangents, self.seconds = tangents, 0.0

    def __call__(self, state: Floats) -> list[tuple[float, Floats]]:
        began = thread_time()
        found = list(self._tangents(state))
        self.seconds += thread_time() - began
        return found


def _effort(task: Task) -> tuple[int, int, int]:
    """The size of the sample, the most cuts, and the scenarios that evaluate the plans."""
    if task.key.get("probe"):
        return _PROBED, _PROBED, _PROBED
    count = of_network(task, "scenarios")
    if task.key["distribution"] == DISTRIBUTIONS[0]:
        return of_network(task, "samples"), task.settings["cuts"], count
    return of_network(task, "other_samples"), of_network(task, "other_cuts"), count


def _run(task: Task) -> Tables:
    (samples, cuts, count), seed = _effort(task), task.shared_seed("scenarios")
    stages = Stages(liner_of(task))
    checkpoints = (*CHECKPOINTS, SAMPLES) if task.key["distribution"] == DISTRIBUTIONS[0] else ()
    began, reached = thread_time(), {}
    sample = islice(scenarios.draw(stages.liner, seed, scenarios.LEARNING), samples)
    tangents = TimedTangents(tangents_of(stages, sample))
    options = Options(seed, cuts, samples, gap=L_SHAPED_GAP)
    for made, iterate in enumerate(learn(stages, "l-shaped", options, tangents=tangents), start=1):
        latest = iterate, thread_time() - began, tangents.seconds
        if made in checkpoints:
            reached[made] = latest
    reached[made] = latest
    stops = [
        Stop("l-shaped", made, 0, seconds, whole_flows(stages, iterate))
        for made, (iterate, seconds, _) in reached.items()
    ]
    plans = described(stops).assign(
        scenario_seconds=[solving for *_, solving in reached.values()], samples=samples
    )
    return {"plans": plans, "costs": judged(stages, stops, seed, count)}


def _keys(settings: Settings) -> list[Key]:
    runs = grid(distribution=settings["distributions"], network=settings["networks"])
    return [*runs, {"distribution": DISTRIBUTIONS[0], "network": "P1", "probe": 1}]


L_SHAPED = Experiment(
    "containers.l-shaped",
    "The paper's L-shaped method on P2 and P3, with all the cuts of Table 8",
    _run,
    _keys,
    quick={
        "networks": ("P2",),
        "distributions": DISTRIBUTIONS[:1],
        "samples": (20, 2, 1),
        "other_samples": (20, 2, 1),
        "cuts": 5,
        "other_cuts": (5, 5, 5),
        "scenarios": (2000, 10, 2),
    },
    full={
        "networks": ("P2", "P3"),
        "distributions": DISTRIBUTIONS,
        "samples": (SAMPLES, 200, 5),
        "other_samples": (SAMPLES, 20, 3),
        "cuts": CHECKPOINTS[-1],
        "other_cuts": (SAMPLES, SAMPLES, 640),
        "scenarios": (2000, 1000, 200),
    },
    allowed={
        "networks": OneOf(NETWORK_NAMES),
        "distributions": OneOf(DISTRIBUTIONS),
        "samples": COUNT_BY_NETWORK,
        "other_samples": COUNT_BY_NETWORK,
        "other_cuts": COUNT_BY_NETWORK,
        "scenarios": SCENARIOS_BY_NETWORK,
    },
)
