"""The physics alone: follows the oil down a line, by equations (1) to (10).

It works from the line's raw data, and shares no code with the solvers.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from repro._support.arrays import Floats, frozen
from repro._support.faults import Faults
from repro.pipeline.conditions import (
    fewest_variable_pumps,
    pipe_breaches,
    pump_head,
    station_breaches,
)
from repro.pipeline.diagnostics.out_of_range import caveats, reynolds_numbers
from repro.pipeline.problem import Line

_BRACKET_MARGIN_C = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """What a scheme does on a line.

    Attributes:
        objective: The cost of a day.
        violations: One sentence for each limit that is broken, saying where.
        tables: ``stations``, and the ``profile`` along the pipe.
        message: Where the scheme leaves the range of the model's physics.
    """

    objective: float
    violations: tuple[str, ...]
    tables: dict[str, pd.DataFrame]
    message: str = ""

    def __repr__(self) -> str:
        broken = f"{len(self.violations)} limits broken{self.message and '. '}{self.message}"
        return f"<Simulation: cost {self.objective:,.10g}, {broken}>"


def simulate(
    line: Line,
    *,
    fixed_pumps: ArrayLike = 0,
    variable_head_m: ArrayLike = 0.0,
    temp_rise_c: ArrayLike = 0.0,
    variable_pumps: ArrayLike | None = None,
    outlet_head_m: ArrayLike | None = None,
    constant_friction_heat: bool = True,
) -> Simulation:
    """Run any scheme, feasible or not. Each array has a value for every station but the last.

    Args:
        line: The pipeline.
        fixed_pumps: How many fixed pumps run (x).
        variable_head_m: The total head of the variable pumps (ΔH).
        temp_rise_c: What the furnace adds (ΔT).
        variable_pumps: How many variable pumps run (y). By default, the fewest that suffice.
        outlet_head_m: The head after the regulator. By default it throttles only as far as an
            upper limit before the next station demands.
        constant_friction_heat: If false, the heat of friction follows the friction, as in §6,
            even where the line's ``friction_heat`` is constant.

    Example:
        >>> from repro import pipeline
        >>> line = pipeline.instances.hilly(2, seed=1)
        >>> pipeline.simulate(line, fixed_pumps=2, temp_rise_c=5).violations
        ()
        >>> pipeline.simulate(line, fixed_pumps=0, temp_rise_c=5).violations
        ('section 1 to 2: at km ... the head is ..., below its limit of 35.6',)
    """
    scheme = _scheme(
        line,
        fixed_pumps=fixed_pumps,
        variable_pumps=variable_pumps,
        variable_head_m=variable_head_m,
        temp_rise_c=temp_rise_c,
        outlet_head_m=outlet_head_m,
    )
    constant = constant_friction_heat and not line.friction_heat_varies
    profile, temperatures = _profile(line, scheme, constant)
    stations = _stations(line, scheme, profile)
    cost = float(stations.power_cost.sum() + stations.heat_cost.sum())
    tables = {"stations": stations, "profile": profile.drop(columns="section")}
    found = caveats(line._data, temperatures, scheme["fixed_pumps"] + scheme["variable_pumps"])
    return Simulation(cost, _violations(line, stations, profile), tables, " ".join(found))


def _scheme(line: Line, **decisions: Any) -> dict[str, Floats]:
    scheme = {
        name: frozen(values, line.sections, "scheme", name)
        for name, values in decisions.items()
        if values is not None
    }
    faults = Faults()
    for name, values in scheme.items():
        faults.rows(~np.isfinite(values), "scheme", name, "expected a number")
    faults.raise_any()
    if "variable_pumps" not in scheme:
        scheme["variable_pumps"] = fewest_variable_pumps(line, scheme["variable_head_m"])
    fixed_head = pump_head(line, "fixed_pump_head_m")[:-1]
    return {**scheme, "fixed_head_m": scheme["fixed_pumps"] * fixed_head}


def _price(line: Line, name: str) -> Floats:
    return np.nan_to_num(line.stations[name][:-1], nan=getattr(line, name))


def _profile(line: Line, scheme: dict[str, Floats], constant: bool) -> tuple[pd.DataFrame, Floats]:
    """A row for each station's outlet and each segment's end, and the segments' temperatures.

    Args:
        line: The pipeline.
        scheme: The decisions by name, with a value for each station but the last.
        constant: Whether the heat of friction is the table's constant, or follows the friction.
    """
    stations, segments, section = line.stations, line.segments, line.section_of_segment
    starts = np.searchsorted(section, np.arange(line.sections + 1))
    outlets = starts[:-1] + np.arange(line.sections)
    ends = np.append(outlets[1:], len(section) + line.sections) - 1

    def at_points(of_segments: Any, of_outlets: Any) -> Any:
        return np.insert(of_segments, starts[:-1], of_outlets)

    low = at_points(segments["min_head_m"], stations["min_outlet_head_m"][:-1])
    high = at_points(segments["max_head_m"], stations["max_outlet_head_m"][:-1])
    low[ends] = np.maximum(low[ends], stations["min_inlet_head_m"][1:])
    high[ends] = np.minimum(high[ends], stations["max_inlet_head_m"][1:])
    temperature, both_ends, friction = _cool(line, starts, scheme["temp_rise_c"], constant)
    mean = both_ends[0] / 3 + 2 * both_ends[1] / 3
    lost = at_points(friction + segments["rise_m"], 0.0)
    head, arriving = np.empty_like(lost), stations["min_inlet_head_m"][0]
    for j, points in enumerate(map(slice, outlets, ends + 1)):
        drop = np.cumsum(lost[points])
        pumped = arriving + scheme["fixed_head_m"][j] + scheme["variable_head_m"][j]
        throttled = min(pumped, (high[points] + drop).min())
        head[points] = (
            scheme["outlet_head_m"][j] if "outlet_head_m" in scheme else throttled
        ) - drop
        arriving = head[ends[j]]
    owner, reynolds = (
        at_points(section, np.arange(line.sections)),
        reynolds_numbers(line._data, mean),
    )
    profile = pd.DataFrame(
        {
            "section": owner,
            "from_station": stations["station"][owner],
            "distance_km": np.cumsum(at_points(segments["length_m"], 0.0)) / 1000,
            "elevation_m": np.cumsum(at_points(segments["rise_m"], 0.0)),
            "temp_c": temperature,
            "friction_m": at_points(friction, 0.0),
            "head_m": head,
            "min_head_m": low,
            "max_head_m": high,
            "reynolds": at_points(reynolds, reynolds[starts[:-1]]),
        }
    )
    return profile, both_ends


def _cool(line: Line, starts: Any, rises: Floats, constant: bool) -> tuple[Floats, Floats, Floats]:
    """The temperature at each point, those at the two ends of each segment, and its friction.

    Args:
        line: The pipeline.
        starts: (sections + 1,) The first segment of each section, and the number of segments.
        rises: (sections,) The degrees that each furnace adds.
        constant: Whether the heat of friction is the table's constant, or follows the friction.
    """
    segments, flow, (beta, m) = line.segments, line.segment_flow_m3_s, line.friction
    length, heat = segments["length_m"], line.specific_heat_j_kg_c
    surface = np.pi * segments["outer_diameter_m"] * length
    cooling = segments["heat_transfer_w_m2_c"] * surface / (line.density_kg_m3 * flow * heat)
    scale = beta * flow ** (2 - m) / segments["inner_diameter_m"] ** (5 - m) * length
    ambient = segments["ground_temp_c"] + (segments["friction_heat_c"] if constant else 0.0)
    viscosity = line.viscosity

    def friction(r: Any, start: Any, end: Any) -> Any:
        return scale[r] * (viscosity(start / 3 + 2 * end / 3) / 1000 / line.density_kg_m3) ** m

    entering, leaving = np.empty(len(length)), np.empty(len(length))
    now = line.stations["min_inlet_temp_c"][0]
    for j in range(line.sections):
        now += rises[j]
        for r in range(starts[j], starts[j + 1]):
            entering[r] = now
            now = ambient[r] + (now - ambient[r]) * math.exp(-cooling[r])
            if not constant:
                # All the head that friction takes becomes heat, and this share stays in the oil.
                kept = -math.expm1(-cooling[r]) / cooling[r] if cooling[r] else 1.0
                degrees_a_metre = kept * line.gravity_m_s2 / heat
                now = _warmed(now, degrees_a_metre, partial(friction, r, entering[r]))
            leaving[r] = now
    temperatures = np.insert(leaving, starts[:-1], entering[starts[:-1]])
    return temperatures, np.array([entering, leaving]), friction(slice(None), entering, leaving)


def _warmed(cooled: float, degrees_a_metre: float, friction: Callable[[float], float]) -> float:
    """A segment's last temperature, on which the friction that warms it depends in turn.

    Args:
        cooled: What that temperature would be with no heat of friction.
        degrees_a_metre: How far each metre of friction raises it.
        friction: The segment's friction in metres, given its last temperature.
    """
    from scipy.optimize import brentq

    def excess(end: float) -> float:
        return end - cooled - degrees_a_metre * friction(end)

    most = cooled + degrees_a_metre * friction(cooled)
    try:
        return brentq(excess, cooled - _BRACKET_MARGIN_C, most + _BRACKET_MARGIN_C, maxiter=1000)
    except (ValueError, RuntimeError):
        # Far outside the line's limits the viscosity may overflow, or no longer fall.
        return math.nan


def _stations(line: Line, scheme: dict[str, Floats], profile: pd.DataFrame) -> pd.DataFrame:
    """The table ``stations``: what each does, receives, hands on and costs.

    Args:
        line: The pipeline.
        scheme: The decisions by name, with a value for each station but the last.
        profile: The heads and temperatures along the pipe.
    """
    stations, sections = line.stations, profile.groupby("section")[["head_m", "temp_c"]]
    outlet, end = sections.first(), sections.last()
    inlet_head = np.append(stations["min_inlet_head_m"][0], end.head_m)
    kilograms_a_day = line.density_kg_m3 * stations["flow_m3_h"][:-1] * 24
    lifted = sum(
        scheme[f"{kind}_head_m"] / np.where(stations[f"{kind}_pumps"], efficiency, np.inf)[:-1]
        for kind in ("fixed", "variable")
        for efficiency in [stations[f"{kind}_pump_efficiency"]]
    )
    kilowatt_hours = kilograms_a_day * line.gravity_m_s2 * lifted / 3.6e6
    gigajoules = kilograms_a_day * line.specific_heat_j_kg_c * scheme["temp_rise_c"] / 1e9
    pumped = inlet_head[:-1] + scheme["fixed_head_m"] + scheme["variable_head_m"]
    decisions = ("fixed_pumps", "variable_pumps", "variable_head_m", "temp_rise_c")
    return pd.DataFrame(
        {
            "station": stations["station"],
            **{name: np.append(scheme[name], 0.0) for name in decisions},
            "inlet_head_m": inlet_head,
            "outlet_head_m": np.append(outlet.head_m, np.nan),
            "throttled_m": np.append(np.round(pumped - outlet.head_m, 6) + 0.0, 0.0),
            "inlet_temp_c": np.append(stations["min_inlet_temp_c"][0], end.temp_c),
            "outlet_temp_c": np.append(outlet.temp_c, np.nan),
            "power_cost": np.append(
                kilowatt_hours * _price(line, "electricity_price_per_kwh"), 0.0
            ),
            "heat_cost": np.append(gigajoules * _price(line, "heat_price_per_gj"), 0.0),
            "heat_kw": np.append(gigajoules * 1e6 / 86_400, 0.0),
        }
    )


def _violations(line: Line, stations: pd.DataFrame, profile: pd.DataFrame) -> tuple[str, ...]:
    """Every limit that a station breaks, and then the worst point of each section."""
    by_size = sorted(pipe_breaches(line, profile), key=lambda breach: breach.size)
    worst = {breach.station: breach for breach in by_size}
    breaches = [*station_breaches(line, stations), *sorted(worst.values())]
    return tuple(breach.sentence for breach in breaches)
