"""A time-expanded network with real data, solved by the integer min-cost-flow engine.

Node i in interval m has the index i·M + m, and a last node takes what is left at the horizon. The
transit arcs come first, then the holdover arcs in the order of their tails.

A cold solve scales the data to integers. A warm solve starts from a feasible flow and nearly right
potentials, and gives the engine only the residual arcs of small reduced cost. It then prices all
arcs, and repeats until none can lower the cost. Rounding never makes a bound wrong, because the
bound is computed from the potentials and the unrounded data.
"""

from dataclasses import dataclass
from math import floor, log2

import numpy as np

from repro.arrays import Bools, Floats, Ints
from repro.engines.min_cost_flow import Network
from repro.engines.out_of_kilter import reoptimise

# What counts as zero, as shares of the largest potential and of the flow's volume.
_COST_NOISE, _DUST = 3e-14, 2e-13
# A scale with this factor keeps most typed decimals, thirds and sixtieths whole.
_EVEN_FACTOR = 9 * 5**5
_SPARE = 2


@dataclass(frozen=True, eq=False)
class Static:
    """The arcs and the nodes' supplies. The first ``transit`` arcs are transit arcs."""

    tails: Ints
    heads: Ints
    cost: np.ndarray
    capacity: np.ndarray
    supply: np.ndarray
    transit: int

    def reduced(self, potential: Floats) -> Floats:
        return self.cost + (potential[self.tails] - potential[self.heads])

    def bound(self, potential: Floats) -> float:
        """The dual's value: a lower bound for any potentials that are zero at the last node."""
        saved = np.minimum(self.reduced(potential), 0.0) * self.capacity
        return float(saved.sum() - (potential * self.supply).sum())

    def solve(self, potential: Floats) -> tuple[Floats, Floats] | None:
        """The cheapest flow and its potentials, or None. Any ``potential`` will do as a start."""
        used = np.flatnonzero(self.capacity > 0)
        arcs = self.tails[used], self.heads[used], self.reduced(potential)[used]
        found = cheapest(*arcs, self.capacity[used], self.supply)
        if found is None:
            return self._solve_loosely(potential)
        flow = np.zeros(len(self.cost))
        flow[used] = found[0]
        return flow, _anchored(potential + found[1])

    def _solve_loosely(self, potential: Floats) -> tuple[Floats, Floats] | None:
        """Rounding can shut out a flow that only just fits, so give all storage a little play."""
        spare = np.zeros(len(self.cost), np.int64)
        spare[self.transit :] = _SPARE
        arcs = self.tails, self.heads, self.reduced(potential)
        found = cheapest(*arcs, self.capacity, self.supply, spare)
        return found and (found[0], _anchored(potential + found[1]))

    def improve(
        self, flow: Floats, potential: Floats, volume: float, movable: Bools | None = None
    ) -> tuple[Floats, Floats]:
        """An optimum, from a feasible flow whose amounts have the scale ``volume``."""
        scale = np.abs(potential).max() or np.abs(self.cost).max()
        capacity = self.capacity if movable is None else self.capacity * movable
        arcs = self.tails, self.heads, self.cost, capacity
        flow, potential = reoptimise(*arcs, flow, potential, _COST_NOISE * scale, _DUST * volume)
        return flow, _anchored(potential)


def cheapest(
    tails: Ints,
    heads: Ints,
    cost: Floats,
    capacity: Floats,
    supply: Floats,
    spare: Ints | None = None,
) -> tuple[Floats, Floats] | None:
    """A min-cost flow and its potentials, to about 14 digits.

    With ``spare``, capacities are rounded up, and each arc may pass its bounds by so many units.
    """
    nodes, flipped = len(supply), cost < 0
    # An arc of negative cost starts full, and is turned round.
    tails, heads = np.where(flipped, heads, tails), np.where(flipped, tails, heads)
    most = np.maximum(supply, 0.0).sum() + capacity[flipped].sum()
    if not (most > 0 and len(cost)):
        return None if supply.any() else (np.zeros(len(cost)), np.zeros(nodes))
    wanted = np.minimum(capacity, 2 * most)
    room = min(2.0**59 / (wanted.sum() + most), 2.0**50 / most)
    scale = _EVEN_FACTOR * 2.0 ** floor(log2(room / _EVEN_FACTOR))
    units = (np.rint if spare is None else np.ceil)(wanted * scale).astype(np.int64)
    excess = np.zeros(nodes, np.int64)
    if supply.any():
        # Rounding the running total keeps the errors from adding up along a node's copies.
        running = np.rint(np.cumsum(supply[:-1], dtype=np.longdouble) * scale).astype(np.int64)
        excess = np.diff(running, prepend=0, append=0)
    start = np.where(flipped, units, 0) + (0 if spare is None else spare)
    moved = np.flatnonzero(start)
    np.add.at(excess, tails[moved], start[moved])
    np.subtract.at(excess, heads[moved], start[moved])

    dearest = np.abs(cost).max() or 1.0
    cost_scale = 2.0 ** floor(log2(min(2.0**59 / nodes, 2.0**52) / dearest))
    engine = Network(nodes, tails, heads)
    costs = np.rint(np.abs(cost) * cost_scale).astype(np.int64)
    result = engine.solve(costs, units if spare is None else units + 2 * spare, excess)
    if result is None:
        return None
    carried = np.where(flipped, start - result, result - start)
    flow = np.where((carried >= units) & (units > 0), wanted, np.maximum(carried, 0) / scale)
    return flow, engine.potentials() / cost_scale


def _anchored(potential: Floats) -> Floats:
    return potential - potential[-1]
