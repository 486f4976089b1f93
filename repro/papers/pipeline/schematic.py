"""Our drawings of a station and of the pipe behind it, for the paper's Figures 1 and 2."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Polygon, Rectangle

from repro._support import style
from repro.papers.evidence import Evidence

# The parts of a station in the order of the flow: where each is drawn, its name and its job.
_PARTS = [
    (1.7, "furnace", "warms\nthe oil"),
    (4.3, "fixed pumps", "each adds\na set head"),
    (7.2, "variable pump", "adds any head\nin a range"),
    (9.7, "regulator", "throws\nhead away"),
]
# The model's symbols: where each group is drawn, its kind, and what it belongs to.
_SYMBOLS = [
    (0.2, -0.75, "variable", "inlet", "$H_{in}^{S_j},\\ T_{in}^{S_j}$"),
    (2.5, 1.15, "variable", "station", r"$x_j,\ y_j,\ \Delta H_j^{SP},\ \Delta T_j$"),
    (
        2.5,
        -1.6,
        "constant",
        "station",
        r"$N_j^{CP},\ H_j^{CP},\ \xi_j^{CP},\ N_j^{SP},\ \xi_j^{SP},\ \eta_j$",
    ),
    (5.0, -0.75, "variable", "outlet", "$H_{out}^{S_j},\\ T_{out}^{S_j}$"),
    (7.7, 1.5, "variable", "segment", "$F_{jr},\\ T_{ave}^{P_{jr}}$"),
    (10.3, 2.2, "variable", "end of segment", "$H_{out}^{P_{jr}},\\ T_{out}^{P_{jr}}$"),
    (9.2, -0.75, "constant", "segment", "$L_{jr},\\ D_{jr},\\ d_{jr},\\ Q_{jr}$"),
    (9.2, -1.6, "constant", "segment", "$K_{jr},\\ T_g^{P_{jr}},\\ T_f^{P_{jr}}$"),
    (10.75, 0.6, "constant", "segment", r"$\Delta Z_{jr}$"),
    (12.6, -0.75, "variable", "next inlet", "$H_{in}^{S_{j+1}},\\ T_{in}^{S_{j+1}}$"),
]
_PIPE = (-0.6, 4.3, 6.9, 10.0, 11.6, 13.2), (0.0, 0.0, 0.15, 1.5, 1.2, 0.0)
_CENTRED: dict[str, Any] = {"ha": "center", "va": "center"}
_COLOURS = {"constant": style.BLUE, "variable": style.RED}


def _add(axes: Any, shapes: list[tuple[Any, str]]) -> None:
    for shape, colour in shapes:
        shape.set(facecolor=colour, edgecolor=style.INK, zorder=3)
        axes.add_patch(shape)


@style.styled
def station(_: Evidence) -> Figure:
    figure, axes = style.subplots(height=2.3)
    axes.set(xlim=(-2.0, 13.2), ylim=(-2.1, 2.5), aspect="equal")
    axes.axis("off")
    axes.add_patch(
        FancyBboxPatch((0.5, -1.8), 10.3, 3.5, "round,pad=0.15", fc="#F6F6F6", ec=style.PALE)
    )
    axes.text(5.65, 2.2, "A station", **_CENTRED)
    axes.plot([-1.8, 13.0], [0, 0], color=style.GREY, lw=5)
    for x, words in ((-0.85, "cool oil,\nlow head"), (12.1, "warm oil,\nhigh head")):
        axes.text(x, 0.7, words, fontsize=9, **_CENTRED)
        axes.annotate("", (x + 0.6, -0.5), (x - 0.6, -0.5), arrowprops={"arrowstyle": "->"})
    pumps = {3.3: style.YELLOW, 4.3: style.YELLOW, 5.3: style.YELLOW, 7.2: style.GREEN}
    _add(
        axes,
        [
            (Rectangle((1.2, -0.5), 1.0, 1.0), style.RED),
            *((Circle((x, 0), 0.42), colour) for x, colour in pumps.items()),
            (Polygon([(9.25, -0.4), (10.15, 0.4), (10.15, -0.4), (9.25, 0.4)]), style.SKY),
        ],
    )
    axes.plot(list(pumps), np.zeros(len(pumps)), ">", color=style.INK, zorder=4)
    for x, name, job in _PARTS:
        axes.text(x, 1.05, name, fontsize=9, weight="bold", **_CENTRED)
        axes.text(x, -1.15, job, fontsize=9, **_CENTRED)
    return figure


def parts(_: Evidence) -> pd.DataFrame:
    rows = [(name, job.replace("\n", " ")) for _, name, job in _PARTS]
    return pd.DataFrame(rows, columns=["part", "job"])


@style.styled
def section(_: Evidence) -> Figure:
    figure, axes = style.subplots(height=2.5)
    axes.set(xlim=(-0.9, 15.6), ylim=(-2.2, 2.8), aspect="equal")
    axes.axis("off")
    x, y = _PIPE
    axes.plot(x, y, color=style.GREY, lw=4)
    axes.plot(x[2:4], y[2:4], color=style.INK, lw=5)
    axes.plot(x[1:], y[1:], "o", color=style.INK, mfc="white", zorder=4)
    axes.plot([x[2], x[3], x[3]], [y[2], y[2], y[3]], ":", color=style.INK, lw=1)
    axes.text(8.9, 0.5, "segment $r$", fontsize=9, rotation=23.5, **_CENTRED)
    for left, width, name in ((1.3, 2.4, "station $j$"), (13.2, 2.3, "station $j+1$")):
        _add(axes, [(Rectangle((left, -0.4), width, 0.9), "#F6F6F6")])
        axes.text(left + width / 2, 0.05, name, fontsize=9, zorder=5, **_CENTRED)
    for across, up, kind, _owner, text in _SYMBOLS:
        axes.text(across, up, text, color=_COLOURS[kind], **_CENTRED)
    for up, (kind, colour) in zip((2.5, 2.0), _COLOURS.items(), strict=True):
        axes.text(-0.7, up, f"{kind}s", color=colour, fontsize=9, va="center")
    return figure


def symbols(_: Evidence) -> pd.DataFrame:
    return pd.DataFrame([row[2:] for row in _SYMBOLS], columns=["kind", "belongs to", "symbols"])
