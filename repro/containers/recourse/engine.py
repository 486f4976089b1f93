"""Solves the scenarios of a time-space network, with the engine that suits it and the purpose."""

from functools import cached_property

import numpy as np

from repro._support.arrays import Floats
from repro.containers.model.contraction import Contracted
from repro.containers.model.network import Case, Network
from repro.containers.model.time_space import TimeSpace
from repro.containers.recourse.by_size import BySize, Flows
from repro.containers.recourse.pricing import EXACT, Pricing
from repro.containers.recourse.simplex import Simplex

# On a smaller network, contracting a scenario takes longer than it saves.
CONTRACTED_FROM_NODES = 300
# Nodes of all sizes, after contraction. Each simplex step grows dense with the network, and near
# here pricing overtakes it: sooner for a tangent, which needs no proof.
TANGENTS_PRICED_FROM, PRICED_FROM = 1000, 3000


class Engine:
    """It keeps its last solution as a start, so each thread needs an engine of its own.

    Attributes:
        is_exact: Whether every cost is the optimum, whatever gap is allowed.
    """

    def __init__(self, full: TimeSpace) -> None:
        self._contracted = Contracted(full) if full.outside >= CONTRACTED_FROM_NODES else None
        self._network: Network = self._contracted or full
        self._shared_nodes = full.is_shared * len(full.teu) * self._network.outside
        self.is_exact = self._contracted is None or self._shared_nodes < PRICED_FROM

    @cached_property
    def _exact(self) -> BySize | Simplex:
        return Simplex(self._network) if self._shared_nodes else BySize(self._network)

    @cached_property
    def _pricing(self) -> Pricing:
        return Pricing(self._network)

    def solve(self, case: Case, arriving: Floats | float = 0.0, gap: float = EXACT) -> Flows:
        """Feasible flows. The marginal costs are zero on the days that were contracted.

        Args:
            case: The scenario, on the full network.
            arriving: Containers that week 1 passes on, by size and node.
            gap: The cost is proven to be within this part of the least.
        """
        if self._contracted is None:
            return self._exact.solve(case, arriving)
        own, entering = self._contract(self._contracted, case, arriving)
        if self.is_exact:
            flows = self._exact.solve(own, entering)
        else:
            flows = self._pricing.solve(own, entering, gap)
        flow = self._contracted.expanded(flows.flow, case.balance + arriving)
        return flows._replace(flow=flow, marginal=self._on_all_nodes(case, flows.marginal))

    def tangent(self, case: Case, arriving: Floats, recurs: bool = False) -> tuple[float, Floats]:
        """The height and slope of a plane that lies under the cost, and touches it or nearly does.

        Args:
            case: The scenario, on the full network.
            arriving: Where the plane is taken, by size and node.
            recurs: Whether the case will be solved again, so that a start is worth keeping.
        """
        if self._contracted is None:
            flows = self._exact.solve(case, arriving)
            return flows.cost, flows.marginal
        own, entering = self._contract(self._contracted, case, arriving)
        if self.is_exact and (recurs or self._shared_nodes < TANGENTS_PRICED_FROM):
            cost, _, marginal, _ = self._exact.solve(own, entering)
        else:
            cost, marginal = self._pricing.tangent(own, entering, recurs)
        return cost, self._on_all_nodes(case, marginal)

    @staticmethod
    def _contract(
        network: Contracted, case: Case, arriving: Floats | float
    ) -> tuple[Case, Floats | float]:
        """The case and the arriving containers, on the network without its quiet days.

        Args:
            network: That network.
            case: The scenario on the full network, which keeps the result for next time.
            arriving: By size and node of the full network.
        """
        if "contracted" not in case.memory:
            case.memory["contracted"] = network.case(case)
        if isinstance(arriving, np.ndarray):
            arriving = arriving.take(network.nodes, axis=1)
        return case.memory["contracted"], arriving

    def _on_all_nodes(self, case: Case, marginal: Floats) -> Floats:
        assert self._contracted
        spread = np.zeros(case.balance.shape)
        spread[:, self._contracted.nodes] = marginal
        return spread
