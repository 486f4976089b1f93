"""Proposition 3 of He, Zhang and Nip (2017) is false as stated: here is a counterexample.

The proposition says: if customer K misses its window by most in a solution of the relaxation, then
ANY optimal plan serves K at the end of the window that it missed. That fails where the ship has
time to spare. It holds with "some" in place of "any", which is all that Algorithm 1 needs.

Run this file with `python -I -S FILE`. It exits with 0 if the argument holds.
"""

import sys
from fractions import Fraction

# The paper's statement, in our words.
PRINTED = {("text", "Proposition 3", "value"): "true of any optimum"}

# Our route has three customers and two legs. It meets every assumption of Sections 3 and 4: the
# first and the last window are single instants, and the cost is smooth and strictly convex, with
# its minimum between the speed limits.
WINDOWS = (0, 0), (20, 30), (100, 100)
LENGTH, LOWEST_SPEED, HIGHEST_SPEED, CHEAPEST_SPEED = 100, 0, 20, 10


def cost_per_mile(speed: int) -> int:
    """A square plus 1, so no speed costs less than 1."""
    return (speed - CHEAPEST_SPEED) ** 2 + 1


def is_optimal(times: tuple[int, ...], speeds: tuple[int, ...]) -> bool:
    """Whether a plan meets constraints (1b) to (1d), and costs the least that any plan can."""
    in_time = all(times[i + 1] >= times[i] + Fraction(LENGTH, speeds[i]) for i in (0, 1))
    in_windows = all(a <= time <= b for time, (a, b) in zip(times, WINDOWS, strict=True))
    in_limits = all(LOWEST_SPEED <= speed <= HIGHEST_SPEED for speed in speeds)
    cost = sum(LENGTH * cost_per_mile(speed) for speed in speeds)
    return in_time and in_windows and in_limits and cost == 2 * LENGTH


(start, _), (opens, closes), (end, _) = WINDOWS
leg_time = Fraction(LENGTH, CHEAPEST_SPEED)
print(
    f"1. Each leg takes {leg_time} hours at its cheapest speed, and there are {end - start} hours."
)
if 2 * leg_time > end - start:
    sys.exit("The route has no time to spare, so this argument does not apply.")

relaxed = start + leg_time
demanded = max(opens, min(relaxed, closes))
print(f"2. So step 1 of Section 5 solves the relaxation, and serves customer 2 at hour {relaxed}.")
if demanded == relaxed:
    sys.exit("The relaxation keeps the window, so the proposition says nothing.")
print(f"   That misses the window [{opens}, {closes}], and there is no other to miss.")
print(f"   The proposition therefore speaks of optimal plans that serve it at hour {demanded}.")

print(f"3. No mile costs less than 1, so no plan costs less than {2 * LENGTH}.")
speeds = CHEAPEST_SPEED, CHEAPEST_SPEED
optima = [hour for hour in (opens, 25, closes) if is_optimal((start, hour, end), speeds)]
print(
    f"   Sailing at {CHEAPEST_SPEED} and waiting costs just that, with service at any of {optima}."
)

quantifier = all if "any" in PRINTED["text", "Proposition 3", "value"] else any
if quantifier(hour == demanded for hour in optima):
    sys.exit("The statement holds on this route, so there is no contradiction.")
print(f"4. So there are optimal plans that do not serve customer 2 at hour {demanded}.")
