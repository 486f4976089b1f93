"""Runs a method until it ends or its time does, and makes its plan whole."""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro._support.progress import progress
from repro.containers.methods.catalogue import ONE_STEP, all_futures, learn
from repro.containers.methods.options import Options
from repro.containers.ours.whole_optimum import whole_optimum
from repro.containers.reporting import messages
from repro.containers.two_stage.rounding import rounded
from repro.containers.two_stage.stages import Stages
from repro.errors import TimeLimitError

_LEARNING_PART = 0.7
# Judging takes two scenarios at least, and solves each twice. One more allows for an iteration.
_SOLVES_RESERVED = 5


class FirstWeek(NamedTuple):
    """A method's plan.

    Attributes:
        flows: In whole containers, by size and arc.
        unrounded: The flows that the method asked for.
        note: What cut the method short, if anything did.
        bound: No plan has a lower expected cost, if the method has proved that.
    """

    flows: Floats
    unrounded: Floats
    note: str = ""
    bound: float | None = None


def plan_first_week(
    stages: Stages, method: str, options: Options, deadline: float = np.inf
) -> FirstWeek:
    """Plan week 1.

    Args:
        stages: The two-stage model.
        method: One of `METHODS`, other than ``auto``.
        options: Its seed, effort and settings.
        deadline: The `perf_counter` time by which the plan should also have been judged.
    """
    now, count = perf_counter(), 0
    learning_ends = now + _LEARNING_PART * (deadline - now)
    try:
        if method == "exact":
            flows, bound = whole_optimum(stages, all_futures(stages.liner), learning_ends)
            return FirstWeek(flows, flows, bound=bound)
        with progress(method, options.iterations) as advance:
            for iterate in learn(stages, method, options, learning_ends):
                count += 1
                advance()
                judging_begins = deadline - _SOLVES_RESERVED * stages.last_solve_seconds
                is_last = method in ONE_STEP or count == options.iterations
                if not is_last and perf_counter() >= min(learning_ends, judging_begins):
                    return FirstWeek(*rounded(stages, iterate), messages.OUT_OF_TIME)
    except TimeLimitError:
        if method == "extensive":
            raise
        if count:
            return FirstWeek(*rounded(stages, iterate), messages.OUT_OF_TIME)
        note = messages.NO_WHOLE_PLAN if method == "exact" else messages.NO_CUTS
        return FirstWeek(*rounded(stages, next(learn(stages, "mean-value", options))), note)
    unfinished = method.startswith("l-shaped") and count == options.iterations
    return FirstWeek(*rounded(stages, iterate), messages.UNFINISHED * unfinished)
