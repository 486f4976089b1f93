"""Reads a line from the tables ``stations``, ``segments`` and ``settings``, and ``viscosity``."""

import math
import warnings
from typing import Any

import numpy as np

from repro import tables
from repro._support.faults import Faults
from repro.errors import Fault, InputError, InputWarning
from repro.pipeline.diagnostics.wrong_units import doubts, without_warnings
from repro.pipeline.problem import Line
from repro.pipeline.schema import DECISIONS, SCHEMA, SETTINGS
from repro.pipeline.viscosity import Viscosity, fit_viscosity
from repro.schema import declared_faults
from repro.solution import Solution

_COEFFICIENTS = tuple(column.name for column in SETTINGS if column.name.startswith("viscosity"))
_MEASURED = ("measured_from_c", "measured_to_c")
_POOR_FIT = 0.2


def read(source: tables.Source, **settings: Any) -> Line:
    """Read a line from a folder, a workbook or a dictionary of DataFrames.

    Args:
        source: Where the tables are. The viscosity curve is in the settings, or else is fitted to
            the measurements in the table ``viscosity``.
        settings: Values that override the settings table, and ``encoding`` or ``decimal`` for a
            file that is ambiguous.

    Raises:
        InputError: With every fault found, by file, row and column.

    Example:
        >>> import pandas as pd
        >>> from repro import pipeline
        >>> line = pipeline.instances.hilly(3, seed=1)
        >>> tables = {"stations": dict(line.stations), "segments": dict(line.segments)}
        >>> pipeline.read(
        ...     {name: pd.DataFrame(columns) for name, columns in tables.items()},
        ...     density_kg_m3=859,
        ...     specific_heat_j_kg_c=2400,
        ...     electricity_price_per_kwh=0.65,
        ...     heat_price_per_gj=43,
        ...     viscosity_a1_mpa_s=300,
        ...     viscosity_b1_per_c=0.05,
        ... ).sections
        2
    """
    data = tables.read(source, SCHEMA, settings)
    _note_unused(data)
    with data.locating(), without_warnings():
        faults = Faults()
        stated = {name: data.settings[name] for name in _COEFFICIENTS}
        measured, given = data.tables["viscosity"], dict(data.settings)
        if len(measured["temp_c"]):
            curve = _fitted(measured["temp_c"], measured["viscosity_mpa_s"], stated, faults)
            for name in _MEASURED:
                message = "the table viscosity is given too, and sets this"
                faults.setting(math.isfinite(given[name]), name, message)
            if curve:
                ends = measured["temp_c"].min(), measured["temp_c"].max()
                given |= dict(zip(_MEASURED, ends, strict=True))
        else:
            curve = _stated(stated, faults)
        # With a stand-in for a faulty curve, the other tables' faults are reported too.
        coefficients = Viscosity(1.0, 0.01) if faults.found or not curve else curve
        given |= zip(_COEFFICIENTS, coefficients, strict=True)
        try:
            line = Line(
                stations=data.tables["stations"],
                segments=data.tables["segments"],
                **given,
            )
        except InputError as error:
            faults.found += error.faults
        faults.raise_any()
    for rows, table, column, message in doubts(line._data):
        if table == "settings":
            warnings.warn(f"{column}: {message}", InputWarning, stacklevel=2)
        else:
            data.note(rows, table, column, message)
    return line


def read_answer(source: tables.Source | Solution, line: Line) -> tables.Data:
    """The decisions in the table ``stations`` of anyone's answer."""
    return tables.read_answer(source, DECISIONS, line.stations["station"].tolist())


def _note_unused(data: tables.Data) -> None:
    stations = data.tables["stations"]
    is_last = np.arange(len(stations["station"])) == len(stations["station"]) - 1
    for name in ("max_heat_kw", "electricity_price_per_kwh", "heat_price_per_gj"):
        filled = np.isfinite(stations[name]) & (stations[name] > 0)
        data.note(filled & is_last, "stations", name, "not used, as the last station only receives")
    no_pumps = stations["fixed_pumps"] + stations["variable_pumps"] == 0
    for name in ("pump_rated_flow_m3_h", "pump_shutoff_head_m"):
        data.note(no_pumps & (stations[name] > 0), "stations", name, "not used, as it has no pumps")
    # A count that is left out is 0, which may not be meant if no station then has such a pump.
    for count, head in (
        ("fixed_pumps", "fixed_pump_head_m"),
        ("variable_pumps", "variable_pump_max_head_m"),
    ):
        if not stations[count].any():
            data.note(stations[head] > 0, "stations", head, f"not used, as there are no {count}")


def _stated(stated: dict[str, float], faults: Faults) -> Viscosity:
    has_second_term = not all(math.isnan(stated[name]) for name in _COEFFICIENTS[2:])
    needed = _COEFFICIENTS if has_second_term else _COEFFICIENTS[:2]
    for name in needed:
        message = "it is missing; give it, or give measurements in a table named viscosity"
        faults.setting(math.isnan(stated[name]), name, message)
    return Viscosity(*(stated[name] for name in needed))


def _fitted(
    temperatures: Any, measured: Any, stated: dict[str, float], faults: Faults
) -> Viscosity | None:
    """The viscosity curve through the measurements, or None if there is a fault.

    Args:
        temperatures: Those of the measurements, in °C.
        measured: The viscosities, in mPa·s.
        stated: The coefficients in the settings, which must be empty.
        faults: Takes what is wrong.
    """
    for name, value in stated.items():
        message = "the table viscosity is given too; keep either it or the coefficients"
        faults.setting(not math.isnan(value), name, message)
    table = {"temp_c": temperatures, "viscosity_mpa_s": measured}
    faults.found += declared_faults(SCHEMA, {"viscosity": table}, {}).found
    if temperatures.min() == temperatures.max():
        faults.found.append(Fault("a curve needs at least two temperatures", "viscosity"))
    elif measured[temperatures.argmax()] >= measured[temperatures.argmin()]:
        message = "the viscosity must fall as the oil warms (Assumption 3), and it does not"
        faults.found.append(Fault(message, "viscosity"))
    if faults.found:
        return None
    curve = fit_viscosity(temperatures, measured)
    errors = np.abs(curve(temperatures) / measured - 1)
    if errors.max() > _POOR_FIT:
        warnings.warn(
            f"the fitted viscosity misses the measurement at {temperatures[errors.argmax()]:g} °C "
            f"by {errors.max():.0%}; keep to the temperatures at which the line runs",
            InputWarning,
            stacklevel=3,
        )
    return curve
