"""Algorithm 1 with each of the three routines of Table 6."""

from repro.pipeline.branch_and_bound import branch_and_bound, refine
from repro.pipeline.interior_point import InteriorPoint
from repro.pipeline.limits import screen
from repro.pipeline.outer_approximation import FINEST_TOLERANCE, OuterApproximation
from repro.pipeline.plant import Plant, Search
from repro.pipeline.relaxation import Relaxation, Routine


def routine_named(
    name: str, model: Relaxation, tolerance: float, keep_basis: bool = True
) -> Routine:
    if name == "nlp":
        return InteriorPoint(model)
    return OuterApproximation(model, max(tolerance, FINEST_TOLERANCE), name == "oap+ws", keep_basis)


def solve_by_routine(plant: Plant, name: str, deadline: float, tolerance: float) -> Search:
    model = Relaxation(plant)
    routine = routine_named(name, model, tolerance)
    found = branch_and_bound(model, routine, deadline)
    if refine(model, routine, found):
        return found
    if tolerance > FINEST_TOLERANCE and not found.stopped:
        return solve_by_routine(plant, name, deadline, tolerance / 100)
    found.best = screen(plant)[1]
    return found
