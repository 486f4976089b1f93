"""Shared slots by pricing them, for large networks. It stops as early as its purpose allows.

With a price λ ≥ 0 for each TEU on each leg, the sizes part into min-cost flows, whose cost less
λ·slots is a lower bound. A first-order method gives nearly the right prices, and that bound is all
that a method needs to learn from. To judge a plan, each size also gets the share of every leg that
it took in the first-order method. That gives a feasible flow, and so proves a gap.
The bound is that of Geoffrion, "Lagrangean Relaxation for Integer Programming" (1974).

If the gap is still too wide, most arcs and the legs that will not fill are ruled out. A linear
program over the rest shares out the slots, and may buy more at a margin over the best prices so
far. Its duals are the next prices, and the arcs that they bring into use join the program, until a
feasible flow meets the bound. The interior-point method gives central duals, which need fewer
rounds than those of a vertex.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import sparse

from repro._support.arrays import Bools, Floats
from repro.containers.model.network import Case, Network
from repro.containers.recourse.by_size import BySize, Flows
from repro.containers.recourse.simplex import Simplex
from repro.engines.highs import Answer, Model
from repro.errors import EngineError

# The relative gaps that count as exact, and that are enough to judge a plan on a sample.
EXACT, CLOSE = 1e-7, 1e-4
# First-order steps for a tangent: so many, and so many more for each week of the network.
_TANGENT_STEPS, _TANGENT_STEPS_A_WEEK = 450, 50
# The steps for each week, before each try at a proof.
PROOF_STEPS = 220, 150, 300
# As parts of the cost of a shortage, for each TEU.
_DOUBT, _FIRST_MARGIN = 0.015, 1.0
_NEARLY_FULL = 0.9
# How far from the best prices towards the duals the next ones are tried.
_TOWARDS = (1.0, 0.5)
ROUNDS = 25
# Less than this many containers or TEU is no flow, and does not overfill a leg.
_NEGLIGIBLE_LOAD = 1e-6


class Pricing:
    """Falls back on `Simplex` if the gap does not close, or if HiGHS fails on the way."""

    def __init__(self, network: Network) -> None:
        # Small networks never come here, and should not wait for Numba to load.
        from repro.containers.recourse.first_order import FirstOrder

        self.network, self._by_size = network, BySize(network)
        self._with_shares = BySize(network)
        self._first_order, self._columns = FirstOrder(network), network.matrix.tocsc()
        shortage = network.cost[:, network.arcs["short"][0]] / network.teu[:, None]
        self._unit = float(np.median(shortage)) or float(shortage.max()) or 1.0

    def tangent(self, case: Case, arriving: Floats | float, recurs: bool) -> tuple[float, Floats]:
        """A lower bound on the cost, and its marginal costs by size and node.

        Args:
            case: The scenario.
            arriving: The containers that week 1 passes on, by size and node.
            recurs: Whether the case will be solved again, so that a warm start is worth keeping.
        """
        steps = _TANGENT_STEPS + _TANGENT_STEPS_A_WEEK * self.network.weeks
        point = self._first_order.approach(case, arriving, steps, case.memory.get("point"))
        if recurs:
            case.memory["point"] = point
        so_far = _BestPrices(self._by_size, case, arriving)
        so_far.try_prices(self._first_order.prices(point))
        return so_far.bound, so_far.marginal

    def solve(self, case: Case, arriving: Floats | float = 0.0, gap: float = EXACT) -> Flows:
        """Feasible flows, with a bound that proves them nearly optimal.

        Args:
            case: The scenario.
            arriving: The containers that week 1 passes on, by size and node.
            gap: The most by which their cost may exceed the bound, as a part of the cost.
        """
        network, so_far, point = self.network, _BestPrices(self._by_size, case, arriving), None
        for steps in PROOF_STEPS[: 1 if gap < CLOSE else None]:
            point = self._first_order.approach(case, arriving, steps * network.weeks, point)
            near = self._first_order.on_arcs(point)
            priced = so_far.try_prices(near.prices)
            # If no slot is worth anything, the cheapest flow fits, and its own shares prove it.
            guide = near.flow if so_far.overfull(priced).any() or near.prices.any() else priced
            cost, flow, _, _ = self._with_shares.solve(self._shared_as(guide, case), arriving)
            if cost - so_far.bound <= gap * cost:
                return Flows(cost, flow, so_far.marginal, so_far.bound)
        # The arcs of a whole flow keep the program feasible.
        arcs = (priced > 0) | (flow > 0) | (near.flow > _NEGLIGIBLE_LOAD)
        arcs |= near.reduced < _DOUBT * self._unit
        legs = (near.prices > 0) | (network.teu_on_legs(near.flow) >= _NEARLY_FULL * case.slots)
        margin = _FIRST_MARGIN * self._unit
        for _ in range(ROUNDS):
            best = so_far.prices
            try:
                flow, duals = self._share_out(so_far, arcs, legs, margin)
            except EngineError:
                break
            cost = case.fixed_cost + float((network.cost * flow).sum())
            overfull = so_far.overfull(flow)
            for part in _TOWARDS:
                arcs |= so_far.try_prices(best + part * (duals - best)) > 0
                if not overfull.any() and cost - so_far.bound <= gap * cost:
                    return Flows(cost, flow, so_far.marginal, so_far.bound)
            margin *= 1.5 if (overfull & legs).any() else 1.0
            legs |= overfull
        return Simplex(network).solve(case, arriving)

    def _shared_as(self, flow: Floats, case: Case) -> Case:
        """The case with each leg divided among the sizes, in proportion to their use of it."""
        carried = (
            np.nan_to_num(flow[:, self.network.legs]) * self.network.teu[:, None] + _NEGLIGIBLE_LOAD
        )
        limits = case.limits.copy()
        limits[:, : len(case.slots)] *= carried / carried.sum(axis=0)
        return replace(case, limits=limits)

    def _share_out(
        self, so_far: "_BestPrices", arcs: Bools, legs: Bools, margin: float
    ) -> tuple[Floats, Floats]:
        """The cheapest flow within a part of the network, and its prices.

        Args:
            so_far: The scenario, and the best prices yet.
            arcs: Which arcs may be used, by size and arc.
            legs: Which legs must heed their slots.
            margin: What a further slot costs, above its best price.
        """
        network, count = self.network, np.count_nonzero(legs)
        rows = np.append(np.ones(len(network.teu) * network.outside, bool), legs)
        matrix = self._columns[:, arcs.ravel()].tocsr()[rows]
        first_leg = matrix.shape[0] - count
        lower, upper = network.row_bounds(so_far.case, so_far.arriving)
        model = Model(
            np.append(network.cost[arcs], so_far.prices[legs] + margin),
            sparse.hstack([matrix, -sparse.eye_array(matrix.shape[0], count, k=-first_leg)]),
            lower[rows],
            upper[rows],
            upper=np.append(network.upper(so_far.case, legs=False)[arcs.ravel()], [np.inf] * count),
            solver="ipm",
            run_crossover="off",
        )
        answer = _optimum(model)
        flow, prices = np.zeros(arcs.shape), np.zeros(len(legs))
        flow[arcs] = np.maximum(answer.values[: matrix.shape[1]], 0.0)
        prices[legs] = -answer.row_duals[first_leg:]
        return flow, prices


def _optimum(model: Model) -> Answer:
    """By the interior-point method, or else by the simplex method. The model has an optimum."""
    with suppress(EngineError):
        if (answer := model.solve()).status == "optimal":
            return answer
    model.set_options(solver="simplex")
    if (answer := model.solve()).status != "optimal":
        raise EngineError(f"HiGHS ended as {answer.status} on a scenario")
    return answer


class _BestPrices:
    """The best bound so far, with its prices and marginal costs."""

    def __init__(self, by_size: BySize, case: Case, arriving: Floats | float) -> None:
        self._by_size, self.case, self.arriving = by_size, case, arriving
        self.bound, self.prices, self.marginal = -np.inf, 0 * case.slots, 0 * case.balance

    def try_prices(self, prices: Floats) -> Floats:
        """The cheapest flows at these prices. Any prices give a true bound, however poor."""
        prices = np.clip(np.nan_to_num(prices), 0.0, self._by_size.highest_price)
        cost, flow, marginal, _ = self._by_size.solve(self.case, self.arriving, prices)
        excess = self._by_size.network.teu_on_legs(flow) - self.case.slots
        excess[np.abs(excess) < _NEGLIGIBLE_LOAD] = 0.0
        if (bound := cost + float((prices * excess).sum())) > self.bound:
            self.bound, self.prices, self.marginal = bound, prices, marginal
        return flow

    def overfull(self, flow: Floats) -> Bools:
        return self._by_size.network.teu_on_legs(flow) > self.case.slots + _NEGLIGIBLE_LOAD
