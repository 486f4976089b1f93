"""The default method, which is ours: the paper's AP(P), with each cut made only where it is needed.

A *cut* is a time at which rates may change. The paper copies every cut to every arc. Yet at any
moment most arcs are empty or full, and the others join only a few nodes. So here each node has its
own cuts, which divide its time into *slices*. An arc's time is divided into *stretches*. A stretch
is *open* if the next static problem may change its flow, and *closed* if it stays empty or full.
A cut is handed on from node to node only along the stretches whose flow is free to move.

After DP(P) on the coarsest partition, each round has three steps:

1. Solve AP(P) on the open stretches. Its natural flow x is feasible (Definition 2.4), and its
   potentials, joined by straight lines, are prices p for every node at every time.
2. Price every arc exactly, open or closed, by its reduced cost ρ = c + p_tail - p_head. The gap
   between the cost of x and the bound of p is ∫ max(ρ, 0)·x + max(-ρ, 0)·(a - x) dt, plus a like
   term for the stores. No term is negative, so each is the *loss* of one stretch or slice.
3. Halve the slices with the largest losses, and open the closed stretches that have one.

No cut is ever dropped, so the method cannot go round in circles. AP(P) and its bound are from
Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows" (undated
preprint), §2.2.
"""

from dataclasses import dataclass, field

import numpy as np

from repro._support.arrays import Ints
from repro.flows.discretisation.bounds import solve_dp_with_prices
from repro.flows.discretisation.flow import Flow
from repro.flows.discretisation.interval_data import IntervalData
from repro.flows.discretisation.partition import Partition
from repro.flows.discretisation.stopping import OUT_OF_DIGITS, Stopping, is_close, too_large
from repro.flows.ours.choosing import first_cuts, least_worth_cutting
from repro.flows.ours.cutting import cut_slices, spread_cuts
from repro.flows.ours.in_time import count_pieces
from repro.flows.ours.local_cuts import CLOSED, Copies, Slices, Stretches, uncut
from repro.flows.ours.local_network import recut
from repro.flows.ours.rounds import Round, solve_round
from repro.flows.ours.warm_solver import WarmSolver

# The arcs of AP(P) past which it stops. Each takes about 200 bytes.
MOST_ARCS = 4_000_000
# An iteration takes as many rounds as narrow the gap by this factor, up to a limit.
_GAIN_IN_AN_ITERATION, _ROUNDS_IN_AN_ITERATION = 1000, 20
# No slice is halved that spans fewer than this many steps of a float at the horizon.
_THINNEST_IN_FLOATS = 4096


@dataclass
class LocalRefinement(Stopping):
    """The state of one solve.

    Attributes:
        coarse: The optimum of DP(P) on the coarsest partition.
        cheapest: The round with the best flow.
        proof: The round with the best bound.
    """

    copies: Copies = field(init=False)
    coarse: Flow = field(init=False)
    cheapest: Round = field(init=False)
    proof: Round = field(init=False)

    @property
    def is_coarse_best(self) -> bool:
        return self.coarse.cost <= self.cheapest.cost

    @property
    def cost(self) -> float:
        return min(float(self.coarse.cost), self.cheapest.cost)

    @property
    def bound(self) -> float:
        """The best bound, or the cost itself if only rounding parts the two."""
        closed = self.cost - self.proof.bound <= self.cheapest.noise
        return self.cost if closed else self.proof.bound

    @property
    def gross(self) -> float:
        """The terms of the best flow's cost, added up without their signs."""
        return self.cheapest.gross

    def within(self, gap: float) -> bool:
        return is_close(self.cost, self.bound, gap)

    def note(self, found: Round) -> None:
        """Keep a round's flow and prices if they are the best."""
        if not self.rows or found.cost < self.cheapest.cost:
            self.cheapest = found
        if not self.rows or found.bound > self.proof.bound:
            self.proof = found

    def end_iteration(self, slices: Slices) -> None:
        intervals = -(-len(slices.left) // len(self.copies.nodes.initial))
        if self.is_coarse_best:
            pieces = int(self.coarse.changes.sum())
        else:
            copies, flow = self.copies, self.cheapest.arcs.stretches
            times = copies.data.points, copies.data.length
            pieces = count_pieces(flow, copies.arc, copies.interval, *times)
        self.rows.append((self.cost, self.proof.bound, intervals, pieces))


def exact(state: LocalRefinement, data: IntervalData) -> None:
    """Refine until ``state``, which keeps the answer, says stop."""
    coarse, prices = solve_dp_with_prices(Partition.coarsest(data))
    copies = Copies.of(data, coarse.scales)
    state.coarse, state.copies = coarse, copies
    flow, slices = uncut(coarse.rate[np.nonzero(data.capacity)], prices.first.ravel())
    begins, rounds = np.column_stack([copies.arcs.tail, copies.arcs.head]), 0
    solver = WarmSolver(float(coarse.cost))
    try:
        while True:
            found = solve_round(copies, flow, begins, slices, solver, state.cutoff)
            state.note(found)
            rounds += 1
            if state.within(state.gap) or _only_rounding_is_left(state, found):
                return
            if _ends_an_iteration(state, found) or rounds == _ROUNDS_IN_AN_ITERATION:
                state.end_iteration(slices)
                rounds = 0
                if state.spent(can_interrupt=True):
                    return
            elif state.out_of_time:
                raise TimeoutError
            if (finer := _refined(copies, found, state.gap)) is None:
                state.message = OUT_OF_DIGITS
                return
            flow, begins, slices = finer
            if 2 * (len(flow.copy) + len(slices.left)) > MOST_ARCS:
                state.message = too_large(MOST_ARCS)
                return
    finally:
        if rounds:
            state.end_iteration(found.slices)


def _only_rounding_is_left(state: LocalRefinement, found: Round) -> bool:
    """Beside huge amounts the gap may stay open although no stretch or store loses anything."""
    if not state.copies.scales.huge.any():
        return False
    lost = found.arcs.loss.sum() + found.store_loss.sum()
    return bool(lost <= max(found.noise, state.gap * abs(found.cost)) / 10)


def _ends_an_iteration(state: LocalRefinement, found: Round) -> bool:
    """The first cannot be cut short, so it ends once closed stretches hold at most half the gap."""
    if state.rows:
        upper, lower, *_ = state.rows[-1]
        return _GAIN_IN_AN_ITERATION * (state.cost - state.bound) < upper - lower
    closed = found.arcs.loss[found.arcs.stretches.role == CLOSED].sum()
    return np.isfinite(found.bound) and 2 * closed <= found.arcs.loss.sum() + found.store_loss.sum()


def _refined(copies: Copies, found: Round, gap: float) -> tuple[Stretches, Ints, Slices] | None:
    """The same flow and prices on the next round's cuts, or None if nothing can be refined.

    Args:
        copies: The problem's data.
        found: The last round, with what it loses on each stretch and in each store.
        gap: The relative gap that is asked for. Losses far below it are left alone.

    Returns:
        The stretches, the slices in which each begins at its two ends, and the slices.
    """
    data, arcs, slices = copies.data, found.arcs, found.slices
    least = least_worth_cutting(arcs.loss, found.store_loss, gap * abs(found.cost))
    thinnest = _THINNEST_IN_FLOATS * np.spacing(data.points[-1])
    thinnest /= copies.node_length.repeat(slices.first[1:] - slices.first[:-1])
    seeds, shares, opened = first_cuts(copies.arcs, arcs, found.store_loss, slices, least, thinnest)
    if not (len(seeds) or opened):
        return None
    order = shares.argsort(kind="stable")
    cuts = spread_cuts(seeds[order], shares[order], arcs.stretches, arcs.ends, len(slices.left))
    slices, first = cut_slices(slices, *cuts)
    return *recut(arcs.stretches, arcs.ends, slices, first), slices
