"""A fleet: groups of like vehicles that are maintained at multiples of one basic period.

Group i comes in every kᵢT, and each basic period T costs S. The cost per unit of time is::

    Z = S/T + Σ nᵢ (sᵢ + ∫₀^{Yᵢ(kᵢT − Xᵢ)} (aᵢ + bᵢt) dt) / (kᵢT),   T > 0,  kᵢ ∈ {1, 2, ...}

This is model (1) of Yeh's thesis. We add three options: T is a multiple of a given unit, a cycle
kᵢT has a limit, and so has the number of vehicles that arrive in one period.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import Floats, FrozenData, as_cells, frozen, require_one_order, setting
from repro.errors import Fault, InputError
from repro.maintenance.calendars.dates import valid_start, valid_time_unit
from repro.maintenance.calendars.options import valid_horizon, valid_stagger
from repro.maintenance.rules import note_short_limits, require_minimum
from repro.maintenance.schema import SCHEMA
from repro.schema import declared_faults

COLUMNS = ("vehicles", "downtime", "utilization", "running_cost", "cost_growth", "maintenance_cost")
SETTINGS = ("setup_cost", "period_unit")


def coefficients(
    vehicles: Floats,
    downtime: Floats,
    utilization: Floats,
    running_cost: Floats,
    cost_growth: Floats,
    maintenance_cost: Floats,
) -> tuple[Floats, Floats, Floats]:
    """Each group costs ``fixed/cycle + wear·cycle + constant``: nC₁, nC₂ and its part of u.

    The arguments are arrays of any one shape, and so are the three results.

    Args:
        vehicles: The number of vehicles in a group (n).
        downtime: The time that one maintenance takes (X).
        utilization: The share of the remaining time that a vehicle is on the road (Y).
        running_cost: Its cost per unit of time on the road, just after maintenance (a).
        cost_growth: The rise in that cost with each unit of time on the road (b).
        maintenance_cost: The cost of maintaining one vehicle once (s).
    """
    idle = downtime * utilization
    fixed = vehicles * (maintenance_cost - idle * (running_cost - 0.5 * cost_growth * idle))
    wear = vehicles * 0.5 * cost_growth * utilization**2
    return fixed, wear, vehicles * utilization * (running_cost - cost_growth * idle)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Fleet(FrozenData):
    """Groups of vehicles. A scalar stands for the same value in every group.

    Units are the user's own: one of time and one of money.

    Args:
        vehicles: The number of vehicles in each group (nᵢ).
        downtime: The time that one maintenance takes (Xᵢ).
        utilization: The share of the remaining time that a vehicle is on the road (Yᵢ).
        running_cost: A vehicle's cost per unit of time on the road, just after maintenance (aᵢ).
        cost_growth: The rise in that cost with each unit of time on the road (bᵢ).
        maintenance_cost: The cost of maintaining one vehicle once (sᵢ).
        setup_cost: The fixed cost of each basic period, however many vehicles are maintained (S).
        period_unit: The basic period must be a multiple of this. Zero allows any period.
        group: The groups' names. They default to 1, 2, ...
        max_cycle: The longest time allowed between a group's visits, such as a legal or warranty
            interval. A missing value is no limit.
        workshop_capacity: The most vehicles that may arrive in one basic period. A group arrives
            whole. Vehicles that are still there from an earlier period are not counted.
        start_date: The date of time zero. With it, the calendar has dates.
        time_unit: The unit of time, for those dates: from ``second`` to ``year``. Without one
            they count days.
        stagger: Whether to spread the first visits for the least peak, unless `solve` is told.
        horizon: The number of basic periods in the calendar, unless `solve` is told.

    Example:
        >>> Fleet(
        ...     group=["vans", "lorries"],
        ...     vehicles=[40, 12],
        ...     running_cost=[60, 210],
        ...     cost_growth=[0.3, 2.5],
        ...     maintenance_cost=[350, 900],
        ...     setup_cost=1500,
        ... )
        <Fleet: 52 vehicles in 2 groups>
    """

    vehicles: Floats
    downtime: Floats
    utilization: Floats
    running_cost: Floats
    cost_growth: Floats
    maintenance_cost: Floats
    setup_cost: float
    period_unit: float
    group: np.ndarray
    max_cycle: Floats
    workshop_capacity: float
    start_date: pd.Timestamp | None
    time_unit: str | None
    stagger: bool
    horizon: int | None

    def __init__(
        self,
        *,
        vehicles: Any,
        running_cost: Any,
        cost_growth: Any,
        maintenance_cost: Any,
        setup_cost: float,
        downtime: Any = 0.0,
        utilization: Any = 1.0,
        period_unit: float = 0.0,
        group: Any = None,
        max_cycle: Any = None,
        workshop_capacity: float | None = None,
        start_date: Any = None,
        time_unit: str | None = None,
        stagger: bool = False,
        horizon: int | None = None,
    ) -> None:
        arguments = dict(locals())
        require_one_order(arguments, "groups")
        sizes = [as_cells(arguments[name]).shape for name in (*COLUMNS, "group", "max_cycle")]
        groups = next((size[0] for size in sizes if size), 1)
        if not groups:
            raise InputError(Fault("a fleet needs at least one group", "groups"))
        values: dict[str, Any] = {
            name: frozen(arguments[name], groups, "groups", name) for name in COLUMNS
        }
        values |= {name: setting(arguments[name], name) for name in SETTINGS}
        if group is None:
            values["group"] = frozen(np.arange(1, groups + 1), groups, "groups", "group", np.int64)
        else:
            values["group"] = frozen(group, groups, "groups", "group", object)
        capacity = np.nan if workshop_capacity is None else workshop_capacity
        capacity = setting(capacity, "workshop_capacity")
        values["workshop_capacity"] = np.inf if np.isnan(capacity) else capacity
        values["max_cycle"] = _limits(max_cycle, groups)
        values |= {"start_date": valid_start(start_date), "time_unit": valid_time_unit(time_unit)}
        values |= {"stagger": valid_stagger(stagger), "horizon": valid_horizon(horizon, groups)}
        vars(self).update(values)
        settings = {name: values[name] for name in (*SETTINGS, "workshop_capacity")}
        faults = declared_faults(SCHEMA, {"groups": values}, settings)
        note_short_limits(values, faults)
        faults.raise_any()
        require_minimum(values, self.coefficients)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle of any release. The first had no limits, dates or calendar settings."""
        defaults: dict[str, Any] = {
            "max_cycle": _limits(None, len(state["vehicles"])),
            "workshop_capacity": np.inf,
        }
        defaults |= {"start_date": None, "time_unit": None, "stagger": False, "horizon": None}
        super().__setstate__(defaults | state)

    @property
    def groups(self) -> int:
        return len(self.vehicles)

    @cached_property
    def coefficients(self) -> tuple[Floats, Floats, Floats]:
        """For each group, nᵢC₁ᵢ, nᵢC₂ᵢ and its part of the constant u (§3.2)."""
        return coefficients(*(getattr(self, name) for name in COLUMNS))

    @cached_property
    def _has_max_cycle(self) -> bool:
        return bool(self.max_cycle.min() < np.inf)

    def __repr__(self) -> str:
        return f"<Fleet: {self.vehicles.sum():,.0f} vehicles in {self.groups:,} groups>"


def _limits(max_cycle: Any, groups: int) -> Floats:
    """The column, with infinity for no limit."""
    given = as_cells(np.inf if max_cycle is None else max_cycle)
    # `replace` hands over the old column, though the other columns may have another length.
    if given.dtype == float and np.isposinf(given).all():
        return frozen(np.inf, groups, "groups", "max_cycle")
    limits = frozen(given, groups, "groups", "max_cycle")
    return frozen(np.where(np.isnan(limits), np.inf, limits), groups, "groups", "max_cycle")
