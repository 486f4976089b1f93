"""Empty container repositioning: what to load and unload this week, with the future uncertain."""

from typing import TYPE_CHECKING, Any

from repro.containers import files, instances
from repro.containers.check import check as _check_plan
from repro.containers.decisions import check_decisions
from repro.containers.files import read
from repro.containers.linerlib.conversion import read_linerlib
from repro.containers.methods.rolling_horizon import simulate
from repro.containers.problem import Liner
from repro.containers.reporting.comparison import compare
from repro.containers.solution import Plan
from repro.containers.solve import METHODS, solve
from repro.report import Report, valid_tolerance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "METHODS",
    "Liner",
    "Plan",
    "check",
    "compare",
    "instances",
    "plot",
    "read",
    "read_linerlib",
    "simulate",
    "solve",
]


def check(
    liner: Liner, plan: Any, *, tolerance: float | None = None, seed: int | None = None
) -> Report:
    """Check a plan of ours, or the moves of week 1 from any other method.

    A `Plan` is tested against its own figures: week 1, the cost of one whole scenario, and the mean
    of all. Of any other answer, only the table ``moves`` is read. Week 1 is then played through,
    leasing whatever is lacking, and our solver prices the later weeks on scenarios that are the
    same for every answer. A `Plan` is treated in that way too if a tolerance or a seed is given.

    Args:
        liner: The problem.
        plan: A `Plan`, a dictionary with the table ``moves``, or a file or folder that holds it.
        tolerance: The share to which the counts are right, if they were rounded, such as 0.01.
        seed: Decides the scenarios that price the moves. It is 0 unless given.

    Raises:
        InputError: The moves cannot be read, or name a call that the liner does not make.

    Example:
        >>> from repro import containers
        >>> liner = containers.instances.two_ports()
        >>> move = {"day": 7, "service": "Shuttle", "port": "Pusan", "size": "20ft", "unload": 0}
        >>> containers.check(liner, {"moves": [{**move, "load": 35}]})
        Report(objective=1330.0, violations=())
        >>> print(containers.check(liner, {"moves": [{**move, "load": 70}]}))
        Shuttle at Pusan on day 7: 70 TEU exceed the free slots, which are 60, by 10
    """
    if isinstance(plan, Plan) and tolerance is None and seed is None:
        return _check_plan(liner, plan)
    tolerance, answer = valid_tolerance(tolerance), files.read_answer(plan, liner)
    with answer.locating():
        return check_decisions(liner, answer.tables, tolerance, 0 if seed is None else seed)


def plot(liner: Liner, plan: Plan) -> "Figure":
    """Draw what each port loads and unloads in week 1, and the shortages to expect there.

    If the ports have latitudes and longitudes, a map of the week's flows comes first.

    Example:
        >>> from repro import containers
        >>> liner = containers.instances.two_ports()
        >>> figure = containers.plot(liner, containers.solve(liner, "mean-value"))
        >>> [axes.get_title(loc="left") or axes.get_title() for axes in figure.axes]
        ['Moves in week 1', 'Shortages']
    """
    from repro.containers.plots import plot_plan

    return plot_plan(liner, plan)
