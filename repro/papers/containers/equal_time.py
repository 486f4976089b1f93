"""SPELL and the L-shaped methods from one start, each with the same processor time.

The time is what SPELL takes for each value of the setting ``iterations``. A small sample leaves an
L-shaped method time for many cuts, and a large one for few, so each runs with several ``sizes`` of
sample. The largest is ``most_samples``, and each of the others is a quarter of the one before.
"""

from collections.abc import Iterator, Sequence
from itertools import cycle, islice, product
from time import thread_time

import pandas as pd

from repro.containers.evaluation import out_of_sample
from repro.containers.methods.catalogue import MEAN_OF, learn
from repro.containers.methods.options import Options
from repro.containers.model import scenarios
from repro.containers.ours.refined_spell import spreads
from repro.containers.two_stage.rounding import whole_flows
from repro.containers.two_stage.stages import Iterate, Stages
from repro.papers.containers.experiments import (
    COUNT_BY_NETWORK,
    CURVATURE,
    NETWORK_NAMES,
    SAMPLES,
    SCENARIOS_BY_NETWORK,
    run_method,
)
from repro.papers.containers.fair_tests import cuts_from, liner_of, of_network
from repro.runner import Experiment, OneOf, Tables, Task, Whole, grid

RIVALS = ("l-shaped", "l-shaped-strong")


def reached_after(
    run: Iterator[Iterate], times: Sequence[float]
) -> list[tuple[int, float, Iterate]]:
    """The rounds, seconds and plan after each time. The round that is under way may finish.

    Args:
        run: A method. If it ends early, its last plan stands.
        times: Processor seconds, in rising order.
    """
    began, reached = thread_time(), list[tuple[int, float, Iterate]]()
    for count, iterate in enumerate(run, start=1):
        seconds = thread_time() - began
        reached += [(count, seconds, iterate) for time in times[len(reached) :] if seconds >= time]
        if len(reached) == len(times):
            break
    return reached + [(count, seconds, iterate)] * (len(times) - len(reached))


def _equal_time(task: Task) -> Tables:
    name, budgets = task.key["network"], task.settings["iterations"]
    liner = liner_of(task)
    seed, most = task.shared_seed("scenarios"), of_network(task, "most_samples")
    options = Options(seed, budgets[-1], curvature=CURVATURE[name])
    # This also loads the compiled steps, which SPELL would otherwise pay for.
    (start,) = learn(Stages(liner), "mean-value", options)
    spell = run_method(Stages(liner), "spell", options, budgets)
    drawn = list(islice(scenarios.draw(liner, seed, scenarios.LEARNING), max(most, MEAN_OF)))
    spread, times = spreads(Stages(liner), drawn), [stop.seconds for stop in spell]
    rivals, plans = [], [stop.flows for stop in spell]
    for size, rival in product(range(task.settings["sizes"]), RIVALS):
        stages, samples = Stages(liner), max(most // 4**size, 1)
        run = cuts_from(stages, rival, drawn[:samples], start.state, spread)
        for rounds, seconds, iterate in reached_after(run, times):
            rivals.append((rival, samples, rounds, seconds))
            plans.append(whole_flows(stages, iterate))

    sample = out_of_sample.unseen(liner, seed, of_network(task, "scenarios"))
    costs, rows = out_of_sample.costs_of(Stages(liner), plans, sample), []
    # Each run gave a plan for each of SPELL's stops, in the same order.
    for place, entry, own in zip(cycle(range(len(spell))), rivals, costs[len(spell) :]):
        stop, of_spell = spell[place], costs[place]
        dearer = out_of_sample.percent_above(own, of_spell)
        rows.append((stop.iterations, stop.seconds, of_spell.mean(), *entry, *dearer))
    columns = "iterations spell_seconds spell_cost rival samples rounds rival_seconds dearer margin"
    return {"rivals": pd.DataFrame(rows, columns=columns.split()).round(4)}


EQUAL_TIME = Experiment(
    "containers.equal-time",
    "The L-shaped methods with samples of several sizes, in the time that SPELL takes",
    _equal_time,
    keys=lambda settings: grid(network=settings["networks"]),
    quick={
        "networks": ("P1",),
        "iterations": (10, 40),
        "most_samples": (16,),
        "sizes": 2,
        "scenarios": (20,),
    },
    full={
        "networks": ("P1", "P2", "P3"),
        "iterations": (160, SAMPLES),
        "most_samples": (1024, 128, 64),
        "sizes": 3,
        "scenarios": (2000, 400, 100),
    },
    timed=True,
    measured=("rounds", "dearer", "margin"),
    allowed={
        "networks": OneOf(NETWORK_NAMES),
        "iterations": Whole(rising=True),
        "most_samples": COUNT_BY_NETWORK,
        "scenarios": SCENARIOS_BY_NETWORK,
    },
)
