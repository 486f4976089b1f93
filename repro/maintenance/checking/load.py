"""Checks the workshop's load in every period to come, with no code of the solvers."""

from math import gcd, lcm

import numpy as np

from repro._support.arrays import Floats, Ints
from repro.maintenance.problem import Fleet
from repro.maintenance.solution import Schedule

_MOST_CELLS = 50_000_000


def load_violations(fleet: Fleet, schedule: Schedule) -> list[str]:
    """What is wrong with the first visits, the peak, or the bound on the peak."""
    multiplier, first = np.asarray(schedule.multiplier, np.int64), np.asarray(schedule.first_slot)
    if (
        first.shape != multiplier.shape
        or ((first < 1) | (first > multiplier) | (first % 1 > 0)).any()
    ):
        return ["a first visit is not in one of the periods from 1 to its group's multiplier"]
    peak, violations = heaviest_period(fleet.vehicles, multiplier, first.astype(np.int64)), []
    if np.isnan(peak):
        return ["its cycles meet in too many ways for the load to be checked"]
    if peak > fleet.workshop_capacity:
        violations.append(f"{peak:,.0f} vehicles come in at once, beyond the workshop_capacity")
    if peak != schedule.peak_vehicles:
        violations.append(f"the peak is {peak:,.0f} vehicles, not {schedule.peak_vehicles:,}")
    if schedule.peak_bound is not None and schedule.peak_bound > peak:
        violations.append(f"the bound of {schedule.peak_bound:,} is above the schedule's own peak")
    return violations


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
