"""The line in the proof of Proposition 1 does not reduce to problem (24): a sign is reversed.

Yang, Huang, Dai and Li (2019), "Solving heated oil pipeline problems via mixed integer nonlinear
programming approach", arXiv:1907.10812, Appendix, proof of Proposition 1.

The proof builds a level line of length zero, with fixed pumps only and fixed temperatures. It sets
the inlet head of the first station V metres ABOVE that of the last, and says that the model then
becomes problem (24): run the cheapest pumps whose heads add up to at least V.

We build such a line with three stations, and solve both problems by listing every choice of pumps.
The proposition itself is true, since the construction works once the two heads are exchanged.
"""

import sys
from itertools import product

PRINTED = {
    ("text", "Proposition 1: the line of the proof", "value"): "has the optimum of problem (24)",
}
# For each station but the last: its pumps, the head of one, and the cost of running one.
PUMPS, HEADS, COSTS = (2, 2), (200, 150), (5, 4)
V = 300
FIRST_HEAD, LAST_HEAD = 50 + V, 50


def total(values: tuple[int, ...], running: tuple[int, ...]) -> int:
    return sum(value * x for value, x in zip(values, running, strict=True))


def runs(running: tuple[int, ...]) -> bool:
    """Whether the line is feasible with these pumps.

    With no length and no rise, equation (2) loses no head. By inequality (6), a station hands on
    any head up to its inlet head plus that of its pumps. No head between the ends has an upper
    limit, so the last inlet head can be met exactly if it is at most the first plus all pumping.
    """
    return FIRST_HEAD + total(HEADS, running) >= LAST_HEAD


choices = list(product(*(range(count + 1) for count in PUMPS)))
assert 0 < V < total(HEADS, PUMPS), "The proof asks for V in this range."
print(f"1. The first inlet head is {FIRST_HEAD} m, and the last must be {LAST_HEAD} m.")

line_cost, line_pumps = min((total(COSTS, x), x) for x in choices if runs(x))
print(f"2. The cheapest scheme of the line runs the pumps {line_pumps}, at a cost of {line_cost}.")

cost, pumps = min((total(COSTS, x), x) for x in choices if total(HEADS, x) >= V)
print(f"3. Problem (24) asks for {V} m of pumping. Its optimum is {pumps}, at a cost of {cost}.")

if line_cost == cost:
    sys.exit("The two optima are equal, so there is no contradiction.")
print("4. The optima differ, so the line does not reduce to problem (24).")
print("   It needs no pump at all, because the regulator can throw the surplus head away.")
