"""The offsets with the least peak, for given multipliers: a greedy start, and then the MILP."""

from contextlib import suppress
from math import ceil, gcd
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from repro._support.arrays import Floats, Ints
from repro._support.clock import perf_counter
from repro.maintenance.workshop.model import WorkshopModel
from repro.maintenance.workshop.peak import TooLargeError, buckets, peak_load, shared_parts

_SWEEPS = 6
# A bound on the peak is rounded up to whole vehicles, unless it is this close to the number below.
_WHOLE_VEHICLE = 1e-4


class Staggered(NamedTuple):
    """Each group's offset, the peak that they give, and a bound on the least peak."""

    offset: Ints
    peak: float
    bound: float


def stagger(
    vehicles: Floats, multiplier: Ints, deadline: float, start: Ints | None = None
) -> Staggered:
    """Level the load.

    Multipliers with no common factor meet whatever their offsets. So the fleet falls into families
    that are levelled one by one, and their peaks add up.

    Args:
        vehicles: For each group, its size.
        multiplier: For each group, its multiplier.
        deadline: The best offsets so far are returned when the clock reaches this.
        start: Offsets to improve on.

    Raises:
        TooLargeError: The peak of these multipliers cannot be computed.
    """
    length = shared_parts(np.arange(len(vehicles)), multiplier)
    buckets(length)
    distinct, place = np.unique(length, return_inverse=True)
    count, family = connected_components(np.gcd.outer(distinct, distinct) > 1)
    families = sorted((np.flatnonzero(family[place] == each) for each in range(count)), key=len)
    offset, peak, bound = np.zeros(len(length), np.int64), 0.0, 0.0
    for done, members in enumerate(families):
        until = perf_counter() + (deadline - perf_counter()) / (count - done)
        before = None if start is None else start[members]
        part = _stagger_family(vehicles[members], length[members], until, before)
        offset[members], peak, bound = part.offset, peak + part.peak, bound + part.bound
    return Staggered(offset, peak, bound)


def fit(vehicles: Floats, multiplier: Ints, capacity: float, deadline: float) -> Ints:
    """Offsets that keep to a capacity, if any are found in time, and otherwise the best seen.

    Args:
        vehicles: Shape (groups,). The number of vehicles in each group.
        multiplier: Shape (groups,). The number of basic periods between each group's visits.
        capacity: The most vehicles that may arrive in one period.
        deadline: The time on the solvers' clock at which to stop.
    """
    offset, peak, bound = stagger(vehicles, multiplier, perf_counter())
    if peak <= capacity or bound > capacity or perf_counter() > deadline:
        return offset
    model = WorkshopModel(vehicles, np.arange(len(vehicles)), multiplier, capacity)
    outcome = model.cheapest(0 * vehicles, deadline - perf_counter())
    return offset if outcome.multiplier is None else outcome.offset


def _stagger_family(
    vehicles: Floats, length: Ints, deadline: float, start: Ints | None
) -> Staggered:
    """Level the load of groups whose multipliers are linked by common factors.

    Args:
        vehicles: Shape (groups,). The number of vehicles in each group.
        length: Shape (groups,). The part of each multiplier that another group shares.
        deadline: The time on the solvers' clock at which to stop.
        start: Shape (groups,). Offsets to improve on, if any.
    """
    # Every load is a multiple of this.
    step = float(np.gcd.reduce(vehicles.astype(np.int64)))
    bound = max(step * ceil((vehicles / length).sum() / step - _WHOLE_VEHICLE), vehicles.max())
    offset, peak = _greedy(vehicles, length)
    if start is not None and (before := peak_load(vehicles, length, start)) < peak:
        offset, peak = start, before
    if peak > bound and perf_counter() < deadline:
        with suppress(TooLargeError):
            model = WorkshopModel(vehicles / step, np.arange(len(length)), length, peak / step - 1)
            outcome = model.least_peak(bound / step, deadline - perf_counter())
            bound = max(bound, min(peak, step * np.ceil(outcome.bound - _WHOLE_VEHICLE)))
            if outcome.multiplier is not None:
                found = peak_load(vehicles, length, outcome.offset)
                offset, peak = (outcome.offset, found) if found < peak else (offset, peak)
    return Staggered(offset, peak, min(bound, peak))


def _greedy(vehicles: Floats, length: Ints) -> tuple[Ints, float]:
    """The groups of each multiplier, largest first, go where the mean load is lowest."""
    offset, tables = np.zeros(len(length), np.int64), {}
    best, least = offset, np.inf
    for _ in range(_SWEEPS):
        for each in np.unique(length).tolist():
            tables[each], seen = np.zeros(each), np.zeros(each)
            for other, table in tables.items():
                common = gcd(each, other)
                if common > 1:
                    seen.reshape(-1, common)[:] += table.reshape(-1, common).mean(axis=0)
            members = np.flatnonzero(length == each)
            for group in members[np.argsort(-vehicles[members], kind="stable")]:
                offset[group] = place = seen.argmin()
                seen[place] += vehicles[group]
                tables[each][place] += vehicles[group]
        if (peak := peak_load(vehicles, length, offset)) < least:
            best, least = offset.copy(), peak
        else:
            break
    return best, least
