"""The time-space network of some weeks (the paper's Figure 2). Every size has the same graph.

A week has a node for each port and day, and then one for each call. Its arcs are, in this order:
storage overnight and shortage for each port and day, and loading, unloading and sailing for each
call. One last node, the outside, gives the shortages and takes whatever outlasts the weeks.
"""

import numpy as np

from repro._support.arrays import Floats, Ints
from repro.containers.model.indexing import WEEK
from repro.containers.model.network import Case, Network
from repro.containers.model.scenarios import Scenario, expected_demand
from repro.containers.problem import Liner

KINDS = ("hold", "short", "load", "unload", "sail")
_ELAPSED = np.arange(WEEK + 1.0)[:, None]


class TimeSpace(Network):
    """The network of some consecutive weeks.

    Args:
        liner: The problem.
        first: The first of the weeks. The horizon begins with week 0.
        end: The week after the last.
        split: Whether each size has a fixed share of every leg, in proportion to its demand in TEU.
            That is a dearer model, in which the sizes no longer interact.

    Attributes:
        arcs: For each kind, its arcs by week and then by day and port, or by call.
        destination: The head of each arc, as if the weeks went on.
    """

    def __init__(self, liner: Liner, first: int, end: int, split: bool = False) -> None:
        index, ports, calls = liner.index, len(liner.index.ports), len(liner.transit)
        self.first, self.weeks, self.teu = first, end - first, liner.sizes["teu"]
        self.yard_nodes, self.week_nodes = WEEK * ports, WEEK * ports + calls
        self.outside = self.weeks * self.week_nodes

        yard, vessel = np.arange(self.yard_nodes), self.yard_nodes + np.arange(calls)
        port = index.port_of(liner.calls)
        quay = index.weekday * ports + port
        tomorrow = yard + ports + calls * (yard >= self.yard_nodes - ports)
        onward = vessel[index.following] + (index.weekday + liner.transit) // WEEK * self.week_nodes
        shift = self.week_nodes * np.arange(self.weeks)[:, None]
        tails = np.concatenate([yard, yard, quay, vessel, vessel]) + shift
        heads = np.concatenate([tomorrow, yard, vessel, quay, onward]) + shift
        numbers = np.arange(tails.size).reshape(tails.shape)
        ends = np.cumsum([len(yard), len(yard), calls, calls])
        self.arcs: dict[str, Ints] = dict(zip(KINDS, np.split(numbers, ends, axis=1), strict=True))
        self.legs = self.limited = self.arcs["sail"].ravel()
        self.tails, self.destination = tails.ravel(), heads.ravel()
        self.tails[self.arcs["short"]] = self.outside
        self.heads = np.minimum(self.destination, self.outside)

        weekly_costs = [
            *(np.tile(liner.by_port(name), WEEK) for name in ("holding_cost", "shortage_cost")),
            *(liner.by_port(name)[:, port] for name in ("load_cost", "unload_cost")),
            self.teu[:, None] * liner.calls["sailing_cost"],
        ]
        self.cost = np.tile(np.hstack(weekly_costs), self.weeks)
        self._opening = self._containers_at_hand(liner)
        self.is_shared = len(self.teu) > 1 and not split
        self._shares = demand_shares(liner) if splits(liner, split) else None

    def _containers_at_hand(self, liner: Liner) -> Floats:
        """The stock on day 1, and the empties at sea on the calls at which they arrive."""
        index, aboard = liner.index, liner.aboard
        at_hand = np.zeros((len(self.teu), self.weeks, self.week_nodes))
        if self.first == 0:
            at_hand[:, 0, : len(index.ports)] = liner.by_port("stock")
        week = (aboard["day"].astype(int) - 1) // WEEK - self.first
        used = (week >= 0) & (week < self.weeks)
        place = index.size_of(aboard), week, self.yard_nodes + index.call_of(aboard)
        at_hand[tuple(axis[used] for axis in place)] = aboard["containers"][used]
        return at_hand

    def case(self, scenario: Scenario) -> Case:
        """A week's supply and demand are spread evenly over its days."""
        supply, demand, weekly_slots = scenario.weeks(self.first, self.first + self.weeks)
        so_far = _by_end_of_day(supply) - _by_end_of_day(demand)
        weekly = self._opening.copy()
        daily = so_far[:, :, 1:] - so_far[:, :, :-1]
        weekly[:, :, : self.yard_nodes] += daily.reshape(*weekly.shape[:2], -1)
        balance = np.zeros((len(self.teu), self.outside + 1))
        balance[:, :-1] = weekly.reshape(len(weekly), -1)
        slots = weekly_slots.ravel()
        limits = slots / self.teu[:, None]
        if self._shares is not None:
            limits = np.floor(limits * self._shares[:, None])
        return Case(balance, slots, limits)


def splits(liner: Liner, split: bool) -> bool:
    """Whether asking for fixed shares changes the model. A single size has all the slots anyway."""
    return split and len(liner.sizes["teu"]) > 1


def demand_shares(liner: Liner) -> Floats:
    demand = liner.sizes["teu"] * expected_demand(liner).sum(axis=(0, 2))
    return demand / demand.sum() if demand.any() else np.full(len(demand), 1 / len(demand))


def _by_end_of_day(weekly: Floats) -> Floats:
    """By size, week, day and port: whole containers each day, and any fraction on the last."""
    total = weekly.transpose(1, 0, 2)[:, :, None, :]
    so_far = np.floor(total * _ELAPSED / WEEK)
    so_far[:, :, -1:] = total
    return so_far
