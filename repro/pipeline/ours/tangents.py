"""The rows of the reduced model: five variables a station, and tangents in one of them.

Oil reaches station j at a temperature t and a head h. The station runs x fixed pumps, adds a head v
with its variable pumps, and heats the oil to u. With p = h + x·H + v the head after the pumps, and
t' and h' the temperature and the head at the next inlet::

    p − h' ≥ Gₙ(u)                              the whole section's loss
    p      ≥ maxᵣ min_headᵣ + Gᵣ(u)             clearing every peak
       −h' ≥ maxᵣ Gₙ(u) − Gᵣ(u) − max_headᵣ     the climb out of every valley
        t' = A(u)                               the cooling on the way
         0 ≤ u − t ≤ most_rise                  the furnace

With a constant heat of friction, A is linear and the first three right-hand sides are convex, so
each tangent is a valid row. With a variable heat, Gᵣ and A are convex (``variable_heat`` says why),
so −Gᵣ in the third line and one half of the equation bend the wrong way. A convex function lies
below its *chord*, the straight line between its values at the bounds of u. So chords stand in for
those two curves, and their rows are valid only within those bounds. One more row then does most of
a chord's work. With κ the degrees that a metre of friction adds in the section's last segment::

    κ·(p − h') − t' ≥ κ·Gₙ(u) − A(u)

follows from the first line and the fourth, and its right-hand side is convex. It says t' ≤ A(u)
exactly wherever no head is thrown away.

The columns run t₀, h₀, x₀, v₀, u₀, t₁, h₁, ..., so every row of a station lies within seven
consecutive columns.

Tangents are added as by Kelley (1960), "The cutting-plane method for solving convex programs".
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.compiled import inner_kernel
from repro.pipeline.hydraulics.sections import Sections, arrival, fill_losses

INLET_TEMP, HEAD, FIXED, VARIABLE_HEAD, TEMP, NEXT_TEMP, NEXT_HEAD = range(7)
STRIDE, ROW_WIDTH = 5, 7
FAMILIES = 6  # The most rows that one point can add for a section.
# A row or a bound counts as kept if it is broken by no more than this.
ROW_SLACK = 1e-7
# The rows of A are scaled by this, so that a unit is worth about as much in every row.
METRES_A_DEGREE = 32.0
_SHORTEST_CHORD_C = 1e-6


class Rows(NamedTuple):
    """Row k says ``weights[k] · values[start[k]:][:7] ≥ least[k]``.

    Attributes:
        start: (capacity,) Each row's first column.
        weights: (capacity, 7) Its weights, from that column on.
        least: (capacity,) Its right-hand side.
        used: (1,) How many rows are filled. It is an array so that a kernel can change it.
        fixed_head: (sections,) The head of a fixed pump at each station.
        loss, slope: (points,) Scratch space.
    """

    start: Ints
    weights: Floats
    least: Floats
    used: Ints
    fixed_head: Floats
    loss: Floats
    slope: Floats


# (columns,) twice: the two points between whose outlet temperatures the chords run. Where they
# coincide, a chord is the tangent there. Its row is then exact at that point, but not valid.
Span = tuple[Floats, Floats]


@inner_kernel
def activity(rows: Rows, k: int, values: Floats) -> float:
    """The left-hand side of one row.

    Args:
        rows: The rows.
        k: Which of them.
        values: (columns,) The point, or the direction, at which it is evaluated.
    """
    total, start = 0.0, rows.start[k]
    for i in range(ROW_WIDTH):
        total += rows.weights[k, i] * values[start + i]
    return total


@inner_kernel
def add_tangents(pipe: Sections, rows: Rows, values: Floats, span: Span, slack: float) -> int:
    """Add the tangents and chords that a point breaks, and return their number.

    Args:
        pipe: The sections.
        rows: Receives them. It must have room for `FAMILIES` a section, and one more.
        values: (columns,) The point, at whose temperatures the tangents touch.
        span: The ends of the chords, which only a variable heat of friction needs.
        slack: A row is kept if the point breaks it by more than this many metres.
    """
    before = rows.used[0]
    add_head_rows(pipe, rows, values, span, slack)
    if len(pipe.warming):
        _add_cooling_rows(pipe, rows, values, span, slack)
    return rows.used[0] - before


@inner_kernel
def add_head_rows(pipe: Sections, rows: Rows, values: Floats, span: Span, slack: float) -> None:
    """Add the rows for the whole loss, the peaks and the valleys that a point breaks.

    Args:
        pipe, rows, values, span, slack: As in `add_tangents`.
    """
    loss, slope = rows.loss, rows.slope
    for j in range(len(pipe.first) - 1):
        at, first = STRIDE * j + TEMP, pipe.first[j]
        end = fill_losses(pipe, j, values[at], loss, slope) - 1
        peak = valley = end
        for r in range(end):
            if pipe.min_head[first + r] + loss[r] > pipe.min_head[first + peak] + loss[peak]:
                peak = r
            if pipe.max_head[first + r] + loss[r] < pipe.max_head[first + valley] + loss[valley]:
                valley = r
        _offer(rows, j, (1.0, 0.0, -1.0), loss[end], slope[end], values, slack)
        # At the end point, the other two rows follow from the first and the bounds of h'.
        if peak < end:
            needed = pipe.min_head[first + peak] + loss[peak]
            _offer(rows, j, (1.0, 0.0, 0.0), needed, slope[peak], values, slack)
        if valley < end:
            needed, rate = loss[end] - pipe.max_head[first + valley], slope[end]
            before, its_rate = loss[valley], slope[valley]
            if len(pipe.warming):
                if needed - before + values[STRIDE * j + NEXT_HEAD] <= slack:
                    continue  # The point keeps the curve, and so its chord.
                low, high = span[0][at], span[1][at]
                fill_losses(pipe, j, high, loss, slope)
                at_high = loss[valley]
                fill_losses(pipe, j, low, loss, slope)
                its_rate = _chord_slope(high - low, at_high - loss[valley], slope[valley])
                before = loss[valley] + its_rate * (values[at] - low)
            _offer(rows, j, (0.0, 0.0, -1.0), needed - before, rate - its_rate, values, slack)


@inner_kernel
def _add_cooling_rows(pipe: Sections, rows: Rows, values: Floats, span: Span, slack: float) -> None:
    """Add the rows that a point breaks, of those that stand for t' = A(u).

    Args:
        pipe, rows, values, span, slack: As in `add_tangents`.
    """
    scale = METRES_A_DEGREE
    for j in range(len(pipe.first) - 1):
        at = STRIDE * j + TEMP
        arriving, rate, _ = arrival(pipe, j, values[at])
        _offer(rows, j, (0.0, scale, 0.0), scale * arriving, scale * rate, values, slack)
        if scale * (values[STRIDE * j + NEXT_TEMP] - arriving) > slack:
            if len(pipe.warming):
                end = fill_losses(pipe, j, values[at], rows.loss, rows.slope) - 1
                warms = scale * pipe.warming[pipe.first[j] + end]
                value = warms * rows.loss[end] - scale * arriving
                rate = warms * rows.slope[end] - scale * rate
                _offer(rows, j, (warms, -scale, -warms), value, rate, values, slack)
            low, high = span[0][at], span[1][at]
            at_low, rate, _ = arrival(pipe, j, low)
            rate = _chord_slope(high - low, arrival(pipe, j, high)[0] - at_low, rate)
            arriving = at_low + rate * (values[at] - low)
            _offer(rows, j, (0.0, -scale, 0.0), -scale * arriving, -scale * rate, values, slack)


@inner_kernel
def _chord_slope(width: float, gain: float, tangent: float) -> float:
    """The slope of a chord.

    Args:
        width, gain: How far it runs, and how far it rises.
        tangent: The curve's slope at its start, which serves for a chord too short to measure.
    """
    return gain / width if width > _SHORTEST_CHORD_C else tangent


@inner_kernel
def _offer(
    rows: Rows,
    j: int,
    left: tuple[float, float, float],
    value: float,
    rate: float,
    values: Floats,
    slack: float,
) -> None:
    """Add a row whose right-hand side is a straight line in u, if a point breaks it.

    Args:
        rows: Receives it.
        j: The section.
        left: The weights of p, t' and h' on its left-hand side.
        value, rate: The line's value at the point's u, and its change for each degree.
        values, slack: As in `add_tangents`.
    """
    k = rows.used[0]
    row = rows.weights[k]
    pumped, row[NEXT_TEMP], row[NEXT_HEAD] = left
    row[HEAD] = row[VARIABLE_HEAD] = pumped
    row[INLET_TEMP], row[FIXED], row[TEMP] = 0.0, pumped * rows.fixed_head[j], -rate
    rows.start[k], rows.least[k] = STRIDE * j, value - rate * values[STRIDE * j + TEMP]
    if rows.least[k] - activity(rows, k, values) > slack:
        rows.used[0] += 1


@inner_kernel
def add_first_rows(
    pipe: Sections, rows: Rows, most_rise: Floats, touching: Floats, span: Span
) -> None:
    """Add the rows with which a search begins.

    Args:
        pipe: The sections.
        rows: Receives them: for each section up to five, and three for each point of ``touching``.
        most_rise: (sections,) The degrees that each furnace can add.
        touching: (points, columns) Where the tangents of the losses touch.
        span: The ends of the chords. The tangent of A touches at the first.
    """
    for j in range(len(most_rise)):
        for sign, least in ((1.0, 0.0), (-1.0, -most_rise[j])):
            if least > -np.inf:
                k = rows.used[0]
                for i in range(ROW_WIDTH):
                    rows.weights[k, i] = 0.0
                rows.weights[k, TEMP], rows.weights[k, INLET_TEMP] = sign, -sign
                rows.start[k], rows.least[k], rows.used[0] = STRIDE * j, least, k + 1
    _add_cooling_rows(pipe, rows, span[0], span, -np.inf)
    for point in range(len(touching)):
        add_head_rows(pipe, rows, touching[point], span, -np.inf)


def with_room(rows: Rows, room: int) -> Rows:
    """The same rows, in arrays that can take ``room`` more."""
    if rows.used[0] + room <= len(rows.least):
        return rows
    size = 2 * (rows.used[0] + room)
    return rows._replace(
        start=np.resize(rows.start, size),
        weights=np.resize(rows.weights, (size, ROW_WIDTH)),
        least=np.resize(rows.least, size),
    )
