"""Proves a scheme of a long line optimal, without one tree for all of it.

Such a tree multiplies the near-ties of distant stations together, and explodes. But all that
passes between two blocks of sections is a temperature and a head. So, in the terms of ``boxes``:

1. Cover each joint with one box, priced by the Lagrange multipliers of the best scheme.
2. Every scheme passes through a box at each joint, so the shortest path of arcs is a lower bound.
3. Solve that path's arcs by the tree. This raises their bounds, so go back to 2 until all the arcs
   of the shortest path are solved.
4. If its blocks suggest better pumps, try those on the whole line. Otherwise, where two blocks
   disagree at a joint, split their box between them, and go back to 2.

The *home* boxes are those that hold the best scheme. A path leaves them only for short *stretches*,
each of which is settled by work on its own blocks. That is why the time grows about linearly.

The prices are those of Guignard and Kim (1987), "Lagrangean decomposition: a model yielding
stronger Lagrangean bounds".
"""

from collections import Counter
from itertools import pairwise

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.clock import perf_counter
from repro.pipeline.ours.boxes import Arc, Boxes
from repro.pipeline.ours.tangents import HEAD, INLET_TEMP, STRIDE, TEMP
from repro.pipeline.ours.whole_line import WholeLine
from repro.pipeline.ours.windows import END, START, Window
from repro.solution import OPTIMALITY_GAP

_SECTIONS = 5  # In a block, give or take one.
_MOST_BOXES = 200  # At a joint.
# An arc is solved to within this share of what its stretch seems to save, or of a metre's worth.
_SHARE_OF_SAVING, _ROUGHEST_M = 0.1, 0.3
_ROUGH_ENOUGH = 3  # It is solved again once it must be so many times as accurate.
_SHARPER = 30  # When the splitting stalls, all arcs must become so many times as accurate.
_MOST_STALLS = 2
_MINOR_HARM = 0.3  # A disagreement under this share of a neighbour's may go away with that one.
# A block can mostly adapt to another temperature for far less than the price of heat. So a box is
# cut across the temperature only if that harm is much greater than the head's.
_URGENCY = np.array([0.2, 1.0])
_PERSISTENT = 3  # Pumps that lie on the shortest path so many times are tried in any case.


class _Stalled(Exception):
    """The tree could not settle an arc, or the time ran out."""


def prove_by_blocks(whole_line: WholeLine, sections: int = _SECTIONS) -> None:
    """Improve the best scheme until it is proven, the deadline passes or the splitting stalls.

    Args:
        whole_line: Holds the best scheme, and receives a better one and the bound.
        sections: About how many make a block.
    """
    plant, found = whole_line.model.plant, whole_line.found
    blocks, stalls = _Blocks(whole_line, _joints(whole_line, sections)), 0
    while not plant.is_proven(found) and stalls <= _MOST_STALLS:
        try:
            path = blocks.solved_path(_SHARPER**-stalls)
        except _Stalled:
            return
        if not plant.is_proven(found) and not blocks.refine(path):
            stalls += 1


def _joints(whole_line: WholeLine, sections: int) -> Ints:
    """The stations at which to cut the line, and its two ends.

    Where the best scheme presses against a limit, most good schemes do, and few boxes are needed.
    """
    count, price = whole_line.model.count, whole_line.model.plant.head_price.mean()
    temp, head = abs(whole_line.margins.T)
    pressed = np.minimum(8 * head, 2 * price) + price * (temp > price / 100)
    joints = [0]
    while (usual := joints[-1] + sections) < count:
        near = [j for j in (usual, usual + 1, usual - 1) if joints[-1] < j < count]
        joints.append(max(near, key=lambda j: pressed[j]))
    return np.array([*joints, count])


class _Blocks:
    """The blocks between some joints, and their graph.

    Attributes:
        home: (joints,) The box at each joint that holds the best scheme.
        home_costs: (blocks,) What that scheme costs in each block, at those boxes' prices.
    """

    home: Ints
    home_costs: Floats

    def __init__(self, whole_line: WholeLine, joints: Ints) -> None:
        self.whole_line, self.model, self.joints = whole_line, whole_line.model, joints
        model, plant = self.model, self.model.plant
        self.windows = [Window(model, *ends) for ends in pairwise(joints.tolist())]
        self._states: Ints = np.add.outer(STRIDE * joints, [INLET_TEMP, HEAD])
        self._state_costs = model.cost[self._states]
        self.boxes = Boxes(model.lower[self._states], model.upper[self._states])
        for k in range(len(self.windows)):
            window = self._window((k, 0, 0))
            self.boxes.bounds[k] = np.minimum(*(window.cost * [window.lower, window.upper])).sum()
        allowed = OPTIMALITY_GAP * plant.cost(whole_line.found.best) + plant.negligible_cost
        self._slack = allowed / 10 / len(self.windows)  # A cost too small to matter in one block.
        self._roughest = _ROUGHEST_M * model.worth_of_a_metre.mean()
        self._seen = Counter[int]()
        self._move_home()

    def solved_path(self, sharpness: float) -> Ints:
        """Solve the arcs of the shortest path until it has no other, and return its boxes.

        Args:
            sharpness: A factor on the errors that the arcs may have.
        """
        found = self.whole_line.found
        while True:
            path, bound = self.boxes.shortest_path()
            if bound == np.inf:
                raise _Stalled
            found.bound = max(found.bound, bound)
            arcs = _arcs_of(path)
            stretch = np.cumsum(path[:-1] == self.home[:-1]) - 1
            lengths = np.bincount(stretch)
            savings = np.bincount(stretch, self.home_costs - self._slack - self.boxes.bounds[arcs])
            errors = np.minimum(_SHARE_OF_SAVING * savings / lengths, self._roughest)
            errors = sharpness * np.maximum(errors, self._slack)[stretch]
            unsolved = np.flatnonzero(self.boxes.errors[arcs] > _ROUGH_ENOUGH * errors)
            if not len(unsolved):
                return path
            for k in unsolved.tolist():
                self._solve((k, int(path[k]), int(path[k + 1])), savings[stretch[k]], errors[k])

    def refine(self, path: Ints) -> bool:
        """Find a better scheme on a solved path, or else split its boxes. False if both fail."""
        arcs = zip(*(each.tolist() for each in _arcs_of(path)), strict=True)
        solutions = [self.boxes.solutions[arc] for arc in arcs]
        harms = self._harms(path, solutions)
        if self._improves(path, solutions, harms):
            self._move_home()
            return True
        worst = harms.max(axis=1)
        neighbours = np.maximum(np.roll(worst, 1), np.roll(worst, -1))
        chosen = worst > np.maximum(_MINOR_HARM * neighbours, self._slack)
        joints = np.flatnonzero(chosen & (self.boxes.sizes < _MOST_BOXES)).tolist()
        for k in joints:
            ends = solutions[k - 1][:, END], solutions[k][:, START]
            self._split(k, int(path[k]), int((_URGENCY * harms[k]).argmax()), ends)
        return bool(joints)

    def _window(self, arc: Arc) -> Window:
        """An arc's block, with the limits and the prices of its boxes."""
        (k, start, end), boxes = arc, self.boxes
        window = self.windows[k]
        window.lower[START], window.upper[START] = boxes.corners[k, start]
        window.lower[END], window.upper[END] = boxes.corners[k + 1, end]
        window.cost[START] = self._state_costs[k] - boxes.prices[k, start]
        window.cost[END] = boxes.prices[k + 1, end]
        return window

    def _move_home(self) -> None:
        """Find the boxes of the best scheme, and give them its prices."""
        values, boxes = self.whole_line.values, self.boxes
        self.home = boxes.holding(values[self._states])
        home = self.home.tolist()
        for k in range(1, len(self.windows)):
            change = self.whole_line.prices[self.joints[k]] - boxes.prices[k, home[k]]
            boxes.reprice(k, home[k], change, self._slack)
        windows = (self._window((k, *ends)) for k, ends in enumerate(pairwise(home)))
        self.home_costs = np.array([window.cost @ values[window.columns] for window in windows])

    def _solve(self, arc: Arc, saving: float, error: float) -> None:
        """Solve an arc, or show that it costs too much to lie on the shortest path.

        Args:
            arc: The arc.
            saving: By how much its stretch of the path seems to be cheaper than the best scheme.
            error: How accurate its bound must be.
        """
        if perf_counter() >= (deadline := self.whole_line.deadline):
            raise _Stalled
        (k, start, end), boxes, window = arc, self.boxes, self._window(arc)
        is_home = start == self.home[k] and end == self.home[k + 1]
        # Twice the saving, so that the arc will seldom return on a path with other neighbours.
        cutoff = boxes.bounds[arc] + 2 * max(saving, 2 * self._slack)
        cutoff = self.home_costs[k] - self._slack if is_home else cutoff
        values, reduced_costs, bound = window.search(self.whole_line.found, deadline, cutoff, error)
        if bound == -np.inf or (values is None and bound < cutoff - self._slack):
            raise _Stalled
        if is_home and values is None:
            # At its own prices the best scheme ties with others. The lower bound lets it win.
            values, bound, error = self.whole_line.values[window.columns], min(bound, cutoff), 0.0
        boxes.bounds[arc], boxes.errors[arc] = max(boxes.bounds[arc], bound), np.inf
        if values is not None:
            boxes.solutions[arc], boxes.errors[arc] = np.array([values, reduced_costs]), error

    def _harms(self, path: Ints, solutions: list[Floats]) -> Floats:
        """(joints, 2) Roughly what it would cost two blocks to agree on a temperature, and a head.

        Args:
            path: A box at each joint.
            solutions: Those of its arcs.
        """
        plant, harms = self.model.plant, np.zeros((len(path), 2))
        handed = np.array([solution[0, END] for solution in solutions])[:-1]
        station = np.array([solution[0, :STRIDE] for solution in solutions])[1:]
        paid = (self._state_costs - self.boxes.prices[np.arange(len(path)), path])[1:-1]
        rise = station[:, TEMP] - handed[:, INLET_TEMP]
        degrees = np.maximum(-rise, rise - plant.most_rise[self.joints[1:-1]])
        missing = np.column_stack([degrees, station[:, HEAD] - handed[:, HEAD]]).clip(0)
        # What it costs to make those up is a guess, which must not be zero if one of them is free.
        heat, head = plant.heat_price.mean(), plant.head_price.mean()
        harms[1:-1] = (paid * (handed - station[:, START])).clip(0)
        harms[1:-1] += missing * [heat or head, head or heat]
        return harms

    def _improves(self, path: Ints, solutions: list[Floats], harms: Floats) -> bool:
        """Try the pumps of each run of blocks that leaves the best scheme and may well be better.

        Args:
            path, solutions, harms: As in `_harms`, and its result.
        """
        savings = self.home_costs - self.boxes.bounds[_arcs_of(path)]
        departs = abs(savings) > 1.5 * self._slack
        runs = np.flatnonzero(np.diff(departs, prepend=False, append=False)).reshape(-1, 2)
        improved = False
        for first, last in runs:
            values = self.whole_line.values.copy()
            for k in range(first, last):
                values[self.windows[k].columns] = solutions[k][0]
            pumps = hash(self.model.pumps(values).tobytes())
            self._seen[pumps] += 1
            promising = savings[first:last].sum() > harms[first : last + 1].sum()
            if promising or self._seen[pumps] == _PERSISTENT:
                improved |= self.whole_line.improves(values)
        return improved

    def _split(self, joint: int, box: int, variable: int, ends: tuple[Floats, Floats]) -> None:
        """Split a box midway between two blocks, and correct the prices of its parts.

        If the blocks press against opposite sides of the box, its price is too high for one and too
        low for the other, and its parts would fare no better. The reduced costs say how far each
        block would need the price to move, and it is moved by their geometric mean.

        Args:
            joint, box: Which box.
            variable: 0 to cut across the temperature, and 1 across the head.
            ends: (2, 2) for the block before the joint and for the block after it: the values that
                it has there, and their reduced costs.
        """
        (handed, before), (taken, after) = ends
        middle = (handed[variable] + taken[variable]) / 2
        new = self.boxes.split(joint, box, variable, middle)
        best = self.whole_line.values[self._states[joint, variable]]
        if self.home[joint] == box and best > middle:
            self.home[joint] = new
        change = np.sign(after) * np.sqrt(np.maximum(-before * after, 0.0))
        for part in {box, new} - {int(self.home[joint])}:
            self.boxes.reprice(joint, part, change, self._slack)


def _arcs_of(path: Ints) -> tuple[Ints, Ints, Ints]:
    """An index that picks the arcs of a path from an array of all arcs."""
    return np.arange(len(path) - 1), path[:-1], path[1:]
