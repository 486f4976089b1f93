"""The network's raw rows, and the tolerances that follow from the amounts at each node and arc."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from repro._support.arrays import Floats, Ints
from repro.flows.pieces import Pieces
from repro.flows.problem import Network
from repro.flows.schema import COST_TERMS

FLOAT_STEP = float(np.finfo(float).eps)
# A bound may be passed by this share of what the arc or the node itself handles. Of a huge amount
# the share is smaller, or a small amount at the same node could vanish in it.
FEASIBILITY_TOLERANCE, _HUGE_TOLERANCE = 1e-9, 1e-12
# Beside its own tolerance, any bound may be passed by this share of an ordinary amount.
ORDINARY_PRECISION = 2e-11
# Amounts up to the first multiple of the smallest are ordinary, and past the second they are huge.
_ORDINARY_SPAN, _HUGE_SPAN = 1e2, 1e4
# Two times are the same if they are within so many steps of a float at the horizon.
_TIME_PRECISION = 64


@dataclass(frozen=True)
class Row:
    """A row of the arcs or nodes, with the stretch of time for which it holds."""

    owner: int
    cells: Any
    start: float
    end: float

    def grid(self, *times: Floats) -> Floats:
        """Its ends, and the given times that lie between."""
        every = np.concatenate([[self.start, self.end], *times])
        return np.unique(every[(every >= self.start) & (every <= self.end)])

    def cost(self, times: Floats) -> Floats:
        return polynomial.polyval(times, [self.cells[term] for term in COST_TERMS])

    def limit(self, times: Floats) -> Floats:
        return self.cells["storage_capacity"] + self.cells["storage_capacity_slope"] * times

    def total(self, rate: str) -> float:
        """The amount that one of its rates gives while it holds."""
        return float(self.cells[rate] * (self.end - self.start))


class Rows:
    """A network's rows, with the amounts that one flow moves through them.

    Args:
        network: The raw data.
        rates: The flow.
        ordinary_share: Any bound may also be passed by this share of an ordinary amount.

    Attributes:
        last: The end of time.
        instant: A length of time that is only rounding.
        carried: By arc, all that the flow sends along it.
        handled: By node, the most that one of its arcs carries or one of its rows supplies.
        stock: By node, its initial storage.
        smallest: By node, the least amount other than 0 in its own rows and in those of its arcs.
        huge: The amount from which a node or an arc dwarfs the network's smallest.
    """

    def __init__(self, network: Network, rates: Pieces, ordinary_share: float) -> None:
        self.network, self.last = network, network.horizon + network.discrete
        self.instant = instant_of(network)
        self.arcs = list(self._in_force(network.arcs, network.arc_rows))
        self.nodes = list(self._in_force(network.nodes, network.node_rows))
        self.carried = rates.totals(np.abs(rates.amount))
        self.handled, self.stock = np.zeros((2, len(network.node_names)))
        for ends in (network.tail, network.head):
            np.maximum.at(self.handled, ends, self.carried)
        self.smallest = np.full(len(self.stock), np.inf)
        for row in self.nodes:
            supplied, stock = abs(row.total("supply_rate")), row.cells["initial_storage"]
            self.handled[row.owner] = max(self.handled[row.owner], supplied)
            self.stock[row.owner] += stock
            self._note(row.owner, supplied, stock, row.cells["storage_capacity"])
        for row in self.arcs:
            for ends in (network.tail, network.head):
                self._note(ends[row.owner], row.total("capacity"))
        smallest = float(self.smallest.min())
        self.huge = _HUGE_SPAN * smallest
        self._slack = ordinary_share * min(self.handled.max(), _ORDINARY_SPAN * smallest)

    @cached_property
    def part(self) -> Ints:
        """By node, the number of its connected part, from 0."""
        network, count = self.network, len(self.stock)
        links = np.ones(len(network.tail)), (network.tail, network.head)
        return connected_components(sparse.coo_array(links, shape=(count, count)), False)[1]

    def tolerance(self, handled: float) -> float:
        """The amount by which a node or an arc that handles so much may pass a bound."""
        own = max(FEASIBILITY_TOLERANCE * min(handled, self.huge), _HUGE_TOLERANCE * handled)
        return float(self._slack + own)

    def _note(self, node: int, *amounts: float) -> None:
        self.smallest[node] = min([self.smallest[node], *(each for each in amounts if each > 0)])

    def _in_force(self, table: np.ndarray, histories: tuple[Ints, ...]) -> Iterator[Row]:
        for owner, rows in enumerate(histories):
            starts = table["start"][rows].tolist()
            for row, start, end in zip(rows, starts, [*starts[1:], self.last], strict=True):
                yield Row(owner, table[row], start, end)


def instant_of(network: Network) -> float:
    """The longest time that is only rounding."""
    return _TIME_PRECISION * float(np.spacing(network.horizon + network.discrete))
