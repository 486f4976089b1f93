"""From the cheapest cycles to a calendar: fits it to the workshop, and staggers it if asked."""

from typing import NamedTuple

from repro._support.arrays import Ints
from repro._support.clock import perf_counter
from repro.errors import InputError
from repro.maintenance.cost_curve.intervals import cost_of
from repro.maintenance.ours.limited_cycles import Searched
from repro.maintenance.problem import Fleet
from repro.maintenance.workshop.occupancy import mean_occupancy, outlasts_period
from repro.solution import OPTIMALITY_GAP

# Both questions are NP-hard, so without a limit a large fleet would never be done.
DEFAULT_SECONDS = 30.0
# The share of the time for the capacity, if staggering is to follow.
_SHARE_FOR_CAPACITY = 0.85
# HiGHS stops a little after its limit, so it is given this share of the time.
_SHARE_USED = 0.9


class Plan(NamedTuple):
    """The parts of a `Schedule`, with a ``bound`` that leaves out u, and notes for its message."""

    period: float
    multiplier: Ints
    advance: Ints
    peak: int
    peak_bound: int | None
    bound: float
    notes: list[str]


def plan_workshop(
    fleet: Fleet,
    found: Searched,
    multiplier: Ints,
    staggered: bool,
    began: float,
    time_limit: float | None,
) -> Plan:
    """The schedule to return.

    Args:
        fleet: The fleet.
        found: The search that took no account of the workshop.
        multiplier: Its multipliers, as integers.
        staggered: Whether the least peak is wanted.
        began: The clock's time at the start of the solve.
        time_limit: The user's limit in seconds, if any.
    """
    period, bound, everyone = found.period, found.bound, fleet.vehicles.sum()
    is_limited = fleet.workshop_capacity < everyone
    if not (is_limited or staggered):
        return Plan(period, multiplier, 0 * multiplier, int(everyone), None, bound, [])

    # These load HiGHS, which the thesis's own problem has no need of.
    from repro.maintenance.ours.within_capacity import within_capacity
    from repro.maintenance.workshop.peak import TooLargeError, peak_load
    from repro.maintenance.workshop.stagger import stagger

    seconds, notes = _SHARE_USED * (time_limit or DEFAULT_SECONDS), []
    offset, peak_bound = None, None
    if is_limited:
        deadline = began + seconds * (_SHARE_FOR_CAPACITY if staggered else 1)
        period, multiplier, offset, bound = within_capacity(fleet, multiplier, bound, deadline)
        peak = peak_load(fleet.vehicles, multiplier, offset)
        notes += _about_capacity(fleet, found, period, multiplier, bound)
    if staggered:
        try:
            offset, peak, least = stagger(fleet.vehicles, multiplier, began + seconds, offset)
        except TooLargeError:
            raise InputError(
                f"cycles of up to {multiplier.max():,} basic periods meet in too many ways to be "
                f"staggered; give a period_unit well above {period:.4g}, or a workshop_capacity"
            ) from None
        peak_bound = int(least)
        if least < peak:
            notes.append(f"The peak may not be the least, but none is below {peak_bound:,}.")
        elif peak == everyone and fleet.groups > 1:
            notes.append(
                "No two multipliers share a factor, so all groups meet however they are staggered; "
                "a workshop_capacity would choose others."
            )
    notes += _about_overlap(fleet, period, multiplier)
    if time_limit is None and perf_counter() > began + seconds * _SHARE_FOR_CAPACITY:
        notes.append(f"The default time limit is {DEFAULT_SECONDS:g} s; more may do better.")
    assert offset is not None
    # Offset 0 is the first period, so that the calendar does not begin with an idle one.
    advance = multiplier - 1 - offset % multiplier
    return Plan(period, multiplier, advance, int(peak), peak_bound, bound, notes)


def _about_capacity(
    fleet: Fleet, unlimited: Searched, period: float, multiplier: Ints, bound: float
) -> list[str]:
    """Say what the capacity adds to the cost, and how far the schedule may be from the best.

    Args:
        fleet: The fleet's groups, costs and limits.
        unlimited: The search that took no account of the workshop.
        period: The basic period of the schedule that fits.
        multiplier: Shape (groups,). Its multipliers.
        bound: A lower bound on the cost of any schedule that fits, without the constant u.
    """
    before = cost_of(fleet, unlimited.multiplier, unlimited.period)
    cost, constant = cost_of(fleet, multiplier, period), fleet.coefficients[2].sum()
    added, gap = (cost - before) / (before + constant), (cost - bound) / (cost + constant)
    notes = []
    if added > OPTIMALITY_GAP:
        notes.append(f"Keeping to the workshop's capacity adds {100 * added:.3g}% to the cost.")
    if gap > OPTIMALITY_GAP:
        notes.append(f"No schedule that fits is more than {100 * gap:.2g}% cheaper.")
    return notes


def _about_overlap(fleet: Fleet, period: float, multiplier: Ints) -> list[str]:
    """A warning that the peak understates how full the workshop is, if visits outlast a period.

    Args:
        fleet: The fleet's groups, costs and limits.
        period: The schedule's basic period.
        multiplier: Shape (groups,). Its multipliers.
    """
    if not outlasts_period(fleet, period).any():
        return []
    slowest = fleet.downtime.argmax()
    return [
        "The peak and the workshop_capacity count only the vehicles that arrive in one period. "
        f"Visits can overlap here, as group {fleet.group[slowest]} stays for "
        f"{fleet.downtime[slowest]:g} and the period is {period:.3g}. On average "
        f"{mean_occupancy(fleet, multiplier * period):,.1f} vehicles stand in the workshop; see "
        f"in_workshop in the table load. A period_unit of {fleet.downtime[slowest]:g} or more "
        "prevents any overlap."
    ]
