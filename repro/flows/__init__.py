"""Network flows over time: the cheapest way to send and store, when costs and limits change.

`published` holds the paper's algorithms, `ours` the default method, and `discretisation` the
partitions of time and the static networks on which both work. `precision` keeps small amounts right
beside huge ones, `answer` turns a method's flow into a plan, and `checking` holds the parts of
`check`. `decisions` checks a flow that was found elsewhere.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from repro.flows import instances
from repro.flows.answer.extreme_points import is_extreme, purify
from repro.flows.check import check as _check_plan
from repro.flows.decisions import check_decisions
from repro.flows.files import Source, read, read_answer
from repro.flows.inputs.graphs import from_networkx
from repro.flows.problem import Network
from repro.flows.solution import Plan
from repro.flows.solve import METHODS, solve
from repro.report import Report, valid_tolerance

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


def check(network: Network, plan: Plan | Source, *, tolerance: float | None = None) -> Report:
    """Follow a flow through the network, to find what it costs and which bounds it breaks.

    Args:
        network: The arcs and nodes.
        plan: One of our plans, whose storage, cost and proof of a bound are verified too. Or any
            method's answer, as a dict of tables or the path of a file or folder. Only its table
            ``flows`` is read: ``from``, ``to``, ``start``, ``end`` and ``rate``, and ``name`` for
            parallel arcs. In discrete time, ``step`` and ``amount`` may give the flow instead.
        tolerance: The share to which the answer's rates and times are taken to be right, by
            default 1e-6. If it is given, a plan of ours is checked like any other answer.

    Raises:
        InputError: The table cannot be read, or names an arc that the network lacks.

    Example:
        >>> from repro import flows
        >>> network = flows.instances.example("3.1")
        >>> report = flows.check(network, flows.solve(network))
        >>> bool(report), round(report.objective, 4)
        (True, 123.6133)
        >>> mine = {"from": [1, 3], "to": [3, 4], "start": [0, 2], "end": [6, 8], "rate": 0.8}
        >>> print(flows.check(network, {"flows": mine}))
        node 4 has sent or used more than it has received, by 3.2 at time 10
    """
    if isinstance(plan, Plan) and tolerance is None:
        return _check_plan(network, plan)
    answer = read_answer(plan, network)
    with answer.locating():
        return check_decisions(network, answer.tables, valid_tolerance(tolerance))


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
