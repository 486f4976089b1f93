"""Fleet maintenance scheduling: the cheapest cycles for groups of vehicles that share a set-up."""

from typing import TYPE_CHECKING, Any

from repro.maintenance import instances
from repro.maintenance.check import check as _check_schedule
from repro.maintenance.decisions import check_decisions as _check_decisions
from repro.maintenance.files import read
from repro.maintenance.files import read_answer as _read_answer
from repro.maintenance.problem import Fleet
from repro.maintenance.solution import Schedule
from repro.maintenance.solve import METHODS, solve, solve_many
from repro.report import Report, valid_tolerance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "METHODS",
    "Fleet",
    "Schedule",
    "check",
    "instances",
    "plot",
    "read",
    "solve",
    "solve_many",
]


def check(fleet: Fleet, schedule: Any, *, tolerance: float | None = None) -> Report:
    """Check an answer against the fleet's data, with no code of the solvers.

    Args:
        fleet: The groups and the set-up cost.
        schedule: A `Schedule`, whose cost, peak and bound are verified too. Or any method's
            answer, as a dict of tables or the path of a file or folder. Of that, only ``period``
            in the table ``overview`` is believed, and ``group``, ``multiplier`` and any
            ``first_slot`` in the table ``groups``.
        tolerance: The share to which the period is taken to be right; 1e-6 by default. If it is
            given, a `Schedule` too is judged by those decisions alone.

    Raises:
        InputError: The answer cannot be read, or it lacks one period, or one row for each group.

    Example:
        >>> fleet = Fleet(
        ...     vehicles=1, running_cost=5, cost_growth=2, maintenance_cost=[99, 576], setup_cost=45
        ... )
        >>> groups = {"group": [1, 2], "multiplier": [1, 2]}
        >>> check(fleet, {"overview": {"period": [12]}, "groups": groups}).objective
        82.0
    """
    if isinstance(schedule, Schedule) and tolerance is None:
        return _check_schedule(fleet, schedule)
    answer = _read_answer(schedule, fleet)
    with answer.locating():
        return _check_decisions(fleet, answer.tables, valid_tolerance(tolerance))


def plot(fleet: Fleet, schedule: Schedule) -> "Figure":
    """Draw the calendar, the workshop's load, and what every other basic period would cost.

    Example:
        >>> from repro import maintenance
        >>> fleet = maintenance.instances.random_fleet(groups=4, setup_cost=10, seed=0)
        >>> maintenance.plot(fleet, maintenance.solve(fleet)).savefig("schedule.png")
    """
    from repro.maintenance.plots import plot_schedule

    return plot_schedule(fleet, schedule)
