"""The size against which rounding is measured, at each node and on each arc.

The solvers count an amount as zero if it is a tiny share of a *scale*. Where all amounts are of
like size, every node and arc has the same scale: the largest of them. Otherwise each has its own,
which follows what it handles.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Bools, Floats, Ints
from repro.flows.problem import Network

FLOAT_STEP = float(np.finfo(float).eps)
# Amounts up to the first multiple of the smallest are ordinary, and past the second they are huge.
_ORDINARY_SPAN, _HUGE_SPAN = 1e2, 1e4
# A huge amount leaves no digits to spare, so its scale is only this share of it.
HUGE_SHARE = 1 / 16


class DataSizes(NamedTuple):
    """The amounts that a network's data hold.

    Attributes:
        supplied: By node, all that it supplies or needs, without signs.
        passable: By arc, the most that can enter it over the whole horizon.
        smallest: The least stock, storage limit, or supply or capacity of one row, other than 0.
    """

    supplied: Floats
    passable: Floats
    smallest: float

    @classmethod
    def of(cls, network: Network) -> "DataSizes":
        last = network.horizon + network.discrete
        node, supplies = _over_rows(network.nodes, network.node_rows, "supply_rate", last)
        arc, capacities = _over_rows(network.arcs, network.arc_rows, "capacity", last)
        stores = network.nodes["initial_storage"], network.nodes["storage_capacity"]
        amounts = np.concatenate([supplies, capacities, *stores])
        smallest = float(amounts[amounts > 0].min(initial=np.inf))
        supplied, passable = np.bincount(node, supplies), np.bincount(arc, capacities)
        return cls(supplied.astype(float), passable.astype(float), smallest)

    @property
    def ordinary(self) -> float:
        """The largest amount that is of like size with the smallest."""
        return _ORDINARY_SPAN * self.smallest

    def dwarfed_by(self, amount: float) -> bool:
        """Whether an amount is huge beside the smallest."""
        return amount > _HUGE_SPAN * self.smallest


class StaticScales(NamedTuple):
    """The scales of a time-expanded network.

    Attributes:
        arc: By arc. A holdover arc has the scale of its node.
        huge: By node, whether it handles huge amounts. It is None if no node does.
    """

    arc: Floats
    huge: Bools | None


@dataclass(frozen=True, eq=False)
class Scales:
    """The scales of one flow.

    Attributes:
        node: By node.
        arc: By arc. It is never above the scale of either end.
        least: The scale of a node or an arc that handles little or nothing.
        volume: The most that one arc carries or one node supplies.
        huge: By node, whether it handles amounts that dwarf the network's smallest.
    """

    node: Floats
    arc: Floats
    least: float
    volume: float
    huge: Bools

    @classmethod
    def of(cls, network: Network, sizes: DataSizes, carried: Floats) -> "Scales":
        """The scales of a flow.

        Args:
            network: The arcs and nodes.
            sizes: The amounts in its data.
            carried: By arc, all that the flow sends along it.
        """
        handled = sizes.supplied.astype(float)
        for ends in (network.tail, network.head):
            np.maximum.at(handled, ends, carried)
        volume, huge = float(handled.max()), _HUGE_SPAN * sizes.smallest
        least = min(volume, sizes.ordinary)
        if least == volume:
            return cls(
                np.full(len(handled), least),
                np.full(len(carried), least),
                least,
                volume,
                handled > huge,
            )
        node = np.maximum(np.maximum(np.minimum(handled, huge), HUGE_SHARE * handled), least)
        arc = np.minimum(node[network.tail], node[network.head])
        arc = np.minimum(arc, np.maximum(sizes.passable, least))
        return cls(node, arc, least, volume, handled > huge)

    def expanded(self, arcs: Ints, nodes: Ints) -> StaticScales:
        """The scales of a time-expanded network.

        Args:
            arcs: For each of its transit arcs, the arc of which it is a copy.
            nodes: For each of its nodes but the last, the node of which it is a copy.
        """
        huge = np.append(self.huge[nodes], False) if self.huge.any() else None
        return StaticScales(np.concatenate([self.arc[arcs], self.node[nodes]]), huge)


def _over_rows(
    table: np.ndarray, histories: tuple[Ints, ...], column: str, last: float
) -> tuple[Ints, Floats]:
    """For each row in use, its arc or node, and a rate times the time for which the row holds.

    Args:
        table: The network's arcs or nodes.
        histories: For each arc or node, its rows in order of time.
        column: The column that holds the rate.
        last: The end of time.
    """
    rows = np.concatenate(histories)
    start = table["start"][rows]
    end = np.append(start[1:], 0.0)
    end[end == 0] = last
    return np.cumsum(start == 0) - 1, np.abs(table[column][rows]) * (end - start)
