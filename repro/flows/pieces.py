"""Functions of time, one for each arc or node, that keep only their own breakpoints."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from repro._support.arrays import Bools, Floats, Ints

# A time's last bit may misstate a piece's amount by this share of its arc's scale.
_AMOUNT_PRECISION = 1e-13


@dataclass(frozen=True, eq=False)
class Pieces:
    """Stretches of time in order, on each of which one owner's function is a straight line.

    Where an arc has no piece, its rate is zero. A node's pieces cover the whole horizon.

    Attributes:
        owners: The number of arcs or nodes.
        owner: For each piece, its arc or node.
        start: The time at which it begins.
        end: The time at which it ends.
        first: The value at its start.
        last: The value at its end.
    """

    owners: int
    owner: Ints
    start: Floats
    end: Floats
    first: Floats
    last: Floats

    @classmethod
    def of_lines(cls, times: Floats, first: Floats, last: Floats) -> "Pieces":
        """One piece for every owner and interval.

        Args:
            times: (intervals + 1) The ends of the intervals.
            first: (owners, intervals) The values at their starts.
            last: (owners, intervals) The values at their ends.
        """
        owners, count = first.shape
        ends = np.tile(times[:-1], owners), np.tile(times[1:], owners)
        return cls(owners, np.repeat(np.arange(owners), count), *ends, first.ravel(), last.ravel())

    @classmethod
    def of_rates(cls, times: Floats, rate: Floats) -> "Pieces":
        """From constant values by owner and interval."""
        owner, held = np.nonzero(rate)
        values = rate[owner, held]
        pieces = cls(len(rate), owner, times[held], times[held + 1], values, values)
        return pieces.joined(pieces.follows & (values == np.roll(values, 1)))

    @property
    def amount(self) -> Floats:
        """The integral over each piece."""
        return (self.first + self.last) / 2 * (self.end - self.start)

    @property
    def follows(self) -> Bools:
        """For each piece, whether it begins where its owner's last one ended."""
        return (np.diff(self.owner, prepend=-1) == 0) & (self.start == np.roll(self.end, 1))

    def joined(self, chosen: Bools) -> "Pieces":
        """With the chosen pieces taken into those before them."""
        firsts, lasts = np.flatnonzero(~chosen), np.flatnonzero(~np.roll(chosen, -1))
        ends = self.start[firsts], self.end[lasts]
        return Pieces(self.owners, self.owner[firsts], *ends, self.first[firsts], self.last[lasts])

    def of(self, owner: int) -> "Pieces":
        """One owner's pieces."""
        own = slice(*np.searchsorted(self.owner, [owner, owner + 1]))
        columns = self.start, self.end, self.first, self.last
        return Pieces(self.owners, self.owner[own], *(column[own] for column in columns))

    def totals(self, values: Floats) -> Floats:
        """Values by piece, added up for each owner."""
        return np.asarray(np.bincount(self.owner, values, self.owners), float)

    def at(self, times: Floats, side: str = "right") -> Floats:
        """By owner, the values at rising times. At a jump, those to the ``right`` or ``left``."""
        after: Any = "left" if side == "right" else "right"
        begin, stop = (np.searchsorted(times, ends, after) for ends in (self.start, self.end))
        piece = np.repeat(np.arange(len(begin)), stop - begin)
        moment = np.arange(len(piece)) + (stop - np.cumsum(stop - begin))[piece]
        along = (times[moment] - self.start[piece]) / (self.end - self.start)[piece]
        values = np.zeros((self.owners, len(times)))
        rise = (self.last - self.first)[piece] * along
        values[self.owner[piece], moment] = self.first[piece] + rise
        return values


def true_to_amounts(
    rate: Floats, duration: Floats, start: Floats, end: Floats, scale: Floats
) -> Floats:
    """Rates that give each piece its true amount between its rounded times.

    Only a burst needs this: it is so short that the last bit of a time is a real part of it.

    Args:
        rate: The true rates.
        duration: The true lengths of time.
        start: The start of each, as a float.
        end: The end of each, as a float.
        scale: The scale of the amounts on each one's arc.
    """
    is_burst = (rate * np.spacing(end) > _AMOUNT_PRECISION * scale) & (end > start)
    return np.divide(rate * duration, end - start, out=rate.copy(), where=is_burst)
