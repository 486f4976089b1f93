"""Lemmas 1 and 3 of Zhou, Zhuo, Chen and Tao (2020) fail in an example with one variable.

A pass of SPELL is one update of the slopes (Steps 3 and 4 of Figure 3), with any projections that
follow it (Step 6). Let two consecutive passes begin at x and y, the first with step size a and
subgradient g. Let T be the approximation's value at the optimum x*, less its value at the plan.

    Lemma 1, inequality (A.4):   a * g * (x - y) <= (a * c1)**2 / b
    Lemma 3, inequality (A.15):  T(second pass) - T(first pass) <= a * g * (x* - y)

In our copy, the indices of (A.15) give it the step and subgradient of the second pass. We take
those of the first, since that is what (A.21) derives and what (A.24) uses to prove Theorem 1.

We run Figure 3 in exact fractions, on a sequence of demands that has a positive probability. The
figure leaves three points open, so we try all eight readings. Run this file with `python -I -S`. It
exits with 0 only if Lemma 1 fails under all, and Lemma 3 under all in which SPELL projects.
"""

import sys
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise, product
from math import ceil, floor

PRINTED = {
    ("text", "Lemma 1", "value"): "inequality (A.4)",
    ("text", "Lemma 3", "value"): "inequality (A.15)",
}

# Our example: ship x containers, 0 <= x <= SLOTS, and then meet one of four equally likely demands.
DEMANDS, SHIPPING, SHORTAGE, SLOTS = (7, 21, 35, 49), 30, 80, 60
# The expected slope is 30 - 80/2 just below 35, and 30 - 80/4 just above it.
OPTIMUM = 35
# The initial function is the cost of shipping plus equation 25, around the mean demand of 28.
CURVATURE, DELTA = 1, 2
INITIAL = [SHIPPING + CURVATURE * (2 * (x - 28) + DELTA) for x in range(0, SLOTS, DELTA)]
# Every g is 30 or -50, which gives c1 of (A.3). Each breakpoint adds 4 to the slope, and points
# more than DELTA apart have a breakpoint between them for every 4 containers, so (A.6) has b = 1.
C1, B = 50, 1


def segments(x: Fraction) -> tuple[int, int]:
    """The segments below and above x, which are the same unless x is a breakpoint."""
    return max(ceil(x / DELTA) - 1, 0), min(floor(x / DELTA), len(INITIAL) - 1)


def excess(slopes: list[Fraction], x: Fraction) -> Fraction:
    """T: the sum of each segment's slope times its part of the way from x to the optimum."""
    ends = [(DELTA * i, DELTA * (i + 1)) for i in range(len(slopes))]
    parts = [min(max(OPTIMUM, a), b) - min(max(x, a), b) for a, b in ends]
    return sum(slope * part for slope, part in zip(slopes, parts, strict=True))


def passes(flattest: bool, either: bool, held: bool) -> Iterator[tuple]:
    """Figure 3 with the steps 1/(k + 1). Yields a, g, x and T as each pass begins."""
    slopes, stuck = INITIAL, False
    x = start = DELTA * sum(slope < 0 for slope in slopes)  # Steps 1 and 2

    def is_stuck(y: Fraction) -> bool:  # Step 5: the plan has moved, but its slope is the same
        (below, above), (low, high) = segments(y), segments(start)
        return y != start and (max(below, low) <= min(above, high) if either else above == high)

    for k in range(1, 601):
        a = Fraction(1, k + 1)
        if not (stuck and held):
            g = SHIPPING - SHORTAGE * (DEMANDS[k % 4] > x)
        if not stuck:  # Steps 3 and 4
            yield a, g, x, excess(slopes, x)
            below, above = (slopes[i] for i in segments(x))
            q = min(max(0, below), above) if flattest else above
            start, slopes = x, [slope + a * (g - q) for slope in slopes]
            y = DELTA * sum(slope < 0 for slope in slopes)
            stuck = is_stuck(y)
        if stuck:  # Step 6
            y = min(max(x - a * g, 0), SLOTS)
            stuck = is_stuck(y)
        x = y


for flattest, either, held in product((False, True), repeat=3):
    print(f"At a breakpoint, Step 3 takes the slope {'nearest zero' if flattest else 'above'},")
    print(f"Step 5 {'either slope' if either else 'the slope above'}, and Step 6", end=" ")
    print("holds g:" if held else "draws a new g:")
    sides = {"Lemma 1": [], "Lemma 3": []}
    for (a, g, x, first), (_, _, y, second) in pairwise(passes(flattest, either, held)):
        sides["Lemma 1"].append((a * g * (x - y), (a * C1) ** 2 / B, a, x, y))
        sides["Lemma 3"].append((second - first, a * g * (OPTIMUM - y), a, x, y))
    for lemma in ("Lemma 1", "Lemma 3") if either else ("Lemma 1",):
        left, right, a, x, y = max(sides[lemma], key=lambda each: each[0] - each[1])
        if left <= right:
            sys.exit(f"{lemma} holds in this run, so it is not contradicted.")
        place = f"a = {a}, x = {float(x):.3f}, y = {float(y):.3f}"
        print(f"    {lemma} says {float(left):.4f} <= {float(right):.4f} at {place}.")
print("Each of these inequalities is false, and the proof of Theorem 1 uses both lemmas.")
