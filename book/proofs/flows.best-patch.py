"""Equation (22) has its inequality the wrong way round, so it does not give the best patch.

Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows", Corollary 4.

By Theorem 3.1, patching a share e of each interval changes the cost by e(d + e a), where d and a
stand for the paper's delta and alpha. Equation (22) claims to give the e in [0, 1] that makes this
least. We apply it to the first iteration on Example 3.2, using only the paper's Table 2.

- d is AP less DP on the first partition.
- a is what the flow of AP really costs, less AP. That flow is constant on each half interval, so it
  costs at least the DP of the halved partition, which is the second row of Uniform Discretization.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("text", "equation 22", "value"): "ε = −δ/2α if δ < −2α, and 1 otherwise",
    ("table-2", "UD, 1", "DP"): "102.96000",
    ("table-2", "UD, 1", "AP"): "102.78000",
    ("table-2", "UD, 2", "DP"): "102.96000",
}


def printed_rule(d: Fraction, a: Fraction) -> Fraction:
    return -d / (2 * a) if a > 0 and d < -2 * a else Fraction(1)


def change(e: Fraction, d: Fraction, a: Fraction) -> Fraction:
    return e * (d + e * a)


upper, lower = (Fraction(PRINTED["table-2", "UD, 1", column]) for column in ("DP", "AP"))
d, a = lower - upper, Fraction(PRINTED["table-2", "UD, 2", "DP"]) - lower
print(f"Table 2 gives d = {float(d)}, and shows that a is at least {float(a)}.")

# A larger a only makes -2a smaller, so the rule takes the same branch for every possible a.
e = printed_rule(d, a)
print(f"The rule gives e = {e}, which changes the cost by at least {float(change(e, d, a))}.")
best = -d / (2 * a)
print("But e = -d/2a lies in [0, 1], and changes the cost by -d^2/4a, which is below zero.")
print(f"For the least a, that is e = {best} and a change of {float(change(best, d, a))}.")
if not (0 < best <= 1 and change(best, d, a) < 0 <= change(e, d, a)):
    sys.exit("The rule's step lowers the cost too, so there is no contradiction.")
print("So the printed rule saves nothing where a saving exists. It should read d > -2a.")
