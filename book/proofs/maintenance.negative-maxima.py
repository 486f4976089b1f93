"""The negative entries under "Max Error" in Tables 3 and 4 cannot be maxima.

Yeh (2010), "An improved Lipschitz optimization algorithm for solving transportation fleet
maintenance scheduling problem", section 6.2.

Each row prints the maximum and the mean of the same 1,000 errors. No maximum is below the mean, yet
all 37 negative entries are. We show three of them, and allow for the rounding of both numbers.

Run it with:  python -I -S maintenance.negative-maxima.py
"""

import sys
from fractions import Fraction

# A row is named by its number of groups m and its set-up cost S.
PRINTED = {
    ("table-3", "3, 10", "Max error (%)"): "-2.30E-05",
    ("table-3", "3, 10", "Mean error (%)"): "-3.10E-06",
    ("table-3", "7, 1000", "Max error (%)"): "-5.90E-06",
    ("table-3", "7, 1000", "Mean error (%)"): "-1.80E-06",
    ("table-4", "50, 1000", "Max error (%)"): "-7.30E-06",
    ("table-4", "50, 1000", "Mean error (%)"): "-1.10E-06",
    ("table-4", "25, 50", "Max error (%)"): "2.70E-07",
    ("table-4", "25, 50", "Mean error (%)"): "-5.90E-06",
}
NEGATIVE_ROWS = (("table-3", "3, 10"), ("table-3", "7, 1000"), ("table-4", "50, 1000"))
POSITIVE_ROW = ("table-4", "25, 50")


def ends(row: tuple[str, str], column: str) -> tuple[Fraction, Fraction]:
    """The least and the most that an entry can mean. Each here ends in 0, so has two digits."""
    text = PRINTED[(*row, column)]
    digit = Fraction(10) ** (int(text.partition("E")[2]) - 1)
    return Fraction(text) - digit, Fraction(text) + digit


print("1. The largest of some numbers is at least their mean.")
print("2. But in these rows, whatever the rounding:")
for row in NEGATIVE_ROWS:
    maximum, mean = ends(row, "Max error (%)")[1], ends(row, "Mean error (%)")[0]
    if maximum >= mean:
        sys.exit(f"In the row {row[1]}, the maximum can be at least the mean: no contradiction.")
    print(f"   m, S = {row[1]}: maximum <= {float(maximum):.1e} < {float(mean):.1e} <= mean")

print("3. Nor can the column hold the error of largest size, with its sign. That would be at least")
print("   as large in size as the mean.")
largest = max(map(abs, ends(POSITIVE_ROW, "Max error (%)")))
mean = min(map(abs, ends(POSITIVE_ROW, "Mean error (%)")))
if largest >= mean:
    sys.exit("The column could hold the error of largest size, so there is no contradiction.")
print(f"   m, S = {POSITIVE_ROW[1]}: |entry| <= {float(largest):.1e} < {float(mean):.1e} <= |mean|")
print("4. So the column is not a maximum of the errors in either sense.")
