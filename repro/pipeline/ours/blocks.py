"""Proves a scheme of a long line optimal, without one tree for all of it.

Such a tree multiplies the near-ties of distant stations together, and explodes. But all that
passes a *joint* between two blocks of sections is a temperature and a head. So:

1. Cover each joint's two values with boxes, one at first.
2. An *arc* is a block, solved alone by the tree, with a box at either end. It buys and sells
   temperature and head at the dual prices of the best scheme, which cancel where the blocks agree.
3. Any scheme passes through one box at each joint, so the shortest path of arcs is a lower bound.
4. Where two blocks on that path disagree at a joint, split its box between them, and repeat.

The halves of an arc inherit its bound, and are solved only when a shortest path uses them. A
near-tie across a joint needs many boxes there, so a crowded joint is removed and its blocks merged.

The prices are those of Guignard and Kim (1987), "Lagrangean decomposition: a model yielding
stronger Lagrangean bounds".
"""

from itertools import groupby, pairwise

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro.pipeline.ours.tangents import EARLIER_TEMP, HEAD, TEMP
from repro.pipeline.ours.whole_line import WholeLine
from repro.pipeline.ours.windows import FIRST_TANGENTS, Window
from repro.solution import OPTIMALITY_GAP

_SECTIONS, _MOST_SECTIONS = 4, 16  # In a block, at first and after merging.
_CROWDED = 5  # Boxes at a joint, for each section of its two blocks.
_MOST_BOXES = 200
# A block's first two columns and its last two: the temperature and the head at each end.
_START, _END = slice(0, 2), slice(-2, None)

# For each block, the box at its start and the box at its end.
BoxPath = list[tuple[int, int]]


class _Block:
    """A window, with a bound for each pair of boxes and the values of the arcs that are solved."""

    def __init__(self, window: Window, incumbent: Floats) -> None:
        self.window = window
        self.incumbent = incumbent[window.columns]
        self.incumbent_cost = float(window.cost @ self.incumbent)
        self.bounds = np.array([[np.minimum(*(window.cost * [window.lower, window.upper])).sum()]])
        self.solved: dict[tuple[int, int], Floats] = {}

    def split(self, side: int, box: int, variable: int, at: float) -> None:
        """Halve a box. Its upper half becomes the last box at that joint.

        Args:
            side: 0 for the joint at the block's start, and 1 for that at its end.
            box: The number of the box there.
            variable: 0 to cut across the temperature, and 1 across the head.
            at: Where to cut, in °C or in metres.
        """
        new = self.bounds.shape[side]
        self.bounds = np.concatenate([self.bounds, self.bounds.take([box], side)], side)
        for arc in [arc for arc in self.solved if arc[side] == box]:
            if self.solved[arc][(_START, _END)[side]][variable] > at:
                self.solved[(arc[0], new) if side else (new, arc[1])] = self.solved.pop(arc)


class _PricedBlocks:
    """The blocks, priced at the best scheme. ``boxes[k]`` lie before block k: lower and upper."""

    def __init__(self, whole_line: WholeLine, sections: int) -> None:
        self.whole_line, self.model = whole_line, whole_line.model
        model, self._rows = self.model, self.model.rows(FIRST_TANGENTS, 0)
        self.joints = [*range(0, model.count, sections), model.count]
        self.blocks = [self._block(*ends) for ends in pairwise(self.joints)]
        windows = [block.window for block in self.blocks]
        ends = [(windows[0], _START), *((window, _END) for window in windows)]
        self.boxes = [[np.array([w.lower[side], w.upper[side]])] for w, side in ends]
        # What it costs to mend a disagreement is a guess, which must not be zero if one is free.
        head_price, heat_price = model.plant.head_price.mean(), model.plant.heat_price.mean()
        self._head_price = head_price or heat_price
        self._heat_price = heat_price or head_price
        self._slack = OPTIMALITY_GAP / 20 * model.plant.cost(whole_line.found.best) / len(windows)

    def _block(self, first: int, last: int) -> _Block:
        window = Window(self.model, self._rows, first, last)
        if first:
            window.cost[_START] -= self.whole_line.prices[first - 1]
        if last < self.model.count:
            window.cost[_END] = self.whole_line.prices[last - 1]
        return _Block(window, self.whole_line.values)

    def remove_crowded_joints(self) -> None:
        for k in reversed(range(1, len(self.blocks))):
            first, last = self.joints[k - 1], self.joints[k + 1]
            if len(self.boxes[k]) > _CROWDED * (last - first) and last - first <= _MOST_SECTIONS:
                before, after = self.blocks[k - 1 : k + 1]
                merged = self._block(first, last)
                merged.bounds = (before.bounds[:, :, None] + after.bounds).min(axis=1)
                self.blocks[k - 1 : k + 1] = [merged]
                del self.joints[k], self.boxes[k]

    def shortest_path(self) -> tuple[BoxPath, float]:
        reach, origins = np.zeros(1), []
        for block in self.blocks:
            through = reach[:, None] + block.bounds
            origins.append(through.argmin(axis=0))
            reach = through.min(axis=0)
        path = [0]
        for origin in reversed(origins):
            path.append(int(origin[path[-1]]))
        return list(pairwise(path[::-1])), float(reach[0]) + self.model.offset

    def solve_arc(self, k: int, arc: tuple[int, int], gap: float) -> bool:
        """Solve one block between two boxes. False if the tree could not settle it in time.

        Args:
            k: The block.
            arc: The numbers of the box at its start and of the box at its end.
            gap: The best cost less the bound. An arc whose bound rises by this much is ruled out.
        """
        if perf_counter() >= (deadline := self.whole_line.deadline):
            return False
        block, window = self.blocks[k], self.blocks[k].window
        window.lower[_START], window.upper[_START] = self.boxes[k][arc[0]]
        window.lower[_END], window.upper[_END] = self.boxes[k + 1][arc[1]]
        cutoff = block.bounds[arc] + gap + 2 * self._slack
        values, bound = window.search(self.whole_line.found, deadline, cutoff=cutoff)
        block.bounds[arc] = max(block.bounds[arc], bound)
        # At its own prices the best scheme often ties with others. Keep to it where it does.
        inside = np.clip(block.incumbent, window.lower, window.upper)
        if bound > block.incumbent_cost - self._slack and np.allclose(inside, block.incumbent, 0):
            values = inside
        if values is not None:
            block.solved[arc] = values
        return values is not None or bound >= cutoff - self._slack

    def harms(self, path: BoxPath) -> Floats:
        """For each joint, roughly what agreeing on its temperature and its head would cost."""
        values = [block.solved[arc] for block, arc in zip(self.blocks, path, strict=True)]
        harms = np.zeros((len(values) + 1, 2))
        for k in range(1, len(values)):
            harms[k] = self._harm(k, values[k - 1][_END], values[k])
        return harms

    def improves(self, path: BoxPath, harms: Floats) -> bool:
        """Try the pumps of each stretch where the path leaves the best scheme and seems to gain."""
        steps = list(enumerate(zip(self.blocks, path, strict=True)))
        gains = [block.incumbent_cost - block.bounds[arc] for _, (block, arc) in steps]
        improved = False
        for departs, group in groupby(steps, lambda step: abs(gains[step[0]]) > self._slack):
            stretch = dict(group)
            first, last = min(stretch), max(stretch) + 1
            if departs and sum(gains[first:last]) > harms[first : last + 1].sum():
                values = self.whole_line.values.copy()
                for block, arc in stretch.values():
                    values[block.window.columns] = block.solved[arc]
                improved |= self.whole_line.improves(values)
        return improved

    def split(self, path: BoxPath, harms: Floats) -> bool:
        """False if the blocks agree everywhere, or a joint has too many boxes."""
        joints = np.flatnonzero(harms.max(axis=1) > self._slack).tolist()
        handed = [self.blocks[k - 1].solved[path[k - 1]][_END] for k in joints]
        taken = [self.blocks[k].solved[path[k]][_START] for k in joints]
        for k, middle in zip(joints, np.add(handed, taken) / 2, strict=True):
            variable, box = int(harms[k].argmax()), path[k][0]
            self.boxes[k].append(self.boxes[k][box].copy())
            self.boxes[k][box][1, variable] = self.boxes[k][-1][0, variable] = middle[variable]
            self.blocks[k - 1].split(1, box, variable, middle[variable])
            self.blocks[k].split(0, box, variable, middle[variable])
        return bool(joints) and max(map(len, self.boxes)) <= _MOST_BOXES

    def _harm(self, k: int, handed: Floats, values: Floats) -> Floats:
        """Roughly what it would cost two blocks to agree on their temperature and their head.

        Args:
            k: The joint between them.
            handed: (2,) The temperature and the head that the earlier block hands on.
            values: The solution of the later block.
        """
        plant, j = self.model.plant, self.joints[k]
        harm = np.maximum(self.blocks[k].window.cost[_START] * (handed - values[_START]), 0.0)
        arriving = plant.kept[j - 1] * handed[EARLIER_TEMP] + plant.drift[j - 1]
        rise = values[TEMP] - arriving
        harm[EARLIER_TEMP] += self._heat_price * max(-rise, rise - plant.most_rise[j], 0.0)
        harm[HEAD] += self._head_price * max(values[HEAD] - handed[HEAD], 0.0)
        return harm


def prove_by_blocks(whole_line: WholeLine, sections: int = _SECTIONS) -> None:
    """Improve the best scheme until it is proven, the deadline passes or the splitting stalls.

    Args:
        whole_line: Holds the best scheme, and receives a better one and the bound.
        sections: How many make a block at first.
    """
    priced, found = _PricedBlocks(whole_line, sections), whole_line.found
    while perf_counter() < whole_line.deadline:
        path, bound = priced.shortest_path()
        if bound == np.inf:
            return
        found.bound = max(found.bound, bound)
        if whole_line.model.plant.is_proven(found):
            return
        unsolved = [(k, arc) for k, arc in enumerate(path) if arc not in priced.blocks[k].solved]
        if unsolved:
            gap = whole_line.model.plant.cost(found.best) - bound
            if not all(priced.solve_arc(k, arc, gap) for k, arc in unsolved):
                return
        elif priced.improves(path, harms := priced.harms(path)):
            priced = _PricedBlocks(whole_line, sections)
        elif priced.split(path, harms):
            priced.remove_crowded_joints()
        else:
            return
