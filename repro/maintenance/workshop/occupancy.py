"""The vehicles that stand in the workshop, as distinct from those that arrive in one period.

A group stays for its downtime Xᵢ. If that is longer than the basic period, it is still there when
the next period's vehicles arrive, and the workshop holds more than the arrivals show.
"""

import numpy as np

from repro._support.arrays import Ints
from repro.maintenance.problem import Fleet

# A stay that ends within this share of its length after an arrival has ended, but for rounding.
_SAME_TIME = 1e-9


def outlasts_period(fleet: Fleet, period: float) -> np.ndarray:
    """For each group, whether it is still in the workshop when the next period begins."""
    return fleet.downtime * (1 - _SAME_TIME) > period


def mean_occupancy(fleet: Fleet, cycle: np.ndarray) -> float:
    """The mean over time of the vehicles in the workshop: each is there for Xᵢ of its ``cycle``."""
    return float((fleet.vehicles * fleet.downtime / cycle).sum())


def staying_on(fleet: Fleet, period: float, multiplier: Ints, first: Ints, slots: Ints) -> Ints:
    """The vehicles that came in earlier, and are still there at the start of each of some periods.

    The calendar is taken to have run for a long time, so the first periods count the stays that
    the same rotation would have begun before them.

    Args:
        fleet: The groups' sizes and downtimes.
        period: The basic period.
        multiplier: Shape (groups,). The number of basic periods between each group's visits.
        first: Shape (groups,). The period of each group's first visit, counted from 1.
        slots: The numbers of the periods to count.
    """
    slow = outlasts_period(fleet, period)
    if not slow.any():
        return np.zeros(len(slots), np.int64)
    vehicles, stay = fleet.vehicles[slow], fleet.downtime[slow] * (1 - _SAME_TIME) / period
    multiplier, first = multiplier[slow], first[slow]
    since_arrival = ((slot - first) % multiplier for slot in slots)
    return np.array(
        [vehicles @ ((since > 0) & (since < stay)) for since in since_arrival], np.int64
    )
