"""Algorithm 1 with each of the three routines of Table 6.

`solve_by_routine` serves `repro.pipeline.solve`, and departs from the paper in two ways. Algorithm
3 lets friction fall short by ε, so the best scheme may just miss a limit; it therefore solves once
more at the end, with the best pumps fixed. And it starts each linear program from the last one's
basis, which saves time and changes no optimum. The reproduction of Table 7 does neither.
"""

import numpy as np

from repro._support.clock import perf_counter
from repro.errors import TimeLimitError
from repro.pipeline.hydraulics.limits import screen
from repro.pipeline.hydraulics.plant import BestSoFar, Plant
from repro.pipeline.published.algorithm_1_branch_and_bound import branch_and_bound
from repro.pipeline.published.algorithm_2_preprocessing import preprocess
from repro.pipeline.published.algorithm_3_outer_approximation import (
    FINEST_SHORTFALL_M,
    OuterApproximation,
)
from repro.pipeline.published.interior_point import InteriorPoint
from repro.pipeline.published.lifts import restore_friction, round_pumps_up
from repro.pipeline.published.relaxation import ConvexRelaxation, Routine

# Of a time limit. The rest is for the last solve.
_SEARCH_SHARE = 0.9


def routine_named(
    name: str,
    model: ConvexRelaxation,
    shortfall_m: float,
    keep_basis: bool = True,
    deadline: float = np.inf,
    exact_hessian: bool = True,
) -> Routine:
    """A routine of Table 6.

    Args:
        name: ``nlp``, ``oap`` or ``oap+ws``.
        model: The relaxation that it is to solve.
        shortfall_m: The ε of Algorithm 3.
        keep_basis: Whether each linear program starts from the last one's basis.
        deadline: The `perf_counter` time at which the whole search stops.
        exact_hessian: Whether IPOPT is given second derivatives, or estimates them.
    """
    if name == "nlp":
        return InteriorPoint(model, deadline, exact_hessian)
    shortfall_m = max(shortfall_m, FINEST_SHORTFALL_M)
    return OuterApproximation(model, shortfall_m, name == "oap+ws", keep_basis)


def solve_by_routine(plant: Plant, name: str, deadline: float, shortfall_m: float) -> BestSoFar:
    """Run Algorithm 1, and make its scheme exact.

    Args:
        plant: The line.
        name: The routine.
        deadline: The `perf_counter` time at which to stop.
        shortfall_m: The ε of Algorithm 3. If it flatters pumps that cannot do the work, the
            search is repeated with a finer one.
    """
    model = ConvexRelaxation(plant)
    routine = routine_named(name, model, shortfall_m, deadline=deadline)
    now = perf_counter()
    found = branch_and_bound(model, routine, now + _SEARCH_SHARE * (deadline - now))
    try:
        if _refine(model, routine, found, deadline):
            return found
    except TimeLimitError:
        found.stopped = True
        if name == "nlp":  # Its friction never falls short, so its scheme runs as it is.
            return found
    if shortfall_m > FINEST_SHORTFALL_M and not found.stopped:
        return solve_by_routine(plant, name, deadline, shortfall_m / 100)
    found.best = screen(plant)[1]
    return found


def _refine(model: ConvexRelaxation, routine: Routine, found: BestSoFar, deadline: float) -> bool:
    """Make the best scheme exact. False if its pumps were enough only thanks to ε.

    Args:
        model: The relaxation.
        routine: The routine that the search used, with its tangents.
        found: Holds the scheme, which is replaced.
        deadline: The `perf_counter` time at which to stop.
    """
    plant, pumps = model.plant, np.concatenate([found.best.fixed, found.best.variable])
    if (tightened := preprocess(plant, pumps)) is None:
        return False
    relaxed = model.relaxed(routine.refine(*model.bounds(pumps, pumps, tightened), deadline))
    found.best = round_pumps_up(plant, restore_friction(plant, relaxed, tightened))
    return True
