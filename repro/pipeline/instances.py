"""Random lines. The paper has no generator; these keep near the sizes of its Table 4."""

from dataclasses import replace
from numbers import Integral

import numpy as np

from repro.errors import InputError
from repro.pipeline.problem import Line

__all__ = ["equipped", "hilly", "steep"]

MIN_HEAD_M, MAX_HEAD_M = 35.6, 748.4
_MOST_SEGMENTS = 1_000_000


def hilly(stations: int, seed: int, *, segments: int = 16, relief_m: float = 15.0) -> Line:
    """A line with sections of 40 to 70 km, and four pumps at each station but the last.

    Args:
        stations: How many, the last included.
        seed: The same seed gives the same line.
        segments: The number of equal parts of each section.
        relief_m: The standard deviation of a segment's rise. The default gives rolling country,
            where a line of any length is almost always feasible.

    Example:
        >>> from repro import pipeline
        >>> line = pipeline.instances.hilly(5, seed=0, segments=10)
        >>> line.sections, len(line.segments["length_m"])
        (4, 40)
    """
    _validate(stations, seed, segments, relief_m)
    rng, count = np.random.default_rng(seed), stations - 1

    def drawn(low: float, high: float, decimals: int) -> np.ndarray:
        return np.round(rng.uniform(low, high, count), decimals)

    def by_station(values: np.ndarray) -> np.ndarray:
        return np.append(values, np.nan)

    def by_segment(values: np.ndarray) -> np.ndarray:
        return np.repeat(values, segments)

    def entering(first: float, others: float) -> np.ndarray:
        return np.append(first, np.full(count, others))

    names = np.arange(1, stations + 1)
    variable, diameter = rng.integers(0, 1, count, endpoint=True), drawn(0.68, 0.77, 3)
    head, temperature = np.round(rng.uniform([40, 36], [120, 42]), 1)
    return Line(
        stations={
            "station": names,
            "flow_m3_h": by_station(drawn(2000, 2700, 0)),
            "fixed_pumps": by_station(4 - variable),
            "fixed_pump_head_m": by_station(drawn(215, 250, 1)),
            "fixed_pump_efficiency": by_station(drawn(0.75, 0.84, 3)),
            "variable_pumps": by_station(variable),
            "variable_pump_min_head_m": by_station(drawn(90, 110, 1)),
            "variable_pump_max_head_m": by_station(drawn(215, 250, 1)),
            "variable_pump_efficiency": by_station(drawn(0.78, 0.84, 3)),
            "min_inlet_head_m": entering(head, MIN_HEAD_M),
            "max_inlet_head_m": entering(head, MAX_HEAD_M),
            "min_inlet_temp_c": entering(temperature, 35),
            "max_inlet_temp_c": entering(temperature, 48),
            "min_outlet_head_m": MIN_HEAD_M,
            "max_outlet_head_m": MAX_HEAD_M,
            "min_outlet_temp_c": 35,
            "max_outlet_temp_c": 48,
        },
        segments={
            "from_station": by_segment(names[:-1]),
            "length_m": by_segment(drawn(40_000 / segments, 70_000 / segments, 0)),
            "rise_m": np.round(rng.normal(0, relief_m, count * segments), 2),
            "inner_diameter_m": by_segment(diameter),
            "outer_diameter_m": by_segment(diameter + 0.016),
            "heat_transfer_w_m2_c": by_segment(drawn(1.2, 2.4, 2)),
            "ground_temp_c": by_segment(drawn(5, 10, 1)),
            "friction_heat_c": by_segment(drawn(3, 6, 1)),
            "min_head_m": MIN_HEAD_M,
            "max_head_m": MAX_HEAD_M,
        },
        density_kg_m3=859,
        specific_heat_j_kg_c=2400,
        electricity_price_per_kwh=0.65,
        heat_price_per_gj=43,
        viscosity_a1_mpa_s=8.166e6,
        viscosity_b1_per_c=0.3302,
        viscosity_a2_mpa_s=77.04,
        viscosity_b2_per_c=0.02882,
    )


def steep(stations: int, seed: int) -> Line:
    """A hilly line of six segments a section, where about half the sections cross a deep valley.

    Each descent is as deep as the head limits and the friction at some temperature allow. That
    temperature is drawn from 32 to 50 °C, so it often caps the heating, or rules the line out.

    Example:
        >>> from repro import pipeline
        >>> rises = pipeline.instances.steep(4, seed=0).segments["rise_m"]
        >>> len(rises), bool(rises.min() < -200)
        (18, True)
    """
    line, rng = hilly(stations, seed, segments=6), np.random.default_rng([seed, 1])
    by_section = {name: values.reshape(-1, 6) for name, values in line.segments.items()}
    flow, m = line.segment_flow_m3_s[::6], line.friction.m
    viscosity = line.viscosity(rng.uniform(32, 50, line.sections)) / 1000 / line.density_kg_m3
    gradient = flow ** (2 - m) * viscosity**m / by_section["inner_diameter_m"][:, 0] ** (5 - m)
    fall = (MAX_HEAD_M - MIN_HEAD_M) / 3 + line.friction.beta * gradient * by_section["length_m"][
        :, 0
    ]
    peak, ascent = rng.uniform([[0], [0]], [[400], [300]], (2, line.sections))
    valley = np.round(np.column_stack([peak, -fall, -fall, -fall, ascent, ascent]), 2)
    rises = np.where(rng.random((line.sections, 1)) < 0.5, valley, by_section["rise_m"])
    return replace(line, segments={**line.segments, "rise_m": rises.ravel()})


def equipped(stations: int, seed: int, *, segments: int = 16, relief_m: float = 15.0) -> Line:
    """A `hilly` line whose stations have their own prices, furnaces and pump curves.

    A sixth have no furnace, and half have one that adds at most 4 to 14 °C. The pipe is better
    insulated, so that the oil can often pass such a station. Some lines cannot run.

    Args:
        stations: How many, the last included.
        seed: The same seed gives the same line.
        segments: The number of equal parts of each section.
        relief_m: The standard deviation of a segment's rise.

    Example:
        >>> from repro import pipeline
        >>> line = pipeline.instances.equipped(4, seed=0)
        >>> scheme = pipeline.solve(line)
        >>> bool((scheme.tables["stations"].heat_kw <= line.stations["max_heat_kw"] + 1e-6).all())
        True
    """
    line = hilly(stations, seed, segments=segments, relief_m=relief_m)
    return with_equipment(line, seed)


def with_equipment(line: Line, seed: int) -> Line:
    """A `hilly` or `steep` line, with the stations and the insulation of `equipped`."""
    rng, stations = np.random.default_rng([seed, 2]), line.stations

    def drawn(low: float, high: float) -> np.ndarray:
        return rng.uniform(low, high, line.sections + 1)

    def mostly(values: np.ndarray) -> np.ndarray:
        return np.where(drawn(0, 1) < 2 / 3, values, np.nan)

    flow, furnace = stations["flow_m3_h"], drawn(0, 1)
    kw = flow * line.density_kg_m3 * line.specific_heat_j_kg_c / 3.6e6 * drawn(4, 14)
    rated = mostly(np.round(flow * drawn(0.8, 1.25)))
    head = np.maximum(stations["fixed_pump_head_m"], stations["variable_pump_max_head_m"])
    columns = {
        "max_heat_kw": np.select([furnace < 1 / 6, furnace < 2 / 3], [0, np.round(kw)], np.inf),
        "electricity_price_per_kwh": mostly(line.electricity_price_per_kwh * drawn(0.5, 1.5)),
        "heat_price_per_gj": mostly(line.heat_price_per_gj * drawn(0.3, 1.7)),
        "pump_rated_flow_m3_h": rated,
        "pump_shutoff_head_m": np.where(rated > 0, np.round(head * drawn(1.1, 1.4)), np.nan),
    }
    insulated = {"heat_transfer_w_m2_c": 0.7 * line.segments["heat_transfer_w_m2_c"]}
    return replace(line, stations={**stations, **columns}, segments={**line.segments, **insulated})


def _validate(stations: int, seed: int, segments: int, relief_m: float) -> None:
    """Refuse a line that cannot be drawn, or that would not fit in memory.

    Args:
        stations, seed, segments, relief_m: As in `hilly`.
    """
    for name, value, least in (
        ("stations", stations, 2),
        ("seed", seed, 0),
        ("segments", segments, 1),
    ):
        if not isinstance(value, Integral) or value < least:
            raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
    if (total := (int(stations) - 1) * int(segments)) > _MOST_SEGMENTS:
        raise InputError(f"the line would have {total:,} segments; the most is {_MOST_SEGMENTS:,}")
    if not 0 <= relief_m < np.inf:
        raise InputError(f"relief_m must be a number of metres, zero or more, not {relief_m}")
