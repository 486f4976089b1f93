"""Figures of one fleet's cost curve, and of the searches on it."""

import numpy as np
from matplotlib.figure import Figure

from repro import maintenance
from repro._support import style
from repro._support.arrays import Floats
from repro.errors import InputError
from repro.maintenance import Fleet
from repro.maintenance.cost_curve.batch import curve_of
from repro.maintenance.cost_curve.curve import cost_at, costs_at
from repro.maintenance.cost_curve.relaxation import common_cycle, relaxed_cost_at, relaxed_period
from repro.maintenance.cost_curve.trace import JUMP
from repro.maintenance.published.search_range import search_limits, upper_crossing
from repro.papers.maintenance.situations import pieces

PERIOD, COST = "basic period T (time units)", "cost per unit of time,\nwithout u ($)"


@style.styled
def draw_multipliers(fleet: Fleet, group: int) -> Figure:
    """One group's cost for each multiplier. Groups count from 1."""
    if group not in range(1, fleet.groups + 1):
        raise InputError(f"the group must be a whole number from 1 to {fleet.groups}, not {group}")
    fixed, wear, _ = (values[group - 1] for values in fleet.coefficients)
    periods = np.sqrt(fixed / wear) * np.linspace(0.185, 1.4, 600)
    figure, axes = style.subplots(height=2.7)
    multiplier = np.arange(1, 6)
    costs = fixed / np.outer(periods, multiplier) + wear * np.outer(periods, multiplier)
    for k, cost in zip(multiplier, costs.T, strict=True):
        axes.plot(periods, cost, color=style.GREY, ls="--", lw=0.8, label=f"k = {k}")
    axes.plot(periods, costs.min(axis=1), color=style.OURS, lw=2, label="the best multiplier")
    least = 2 * np.sqrt(fixed * wear)
    for k in multiplier:
        axes.text(np.sqrt(fixed / wear) / k, 0.988 * least, k if k > 2 else f"k = {k}", ha="center")
    lower = multiplier[:-1]
    junctions = np.sqrt(fixed / wear / (lower * (lower + 1)))
    heights = fixed / (lower * junctions) + wear * lower * junctions
    axes.plot(junctions, heights, "o", color=style.RED, label="junction points")
    axes.set(xlabel=PERIOD, ylabel="the group's cost per\nunit of time ($)")
    axes.set_ylim(0.984 * least, 1.09 * least)
    figure.legend(handles=axes.lines[-2:], loc="outside upper center", ncols=2)
    return figure


@style.styled
def draw_range(fleet: Fleet) -> Figure:
    curve = curve_of(fleet)
    period = relaxed_period(curve)
    level = cost_at(curve, period)
    low, high = search_limits(curve, level)[0], upper_crossing(curve, level)
    periods = np.linspace(0.87 * low, 1.13 * high, 500)
    figure, axes = style.subplots(height=3.1)
    axes.axvspan(low, high, color=style.PALE, alpha=0.5, label="search range")
    axes.plot(periods, costs_at(curve, periods), color=style.OURS, label="cost curve Γ")
    relaxed = [relaxed_cost_at(curve, point) for point in periods]
    axes.plot(periods, relaxed, color=style.PEER, ls="--", label="relaxation h")
    axes.axhline(level, color=style.INK, lw=1, ls=":", label="v(FP)")
    axes.plot(period, relaxed_cost_at(curve, period), "o", color=style.PEER, label="v(R)")
    axes.axvline(common_cycle(curve), color=style.GREY, lw=1, ls="-.", label="common cycle")
    axes.set(xlabel=PERIOD, ylabel=COST)
    figure.legend(loc="outside upper center", ncols=3)
    return figure


@style.styled
def draw_saw_tooth(fleet: Fleet, gap: float) -> Figure:
    curve = curve_of(fleet)
    points = maintenance.solve(fleet, "evtushenko", gap=gap).tables["trace"]
    if points.empty:
        raise InputError(f"with a gap of {gap:g} this fleet needs no search; give a smaller one")
    tried = points.period.to_numpy()
    low, high = search_limits(curve, cost_at(curve, relaxed_period(curve)))
    periods, costs = np.linspace(low, high, 1500), costs_at(curve, tried)
    constant = curve.setup / low**2 + curve.wear.sum()
    floor = (costs - constant * np.abs(periods[:, None] - tried)).max(axis=1)
    figure, axes = style.subplots(height=2.7)
    axes.plot(periods, costs_at(curve, periods), color=style.OURS, label="cost curve Γ")
    axes.plot(periods, floor, color=style.PEER, lw=1, label="lower bound from the slope")
    axes.plot(tried, costs, "o", color=style.INK, label="periods tried")
    axes.set(xlabel=PERIOD, ylabel=COST)
    figure.legend(loc="outside upper center", ncols=3)
    return figure


@style.styled
def draw_searches(fleet: Fleet, searches: dict[str, tuple[Floats, int]]) -> Figure:
    """A panel for each named trace and its count of steps."""
    curve = curve_of(fleet)
    figure, panels = style.subplots(1, len(searches), height=2.8, sharey=True)
    tried = np.concatenate([trace[:, 0] for trace, _ in searches.values()])
    periods = np.linspace(tried.min(), tried.max(), 400)
    for axes, (method, (trace, steps)) in zip(panels, searches.items(), strict=True):
        axes.plot(periods, costs_at(curve, periods), color=style.GREY, lw=1, label="cost curve Γ")
        period, cost, move = trace.T
        axes.plot(period, cost, ".", color=style.OURS, label="periods tried")
        if (jumped := move == JUMP).any():
            axes.plot(period[jumped], cost[jumped], "D", color=style.RED, label="reached by a jump")
        axes.set(title=f"The {method} search: {steps} steps", xlabel=PERIOD)
    panels[0].set_ylabel(COST)
    panels[0].legend()
    return figure


@style.styled
def draw_targets(fleet: Fleet, shortest: float, longest: float) -> Figure:
    """Where a jump would land, from each period of an interval.

    Args:
        fleet: The fleet whose cost curve is searched.
        shortest: The first period of the interval.
        longest: Its last period.
    """
    ends, minima = pieces(curve_of(fleet), shortest, longest)
    figure, axes = style.subplots(height=3.4)
    axes.plot(ends[[0, -1]], ends[[0, -1]], color=style.GREY, ls="--", lw=1, label="no move")
    axes.stairs(minima, ends, baseline=None, color=style.OURS, lw=1.8, label="target of a jump")
    local = minima[(ends[:-1] <= minima) & (minima <= ends[1:])]
    axes.plot(local, local, "o", color=style.RED, label="local minima")
    axes.set(xlabel=PERIOD, ylabel="minimum of T's piece (time units)")
    axes.legend()
    return figure
