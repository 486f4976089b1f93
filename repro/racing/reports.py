"""What a race leaves: its results, a summary of them, and performance profiles."""

from dataclasses import dataclass
from itertools import cycle
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from repro import tables
from repro._support.atomic import write_text
from repro._support.readable import counted
from repro.errors import InputError
from repro.exports.typeset import TextTable, as_latex
from repro.racing.standings import excess
from repro.solution import OPTIMALITY_GAP

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STATUSES = ("optimal", "feasible", "rejected", "failed", "timeout")
_ACCEPTED = STATUSES[:2]
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
# The clock cannot tell shorter times apart.
_SHORTEST_SECONDS = 1e-6


def valid_gap(gap: float) -> None:
    if not (isinstance(gap, Real) and gap >= 0):
        raise InputError(f"the gap is a share that is at least 0, such as 0.01, and not {gap!r}")


@dataclass(frozen=True, eq=False, repr=False)
class Race:
    """How each method fared on each instance.

    Attributes:
        topic: The paper.
        results: A row for each instance and method, as in ``results.csv``.
        time_limit: The seconds that a method had for one instance.
        tolerance: The share to which the figures of an answer were taken to be right.
        gap: In the profile of times, an instance is solved by a cost within this share of the best.
    """

    topic: str
    results: pd.DataFrame
    time_limit: float
    tolerance: float
    gap: float

    @property
    def summary(self) -> pd.DataFrame:
        """For each method, the count of each status, and the gaps and times of accepted answers."""
        results, methods = self.results, self.results["method"].unique()
        counts = pd.crosstab(results["method"], results["status"])
        accepted = results[results["status"].isin(_ACCEPTED)].groupby("method")
        summary = counts.reindex(methods, columns=list(STATUSES), fill_value=0).assign(
            median_gap=accepted["gap"].median(),
            largest_gap=accepted["gap"].max(),
            median_seconds=accepted["seconds"].median(),
        )
        return summary.rename_axis(index="method", columns=None).reset_index()

    @property
    def cost_excess(self) -> pd.DataFrame:
        """By instance and method, the share by which the cost exceeds the best that is known.

        That is the least cost of any accepted answer, our default's included. An answer that was
        not accepted has an infinite excess.
        """
        results = self.results
        costs = results["objective"].where(results["status"].isin(_ACCEPTED))
        best = np.fmin(costs.groupby(results["instance"]).transform("min"), results["ours"])
        return self._by_method(list(map(excess, costs, best))).fillna(np.inf)

    @property
    def time_ratio(self) -> pd.DataFrame:
        """By instance and method, the time over that of the fastest method that solved it.

        It is infinite where the method did not solve it. Answers from elsewhere are left out.
        """
        seconds = self._by_method(self.results["seconds"]).clip(lower=_SHORTEST_SECONDS)
        is_solved = self.cost_excess <= max(self.gap, OPTIMALITY_GAP)
        has_time = seconds.notna() | np.isinf(self.cost_excess)
        solved = seconds.where(is_solved).loc[:, has_time.all()]
        return solved.div(solved.min(axis=1), axis=0).fillna(np.inf)

    def profile(self) -> "Figure":
        """Draw Dolan–Moré performance profiles of the times and of the costs."""
        from repro._support import style

        methods = list(self.results["method"].unique())
        looks = {
            method: {"color": colour, "linestyle": dash, "linewidth": 1.8}
            for method, colour, dash in zip(methods, cycle(style.PALETTE), cycle(_DASHES))
        }
        with style.in_style():
            height = 3.7 + 0.2 * (len(methods) // 4)
            figure, (times, costs) = style.subplots(1, 2, height=height, sharey=True)
            _draw_profiles(times, self.time_ratio, 1.0, looks)
            lines = _draw_profiles(costs, self.cost_excess, OPTIMALITY_GAP, looks)
            figure.set_layout_engine("constrained", wspace=0.08)
            times.set_title(f"Time to within {100 * self.gap:g}% of the best cost")
            times.set(xlabel="Time, as a multiple of the fastest", ylabel="Share of instances")
            costs.set(title="Cost", xlabel="Excess over the best cost")
            times.xaxis.set_major_formatter(lambda ratio, _: f"{ratio:,.0f}×")
            costs.xaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
            times.yaxis.set_major_formatter(lambda share, _: f"{share:.0%}")
            names = style.labels(methods)
            figure.legend(lines, names, loc="outside lower center", ncols=4, handlelength=3)
            if self._fitted:
                figure.suptitle(self._fitted, fontsize=9, color=style.GREY)
        return figure

    def as_text(self) -> TextTable:
        """The summary, with its numbers formatted and a caption."""
        summary = self.summary
        for name in ("median_gap", "largest_gap"):
            summary[name] = summary[name].map(_percentage)
        summary["median_seconds"] = summary["median_seconds"].map(_seconds)
        header = [name.replace("_", " ").capitalize() for name in summary.columns]
        rows = summary.astype(str).to_numpy().tolist()
        return TextTable(f"race-{self.topic}", self._caption, header, rows)

    def write(self, out: str | PathLike[str]) -> None:
        """Write ``results.csv``, ``summary.tex`` and ``profile.pdf`` into a folder."""
        from repro._support.style import save_figure

        tables.write_for_programs({"results": self.results}, Path(out))
        write_text(Path(out, "summary.tex"), as_latex(self.as_text()))
        save_figure(self.profile(), Path(out, "profile.pdf"))

    def __repr__(self) -> str:
        instances, methods = (self.results[name].nunique() for name in ("instance", "method"))
        return f"<Race: {counted(methods, 'method')} on {counted(instances, 'instance')}>"

    @property
    def _caption(self) -> str:
        results = self.results
        bound = "a proven lower bound on the optimal cost"
        if results["statistical_bound"].any():
            bound = "a statistical lower bound, which is estimated from a sample"
        return (
            f"The methods on {counted(results['instance'].nunique(), 'instance')} of the "
            f"{self.topic} problem, with {self.time_limit:g} s for each. Every answer was checked, "
            f"to a relative tolerance of {self.tolerance:g}. A gap is measured from {bound}. Gaps "
            f"and times are those of the optimal and feasible answers. {self._fitted}"
        ).strip()

    @property
    def _fitted(self) -> str:
        count = self.results.loc[self.results["fitted"], "instance"].nunique()
        text = f"The results on {counted(count, 'instance')} rest on an input fitted to the paper."
        return text if count else ""

    def _by_method(self, values: Any) -> pd.DataFrame:
        results = self.results.assign(value=values)
        wide = results.pivot(index="instance", columns="method", values="value")
        return wide.reindex(results["instance"].unique(), columns=results["method"].unique())


def _draw_profiles(axes: Any, measures: pd.DataFrame, least: float, looks: dict) -> list[Any]:
    """For each method, the share of instances on which its measure is at most each value.

    Args:
        axes: Where to draw.
        measures: By instance and method. It is infinite where a method failed.
        least: The left end of the logarithmic axis. Smaller measures count as this.
        looks: The style of each method's line.
    """
    values = measures.to_numpy(float)
    most = max(2 * values[np.isfinite(values)].max(initial=least), 100 * least)
    lines = []
    for method, measure in measures.items():
        steps = np.unique([least, *measure[np.isfinite(measure)].clip(lower=least), most])
        shares = np.searchsorted(np.sort(measure), steps, side="right") / len(measure)
        lines += axes.step(steps, shares, where="post", **looks[method])
    axes.set(xscale="log", xlim=(least, most), ylim=(-0.03, 1.03))
    axes.xaxis.get_major_locator().set_params(numticks=6)
    axes.xaxis.set_minor_formatter("")
    return lines


def _percentage(share: float) -> str:
    if np.isnan(share):
        return ""
    return f"<{100 * OPTIMALITY_GAP:g}%" if share < OPTIMALITY_GAP else f"{100 * share:.3g}%"


def _seconds(seconds: float) -> str:
    if np.isnan(seconds):
        return ""
    return np.format_float_positional(seconds, precision=2, fractional=False, trim="-")
