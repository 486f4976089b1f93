"""Where a transit time changes, DP(P) can be feasible although no flow over time is.

Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows", Corollary 1.

The corollary says that for any valid partition P, the static problem DP(P) is feasible if and only
if the continuous problem is. Definition 2.2 calls P valid if it holds the data's breakpoints, and
if a breakpoint shifted by a transit time is another. That lets an interval land on a longer one.

Our counterexample has one arc. It takes 1/2 to cross until time 1, and 2 afterwards. Its first node
holds 1 unit. Its last node can store nothing, and needs a steady 1/2 from time 1 to the horizon 3.
"""

import sys
from fractions import Fraction
from itertools import pairwise

PRINTED = {("text", "Corollary 1", "value"): "DP(P) is feasible only if the continuous problem is"}
HALF = Fraction(1, 2)
POINTS = [0, HALF, 1, 3]
CHANGE, HORIZON, SHORT, LONG = 1, 3, HALF, 2
CAPACITY, STOCK, DEMAND = 2, 1, HALF


def transit(time: Fraction) -> Fraction:
    """The transit time just after a given time."""
    return SHORT if time < CHANGE else LONG


def required(point: Fraction) -> list[Fraction]:
    """The times that Definition 2.2 requires beside a breakpoint, under both of its readings."""
    forwards = [point + transit(point)]
    backwards = [point - transit(point)]
    departures = [point - each for each in (SHORT, LONG) if transit(point - each) == each]
    return [time for time in forwards + backwards + departures if 0 <= time <= HORIZON]


print(f"Take the partition {', '.join(map(str, POINTS))}.")
needed = {0, CHANGE, HORIZON} | {time for point in POINTS for time in required(point)}
if not needed <= set(POINTS):
    sys.exit("The definition does not call this partition valid, so there is no contradiction.")
print("It holds every time that Definition 2.2 requires, so it is valid.")

# In Section 2.1, an interval's flow goes to the interval in which its first moment arrives.
total = DEMAND * (HORIZON - CHANGE)
((start, end),) = [(a, b) for a, b in pairwise(POINTS) if a + transit(a) == CHANGE]
print(f"In DP(P), the interval from {start} to {end} feeds the one from {CHANGE} to {HORIZON}.")
if total > min(CAPACITY * (end - start), STOCK):
    sys.exit("DP(P) is not feasible, so there is no contradiction.")
print(f"It may carry {CAPACITY * (end - start)}, and the demand is {total}. So DP(P) is feasible.")

last_early, first_late = CHANGE + SHORT, CHANGE + LONG
print(f"Real flow arrives before time {last_early}, or not before time {first_late}.")
if not CHANGE <= last_early < min(first_late, HORIZON):
    sys.exit("Flow can arrive throughout the demand, so there is no contradiction.")
print("The last node cannot store, so its demand between those times cannot be met.")
print("The continuous problem is therefore infeasible, which contradicts Corollary 1.")
