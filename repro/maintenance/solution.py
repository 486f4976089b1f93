"""A maintenance schedule."""

from dataclasses import dataclass
from math import lcm
from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import Floats, Ints
from repro._support.readable import readable
from repro.maintenance.calendars.dates import dates_of
from repro.maintenance.calendars.options import DEFAULT_HORIZON
from repro.maintenance.cost_curve.trace import MOVES
from repro.maintenance.problem import Fleet
from repro.maintenance.workshop.occupancy import mean_occupancy, staying_on
from repro.solution import Solution


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Schedule(Solution):
    """When each group comes in.

    Its tables are ``overview``, ``groups``, ``calendar``, ``load`` and ``trace``. The objective is
    the whole cost per unit of time (Z).

    Attributes:
        period: The basic period (T).
        multiplier: For each group, the number of basic periods between its visits (kᵢ).
        advance: For each group, the basic periods by which its first visit is brought forward.
        peak_vehicles: The most vehicles that ever arrive in one basic period. If a downtime is
            longer than the period, more may stand in the workshop: see the table ``load``.
        peak_bound: With ``stagger``, a proven lower bound on the peak of these multipliers.
        steps: The steps that the search took. It is zero if none was needed.
    """

    period: float
    multiplier: Ints
    advance: Ints
    peak_vehicles: int
    peak_bound: int | None
    steps: int
    _fleet: Fleet
    _horizon: int | None
    _trace: Floats

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle of any release. In the first, no schedule was staggered."""
        vars(self).update(state)
        # Tables that an earlier release had made lack columns, so they are made again.
        vars(self).pop("tables", None)
        if "advance" not in state:
            everyone = int(self._fleet.vehicles.sum())
            vars(self).update(advance=0 * self.multiplier, peak_vehicles=everyone, peak_bound=None)

    @property
    def cycle(self) -> Floats:
        """For each group, the time between its visits (kᵢT)."""
        return self.multiplier.astype(float) * self.period

    @property
    def first_slot(self) -> Ints:
        """For each group, the basic period of its first visit, from 1 to its multiplier."""
        return self.multiplier - self.advance

    def _tables(self) -> dict[str, pd.DataFrame]:
        fleet, cycle = self._fleet, self.cycle
        fixed, wear, constant = fleet.coefficients
        maintenance = fleet.vehicles * fleet.maintenance_cost / cycle
        running = fixed / cycle + wear * cycle + constant - maintenance
        overview = {
            "period": self.period,
            "setup": fleet.setup_cost / self.period,
            "maintenance": maintenance.sum(),
            "running": running.sum(),
            "total": self.objective,
            "steps": self.steps,
            "peak_vehicles": self.peak_vehicles,
            "mean_in_workshop": mean_occupancy(fleet, cycle),
        }
        groups = {
            "group": fleet.group,
            "multiplier": self.multiplier,
            "cycle": cycle,
            "own_cycle": np.sqrt(np.where(fixed > 0, fixed, np.nan) / wear),
            "maintenance": maintenance,
            "running": running,
            "first_slot": self.first_slot,
        }
        tried, cost, move = self._trace.T
        trace = {
            "step": np.arange(1, len(self._trace) + 1),
            "move": np.array(MOVES)[move.astype(int)],
            "period": tried,
            "cost": cost,
        }
        calendar, load = self._calendar()
        return {
            "overview": pd.DataFrame([overview]),
            "groups": pd.DataFrame(groups),
            "calendar": calendar,
            "load": load,
            "trace": pd.DataFrame(trace),
        }

    def _headline(self) -> str:
        peak = f" At most {self.peak_vehicles:,} vehicles arrive in one period."
        return (
            f"Maintain at multiples of {readable(self.period, 4)} units of time, "
            f"at a total cost of {readable(self.objective)} per unit of time."
        ) + peak * self._is_levelled

    @property
    def _is_levelled(self) -> bool:
        return self.peak_bound is not None or self._fleet.workshop_capacity < np.inf

    def _main_tables(self) -> dict[str, pd.DataFrame]:
        groups = self.tables["groups"]
        hidden = ["steps", "peak_vehicles"] + ["mean_in_workshop"] * (not self._is_levelled)
        shown = {
            "groups": groups if self._is_levelled else groups.drop(columns="first_slot"),
            "overview": self.tables["overview"].drop(columns=hidden),
        }
        if self._fleet.start_date is not None:
            shown["calendar"] = self.tables["calendar"].drop(columns="time")
        return shown

    def _calendar(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A row for each visit of a group, and one for each period. All are fresh at time zero."""
        fleet = self._fleet
        slots = np.arange(1, (self._horizon or rotation_of(self.multiplier)) + 1)
        periods = pd.DataFrame({"slot": slots, "time": slots * self.period})
        due = [np.flatnonzero((slot - self.first_slot) % self.multiplier == 0) for slot in slots]
        row = np.repeat(slots - 1, [len(groups) for groups in due])
        group, vehicles = np.concatenate(due), fleet.vehicles.astype(np.int64)
        calendar = periods.iloc[row].assign(group=fleet.group[group], vehicles=vehicles[group])
        load = periods.assign(vehicles=[vehicles[groups].sum() for groups in due])
        if fleet.start_date is not None:
            dates = dates_of(fleet.start_date, fleet.time_unit or "day", self.period, len(slots))
            calendar["date"], load["date"] = dates[row], dates
        earlier = staying_on(fleet, self.period, self.multiplier, self.first_slot, slots)
        load["in_workshop"] = load.vehicles + earlier
        return calendar.reset_index(drop=True), load


def rotation_of(multiplier: Ints) -> int:
    """The periods after which a calendar repeats, or `DEFAULT_HORIZON` if that is fewer."""
    rotation = 1
    for each in np.unique(multiplier).tolist():
        rotation = min(lcm(rotation, each), DEFAULT_HORIZON)
    return rotation
