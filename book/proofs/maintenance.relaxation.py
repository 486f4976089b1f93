"""The relaxation of the worked example is not least at the printed period.

Yeh (2010), "An improved Lipschitz optimization algorithm for solving transportation fleet
maintenance scheduling problem", section 6.1.

The relaxation h is convex, so it is least where its slope changes from negative to positive. We
compute that slope, by equation 18, on both sides of the printed period. All arithmetic is exact.

Run it with:  python -I -S maintenance.relaxation.py
"""

import sys
from fractions import Fraction

PRINTED = {
    ("text", "set-up cost S", "value"): "800",
    ("text", "period of the relaxation", "value"): "12.5349",
}
# Table 1: n, X, Y, a, b and s for each of the five groups.
TABLE_1 = (
    "10 0.8 0.90 80 3 198",
    "24 0.6 0.95 50 2 192",
    "30 0.4 0.85 90 1 193",
    "16 0.6 0.95 85 1.5 205",
    "12 0.5 0.94 95 2.5 204",
)
LAST_DIGIT = Fraction("0.0001")


def printed(name: str) -> Fraction:
    return Fraction(PRINTED["text", name, "value"].replace(",", ""))


# Section 3.2: a group that comes in every c units of time costs fixed/c + wear*c.
groups = []
for row in TABLE_1:
    n, x, y, a, b, s = map(Fraction, row.split())
    groups.append((n * (s - x * y * (a - b * x * y / 2)), n * b * y * y / 2))


def sums_at(period: Fraction) -> tuple[Fraction, Fraction]:
    """Equation 18 sums over the groups whose own cycle, sqrt(fixed/wear), is within the period."""
    counted = [(fixed, wear) for fixed, wear in groups if fixed <= wear * period**2]
    return printed("set-up cost S") + sum(f for f, _ in counted), sum(w for _, w in counted)


def slope(period: Fraction) -> Fraction:
    fixed, wear = sums_at(period)
    return wear - fixed / period**2


period = printed("period of the relaxation")
below, above = period - LAST_DIGIT, period + LAST_DIGIT
print(f"1. The thesis prints {float(period)} as the period at which the relaxation h is least.")
print(f"   Rounded or truncated, that means a period from {float(below)} to {float(above)}.")
print("2. By equation 18, with the data of Table 1, the slope of h is")
for end in (below, above):
    print(f"   {float(slope(end)):+.5f} at the period {float(end)}")
if slope(below) <= 0 <= slope(above):
    sys.exit("The slope changes sign between the two, so the printed period is the minimum.")

print("3. h is convex, and its slope has the same sign at both ends. Its minimum is not between.")
fixed, wear = sums_at(period)
print(f"4. Equation 19 gives the period {float(fixed / wear) ** 0.5:.4f} instead.")
