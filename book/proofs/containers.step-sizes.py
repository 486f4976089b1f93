"""Theorem 1 of Zhou, Zhuo, Chen and Tao (2020) is false for some steps that (A.5) allows.

Assumption (A.5) asks only that the step sizes lie between 0 and 1, and that their squares have a
finite sum. If the steps themselves have a small sum, SPELL cannot travel far from where it starts.
We bound that distance in an example, for every sequence of demands, every choice of slope at a
breakpoint, and whether or not Step 6 draws a new subgradient.

Run this file with `python -I -S`. It exits with 0 only if the optimum is out of SPELL's reach.
"""

import sys
from fractions import Fraction
from itertools import pairwise
from math import inf

PRINTED = {("text", "steps that suffice", "value"): "it converges"}

# Our example: ship x containers, 0 <= x <= SLOTS, and then meet one of four equally likely demands.
DEMANDS, SHIPPING, SHORTAGE, SLOTS = (7, 21, 35, 49), 30, 80, 60
# The initial function is the cost of shipping plus equation 25, around the mean demand.
CURVATURE, DELTA = 1, 2
# The steps are FIRST_STEP, FIRST_STEP * RATIO, FIRST_STEP * RATIO**2, and so on.
FIRST_STEP, RATIO = Fraction(1, 200), Fraction(1, 2)
# The sum of the steps. The theorem should assume that it is infinite.
TOTAL = FIRST_STEP / (1 - RATIO)


def expected_cost(x: int) -> Fraction:
    return SHIPPING * x + Fraction(SHORTAGE * sum(max(d - x, 0) for d in DEMANDS), len(DEMANDS))


def initial(x: int) -> Fraction:
    return SHIPPING * x + CURVATURE * (x - Fraction(sum(DEMANDS), len(DEMANDS))) ** 2


# The expected cost is convex, and bends only at whole numbers.
optimum = min(range(SLOTS + 1), key=expected_cost)
assert expected_cost(optimum - 1) > expected_cost(optimum) < expected_cost(optimum + 1)
print(f"1. The only optimum is x = {optimum}, at an expected cost of {expected_cost(optimum)}.")

grid = range(0, SLOTS + 1, DELTA)
slopes = {a: (initial(b) - initial(a)) / DELTA for a, b in pairwise(grid)}
largest_g = max(SHIPPING, SHORTAGE - SHIPPING)
assert all(low < high for low, high in pairwise(slopes.values()))
assert 0 < FIRST_STEP < 1
assert 0 < RATIO < 1
print(f"2. X is an interval, no subgradient g exceeds {largest_g} in size, and the slopes of the")
print("   initial function rise evenly. So (A.1) to (A.4) and (A.6) hold.")
print(f"3. The squares of the steps add up to {FIRST_STEP**2 / (1 - RATIO**2)}, so (A.5) holds.")

# By equation 24, each update is: tilt <- (1 - step) * tilt + step * (g - an initial slope).
most_tilt = TOTAL * (largest_g + max(map(abs, slopes.values())))
print(f"4. The steps add up to {TOTAL}. By equation 24, no slope ever changes by more than")
print(f"   {float(most_tilt):.2f}.")

# A minimiser cannot lie beyond a breakpoint after which the slope is sure to be positive.
step_4 = min((a for a, slope in slopes.items() if slope > most_tilt), default=inf)
reach = min(step_4 + TOTAL * largest_g, SLOTS)
print(f"5. So Steps 2 and 4 never give more than x = {min(step_4, SLOTS)}.")
print(f"6. All the projections of Step 6 together add at most {float(TOTAL * largest_g):g}.")
if reach >= optimum:
    sys.exit("The optimum is within SPELL's reach, so there is no contradiction.")
print(f"7. Every plan has x <= {float(reach):g}, so the plans cannot converge to {optimum}.")
