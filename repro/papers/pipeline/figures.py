"""The chapter's figures."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from repro import InputError, pipeline
from repro._support import style
from repro._support.arrays import Floats
from repro.ledger import published
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Illustration
from repro.papers.pipeline import schematic, studies
from repro.papers.pipeline.claims_routines import seconds_by_line
from repro.papers.pipeline.experiments import (
    AS_PUBLISHED,
    FITTED,
    GEOGRAPHIES,
    REDRAWN,
    VARIANTS,
    describe_sections,
)
from repro.papers.pipeline.geography import fitted_line, fitted_optimum
from repro.papers.pipeline.printed import measured_viscosity, printed_scheme, printed_viscosity
from repro.papers.pipeline.qt_line import with_segments
from repro.papers.pipeline.theory import cooling_steps, descent
from repro.pipeline import Line, Scheme, Simulation, plots
from repro.pipeline.published.algorithm_2_preprocessing import CoolingStep
from repro.pipeline.viscosity import Viscosity, fit_viscosity


def _example(_: Evidence) -> Figure:
    line = pipeline.instances.hilly(4, 1)
    return pipeline.plot(line, pipeline.solve(line))


@style.styled
def plot_cooling(line: Line, steps: list[CoolingStep]) -> Figure:
    """Figure 3: the first and the last step of Algorithm 2, on a line of two stations."""
    if not steps:
        raise InputError("Algorithm 2 finds that this line cannot run, so it has no steps to draw")
    distance = np.append(0, line.segments["length_m"].cumsum()) / 1000
    low, high = line.segments["min_head_m"][0], line.segments["max_head_m"][0]
    figure, (whole, valley) = style.subplots(1, 2, height=3.0, width_ratios=[2, 1])
    hot, cooled = steps[0], steps[-1]
    curves = (
        (hot.heads - hot.heads[0] + low, style.GREY, f"(a) {hot.outlet_temp:.0f} °C, lowest start"),
        (hot.heads, style.RED, "(b) raised over the peak"),
        (cooled.heads, style.OURS, f"(c, d) final, at {cooled.outlet_temp:.1f} °C"),
    )
    for axes in (whole, valley):
        for heads, colour, label in curves:
            axes.plot(distance, heads, "o-", color=colour, label=label, ms=3)
        for limit in (low, high):
            axes.axhline(limit, color=style.INK, ls="--", lw=1)
        axes.set_xlabel("distance from A (km)")
    deepest = distance[hot.heads.argmax()]
    valley.set(
        xlim=(deepest - 5, deepest + 4), ylim=(high - 50, high + 50), title="The valley, enlarged"
    )
    whole.set(ylabel="head (m)", title="From A to B, between the limits")
    figure.legend(*whole.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


@style.styled
def plot_elevation(line: Line) -> Figure:
    """Figure 4: the ground along a line, with its stations and the ends of its segments."""
    figure, axes = style.subplots(height=3.0)
    distance = np.append(0, line.segments["length_m"].cumsum()) / 1000
    height = np.append(0, line.segments["rise_m"].cumsum())
    at = np.searchsorted(line.section_of_segment, np.arange(line.sections + 1))
    axes.plot(distance, height, "o-", ms=3, lw=1, mfc="white", label="ends of the segments")
    axes.plot(distance[at], height[at], "*", color=style.RED, ms=11, label="stations")
    for name, place in zip(line.stations["station"], at, strict=True):
        point, lift = (distance[place], height[place]), (0, 8)
        axes.annotate(name, point, lift, textcoords="offset points", ha="center")
    axes.set(xlabel="distance (km)", ylabel="elevation above station 1 (m)")
    axes.margins(y=0.12)
    axes.legend(loc="upper left")
    return figure


@style.styled
def plot_geographies(line: Line, others: pd.DataFrame) -> Figure:
    """A fitted line, in front of the ``sections`` of others, told apart by ``guess``."""
    figure, (ground, arrival) = style.subplots(1, 2, height=3.0, width_ratios=[3, 2])

    def draw(sections: pd.DataFrame, label: str | None, **look: Any) -> None:
        places = (np.append(0, sections[name].cumsum()) for name in ("length_km", "rise_m"))
        ground.plot(*places, label=label, **look)
        arrival.plot(sections.section + 1, sections.practical_arrival_c, **look)

    for number, (_, sections) in enumerate(others.groupby("guess")):
        draw(sections, None if number else "other fits", color=style.SKY, lw=0.8, marker=".")
    draw(describe_sections(line), "this line", color=style.INK, marker="*", ms=8)
    limit = line.stations["min_inlet_temp_c"][-1]
    arrival.axhline(limit, color=style.RED, ls="--", lw=1, label="lowest allowed")
    ground.set(xlabel="distance (km)", ylabel="elevation (m)", title="The stations")
    arrival.set(xlabel="station", ylabel="°C on arrival", title="The practical scheme")
    arrival.set_xticks(np.arange(2, line.sections + 2))
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _geographies(evidence: Evidence) -> Figure:
    return plot_geographies(fitted_line(), evidence.full(GEOGRAPHIES)["sections"])


@style.styled
def plot_viscosity(temperatures: Floats, measured: Floats, ours: Viscosity) -> Figure:
    """Figure 5: the measurements, our curve and the printed one.

    Args:
        temperatures: Those of the measurements, in °C.
        measured: The viscosity at each, in mPa·s.
        ours: The curve that was fitted to them.
    """
    figure, axes = style.subplots(height=2.8)
    fine = np.linspace(34.5, 69, 200)
    axes.plot(fine, ours(fine), color=style.SKY, lw=4, label="our fit")
    axes.plot(fine, printed_viscosity()(fine), "--", color=style.PRINTED, lw=1, label="printed fit")
    axes.plot(temperatures, measured, "D", color=style.PRINTED, label="measured")
    axes.set(xlabel="temperature (°C)", ylabel="viscosity (mPa·s)", ylim=(0, None))
    axes.legend()
    return figure


@style.styled
def plot_schemes(line: Line, practical: Simulation, optimal: Scheme) -> Figure:
    """Figure 6: the heads and temperatures of two schemes, one above the other.

    Args:
        line: The pipeline.
        practical: The scheme in use, simulated on that line.
        optimal: The scheme that was solved for.
    """
    figure, panels = style.subplots(2, 2, height=4.6, sharex=True, sharey="col")
    runs = {"Practical scheme": practical.tables, "Optimal scheme": optimal.tables}
    for (heads, temperatures), (title, tables) in zip(panels, runs.items(), strict=True):
        plots.draw_curves(heads, temperatures, line, tables)
        heads.set(title=f"{title}: head", ylabel="head (m)")
        temperatures.set(title=f"{title}: temperature", ylabel="temperature (°C)")
    for axes in panels[-1]:
        axes.set_xlabel("distance (km)")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _schemes(_: Evidence) -> Figure:
    line = fitted_line()
    practical = pipeline.simulate(line, **printed_scheme("practical"))
    return plot_schemes(line, practical, fitted_optimum())


@style.styled
def _costs(evidence: Evidence) -> Figure:
    figure, axes = style.subplots(height=3)
    costs, text = evidence.full(REDRAWN)["lines"].cost / 1000, published("pipeline", "text")
    axes.hist(costs, 40, color=style.SKY, label=f"optima of {len(costs):,} random lines")
    for scheme, line in (("optimal", "-"), ("practical", "--")):
        cost = text[f"cost of the {scheme} scheme"].value / 1000
        axes.axvline(cost, color=style.PRINTED, ls=line, label=f"printed, {scheme}")
    axes.set(xlabel="cost (thousand yuan a day)", ylabel="lines")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    return figure


@style.styled
def plot_times(seconds: pd.DataFrame) -> Figure:
    """The ``seconds`` of each variant on each line, beside those of Table 7."""
    figure, axes = style.subplots(height=3.2)
    seconds, table = seconds.reindex(columns=list(VARIANTS)), published("pipeline", "table-7")
    ratios, rows = seconds.div(seconds["nlp"], axis=0), np.arange(len(VARIANTS))
    others = ratios.drop(FITTED).to_numpy()
    axes.plot(
        others.ravel(), np.tile(rows, len(others)), "o", color=style.SKY, label="random lines"
    )
    axes.plot(ratios.loc[FITTED], rows - 0.2, "s", color=style.OURS, label="fitted line")
    printed = table.values("Time (s)") / table["nlp", "Time (s)"].value
    places = [list(VARIANTS).index(AS_PUBLISHED[name]) + 0.2 for name in table.rows]
    axes.plot(printed, places, "D", color=style.PRINTED, label="printed")
    axes.axvline(1, color=style.GREY, lw=1)
    axes.set(xscale="log", xlabel="time, as a multiple of that of nlp on the same line")
    axes.minorticks_off()
    axes.set_xticks([0.2, 0.5, 1, 2, 5, 10, 20])
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_yticks(rows, [variant.label for variant in VARIANTS.values()])
    axes.invert_yaxis()
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    return figure


@style.styled
def _what_if(_: Evidence) -> Figure:
    line = fitted_line()
    sweeps = {
        "price of heat (yuan/GJ)": (
            line.heat_price_per_gj,
            {p: replace(line, heat_price_per_gj=p) for p in np.linspace(5, 125, 121).tolist()},
        ),
        "ground temperature (°C)": (
            line.segments["ground_temp_c"][0],
            {t: with_segments(line, ground_temp_c=t) for t in np.linspace(-5, 25, 121).tolist()},
        ),
    }
    figure, panels = style.subplots(3, 2, height=5.6, sharex="col", sharey="row")
    for column, (name, (fitted, lines)) in zip(panels.T, sweeps.items(), strict=True):
        totals = studies.what_if(lines)
        shown = totals.cost / 1000, totals.heating, totals.pumping
        for axes, values, colour in zip(
            column, shown, (style.INK, style.RED, style.OURS), strict=True
        ):
            axes.plot(values, color=colour)
            axes.axvline(fitted, color=style.GREY, ls=":")
        column[-1].set_xlabel(name)
    units = "cost (thousand\nyuan a day)", "all heating (°C)", "all pumping (m)"
    for axes, unit in zip(panels[:, 0], units, strict=True):
        axes.set_ylabel(unit)
    return figure


@style.styled
def plot_friction_heat(constant: Scheme, variable: Scheme) -> Figure:
    """The temperatures along a line under two optimal schemes."""
    figure, axes = style.subplots(height=2.8)
    for scheme, colour, label in (
        (constant, style.ORANGE, "constant heat of friction"),
        (variable, style.OURS, "heat that follows the friction"),
    ):
        profile = scheme.tables["profile"]
        axes.plot(profile.distance_km, profile.temp_c, color=colour, label=label)
    axes.set(xlabel="distance (km)", ylabel="temperature (°C)")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    return figure


def _friction_heat(_: Evidence) -> Figure:
    lines = fitted_line(), studies.with_variable_heat(fitted_line())
    return plot_friction_heat(*map(pipeline.solve, lines))


ILLUSTRATIONS = [
    Illustration(
        "figure-1",
        schematic.station,
        "Figure 1, in our drawing. The parts of a station, in the order in which the oil passes "
        "them. Head is pressure, measured as the height of a column of oil.",
        "Oil passes a furnace, three fixed pumps, a variable pump and a regulator.",
        schematic.parts,
    ),
    Illustration(
        "figure-2",
        schematic.section,
        "Figure 2, in our drawing. Where the constants of Table 1 and the variables of Table 2 "
        "belong, from one station to the next.",
        "A pipe in four segments crosses a hill between two stations. Symbols label its parts.",
        schematic.symbols,
    ),
    Illustration(
        "figure-3",
        lambda _: plot_cooling(descent(), cooling_steps(descent())),
        "Figure 3, on data of our own. The head between two stations after each step of Example 1, "
        "on a line that crosses a peak and then a deep valley. Dashed lines are the limits.",
        "Hot oil that clears the peak exceeds the upper limit in the valley; cooler oil just fits.",
    ),
    Illustration(
        "figure-4",
        lambda _: plot_elevation(fitted_line()),
        "Figure 4. The elevation of the fitted line, with its nine stations and its 131 segments. "
        "This is one line on which Table 5 is optimal, and not the real Q-T line.",
        "The ground rises and falls in even slopes between nine stations, over 549 km.",
    ),
    Illustration(
        "figure-5",
        lambda _: plot_viscosity(*measured_viscosity(), fit_viscosity(*measured_viscosity())),
        "Figure 5. The viscosities of Table 3, the curve that we fit to them by least squares, and "
        "the curve that the paper prints.",
        "Viscosity falls steeply up to 42 °C and slowly beyond. The two curves coincide.",
    ),
    Illustration(
        "figure-6",
        _schemes,
        "Figure 6. The head and the temperature along the fitted line, under the printed practical "
        "scheme (above) and under the scheme that Algorithm 1 finds (below).",
        "Saw-tooth curves. The practical scheme runs cooler and throttles far more head away.",
    ),
    Illustration(
        "example",
        _example,
        "The optimal scheme of a line of our own, with four stations. Dashed lines are limits.",
        "Head and temperature jump at the stations and fall between them.",
    ),
    Illustration(
        "geographies",
        _geographies,
        "Lines that were fitted to Table 5 from different starting guesses: the elevations of "
        "their stations, and the temperature at which the practical scheme reaches each.",
        "The elevations differ by hundreds of metres, but on every line the practical scheme "
        "reaches the terminal below 35 °C.",
    ),
    Illustration(
        "costs",
        _costs,
        "The optimal cost of the Q-T line when its geography is drawn at random, beside the two "
        "printed costs.",
        "A broad histogram, with the printed optimal cost inside it.",
    ),
    Illustration(
        "routines",
        lambda evidence: plot_times(seconds_by_line(evidence)),
        "The time of each variant of the paper's routines, divided by that of nlp with exact "
        "second derivatives on the same line. A point to the left of 1 is faster than nlp. "
        "Diamonds mark the ratios of the times that are printed in the paper's Table 7.",
        "oap is far slower than nlp. oap+ws is slower than nlp too, unless it keeps its basis. "
        "Without exact second derivatives, nlp takes about twice as long.",
    ),
    Illustration(
        "what-if",
        _what_if,
        "The optimal scheme of the fitted line as the price of heat and the temperature of the "
        "ground change. Dotted lines mark the fitted values. The curves on the right begin where "
        "the ground is warm enough for the line to run.",
        "Dearer heat trades heating for pumping, in steps. Warmer ground lowers the cost.",
    ),
    Illustration(
        "friction-heat",
        _friction_heat,
        "The temperature along the fitted line under two optimal schemes: with the paper's "
        "constant heat of friction, and with a heat that follows the friction.",
        "Two saw-tooth curves, which differ by up to a few degrees in the first five sections.",
    ),
]
