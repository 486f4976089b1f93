"""The two stages: week 1, the state that it leaves, and the cost Q of the weeks after it.

The state s is the flow on the arcs that leave week 1: the stock at each port on its last night,
and the empties on each leg that ends later. It is a flat vector, by size and then by arc.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro.containers.model import scenarios
from repro.containers.model.network import Case
from repro.containers.model.scenarios import Scenario
from repro.containers.model.time_space import TimeSpace
from repro.containers.problem import Liner
from repro.containers.recourse.by_size import Flows
from repro.containers.recourse.engine import Engine
from repro.containers.recourse.pricing import CLOSE
from repro.engines.highs import Model
from repro.errors import EngineError


class Iterate(NamedTuple):
    """A method's state so far, and its estimate of the slope of the expected Q there."""

    state: Floats
    slope: Floats
    projections: int = 0


class Stages:
    """A liner's two-stage model. ``split`` gives each size a fixed share of the slots.

    Attributes:
        cost: The cost c₁ of each column of week 1, by size and then by arc.
        state_columns: The columns that make up the state.
        last_solve_seconds: How long the last scenario took, as a guide to the next.
    """

    def __init__(self, liner: Liner, split: bool = False) -> None:
        self.liner, self.split = liner, split
        self.first = first = TimeSpace(liner, 0, 1, split)
        self.second = second = TimeSpace(liner, 1, liner.weeks, split)
        self.known = first.case(scenarios.whole(scenarios.forecast(liner)))
        self.cost = first.cost.ravel()
        self.state_arcs = np.flatnonzero(first.heads == first.outside)
        sizes = np.arange(len(first.teu))[:, None]
        self.state_columns = (sizes * len(first.tails) + self.state_arcs).ravel()
        self._entry = np.minimum(first.destination[self.state_arcs] - first.outside, second.outside)
        self._flat_entry = (sizes * (second.outside + 1) + self._entry).ravel()
        self._engine, self.last_solve_seconds = Engine(second), 0.0

    @cached_property
    def whole(self) -> TimeSpace:
        return TimeSpace(self.liner, 0, self.liner.weeks, self.split)

    @cached_property
    def _whole_engine(self) -> Engine:
        return Engine(self.whole)

    def arriving(self, state: Floats) -> Floats:
        """The containers that a state brings, by size and node of ``second``."""
        sizes, nodes = len(self.second.teu), self.second.outside + 1
        total: Any = np.bincount(self._flat_entry, state, sizes * nodes)
        return total.reshape(sizes, nodes)

    def slope_of(self, marginal: Floats) -> Floats:
        """Marginal costs by size and node of ``second``, as a slope in the state."""
        return marginal.ravel()[self._flat_entry]

    def continuation(self, case: Case, state: Floats, gap: float = CLOSE) -> Flows:
        """The cheapest flows after week 1, and their cost Q.

        Args:
            case: The scenario, on the network ``second``.
            state: The containers that week 1 leaves.
            gap: The cost is proven to be within this part of the least.
        """
        with self._timing():
            return self._engine.solve(case, self.arriving(state), gap)

    def recourse(self, case: Case, state: Floats, recurs: bool = False) -> tuple[float, Floats]:
        """Q(s, ω), and a subgradient in s. Where many slots are shared, a plane just under Q.

        Args:
            case: The scenario ω, on the network ``second``.
            state: s.
            recurs: Whether the case will be solved again.
        """
        with self._timing():
            cost, marginal = self._engine.tangent(case, self.arriving(state), recurs)
        return cost, self.slope_of(marginal)

    def hindsight(self, scenario: Scenario, gap: float = CLOSE) -> tuple[float, Iterate]:
        """The deterministic model D1, in which the scenario is known from the start.

        Returns a lower bound within a relative ``gap`` of its cost, and the state of its plan.
        """
        with self._timing():
            _, flow, marginal, bound = self._whole_engine.solve(self.whole.case(scenario), 0.0, gap)
        slope = marginal[:, self.first.outside + self._entry]
        return bound, Iterate(flow[:, self.state_arcs].ravel(), slope.ravel())

    @property
    def is_exact(self) -> bool:
        """Whether `continuation` is optimal, whatever gap it is allowed."""
        return self._engine.is_exact

    @contextmanager
    def _timing(self) -> Iterator[None]:
        began = perf_counter()
        yield
        self.last_solve_seconds = perf_counter() - began

    def first_week(self, **options: Any) -> Model:
        """Week 1 as a linear program, with no regard for later weeks."""
        first, known = self.first, self.known
        bounds = *first.row_bounds(known), 0.0, first.upper(known)
        return Model(self.cost, first.matrix, *bounds, **options)

    @cached_property
    def state_of(self) -> sparse.csr_array:
        """The matrix that picks the state from the columns of week 1."""
        return sparse.eye_array(len(self.cost), format="csr")[self.state_columns]

    @cached_property
    def entry_of(self) -> sparse.csr_array:
        """The matrix that puts the state on the rows of ``second.matrix``."""
        outside = self.second.outside
        size, node = np.divmod(self._flat_entry, outside + 1)
        inside = np.flatnonzero(node < outside)
        places = (size * outside + node)[inside], inside
        shape = self.second.matrix.shape[0], len(node)
        return sparse.csr_array((np.ones(len(inside)), places), shape=shape)

    @cached_property
    def state_ports(self) -> np.ndarray:
        """For each arc of the state, the port at which its containers are, or next call."""
        first, index = self.first, self.liner.index
        ports = np.tile(np.arange(len(index.ports)), first.yard_nodes // len(index.ports))
        by_node = np.append(ports, index.port_of(self.liner.calls))
        return by_node[first.destination[self.state_arcs] % first.week_nodes]


def solved(model: Model) -> Floats:
    """The values of a model of week 1, which is always feasible and bounded."""
    answer = model.solve()
    if answer.status != "optimal":
        model.forget_basis()
        answer = model.solve()
    if answer.status != "optimal":
        raise EngineError(f"HiGHS ended as {answer.status} on week 1")
    return answer.values
