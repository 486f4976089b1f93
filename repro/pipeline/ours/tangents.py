"""The rows of the reduced model: five variables a station, and tangents in one of them.

Station j has an inlet head h, x fixed and y variable pumps, their head v, and an outlet
temperature u. With p = h + x·H + v the head after the pumps, and h' that at the next inlet::

    p − h' ≥ Gₙ(u)                              the whole section's loss
    p      ≥ maxᵣ min_headᵣ + Gᵣ(u)             clearing every peak
       −h' ≥ maxᵣ Gₙ(u) − Gᵣ(u) − max_headᵣ     the climb out of every valley

The right-hand sides are convex, so each tangent is a valid row. The columns run u₋₁, h₀, x₀, y₀,
v₀, u₀, h₁, ..., where u₋₁ is the temperature that enters the line. So every row of a station lies
within seven consecutive columns.

Tangents are added as by Kelley (1960), "The cutting-plane method for solving convex programs".
"""

from typing import NamedTuple

import numpy as np

from repro._support.arrays import Floats, Ints
from repro._support.compiled import inner_kernel
from repro.pipeline.hydraulics.sections import Sections, fill_losses

EARLIER_TEMP, HEAD, FIXED, VARIABLE, VARIABLE_HEAD, TEMP, NEXT_HEAD = range(7)
STRIDE, ROW_WIDTH = 5, 7
FAMILIES = 3
# A row or a bound counts as kept if it is broken by no more than this.
ROW_SLACK = 1e-7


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
def add_tangents(pipe: Sections, rows: Rows, values: Floats, slack: float) -> int:
    """Add the tangents that a point breaks, and return their number.

    Args:
        pipe: The sections.
        rows: Receives them. It must have room for three a section, and one more.
        values: (columns,) The point, at whose temperatures the tangents touch.
        slack: A tangent is kept if the point breaks it by more than this many metres.
    """
    before, loss, slope = rows.used[0], rows.loss, rows.slope
    for j in range(len(pipe.first) - 1):
        u, first = values[STRIDE * j + TEMP], pipe.first[j]
        end = fill_losses(pipe, j, u, loss, slope) - 1
        peak = valley = end
        for r in range(end):
            if pipe.min_head[first + r] + loss[r] > pipe.min_head[first + peak] + loss[peak]:
                peak = r
            if pipe.max_head[first + r] + loss[r] < pipe.max_head[first + valley] + loss[valley]:
                valley = r
        for family in range(FAMILIES):
            # At the end point, the last two families follow from the first and the bounds of h'.
            if family == 0:
                pumps, arrival, value, rate = 1.0, -1.0, loss[end], slope[end]
            elif family == 1 and peak < end:
                pumps, arrival = 1.0, 0.0
                value, rate = pipe.min_head[first + peak] + loss[peak], slope[peak]
            elif family == 2 and valley < end:
                pumps, arrival = 0.0, -1.0
                value = loss[end] - loss[valley] - pipe.max_head[first + valley]
                rate = slope[end] - slope[valley]
            else:
                continue
            k = rows.used[0]
            row = rows.weights[k]
            row[EARLIER_TEMP] = row[VARIABLE] = 0.0
            row[HEAD] = row[VARIABLE_HEAD] = pumps
            row[FIXED], row[TEMP], row[NEXT_HEAD] = pumps * rows.fixed_head[j], -rate, arrival
            rows.start[k], rows.least[k] = STRIDE * j, value - rate * u
            if rows.least[k] - activity(rows, k, values) > slack:
                rows.used[0] += 1
    return rows.used[0] - before


@inner_kernel
def spread_tangents(
    pipe: Sections, rows: Rows, lower: Floats, upper: Floats, count: int, values: Floats
) -> None:
    """Add tangents at ``count`` temperatures of each section.

    Args:
        pipe: The sections.
        rows: Receives them.
        lower, upper: (columns,) The bounds between which they touch.
        count: How many, two or more.
        values: (columns,) Scratch space.
    """
    for tangent in range(count):
        # Friction bends most where the oil is cold, so the tangents crowd there.
        share = (tangent / (count - 1)) ** 1.5
        for i in range(len(values)):
            values[i] = lower[i] + share * (upper[i] - lower[i])
        add_tangents(pipe, rows, values, -np.inf)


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
