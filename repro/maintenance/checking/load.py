"""Checks the workshop's load in every period to come, with no code of the solvers."""

from math import gcd, lcm

import numpy as np

from repro._support.arrays import Floats, Ints
from repro.maintenance.problem import Fleet
from repro.maintenance.schema import MAX_HORIZON
from repro.maintenance.solution import Schedule

UNCHECKED_LOAD = "its cycles meet in too many ways for the load to be checked"
_MOST_CELLS = 50_000_000


def load_violations(fleet: Fleet, schedule: Schedule) -> list[str]:
    """What is wrong with the first visits, the peak, or the bound on the peak."""
    multiplier, first = np.asarray(schedule.multiplier, np.int64), np.asarray(schedule.first_slot)
    if first.shape != multiplier.shape:
        return ["it lacks a first visit for a group"]
    if violations := slot_violations(fleet, multiplier, first):
        return violations
    first = first.astype(np.int64)
    if np.isnan(peak := heaviest_period(fleet.vehicles, multiplier, first)):
        return [UNCHECKED_LOAD]
    if peak != schedule.peak_vehicles:
        violations.append(f"the peak is {peak:,.0f} vehicles, not {schedule.peak_vehicles:,}")
    if schedule.peak_bound is not None and schedule.peak_bound > peak:
        violations.append(f"the bound of {schedule.peak_bound:,} is above the schedule's own peak")
    return violations + overloaded_periods(fleet, multiplier, first, peak)


def slot_violations(fleet: Fleet, multiplier: np.ndarray, first: np.ndarray) -> list[str]:
    """A sentence for each group whose first visit is not in a period of its first cycle.

    Args:
        fleet: The groups.
        multiplier: Shape (groups,). The number of basic periods between each group's visits.
        first: Shape (groups,). The period of each group's first visit. NaN is passed over.
    """
    return [
        f"group {fleet.group[row]}: its first visit is in period {first[row]:.12g}, which is not "
        f"a whole number from 1 to its multiplier of {multiplier[row]:.12g}"
        for row in np.flatnonzero((first < 1) | (first > multiplier) | (first % 1 > 0)).tolist()
    ]


def overloaded_periods(fleet: Fleet, multiplier: Ints, first: Ints, peak: float) -> list[str]:
    """A sentence for each period with too many arrivals, until the calendar repeats.

    Of a calendar that is too long to list, only the busiest period is added to its beginning.

    Args:
        fleet: The groups and the workshop's capacity.
        multiplier: Shape (groups,). The number of basic periods between each group's visits.
        first: Shape (groups,). The period of each group's first visit, counted from 1.
        peak: The result of `heaviest_period`.
    """
    capacity = fleet.workshop_capacity
    if peak <= capacity:
        return []
    load = np.zeros(min(lcm(*np.unique(multiplier).tolist()), MAX_HORIZON))
    for vehicles, step, slot in zip(fleet.vehicles, multiplier, first, strict=True):
        load[slot - 1 :: step] += vehicles
    loads = {f"period {slot + 1:,}": load[slot] for slot in np.flatnonzero(load > capacity)}
    if load.max() < peak:
        loads[f"the busiest period, which comes after period {len(load):,}"] = peak
    return [
        f"{place}: {vehicles:,.0f} vehicles come in at once, which is {vehicles - capacity:,.12g} "
        f"beyond the workshop_capacity of {capacity:,.12g}"
        for place, vehicles in loads.items()
    ]


def heaviest_period(vehicles: Floats, multiplier: Ints, first: Ints) -> float:
    """The most vehicles that arrive in any period, or NaN if that would take too much memory.

    The load is a sum of repeating patterns. Where only one pattern's length has some factor, that
    factor can be set at will, so the pattern folds to its worst case. Otherwise we add up the
    patterns that have the largest prime, which then folds.

    Args:
        vehicles: Shape (groups,). The number of vehicles in each group.
        multiplier: Shape (groups,). The number of basic periods between each group's visits.
        first: Shape (groups,). The period of each group's first visit, counted from 1.
    """
    if (first == multiplier).all():
        return float(vehicles.sum())
    lengths, counts = (part.tolist() for part in np.unique(multiplier, return_counts=True))
    patterns: dict[int, Floats] = {}
    for k, count in zip(lengths, counts, strict=True):
        length = k if count > 1 else lcm(*(gcd(k, other) for other in lengths if other != k))
        if length > _MOST_CELLS:
            return np.nan
        pattern = patterns.setdefault(length, np.zeros(length))
        np.add.at(pattern, first[multiplier == k] % length, vehicles[multiplier == k])
    while (prime := max(map(_largest_prime, patterns))) > 1:
        joined = [length for length in patterns if length % prime == 0]
        if (length := lcm(*joined)) > _MOST_CELLS:
            return np.nan
        total = sum(np.tile(patterns.pop(each), length // each) for each in joined)
        while length % prime == 0:
            total, length = np.reshape(total, (prime, -1)).max(axis=0), length // prime
        patterns[length] = patterns.get(length, np.zeros(1)) + total
    return float(patterns[1][0])


def _largest_prime(number: int) -> int:
    factor = 2
    while factor * factor <= number:
        number, factor = (number, factor + 1) if number % factor else (number // factor, factor)
    return number
