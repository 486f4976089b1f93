"""The method ``junction`` for a fleet with a ``max_cycle``.

A limit on the cycle kᵢT forces a multiplier down as T grows, and the cost curve Γ jumps up there.
The optimum may then lie at a jump, and the chords of `junction_chords` are no longer bounds.

So we branch and bound on the period with another bound. On an interval [l, h], each group may use
only the multipliers kᵢ ≤ max_cycleᵢ/l. For any such k the cost ``fixed(k)·(1/T) + wear(k)·T`` is
linear in the point (1/T, T), which stays in a triangle (see `cost_curve.intervals`). Hence::

    Γ(T) ≥ min over its three corners (p, q) of  S·p + Σ min_k (nᵢC₁ᵢ·p/k + nᵢC₂ᵢ·q·k)

An interval whose bound cannot beat the best schedule is dropped, and any other is halved. All the
intervals of one width are bounded together, in NumPy.
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro.errors import InfeasibleError
from repro.maintenance.cost_curve import intervals
from repro.maintenance.cost_curve.curve import SAME_PERIOD
from repro.maintenance.cost_curve.trace import SPLIT, START
from repro.maintenance.problem import Fleet

# An interval is dropped unless it could save this share of the best cost.
_WORTH_SAVING = 1e-11
_CELLS_AT_ONCE = 2**16
# Their ends and their trace take about half a gigabyte.
_MOST_INTERVALS = 5_000_000


class Searched(NamedTuple):
    """The end of a search. ``bound`` and the costs in ``trace`` leave out the constant u."""

    period: float
    multiplier: Floats
    bound: float
    steps: int
    trace: Floats
    finished: bool


def limited_cycles(fleet: Fleet, deadline: float) -> Searched:
    """The cheapest schedule, or the best one found when the clock reaches ``deadline``."""
    _require_a_period(fleet)
    least, unit = intervals.own_costs(fleet).sum(), fleet.period_unit
    if intervals.overhead(fleet) <= 0 and not unit:
        # With no set-up, `Fleet` has made sure that every cycle is a multiple of the shortest.
        fixed, wear, _ = fleet.coefficients
        cycles = np.minimum(np.sqrt(fixed / wear), fleet.max_cycle)
        k = np.round(cycles / cycles.min())
        return Searched(float(intervals.period_for(fleet, k)), k, least, 0, np.empty((0, 3)), True)

    longest = intervals.period_range(fleet, np.inf)[1]
    best, k, row = _try(fleet, np.array([longest]), START)
    trace, steps, rows = [row], 1, max(_CELLS_AT_ONCE // fleet.groups, 1)
    # Each row is an interval: its two ends, and a bound on its cost.
    queue = np.array([[*intervals.period_range(fleet, best), -np.inf]])
    while len(queue) and steps < _MOST_INTERVALS and perf_counter() < deadline:
        (low, high, _), queue = queue[:rows].T, queue[rows:]
        cost, found, row = _try(fleet, low, SPLIT)
        best, k = (cost, found) if cost < best else (best, k)
        trace.append(row)
        steps += len(low)
        bound = _bounds(fleet, low, high)
        is_open = (bound < best - _WORTH_SAVING * abs(best)) & (high - low > SAME_PERIOD * high)
        low, high, bound = low[is_open], high[is_open], bound[is_open]
        below, above = intervals.middles(low, high, unit)
        queue = np.vstack([queue, np.c_[low, below, bound], np.c_[above, high, bound]])
    period, proven = float(intervals.period_for(fleet, k)), best - _WORTH_SAVING * abs(best)
    if len(queue):
        proven = min(
            proven, _bounds(fleet, *queue[:, :2].T)[0] if steps == 1 else queue[:, 2].min()
        )
    return Searched(period, k, proven, steps, np.vstack(trace), not len(queue))


def _require_a_period(fleet: Fleet) -> None:
    row, unit = fleet.max_cycle.argmin(), fleet.period_unit
    if unit and not intervals.most_periods(fleet.max_cycle[row], unit):
        raise InfeasibleError(
            f"group {fleet.group[row]} has a max_cycle of {fleet.max_cycle[row]:g}, which is "
            f"shorter than the period_unit of {unit:g}"
        )


def _try(fleet: Fleet, periods: Floats, move: int) -> tuple[float, Floats, Floats]:
    """The least cost on the pieces of some periods, its multipliers, and rows for the trace.

    Args:
        fleet: The fleet's groups, costs and limits.
        periods: Shape (periods,). Each stands for the multipliers that are best at it.
        move: The number in `MOVES` that the trace gives them.
    """
    k = intervals.multipliers_at(fleet, periods[:, None])
    lowest = intervals.cost_of(fleet, k, intervals.period_for(fleet, k))
    rows = np.c_[periods, intervals.cost_of(fleet, k, periods), np.full(len(periods), move)]
    return (
        float(np.nanmin(lowest, initial=np.inf)),
        k[np.nan_to_num(lowest, nan=np.inf).argmin()],
        rows,
    )


def _bounds(fleet: Fleet, low: Floats, high: Floats) -> Floats:
    """A lower bound on the cost in each of some intervals of periods.

    Args:
        fleet: The fleet's groups, costs and limits.
        low: Shape (intervals,). Their shortest periods.
        high: Shape (intervals,). Their longest periods.
    """
    fixed, wear, _ = fleet.coefficients
    own = intervals.own_costs(fleet)
    low, high = low[:, None], high[:, None]
    most = intervals.most_periods(fleet.max_cycle, low)
    # A group that would pass its limit if it could gains nothing but its own least cost.
    is_held = (fixed >= wear * fleet.max_cycle**2) & (
        most > intervals.most_periods(fleet.max_cycle, high)
    )
    at_corners = []
    for on_fixed, on_wear in intervals.corners(low, high):
        k = intervals.cheapest_multipliers(on_fixed * fixed, on_wear * wear, most)
        groups = np.where(is_held, own, on_fixed * fixed / k + on_wear * wear * k)
        at_corners.append(on_fixed[:, 0] * fleet.setup_cost + groups.sum(axis=1))
    overhead = intervals.overhead(fleet)
    simple = own.sum() + overhead / (high if overhead > 0 else low)[:, 0]
    return np.maximum(np.min(at_corners, axis=0), simple)
