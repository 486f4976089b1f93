"""Solves one of the methods' linear programs, all of which are bounded, by a deadline."""

import math

from repro._support.clock import perf_counter
from repro.engines.highs import Answer, Model
from repro.errors import EngineError, TimeLimitError


def solve_in_time(program: Model, deadline: float) -> Answer:
    """An answer that is optimal or infeasible, before the `perf_counter` time ``deadline``."""
    if (seconds := deadline - perf_counter()) <= 0:
        raise TimeLimitError
    answer = program.solve(seconds)
    if answer.status == "stopped" and math.isfinite(deadline):
        raise TimeLimitError
    if answer.status not in ("optimal", "infeasible"):
        raise EngineError(f"HiGHS ended a bounded linear program as {answer.status}")
    return answer


def solve_surely(program: Model, deadline: float, witness: str) -> Answer:
    """The optimum of a program that is known to have one.

    Args:
        program: The linear program.
        deadline: The `perf_counter` time at which to stop.
        witness: How we know, as a clause for the error that is raised if HiGHS disagrees.
    """
    answer = solve_in_time(program, deadline)
    if answer.status == "infeasible":
        # Presolve can magnify rounding, where a pipe keeps almost none of the oil's heat.
        program.set_options(presolve="off")
        answer = solve_in_time(program, deadline)
    if answer.status == "infeasible":
        raise EngineError(f"HiGHS calls a relaxation infeasible, though {witness}")
    return answer
