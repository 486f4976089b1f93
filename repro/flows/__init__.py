"""Network flows over time: the cheapest way to send and store, when costs and limits change.

`published` holds the paper's algorithms, `ours` the default method, and `discretisation` the
partitions of time and the static networks on which both work. `precision` keeps small amounts right
beside huge ones, `answer` turns a method's flow into a plan, and `checking` holds the parts of
`check`.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from repro.flows import instances
from repro.flows.answer.extreme_points import is_extreme, purify
from repro.flows.check import check
from repro.flows.files import read
from repro.flows.inputs.graphs import from_networkx
from repro.flows.problem import Network
from repro.flows.solution import Plan
from repro.flows.solve import METHODS, solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "METHODS",
    "Network",
    "Plan",
    "check",
    "from_networkx",
    "instances",
    "is_extreme",
    "plot",
    "purify",
    "read",
    "solve",
]


def plot(network: Network, plan: Plan, *, positions: Mapping[Any, Any] | None = None) -> "Figure":
    """Draw the network at three moments, the rates, the storage, and the gap as it closed.

    Args:
        network: The arcs and nodes.
        plan: Its plan.
        positions: Each node's x and y, as NetworkX's layouts give them. By default, nodes that
            are a few arcs apart are drawn near each other.

    Example:
        >>> from repro import flows
        >>> network = flows.instances.example("3.1")
        >>> flows.plot(network, flows.solve(network)).axes[0].get_title("left")
        'Rate of flow into each arc'
    """
    from repro.flows.plots import plot_plan

    return plot_plan(network, plan, positions)
