"""Runs a method on a line, and turns what it finds into a scheme."""

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro.errors import EngineError, InfeasibleError, InputError, TimeLimitError
from repro.pipeline.diagnostics.out_of_range import caveats
from repro.pipeline.hydraulics.limits import screen
from repro.pipeline.hydraulics.plant import BestSoFar, Plant, Setting
from repro.pipeline.hydraulics.sections import arrival, fill_end_temperatures
from repro.pipeline.ours.reduced import solve_reduced
from repro.pipeline.problem import Line
from repro.pipeline.solution import Scheme
from repro.solution import OPTIMALITY_GAP

SHORTFALL_M = 1e-5
_NEGLIGIBLE_RISE_C = 1e-9
_COSTS_IN_A_TRACE = ("bound", "lifted", "best")


def best_scheme(
    line: Line, method: str, deadline: float, shortfall_m: float = SHORTFALL_M
) -> Scheme:
    """`repro.pipeline.solve` at one flow, once its options have been checked.

    Args:
        line: The pipeline.
        method: One of `repro.pipeline.METHODS`.
        deadline: The `perf_counter` time at which to stop.
        shortfall_m: The ε of Algorithm 3, in metres.
    """
    began, plant = perf_counter(), Plant(line, rescaled=True)
    try:
        found = _search(plant, method, deadline, shortfall_m)
    except InfeasibleError as error:
        _scheme_that_runs(plant)
        raise EngineError(f"{error}, but the line has one; try another method") from error
    except TimeLimitError:
        found = _scheme_that_runs(plant)
    return as_scheme(plant, found, method, began)


def as_scheme(plant: Plant, found: BestSoFar, method: str, began: float) -> Scheme:
    """What a search has found, in the user's money and with its remarks.

    Args:
        plant: The line, in the unit of money that the search used.
        found: Its best setting, its bound and its counts of work.
        method: The name under which to report it.
        began: The `perf_counter` time at which it began.
    """
    best, money = found.best, plant.money
    rises = np.minimum(plant.rises(best), plant.most_rise)
    rises[rises < _NEGLIGIBLE_RISE_C] = 0.0
    power = plant.fixed_price @ best.fixed + plant.head_price @ best.variable_head
    cost = float(power + plant.heat_price @ rises)
    bound = cost if cost - found.bound <= plant.negligible_cost else float(found.bound)
    remarks = caveats_of(plant, best)
    if found.stopped:
        remarks.insert(0, "The time limit passed. This is the best scheme so far.")
    elif cost - bound > OPTIMALITY_GAP * cost:
        reason = found.failure or "The search ended before it had proved its scheme optimal"
        remarks.insert(0, f"{reason}. This scheme runs, but may not be the cheapest.")
    return Scheme(
        objective=money * cost,
        bound=money * bound,
        method=method,
        seconds=perf_counter() - began,
        message=" ".join(remarks),
        fixed_pumps=best.fixed.astype(np.int64),
        variable_pumps=best.variable.astype(np.int64),
        variable_head_m=best.variable_head,
        temp_rise_c=rises,
        outlet_head_m=best.outlet_head,
        nodes=found.nodes,
        solves=found.solves,
        cuts=found.cuts,
        _line=plant.line,
        _trace=tuple(
            row | {name: money * row[name] for name in _COSTS_IN_A_TRACE} for row in found.trace
        ),
    )


def caveats_of(plant: Plant, setting: Setting) -> list[str]:
    ends = _end_temperatures(plant, setting.outlet_temp)
    return caveats(plant.line._data, ends, setting.fixed + setting.variable)


def _end_temperatures(plant: Plant, outlet_temp: Floats) -> Floats:
    ends = np.empty((2, len(plant.line.section_of_segment)))
    fill_end_temperatures(plant.sections, outlet_temp, ends)
    return ends


def _scheme_that_runs(plant: Plant) -> BestSoFar:
    """The hottest, or else the cause why there is none, and any reason to doubt that cause."""
    try:
        return BestSoFar(screen(plant)[1], stopped=True)
    except InfeasibleError as error:
        doubts = " ".join(_doubts(plant, str(error)))
        raise InfeasibleError(f"{error}{doubts and '. '}{doubts}") from None


def _doubts(plant: Plant, cause: str) -> list[str]:
    """The caveats of the hottest or coldest oil, whichever was found wanting."""
    if "the head" not in cause and not plant.line.friction_heat_varies:
        return []  # Friction has no part in the cause.
    floor, cap = plant.outlet_limits()
    outlets, arriving = np.minimum(floor, cap) if "as cold as" in cause else cap, plant.inlet_temp
    for j, wanted in enumerate(outlets):
        outlets[j] = np.clip(wanted, arriving, arriving + plant.most_rise[j])
        arriving = arrival(plant.sections, j, outlets[j])[0]
    return caveats(plant.line._data, _end_temperatures(plant, outlets))


def _search(plant: Plant, method: str, deadline: float, shortfall_m: float) -> BestSoFar:
    """Hand a line to a method. Each is imported only when it is asked for.

    Args:
        plant: The line.
        method: One of `repro.pipeline.METHODS`.
        deadline: The `perf_counter` time at which to stop.
        shortfall_m: The ε of Algorithm 3, in metres.
    """
    if method == "reduced":
        return solve_reduced(plant, deadline)
    if method == "scip":
        from repro.pipeline.peers.scip import solve_scip

        return solve_scip(plant.line, deadline, money=plant.money)
    if plant.line.friction_heat_varies:
        raise InputError(f"the method {method} needs a constant friction_heat; use reduced or scip")

    from repro.pipeline.published.routines import solve_by_routine

    return solve_by_routine(plant, method, deadline, shortfall_m)
