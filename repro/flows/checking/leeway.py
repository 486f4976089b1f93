"""How much flow may be misplaced if each rate and each time of an answer is a little wrong.

Let every figure be right to a share τ. The rates then leave the amount that has entered an arc in
doubt by τ times that amount. A time t at which the rate jumps may be out by τ·t, which adds the
jump times τ·t. That second part would have no limit for a short burst, or on a clock that starts
long before anything moves, so it is held to a fixed multiple of τ times all that the arc carries.
"""

import numpy as np

from repro._support.arrays import Floats
from repro.flows.pieces import Pieces
from repro.flows.problem import Network

# With τ = 0.01, which allows for three digits, a brief flow may then be lost to rounding entirely.
_MOST_FROM_TIMES = 100


class Leeway:
    """The amounts that errors in one flow's figures could explain.

    Args:
        network: The raw data.
        rates: The flow.
        share: τ. In discrete time it applies to the rates alone, as the steps are whole numbers.
    """

    def __init__(self, network: Network, rates: Pieces, share: float = 0.0) -> None:
        self._network, self._rates, self.share = network, rates, share
        self._time_share = 0.0 if network.discrete else share

    def in_time(self, times: Floats) -> Floats:
        """How far each of some times may be out."""
        return self._time_share * np.abs(times)

    def from_times(self, arc: int) -> float:
        """The most that wrong times can move on an arc."""
        return float(self._from_times(self._rates.of(arc), np.array([np.inf]))[0])

    def at_node(self, node: int, times: Floats) -> Floats:
        """How far the amount stored at a node may be out, at each of some times."""
        network, doubt = self._network, np.zeros(len(times))
        for arc in np.flatnonzero(network.tail == node).tolist():
            doubt += self._entered(arc, times)
        for arc in np.flatnonzero(network.head == node).tolist():
            fastest = network.arcs["transit_time"][network.arc_rows[arc]].min()
            doubt += self._entered(arc, times - fastest)
        return doubt

    def _entered(self, arc: int, times: Floats) -> Floats:
        """How far the amount that has entered an arc may be out, at each of some times."""
        own = self._rates.of(arc)
        if not len(own.owner):
            return np.zeros(len(times))
        corners = np.column_stack([own.start, own.end]).ravel()
        sent = np.repeat(np.append(0.0, np.cumsum(np.abs(own.amount))), 2)[1:-1]
        return self.share * np.interp(times, corners, sent) + self._from_times(own, times)

    def _from_times(self, own: Pieces, times: Floats) -> Floats:
        """The part of `_entered` that is due to wrong times, for one arc's pieces."""
        moments, which = np.unique(np.append(own.start, own.end), return_inverse=True)
        jumps = np.bincount(which, np.append(own.first, -own.last), len(moments))
        errors = self.in_time(moments)
        moved = np.append(0.0, np.cumsum(np.abs(jumps) * errors))
        most = _MOST_FROM_TIMES * self._time_share * np.abs(own.amount).sum()
        return np.minimum(moved[np.searchsorted(moments - errors, times, "right")], most)
