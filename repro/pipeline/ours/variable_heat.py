"""The paper's open question: the optimum where the heat of friction follows the friction.

A segment now ends at T' = a·T + b + κ·F(T/3 + 2T'/3), with a the share of its heat that the oil
keeps, and κ = (g/c)·(1 − a)/(−ln a). Three facts survive, provided that T' rises with T, which
`Plant.outlet_limits` makes sure of.

1. Hotter oil loses less head between any two points, so the screening of ``limits`` is exact.
2. T' is convex in T, as F is. So every temperature is convex in the outlet's u, and so is A(u),
   that on arrival.
3. The loss Gᵣ(u) is convex. Each friction is (T' − a·T − b)/κ, and in their sum every temperature
   but u has a weight 1/κ − a₊/κ₊, where ₊ is the next segment. Since κ ≤ g/c ≤ κ₊/a₊, that
   weight is not negative.

So of the rows in ``tangents`` only −Gᵣ, in the climb out of a valley, is concave; and the heating
is u − A(u of the station before), which the cost and a furnace's limit make concave too. A convex
function lies above its tangents and below its chords. So a mixed-integer program with tangents, and
with chords between breakpoints, gives a lower bound. Its pumps are made a true scheme by linear
programs, and its temperatures become new breakpoints, until bound and scheme meet.

The chords are in the incremental form of Markowitz and Manne (1957), "On the solution of discrete
programming problems". Their refinement follows Burlacu, Geißler and Schewe (2020), "Solving
mixed-integer nonlinear programmes using adaptively refined mixed-integer linear programmes".
"""

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro.errors import TimeLimitError
from repro.pipeline.hydraulics.limits import regulate, screen
from repro.pipeline.hydraulics.linear_programs import solve_in_time, solve_surely
from repro.pipeline.hydraulics.plant import BestSoFar, Plant, Setting
from repro.pipeline.ours.chords import ChordModel
from repro.pipeline.ours.milp import solve_feasible
from repro.solution import OPTIMALITY_GAP

_MOST_POLISHES = 60
_WHOLE_PUMP_SLACK = 1e-6


def solve_variable_heat(plant: Plant, deadline: float) -> BestSoFar:
    """The best scheme and bound that can be had before the `perf_counter` time ``deadline``."""
    floor, hottest = screen(plant)
    model, found = ChordModel(plant, floor, hottest.outlet_temp), BestSoFar(hottest)
    try:
        relaxed = solve_surely(model.outer(whole=False), deadline, "the hottest scheme runs")
        found.bound = max(relaxed.objective, 0.0)
        _polish(model, relaxed.values, found, deadline)
        _refine(model, found, deadline)
    except TimeLimitError:
        found.stopped = True
    found.stopped = (found.stopped or perf_counter() >= deadline) and not plant.is_proven(found)
    found.cuts = model.cuts
    return found


def _refine(model: ChordModel, found: BestSoFar, deadline: float) -> None:
    """Tighten the bound until it meets the best scheme, or nothing more can be added.

    Args:
        model: The tangents and breakpoints so far, which are added to.
        found: Holds the best scheme and bound so far, and receives better ones.
        deadline: The `perf_counter` time at which to stop.
    """
    plant = model.plant
    while not plant.is_proven(found) and perf_counter() < deadline:
        model.break_at(found.best.outlet_temp)
        cost, program = plant.cost(found.best), model.outer(start=found.best)
        slack = OPTIMALITY_GAP / 8 * cost + plant.negligible_cost / 2
        if not (answer := solve_feasible(program, cost, slack, plant, found, deadline)):
            return
        found.bound = max(found.bound, answer.bound)
        if answer.values is None or plant.is_proven(found):
            return
        size = model.size
        model.break_at(model.setting(answer.values).outlet_temp)
        _polish(model, answer.values, found, deadline)
        if model.size == size and plant.cost(found.best) >= cost:
            return


def _polish(model: ChordModel, values: Floats, found: BestSoFar, deadline: float) -> None:
    """Round the pumps up, and solve linear programs until their temperatures can really be run.

    Args:
        model: The tangents so far, which are added to.
        values: A solution of the relaxation, from which to start.
        found: Receives the scheme, if it is the best so far.
        deadline: The `perf_counter` time at which to stop.
    """
    plant, start = model.plant, model.setting(values)
    fixed, variable = (np.ceil(n - _WHOLE_PUMP_SLACK) + 0.0 for n in (start.fixed, start.variable))
    start = start._replace(fixed=fixed, variable=variable)
    for step in range(_MOST_POLISHES):
        if model.runs(start):
            head = np.clip(
                start.variable_head, variable * plant.least_head, variable * plant.most_head
            )
            temperatures = model.reachable(start.outlet_temp)
            scheme = Setting(fixed, variable, head, temperatures, np.empty(len(head)))
            regulate(plant, scheme)
            found.best = min(found.best, scheme, key=plant.cost)
            if step:  # The first may owe its temperatures to other pumps, or to coarse chords.
                return
        model.touch_at(start.outlet_temp)
        answer = solve_in_time(model.local(start), deadline)
        found.solves += 1
        if answer.status == "infeasible":
            return
        start = model.setting(answer.values)._replace(fixed=fixed, variable=variable)
