"""Network flows over time: the cheapest way to send and store, when costs and limits change."""

from typing import TYPE_CHECKING

from repro.flows.check import check
from repro.flows.files import read
from repro.flows.given import is_extreme, purify
from repro.flows.problem import Network
from repro.flows.solution import Plan
from repro.flows.solve import METHODS, solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["METHODS", "Network", "Plan", "check", "is_extreme", "plot", "purify", "read", "solve"]


def plot(network: Network, plan: Plan) -> "Figure":
    """Draw the rate on each arc, the storage at each node, and the gap as it closed."""
    from repro.flows.plots import plot_plan

    return plot_plan(network, plan)
