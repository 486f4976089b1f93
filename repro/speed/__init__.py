"""Speed optimisation over a path: the cheapest speeds that meet every time window."""

from typing import TYPE_CHECKING

from repro.speed.check import check
from repro.speed.files import read
from repro.speed.problem import Route
from repro.speed.solution import Plan
from repro.speed.solve import METHODS, solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["METHODS", "Plan", "Route", "check", "plot", "read", "solve"]


def plot(route: Route, plan: Plan) -> "Figure":
    """Draw the speeds, each stop's place in its window, and the windows' shadow prices."""
    from repro.speed.plots import plot_plan

    return plot_plan(route, plan)
