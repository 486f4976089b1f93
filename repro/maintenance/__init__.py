"""Fleet maintenance scheduling: the cheapest cycles for groups of vehicles that share a set-up."""

from typing import TYPE_CHECKING

from repro.maintenance.check import check
from repro.maintenance.files import read
from repro.maintenance.problem import Fleet
from repro.maintenance.solution import Schedule
from repro.maintenance.solve import METHODS, solve, solve_many

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["METHODS", "Fleet", "Schedule", "check", "plot", "read", "solve", "solve_many"]


def plot(fleet: Fleet, schedule: Schedule) -> "Figure":
    """Draw the calendar, and what every other basic period would cost."""
    from repro.maintenance.plots import plot_schedule

    return plot_schedule(fleet, schedule)
