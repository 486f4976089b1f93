"""Runs the compiled tree on a few consecutive sections, or moves along a long line doing so.

A *window* is a run of sections. It meets the rest of the line only in the temperature and the head
that it takes over at its start and hands on at its end. `roll` finds a good scheme of a long line:
it solves a window with whole pumps, keeps the decisions of its first stations, and moves it on.

That is the relax-and-fix heuristic of Pochet and Wolsey (2006), "Production Planning by Mixed
Integer Programming".
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro.pipeline.hydraulics.plant import BestSoFar
from repro.pipeline.hydraulics.sections import outlet_for
from repro.pipeline.ours import tree
from repro.pipeline.ours.formulation import ReducedModel
from repro.pipeline.ours.tangents import ROW_WIDTH, STRIDE, TEMP, Rows, add_tangents

FIRST_TANGENTS = 8  # For each family of rows at each station, before any search.
_ROOM = 2000  # For the tangents that a search adds.
MOST_PIVOTS = 40_000  # After so many, the tree gives up, and leaves the proof to other searches.
_UNLIMITED = 2**62
_CLOCK_TICK = 1e-7
_WIDTH, _STEP = 12, 5  # In sections.


class Searched(NamedTuple):
    """``values`` is None if none were found. ``bound`` is −∞ if the tree gave up."""

    values: Floats | None
    bound: float


class Window:
    """The sections ``first`` to ``last − 1``.

    Its first two columns are the temperature and head that it takes over from upstream, and its
    last two are those that it hands on.

    Args:
        model: The whole line.
        rows: Its rows, of which the window copies its own.
        first, last: The range of sections.
    """

    def __init__(self, model: ReducedModel, rows: Rows, first: int, last: int) -> None:
        self.columns = slice(STRIDE * first, STRIDE * last + 2)
        self.cost, self.lower, self.upper = (
            each[self.columns].copy() for each in (model.cost, model.lower, model.upper)
        )
        self._integer = model.integer[self.columns]
        self._sections = model.plant.sections._replace(
            first=model.plant.sections.first[first : last + 1]
        )
        start = rows.start[: rows.used[0]]
        kept = np.flatnonzero((start >= STRIDE * first) & (start < STRIDE * last))
        self._first_rows = count = len(kept)
        self._rows = own = rows._replace(
            start=np.empty(count + _ROOM, np.int64),
            weights=np.empty((count + _ROOM, ROW_WIDTH)),
            least=np.empty(count + _ROOM),
            used=np.array([count]),
            fixed_head=rows.fixed_head[first:last],
        )
        own.start[:count] = start[kept] - STRIDE * first
        own.weights[:count], own.least[:count] = rows.weights[kept], rows.least[kept]

    def search(
        self, work: BestSoFar, deadline: float, offset: float = 0.0, cutoff: float = np.inf
    ) -> Searched:
        """Run the tree.

        Args:
            work: Counts the nodes, solves and cuts.
            deadline: The `perf_counter` time by which to end. The compiled tree has no clock, so
                this becomes a number of rounds of tangents, which are what can take long.
            offset: The constant part of the cost.
            cutoff: Only values that cost less are of interest.
        """
        values = np.empty(len(self.cost))
        self._rows.used[0] = self._first_rows
        program = tree.Program(self.cost, offset, self.lower, self.upper, self._integer)
        budget = MOST_PIVOTS, self._rounds_before(deadline)
        cost, bound, nodes, solves, cuts = tree.search(
            self._sections, self._rows, program, cutoff, *budget, values
        )
        work.nodes += nodes
        work.solves += solves
        work.cuts += cuts
        return Searched(values if cost < np.inf else None, bound)

    def _rounds_before(self, deadline: float) -> int:
        if deadline == np.inf:
            return _UNLIMITED
        began = perf_counter()
        add_tangents(self._sections, self._rows, self.upper, np.inf)  # A round that keeps none.
        now = perf_counter()
        return int(np.clip((deadline - now) / max(now - began, _CLOCK_TICK), 0, _UNLIMITED))


def roll(model: ReducedModel, relaxed: Floats, work: BestSoFar, deadline: float) -> Floats:
    """Good values, without proof: solve a window, keep its first stations, and move on.

    Each window must hand on no less head and no more heat than ``relaxed``, a solution with
    fractional pumps, does there, and enough heat for the next furnace. By Proposition 2 the rest
    of the line then stays feasible.

    Args:
        model: The whole line.
        relaxed: That solution's columns.
        work: Counts the nodes, solves and cuts.
        deadline: The `perf_counter` time after which the remaining pumps stay fractional.
    """
    values, rows = relaxed.copy(), model.rows(FIRST_TANGENTS, 0)
    for first in range(0, max(model.count - _WIDTH, 0) + _STEP, _STEP):
        if perf_counter() >= deadline:
            break
        last = min(first + _WIDTH, model.count)
        window = Window(model, rows, first, last)
        window.lower[:2] = window.upper[:2] = values[window.columns][:2]
        if last < model.count:
            window.upper[-2], window.lower[-1] = relaxed[window.columns][-2:]
            needed = relaxed[model.of(TEMP)][last] - model.plant.most_rise[last]
            coldest = outlet_for(model.plant.sections, last - 1, needed, window.lower[-2])
            window.lower[-2] = min(max(window.lower[-2], coldest), window.upper[-2])
        if (better := window.search(work, deadline).values) is not None:
            values[window.columns] = better
    return values
