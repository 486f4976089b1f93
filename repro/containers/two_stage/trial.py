"""Plays one plan through many scenarios, and keeps what a planner will want to know of them."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.progress import progress
from repro.containers.model.indexing import WEEK
from repro.containers.model.scenarios import Scenario
from repro.containers.model.time_space import TimeSpace
from repro.containers.two_stage.stages import Stages

# On a smaller network the threads would only wait for each other's Python.
THREADED_FROM_ARCS = 5000


class Decisions(NamedTuple):
    """Loads and unloads by week, size and call, and leases by week, size, day and port."""

    load: Floats
    unload: Floats
    lease: Floats

    @classmethod
    def of(cls, network: TimeSpace, flow: Floats) -> "Decisions":
        kinds = ("load", "unload", "short")
        load, unload, lease = (flow[:, network.arcs[kind]].swapaxes(0, 1) for kind in kinds)
        return cls(load, unload, lease.reshape(*lease.shape[:2], WEEK, -1))


class Trial(NamedTuple):
    """How a plan fared.

    Attributes:
        costs: Of the whole horizon, by scenario.
        posterior: The least cost of each scenario, with hindsight.
        leases: After week 1, by scenario, size and port.
        unloads: After week 1, the mean by week, size and call.
        witness: The first scenario and the decisions after week 1 in it, for `check`.
    """

    costs: Floats
    posterior: Floats
    leases: Floats
    unloads: Floats
    witness: tuple[Scenario, Decisions]


def play(
    stages: Stages,
    flows: Floats,
    sample: Iterable[Scenario],
    is_enough: Callable[[list[float], list[float]], bool],
    gap: float,
    threads: int,
) -> Trial:
    """Each scenario is solved after the plan, and with hindsight, on two threads if allowed.

    Args:
        stages: The two-stage model.
        flows: Those of week 1, by size and arc.
        sample: The scenarios.
        is_enough: Says from the costs so far, and those with hindsight, whether to stop early.
        gap: Each scenario is solved to this relative gap, or better.
        threads: The most that may run at once.
    """
    second, state = stages.second, flows.ravel()[stages.state_columns]
    first_week = float((stages.first.cost * flows).sum())
    is_threaded = threads > 1 and second.cost.size >= THREADED_FROM_ARCS
    costs: list[float] = []
    posterior, leases, unloads = [], [], np.zeros(1)
    with progress("judging", None) as advance, ThreadPoolExecutor(1) as helper:
        for scenario in sample:
            aside = helper.submit(stages.hindsight, scenario, gap) if is_threaded else None
            later = stages.continuation(second.case(scenario), state, gap)
            decisions = Decisions.of(second, later.flow)
            if not costs:
                witness = scenario, decisions
            costs.append(first_week + later.cost)
            leases.append(decisions.lease.sum(axis=(0, 2)))
            unloads = unloads + decisions.unload
            posterior.append((aside.result() if aside else stages.hindsight(scenario, gap))[0])
            advance()
            if is_enough(costs, posterior):
                break
    mean_unloads = unloads / len(costs)
    return Trial(np.array(costs), np.array(posterior), np.array(leases), mean_unloads, witness)
