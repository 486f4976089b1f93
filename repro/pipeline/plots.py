"""The picture of a scheme."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from repro._support import style
from repro.pipeline.problem import Line
from repro.pipeline.simulation import Simulation
from repro.pipeline.solution import Scheme, tonnes_a_day

_STATIONS_NAMED = 20
_NAME_WIDTH = 18
_LIMIT: dict[str, Any] = {"color": style.GREY, "ls": "--", "lw": 1}


@style.styled
def plot_scheme(line: Line, scheme: Scheme | Simulation) -> Figure:
    has_flows = "flows" in scheme.tables
    figure, panels = style.subplots(
        3 + has_flows, 1, height=6.4 + 2.6 * has_flows, height_ratios=[3, 3, 2, 3][: 3 + has_flows]
    )
    heads, temperatures, ground = panels[:3]
    for axes in (heads, temperatures):
        axes.sharex(ground)
        axes.tick_params(labelbottom=False)
    if has_flows:
        draw_costs(panels[3], line, scheme)
    draw_curves(heads, temperatures, line, scheme.tables)
    heads.set_ylabel("head (m)")
    temperatures.set_ylabel("temperature (°C)")
    draw_ground(ground, scheme.tables["profile"])
    name_stations(heads, line, scheme.tables["profile"])
    place: Any = "outside upper center" if has_flows else "outside lower center"
    figure.legend(*heads.get_legend_handles_labels(), loc=place, ncols=3)
    return figure


def draw_costs(axes: Any, line: Line, scheme: Scheme | Simulation) -> None:
    """Draw the cost of a tonne at each flow of the table ``flows``, and at the line's own.

    Args:
        axes: Where to draw.
        line: The pipeline.
        scheme: An answer that was solved with ``flow_steps``.
    """
    flows, own = scheme.tables["flows"], line.stations["flow_m3_h"][0]
    axes.plot(flows.flow_m3_h, flows.cost_per_tonne, ".-", color=style.OURS)
    doubtful = flows[flows.message != ""]
    if len(doubtful):
        marks = {"color": style.RED, "ls": "", "marker": "x", "label": "see its message"}
        axes.plot(doubtful.flow_m3_h, doubtful.cost_per_tonne, **marks)
    cost = scheme.objective / tonnes_a_day(line, own)
    axes.plot(own, cost, "o", color=style.ORANGE, ms=8, label="this scheme")
    axes.set(xlabel="flow at the first station (m³/h)", ylabel="cost of a tonne")
    axes.legend()


def station_places(profile: pd.DataFrame) -> Any:
    """Each station's distance from the first, in km."""
    outlets = profile.distance_km[~profile.from_station.duplicated()]
    return np.append(outlets, profile.distance_km.iloc[-1])


def draw_curves(heads: Any, temperatures: Any, line: Line, tables: dict[str, pd.DataFrame]) -> None:
    """Draw the head and the temperature along a line, with their limits.

    Args:
        heads, temperatures: The axes for each.
        line: The pipeline.
        tables: The tables of a scheme or of a simulation.
    """
    profile, stations, allowed = tables["profile"], tables["stations"], line.stations
    places, distance = station_places(profile), np.append(0.0, profile.distance_km)
    head = np.append(stations.inlet_head_m[0], profile.head_m)
    heads.plot(distance, head, color=style.OURS, label="scheme")
    heads.plot(profile.distance_km, profile.min_head_m, label="limits", **_LIMIT)
    heads.plot(profile.distance_km, profile.max_head_m, **_LIMIT)
    throttled = (stations.throttled_m > 0.01).to_numpy()
    if throttled.any():
        outlet = stations.outlet_head_m[throttled]
        top = outlet + stations.throttled_m[throttled]
        heads.vlines(places[throttled], outlet, top, style.ORANGE, lw=3, label="throttled away")
    temperature = np.append(stations.inlet_temp_c[0], profile.temp_c)
    temperatures.plot(distance, temperature, color=style.RED)
    for limits in (allowed["min_inlet_temp_c"][1:], allowed["max_outlet_temp_c"][:-1]):
        temperatures.stairs(limits, places, baseline=None, **_LIMIT)


def draw_ground(axes: Any, profile: pd.DataFrame) -> None:
    axes.plot(profile.distance_km, profile.elevation_m, color=style.INK, lw=1)
    floor = axes.get_ylim()[0]
    axes.fill_between(profile.distance_km, floor, profile.elevation_m, color=style.PALE)
    axes.set(xlabel="distance (km)", ylabel="elevation (m)", ylim=(floor, None))


def name_stations(axes: Any, line: Line, profile: pd.DataFrame) -> None:
    """Write the stations' names above a panel, unless there are too many to read.

    Args:
        axes: The panel, whose horizontal axis is in km.
        line: The pipeline.
        profile: A scheme's table ``profile``.
    """
    if line.sections < _STATIONS_NAMED:
        names = style.labels(line.stations["station"], _NAME_WIDTH)
        crowded = max(map(len, names)) * len(names) > 60
        slant = {"rotation": 30, "ha": "left"} if crowded else {}
        axes.secondary_xaxis("top").set_xticks(station_places(profile), names, **slant)
