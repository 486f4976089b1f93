"""The networks of Tables 3 to 8, and the paper's methods as those tables run them."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from repro import containers
from repro._support.clock import perf_counter
from repro._support.options import validate_request
from repro.containers import Liner, instances
from repro.containers.evaluation.common_scenarios import count_scenarios, lower_bound
from repro.containers.methods.catalogue import MOST_ARCS_HELD, choose
from repro.containers.methods.first_week import FirstWeek, plan_first_week
from repro.containers.methods.options import (
    LARGE_ARCS,
    SMALL_ARCS,
    Options,
    count_arcs,
    is_enumerable,
)
from repro.containers.model import scenarios
from repro.containers.peers.extensive_form import extensive_model
from repro.containers.reporting.moves import moves_table
from repro.containers.two_stage.stages import Stages
from repro.errors import EngineError, InputError
from repro.papers.containers.experiments import (
    CURVATURE,
    DISTRIBUTIONS,
    L_SHAPED_GAP,
    NETWORK_NAMES,
    NETWORKS,
    SAMPLES,
)
from repro.papers.containers.long_l_shaped import L_SHAPED
from repro.papers.testbed import Instance, Program, Reference, Testbed
from repro.report import Report
from repro.runner import Task


def _instance(task: Task) -> list[Instance]:
    """The experiments p1, p2 and p3 have their network in their own names."""
    network = task.key.get("network") or task.experiment[-2:].upper()
    distribution, seed = task.key["distribution"], task.shared_seed("network")
    build = partial(instances.synthetic, network, seed, distribution)
    return [Instance(f"{network.lower()}-{distribution}", _count_ports(network), seed, build)]


def _count_ports(network: str) -> int:
    services = instances.SHAPES[network][0]
    return instances.rotations().ports.head(services).explode().nunique()


def table_settings(liner: Liner, method: str) -> dict[str, Any]:
    """The options that Tables 3, 5 and 6 give one of the paper's methods, and none for another.

    A small, a middling and a large network have those of P1, P2 and P3.
    """
    place = int(np.searchsorted([SMALL_ARCS, LARGE_ARCS], count_arcs(liner)))
    if method in ("spell", "spell-non", "shape"):
        return {"iterations": SAMPLES, "curvature": CURVATURE[NETWORK_NAMES[place]]}
    if method != "l-shaped":
        return {}
    samples, cuts = L_SHAPED.full["samples"][place], SAMPLES
    if liner.distribution in DISTRIBUTIONS[1:]:
        samples, cuts = (L_SHAPED.full[f"other_{name}"][place] for name in ("samples", "cuts"))
    return {"iterations": cuts, "samples": samples, "gap": L_SHAPED_GAP}


def _planned(liner: Liner, method: str, time_limit: float | None) -> tuple[FirstWeek, dict]:
    """What `containers.solve` does before it evaluates its plan, and that plan as an answer.

    Args:
        liner: The problem.
        method: Any of `containers.METHODS`.
        time_limit: Seconds allowed.
    """
    validate_request(method, containers.METHODS, time_limit)
    deadline = perf_counter() + (time_limit or np.inf)
    options, stages = Options.suiting(liner, **table_settings(liner, method)), Stages(liner)
    week = plan_first_week(stages, choose(liner, method), options, deadline)
    unload, load = (week.flows[:, stages.first.arcs[kind][0]] for kind in ("unload", "load"))
    return week, {"moves": moves_table(liner, unload, load)}


def extensive_programs(liner: Liner, samples: int, seed: int) -> Iterator[Program]:
    """The linear program that the method ``extensive`` solves.

    Args:
        liner: The problem.
        samples: How many scenarios it plans for, unless fewer futures are possible.
        seed: Decides those scenarios.
    """
    Options.suiting(liner, samples=samples, seed=seed)
    stages = Stages(liner)
    if samples > (most := MOST_ARCS_HELD["extensive"] // stages.second.cost.size):
        raise InputError(f"the extensive form can hold at most {most:,} scenarios of {liner}")
    if scenarios.count_futures(liner) <= samples:
        sample = list(scenarios.futures(liner))
        which = f"Its scenarios are all the possible futures, of which there are {len(sample):,}."
    else:
        sample = list(islice(scenarios.draw(liner, seed, scenarios.LEARNING), samples))
        which = (
            f"Its scenarios are the sample for which the method extensive plans with "
            f"samples={samples} and seed={seed}."
        )
    # Only the optimal value is wanted, and on a large network a vertex takes far longer to find.
    crossover = "off" if count_arcs(liner) > LARGE_ARCS else "on"
    model = extensive_model(stages, sample, np.inf, solver="ipm", run_crossover=crossover)
    answer = model.solve()
    if answer.status != "optimal":
        raise EngineError(f"HiGHS ended as {answer.status} on the extensive form")
    about = (
        f"This is the extensive form, in fractional containers. {which} They are equally likely. "
        f"The first {len(stages.cost):,} columns are week 1, and each scenario then has "
        f"{stages.second.cost.size:,} for its later weeks."
    )
    yield Program("extensive", about, answer.objective, model)


class ContainerTestbed(Testbed):
    """A method only plans week 1. Every plan, ours too, is then priced on the same scenarios."""

    def solve(self, problem: Liner, method: str, time_limit: float | None) -> dict:
        """The moves, without the out-of-sample evaluation that `containers.solve` would add."""
        return _planned(problem, method, time_limit)[1]

    def check(self, problem: Liner, answer: Any, tolerance: float, seed: int) -> Report:
        return containers.check(problem, answer, tolerance=tolerance, seed=seed)

    def reference(self, problem: Liner, time_limit: float | None, seed: int) -> Reference:
        deadline = perf_counter() + (time_limit or np.inf)
        week, answer = _planned(problem, "auto", time_limit)
        objective = containers.check(problem, answer, seed=seed).objective
        if week.bound is not None:
            return Reference(objective, min(week.bound, objective), note=week.note)
        bound, is_posterior = lower_bound(problem, week.flows, seed, deadline)
        is_statistical = not is_enumerable(problem)
        said = [week.note, _on_bound(count_scenarios(problem), is_posterior) * is_statistical]
        return Reference(objective, min(bound, objective), is_statistical, " ".join(said).strip())


def _on_bound(count: int, is_posterior: bool) -> str:
    if is_posterior:
        source = "It is the posterior bound: the mean cost, with hindsight, of"
    else:
        source = "No plan, even one made for them, has a lower mean cost in"
    return (
        f"The bound is statistical. {source} the {count:,} scenarios that price every answer. It "
        "is below the least expected cost on average, but it has a sampling error, as the "
        "objective has."
    )


TESTBED = ContainerTestbed(
    topic="containers",
    size_unit="ports",
    printed=[
        Instance("two-ports", 2, None, instances.two_ports),
        Instance("four-ports", 4, None, instances.four_ports),
    ],
    drawn=dict.fromkeys([*NETWORKS.values(), L_SHAPED], _instance),
    # With the settings of our tables, the paper's methods take 15 seconds on P1, but up to half an
    # hour on P2 or P3.
    raced=["two-ports", "p1-*"],
    paper_methods=["spell", "spell-non", "l-shaped", "myopic"],
    programs=extensive_programs,
    fineness=(4, "scenarios"),
)
