"""The relaxation of the worked example does not cost v(FP) at the printed upper end.

Yeh (2010), "An improved Lipschitz optimization algorithm for solving transportation fleet
maintenance scheduling problem", section 6.1.

Lemma 4 and section 6.1 define the upper end of the search range as the longest period at which the
relaxation h costs v(FP). We bound h from above around the printed period, and find it still below
the printed v(FP). Square roots are rounded up to twelve decimals, and all else is exact.

Run it with:  python -I -S maintenance.upper-end.py
"""

import sys
from fractions import Fraction
from math import isqrt

PRINTED = {
    ("text", "set-up cost S", "value"): "800",
    ("text", "feasible cost v(FP)", "value"): "2,034.87",
    ("text", "upper end", "value"): "14.9888",
}
# Table 1: n, X, Y, a, b and s for each of the five groups.
TABLE_1 = (
    "10 0.8 0.90 80 3 198",
    "24 0.6 0.95 50 2 192",
    "30 0.4 0.85 90 1 193",
    "16 0.6 0.95 85 1.5 205",
    "12 0.5 0.94 95 2.5 204",
)
PERIOD_DIGIT, COST_DIGIT, TOLERANCE = Fraction("0.0001"), Fraction("0.01"), Fraction("0.0001")


def printed(name: str) -> Fraction:
    return Fraction(PRINTED["text", name, "value"].replace(",", ""))


# Section 3.2: a group that comes in every c units of time costs fixed/c + wear*c.
groups = []
for row in TABLE_1:
    n, x, y, a, b, s = map(Fraction, row.split())
    groups.append((n * (s - x * y * (a - b * x * y / 2)), n * b * y * y / 2))


def root_above(number: Fraction) -> Fraction:
    return Fraction(isqrt(int(number * 10**24)) + 1, 10**12)


def relaxation_at_most(period: Fraction) -> Fraction:
    """Equations 14 and 16: a group keeps its own best cycle, unless the period is longer."""
    total = printed("set-up cost S") / period
    for fixed, wear in groups:
        keeps_own = period**2 <= fixed / wear
        total += 2 * root_above(fixed * wear) if keeps_own else fixed / period + wear * period
    return total


end, level = printed("upper end"), printed("feasible cost v(FP)")
print(f"1. The thesis prints the upper end {float(end)}, where h should cost {float(level):,}.")
# A convex function is greatest at an end of an interval.
highest = max(relaxation_at_most(end - PERIOD_DIGIT), relaxation_at_most(end + PERIOD_DIGIT))
print(f"2. At any period within a last digit of that, h is at most {float(highest):,.2f}.")
lowest = (level - COST_DIGIT) * (1 - TOLERANCE)
print("3. Allow for the rounding of v(FP), and for a bisection that stops within the thesis's")
print(f"   tolerance of 0.01%. Then h would still have to be at least {float(lowest):,.2f}.")
if highest >= lowest:
    sys.exit("It may be, so there is no contradiction.")

print("4. It is not, so the printed value is not Lemma 4's upper end.")
fixed = printed("set-up cost S") + sum(fixed for fixed, _ in groups)
common = float(fixed / sum(wear for _, wear in groups)) ** 0.5
print(f"   The common cycle, which is the best period if every multiplier is 1, is {common:.4f}.")
