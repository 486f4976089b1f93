"""A route: stops with time windows, and legs with speed limits and convex costs.

With service starting at time tᵢ at stop i, and speed vᵢ on the leg that leaves it::

    minimise    Σ dᵢ cᵢ(vᵢ) + h (tₙ − t₁) + Σ pᵢ max(tᵢ − bᵢ, 0)
    subject to  tᵢ₊₁ ≥ tᵢ + sᵢ + dᵢ / vᵢ,   tᵢ ≥ aᵢ,   lᵢ ≤ vᵢ ≤ uᵢ

An infinite pᵢ makes the window hard. Model (1) of He, Zhang and Nip has only hard windows, no cost
of time h, and no service times sᵢ.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from repro._support.arrays import (
    Floats,
    FrozenData,
    as_cells,
    frozen,
    require_one_order,
    setting,
)
from repro.errors import Fault, InputError, InputWarning
from repro.schema import declared_faults
from repro.speed.inputs.fuel import Fuel, Rows, as_fuel, as_table_names, rows_of_legs
from repro.speed.inputs.windows import OPEN_ENDS, as_clock, as_numbers
from repro.speed.rules import Legs, note_reversed_limits, note_unusable_costs
from repro.speed.schema import LEG_COLUMNS, SCHEMA, STOP_COLUMNS, TERMS

Curve = Callable[[float], float]

# A file may leave these empty, but its reader then fills them in.
_NEVER_MISSING = {("route", "exponent"): True, ("route", "fuel_price"): True}


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Route(FrozenData):
    """Stops and the legs between them. A scalar stands for the same value on every row.

    The cost per unit distance at speed v is
    ``c2·v² + c1·v + c0 + c_inv/v + c_power·v^exponent + curve(v)``,
    plus the fuel of the leg's table. Between the speed limits it must be convex, in speed or in
    sailing time. Units are the user's own, unless some time is a date or a duration. Then all
    times are hours, and speeds are per hour.

    Args:
        earliest: For each stop, the earliest start of service (aᵢ), or ``-inf``. Among dates
            or durations, a missing one is an open end.
        latest: For each stop, the latest start of service (bᵢ), or ``inf``.
        service: The time spent at each stop.
        late_cost: For each stop, the cost of each unit of time by which service starts after
            ``latest`` (pᵢ). A missing value, or ``inf``, keeps the window hard.
        time_cost: The cost of each unit of time from the first start of service to the last (h),
            such as a ship's hire.
        distance: The length of each leg (dᵢ). There is one leg fewer than stops. On a leg of
            length 0, the speed and the cost do not matter.
        min_speed: The lower speed limit of each leg (lᵢ).
        max_speed: The upper speed limit of each leg (uᵢ).
        curve: A Python function of speed, or one for each leg (None for none). It is called
            only between the speed limits, and takes the route off the compiled path.
        fuel: A table with the columns ``speed`` and ``consumption``, which is per day, and
            ``name`` if it holds several tables. A leg stays within the speeds of its table.
        fuel_table: The name of each leg's table. A leg without one takes the rows that have no
            name, if there are any. It may be left out if there is only one table.
        fuel_price: The price of a unit of that fuel on each leg.
        day_length: A day, in the route's unit of time.
        stop: The stops' names. They may repeat, and default to 1, 2, ...
        origin: The date of time zero. With it, times are hours and results are dates. Windows
            that are dates set it to the first of them.

    Example:
        >>> ports = ["Hull", "Kiel"]
        >>> Route(stop=ports, earliest=0, latest=[0, 40], distance=450, max_speed=20, c2=1)
        <Route: 2 stops, from Hull to Kiel>
    """

    earliest: Floats
    latest: Floats
    service: Floats
    distance: Floats
    min_speed: Floats
    max_speed: Floats
    c2: Floats
    c1: Floats
    c0: Floats
    c_inv: Floats
    c_power: Floats
    exponent: Floats
    curve: tuple[Curve | None, ...] | None
    stop: np.ndarray
    origin: datetime | None
    late_cost: Floats
    time_cost: float
    fuel: Fuel | None
    fuel_table: np.ndarray | None
    fuel_price: Floats
    day_length: float

    def __init__(
        self,
        *,
        earliest: Any,
        latest: Any,
        distance: Any,
        max_speed: Any,
        min_speed: Any = 0.0,
        service: Any = 0.0,
        c2: Any = 0.0,
        c1: Any = 0.0,
        c0: Any = 0.0,
        c_inv: Any = 0.0,
        c_power: Any = 0.0,
        exponent: Any = 0.0,
        curve: Curve | Sequence[Curve | None] | None = None,
        stop: Any = None,
        origin: datetime | None = None,
        late_cost: Any = None,
        time_cost: float = 0.0,
        fuel: Any = None,
        fuel_table: Any = None,
        fuel_price: Any = 1.0,
        day_length: float = 24.0,
    ) -> None:
        arguments = dict(locals())
        require_one_order(arguments, "route")
        times = {name: as_cells(arguments[name]) for name in STOP_COLUMNS}
        stops = max(times[name].size for name in OPEN_ENDS)
        if stops < 2:
            raise InputError(Fault("a route needs at least two stops", "route"))
        arguments |= as_numbers(times, origin, stops)
        values: dict[str, Any] = {
            name: frozen(arguments[name], stops - (name in LEG_COLUMNS), "route", name)
            for name in STOP_COLUMNS + LEG_COLUMNS
        }
        if stop is None:
            values["stop"] = frozen(np.arange(1, stops + 1), stops, "route", "stop", np.int64)
        else:
            values["stop"] = frozen(stop, stops, "route", "stop", object)
        curves = [curve] * (stops - 1) if callable(curve) else curve
        values["curve"] = None if curves is None else tuple(curves)
        if not values["distance"].all():
            # A leg of no length needs no speed limit, but every leg gets a speed.
            is_unset = (values["distance"] == 0) & ~(values["max_speed"] > 0)
            limits = np.where(is_unset, np.fmax(values["min_speed"], 1.0), values["max_speed"])
            values["max_speed"] = frozen(limits, stops - 1, "route", "max_speed")
        prices = np.inf if late_cost is None else frozen(late_cost, stops, "route", "late_cost")
        has_names = fuel is not None or fuel_table is not None
        fuel = None if fuel is None else as_fuel(fuel)
        vars(self).update(
            values,
            origin=arguments["origin"],
            late_cost=frozen(np.fmin(prices, np.inf), stops, "route", "late_cost"),
            time_cost=setting(time_cost, "time_cost"),
            fuel=fuel,
            fuel_table=as_table_names(fuel_table, stops - 1, fuel) if has_names else None,
            day_length=setting(day_length, "day_length"),
        )
        self._validate()
        if fuel is None and (self.fuel_price != 1).any():
            warnings.warn("route: fuel_price is not used without a fuel table", InputWarning, 2)
        # Worked out here, so that no solve pays for it.
        _ = self._suits_algorithm_1, self._has_powers

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "late_cost" not in state:
            # The first release had hard windows only, and neither hire nor fuel tables.
            stops = len(state["earliest"])
            state = state | {"late_cost": np.full(stops, np.inf), "fuel_price": np.ones(stops - 1)}
            state |= {"time_cost": 0.0, "fuel": None, "fuel_table": None, "day_length": 24.0}
        super().__setstate__(state)

    def _validate(self) -> None:
        columns = {name: getattr(self, name) for name in (*STOP_COLUMNS, "late_cost", *LEG_COLUMNS)}
        tables: dict[str, Any] = {"route": columns}
        if self.fuel_table is not None:
            columns["fuel_table"] = self.fuel_table
        if self.fuel is not None:
            tables["fuel"] = self.fuel
        faults = declared_faults(SCHEMA, tables, vars(self), _NEVER_MISSING)
        if self.curve is not None and len(self.curve) != self.legs:
            message = f"expected {self.legs} functions, got {len(self.curve)}"
            faults.found.append(Fault(message, "route", column="curve"))
        are_costs_known = not faults.found
        note_reversed_limits(columns, self.origin, faults)
        if are_costs_known:
            none = np.zeros(self.legs, bool)
            has_table = none if self._fuel_rows is None else self._fuel_rows.first >= 0
            has_curve = np.array([f is not None for f in self.curve]) if self.curve else none
            legs = Legs(*self._speed_limits, has_table, has_curve, self.unit_cost)
            note_unusable_costs(columns, legs, self._prices_time, faults)
        faults.raise_any()

    @property
    def legs(self) -> int:
        return len(self.distance)

    def clock(self, times: Floats) -> Any:
        """Times as the user gave them: numbers, or dates to the second. Open ends are empty."""
        return as_clock(times, self.origin)

    def __repr__(self) -> str:
        return f"<Route: {self.legs + 1:,} stops, from {self.stop[0]} to {self.stop[-1]}>"

    @cached_property
    def _prices_time(self) -> bool:
        """Whether there is hire, or lateness at a price."""
        return self.time_cost > 0 or bool(self.late_cost.min() < np.inf)

    @cached_property
    def _suits_algorithm_1(self) -> bool:
        """Whether all windows are hard, waiting is free, and a price of time fixes each speed."""
        may_be_linear_in_time = self.c_inv.min() < 0 or self.exponent.min() < 0 > self.c_power.min()
        return not (self._prices_time or self.fuel is not None or may_be_linear_in_time)

    @cached_property
    def _has_powers(self) -> bool:
        return bool(self.c_power.any())

    @cached_property
    def _deadlines(self) -> Floats:
        """For each stop, ``latest`` if the window is hard, and otherwise ``inf``."""
        if not self._prices_time:
            return self.latest
        hard = np.where(self.late_cost == np.inf, self.latest, np.inf)
        return frozen(hard, len(hard), "route", "latest")

    @cached_property
    def _fuel_rows(self) -> Rows | None:
        if self.fuel is None or self.fuel_table is None:
            return None
        first, last = rows_of_legs(self.fuel, self.fuel_table)
        return Rows(*(np.where(self.distance > 0, rows, -1) for rows in (first, last)))

    @cached_property
    def _speed_limits(self) -> tuple[Floats, Floats]:
        """The lowest and highest speed of each leg, within those of its fuel table."""
        if self.fuel is None or self._fuel_rows is None:
            return self.min_speed, self.max_speed
        first, last = self._fuel_rows
        low = np.maximum(self.min_speed, np.append(self.fuel["speed"], 0.0)[first])
        high = np.minimum(self.max_speed, np.append(self.fuel["speed"], np.inf)[last])
        low.flags.writeable = high.flags.writeable = False
        return low, high

    def unit_cost(self, leg: int) -> Curve:
        """The cost per unit distance of one leg (cᵢ), as a function of speed."""
        c2, c1, c0, c_inv, c_power, exponent = (float(getattr(self, term)[leg]) for term in TERMS)
        curve = self.curve[leg] if self.curve and self.distance[leg] else None
        table = None
        if self.fuel is not None and self._fuel_rows and self._fuel_rows.first[leg] >= 0:
            rows = slice(self._fuel_rows.first[leg], self._fuel_rows.last[leg] + 1)
            spent = self.fuel["consumption"][rows] * self.fuel_price[leg] / self.day_length
            table = self.fuel["speed"][rows], spent

        def cost(speed: float) -> float:
            terms = (c2 * speed + c1) * speed + c0 + c_inv / speed + c_power * speed**exponent
            if table is not None:
                terms += float(np.interp(speed, *table)) / speed
            return terms if curve is None else terms + float(curve(speed))

        return cost
