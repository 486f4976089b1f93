"""Chooses the scenarios on which `solve` evaluates its plan, and decides when they are enough."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro.containers.evaluation import out_of_sample
from repro.containers.methods.catalogue import all_futures
from repro.containers.methods.options import (
    LARGE_ARCS,
    SMALL_ARCS,
    Options,
    count_arcs,
    is_enumerable,
)
from repro.containers.model.scenarios import Scenario, count_past_weeks
from repro.containers.problem import Liner
from repro.containers.recourse.pricing import CLOSE, EXACT
from repro.containers.two_stage.stages import Stages
from repro.containers.two_stage.trial import Trial, play

# A sample that has not yet met a rare shortage looks precise. That matters most where ports are
# few, so up to so many arcs, judging takes so many scenarios at least.
_LEAST_SCENARIOS = ((SMALL_ARCS, 300), (LARGE_ARCS, 100), (np.inf, 30))
# Likewise, one past week may hold most of the risk.
_LEAST_FOR_A_PAST_WEEK = 10
# An excess over hindsight below this part of the cost is within the precision of a scenario.
_NO_EXCESS = 2 * CLOSE


def evaluation_scenarios(liner: Liner, options: Options) -> tuple[Iterator[Scenario], int]:
    """The scenarios to judge on, and their number. Futures are shuffled, in case time runs out."""
    if not is_enumerable(liner):
        return out_of_sample.unseen(liner, options.seed, options.scenarios), options.scenarios
    futures = all_futures(liner)
    order = np.random.default_rng(options.seed).permutation(len(futures))
    return (futures[number] for number in order), len(futures)


def least_scenarios(liner: Liner) -> int:
    """The fewest whose margin can be trusted."""
    least = next(least for arcs, least in _LEAST_SCENARIOS if count_arcs(liner) <= arcs)
    return max(least, _LEAST_FOR_A_PAST_WEEK * count_past_weeks(liner))


def scenario_gap(liner: Liner) -> float:
    """How closely each scenario is solved."""
    return EXACT if is_enumerable(liner) else CLOSE


def is_unsettled(costs: ArrayLike, posterior: ArrayLike | None) -> bool:
    """Whether a few scenarios decide the mean cost, or its excess over ``posterior`` if given."""
    own = np.asarray(costs, float)
    samples = [own] if posterior is None else [own, own - np.asarray(posterior)]
    return any(
        np.ptp(sample) > _NO_EXCESS * own.mean() and out_of_sample.is_too_skewed(sample)
        for sample in samples
    )


def judge(stages: Stages, flows: Floats, options: Options, deadline: float) -> tuple[Trial, bool]:
    """Evaluate a plan until its cost is precise enough. Also says whether time ran out first.

    Args:
        stages: The two-stage model.
        flows: Those of week 1, by size and arc.
        options: Gives the seed, the most scenarios, and the margin at which to stop.
        deadline: The `perf_counter` time by which to end.
    """
    liner = stages.liner
    sample, count = evaluation_scenarios(liner, options)
    target = 0.0 if is_enumerable(liner) else options.margin
    least = least_scenarios(liner)

    def is_precise(costs: list[float] | Floats, posterior: list[float] | Floats) -> bool:
        return (
            target > 0
            and len(costs) >= least
            and out_of_sample.margin(costs) <= target * float(np.mean(costs))
            and not is_unsettled(costs, None if options.gap_samples else posterior)
        )

    def is_enough(costs: list[float], posterior: list[float]) -> bool:
        is_late = len(costs) >= 2 and perf_counter() + 2 * stages.last_solve_seconds >= deadline
        return is_late or is_precise(costs, posterior)

    trial = play(stages, flows, sample, is_enough, scenario_gap(liner), options.threads)
    return trial, len(trial.costs) < count and not is_precise(trial.costs, trial.posterior)
