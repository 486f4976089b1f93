"""The picture of a schedule."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from repro._support import style
from repro._support.arrays import Floats, Ints
from repro.maintenance.cost_curve.intervals import cost_of, multipliers_at
from repro.maintenance.problem import Fleet
from repro.maintenance.solution import Schedule, rotation_of
from repro.maintenance.workshop.occupancy import staying_on

_GROUPS_DRAWN = 25
_FEWEST_SLOTS, _MOST_SLOTS = 8, 60
_CURVE_POINTS = 400


@style.styled
def plot_schedule(fleet: Fleet, schedule: Schedule) -> Figure:
    heights = [0.2 + 0.17 * min(fleet.groups, _GROUPS_DRAWN), 0.8, 1.3]
    figure, (calendar, load, costs) = style.subplots(
        3, 1, height=sum(heights) + 1.9, height_ratios=heights
    )
    longest = max(2 * schedule.multiplier[:_GROUPS_DRAWN].max(), rotation_of(schedule.multiplier))
    slots = np.arange(1, int(np.clip(longest, _FEWEST_SLOTS, _MOST_SLOTS)) + 1)
    load.sharex(calendar)
    _draw_calendar(calendar, fleet, schedule, slots)
    _draw_load(load, fleet, schedule, slots)
    _draw_costs(costs, fleet, schedule)
    return figure


def _draw_calendar(axes: Any, fleet: Fleet, schedule: Schedule, slots: Ints) -> None:
    """A row for each group, with a mark at each of its visits.

    Args:
        axes: The Matplotlib axes to draw on.
        fleet: The fleet's groups, costs and limits.
        schedule: The schedule to show.
        slots: The numbers of the periods to show, from 1.
    """
    names = style.labels(fleet.group[:_GROUPS_DRAWN])
    for row in range(len(names)):
        due = slots[schedule.first_slot[row] - 1 :: schedule.multiplier[row]]
        axes.plot(due * schedule.period, np.full(len(due), row), "s", color=style.OURS)
    axes.set_yticks(range(len(names)), names)
    part = f" (the first {len(names)} of {fleet.groups:,})" if len(names) < fleet.groups else ""
    axes.set(title=f"When each group comes in{part}", ylim=(len(names) - 0.5, -0.5))
    axes.tick_params(labelbottom=False)


def _draw_load(axes: Any, fleet: Fleet, schedule: Schedule, slots: Ints) -> None:
    """A bar for each period: the vehicles that arrive, and any that are still there.

    Args:
        axes: The Matplotlib axes to draw on.
        fleet: The fleet's groups, costs and limits.
        schedule: The schedule to show.
        slots: The numbers of the periods to show, from 1.
    """
    is_due = ((slot - schedule.first_slot) % schedule.multiplier == 0 for slot in slots)
    load = [fleet.vehicles[due].sum() for due in is_due]
    times, width = slots * schedule.period, 0.7 * schedule.period
    axes.bar(times, load, width, color=style.OURS, label="arriving")
    earlier = staying_on(fleet, schedule.period, schedule.multiplier, schedule.first_slot, slots)
    if earlier.any():
        axes.bar(times, earlier, width, bottom=load, color=style.ORANGE, label="still there")
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    title = f"Arrivals at the workshop: at most {schedule.peak_vehicles:,} in a period"
    if fleet.workshop_capacity < np.inf:
        title += f", with a capacity of {fleet.workshop_capacity:,.12g}"
    if fleet.workshop_capacity <= 2 * schedule.peak_vehicles:
        axes.axhline(fleet.workshop_capacity, color=style.RED, ls="--", lw=1.2)
    since = "" if fleet.start_date is None else f" since {fleet.start_date:%Y-%m-%d}"
    axes.set(title=title, xlabel=f"time{since} ({_unit(fleet)})", ylabel="vehicles")


def _draw_costs(axes: Any, fleet: Fleet, schedule: Schedule) -> None:
    """The least cost at the basic periods around the schedule's own.

    Args:
        axes: The Matplotlib axes to draw on.
        fleet: The fleet's groups, costs and limits.
        schedule: The schedule to show.
    """

    def costs_at(periods: Floats) -> Floats:
        costs = [cost_of(fleet, multipliers_at(fleet, period), period) for period in periods]
        is_allowed = periods <= max(fleet.max_cycle.min(), schedule.period)
        return np.where(is_allowed, costs + fleet.coefficients[2].sum(), np.nan)

    periods = schedule.period * np.linspace(0.4, 2, _CURVE_POINTS)
    axes.plot(periods, costs_at(periods), color=style.GREY, label="any period")
    if unit := fleet.period_unit:
        allowed = unit * np.unique(np.maximum(np.round(periods / unit), 1))
        axes.plot(allowed, costs_at(allowed), ".", color=style.INK, label=f"multiples of {unit:g}")
    axes.plot(schedule.period, schedule.objective, "D", color=style.RED, label="this schedule")
    unlimited = ", if the workshop had no limit" * (fleet.workshop_capacity < np.inf)
    axes.set(
        title=f"The least cost at each basic period{unlimited}",
        xlabel=f"basic period ({_unit(fleet)})",
        ylabel="cost per\nunit of time",
    )
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.legend()


def _unit(fleet: Fleet) -> str:
    return fleet.time_unit or ("fleet's time unit" if fleet.start_date is None else "day")
