"""The two savings in section 4.2 of Zhou, Zhuo, Chen and Tao (2020) do not follow from Table 3.

The text says that SPELL's cost is 2.67% lower than the myopic plan's on P1, and 7.57% lower on P3.
By Table 3 it is 2.60% and 7.04% lower. The printed figures divide the saving by the posterior bound
(PB), and not by the myopic plan's cost. Run this file with `python -I -S`. It exits with 0 only if
both figures are contradicted.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("text", "saving over myopic, P1", "value"): "2.67%",
    ("table-3", "P1, cost (US$)", "PB"): "13578",
    ("table-3", "P1, cost (US$)", "Myopic"): "13956",
    ("table-3", "P1, cost (US$)", "SPELL"): "13593",
    ("text", "saving over myopic, P3", "value"): "7.57%",
    ("table-3", "P3, cost (US$)", "PB"): "84910323",
    ("table-3", "P3, cost (US$)", "Myopic"): "91377215",
    ("table-3", "P3, cost (US$)", "SPELL"): "84944287",
}
# We allow each cost to be off by a dollar, and each percentage by its last digit.
LAST_DIGIT = Fraction(1, 100)

for network in ("P1", "P3"):
    bound, myopic, spell = (
        int(PRINTED["table-3", f"{network}, cost (US$)", name])
        for name in ("PB", "Myopic", "SPELL")
    )
    stated = PRINTED["text", f"saving over myopic, {network}", "value"]
    least, most = (100 * (1 - Fraction(spell - side, myopic + side)) for side in (-1, 1))
    print(f"{network}: the myopic plan costs {myopic}, and SPELL's plan costs {spell}.")
    print(f"    So SPELL's cost is lower by between {float(least):.3f}% and {float(most):.3f}%.")
    if least - LAST_DIGIT <= Fraction(stated.rstrip("%")) <= most + LAST_DIGIT:
        sys.exit(f"The stated {stated} follows from Table 3, so there is no contradiction.")
    print(f"    The text says {stated}, which no rounding explains.")
    print(f"    As a part of the bound {bound}, it is {100 * (myopic - spell) / bound:.3f}%.")
print("Both stated savings contradict Table 3.")
