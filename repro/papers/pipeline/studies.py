"""What the paper leaves open: other prices and seasons, and a friction heat that varies."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from repro import InfeasibleError, pipeline
from repro.papers.pipeline.qt_line import TYPICAL_TEMP_C, typical_friction_heat, with_segments
from repro.pipeline import Line, Scheme, Simulation

# A second plausible temperature at which to take the constant heat of friction.
COOLER_TEMP_C = 39.0


def what_if(lines: dict[float, Line]) -> pd.DataFrame:
    """The optimal scheme of each line, in totals. An infeasible line has no row."""
    rows = {}
    for value, line in lines.items():
        try:
            scheme = pipeline.solve(line)
        except InfeasibleError:
            continue
        fixed = scheme.fixed_pumps @ np.nan_to_num(line.stations["fixed_pump_head_m"][:-1])
        pumping = fixed + sum(scheme.variable_head_m)
        rows[value] = scheme.objective, scheme.temp_rise_c.sum(), pumping
    return pd.DataFrame(list(rows.values()), list(rows), ["cost", "heating", "pumping"])


def with_true_friction_heat(line: Line, scheme: Scheme) -> Simulation:
    """The same pumps and furnaces, where the heat of friction follows the friction."""
    decisions: dict[str, Any] = {**scheme.decisions, "outlet_head_m": None}
    return pipeline.simulate(line, **decisions, constant_friction_heat=False)


def friction_heat_errors(line: Line, scheme: Scheme) -> pd.DataFrame:
    """Along the line, the true head and temperature less those that the model plans."""
    planned = scheme.tables["profile"]
    true = with_true_friction_heat(line, scheme).tables["profile"]
    errors = (true[["head_m", "temp_c"]] - planned[["head_m", "temp_c"]]).round(9)
    return errors.assign(distance_km=planned.distance_km)


def with_variable_heat(line: Line) -> Line:
    return replace(with_segments(line, friction_heat_c=0), friction_heat="variable")


def with_other_constants(line: Line) -> dict[str, Line]:
    """A Q-T line with its constant heat of friction taken at each of three plausible temperatures.

    A section's mean temperature is that under the line's own optimal scheme.
    """
    profile, section = pipeline.solve(line).tables["profile"], line.section_of_segment
    means = profile.groupby("from_station", sort=False).temp_c.mean().to_numpy()
    firsts = np.searchsorted(section, np.arange(line.sections))
    transfer = line.segments["heat_transfer_w_m2_c"][firsts]
    return {
        name: with_segments(line, friction_heat_c=typical_friction_heat(transfer, temp)[section])
        for name, temp in (("typical", TYPICAL_TEMP_C), ("mean", means), ("cooler", COOLER_TEMP_C))
    }


def effect_of_variable_heat(line: Line) -> dict[str, Any]:
    """The optimum with a varying heat of friction, beside that with a constant one.

    Returns:
        The change in cost, in percent, against the line's own constants and against two other
        choices of them; the largest change in an outlet's temperature; whether the fixed pumps
        stay; whether the new optimum is proven and checked; and by how much, at worst, the old
        scheme's heads and temperatures are out.
    """
    varying, others = with_variable_heat(line), with_other_constants(line)
    before, after = pipeline.solve(line), pipeline.solve(varying)
    old, new = (scheme.tables["stations"] for scheme in (before, after))
    errors = friction_heat_errors(line, before).abs().max()

    def change(constant: Scheme) -> float:
        return round(100 * (after.objective / constant.objective - 1), 3)

    return {
        "cost_percent": change(before),
        "cost_percent_mean": change(pipeline.solve(others["mean"])),
        "cost_percent_cooler": change(pipeline.solve(others["cooler"])),
        "outlet_change_c": round((new.outlet_temp_c - old.outlet_temp_c).abs().max(), 1),
        "same_pumps": bool((after.fixed_pumps == before.fixed_pumps).all()),
        "proven": after.status == "optimal" and bool(pipeline.check(varying, after)),
        "head_error": round(errors.head_m, 2),
        "temp_error": round(errors.temp_c, 3),
    }
