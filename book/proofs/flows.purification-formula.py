"""With its four printed terms, a step of purification need not do what Theorem 4.7 says.

Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows", Section 4.2.

A step sends the amount f(t) ahead of time along a path (Theorem 4.8). Part (ii) of Theorem 4.7 says
that afterwards, at every moment, an arc of the path or a store at one of its ends is at a bound.
Example 4.1 spells f out as the least of four terms. One is minus the lower storage bound, which is
the storage at the path's last node. That term limits sending later, which a step never does.

Our counterexample is one arc with no transit time and a rising cost. From time 0 to 2 it carries a
steady rate of 1 to a node that uses it at once, and that keeps a small reserve.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("text", "Theorem 4.7, part (ii)", "value"): "after a step the path is no longer bi-augmenting",
    # The term in question. Example 4.1 takes f as the least of 20 - 2t and three others.
    ("example-4-1-steps", "P1 φl, 4 to 6", "constant"): "-20",
    ("example-4-1-steps", "P1 φl, 4 to 6", "slope"): "2",
}
CAPACITY, RATE, STOCK, RESERVE, END = 2, 1, 10, Fraction(1, 10), 2


def f(t: Fraction) -> Fraction:
    room_so_far = (CAPACITY - RATE) * t
    flow_still_to_come = RATE * (END - t)
    at_first_node = STOCK - RATE * t
    at_last_node = RESERVE
    return min(room_so_far, flow_still_to_come, at_first_node, at_last_node)


# f is the least of some straight lines, so it is concave. If it is a straight line through three
# points, it is that line between them, and the two ends settle every moment in between.
first, middle, last = Fraction(1, 4), Fraction(1, 2), Fraction(3, 4)
print(f"From time {first} to {last}, f goes through {f(first)}, {f(middle)} and {f(last)}.")
if 2 * f(middle) != f(first) + f(last):
    sys.exit("f bends there, so this argument does not apply.")
rate = RATE + (f(last) - f(first)) / (last - first)
print(f"After the step, the arc carries {rate} of its capacity of {CAPACITY}.")
stores = [store for t in (first, last) for store in (STOCK - RATE * t - f(t), RESERVE + f(t))]
print(f"Neither store has a limit, and each holds at least {min(stores)}.")
if not (0 < rate < CAPACITY and min(stores) > 0):
    sys.exit("The arc or a store is at a bound, as the theorem says, so there is no contradiction.")
print("Nothing is at a bound during that time, which contradicts part (ii) of Theorem 4.7.")
