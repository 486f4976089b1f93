"""The coarsest valid partition of time (Definition 2.2), in exact arithmetic.

It holds the data's breakpoints, and is closed under each transit time, forwards and backwards.
So every arc carries each interval onto another. Intervals that arcs link form a *group*, and have
the same length. Cutting all intervals of a group at the same place keeps the partition valid,
whether or not the transit times vary.

Definition 2.2 shifts a breakpoint only by the transit time that follows it. Where the transit time
changes, we shift it by the one before as well: otherwise an interval may land on part of another.
"""

from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import floor, lcm, log10
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from repro._support.arrays import Floats, Ints
from repro.errors import Fault, InputError
from repro.flows.problem import Network

MOST_INTERVALS = 20_000
# Intervals times the count of arcs and nodes, which is the size of a time-expanded network.
MOST_COPIES = 500_000
# A float with no more digits than this is taken to be a decimal that someone typed.
_TYPED_DIGITS = 12
# A spreadsheet keeps 15 digits, so it may miss a simple fraction by this share.
_SPREADSHEET_PRECISION = 6e-15
# A time that was saved with fewer digits may stand for a fraction up to this denominator. That
# is only advised, as it changes the problem.
_SIMPLE_DENOMINATOR, _SHORT_PRECISION = 360, 1e-6

# The first and last tick of a range, and the ticks by which it moves.
Shift = tuple[int, int, int]


@dataclass(frozen=True)
class Timeline:
    """The intervals that every valid partition refines.

    Attributes:
        points: Their ends.
        group: The group of each interval.
        arc_row: By arc and interval, the row of the network's table that holds.
        node_row: The same by node.
        arrival: By arc and interval, the interval in which the flow arrives. It is -1 where the
            arc is closed, or the flow would arrive too late.
    """

    points: list[Fraction]
    group: Ints
    arc_row: Ints
    node_row: Ints
    arrival: Ints


@lru_cache(maxsize=4096)
def as_fraction(value: float) -> Fraction:
    """The number that a float stands for: a typed decimal, or a simple fraction such as 1/3."""
    if float(typed := f"{value:.{_TYPED_DIGITS}g}") == value:
        return Fraction(typed)
    simple = Fraction(value).limit_denominator(10**6)
    is_simple = abs(simple - value) <= _SPREADSHEET_PRECISION * abs(value)
    return simple if is_simple else Fraction(repr(value))


def rounded(times: Floats, step: float) -> Floats:
    return np.array([float(round(time / step) * as_fraction(step)) for time in times.tolist()])


def rounding_effect(arcs: Any, transit: Floats) -> str:
    """What other transit times change in a table of arcs, as a verb and its phrase, or nothing."""
    before = np.asarray(arcs["transit_time"], float)
    shift = np.abs(np.subtract(transit, before, out=np.zeros(len(before)), where=transit != before))
    if not (moved := np.count_nonzero(shift > _SPREADSHEET_PRECISION * before)):
        return ""
    effect = f"changes {moved:,} of the {len(before):,} transit times, by at most {shift.max():.2g}"
    if len(erased := np.flatnonzero((transit == 0) & (before > 0))):
        effect += (
            f", and turns {len(erased):,} into zero, such as that from {arcs['from'][erased[0]]} "
            f"to {arcs['to'][erased[0]]}; flow then crosses those arcs at once, so the cost may be "
            "too low"
        )
    return effect


def timeline(network: Network) -> Timeline:
    """Raises `InputError`, with a rounding that would do, if there are too many intervals."""
    most = min(MOST_INTERVALS, MOST_COPIES // (len(network.tail) + len(network.node_names)))
    transit = network.arcs["transit_time"]
    ticks, per_unit = _closure(network, transit, most)
    if not ticks:
        raise InputError(_refusal(network, most))
    place = {tick: index for index, tick in enumerate(ticks)}
    count = len(ticks) - 1

    def rows_in_force(table: np.ndarray, histories: tuple[Ints, ...]) -> Ints:
        times, which = np.unique(table["start"], return_inverse=True)
        first = [bisect_left(ticks, as_fraction(time) * per_unit) for time in times.tolist()]
        rows = np.concatenate(histories)
        owner = np.arange(len(histories)).repeat([len(own) for own in histories])
        begins = owner * count + np.minimum(first, count)[which[rows]]
        return rows.repeat(np.diff(begins, append=len(histories) * count)).reshape(-1, count)

    arc_row = rows_in_force(network.arcs, network.arc_rows)
    arrival = np.full(arc_row.shape, -1)
    delays = np.where(network.arcs["capacity"] > 0, transit, -1.0)[arc_row]
    for delay in np.unique(delays[delays >= 0]).tolist():
        shift = int(as_fraction(delay) * per_unit)
        landing = np.array([place.get(tick + shift, count) for tick in ticks[:-1]])
        arrival = np.where((delays == delay) & (landing < count), landing, arrival)
    links = np.nonzero(arrival >= 0)[1], arrival[arrival >= 0]
    graph = sparse.coo_array((np.ones(len(links[0])), links), shape=(count, count))
    return Timeline(
        [Fraction(tick, per_unit) for tick in ticks],
        connected_components(graph, directed=False)[1].astype(np.int64),
        arc_row,
        rows_in_force(network.nodes, network.node_rows),
        arrival,
    )


def _closure(network: Network, transit: Floats, most: int) -> tuple[list[int], int]:
    """The breakpoints in ticks, or none if they pass ``most``, and the ticks in a unit of time.

    Args:
        network: Gives the horizon and the times at which the data change.
        transit: A transit time for each row of its arcs, in place of their own.
        most: The most intervals.
    """
    if network.discrete:
        steps = int(network.horizon) + 1
        return list(range(steps + 1)) if steps <= most else [], 1
    arcs, horizon = network.arcs, network.horizon
    breaks = {
        horizon,
        *arcs["start"][np.concatenate(network.arc_rows)].tolist(),
        *network.nodes["start"][np.concatenate(network.node_rows)].tolist(),
    }
    exact = {time: as_fraction(time) for time in {*breaks, *transit.tolist()}}
    per_unit = lcm(*(time.denominator for time in exact.values()))
    tick = {time: int(value * per_unit) for time, value in exact.items()}
    spans: dict[int, list[tuple[int, int]]] = {}
    begins, delays, is_open = (
        column.tolist() for column in (arcs["start"], transit, arcs["capacity"] > 0)
    )
    for rows in map(np.ndarray.tolist, network.arc_rows):
        starts = [*(tick[begins[row]] for row in rows), tick[horizon]]
        for row, start, end in zip(rows, starts, starts[1:], strict=False):
            delay = tick[delays[row]]
            if delay and is_open[row] and start + delay < tick[horizon]:
                spans.setdefault(delay, []).append((start, min(end, tick[horizon] - delay)))
    shifts = [shift for delay, own in spans.items() for shift in _shifts(delay, own)]

    points = {tick[time] for time in breaks}
    unshifted = list(points)
    while unshifted and len(points) <= most + 1:
        point = unshifted.pop()
        found = {point + by for first, last, by in shifts if first <= point <= last} - points
        points |= found
        unshifted += found
    return sorted(points) if len(points) <= most + 1 else [], per_unit


def _shifts(delay: int, spans: list[tuple[int, int]]) -> list[Shift]:
    """The ranges of time that move by ``delay``, forwards and backwards, with overlaps joined."""
    joined: list[list[int]] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1][1] = max(joined[-1][1], end)
        else:
            joined.append([start, end])
    return [
        shift
        for start, end in joined
        for shift in ((start, end, delay), (start + delay, end + delay, -delay))
    ]


def _refusal(network: Network, most: int) -> Fault:
    if network.discrete:
        message = f"this network can have at most {most:,} steps; use a longer unit of time"
        return Fault(message, "settings", column="horizon")
    trouble = f"the transit times cut the horizon into more than {most:,} intervals"
    transit, power = network.arcs["transit_time"], floor(log10(network.horizon))
    meant = [Fraction(time).limit_denominator(_SIMPLE_DENOMINATOR) for time in transit.tolist()]
    simple = 1 / lcm(*(time.denominator for time in meant))
    is_meant = np.allclose(np.array(meant, float), transit, rtol=_SHORT_PRECISION, atol=0)
    if (
        is_meant
        and simple * most >= network.horizon
        and _closure(network, rounded(transit, simple), most)[0]
    ):
        advice = f"They are all but multiples of one step: use --set transit_step={simple:.15g}"
        return Fault(f"{trouble}. {advice}", "arcs", column="transit_time")
    sizes = (1, 2, 2.5, 5)
    steps = [float(f"{size}e{power - less}") for less in range(5, -1, -1) for size in sizes]
    for step in (step for step in steps if network.horizon / most <= step <= transit.max()):
        if _closure(network, moved := rounded(transit, step), most)[0]:
            advice = (
                f"Round them with --set transit_step={step:g}, the finest round step that can be "
                f"solved. It {rounding_effect(network.arcs, moved)}. A longer step solves faster"
            )
            return Fault(f"{trouble}. {advice}", "arcs", column="transit_time")
    advice = "Shorten the horizon, or round them and the rows' starts to one longer step"
    return Fault(f"{trouble}. {advice}", "arcs", column="transit_time")
