"""Two of the printed formulas for the storage at node 4 make it jump, which storage cannot do.

Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows", Example 4.1.

By equation (1), storage is an integral of bounded rates, so it is continuous in time. The formulas
on two neighbouring intervals must therefore agree at the time where they meet.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("example-4-1-start", "y4, 4 to 6", "constant"): "-1.6",
    ("example-4-1-start", "y4, 4 to 6", "slope"): "0.4",
    ("example-4-1-start", "y4, 6 to 8", "constant"): "-8.6",
    ("example-4-1-start", "y4, 6 to 8", "slope"): "1.6",
    ("example-4-1-end", "y4, 5.5 to 8", "constant"): "-8.8",
    ("example-4-1-end", "y4, 5.5 to 8", "slope"): "1.6",
    ("example-4-1-end", "y4, 8 to 28/3", "constant"): "15.2",
    ("example-4-1-end", "y4, 8 to 28/3", "slope"): "-1.8",
}
MEETINGS = [
    ("Before purification", "example-4-1-start", 6, ("y4, 4 to 6", "y4, 6 to 8")),
    ("After purification", "example-4-1-end", 8, ("y4, 5.5 to 8", "y4, 8 to 28/3")),
]

for when, table, time, rows in MEETINGS:
    print(f"{when}, at time {time}:")
    values = []
    for row in rows:
        constant, slope = PRINTED[table, row, "constant"], PRINTED[table, row, "slope"]
        values.append(Fraction(constant) + Fraction(slope) * time)
        print(f"  the formula for {row} gives {constant} + ({slope})({time}) = {float(values[-1])}")
    if values[0] == values[1]:
        sys.exit("The storage is continuous there, so there is no contradiction.")
print("The storage jumps at both times, so one formula of each pair is misprinted.")
