"""Lemma 3 is false as stated, because Assumption 2 lets the friction be constant.

Yang, Huang, Dai and Li (2019), "Solving heated oil pipeline problems via mixed integer nonlinear
programming approach", arXiv:1907.10812, Section 4.2.

The lemma supposes Assumption 2: friction is convex and monotonically decreasing in the temperature.
That is meant in the weak sense, since Assumption 3 differs from it by adding "strictly". The lemma
concludes that a root of equation (22) is an upper bound on the temperature at the point r0.

Our counterexample has two stations and one segment, with r0 = 0 and r1 = 1. The pipe is perfectly
insulated, so the oil keeps its outlet temperature u. The limits are those of Section 5.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("text", "Lemma 3 under Assumption 2", "value"): "no oil is hotter than the root",
    ("text", "lowest head (m)", "value"): "35.6",
    ("text", "highest head (m)", "value"): "748.4",
    ("text", "lowest temperature (°C)", "value"): "35",
    ("text", "highest temperature (°C)", "value"): "48.4",
}
LOW, HIGH, COLDEST, HOTTEST = map(Fraction, list(PRINTED.values())[1:])
FRICTION_FALLS_STRICTLY = False  # The lemma as printed asks only for Assumption 2.

FALL = 800  # The segment descends by so many metres.
ROOT, HOTTER = 40, 45  # Two temperatures, in C.
FRICTION = Fraction("87.2")  # In metres, at the first of them.


def head_at_the_end(u: int) -> Fraction:
    """Equations (2) and (3), when the oil leaves the station at the lowest head."""
    return LOW - (FRICTION * ROOT / u if FRICTION_FALLS_STRICTLY else FRICTION) + FALL


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        sys.exit(otherwise)


print(f"1. Let friction take {float(FRICTION)} m at every temperature, as Assumption 2 allows.")

require(COLDEST <= ROOT <= HOTTEST and head_at_the_end(ROOT) == HIGH, "This is no feasible root.")
print(f"2. Oil that leaves at {ROOT} C and {float(LOW)} m arrives at exactly {float(HIGH)} m.")
print(f"   So {ROOT} C solves equation (22), and the lemma says that no hotter oil can run.")

head = head_at_the_end(HOTTER)
require(ROOT < HOTTER <= HOTTEST and LOW <= head <= HIGH, "The hotter oil breaks a limit.")
print(f"3. But oil at {HOTTER} C arrives at {float(head)} m too, and keeps every limit.")
print("The lemma holds under Assumption 3, which Algorithm 2 and Theorem 4 make.")
