"""A gap in Table 6 of Zhou, Zhuo, Chen and Tao (2020) is ten times what its costs give.

The table gives each method's cost and, in brackets, its gap: the percentage by which that cost
exceeds the posterior bound (PB). On P2 it prints 0.57 for the L-shaped method. The costs give
0.057. Run this file with `python -I -S`. It exits with 0 only if the contradiction holds.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("table-6", "P2, cost (US$)", "PB"): "23578086",
    ("table-6", "P2, cost (US$)", "L-shaped"): "23591576",
    ("table-6", "P2, gap (%)", "L-shaped"): "0.57",
    ("table-6", "P2, cost (US$)", "SPELL"): "23594183",
    ("table-6", "P2, gap (%)", "SPELL"): "0.068",
}


def follows_from_costs(method: str) -> bool:
    """Allow each printed number to be off by a whole unit of its last digit."""
    bound, cost = (int(PRINTED["table-6", "P2, cost (US$)", name]) for name in ("PB", method))
    gap = PRINTED["table-6", "P2, gap (%)", method]
    least, most = (100 * (Fraction(cost + side, bound - side) - 1) for side in (-1, 1))
    unit = Fraction(1, 10 ** len(gap.partition(".")[2]))
    print(f"   100 * ({cost} / {bound} - 1) lies between {float(least):.5f} and {float(most):.5f}.")
    print(f"   The table prints {gap}.")
    return least - unit <= Fraction(gap) <= most + unit


print("1. SPELL's gap in the same row shows that we have the paper's definition of a gap.")
if not follows_from_costs("SPELL"):
    sys.exit("The definition does not give SPELL's gap, so nothing is proved.")
print("2. We apply that definition to the L-shaped method.")
if follows_from_costs("L-shaped"):
    sys.exit("The printed gap follows from the costs, so there is no contradiction.")
print("3. No rounding explains the difference. The printed gap contradicts the printed costs.")
