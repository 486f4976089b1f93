"""What we add to the paper's model, tried against SCIP on random lines."""

from collections.abc import Callable
from functools import partial
from math import inf
from typing import Any

import pandas as pd

from repro import InfeasibleError, pipeline
from repro.papers.pipeline.experiments import batches, lines_of
from repro.papers.pipeline.studies import with_variable_heat
from repro.pipeline import Line, Scheme, instances
from repro.pipeline.hydraulics.plant import BestSoFar, Plant
from repro.pipeline.ours.blocks import prove_by_blocks
from repro.pipeline.ours.formulation import ReducedModel
from repro.pipeline.ours.variable_heat import WarmedLine
from repro.pipeline.ours.whole_line import WholeLine
from repro.pipeline.search import as_scheme
from repro.runner import Experiment, Tables, Task
from repro.solution import OPTIMALITY_GAP

# SCIP's gap, and as much again for the limits that its feasibility tolerance lets it bend.
SAME_COST = 2 * OPTIMALITY_GAP
_BATCH = 2
_SECTIONS_IN_A_BLOCK = 2


def equipped_line(seed: int) -> Line:
    """Five to seven stations. Every third line has four instead, and deep valleys."""
    if seed % 3 == 0:
        return instances.with_equipment(instances.steep(4, seed), seed)
    return instances.equipped(5 + seed // 3 % 3, seed, segments=2, relief_m=80)


def warming_line(seed: int) -> Line:
    """Three or four stations, where the heat of friction varies. Half have deep valleys."""
    stations = 3 + seed // 2 % 2
    line = instances.hilly(stations, seed, segments=3, relief_m=80)
    line = instances.steep(stations, seed) if seed % 2 else line
    return with_variable_heat(instances.with_equipment(line, seed) if seed % 3 else line)


def solve_by_blocks(line: Line) -> Scheme:
    """The proof for long lines alone, with blocks short enough for a line that SCIP can solve."""
    model = ReducedModel(Plant(line, rescaled=True))
    kind = WarmedLine if line.friction_heat_varies else WholeLine
    whole_line = kind(model, BestSoFar(model.hottest), inf)
    whole_line.start_from(whole_line.relax())
    prove_by_blocks(whole_line, _SECTIONS_IN_A_BLOCK)
    return as_scheme(model.plant, whole_line.found, "blocks", 0.0)


def beside_scip(line: Line) -> list[dict[str, Any]]:
    """A row for each method that applies: its cost and SCIP's, and whether the two agree.

    To agree, both must find the line infeasible, or both prove one cost and pass the check.
    """
    methods = ["reduced"] if line.friction_heat_varies else ["reduced", "oap+ws", "oap", "nlp"]
    solvers = {method: partial(pipeline.solve, method=method) for method in methods}
    if not line.friction_heat_varies:
        solvers["blocks"] = partial(solve_by_blocks)
    peer, peer_is_sound = _outcome(line, partial(pipeline.solve, method="scip"))
    rows = []
    for method, solver in solvers.items():
        cost, is_sound = _outcome(line, solver)
        same = cost == peer or (cost and peer and abs(cost - peer) <= SAME_COST * peer)
        agrees = bool(same and is_sound and peer_is_sound)
        costs = {"feasible": peer is not None, "cost": cost or 0.0, "scip_cost": peer or 0.0}
        rows.append({"method": method, **costs, "agrees": agrees})
    return rows


def _outcome(line: Line, solver: Callable[[Line], Scheme]) -> tuple[float | None, bool]:
    try:
        scheme = solver(line)
    except InfeasibleError:
        return None, True
    return scheme.objective, scheme.status == "optimal" and bool(pipeline.check(line, scheme))


def _trials(draw: Callable[[int], Line], task: Task) -> Tables:
    lines = lines_of(task, _BATCH)
    rows = [{"line": i} | row for i in lines for row in beside_scip(draw(task.seed + i))]
    return {"runs": pd.DataFrame(rows)}


def _stations(task: Task) -> Tables:
    return _trials(equipped_line, task)


def _variable_heat(task: Task) -> Tables:
    return _trials(warming_line, task)


STATIONS = Experiment(
    "pipeline.stations",
    "Every method and the block proof against SCIP, with furnace limits, prices and pump curves",
    _stations,
    keys=partial(batches, size=_BATCH),
    quick={"lines": 2},
    full={"lines": 300},
    needs=("casadi", "pyscipopt"),
    measured=("cost", "scip_cost"),
)
VARIABLE_HEAT = Experiment(
    "pipeline.variable-heat",
    "The optimum with a heat of friction that varies, against SCIP",
    _variable_heat,
    keys=partial(batches, size=_BATCH),
    quick={"lines": 2},
    full={"lines": 100},
    needs=("pyscipopt",),
    measured=("cost", "scip_cost"),
)
