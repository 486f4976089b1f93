"""A jump of the improved search can neither land on a rising slope nor pass a local minimum.

Yeh (2010), "An improved Lipschitz optimization algorithm for solving transportation fleet
maintenance scheduling problem", section 5.2.2 and Figures 6, 7, 8 and 12.

A jump goes from the period T to target(T), the best period for the multipliers that are best at T
(equation 26). The argument that this prints holds for every fleet with C1 > 0, as the thesis
assumes. We also check each of its steps exactly, on every piece of the worked example's cost curve
down to a multiplier of 100. Periods are held as their squares, so that no root is needed.

Run it with:  python -I -S maintenance.overshoot.py
"""

import sys
from fractions import Fraction
from itertools import pairwise

PRINTED = {
    ("text", "set-up cost S", "value"): "800",
    ("text", "a jump lands on a rising slope", "value"): "sometimes",
    ("text", "a jump passes a local minimum", "value"): "sometimes",
}
# Table 1: n, X, Y, a, b and s for each of the five groups.
TABLE_1 = (
    "10 0.8 0.90 80 3 198",
    "24 0.6 0.95 50 2 192",
    "30 0.4 0.85 90 1 193",
    "16 0.6 0.95 85 1.5 205",
    "12 0.5 0.94 95 2.5 204",
)
SETUP = Fraction(PRINTED["text", "set-up cost S", "value"])

# Section 3.2: a group that comes in every c units of time costs fixed/c + wear*c.
groups = []
for row in TABLE_1:
    n, x, y, a, b, s = map(Fraction, row.split())
    groups.append((n * (s - x * y * (a - b * x * y / 2)), n * b * y * y / 2))


def multipliers(square: Fraction) -> list[int]:
    """Equation 9: k + 1 is cheaper than k exactly while k(k + 1)*T^2 is below fixed/wear."""
    best = []
    for fixed, wear in groups:
        k = 1
        while k * (k + 1) * square < fixed / wear:
            k += 1
        best.append(k)
    return best


def target(ks: list[int]) -> Fraction:
    """The square of equation 26."""
    pairs = list(zip(groups, ks, strict=True))
    return (SETUP + sum(f / k for (f, _), k in pairs)) / sum(w * k for (_, w), k in pairs)


def require(holds: bool, step: int) -> None:
    if not holds:
        sys.exit(f"Step {step} fails on the example, so the argument is wrong.")


# Equation 10 gives the junction points. Each begins a piece, on which the multipliers are fixed.
shortest = max(fixed / wear for fixed, wear in groups) / (100 * 101)
junctions = {fixed / wear / (k * (k + 1)) for fixed, wear in groups for k in range(1, 101)}
starts = sorted(square for square in junctions if square >= shortest)
pieces = [multipliers(start) for start in starts]
targets = [target(ks) for ks in pieces]

print("1. By equation 9, the multiplier k + 1 beats k only below some period. So as T grows, no")
print("   best multiplier ever rises.")
require(all(b <= a for old, new in pairwise(pieces) for a, b in zip(old, new, strict=True)), 1)
print("2. A lower multiplier raises the numerator of equation 26 and lowers its denominator. So as")
print("   T grows, target(T) never falls.")
require(all(old <= new for old, new in pairwise(targets)), 2)
print("3. The slope of the cost at T is negative exactly if T < target(T). Take a jump from such a")
print("   T, and any t from T to target(T). By step 2, target(t) >= target(T) >= t. So the cost")
print("   falls all the way, and it is not rising where the jump lands.")
jumps = [(start, end) for start, end in zip(starts, targets, strict=True) if start < end]
for start, end in jumps:
    entered = [its for begins, its in zip(starts, targets, strict=True) if start <= begins <= end]
    require(min(entered) >= end, 3)
print(f"   All three steps hold on the example's {len(pieces)} pieces and {len(jumps)} jumps.")

claimed = [name for (_, name, _), text in PRINTED.items() if text == "sometimes"]
if not claimed:
    sys.exit("The statement allows no such jump either, so there is no contradiction.")
for name in claimed:
    print(f"4. The thesis says that sometimes {name}. By step 3, none does.")
