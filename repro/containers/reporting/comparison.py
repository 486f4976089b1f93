"""Sets plans side by side, on the scenarios that they share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from repro.containers.evaluation.out_of_sample import percent_above
from repro.containers.recourse.pricing import CLOSE
from repro.containers.reporting.messages import FIXED_SHARES
from repro.containers.solution import Plan
from repro.errors import InputError

# One scenario's bound differs by less than this from one solve to another.
_SAME_BOUND = 2 * CLOSE


def compare(plans: Sequence[Plan]) -> pd.DataFrame:
    """Each plan's cost, in percent above the posterior bound and above the best of the plans.

    The margins are half the widths of paired 95% confidence intervals. They are zero where
    the plans were judged on every possible future.

    Raises:
        InputError: The plans are not for one problem and one seed, or split slots alter a bound.

    Example:
        >>> from repro import containers
        >>> liner = containers.instances.two_ports()
        >>> plans = [containers.solve(liner, method) for method in ("myopic", "extensive")]
        >>> containers.compare(plans).sort_values("above_best").method.tolist()
        ['extensive', 'myopic']
    """
    if not plans:
        raise InputError("there is no plan to compare")
    shared = min(len(plan.costs) for plan in plans)
    posterior = plans[0].posterior[:shared]
    if not all(np.allclose(plan.posterior[:shared], posterior, rtol=_SAME_BOUND) for plan in plans):
        if len({plan._is_split for plan in plans}) > 1:
            raise InputError("some plans have split_slots and some not, so their bounds differ")
        raise InputError("the plans met different scenarios; solve one problem with one seed")
    costs = np.array([plan.costs[:shared] for plan in plans])
    best = costs[costs.mean(axis=1).argmin()]
    rows = [
        (plan.method, own.mean(), *percent_above(own, posterior), *percent_above(own, best))
        for plan, own in zip(plans, costs, strict=True)
    ]
    columns = [
        "method",
        "expected_cost",
        "above_bound",
        "bound_margin",
        "above_best",
        "best_margin",
    ]
    table = pd.DataFrame(rows, columns=columns)
    if any(plan._is_split for plan in plans):
        table["slots"] = [FIXED_SHARES if plan._is_split else "shared" for plan in plans]
    is_exact = all(plan._is_exact for plan in plans)
    return table.assign(bound_margin=0.0, best_margin=0.0) if is_exact else table
