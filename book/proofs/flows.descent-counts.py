"""Four counts of the Descent Algorithm's intervals are larger than the algorithm allows.

Hashemi, Nasrabadi and Skutella, "On solving continuous-time dynamic network flows", Tables 1 to 3.

Step 3 of the algorithm (Section 3.1) adds two breakpoints to each interval, and Lemma 5 shows that
no others are needed. So m intervals become at most 3m. The column "# BP" counts intervals. Even if
it counted points, n points would become at most 3(n - 1) + 1, which is fewer than 3n.
"""

import sys

PRINTED = {
    ("table-1", "Descent, 1", "# BP"): "10",
    ("table-1", "Descent, 2", "# BP"): "42",
    ("table-2", "Descent, 2", "# BP"): "25",
    ("table-2", "Descent, 3", "# BP"): "87",
    ("table-3", "Descent, 1", "# BP"): "12",
    ("table-3", "Descent, 2", "# BP"): "64",
    ("table-3", "Descent, 3", "# BP"): "288",
}
STEPS = [("table-1", 1), ("table-2", 2), ("table-3", 1), ("table-3", 2)]

print("One iteration can at most triple the number of intervals.")
for table, n in STEPS:
    before, after = (int(PRINTED[table, f"Descent, {row}", "# BP"]) for row in (n, n + 1))
    print(f"{table}: row {n} has {before}, so row {n + 1} can have {3 * before}. It has {after}.")
    if after <= 3 * before:
        sys.exit("That count is possible, so there is no contradiction.")
print("None of these four counts can come from the algorithm as it is described.")
