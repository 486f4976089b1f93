"""The lower bound that a plan's prices prove, and how far rounding leaves it in doubt.

This is weak duality (Lemma 1). For any prices p that end at zero, every flow costs

    ∫ (c + p_tail(t) - p_head(t + λ))·x dt + ∫ y (d dt - dp) - ∫ p·r dt - p(0)·y(0).

The least value of that, for x and y anywhere within their bounds, is a lower bound. The factor of
x is the arc's *reduced cost*. One that is only rounding is a *tie*. An unlimited arc would magnify
a tie without end, so a tie is multiplied by no more than its nodes handle.
"""

from dataclasses import replace
from math import fsum

import numpy as np

from repro._support.arrays import Floats
from repro.flows.checking.replay import Replay
from repro.flows.checking.rows import FLOAT_STEP, Row, Rows
from repro.flows.pieces import Pieces
from repro.flows.schema import COST_TERMS

# The share of the largest price that is a tie, and the share of an arc's own cost and prices.
_TIE_IN_LARGEST, _TIE_IN_OWN = 1e-12, 256 * FLOAT_STEP
# No price need pass so many times the dearest cost for each node.
_PRICE_IN_COSTS = 100
# A curved cost is followed by so many chords on each interval.
_CHORDS = 8
# The share of a sum's terms that rounding leaves in doubt.
_ROUNDING = 4 * FLOAT_STEP
# A small amount can hide at a node if it is less than this multiple of the rounding there.
_HIDING_MARGIN = 100


class Duality:
    """The proof of a bound.

    Args:
        rows: The network's rows.
        prices: By node, the worth of a unit over time.
        are_exact: Whether they come from a proof in fractions, so that a tiny one is no rounding.
        apart: Whether a tie follows the largest price in its own connected part, not in the whole.
    """

    def __init__(self, rows: Rows, prices: Pieces, are_exact: bool, apart: bool = False) -> None:
        self._rows, self._network = rows, rows.network
        self._held = rows.handled + rows.stock
        samples = (row.cost(np.linspace(row.start, row.end, 5)) for row in rows.arcs)
        self._dearest = np.array([np.abs(costs).max() for costs in samples])
        keeping = rows.last * np.abs(self._network.nodes["storage_cost"]).max()
        # A price far above any path's cost is no excuse for more rounding.
        plausible = _PRICE_IN_COSTS * prices.owners * (self._dearest.max() + keeping)
        sizes = np.minimum(np.maximum(np.abs(prices.first), np.abs(prices.last)), plausible)
        part = rows.part if apart else np.zeros(prices.owners, int)
        largest = np.zeros(prices.owners)
        np.maximum.at(largest, part[prices.owner], sizes)
        stored = np.zeros(prices.owners)
        for row in rows.nodes:
            own = part[row.owner]
            stored[own] = max(stored[own], rows.last * abs(row.cells["storage_cost"]))
        self._tie = _TIE_IN_LARGEST * (largest + stored)[part]
        # Any prices prove a bound, so we may take zero where a huge amount would magnify rounding.
        kept = (sizes > self._tie[prices.owner]) | (self._held <= rows.huge)[prices.owner]
        kept |= are_exact
        prices = replace(prices, first=prices.first * kept, last=prices.last * kept)
        self._prices = [prices.of(node) for node in range(prices.owners)]
        self._worth = np.zeros(prices.owners)
        np.maximum.at(self._worth, prices.owner, sizes * kept)

    def bound(self) -> float:
        """No feasible flow costs less."""
        return fsum([*map(self._least_on_arc, self._rows.arcs), *self._least_at_nodes()])

    def doubt(self, replay: Replay) -> float:
        """How far rounding, and breaches within the tolerance, may move the cost or the bound.

        Each doubtful amount is valued at its node's price. But a small amount that has vanished
        beside a huge one has left no mark on the prices, so there we take the dearest cost nearby.
        """
        rows, rounding, worth = self._rows, _ROUNDING * self._held, self._worth
        if (is_huge := self._held > rows.huge).any():
            smallest, dearest = self._in_each_part()
            hides = _HIDING_MARGIN * _ROUNDING * rows.handled > smallest
            hides |= replay.breach > _HIDING_MARGIN * rounding
            worth = np.where(is_huge & hides, np.maximum(worth, dearest), worth)
        return float((replay.breach + rounding) @ worth + _ROUNDING * replay.gross)

    def _in_each_part(self) -> tuple[Floats, Floats]:
        """By node, the smallest amount and the dearest cost in its connected part."""
        network, part = self._network, self._rows.part
        parts = part.max() + 1
        smallest, dearest = np.full(parts, np.inf), np.zeros(parts)
        np.minimum.at(smallest, part, self._rows.smallest)
        np.maximum.at(dearest, part, self._worth)
        tails = network.tail[[row.owner for row in self._rows.arcs]]
        np.maximum.at(dearest, part[tails], self._dearest)
        return smallest[part], dearest[part]

    def _least_on_arc(self, row: Row) -> float:
        """The least that a row's flow costs at its reduced costs: full where they are negative."""
        rows, network, transit = self._rows, self._network, row.cells["transit_time"]
        ends = tail, head = network.tail[row.owner], network.head[row.owner]
        latest = rows.last - transit
        corners = self._prices[tail].start, self._prices[head].start - transit, np.array([latest])
        grid = row.grid(*corners)
        if not network.discrete and any(row.cells[term] for term in COST_TERMS[2:]):
            grid = np.interp(np.arange(0, len(grid) - 0.99, 1 / _CHORDS), range(len(grid)), grid)
        widths = np.diff(grid)
        widths *= (grid[1:] <= latest + rows.instant) & (widths > rows.instant)
        cost = row.cost(np.array([grid[:-1], grid[:-1] if network.discrete else grid[1:]]))
        reduced = cost + (self._at_ends(tail, grid) - self._at_ends(head, grid + transit))
        if not ((reduced < 0) & (widths > 0)).any():
            return 0.0
        is_tie = np.abs(reduced) <= self._tie[tail] + _TIE_IN_LARGEST * np.abs(cost)
        tied = np.minimum(reduced * is_tie, 0.0).min(axis=0)
        own = _TIE_IN_OWN * (np.abs(cost).max(axis=0) + self._worth[tail] + self._worth[head])
        fewer, more = np.sort(rows.handled[list(ends)])
        passable = np.where(widths > 0, row.cells["capacity"], 0.0) * widths
        least = tied @ np.minimum(passable, np.where(-tied <= own, fewer, more))
        reduced[is_tie] = 0.0
        low, high = reduced.min(axis=0), reduced.max(axis=0)
        share = np.divide(low, low - high, out=1.0 * (low < 0), where=(low < 0) & (high > 0))
        if saving := (share * (low + np.minimum(high, 0)) / 2) @ widths:
            least += row.cells["capacity"] * saving
        return float(least)

    def _least_at_nodes(self) -> list[float]:
        """The terms of the supplies, and of the stores: each is full while its price rises."""
        rows, discrete, terms = self._rows, self._network.discrete, []
        supplied = sum(max(row.total("supply_rate"), 0) for row in rows.nodes)
        everything = supplied + rows.stock.sum()
        # A price may jump at the end of each of its pieces, and is zero after the last.
        jumps = [np.append(price.first[1:], 0.0) - price.last for price in self._prices]
        limits = [np.full(len(jump), everything) for jump in jumps]
        for row in rows.nodes:
            node, keeping, times = row.owner, row.cells["storage_cost"], self._prices[row.owner].end
            grid = row.grid(times)
            ends, widths = self._at_ends(node, grid), np.diff(grid)
            terms.append(-row.cells["supply_rate"] * (ends.mean(axis=0) @ widths))
            terms.append(-row.cells["initial_storage"] * (ends[0, 0] - keeping * discrete))
            reached = times >= row.start - rows.instant
            reached &= times <= row.end + rows.instant - discrete
            limits[node] = np.minimum(limits[node], np.where(reached, row.limit(times), np.inf))
            if discrete:
                jumps[node][reached] -= keeping
            else:
                most = np.minimum(row.limit((grid[:-1] + grid[1:]) / 2), everything)
                terms.append(self._stored(node, ends[1] - ends[0] - keeping * widths, most))
        return terms + [self._stored(node, jump, limits[node]) for node, jump in enumerate(jumps)]

    def _stored(self, node: int, rises: Floats, limits: Floats) -> float:
        """The least that storing can cost.

        Args:
            node: Where.
            rises: For some stretches of time, the rise in its price less the cost of storage.
            limits: The most that it can hold in each.
        """
        most = np.where(rises <= self._tie[node], np.minimum(limits, self._held[node]), limits)
        return float(-np.maximum(rises, 0.0) @ most)

    def _at_ends(self, node: int, grid: Floats) -> Floats:
        """(2, intervals) A node's price at the start and at the end of each interval of a grid."""
        price, instant = self._prices[node], self._rows.instant
        held = np.maximum(np.searchsorted(price.start, (grid[:-1] + grid[1:]) / 2, "right") - 1, 0)
        start, end, ends = price.start[held], price.end[held], np.array([grid[:-1], grid[1:]])
        along = np.where(end - ends <= instant, 1.0, (ends - start) / (end - start))
        along[ends - start <= instant] = 0.0
        return price.first[held] + along * (price.last[held] - price.first[held])
