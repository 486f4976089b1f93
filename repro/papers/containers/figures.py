"""The chapter's figures."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from repro import containers
from repro._support import style
from repro.containers.evaluation.out_of_sample import percent_above
from repro.ledger import published
from repro.papers.containers import diagrams, theory
from repro.papers.containers.experiments import CURVATURE, NETWORKS, SENSITIVITY, USUAL_VARIATION
from repro.papers.containers.one_variable import best_shipment
from repro.papers.containers.outcomes import NAMES, Trial, trial
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Illustration

_LOOKS = {
    "myopic": (style.GREY, "v"),
    "mean-value": (style.PURPLE, "^"),
    "l-shaped": (style.ORANGE, "s"),
    "l-shaped-strong": (style.RED, "D"),
    "spell": (style.BLUE, "o"),
    "spell-refined": (style.GREEN, "P"),
}
_SMALLEST_GAP = 0.01
_STEPS_DRAWN = 600


def _look(method: str) -> dict[str, Any]:
    colour, marker = _LOOKS[method]
    return {"color": colour, "marker": marker, "label": NAMES[method]}


def _plain_ticks(*axes: Any) -> None:
    for axis in axes:
        axis.set_major_formatter(lambda value, _: f"{value:,g}")
        axis.set_minor_formatter(NullFormatter())


@style.styled
def draw_two_ports(seed: int = 0, iterations: int = _STEPS_DRAWN) -> Figure:
    """SPELL's plans on the two-port problem, with a panel for each reading of Steps 5 and 6."""
    figure, panels = style.subplots(1, 3, height=2.8, sharey=True)
    titles = {
        "above": "The slope above",
        "held": "Either slope, g held",
        "redrawn": "Either slope, new g",
    }
    for axes, (variant, title) in zip(panels, titles.items(), strict=True):
        plans = [step.x for step in theory.run(variant, iterations, seed)]
        axes.plot(range(1, len(plans) + 1), plans, color=style.OURS, lw=1, label="SPELL's plan")
        axes.axhline(best_shipment(), color=style.ORANGE, ls="--", label="the optimum")
        axes.set(title=title, xlabel="iteration", ylim=(28, 42))
    panels[0].set_ylabel("containers shipped")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


@style.styled
def _convergence(evidence: Evidence) -> Figure:
    figure, panels = style.subplots(1, 3, height=2.8, sharey=True)
    for axes, network in zip(panels, NETWORKS, strict=True):
        plans = trial(evidence, network)
        for method in (method for method in _LOOKS if method in plans):
            counts = list(plans.costs[method])
            gaps = [percent_above(plans.costs[method][count], plans.best)[0] for count in counts]
            if method in ("myopic", "mean-value"):
                axes.axhline(gaps[0], ls="--", **_look(method) | {"marker": ""})
            else:
                axes.plot(counts, np.maximum(gaps, _SMALLEST_GAP), **_look(method))
        title = f"{network}, split slots" if plans.settings["split"] else network
        axes.set(title=title, xscale="log", yscale="log", xlabel="iterations", xlim=(8, 6000))
        _plain_ticks(axes.xaxis, axes.yaxis)
    panels[0].set_ylabel("above the best known plan (%)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


@style.styled
def _uncertainty(evidence: Evidence) -> Figure:
    results = evidence.full(SENSITIVITY)
    variations = results.settings["variation"]
    trials = [Trial(results, setting="variation", value=value) for value in variations]
    figure, axes = style.subplots()
    for method in ("myopic", "spell", "l-shaped-strong"):
        gaps = [percent_above(plans[method], plans["posterior"])[0] for plans in trials]
        axes.plot(variations, gaps, **_look(method))
    printed = published("containers", "text")["largest gap of SPELL to the posterior bound"]
    axes.axhline(printed.value, color=style.PRINTED, ls=":", label="printed for SPELL")
    axes.set(xscale="log", yscale="log", ylabel="above the posterior bound (%)")
    axes.set_xlabel("standard deviation over mean, of weekly supply, demand and free slots")
    axes.set_xticks(variations)
    _plain_ticks(axes.xaxis, axes.yaxis)
    figure.legend(loc="outside upper center", ncols=4)
    return figure


@style.styled
def _settings(evidence: Evidence) -> Figure:
    results = evidence.full(SENSITIVITY)
    optimum = Trial(results, setting="variation", value=USUAL_VARIATION)["l-shaped-strong"]
    figure, panels = style.subplots(1, 2, height=3.0, sharey=True)
    labels = {
        "delta": f"δ (containers), at c = {CURVATURE['P1']:g}",
        "curvature": "c (US$ a container²), at δ = 2",
    }
    for axes, (setting, label) in zip(panels, labels.items(), strict=True):
        values = results.settings[setting]
        trials = (Trial(results, setting=setting, value=value) for value in values)
        gaps = [percent_above(plans["spell"], optimum)[0] for plans in trials]
        axes.plot(values, np.maximum(gaps, _SMALLEST_GAP), **_look("spell"))
        axes.set(xscale="log", yscale="log", xlabel=style.literal(label))
        _plain_ticks(axes.xaxis, axes.yaxis)
    panels[0].set_xticks(results.settings["delta"])
    panels[0].set_ylabel("above the sampled optimum (%)")
    return figure


def _plan(_: Evidence) -> Figure:
    liner = containers.instances.four_ports()
    return containers.plot(liner, containers.solve(liner))


def _moves(_: Evidence) -> pd.DataFrame:
    return containers.solve(containers.instances.four_ports()).tables["moves"]


ILLUSTRATIONS = [
    Illustration(
        "figure-1",
        diagrams.route_map,
        "Figure 1. The paper's transpacific service, among the 56 ports of its largest network. "
        "The track is a sketch, and which ports lack empty containers is our own assumption. "
        "Coastlines: Natural Earth.",
        "Ports by longitude and latitude. A loop joins four Asian ports, through Panama, to New "
        "York, Norfolk and Savannah.",
        diagrams.route_data,
    ),
    Illustration(
        "figure-2",
        diagrams.time_space,
        "Figure 2. The time-space network of one weekly service and three ports, as our solver "
        "builds it. Each day's supply, demand and leases enter or leave at the round nodes. The "
        "containers on the four arcs that leave week 1 are the state.",
        "Three rows of nodes over 14 days, joined by storage, lifting and sailing arcs. The four "
        "arcs that cross from week 1 to week 2 are the state.",
        diagrams.time_space_data,
    ),
    Illustration(
        "figure-3",
        diagrams.flowchart,
        "Figure 3. The flowchart of SPELL, in our words and with the paper's step numbers.",
        "A flowchart: learn from a scenario, plan again, and project while the plan moves with no "
        "slope changing.",
        diagrams.flowchart_data,
    ),
    Illustration(
        "two-ports",
        lambda _: draw_two_ports(),
        "SPELL's plans on the two-port problem, under three readings of which slope a breakpoint "
        "has in Step 5, and of the subgradient g in Step 6. All three meet the same demands.",
        "With the slope above, the plan hops between the breakpoints next to the optimum, 35. "
        "With the subgradient held, it sweeps to and fro. With a new one, it settles near 35.",
    ),
    Illustration(
        "convergence",
        _convergence,
        "How far each method is from the best known plan as its iterations go on, under the normal "
        f"distribution. Distances under {_SMALLEST_GAP}% are drawn at that value. An iteration of "
        "an L-shaped method solves its whole sample, and one of SPELL a single scenario.",
        "Distance against iterations on P1, P2 and P3. The paper's L-shaped method leads on P1, "
        "catches up with SPELL late on P2, and stays behind it on P3.",
    ),
    Illustration(
        "uncertainty",
        _uncertainty,
        "The gap to the posterior bound on P1, against the amount of uncertainty. The strong "
        "L-shaped method gives the optimum for a sample of 1,000 scenarios. SPELL keeps the same "
        "curvature c and width of segment δ throughout.",
        "The gap of the best plan grows in proportion to the uncertainty, and is as small as the "
        "printed one only when there is almost none.",
    ),
    Illustration(
        "settings",
        _settings,
        "SPELL's distance from the sampled optimum of P1 after 2,000 iterations, against its two "
        "settings: the distance δ between breakpoints, and the curvature c.",
        "The distance grows with δ, and is large when c is far too small or too large.",
    ),
    Illustration(
        "plan",
        _plan,
        "The default method's plan for week 1, on a small network of four ports.",
        "A map and bars for four ports: Tokyo and Busan load empties, and Qingdao and Shanghai "
        "unload them and expect small shortages later.",
        _moves,
    ),
]
