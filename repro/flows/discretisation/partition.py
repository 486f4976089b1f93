"""A valid partition: the timeline, with each group of intervals cut at some shares.

A *slice* is one piece of a group. It has a copy in each of the group's intervals, and those copies
are the intervals of the partition. Slices are the classes of the paper's Definition 3.5, linked by
transit alone: its links by waiting would join them all into one.
"""

from functools import cached_property
from typing import Any

import numpy as np

from repro._support.arrays import Bools, Floats, Ints
from repro.flows.discretisation.interval_data import IntervalData, Numbers, rescaled

# A cut that is nearer than this share to another is not made.
THINNEST = 1e-11


class Partition:
    """The slices in order, by their ``group`` and the share at which each begins (``left``).

    Attributes:
        base: For each interval, the interval of the timeline that holds it.
        slice: For each interval, its slice.
        share: For each interval, the share at which it begins.
        width: For each interval, the share that it covers.
    """

    def __init__(self, data: IntervalData, group: Ints, left: Numbers) -> None:
        self.data, self.group, self.left = data, group, left
        self.inner: Bools = np.append(False, group[1:] == group[:-1])
        self.right = np.where(
            np.append(self.inner[1:], False), np.append(left[1:], 1), 0 * left + 1
        )
        counts = np.bincount(group)[data.timeline.group]
        self._counts, self._first = counts, np.cumsum(counts) - counts
        self.base = np.repeat(np.arange(len(counts)), counts)
        self._rank = np.arange(len(self.base)) - self._first[self.base]
        self.slice = np.flatnonzero(~self.inner)[data.timeline.group[self.base]] + self._rank
        self.share, self.width = left[self.slice], (self.right - left)[self.slice]

    @classmethod
    def coarsest(cls, data: IntervalData) -> "Partition":
        groups = data.timeline.group.max() + 1
        return cls(data, np.arange(groups), np.zeros(groups))

    def __len__(self) -> int:
        return len(self.base)

    @property
    def copies(self) -> int:
        """The number of arcs in its time-expanded network."""
        return len(self) * (len(self.data.capacity) + len(self.data.supply))

    @property
    def times(self) -> Numbers:
        points = self.data.points
        return np.append(points[self.base] + self.share * self.data.length[self.base], points[-1])

    def cut(self, group: Ints, shares: Floats) -> "Partition":
        """With further cuts, each at a share of a group."""
        within = self._slices_at(group, shares, "right")
        apart = np.minimum(shares - self.left[within], self.right[within] - shares) > THINNEST
        groups, lefts = np.append(self.group, group[apart]), np.append(self.left, shares[apart])
        order = np.lexsort((lefts, groups))
        groups, lefts = groups[order], lefts[order]
        new = order >= len(self.left)
        kept = ~new | (np.diff(lefts, prepend=0.0) > THINNEST)
        return Partition(self.data, groups[kept], lefts[kept])

    def split(self, slices: Any, part: Floats | float = 0.5) -> "Partition":
        """With the chosen slices cut at ``part`` of their width from either end."""
        left, right, group = self.left[slices], self.right[slices], self.group[slices]
        reach = part * (right - left)
        return self.cut(np.tile(group, 2), np.append(left + reach, right - reach))

    @cached_property
    def halved(self) -> "Partition":
        """The paper's P̄."""
        lefts = np.column_stack([self.left, (self.left + self.right) / 2]).ravel()
        return Partition(self.data, np.repeat(self.group, 2), lefts)

    def holding(self, other: "Partition", shares: Floats, side: Any = "right") -> Ints:
        """For each interval of another partition, ours that holds a given point of it.

        Args:
            other: A partition of the same timeline.
            shares: The point in each of its slices.
            side: Whether a point on one of our cuts belongs to the ``left`` or to the ``right``.
        """
        slices = self._slices_at(other.group, shares, side)
        rank = slices - np.flatnonzero(~self.inner)[other.group]
        return self._first[other.base] + rank[other.slice]

    def spread(self, values: Numbers) -> Numbers:
        """Values by arc or node and interval of the timeline, repeated for each of ours."""
        return np.repeat(values, self._counts, axis=1)

    def by_slice(self, values: Numbers) -> Numbers:
        """Values by arc or node and interval, added up for each slice."""
        totals = np.zeros(len(self.left), values.dtype)
        np.add.at(totals, self.slice, values.sum(axis=0))
        return totals

    def _slices_at(self, group: Ints, shares: Floats, side: Any) -> Ints:
        """The slice that holds each of some points.

        Args:
            group: The group of each point.
            shares: Its share of that group.
            side: Whether a point on a cut belongs to the ``left`` or to the ``right``.
        """
        # Complex numbers sort by real part and then by imaginary part.
        return np.searchsorted(self.group + 1j * self.left, group + 1j * shares, side) - 1

    @cached_property
    def arrival(self) -> Ints:
        """By arc and interval, the interval in which the flow arrives."""
        return self.spread(self._first[self.data.arrival]) + self._rank

    @cached_property
    def cost(self) -> list[Numbers]:
        """The arcs' costs, as polynomials in a variable that runs from 0 to 1 on each interval."""
        return rescaled([self.spread(term) for term in self.data.cost], self.share, self.width)

    @cached_property
    def mean_cost(self) -> Numbers:
        return sum((term / (power + 2) for power, term in enumerate(self.cost[1:])), self.cost[0])

    @cached_property
    def limit(self) -> Numbers:
        """By node, the storage limit at the end of each interval."""
        data, right = self.data, self.right[self.slice]
        inside = self.spread(data.limit) + self.spread(data.limit_rise) * right
        return np.where(right == 1, self.spread(data.last_limit), np.maximum(inside, 0))
