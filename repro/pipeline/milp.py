"""The reduced model of a long line, by outer approximation in HiGHS (Duran and Grossmann).

A mixed-integer programme on the tangents so far gives a bound, and a choice of pumps. With those
pumps fixed, linear programmes and further tangents give a feasible scheme. The tangents that hold
that scheme in place join the first programme, which then prices those pumps exactly.
"""

from time import perf_counter
from typing import Any

import numpy as np
from scipy import sparse

from repro.arrays import Floats, Ints
from repro.engines.highs import Model
from repro.pipeline.formulation import Formulation
from repro.pipeline.plant import Search
from repro.pipeline.tangents import FAMILIES, TOLERANCE, WINDOW, add_tangents, with_room
from repro.solution import OPTIMALITY_GAP

_SEEDS = 12
_GAP = OPTIMALITY_GAP / 2
_WHOLE = 1e-6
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


class _Convex:
    """The model with fractional or fixed pumps, solved to the tolerance of its tangents."""

    def __init__(self, model: Formulation, found: Search) -> None:
        self.model, self.found = model, found
        self.rows = model.rows(_SEEDS, 0)
        self.pumps = np.flatnonzero(model.integer)
        self.seeded = self.block(np.arange(self.rows.used[0]))
        self._programme = Model(
            model.cost,
            *self.seeded,
            model.lower,
            model.upper,
            primal_feasibility_tolerance=TOLERANCE / 10,
        )

    def block(self, chosen: Ints) -> tuple[Any, Floats, float]:
        rows = self.rows
        columns = rows.start[chosen, None] + np.arange(WINDOW)
        parts = rows.weights[chosen].ravel(), columns.ravel(), WINDOW * np.arange(len(chosen) + 1)
        matrix = sparse.csr_array(parts, shape=(len(chosen), len(self.model.cost)))
        matrix.eliminate_zeros()
        return matrix, rows.least[chosen], np.inf

    def solve(self, lower: Floats, upper: Floats) -> tuple[Floats | None, Ints]:
        """The best values between limits on the pumps, if any, and the rows that prove it."""
        self._programme.set_bounds(self.pumps, lower, upper)
        while True:
            answer, used = self._programme.solve(), self.rows.used[0]
            self.found.solves += 1
            if answer.status != "optimal":
                return None, np.arange(used)
            self.rows = with_room(self.rows, FAMILIES * self.model.count + 1)
            added = add_tangents(
                self.model.plant.sections, self.rows, answer.values, 10 * TOLERANCE
            )
            if not added:
                return answer.values, np.flatnonzero(answer.row_duals)
            self.found.cuts += added
            self._programme.add_rows(*self.block(np.arange(used, used + added)))

    def try_pumps(self, pumps: Floats) -> Ints:
        values, proof = self.solve(pumps, pumps)
        if values is not None:
            setting = self.model.setting(values)
            self.found.best = min(self.found.best, setting, key=self.model.plant.cost)
        return proof


def close_gap(model: Formulation, found: Search, deadline: float) -> None:
    """Improve ``found`` until its bound proves it optimal, or the deadline passes."""
    convex = _Convex(model, found)
    pumps = convex.pumps
    values, _ = convex.solve(model.lower[pumps], model.upper[pumps])
    if values is None:
        return
    found.bound = max(found.bound, float(model.cost @ values) + model.offset)
    convex.try_pumps(np.ceil(values[pumps] - _WHOLE))

    master = Model(model.cost, *convex.seeded, model.lower, model.upper, model.integer, **_OPTIONS)
    master.set_options(mip_abs_gap=_GAP / 2 * max(found.bound, 0.0))
    held, tried = np.arange(len(convex.seeded[1])), set()
    while (cost := model.plant.cost(found.best)) - found.bound > _GAP * cost:
        found.stopped = perf_counter() >= deadline
        if found.stopped:
            return
        cutoff = cost * (1 - _GAP / 2)
        master.set_options(objective_bound=cutoff - model.offset)
        answer = master.solve(deadline - perf_counter())
        found.solves += 1
        found.nodes += max(master.info("mip_node_count"), 0)
        if answer.status == "failed":
            return
        proven = np.inf if answer.status == "infeasible" else master.info("mip_dual_bound")
        found.bound = max(found.bound, min(proven + model.offset, cutoff))
        if np.isfinite(answer.objective):
            chosen = np.round(answer.values[pumps]) + 0.0
            if chosen.tobytes() in tried and answer.status == "optimal":
                return
            tried.add(chosen.tobytes())
            new = np.setdiff1d(convex.try_pumps(chosen), held)
            master.add_rows(*convex.block(new))
            held = np.append(held, new)
