"""Follows a flow through the network's rows, to find what it breaks and what it costs.

The amount that has entered an arc is piecewise linear in time, and so is the storage that follows
from it. Both are checked at every corner, which covers all times.
"""

from math import fsum

import numpy as np
from numpy.polynomial import legendre

from repro._support.arrays import Floats
from repro.flows.checking.read_back import Corners
from repro.flows.checking.rows import Row, Rows
from repro.flows.pieces import Pieces

# The share of a node's largest store that is rounding: in its bounds, and in the stated storage.
_BOUND_PRECISION, _STATED_PRECISION = 1e-13, 1e-12
# Three of Gauss's points integrate a polynomial of degree five exactly.
_POINTS, _WEIGHTS = legendre.leggauss(3)


class Replay:
    """What one flow does in a network.

    Args:
        rows: The network's rows.
        rates: The flow.
        stated: What it is said to leave at each node.

    Attributes:
        violations: One sentence for each bound that is broken.
        cost: The flow's cost.
        gross: The terms of that cost, added up without their signs.
        ordinary_gross: The part of that which comes from amounts that are not huge.
        breach: By node, the most by which its storage leaves its bounds, however little that is.
    """

    def __init__(self, rows: Rows, rates: Pieces, stated: Corners) -> None:
        self._rows, self._network = rows, rows.network
        self.violations: list[str] = []
        self.gross = self.ordinary_gross = 0.0
        self.breach = np.zeros(len(stated))
        # For each node, the running totals that add up to the change in its storage.
        self._totals: list[Corners] = [[] for _ in stated]
        costs = [self._follow_arc(row, rates.of(row.owner)) for row in rows.arcs]
        for row in rows.nodes:
            supplied = np.array([0.0, row.total("supply_rate")])
            self._totals[row.owner].append((np.array([row.start, row.end]), supplied))
        costs += [self._follow_node(row, stated[row.owner]) for row in rows.nodes]
        self.cost = fsum(costs)

    def _follow_arc(self, row: Row, rates: Pieces) -> float:
        """Note the row's violations, add its flow to its nodes' totals, and give its cost."""
        if not len(rates.owner):
            return 0.0
        network, instant, transit = self._network, self._rows.instant, row.cells["transit_time"]
        latest, carried = self._rows.last - transit, self._rows.carried[row.owner]
        corners = np.column_stack([rates.start, rates.end]).ravel()
        sent = np.repeat(np.append(0.0, np.cumsum(rates.amount)), 2)[1:-1]
        for mark in (row.start, row.end, latest):
            corners[np.abs(corners - mark) <= instant] = mark
        steps = np.arange(row.start, row.end) if network.discrete else corners
        grid = row.grid(steps, np.array([latest]))
        middles, widths = (grid[:-1] + grid[1:]) / 2, np.diff(grid)
        amounts = np.diff(np.interp(grid, corners, sent))
        name = f"arc {row.cells['from']} to {row.cells['to']} {row.cells['name']}".rstrip()
        for excess, fault in (
            (-amounts, "a negative flow"),
            (amounts - row.cells["capacity"] * (widths + 2 * instant), "more than its capacity"),
            (amounts * (middles > latest), "flow that arrives after the horizon"),
        ):
            if np.maximum(excess, 0).sum() > self._rows.tolerance(carried):
                time = grid[excess.argmax()]
                self.violations.append(f"{name} carries {fault} from time {time:g}")
        entered = np.append(0.0, np.cumsum(amounts))
        self._totals[network.tail[row.owner]].append((grid, -entered))
        self._totals[network.head[row.owner]].append((grid + transit, entered))
        if network.discrete:
            charges = row.cost(grid[:-1, None])
            mean = charges[:, 0]
        else:
            charges = row.cost(middles[:, None] + widths[:, None] / 2 * _POINTS)
            mean = charges @ _WEIGHTS / 2
        self._add_gross(carried, np.abs(charges[amounts != 0]).max(initial=0.0))
        return float(mean @ amounts)

    def _follow_node(self, row: Row, stated: tuple[Floats, Floats]) -> float:
        """Note the row's violations, and give the cost of its storage."""
        node, rows = row.owner, self._rows
        totals, stock = self._totals[node], rows.stock[node]
        grid = row.grid(stated[0], *(times for times, _ in totals))
        # The stock is added last, so that a huge one does not round the flows away.
        change = np.sum([np.interp(grid, times, total) for times, total in totals], axis=0)
        stored = stock + change
        room = row.cells["storage_capacity"] - stock + row.cells["storage_capacity_slope"] * grid
        if self._network.discrete:
            room[-1] = np.inf
        misstated = np.abs(stored - np.interp(grid, *stated))
        slack, most = rows.tolerance(rows.handled[node]), np.abs(stored).max()
        for excess, share, fault in (
            (-stored, _BOUND_PRECISION, "has sent or used more than it has received"),
            (change - room, _BOUND_PRECISION, "stores more than its limit"),
            (misstated, _STATED_PRECISION, "does not store what the flows leave there"),
        ):
            allowed = slack + share * most
            if excess.max() > allowed:
                excess = excess - self._passing(node, grid)
            if not excess.max() <= allowed:
                time = grid[excess.argmax()]
                self.violations.append(f"node {row.cells['node']} {fault} at time {time:g}")
            if share == _BOUND_PRECISION:
                self.breach[node] = max(self.breach[node], excess.max())
        held = stored[:-1].sum() if self._network.discrete else np.trapezoid(stored, grid)
        self._add_gross(max(most, rows.handled[node]), abs(row.total("storage_cost")))
        return float(row.cells["storage_cost"] * held)

    def _passing(self, node: int, times: Floats) -> Floats:
        """What passes a node within the last bits of each time. In a burst it is a real amount."""
        before, after = times - self._rows.instant, times + self._rows.instant
        passing = (
            np.interp(after, *each) - np.interp(before, *each) for each in self._totals[node]
        )
        return np.sum([np.abs(each) for each in passing], axis=0)

    def _add_gross(self, amount: float, charge: float) -> None:
        self.gross += amount * charge
        self.ordinary_gross += min(amount, self._rows.huge) * charge
