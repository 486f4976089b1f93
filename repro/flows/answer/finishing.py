"""From a method's best flow to a plan: sharp breakpoints, a proof in fractions, and purity."""

from typing import Any

from repro._support.clock import perf_counter
from repro.flows.answer.bursts import burst_note
from repro.flows.discretisation.flow import Flow, Prices
from repro.flows.discretisation.refinement import Refinement
from repro.flows.discretisation.stopping import OUT_OF_DIGITS
from repro.flows.ours import in_time
from repro.flows.ours.breakpoints import shifted
from repro.flows.ours.certificate import certified
from repro.flows.ours.exact import LocalRefinement
from repro.flows.pieces import Pieces
from repro.flows.precision.audit import audited
from repro.flows.published.purification import purified
from repro.flows.solution import Plan
from repro.solution import OPTIMALITY_GAP

EXACT_GAP = 1e-9
# Sharpening and purifying copy every cut to every arc, so each has its limit on the arc copies.
MOST_SHARPENED, MOST_PURIFIED = 20_000, 20_000_000


def finished(
    state: LocalRefinement | Refinement,
    notes: list[str],
    began: float,
    facts: dict[str, Any],
    *,
    certify: bool,
    purify: bool,
) -> Plan:
    """The plan for a solve that has stopped.

    Args:
        state: Its best flow and bound.
        notes: The sentences of the plan's message so far.
        began: When the solve began, by ``perf_counter``.
        facts: Further fields of the plan.
        certify: Whether to try for a proof in fractions.
        purify: Whether to turn the flow into an extreme point.
    """
    if isinstance(state, Refinement):
        data = state.flow.partition.data
        plan = _on_one_partition(state.flow, state.prices, state, notes, purify, facts)
    else:
        data = state.copies.data
        plan = _of_exact(state, notes, certify, purify, facts)
    if not state.message and plan.gap is not None and plan.gap > max(state.gap, OPTIMALITY_GAP):
        notes.append(OUT_OF_DIGITS)
    if data.unlimited.any() and not data.network.discrete and plan.fraction is None:
        notes.append(burst_note(data, plan._pieces("rate")))
    # `dataclasses.replace` would read, and so fill, the plan's large arrays.
    vars(plan)["message"] = " ".join(filter(None, notes))
    plan = audited(data.network, plan, data.sizes, state.gross)
    vars(plan)["seconds"] = perf_counter() - began
    return plan


def _of_exact(
    state: LocalRefinement, notes: list[str], certify: bool, purify: bool, facts: dict[str, Any]
) -> Plan:
    """The plan of the method ``exact``.

    Args:
        state: Its best flow and bound.
        notes: The sentences of the plan's message, to which it may add.
        certify: Whether to try for a proof in fractions.
        purify: Whether to turn the flow into an extreme point.
        facts: Further fields of the plan, to which it may add.
    """
    copies, runs = state.copies, in_time.runs_of(state.cheapest.arcs.stretches)
    local_prices = in_time.price_pieces(copies, state.proof)
    prices: Prices | Pieces = local_prices
    is_settled = state.within(EXACT_GAP) and not state.out_of_time
    flow = state.coarse if state.is_coarse_best else None
    if is_settled and (flow := flow or in_time.on_one_partition(copies, runs, MOST_SHARPENED)):
        # Halving leaves a sliver of mixed rates at each switch. Moving the cuts closes it.
        flow = shifted(flow)
        if certify and (proof := certified(flow, state.deadline)):
            flow, prices, facts["fraction"] = proof.flow, proof.prices, proof.value
            notes.append(f"The optimum is exactly {proof.value}, proven in rational arithmetic.")
        _, lower, intervals, _ = state.rows[-1]
        lower = prices.bound if isinstance(prices, Prices) else lower
        state.rows[-1] = flow.cost, lower, intervals, int(flow.changes.sum())
    if purify and not (flow := flow or in_time.on_one_partition(copies, runs, MOST_PURIFIED)):
        notes.append("The flow has too many breakpoints to purify. A larger gap gives fewer.")
    if flow:
        return _on_one_partition(flow, prices, state, notes, purify, facts)
    return Plan._of_pieces(
        in_time.rate_pieces(copies, runs),
        in_time.storage_pieces(copies, state.cheapest),
        local_prices,
        times=in_time.corners(copies, runs),
        objective=state.cheapest.cost,
        bound=min(state.bound, state.cheapest.cost),
        seconds=0.0,
        _network=copies.data.network,
        **facts,
    )


def _on_one_partition(
    flow: Flow,
    prices: Prices | Pieces,
    state: LocalRefinement | Refinement,
    notes: list[str],
    purify: bool,
    facts: dict[str, Any],
) -> Plan:
    """The plan for a flow whose cuts are the same on all arcs.

    Args:
        flow: The flow.
        prices: The prices that prove its bound.
        state: Gives that bound, and the deadline.
        notes: The sentences of the plan's message, to which it may add.
        purify: Whether to turn the flow into an extreme point.
        facts: Further fields of the plan, to which it may add.
    """
    if purify and not flow.partition.data.network.discrete:
        pure = purified(flow, state.deadline)
        flow, facts["_steps"] = pure.flow, pure.steps
        notes.append(pure.note)
    objective = float(facts.get("fraction", flow.cost))
    bound = objective if "fraction" in facts else min(float(state.bound), objective)
    return Plan._of(flow, prices, objective=objective, bound=bound, seconds=0.0, **facts)
