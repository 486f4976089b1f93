"""Figures 4 to 14: the situations that the improved search meets, and how it chooses a move.

The thesis sketches these by hand. We draw each from a real search on a random fleet.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from repro._support import style
from repro.errors import InputError
from repro.maintenance.cost_curve.curve import cost_at, costs_at, piece_at
from repro.maintenance.cost_curve.formulas import lipschitz_constant
from repro.maintenance.cost_curve.relaxation import relaxed_cost_at, relaxed_period
from repro.maintenance.cost_curve.trace import JUMP
from repro.maintenance.instances import random_batch
from repro.maintenance.searching.dispatch import DEFAULT_GAP
from repro.papers.maintenance.comparison import GROUPS
from repro.papers.maintenance.figures_example import COST, PERIOD
from repro.papers.maintenance.situations import NEAREST_CASES, Walk, walk

# For each figure, the situation in each of its panels and the number of moves that show it.
PANELS = {
    4: {"the curve rises at the lower end": 3},
    5: {"one jump follows another": 2},
    6: {NEAREST_CASES[0]: 3},
    7: {NEAREST_CASES[1]: 1},
    8: {NEAREST_CASES[2]: 2},
    9: {"the cost rises after a local minimum": 1, "the cost falls after a local minimum": 1},
    10: {"the step is longer than the jump": 1},
    11: {"the jump is longer than the step": 1},
    13: {"a step crosses a local minimum": 1},
}
_COMPARING_MOVES = (10, 11)
_FLEETS_TRIED = 100
# A move that is drawn is at least this share of the longest, so that it can be seen.
_SHORTEST_MOVE = 1 / 5


def _walks(setup: float, seed: int) -> Iterator[Walk]:
    for groups in GROUPS:
        batch = random_batch(_FLEETS_TRIED, groups, setup, seed)
        yield from filter(None, (walk(batch, index) for index in range(_FLEETS_TRIED)))


def first_showing(situation: str, moves: int, setup: float, seed: int) -> tuple[Walk, int]:
    """The first search that shows a situation clearly, and the point at which it begins.

    Args:
        situation: One of the names in `Walk.situations`.
        moves: The number of moves that are to be drawn.
        setup: The set-up cost of the fleets of Table 2 that are searched, the smallest first.
        seed: The same seed gives the same fleets.
    """
    for found in _walks(setup, seed):
        for first in found.situations()[situation]:
            lengths = np.diff(found.period[first : first + moves + 1])
            if situation in PANELS[13]:
                # Both parts of the step, before the minimum and after it, should be seen.
                minimum = found.minima[found.piece[first]]
                lengths = np.abs(found.period[first : first + 2] - minimum)
            elif first == 0 and moves > 1:
                # The move from the lower end to X(1) is always tiny.
                lengths = lengths[1:]
            if lengths.min() >= _SHORTEST_MOVE * lengths.max():
                return found, first
    raise InputError(
        f"none of the fleets with a set-up cost of {setup:g} and the seed {seed} shows that "
        f"{situation}; a smaller set-up cost, such as 10, gives the cost curve more pieces"
    )


def draw_moves(axes: Any, found: Walk, first: int, moves: int) -> None:
    """The cost curve around some moves of a search, with an arrow for each.

    Args:
        axes: The Matplotlib axes to draw on.
        found: The search.
        first: The point from which the first move starts.
        moves: The number of moves.
    """
    points = slice(first, first + moves + 1)
    period, cost, move = found.period[points], found.cost[points], found.move[points]
    margin = 0.35 * np.ptp(period)
    periods = np.linspace(period.min() - margin, period.max() + margin, 400)
    axes.plot(periods, costs_at(found.curve, periods), color=style.GREY, label="cost curve Γ")
    axes.plot(period, cost, "o", color=style.INK, ms=4, label="periods tried")
    for end in range(1, len(period)):
        colour = style.RED if move[end] == JUMP else style.OURS
        arrow = {"arrowstyle": "->", "color": colour, "lw": 1.5}
        start = period[end - 1], cost[end - 1]
        axes.annotate("", (period[end], cost[end]), start, arrowprops=arrow)
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=4)


@style.styled
def draw_situation(number: int, setup: float = 10, seed: int = 0) -> Figure:
    """One of Figures 4 to 13, other than Figure 12.

    Args:
        number: The figure's number in the thesis.
        setup: The set-up cost of the random fleets in which to look for the situation.
        seed: The same seed gives the same fleets.
    """
    if number not in PANELS:
        raise InputError(f"the figure must be one of {', '.join(map(str, PANELS))}, not {number}")
    figure, (panels,) = style.subplots(1, len(PANELS[number]), height=2.7, squeeze=False)
    for axes, (situation, moves) in zip(panels, PANELS[number].items(), strict=True):
        found, first = first_showing(situation, moves, setup, seed)
        draw_moves(axes, found, first, moves)
        for point in range(first, first + moves + 1):
            name, place = f"X({point})" if point else "lower end", found.period[point]
            offset = (5, 6) if point else (0, -14)
            axes.annotate(name, (place, found.cost[point]), offset, textcoords="offset points")
        if number in _COMPARING_MOVES:
            _mark_other_move(axes, found, first)
        _draw_pieces(axes, found, range(first, first + moves))
        axes.set(title=situation.capitalize(), xlabel=PERIOD)
    panels[0].set_ylabel(COST)
    key = dict(zip(*panels[0].get_legend_handles_labels()[::-1], strict=True))
    figure.legend(key.values(), key, loc="outside lower center", ncols=4)
    return figure


def _draw_pieces(axes: Any, found: Walk, points: range) -> None:
    """Continue as a dashed curve each piece from which a move starts.

    Args:
        axes: Axes on which the cost curve has been drawn. Their limits stay as they are.
        found: The search.
        points: The points from which the moves start.
    """
    axes.margins(y=0.15)
    left, right = axes.get_xlim()
    axes.set(xlim=(left, right), ylim=axes.get_ylim())
    periods = np.linspace(left, right, 200)
    for point in points:
        fixed, wear, _ = piece_at(found.curve, found.period[point])
        dashed = {"color": style.GREY, "ls": "--", "lw": 0.8, "label": "a piece, continued"}
        axes.plot(periods, fixed / periods + wear * periods, **dashed)


def _mark_other_move(axes: Any, found: Walk, point: int) -> None:
    """Mark where the shorter of the step and the jump would have led.

    Args:
        axes: The Matplotlib axes to draw on.
        found: The search.
        point: The point at which it chose between the two.
    """
    curve, period = found.curve, found.period[point]
    start = relaxed_period(curve)
    best = min(cost_at(curve, start), found.cost[1 : point + 1].min())
    room = found.cost[point] - best + 2 * DEFAULT_GAP * relaxed_cost_at(curve, start)
    if found.move[point + 1] == JUMP:
        other, name, colour = period + room / lipschitz_constant(curve, period), "step", style.OURS
    else:
        other, name, colour = found.minima[found.piece[point]], "jump", style.RED
    label = f"where a {name} would land"
    axes.plot(other, cost_at(curve, other), "D", color=colour, mfc="white", ms=7, label=label)


def slopes_at_jumps(setup: float, seed: int) -> pd.DataFrame:
    """The slope of Γ at both ends of every jump on some fleets, as a share of the bound L."""
    rows = []
    for found in _walks(setup, seed):
        for end in np.flatnonzero(found.move == JUMP):
            slopes = []
            for period in found.period[end - 1 : end + 1]:
                fixed, wear, _ = piece_at(found.curve, period)
                slopes.append((wear - fixed / period**2) / lipschitz_constant(found.curve, period))
            rows.append(slopes)
    return pd.DataFrame(rows, columns=["before", "after"])


@style.styled
def draw_landings(setup: float = 10, seed: int = 0) -> Figure:
    """In place of Figure 12: the slopes at which jumps start, and those at which they land."""
    slopes = slopes_at_jumps(setup, seed)
    figure, axes = style.subplots(height=2.7)
    share = np.linspace(0, 100, 201)
    for end, label, colour in (
        ("before", "where a jump starts", style.GREY),
        ("after", "where it lands", style.RED),
    ):
        axes.plot(np.percentile(slopes[end], share), share, color=colour, label=label)
    edge = -slopes.before.min() / 2
    axes.axvspan(0, edge, color=style.PALE, alpha=0.5)
    axes.text(edge / 2, 50, "a rising slope,\nas in the thesis's sketch", ha="center")
    axes.set(
        title=f"The slope of the cost curve at both ends of {len(slopes):,} jumps",
        xlabel="slope, as a share of the Lipschitz constant L",
        ylabel="jumps with at most\nthis slope (%)",
    )
    axes.legend(loc="upper left")
    return figure


_BOXES = {
    "minimum": ((0.5, 0.93), "Is T the minimum Ť of its own piece?"),
    "restart": ((0.13, 0.62), "A local minimum: step on,\nand keep stepping\nwhile the cost rises"),
    "slope": ((0.62, 0.66), "Is the slope at T negative?"),
    "longer": ((0.36, 0.38), "Is Ť beyond the end\nof Evtushenko's step?"),
    "stepped": ((0.78, 0.38), "Did a step lead to T?"),
    "jump": ((0.2, 0.07), "Jump forward to Ť"),
    "step": ((0.55, 0.07), "Take Evtushenko's step"),
    "back": ((0.88, 0.07), "Jump back to Ť\n(never reached)"),
}
# For each question, where "yes" and "no" lead.
_ANSWERS = {
    "minimum": ("restart", "slope"),
    "slope": ("longer", "stepped"),
    "longer": ("jump", "step"),
    "stepped": ("step", "back"),
}


def flow_chart() -> pd.DataFrame:
    """The arrows of Figure 14, which are Steps 8 and 9 of §5.4."""
    text = {name: words.replace("\n", " ") for name, (_, words) in _BOXES.items()}
    rows = [(text[name], text[yes], text[no]) for name, (yes, no) in _ANSWERS.items()]
    return pd.DataFrame(rows, columns=["Question", "If yes", "If no"])


@style.styled
def draw_flow_chart() -> Figure:
    figure, axes = style.subplots(height=3.6)
    axes.axis("off")
    colours = {"jump": style.RED, "back": style.RED, "step": style.OURS, "restart": style.OURS}
    boxes = {}
    for name, (place, words) in _BOXES.items():
        frame = {"boxstyle": "round,pad=0.5", "fc": "white", "ec": colours.get(name, style.GREY)}
        boxes[name] = axes.text(*place, words, ha="center", va="center", bbox=frame)
    for name, targets in _ANSWERS.items():
        for answer, target in zip(("yes", "no"), targets, strict=True):
            start, end = _BOXES[name][0], _BOXES[target][0]
            clipped = {
                "patchA": boxes[name].get_bbox_patch(),
                "patchB": boxes[target].get_bbox_patch(),
            }
            axes.annotate("", end, start, arrowprops={"arrowstyle": "->", **clipped})
            middle = 0.55 * np.array(start) + 0.45 * np.array(end)
            blank = {"fc": "white", "ec": "none", "pad": 1}
            axes.text(*middle, answer, ha="center", va="center", bbox=blank)
    return figure
