"""The time-space network without the days on which a port has no call. Its optimum is the same.

Nothing can be decided on such a quiet day but to lease. So each run of quiet days is first played
through from an empty yard: what it leaves over enters on the next day that is kept, and what it
lacks is asked of the kept day before it. A container that is lacking k days later may still be
leased then, which saves k nights of storage. That is an arc into the kept day, at a lower cost than
a lease there, and with room for only that day's lack.
"""

import numpy as np

from repro._support.arrays import Floats
from repro.containers.model.indexing import WEEK
from repro.containers.model.network import Case, Network
from repro.containers.model.time_space import TimeSpace


class Contracted(Network):
    """Also keeps the first day of the first two weeks, on which a state enters.

    Attributes:
        nodes: For each node, that of the full network.
        arcs: As in the full network, but flat, and with the leases of quiet days as ``later``.
    """

    def __init__(self, full: TimeSpace) -> None:
        self.full, self.weeks, self.teu = full, full.weeks, full.teu
        self.is_shared = full.is_shared
        ports = full.yard_nodes // WEEK
        # The arcs of storage and of leasing, and the nodes, by day and port.
        self._hold, self._short = (full.arcs[kind].reshape(-1, ports) for kind in ("hold", "short"))
        self._yard = yard = full.tails[self._hold]
        is_kept = np.isin(yard, full.tails[full.arcs["load"]])
        is_kept[: WEEK + 1 : WEEK] = True
        # If a week's storage costs more than a lease, a later lease could cost less than nothing.
        night, lease = full.cost[:, self._hold[0]], full.cost[:, self._short[0]]
        is_kept[:, (WEEK * night > lease).any(axis=0)] = True
        days = np.arange(len(yard))[:, None]
        waited = days - np.maximum.accumulate(days * is_kept)
        (day, port), is_quiet = np.nonzero(is_kept), ~is_kept

        # A run of quiet days follows each kept day. They are laid out by days waited and by run.
        run = np.cumsum(is_kept).reshape(yard.shape) - 1
        run = run[days - waited, np.arange(ports)][is_quiet]
        self._places = waited[is_quiet] - 1, run
        self._quiet = np.full((max(waited.max(), 1), len(day)), full.outside)
        self._quiet[self._places] = yard[is_quiet]
        nights = 1 + np.bincount(run, minlength=len(day))
        following = full.heads[self._hold[day + nights - 1, port]]

        self.nodes = np.setdiff1d(np.arange(full.outside + 1), yard[is_quiet])
        self.outside = len(self.nodes) - 1
        originals = {
            "hold": self._hold[is_kept],
            "short": self._short[is_kept],
            "later": self._short[is_quiet],
            **{kind: full.arcs[kind].ravel() for kind in ("load", "unload", "sail")},
        }
        self._originals = np.concatenate(list(originals.values()))
        ends = np.cumsum([len(arcs) for arcs in originals.values()])
        self.arcs = dict(zip(originals, np.split(np.arange(ends[-1]), ends[:-1]), strict=True))
        hold, later, self.legs = self.arcs["hold"], self.arcs["later"], self.arcs["sail"]
        self.limited = np.append(self.legs, later)
        tails, heads = full.tails[self._originals], full.heads[self._originals]
        heads[hold], heads[later] = following, yard[is_kept][run]
        self.tails, self.heads = np.searchsorted(self.nodes, [tails, heads])

        self.cost = full.cost.take(self._originals, axis=1)
        self._holding = self.cost[:, hold][:, run]
        self._lack_cost = self._holding * waited[is_quiet]
        self.cost[:, later] -= self._lack_cost
        self.cost[:, hold] *= nights

    def case(self, case: Case) -> Case:
        """A case of the full network, on this one."""
        so_far = np.cumsum(case.balance[:, self._quiet] * (self._quiet < self.full.outside), axis=1)
        leased = np.maximum.accumulate(np.maximum(-so_far, 0.0), axis=1)
        stock, lack = so_far + leased, leased.copy()
        lack[:, 1:] -= leased[:, :-1]
        waited, run = self._places
        lacking = lack[:, waited, run]
        balance, hold = case.balance.take(self.nodes, axis=1), self.arcs["hold"]
        balance[:, self.tails[hold]] -= lack.sum(axis=1)
        balance[:, self.heads[hold]] += stock[:, -1]
        fixed = (self._holding * stock[:, waited, run] + self._lack_cost * lacking).sum()
        return Case(balance, case.slots, np.hstack([case.limits, lacking]), float(fixed))

    def expanded(self, flow: Floats, balance: Floats) -> Floats:
        """The same plan on the arcs of the full network.

        Args:
            flow: By size and arc of this network.
            balance: All that enters, by size and node of the full network.
        """
        full = self.full
        whole = np.zeros(full.cost.shape)
        whole[:, self._originals] = flow
        load, unload = (full.arcs[kind].ravel() for kind in ("load", "unload"))
        change = balance.copy()
        np.add.at(change.T, full.tails[load], (whole[:, unload] - whole[:, load]).T)
        stock = np.cumsum(change[:, self._yard] + whole[:, self._short], axis=1)
        whole[:, self._hold] = np.maximum(stock, 0.0)
        return whole
