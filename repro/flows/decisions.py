"""Checks a flow that any method found, from its table ``flows`` alone.

The rates decide everything else. An arc is idle where no row covers it, and what a node stores is
what has reached it less what has left. So nothing remains to be chosen, and the flow is followed
through the network by the same code that checks our own plans.
"""

from collections import defaultdict
from collections.abc import Mapping
from math import nan

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.faults import Faults
from repro._support.readable import counted
from repro.errors import unknown
from repro.flows.checking.replay import Replay
from repro.flows.checking.rows import ORDINARY_PRECISION, Rows, instant_of
from repro.flows.checking.wording import arc_name
from repro.flows.pieces import Pieces
from repro.flows.problem import Network
from repro.report import DEFAULT_TOLERANCE, Report

Table = Mapping[str, np.ndarray]

# A solver leaves traces of flow on idle arcs, which no share of their own size can excuse. So any
# bound may also be passed by this part of the tolerance, as a share of an ordinary amount.
_TRACES = 0.1
_WHOLE_PRECISION = 1e-6
# The cost of larger figures could overflow.
_LARGEST_FIGURE = 1e40
_COMPLETED = (
    "An arc carries nothing at times that no row covers, and the storage at each node was worked "
    "out from the flows."
)


def check_decisions(
    network: Network, decisions: Mapping[str, Table], tolerance: float = DEFAULT_TOLERANCE
) -> Report:
    """Find what a flow costs, and every stretch of time in which it breaks a bound.

    Args:
        network: The arcs and nodes.
        decisions: The table ``flows``, with the columns of `DECISIONS` or, in discrete time, with
            those of `STEP_DECISIONS`.
        tolerance: The share to which each rate and time is taken to be right.

    Raises:
        InputError: A row names no arc of the network, or ends before it starts.
    """
    table, faults = decisions["flows"], Faults()
    arcs = arcs_named(network, table, faults)
    start, end, rate = _figures(network, table, faults)
    faults.raise_any()
    fractions = []
    if network.discrete:
        times = np.array([start, end])
        is_whole = np.abs(times - np.round(times)) <= _WHOLE_PRECISION
        start, end = np.where(is_whole, np.round(times), times)
        fractions = [
            f"{arc_name(network, arcs[row])} has a row at time "
            f"{times[is_whole[:, row].argmin(), row]:.12g}, which is no whole step"
            for row in np.flatnonzero(~is_whole.all(axis=0) & (rate != 0))
        ]
    rates, overlapping = _added_up(len(network.tail), arcs, np.array([start, end]), rate)
    rows = Rows(network, rates, max(_TRACES * tolerance, ORDINARY_PRECISION))
    replay = Replay(rows, rates, share=tolerance)
    notes = [_COMPLETED]
    if overlapping:
        notes.append(f"Rows overlap on {counted(overlapping, 'arc')}, and their rates were added.")
    if empty := int(np.count_nonzero((end <= start) & (rate != 0))):
        notes.append(f"No flow is sent by {counted(empty, 'row')} whose start and end are equal.")
    return Report(nan if fractions else replay.cost, (*fractions, *replay.violations), tuple(notes))


def arcs_named(network: Network, table: Table, faults: Faults) -> Ints:
    """The arc of each row. Its ``name`` may be left empty unless the arc has a parallel one.

    Args:
        network: The arcs and nodes.
        table: Has the columns ``from``, ``to`` and ``name``.
        faults: Takes the rows that name no arc.
    """
    joining: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for arc, (tail, head, name) in enumerate(network.arc_names.tolist()):
        joining[tail, head][name] = arc
    ends, names = list(zip(table["from"], table["to"], strict=True)), table["name"]

    def arc_of(row: int) -> int:
        own = joining[ends[row]]
        return own.get(names[row], -1) if names[row] or len(own) != 1 else min(own.values())

    def misnamed(row: int) -> str:
        own, between = joining[ends[row]], "from {!r} to {!r}".format(*ends[row])
        if not names[row]:
            return f"{len(own)} arcs lead {between}, so name one of them: {', '.join(own)}"
        if not any(own):
            return f"the arc {between} has no name, so leave this empty"
        return f"among the arcs {between}: {unknown('name', names[row], filter(None, own))}"

    def missing(row: int) -> str:
        return "the network has no such arc: none leads from {!r} to {!r}".format(*ends[row])

    arcs = np.array([arc_of(row) for row in range(len(ends))], np.int64)
    is_joined = np.array([bool(joining[pair]) for pair in ends], bool)
    faults.rows(~is_joined, "flows", "from", missing)
    faults.rows(is_joined & (arcs < 0), "flows", "name", misnamed)
    return arcs


def _figures(network: Network, table: Table, faults: Faults) -> tuple[Floats, Floats, Floats]:
    """Each row's start, end and rate. Step t is the stretch of time from t to t + 1."""
    columns = ("step", "amount") if "step" in table else ("start", "end", "rate")
    figures = {name: np.asarray(table[name], float) for name in columns}
    for name, values in figures.items():
        message = f"expected a number between {-_LARGEST_FIGURE:g} and {_LARGEST_FIGURE:g}"
        faults.rows(~(np.abs(values) <= _LARGEST_FIGURE), "flows", name, message)
    if "step" in figures:
        return figures["step"], figures["step"] + 1, figures["amount"]
    start, end, rate = figures.values()
    faults.rows(end < start - instant_of(network), "flows", "end", "is before the start")
    return start, end, rate


def _added_up(count: int, arcs: Ints, times: Floats, rate: Floats) -> tuple[Pieces, int]:
    """The rate on each arc, and the number of arcs on which rows overlap.

    Args:
        count: The number of arcs in the network.
        arcs: Each row's arc.
        times: (2, rows) Its start and its end.
        rate: Its rate.
    """
    sends = (rate != 0) & (times[1] > times[0])
    # Complex numbers sort by real part and then by imaginary part: here by arc and then by time.
    cuts, places = np.unique((arcs + 1j * times)[:, sends].ravel(), return_inverse=True)
    rates, covering = np.zeros(len(cuts)), np.zeros(len(cuts), int)
    # A running sum of the jumps would leave the rounding of a huge rate in all that follow it.
    for first, last, value in zip(*places.reshape(2, -1).tolist(), rate[sends], strict=True):
        rates[first:last] += value
        covering[first:last] += 1
    held, owner = np.flatnonzero(rates), cuts.real.astype(np.int64)
    ends = cuts.imag[held], cuts.imag[held + 1]
    pieces = Pieces(count, owner[held], *ends, rates[held], rates[held])
    return pieces, len(np.unique(owner[covering > 1]))
