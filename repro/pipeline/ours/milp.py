"""The last resort of ``reduced``: outer approximation in HiGHS.

After Duran and Grossmann (1986), "An outer-approximation algorithm for a class of mixed-integer
nonlinear programs".

A mixed-integer program on the tangents so far gives a bound, and a choice of pumps. The tangents
that prove the true cost of those pumps join it, so that it prices them exactly next time.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from repro._support.arrays import Floats, Ints
from repro._support.clock import perf_counter
from repro.engines.highs import Model
from repro.errors import EngineError
from repro.pipeline.hydraulics.plant import BestSoFar, Plant
from repro.pipeline.ours.whole_line import WholeLine
from repro.solution import OPTIMALITY_GAP

# Of the time left. The rest is for making a scheme of what HiGHS has found.
_SEARCH_SHARE = 0.95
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


class _Bounded(NamedTuple):
    """``values`` is None if the time ran out before HiGHS had any."""

    values: Floats | None
    bound: float


def _solve_feasible(
    program: Model, known: float, slack: float, plant: Plant, found: BestSoFar, deadline: float
) -> _Bounded | None:
    """Solve a mixed-integer program that is known to have a solution.

    No cutoff is set, so "infeasible" is never a proof, and neither is a bound far above that
    solution. A bound just above it is sound: the solution may miss a limit within our tolerances,
    and where heat or head is dear it then costs a little less than any that keeps them exactly.

    Args:
        program: The model.
        known: That solution's cost.
        slack: The gap at which to stop.
        plant: The line, whose prices say what those tolerances are worth.
        found: Counts the work, and learns of a time limit or a failure.
        deadline: The `perf_counter` time at which to stop.

    Returns:
        None if HiGHS failed. What was found before does not rest on this solve, and still holds.
    """
    program.set_options(**_OPTIONS, mip_abs_gap=slack)
    try:
        answer = program.solve(_SEARCH_SHARE * (deadline - perf_counter()))
        if answer.status in ("infeasible", "unbounded"):
            raise EngineError(f"HiGHS calls a model {answer.status}, though it has an optimum")
        if (bound := program.info("mip_dual_bound")) > known + slack + plant.worth_of_tolerances:
            raise EngineError(
                "HiGHS claims that every scheme costs more than one that we already have, so its "
                "proof of optimality cannot be trusted"
            )
    except EngineError as error:
        found.failure = str(error)
        return None
    found.solves += 1
    found.nodes += max(program.info("mip_node_count"), 0)
    found.stopped = answer.status == "stopped" and deadline < np.inf
    return _Bounded(answer.values if answer.objective < np.inf else None, min(bound, known))


def prove_by_milp(whole_line: WholeLine) -> None:
    """Improve ``whole_line.found`` until its bound proves it optimal, or the deadline passes."""
    model, found, deadline = whole_line.model, whole_line.found, whole_line.deadline
    held, tried = np.arange(whole_line.rows.used[0]), set()
    while not model.plant.is_proven(found) and perf_counter() < deadline:
        cost = model.plant.cost(found.best)
        slack = OPTIMALITY_GAP / 4 * cost + model.plant.negligible_cost / 2
        master = _master(whole_line, held)
        answer = _solve_feasible(master, cost, slack, model.plant, found, deadline)
        if not answer:
            return
        found.bound = max(found.bound, answer.bound)
        if answer.values is None or model.plant.is_proven(found):
            return
        values = answer.values[: len(model.cost)]
        counts = np.round(answer.values[len(model.cost) :])
        # HiGHS's own tolerance must not round a number of pumps up.
        choices = whole_line.choices
        values[choices] = np.minimum(values[choices], counts * model.most[choices])
        pumps = tuple(counts)
        if pumps in tried:
            return
        tried.add(pumps)
        whole_line.improves(values, exactly=True)
        held = np.union1d(held, whole_line.proof)


def _master(whole_line: WholeLine, held: Ints) -> Model:
    """The program on the rows ``held``, with a further column for each number of pumps."""
    model, choices = whole_line.model, whole_line.choices
    matrix, least, _ = whole_line.block(held)
    chosen, zeros = sparse.eye_array(len(model.cost)).tocsr()[choices], np.zeros(len(choices))
    above_least = [chosen, sparse.diags_array(-model.least[choices])]
    below_most = [-chosen, sparse.diags_array(model.most[choices])]
    master = Model(
        np.append(model.cost, zeros),
        sparse.block_array([[matrix, None], above_least, below_most]),
        np.concatenate([least, zeros, zeros]),
        np.inf,
        np.append(model.lower, zeros),
        np.append(model.upper, model.pumps(model.upper)[choices]),
        np.arange(len(model.cost) + len(choices)) >= len(model.cost),
    )
    master.set_start(np.append(whole_line.values, model.pumps(whole_line.values)[choices]))
    return master
