"""The chart that opens the benchmark page."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from repro._support import style
from repro.papers.benchmark import Measurement

_RIVALS = {
    "peer": ("over a peer", style.OURS, "o"),
    "paper": ("over the paper's method", style.PEER, "s"),
}


@style.styled
def speed_up_chart(solvers: Mapping[str, Sequence[Measurement]]) -> Figure:
    """A row for each speed-up over a rival, under its solver's name: the median and the range."""
    rows: list[str | Measurement] = []
    for name, found in solvers.items():
        rows += [name, *(m for rival in _RIVALS for m in found if m.rival == rival)]
    figure, axes = style.subplots(height=0.9 + 0.32 * len(rows))
    axes.axvline(1, color=style.GREY, lw=1)
    for rival, (label, colour, marker) in _RIVALS.items():
        of_kind = {y: m for y, m in enumerate(rows) if not isinstance(m, str) and m.rival == rival}
        low, median, high = zip(*((m.low, m.value, m.high) for m in of_kind.values()), strict=True)
        axes.hlines(list(of_kind), low, high, colour, lw=2)
        axes.plot(median, list(of_kind), marker, color=colour, label=label)
    axes.set_yticks(range(len(rows)), [_name(row) for row in rows], fontsize=8, linespacing=1.15)
    for row, text in zip(rows, axes.get_yticklabels(), strict=True):
        if isinstance(row, str):
            text.set(fontweight="bold", fontsize=9)
    axes.tick_params(axis="y", length=0)
    axes.set(xscale="log", xlabel="times as fast", ylim=(len(rows) - 0.4, -0.6))
    axes.xaxis.set_major_formatter("{x:,g}×")
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def _name(row: str | Measurement) -> str:
    if isinstance(row, str):
        return row
    rival, problem, at_least = row.contest
    return f"{rival}{' (at least)' * at_least}:\n{problem}"
