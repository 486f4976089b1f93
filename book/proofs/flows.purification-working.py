"""Two intermediate values in Example 4.1 contradict the example's own data.

Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows", Example 4.1.

1. No store has a limit, so the lower storage bound of equation (31) is minus the storage at the
   path's last node, when the flow gets there. The first path reaches node 4 at time alpha + 4.
2. The slope chi is the derivative of a path's cost. The second path is the single arc (3, 4), and
   storage is free, so chi is the slope of that arc's cost.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("example-4-1-start", "y4, 8 to 10", "constant"): "20",
    ("example-4-1-start", "y4, 8 to 10", "slope"): "-2",
    ("example-4-1-steps", "P1 φl, 4 to 6", "constant"): "-20",
    ("example-4-1-steps", "P1 φl, 4 to 6", "slope"): "2",
    ("example-4-1-steps", "P2 χ before reversal, 2 to 4", "constant"): "-1.2",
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


def value(table: str, row: str, time: int) -> Fraction:
    return Fraction(PRINTED[table, row, "constant"]) + Fraction(PRINTED[table, row, "slope"]) * time


start = 4
arrival = start + 2 * TRANSIT
stored = value("example-4-1-start", "y4, 8 to 10", arrival)
bound = value("example-4-1-steps", "P1 φl, 4 to 6", start)
print(f"Flow that starts at time {start} reaches node 4 at {arrival}, when it stores {stored}.")
print(f"So the lower storage bound is {-stored}. The printed formula gives {bound}.")
if bound == -stored:
    sys.exit("Those agree, so there is no contradiction.")

slope = ARCS[3, 4][1]
chi = PRINTED["example-4-1-steps", "P2 χ before reversal, 2 to 4", "constant"]
print(f"The cost of arc (3, 4) has the slope {slope}. The printed chi is {chi}.")
if Fraction(chi) == Fraction(slope):
    sys.exit("Those agree, so there is no contradiction.")
print("So both values are misprinted.")
