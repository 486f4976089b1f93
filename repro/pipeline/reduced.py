"""The default method, which is not in the paper: branch and cut on the reduced model.

A short line is searched by one compiled tree. A long one is solved by a rolling window, and proven
block by block. Whatever those leave unproven goes to HiGHS's mixed-integer solver.
"""

from time import perf_counter

from repro.pipeline.formulation import Formulation
from repro.pipeline.plant import Plant, Search
from repro.pipeline.windows import SEEDS, Window, roll

_TREE_SECTIONS = 18


def solve_reduced(plant: Plant, deadline: float) -> Search:
    model = Formulation(plant)
    found = Search(model.hottest)
    if model.count <= _TREE_SECTIONS:
        whole = Window(model, model.rows(SEEDS, 0), 0, model.count)
        values, bound = whole.search(found, model.offset)
        if values is not None:
            found.best, found.bound = model.setting(values), max(bound, 0.0)
    if not model.is_proven(found):
        _solve_long(model, found, deadline)
        found.stopped = not model.is_proven(found) and perf_counter() >= deadline
    return found


def _solve_long(model: Formulation, found: Search, deadline: float) -> None:
    # A short line need not wait for HiGHS to load.
    from repro.pipeline.blocks import prove_by_blocks
    from repro.pipeline.convex import Convex
    from repro.pipeline.milp import prove_by_milp

    convex = Convex(model, found)
    if (relaxed := convex.relax()) is None:
        return
    convex.improves(relaxed)
    convex.improves(roll(model, relaxed, found, deadline))
    prove_by_blocks(convex, deadline)
    prove_by_milp(convex, deadline)
