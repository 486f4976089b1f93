"""A flow that is constant on each interval of a partition, and prices that are linear on each."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from repro._support.arrays import Bools, Floats
from repro.flows.discretisation.interval_data import Numbers
from repro.flows.discretisation.partition import Partition
from repro.flows.precision.scales import FLOAT_STEP, Scales

# Two rates are the same within this share of an ordinary rate, or this share of a huge one.
SAME_RATE, _SAME_HUGE_RATE = 1e-9, 8 * FLOAT_STEP


def same_rate_margin(rate: Floats, length: Floats, typical: Floats | float, least: float) -> Floats:
    """The difference from each of some rates that is only rounding.

    Args:
        rate: The rates.
        length: The time for which each of them, or its neighbour, holds.
        typical: A rate below which the margin shrinks no further.
        least: The least scale. Joining two rates never moves more than a tiny share of it, or
            than rounding does on a huge arc.
    """
    length = np.maximum(length, np.finfo(float).tiny ** 0.5)
    ordinary = SAME_RATE * np.maximum(np.minimum(np.abs(rate), least / length), typical)
    return np.maximum(ordinary, _SAME_HUGE_RATE * np.abs(rate))


@dataclass(frozen=True, eq=False)
class Flow:
    """Equations (7) and (8). ``rate`` is by arc and interval, in the units of `IntervalData`."""

    partition: Partition
    rate: Numbers
    _scales: Scales | None = None

    @cached_property
    def amount(self) -> Numbers:
        return self.rate * self.partition.width

    @cached_property
    def gain(self) -> Numbers:
        """By node and interval, the rate at which storage grows."""
        partition, network = self.partition, self.partition.data.network
        gain = partition.spread(partition.data.supply)
        arcs, intervals = np.nonzero(self.rate)
        rates, flat, count = self.rate[arcs, intervals], gain.reshape(-1), len(partition)
        np.subtract.at(flat, network.tail[arcs] * count + intervals, rates)
        np.add.at(flat, network.head[arcs] * count + partition.arrival[arcs, intervals], rates)
        return gain

    @cached_property
    def storage(self) -> Numbers:
        """By node, the amount stored at the end of each interval."""
        gained = np.cumsum(self.gain * self.partition.width, axis=1)
        return self.partition.data.initial[:, None] + gained

    @cached_property
    def cost(self) -> Any:
        return self.partition.data.fixed_cost + (self.partition.mean_cost * self.amount).sum()

    @property
    def gross(self) -> float:
        """The terms of its cost, added up without their signs."""
        on_arcs = np.abs(self.partition.mean_cost * self.amount).sum()
        return float(max(on_arcs, abs(self.partition.data.fixed_cost)))

    @cached_property
    def scales(self) -> Scales:
        """The sizes against which rounding is measured, at each node and on each arc."""
        data = self.partition.data
        return self._scales or Scales.of(data.network, data.sizes, self.amount.sum(axis=1))

    @property
    def volume(self) -> float:
        """The most that one arc carries or one node supplies."""
        return self.scales.volume

    @property
    def violation(self) -> Any:
        """The most by which storage leaves its bounds."""
        return max(-self.storage.min(), (self.storage - self.partition.limit).max(), 0)

    @cached_property
    def changes(self) -> Bools:
        """For each interval, whether some arc's rate differs from that in the one before."""
        data, least = self.partition.data, self.scales.least
        length = data.length[self.partition.base]
        rates, lasting = self.rate / length, length * self.partition.width
        lasting = np.maximum(lasting, np.append(0.0, lasting[:-1]))
        margin = same_rate_margin(rates, lasting, least / data.points[-1], least)
        return (np.abs(np.diff(rates, prepend=np.inf)) > margin).any(axis=0)

    @property
    def redundant(self) -> Bools:
        """For each slice, whether the cut before it could go and leave the flow as it is."""
        return self.partition.inner & ~self.partition.by_slice(self.changes[None, :] * 1).astype(
            bool
        )

    def on(self, finer: Partition) -> "Flow":
        """The same flow, on a partition that refines its own."""
        middles = (finer.left + finer.right) / 2
        return Flow(finer, self.rate.take(self.partition.holding(finer, middles), axis=1))

    def joined(self, slices: Bools) -> "Flow":
        """With the chosen slices averaged into those before them, which keeps it feasible."""
        if not slices.any():
            return self
        old = self.partition
        partition = Partition(old.data, old.group[~slices], old.left[~slices])
        firsts = np.flatnonzero(~slices[old.slice])
        mean = np.add.reduceat(self.amount, firsts, axis=1) / partition.width
        low, high = (side.reduceat(self.rate, firsts, axis=1) for side in (np.minimum, np.maximum))
        # Every arc carries what it did, so scales that are already known still hold.
        return Flow(partition, np.clip(mean, low, high), vars(self).get("scales"))


@dataclass(frozen=True, eq=False)
class Prices:
    """A solution of the dual, as in equation (15), with the lower ``bound`` that it proves.

    ``first`` and ``last`` are by node and interval: the worth of a unit at the interval's two ends,
    with the cost of keeping it to the horizon paid. The paper's ρ and η follow from them.
    """

    partition: Partition
    first: Floats
    last: Floats
    bound: float

    def at(self, other: Partition, shares: Floats, side: str = "right") -> Floats:
        """By node and interval of another partition, the price at a given point of it.

        Args:
            other: A partition of the same timeline.
            shares: The point in each of its slices.
            side: Where the price jumps, whether to take that to the ``left`` or to the ``right``.
        """
        own = self.partition
        held = own.holding(other, shares, side)
        along = (shares[other.slice] - own.share[held]) / own.width[held]
        first, last = self.first.take(held, axis=1), self.last.take(held, axis=1)
        return np.where(along == 1, last, first + (last - first) * along)
