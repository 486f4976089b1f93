"""Lemma 4 is false as stated, because it puts no limit on the temperature u-hat.

Yang, Huang, Dai and Li (2019), "Solving heated oil pipeline problems via mixed integer nonlinear
programming approach", arXiv:1907.10812, Section 4.2.

The lemma supposes a feasible line, two points r0 < r1, and some temperature u-hat at which the head
at r1 is above its upper limit even though the head at r0 is on its lower limit. It concludes that
the root of equation (22) gives an outlet temperature below the station's present upper limit.

Our counterexample has two stations and one segment, with r0 = 0 and r1 = 1. The pipe is perfectly
insulated, so the oil keeps its outlet temperature u: phi = 1, psi = 0, and the lemma's expression
for the outlet temperature is u itself. The limits are those of Section 5.
"""

import sys
from fractions import Fraction

PRINTED = {
    ("text", "Lemma 4 for any û", "value"): "lowers the cap",
    ("text", "lowest head (m)", "value"): "35.6",
    ("text", "highest head (m)", "value"): "748.4",
    ("text", "lowest temperature (°C)", "value"): "35",
    ("text", "highest temperature (°C)", "value"): "48.4",
}
LOW, HIGH, COLDEST, HOTTEST = map(Fraction, list(PRINTED.values())[1:])
U_HAT_MUST_BE_ALLOWED = False  # The lemma as printed takes any u-hat.

FALL = 800  # The segment descends by so many metres.
DRAG = 4360  # Its friction is DRAG / u metres: convex and strictly falling, as Assumption 3 asks.


def head_at_the_end(u: Fraction) -> Fraction:
    """Equations (2) and (3), when the oil leaves the station at the lowest head."""
    return LOW - Fraction(DRAG) / u + FALL


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        sys.exit(otherwise)


entering = Fraction(40)
head = head_at_the_end(entering)
require(COLDEST <= entering <= HOTTEST and LOW <= head <= HIGH, "The line is not feasible.")
print(f"1. Let the oil enter at {entering} C and {float(LOW)} m, with no pump or furnace running.")
print(f"   It arrives at {float(head)} m, within every limit, so the line is feasible.")

u_hat = HOTTEST if U_HAT_MUST_BE_ALLOWED else Fraction(60)
head = head_at_the_end(u_hat)
require(head > HIGH, "No temperature that is allowed meets the premise, so the lemma says nothing.")
print(f"2. At u-hat = {u_hat} C it would arrive at {float(head):.1f} m, above {float(HIGH)} m.")
print("   So the premise of the lemma holds.")

root = DRAG / (LOW + FALL - HIGH)
require(head_at_the_end(root) == HIGH, "This is not the root of equation (22).")
print(f"3. Equation (22) asks for an arrival at exactly {float(HIGH)} m. Its root is {root} C.")

require(root >= HOTTEST, "The root is below the limit, as the lemma says.")
print(f"4. The lemma concludes that {float(HOTTEST)} > {root}, which is false.")
print("It holds if u-hat is at most the hottest temperature allowed, as it is in Algorithm 2.")
