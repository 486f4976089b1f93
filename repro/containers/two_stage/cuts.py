"""Week 1, with tangent planes in place of a sample's mean Q. Both L-shaped methods use it."""

from collections.abc import Callable, Iterable

import numpy as np
from scipy import sparse

from repro._support.arrays import Floats
from repro.containers.model.scenarios import Scenario
from repro.containers.two_stage.deadlines import before
from repro.containers.two_stage.stages import Stages, solved

# A gain in cost below this ends a search, even where the cost is zero and no gap is relative.
NEGLIGIBLE_GAIN = 1e-9


# Gives Q and its subgradient at a state, for each scenario of a sample in turn.
Tangents = Callable[[Floats], Iterable[tuple[float, Floats]]]


def tangents_of(stages: Stages, sample: Iterable[Scenario], deadline: float = np.inf) -> Tangents:
    """A function that solves every scenario at a state, each from its own last solution.

    Args:
        stages: The two-stage model.
        sample: The scenarios.
        deadline: The `perf_counter` time at which it raises `TimeLimitError`.
    """
    cases = [stages.second.case(scenario) for scenario in before(deadline, sample)]
    return lambda state: (stages.recourse(case, state, True) for case in before(deadline, cases))


class Cuts:
    """Minimises c₁·x + Σ θ, with a θ for each group of scenarios and cuts θ ≥ Q(ŝ) + g·(s − ŝ).

    Args:
        stages: The two-stage model.
        tangents: Solves the scenarios, which are equally likely.
        groups: How many cuts each state gives. The scenarios are dealt among them in turn.
    """

    def __init__(self, stages: Stages, tangents: Tangents, groups: int) -> None:
        self._stages, self.model = stages, stages.first_week(presolve="off")
        self._tangents, self._groups = tangents, groups
        self.model.add_columns(1.0, sparse.csc_array((self.model.shape[0], groups)), 0.0, np.inf)

    def minimise(self) -> tuple[Floats, float, float]:
        """The state that the cuts favour, the cost of its week 1, and their estimate in all."""
        stages, values = self._stages, solved(self.model)
        first_week = float((stages.cost * values[: -self._groups]).sum())
        return values[stages.state_columns], first_week, first_week + values[-self._groups :].sum()

    def keep_near(self, state: Floats, reach: Floats | float) -> None:
        """From now on, keep each part of the state within so many containers of this one."""
        stages, columns = self._stages, self._stages.state_columns
        upper = stages.first.upper(stages.known)[columns]
        self.model.set_bounds(columns, *np.clip([state - reach, state + reach], 0.0, upper))

    def add_at(self, state: Floats) -> tuple[float, Floats]:
        """Solve every scenario, and add the cuts. Returns the mean Q and its subgradient."""
        costs, slopes = np.zeros(self._groups), np.zeros((self._groups, len(state)))
        for number, (cost, slope) in enumerate(self._tangents(state)):
            costs[number % self._groups] += cost
            slopes[number % self._groups] += slope
        costs, slopes = costs / (number + 1), slopes / (number + 1)
        self.add_planes(costs - (slopes * state).sum(axis=1), slopes, np.eye(self._groups))
        return float(costs.sum()), slopes.sum(axis=0)

    def add_planes(self, intercepts: Floats, slopes: Floats, groups: Floats) -> None:
        """Add the cuts θ ≥ intercept + slope·s.

        Args:
            intercepts: One for each cut, in money.
            slopes: By cut and part of the state, in money for each container.
            groups: By cut and group, 1 for the θ that the cut bounds and otherwise 0.
        """
        rows = [sparse.csr_array(-slopes) @ self._stages.state_of, sparse.csr_array(groups)]
        self.model.add_rows(sparse.hstack(rows, "csr"), intercepts, np.inf)
