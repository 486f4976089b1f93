"""Example 4.1 misprints the cost of its first flow, and the fraction for its first saving.

Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows", Example 4.1.

We integrate the cost of the printed flow, and of the printed first step, in exact fractions.
"""

import sys
from collections.abc import Iterator
from fractions import Fraction

PRINTED = {
    ("text", "cost before purification", "value"): "123.76",
    ("text", "cost of the first step as a fraction", "value"): "-64/75",
    ("example-4-1-start", "x12, 0 to 4", "constant"): "0.6",
    ("example-4-1-start", "x12, 4 to 6", "constant"): "0.4",
    ("example-4-1-start", "x13, 0 to 6", "constant"): "0.8",
    ("example-4-1-start", "x23, 2 to 6", "constant"): "0.6",
    ("example-4-1-start", "x24, 6 to 8", "constant"): "0.4",
    ("example-4-1-start", "x34, 2 to 4", "constant"): "0.4",
    ("example-4-1-start", "x34, 4 to 8", "constant"): "1.6",
    ("example-4-1-steps", "P1 δ, 4 to 16/3", "constant"): "0.2",
    ("example-4-1-steps", "P1 δ, 16/3 to 6", "constant"): "-0.4",
}
# Example 3.1: for each arc, the constant and the slope of its cost, and its capacity.
ARCS = {
    (1, 2): ("1", "0.6", "0.6"),
    (1, 3): ("12", "-1", "0.8"),
    (2, 3): ("1", "1.4", "0.8"),
    (2, 4): ("20", "1", "2.2"),
    (3, 4): ("6", "-0.2", "1.6"),
}
TRANSIT = 2


def pieces(table: str) -> Iterator[tuple]:
    """The name, start, end and rate of each row of one printed function."""
    for (own, row, _), rate in PRINTED.items():
        if own == table:
            name, _, interval = row.partition(", ")
            yield name, *map(Fraction, interval.split(" to ")), Fraction(rate)


def paid(arc: tuple, start: Fraction, end: Fraction, rate: Fraction) -> Fraction:
    """The cost is linear in time, so a steady rate pays the cost at the middle."""
    constant, slope, _ = map(Fraction, ARCS[arc])
    return rate * (end - start) * (constant + slope * (start + end) / 2)


before = sum(paid((int(x[1]), int(x[2])), *rest) for x, *rest in pieces("example-4-1-start"))
printed = PRINTED["text", "cost before purification", "value"]
print(f"The printed flow costs {before} = {float(before)}. The text starts from {printed}.")
if abs(before - Fraction(printed)) < Fraction(1, 100):
    sys.exit("Those agree, so there is no contradiction.")

# The first step adds its rate to the arc (1, 2), and one transit time later to the arc (2, 4).
change = sum(
    paid((1, 2), start, end, rate) + paid((2, 4), start + TRANSIT, end + TRANSIT, rate)
    for _, start, end, rate in pieces("example-4-1-steps")
)
printed = PRINTED["text", "cost of the first step as a fraction", "value"]
print(f"The printed first step changes the cost by {change}. The text has {printed}.")
if change == Fraction(printed):
    sys.exit("Those agree, so there is no contradiction.")
print("So both numbers are misprinted.")
