"""Min-cost flow on integer data, by LEMON's network simplex, which restarts warm.

Flow out of a node less flow into it equals its supply. An arc's reduced cost is
``cost + potential[tail] - potential[head]``: never negative below capacity, and never positive
above zero flow. Costs times the number of nodes, and the sum of the capacities, must stay below
2⁶⁰. pylmcf is a small project, so HiGHS stands behind it with the same interface.
"""

from contextlib import nullcontext
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from repro._support.arrays import Ints
from repro._support.interrupts import holding_the_interpreter
from repro.errors import EngineError

# A smaller graph is solved within a second or two, and Ctrl-C can wait for that.
_LONG_RUN_ARCS = 100_000


class MinCostFlow:
    """A fixed graph whose costs, capacities and supplies may change. Arcs come in any order.

    Args:
        nodes: The number of nodes.
        tails: For each arc, the node that it leaves.
        heads: For each arc, the node that it enters.
        engine: ``lemon``, which falls back to HiGHS if pylmcf is missing, or ``highs``.
    """

    def __init__(
        self, nodes: int, tails: ArrayLike, heads: ArrayLike, engine: str = "lemon"
    ) -> None:
        self.nodes = nodes
        self._tails, self._heads = np.asarray(tails, np.int64), np.asarray(heads, np.int64)
        self._order = np.argsort(self._tails * nodes + self._heads, kind="stable")
        self._tails, self._heads = self._tails[self._order], self._heads[self._order]
        self._graph = _graph(nodes, self._tails, self._heads, engine)

    def solve(self, cost: Ints, capacity: Ints, supply: Ints) -> Ints | None:
        """The cheapest flow on each arc, or None if there is none.

        Args:
            cost: For each arc, the cost of one unit. None may be negative.
            capacity: For each arc, the most that it may carry.
            supply: For each node, the flow out less the flow in. They add up to zero.
        """
        if supply.sum():
            raise ValueError("the supplies of a min-cost flow must add up to zero")
        self._graph.set_edge_costs(cost[self._order])
        self._graph.set_edge_capacities(capacity[self._order])
        self._graph.set_node_supply(supply)
        try:
            with holding_the_interpreter() if len(cost) >= _LONG_RUN_ARCS else nullcontext():
                self._graph.solve()
        except EngineError:
            raise
        except RuntimeError as error:
            if "INFEASIBLE" in str(error):
                return None
            raise EngineError(f"the min-cost flow was not solved: {error}") from error
        flow = np.empty(len(cost), np.int64)
        flow[self._order] = self._graph.result()
        return flow

    def potentials(self) -> Ints:
        """Optimal duals of the last solve. LEMON gives the largest that are at most zero."""
        return self._graph.potentials()


def _graph(nodes: int, tails: Ints, heads: Ints, engine: str) -> Any:
    """LEMON's graph, or a linear program that stands in for it.

    Args:
        nodes: The number of nodes.
        tails: For each arc, the node that it leaves.
        heads: For each arc, the node that it enters.
        engine: ``lemon``, which is used if pylmcf is installed, or ``highs``.
    """
    if engine == "lemon":
        try:
            from pylmcf import Graph
        except ImportError:
            pass
        else:
            return Graph(nodes, tails.astype(np.int32), heads.astype(np.int32))
    return _LinearProgram(nodes, tails, heads)


class _LinearProgram:
    """The part of pylmcf's graph that `MinCostFlow` uses. It is exact only for data below 2⁵³.

    Args:
        nodes: The number of nodes.
        tails: For each arc, the node that it leaves.
        heads: For each arc, the node that it enters.
    """

    def __init__(self, nodes: int, tails: Ints, heads: Ints) -> None:
        from repro.engines.highs import Model

        self._arcs, self._nodes = np.arange(len(tails)), np.arange(nodes)
        places = np.concatenate([tails, heads]), np.tile(self._arcs, 2)
        signs = np.repeat([1.0, -1.0], len(tails))
        incidence = sparse.coo_array((signs, places), shape=(nodes, len(tails)))
        self._model = Model(0.0, incidence, 0.0, 0.0, solver="simplex")

    def set_edge_costs(self, cost: Ints) -> None:
        self._model.set_costs(self._arcs, cost)

    def set_edge_capacities(self, capacity: Ints) -> None:
        self._model.set_bounds(self._arcs, 0.0, capacity)

    def set_node_supply(self, supply: Ints) -> None:
        self._model.set_row_bounds(self._nodes, supply, supply)

    def solve(self) -> None:
        self._answer = self._model.solve()
        if self._answer.status != "optimal":
            raise RuntimeError(self._answer.status.upper())

    def result(self) -> Ints:
        return np.rint(self._answer.values).astype(np.int64)

    def potentials(self) -> Ints:
        return -np.rint(self._answer.row_duals).astype(np.int64)
