"""The baseline: the cone program of `conic_model`, solved by Clarabel.

It gets the fastest form and settings that we found, about twice as fast as the plain ones.
"""

import warnings
from typing import Any

import numpy as np

from repro._support.clock import perf_counter
from repro._support.extras import require
from repro.errors import EngineError, TimeLimitError
from repro.speed.peers.conic_model import ConicResult, build_model
from repro.speed.problem import Route
from repro.speed.sailing import schedule
from repro.speed.sailing.bounding import lower_bound
from repro.speed.sailing.course import pack_course
from repro.speed.sailing.trace import NO_TRACE
from repro.speed.solution import Plan, time_and_lateness

# The scaled model needs neither. If Clarabel then falters, it is rerun with its defaults.
_FAST_SETTINGS = {"iterative_refinement_enable": False, "equilibrate_enable": False}
# After these statuses the speeds are repaired and bounded, so a poor answer shows in the gap.
_MESSAGES = {
    "optimal": "",
    "optimal_inaccurate": "Clarabel fell short of its full accuracy.",
    "user_limit": "Clarabel reached its limit of time or iterations. These are its speeds so far.",
}


def solve_conic(route: Route, began: float, deadline: float) -> Plan:
    """Solve the model, then make its speeds exactly feasible and bound them by its duals.

    Args:
        route: The stops and legs.
        began: The `perf_counter` time from which the plan's seconds count.
        deadline: The `perf_counter` time at which Clarabel must stop.
    """
    result = solve_model(route, deadline)
    course = pack_course(route)
    # Without hire, leaving at once costs nothing, and Clarabel's departure is only close to that.
    leaves_at_once = route.earliest[0] > -np.inf and not route.time_cost
    wanted = route.earliest[0] if leaves_at_once else result.start[0]
    departure = schedule.safe_departure(route, course.legs, wanted)
    speeds, starts = schedule.repaired(route, course.legs, result.speed, departure)
    costs, others = course.leg_costs(speeds), sum(time_and_lateness(route, starts))
    objective = float(costs.sum()) + others

    bound, duals = lower_bound(course, speeds, starts, result.time_price)
    bound += others
    return Plan(
        objective=objective,
        bound=float(min(bound, objective)) if np.isfinite(bound) else None,
        method="cvxpy",
        seconds=perf_counter() - began,
        message=_MESSAGES[result.status],
        speed=speeds,
        start=starts,
        time_price=duals,
        _route=route,
        _trace=NO_TRACE,
    )


def solve_model(route: Route, deadline: float = np.inf) -> ConicResult:
    """Build and solve the model, with no repair. This is what the experiments time."""
    model, result = build_model(route)
    _run(require("cvxpy", "peers"), model, deadline)
    return result()


def _run(cp: Any, model: Any, deadline: float) -> None:
    """Leave finite values in the variables of ``model``, or raise.

    The route is known to be feasible and bounded, so any other verdict is Clarabel's failure.

    Args:
        cp: The module ``cvxpy``.
        model: The problem from `build_model`.
        deadline: The `perf_counter` time at which Clarabel must stop.
    """
    # CVXPY's translation takes a while and has no clock, so Clarabel gets only the time then left.
    data, chain, inverse = model.get_problem_data("CLARABEL", solver_opts={})
    for settings in (_FAST_SETTINGS, {}):
        options = {**settings, "time_limit": max(deadline - perf_counter(), 0.0)}
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                found = chain.solve_via_data(model, data, solver_opts=options)
                model.unpack_results(found, chain, inverse)
        except cp.SolverError:
            continue
        if model.status in ("optimal", "user_limit"):
            break
    if model.status in _MESSAGES and all(
        variable.value is not None and np.isfinite(variable.value).all()
        for variable in model.variables()
    ):
        return
    if model.status == "user_limit" and deadline < np.inf:
        raise TimeLimitError("Clarabel reached its limit before it had any speeds")
    raise EngineError(
        f"Clarabel failed on this route, with the status {model.status or 'solver_error'}; "
        "use the default method"
    )
