"""Draws the chapter's figures from results that are handed to it."""

from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from repro import InputError, flows
from repro._support import style
from repro.flows.instances import EXAMPLES
from repro.flows.plots import draw_gap, draw_moments
from repro.papers.flows.benchmark import LOOSE_GAP
from repro.papers.flows.fits import FITTED_ARC, UNUSED_ARC
from repro.papers.flows.printed import printed_table
from repro.papers.flows.worked import Patch, functions

_PLACES = {
    "3.1": {"1": (0, 0), "2": (1, 1), "3": (1, -1), "4": (2, 0)},
    "3.3": {str(node + 1): (node // 3, 1 - node % 3) for node in range(12)},
}
_NAMES = {"UD": "uniform", "Descent": "descent", "ADR": "adr"}
# A bar shorter than this share of the horizon has no room for its rate.
_LABELLED_SHARE = 0.035
_LOOKS = dict(zip(flows.METHODS, zip(cycle(style.PALETTE), "os^vPDX"), strict=True))


@style.styled
def draw_network(network: flows.Network) -> Figure:
    """The network of one of the examples, with its data as they are given."""
    number = "3.1" if len(network.node_names) == len(_PLACES["3.1"]) else "3.3"
    places = _PLACES[number]
    if set(network.node_names) != set(places):
        raise InputError("this draws only the paper's examples; flows.plot draws any network")
    figure, axes = style.subplots(height=2.0 if number == "3.1" else 3.0)
    for arc in network.arcs:
        ends = arc["from"], arc["to"]
        tail, head = (np.array(places[node]) for node in ends)
        arrow = {"arrowstyle": "-|>", "color": style.GREY, "shrinkA": 14, "shrinkB": 14}
        axes.annotate("", head, tail, arrowprops=arrow)
        cost = f"{arc['cost']:.3g} {'+−'[int(arc['cost_slope'] < 0)]} {abs(arc['cost_slope']):g}t"
        cost = cost.replace(" 1t", " t")
        cost = {FITTED_ARC: f"{cost}, fitted", UNUSED_ARC: "not printed"}.get(ends, cost)
        transit = f", λ = {arc['transit_time']:g}" * (number == "3.3")
        colour = style.RED if ends in (FITTED_ARC, UNUSED_ARC) else style.INK
        label = {"color": colour, "fontsize": 9, "bbox": {"fc": "white", "ec": "none", "pad": 1}}
        text = f"{cost}\na = {arc['capacity']:g}{transit}"
        axes.text(*(tail + head) / 2, text, ha="center", va="center", **label)
    for name, rows in zip(network.node_names, network.node_rows, strict=True):
        given = network.nodes["supply_rate"][rows] + network.nodes["initial_storage"][rows]
        colour = style.SKY if given.max() > 0 else style.ORANGE if given.min() < 0 else style.PALE
        axes.plot(*places[name], "o", ms=24, color=colour)
        axes.text(*places[name], name, ha="center", va="center")
    axes.set(xlim=(-0.3, max(x for x, _ in places.values()) + 0.3), ylim=(-1.2, 1.2))
    axes.set_axis_off()
    return figure


@style.styled
def draw_patch(patch: Patch) -> Figure:
    """On the arc and interval where it shows best."""
    halves = patch.better.rate
    uneven = np.abs(halves[:, ::2] - halves[:, 1::2])
    mixed = (patch.current.rate > halves[:, ::2]) != (patch.current.rate > halves[:, 1::2])
    arc, interval = np.unravel_index(np.argmax(uneven * (1 + mixed)), uneven.shape)
    tail, head, _name = patch.current.partition.data.network.arc_names[arc]
    figure, panels = style.subplots(1, 3, height=2.0, sharey=True)
    shown = {
        "The flow of DP(P)": (patch.current, style.GREY),
        "The flow of AP(P)": (patch.better, style.ORANGE),
        f"Patched, with ε = {patch.epsilon:.2f}": (patch.patched(patch.epsilon), style.OURS),
    }
    for axes, (title, (flow, colour)) in zip(panels, shown.items(), strict=True):
        own = np.flatnonzero(flow.partition.base == interval)
        times = flow.partition.times[own[0] : own[-1] + 2]
        rates = flow.rate[arc, own] / flow.partition.data.length[interval]
        steps = np.repeat(times, 2)[1:-1], np.repeat(rates, 2)
        axes.plot(*steps, color=colour, lw=2.5, label=title)
        axes.set(title=title, xlabel="time")
    panels[0].set(ylabel=f"rate into arc ({tail}, {head})", ylim=(0, None))
    return figure


@style.styled
def draw_gaps(tables: Mapping[str, Mapping[str, pd.DataFrame]]) -> Figure:
    """Our rows, by example and algorithm, beside the printed ones."""
    figure, panels = style.subplots(1, 3, height=2.9)
    for axes, number in zip(panels, EXAMPLES, strict=True):
        table = printed_table(number)
        for algorithm, method in _NAMES.items():
            own = tables[number][algorithm]
            colour, marker = _LOOKS[method]
            axes.loglog(own["# BP"], own.gap, color=colour, marker=marker, label=algorithm)
            rows = [row for row in table.rows if row.startswith(algorithm)]
            printed = ([table[row, column].value for row in rows] for column in ("# BP", "gap"))
            hollow = {"color": colour, "marker": marker, "mfc": "none", "ms": 8, "lw": 1}
            axes.loglog(*printed, ":", label=f"{algorithm}, as printed", **hollow)
        axes.set(title=f"Example {number}", xlabel="intervals")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.xaxis.set_major_formatter(ScalarFormatter())
        axes.xaxis.set_minor_formatter(NullFormatter())
    panels[0].set_ylabel("DP − AP, in units of cost")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


@style.styled
def draw_purification(start: flows.Plan, end: flows.Plan) -> Figure:
    """Two plans for Example 3.1."""
    figure, panels = style.subplots(1, 3, height=2.0, sharey=True)
    times = np.linspace(0, 10, 2001)[:-1]
    for axes, name in zip(panels, ("x12", "x24", "x34"), strict=True):
        axes.plot(times, functions(start)[name](times), color=style.ORANGE, lw=3, label="before")
        axes.plot(times, functions(end)[name](times), color=style.OURS, label="after")
        axes.set(title=f"Arc ({name[1]}, {name[2]})", xlabel="time")
    panels[0].set_ylabel("rate of flow")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


@style.styled
def draw_methods(plans: Mapping[str, flows.Plan]) -> Figure:
    """The gap and the size of each method's iterations."""
    figure, (gaps, sizes) = style.subplots(1, 2, height=2.5)
    for method, plan in plans.items():
        history, (colour, marker) = plan.tables["iterations"], _LOOKS[method]
        line = {"color": colour, "marker": marker, "label": method}
        draw_gap(gaps, history.iteration, history.upper, history.lower, **line)
        sizes.semilogy(history.iteration, history.intervals, **line)
    sizes.set(xlabel="iteration", ylabel="intervals")
    figure.legend(*gaps.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


@style.styled
def draw_scaling(runs: pd.DataFrame) -> Figure:
    """The median time and gap of the benchmark's runs, by the number of nodes."""
    figure, (times, gaps) = style.subplots(1, 2, height=2.5)
    for (method, asked), own in runs.groupby(["method", "asked"]):
        medians, (colour, marker) = (
            own.groupby("nodes")[["seconds", "gap"]].median(),
            _LOOKS[str(method)],
        )
        label = f"{method}, asked for {asked:.0e}".replace("e-0", "e-")
        line = {"color": colour, "marker": marker, "ls": "-" if asked == LOOSE_GAP else "--"}
        times.loglog(medians.seconds, label=label, **line)
        gaps.loglog(medians.gap, label=label, **line)
    times.set(xlabel="nodes", ylabel="processor seconds")
    gaps.set(xlabel="nodes", ylabel="relative gap reached")
    figure.legend(*times.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


@style.styled
def draw_evacuation(town: flows.Network, plan: flows.Plan) -> Figure:
    """A plan for a `road_grid`, whose crossings are named by their places."""
    places = np.array([name.split(",") for name in town.node_names if name != "safe"], float)
    safe = town.node_names.tolist().index("safe")
    figure, panels = style.subplots(1, 4, height=2.2)
    draw_moments(panels, town, plan, np.insert(places, safe, (places.max() / 2, -2), axis=0), safe)
    return figure


@style.styled
def draw_bounds(runs: pd.DataFrame, best: float) -> Figure:
    """An algorithm's rows, and the optimum that they enclose."""
    figure, axes = style.subplots(height=2.0)
    axes.axhline(best, color=style.GREY, lw=1, label="the optimum")
    axes.plot(runs.n, runs.DP, "o-", color=style.OURS, label="DP(P), a feasible flow")
    axes.plot(runs.n, runs.AP, "s-", color=style.ORANGE, label="AP(P), a lower bound")
    axes.set_xticks(runs.n, list(map(str, runs["# BP"])))
    axes.set(xlabel="intervals in P", ylabel="cost")
    axes.legend()
    return figure


@style.styled
def draw_optimum(network: flows.Network, plan: flows.Plan) -> Figure:
    """When each arc is used and how fully, and beneath that what each node stores."""
    used = plan.tables["flows"]
    arcs = list(dict.fromkeys(zip(used["from"], used["to"], strict=True)))
    heights = [0.36 * len(arcs) + 0.3, 1.6]
    figure, (rates, stores) = style.subplots(
        2, 1, height=sum(heights) + 0.9, height_ratios=heights, sharex=True
    )
    capacity = {(arc["from"], arc["to"]): arc["capacity"] for arc in network.arcs}
    for run in used.to_dict("records"):
        ends, length = (run["from"], run["to"]), run["end"] - run["start"]
        level, is_full = -arcs.index(ends), np.isclose(run["rate"], capacity[ends])
        look = {"color": style.OURS if is_full else style.SKY, "edgecolor": "white"}
        rates.barh(level, length, 0.72, run["start"], **look)
        if length > _LABELLED_SHARE * network.horizon:
            text = {"ha": "center", "va": "center", "color": "white" if is_full else style.INK}
            rates.text(run["start"] + length / 2, level, f"{run['rate']:.3g}", size=8.5, **text)
    rates.set_yticks(-np.arange(len(arcs)), [f"{tail} → {head}" for tail, head in arcs])
    rates.set(title="Rate of flow into each arc", ylabel="arc")
    rates.grid(axis="y", visible=False)
    keys = {"full": style.OURS, "partly used": style.SKY}
    handles = [Rectangle((0, 0), 1, 1, color=colour) for colour in keys.values()]
    rates.legend(handles, keys, loc="upper left", bbox_to_anchor=(1, 1), handlelength=1)
    by_node = plan.tables["storage"].groupby("node", sort=False)
    for index, (node, own) in enumerate(by_node):
        dashes = "-" if index < len(style.PALETTE) - 1 else "--"
        colour = style.PALETTE[index % (len(style.PALETTE) - 1)]
        stores.plot(own.time, own.amount, dashes, color=colour, label=f"node {node}")
    stores.set(title="Storage at each node", xlabel="time", ylabel="amount")
    stores.set_xlim(0, network.horizon)
    columns = 1 + (by_node.ngroups > 6)
    stores.legend(loc="upper left", bbox_to_anchor=(1, 1), handlelength=1.4, ncols=columns)
    return figure


@style.styled
def draw_descent_counts(counts: pd.DataFrame) -> Figure:
    """The breakpoints that the Descent Algorithm's flow needs, as printed and counted two ways."""
    figure, panels = style.subplots(1, 3, height=2.5, sharey=True)
    looks = {
        "As printed": (style.PRINTED, ":s"),
        "Ours, to the last bit": (style.ORANGE, "-^"),
        "Ours, to 0.0001": (style.OURS, "-o"),
    }
    for axes, (number, own) in zip(panels, counts.groupby("Example"), strict=True):
        for column, (colour, line) in looks.items():
            axes.semilogy(own.n, own[column], line, color=colour, label=column)
        axes.set(title=f"Example {number}", xlabel="iteration", xticks=own.n)
        axes.yaxis.set_major_formatter(ScalarFormatter())
    panels[0].set_ylabel("breakpoints of the flow")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
