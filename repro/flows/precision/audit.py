"""Checks an answer before it is given, wherever rounding may have spoilt it.

That is so if some amounts are huge beside others, or if large costs cancel. Such a plan gets the
cost and the bound that the checker finds in its tables and prices, less all that rounding leaves
in doubt. So it is called optimal only if floating point can decide that it is.
"""

import numpy as np

from repro.errors import InputError
from repro.flows.check import examine
from repro.flows.precision.scales import DataSizes
from repro.flows.problem import Network
from repro.flows.solution import Plan

# Costs cancel if their sum is below this share of the terms in it.
_CANCELLING_SHARE = 1e-3
_ADVICE = "Solve the huge amounts apart from the small ones, or make them smaller."


def audited(network: Network, plan: Plan, sizes: DataSizes, gross: float) -> Plan:
    """The same plan, changed in place if its cost or its bound does not hold.

    Args:
        network: The arcs and nodes.
        plan: What a method found.
        sizes: The amounts in the network's data.
        gross: The terms of the method's cost, added up without their signs.

    Raises:
        InputError: Rounding has made the flow infeasible.
    """
    rates = plan._pieces("rate")
    largest = max(
        rates.totals(rates.amount).max(),
        sizes.supplied.max(),
        network.nodes["initial_storage"].max(),
    )
    if plan.bound is not None:
        prices = plan._pieces("price")
        gross = max(gross, np.abs(prices.first).max() * largest)
    if not sizes.dwarfed_by(largest) and abs(plan.objective) >= _CANCELLING_SHARE * gross:
        return plan

    found, was_optimal = examine(network, plan), plan.status == "optimal"
    span = f"amounts from {sizes.smallest:.3g} to {largest:.3g}"
    if found.infeasibilities:
        raise InputError(
            f"floating point cannot hold this network's {span} together: in the best flow found, "
            f"{found.infeasibilities[0]}. {_ADVICE}"
        )
    # `dataclasses.replace` would read, and so fill, the plan's large arrays.
    facts = vars(plan)
    if plan.fraction is not None:
        return plan
    if not found.costs(plan.objective):
        facts["objective"] = found.objective
    if plan.bound is None:
        return plan
    if plan.bound > min(found.highest_bound, plan.objective):
        facts["bound"] = min(found.proven, found.highest_bound, plan.objective)
    if plan.status != "optimal" and (was_optimal or found.is_in_doubt):
        doubt = (
            f"Floating point cannot decide whether this flow is optimal: with {span}, and these "
            f"costs, the optimum may lie up to {plan.objective - plan.bound:.2g} below its cost."
        )
        advice = _ADVICE if sizes.dwarfed_by(largest) else ""
        facts["message"] = " ".join(filter(None, [plan.message, doubt, advice]))
    return plan
