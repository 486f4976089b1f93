"""Draws the network itself, with the flow that enters each arc at one moment."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from repro._support import style
from repro._support.arrays import Floats
from repro.errors import InputError
from repro.flows.pieces import Pieces
from repro.flows.problem import Network

_PIVOTS, _MOST_RELAXED, _RELAXING_STEPS = 50, 150, 100
_MOST_NAMED, _MOST_ARROWS, _NAME_WIDTH = 15, 60, 9


def layout(network: Network, positions: Mapping[Any, Any] | None) -> Floats:
    """Each node's place: the user's, or one at which nodes a few arcs apart lie near each other."""
    if positions is None:
        return _by_distances(network)
    by_name = {str(node): place for node, place in positions.items()}
    if missing := [name for name in network.node_names if name not in by_name]:
        raise InputError(f"positions has no place for the node {missing[0]}")
    try:
        return np.array([by_name[name] for name in network.node_names], float).reshape(
            len(network.node_names), 2
        )
    except (TypeError, ValueError):
        raise InputError("positions must give two numbers for each node") from None


def _by_distances(network: Network) -> Floats:
    """Multidimensional scaling, from the distances to some pivots and, if small, between all."""
    count = len(network.node_names)
    # SciPy 1.14 takes only 32-bit indices here.
    edges = np.ones(len(network.tail)), np.array([network.tail, network.head], np.int32)
    graph = sparse.coo_array(edges, shape=(count, count)).tocsr()
    is_small = count <= _MOST_RELAXED
    pivots = np.arange(count) if is_small else np.linspace(0, count - 1, _PIVOTS).astype(int)
    apart = dijkstra(graph, directed=False, indices=pivots, unweighted=True).T
    apart[np.isinf(apart)] = apart[np.isfinite(apart)].max() + 1
    centred = apart**2 - (apart**2).mean(axis=0)
    vectors, sizes, _ = np.linalg.svd(centred - centred.mean(axis=1)[:, None], full_matrices=False)
    places = vectors[:, :2] * np.sqrt(sizes[:2] / 2)
    if is_small:
        # Nodes with the same neighbours begin at one place, so each gets a nudge.
        places += 0.1 * np.column_stack([np.cos(np.arange(count)), np.sin(np.arange(count))])
        for _ in range(_RELAXING_STEPS):
            offsets = places[:, None] - places
            lengths = np.linalg.norm(offsets, axis=2) + np.eye(count)
            places = (offsets * (apart / lengths)[..., None]).mean(axis=1)
    return places


def busy_moments(runs: Pieces, horizon: float, count: int) -> Floats:
    """The times by which evenly spaced shares of all the flow have been sent.

    Args:
        runs: The rates of flow.
        horizon: The end of time, over which the moments are spread if nothing is sent.
        count: How many moments.
    """
    shares = (np.arange(count) + 0.5) / count
    if not len(runs.owner):
        return shares * horizon
    order = np.argsort(times := np.append(runs.start, runs.end), kind="stable")
    rate = np.maximum(np.cumsum(np.append(runs.first, -runs.first)[order]), 0)
    sent = np.append(0, np.cumsum(rate[:-1] * np.diff(times[order])))
    return np.interp(shares * sent[-1], sent, times[order])


def draw_network(axes: Any, network: Network, places: Floats, load: Floats, stored: Floats) -> None:
    """Draw every arc thinly, and over them the flow and the stores.

    Args:
        axes: Where to draw.
        network: The arcs and nodes.
        places: (nodes, 2) Each node's place.
        load: By arc, its rate as a share of the highest that is drawn.
        stored: By node, its storage as a share of the highest that is drawn.
    """
    ends = np.stack([places[network.tail], places[network.head]], axis=1)
    scale = min(1.0, 6 / len(places) ** 0.5)
    axes.add_collection(LineCollection(list(ends), colors=style.PALE, linewidths=0.8, zorder=1))
    used = load > 0
    widths = 0.7 + 3.3 * scale * load[used]
    axes.add_collection(LineCollection(list(ends[used]), colors=style.OURS, linewidths=widths))
    for (tail, head), width in zip(ends[used], widths, strict=True):
        if used.sum() <= _MOST_ARROWS and scale > 0.5:
            arrow = {"arrowstyle": "-|>", "color": style.OURS, "lw": 0}
            arrow |= {"shrinkA": 0, "shrinkB": 0, "mutation_scale": 8 + 3 * width}
            tip = tail + 0.68 * (head - tail)
            axes.annotate("", tip, tail, arrowprops=arrow)
    axes.scatter(*places.T, s=9 * scale**2, color=style.GREY, lw=0, zorder=3)
    axes.scatter(*places.T, s=160 * scale * stored, color=style.ORANGE, lw=0, zorder=4)
    if len(places) <= _MOST_NAMED:
        for name, place in zip(style.labels(network.node_names, _NAME_WIDTH), places, strict=True):
            is_low = place[1] < np.median(places[:, 1]) - 0.1 * np.ptp(places[:, 1])
            options = {"textcoords": "offset points", "ha": "center", "va": "center", "zorder": 5}
            axes.annotate(name, place, (0, -11 if is_low else 11), fontsize=8, **options)
    axes.margins(0.14 * scale)
    axes.set_aspect("equal", "datalim")
    axes.set_axis_off()
