"""The limits that a scheme must keep, (6), (7) and (11) to (18), tested on its simulated tables.

Like the simulator, this shares no code with the solvers.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro._support.readable import readable
from repro.pipeline.problem import Line

HEAD_TOLERANCE_M = 1e-3
TEMPERATURE_TOLERANCE_C = 1e-4
_UNITS = {"m": " m", "c": " °C", "kw": " kW"}  # By the ending of a column's name.


class Breach(NamedTuple):
    """A limit that is broken.

    Attributes:
        station: The station at or after which it happens, counted from 0.
        sentence: Where it happens, with the value and the limit.
        size: By how much the limit is missed.
        detail: That size in words, to end the sentence with.
    """

    station: int
    sentence: str
    size: float
    detail: str


def pump_head(line: Line, column: str) -> Floats:
    """What one pump gives at each station's flow: a parabola through shut-off and rated head."""
    rated, shutoff = line.stations[column], line.stations["pump_shutoff_head_m"]
    with np.errstate(all="ignore"):  # A station without pumps may hold anything.
        load = line.stations["flow_m3_h"] / line.stations["pump_rated_flow_m3_h"]
        on_curve = shutoff + (rated - shutoff) * load**2
    return np.nan_to_num(np.where(np.isfinite(on_curve), on_curve, rated)).clip(0)


def fewest_variable_pumps(line: Line, head_m: Floats) -> Floats:
    """How many variable pumps each station but the last needs for a total head."""
    top = pump_head(line, "variable_pump_max_head_m")
    each = np.where((line.stations["variable_pumps"] > 0) & (top > 0), top, np.inf)[:-1]
    return np.ceil((head_m - HEAD_TOLERANCE_M) / each).clip(0) + 0.0  # Adding 0 turns −0 into 0.


def station_breaches(
    line: Line, table: pd.DataFrame, nearby: Sequence[pd.DataFrame] = ()
) -> list[Breach]:
    """The limits that are broken at the stations, in the order of the flow.

    Args:
        line: The pipeline.
        table: The simulator's table ``stations``.
        nearby: The same table for the extremes of the schemes that this one may stand for. A limit
            is broken only if they all miss it too.
    """
    stations, running = line.stations, table.variable_pumps.to_numpy()
    kw_a_degree = line.density_kg_m3 * stations["flow_m3_h"] * line.specific_heat_j_kg_c / 3.6e6
    limits = {
        "fixed_pumps": (0.0, stations["fixed_pumps"], 0.0),
        "heat_kw": (-np.inf, stations["max_heat_kw"], TEMPERATURE_TOLERANCE_C * kw_a_degree),
        "variable_pumps": (0.0, stations["variable_pumps"], 0.0),
        "variable_head_m": (
            running * stations["variable_pump_min_head_m"],
            running * pump_head(line, "variable_pump_max_head_m"),
            HEAD_TOLERANCE_M,
        ),
        "throttled_m": (0.0, np.inf, HEAD_TOLERANCE_M),
        "temp_rise_c": (0.0, np.inf, TEMPERATURE_TOLERANCE_C),
        **{
            name: (stations[f"min_{name}"], stations[f"max_{name}"], TEMPERATURE_TOLERANCE_C)
            for name in ("inlet_temp_c", "outlet_temp_c")
        },
    }
    found = [
        (j, f"{name} {fault}", size, detail)
        for name, limit in limits.items()
        for j, fault, size, detail in _outside(name, [table, *nearby], limit)
    ]
    for name in ("fixed_pumps", "variable_pumps"):
        counts = table[name].to_numpy()
        sizes = np.abs(counts - counts.round())
        found += [
            (j, f"{name} is not whole", float(sizes[j]), f", but {counts[j]:.10g}")
            for j in np.flatnonzero(sizes).tolist()
        ]
    fixed = table.fixed_pumps.to_numpy()
    spent = (fixed > 0) & (pump_head(line, "fixed_pump_head_m") == 0)
    found += [
        (j, "its fixed pumps give no head at this flow", fixed[j], f", yet it runs {fixed[j]:g}")
        for j in np.flatnonzero(spent & (stations["fixed_pumps"] > 0)).tolist()
    ]
    return [
        Breach(j, f"station {stations['station'][j]}: {fault}", size, detail)
        for j, fault, size, detail in sorted(found)
    ]


def pipe_breaches(
    line: Line, profile: pd.DataFrame, nearby: Sequence[pd.DataFrame] = ()
) -> list[Breach]:
    """The points of the pipe at which the head is outside its limits, in the order of the flow.

    Args:
        line: The pipeline.
        profile: The simulator's table ``profile``.
        nearby: As for `station_breaches`.
    """
    limit = profile.min_head_m.to_numpy(), profile.max_head_m.to_numpy(), HEAD_TOLERANCE_M
    section, distance = section_of_point(line).tolist(), profile.distance_km.to_numpy()
    return [
        Breach(j, f"{line.section_name(j)}: at km {distance[r]:.6g} the head {fault}", size, detail)
        for r, fault, size, detail in sorted(_outside("head_m", [profile, *nearby], limit))
        for j in [section[r]]
    ]


def section_of_point(line: Line) -> Any:
    """The section of each row of a profile: a station's outlet, and then its segments' ends."""
    return np.repeat(np.arange(line.sections), np.bincount(line.section_of_segment) + 1)


def _outside(
    column: str, tables: Sequence[pd.DataFrame], limit: tuple[Any, Any, Any]
) -> list[tuple[int, str, float, str]]:
    """Each row that breaks a limit: its index, the fault in words, and its size, also in words.

    Args:
        column: What to test.
        tables: The first has the values to report. All must miss the limit on the same side.
        limit: The lowest and the highest value allowed, and by how much either may be missed.
            Each is one number for all rows, or one for each.
    """
    values, (low, high, slack) = np.array([table[column] for table in tables], float), limit
    unit, found = _UNITS.get(column.rpartition("_")[2], ""), []
    for side, sign, limits in (("below", -1, low), ("above", 1, high)):
        bound = np.broadcast_to(limits, values[0].shape)
        excess = sign * (values - bound)
        found += [
            (
                i,
                f"is {values[0, i]:.7g}, {side} its limit of {bound[i]:.7g}",
                float(excess[0, i]),
                f" by {readable(excess[0, i], 3)}{unit}",
            )
            for i in np.flatnonzero(np.fmin.reduce(excess) > slack).tolist()
        ]
    return found
