"""Schedules that fit a capacity, with no claim to be the cheapest."""

from math import isqrt, lcm

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.clock import perf_counter
from repro.errors import InfeasibleError, TimeLimitError
from repro.maintenance.cost_curve.intervals import most_periods, period_for
from repro.maintenance.problem import Fleet
from repro.maintenance.workshop.model import WorkshopModel
from repro.maintenance.workshop.peak import TooLargeError

# Each group's multiplier, and its offset.
Visits = tuple[Ints, Ints]

_TOLL_RANGE, _HALVINGS = 1e8, 16
_PASSES = 3
# A mean load may pass the capacity by this share through rounding alone.
_SAME_LOAD = 1e-12
# The question whether anything fits lists the multipliers of a group up to so many.
_LISTED = (8, 16, 32, 64)
# So many rotations are tried in a workshop that is nearly full, of up to so many periods.
_ROOMY_TRIED, _LONGEST_ROOMY = 12, 2_000


def refuse_the_hopeless(fleet: Fleet) -> None:
    """Raise `InfeasibleError` if one group, or the least mean load, is beyond the capacity."""
    capacity, largest = fleet.workshop_capacity, fleet.vehicles.argmax()
    if fleet.vehicles[largest] > capacity:
        others = (fleet.vehicles > capacity).sum() - 1
        raise InfeasibleError(
            f"group {fleet.group[largest]} has {fleet.vehicles[largest]:,.0f} vehicles, which come "
            f"in together, but workshop_capacity is {capacity:g}. Split it into smaller groups"
            + f", and {others:,} more that {'is' if others == 1 else 'are'} too large"
            * bool(others)
        )
    if unit := fleet.period_unit:
        mean = (fleet.vehicles / most_periods(fleet.max_cycle, unit)).sum()
        if mean > capacity * (1 + _SAME_LOAD):
            raise InfeasibleError(
                f"to keep their max_cycle, {mean:,.6g} vehicles must come in on average in each "
                f"period of {unit:g}, but workshop_capacity is {capacity:g}"
            )


def in_turns(vehicles: Floats, capacity: float) -> Visits:
    """One multiplier for all: the groups, largest first, each take the first period with room."""
    load, offset = np.zeros(len(vehicles)), np.zeros(len(vehicles), np.int64)
    for group in np.argsort(-vehicles, kind="stable"):
        offset[group] = (load <= capacity - vehicles[group]).argmax()
        load[offset[group]] += vehicles[group]
    return np.full(len(vehicles), offset.max() + 1), offset


def roomy_rotations(fleet: Fleet) -> list[int]:
    """The rotations whose divisors come closest to each ``max_cycle``, and so spare the workshop.

    None is longer than the longest limit, so that the multipliers tend to divide each other and
    the groups can take turns. It is then lengthened for the groups that have no limit.
    """
    most = most_periods(fleet.max_cycle, fleet.period_unit)
    is_held = most <= _LONGEST_ROOMY
    vehicles, limits = fleet.vehicles[is_held], most[is_held]

    def mean_load(rotation: int) -> float:
        divisors = _divisors(rotation)
        return (vehicles / divisors[np.searchsorted(divisors, limits, "right") - 1]).sum()

    best = sorted(range(1, int(limits.max(initial=0)) + 1), key=mean_load)[:_ROOMY_TRIED]
    return [each * factor for each in best for factor in ((1,) if is_held.all() else (2, 8))]


def pack(
    fleet: Fleet, period: float, rotation: int, fill: float, snug: bool = False
) -> Visits | None:
    """Place the groups one by one, or give None if one finds no room.

    Args:
        fleet: The fleet.
        period: The period at which multipliers are first priced.
        rotation: Every multiplier divides this, so that the calendar repeats.
        fill: A toll first brings the mean load down to this share of the capacity.
        snug: Whether a group takes the fullest period that has room, and not the emptiest. That
            keeps gaps for the large groups still to come.
    """
    divisors = _divisors(rotation)
    vehicles, capacity = fleet.vehicles, np.floor(fleet.workshop_capacity)
    costs, use = _costs(fleet, period, divisors), vehicles[:, None] / divisors / capacity
    toll, factor = fleet.coefficients[1].sum() * period, _TOLL_RANGE
    for _ in range(_HALVINGS):
        factor **= 0.5
        wanted = divisors[(costs + toll * use).argmin(axis=1)]
        toll *= factor if (vehicles / wanted).sum() > fill * capacity else 1 / factor
    costs += toll * factor * use

    load = np.zeros(rotation)
    multiplier, offset = np.zeros((2, fleet.groups), np.int64)
    order = np.lexsort((-vehicles, wanted))
    # After the first pass there is no toll, and each group moves up if it finds room.
    for _ in range(_PASSES):
        ranked, allowed = divisors[costs.argsort(axis=1)], np.isfinite(costs).sum(axis=1)
        for group in order:
            if multiplier[group] == ranked[group, 0]:
                continue
            if multiplier[group]:
                load[offset[group] :: multiplier[group]] -= vehicles[group]
            for k in ranked[group, : allowed[group]].tolist():
                heaviest = load.reshape(-1, k).max(axis=0)
                has_room = heaviest + vehicles[group] <= capacity
                place = np.where(has_room, heaviest, -1).argmax() if snug else heaviest.argmin()
                if has_room[place]:
                    multiplier[group], offset[group] = k, place
                    load[place::k] += vehicles[group]
                    break
            else:
                return None
        costs = _costs(fleet, float(period_for(fleet, multiplier)), divisors)
    return multiplier, offset


def any_that_fits(fleet: Fleet, deadline: float) -> Visits:
    """Settle whether anything fits, where a ``period_unit`` and a ``max_cycle`` leave it in doubt.

    The shortest period allows the most multipliers. The groups that can wait long need only one
    period with room for the largest of them: they take turns in it, each time that it comes round.
    """
    vehicles, capacity = fleet.vehicles, np.floor(fleet.workshop_capacity)
    most = most_periods(fleet.max_cycle, fleet.period_unit)
    for listed in _LISTED:
        tight, patient = np.flatnonzero(most <= listed), np.flatnonzero(most > listed)
        if not len(tight):
            continue
        group = np.repeat(np.arange(len(tight)), most[tight].astype(int))
        options = np.concatenate([np.arange(1, int(limit) + 1) for limit in most[tight]])
        spare = vehicles[patient].max(initial=0)
        try:
            model = WorkshopModel(vehicles[tight], group, options, capacity, spare=spare)
        except TooLargeError:
            break
        outcome = model.cheapest(np.zeros(len(group)), deadline - perf_counter())
        if outcome.multiplier is None and outcome.finished:
            names = ", ".join(map(str, fleet.group[tight][:10])) + ", ..." * (len(tight) > 10)
            room = (
                f" and leaves room for group {fleet.group[patient][vehicles[patient].argmax()]}"
                if spare
                else ""
            )
            raise InfeasibleError(
                f"no calendar in periods of {fleet.period_unit:g} keeps the max_cycle of {names} "
                f"within a workshop_capacity of {capacity:g}{room}, as groups come in whole"
            )
        if outcome.multiplier is None:
            break
        multiplier, offset = np.zeros((2, fleet.groups), np.int64)
        multiplier[tight], offset[tight] = outcome.multiplier, outcome.offset
        if spare:
            rotation = lcm(*outcome.multiplier.tolist())
            turns, turn = in_turns(vehicles[patient], spare)
            multiplier[patient], offset[patient] = rotation * turns, rotation * turn
        if (multiplier <= most).all():
            return multiplier, offset
    raise TimeLimitError(
        "no schedule was found that keeps every max_cycle within the workshop_capacity, and none "
        "was ruled out. Allow more time or more capacity, or split the largest groups"
    )


def _divisors(number: int) -> Ints:
    small = [d for d in range(1, isqrt(number) + 1) if number % d == 0]
    return np.unique([*small, *(number // d for d in small)])


def _costs(fleet: Fleet, period: float, multipliers: Ints) -> Floats:
    """Each group's cost with each multiplier, which is infinite beyond its ``max_cycle``.

    Args:
        fleet: The fleet's groups, costs and limits.
        period: The basic period.
        multipliers: Shape (choices,). The result has the shape (groups, choices).
    """
    fixed, wear, _ = fleet.coefficients
    cycles = multipliers * period
    allowed = multipliers <= most_periods(fleet.max_cycle, period)[:, None]
    return np.where(allowed, fixed[:, None] / cycles + wear[:, None] * cycles, np.inf)
