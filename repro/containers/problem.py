"""A liner's ports, weekly services and forecasts, and the problem of moving its empty containers.

For each size v, port p, day t and call j, with stock I, shortage w, containers loaded l and
unloaded u, and y on the leg that leaves the call, all non-negative::

    minimise    Σ load·l + unload·u + holding·I + sailing·y + shortage·w
    subject to  I[p,t] = I[p,t−1] + supply − demand + w[p,t] + Σ u[j] − Σ l[j]
                y[j] = y[the call before j] + l[j] − u[j]
                Σᵥ teu[v]·y[j,v] ≤ free slots[j]

Week 1 is known. Later supply, demand and free slots are random, and are all revealed when week 1
ends. This is model (8) to (15) of Zhou, Zhuo, Chen and Tao. Our copy lacks their equations 1 to 7,
so the constraints follow their Table 1 and prose, with two departures. A call loads and unloads on
one day, so that their constraint 6 needs no row. And costs do not change from day to day.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from repro._support.arrays import Floats, FrozenData, Ints, setting
from repro.containers.model.indexing import Index, Table, transit_days
from repro.containers.rules import note_contradictions
from repro.containers.schema import SCHEMA
from repro.schema import declared_faults, frozen_table


class _Inferred(str):
    """A distribution that the user did not choose, so that a changed copy infers its own."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Liner(FrozenData):
    """A repositioning problem. Each table is a DataFrame, or a mapping from column to values.

    A scalar stands for the same value on every row. The guide describes the columns.

    Attributes:
        sizes: A row a container size.
        ports: A row for each port and size: stock, weekly supply and demand, and costs.
        services: A row a weekly service.
        calls: The calls of each service, in order.
        forecast: The weeks in which supply or demand departs from its average.
        bookings: The weeks in which a leg's free slots depart from their average.
        aboard: The empties that are at sea when week 1 begins.
        history: Supply and demand in past weeks, to resample.
        slot_history: Free slots in past weeks, to resample with them.
        weeks: The planning horizon.
        distribution: ``normal``, ``exponential``, ``uniform`` or ``history``.
        variation: The coefficient of variation of the first three.

    Example:
        >>> ports = ["Tokyo", "Ningbo"]
        >>> trade = {"stock": [200, 90], "supply": [120, 40], "demand": [40, 120]}
        >>> costs = {"load_cost": 40, "unload_cost": 40, "holding_cost": 3, "shortage_cost": 500}
        >>> Liner(
        ...     sizes={"size": "40ft", "teu": 2},
        ...     ports={"port": ports, "size": "40ft", **trade, **costs},
        ...     services={"service": "Shuttle", "weeks": 1},
        ...     calls={"service": "Shuttle", "port": ports, "day": [5, 8], "free_slots": 300},
        ...     weeks=3,
        ... )
        <Liner: 2 ports, 1 services, 1 sizes, 3 weeks>
    """

    sizes: Table
    ports: Table
    services: Table
    calls: Table
    forecast: Table = field(default_factory=dict)
    bookings: Table = field(default_factory=dict)
    aboard: Table = field(default_factory=dict)
    history: Table = field(default_factory=dict)
    slot_history: Table = field(default_factory=dict)
    weeks: int
    distribution: str = ""
    variation: float = 0.3

    def __post_init__(self) -> None:
        tables = {
            name: frozen_table(name, getattr(self, name), columns, name in SCHEMA.optional)
            for name, columns in SCHEMA.tables.items()
        }
        has_past = len(tables["history"]["week"]) or len(tables["slot_history"]["week"])
        distribution = str(self.distribution).lower()
        if not self.distribution or isinstance(self.distribution, _Inferred):
            distribution = _Inferred("history" if has_past else "normal")
        weeks, variation = setting(self.weeks, "weeks"), setting(self.variation, "variation")
        settings = {"weeks": weeks, "distribution": distribution, "variation": variation}
        faults = declared_faults(SCHEMA, tables, settings)
        note_contradictions(tables, distribution, faults)
        faults.raise_any()
        vars(self).update(tables, distribution=distribution, weeks=int(weeks), variation=variation)

    @cached_property
    def index(self) -> Index:
        return Index({name: getattr(self, name) for name in SCHEMA.tables})

    def by_port(self, column: str) -> Floats:
        """A column of the table ``ports``, by size and port."""
        index = self.index
        values = np.zeros((len(index.sizes), len(index.ports)))
        values[index.size_of(self.ports), index.port_of(self.ports)] = self.ports[column]
        return values

    @cached_property
    def transit(self) -> Ints:
        """For each call, the days until its vessel's next one."""
        return transit_days(self.calls, self.services, self.index)

    def __repr__(self) -> str:
        index = self.index
        return (
            f"<Liner: {len(index.ports):,} ports, {len(index.services):,} services, "
            f"{len(index.sizes):,} sizes, {self.weeks} weeks>"
        )
