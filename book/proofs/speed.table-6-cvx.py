"""Table 6 of He, Zhang and Nip (2017) prints a mean that is below all of its ten values.

Table 5 lists the seconds that two methods took on ten road instances of 5,000 nodes, and Table 6
gives their means. Run this file with `python -I -S FILE`. It exits with 0 if the argument holds.
"""

import sys
from fractions import Fraction

# The paper's numbers, by table, row and column.
PRINTED = {
    ("table-5", "1", "Algorithm 1 seconds"): "1.05",
    ("table-5", "2", "Algorithm 1 seconds"): "1.03",
    ("table-5", "3", "Algorithm 1 seconds"): "1.11",
    ("table-5", "4", "Algorithm 1 seconds"): "1.07",
    ("table-5", "5", "Algorithm 1 seconds"): "1.06",
    ("table-5", "6", "Algorithm 1 seconds"): "1.10",
    ("table-5", "7", "Algorithm 1 seconds"): "1.07",
    ("table-5", "8", "Algorithm 1 seconds"): "1.04",
    ("table-5", "9", "Algorithm 1 seconds"): "1.07",
    ("table-5", "10", "Algorithm 1 seconds"): "1.11",
    ("table-5", "1", "CVX seconds"): "102.23",
    ("table-5", "2", "CVX seconds"): "102.92",
    ("table-5", "3", "CVX seconds"): "102.47",
    ("table-5", "4", "CVX seconds"): "113.66",
    ("table-5", "5", "CVX seconds"): "111.97",
    ("table-5", "6", "CVX seconds"): "103.31",
    ("table-5", "7", "CVX seconds"): "106.00",
    ("table-5", "8", "CVX seconds"): "102.56",
    ("table-5", "9", "CVX seconds"): "108.95",
    ("table-5", "10", "CVX seconds"): "104.22",
    ("table-6", "Algorithm 1", "5000"): "1.07",
    ("table-6", "CVX", "5000"): "101.16",
}
# Rounding to two decimals can move the mean of the rows by 0.005, and the printed mean by as much.
ROUNDING = Fraction("0.01")


def compare(method: str) -> bool:
    """Print the mean of one method's rows, and return whether Table 6 agrees with it."""
    rows = [Fraction(PRINTED["table-5", str(row), f"{method} seconds"]) for row in range(1, 11)]
    mean, printed = sum(rows) / len(rows), Fraction(PRINTED["table-6", method, "5000"])
    print(f"   Its ten times in Table 5 run from {float(min(rows))} to {float(max(rows))} s.")
    print(f"   Their mean is {float(mean)} s, and Table 6 prints {float(printed)} s.")
    return abs(mean - printed) <= ROUNDING


print("1. First we confirm that Table 6 averages the rows of Table 5. Take Algorithm 1.")
if not compare("Algorithm 1"):
    sys.exit("Table 6 does not seem to average these rows, so nothing follows.")

print("2. Now take CVX.")
if compare("CVX"):
    sys.exit("The printed mean agrees with its rows, so there is no contradiction.")

print(
    "3. Rounding explains a difference of at most 0.01 s, so the two tables contradict each other."
)
