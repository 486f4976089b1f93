"""Speed optimisation over a path: the cheapest speeds that meet every time window."""

from typing import TYPE_CHECKING, Any

from repro.report import Report, valid_tolerance
from repro.speed import instances
from repro.speed.check import check as _check_plan
from repro.speed.decisions import check_decisions as _check_decisions
from repro.speed.files import read
from repro.speed.files import read_answer as _read_answer
from repro.speed.many import Plans, solve_many
from repro.speed.problem import Route
from repro.speed.solution import Plan
from repro.speed.solve import METHODS, solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "METHODS",
    "Plan",
    "Plans",
    "Route",
    "check",
    "instances",
    "plot",
    "read",
    "solve",
    "solve_many",
]


def check(route: Route, plan: Any, *, tolerance: float | None = None) -> Report:
    """Check an answer against the route's data, with no code of the solvers.

    Args:
        route: The stops and legs.
        plan: A `Plan`, whose times, cost and bound are verified too. Or any method's answer, as a
            dict of tables or the path of a file or folder. Of that, only the column ``speed`` of
            the table ``legs`` is believed, and the times are completed at least cost.
        tolerance: The share to which each speed is taken to be right; 1e-6 by default. If it is
            given, a `Plan` too is judged by its speeds alone.

    Raises:
        InputError: The answer cannot be read, or its rows are not the route's legs in order.

    Example:
        >>> route = Route(earliest=0, latest=[0, 8, 24], distance=100, max_speed=20, c2=1)
        >>> check(route, {"legs": {"speed": [20, 10]}}).objective
        50000.0
        >>> print(check(route, {"legs": {"speed": [10, 10]}}))
        stop 2 (number 2): served 2 after its window closes at 8
    """
    if isinstance(plan, Plan) and tolerance is None:
        return _check_plan(route, plan)
    answer = _read_answer(plan, route)
    with answer.locating():
        return _check_decisions(route, answer.tables, valid_tolerance(tolerance))


def plot(route: Route, plan: Plan) -> "Figure":
    """Draw time against distance, the speeds, and each window with its shadow price.

    Example:
        >>> from repro import speed
        >>> route = speed.instances.road(stops=20, seed=1)
        >>> speed.plot(route, speed.solve(route)).savefig("plan.svg")
    """
    from repro.speed.plots import plot_plan

    return plot_plan(route, plan)
