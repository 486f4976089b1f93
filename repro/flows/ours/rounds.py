"""One round of the default method: AP(P) on the present cuts, and what its answer proves."""

from dataclasses import dataclass

import numpy as np

from repro._support.arrays import Floats, Ints
from repro.flows.discretisation.cold_solve import Optimum
from repro.flows.discretisation.static_network import StaticNetwork
from repro.flows.discretisation.stopping import cost_noise
from repro.flows.ours.local_cuts import CLOSED, Copies, Slices, Stretches
from repro.flows.ours.local_network import set_rates, static_arrays
from repro.flows.ours.losses import Survey, survey_arcs, survey_stores
from repro.flows.ours.warm_solver import WarmSolver, priced_amounts
from repro.flows.precision.scales import StaticScales


@dataclass(frozen=True, eq=False)
class Round:
    """A feasible flow with its cost, and prices with the bound that they prove.

    Attributes:
        slices: The node copies' slices, with the prices.
        arcs: The flow, and what it loses on each stretch.
        stored: (slices, 2) The storage at the middle and at the end of each slice.
        store_loss: What the flow loses in each slice's store.
        cost: The flow's exact cost.
        bound: The lower bound that the prices prove.
        gross: The terms of the cost, added up without their signs.
        noise: How far rounding may part the cost from the bound.
    """

    slices: Slices
    arcs: Survey
    stored: Floats
    store_loss: Floats
    cost: float
    bound: float
    gross: float
    noise: float


def solve_round(
    copies: Copies,
    flow: Stretches,
    begins: Ints,
    slices: Slices,
    solver: WarmSolver,
    deadline: float,
) -> Round:
    """Solve AP(P) from a feasible flow and nearly right prices, and price all that it left out.

    Args:
        copies: The problem's data.
        flow: The stretches. Their rates are overwritten.
        begins: (stretches, 2) The slices in which each begins, at its tail and at its head.
        slices: The slices, with the prices to start from.
        solver: Solves the static problem.
        deadline: The time by ``perf_counter`` after which it raises `TimeoutError`.
    """
    data, scales = copies.data, copies.scales
    built = static_arrays(
        copies.arcs, copies.nodes, flow, begins, slices, data.most_carried, data.plenty
    )
    transit = len(built.amount) - slices.price.size
    static = StaticNetwork(
        built.tails, built.heads, built.cost, built.capacity, built.supply, transit
    )
    own = _scales(copies, flow, slices, len(built.amount))
    start = Optimum(built.amount, np.append(slices.price, 0.0))
    amounts, potential = solver.solve(static, start, own, deadline)
    set_rates(copies.arcs, flow, amounts, own.arc)
    slices = slices._replace(price=potential[:-1].reshape(-1, 2))

    # Twice the engine's own tolerance, so that what it has settled is never called wrong.
    tie = 2 * static.cost_noise(potential)
    needed = 2 * len(flow.copy)
    while True:
        room = needed
        arcs, needed = survey_arcs(copies.arcs, flow, slices, tie, data.most_carried, room)
        if needed <= room:
            break
    stored, limit = amounts[transit:], static.capacity[transit:]
    store_loss, store_dual = survey_stores(
        copies.nodes, slices, stored, limit, built.own_supply, tie
    )
    # A stock that stays must not count, or a huge one would pass a real gap off as rounding.
    prices = np.abs(potential)
    if own.huge is None:
        sent = amounts[:transit] @ (prices[built.tails[:transit]] > tie)
        worth = prices.max() * min(data.plenty, sent + np.abs(copies.nodes.supply).sum())
    else:
        worth = priced_amounts(static, amounts, potential)
    gross = max(arcs.gross, abs(data.fixed_cost))
    return Round(
        slices,
        arcs,
        stored.reshape(-1, 2),
        store_loss,
        cost=float(data.fixed_cost + arcs.cost),
        bound=float(data.fixed_cost + arcs.dual + store_dual),
        gross=gross,
        noise=cost_noise(gross, worth, scales),
    )


def _scales(copies: Copies, flow: Stretches, slices: Slices, size: int) -> StaticScales:
    """The scales of a round's static network.

    Args:
        copies: The problem's data, with the scale of each arc and node.
        flow: The stretches. Each that is not closed has two transit arcs.
        slices: The slices. Each has two nodes.
        size: The number of arcs in the static network.
    """
    scales = copies.scales
    if scales.least == scales.volume:
        return StaticScales(np.full(size, scales.least), None)
    arcs = copies.arc[flow.copy[flow.role != CLOSED]].repeat(2)
    counts = np.diff(slices.first[:: len(copies.data.length)])
    return scales.expanded(arcs, np.arange(len(counts)).repeat(2 * counts))
