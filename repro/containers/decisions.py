"""Checks the moves of week 1 that any method proposes, and prices them.

Week 1 is played through by `conditions`, which shares no code with the solvers. Only the weeks
after it need a solver, since their moves are chosen anew in each scenario.
"""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro._support.faults import Faults
from repro._support.readable import counted, readable
from repro.containers import conditions
from repro.containers.evaluation.common_scenarios import later_costs
from repro.containers.evaluation.final_test import is_unsettled
from repro.containers.evaluation.out_of_sample import margin
from repro.containers.methods.options import Options, is_enumerable
from repro.containers.model.indexing import AMBIGUOUS, UNKNOWN, WEEK, Table
from repro.containers.problem import Liner
from repro.containers.reporting import messages
from repro.containers.schema import LARGEST_VALUE
from repro.errors import unknown
from repro.report import DEFAULT_TOLERANCE, Report

_WHOLE_WITHIN = 1e-6
# Floating point counts every whole number up to about here.
_LARGEST_COUNT = 1e15


def check_decisions(
    liner: Liner,
    decisions: Mapping[str, Table],
    tolerance: float = DEFAULT_TOLERANCE,
    seed: int = 0,
) -> Report:
    """Test the table ``moves``, complete its leases, and find its expected cost.

    Args:
        liner: The problem.
        decisions: The tables of `schema.DECISIONS`, as arrays by column.
        tolerance: If it is above the default, the share to which each count is taken to be right.
        seed: Decides the scenarios that price the later weeks.

    Raises:
        InputError: A row names no call of week 1, or repeats another.
    """
    # This refuses a seed or a size of problem that `solve` would refuse.
    Options.suiting(liner, seed=seed)
    lifts = _lifts(liner, decisions["moves"])
    violations, is_negative = list(_miscounts(liner, lifts)), bool((lifts < 0).any())
    unload, load = np.maximum(lifts, 0.0)[:, None]
    supply, demand, slots = conditions.known_week(liner)
    # No solver's own error changes a whole number, so by default the counts are exact.
    share = tolerance if tolerance > DEFAULT_TOLERANCE else 0.0
    voyages = conditions.play_vessels(liner, load, unload, slots, share)
    violations += voyages.violations
    is_absurd = bool(violations) and lifts.max() > LARGEST_VALUE
    if is_negative or voyages.unloads_too_much or is_absurd:
        note = "The moves have no cost, because they lift containers that cannot exist."
        return Report(np.nan, tuple(violations), (note,))

    # A lease costs the same on every day, so to lease earlier than needed only adds storage.
    unaided = conditions.play_ports(liner, unload - load, supply, demand)
    leased = np.maximum.accumulate(np.maximum(-unaided, 0.0), axis=2)
    lease, stock = np.diff(leased, axis=2, prepend=0.0), unaided + leased
    first_week = conditions.total_cost(liner, load, unload, lease, stock, voyages.carried)
    costs = first_week + later_costs(liner, stock[0, :, -1], voyages.carried[0], seed)
    notes = [_on_first_week(first_week, lease.sum()), *_on_later_weeks(liner, costs, seed)]
    width = None if is_enumerable(liner) else margin(costs)
    return Report(float(costs.mean()), tuple(violations), tuple(filter(None, notes)), width)


def _lifts(liner: Liner, moves: Table) -> Floats:
    """The containers unloaded, and those loaded, each by size and row of ``calls``."""
    index, faults = liner.index, Faults()
    is_named = np.ones(len(moves["day"]), bool)
    for name, known in (("service", index.services), ("port", index.ports), ("size", index.sizes)):
        is_unknown = np.array([cell not in known for cell in moves[name]], bool)
        rows = np.flatnonzero(is_unknown).tolist()
        said = {row: unknown(name, moves[name][row], known) for row in rows}
        faults.rows(is_unknown, "moves", name, said.__getitem__)
        is_named &= ~is_unknown
    is_now = np.isin(moves["day"], np.arange(1, WEEK + 1))
    faults.rows(~is_now, "moves", "day", "must be from 1 to 7, since a plan decides only week 1")
    size, call = index.size_of(moves), index.call_of(moves)
    is_placed = is_named & is_now
    faults.rows(
        is_placed & (call == UNKNOWN), "moves", None, lambda row: _no_such_call(liner, moves, row)
    )
    twice = "the service calls there twice on that day; say which call"
    faults.rows(is_placed & (call == AMBIGUOUS), "moves", "call", twice)
    repeats = pd.DataFrame({"size": size, "call": call}).duplicated() & is_placed & (call >= 0)
    faults.rows(repeats, "moves", None, "an earlier row is about the same call and size")
    for name in ("unload", "load"):
        is_countable = np.abs(moves[name]) <= _LARGEST_COUNT
        faults.rows(~is_countable, "moves", name, "is too large to be a count of containers")
    faults.raise_any()

    lifts = np.zeros((2, len(index.sizes), len(index.weekday)))
    lifts[:, size, call] = moves["unload"], moves["load"]
    whole = np.rint(lifts)
    return np.where(np.abs(lifts - whole) <= _WHOLE_WITHIN, whole, lifts)


def _no_such_call(liner: Liner, moves: Table, row: int) -> str:
    """Say which calls the row could have meant.

    Args:
        liner: The problem.
        moves: The answer's table.
        row: The index of a row that fits no call.
    """
    service, port, index = moves["service"][row], moves["port"][row], liner.index
    there = np.flatnonzero((liner.calls["service"] == service) & (liner.calls["port"] == port))
    if not len(there):
        return f"{service} does not call at {port}"
    calls = (f"on day {index.weekday[call] + 1} (its call {index.number[call]})" for call in there)
    return f"in week 1, {service} calls at {port} only {' and '.join(calls)}"


def _miscounts(liner: Liner, lifts: Floats) -> Iterator[str]:
    """A sentence for each count that is negative, and for each that is not whole."""
    tests = (("cannot be negative", lifts < 0), ("must be a whole number", lifts != np.rint(lifts)))
    for rule, is_wrong in tests:
        for call, size, kind in np.argwhere(is_wrong.T):
            yield (
                f"{conditions.place_of(liner, call)}: the {('unload', 'load')[kind]} of the size "
                f"{liner.sizes['size'][size]} is {lifts[kind, size, call]:,.15g}, but it {rule}"
            )


def _on_first_week(cost: float, leased: float) -> str:
    if not leased:
        return f"Week 1 costs {readable(cost)}, and needs no lease."
    return (
        f"Week 1 costs {readable(cost)}. That includes leasing {counted(leased, 'container')}, "
        "each on the day on which a port lacks it, which is the cheapest way to make these moves."
    )


def _on_later_weeks(liner: Liner, costs: Floats, seed: int) -> Iterator[str]:
    """What the user should know about the expected cost. Some sentences may be empty.

    Args:
        liner: The problem.
        costs: Those of the whole horizon, by scenario.
        seed: The seed that drew the scenarios.
    """
    yield "Our solver planned the later weeks at least cost, from the state that week 1 leaves."
    if is_enumerable(liner):
        yield messages.on_futures(len(costs))
        yield messages.on_later_fractions(liner)
    else:
        yield (
            f"The cost is the mean of {len(costs):,} scenarios, which are the same for every "
            f"answer that is checked with the seed {seed}, and from which no method of ours learns."
        )
        if is_unsettled(costs, None):
            yield (
                "A few costly scenarios weigh so much that the margin may be too narrow; checking "
                "with other seeds would show by how much."
            )
    yield messages.on_horizon(liner)
