"""Follows a flow through the network's rows, to find what it breaks and what it costs.

The amount that has entered an arc is piecewise linear in time, and so is the storage that follows
from it. Both are checked at every corner, which covers all times.
"""

from dataclasses import replace
from itertools import groupby
from math import fsum

import numpy as np
from numpy.polynomial import legendre

from repro._support.arrays import Bools, Floats, Ints
from repro.flows.checking.leeway import Leeway
from repro.flows.checking.read_back import Corners
from repro.flows.checking.rows import Row, Rows
from repro.flows.checking.wording import arc_name, during, moment, size
from repro.flows.pieces import Pieces

# The share of a node's largest store that is rounding: in its bounds, and in the stated storage.
_BOUND_PRECISION, _STATED_PRECISION = 1e-13, 1e-12
# Three of Gauss's points integrate a polynomial of degree five exactly.
_POINTS, _WEIGHTS = legendre.leggauss(3)

_NEGATIVE = "carries a negative flow {when}, of {amount} in all"
_TOO_FAST = "carries more than its capacity of {capacity} {when}, by {amount} in all"
_EARLY = "carries flow before time 0: {amount} enters it {when}"
_LATE = "carries flow that arrives after the horizon: {amount} enters it {when}"
_SHORT = "has sent or used more than it has received, by {amount} {when}"
_OVERFULL = "stores more than its limit, by {amount} {when}"
_MISSTATED = "does not store what the flows leave there: the two differ by {amount} {when}"


class Replay:
    """What one flow does in a network.

    Args:
        rows: The network's rows.
        rates: The flow.
        stated: What it is said to leave at each node, if anything is said.
        share: The share to which its rates and times are right, beyond a float's rounding.

    Attributes:
        violations: One sentence for each stretch of time in which a bound is broken.
        cost: The flow's cost.
        gross: The terms of that cost, added up without their signs.
        ordinary_gross: The part of that which comes from amounts that are not huge.
        breach: By node, the most by which its storage leaves its bounds, however little that is.
    """

    def __init__(
        self, rows: Rows, rates: Pieces, stated: Corners | None = None, share: float = 0.0
    ) -> None:
        self._rows, self._network = rows, rows.network
        self._leeway = Leeway(rows.network, rates, share)
        self.violations: list[str] = []
        self.gross = self.ordinary_gross = 0.0
        self.breach = np.zeros(len(rows.stock))
        # By arc, the flow beyond its bounds that has been put down to wrong times.
        self._excused = np.zeros(rates.owners)
        # For each node, the running totals that add up to the change in its storage.
        self._totals: list[Corners] = [[] for _ in rows.stock]
        costs = [self._follow_arc(row, rates.of(row.owner)) for row in rows.arcs]
        for row in rows.nodes:
            supplied = np.array([0.0, row.total("supply_rate")])
            self._totals[row.owner].append((np.array([row.start, row.end]), supplied))
        for node, own in groupby(rows.nodes, lambda row: row.owner):
            costs += self._follow_node(list(own), stated[node] if stated else None)
        self.cost = fsum(costs)

    def _follow_arc(self, row: Row, rates: Pieces) -> float:
        """Note the row's violations, add its flow to its nodes' totals, and give its cost."""
        if not len(rates.owner):
            return 0.0
        network = self._network
        grid, amounts = self._entering(row, rates)
        self._judge_arc(row, grid, amounts)
        entered = np.append(0.0, np.cumsum(amounts))
        self._totals[network.tail[row.owner]].append((grid, -entered))
        self._totals[network.head[row.owner]].append((grid + row.cells["transit_time"], entered))
        if network.discrete:
            charges = row.cost(grid[:-1, None])
            mean = charges[:, 0]
        else:
            middles, widths = (grid[:-1] + grid[1:]) / 2, np.diff(grid)
            charges = row.cost(middles[:, None] + widths[:, None] / 2 * _POINTS)
            mean = charges @ _WEIGHTS / 2
        dearest = np.abs(charges[amounts != 0]).max(initial=0.0)
        self._add_gross(self._rows.carried[row.owner], dearest)
        return float(mean @ amounts)

    def _entering(self, row: Row, rates: Pieces) -> tuple[Floats, Floats]:
        """The times at which anything changes on an arc's row, and the amounts between them."""
        rows, latest = self._rows, self._rows.last - row.cells["transit_time"]
        corners = np.column_stack([rates.start, rates.end]).ravel()
        sent = np.repeat(np.append(0.0, np.cumsum(rates.amount)), 2)[1:-1]
        marks = np.array([row.start, row.end, latest])
        for mark in marks:
            corners[np.abs(corners - mark) <= rows.instant] = mark
        discrete = self._network.discrete
        steps = np.arange(row.start, row.end) if discrete else np.empty(0)
        # A burst is too short to say what is stored during it, so we also look on either side.
        is_burst = np.abs(rates.first) * rows.instant > rows.tolerance(rows.carried[row.owner])
        is_burst &= not discrete
        beside = rates.start[is_burst] - 2 * rows.instant, rates.end[is_burst] + 2 * rows.instant
        # The first and the last row also take any flow that enters outside the horizon.
        if row.start == 0:
            row = replace(row, start=min([0.0, corners[0], *beside[0][:1]]))
        if row.end == rows.last:
            row = replace(row, end=max(rows.last, corners[-1]))
        grid = row.grid(marks, corners, steps, *beside)
        return grid, np.diff(np.interp(grid, corners, sent))

    def _judge_arc(self, row: Row, grid: Floats, amounts: Floats) -> None:
        """Note each stretch of time in which the flow on an arc's row breaks a bound.

        Args:
            row: The row.
            grid: The times at which anything changes on it.
            amounts: The flow that enters between them.
        """
        rows, capacity = self._rows, row.cells["capacity"]
        middles, widths = (grid[:-1] + grid[1:]) / 2, np.diff(grid) + 2 * rows.instant
        too_fast = amounts - capacity * widths
        allowed = rows.tolerance(rows.carried[row.owner])
        for fault, excess, explained in (
            (_NEGATIVE, -amounts, 0.0),
            (_TOO_FAST, too_fast, self._leeway.share * np.abs(amounts)),
            (_EARLY, amounts * (middles < -2 * rows.instant), 0.0),
            (_LATE, amounts * (middles > rows.last - row.cells["transit_time"]), 0.0),
        ):
            unexplained = np.maximum(excess - explained, 0)
            if unexplained.sum() <= allowed:
                continue
            stretches = _stretches(unexplained > allowed / len(amounts))
            sizes = _sums(unexplained, stretches)
            if fault != _NEGATIVE:
                sizes[self._are_mistimed(row, grid, amounts, stretches)] = 0.0
                if not sizes.all() and sizes.sum() <= allowed:
                    continue
            # Traces of flow are named only if no stretch breaks the bound on its own.
            stretches = stretches[sizes > (allowed if (sizes > allowed).any() else 0)]
            name = arc_name(self._network, row.owner)
            for ends, amount in zip(grid[stretches], _sums(excess, stretches), strict=True):
                facts = {"when": during(self._network, ends), "capacity": size(capacity)}
                self.violations.append(f"{name} {fault.format(amount=size(amount), **facts)}")

    def _are_mistimed(self, row: Row, grid: Floats, amounts: Floats, stretches: Ints) -> Bools:
        """Which breaches wrong times explain: two rates overlap, or one runs on past its moment.

        Args:
            row: An arc's row.
            grid: The times at which anything changes on it.
            amounts: The flow that enters between them.
            stretches: (breaches, 2) The indices of the times at which each begins and ends.
        """
        network, leeway, arc = self._network, self._leeway, row.owner
        lengths, moved = np.diff(grid[stretches])[:, 0], _sums(np.abs(amounts), stretches)
        widest = network.arcs["capacity"][network.arc_rows[arc]].max()
        are_brief = lengths <= leeway.in_time(grid[stretches]).sum(axis=1)
        are_brief &= moved <= 2 * (1 + leeway.share) * widest * lengths
        if self._excused[arc] + moved[are_brief].sum() > 2 * leeway.from_times(arc):
            return np.zeros(len(stretches), bool)
        self._excused[arc] += moved[are_brief].sum()
        return are_brief

    def _follow_node(self, own: list[Row], stated: tuple[Floats, Floats] | None) -> list[float]:
        """Note a node's violations, and give the cost of its storage under each of its rows."""
        node, rows, discrete = own[0].owner, self._rows, self._network.discrete
        totals, stock = self._totals[node], rows.stock[node]
        corners = [times for times, _ in totals] + ([stated[0]] if stated else [])
        every = np.concatenate([*corners, np.arange(rows.last if discrete else 0)])
        grids = [row.grid(every) for row in own]
        grid, counts = np.concatenate(grids), list(map(len, grids))
        ends = np.cumsum(counts)
        # The stock is added last, so that a huge one does not round the flows away.
        change = np.sum([np.interp(grid, times, total) for times, total in totals], axis=0)
        stored = stock + change
        level, slope = (
            np.repeat([row.cells[name] for row in own], counts)
            for name in ("storage_capacity", "storage_capacity_slope")
        )
        room = level - stock + slope * grid
        if discrete:
            room[ends - 1] = np.inf
        most = np.maximum.reduceat(np.abs(stored), ends - counts)
        excesses = {_SHORT: -stored, _OVERFULL: change - room}
        if stated:
            excesses[_MISSTATED] = np.abs(stored - np.interp(grid, *stated))
        self._judge_node(node, grid, excesses, most.repeat(counts))
        costs = []
        for row, times, held, top in zip(own, grids, np.split(stored, ends), most, strict=False):
            self._add_gross(max(top, rows.handled[node]), abs(row.total("storage_cost")))
            total = held[:-1].sum() if discrete else np.trapezoid(held, times)
            costs.append(float(row.cells["storage_cost"] * total))
        return costs

    def _judge_node(
        self, node: int, grid: Floats, excesses: dict[str, Floats], most: Floats
    ) -> None:
        """Note the worst moment of each stretch of time in which a node's storage is wrong.

        Args:
            node: The node.
            grid: The times at which its storage has corners.
            excesses: For each fault, its size at those times.
            most: At each time, the most that the node stores under the row that then holds.
        """
        slack = self._rows.tolerance(self._rows.handled[node])
        for fault, excess in excesses.items():
            is_bound = fault != _MISSTATED
            allowed = slack + (_BOUND_PRECISION if is_bound else _STATED_PRECISION) * most
            real = excess
            if not (excess <= allowed).all():
                real = excess - self._passing(node, grid)
                allowed = allowed + self._leeway.at_node(node, grid)
                for first, last in _stretches(~(real <= allowed)):
                    worst = first + excess[first:last].argmax()
                    when, amount = moment(self._network, grid[worst]), size(excess[worst])
                    found = fault.format(amount=amount, when=when)
                    self.violations.append(f"node {self._network.node_names[node]} {found}")
            if is_bound:
                self.breach[node] = max(self.breach[node], real.max())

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


def _stretches(chosen: Bools) -> Ints:
    """(stretches, 2) The index at which each run of chosen items begins, and that just past it."""
    return np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)


def _sums(values: Floats, stretches: Ints) -> Floats:
    """The values in each of some stretches, added up."""
    return np.add.reduceat(np.append(values, 0.0), stretches.ravel())[::2]
