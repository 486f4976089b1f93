"""A network whose costs, capacities, supplies and transit times change over time.

With xₐ(t) the rate at which flow enters arc a, and yᵢ(t) the amount stored at node i::

    minimise    ∫ c(t)·x(t) + d(t)·y(t) dt   over [0, T]
    subject to  yᵢ(t) = yᵢ(0) + (supplied + arrived - sent, up to time t)
                0 ≤ x(t) ≤ a(t),   0 ≤ y(t) ≤ b(t)

This is CDNFP of Hashemi, Nasrabadi and Skutella, under their Assumption 1. Beyond it, a storage
limit may jump, a transit cost may be a polynomial, and arcs may be parallel. Flow must arrive by
the horizon T, and storage may be left over.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from repro._support.arrays import FrozenData, Ints, frozen, setting
from repro.flows.rules import histories, note_fractional_times, note_loops, note_storage
from repro.flows.schema import COST_TERMS, SCHEMA
from repro.schema import declared_faults, frozen_table


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Network(FrozenData):
    """Arcs and nodes. A row holds from its ``start`` until the next row of its arc or node.

    Slopes and powers multiply the time since zero, not since the row's start.

    Args:
        arcs: A DataFrame, or columns by name, in which a scalar stands for every row: ``from``,
            ``to``, ``transit_time`` (λ), ``capacity`` (a) and ``cost`` (c), and optionally
            ``name``, ``start``, ``cost_slope`` and ``cost_t2`` to ``cost_t5``. A capacity may
            be infinite.
        nodes: Likewise: ``node``, and optionally ``start``, ``initial_storage``, ``supply_rate``
            (r), ``storage_cost`` (d), ``storage_capacity`` (b) and ``storage_capacity_slope``.
        horizon: The end of time (T).
        time: ``continuous``, or ``discrete`` for the steps 0, 1, ..., T of the paper's §1.1.

    Attributes:
        node_names: The nodes, in the order of their first rows. So are the arcs.
        tail: For each arc, the index of the node that it leaves.
        head: For each arc, the index of the node that it enters.
        arc_rows: For each arc, the indices of its rows that begin in time, in order of time.
        node_rows: The same for each node.

    Example:
        >>> from repro import flows
        >>> flows.Network(
        ...     arcs={"from": "Mine", "to": "Port", "name": ["road", "rail"]}
        ...     | {"transit_time": [1, 3], "capacity": 2, "cost": [4, 1]},
        ...     nodes={"node": ["Mine", "Port"], "initial_storage": [6, 0]},
        ...     horizon=5,
        ... )
        <Network: 2 nodes, 2 arcs, continuous time up to 5>
    """

    arcs: np.ndarray
    nodes: np.ndarray
    horizon: float
    time: str
    node_names: np.ndarray = field(init=False)
    tail: Ints = field(init=False)
    head: Ints = field(init=False)
    arc_rows: tuple[Ints, ...] = field(init=False)
    node_rows: tuple[Ints, ...] = field(init=False)

    def __init__(self, *, arcs: Any, nodes: Any, horizon: float, time: str = "continuous") -> None:
        horizon = setting(horizon, "horizon")
        arcs, nodes = _table("arcs", arcs), _table("nodes", nodes)
        vars(self).update(arcs=arcs, nodes=nodes, horizon=horizon, time=time)
        tables = {"arcs": arcs, "nodes": nodes}
        columns = {
            title: {n: table[n] for n in table.dtype.names} for title, table in tables.items()
        }
        faults = declared_faults(SCHEMA, columns, {"horizon": horizon, "time": time})
        if self.discrete:
            note_fractional_times(tables, horizon, faults)
        note_loops(arcs, faults)
        end = horizon + self.discrete
        arc_rows, node_rows = (histories(title, tables[title], end, faults) for title in tables)
        note_storage(nodes, node_rows, horizon, self.discrete, faults)
        faults.raise_any()

        names = nodes["node"][[rows[0] for rows in node_rows]]
        index = {name: number for number, name in enumerate(names)}
        firsts = arcs[[rows[0] for rows in arc_rows]]
        vars(self).update(
            node_names=frozen(names, len(names), "nodes", "node", object),
            tail=frozen([index[n] for n in firsts["from"]], len(firsts), "arcs", "from", np.int64),
            head=frozen([index[n] for n in firsts["to"]], len(firsts), "arcs", "to", np.int64),
            arc_rows=arc_rows,
            node_rows=node_rows,
        )

    @property
    def discrete(self) -> bool:
        return self.time == "discrete"

    @property
    def degree(self) -> int:
        """The highest power of time in a transit cost, and at least 1."""
        used = self.arcs[np.concatenate(self.arc_rows)]
        return max([1, *(power for power, term in enumerate(COST_TERMS) if used[term].any())])

    @property
    def arc_names(self) -> np.ndarray:
        """The columns ``from``, ``to`` and ``name``, with a row for each arc."""
        return self.arcs[["from", "to", "name"]][[rows[0] for rows in self.arc_rows]]

    def __repr__(self) -> str:
        size = f"{len(self.node_names):,} nodes, {len(self.tail):,} arcs"
        return f"<Network: {size}, {self.time} time up to {self.horizon:g}>"


def _table(title: str, source: Any) -> np.ndarray:
    """A read-only structured array, whose rows can be picked together."""
    columns = frozen_table(title, source, SCHEMA.tables[title])
    table = np.empty(
        len(columns["start"]), [(name, cells.dtype) for name, cells in columns.items()]
    )
    for name, cells in columns.items():
        table[name] = cells
    table.flags.writeable = False
    return table
