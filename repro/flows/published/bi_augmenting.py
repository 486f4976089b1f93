"""Finds what keeps a flow from being an extreme point.

Source: Anderson, "Extreme-points for continuous network programs with arc delays" (1989), as the
paper states it in Theorem 4.4.

Within one slice, an arc is *free* if its rate is strictly between its bounds, and a node is *open*
if its storage is. A flow is an extreme point exactly if no slice has a cycle of free arcs (a
bi-augmenting arc-cycle), or a path of them between two open nodes (a bi-augmenting arc-path). We
call either a *chain*.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from repro._support.arrays import Bools, Floats, Ints
from repro.flows.discretisation.flow import Flow

# A rate or a store is at its bound within these shares: of an ordinary amount, and of the scale
# and the highest rate at its own nodes.
_AT_BOUND_IN_ORDINARY, _AT_BOUND_IN_OWN = 1e-10, 1e-13


@dataclass(frozen=True)
class PathOrCycle:
    """A cycle or path: its nodes in order, its arcs, and +1 or -1 for the way that each is used."""

    nodes: list[int]
    arcs: Ints
    signs: Ints

    @property
    def is_cycle(self) -> bool:
        return self.nodes[0] == self.nodes[-1]

    @property
    def ends(self) -> list[int]:
        return [self.nodes[0], self.nodes[-1]]

    def reversed(self) -> "PathOrCycle":
        return PathOrCycle(self.nodes[::-1], self.arcs[::-1], -self.signs[::-1])


class FoldedGroup:
    """One group of intervals, laid side by side as a static network that changes with the share.

    It has a copy of every node and arc for each interval. Slice j runs from ``shares[j]`` to
    ``shares[j + 1]`` with the rates ``rates[j]``, and begins with the storage ``stored[j]``.
    """

    def __init__(self, flow: Flow, group: int) -> None:
        partition, data = flow.partition, flow.partition.data
        self.intervals = own = np.flatnonzero(data.timeline.group == group)
        place = np.searchsorted(own, data.arrival[:, own])
        self.tails = (data.network.tail[:, None] * len(own) + np.arange(len(own))).ravel()
        self.heads = (data.network.head[:, None] * len(own) + place).ravel()
        self.capacity = data.capacity[:, own].ravel()
        self.cost = np.array([term[:, own].ravel() for term in data.cost])
        self._limit, self._rise = data.limit[:, own].ravel(), data.limit_rise[:, own].ravel()

        self.shares = [*partition.left[partition.group == group].tolist(), 1.0]
        copies = np.flatnonzero(data.timeline.group[partition.base] == group).reshape(len(own), -1)
        self.rates = [flow.rate[:, columns].ravel() for columns in copies.T]
        self.stored = [
            np.where(columns > 0, flow.storage[:, columns - 1], data.initial[:, None]).ravel()
            for columns in [*copies.T, copies[:, -1] + 1]
        ]
        arc_noise, node_noise = rounding_noise(flow)
        self.arc_noise, self.node_noise = arc_noise.repeat(len(own)), node_noise.repeat(len(own))

    def spare(self, cut: int, nodes: list[int] | slice) -> Floats:
        """The room that is left in the nodes' stores at a cut."""
        return self._limit[nodes] + self._rise[nodes] * self.shares[cut] - self.stored[cut][nodes]

    def free(self, index: int, arcs: Ints | slice = slice(None)) -> Bools:
        """For each of the arcs, whether its rate in a slice is strictly between its bounds."""
        rates = self.rates[index][arcs]
        return np.minimum(rates, self.capacity[arcs] - rates) > self.arc_noise[arcs]

    def open(self, index: int, nodes: list[int] | slice = slice(None)) -> Bools:
        """For each of the nodes, whether its store in a slice is neither empty nor full."""
        stored = np.maximum(self.stored[index][nodes], self.stored[index + 1][nodes])
        spare = np.maximum(self.spare(index, nodes), self.spare(index + 1, nodes))
        return np.minimum(stored, spare) > self.node_noise[nodes]

    def holds(self, index: int, chain: PathOrCycle) -> bool:
        """Whether the chain is bi-augmenting in a slice."""
        usable = self.free(index, chain.arcs).all()
        return bool(usable and (chain.is_cycle or self.open(index, chain.ends).all()))

    def cut(self, index: int, share: float) -> None:
        """Make two slices of one."""
        left, right = self.shares[index : index + 2]
        before, after = self.stored[index : index + 2]
        self.shares.insert(index + 1, share)
        self.stored.insert(index + 1, before + (after - before) * ((share - left) / (right - left)))
        self.rates.insert(index + 1, self.rates[index].copy())

    def find(self, index: int) -> PathOrCycle | None:
        """A chain in a slice, if there is one.

        Trees of free arcs grow from all open nodes first. An arc between two trees closes a chain.
        """
        free = np.flatnonzero(self.free(index))
        around = defaultdict(list)
        for arc, tail, head in np.column_stack([free, self.tails[free], self.heads[free]]).tolist():
            around[tail].append((head, arc, 1))
            around[head].append((tail, arc, -1))
        is_open = self.open(index)
        parent: dict[int, tuple[int, int, int] | None] = {}
        for roots in ([node for node in around if is_open[node]], *([node] for node in around)):
            queue = [root for root in roots if root not in parent]
            parent.update(dict.fromkeys(queue))
            for node in queue:
                came_by = parent[node]
                for other, arc, sign in around[node]:
                    if other not in parent:
                        parent[other] = node, arc, sign
                        queue.append(other)
                    elif came_by is None or came_by[1] != arc:
                        return _closed(parent, (node, arc, sign), other)
        return None


def rounding_noise(flow: Flow) -> tuple[Floats, Floats]:
    """By arc and by node, the distance from a bound that is only rounding."""
    network, scales = flow.partition.data.network, flow.scales
    fastest, own = flow.rate.max(axis=1), scales.node.copy()
    for ends in (network.tail, network.head):
        np.maximum.at(own, ends, fastest / 10)
    least = _AT_BOUND_IN_ORDINARY * scales.least
    on_arcs = np.minimum(own[network.tail], own[network.head])
    return least + _AT_BOUND_IN_OWN * on_arcs, least + _AT_BOUND_IN_OWN * own


def _closed(
    parent: dict[int, tuple[int, int, int] | None], step: tuple[int, int, int], other: int
) -> PathOrCycle:
    """From one root down to the closing arc, and up to the other, less any part that they share.

    Args:
        parent: For each node of the trees, the node, arc and sign that reached it. A root has None.
        step: The node, arc and sign with which the closing arc was tried.
        other: The node at its far end.
    """
    down, up = [step[0]], [other]
    for chain in (down, up):
        while (above := parent[chain[-1]]) is not None:
            chain.append(above[0])
    while len(down) > 1 < len(up) and down[-2] == up[-2]:
        down.pop()
        up.pop()
    descents, ascents = ([parent[node] for node in chain[:-1]] for chain in (down, up))
    steps = np.array([*descents[::-1], step, *ascents])
    steps[len(down) :, 2] *= -1
    return PathOrCycle([*down[::-1], *up], steps[:, 1], steps[:, 2])


def is_extreme_point(flow: Flow) -> bool:
    groups = (FoldedGroup(flow, group) for group in range(flow.partition.group[-1] + 1))
    return not any(folded.find(index) for folded in groups for index in range(len(folded.rates)))
