"""The Q-T line of §5: all that the paper prints, around a geography that it withholds.

Section lengths, elevations, heat transfer, ground temperature and outer diameters are not printed.
`redrawn` draws them at random, and ``geography.py`` fits them to Table 5. The two prices and the
highest temperature are fitted in either case.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from repro import InfeasibleError
from repro._support.arrays import Floats, Ints
from repro.papers.pipeline.costs import implied_prices, power_rounding
from repro.papers.pipeline.printed import (
    GRAVITY,
    by_station,
    printed_scheme,
    printed_viscosity,
    stated,
)
from repro.pipeline import Line
from repro.pipeline.hydraulics.limits import screen
from repro.pipeline.hydraulics.plant import Plant
from repro.runner import Fit, remembered

WALLS_M = 0.016  # The outer diameter less the inner.
# The paper does not print its constant heat of friction. Ours is that of oil this warm.
TYPICAL_TEMP_C = 42.0
_TABLE_4 = {
    "flow_m3_h": ("Q (m³/h)", 1),
    "fixed_pumps": ("Fixed pumps", 1),
    "fixed_pump_head_m": ("Fixed head (m)", 1),
    "fixed_pump_efficiency": ("Fixed efficiency", 100),
    "variable_pumps": ("Variable pumps", 1),
    "variable_pump_min_head_m": ("Variable min (m)", 1),
    "variable_pump_max_head_m": ("Variable max (m)", 1),
    "variable_pump_efficiency": ("Variable efficiency", 100),
}

PRICES = Fit(
    "pipeline.prices",
    "The prices of electricity and of heat, which are not printed",
    "one cost each in Table 5",
    lambda: (0.65, 42.78274),
    implied_prices,
    lambda found, adopted: np.allclose(found, adopted, rtol=(power_rounding(), 1e-6), atol=0),
)
HIGHEST_TEMPERATURE = Fit(
    "pipeline.highest-temperature",
    "A highest temperature of 48 °C, where our copy reads 48.4",
    "the optimal heating at station 1 in Table 5",
    lambda: 48.0,
    lambda: stated("inlet temperature (°C)").value + printed_scheme("optimal")["temp_rise_c"][0],
    math.isclose,
)


def qt_line(segments: Mapping[str, Any]) -> Line:
    """The line with the given table of segments."""
    (power, heat), curve = PRICES.use(), printed_viscosity()
    return Line(
        stations=_stations(HIGHEST_TEMPERATURE.use()),
        segments=segments,
        density_kg_m3=stated("density (kg/m³)").value,
        specific_heat_j_kg_c=stated("specific heat (J/(kg·°C))").value,
        electricity_price_per_kwh=power,
        heat_price_per_gj=heat,
        viscosity_a1_mpa_s=curve.a1,
        viscosity_b1_per_c=curve.b1,
        viscosity_a2_mpa_s=curve.a2,
        viscosity_b2_per_c=curve.b2,
        gravity_m_s2=GRAVITY,
        friction_beta=stated("β").value,
        friction_m=stated("m").value,
    )


@remembered
def _stations(hottest: float) -> dict[str, Any]:
    table = {
        name: np.append(by_station(column) / scale, 0) for name, (column, scale) in _TABLE_4.items()
    }
    count = int(stated("stations").value)
    heads = stated("lowest head (m)").value, stated("highest head (m)").value
    temperatures = stated("lowest temperature (°C)").value, hottest
    for unit, inlet, limits in (
        ("head_m", stated("inlet head (m)").value, heads),
        ("temp_c", stated("inlet temperature (°C)").value, temperatures),
    ):
        for side, limit in zip(("min", "max"), limits, strict=True):
            table[f"{side}_inlet_{unit}"] = np.append(inlet, np.full(count - 1, limit))
            table[f"{side}_outlet_{unit}"] = np.full(count, limit)
    return {"station": np.arange(1, count + 1), **table}


def segments_of(section: Ints, heat_transfer: Floats, **columns: Any) -> dict[str, Any]:
    """A table of segments.

    Args:
        section: Each segment's section, from 0.
        heat_transfer: That of each section.
        columns: ``length_m``, ``rise_m`` and ``ground_temp_c``.
    """
    diameter = by_station("D (mm)")[section] / 1000
    return {
        "from_station": section + 1,
        "inner_diameter_m": diameter,
        "outer_diameter_m": diameter + WALLS_M,
        "heat_transfer_w_m2_c": heat_transfer[section],
        "friction_heat_c": typical_friction_heat(heat_transfer)[section],
        "min_head_m": stated("lowest head (m)").value,
        "max_head_m": stated("highest head (m)").value,
        **columns,
    }


def sections_of_segments(lengths: Floats) -> Ints:
    """Share the paper's 131 segments among sections in proportion to their lengths."""
    ends = np.round(stated("segments").value * np.cumsum(lengths) / lengths.sum()).astype(int)
    return np.repeat(np.arange(len(lengths)), np.diff(ends, prepend=0))


@remembered
def drag() -> Floats:
    """Equation (1): each section's friction per metre, at a viscosity of 1 mPa·s."""
    flow, diameter, m = (
        by_station("Q (m³/h)") / 3600,
        by_station("D (mm)") / 1000,
        stated("m").value,
    )
    kinematic = 1 / 1000 / stated("density (kg/m³)").value
    return stated("β").value * flow ** (2 - m) * kinematic**m / diameter ** (5 - m)


def typical_friction_heat(heat_transfer: Floats, oil_temp_c: Any = TYPICAL_TEMP_C) -> Floats:
    """The T_f of §6 for each section, given its heat transfer and how warm its oil is."""
    gradient = drag() * printed_viscosity()(oil_temp_c) ** stated("m").value
    watts = GRAVITY * gradient * stated("density (kg/m³)").value * by_station("Q (m³/h)") / 3600
    return watts / (heat_transfer * np.pi * (by_station("D (mm)") / 1000 + WALLS_M))


def redrawn(rng: np.random.Generator) -> tuple[Line, int]:
    """A feasible line with a random geography, and the number of draws that it took."""
    draws = 0
    while True:
        line, draws = _draw(rng), draws + 1
        try:
            screen(Plant(line))
        except InfeasibleError:
            continue
        return line, draws


def _draw(rng: np.random.Generator) -> Line:
    """Sections of 0.6 to 1.4 times the mean length, in gently rolling country."""
    sections = int(stated("stations").value) - 1
    section = sections_of_segments(rng.uniform(0.6, 1.4, sections))
    rises = rng.normal(0, 6, len(section))
    segments = segments_of(
        section,
        rng.uniform(1, 3, sections),
        length_m=1000 * stated("length (km)").value / len(section),
        rise_m=rises,
        ground_temp_c=rng.uniform(3, 12),
    )
    return qt_line(segments)


def with_segments(line: Line, **columns: Any) -> Line:
    return replace(line, segments={**line.segments, **columns})


def with_stations(line: Line, **columns: Any) -> Line:
    return replace(line, stations={**line.stations, **columns})
