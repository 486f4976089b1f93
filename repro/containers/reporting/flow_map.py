"""The map of the empties that are loaded in week 1."""

from typing import Any

import numpy as np
import pandas as pd

from repro._support import style
from repro._support.coastlines import draw_land
from repro.containers.problem import Liner
from repro.containers.solution import Plan

_ARROWS_DRAWN, _PORTS_NAMED = 60, 12
# Points.
_WIDEST_ARROW, _THINNEST_ARROW = 6.0, 0.6
# As a part of the map's extent, and at least in degrees.
_BORDER, _LEAST_BORDER = 0.12, 1.0
# A name is left out if it is nearer to another than this part of the map's width and height.
_NAME_ROOM = np.array([0.09, 0.06])
SHAPE = 2.2


def positions(liner: Liner) -> pd.DataFrame:
    """The ports that have one. The map is cut at the widest gap between their longitudes."""
    columns = {name: liner.ports[name] for name in ("longitude", "latitude")}
    places = pd.DataFrame(columns, liner.ports["port"]).dropna().groupby(level=0).first()
    east = np.sort(places.longitude % 360)
    west_edge = east[np.diff(east, prepend=east[-1] - 360).argmax()] if len(east) else 0.0
    return places.assign(longitude=(places.longitude % 360 - west_edge) % 360 + west_edge)


def draw_flows(axes: Any, liner: Liner, plan: Plan, places: pd.DataFrame) -> None:
    """Draw an arrow from each port of loading to each of unloading, as wide as its TEU.

    Args:
        axes: Where to draw.
        liner: The problem.
        plan: Its plan.
        places: What `positions` gives.
    """
    places = places.assign(longitude=places.longitude - 360 * (places.longitude.mean() > 180))
    rows = plan.tables["shipments"]
    teu = rows.containers * liner.sizes["teu"][liner.index.size_of(rows)]
    is_placed = rows.origin.isin(places.index) & rows.destination.isin(places.index)
    flows = teu[is_placed & (rows.origin != rows.destination)]
    flows = flows.groupby([rows.origin, rows.destination]).sum().nlargest(_ARROWS_DRAWN)

    draw_land(axes)
    axes.plot(*places.to_numpy().T, "o", ms=3, color=style.INK, zorder=4)
    for (origin, destination), amount in zip(flows.index, flows, strict=True):
        width = max(_WIDEST_ARROW * amount / flows.max(), _THINNEST_ARROW)
        shape = f"simple,tail_width={width},head_width={width + 4},head_length={width / 2 + 5}"
        look = {"arrowstyle": shape, "connectionstyle": "arc3,rad=0.15", "mutation_scale": 1}
        colour = {"color": style.BLUE, "alpha": 0.65, "lw": 0}
        axes.annotate("", places.loc[destination], places.loc[origin], arrowprops=look | colour)

    low, high = places.min().to_numpy(), places.max().to_numpy()
    half = (high - low) / 2 + np.maximum(_BORDER * (high - low), _LEAST_BORDER)
    stretch = 1 / np.cos(np.radians(min(abs(low[1] + high[1]) / 2, 70)))
    half = np.maximum(half, half[::-1] * (SHAPE * stretch) ** np.array([1, -1]))
    xlim, ylim = np.transpose([(low + high) / 2 - half, (low + high) / 2 + half])
    _name_busiest(axes, places, flows, 2 * half)
    drawn = f"The arrows show {flows.sum():,.0f} of the {teu.sum():,.0f} TEU loaded"
    widest = f"; the widest is {flows.max():,.0f}" if len(flows) else ""
    axes.set(xlim=xlim, ylim=ylim, xticks=[], yticks=[], aspect=stretch)
    axes.set(title="Where the empties go", xlabel=f"{drawn}{widest}. Coastlines: Natural Earth.")


def _name_busiest(axes: Any, places: pd.DataFrame, flows: pd.Series, extent: np.ndarray) -> None:
    """Label the ports with the most traffic, where there is room.

    Args:
        axes: Where to draw.
        places: Longitude and latitude, by port.
        flows: TEU, by origin and destination.
        extent: The map's width and height, in degrees.
    """
    ends = pd.concat([flows.droplevel(1), flows.droplevel(0)]).groupby(level=0).sum()
    busiest = ends.reindex(places.index, fill_value=0).nlargest(_PORTS_NAMED).index
    named: list[np.ndarray] = []
    for port, label in zip(busiest, style.labels(busiest), strict=True):
        place = places.loc[port].to_numpy()
        if all((np.abs(place - other) > _NAME_ROOM * extent).any() for other in named):
            named.append(place)
            # Arrows mostly come from the middle of the map, so a name goes on the far side.
            side = 1 if place[0] >= places.longitude.median() else -1
            look = {"size": 8, "ha": "left" if side > 0 else "right", "va": "center"}
            axes.annotate(label, place, (6 * side, 0), textcoords="offset points", **look)
