"""A time-expanded network with real data, solved by the min-cost-flow engines.

Node i in interval m has the index i·M + m, and a last node takes what is left at the horizon. The
transit arcs come first, then the holdover arcs in the order of their tails.

A cold solve goes to the network simplex, through `cold_solve`. A warm solve starts from a
feasible flow and nearly right potentials, and mends the wrong arcs one by one. If they are too
many, it gives the simplex the residual arcs of small reduced cost, prices all arcs, and repeats
until none can lower the cost. Rounding never makes a bound wrong, because the bound is computed
from the potentials and the unrounded data.
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from repro._support.arrays import Bools, Floats, Ints
from repro._support.clock import perf_counter
from repro.engines.out_of_kilter import reoptimise
from repro.errors import EngineError
from repro.flows.discretisation.cold_solve import Arcs, Optimum, cheapest, sharpened
from repro.flows.precision.prices import nearest_zero
from repro.flows.precision.scales import StaticScales

# Shares of the largest potential: what counts as zero, and a toll on taking flow off an arc. The
# toll makes a warm solve choose, among equal optima, one that is near its start.
_NEGLIGIBLE_COST, _REMOVAL_TOLL = 3e-14, 2e-13
# A share of the largest potential that is only the rounding of sums of potentials.
_ROUNDED_COST = 1e-14
# Room on an arc counts as none below this share of the arc's scale.
_NEGLIGIBLE_ROOM = 2e-13
# The simplex is offered the arcs whose reduced cost is within this multiple of a typical gain. A
# store is contracted if it is this multiple of a typical amount away from both of its bounds.
_OFFER_REACH, _CONTRACTION_MARGIN = 8.0, 4.0
# The integer units by which a store may pass its bounds, when rounding has shut out every flow.
_STORAGE_PLAY = 2


@dataclass(frozen=True, eq=False)
class StaticNetwork:
    """The arcs and the nodes' supplies. The first ``transit`` arcs are transit arcs."""

    tails: Ints
    heads: Ints
    cost: np.ndarray
    capacity: np.ndarray
    supply: np.ndarray
    transit: int

    def reduced(self, potential: Floats) -> Floats:
        """Each arc's reduced cost."""
        return self.cost + (potential[self.tails] - potential[self.heads])

    def bound(self, potential: Floats) -> float:
        """The dual's value: a lower bound for any potentials that are zero at the last node."""
        reduced = self.reduced(potential)
        # A huge capacity would magnify a reduced cost that is only rounding.
        is_gain = reduced < -_ROUNDED_COST * np.abs(potential).max()
        return float((reduced * is_gain * self.capacity).sum() - (potential * self.supply).sum())

    def solve(self, potential: Floats, ordinary: float) -> Optimum | None:
        """The cheapest flow and its potentials, from nothing, or None if there is no flow.

        Args:
            potential: Any potentials. The engine sees the costs reduced by them.
            ordinary: An amount of like size with the smallest in the data.
        """
        arcs = Arcs(self.tails, self.heads, self.reduced(potential), self.capacity)
        used = np.flatnonzero(self.capacity > 0)
        usable = Arcs(arcs.tails[used], arcs.heads[used], arcs.cost[used], arcs.capacity[used])
        if found := cheapest(usable, self.supply):
            flow = np.zeros(len(self.cost))
            flow[used] = found.flow
            found = Optimum(flow, found.potential)
        else:
            # Rounding can shut out a flow that only just fits, so all storage gets a little play.
            spare = _STORAGE_PLAY * (np.arange(len(self.cost)) >= self.transit)
            found = cheapest(arcs, self.supply, spare)
        if not (found := found and sharpened(arcs, self.supply, found, ordinary)):
            return None
        return Optimum(found.flow, _anchored(potential + found.potential))

    def improve(
        self,
        flow: Floats,
        potential: Floats,
        scales: StaticScales,
        movable: Bools | None = None,
        deadline: float = inf,
    ) -> Optimum:
        """An optimum and its potentials, from a warm start.

        Args:
            flow: A feasible amount on each arc.
            potential: A nearly right potential for each node.
            scales: The scales of the amounts.
            movable: For each arc, whether its flow may change. By default all may.
            deadline: The time by ``perf_counter`` after which it raises `TimeoutError`.
        """
        capacity = self.capacity if movable is None else self.capacity * movable
        arcs = self.tails, self.heads, self.cost, capacity
        noise, dust = self.cost_noise(potential), negligible_room(scales)
        # The simplex rounds every amount to one scale, which will not do beside huge ones.
        patience = 1.0 if scales.huge is None else inf
        found = reoptimise(*arcs, flow, potential, noise, dust, deadline, patience)
        if found is None:
            dust = np.where(capacity > 0, dust + _NEGLIGIBLE_ROOM * flow, np.inf)
            found = self._by_simplex(flow, potential, self._price_scale(potential), dust, deadline)
        return Optimum(found[0], _anchored(found[1]))

    def with_least_prices(self, found: Optimum, scales: StaticScales) -> Optimum:
        """The same optimum, with the potentials of its huge nodes as near zero as they can be."""
        if scales.huge is None:
            return found
        dust = negligible_room(scales)
        rises, falls = self.capacity - found.flow > dust, found.flow > dust
        tails = np.append(self.tails[rises], self.heads[falls])
        heads = np.append(self.heads[rises], self.tails[falls])
        cost = np.append(self.cost[rises], -self.cost[falls])
        noise = _ROUNDED_COST * np.abs(found.potential).max()
        potential = nearest_zero(found.potential, scales.huge, tails, heads, cost, noise)
        return Optimum(found.flow, potential)

    def cost_noise(self, potential: Floats) -> float:
        """The reduced cost that a warm solve counts as zero."""
        # Potentials that came from the simplex are out by its toll.
        return (_NEGLIGIBLE_COST + _REMOVAL_TOLL) * self._price_scale(potential)

    def _price_scale(self, potential: Floats) -> float:
        return float(np.abs(potential).max() or np.abs(self.cost).max())

    def _by_simplex(
        self, flow: Floats, potential: Floats, scale: float, dust: Floats, deadline: float
    ) -> tuple[Floats, Floats]:
        """`improve`, by circulations on ever more of the residual arcs.

        Args:
            flow: A feasible amount on each arc.
            potential: A potential for each node.
            scale: The size of the largest potential.
            dust: For each arc, the room that counts as none.
            deadline: As in `improve`.
        """
        offered, noise = np.zeros(len(flow), bool), _NEGLIGIBLE_COST * scale
        reach = margin = 0.0
        while True:
            reduced = self.reduced(potential)
            # The first row is for adding flow to an arc, and the second for taking it off.
            price = np.array([reduced, -reduced])
            price[1, : self.transit] += _REMOVAL_TOLL * scale
            price[np.abs(price) <= noise] = 0.0
            room = np.array([self.capacity - flow, flow])
            usable = room > dust
            gainful = usable & (price < 0)
            if not (gainful & ~offered).any():
                return flow, potential
            if perf_counter() >= deadline:
                raise TimeoutError
            reach = max(2 * reach, -_OFFER_REACH * _typical(price[gainful], 0.1))
            margin = margin or _CONTRACTION_MARGIN * _typical(room[gainful], 0.9)
            offering = offered | (usable & (price <= reach)).any(axis=0)
            tied = (usable & (price == 0) & (room > margin)).all(axis=0)
            tied &= self.heads == self.tails + 1
            tied[: self.transit] = False
            change, rise = self._circulate(price, room, usable & offering & ~tied, tied)
            if (np.array([change, -change]) > room)[:, tied].any():
                margin *= 8
            else:
                flow, potential, offered = flow + change, potential + rise, offering

    def _circulate(
        self, price: Floats, room: Floats, residual: Bools, tied: Bools
    ) -> tuple[Floats, Floats]:
        """The best change of flow, and of potentials, with the ``tied`` holdover arcs contracted.

        A store that is far from empty and from full is a long, free chain, which slows the engine.

        Args:
            price: (2, arcs) The reduced cost of adding flow to each arc, and of taking it off.
            room: (2, arcs) How much may be added, and taken off.
            residual: (2, arcs) Which of those moves the engine is given.
            tied: (arcs) Which holdover arcs are contracted.
        """
        merged = np.append(0, np.cumsum(~tied[self.transit :]))
        backward, arcs = np.nonzero(residual)
        ends = np.array([self.tails[arcs], self.heads[arcs]])
        tails, heads = merged[np.where(backward, ends[::-1], ends)]
        moves = Arcs(tails, heads, price[residual], room[residual])
        found = cheapest(moves, np.zeros(merged[-1] + 1))
        if found is None:
            raise EngineError("the min-cost-flow engine found no circulation, although zero is one")
        pushed = np.where(backward, -found.flow, found.flow)
        change = np.bincount(arcs, pushed, len(tied)).astype(float)
        sent, received = (np.bincount(end, pushed, len(merged)) for end in ends)
        change[tied] = np.cumsum(received - sent)[self.tails[tied]]
        return change, found.potential[merged]


def negligible_room(scales: StaticScales) -> Floats:
    """For each arc, the room that a warm solve counts as none."""
    return _NEGLIGIBLE_ROOM * scales.arc


def _anchored(potential: Floats) -> Floats:
    return potential - potential[-1]


def _typical(values: Floats, share: float) -> float:
    rank = round(share * (len(values) - 1))
    return float(np.partition(values, rank)[rank])
