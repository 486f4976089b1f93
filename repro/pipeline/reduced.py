"""The default method, which is not in the paper: branch and cut on the reduced model.

A short line is searched by a compiled tree. Its size grows exponentially with the stations, so a
long line, or one that the tree does not settle within its budget, goes to HiGHS.
"""

import numpy as np

from repro.pipeline import tree
from repro.pipeline.formulation import Formulation
from repro.pipeline.plant import Plant, Search
from repro.solution import OPTIMALITY_GAP

_TREE_SECTIONS = 24
_TREE_PIVOTS = 60_000
_TREE_SEEDS = 4
_TREE_ROOM = 4000
_ROUNDING = 1e-12


def solve_reduced(plant: Plant, deadline: float) -> Search:
    model = Formulation(plant)
    found = Search(model.hottest)
    if model.count <= _TREE_SECTIONS:
        values = np.empty(len(model.cost))
        rows = model.rows(_TREE_SEEDS, _TREE_ROOM)
        limits = model.lower, model.upper, model.integer
        cost, bound, found.nodes, found.solves, found.cuts = tree.search(
            plant.sections, rows, model.cost, model.offset, *limits, _TREE_PIVOTS, values
        )
        if np.isfinite(cost):
            found.best, found.bound = model.setting(values), max(bound, 0.0)
            noise = _ROUNDING * np.abs(model.cost) @ np.abs(model.upper)
            if cost - found.bound <= OPTIMALITY_GAP / 2 * cost + noise:
                return found

    from repro.pipeline.milp import close_gap

    close_gap(model, found, deadline)
    return found
