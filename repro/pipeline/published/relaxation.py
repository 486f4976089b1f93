"""The convex relaxation (HOPnr2), in the paper's variables: all of it but constraint (21).

The columns are x, y, ΔH and ΔT by station, head and temperature by point, and friction by segment.
Equations (5), (9) and (10) only rename variables, and are substituted.
"""

from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy import sparse

from repro._support.arrays import Floats, Ints
from repro.pipeline.hydraulics.plant import Plant, Setting
from repro.pipeline.published.algorithm_2_preprocessing import Tightened

# Where the oil keeps less than this share of its outlet's heat, its temperature is taken as known.
# A chain of such tiny weights would make an engine's basis singular.
_FORGOTTEN_SHARE = 1e-7


class Relaxed(NamedTuple):
    """A solution of (HOPnr2). Its heads may be lower than its friction explains."""

    cost: float
    setting: Setting
    heads: Floats


class Routine(Protocol):
    """One of Table 6's ways to solve (HOPnr2) between the bounds of a node.

    By Theorem 4, a node that Algorithm 2 accepts has a solution. So a solver that finds none has
    failed, and the routine raises `EngineError` in place of discarding the node.
    """

    solves: int
    cuts: int

    def solve(self, lower: Floats, upper: Floats, deadline: float) -> Floats:
        """Solve the relaxation of one node, and return its columns.

        Args:
            lower, upper: (columns,) The node's bounds.
            deadline: The `perf_counter` time at which `TimeLimitError` is raised.
        """

    def refine(self, lower: Floats, upper: Floats, deadline: float) -> Floats:
        """The same, accurately enough to be run.

        Args:
            lower, upper: (columns,) The node's bounds.
            deadline: The `perf_counter` time at which `TimeLimitError` is raised.
        """


class ConvexRelaxation:
    """Minimise ``cost · values`` with ``row_lower ≤ matrix · values ≤ row_upper``."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        pipe, count = plant.sections, len(plant.fixed)
        points = len(pipe.rise)
        sizes = [count] * 4 + [points, points, points - count]
        columns = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
        self.fixed, self.variable, self.variable_head, self.rise = columns[:4]
        self.head, self.temp, self.friction = columns[4:]
        self.pumps = np.concatenate(columns[:2])
        self.segment_ends = np.delete(np.arange(points), pipe.outlets)
        self.drag = pipe.drag[self.segment_ends]
        self.cost = np.zeros(sum(sizes))
        self.cost[self.fixed] = plant.fixed_price
        self.cost[self.variable_head] = plant.head_price
        self.cost[self.rise] = plant.heat_price
        self.matrix, self.row_lower, self.row_upper = self._rows()

    def _rows(self) -> tuple[Any, Floats, Floats]:
        plant, pipe, r = self.plant, self.plant.sections, self.segment_ends
        head, temp, outlets = self.head, self.temp, pipe.outlets
        # The first station's inlet is a constant, which moves to the right-hand side.
        fed = (outlets > 0).astype(float)
        inlet_head, inlet_temp = (fed - 1) * plant.inlet_head, (fed - 1) * plant.inlet_temp
        decay, warmth = pipe.decay[r], pipe.ambient[r] * (1 - pipe.decay[r])
        forgotten = pipe.kept[r] < _FORGOTTEN_SHARE
        settled = (
            pipe.kept[r] * plant.outlet_limits()[0][plant.line.section_of_segment] + pipe.drift[r]
        )
        decay, warmth = np.where(forgotten, 0.0, decay), np.where(forgotten, settled, warmth)
        blocks: list[tuple[list[tuple[Ints, Any]], Any, Any]] = [
            (
                [(head[r - 1], 1), (head[r], -1), (self.friction, -1)],
                pipe.rise[r],
                pipe.rise[r],
            ),  # (2)
            ([(temp[r], 1), (temp[r - 1], -decay)], warmth, warmth),  # (4)
            (
                [
                    (head[outlets - 1], fed),
                    (self.fixed, plant.fixed_head),
                    (self.variable_head, 1),
                    (head[outlets], -1),
                ],
                inlet_head,
                np.inf,
            ),  # (6)
            ([(self.variable_head, 1), (self.variable, -plant.least_head)], 0, np.inf),  # (7)
            ([(self.variable_head, 1), (self.variable, -plant.most_head)], -np.inf, 0),
            (
                [(temp[outlets - 1], fed), (self.rise, 1), (temp[outlets], -1)],
                inlet_temp,
                inlet_temp,
            ),  # (8)
        ]
        matrices = [self.rows(terms) for terms, _, _ in blocks]
        lower, upper = (
            np.concatenate(
                [
                    np.broadcast_to(b[side], m.shape[0])
                    for b, m in zip(blocks, matrices, strict=True)
                ]
            )
            for side in (1, 2)
        )
        matrix = sparse.vstack(matrices, format="csc")
        matrix.eliminate_zeros()
        return matrix, lower, upper

    def rows(self, terms: list[tuple[Ints, Any]]) -> Any:
        """A row for each entry of the terms, which pair columns with their weights."""
        count, width = len(terms[0][0]), len(terms)
        columns, weights = np.empty((count, width), np.int32), np.empty((count, width))
        for index, term in enumerate(terms):
            columns[:, index], weights[:, index] = term
        starts = np.arange(0, width * count + 1, width, dtype=np.int32)
        parts = weights.ravel(), columns.ravel(), starts
        return sparse.csr_array(parts, shape=(count, len(self.cost)))

    def bounds(self, fewest: Floats, most: Floats, tightened: Tightened) -> tuple[Floats, Floats]:
        """The lower and upper bounds of the columns at a node.

        Args:
            fewest, most: The pumps that the node allows: x at each station, and then y.
            tightened: What Algorithm 2 made of the node.
        """
        pipe = self.plant.sections
        lower, upper = np.zeros(len(self.cost)), np.full(len(self.cost), np.inf)
        lower[self.pumps], upper[self.pumps] = fewest, most
        lower[self.head], upper[self.head] = tightened.min_head, pipe.max_head
        upper[self.rise] = self.plant.most_rise
        lower[self.temp] = -np.inf
        lower[self.temp[pipe.outlets]] = self.plant.outlet_limits()[0]
        upper[self.temp[pipe.outlets]] = tightened.max_outlet_temp
        return lower, upper

    def mean_temperatures(self, values: Any) -> Any:
        """Equation (5), of numbers or of symbols."""
        ends = self.temp[self.segment_ends]
        return values[ends - 1] / 3 + 2 * values[ends] / 3

    def relaxed(self, values: Floats) -> Relaxed:
        outlets = self.plant.sections.outlets
        by_station = self.fixed, self.variable, self.variable_head
        setting = Setting(
            *(values[each] for each in (*by_station, self.temp[outlets], self.head[outlets]))
        )
        return Relaxed(float(self.cost @ values), setting, values[self.head])
