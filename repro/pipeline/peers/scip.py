"""The peer: the original non-convex model (HOP) in SCIP, written from the line's raw data.

It uses neither the preprocessing nor the convexity on which the other methods rest. Given
Algorithm 2's caps on the outlet temperatures, it solves the convex model (21) instead.

See Vigerske and Gleixner (2018), "SCIP: global optimization of mixed-integer nonlinear programs in
a branch-and-cut framework".
"""

import math
from typing import Any

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro._support.extras import require
from repro.errors import EngineError, InfeasibleError, TimeLimitError
from repro.pipeline.hydraulics.plant import BestSoFar, Setting
from repro.pipeline.problem import Line
from repro.solution import OPTIMALITY_GAP


def solve_scip(
    line: Line, deadline: float = np.inf, caps: Floats | None = None, money: float = 1.0
) -> BestSoFar:
    """Solve a line by SCIP's spatial branch and bound.

    Args:
        line: The pipeline.
        deadline: The `perf_counter` time at which to stop.
        caps: The highest outlet temperatures, for the convex model. Its heads are not true ones.
        money: The unit in which SCIP counts costs, and in which the bound is returned.
    """
    scip = require("pyscipopt", "peers")
    model = scip.Model()
    model.hideOutput()
    model.setParam("limits/gap", OPTIMALITY_GAP / 2)
    if caps is not None:
        model.setParam("constraints/nonlinear/assumeconvex", True)
        # The non-convex model needs SCIP's heuristics, but they slow this one several times.
        model.setHeuristics(scip.SCIP_PARAMSETTING.OFF)
    decisions, cost = _build(scip, model, line, caps, deadline)
    model.setObjective(cost / money)
    if (seconds := deadline - perf_counter()) < model.infinity():  # SCIP refuses a longer limit.
        model.setParam("limits/time", max(seconds, 0.0))
    status = _optimise(model)
    if status == "infeasible":
        raise InfeasibleError("SCIP finds no feasible scheme")
    if status == "userinterrupt":
        raise KeyboardInterrupt
    if status not in ("optimal", "gaplimit", "timelimit"):
        raise EngineError(f"SCIP did not solve the model (status: {status})")
    if not model.getNSols():
        raise TimeLimitError("SCIP had found no scheme")
    values = np.array([[model.getVal(variable) for variable in row] for row in decisions]).T
    values[:2] = np.round(values[:2])
    return BestSoFar(
        Setting(*values),
        bound=max(model.getDualbound(), 0.0),
        nodes=model.getNTotalNodes(),
        solves=model.getNLPs(),
        stopped=status == "timelimit",
    )


def _optimise(model: Any) -> str:
    try:
        model.optimize()
    except Exception as error:  # PySCIPOpt raises no narrower class.
        raise EngineError(f"SCIP did not solve the model ({error})") from error
    return model.getStatus()


def _build(
    scip: Any, model: Any, line: Line, caps: Floats | None, deadline: float
) -> tuple[list[list[Any]], Any]:
    """Add the variables and constraints, and return each station's decisions and the cost.

    Args:
        scip: The module ``pyscipopt``.
        model: An empty model.
        line: The pipeline.
        caps: The highest outlet temperatures for the convex model, or None for the original one.
        deadline: The `perf_counter` time at which to give up.
    """

    def between(low: float, high: float, kind: str = "C") -> Any:
        return model.addVar(lb=low, ub=high if math.isfinite(high) else None, vtype=kind)

    decisions, costs = [], []
    head, temp = (float(line.stations[f"min_inlet_{name}"][0]) for name in ("head_m", "temp_c"))
    for j in range(line.sections):
        here, there = _station(line, j), _row(line.stations, j + 1)
        x, y = (between(0, here[f"{kind}_pumps"], "I") for kind in ("fixed", "variable"))
        v = between(0, math.inf)
        model.addCons(v >= here["variable_pump_min_head_m"] * y)
        model.addCons(v <= here["variable_pump_max_head_m"] * y)
        outlet_head = between(here["min_outlet_head_m"], here["max_outlet_head_m"])
        outlet_temp = between(
            max(here["min_outlet_temp_c"], here["min_inlet_temp_c"]),
            here["max_outlet_temp_c"] if caps is None else caps[j],
        )
        model.addCons(outlet_head <= head + here["fixed_pump_head_m"] * x + v)
        model.addCons(outlet_temp >= temp)
        if math.isfinite(here["max_heat_kw"]):
            kw_a_degree = line.density_kg_m3 * here["flow_m3_h"] * line.specific_heat_j_kg_c / 3.6e6
            model.addCons(outlet_temp - temp <= here["max_heat_kw"] / kw_a_degree)
        lifted = here["fixed_pump_head_m"] / (here["fixed_pump_efficiency"] or 1.0) * x
        lifted += v / (here["variable_pump_efficiency"] or 1.0)
        power = here["electricity_price_per_kwh"] / 3.6e6 * line.gravity_m_s2 * lifted
        heat = here["heat_price_per_gj"] / 1e9 * line.specific_heat_j_kg_c * (outlet_temp - temp)
        costs.append(24 * line.density_kg_m3 * here["flow_m3_h"] * (power + heat))
        decisions.append([x, y, v, outlet_temp, outlet_head])

        # Temperatures stay expressions in the outlet's, so SCIP has one variable to branch on.
        head, temp = outlet_head, outlet_temp
        for r in np.flatnonzero(line.section_of_segment == j):
            if perf_counter() >= deadline:
                raise TimeLimitError("SCIP's model was not yet built")
            segment = _row(line.segments, r)
            flow, lost = float(line.segment_flow_m3_s[r]), between(0, math.inf)
            temp, friction = _pipe(scip, line, segment, flow, temp, lost)
            model.addCons(lost == friction if caps is None else lost >= friction)
            head = head - lost - segment["rise_m"]
            model.addCons(head >= segment["min_head_m"])
            if math.isfinite(segment["max_head_m"]):
                model.addCons(head <= segment["max_head_m"])
        for name, value in (("head_m", head), ("temp_c", temp)):
            model.addCons(between(there[f"min_inlet_{name}"], there[f"max_inlet_{name}"]) == value)
    return decisions, scip.quicksum(costs)


def _station(line: Line, j: int) -> dict[str, float]:
    """A station's numbers, with the prices that it pays and the heads that its flow leaves."""
    here = _row(line.stations, j)
    for name in ("electricity_price_per_kwh", "heat_price_per_gj"):
        if math.isnan(line.stations[name][j]):
            here[name] = getattr(line, name)
    if rated := here["pump_rated_flow_m3_h"]:
        for name in ("fixed_pump_head_m", "variable_pump_max_head_m"):
            droop = (here["pump_shutoff_head_m"] - here[name]) / rated**2
            here[name] = here["pump_shutoff_head_m"] - droop * here["flow_m3_h"] ** 2
        if here["fixed_pump_head_m"] <= 0:
            here["fixed_pumps"] = 0
    return here


def _pipe(
    scip: Any, line: Line, segment: dict[str, float], flow: float, start: Any, lost: Any
) -> Any:
    """Expressions for the temperature at a segment's end, and for its friction.

    Args:
        scip: The module ``pyscipopt``.
        line: The pipeline.
        segment: The segment's row of the table.
        flow: Its flow, in m³/s.
        start: An expression for the temperature at which the oil enters it.
        lost: The variable that stands for its friction, in metres.
    """
    (beta, m), length = line.friction, segment["length_m"]
    conductance = segment["heat_transfer_w_m2_c"] * math.pi * segment["outer_diameter_m"]
    cooling = conductance * length / (line.density_kg_m3 * flow * line.specific_heat_j_kg_c)
    decay, ground = math.exp(-cooling), segment["ground_temp_c"]
    end = ground + (start - ground) * decay
    if line.friction_heat_varies:
        share = (1 - decay) / cooling if cooling else 1.0
        end = end + share * line.gravity_m_s2 / line.specific_heat_j_kg_c * lost
    else:
        end = end + segment["friction_heat_c"] * (1 - decay)
    mean = (start + 2 * end) / 3
    a1, b1, a2, b2 = line.viscosity
    # Inside the exponent, a coefficient of millions does not spoil SCIP's tolerances.
    viscosity = scip.quicksum(
        math.copysign(1, a) * scip.exp(math.log(abs(a)) - b * mean)
        for a, b in ((a1, b1), (a2, b2))
        if a
    )
    scale = beta * flow ** (2 - m) / segment["inner_diameter_m"] ** (5 - m) * length
    return end, scale / (1000 * line.density_kg_m3) ** m * viscosity**m


def _row(table: Any, index: Any) -> dict[str, float]:
    """The numbers of one row, with zero for what does not apply."""
    numbers = {name: float(cells[index]) for name, cells in table.items() if cells.dtype != object}
    return {name: 0.0 if math.isnan(value) else value for name, value in numbers.items()}
