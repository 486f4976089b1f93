"""Runs the compiled tree on a few consecutive sections.

A *window* is a run of sections. It meets the rest of the line only in the temperature and the head
that it takes over at its start and hands on at its end.
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro.pipeline.hydraulics.plant import BestSoFar
from repro.pipeline.ours import tree
from repro.pipeline.ours.formulation import ReducedModel
from repro.pipeline.ours.tangents import ROW_SLACK, add_tangents

# A window's first two columns and its last two: the temperature and the head at each end.
START, END = slice(0, 2), slice(-2, None)
_ROOM_A_SECTION = 150  # For the tangents that a search adds.
MOST_PIVOTS = 40_000  # After so many, the tree gives up, and leaves the proof to other searches.
_UNLIMITED = 2**62
_CLOCK_TICK = 1e-7


class Searched(NamedTuple):
    """What the tree found.

    Attributes:
        values: (columns,) The best solution, or None if there is none below the cutoff.
        reduced_costs: (columns,) Its reduced costs, as in `tree.search`.
        bound: A proven lower bound. It is −∞ if the tree gave up.
    """

    values: Floats | None
    reduced_costs: Floats
    bound: float


class Window:
    """The sections ``first`` to ``last − 1``.

    Args:
        model: The whole line.
        first, last: The range of sections.
    """

    def __init__(self, model: ReducedModel, first: int, last: int) -> None:
        self._sections, self.columns = model.part(first, last)
        self.cost, self.lower, self.upper = (
            each[self.columns].copy() for each in (model.cost, model.lower, model.upper)
        )
        self._pumps = model.least[self.columns], model.most[self.columns]
        self._worth = float(model.worth_of_a_metre[first:last].sum())
        self._rows = model.rows(first, last, _ROOM_A_SECTION * (last - first + 2))
        self._first_rows = self._rows.used[0]

    def search(
        self, work: BestSoFar, deadline: float, cutoff: float = np.inf, error: float = 0.0
    ) -> Searched:
        """Run the tree.

        Args:
            work: Counts the nodes, solves and cuts.
            deadline: The `perf_counter` time by which to end. The compiled tree has no clock, so
                this becomes a number of rounds of tangents, which are what can take long.
            cutoff: Only values that cost less are of interest.
            error: Roughly how far the bound may lie below the optimum. A rough search is faster.
        """
        best = np.zeros((2, len(self.cost)))
        self._rows.used[0] = self._first_rows
        slack = max(error / self._worth, ROW_SLACK) if self._worth else ROW_SLACK
        program = tree.Program(self.cost, self.lower, self.upper, *self._pumps, slack, error)
        budget = MOST_PIVOTS, self._rounds_before(deadline)
        cost, bound, nodes, solves, cuts = tree.search(
            self._sections, self._rows, program, cutoff, *budget, best
        )
        work.nodes += nodes
        work.solves += solves
        work.cuts += cuts
        return Searched(best[0] if cost < np.inf else None, best[1], bound)

    def _rounds_before(self, deadline: float) -> int:
        if deadline == np.inf:
            return _UNLIMITED
        began, span = perf_counter(), (self.lower, self.upper)
        add_tangents(self._sections, self._rows, self.upper, span, np.inf)  # It keeps none.
        now = perf_counter()
        return int(np.clip((deadline - now) / max(now - began, _CLOCK_TICK), 0, _UNLIMITED))
