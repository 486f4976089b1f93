"""The road instances of He, Zhang and Nip (2017) cost more than their stated recipe allows.

The recipe of Section 7.2.1 lays every window around the arrival of a lorry that drives at a steady
80% of the speed limit. That plan is always feasible, so an optimal plan cannot cost more. We bound
the probability that it costs as much as the optima in Table 5, in exact fractions.

Run this file with `python -I -S FILE`. It exits with 0 if the argument holds.
"""

import sys
from fractions import Fraction

# The paper's numbers, by table, row and column.
PRINTED = {
    ("table-5", "1", "Algorithm 1 objective"): "279.44",
    ("table-5", "2", "Algorithm 1 objective"): "278.82",
    ("table-5", "3", "Algorithm 1 objective"): "280.46",
    ("table-5", "4", "Algorithm 1 objective"): "278.78",
    ("table-5", "5", "Algorithm 1 objective"): "277.55",
    ("table-5", "6", "Algorithm 1 objective"): "276.68",
    ("table-5", "7", "Algorithm 1 objective"): "280.50",
    ("table-5", "8", "Algorithm 1 objective"): "278.33",
    ("table-5", "9", "Algorithm 1 objective"): "279.82",
    ("table-5", "10", "Algorithm 1 objective"): "277.79",
}

# The recipe of Section 7.2.1. A mile at the speed v emits B1 * v**2 + B2 / v, where B1 and B2 are
# independent normal numbers, drawn anew for each leg. Each pair is a mean and a standard deviation.
B1 = Fraction("1.412e-7"), Fraction("0.2e-7")
B2 = Fraction("1.018e-3"), Fraction("0.2e-3")
MILES = range(40, 241)  # each length is equally likely
SPEED_LIMIT = 60
PACE = Fraction("0.8")
# 5,000 nodes have 4,999 legs. One more can only favour the paper.
LEGS = 5000
# We call it a contradiction if the recipe gives such a table less often than this.
THRESHOLD = Fraction(1, 10**9)

speed = PACE * SPEED_LIMIT
print(f"1. Let A be the time at which a lorry at a steady {speed} mph reaches a customer.")
print("   The window opens between A - 0.5 and A, and stays open for an hour, so it holds A.")
print("   The steady plan is therefore feasible, and no optimum costs more than it does.")

mile_mean = B1[0] * speed**2 + B2[0] / speed
mile_variance = (B1[1] * speed**2) ** 2 + (B2[1] / speed) ** 2
length_mean = Fraction(sum(MILES), len(MILES))
length_square = Fraction(sum(miles**2 for miles in MILES), len(MILES))
# A leg costs its length times its cost per mile. The two are independent, and so are the legs.
mean = LEGS * length_mean * mile_mean
variance = LEGS * (length_square * (mile_mean**2 + mile_variance) - (length_mean * mile_mean) ** 2)
print(f"2. The cost of the steady plan has the mean {float(mean):.2f}", end=" ")
print(f"and the variance {float(variance):.2f}.")

print("3. By Cantelli's inequality, a cost exceeds its mean by x or more with a probability of")
print("   at most variance / (variance + x**2), whatever its distribution.")
chance = Fraction(1)
for (_, instance, _), text in PRINTED.items():
    # The printed cost may have been rounded up.
    excess = max(Fraction(text) - Fraction("0.005") - mean, 0)
    bound = variance / (variance + excess**2)
    chance *= bound
    print(f"   Instance {instance} costs {text}: the probability is at most {float(bound):.4f}.")

print(f"4. The ten instances are independent, so together it is at most {float(chance):.1e}.")
if chance >= THRESHOLD:
    sys.exit("The recipe could well give these costs, so there is no contradiction.")
print("   The costs in Table 5 cannot have come from the recipe as it is stated.")
