"""The picture of a plan."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from repro._support import style
from repro._support.arrays import Floats
from repro._support.readable import readable
from repro.flows.answer.network_drawing import busy_moments, draw_network, layout
from repro.flows.pieces import Pieces
from repro.flows.problem import Network
from repro.flows.solution import Plan

_ARCS_DRAWN, _NODES_DRAWN, _MOMENTS = 14, 7, 3
_NAME_WIDTH = 12
_BAND_HEIGHT = 0.8
_CLOSED_GAP = 1e-12
# A run that lasts less than this share of the horizon is about a pixel wide.
_BRIEF_SHARE = 2e-3


@style.styled
def plot_plan(network: Network, plan: Plan, positions: Mapping[Any, Any] | None = None) -> Figure:
    """The picture that `flows.plot` gives.

    Args:
        network: The arcs and nodes.
        plan: Its plan.
        positions: Each node's x and y, or None to place them by their distances.
    """
    history, places = plan.tables["iterations"], layout(network, positions)
    bands = min(max(len(np.unique(plan._runs.owner)), 4), _ARCS_DRAWN)
    heights = [2.3, 0.4 * bands + 0.4, 2.0, 1.6][: 3 + (len(history) > 1)]
    figure, (top, *panels) = style.subplots(
        len(heights), 1, height=sum(heights) + 1, height_ratios=heights
    )
    draw_rates(panels[0], network, plan)
    draw_storage(panels[1], network, plan)
    if len(history) > 1:
        draw_gap(panels[2], history.iteration, history.upper, history.lower, marker="o")
        panels[2].set_title("Distance between the two bounds")
    # Added last, so that the other panels come first in ``figure.axes``.
    figure.delaxes(top)
    row = figure.add_subfigure(top.get_subplotspec())
    row.suptitle("Flow entering the arcs (blue) and stock at the nodes (orange)", fontsize=10.5)
    draw_moments(row.subplots(1, _MOMENTS), network, plan, places)
    return figure


def draw_moments(
    panels: Any, network: Network, plan: Plan, places: Floats, sink: int | None = None
) -> None:
    """The network at a few busy moments, all to one scale.

    Args:
        panels: The axes to draw on, one for each moment.
        network: The arcs and nodes.
        plan: Its plan.
        places: (nodes, 2) Each node's x and y.
        sink: A node whose stock is left out, so that it does not dwarf the others.
    """
    runs = _without_peaks(plan)
    moments = busy_moments(runs, plan.times[-1], len(panels))
    moments = np.floor(moments) if network.discrete else moments
    rates, stored = runs.at(moments), np.maximum(plan._pieces("storage").at(moments), 0)
    if sink is not None:
        stored[sink] = 0
    rates, stored = rates / (rates.max() or 1), stored / (stored.max() or 1)
    for index, (axes, moment) in enumerate(zip(panels, moments, strict=True)):
        draw_network(axes, network, places, rates[:, index], stored[:, index])
        when = f"{'step' if network.discrete else 'time'} {readable(moment, 3)}"
        axes.set_title(when, loc="center", fontsize=9)


def draw_rates(axes: Any, network: Network, plan: Plan) -> None:
    """A band for each of the busiest arcs, all to one scale, with its highest rate beside it.

    Args:
        axes: Where to draw.
        network: Gives the names of the arcs and nodes.
        plan: Gives the rates.
    """
    runs = plan._runs
    shown, part = _largest(runs.totals(runs.amount), _ARCS_DRAWN, "arcs")
    highest, levels = [runs.of(arc).first.max() for arc in shown], -np.arange(len(shown))
    drawn = _without_peaks(plan)
    tallest = drawn.first[np.isin(drawn.owner, shown)].max(initial=0.0)
    for own, level in zip(map(drawn.of, shown), levels, strict=True):
        heights = _BAND_HEIGHT * own.first / tallest
        # The edge keeps a burst in sight, which is far narrower than a pixel.
        look = {"align": "edge", "color": style.OURS, "edgecolor": style.OURS, "lw": 1.2}
        axes.bar(own.start, heights, own.end - own.start, level, clip_on=False, zorder=3, **look)
    nodes = style.labels(network.node_names, _NAME_WIDTH)
    own_names = style.labels(network.arc_names["name"][shown], _NAME_WIDTH // 2)
    ends = zip(network.tail[shown], network.head[shown], own_names, strict=True)
    names = [f"{nodes[tail]} → {nodes[head]} {name}".strip() for tail, head, name in ends]
    axes.set_yticks(levels, names, va="bottom")
    axes.set(title=f"Rate of flow into each arc{part}", xlim=plan.times[[0, -1]])
    axes.set_xlabel("step" if network.discrete else "time")
    peaks = axes.secondary_yaxis("right")
    peaks.set_yticks(levels, [readable(rate, 3) for rate in highest], va="bottom")
    peaks.set_ylabel("highest rate")
    peaks.spines["right"].set_visible(False)
    peaks.tick_params(length=0)


def draw_storage(axes: Any, network: Network, plan: Plan) -> None:
    """A line for each of the nodes that store the most.

    Args:
        axes: Where to draw.
        network: Gives the names of the arcs and nodes.
        plan: Gives the storage.
    """
    table = plan.tables["storage"]
    most = table.groupby("node").amount.max().reindex(network.node_names, fill_value=0.0)
    shown, part = _largest(most.to_numpy(), _NODES_DRAWN, "nodes")
    names, when = style.labels(network.node_names, _NAME_WIDTH), table.columns[1]
    for node in shown:
        own = table[table.node == network.node_names[node]]
        axes.plot(own[when], own.amount, label=names[node])
    axes.set(title=f"Storage at each node{part}", xlabel=when, ylabel="amount")
    axes.set_xlim(plan.times[[0, -1]])
    if len(shown):
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=1)


def draw_gap(axes: Any, steps: Any, upper: Any, lower: Any, **line: Any) -> None:
    """The relative gap on a logarithmic scale. One that has closed is drawn as rounding.

    Args:
        axes: Where to draw.
        steps: The numbers of the iterations.
        upper: The cost after each.
        lower: The bound after each.
        line: Matplotlib's options for the line.
    """
    scale = np.maximum(np.maximum(np.abs(upper), np.abs(lower)), np.finfo(float).tiny)
    axes.semilogy(steps, np.maximum((upper - lower) / scale, _CLOSED_GAP), **line)
    axes.set(xlabel="iteration", ylabel="relative gap")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _without_peaks(plan: Plan) -> Pieces:
    """The flow, with bursts cut down to the highest lasting rate so that they flatten no other."""
    runs = plan._runs
    lasting = runs.first[runs.end - runs.start > _BRIEF_SHARE * plan.times[-1]]
    rates = np.minimum(runs.first, lasting.max()) if len(lasting) else runs.first
    return replace(runs, first=rates, last=rates)


def _largest(sizes: np.ndarray, most: int, kind: str) -> tuple[np.ndarray, str]:
    """The indices of the largest sizes, and words for a title if some are left out.

    Args:
        sizes: One for each arc or node.
        most: How many may be drawn.
        kind: What they are, as a plural noun.
    """
    used = np.count_nonzero(sizes > 0)
    part = f" (the {most} largest of {used:,} {kind} in use)" if used > most else ""
    return np.sort(np.argsort(-sizes, kind="stable")[: min(used, most)]), part
