"""The benchmark's peer: one time-expanded network with equal steps, solved by OR-Tools.

This is what a user would build without the paper. It is DP(P) on a uniform partition, so it gives a
feasible flow, but no bound that would say how small the steps must be. We choose them in hindsight.
"""

from collections.abc import Iterable
from itertools import count

import numpy as np

from repro._support.extras import require
from repro.errors import EngineError
from repro.flows.discretisation.bounds import expand, solve_dp_with_prices
from repro.flows.discretisation.flow import Flow
from repro.flows.discretisation.interval_data import IntervalData
from repro.flows.discretisation.partition import Partition
from repro.flows.discretisation.stopping import is_close

# The data of a random network have one decimal, and its costs are taken at the middles of steps.
_WHOLE_AMOUNTS, _WHOLE_COSTS = 10, 20


def equal_steps(data: IntervalData, steps: int) -> Partition:
    """The partition that cuts every interval of the timeline into so many equal steps."""
    groups = Partition.coarsest(data).group
    return Partition(data, groups.repeat(steps), np.tile(np.arange(steps) / steps, len(groups)))


def fewest_steps(data: IntervalData, optimum: float, gaps: Iterable[float]) -> dict[float, int]:
    """For each gap, the fewest steps to an interval at which DP(P) is that close to the optimum."""
    coarse, prices = solve_dp_with_prices(Partition.coarsest(data))
    found: dict[float, int] = {}
    left = set(gaps)
    for steps in count(1):
        flow, prices = solve_dp_with_prices(equal_steps(data, steps), coarse, prices)
        found |= {gap: steps for gap in left if is_close(flow.cost, optimum, gap)}
        if not (left := left - found.keys()):
            break
    return found


class OneNetwork:
    """DP(P) for a `random_network`, in the smallest whole numbers that its data allow.

    OR-Tools takes only whole numbers, and its time grows with the size of the costs.

    Args:
        data: The random network's data.
        steps: The number of equal steps in each interval of its timeline.
    """

    def __init__(self, data: IntervalData, steps: int) -> None:
        self._library = require("ortools.graph.python.min_cost_flow", "peers")
        self._partition, self._unit = equal_steps(data, steps), _WHOLE_AMOUNTS * steps
        static = expand(self._partition, self._partition.mean_cost)
        capacity, cost, self._supply = (
            np.rint(values).astype(np.int64)
            for values in (
                static.capacity * self._unit,
                static.cost * _WHOLE_COSTS * steps,
                static.supply * self._unit,
            )
        )
        self._usable, self._size = np.flatnonzero(capacity), len(capacity)
        ends = static.tails.astype(np.int32), static.heads.astype(np.int32)
        self._arcs = [values[self._usable] for values in (*ends, capacity, cost)]

    def solve(self) -> Flow:
        """Hand the arrays to OR-Tools, solve, and read the flow."""
        solver = self._library.SimpleMinCostFlow()
        arcs = solver.add_arcs_with_capacity_and_unit_cost(*self._arcs)
        solver.set_nodes_supplies(np.arange(len(self._supply), dtype=np.int32), self._supply)
        if (status := solver.solve()) != solver.OPTIMAL:
            raise EngineError(f"OR-Tools' min-cost flow ended with the status {status.name}")
        amounts, partition = np.zeros(self._size), self._partition
        amounts[self._usable] = solver.flows(arcs) / self._unit
        sent = amounts[: partition.mean_cost.size].reshape(partition.mean_cost.shape)
        return Flow(partition, sent / partition.width)
