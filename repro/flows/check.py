"""Checks a plan from the network's raw rows, with no code of the solvers.

It reads the tables ``flows`` and ``storage`` as the user gets them, follows that flow through the
network, and works out the bound that the plan's prices prove. Each node and arc has a tolerance
that follows its own amounts, so a huge shipment in one place excuses nothing in another.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf, nan

import numpy as np
import pandas as pd

from repro.flows.checking.duality import Duality
from repro.flows.checking.read_back import UnreadableTableError, rates_in, stores_in
from repro.flows.checking.replay import Replay
from repro.flows.checking.rows import FEASIBILITY_TOLERANCE, ORDINARY_PRECISION, Rows, instant_of
from repro.flows.pieces import Pieces
from repro.flows.problem import Network
from repro.flows.solution import Plan
from repro.report import Report
from repro.solution import OPTIMALITY_GAP

# The share of a cost's terms by which two ways of adding them up may differ.
_COST_PRECISION = 1e-13
# A doubt about the bound is harmless up to this share of the cost.
_HARMLESS_DOUBT = OPTIMALITY_GAP / 10
# A cost within this multiple of its doubt is zero, of which no share can be taken.
_ZERO_IN_DOUBTS = 16
_VIOLATIONS_SHOWN = 10


@dataclass(frozen=True)
class Examination:
    """All that the checker finds out about a plan.

    Attributes:
        infeasibilities: One sentence for each way in which the flow is not feasible.
        objective: Its cost.
        cost_tolerance: How far a stated cost may lie from that.
        proven: The bound that the prices prove, as computed.
        highest_bound: The highest bound that the plan may claim, given what rounding may do.
        is_in_doubt: Whether rounding is large enough to matter for optimality.
    """

    infeasibilities: tuple[str, ...]
    objective: float = nan
    cost_tolerance: float = 0.0
    proven: float = -inf
    highest_bound: float = -inf
    is_in_doubt: bool = False

    def costs(self, objective: float) -> bool:
        """Whether the flow has this cost."""
        return abs(self.objective - objective) <= self.cost_tolerance


def check(network: Network, plan: Plan) -> Report:
    """Verify the plan's tables, their cost and, if the plan claims a bound, the proof of it."""
    found = examine(network, plan)
    violations = list(found.infeasibilities)
    if not violations and not found.costs(plan.objective):
        violations.append(f"the flow costs {found.objective:.12g}, not {plan.objective:.12g}")
    if plan.fraction is not None and float(plan.fraction) != plan.objective:
        violations.append(f"the fraction {plan.fraction} is not the cost {plan.objective:.12g}")
    if plan.bound is not None and not violations and not plan.bound <= found.highest_bound:
        proven = min(found.proven, found.highest_bound)
        violations.append(f"the prices prove a bound of {proven:.12g}, not {plan.bound:.12g}")
    return Report(found.objective, tuple(dict.fromkeys(violations))[:_VIOLATIONS_SHOWN])


def examine(
    network: Network, plan: Plan, ordinary_share: float = ORDINARY_PRECISION
) -> Examination:
    """Find what a plan breaks, costs and proves.

    Args:
        network: The raw data.
        plan: The plan, whose own cost and bound are not judged here.
        ordinary_share: Any bound may also be passed by this share of an ordinary amount.
    """
    if not _fits(network, plan):
        return Examination(("the plan lacks a rate for some arc at some time",))
    # A user may have changed the arrays since the tables were made, or the tables themselves.
    is_made = "tables" in vars(plan)
    tables = plan.tables if is_made else plan._flow_tables()
    found = _of_tables(network, plan, tables, ordinary_share)
    if is_made and not found.infeasibilities:
        afresh = plan._flow_tables()
        if not all(table.equals(tables[name]) for name, table in afresh.items()):
            other = _of_tables(network, plan, afresh, ordinary_share)
            return other if other.infeasibilities or not other.costs(found.objective) else found
    return found


def _of_tables(
    network: Network, plan: Plan, tables: Mapping[str, pd.DataFrame], ordinary_share: float
) -> Examination:
    """`examine`, for one version of the plan's tables.

    Args:
        network: The raw data.
        plan: Gives the prices.
        tables: ``flows`` and ``storage``.
        ordinary_share: As in `examine`.
    """
    try:
        rates, stores = rates_in(network, tables["flows"]), stores_in(network, tables["storage"])
    except UnreadableTableError as error:
        return Examination((str(error),))
    except KeyError as error:
        return Examination((f"the plan's tables lack {error}",))
    rows = Rows(network, rates, ordinary_share)
    replay = Replay(rows, rates, stores)
    tolerance = FEASIBILITY_TOLERANCE * max(abs(replay.cost), replay.ordinary_gross)
    tolerance += _COST_PRECISION * replay.gross
    if replay.violations or (prices := _prices(network, plan)) is None:
        return Examination(tuple(replay.violations), replay.cost, tolerance)

    are_exact = plan.fraction is not None
    found = _proven_by(Duality(rows, prices, are_exact), rows, replay, tolerance, are_exact)
    if plan.bound is not None and plan.bound > found.highest_bound and rows.part.any():
        # The prices of a part that was solved alone may be tiny, and yet no rounding.
        duality = Duality(rows, prices, are_exact, apart=True)
        apart = _proven_by(duality, rows, replay, tolerance, are_exact)
        return apart if apart.highest_bound > found.highest_bound else found
    return found


def _proven_by(
    duality: Duality, rows: Rows, replay: Replay, tolerance: float, are_exact: bool
) -> Examination:
    """The examination of a feasible flow with prices.

    Args:
        duality: The proof of its bound.
        rows: The network's rows.
        replay: What the flow does.
        tolerance: How far a stated cost may lie from its cost.
        are_exact: Whether the prices come from a proof in fractions.
    """
    proven, doubt = duality.bound(), duality.doubt(replay)
    size = max(abs(replay.cost), abs(proven))
    is_zero = size <= _ZERO_IN_DOUBTS * doubt and rows.handled.max() <= rows.huge
    is_in_doubt = doubt > _HARMLESS_DOUBT * size and not is_zero
    if is_in_doubt and not are_exact:
        highest = min(proven, replay.cost) - doubt
    elif is_zero or is_in_doubt:
        highest = proven + 2 * _ZERO_IN_DOUBTS * doubt + _HARMLESS_DOUBT * abs(replay.cost)
    else:
        highest = proven + _HARMLESS_DOUBT * abs(replay.cost)
    return Examination((), replay.cost, tolerance, proven, highest, is_in_doubt)


def _prices(network: Network, plan: Plan) -> Pieces | None:
    """The prices behind the plan's bound, if it has both."""
    if plan.bound is None or plan.price_times is None:
        return None
    if vars(plan).get("price", plan._local.get("price")) is None:
        return None
    prices = plan._pieces("price")
    is_whole = prices.owners == len(network.node_names)
    return prices if is_whole and np.isfinite(prices.first + prices.last).all() else None


def _fits(network: Network, plan: Plan) -> bool:
    """Whether the plan has a finite rate for each arc, and a store for each node, at all times."""
    times, arrays, last = plan.times, vars(plan), network.horizon + network.discrete
    shapes = {
        "rate": (len(network.tail), len(times) - 1),
        "storage": (len(network.node_names), len(times)),
    }
    return bool(
        all(
            np.shape(arrays[name]) == shape
            if name in arrays
            else plan._pieces(name).owners == shape[0]
            for name, shape in shapes.items()
        )
        and (np.diff(times) >= 0).all()
        and np.allclose(times[[0, -1]], [0, last], rtol=0, atol=instant_of(network))
        and (not network.discrete or np.array_equal(times, np.arange(last + 1)))
        and np.isfinite(plan._pieces("rate").first).all()
        and np.isfinite(plan._pieces("storage").last).all()
    )
