"""The last resort of ``reduced``: outer approximation in HiGHS (Duran and Grossmann).

A mixed-integer program on the tangents so far gives a bound, and a choice of pumps. The tangents
that prove the true cost of those pumps join it, so that it prices them exactly next time.
"""

from time import perf_counter
from typing import Any

import numpy as np

from repro.engines.highs import Model
from repro.pipeline.convex import Convex
from repro.solution import OPTIMALITY_GAP

# On these small, chained models, heuristics and restarts cost more than they save.
_OPTIONS: dict[str, Any] = {
    "mip_rel_gap": 0.0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
}


def prove_by_milp(convex: Convex, deadline: float) -> None:
    """Improve ``convex.found`` until its bound proves it optimal, or the deadline passes."""
    model, found = convex.model, convex.found
    held, tried = np.arange(convex.rows.used[0]), set()
    while not model.is_proven(found) and perf_counter() < deadline:
        cost = model.plant.cost(found.best)
        slack = OPTIMALITY_GAP / 4 * cost
        master = Model(
            model.cost, *convex.block(held), model.lower, model.upper, model.integer, **_OPTIONS
        )
        master.set_options(objective_bound=cost - slack - model.offset, mip_abs_gap=slack)
        answer = master.solve(deadline - perf_counter())
        found.solves += 1
        found.nodes += max(master.info("mip_node_count"), 0)
        if answer.status == "failed":
            return
        proven = np.inf if answer.status == "infeasible" else master.info("mip_dual_bound")
        found.bound = max(found.bound, min(proven + model.offset, cost - slack))
        if answer.objective + model.offset < cost - slack:
            pumps = tuple(np.round(answer.values[convex.pumps]))
            if pumps in tried:
                return
            tried.add(pumps)
            convex.improves(answer.values, exactly=True)
            held = np.union1d(held, convex.proof)
