"""Runs one method on many fleets in one compiled call. A single solve is a batch of one."""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.compiled import inner_kernel
from repro.maintenance.cost_curve.batch import FleetBatch, curve_in
from repro.maintenance.cost_curve.curve import SAME_COST, Curve, cost_at
from repro.maintenance.cost_curve.relaxation import relaxed_cost_at, relaxed_period
from repro.maintenance.ours.junction_chords import STACK_ROW, STACK_ROWS, junction_chords
from repro.maintenance.published.evtushenko import evtushenko
from repro.maintenance.published.goyal_gunasekaran import goyal_gunasekaran
from repro.maintenance.published.improved_lipschitz import improved_lipschitz
from repro.maintenance.published.junction_sweep import HEAP_ROW, junction_sweep
from repro.maintenance.published.search_range import SearchRange, search_limits, upper_crossing

METHODS = (
    "junction",
    "junction-sweep",
    "improved-lipschitz",
    "dynamic-lipschitz",
    "evtushenko",
    "goyal-gunasekaran",
)
_JUNCTION, _SWEEP, _IMPROVED, _DYNAMIC, _EVTUSHENKO, _GOYAL = range(len(METHODS))
# Their last step leaves the range: it is counted, but has no row in the trace.
LIPSCHITZ_METHODS = METHODS[_IMPROVED:_GOYAL]

DEFAULT_GAP = 1e-4
MAX_STEPS = 100_000_000


class SearchOptions(NamedTuple):
    """How to search. All but the first two try other readings of the thesis's Lipschitz searches.

    Attributes:
        gap: ε, as a share of the relaxation's cost.
        max_steps: The most steps for one fleet.
        starts: Shape (fleets,). Periods to use in place of the relaxation's minimum, or none.
            The bounds returned are then no proof.
        from_lower_end: Whether the first best cost is that at the lower end, in place of v(FP).
        cut: Whether the range stops at the common cycle, if that comes before Lemma 4's end.
        ends: Shape (2,). The two ends of the range, in place of those computed, or none.
        upper_end_factor: A factor on the range's upper end.
    """

    gap: float = DEFAULT_GAP
    max_steps: int = MAX_STEPS
    starts: Floats = np.empty(0)
    from_lower_end: bool = False
    cut: bool = True
    ends: Floats = np.empty(0)
    upper_end_factor: float = 1.0


class BatchAnswers(NamedTuple):
    """Arrays of shape (fleets,). Costs and bounds leave out the constant u."""

    period: Floats
    cost: Floats
    bound: Floats
    steps: Ints


def search_batch(
    batch: FleetBatch, method: str, options: SearchOptions, trace: Floats | None = None
) -> BatchAnswers:
    """Solve every fleet of a batch.

    Args:
        batch: The fleets' cost curves.
        method: One of `METHODS`.
        options: When to stop, and how to begin.
        trace: Shape (rows, 3). It receives the period, cost and move of the first steps. Each
            fleet writes over the one before.
    """
    count = len(batch.setup)
    answers = BatchAnswers(
        np.empty(count), np.empty(count), np.empty(count), np.empty(count, np.int64)
    )
    stack = np.empty(STACK_ROWS, STACK_ROW)
    heap = np.empty(np.diff(batch.ends).max() if method == METHODS[_SWEEP] else 0, HEAP_ROW)
    trace = np.empty((0, 3)) if trace is None else trace
    _search_all(batch, METHODS.index(method), options, stack, heap, trace, answers)
    return answers


# Only for compiled callers: without reference counts, a slice returns to Python as its whole array.
_compiled_curve_in = inner_kernel(curve_in)


@inner_kernel
def _search_all(
    batch: FleetBatch,
    method: int,
    options: SearchOptions,
    stack: np.ndarray,
    heap: np.ndarray,
    trace: Floats,
    answers: BatchAnswers,
) -> None:
    """The compiled loop of `search_batch`.

    Args:
        batch: The fleets' cost curves.
        method: The method's place in `METHODS`.
        options: When to stop, and how to begin.
        stack: Working room for `junction_chords`.
        heap: Working room for `junction_sweep`.
        trace: Shape (rows, 3). It receives the period, cost and move of the first steps.
        answers: Arrays of shape (fleets,), which it fills.
    """
    max_steps = options.max_steps
    for index in range(len(batch.setup)):
        curve, unit = _compiled_curve_in(batch, index), batch.unit[index]
        if curve.setup <= 0:
            period, steps = unit if unit else _shortest_own_cycle(curve), 0
            cost = bound = cost_at(curve, period)
        elif method == _JUNCTION:
            period, cost, steps = junction_chords(curve, unit, max_steps, stack, trace)
            bound = cost * (1 - SAME_COST)
        elif method == _SWEEP:
            period, cost, steps = junction_sweep(curve, max_steps, heap, trace)
            bound = cost * (1 - SAME_COST)
        elif method == _GOYAL:
            period, cost, steps = goyal_gunasekaran(curve, max_steps, trace)
            bound = relaxed_cost_at(curve, relaxed_period(curve))
        else:
            start = options.starts[index] if len(options.starts) else relaxed_period(curve)
            period, cost, bound, steps = _lipschitz(curve, start, method, options, trace)
        if steps >= max_steps:
            bound = relaxed_cost_at(curve, relaxed_period(curve))
        answers.period[index], answers.cost[index] = period, cost
        answers.bound[index], answers.steps[index] = bound, steps


@inner_kernel
def _shortest_own_cycle(curve: Curve) -> float:
    """With no set-up, `Fleet` has made sure that every own cycle is a multiple of this one."""
    least = inf
    for square in curve.own_cycle_squared:
        least = min(least, square)
    return sqrt(least)


@inner_kernel
def _lipschitz(
    curve: Curve, period: float, method: int, options: SearchOptions, trace: Floats
) -> tuple[float, float, float, int]:
    """The period, cost, bound and steps of one of the three Lipschitz searches.

    The relaxation's Steps 1 to 4 in §5.4 come first. In Lemma 3's case they leave no gap.

    Args:
        curve: The fleet's cost curve.
        period: T^(R), the period at which the relaxation is taken to be least.
        method: The method's place in `METHODS`.
        options: When to stop, and how to begin.
        trace: Shape (rows, 3). It receives the period, cost and move of the first steps.
    """
    relaxed, cost = relaxed_cost_at(curve, period), cost_at(curve, period)
    epsilon = options.gap * relaxed
    if cost - relaxed <= epsilon:
        return period, cost, relaxed, 0
    low, high = search_limits(curve, cost)
    if not options.cut:
        high = upper_crossing(curve, cost)
    if len(options.ends):
        low, high = options.ends[0], options.ends[1]
    if options.from_lower_end:
        period, cost = low, cost_at(curve, low)
    search = SearchRange(low, high * options.upper_end_factor, period, cost, epsilon)
    max_steps = options.max_steps
    if method == _IMPROVED:
        period, cost, steps = improved_lipschitz(curve, search, max_steps, trace)
    else:
        period, cost, steps = evtushenko(curve, search, method == _DYNAMIC, max_steps, trace)
    # The step that leaves the range is never evaluated, so the stretch before it is covered from
    # one side only. If the range was cut at the common cycle, that proves 2ε and not ε.
    return period, cost, max(relaxed, cost - 2 * epsilon), steps
