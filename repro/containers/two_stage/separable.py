"""Week 1, with a separable piecewise linear function of the state in place of the expected Q."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from repro._support.arrays import Floats, Ints
from repro.containers.two_stage.stages import Stages, solved

# Breakpoints on each side of an anchor, in steps of the grid. The first three leave none out.
_REACH = np.array([1.0, 2, 3, 5, 10, 25, 80, 400, 4000])
_OFFSETS = np.concatenate([-_REACH[::-1], [0.0], _REACH])
# So many steps from its anchor, a state reaches the part where breakpoints are left out.
_COMPLETE_REACH = 3 - 1e-6
_MOST_MOVES = 200
# A state lies on a breakpoint if it is within this part of a step of the grid.
_ON_BREAKPOINT = 1e-7


class Segments:
    """Each state is its anchor plus some segments, each with its own bounds and slope."""

    def __init__(self, stages: Stages, count: int) -> None:
        self.stages, self.model = stages, stages.first_week(presolve="off")
        rows, columns = self.model.shape
        self.states = np.arange(len(stages.state_columns))
        self._sum_rows = rows + self.states
        self._segments = columns + np.arange(len(self.states) * count).reshape(-1, count)
        self.model.add_columns(0.0, sparse.csc_array((rows, self._segments.size)), 0.0, 0.0)
        sums = sparse.kron(sparse.eye_array(len(self.states)), np.ones((1, count)))
        self.model.add_rows(sparse.hstack([stages.state_of, -sums], "csr"), 0.0, 0.0)

    def shape(
        self, states: Ints, anchor: Floats, lower: ArrayLike, upper: ArrayLike, slopes: ArrayLike
    ) -> None:
        """Give some states a new piecewise linear cost.

        Args:
            states: Their positions in the state.
            anchor: The value of each when its segments are all zero.
            lower: The least value of each segment, by state and segment. ``upper`` is the most.
            slopes: The cost of a container in each segment.
        """
        columns = self._segments[states]
        low, high, cost = (
            np.broadcast_to(a, columns.shape).ravel() for a in (lower, upper, slopes)
        )
        self.model.set_row_bounds(self._sum_rows[states], anchor, anchor)
        self.model.set_bounds(columns.ravel(), low, high)
        self.model.set_costs(columns.ravel(), cost)

    def minimise(self, linear: Floats) -> Floats:
        """The flows of week 1, with a further cost ``linear``·s."""
        columns = self.stages.state_columns
        self.model.set_costs(columns, self.stages.cost[columns] + linear)
        return solved(self.model)[: len(self.stages.cost)]


class Parabolas:
    """Q⁰ of equation 25: c·(s − centre)², joined by straight lines at the multiples of δ.

    Only the breakpoints near each state are in the model, with ever fewer farther out. A state
    that leaves the complete part takes its breakpoints along, so the minimum found is exact, and
    the paper's K is unlimited.

    Args:
        stages: The two-stage model.
        centre: The state at which the parabolas are least.
        curvature: c, as one number or one for each part of the state.
        delta: δ, in containers.
    """

    def __init__(self, stages: Stages, centre: Floats, curvature: ArrayLike, delta: float) -> None:
        self._segments = Segments(stages, len(_OFFSETS) - 1)
        self._columns, self._centre, self._delta = stages.state_columns, centre, delta
        self._curvature = np.broadcast_to(np.asarray(curvature, float), centre.shape)
        self._anchor = np.empty(len(centre))
        self._move(self._segments.states, centre)

    def minimise(self, linear: Floats) -> Floats:
        for _ in range(_MOST_MOVES):
            flows = self._segments.minimise(linear)
            state = flows[self._columns]
            strayed = np.flatnonzero(np.abs(state - self._anchor) >= _COMPLETE_REACH * self._delta)
            if not len(strayed):
                break
            self._move(strayed, state[strayed])
        return flows

    def slope(self, state: Floats) -> Floats:
        """The slope of the segment that holds each state; at a breakpoint, of the one above."""
        below = self._delta * np.floor(state / self._delta + _ON_BREAKPOINT)
        return self._curvature * (2 * (below - self._centre) + self._delta)

    def has_same_slopes(self, one: Floats, other: Floats, either_side: bool) -> bool:
        """Whether Q⁰ has the same slope at two states, in every one of their parts.

        Args:
            one: A state.
            other: Another state.
            either_side: Whether a breakpoint has the slopes of both segments that meet there, and
                not only of the one above it.
        """
        if not either_side:
            return bool((self.slope(one) == self.slope(other)).all())
        low, high = np.sort([one, other], axis=0) / self._delta
        return bool((np.ceil(high - _ON_BREAKPOINT) - np.floor(low + _ON_BREAKPOINT) <= 1).all())

    def smooth_slope(self, state: Floats) -> Floats:
        return 2 * self._curvature * (state - self._centre)

    def _move(self, states: Ints, near: Floats) -> None:
        self._anchor[states] = anchor = self._delta * np.rint(near / self._delta)
        points = (anchor - self._centre[states])[:, None] + self._delta * _OFFSETS
        slopes = self._curvature[states, None] * (points[:, 1:] + points[:, :-1])
        widths, is_below = self._delta * np.diff(_OFFSETS), _OFFSETS[1:] <= 0
        self._segments.shape(states, anchor, -widths * is_below, widths * ~is_below, slopes)
