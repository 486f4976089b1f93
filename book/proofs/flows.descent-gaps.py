"""In two rows of the Descent Algorithm, the gap is not the upper bound less the lower bound.

Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows", Tables 2 and 3.

The gap is defined as DP - AP. Whether a printed number was rounded or truncated, it lies within one
unit of its last digit of the true one. That bounds how far the three numbers can disagree.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("table-2", "Descent, 4", "DP"): "102.92172",
    ("table-2", "Descent, 4", "AP"): "102.91200",
    ("table-2", "Descent, 4", "gap"): "0.001669",
    ("table-3", "Descent, 2", "DP"): "1225.51561",
    ("table-3", "Descent, 2", "AP"): "1225.35080",
    ("table-3", "Descent, 2", "gap"): "0.262323",
}

for table, row in (("table-2", "Descent, 4"), ("table-3", "Descent, 2")):
    texts = [PRINTED[table, row, column] for column in ("DP", "AP", "gap")]
    upper, lower, gap = map(Fraction, texts)
    rounding = sum(Fraction(1, 10 ** len(text.partition(".")[2])) for text in texts)
    miss = abs(upper - lower - gap)
    print(f"{table}, {row}: DP - AP = {texts[0]} - {texts[1]} = {float(upper - lower):.5f}.")
    print(f"  The printed gap is {texts[2]}, which is {float(miss):.6f} away.")
    print(f"  Rounding can explain at most {float(rounding):.6f}.")
    if miss <= rounding:
        sys.exit("This row adds up, so there is no contradiction.")
print("So each of the two rows holds a misprint.")
