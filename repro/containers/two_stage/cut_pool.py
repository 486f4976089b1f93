"""The master problem of the single-cut L-shaped method, kept small over thousands of cuts.

Each cut is a dense row, so the time of a solve grows with the number of cuts, although only a few
dozen of them bind. We therefore keep every cut in a pool, and only the tightest in the linear
program. After each solve, any cut of the pool that the solution violates returns to the program,
which is solved again. The answer is thus an optimum of the master problem with all its cuts.
"""

import numpy as np

from repro._support.arrays import Floats
from repro.containers.two_stage.cuts import Cuts, Tangents
from repro.containers.two_stage.stages import Stages

# A run of up to so many cuts is quick enough with all of them in the program.
POOLED_FROM = 640
# When the program holds more than the first number of cuts, it keeps the second.
_MOST_HELD, _KEPT = 300, 150
_MOST_RETURNED = 30
# A cut is violated if it exceeds θ by more than this part of θ.
_VIOLATION = 1e-9


class CutPool(Cuts):
    """As `Cuts` with one group.

    Args:
        stages: The two-stage model.
        tangents: Solves the scenarios, which are equally likely.
        pooled_from: The number of cuts from which slack ones leave the program.
    """

    def __init__(self, stages: Stages, tangents: Tangents, pooled_from: int = POOLED_FROM) -> None:
        super().__init__(stages, tangents, 1)
        self._pooled_from, self._first_cut_row = pooled_from, self.model.shape[0]
        self._intercepts, self._slopes = np.empty(0), np.empty((0, len(stages.state_columns)))
        # The cuts in the program, in the order of its rows.
        self._held = np.empty(0, int)

    def add_at(self, state: Floats) -> tuple[float, Floats]:
        cost, slope = super().add_at(state)
        self._held = np.append(self._held, len(self._intercepts))
        self._intercepts = np.append(self._intercepts, cost - (slope * state).sum())
        self._slopes = np.vstack([self._slopes, slope])
        return cost, slope

    def minimise(self) -> tuple[Floats, float, float]:
        while True:
            state, first_week, estimate = super().minimise()
            if len(self._intercepts) <= self._pooled_from:
                return state, first_week, estimate
            theta = estimate - first_week
            excess = self._intercepts + np.einsum("ij,j->i", self._slopes, state) - theta
            violated = np.setdiff1d(np.flatnonzero(excess > _VIOLATION * theta), self._held)
            if not len(violated):
                self._drop_slack(excess, theta)
                return state, first_week, estimate
            worst = violated[np.argsort(-excess[violated], kind="stable")[:_MOST_RETURNED]]
            self.add_planes(self._intercepts[worst], self._slopes[worst], np.ones((len(worst), 1)))
            self._held = np.append(self._held, worst)

    def _drop_slack(self, excess: Floats, theta: float) -> None:
        if len(self._held) > _MOST_HELD:
            loosest = np.argsort(-excess[self._held], kind="stable")[_KEPT:]
            loosest = loosest[excess[self._held[loosest]] < -_VIOLATION * theta]
            self.model.delete_rows(self._first_cut_row + loosest)
            self._held = np.delete(self._held, loosest)
