"""Chooses a method, and turns its period into a schedule."""

from collections.abc import Iterable
from numbers import Real

import numpy as np
import pandas as pd

from repro._support.arrays import Ints
from repro._support.clock import perf_counter
from repro._support.options import renamed, validate_request
from repro.errors import Fault, InfeasibleError, InputError, TimeLimitError
from repro.maintenance.calendars.dates import LAST_YEAR, years_in
from repro.maintenance.calendars.options import valid_horizon, valid_stagger
from repro.maintenance.cost_curve.batch import curve_in, pack_fleets
from repro.maintenance.ours.limited_cycles import limited_cycles
from repro.maintenance.ours.workshop_plan import plan_workshop
from repro.maintenance.problem import Fleet
from repro.maintenance.searching.dispatch import (
    DEFAULT_GAP,
    METHODS,
    SearchOptions,
    search_batch,
)
from repro.maintenance.searching.one_fleet import TRACE_ROWS, multiplier_rule, search_fleet
from repro.maintenance.solution import Schedule, rotation_of

__all__ = ["METHODS", "solve", "solve_many"]

_FINEST_GAP = 1e-10
_LARGEST_MULTIPLIER = 1e12
# Terms that are this much larger than their sum leave too few digits to prove it optimal.
_MOST_CANCELLATION = 1e5


def solve(
    fleet: Fleet,
    method: str = "junction",
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    horizon: int | None = None,
    stagger: bool | None = None,
    tolerance: float = DEFAULT_GAP,
) -> Schedule:
    """Find the cheapest basic period, and each group's multiple of it.

    Args:
        fleet: The groups and the set-up cost.
        method: ``junction`` and the slower ``junction-sweep`` are exact. ``improved-lipschitz``
            is the thesis's algorithm, and ``dynamic-lipschitz`` and ``evtushenko`` are those that
            it builds on. ``goyal-gunasekaran`` is a heuristic.
        time_limit: Seconds, after which the best schedule so far is returned. They are counted
            once the search has been compiled or loaded. Without one, the work on a
            ``workshop_capacity`` or on ``stagger`` stops after 30 seconds.
        gap: The relative error ε that the three Lipschitz methods allow; 0.0001 by default. It is
            a share of the cost without the part that no schedule can change.
        horizon: The number of basic periods in the calendar. Unless this or the fleet's setting
            is given, it runs until it repeats, or for 100 periods.
        stagger: Whether to spread the groups' first visits, so that the most vehicles in any one
            period are as few as the multipliers allow. It costs nothing. It overrides the fleet's
            setting.
        tolerance: The older name of ``gap``.

    Raises:
        InputError: The cheapest schedule brings a group in before its last maintenance has ended,
            or the method is not ``junction`` and the fleet has a ``period_unit``, a ``max_cycle``
            or a ``workshop_capacity``.
        InfeasibleError: No schedule keeps to those three. It says why.
        TimeLimitError: None was found in time, though one may exist.

    Example:
        >>> from repro import maintenance
        >>> fleet = maintenance.Fleet(
        ...     vehicles=1, running_cost=5, cost_growth=2, maintenance_cost=[99, 576], setup_cost=45
        ... )
        >>> schedule = maintenance.solve(fleet)
        >>> round(schedule.period, 3), schedule.multiplier.tolist(), schedule.status
        (12.0, [1, 2], 'optimal')
    """
    validate_request(method, METHODS, time_limit)
    gap = _valid_gap(gap, tolerance)
    _require_support([fleet], method)
    horizon = valid_horizon(horizon, fleet.groups, None) or fleet.horizon
    stagger = fleet.stagger if stagger is None else valid_stagger(stagger, None)

    began = perf_counter()
    if fleet._has_max_cycle:
        found = limited_cycles(fleet, began + (time_limit or np.inf))
    else:
        found = search_fleet(fleet, method, gap, time_limit)
    multiplier, objective = _meaningful(fleet, found.period, found.multiplier)
    plan = plan_workshop(fleet, found, multiplier, stagger, began, time_limit)
    if plan.multiplier is not multiplier:
        objective = _meaningful(fleet, plan.period, plan.multiplier)[1]
    constant = fleet.coefficients[2].sum()

    messages = [] if found.finished else [f"The search was stopped after {found.steps:,} steps."]
    messages += plan.notes
    if plan.multiplier.min() > 1 and plan.peak == fleet.vehicles.sum():
        messages.append("No group comes in every period; the model charges each set-up regardless.")
    if fleet.start_date is not None:
        messages += _about_dates(fleet, plan.period * (horizon or rotation_of(plan.multiplier)))
    return Schedule(
        objective=objective,
        bound=min(float(plan.bound + constant), objective),
        method=method,
        seconds=perf_counter() - began,
        message=" ".join(messages),
        period=plan.period,
        multiplier=plan.multiplier,
        advance=plan.advance,
        peak_vehicles=plan.peak,
        peak_bound=plan.peak_bound,
        steps=found.steps,
        _fleet=fleet,
        _horizon=horizon,
        _trace=found.trace[:TRACE_ROWS] + np.array([0.0, constant, 0.0]),
    )


def solve_many(
    fleets: Iterable[Fleet],
    method: str = "junction",
    *,
    gap: float | None = None,
    tolerance: float = DEFAULT_GAP,
) -> pd.DataFrame:
    """Solve many fleets, of any sizes, in one compiled call.

    Those with a ``max_cycle``, a ``workshop_capacity`` or ``stagger`` are solved one by one.

    Args:
        fleets: The fleets.
        method: As in `solve`.
        gap: As in `solve`.
        tolerance: The older name of ``gap``.

    Returns:
        A row for each fleet: its ``period``, ``multiplier`` (an array), ``objective``, ``bound``
        and ``steps``. If any has a capacity or ``stagger``, there is also ``first_slot``.

    Raises:
        InputError: As `solve` does, with the number of the fleet.

    Example:
        >>> from repro import maintenance
        >>> vans = {"vehicles": 2, "running_cost": 5, "cost_growth": 2, "maintenance_cost": 100}
        >>> fleets = [maintenance.Fleet(**vans, setup_cost=cost) for cost in (88, 250)]
        >>> maintenance.solve_many(fleets).period.round(3).tolist()
        [12.0, 15.0]
    """
    fleets = list(fleets)
    validate_request(method, METHODS, None)
    gap = _valid_gap(gap, tolerance)
    _require_support(fleets, method)
    if not fleets:
        raise InputError("there is no fleet to solve")
    batch, constant = pack_fleets(fleets)
    period, cost, bound, steps = search_batch(batch, method, SearchOptions(gap))
    objective, bound = cost + constant, np.minimum(bound, cost) + constant
    multipliers, first_slots = [], []
    for index, fleet in enumerate(fleets):
        try:
            if fleet._has_max_cycle or fleet.workshop_capacity < np.inf or fleet.stagger:
                one = solve(fleet, method, gap=gap)
                period[index], objective[index] = one.period, one.objective
                bound[index], steps[index] = one.bound, one.steps
                multiplier, first_slot = one.multiplier, one.first_slot
            else:
                found = multiplier_rule(method)(curve_in(batch, index), period[index])
                multiplier = first_slot = _meaningful(fleet, period[index], found)[0]
        except InputError as error:
            raise InputError(*(f"fleet {index + 1}: {fault}" for fault in error.faults)) from None
        except (InfeasibleError, TimeLimitError) as error:
            raise type(error)(f"fleet {index + 1}: {error}") from None
        multipliers.append(multiplier)
        first_slots.append(first_slot)
    columns = {"period": period, "multiplier": multipliers, "objective": objective, "bound": bound}
    table = pd.DataFrame(columns | {"steps": steps})
    if any(fleet.workshop_capacity < np.inf or fleet.stagger for fleet in fleets):
        table["first_slot"] = pd.Series(first_slots, dtype=object)
    return table


def _valid_gap(gap: float | None, tolerance: float) -> float:
    name = "tolerance" if gap is None else "gap"
    gap = renamed("gap", gap, "tolerance", tolerance, DEFAULT_GAP)
    if not (isinstance(gap, Real) and _FINEST_GAP <= gap < 1):
        raise InputError(f"{name} must be from {_FINEST_GAP:g} to below 1, not {gap!r}")
    return float(gap)


def _limits_of(fleet: Fleet) -> set[str]:
    """What the fleet asks for beyond the thesis's model."""
    asked = {
        "period_unit": fleet.period_unit,
        "max_cycle": fleet._has_max_cycle,
        "workshop_capacity": fleet.workshop_capacity < np.inf,
    }
    return {name for name, is_asked in asked.items() if is_asked}


def _require_support(fleets: list[Fleet], method: str) -> None:
    if method != METHODS[0] and (limits := set().union(*map(_limits_of, fleets))):
        names = " or a ".join(sorted(limits))
        raise InputError(f"{method} cannot keep to a {names}; use the method {METHODS[0]}")


def _about_dates(fleet: Fleet, end: float) -> list[str]:
    """What to say of the dates of a calendar that runs to the time ``end``."""
    assert fleet.start_date is not None
    unit = fleet.time_unit or "day"
    if fleet.start_date.year + years_in(end, unit) >= LAST_YEAR - 1:
        raise InputError(
            f"with time in units of one {unit}, the calendar would run to the year {LAST_YEAR}; "
            "check time_unit, or give a shorter horizon"
        )
    return [] if fleet.time_unit else ["The dates take times to be days; if not, set time_unit."]


def _cost(fleet: Fleet, period: float, multiplier: np.ndarray) -> float:
    """The whole cost per unit of time, Z.

    Args:
        fleet: The fleet's groups, costs and limits.
        period: The basic period.
        multiplier: Shape (groups,). The number of basic periods between each group's visits.
    """
    fixed, wear, constant = fleet.coefficients
    cycle = multiplier * period
    return float(fleet.setup_cost / period + (fixed / cycle + wear * cycle + constant).sum())


def _meaningful(fleet: Fleet, period: float, multiplier: np.ndarray) -> tuple[Ints, float]:
    """The multipliers as integers and their cost, unless the model means nothing there.

    Args:
        fleet: The fleet's groups, costs and limits.
        period: The basic period that a search found.
        multiplier: Shape (groups,). Its multipliers, which may be too large for integers.
    """
    faults = [
        Fault(
            f"group {fleet.group[row]} would come in every {multiplier[row] * period:.4g}, within "
            f"its downtime of {fleet.downtime[row]:g}, and never run. Check that the times share "
            "a unit, and that maintenance_cost includes the cost of the lost service",
            "groups",
            column="downtime",
        )
        for row in (multiplier * period < fleet.downtime).nonzero()[0]
    ]
    faults += [
        Fault(
            f"group {fleet.group[row]} would wait over {_LARGEST_MULTIPLIER:g} basic periods "
            "between visits; check its units, or leave it out",
            "groups",
            column="cost_growth",
        )
        for row in (multiplier > _LARGEST_MULTIPLIER).nonzero()[0]
    ]
    constant, cost = np.abs(fleet.coefficients[2]), _cost(fleet, period, multiplier)
    if not faults and constant.sum() > _MOST_CANCELLATION * cost:
        message = (
            f"group {fleet.group[constant.argmax()]} would spend so nearly all its time in "
            "maintenance that its cost is lost to rounding. Check that the times share a unit"
        )
        faults.append(Fault(message, "groups", column="downtime"))
    if faults:
        raise InputError(*faults)
    return multiplier.astype(np.int64), cost
