"""Notes the values that a line could have, but that are more likely in the wrong unit."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

import numpy as np

from repro.errors import Fault, InputWarning
from repro.pipeline.diagnostics.rules import LineData

_SHORTEST_SECTION_M, _LONGEST_SECTION_M = 1000, 2e6
_KELVIN = 200, 500  # A higher figure stands for "no limit".
_WARMEST_GROUND_C = 45
_SPEEDS_M_S = 0.02, 10
_VISCOSITIES_MPA_S = 0.2, 1e6
_PUMP_HEADS_M = 10, 3000
_LOWEST_HEAD_LIMIT_M = 20
_LEAST_EFFICIENCY = 0.2
_VACUUM_M = -15
_HEAT_TRANSFERS = 0.01, 500
_MOST_OUTER_TO_INNER = 3
_FLOW_RATIOS = 0.1, 10  # Of a segment to its station.
_MOST_SHUTOFF_TO_RATED = 2
_LEAST_FURNACE_RISE_C = 0.05
_FURNACE_RISES_IN_WATTS_C = 500, 100_000  # A higher figure stands for "no limit".
_PRICE_RATIOS = 0.02, 300  # Of electricity to heat, for the same energy.
_FRICTION_RATIOS = 0.5, 2
_SETTINGS = {
    "density_kg_m3": (400, 1200),
    "specific_heat_j_kg_c": (1000, 4500),
    "gravity_m_s2": (9.5, 10),
}
_GJ_PER_KWH = 0.0036

_withheld: ContextVar[bool] = ContextVar("withheld", default=False)


class Doubt(NamedTuple):
    """A note on the ``rows`` of a column, given as a mask, or on a setting."""

    rows: Any
    table: str
    column: str
    message: str


@contextmanager
def without_warnings() -> Iterator[None]:
    """For a line that is odd on purpose, or whose notes are given with their file and row."""
    token = _withheld.set(True)
    try:
        yield
    finally:
        _withheld.reset(token)


def warn_of_doubts(line: LineData) -> None:
    for rows, table, column, message in [] if _withheld.get() else doubts(line):
        row = None if table == "settings" else int(np.argmax(rows)) + 1
        warnings.warn(str(Fault(message, table, row, column)), InputWarning, stacklevel=4)


def doubts(line: LineData) -> list[Doubt]:
    found = (*_pipe(line), *_temperatures(line), *_stations(line), *_settings(line))
    return [doubt for doubt in found if np.any(doubt.rows)]


def _outside(values: Any, limits: tuple[float, float]) -> Any:
    return (values < limits[0]) | (values > limits[1])


def _pipe(line: LineData) -> Iterator[Doubt]:
    segments, section = line.segments, line.section
    length = np.bincount(section, segments["length_m"])[section]
    short, transfer = length < _SHORTEST_SECTION_M, segments["heat_transfer_w_m2_c"]
    speed = line.segment_flow_m3_s / (math.pi / 4 * segments["inner_diameter_m"] ** 2)
    odd_speed = _outside(speed, _SPEEDS_M_S)
    for rows, column, message in (
        (short, "length_m", "the section is under 1 km long. Are these kilometres?"),
        (
            length > _LONGEST_SECTION_M,
            "length_m",
            "the section is over 2,000 km long. Are these metres?",
        ),
        (
            _outside(segments["flow_m3_h"] / line.stations["flow_m3_h"][section], _FLOW_RATIOS),
            "flow_m3_h",
            "far from the flow of its station. Are both in m³/h?",
        ),
        (
            segments["outer_diameter_m"] > _MOST_OUTER_TO_INNER * segments["inner_diameter_m"],
            "outer_diameter_m",
            "several times the inner diameter. Are both in metres?",
        ),
        (
            segments["min_head_m"] < _VACUUM_M,
            "min_head_m",
            "below a vacuum, where the oil no longer fills the pipe and the model fails",
        ),
        (
            (np.abs(segments["rise_m"]) > segments["length_m"]) & ~short,
            "rise_m",
            "the segment rises or falls by more than its length",
        ),
        (
            odd_speed,
            "inner_diameter_m",
            f"the oil would move at {speed[odd_speed.argmax()]:.2g} m/s. Is the diameter in "
            "metres, and flow_m3_h in m³/h?",
        ),
        (
            _outside(transfer, _HEAT_TRANSFERS) & (transfer > 0),
            "heat_transfer_w_m2_c",
            "a buried pipe has about 1 to 5 W/(m²·°C)",
        ),
        (
            segments["max_head_m"] < _LOWEST_HEAD_LIMIT_M,
            "max_head_m",
            "very low for metres of oil. Is it a pressure?",
        ),
        (
            (segments["friction_heat_c"] > 0) & (line.settings["friction_heat"] == "variable"),
            "friction_heat_c",
            "not used, as friction_heat is variable",
        ),
    ):
        yield Doubt(rows, "segments", column, message)


def _temperatures(line: LineData) -> Iterator[Doubt]:
    kelvin = "far too hot for °C. Is it in kelvin?"
    for column in line.stations:
        if column.endswith("temp_c"):
            yield Doubt(
                ~_outside(line.stations[column], _KELVIN) & np.isfinite(line.stations[column]),
                "stations",
                column,
                kelvin,
            )
    ground, place = line.segments["ground_temp_c"], ("segments", "ground_temp_c")
    yield Doubt(ground >= _KELVIN[0], *place, kelvin)
    warm = (ground > _WARMEST_GROUND_C) & (ground < _KELVIN[0])
    yield Doubt(warm, *place, "very warm for the ground. Is it in °F?")


def _stations(line: LineData) -> Iterator[Doubt]:
    stations = line.stations
    pressure = "unusual for metres of oil. Is it a pressure?"
    for kind, head in (("fixed", "fixed_pump_head_m"), ("variable", "variable_pump_max_head_m")):
        used, efficiency = stations[f"{kind}_pumps"] > 0, f"{kind}_pump_efficiency"
        yield Doubt(used & _outside(stations[head], _PUMP_HEADS_M), "stations", head, pressure)
        poor = used & (stations[efficiency] < _LEAST_EFFICIENCY)
        yield Doubt(poor, "stations", efficiency, "very low for a pump")
        steep = used & (stations["pump_shutoff_head_m"] > _MOST_SHUTOFF_TO_RATED * stations[head])
        message = f"over twice {head}. Is it for one such pump, in metres?"
        yield Doubt(steep, "stations", "pump_shutoff_head_m", message)
    low = stations["max_outlet_head_m"][:-1] < _LOWEST_HEAD_LIMIT_M
    yield Doubt(low, "stations", "max_outlet_head_m", pressure)
    kw_a_degree = (
        stations["flow_m3_h"]
        * line.settings["density_kg_m3"]
        * line.settings["specific_heat_j_kg_c"]
        / 3.6e6
    )
    heat = stations["max_heat_kw"]
    weak = (heat > 0) & (heat < _LEAST_FURNACE_RISE_C * kw_a_degree)
    message = f"it would warm the oil by under {_LEAST_FURNACE_RISE_C} °C. Is it in MW?"
    yield Doubt(weak, "stations", "max_heat_kw", message)
    least, most = _FURNACE_RISES_IN_WATTS_C
    vast = (heat > least * kw_a_degree) & (heat < most * kw_a_degree)
    yield Doubt(vast, "stations", "max_heat_kw", "too much ever to be a limit. Is it in W?")
    names = "electricity_price_per_kwh", "heat_price_per_gj"
    power, fuel = (np.nan_to_num(stations[name], nan=line.settings[name]) for name in names)
    odd = (power > 0) & (fuel > 0)
    odd &= _outside(power / _GJ_PER_KWH / np.where(odd, fuel, 1.0), _PRICE_RATIOS)
    for name in names:
        message = "electricity and heat are far apart in price here. Are the units right?"
        yield Doubt(odd & (stations[name] > 0), "stations", name, message)


def _settings(line: LineData) -> Iterator[Doubt]:
    for name, limits in _SETTINGS.items():
        message = f"the usual range is {limits[0]:,} to {limits[1]:,}. Is the unit right?"
        yield Doubt(_outside(line.settings[name], limits), "settings", name, message)
    entering = line.stations["min_inlet_temp_c"][0]
    viscosity = line.viscosity(entering)
    message = f"the oil would enter with a viscosity of {viscosity:.2g} mPa·s. Is the unit right?"
    odd = _outside(viscosity, _VISCOSITIES_MPA_S) and entering < _KELVIN[0]
    yield Doubt(odd, "settings", "viscosity_a1_mpa_s", message)
    ratio = line.friction.times_usual(line.settings["gravity_m_s2"])
    message = f"with this friction_m, it gives {ratio:.2g} times the usual friction"
    yield Doubt(_outside(ratio, _FRICTION_RATIOS), "settings", "friction_beta", message)
    if line.settings["electricity_price_per_kwh"] and line.settings["heat_price_per_gj"]:
        ratio = (
            line.settings["electricity_price_per_kwh"]
            / _GJ_PER_KWH
            / line.settings["heat_price_per_gj"]
        )
        message = f"electricity would cost {ratio:.2g} times as much as heat. Are the units right?"
        yield Doubt(_outside(ratio, _PRICE_RATIOS), "settings", "heat_price_per_gj", message)
