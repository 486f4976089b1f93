"""Flows and prices whose cuts are local: each node has its own, in each interval of the timeline.

A *copy* is an arc or a node in one interval. Within it, time is a share from 0 to 1, and the units
are those of `IntervalData`. Node i in interval k is the copy i·M + k.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from repro._support.arrays import Floats, Ints
from repro.flows.discretisation.interval_data import IntervalData
from repro.flows.precision.scales import Scales

# What a stretch is to the next static problem. A closed one is left out, and keeps its rate. An
# open one takes part until a cut meets it. A needed one hands each cut on to its other end.
CLOSED, OPEN, NEEDED = range(3)


class ArcCopies(NamedTuple):
    """Every arc in every interval in which it can be used, in order of arc and time.

    Attributes:
        tail: The node copy that it leaves.
        head: The node copy that it reaches.
        cost: Its cost at the share 0.
        slope: The rise in that cost up to the share 1.
        capacity: Its greatest rate, which may be infinite.
    """

    tail: Ints
    head: Ints
    cost: Floats
    slope: Floats
    capacity: Floats


class NodeCopies(NamedTuple):
    """Every node in every interval. The arrays are `IntervalData`'s, made flat.

    Attributes:
        supply: What a node supplies in the interval, or needs if it is negative.
        limit: Its storage limit at the share 0.
        limit_rise: The rise in that limit up to the share 1.
        last_limit: The limit at the share 1, which the next interval may lower.
        initial: The initial storage, by node and not by copy.
    """

    supply: Floats
    limit: Floats
    limit_rise: Floats
    last_limit: Floats
    initial: Floats


class Slices(NamedTuple):
    """The pieces into which the node copies are cut, in order, with a linear price on each.

    Attributes:
        first: (node copies + 1) Copy v has the slices from ``first[v]`` up to ``first[v + 1]``.
        left: The share at which a slice begins.
        right: The share at which it ends.
        price: (slices, 2) The worth of a unit at those two ends.
    """

    first: Ints
    left: Floats
    right: Floats
    price: Floats


class Stretches(NamedTuple):
    """The pieces of the arc copies, in order. Where there is none, a copy is closed and empty.

    A closed stretch is full. Any other covers exactly one slice at each of its two ends.

    Attributes:
        copy: The arc copy that holds a stretch.
        left: The share at which it begins.
        right: The share at which it ends.
        rate: (stretches, 2) The rates on its two halves.
        role: `CLOSED`, `OPEN` or `NEEDED`.
    """

    copy: Ints
    left: Floats
    right: Floats
    rate: Floats
    role: NDArray[np.int8]


@dataclass(frozen=True, eq=False)
class Copies:
    """A problem's data, as the kernels take them.

    Attributes:
        arc: For each arc copy, its arc.
        interval: For each arc copy, its interval.
        scales: The sizes against which rounding is measured.
    """

    data: IntervalData
    arcs: ArcCopies
    nodes: NodeCopies
    arc: Ints
    interval: Ints
    scales: Scales

    @cached_property
    def node_length(self) -> Floats:
        """For each node copy, the length of its interval."""
        return np.tile(self.data.length, len(self.data.supply))

    @classmethod
    def of(cls, data: IntervalData, scales: Scales) -> "Copies":
        arc, interval = usable = np.nonzero(data.capacity)
        count = len(data.length)
        arcs = ArcCopies(
            data.network.tail[arc] * count + interval,
            data.network.head[arc] * count + data.arrival[usable],
            data.cost[0][usable],
            data.cost[1][usable],
            np.where(data.unlimited[usable], np.inf, data.capacity[usable]),
        )
        by_node = data.supply, data.limit, data.limit_rise, data.last_limit, data.initial
        nodes = NodeCopies(*(np.array(values, float).ravel() for values in by_node))
        return cls(data, arcs, nodes, arc, interval, scales)


class Expansion(NamedTuple):
    """AP(P) on local cuts, as plain arrays. The transit arcs come first, then the holdover arcs.

    Attributes:
        tails: (arcs) The node that each leaves.
        heads: (arcs) The node that it enters.
        cost: (arcs) Its cost for one unit.
        capacity: (arcs) The most that it may carry.
        supply: (nodes) What each must send on, with the flow of the closed stretches counted in.
        amount: (arcs) What the present flow puts on each.
        own_supply: (nodes) The part of the supply that is in the network's data.
    """

    tails: Ints
    heads: Ints
    cost: Floats
    capacity: Floats
    supply: Floats
    amount: Floats
    own_supply: Floats


def uncut(rate: Floats, price: Floats) -> tuple[Stretches, Slices]:
    """With no cuts and every arc open, from a constant rate and price for each copy."""
    arcs, nodes = len(rate), len(price)
    rates, prices = (np.column_stack([values, values]) for values in (rate, price))
    roles = np.full(arcs, OPEN, np.int8)
    return (
        Stretches(np.arange(arcs), np.zeros(arcs), np.ones(arcs), rates, roles),
        Slices(np.arange(nodes + 1), np.zeros(nodes), np.ones(nodes), prices),
    )
