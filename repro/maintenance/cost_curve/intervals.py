"""Costs under ``max_cycle`` and ``period_unit``, and bounds on them over an interval of periods.

Multipliers k cost ``fixed(k)·(1/T) + wear(k)·T``, which is linear in the point (1/T, T). As T
crosses an interval, that point stays in a triangle: the two ends, and the apex where their tangents
meet. So no period of the interval costs less than the cheapest of three corners, and at a corner
the cost is a sum over the groups. The error shrinks with the square of the interval.

Costs here leave out the constant u, and nᵢC₁ᵢ keeps its sign.
"""

from math import ceil, floor, sqrt
from typing import Any

import numpy as np

from repro._support.arrays import Floats
from repro.maintenance.cost_curve.curve import SAME_PERIOD
from repro.maintenance.problem import Fleet


def most_periods(time: Any, period: Any) -> Floats:
    """The whole periods that fit into a time, which may be infinite."""
    return np.floor(time / period * (1 + SAME_PERIOD))


def cheapest_multipliers(fixed: Floats, wear: Floats, most: Floats) -> Floats:
    """Lemma 1 with a limit: the whole k at which ``fixed/k + wear·k`` is least.

    Args:
        fixed: The part of the cost that a longer cycle spreads out. It may be negative.
        wear: The part that grows with the cycle, in a shape that broadcasts with ``fixed``.
        most: The largest k allowed, which may be infinite.
    """
    free = np.ceil(np.sqrt(0.25 + np.maximum(fixed, 0) / wear) - 0.5)
    return np.maximum(np.minimum(free, most), 1)


def multipliers_at(fleet: Fleet, period: Any) -> Floats:
    """The best multipliers at a period, or a row of them for each of a column of periods."""
    fixed, wear, _ = fleet.coefficients
    most = most_periods(fleet.max_cycle, period)
    return cheapest_multipliers(fixed / period, wear * period, most)


def cost_of(fleet: Fleet, k: np.ndarray, period: Any) -> Any:
    """Equation 25: the cost per unit of time of one schedule, or of many.

    Args:
        fleet: The fleet's groups, costs and limits.
        k: Shape (groups,) or (schedules, groups). The multipliers.
        period: The basic period, or one for each row of ``k``.
    """
    fixed, wear, _ = fleet.coefficients
    return (fleet.setup_cost + (fixed / k).sum(-1)) / period + (wear * k).sum(-1) * period


def period_for(fleet: Fleet, k: np.ndarray) -> Any:
    """The best period allowed for each row of multipliers, or NaN if none is."""
    fixed, wear, _ = fleet.coefficients
    square = np.maximum(fleet.setup_cost + (fixed / k).sum(-1), 0) / (wear * k).sum(-1)
    longest = (fleet.max_cycle / k).min(-1)
    if unit := fleet.period_unit:
        most = most_periods(longest, unit)
        return np.where(
            most, unit * cheapest_multipliers(square / unit**2, np.ones(()), most), np.nan
        )
    # A quotient that was rounded up would put a cycle just past its limit.
    is_past = (k * longest[..., None] > fleet.max_cycle).any(-1)
    return np.minimum(np.sqrt(square), np.where(is_past, np.nextafter(longest, 0), longest))


def own_costs(fleet: Fleet) -> Floats:
    """The least that each group can cost. One whose nᵢC₁ᵢ is negative counts in `overhead`."""
    fixed, wear, _ = fleet.coefficients
    cycle = np.minimum(np.sqrt(np.maximum(fixed, 0) / wear), fleet.max_cycle)
    return np.divide(fixed, cycle, out=np.zeros_like(cycle), where=fixed > 0) + wear * cycle


def overhead(fleet: Fleet) -> float:
    """The least that each period costs, beyond `own_costs`."""
    return float(fleet.setup_cost + np.minimum(fleet.coefficients[0], 0).sum())


def period_range(fleet: Fleet, best: float) -> tuple[float, float]:
    """The shortest and longest periods at which a schedule could cost less than ``best``."""
    fixed, wear, _ = fleet.coefficients
    high = sqrt((fleet.setup_cost + np.maximum(fixed, 0).sum()) / wear.sum())
    room, limit = best - own_costs(fleet).sum(), fleet.max_cycle.min()
    low = 0.0 if overhead(fleet) <= 0 else overhead(fleet) / room if room > 0 else high
    if unit := fleet.period_unit:
        high = unit * min(max(ceil(high / unit), 1), float(most_periods(limit, unit)))
        return min(unit * max(floor(low / unit), 1), high), high
    return min(low, high, limit), min(high, limit)


def corners(low: Any, high: Any) -> list[tuple[Any, Any]]:
    """The factors on ``fixed`` and ``wear`` at the apex, the upper end and the lower end."""
    return [(2 / (low + high), 2 * low * high / (low + high)), (1 / high, high), (1 / low, low)]


def middles(low: Any, high: Any, unit: float) -> tuple[Any, Any]:
    """Where the lower half of an interval of periods ends, and where the upper half begins.

    Args:
        low: The interval's shortest period, or an array of them.
        high: Its longest period, in the same shape.
        unit: Periods must be multiples of this, so the halves end one unit apart. Zero allows any.
    """
    middle = np.sqrt(low * high)
    if not unit:
        return middle, middle
    count = np.clip(np.floor(middle / unit), np.rint(low / unit), np.rint(high / unit) - 1)
    return unit * count, unit * (count + 1)
