"""Shared slots by pricing them, for large networks. The cost is proven to a relative 1e-7.

With a price λ ≥ 0 for each TEU on each leg, the sizes part into min-cost flows, whose cost less
λ·slots is a lower bound. A short subgradient ascent shows which arcs are in doubt; most carry the
same flow at every step. A linear program over the doubtful ones shares out the slots, and may buy
more at a margin over the best prices so far. Its duals are the next prices, and the arcs that they
move join the program, until a feasible flow meets the bound. The interior-point method gives
central duals, which need fewer rounds than those of a vertex.
"""

from collections import deque

import numpy as np
from scipy import sparse

from repro.arrays import Bools, Floats
from repro.containers.by_size import BySize, Flows
from repro.containers.network import Case, TimeSpace
from repro.containers.simplex import Simplex
from repro.engines.highs import Model

GAP = 1e-7
_STEPS, _STEPS_KEPT = 20, 15
# As parts of the cost of a shortage, for each TEU.
_FIRST_STEP, _FIRST_MARGIN = 0.2, 1.0
_COOLING, _MOMENTUM, _SMOOTHING = 0.97, 0.8, 0.9
# How far from the best prices towards the duals the next ones are tried.
_TOWARDS = (1.0, 0.5, 0.2)
_ROUNDS = 25
_ROUNDING = 1e-6


class Pricing:
    def __init__(self, network: TimeSpace) -> None:
        self.network, self.by_size = network, BySize(network)
        self._columns = network.matrix.tocsc()
        shortage = network.cost[:, network.arcs["short"][0]] / network.teu[:, None]
        self._unit = float(np.median(shortage)) or float(shortage.max()) or 1.0

    def solve(self, case: Case, arriving: Floats | float = 0.0) -> Flows:
        network, search = self.network, _Search(self.by_size, case, arriving)
        flows = search.ascend(_FIRST_STEP * self._unit)
        flow, varies = flows[-1], np.ptp(flows, axis=0) > 0
        margin = _FIRST_MARGIN * self._unit
        for _ in range(_ROUNDS):
            cost = float((network.cost * flow).sum())
            if (network.teu_on_legs(flow) > case.slots + _ROUNDING).any():
                margin *= 1.5
            elif cost - search.bound <= GAP * cost:
                return Flows(cost, flow, search.marginal)
            best = search.prices
            flow, duals = self._share_out(search, flow, varies, margin)
            for part in _TOWARDS:
                moved, _ = search.try_prices(best + part * (duals - best))
                varies |= np.abs(moved - flow) > _ROUNDING
        return Simplex(network).solve(case, arriving)

    def _share_out(
        self, search: "_Search", flow: Floats, varies: Bools, margin: float
    ) -> tuple[Floats, Floats]:
        """The cheapest flow that differs from ``flow`` only where it varies, and its prices."""
        network, case, free = self.network, search.case, np.flatnonzero(varies)
        flow = np.where(varies, 0.0, flow)
        used = self._columns @ flow.ravel()
        lower, upper = (bound - used for bound in network.row_bounds(case, search.arriving))
        matrix = self._columns[:, free].tocsr()
        rows = np.flatnonzero((np.diff(matrix.indptr) > 0) | (np.isinf(lower) & (upper < 0)))
        is_leg = np.isinf(lower[rows])
        legs = rows[is_leg] - (len(upper) - len(case.slots))
        trade = sparse.eye_array(len(rows), format="csc")[:, np.flatnonzero(is_leg)]
        near = search.prices[legs]
        model = Model(
            np.concatenate(
                [network.cost.ravel()[free], near + margin, np.minimum(margin - near, 0)]
            ),
            sparse.hstack([matrix[rows], -trade, trade]),
            *(lower[rows], upper[rows], 0.0),
            np.append(network.upper(case)[free], np.full(2 * len(legs), np.inf)),
            solver="ipm",
            run_crossover="off",
        )
        if (answer := model.solve()).status != "optimal":
            model.set_options(solver="simplex")
            answer = model.solve()
        if answer.status != "optimal":
            raise ArithmeticError(f"HiGHS ended as {answer.status} on a scenario")
        flow[varies] = np.maximum(answer.values[: len(free)], 0.0)
        prices = np.zeros(len(case.slots))
        prices[legs] = -answer.row_duals[is_leg]
        return flow, prices


class _Search:
    """The best bound so far, with its prices and marginal costs."""

    def __init__(self, by_size: BySize, case: Case, arriving: Floats | float) -> None:
        self._by_size, self.case, self.arriving = by_size, case, arriving
        self.bound, self.prices, self.marginal = -np.inf, 0 * case.slots, 0 * case.balance

    def try_prices(self, prices: Floats) -> tuple[Floats, Floats]:
        """The flows at these prices, and the TEU by which they overfill each leg."""
        prices = np.clip(prices, 0.0, self._by_size.highest_price)
        cost, flow, marginal = self._by_size.solve(self.case, self.arriving, prices)
        excess = self._by_size.network.teu_on_legs(flow) - self.case.slots
        excess[np.abs(excess) < _ROUNDING] = 0.0
        if (bound := cost + float((prices * excess).sum())) > self.bound:
            self.bound, self.prices, self.marginal = bound, prices, marginal
        return flow, excess

    def ascend(self, step: float) -> list[Floats]:
        """Adam's ascent from zero, with a step of its own for each leg. Returns the last flows."""
        flows: deque[Floats] = deque(maxlen=_STEPS_KEPT)
        prices = drift = spread = np.zeros(len(self.prices))
        weight = 0.0
        for _ in range(_STEPS):
            flow, excess = self.try_prices(prices)
            flows.append(flow)
            excess[(prices == 0) & (excess < 0)] = 0.0
            if not excess.any():
                break
            drift = _MOMENTUM * drift + (1 - _MOMENTUM) * excess
            spread = _SMOOTHING * spread + (1 - _SMOOTHING) * excess**2
            weight = _SMOOTHING * weight + (1 - _SMOOTHING)
            prices = np.maximum(prices + step * drift / np.sqrt(spread / weight + _ROUNDING), 0.0)
            step *= _COOLING
        return list(flows)
