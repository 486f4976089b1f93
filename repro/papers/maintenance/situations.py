"""Finds the situations of Figures 4 to 13 in real traces of the improved search.

Slopes and local minima come from a list of every piece of Γ, and not from the search itself.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from repro._support.arrays import Floats, Ints
from repro.maintenance.cost_curve.batch import FleetBatch, curve_in
from repro.maintenance.cost_curve.curve import Curve, cost_at
from repro.maintenance.cost_curve.formulas import best_multipliers
from repro.maintenance.cost_curve.relaxation import relaxed_period
from repro.maintenance.cost_curve.trace import JUMP, JUMP_BACK, RESTART, STEP
from repro.maintenance.published.search_range import search_limits
from repro.maintenance.searching.dispatch import SearchOptions, search_batch
from repro.papers.maintenance.comparison import SAME_ANSWER

# Each situation, and the figures of the thesis that sketch it.
SKETCHES = {
    "the curve rises at the lower end": "4",
    "one jump follows another": "5",
    "a jump lands on a rising slope": "6, 8 and 12",
    "a jump passes a local minimum": "7",
    "the cost rises after a local minimum": "9",
    "the cost falls after a local minimum": "9",
    "the step is longer than the jump": "10",
    "the jump is longer than the step": "11",
    "a step crosses a local minimum": "13",
}
# What does happen in place of Figures 6, 7 and 8, whose situations never arise.
NEAREST_CASES = (
    "a jump passes several junction points, and the next jumps go forward",
    "a step passes a local minimum",
    "a jump passes several junction points, and the next ends on a local minimum",
)
_TRACE_ROWS = 20_000
# A period within this share of a minimum is taken to be on it.
_AT_MINIMUM = 1e-9


def pieces(curve: Curve, low: float, high: float) -> tuple[Floats, Floats]:
    """The ends of the pieces of Γ between two periods, and each piece's own minimum (26).

    Args:
        curve: The fleet's cost curve.
        low: The shorter period.
        high: The longer period.
    """
    first = best_multipliers(curve, low)
    changes = (first - best_multipliers(curve, high)).astype(int)
    group = np.repeat(np.arange(len(first)), changes)
    before = first[group] - (np.arange(len(group)) - (np.cumsum(changes) - changes)[group])
    junctions = np.sqrt(curve.own_cycle_squared[group] / (before * (before - 1)))
    order = np.argsort(junctions)
    gained = (curve.fixed[group] / (before * (before - 1)))[order]
    fixed = np.cumsum(np.append(curve.setup + (curve.fixed / first).sum(), gained))
    wear = np.cumsum(np.append((curve.wear * first).sum(), -curve.wear[group][order]))
    return np.concatenate([[low], junctions[order], [high]]), np.sqrt(fixed / wear)


@dataclass(frozen=True)
class Walk:
    """The improved search on one fleet.

    Attributes:
        curve: The fleet's cost curve.
        high: The upper end of the range.
        period: The points visited. The first is the lower end of the range, and point j is X(j).
        cost: Γ at each point.
        move: The number in `MOVES` of the move that led to each point.
        ends: The ends of the pieces of Γ within the range.
        minima: The minimum Ť of each piece, which need not lie on the piece.
    """

    curve: Curve
    high: float
    period: Floats
    cost: Floats
    move: Floats
    ends: Floats
    minima: Floats

    @property
    def piece(self) -> Ints:
        """For each point, the number of the piece on which it lies."""
        return np.searchsorted(self.ends[1:-1], self.period)

    def situations(self) -> dict[str, Ints]:
        """For each situation, the points from which the next moves show it."""
        minimum = self.minima[self.piece]
        falling, rising = (
            minimum > self.period * (1 + _AT_MINIMUM),
            minimum < self.period * (1 - _AT_MINIMUM),
        )
        local = self.minima[(self.ends[:-1] <= self.minima) & (self.minima <= self.ends[1:])]
        passed = np.searchsorted(local, self.period[1:] * (1 - _AT_MINIMUM)) > np.searchsorted(
            local, self.period[:-1] * (1 + _AT_MINIMUM)
        )
        jumped = np.isin(self.move, (JUMP, JUMP_BACK))
        jumps, steps, restarts = jumped[1:], self.move[1:] == STEP, self.move[1:] == RESTART
        rises = np.diff(self.cost) > 0
        found = (
            rises[:1],
            jumps[:-1] & jumps[1:],
            jumps & rising[1:],
            jumps & passed,
            restarts & rises,
            restarts & ~rises,
            steps & falling[:-1] & np.append(False, ~rises[:-1]),
            jumps,
            steps & falling[:-1] & rising[1:],
        )
        long_jumps = jumps & (np.diff(self.piece) > 1)
        nearest = (
            long_jumps[:-2] & jumps[1:-1] & jumps[2:],
            steps & passed & falling[:-1] & falling[1:],
            long_jumps[:-2] & jumps[1:-1] & restarts[2:],
        )
        names = [*SKETCHES, *NEAREST_CASES]
        return dict(zip(names, map(np.flatnonzero, found + nearest), strict=True))


def walk(batch: FleetBatch, index: int) -> Walk | None:
    """The search on one fleet of a batch, or None if the relaxation leaves nothing to search."""
    one = batch._replace(
        ends=batch.ends[index : index + 2],
        setup=batch.setup[index : index + 1],
        unit=batch.unit[index : index + 1],
    )
    trace = np.empty((_TRACE_ROWS, 3))
    steps = search_batch(
        one, "improved-lipschitz", SearchOptions(max_steps=_TRACE_ROWS), trace
    ).steps[0]
    if steps < 2:
        return None
    curve = curve_in(one, 0)
    low, high = search_limits(curve, cost_at(curve, relaxed_period(curve)))
    period, cost, move = np.vstack([[low, cost_at(curve, low), np.nan], trace[: steps - 1]]).T
    return Walk(curve, high, period, cost, move, *pieces(curve, low, high))


def count_situations(batch: FleetBatch) -> Counter[str]:
    """How often each situation arises, with the counts that test Lemma 4 and the jumps."""
    optimum = search_batch(batch, "junction", SearchOptions()).period
    counts = Counter(dict.fromkeys([*SKETCHES, "searches", "junctions", "falls", "outside"], 0))
    for index, period in enumerate(optimum):
        if found := walk(batch, index):
            cases = found.situations()
            counts.update({name: len(cases[name]) for name in SKETCHES})
            counts.update(
                searches=1,
                junctions=len(found.minima) - 1,
                falls=int((np.diff(found.minima) < 0).sum()),
                outside=int(not found.period[0] <= period <= found.high * (1 + SAME_ANSWER)),
            )
    return counts
