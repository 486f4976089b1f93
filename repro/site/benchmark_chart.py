"""The chart that opens the benchmark page."""

from collections.abc import Mapping, Sequence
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
# The axis goes on by this factor beyond the greatest speed-up, to leave room for its text.
_ROOM = 40


@style.styled
def speed_up_chart(solvers: Mapping[str, Sequence[Pair]]) -> Figure:
    """A row for each problem, under its solver's name, with the median and range of two speed-ups.

    Args:
        solvers: For each solver, its speed-ups over a peer and over the paper's method, in pairs.
    """
    rows: list[str | Pair] = []
    for name, pairs in solvers.items():
        rows += [name, *pairs]
    figure, axes = style.subplots(height=0.9 + 0.42 * len(rows))
    axes.axvline(1, color=style.GREY, lw=1)
    for y, row in enumerate(rows):
        if not isinstance(row, str):
            _draw(axes, y, row)
    names = [row if isinstance(row, str) else fill(row[0].problem, _LINE_LENGTH) for row in rows]
    axes.set_yticks(range(len(rows)), names, fontsize=8, linespacing=1.15)
    for row, text in zip(rows, axes.get_yticklabels(), strict=True):
        if isinstance(row, str):
            text.set(fontweight="bold", fontsize=9)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    axes.set(xscale="log", xlabel="The other method's time divided by ours")
    axes.set(xlim=(None, _ROOM * axes.dataLim.x1), ylim=(len(rows) - 0.4, -0.6))
    axes.xaxis.set_major_formatter("{x:,g}×")
    keys = [Line2D([], [], color=c, marker=marker, label=label) for label, c, marker, _ in _SIDES]
    figure.legend(handles=keys, loc="outside upper right", ncols=2)
    return figure


def _draw(axes: Axes, y: int, pair: Pair) -> None:
    for m, (_, colour, marker, shift) in zip(pair, _SIDES, strict=True):
        axes.hlines(y + shift, m.low, m.high, colour, lw=2)
        axes.plot(m.value, y + shift, marker, color=colour)
        text = m.text if m.baseline.of_paper else f"{m.text} over {m.baseline.name}"
        end = (m.high, y + shift)
        axes.annotate(text, end, (7, 0), textcoords="offset points", va="center", fontsize=7.5)
