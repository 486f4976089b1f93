"""Algorithm 1: branch and bound on the numbers of pumps.

From Yang, Huang, Dai and Li (2019), "Solving heated oil pipeline problems via mixed integer
nonlinear programming approach", §4.1. A node limits the pumps of each station. Its convex
relaxation gives a lower bound, and lifts to a scheme that gives an upper one.

The paper leaves the order open. We take the node with the lowest bound, and branch on the first
fractional x, or else the first fractional y. Line 12 is read so that the station's other variable
keeps its bounds. The search starts from the scheme of Theorem 4, so that a time limit always finds
an answer.
"""

from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro.errors import InfeasibleError, TimeLimitError
from repro.pipeline.hydraulics.plant import BestSoFar
from repro.pipeline.published.algorithm_2_preprocessing import preprocess
from repro.pipeline.published.lifts import WHOLE_PUMP_SLACK, restore_friction, round_pumps_up
from repro.pipeline.published.relaxation import ConvexRelaxation, Routine

PRUNING_SHARE = 1e-8  # A node that can save no more of the best cost is dropped.


class Node(NamedTuple):
    """The fewest and the most pumps allowed: x at each station, and then y. Sorts by its bound."""

    bound: float
    age: int
    label: str
    fewest: Floats
    most: Floats


def branch_and_bound(
    model: ConvexRelaxation, routine: Routine, deadline: float = np.inf
) -> BestSoFar:
    """Search for the cheapest scheme, and keep a trace of the nodes.

    Args:
        model: The relaxation (HOPnr2) of the line.
        routine: One of Table 6's ways to solve it.
        deadline: The `perf_counter` time at which to stop.
    """
    plant, ages = model.plant, count()
    if (root := preprocess(plant, plant.installed)) is None:
        raise InfeasibleError("Algorithm 2 finds no feasible scheme")  # Line 18
    found = BestSoFar(plant.everything_on(root.max_outlet_temp, root.heads[plant.sections.outlets]))
    best = plant.cost(found.best)
    queue = [Node(0.0, next(ages), "all", 0 * plant.installed, plant.installed)]  # Line 1
    while queue and queue[0].bound < best * (1 - PRUNING_SHARE):  # Lines 2 and 15
        node = heappop(queue)  # Line 3
        found.nodes += 1
        bound, lifted, outcome = np.nan, np.nan, "infeasible"
        if tightened := preprocess(plant, node.most):  # Lines 4 and 5
            try:
                values = routine.solve(*model.bounds(node.fewest, node.most, tightened), deadline)
            except TimeLimitError:
                heappush(queue, node)
                found.stopped = True
                break
            relaxed = model.relaxed(values)  # Line 6
            scheme = round_pumps_up(plant, restore_friction(plant, relaxed, tightened))  # Line 7
            bound, lifted = relaxed.cost, plant.cost(scheme)
            if lifted < best:  # Lines 8 to 10
                best, found.best = lifted, scheme
            outcome, children = _branch(node, values[model.pumps])  # Lines 11 to 13
            for child in children:
                heappush(queue, Node(bound, next(ages), *child))
        found.trace.append(
            {"branch": node.label, "bound": bound, "lifted": lifted, "best": best}
            | {"outcome": outcome}
        )
    found.bound = min(best, queue[0].bound) if queue else best
    found.solves, found.cuts = routine.solves, routine.cuts
    return found  # Line 20


def _branch(node: Node, pumps: Floats) -> tuple[str, list[tuple[str, Floats, Floats]]]:
    """Line 12: the first fractional number of pumps, and the two nodes that exclude it."""
    fractional = np.flatnonzero(np.abs(pumps - np.round(pumps)) > WHOLE_PUMP_SLACK)
    if not len(fractional):
        return "whole", []
    i = fractional[0]
    kind, station = divmod(i, len(pumps) // 2)
    name, below = f"{'xy'[kind]}{station + 1}", np.floor(pumps[i])
    most, fewest = node.most.copy(), node.fewest.copy()
    most[i], fewest[i] = below, below + 1
    return f"{name} = {pumps[i]:.2f}", [
        (f"{name} ≤ {below:.0f}", node.fewest, most),
        (f"{name} ≥ {below + 1:.0f}", fewest, node.most),
    ]
