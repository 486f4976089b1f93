"""Checks anyone's scheme from its decisions alone, by simulating it.

More heating and more pumping raise every temperature and head downstream, and more throttling
lowers every head. So two further runs show how far errors in the figures could move each of them:
one with every figure in error towards the lowest values, and one towards the highest.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro._support.faults import Faults
from repro._support.readable import counted
from repro.errors import Fault, unknown
from repro.pipeline.conditions import (
    HEAD_TOLERANCE_M,
    fewest_variable_pumps,
    pipe_breaches,
    pump_head,
    section_of_point,
    station_breaches,
)
from repro.pipeline.problem import Line
from repro.pipeline.schema import DECISIONS
from repro.pipeline.simulation import Simulation, simulate
from repro.report import Report

_COLUMNS = [column.name for column in DECISIONS.tables["stations"] if column.kind != "text"]
_COUNTS = ("fixed_pumps", "variable_pumps")
_WHOLE_SLACK = 1e-6
_STATIONS_NAMED = 5


def check_decisions(
    line: Line, decisions: Mapping[str, Mapping[str, Any]], tolerance: float
) -> Report:
    """Recompute the cost of a scheme, and list every limit that it breaks.

    Args:
        line: The pipeline.
        decisions: The tables of `DECISIONS`, as arrays by column, with NaN for an empty cell.
        tolerance: The share to which each head, heating and throttling is taken to be right.

    Raises:
        InputError: If a station is unknown, repeated or missing, or lacks a figure that it needs.
    """
    given = _by_station(line, decisions["stations"])
    scheme = {name: values[:-1] for name, values in given.items()}
    notes = _count_variable_pumps(line, scheme, tolerance)
    with np.errstate(all="ignore"):  # A scheme may hold any number, however absurd.
        schemes = [_in_error(scheme, share) for share in (0.0, -tolerance, tolerance)]
        unthrottled: list[dict[str, Any]] = [
            {name: each[name] for name in _COLUMNS if name != "throttled_m"} for each in schemes
        ]
        runs = [simulate(line, **each) for each in unthrottled]
        stations, profiles = _throttled(line, runs, [each["throttled_m"] for each in schemes])
        breaches = station_breaches(line, stations[0], stations[1:])
        breaches += pipe_breaches(line, profiles[0], profiles[1:])
    breaches.sort(key=lambda breach: breach.station)
    violations = [breach.sentence + breach.detail for breach in breaches]
    violations += _at_the_last_station(line, given)
    if (lost := ~np.isfinite(profiles[0].head_m.to_numpy())).any():
        place = line.section_name(section_of_point(line)[lost.argmax()])
        violations.append(f"{place}: the figures are too extreme for the head to be computed")
    else:
        notes += _throttling_notes(line, scheme["throttled_m"], stations[0].throttled_m.to_numpy())
        notes += filter(None, [runs[0].message])
    return Report(runs[0].objective, tuple(violations), tuple(notes))


def _by_station(line: Line, table: Mapping[str, Any]) -> dict[str, Floats]:
    """Each column in the line's order, with NaN only where the checker is to choose."""
    places = _places(line, table["station"])
    given = {name: np.full(line.sections + 1, np.nan) for name in _COLUMNS}
    for name, values in given.items():
        values[places] = table[name]
    for counts in map(given.__getitem__, _COUNTS):
        with np.errstate(invalid="ignore"):
            is_whole = np.abs(counts - counts.round()) <= _WHOLE_SLACK
        counts[is_whole] = counts[is_whole].round() + 0.0

    faults, stations = Faults(), line.stations
    for name, values in given.items():
        faults.rows(np.isinf(values[places]), "stations", name, "expected a finite number")
    has_variable_pumps = (stations["variable_pumps"] > 0) & (given["variable_pumps"] != 0)
    for name, equipment, has_it in (
        ("fixed_pumps", "fixed pumps", stations["fixed_pumps"] > 0),
        ("variable_head_m", "variable pumps", has_variable_pumps),
        ("temp_rise_c", "a furnace", stations["max_heat_kw"] > 0),
    ):
        is_empty = np.isnan(given[name])
        lacking = (is_empty & has_it)[places] & (places < line.sections)
        if lacking.any() and is_empty.all():
            message = f"it is missing or empty, but is needed at every station that has {equipment}"
            faults.found.append(Fault(message, "stations", column=name))
        else:
            faults.rows(lacking, "stations", name, f"expected a number, as it has {equipment}")
        given[name][is_empty] = 0.0
    faults.raise_any()
    return given


def _places(line: Line, names: Any) -> Any:
    """The place in the line of each row's station. Only the last station may have no row."""
    known = line.stations["station"].tolist()
    place = {name: j for j, name in enumerate(known)}
    places, faults = np.array([place.get(name, -1) for name in names], int), Faults()
    faults.rows(places < 0, "stations", "station", lambda r: unknown("station", names[r], known))
    faults.rows(
        pd.Index(places).duplicated() & (places >= 0),
        "stations",
        "station",
        lambda r: f"station {names[r]} has a row already",
    )
    faults.found += [
        Fault(f"there is no row for station {known[j]}", "stations")
        for j in np.setdiff1d(np.arange(line.sections), places)
    ]
    faults.raise_any()
    return places


def _count_variable_pumps(line: Line, scheme: dict[str, Floats], tolerance: float) -> list[str]:
    """Fill in the numbers of variable pumps that are left open, and say so.

    The cost depends only on their total head. The fewest pumps that can give that head also have
    the lowest least head, so they are feasible if any number is.
    """
    installed, is_open = line.stations["variable_pumps"][:-1], np.isnan(scheme["variable_pumps"])
    fewest = fewest_variable_pumps(line, scheme["variable_head_m"] * (1 - tolerance))
    scheme["variable_pumps"][is_open] = np.minimum(fewest, installed)[is_open]
    if not (chosen := int((is_open & (installed > 0)).sum())):
        return []
    return [
        f"The answer gives no variable_pumps for {counted(chosen, 'station')} with such pumps, "
        "so we run the fewest that can give the head. That choice does not change the cost."
    ]


def _in_error(scheme: dict[str, Floats], share: float) -> dict[str, Floats]:
    """The scheme with each figure moved by a share of itself, towards higher heads if positive."""
    signs = {"variable_head_m": 1, "temp_rise_c": 1, "throttled_m": -1}
    most = np.finfo(float).max
    return scheme | {
        name: (scheme[name] + sign * share * np.abs(scheme[name])).clip(-most, most)
        for name, sign in signs.items()
    }


def _throttled(
    line: Line, runs: list[Simulation], throttling: list[Floats]
) -> tuple[list[pd.DataFrame], list[pd.DataFrame]]:
    """The runs' ``stations`` and ``profile``, with the answer's throttling and the heads it leaves.

    A regulator that is left open takes the least that keeps the head under its upper limits as far
    as the next open one. That leaves the most head everywhere, so it is feasible if any choice is.

    Args:
        line: The pipeline.
        runs: The scheme as it is given, in error towards low values, and towards high ones.
        throttling: For each run, the metres that each regulator takes, or NaN if it is left open.
    """
    section, is_open = section_of_point(line), np.isnan(throttling[0])
    outlets = np.searchsorted(section, np.arange(line.sections))
    regulator = np.cumsum(is_open)[section]  # The last open one upstream of each point, from 1.
    highest = np.where(regulator > 0, runs[0].tables["profile"].max_head_m, np.inf)
    free = [_heads(line, *each) for each in zip(runs, throttling, strict=True)]
    # The head that a limit further on allows. It is greatest if the oil loses much on the way
    # there, so the run with low values also serves for that with high ones.
    allowed = [
        heads - pd.Series(heads - highest)[::-1].groupby(regulator[::-1]).cummax().to_numpy()[::-1]
        for heads in free[:2]
    ]
    stations, profiles = [], []
    for run, given, before, most in zip(
        runs, throttling, free, [*allowed, allowed[1]], strict=True
    ):
        heads = np.fmin(before - np.maximum.accumulate(before - highest).clip(0), most)
        taken = np.where(is_open, np.diff((before - heads)[outlets], prepend=0), given)
        stations.append(run.tables["stations"].assign(throttled_m=np.append(taken, 0.0)))
        profiles.append(run.tables["profile"].assign(head_m=heads))
    return stations, profiles


def _heads(line: Line, run: Simulation, throttled: Floats) -> Floats:
    """The head at each point of a run, if the regulators that are left open take nothing."""
    stations, profile = run.tables["stations"], run.tables["profile"]
    pumped = stations.fixed_pumps * pump_head(line, "fixed_pump_head_m") + stations.variable_head_m
    added = stations.inlet_head_m[0] + np.cumsum(pumped.to_numpy()[:-1] - np.nan_to_num(throttled))
    lost = np.cumsum(profile.friction_m.to_numpy()) + profile.elevation_m.to_numpy()
    return added[section_of_point(line)] - lost


def _throttling_notes(line: Line, given: Floats, completed: Floats) -> list[str]:
    if not (is_open := np.isnan(given)).any():
        return []
    amounts = [
        f"{completed[j]:.4g} m at station {line.stations['station'][j]}"
        for j in np.flatnonzero(is_open & (completed[:-1] > HEAD_TOLERANCE_M))
    ]
    if len(amounts) > _STATIONS_NAMED + 1:
        amounts[_STATIONS_NAMED:] = [f"and some at {len(amounts) - _STATIONS_NAMED:,} more"]
    return [
        f"The answer gives no throttled_m for {counted(int(is_open.sum()), 'station')}, so we "
        "throttle only as far as the upper limits on the head demand: "
        f"{', '.join(amounts) or 'not at all'}. That choice does not change the cost."
    ]


def _at_the_last_station(line: Line, given: dict[str, Floats]) -> list[str]:
    return [
        f"station {line.stations['station'][-1]}: {name} is {values[-1]:.7g}, but must be 0, "
        "because the last station only receives the oil"
        for name, values in given.items()
        if abs(values[-1]) > _WHOLE_SLACK
    ]
