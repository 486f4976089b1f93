"""Figures of the random fleets."""

from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from repro._support import style
from repro.papers.evidence import Evidence
from repro.papers.maintenance.claims_errors import sample_extremes
from repro.papers.maintenance.comparison import DYNAMIC, GROUPS, IMPROVED, SETUPS
from repro.papers.maintenance.experiments import RANDOM
from repro.papers.maintenance.figures_situations import PANELS, draw_moves, first_showing
from repro.papers.maintenance.printed_tables import COLUMNS, MAXIMUM, printed_column
from repro.papers.maintenance.situations import SKETCHES


@style.styled
def draw_situations(setup: float, seed: int) -> Figure:
    """The sketches that can arise, side by side, from fleets with this set-up cost."""
    figure, panels = style.subplots(2, 4, height=3.7)
    real = {name: n for each in PANELS.values() for name, n in each.items() if name in SKETCHES}
    for axes, (situation, moves) in zip(panels.flat, real.items(), strict=False):
        draw_moves(axes, *first_showing(situation, moves, setup, seed), moves)
        axes.set_title(fill(f"Fig. {SKETCHES[situation]}: {situation}", 21), fontsize=8)
        axes.locator_params(nbins=2)
        axes.tick_params(labelsize=7)
    key = panels.flat[-1]
    for colour, label in ((style.GREY, "cost curve Γ"), (style.OURS, "step"), (style.RED, "jump")):
        key.plot([], color=colour, label=label)
    key.legend(loc="center")
    key.axis("off")
    figure.supxlabel("basic period T (time units)", fontsize=10)
    figure.supylabel("cost per unit of time, without u ($)", fontsize=10)
    return figure


@style.styled
def draw_steps(right: pd.DataFrame, slipped: pd.DataFrame) -> Figure:
    """The printed steps, against rows of `side_by_side` without the slip and with it."""
    figure, panels = style.subplots(2, 3, height=4.4, sharex=True, sharey=True)
    for axes, groups in zip(panels.flat, GROUPS, strict=True):
        for search, colour in (("dynamic", style.PEER), ("improved", style.OURS)):
            mean, column = f"mean_{search}", printed_column(COLUMNS[search])
            axes.plot(right[mean][groups], color=colour, ls=":", label=f"{search}, equation 19")
            axes.plot(slipped[mean][groups], color=colour, label=f"{search}, with the slip")
            printed = [column[groups, setup].value for setup in SETUPS]
            marker = {"marker": "D" if search == "dynamic" else "o", "ls": "", "ms": 3.5}
            axes.plot(SETUPS, printed, color=style.PRINTED, label=f"{search}, printed", **marker)
        axes.set(title=f"{groups} groups", xscale="log")
    figure.legend(handles=panels[0, 0].lines, loc="outside upper center", ncols=2)
    figure.supxlabel("set-up cost S ($)", fontsize=10)
    figure.supylabel("mean steps", fontsize=10)
    return figure


@style.styled
def maxima(evidence: Evidence) -> Figure:
    errors = sample_extremes(evidence)
    printed = {key: cell.value for key, cell in printed_column(MAXIMUM).items() if cell.value < 0}
    ours, theirs = -errors["mean"][list(printed)], -np.array(list(printed.values()))
    figure, axes = style.subplots(height=3.2)
    span = [theirs.min(), theirs.max()]
    axes.loglog(span, span, color=style.GREY, ls="--", lw=1, label="equal")
    axes.plot(theirs, ours, "o", color=style.OURS, label="a setting")
    odd = int(np.abs(np.log(ours / theirs)).argmax())
    name = "m = {}, S = {}  ".format(*list(printed)[odd])
    axes.text(theirs[odd], ours.iloc[odd], name, ha="right", va="center")
    axes.set(
        xlabel="printed maximum error, without its sign (%)",
        ylabel="our most negative error,\nwithout its sign (%)",
    )
    axes.legend()
    return figure


@style.styled
def effort(evidence: Evidence) -> Figure:
    figure, (work, wrong) = style.subplots(1, 2, height=3.6)
    methods = ("junction", "junction-sweep", IMPROVED, DYNAMIC, "goyal-gunasekaran")
    for method, marker in zip(methods, "osD^v", strict=True):
        rows = evidence[RANDOM]["methods"].query("method == @method").groupby("groups")
        work.loglog(rows.all_steps.mean(), marker=marker, label=method)
        wrong.semilogx(100 * rows.missed.sum() / rows.fleets.sum(), marker=marker, label=method)
    for axes, label in ((work, "mean steps"), (wrong, "fleets not solved exactly (%)")):
        axes.set(xlabel="number of groups", ylabel=label)
        axes.set_xticks(GROUPS, map(str, GROUPS))
        axes.set_xticks([], minor=True)
    figure.legend(handles=work.lines, loc="outside upper center", ncols=3)
    return figure
