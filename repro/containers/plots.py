"""The picture of a plan."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from repro._support import style
from repro.containers.problem import Liner
from repro.containers.reporting import flow_map
from repro.containers.solution import Plan

_PORTS_DRAWN = 30


@style.styled
def plot_plan(liner: Liner, plan: Plan) -> Figure:
    index, teu = liner.index, liner.sizes["teu"]
    port = index.port_of(liner.calls)
    loaded, unloaded = (
        np.bincount(port, teu @ lifts, len(index.ports)) for lifts in (plan.load, plan.unload)
    )
    now, later = teu @ plan.lease.sum(axis=1), teu @ plan._later_leases.mean(axis=0)
    busiest = np.argsort(-(loaded + unloaded + now + later), kind="stable")[:_PORTS_DRAWN]
    shown = busiest[np.argsort((loaded - unloaded)[busiest], kind="stable")]

    height = 1.9 + 0.22 * len(shown)
    places = flow_map.positions(liner)
    if len(places) < 2:
        figure, (moves, shortages) = style.subplots(1, 2, height=height, sharey=True)
    else:
        map_height = style.WIDTH / flow_map.SHAPE + 0.7
        figure, unused = style.subplots(height=map_height + height)
        unused.remove()
        above, below = figure.subfigures(
            2, 1, squeeze=False, height_ratios=(map_height, height)
        ).flat
        flow_map.draw_flows(above.subplots(), liner, plan, places)
        moves, shortages = below.subplots(1, 2, sharey=True)
    _bars(moves, -unloaded[shown], 0, style.ORANGE, "unloaded")
    _bars(moves, loaded[shown], 0, style.BLUE, "loaded")
    moves.xaxis.set_major_formatter(lambda value, _: f"{abs(value):,g}")
    moves.set(title="Moves in week 1", xlabel="TEU")
    _bars(shortages, now[shown], 0, style.RED, "week 1")
    _bars(shortages, later[shown], now[shown], style.SKY, "later weeks, expected")
    shortages.set(title="Shortages", xlabel="TEU", xlim=(0, 1.05 * max((now + later).max(), 1)))
    names = list(index.ports)
    moves.set_yticks(range(len(shown)), style.labels(names[port] for port in shown))
    if len(shown) < len(names):
        moves.set_ylabel(f"the {len(shown)} busiest of {len(names):,} ports")
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def _bars(
    axes: Any, lengths: np.ndarray, start: np.ndarray | float, colour: str, label: str
) -> None:
    """Draw a horizontal bar for each port.

    Args:
        axes: Where to draw.
        lengths: TEU, by port.
        start: Where each bar begins, so that bars can be stacked.
        colour: That of the bars.
        label: Their name in the legend.
    """
    axes.barh(range(len(lengths)), lengths, left=start, color=colour, label=label)
    axes.use_sticky_edges = False
