"""The graph whose shortest path is a lower bound on the cost of a line.

A *joint* is a station at which one block of sections ends and the next begins. *Boxes* cover the
temperatures and heads with which the oil can arrive there, and they are the graph's nodes. An *arc*
is a block with a box at either end. Each box has a price for the temperature and one for the head.
The block before it counts those as a cost, and the block after it counts them with the other sign,
so they cancel in any scheme. Any prices therefore give a valid bound, and good ones a strong bound.
"""

import numpy as np

from repro._support.arrays import Floats, Ints
from repro.pipeline.ours.shortest_path import shortest_path
from repro.pipeline.ours.windows import END, START

_FIRST_ROOM = 8

# A block, the box at its start and the box at its end. Block k runs from joint k to joint k + 1.
Arc = tuple[int, int, int]


class Boxes:
    """The boxes at every joint, one at first, and what is known about each arc.

    Args:
        lower, upper: (joints, 2) The range of the temperature and of the head at each joint.

    Attributes:
        sizes: (joints,) The number of boxes at each joint.
        corners: (joints, room, 2, 2) Each box's lower corner and its upper one.
        prices: (joints, room, 2) Each box's prices.
        bounds: (blocks, room, room) A lower bound on each arc's cost, at those prices.
        errors: Likewise, how accurately each arc was solved. Infinite if it has no solution yet.
        solutions: (2, columns) for each arc that has one: its values and their reduced costs.
    """

    def __init__(self, lower: Floats, upper: Floats) -> None:
        joints, room = len(lower), _FIRST_ROOM
        self.sizes = np.ones(joints, np.int64)
        self.corners, self.prices = np.zeros((joints, room, 2, 2)), np.zeros((joints, room, 2))
        self.corners[:, 0, 0], self.corners[:, 0, 1] = lower, upper
        self.bounds = np.zeros((joints - 1, room, room))
        self.errors = np.full(self.bounds.shape, np.inf)
        self.solutions: dict[Arc, Floats] = {}

    def shortest_path(self) -> tuple[Ints, float]:
        """Its box at each joint, and its length."""
        return shortest_path(self.bounds, self.sizes)

    def holding(self, states: Floats) -> Ints:
        """The box at each joint that holds, or comes nearest to, a temperature and a head."""
        lower, upper, point = self.corners[:, :, 0], self.corners[:, :, 1], states[:, None]
        outside = np.maximum(lower - point, point - upper).max(axis=2)
        outside[np.arange(outside.shape[1]) >= self.sizes[:, None]] = np.inf
        return outside.argmin(axis=1)

    def split(self, joint: int, box: int, variable: int, at: float) -> int:
        """Cut a box in two, and return the number of its upper part.

        The arcs of both parts inherit their bounds, and a solution goes to the part that holds it.

        Args:
            joint, box: Which box.
            variable: 0 to cut across the temperature, and 1 across the head.
            at: Where to cut, in °C or in metres.
        """
        new = int(self.sizes[joint])
        if new == self.corners.shape[1]:
            self._make_room()
        self.sizes[joint] += 1
        for each in (self.corners[joint], self.prices[joint], self.bounds[joint]):
            each[new] = each[box]
        self.bounds[joint - 1, :, new] = self.bounds[joint - 1, :, box]
        self.corners[joint, box, 1, variable] = self.corners[joint, new, 0, variable] = at
        for other in np.flatnonzero(self.errors[joint - 1, :, box] < np.inf).tolist():
            if self.solutions[joint - 1, other, box][0, END][variable] > at:
                self._move((joint - 1, other, box), (joint - 1, other, new))
        for other in np.flatnonzero(self.errors[joint, box] < np.inf).tolist():
            if self.solutions[joint, box, other][0, START][variable] > at:
                self._move((joint, box, other), (joint, new, other))
        return new

    def reprice(self, joint: int, box: int, change: Floats, negligible: float) -> None:
        """Change a box's prices. Each of its arcs keeps as much of its bound as is sure to hold.

        Args:
            joint, box: Which box.
            change: (2,) What to add to its prices.
            negligible: A change that matters less than this across the whole box is not made.
        """
        least, most = np.sort(self.corners[joint, box] * change, axis=0).sum(axis=1)
        if most - least > negligible:
            self.prices[joint, box] += change
            self.bounds[joint - 1, :, box] += least
            self.bounds[joint, box] -= most
            self.errors[joint - 1, :, box] = self.errors[joint, box] = np.inf

    def _move(self, old: Arc, new: Arc) -> None:
        self.solutions[new] = self.solutions.pop(old)
        self.errors[new], self.errors[old] = self.errors[old], np.inf

    def _make_room(self) -> None:
        kept, doubled = (0, 0), (0, self.corners.shape[1])
        self.corners = np.pad(self.corners, [kept, doubled, kept, kept])
        self.prices = np.pad(self.prices, [kept, doubled, kept])
        self.bounds = np.pad(self.bounds, [kept, doubled, doubled])
        self.errors = np.pad(self.errors, [kept, doubled, doubled], constant_values=np.inf)
