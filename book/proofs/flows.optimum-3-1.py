"""The optimal cost of Example 3.1 is not 123.633, because a feasible flow costs less.

Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows", Example 3.1.

The cheaper flow is the one that the paper itself prints at the end of Example 4.1. We check that it
is feasible, and integrate its cost in exact fractions.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("text", "optimum of Example 3.1", "value"): "123.633",
    ("example-4-1-end", "x12, 0 to 16/3", "constant"): "0.6",
    ("example-4-1-end", "x13, 0 to 6", "constant"): "0.8",
    ("example-4-1-end", "x23, 2 to 6", "constant"): "0.6",
    ("example-4-1-end", "x24, 6 to 22/3", "constant"): "0.6",
    ("example-4-1-end", "x34, 3.5 to 8", "constant"): "1.6",
}
# Example 3.1: for each arc, the constant and the slope of its cost, and its capacity.
ARCS = {
    (1, 2): ("1", "0.6", "0.6"),
    (1, 3): ("12", "-1", "0.8"),
    (2, 3): ("1", "1.4", "0.8"),
    (2, 4): ("20", "1", "2.2"),
    (3, 4): ("6", "-0.2", "1.6"),
}
# Every arc takes 2 to cross, and the 8 units at node 1 must reach node 4 by time 10.
TRANSIT, STOCK, HORIZON = 2, 8, 10

flow = []  # tail, head, start, end and rate; every other rate is zero
for (table, row, _), rate in PRINTED.items():
    if table != "text":
        start, end = map(Fraction, row.partition(", ")[2].split(" to "))
        flow.append((int(row[1]), int(row[2]), start, end, Fraction(rate)))


def stored(node: int, time: Fraction) -> Fraction:
    """The initial stock, plus all that has arrived by this time, less all that has been sent."""
    total = STOCK if node == 1 else 0
    for tail, head, start, end, rate in flow:
        if head == node:
            total += rate * max(min(time - TRANSIT, end) - start, 0)
        if tail == node:
            total -= rate * max(min(time, end) - start, 0)
    return total


cost = 0
for tail, head, start, end, rate in flow:
    constant, slope, capacity = map(Fraction, ARCS[tail, head])
    paid = rate * (end - start) * (constant + slope * (start + end) / 2)
    print(f"Arc ({tail}, {head}) carries {rate} from time {start} to {end}, and costs {paid}.")
    if rate > capacity or end + TRANSIT > HORIZON:
        sys.exit("That passes the arc's capacity or the horizon.")
    cost += paid

# Storage is a straight line between the times at which flow starts or stops, so these suffice.
corners = {time + lag for row in flow for time in row[2:4] for lag in (0, TRANSIT)}
if min(stored(node, time) for node in (1, 2, 3, 4) for time in corners) < 0:
    sys.exit("A node sends more than it has received, so the flow is not feasible.")
if stored(4, HORIZON) != STOCK:
    sys.exit("The flow does not deliver all the stock.")
print(f"No store is ever negative, and node 4 has all {STOCK} units at time {HORIZON}.")

printed = PRINTED["text", "optimum of Example 3.1", "value"]
print(f"This feasible flow costs {cost} = {float(cost):.5f}. The printed optimum is {printed}.")
if cost >= Fraction(printed) - Fraction(1, 1000):
    sys.exit("The flow is no cheaper, to the printed digits, so there is no contradiction.")
print("An optimum cannot cost more than a feasible flow, so the printed value is wrong.")
