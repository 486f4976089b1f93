"""Empty container repositioning: what to load and unload this week, with the future uncertain."""

from typing import TYPE_CHECKING

from repro.containers import instances
from repro.containers.check import check
from repro.containers.files import read
from repro.containers.linerlib.conversion import read_linerlib
from repro.containers.methods.rolling_horizon import simulate
from repro.containers.problem import Liner
from repro.containers.reporting.comparison import compare
from repro.containers.solution import Plan
from repro.containers.solve import METHODS, solve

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
