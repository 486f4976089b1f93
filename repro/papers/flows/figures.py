"""The chapter's figures."""

from collections.abc import Mapping
from functools import partial
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from repro import flows
from repro._support import style
from repro.flows.instances import EXAMPLES, example
from repro.flows.plots import draw_gap, draw_moments
from repro.papers.evidence import Evidence
from repro.papers.flows.benchmark import BENCHMARK, LOOSE_GAP
from repro.papers.flows.claims_descent import fitted_descent_rows
from repro.papers.flows.claims_optima import optimum
from repro.papers.flows.claims_tables import fitted_removal_rows
from repro.papers.flows.fits import FITTED_ARC, UNUSED_ARC, network_of
from repro.papers.flows.printed import printed_table
from repro.papers.flows.runs import uniform_rows
from repro.papers.flows.worked import Patch, example_4_1, first_patch, functions
from repro.papers.paper import Illustration

_PLACES = {
    "3.1": {"1": (0, 0), "2": (1, 1), "3": (1, -1), "4": (2, 0)},
    "3.3": {str(node + 1): (node // 3, 1 - node % 3) for node in range(12)},
}
_NAMES = {"UD": "uniform", "Descent": "descent", "ADR": "adaptive-removal"}
_LOOKS = dict(zip(flows.METHODS, zip(cycle(style.PALETTE), "os^vPDX"), strict=True))


@style.styled
def draw_network(network: flows.Network) -> Figure:
    """The network of one of the examples, with its data as they are given."""
    number = "3.1" if len(network.node_names) == len(_PLACES["3.1"]) else "3.3"
    places = _PLACES[number]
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
        axes.stairs(flow.rate[arc, own], times, baseline=None, color=colour, lw=2.5)
        axes.set(title=title, xlabel="time")
    panels[0].set_ylabel(f"rate into arc ({tail}, {head})")
    return figure


@style.styled
def draw_gaps(tables: Mapping[str, Mapping[str, pd.DataFrame]]) -> Figure:
    """Our rows, by example and algorithm, beside the printed ones."""
    figure, panels = style.subplots(1, 3, height=2.5)
    for axes, number in zip(panels, EXAMPLES, strict=True):
        table = printed_table(number)
        for algorithm, method in _NAMES.items():
            own = tables[number][algorithm]
            colour, marker = _LOOKS[method]
            axes.loglog(own["# BP"], own.gap, color=colour, marker=marker, label=algorithm)
            rows = [row for row in table.rows if row.startswith(algorithm)]
            printed = ([table[row, column].value for row in rows] for column in ("# BP", "gap"))
            axes.loglog(*printed, ":", color=colour, marker=marker, mfc="none", ms=8, lw=1)
        axes.set(title=f"Example {number}", xlabel="intervals")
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
    figure.legend(*gaps.get_legend_handles_labels(), loc="outside upper center", ncols=3)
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
        gaps.loglog(medians.gap, **line)
    times.set(xlabel="nodes", ylabel="processor seconds")
    gaps.set(xlabel="nodes", ylabel="relative gap reached")
    figure.legend(loc="outside upper center", ncols=3)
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
    axes.set_xticks(runs.n, runs["# BP"])
    axes.set(xlabel="intervals in P", ylabel="cost")
    axes.legend()
    return figure


def _gaps(_: Evidence) -> Figure:
    return draw_gaps(
        {
            number: {
                "UD": uniform_rows(network_of(number)),
                "Descent": fitted_descent_rows(number),
                "ADR": fitted_removal_rows(number),
            }
            for number in EXAMPLES
        }
    )


def _methods(_: Evidence) -> Figure:
    solve = partial(flows.solve, example("3.2"), iterations=7, gap=1e-9)
    return draw_methods({method: solve(method) for method in flows.METHODS})


def _plan(_: Evidence) -> Figure:
    network = example("3.2")
    return flows.plot(network, flows.solve(network))


ILLUSTRATIONS = [
    Illustration(
        "figure-1",
        lambda _: draw_patch(first_patch(example("3.2"))),
        "Figure 1. Patching, on one arc and one interval in the first step on Example 3.2.",
        "Three step functions: a constant rate, a rate that steps up to it at the midpoint, and "
        "the patched rate, which steps up sooner.",
    ),
    Illustration(
        "figure-2",
        lambda _: draw_network(network_of("3.1")),
        "Figure 2. The network of Examples 3.1 and 3.2, with each arc's cost and capacity a.",
        "Four nodes in a diamond. Node 1 sends to 2 and 3, node 2 to 3 and 4, and node 3 to 4.",
    ),
    Illustration(
        "figure-3",
        lambda _: draw_network(network_of("3.3")),
        "Figure 3. The network of Example 3.3, with costs, capacities a and transit times λ. Blue "
        "nodes supply, and the orange one demands. The two costs in red are not in our copy.",
        "Twelve nodes in three rows, with arcs that lead from the left towards node 11.",
    ),
    Illustration(
        "bounds",
        lambda evidence: draw_bounds(uniform_rows(example("3.1")), float(optimum(evidence, "3.1"))),
        "The two bounds on Example 3.1, as every interval is halved.",
        "An upper bound falls and a lower bound rises towards the optimum.",
    ),
    Illustration(
        "gaps",
        _gaps,
        "Tables 1 to 3 as curves. Ours are solid, and the printed values are dotted and hollow.",
        "The gap against the number of intervals for three algorithms on three examples. ADR "
        "reaches a small gap with the fewest intervals.",
    ),
    Illustration(
        "purification",
        lambda _: draw_purification(*example_4_1()[1:]),
        "Example 4.1. The three arcs that purification changes.",
        "Rates that lay between their bounds become bursts at full rate.",
    ),
    Illustration(
        "optimum",
        _plan,
        "The optimal flow of Example 3.2, its storage, and the gap as the method exact closed it.",
        "The network at three moments, bands that show each arc's rate over time, lines for the "
        "storage at the nodes, and a gap that falls to rounding error.",
    ),
    Illustration(
        "methods",
        _methods,
        "All six methods on Example 3.2. An iteration of exact takes several rounds, and its "
        "closed gap is drawn at 10⁻¹².",
        "The gap of exact closes, and the others fall steadily. The partitions of uniform and "
        "descent grow exponentially, and the others stay small.",
    ),
    Illustration(
        "scaling",
        lambda evidence: draw_scaling(evidence.full(BENCHMARK.experiment)["size"]),
        "Random networks with three arcs a node: the time to solve them, and the gap that was "
        "proven. Both methods have warm starts. From 300 nodes, uniform stops at its size limit.",
        "The method exact reaches each gap that is asked for, at a time that grows faster than the "
        "size. Uniform is slower to 1e-6, and stops short of it on the largest networks.",
    ),
]
