"""The chart that opens the benchmark page."""

from collections.abc import Mapping, Sequence
from math import sqrt
from textwrap import fill

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from repro._support import style
from repro.papers.benchmark import SpeedUp

Pair = tuple[SpeedUp, SpeedUp]

# The legend, colour and marker of each member of a pair, and how far it is moved from its row.
_SIDES = (
    ("over a peer", style.OURS, "o", -0.2),
    ("over the paper's method", style.PEER, "s", 0.2),
)
_LINE_LENGTH = 36


@style.styled
def speed_up_chart(solvers: Mapping[str, Sequence[Pair]]) -> Figure:
    """A row for each problem, under its solver's name, with the median and range of two speed-ups.

    Args:
        solvers: For each solver, its speed-ups over a peer and over the paper's method, in pairs.
    """
    rows: list[str | Pair] = []
    for name, found in solvers.items():
        rows += [name, *found]
    figure, axes = style.subplots(height=0.9 + 0.42 * len(rows))
    axes.axvline(1, color=style.GREY, lw=1)
    pairs = {y: row for y, row in enumerate(rows) if not isinstance(row, str)}
    # A text stands on whichever side of its mark has more room, on the logarithmic axis.
    middle = sqrt(max(m.high for pair in pairs.values() for m in pair))
    for y, pair in pairs.items():
        _draw(axes, y, pair, middle)
    names = [row if isinstance(row, str) else fill(row[0].problem, _LINE_LENGTH) for row in rows]
    axes.set_yticks(range(len(rows)), names, fontsize=8, linespacing=1.15)
    for row, text in zip(rows, axes.get_yticklabels(), strict=True):
        if isinstance(row, str):
            text.set(fontweight="bold", fontsize=9)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    axes.set(xscale="log", xlabel="The other method's time divided by ours")
    axes.set(ylim=(len(rows) - 0.4, -0.6))
    axes.xaxis.set_major_formatter("{x:,g}×")
    keys = [Line2D([], [], color=c, marker=marker, label=label) for label, c, marker, _ in _SIDES]
    figure.legend(handles=keys, loc="outside upper right", ncols=2)
    return figure


def _draw(axes: Axes, y: int, pair: Pair, middle: float) -> None:
    """Two speed-ups, each with its range and its text.

    Args:
        axes: The chart.
        y: Their row.
        pair: That over a peer, and that over the paper's method.
        middle: A greater speed-up has its text on the left.
    """
    for m, (_, colour, marker, shift) in zip(pair, _SIDES, strict=True):
        axes.hlines(y + shift, m.low, m.high, colour, lw=2)
        axes.plot(m.value, y + shift, marker, color=colour)
        text = m.text if m.baseline.of_paper else f"{m.text} over {m.baseline.name}"
        x, gap, side = (m.low, -7, "right") if m.value > middle else (max(m.high, 1), 7, "left")
        axes.annotate(
            text, (x, y + shift), (gap, 0), textcoords="offset points", ha=side, va="center", size=7
        )
