"""The chapter's figures."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from repro import speed
from repro._support import style
from repro.ledger import published
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Illustration
from repro.papers.speed.case_study import asia_europe, percent_change, relaxations
from repro.papers.speed.costs import TABLE_SIZES, printed_instances
from repro.papers.speed.experiments import OBJECTIVES
from repro.papers.speed.fits import ROAD_LIMIT
from repro.papers.speed.tables import mean_times
from repro.papers.speed.world_map import port_places, route_map


@style.styled
def _steps(_: Evidence) -> Figure:
    route = asia_europe()
    figure, axes = style.subplots()
    place = {port: index for index, port in enumerate(route.stop)}
    closes = dict(zip(route.stop, route.latest, strict=True))
    axes.axhline(0, color=style.GREY, lw=1)
    axes.vlines(
        list(place.values()), route.earliest - route.latest, 0, style.PALE, lw=16, label="window"
    )
    for (name, row), marker in zip(relaxations(route).iterrows(), "osD", strict=False):
        times = row.dropna().to_dict()
        late = [time - closes[port] for port, time in times.items()]
        axes.plot([place[port] for port in times], late, marker=marker, label=name)
    axes.set_xticks(list(place.values()), list(place))
    axes.set_ylabel("hours after the window closes")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4)
    return figure


@style.styled
def _what_if(_: Evidence) -> Figure:
    text, route = published("speed", "text"), asia_europe()
    figure, panels = style.subplots(1, 2, height=3.2, sharey=True)
    printed = {
        "Suez": -text["saving from a later Suez window"].value,
        "Algeciras": text["cost of an earlier Algeciras deadline"].value,
    }
    for axes, (port, change) in zip(panels, printed.items(), strict=True):
        stop = list(route.stop).index(port)
        hours = route.latest[stop] + np.linspace(-16, 16, 65)
        changes = [percent_change(route, port, latest=hour) for hour in hours]
        axes.plot(hours, changes, color=style.OURS, label="ours")
        axes.plot(
            text[f"{port} closes at (h)"].value, change, "D", color=style.PRINTED, label="printed"
        )
        axes.axvline(route.latest[stop], color=style.GREY, ls=":", label="as in Table 1")
        axes.set_xlabel(f"the {port} window closes (hour)")
    panels[0].set_ylabel("change in fuel (%)")
    panels[1].legend()
    return figure


@style.styled
def _objectives(evidence: Evidence) -> Figure:
    ours = evidence[OBJECTIVES]["instances"].groupby(["family", "nodes"]).objective
    figure, (sea, road) = style.subplots(1, 2, height=2.8)
    nodes = TABLE_SIZES[-1]
    for axes, recipe, colour, label in (
        (sea, "maritime", style.OURS, "ours, by the recipe"),
        (road, "road", style.OURS, "ours, 60 mph as stated"),
        (road, "road-fitted", style.PEER, f"ours, {ROAD_LIMIT.use():g} mph (fitted)"),
    ):
        axes.hist(ours.get_group((recipe, nodes)), 10, color=colour, label=label)
    for axes, family, unit in ((sea, "maritime", "tonnes of fuel"), (road, "road", "emissions")):
        printed = [cell.value for cell in printed_instances(family, nodes, "Algorithm 1 objective")]
        top = axes.get_ylim()[1]
        axes.plot(
            printed, [1.06 * top] * len(printed), "|", ms=12, color=style.PRINTED, label="printed"
        )
        axes.set(title=family.capitalize(), xlabel=f"optimal cost ({unit})", ylim=(0, 1.65 * top))
        axes.locator_params(axis="x", nbins=4)
        axes.legend(loc="upper left")
    sea.set_ylabel("routes")
    return figure


@style.styled
def _times(family: str, table: str, evidence: Evidence) -> Figure:
    """Figure 2 or 3.

    Args:
        family: ``maritime`` or ``road``.
        table: The printed table of that family's mean times.
        evidence: Holds our own times.
    """
    times, printed = mean_times(evidence).xs(family), published("speed", table)
    figure, axes = style.subplots(height=3.6)
    for column, name, colour in (
        ("cvxpy_seconds", "CVXPY", style.PEER),
        ("paper_seconds", "Algorithm 1", style.OURS),
        ("our_seconds", "our own method", style.GREEN),
    ):
        axes.loglog(times.index, times[column], ".-", color=colour, label=name)
    for row, colour in (("CVX", style.PEER), ("Algorithm 1", style.OURS)):
        seconds = [cell.value for cell in printed.row(row)]
        axes.loglog(
            TABLE_SIZES, seconds, "D:", color=colour, mfc="white", label=f"{row}, as printed"
        )
    axes.set(xlabel="nodes", ylabel="mean time (s)")
    figure.legend(loc="outside right center")
    return figure


ILLUSTRATIONS = [
    Illustration(
        "figure-1",
        route_map,
        "Figure 1. The seven ports of the case study, in the order of the voyage. The track is "
        "only a sketch, and the distances come from Table 1. The coastlines are Natural Earth's.",
        "A map of the route from Shanghai by Busan, Manila, Singapore and Suez to Rotterdam.",
        data=port_places,
    ),
    Illustration(
        "steps",
        _steps,
        "The three relaxations of Table 2. Each grey bar is a port's window, drawn so that it "
        "closes at 0. The first relaxation is late at Suez. Once Suez is pinned to the end of its "
        "window, the two halves of the voyage keep every window.",
        "Lines of service times over seven ports; only the first relaxation rises above a window.",
    ),
    Illustration(
        "plan",
        lambda _: speed.plot(asia_europe(), speed.solve(asia_europe())),
        "The optimal plan, as speed.plot draws it. Speeds are in knots and times in hours.",
        "Speeds rise along the route, and of the ports of call only Suez has a price.",
    ),
    Illustration(
        "what-if",
        _what_if,
        "How the voyage's fuel changes as the window at Suez or at Algeciras closes earlier or "
        "later. The diamonds are the two changes that the paper reports.",
        "Fuel falls as either window closes later, until that window no longer binds.",
    ),
    Illustration(
        "objectives",
        _objectives,
        "The optimal costs of routes with 5,000 nodes. The marks at the top are the paper's ten "
        "instances, and the histograms show ours. On the road, ours meet the paper's only with a "
        "fitted speed limit.",
        "The printed maritime costs lie among ours. The road costs do so only at the fitted limit.",
    ),
    *(
        Illustration(
            f"figure-{number}",
            partial(_times, family, table),
            f"Figure {number}. The mean running time on {family} instances, against the number of "
            "nodes. Algorithm 1 is the paper's method, compiled, and CVXPY stands in for CVX. The "
            "lowest line is our own faster method. The hollow diamonds are the means printed in "
            f"Table {table[-1]}, which come from Matlab on another machine.",
            "On logarithmic axes, Algorithm 1 stays below CVXPY at every size, and our own method "
            "stays below both.",
        )
        for number, family, table in ((2, "maritime", "table-4"), (3, "road", "table-6"))
    ),
]
