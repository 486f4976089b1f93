"""Searches the cost curve of one fleet, within a time limit if there is one."""

from collections.abc import Callable

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro.maintenance.cost_curve.batch import FleetBatch, curve_in, pack_fleet
from repro.maintenance.cost_curve.curve import Curve
from repro.maintenance.cost_curve.formulas import best_multipliers
from repro.maintenance.ours.limited_cycles import Searched
from repro.maintenance.problem import Fleet
from repro.maintenance.published.goyal_gunasekaran import rounded_multipliers
from repro.maintenance.searching.dispatch import (
    LIPSCHITZ_METHODS,
    MAX_STEPS,
    BatchAnswers,
    SearchOptions,
    search_batch,
)

TRACE_ROWS = 100_000
# Groups times steps, for the first try under a time limit: about a millisecond.
_FIRST_WORK = 200_000


def multiplier_rule(method: str) -> Callable[[Curve, float], Floats]:
    """How a method chooses the multipliers at its period."""
    return rounded_multipliers if method == "goyal-gunasekaran" else best_multipliers


def search_fleet(fleet: Fleet, method: str, gap: float, time_limit: float | None) -> Searched:
    """The best schedule that a method finds, with no regard to the workshop.

    Args:
        fleet: A fleet with no ``max_cycle``.
        method: One of `METHODS`.
        gap: ε for a Lipschitz search, as a share of the relaxation's cost.
        time_limit: Seconds, or None to run to the end.
    """
    batch, trace = pack_fleet(fleet), np.empty((TRACE_ROWS, 3))
    answers, finished = _search_in_time(batch, method, gap, time_limit, trace)
    period, steps = float(answers.period[0]), int(answers.steps[0])
    multiplier = multiplier_rule(method)(curve_in(batch, 0), period)
    evaluated = max(steps - (method in LIPSCHITZ_METHODS), 0)
    return Searched(period, multiplier, answers.bound[0], steps, trace[:evaluated], finished)


def _search_in_time(
    batch: FleetBatch, method: str, gap: float, time_limit: float | None, trace: Floats
) -> tuple[BatchAnswers, bool]:
    """The search's answer, and whether it ran to its end.

    Compiled code has no clock, so it starts again with twice the steps while there is time.

    Args:
        batch: A batch of one fleet.
        method: One of `METHODS`.
        gap: ε for a Lipschitz search, as a share of the relaxation's cost.
        time_limit: Seconds, or None to run to the end.
        trace: Shape (rows, 3). It receives the period, cost and move of the first steps.
    """
    if time_limit is not None:
        # The first call compiles or loads the search, and would pass for a very slow one.
        search_batch(batch, "goyal-gunasekaran", SearchOptions(max_steps=1))
    deadline = perf_counter() + (time_limit or np.inf)
    limit = MAX_STEPS if time_limit is None else max(_FIRST_WORK // len(batch.own_cycle_squared), 2)
    while True:
        began = perf_counter()
        answers = search_batch(batch, method, SearchOptions(gap, limit), trace)
        finished, now = bool(answers.steps[0] < limit), perf_counter()
        if finished or limit >= MAX_STEPS or now + 2 * (now - began) > deadline:
            return answers, finished
        limit = min(2 * limit, MAX_STEPS)
