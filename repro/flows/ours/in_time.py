"""Turns a round's flow and prices, which are in shares of intervals, into functions of time."""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.compiled import kernel
from repro.flows.discretisation.flow import SAME_RATE, Flow
from repro.flows.discretisation.interval_data import IntervalData
from repro.flows.discretisation.partition import Partition
from repro.flows.ours.local_cuts import Copies, Slices, Stretches
from repro.flows.ours.rounds import Round
from repro.flows.pieces import Pieces, true_to_amounts


class Runs(NamedTuple):
    """The pieces on which a flow is constant and not zero, in order of arc and time.

    Attributes:
        copy: The arc copy that holds a piece.
        left: The share at which it begins.
        right: The share at which it ends.
        rate: Its rate, in amounts per whole interval.
    """

    copy: Ints
    left: Floats
    right: Floats
    rate: Floats


@kernel
def runs_of(flow: Stretches) -> Runs:
    """The stretches' halves that carry flow, with neighbours of one rate joined."""
    copy, count = np.empty(2 * len(flow.copy), np.int64), 0
    left, right, rate = np.empty(len(copy)), np.empty(len(copy)), np.empty(len(copy))
    for index in range(len(flow.copy)):
        middle = (flow.left[index] + flow.right[index]) / 2
        for half in range(2):
            start, end = (middle, flow.right[index]) if half else (flow.left[index], middle)
            own, last = flow.rate[index, half], count - 1
            if count and (copy[last], right[last], rate[last]) == (flow.copy[index], start, own):
                right[last] = end
            elif own:
                copy[count], left[count], right[count] = flow.copy[index], start, end
                rate[count] = own
                count += 1
    return Runs(copy[:count].copy(), left[:count].copy(), right[:count].copy(), rate[:count].copy())


def rate_pieces(copies: Copies, runs: Runs) -> Pieces:
    data, (copy, left, right, rate) = copies.data, runs
    interval = copies.interval[copy]
    start, end = _times(data, interval, left), _times(data, interval, right)
    length = data.length[interval]
    scale = copies.scales.arc[copies.arc[copy]]
    rate = true_to_amounts(rate / length, (right - left) * length, start, end, scale)
    return Pieces(len(data.capacity), copies.arc[copy], start, end, rate, rate)


@kernel
def count_pieces(flow: Stretches, arc: Ints, interval: Ints, points: Floats, length: Floats) -> int:
    """The number of intervals of time that a flow needs, for all arcs together.

    Args:
        flow: Its stretches.
        arc: For each arc copy, its arc.
        interval: For each arc copy, its interval.
        points: The ends of the intervals.
        length: Their lengths.
    """
    copy, left, right, rate = runs_of(flow)
    changes, last_arc, last_end, last_rate = {points[0], points[-1]}, -1, points[0], 0.0
    for run in range(len(copy)):
        k = interval[copy[run]]
        start, own = points[k] + left[run] * length[k], rate[run] / length[k]
        goes_on = arc[copy[run]] == last_arc and start == last_end
        if not (goes_on and abs(own - last_rate) <= SAME_RATE * own):
            changes.add(start)
            changes.add(last_end)
        last_end = points[k + 1] if right[run] == 1 else points[k] + right[run] * length[k]
        last_arc, last_rate = arc[copy[run]], own
    changes.add(last_end)
    return len(changes) - 1


def corners(copies: Copies, runs: Runs) -> Floats:
    """The times between which every rate is constant and every store is a straight line."""
    data, (copy, left, right, _) = copies.data, runs
    intervals = copies.interval[copy], copies.arcs.head[copy] % len(data.length)
    times = [_times(data, interval, share) for interval in intervals for share in (left, right)]
    return np.unique(np.concatenate([data.points, *times]))


def storage_pieces(copies: Copies, found: Round) -> Pieces:
    data, slices = copies.data, found.slices
    node, interval = (np.repeat(part, 2) for part in _places(data, slices))
    middle = (slices.left + slices.right) / 2
    left, right = (
        np.column_stack(two).ravel() for two in ((slices.left, middle), (middle, slices.right))
    )
    last = found.stored.ravel() + data.idle[node]
    first = np.where(np.diff(node, prepend=-1), (data.initial + data.idle)[node], np.roll(last, 1))
    times = _times(data, interval, left), _times(data, interval, right)
    return Pieces(len(data.supply), node, *times, first, last)


def price_pieces(copies: Copies, found: Round) -> Pieces:
    """The prices as users see them, without the cost of keeping a unit to the horizon."""
    data, slices = copies.data, found.slices
    place = node, interval = _places(data, slices)
    shares = slices.left, slices.right
    first, last = (
        slices.price[:, side] - (data.keeping[place] - data.keeping_fall[place] * share)
        for side, share in enumerate(shares)
    )
    start, end = (_times(data, interval, share) for share in shares)
    return Pieces(len(data.supply), node, start, end, first, last)


def on_one_partition(copies: Copies, runs: Runs, most_copies: int) -> Flow | None:
    """The flow with every cut copied to every arc, or None if that would be too large.

    Args:
        copies: The problem's data.
        runs: The flow.
        most_copies: The most arcs that its time-expanded network may have.
    """
    data, (copy, left, right, rate) = copies.data, runs
    groups, group = data.timeline.group, data.timeline.group[copies.interval[copy]]
    # Complex numbers sort by real part and then by imaginary part.
    cuts = np.unique(np.concatenate([groups + 0j, group + 1j * left, group + 1j * (right % 1)]))
    intervals = np.bincount(groups)[cuts.real.astype(np.int64)].sum()
    if intervals * (len(data.capacity) + len(data.supply)) > most_copies:
        return None
    partition = Partition(data, cuts.real.astype(np.int64), cuts.imag.copy())
    places, interval = partition.base + 1j * partition.share, copies.interval[copy]
    begin, stop = (np.searchsorted(places, interval + 1j * share) for share in (left, right))
    rates = np.zeros((len(data.capacity), len(partition)))
    for arc, first, last, own in zip(copies.arc[copy], begin, stop, rate, strict=True):
        rates[arc, first:last] = own
    return Flow(partition, rates)


def _places(data: IntervalData, slices: Slices) -> tuple[Ints, Ints]:
    """The node and the interval of each slice."""
    copy = np.repeat(np.arange(len(slices.first) - 1), np.diff(slices.first))
    return np.divmod(copy, len(data.length))


def _times(data: IntervalData, interval: Ints, share: Floats) -> Floats:
    """Points within intervals as times. The end of an interval stays exact.

    Args:
        data: Gives the intervals.
        interval: The interval of each point.
        share: How far through that interval it lies, from 0 to 1.
    """
    inside = data.points[interval] + share * data.length[interval]
    return np.where(share == 1, data.points[interval + 1], inside)
